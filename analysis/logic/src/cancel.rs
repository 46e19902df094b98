//! What tells long work to stop: another thread, or the time.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Clones share the flag, which is never lowered again.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// When to stop.
#[derive(Clone)]
pub struct Deadline {
    start: Instant,
    time: Duration,
    pub cancel: Cancel,
}

impl Deadline {
    pub fn after(time: Duration, cancel: &Cancel) -> Deadline {
        Deadline { start: Instant::now(), time, cancel: cancel.clone() }
    }

    /// At most `time` from now, and no later than this one.
    pub fn within(&self, time: Duration) -> Deadline {
        Deadline::after(time.min(self.remaining()), &self.cancel)
    }

    /// A share of the time that remains.
    pub fn share(&self, fraction: f64) -> Deadline {
        self.within(self.remaining().mul_f64(fraction))
    }

    pub fn remaining(&self) -> Duration {
        self.time.saturating_sub(self.start.elapsed())
    }

    pub fn has_passed(&self) -> bool {
        self.cancel.is_cancelled() || self.remaining().is_zero()
    }
}
