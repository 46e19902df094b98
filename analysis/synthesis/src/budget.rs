//! How long a search may go on.

use std::time::{Duration, Instant};

use eventb_logic::Cancel;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    /// For the whole search.
    pub time: Duration,
    /// For one obligation. What is offered is proved within it, so make it that of `check`.
    pub timeout: Duration,
}

impl Default for Budget {
    fn default() -> Budget {
        Budget { time: Duration::from_secs(9), timeout: Duration::from_secs(2) }
    }
}

#[derive(Clone)]
pub(crate) struct Clock {
    start: Instant,
    allowed: Duration,
    pub(crate) cancel: Cancel,
}

impl Clock {
    pub(crate) fn new(allowed: Duration, cancel: &Cancel) -> Clock {
        Clock { start: Instant::now(), allowed, cancel: cancel.clone() }
    }

    pub(crate) fn remaining(&self) -> Duration {
        self.allowed.saturating_sub(self.start.elapsed())
    }

    pub(crate) fn is_up(&self) -> bool {
        self.remaining().is_zero() || self.cancel.is_cancelled()
    }

    /// A clock for a share of the time that remains.
    pub(crate) fn share(&self, fraction: f64) -> Clock {
        Clock::new(self.remaining().mul_f64(fraction), &self.cancel)
    }
}
