//! Turns obligations and verdicts into statuses, reports and fixes.
//!
//! [`Engine::assess`] is quick and calls no solver: it reports what is known of a file and lists the
//! [`Task`]s that would tell more. [`Engine::run`] does one task. The command line and the editor
//! both alternate between the two until no task is left.

mod agenda;
pub mod animation;
mod assess;
mod axiom_chains;
mod derive;
mod engine;
pub mod explain;
mod fixes;
mod grounds;
mod hint_report;
mod homogeneity;
pub mod json;
mod project;
mod questions;
mod reachability;
mod report;
mod settings;
mod settle;
mod starvation;
mod store;
mod task;

pub use agenda::Untried;
pub use assess::diagnose_text;
pub use engine::{Depth, Details, Engine};
pub use eventb_kernel::{ObligationStatus, PropertyStatus};
pub use fixes::{Action, ActionKind, hints, property_actions};
pub use grounds::Grounds;
pub use hint_report::{HintReport, LeafReport};
pub use homogeneity::TailHomogeneity;
pub use project::{Format, LoadError, Place, Project, Source, with_line_feeds, write_atomically};
pub use report::{
    ComponentReport, Diagnostic, FileReport, InvariantReport, ObligationReport, Outcome, ProofFix,
    PropertyReport, Reachability, Related, Severity,
};
pub use settings::Settings;
pub use settle::Progress;
pub use task::{Task, TaskKey, Urgency};
