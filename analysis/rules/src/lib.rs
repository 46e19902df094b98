//! The proof rules for temporal properties, and their obligations. Pure, and knows no solver.
//!
//! [`plan`] lays out every derivation that could fit a property. The plan gives the [`Premise`]s of
//! each event and of the machine, and [`Plan::derive`] picks a derivation from their verdicts.

mod applicable;
mod derivation;
mod duty;
mod goal;
mod inference;
mod judgement;
mod lemma;
mod plan;
mod planner;
mod premise;
mod problem;
mod progress;
mod rule;
mod statement;
mod temporal;
mod variant;

pub use applicable::applicable_rules;
pub use derivation::{Derivation, Node, Standing};
pub use plan::{Plan, plan};
pub use premise::{Premise, enabled};
pub use problem::{Clause, Problem, Severity};
pub use rule::Rule;
pub use statement::Statement;
pub use variant::Variant;
