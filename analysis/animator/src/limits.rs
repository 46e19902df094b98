//! How far a search may go.

use std::time::Duration;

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
