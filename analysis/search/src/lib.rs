//! State exploration and counterexample traces.
//!
//! Search proposes and `replay` decides: a trace is returned only once it has been replayed.

mod automaton;
mod bounded;
mod definedness;
mod explore;
mod formula;
mod graph;
mod homogeneity;
mod instances;
mod limits;
mod product;
mod random;
mod replay;
mod run;
mod stepper;
mod trace;

pub use explore::{Exploration, explore};
pub use graph::{Edge, StateGraph};
pub use homogeneity::{Homogeneity, Side, tail_homogeneity};
pub use instances::{Instances, instances};
pub use limits::Limits;
pub use trace::{EXT, Step, Trace};
