//! Asks for the searches that might complete a proof, and turns what they found into edits.

use std::cell::LazyCell;
use std::sync::Arc;

use eventb_database::Purpose;
use eventb_logic::Name;
use eventb_syntax::items::{ComponentKind, Convergence};
use eventb_syntax::{Fix, TextRange, Unit};
use indexmap::IndexMap;

use super::{Assessor, Located};
use crate::fixes::{Excerpt, FixKind, FixOutcome, FixRequest};
use crate::questions::MachineKey;
use crate::{
    Depth, InvariantReport, ObligationReport, ObligationStatus, ProofFix, PropertyReport,
    Reachability,
};

impl Assessor<'_> {
    fn searches(&self, at: Located<'_>) -> bool {
        self.depth >= Depth::Fixes && at.source.is_text() && at.model.machine.is_some()
    }

    /// What the search found; if it has not run, it is asked for.
    fn request_fix(
        &mut self,
        at: Located<'_>,
        wanted: FixKind,
        range: TextRange,
    ) -> Option<Arc<FixOutcome>> {
        let request = FixRequest { machine: MachineKey(at.model.machine.clone()?), wanted };
        let project = self.project;
        self.ask(request, range, || Excerpt::new(project, at.model))
    }

    pub(super) fn find_clauses(&mut self, at: Located<'_>, report: &mut PropertyReport) {
        let wanted = FixKind::clauses(&at.model.properties[report.index]);
        let Some(wanted) = wanted.filter(|_| self.searches(at)) else { return };
        match self.request_fix(at, wanted, report.range).as_deref() {
            Some(FixOutcome::Edit(edit)) => {
                let ranges = vec![at.written.spans.properties[report.index].range];
                report.fix = edit.at(at).map(|fix| ProofFix { fix, ranges });
            }
            Some(FixOutcome::NearMiss(best, edit)) => {
                report.near_miss = Some(best.clone());
                report.candidate = edit.at(at).map(|fix| Fix {
                    title: format!("{}, the best candidate, to go on from", fix.title),
                    ..fix
                });
            }
            Some(FixOutcome::Nothing) | None => {}
        }
    }

    /// A variant for the machine, and stronger invariants.
    pub(super) fn model_fixes(
        &mut self,
        at: Located<'_>,
        reports: &[ObligationReport],
        invariants: &[InvariantReport],
    ) -> Vec<ProofFix> {
        let waits = reports.iter().any(|report| report.status == ObligationStatus::Pending);
        if waits || at.model.kind != ComponentKind::Machine || !self.searches(at) {
            return Vec::new();
        }
        let (obligations, variant) = (at.model.obligations(), LazyCell::new(|| wanted_variant(at)));
        let is_false = |label: &Name| {
            let mut own = invariants.iter().filter(|own| own.label == *label);
            own.any(|own| matches!(own.reachability, Reachability::Violated(_)))
        };
        let mut requests: IndexMap<FixKind, Vec<TextRange>> = IndexMap::new();
        for (obligation, report) in obligations.zip(reports).filter(|(_, report)| {
            report.status != ObligationStatus::Proved && !report.is_reviewed()
        }) {
            let wanted = match &obligation.purpose {
                Purpose::Preserves(label) if is_false(label) => continue,
                Purpose::Preserves(label) => FixKind::Strengthening(label.clone()),
                Purpose::Converges => variant.clone(),
                _ => continue,
            };
            requests.entry(wanted).or_default().push(report.range);
        }
        for (unit, problem) in
            at.model.problems().filter(|(_, problem)| problem.code == "missing-variant")
        {
            requests.entry(variant.clone()).or_default().push(at.written.range(unit, problem.node));
        }
        let fix_for = |(wanted, mut ranges): (FixKind, Vec<TextRange>)| {
            let header = &at.model.header;
            let statements = match &wanted {
                FixKind::Strengthening(label) => {
                    Vec::from_iter(header.predicates.iter().find(|own| own.label == *label))
                }
                _ => header.variants.iter().collect(),
            };
            ranges.extend(statements.iter().map(|own| at.written.range(Unit::Header, own.node)));
            let FixOutcome::Edit(edit) = &*self.request_fix(at, wanted, ranges[0])? else {
                return None;
            };
            Some(ProofFix { fix: edit.at(at)?, ranges })
        };
        requests.into_iter().filter_map(fix_for).collect()
    }
}

/// The events as they are marked in the text, without those that converge in an abstraction.
fn wanted_variant(at: Located<'_>) -> FixKind {
    let marked = |mark: Convergence| -> Vec<Name> {
        let events = at.written.items.events.iter().zip(&at.model.events);
        let owing = events.filter(|(item, event)| {
            let mut above = event.checked.abstracts.iter().map(|above| above.event.convergence);
            let settled = above.len() > 0
                && above.all(|status| status != eventb_logic::Convergence::Anticipated);
            item.convergence == mark && !settled
        });
        owing.map(|(item, _)| item.name.text.clone()).collect()
    };
    FixKind::Variant {
        convergent: marked(Convergence::Convergent),
        anticipated: marked(Convergence::Anticipated),
    }
}
