//! A clock for each thread that runs on work done, so that it reads the same however busy the machine is.
//!
//! It tells *nominal* time: about what the work takes on one idle core.

use std::cell::Cell;
use std::time::{Duration, Instant};

/// The nominal time of one step of evaluation. A build that is not optimised is much slower.
const NANOSECONDS_PER_STEP: u64 = if cfg!(debug_assertions) { 160 } else { 30 };

thread_local! {
    static STEPS: Cell<u64> = const { Cell::new(0) };
}

/// Counts work on this thread, in steps of evaluation.
#[inline]
pub fn spend(steps: u64) {
    STEPS.set(STEPS.get().saturating_add(steps));
}

/// The nominal time that this thread has worked for.
#[inline]
pub fn done() -> Duration {
    time_of(STEPS.get())
}

#[inline]
pub fn time_of(steps: u64) -> Duration {
    Duration::from_nanos(steps.saturating_mul(NANOSECONDS_PER_STEP))
}

pub fn steps_in(nominal: Duration) -> u64 {
    u64::try_from(nominal.as_nanos()).unwrap_or(u64::MAX) / NANOSECONDS_PER_STEP
}

/// Gives the steps of `work` in place of counting them, for whoever it is done for to [`spend`].
pub fn apart<T>(work: impl FnOnce() -> T) -> (T, u64) {
    let before = STEPS.replace(0);
    let result = work();
    (result, STEPS.replace(before))
}

/// Counts the real time until it is dropped, for work that has no steps, such as a solver's.
pub struct Stopwatch {
    start: Instant,
    steps: u64,
}

impl Stopwatch {
    pub fn start() -> Stopwatch {
        Stopwatch { start: Instant::now(), steps: STEPS.get() }
    }
}

impl Drop for Stopwatch {
    fn drop(&mut self) {
        STEPS.set(self.steps);
        spend(steps_in(self.start.elapsed()));
    }
}

/// Tells the clocks of living threads apart.
pub(crate) fn clock_id() -> usize {
    STEPS.with(|steps| std::ptr::from_ref(steps).addr())
}
