//! The status of each of Event-B's own obligations.

use std::hint::black_box;
use std::mem::discriminant;
use std::sync::Arc;

use eventb_database::{ComponentModel, Goal, Obligation};
use eventb_kernel::{Consistency, Verdict};
use eventb_logic::{Name, Sequent};
use eventb_prover::Verdict::Proved;
use eventb_syntax::{TextRange, Unit};

use super::{Assessor, Located};
use crate::derive::verdict;
use crate::questions::Provability;
use crate::task::Urgency;
use crate::{Depth, ObligationReport, ObligationStatus, Outcome};

pub(super) const CONTRADICTORY: &str = "the axioms contradict one another";
const INCOMPLETE: &str = "an error leaves out some of its hypotheses";

/// How to come by the outcome of a goal that is shown at a range.
pub(super) type Ask<A> = fn(&mut A, &Goal, TextRange) -> Option<Arc<Outcome>>;

impl Assessor<'_> {
    pub(super) fn obligations(
        &mut self,
        at: Located<'_>,
        axioms: &Consistency,
    ) -> Vec<ObligationReport> {
        let model = at.model;
        let count: usize = model.events.iter().map(|event| event.obligations.all.len()).sum();
        let mut reports = Vec::with_capacity(count + model.header_obligations.all.len());
        self.preload(model.obligations().map(|own| &own.goal));
        for obligation in &model.header_obligations.all {
            let range = at.written.range(Unit::Header, obligation.node);
            reports.push(self.obligation(at, obligation, Unit::Header, range, axioms));
        }
        for event in &model.events {
            let name_range = at.written.name_range(event.unit);
            for obligation in &event.obligations.all {
                let implied = event.unit == Unit::Header;
                let range = if implied {
                    name_range
                } else {
                    at.written.range(event.unit, obligation.node)
                };
                let report = self.obligation(at, obligation, event.unit, range, axioms);
                reports.push(ObligationReport {
                    event: Some(event.checked.event.name.clone()),
                    ..report
                });
            }
            if let Consistency::Presumed = axioms
                && let Consistency::Contradictory(facts) =
                    self.vacuity(event.obligations.vacuity.as_ref(), Urgency::Vacuity, name_range)
            {
                self.report_dead_event(&event.checked.event.name, name_range, &facts);
            }
        }
        for report in &reports {
            self.report_obligation(at, report);
            self.report_slow_proof(report);
        }
        reports
    }

    /// Most of the time of a large report goes on waiting for sequents and outcomes to come from
    /// memory, one by one, as their counts are raised. This loop only reads, so the waits overlap.
    pub(super) fn preload<'g>(&self, goals: impl Iterator<Item = &'g Goal>) {
        goals.take_while(|_| self.depth >= Depth::Proofs).for_each(|goal| {
            let Sequent { hypotheses, goal: term } = goal.sequent();
            let outcome = self.proofs.get(&Provability(goal.digest())).map(|own| {
                (
                    Arc::strong_count(&own.value),
                    discriminant(&own.value.verdict),
                    own.value.milliseconds,
                )
            });
            black_box((hypotheses.len(), term.as_op().is_some(), outcome));
        });
    }

    fn obligation(
        &mut self,
        at: Located<'_>,
        obligation: &Obligation,
        unit: Unit,
        range: TextRange,
        axioms: &Consistency,
    ) -> ObligationReport {
        let Obligation { name, goal, purpose, .. } = obligation;
        let report =
            self.report(at.model, name, goal, Self::ask_under(axioms), (unit, range), axioms);
        ObligationReport { purpose: Some(purpose.clone()), ..report }
    }

    /// Nothing is proved under axioms that contradict one another.
    pub(super) fn ask_under(axioms: &Consistency) -> Option<Ask<Self>> {
        (!matches!(axioms, Consistency::Contradictory(_))).then_some(Self::outcome)
    }

    /// Without `ask`, it is not tried.
    pub(super) fn report(
        &mut self,
        owner: &ComponentModel,
        name: &Name,
        goal: &Goal,
        ask: Option<Ask<Self>>,
        (unit, range): (Unit, TextRange),
        axioms: &Consistency,
    ) -> ObligationReport {
        let mut outcome = None;
        let mut prover = |leaf: &Goal| {
            let found = ask.and_then(|ask| ask(self, leaf, range));
            if !std::ptr::eq(leaf, goal) {
                return verdict(found.as_deref());
            }
            outcome = found;
            match outcome.as_deref() {
                // The outcome keeps what was used, and copying thousands of such lists is slow.
                Some(Outcome { verdict: Proved { .. }, .. }) => Verdict::Proved(Vec::new()),
                other => verdict(other),
            }
        };
        let verdict = owner.subject().proof(name, goal).check(goal, &mut prover);
        let hint = owner.subject().hints.find(name).filter(|_| ask.is_some());
        let hint = hint.and_then(|hint| {
            // The whole sequent has an outcome only where the hint fell short.
            let is_own = outcome.is_none() || verdict == Verdict::Reviewed;
            let own = if is_own { verdict.clone() } else { Verdict::Open };
            self.hint_report(name, (hint, hint.fit(name, goal.sequent())), own, range).map(Arc::new)
        });
        let is_whole = owner.header.findings.is_whole();
        let status = match self.depth {
            Depth::Obligations => ObligationStatus::Open,
            _ => ObligationStatus::of(&verdict, axioms, is_whole),
        };
        let caveat = match (axioms, verdict) {
            (Consistency::Contradictory(_), _) => Some(CONTRADICTORY),
            (_, Verdict::Failed) if !is_whole => Some(INCOMPLETE),
            _ => None,
        };
        let bare = ObligationReport::new(name, goal, status, (unit, range));
        ObligationReport { caveat, hint, ..bare.with_outcome(outcome) }
    }
}
