//! The statuses that users see.

use serde::Serialize;

use crate::{Consistency, Missing, Support, Validity, Verdict};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum ObligationStatus {
    Proved,
    Failed,
    Open,
    Pending,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum PropertyStatus {
    Proved,
    Conditional,
    Checked,
    Refuted,
    Open,
    Error,
    Pending,
}

/// What the explorer found out about a property.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Explored {
    /// A trace that violates it was replayed.
    Violated,
    /// It holds on every trace. The validity is that of [`Support::of_exploration`].
    Exhausted(Validity),
    Undecided,
    Pending,
}

impl ObligationStatus {
    /// `axioms` are all those in sight. `is_whole` is false if an error left out a hypothesis,
    /// which might have excluded a counterexample.
    pub fn of(verdict: &Verdict, axioms: &Consistency, is_whole: bool) -> ObligationStatus {
        match (axioms, verdict) {
            (Consistency::Contradictory(_), _) => ObligationStatus::Open,
            (Consistency::Presumed, Verdict::Proved(_)) => ObligationStatus::Proved,
            (Consistency::Pending, Verdict::Proved(_)) | (_, Verdict::Pending) => {
                ObligationStatus::Pending
            }
            (_, Verdict::Failed) if is_whole => ObligationStatus::Failed,
            (_, Verdict::Failed | Verdict::Open | Verdict::Reviewed) => ObligationStatus::Open,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            ObligationStatus::Proved => "proved",
            ObligationStatus::Failed => "failed",
            ObligationStatus::Open => "open",
            ObligationStatus::Pending => "pending",
        }
    }
}

impl PropertyStatus {
    /// `axioms` are all those in sight. `explore` is called only if the derivation leaves a doubt.
    pub fn of(
        derivation: &Support,
        axioms: &Consistency,
        explore: impl FnOnce() -> Explored,
    ) -> PropertyStatus {
        let unexplored = match (axioms, &derivation.validity) {
            (Consistency::Contradictory(_), _) => return PropertyStatus::Open,
            (Consistency::Pending, _) | (_, Validity::Pending) => return PropertyStatus::Pending,
            (Consistency::Presumed, Validity::Vacuous(_)) => return PropertyStatus::Open,
            (Consistency::Presumed, Validity::Valid) => return PropertyStatus::Proved,
            (Consistency::Presumed, Validity::Conditional) => PropertyStatus::Conditional,
            (Consistency::Presumed, Validity::Incomplete) => PropertyStatus::Open,
        };
        // Without its lemmas or reviews it might have no derivation and be checked.
        let may_be_checked = unexplored == PropertyStatus::Open
            || !derivation.lemmas.is_empty()
            || derivation.missing.iter().any(|own| matches!(own, Missing::Review(_)));
        match explore() {
            Explored::Violated => PropertyStatus::Refuted,
            Explored::Pending => PropertyStatus::Pending,
            Explored::Exhausted(Validity::Valid) if may_be_checked => PropertyStatus::Checked,
            Explored::Exhausted(Validity::Pending) if may_be_checked => PropertyStatus::Pending,
            Explored::Exhausted(_) | Explored::Undecided => unexplored,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            PropertyStatus::Proved => "proved",
            PropertyStatus::Conditional => "conditional",
            PropertyStatus::Checked => "checked",
            PropertyStatus::Refuted => "refuted",
            PropertyStatus::Open => "open",
            PropertyStatus::Error => "error",
            PropertyStatus::Pending => "pending",
        }
    }

    pub fn holds(self) -> bool {
        matches!(self, PropertyStatus::Proved | PropertyStatus::Checked)
    }
}
