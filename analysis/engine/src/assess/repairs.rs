//! Asks for the searches that might complete a proof, and turns what they found into edits.

use std::cell::LazyCell;
use std::sync::Arc;

use eventb_database::Purpose;
use eventb_logic::Name;
use eventb_syntax::items::{ComponentKind, Convergence};
use eventb_syntax::{TextRange, Unit};
use indexmap::IndexMap;

use super::{Assessor, Located};
use crate::fixes::{Found, Site};
use crate::task::{Input, Key, Lack, Repair, Subject, Urgency};
use crate::{Depth, ObligationReport, ObligationStatus, ProofFix, PropertyReport};

impl Assessor<'_> {
    fn searches(&self, at: Located<'_>) -> bool {
        self.depth >= Depth::Fixes && at.source.is_text() && at.model.machine.is_some()
    }

    /// What the search found; if it has not run, it is asked for.
    fn repair(&mut self, at: Located<'_>, lack: Lack, range: TextRange) -> Option<Arc<Found>> {
        let repair = Repair { machine: Subject(at.model.machine.clone()?), lack };
        let found = self.engine.repairs.get(&repair);
        if found.is_none() {
            let project = self.project;
            let site = || Input::Site(Arc::new(Site::new(project, at.model)));
            self.ask(Key::Repair(repair), Urgency::Search, range, site);
        }
        found
    }

    pub(super) fn find_clauses(&mut self, at: Located<'_>, report: &mut PropertyReport) {
        let model = &at.model.properties[report.index];
        let derivable = model.attempt.as_ref().is_some_and(|attempt| attempt.plan.is_derivable());
        let Some(property) =
            model.checked.property.clone().filter(|_| derivable && self.searches(at))
        else {
            return;
        };
        let lack = Lack::Clauses { property, lemmas: model.checked.lemmas.clone() };
        match self.repair(at, lack, report.range).as_deref() {
            Some(Found::Edit(edit)) => {
                let ranges = vec![at.written.spans.properties[report.index].range];
                report.fix = edit.at(at).map(|fix| ProofFix { fix, ranges });
            }
            Some(Found::NearMiss(best)) => report.near_miss = Some(best.clone()),
            Some(Found::Nothing) | None => {}
        }
    }

    /// A variant for the machine, and stronger invariants.
    pub(super) fn model_fixes(
        &mut self,
        at: Located<'_>,
        reports: &[ObligationReport],
    ) -> Vec<ProofFix> {
        let waits = reports.iter().any(|report| report.status == ObligationStatus::Pending);
        if waits || at.model.kind != ComponentKind::Machine || !self.searches(at) {
            return Vec::new();
        }
        let (obligations, variant) = (at.model.obligations(), LazyCell::new(|| variant_lack(at)));
        let mut lacks: IndexMap<Lack, Vec<TextRange>> = IndexMap::new();
        for (obligation, report) in
            obligations.zip(reports).filter(|(_, report)| report.status != ObligationStatus::Proved)
        {
            let lack = match &obligation.purpose {
                Purpose::Preserves(label) => Lack::Strengthening(label.clone()),
                Purpose::Converges => variant.clone(),
                _ => continue,
            };
            lacks.entry(lack).or_default().push(report.range);
        }
        for (unit, problem) in
            at.model.problems().filter(|(_, problem)| problem.code == "missing-variant")
        {
            lacks.entry(variant.clone()).or_default().push(at.written.range(unit, problem.node));
        }
        let fix_for = |(lack, mut ranges): (Lack, Vec<TextRange>)| {
            let header = &at.model.header;
            let statements = match &lack {
                Lack::Strengthening(label) => {
                    Vec::from_iter(header.predicates.iter().find(|own| own.label == *label))
                }
                _ => header.variants.iter().collect(),
            };
            ranges.extend(statements.iter().map(|own| at.written.range(Unit::Header, own.node)));
            let Found::Edit(edit) = &*self.repair(at, lack, ranges[0])? else { return None };
            Some(ProofFix { fix: edit.at(at)?, ranges })
        };
        lacks.into_iter().filter_map(fix_for).collect()
    }
}

/// The events as they are marked in the text, without those that converge in an abstraction.
fn variant_lack(at: Located<'_>) -> Lack {
    let marked = |wanted: Convergence| -> Vec<Name> {
        let events = at.written.items.events.iter().zip(&at.model.events);
        let owing = events.filter(|(item, event)| {
            let mut above = event.checked.abstracts.iter().map(|above| above.event.convergence);
            let settled = above.len() > 0
                && above.all(|status| status != eventb_logic::Convergence::Anticipated);
            item.convergence == wanted && !settled
        });
        owing.map(|(item, _)| item.name.text.clone()).collect()
    };
    Lack::Variant {
        convergent: marked(Convergence::Convergent),
        anticipated: marked(Convergence::Anticipated),
    }
}
