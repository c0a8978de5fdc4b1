//! Time limits. Schedules read the time only through a [`Deadline`], so that a test can supply it.

use std::fmt;
use std::time::{Duration, Instant};

#[derive(Clone, Copy)]
pub(crate) struct Clock(pub &'static (dyn Fn() -> Instant + Sync));

impl Clock {
    pub const WALL: Self = Self(&Instant::now);

    /// The deadline `time` from now, unless that is beyond what the system can name.
    pub fn after(self, time: Duration) -> Option<Deadline> {
        Some(Deadline { clock: self, end: self.0().checked_add(time)?, allowed: time })
    }
}

/// The end of a span of time that has begun.
#[derive(Clone, Copy)]
pub(crate) struct Deadline {
    clock: Clock,
    end: Instant,
    allowed: Duration,
}

impl Deadline {
    pub fn left(self) -> Duration {
        self.end.saturating_duration_since(self.clock.0())
    }

    /// A span that begins now, with `share` of the time that is left.
    pub fn share(self, share: f64) -> Self {
        let now = self.clock.0();
        let allowed = self.end.saturating_duration_since(now).mul_f64(share);
        Self { end: now + allowed, allowed, ..self }
    }

    /// The share of the span that has passed, from 0 to 1.
    pub fn used(self) -> f64 {
        if self.allowed.is_zero() { 1.0 } else { 1.0 - self.left().div_duration_f64(self.allowed) }
    }
}

impl fmt::Debug for Deadline {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Deadline({:?})", self.allowed)
    }
}
