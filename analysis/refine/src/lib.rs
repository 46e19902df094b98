//! Machines that carry their own variant. docs/refine.md describes the two constructions.
//!
//! The result is only text: it is checked and proved like any other, and lends nothing to the
//! machine that it was made from.

mod draft;
mod history;
mod look_ahead;
mod original;
mod print;
mod reduction;
mod table;
mod terms;

use eventb_logic::Cancel;
use eventb_prover::Prover;

pub use crate::original::{Construction, Original};
use crate::reduction::Reduction;

/// A whole file. It sees the original's contexts, so it belongs in the original's folder.
///
/// The error says why the construction does not apply.
pub fn refine(original: &Original, prover: &Prover, cancel: &Cancel) -> Result<String, String> {
    let draft = match &original.reduction {
        Reduction::Converge(wait) => look_ahead::draft(original, wait, prover, cancel)?,
        Reduction::Diverge(settle) => history::draft(original, settle, prover, cancel)?,
    };
    print::file(original, &draft)
}
