//! Progress on standard error: a bar on a terminal, plain periodic lines in a log.
//! Warnings are also kept for the JSON summary, whether or not anything is shown.

use std::collections::HashMap;
use std::io::{IsTerminal, Write};
use std::sync::Arc;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use parking_lot::Mutex;

use crate::Progress;
use crate::base::units::{grouped, significant};

const DRAW_INTERVAL: Duration = Duration::from_millis(100);
const LOG_INTERVAL: Duration = Duration::from_secs(10);
const MAX_WARNINGS: usize = 100;
const BAR: &str = "{prefix:18} {bar:12} {wide_msg}";
const SPINNER: &str = "{prefix:18} {spinner} {msg}";

pub(super) struct Display {
    state: Mutex<State>,
    start: Instant,
    is_quiet: bool,
    warnings: Mutex<Vec<String>>,
}

#[derive(Default)]
struct State {
    /// The stage to show, until it is cleared.
    current: Option<String>,
    /// A stage keeps its pace while others interrupt it, as reduction does Min-Sum.
    stages: HashMap<String, Pace>,
    /// The best valid set or order so far, in words.
    best: Option<String>,
    bar: Option<ProgressBar>,
}

#[derive(Clone, Copy)]
struct Pace {
    first: (Instant, u64),
    latest: (Instant, u64),
    total: u64,
}

impl Pace {
    /// The pace after `done` of `total` at `now`. A fall means that the stage has started again.
    fn after(earlier: Option<Self>, now: Instant, done: u64, total: u64) -> Self {
        let goes_on = |pace: &Self| pace.total == total && done > pace.latest.1 / 2;
        let first = earlier.filter(goes_on).map_or((now, done), |pace| pace.first);
        Self { first, latest: (now, done), total }
    }

    fn describe(self) -> Option<String> {
        let Self { first, latest: (now, done), total } = self;
        let mut text = format!("{}%", (100 * done.min(total)).checked_div(total)?);
        if done > first.1 && done < total {
            let share_left = ((total - done) as f64 / (done - first.1) as f64).min(1e6);
            text +=
                &format!(", about {} to go", HumanDuration((now - first.0).mul_f64(share_left)));
        }
        Some(text)
    }
}

impl Display {
    /// A thread of its own does the showing, so a stage that reports seldom never looks stuck.
    pub fn start(is_quiet: bool) -> Arc<Self> {
        let (state, warnings) = Default::default();
        let display = Arc::new(Self { state, start: Instant::now(), is_quiet, warnings });
        if is_quiet {
            return display;
        }
        let (weak, is_terminal) = (Arc::downgrade(&display), std::io::stderr().is_terminal());
        let _ = std::thread::Builder::new().spawn(move || {
            loop {
                std::thread::sleep(if is_terminal { DRAW_INTERVAL } else { LOG_INTERVAL });
                let Some(display) = weak.upgrade() else { return };
                display.show(is_terminal);
            }
        });
        display
    }

    /// Keeps `warning` unless it is there already, perhaps after the name of its file.
    pub fn keep_warning(&self, warning: &str) {
        let mut kept = self.warnings.lock();
        if kept.len() < MAX_WARNINGS && !kept.iter().any(|known| known.ends_with(warning)) {
            kept.push(warning.to_owned());
        }
    }

    pub fn warnings(&self) -> Vec<String> {
        self.warnings.lock().clone()
    }

    /// Takes the bar off the screen. The next progress brings it back.
    pub fn clear(&self) {
        let mut state = self.state.lock();
        (state.current, state.best) = (None, None);
        state.bar.take().inspect(ProgressBar::finish_and_clear);
    }

    fn show(&self, is_terminal: bool) {
        let State { current: Some(stage), stages, best, bar } = &mut *self.state.lock() else {
            return;
        };
        let (pace, seconds) = (stages[stage], self.start.elapsed().as_secs());
        let outlook =
            pace.describe().into_iter().chain(best.clone()).reduce(|a, b| format!("{a}; {b}"));
        if !is_terminal {
            let outlook = outlook.map(|text| format!(": {text}")).unwrap_or_default();
            let _ = writeln!(std::io::stderr(), "[{seconds:>6} s] {stage}{outlook}");
            return;
        }
        let bar = bar.get_or_insert_with(|| ProgressBar::new(0));
        let style = ProgressStyle::with_template(if pace.total > 0 { BAR } else { SPINNER });
        bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        bar.update(|bar| {
            bar.set_len(pace.total);
            bar.set_pos(pace.latest.1);
        });
        bar.set_prefix(stage.clone());
        bar.set_message(format!("[{seconds} s] {}", outlook.unwrap_or_default()));
    }
}

impl Progress for Display {
    fn advance(&self, stage: &str, done: u64, total: u64) {
        if self.is_quiet {
            return;
        }
        let mut state = self.state.lock();
        let pace = Pace::after(state.stages.get(stage).copied(), Instant::now(), done, total);
        state.stages.insert(stage.to_owned(), pace);
        state.current = Some(stage.to_owned());
    }

    fn best(&self, removed: usize, cost: f64) {
        let cost = if cost == removed as f64 { String::new() } else { format!(", cost {cost:.2}") };
        self.state.lock().best = Some(format!("best set {}{cost}", grouped(removed)));
    }

    fn best_within_budget(&self, objective: u64) {
        self.state.lock().best = Some(format!("best set leaves {}", grouped(objective)));
    }

    fn best_order(&self, robustness: f64) {
        self.state.lock().best = Some(format!("best R {}", significant(robustness)));
    }

    fn note(&self, message: &str) {
        message.strip_prefix("warning: ").into_iter().for_each(|it| self.keep_warning(it));
        if self.is_quiet {
            return;
        }
        // The lock keeps the bar off the screen until the line is out.
        let mut state = self.state.lock();
        state.bar.take().inspect(ProgressBar::finish_and_clear);
        let _ = writeln!(std::io::stderr(), "{message}");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_left_follows_the_work_seen_since_the_stage_began() {
        let start = Instant::now();
        let after = |pace, seconds, done| {
            Pace::after(pace, start + Duration::from_secs(seconds), done, 100)
        };
        let resumed = after(None, 0, 50);
        assert_eq!(resumed.describe().unwrap(), "50%");
        let later = after(Some(resumed), 10, 60);
        assert_eq!(later.describe().unwrap(), "60%, about 40 seconds to go");
        let again = after(Some(after(Some(later), 500, 0)), 510, 50);
        assert_eq!(again.describe().unwrap(), "50%, about 10 seconds to go");
        assert_eq!(Pace::after(None, start, 7, 0).describe(), None);
    }
}
