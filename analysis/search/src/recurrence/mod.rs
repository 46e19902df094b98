//! Refutes a property with a run that cannot be listed: a prefix, and then a set of states that the
//! run can stay in for ever, or a route on which some steps are repeated very often.
//!
//! Only `check`, `route`, `outline` and `steps` are trusted. The other modules propose.

mod candidates;
mod check;
mod counts;
mod learn;
mod needs;
mod onward;
mod outline;
mod route;
mod search;
mod steps;
mod walk;

use std::time::Duration;

use eventb_logic::Term;

pub use self::check::confirm_recurrence;
pub use self::onward::{Onward, Stretch};
pub use self::route::{Ending, Leg, Route, confirm_route, fairness_formula, round};
pub use self::search::find_recurrence;

/// For each premise of what a search has found.
const PROOF_TIME: Duration = Duration::from_secs(5);

/// How a run goes on for ever from the last state of its prefix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recurrence {
    /// Holds of that state and of each later one.
    pub set: Term,
    /// The events that the run takes, as indices into the machine's.
    pub events: Vec<usize>,
    /// Parts of the negated claim that hold at each position from there on.
    pub always: Vec<Term>,
    /// Parts that hold again and again.
    pub recurring: Vec<Term>,
    /// How many steps the run may need to get to one of those, or to what weak fairness asks.
    pub horizon: usize,
}
