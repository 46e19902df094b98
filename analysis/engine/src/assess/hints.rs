//! What hints make of their obligations, and the warnings on their own text.

use std::path::PathBuf;
use std::sync::Arc;

use eventb_database::{ComponentModel, Fit, Goal, HintModel, Leaf};
use eventb_kernel::{Consistency, Verdict};
use eventb_logic::{Name, Sequent, Term};
use eventb_syntax::items::NodeId;
use eventb_syntax::{TextRange, Unit, Written};
use indexmap::IndexMap;

use super::{Assessor, Located};
use crate::derive::{derive, verdict};
use crate::explain::{leaf_finding, some_of};
use crate::hints::shortcut;
use crate::{Depth, HintReport, LeafReport, ObligationReport, ObligationStatus, Severity};

impl Assessor<'_> {
    /// `own` is the verdict of the hint alone.
    pub(super) fn hint_report(
        &mut self,
        name: &Name,
        (hint, fit): (&HintModel, Fit),
        own: Verdict,
        asker: TextRange,
    ) -> Option<HintReport> {
        let project = self.project;
        let locate = |lemma: Option<usize>, node: NodeId| {
            let hint = lemma.map_or(hint, |index| &hint.lemmas[index]);
            let (source, unit) = (project.source(&hint.path)?, Unit::Hint(hint.index));
            let range = Written::nth(&source.parse, hint.block)?.range(unit, node);
            Some((hint.path.clone(), (unit, range), source.place(range.start()).line))
        };
        let leaf = |leaf: &Leaf| {
            let mut stored =
                |goal: &Goal| self.stored_outcome(goal, asker).filter(|_| leaf.reviewed.is_none());
            let first = leaf.narrower.as_ref().map(|goal| (goal, stored(goal)));
            let (goal, outcome) = first
                .filter(|own| {
                    matches!(verdict(own.1.as_deref()), Verdict::Proved(_) | Verdict::Pending)
                })
                .unwrap_or_else(|| (&leaf.goal, stored(&leaf.goal)));
            let found =
                leaf.reviewed.as_ref().map_or(verdict(outcome.as_deref()), |_| Verdict::Reviewed);
            let status = ObligationStatus::of(&found, &Consistency::Presumed, true);
            let (path, place, line) = locate(leaf.lemma, leaf.node)?;
            let report = ObligationReport::new(name, goal, status, place).with_outcome(outcome);
            Some(LeafReport {
                report,
                path,
                line,
                owed: leaf.owed,
                reviewed: leaf.reviewed.clone(),
            })
        };
        let leaves = fit.iter().flat_map(|fitted| &fitted.leaves).filter_map(leaf).collect();
        let (path, (_, range), line) = match &fit {
            Ok(_) => locate(None, hint.item().name().id),
            Err(unfit) => locate(unfit.lemma, unfit.node),
        }?;
        let misfit = fit.err().map(|unfit| unfit.why);
        Some(HintReport { path, range, line, misfit, leaves, own })
    }

    /// A lemma is checked where it stands too, from all that its component knows.
    fn lemma_report(&mut self, at: Located<'_>, lemma: &HintModel) -> ObligationReport {
        let (name, unit) = (&lemma.item().name().text, Unit::Hint(lemma.index));
        let goal = Goal::new(Sequent::new(at.model.header.frame.hypotheses.clone(), Term::top()));
        let (fit, range) = (lemma.fit(name, goal.sequent()), at.written.name_range(unit));
        if let Ok(fitted) = &fit {
            fitted.proof.check(&goal, &mut |leaf| verdict(self.outcome(leaf, range).as_deref()));
        }
        let hint = self.hint_report(name, (lemma, fit), Verdict::Open, range).map(Arc::new);
        ObligationReport {
            hint,
            ..ObligationReport::new(name, &goal, ObligationStatus::Open, (unit, range))
        }
    }

    /// The obligations and premises that the hints of a `hints of` apply to.
    pub(super) fn hinted(
        &mut self,
        at: Located<'_>,
        axioms: &Consistency,
    ) -> Vec<ObligationReport> {
        let Some(target) = at.model.hinted() else { return Vec::new() };
        let is_own = |hint: &&HintModel| hint.path == at.model.path && hint.block == at.model.index;
        let own_index = |name: &Name| Some(target.hints.find(name).filter(is_own)?.index);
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
        if owners().all(is_whole) {
            self.report_unused(at, &met, own_index);
        }
        let lemmas = target.hints.all().iter().filter(|own| is_own(own) && own.item().is_lemma());
        let lemmas: Vec<_> = lemmas.map(|lemma| self.lemma_report(at, lemma)).collect();
        self.report_hints(at, lemmas.iter().chain(&reports));
        reports.iter().for_each(|report| self.report_slow_proof(report));
        reports
    }

    pub(super) fn report_slow_proof(&mut self, report: &ObligationReport) {
        if let Some(step) = report.leaves().chain([report]).find_map(shortcut) {
            let name = &report.name;
            let message = format!(
                "only a longer try proved `{name}`; the hint `{step}` spares it the other hypotheses"
            );
            self.add(report.range, Severity::Info, "slow-proof", message, None);
        }
    }

    fn report_unused(
        &mut self,
        at: Located<'_>,
        names: &[Name],
        own_index: impl Fn(&Name) -> Option<usize>,
    ) {
        let hints = at
            .written
            .items
            .hints
            .iter()
            .enumerate()
            .filter(|own| !own.1.broken && !own.1.is_lemma());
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

    /// A step gets one warning for each of its goals, however many obligations it serves. What is
    /// amiss with a lemma in another file is shown on the hint that needs it.
    fn report_hints<'r>(
        &mut self,
        at: Located<'_>,
        reports: impl Iterator<Item = &'r ObligationReport>,
    ) {
        let mut warnings: IndexMap<_, (String, Vec<String>)> = IndexMap::new();
        for report in reports {
            let (Some(hint), name) = (report.hint.as_deref(), &report.name) else { continue };
            let shown =
                |path: &PathBuf, range| if at.model.path == *path { range } else { report.range };
            let misfit = hint.misfit.iter().map(|why| {
                let message = format!("this does not fit `{name}`: {why}");
                ((shown(&hint.path, hint.range), "hint-misfit", None), message)
            });
            let unproved = hint.unproved().filter(|own| own.reviewed.is_none());
            let open = unproved.filter(|_| self.depth > Depth::Obligations).map(|leaf| {
                let key = (shown(&leaf.path, leaf.report.range), "hint-open", Some(leaf.owed));
                (key, format!("in `{name}`, {}", leaf_finding(leaf)))
            });
            for (key, message) in misfit.chain(open) {
                let names = &mut warnings.entry(key).or_insert((message, Vec::new())).1;
                names.extend(Some(format!("`{name}`")).filter(|own| names.last() != Some(own)));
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
