//! Turns proof trees and verdicts into statuses, and says what they rest on.
//!
//! All of this crate is trusted, so it knows no solver, scheduler or syntax. It reads the model
//! through [`Component`], the rules through [`Conclusion`], and the prover's verdicts through
//! [`Evidence`]. Whoever picks a [`Choice`] of rules or a [`Proof`] need not be trusted.
//!
//! | To learn | Call |
//! |---|---|
//! | whether an obligation is proved | [`Proof::check`], then [`ObligationStatus::of`] |
//! | whether a choice of rules is a derivation | [`Derivation::check`] |
//! | what a derivation or an exploration rests on | [`Support::of_derivation`], [`Support::of_exploration`] |
//! | the status of a property | [`PropertyStatus::of`] |

mod dependencies;
mod derivation;
mod model;
mod proof;
mod status;
mod support;

pub use derivation::{Assumption, Choice, Conclusion, Derivation, Inference};
pub use model::{Component, Goal, Obligation, Obligations, Purpose};
pub use proof::{Proof, Verdict};
pub use status::{Explored, ObligationStatus, PropertyStatus};
pub use support::{
    Consistency, Evidence, Missing, Reference, Support, UnknownAssumption, Validity,
};
