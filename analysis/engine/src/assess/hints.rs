//! What hints make of their obligations, and the warnings on their own text.

use std::sync::Arc;

use eventb_database::{ComponentModel, Fit, Goal, HintModel, Leaf};
use eventb_kernel::{Consistency, Verdict};
use eventb_logic::Name;
use eventb_syntax::items::NodeId;
use eventb_syntax::{TextRange, Unit, Written};
use indexmap::IndexMap;

use super::{Assessor, Located};
use crate::derive::{derive, verdict};
use crate::explain::{leaf_finding, some_of};
use crate::{Depth, HintReport, LeafReport, ObligationReport, ObligationStatus, Place, Severity};

impl Assessor<'_> {
    /// `own` is the verdict of the hint alone.
    pub(super) fn hint_report(
        &mut self,
        name: &Name,
        (hint, fit): (&HintModel, Fit),
        own: Verdict,
        asker: TextRange,
    ) -> Option<HintReport> {
        let source = self.project.source(&hint.path)?;
        let written = Written::nth(&source.parse, hint.block)?;
        let locate = |node: NodeId| -> (TextRange, Place) {
            let range = written.range(Unit::Hint(hint.index), node);
            (range, source.place(range.start()))
        };
        let leaf = |leaf: &Leaf| {
            let outcome =
                self.stored_outcome(&leaf.goal, asker).filter(|_| leaf.reviewed.is_none());
            let found = if leaf.reviewed.is_some() {
                Verdict::Reviewed
            } else {
                verdict(outcome.as_deref())
            };
            let status = ObligationStatus::of(&found, &Consistency::Presumed, true);
            let (range, place) = locate(leaf.node);
            let report = ObligationReport {
                outcome,
                ..ObligationReport::new(name, &leaf.goal, status, (Unit::Hint(hint.index), range))
            };
            LeafReport {
                report,
                line: place.line,
                owed: leaf.owed,
                reviewed: leaf.reviewed.clone(),
            }
        };
        let leaves = fit.iter().flat_map(|fitted| &fitted.leaves).map(leaf).collect();
        let (range, place) = locate(match &fit {
            Ok(_) => hint.item().patterns[0].whole.id,
            Err(unfit) => unfit.node,
        });
        let misfit = fit.err().map(|unfit| unfit.why);
        Some(HintReport { path: hint.path.clone(), range, line: place.line, misfit, leaves, own })
    }

    /// The obligations and premises that the hints of a `hints of` apply to.
    pub(super) fn hinted(
        &mut self,
        at: Located<'_>,
        axioms: &Consistency,
    ) -> Vec<ObligationReport> {
        let Some(target) = at.model.hinted() else { return Vec::new() };
        let own_index = |name: &Name| {
            let hint = target.hints.find(name)?;
            (hint.path == at.model.path && hint.block == at.model.index).then_some(hint.index)
        };
        let (mut reports, mut met) = (Vec::new(), Vec::new());
        let mut report = |this: &mut Self, name: &Name, goal: &Goal| {
            let Some(unit) = own_index(name).map(Unit::Hint) else { return };
            let place = (unit, at.written.name_range(unit));
            reports.push(this.report(target, name, goal, Self::ask_under(axioms), place, axioms));
        };
        for obligation in target.obligations() {
            met.push(obligation.name.clone());
            report(self, &obligation.name, &obligation.goal);
        }
        let lists = self.project.database().lists_of(target);
        let owners = || [target].into_iter().chain(&lists);
        for (owner, property) in
            owners().flat_map(|own| own.properties.iter().map(move |p| (own, p)))
        {
            let names =
                property.attempt.iter().flat_map(|own| own.premises()).map(|own| &own.0.name);
            let before = met.len();
            met.extend(names.cloned());
            let Some(index) = met[before..].iter().find_map(own_index) else { continue };
            // Only the premises of the derivation that is shown are of interest.
            self.here = at.written.name_range(Unit::Hint(index));
            let Ok(Some(derived)) = derive(self, owner, property) else { continue };
            let all: Vec<_> = derived.attempt.premises().collect();
            for (premise, goal) in derived.derivation.premises().into_iter().map(|at| all[at]) {
                report(self, &premise.name, goal);
            }
        }
        if owners().all(|own| is_whole(own)) {
            self.report_unused(at, &met, own_index);
        }
        self.report_hints(&reports);
        reports
    }

    fn report_unused(
        &mut self,
        at: Located<'_>,
        names: &[Name],
        own_index: impl Fn(&Name) -> Option<usize>,
    ) {
        let hints = at.written.items.hints.iter().enumerate().filter(|own| !own.1.broken);
        for (index, pattern) in
            hints.flat_map(|(at, own)| own.patterns.iter().map(move |p| (at, p)))
        {
            let mut matched = names.iter().filter(|name| pattern.matches(name)).peekable();
            let (written, component) = (&pattern.whole.text, &at.model.name);
            let message = match matched.peek() {
                None => format!("`{component}` has no obligation or premise `{written}`"),
                Some(_) => format!("another hint goes before this one for `{written}`"),
            };
            if !matched.any(|name| own_index(name) == Some(index)) {
                let range = at.written.range(Unit::Hint(index), pattern.whole.id);
                self.add(range, Severity::Warning, "hint-unused", message, None);
            }
        }
    }

    /// A step of a pattern gets one warning of each kind, however many obligations it meets.
    fn report_hints(&mut self, reports: &[ObligationReport]) {
        let mut warnings: IndexMap<_, (String, Vec<String>)> = IndexMap::new();
        for report in reports {
            let Some(hint) = report.hint.as_deref() else { continue };
            let misfit = hint.misfit.iter().map(|why| {
                (hint.range, "hint-misfit", format!("this does not fit `{}`: {why}", report.name))
            });
            let unproved = hint.unproved().filter(|own| own.reviewed.is_none());
            let open = unproved.filter(|_| self.depth > Depth::Obligations).map(|leaf| {
                (
                    leaf.report.range,
                    "hint-open",
                    format!("in `{}`, {}", report.name, leaf_finding(leaf)),
                )
            });
            for (position, (range, code, message)) in misfit.chain(open).enumerate() {
                let earlier =
                    hint.unproved().take(position).filter(|own| own.report.range == range);
                let key = (range, code, earlier.count());
                warnings
                    .entry(key)
                    .or_insert((message, Vec::new()))
                    .1
                    .push(format!("`{}`", report.name));
            }
        }
        for ((range, code, _), (mut message, names)) in warnings {
            if names.len() > 1 {
                message += &format!("\nlikewise for {}", some_of(&names[1..]));
            }
            self.add(range, Severity::Warning, code, message, None);
        }
    }
}

/// Whether no error keeps an obligation or premise from being generated.
fn is_whole(model: &Arc<ComponentModel>) -> bool {
    model.header.findings.is_whole()
        && model.events.iter().all(|event| event.checked.findings.is_whole())
        && model.properties.iter().all(|property| property.attempt.is_some())
}
