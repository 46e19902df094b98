//! Runs a machine. All that follows its events does so through this crate, except for the replay
//! of a trace, which is a second opinion.
//!
//! [`instances`] gives values to the sets and constants. A [`TransitionSystem`] holds the events,
//! prepared once, and threads may share it. Each thread takes steps with a [`Stepper`] of its own.
//! The steps make a [`Run`] or a [`StateGraph`].

mod compiled;
mod definedness;
mod gap;
mod graph;
mod instances;
mod limits;
mod random;
mod ranks;
mod run;
mod spelling;
mod stepper;
mod system;

pub use compiled::{Compiler, Expression, Plan, Predicate, Word};
pub use definedness::Referee;
pub use eventb_prover::Arbiter;
pub use gap::Gap;
pub use graph::{Edge, GraphBuilder, Memo, Shortfall, StateGraph, ValueId, Width, positions_read};
pub use instances::{
    Blame, InstanceFinder, Instances, find_model, hidden_contradiction, instances,
    may_hide_contradiction,
};
pub use limits::{Limits, Watch};
pub use random::Dice;
pub use ranks::Ranks;
pub use run::{Cause, EXT, Run, Step};
pub use spelling::{SpelledStep, Speller, equations};
pub use stepper::{Call, Found, Stepper};
pub use system::TransitionSystem;
