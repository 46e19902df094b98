//! What tells long work to stop: another thread, the time, or the work that it has done.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use crate::work;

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
    /// For one that counts work: whose clock it reads, and what that showed at the start.
    work: Option<(usize, Duration)>,
    allowed: Duration,
    /// The nanoseconds since the start that do not count.
    paused: AtomicU64,
    pub cancel: Cancel,
}

impl Deadline {
    pub fn after(time: Duration, cancel: &Cancel) -> Deadline {
        let (start, paused) = (Instant::now(), AtomicU64::new(0));
        Deadline { start, work: None, allowed: time, paused, cancel: cancel.clone() }
    }

    /// One that counts the [work] of this thread in place of the time, as do all that are made
    /// from it. Another thread that asks it gets the real time.
    pub fn after_work(nominal: Duration, cancel: &Cancel) -> Deadline {
        let work = Some((work::clock_id(), work::done()));
        Deadline { work, ..Deadline::after(nominal, cancel) }
    }

    /// One that is `time` from now, even if that is later than this one, and is cancelled with it.
    pub fn another(&self, time: Duration) -> Deadline {
        match self.work {
            Some(_) => Deadline::after_work(time, &self.cancel),
            None => Deadline::after(time, &self.cancel),
        }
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
        self.allowed.saturating_sub(self.elapsed().saturating_sub(paused))
    }

    fn elapsed(&self) -> Duration {
        /// Should some work go uncounted, the real time ends it in the end.
        const SLOWEST: u32 = 30;
        const STALL: Duration = Duration::from_secs(2);
        let real = self.start.elapsed();
        match self.work {
            Some((clock, start)) if clock == work::clock_id() => {
                // Asking is work too, so a loop that does nothing else ends.
                work::spend(2);
                work::done().saturating_sub(start).max(real.saturating_sub(STALL) / SLOWEST)
            }
            _ => real,
        }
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
        let before = self.elapsed();
        let result = work();
        let taken = self.elapsed().saturating_sub(before);
        self.paused.fetch_add(taken.as_nanos() as u64, Ordering::Relaxed);
        result
    }
}

impl Clone for Deadline {
    fn clone(&self) -> Deadline {
        let paused = AtomicU64::new(self.paused.load(Ordering::Relaxed));
        Deadline { paused, cancel: self.cancel.clone(), ..*self }
    }
}
