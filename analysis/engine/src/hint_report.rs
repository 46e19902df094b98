//! What a hint makes of one obligation.

use std::path::PathBuf;

use eventb_database::Owed;
use eventb_kernel::Verdict;
use eventb_logic::Name;
use eventb_syntax::TextRange;

use crate::{ObligationReport, ObligationStatus};

pub struct HintReport {
    /// The place of its first pattern, or of what does not fit.
    pub path: PathBuf,
    pub range: TextRange,
    pub line: u32,
    /// Why it does not fit. It then has no leaves.
    pub misfit: Option<String>,
    pub leaves: Vec<LeafReport>,
    /// The kernel's verdict on the hint alone.
    pub(crate) own: Verdict,
}

/// A sequent that the steps of a hint leave.
pub struct LeafReport {
    /// Under the name of the obligation, and at the step that it comes from.
    pub report: ObligationReport,
    /// The file of that step.
    pub path: PathBuf,
    pub line: u32,
    pub owed: Owed,
    /// Why it is believed, if it is not for the prover.
    pub reviewed: Option<Name>,
}

impl HintReport {
    pub fn is_proof(&self) -> bool {
        matches!(self.own, Verdict::Proved(_))
    }

    /// The leaves that are open, false or reviewed.
    pub fn unproved(&self) -> impl Iterator<Item = &LeafReport> {
        self.leaves.iter().filter(|leaf| {
            matches!(leaf.report.status, ObligationStatus::Open | ObligationStatus::Failed)
        })
    }

    /// Why it is no proof, if that is known.
    pub(crate) fn shortfall(&self) -> Option<String> {
        let reasons: Vec<&str> =
            self.leaves.iter().filter_map(|it| it.reviewed.as_deref()).collect();
        let count = self.unproved().count() - reasons.len();
        match (&self.misfit, &self.own) {
            (Some(why), _) => Some(format!("its hint does not fit: {why}")),
            (_, Verdict::Reviewed) => Some(format!("reviewed: {}", reasons.join("; "))),
            (_, Verdict::Open | Verdict::Failed) if count > 0 => {
                Some(format!("its hint leaves {count} of {} goals unproved", self.leaves.len()))
            }
            _ => None,
        }
    }
}
