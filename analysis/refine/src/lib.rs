//! Machines that carry their own variant. docs/refine.md describes the two constructions.
//!
//! The result is only text: it is checked and proved like any other, and lends nothing to the
//! machine that it was made from.

mod aim;
mod draft;
mod history;
mod look_ahead;
mod print;
mod ranks;
mod subject;
mod terms;

use eventb_logic::Cancel;
use eventb_prover::Prover;

use crate::aim::Aim;
pub use crate::subject::{Construction, Subject};

/// A whole file. It sees the original's contexts, so it belongs in the original's folder.
///
/// The error says why the construction does not apply.
pub fn refine(subject: &Subject, prover: &Prover, cancel: &Cancel) -> Result<String, String> {
    let draft = match &subject.aim {
        Aim::Converge(wait) => look_ahead::draft(subject, wait, prover, cancel)?,
        Aim::Diverge(settle) => history::draft(subject, settle, prover, cancel)?,
    };
    print::file(subject, &draft)
}
