//! The proof rules for temporal properties, and their obligations. Pure, and knows no solver.
//!
//! [`plan`] lays out every derivation that could fit a property. The plan gives the [`Premise`]s of
//! each event and of the machine, and [`Plan::derive`] picks a derivation from their verdicts.
//!
//! `strategy` chooses the rules to try on a formula. The rules themselves are in `invariance`,
//! `progress`, `persistence`, `reduction`, `judgement`, `fair`, `timer_rule` and `lemma`. They treat
//! a formula about steps like a state predicate; `timers` then makes it one.

mod applicable;
mod derivation;
mod fair;
mod goal;
mod helpful;
mod inference;
mod invariance;
mod judgement;
mod lemma;
mod outline;
mod persistence;
mod plan;
mod planner;
mod premise;
mod problem;
mod progress;
mod reduction;
mod rule;
mod schema;
mod statement;
mod strategy;
mod support;
mod timer_rule;
mod timers;
mod transition;
mod variant;

pub use applicable::applicable_rules;
pub use derivation::{Derivation, Node, Standing};
pub use lemma::{Abstraction, Lemma, Refiner};
pub use outline::{Outline, outline};
pub use plan::{EventsNeeded, Plan, events_needed, plan};
pub use premise::Premise;
pub use problem::{Clause, ClauseProblem, Severity};
pub use rule::Rule;
pub use statement::Statement;
pub use variant::Variant;
