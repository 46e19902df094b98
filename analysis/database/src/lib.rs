//! The incremental database: names, types and obligations. No query calls a solver or reads a file.

mod db;
mod declare;
mod event;
pub mod fixture;
mod header;
mod hints;
mod imports;
mod inclusion;
mod infer;
mod inherit;
mod library;
mod links;
mod lists;
mod model;
mod obligations;
mod placement;
mod problem;
mod property;
mod scope;
mod term_text;
mod theory;
mod typed_in;
mod units;

pub use db::Database;
pub use event::CheckedEvent;
pub use header::{CheckedHeader, Statement};
pub use hints::{
    Fit, Fitted, HintModel, Hints, Leaf, Owed, Unfit, cited_hypothesis, hypothesis_text,
};
pub use infer::CONDITIONAL;
pub use library::standard_library;
pub use model::{ComponentModel, EventModel, PropertyModel};
pub use obligations::{Goal, Obligation, Obligations, Purpose};
pub use placement::{Folder, Origin, Placement};
pub use problem::{Findings, Problem, Severity};
pub use property::{
    Attempt, CheckedProperty, PremiseGoal, citation_text, claim_text, group_text, helpful_text,
};
pub use scope::{Symbol, SymbolKind, Symbols};
pub use term_text::{annotated_term_text, term_text};
pub use typed_in::Vocabulary;
