//! How far a search may go.

use std::time::{Duration, Instant};

use eventb_logic::Cancel;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Limits {
    /// The most states of one instance. It bounds memory too.
    pub states: usize,
    /// The most instances of the constants and carrier sets.
    pub instances: usize,
    /// The most steps of a trace that the solver is asked for.
    pub solver_steps: usize,
    /// The time for a search that may yet cover everything. Once it cannot, a fifth of this is all
    /// that is spent on looking for a trace.
    pub time: Duration,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { states: 600_000, instances: 4096, solver_steps: 12, time: Duration::from_secs(5) }
    }
}

/// When to stop.
#[derive(Clone)]
pub(crate) struct Deadline {
    start: Instant,
    time: Duration,
    pub(crate) cancel: Cancel,
}

impl Deadline {
    pub(crate) fn after(time: Duration, cancel: &Cancel) -> Deadline {
        Deadline { start: Instant::now(), time, cancel: cancel.clone() }
    }

    /// At most `time` from now, and no later than this one.
    pub(crate) fn within(&self, time: Duration) -> Deadline {
        Deadline::after(time.min(self.remaining()), &self.cancel)
    }

    pub(crate) fn remaining(&self) -> Duration {
        self.time.saturating_sub(self.start.elapsed())
    }

    pub(crate) fn has_passed(&self) -> bool {
        self.cancel.is_cancelled() || self.remaining().is_zero()
    }
}
