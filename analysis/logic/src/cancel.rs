//! What tells long work to stop: another thread, or the time.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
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

/// Why work has to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interruption {
    Cancelled,
    Timeout,
}

/// When to stop. Threads may share one by reference.
pub struct Deadline {
    start: Instant,
    allowed: Duration,
    /// The nanoseconds since the start that do not count.
    paused: AtomicU64,
    pub cancel: Cancel,
}

impl Deadline {
    pub fn after(time: Duration, cancel: &Cancel) -> Deadline {
        let (start, paused) = (Instant::now(), AtomicU64::new(0));
        Deadline { start, allowed: time, paused, cancel: cancel.clone() }
    }

    /// One that is `time` from now, even if that is later than this one, and is cancelled with it.
    pub fn another(&self, time: Duration) -> Deadline {
        Deadline::after(time, &self.cancel)
    }

    /// At most `time` from now, and no later than this one.
    pub fn within(&self, time: Duration) -> Deadline {
        self.another(time.min(self.remaining()))
    }

    /// A share of the time that remains.
    pub fn share(&self, fraction: f64) -> Deadline {
        self.within(self.remaining().mul_f64(fraction))
    }

    /// The time that it gave at the start.
    pub fn allowed(&self) -> Duration {
        self.allowed
    }

    pub fn remaining(&self) -> Duration {
        let paused = Duration::from_nanos(self.paused.load(Ordering::Relaxed));
        self.allowed.saturating_sub(self.start.elapsed().saturating_sub(paused))
    }

    pub fn has_passed(&self) -> bool {
        self.check().is_err()
    }

    pub fn check(&self) -> Result<(), Interruption> {
        if self.cancel.is_cancelled() {
            Err(Interruption::Cancelled)
        } else if self.remaining().is_zero() {
            Err(Interruption::Timeout)
        } else {
            Ok(())
        }
    }

    /// Runs `work` without counting the time that it takes.
    pub fn paused<T>(&self, work: impl FnOnce() -> T) -> T {
        let before = Instant::now();
        let result = work();
        self.paused.fetch_add(before.elapsed().as_nanos() as u64, Ordering::Relaxed);
        result
    }
}

impl Clone for Deadline {
    fn clone(&self) -> Deadline {
        let paused = AtomicU64::new(self.paused.load(Ordering::Relaxed));
        Deadline { paused, cancel: self.cancel.clone(), ..*self }
    }
}
