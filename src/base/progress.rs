//! How a running job reports to its caller, and how the caller stops it.

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use parking_lot::Mutex;

/// Receives progress. Calls are frequent and come from any thread, so keep them cheap.
pub trait Progress: Send + Sync {
    /// `done` of `total` units of `stage` are finished. `total` is 0 where it is unknown.
    fn advance(&self, stage: &str, done: u64, total: u64);

    /// A line worth keeping in a log, such as the plan or a warning.
    fn note(&self, message: &str);

    /// The job has a valid set of `removed` nodes that costs `cost`, and none that costs less.
    fn best(&self, removed: usize, cost: f64) {
        let _ = (removed, cost);
    }

    /// The best set that the job has within its budget leaves so much of its objective: nodes in the
    /// largest component, or connected pairs.
    fn best_within_budget(&self, objective: u64) {
        let _ = objective;
    }

    /// The best whole order that the job has so far has this `robustness`.
    fn best_order(&self, robustness: f64) {
        let _ = robustness;
    }
}

/// Passes on all but the best results.
pub(crate) struct StagesOnly(pub Arc<dyn Progress>);

impl Progress for StagesOnly {
    fn advance(&self, stage: &str, done: u64, total: u64) {
        self.0.advance(stage, done, total);
    }

    fn note(&self, message: &str) {
        self.0.note(message);
    }
}

/// For many runs in a row: passes on their stages, each note once, and none of their plans.
pub(crate) struct WithoutRepeats {
    inner: Arc<dyn Progress>,
    told: Mutex<HashSet<String>>,
}

impl WithoutRepeats {
    pub fn new(inner: Arc<dyn Progress>) -> Self {
        Self { inner, told: Mutex::default() }
    }
}

impl Progress for WithoutRepeats {
    fn advance(&self, stage: &str, done: u64, total: u64) {
        self.inner.advance(stage, done, total);
    }

    fn note(&self, message: &str) {
        if !message.starts_with("plan: ") && self.told.lock().insert(message.to_owned()) {
            self.inner.note(message);
        }
    }
}

/// Stops a job from another thread or a signal handler. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Interrupt {
    flag: Arc<AtomicBool>,
    /// While this is set, the flag goes unheeded.
    pause: Option<Arc<AtomicBool>>,
}

impl Interrupt {
    /// Asks the job to save a checkpoint and return
    /// [`ErrorKind::Interrupted`](crate::ErrorKind::Interrupted).
    pub fn trigger(&self) {
        self.flag.store(true, Ordering::Relaxed);
    }

    pub(crate) fn is_triggered(&self) -> bool {
        self.flag.load(Ordering::Relaxed)
            && !self.pause.as_ref().is_some_and(|pause| pause.load(Ordering::Relaxed))
    }

    /// The same, but unheeded while `pause` is set.
    pub(crate) fn with_pause(&self, pause: Arc<AtomicBool>) -> Self {
        Self { flag: self.flag.clone(), pause: Some(pause) }
    }
}

impl From<Arc<AtomicBool>> for Interrupt {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self { flag, pause: None }
    }
}
