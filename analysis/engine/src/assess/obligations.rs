//! The status of each of Event-B's own obligations.

use std::sync::Arc;

use eventb_database::{Goal, Obligation};
use eventb_kernel::{Consistency, Proof, Verdict};
use eventb_logic::Name;
use eventb_syntax::{TextRange, Unit};

use super::{Assessor, Located};
use crate::derive::verdict;
use crate::task::Urgency;
use crate::{Depth, ObligationReport, ObligationStatus, Outcome};

pub(super) const CONTRADICTORY: &str = "the axioms contradict one another";
const INCOMPLETE: &str = "an error leaves out some of its hypotheses";

impl Assessor<'_> {
    pub(super) fn obligations(
        &mut self,
        at: Located<'_>,
        axioms: &Consistency,
    ) -> Vec<ObligationReport> {
        let model = at.model;
        let count: usize = model.events.iter().map(|event| event.obligations.all.len()).sum();
        let mut reports = Vec::with_capacity(count + model.header_obligations.all.len());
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
        reports.iter().for_each(|report| self.report_obligation(at, report));
        reports
    }

    fn obligation(
        &mut self,
        at: Located<'_>,
        obligation: &Obligation,
        unit: Unit,
        range: TextRange,
        axioms: &Consistency,
    ) -> ObligationReport {
        let outcome = match axioms {
            Consistency::Contradictory(_) => None,
            _ => self.outcome(&obligation.goal, range),
        };
        let report =
            self.report(at, &obligation.name, &obligation.goal, outcome, (unit, range), axioms);
        ObligationReport { purpose: Some(obligation.purpose.clone()), ..report }
    }

    pub(super) fn report(
        &self,
        at: Located<'_>,
        name: &Name,
        goal: &Goal,
        outcome: Option<Arc<Outcome>>,
        (unit, range): (Unit, TextRange),
        axioms: &Consistency,
    ) -> ObligationReport {
        let verdict = Proof::Prover.check(goal, &mut |_| verdict(outcome.as_deref()));
        let is_whole = at.model.header.findings.is_whole();
        let status = match self.depth {
            Depth::Obligations => ObligationStatus::Open,
            _ => ObligationStatus::of(&verdict, axioms, is_whole),
        };
        let caveat = match (axioms, verdict) {
            (Consistency::Contradictory(_), _) => Some(CONTRADICTORY),
            (_, Verdict::Failed) if !is_whole => Some(INCOMPLETE),
            _ => None,
        };
        ObligationReport {
            name: name.clone(),
            status,
            sequent: goal.sequent().clone(),
            range,
            unit,
            event: None,
            purpose: None,
            caveat,
            untried: None,
            outcome,
        }
    }
}
