//! Shows a plan to the kernel, which checks the derivation that was picked from it.

use eventb_kernel::{Assumption, Choice, Conclusion, Derivation, Inference};

use crate::goal::Goal;
use crate::{Plan, Premise};

impl Conclusion for Goal {
    fn inference(&self, index: usize) -> Option<Inference<'_, Goal>> {
        let way = self.ways.get(index)?;
        let lemma = way.lemma.clone().map(Assumption::Lemma);
        let assumptions = lemma.into_iter().chain(way.assumptions.iter().cloned()).collect();
        Some(Inference { groups: &way.schemas, subgoals: &way.subgoals, assumptions })
    }
}

impl Plan {
    /// The claim, then what every derivation of it needs besides.
    pub(crate) fn roots(&self) -> impl Iterator<Item = &Goal> {
        [&self.claim].into_iter().chain(&self.support)
    }

    /// `choices` has one for each root. A plan with a misused clause has no derivation.
    pub(crate) fn check(&self, choices: &[Choice], premises: &[&Premise]) -> Option<Derivation> {
        if self.problems().iter().any(|problem| problem.is_error()) {
            return None;
        }
        Derivation::check(self.roots(), choices, premises.iter().map(|premise| premise.schema))
    }
}
