//! Decides properties by exploring states, and finds the traces that violate them.
//!
//! Search proposes and `replay` decides: a trace is returned only once it has been replayed.

mod atom;
mod automaton;
mod bounded;
mod checker;
mod components;
mod explore;
mod fairness;
mod formula;
mod ground;
mod homogeneity;
mod inquiry;
mod invariants;
mod labels;
mod loops;
mod offer;
mod paths;
mod product;
mod reader;
mod recurrence;
mod replay;
mod starvation;
mod steer;
mod trace;

pub use eventb_animator::Limits;
pub use explore::{Exploration, explore, fault_in_values};
pub use homogeneity::{Homogeneity, Side, tail_homogeneity};
pub use invariants::{explore_invariants, invariance};
pub use offer::weakest_fairness;
pub use recurrence::{
    Ending, Leg, Onward, Recurrence, Route, Stretch, confirm_recurrence, confirm_route,
    fairness_formula, find_recurrence, round,
};
pub use trace::{Forever, Trace};
