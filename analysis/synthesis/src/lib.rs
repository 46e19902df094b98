//! Finds the variants, intermediate predicates and invariants that a proof needs.
//!
//! Nothing here is trusted. Candidates are fitted to sample states and put to the ordinary rules and
//! the prover, whose counterexamples become further samples.

mod attempt;
mod budget;
mod history;
mod invariants;
mod lemmas;
mod linear;
mod plain;
mod program;
mod ranking;
mod sampler;
mod samples;
mod search;
mod suggest;
mod synthesiser;
mod table;
mod termination;
mod verifier;
mod vocabulary;
mod wait;

pub use budget::Budget;
pub use plain::{suggest_machine_variant, suggest_strengthening};
pub use suggest::{Suggestion, suggest};
