//! A search whose variant comes from the analysis of termination, with the facts that it may need.

use super::Search;
use crate::termination::analyse;

/// Of the attempt's time; the rest is for the prover.
const SHARE_OF_ANALYSIS: f64 = 0.6;

impl Search<'_, '_> {
    /// Fixes the variant, if the analysis finds one.
    pub(super) fn argue(&mut self) -> Option<()> {
        self.prune();
        let (region, deadline) = (self.region()?, self.deadline.share(SHARE_OF_ANALYSIS));
        let argument = analyse(self.synthesiser, &region, &self.invariants.terms(), &deadline)?;
        tracing::debug!(variant = ?argument.variant, facts = ?argument.facts, "termination");
        // Earlier searches admitted the states that they had no way to rule out.
        let samples = &mut self.synthesiser.samples;
        for fact in &argument.facts {
            samples.admitted = samples.filter(&samples.admitted, &fact.term);
        }
        self.argument = Some(argument);
        Some(())
    }

    /// Adds the shortest of the facts that is false in a state. Whether there was one.
    pub(super) fn rule_out_by_fact(&mut self, state: usize) -> bool {
        let samples = &self.synthesiser.samples;
        let facts = self.argument.iter().flat_map(|own| &own.facts);
        let false_there = facts.filter(|fact| {
            self.invariants.is_available(&fact.term)
                && !samples.satisfying(&fact.term).contains(state)
        });
        let Some(fact) = false_there.min_by_key(|fact| fact.cost) else { return false };
        self.invariants.activate(fact.clone(), None);
        true
    }
}
