//! How far a search may go.

use std::time::Duration;

use eventb_logic::{Cancel, Deadline, work};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Limits {
    /// The most states of one instance. It bounds memory too.
    pub states: usize,
    /// The most instances of the constants and carrier sets.
    pub instances: usize,
    /// The most steps of a trace that the solver is asked for.
    pub solver_steps: usize,
    /// The work of a search that may yet cover everything, in [nominal time](eventb_logic::work).
    /// Once it cannot, a fifth of this is all that is spent on looking for a trace.
    pub time: Duration,
}

impl Limits {
    /// For about as much work as one idle core does in this time.
    pub fn for_seconds(nominal: f64) -> Limits {
        let time = Duration::try_from_secs_f64(nominal.max(0.0)).unwrap_or(Duration::MAX);
        Limits { time, ..Limits::default() }
    }

    /// It passes when this thread has done the work.
    pub fn deadline(&self, cancel: &Cancel) -> Deadline {
        Deadline::after_work(self.time, cancel)
    }
}

/// Looks at a deadline only now and then, for loops whose rounds cost less than a look does.
#[derive(Default)]
pub struct Watch {
    /// The work that this thread had done at the last look, if there was time left then.
    last_look: Option<Duration>,
}

impl Watch {
    #[inline]
    pub fn has_passed(&mut self, deadline: &Deadline) -> bool {
        const STEPS_BETWEEN_LOOKS: u64 = 256;
        let (now, between) = (work::done(), work::time_of(STEPS_BETWEEN_LOOKS));
        if self.last_look.is_none_or(|last| now.abs_diff(last) >= between) {
            self.last_look = (!deadline.has_passed()).then_some(now);
        }
        self.last_look.is_none()
    }
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { states: 600_000, instances: 4096, solver_steps: 12, time: Duration::from_secs(5) }
    }
}
