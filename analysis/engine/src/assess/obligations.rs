//! The status of each of Event-B's own obligations.

use std::sync::Arc;

use eventb_database::{Goal, Obligation};
use eventb_logic::Name;
use eventb_prover::Verdict;
use eventb_syntax::{TextRange, Unit};

use super::{Assessor, Located, Vacuity};
use crate::task::Urgency;
use crate::{Depth, ObligationReport, ObligationStatus, Outcome};

pub(super) const CONTRADICTORY: &str = "the axioms contradict one another";
const INCOMPLETE: &str = "an error leaves out some of its hypotheses";

impl Assessor<'_> {
    pub(super) fn obligations(
        &mut self,
        at: Located<'_>,
        axioms: &Vacuity,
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
            if let Vacuity::NotShown = axioms
                && let Vacuity::Shown(facts) =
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
        axioms: &Vacuity,
    ) -> ObligationReport {
        let outcome = match axioms {
            Vacuity::Shown(_) => None,
            _ => self.outcome(&obligation.goal, range),
        };
        let mut report =
            self.report(&obligation.name, &obligation.goal, outcome, (unit, range), axioms);
        report.purpose = Some(obligation.purpose.clone());
        // What was left out might have excluded the counterexample.
        if report.status == ObligationStatus::Failed && !at.model.header.findings.is_whole() {
            (report.status, report.caveat) = (ObligationStatus::Open, Some(INCOMPLETE));
        }
        report
    }

    pub(super) fn report(
        &self,
        name: &Name,
        goal: &Goal,
        outcome: Option<&Arc<Outcome>>,
        (unit, range): (Unit, TextRange),
        axioms: &Vacuity,
    ) -> ObligationReport {
        let verdict = outcome.map(|outcome| &outcome.verdict);
        let status = match (axioms, verdict) {
            _ if self.depth == Depth::Obligations => ObligationStatus::Open,
            (Vacuity::Shown(_), _) => ObligationStatus::Open,
            (_, None) | (Vacuity::Pending, Some(Verdict::Proved { .. })) => {
                ObligationStatus::Pending
            }
            (_, Some(Verdict::Proved { .. })) => ObligationStatus::Proved,
            (_, Some(Verdict::Failed(_))) => ObligationStatus::Failed,
            (_, Some(Verdict::Open(_))) => ObligationStatus::Open,
        };
        ObligationReport {
            name: name.clone(),
            status,
            sequent: goal.sequent().clone(),
            range,
            unit,
            event: None,
            purpose: None,
            caveat: matches!(axioms, Vacuity::Shown(_)).then_some(CONTRADICTORY),
            outcome: outcome.cloned(),
        }
    }
}
