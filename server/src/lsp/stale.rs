//! What the last try found, kept to be shown as stale while the next one runs.

use std::path::Path;

use eventb_engine::{
    ComponentReport, Diagnostic, FileReport, ObligationReport, ObligationStatus, PropertyReport,
    PropertyStatus, Urgency,
};
use eventb_logic::Name;
use eventb_syntax::TextRange;
use rustc_hash::FxHashMap;

use super::positions::Splice;

/// Holds only what was not proved: an old "proved" is never shown.
#[derive(Default)]
pub(super) struct LastTries {
    /// By component and name.
    obligations: FxHashMap<(Name, Name), ObligationReport>,
    properties: FxHashMap<(Name, Name), PropertyReport>,
    /// The proof diagnostics of the last report, in the places that edits have moved them to.
    fresh: Vec<Diagnostic>,
    /// Those of earlier reports whose subject is still pending.
    carried: Vec<Diagnostic>,
}

impl LastTries {
    pub(super) fn has_diagnostics(&self) -> bool {
        !(self.fresh.is_empty() && self.carried.is_empty())
    }

    pub(super) fn carried(&self) -> &[Diagnostic] {
        &self.carried
    }

    pub(super) fn obligation(
        &self,
        component: &Name,
        now: &ObligationReport,
    ) -> Option<&ObligationReport> {
        let last = self.obligations.get(&(component.clone(), now.name.clone()));
        last.filter(|_| now.status == ObligationStatus::Pending)
    }

    pub(super) fn property(
        &self,
        component: &Name,
        now: &PropertyReport,
    ) -> Option<&PropertyReport> {
        let last = self.properties.get(&(component.clone(), now.label.clone()));
        last.filter(|_| now.status == PropertyStatus::Pending)
    }

    /// Follows an edit to the file `edited`, which `is_own` if these tries are of that file.
    pub(super) fn follow(&mut self, edited: &Path, is_own: bool, splice: Splice) {
        for diagnostic in self.fresh.iter_mut().chain(&mut self.carried) {
            if is_own {
                diagnostic.range = splice.moved(diagnostic.range);
            }
            for related in diagnostic.related.iter_mut().filter(|related| related.path == edited) {
                related.range = splice.moved(related.range);
            }
        }
    }

    pub(super) fn update(&mut self, report: &FileReport) {
        let fresh = report.diagnostics.iter().filter(|own| own.is_about_proof).cloned().collect();
        let mut before = std::mem::replace(&mut self.fresh, fresh);
        before.append(&mut self.carried);
        if !before.is_empty() {
            let pending = Pending::new(report);
            let carry = |old: Diagnostic| Some(Diagnostic { range: pending.place(&old)?, ..old });
            self.carried = before.into_iter().filter_map(carry).collect();
        }
        // While the text has an error, what it leaves out may yet come back.
        if report.is_done() && !report.has_errors() {
            self.obligations.clear();
            self.properties.clear();
        }
        report.components.iter().for_each(|component| self.remember(component));
    }

    fn remember(&mut self, component: &ComponentReport) {
        let key = |name: &Name| (component.model.name.clone(), name.clone());
        for obligation in component.all_obligations() {
            match obligation.status {
                ObligationStatus::Failed | ObligationStatus::Open => {
                    self.obligations.insert(key(&obligation.name), obligation.clone());
                }
                ObligationStatus::Proved if !self.obligations.is_empty() => {
                    self.obligations.remove(&key(&obligation.name));
                }
                ObligationStatus::Proved | ObligationStatus::Pending => {}
            }
        }
        for property in &component.properties {
            match property.status {
                PropertyStatus::Pending | PropertyStatus::Error => None,
                status if status.holds() => self.properties.remove(&key(&property.label)),
                _ => self.properties.insert(key(&property.label), property.clone()),
            };
        }
    }
}

/// What a report cannot speak of yet.
struct Pending<'a> {
    report: &'a FileReport,
    obligations: FxHashMap<&'a Name, Vec<TextRange>>,
}

impl<'a> Pending<'a> {
    fn new(report: &'a FileReport) -> Pending<'a> {
        let all = report.components.iter().flat_map(ComponentReport::all_obligations);
        let mut obligations = FxHashMap::<_, Vec<_>>::default();
        for obligation in all.filter(|own| own.status == ObligationStatus::Pending) {
            obligations.entry(&obligation.name).or_default().push(obligation.range);
        }
        Pending { report, obligations }
    }

    /// Where an old diagnostic goes, if its subject is pending and nothing has replaced it.
    fn place(&self, old: &Diagnostic) -> Option<TextRange> {
        let report = self.report;
        if let Some(name) = &old.obligation {
            let mut places = self.obligations.get(name)?.iter().copied();
            return places.find(|place| place.intersect(old.range).is_some());
        }
        let awaits = |urgency| {
            report.tasks.iter().any(|own| own.urgency == urgency && own.range == old.range)
        };
        let awaits_axioms = || report.tasks.iter().any(|own| own.urgency == Urgency::Axioms);
        let awaits_property = || {
            report
                .properties()
                .any(|own| own.status == PropertyStatus::Pending && own.range == old.range)
        };
        let is_pending = match old.code {
            "contradictory-axioms" => awaits_axioms(),
            "dead-event" | "dead-trigger" => awaits_axioms() || awaits(Urgency::Vacuity),
            "best-candidate" => awaits_property() || awaits(Urgency::Search),
            _ => awaits_property(),
        };
        let is_replaced =
            || report.diagnostics.iter().any(|new| new.code == old.code && new.range == old.range);
        (is_pending && !is_replaced()).then_some(old.range)
    }
}
