//! Decides properties by exploring states, and finds the traces that violate them.
//!
//! Search proposes and `replay` decides: a trace is returned only once it has been replayed.

mod automaton;
mod bounded;
mod explore;
mod formula;
mod homogeneity;
mod product;
mod replay;
mod trace;

pub use eventb_animator::Limits;
pub use explore::{Exploration, explore};
pub use homogeneity::{Homogeneity, Side, tail_homogeneity};
pub use trace::Trace;
