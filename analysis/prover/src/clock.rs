//! The time left for an obligation.

use std::cell::Cell;
use std::time::{Duration, Instant};

use eventb_logic::Cancel;

use crate::Reason;

pub(crate) struct Clock {
    started: Cell<Instant>,
    allowed: Duration,
    cancel: Cancel,
}

impl Clock {
    pub(crate) fn start(allowed: Duration, cancel: &Cancel) -> Clock {
        Clock { started: Cell::new(Instant::now()), allowed, cancel: cancel.clone() }
    }

    /// A clock that starts now, and stops on the same cancellation.
    pub(crate) fn another(&self, allowed: Duration) -> Clock {
        Clock::start(allowed, &self.cancel)
    }

    pub(crate) fn allowed(&self) -> Duration {
        self.allowed
    }

    pub(crate) fn left(&self) -> Duration {
        self.allowed.saturating_sub(self.started.get().elapsed())
    }

    pub(crate) fn cancel(&self) -> &Cancel {
        &self.cancel
    }

    pub(crate) fn check(&self) -> Result<(), Reason> {
        if self.cancel.is_cancelled() {
            Err(Reason::Cancelled)
        } else if self.left().is_zero() {
            Err(Reason::Timeout)
        } else {
            Ok(())
        }
    }

    /// Runs `work` without counting the time that it takes.
    pub(crate) fn paused<T>(&self, work: impl FnOnce() -> T) -> T {
        let before = Instant::now();
        let result = work();
        self.started.set(self.started.get() + before.elapsed());
        result
    }
}
