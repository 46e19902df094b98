//! The status of a property: its derivation first, then what exploration says.

use std::sync::Arc;

use eventb_animator::may_hide_contradiction;
use eventb_kernel::{Consistency, Explored, Support, UnknownAssumption, Validity};
use eventb_logic::{Claim, Machine, Property, Temporal};
use eventb_search::Exploration;
use eventb_syntax::{TextRange, Unit};

use super::{Assessor, Located};
use crate::derive::{Derived, derive, support_of_exploration};
use crate::explain::some_of;
use crate::fixes::Excerpt;
use crate::homogeneity::HomogeneityCheck;
use crate::questions::{Conjecture, HiddenContradiction, ModelCheck, consistency};
use crate::starvation::FairnessSearch;
use crate::task::Urgency;
use crate::{
    Depth, Grounds, ObligationReport, ObligationStatus, PropertyReport, PropertyStatus,
    TailHomogeneity,
};

/// Whether it reads `□(P ⇒ ◇Q)`.
fn is_progress(property: &Property) -> bool {
    matches!(&property.claim, Claim::Temporal(Temporal::Always(body))
        if matches!(&**body, Temporal::Implies(_, response) if matches!(**response, Temporal::Eventually(_))))
}

impl Assessor<'_> {
    pub(super) fn property(
        &mut self,
        at: Located<'_>,
        index: usize,
        axioms: &Consistency,
    ) -> PropertyReport {
        let model = &at.model.properties[index];
        let mut report = PropertyReport {
            label: model.label.clone(),
            index,
            status: PropertyStatus::Error,
            range: at.written.name_range(Unit::Property(index)),
            derivation: None,
            premises: Vec::new(),
            missing: Vec::new(),
            ill_defined: Vec::new(),
            rests_on: None,
            exploration: None,
            homogeneity: None,
            fairness: None,
            fix: None,
            near_miss: None,
            candidate: None,
        };
        self.here = report.range;
        self.preload(model.attempt.iter().flat_map(|own| own.premises()).map(|own| &own.1));
        // A lemma that is pending is derived again, so that its tasks are asked for here too.
        self.lemmas.retain(|_, validity| *validity != Validity::Pending);
        if let Err(UnknownAssumption(what)) = self.judge(at, &mut report, axioms) {
            let message =
                format!("`{}` would rest on {what}, which nothing justifies", model.label);
            self.report_bug(report.range, &message);
        }
        report
    }

    /// Leaves the status `Error` unless the kernel gives another.
    fn judge(
        &mut self,
        at: Located<'_>,
        report: &mut PropertyReport,
        axioms: &Consistency,
    ) -> Result<(), UnknownAssumption> {
        let model = &at.model.properties[report.index];
        let (Some(machine), Some(property)) = (&at.model.machine, &model.checked.property) else {
            return Ok(());
        };
        let hidden = self.hidden_contradiction(machine, report.range);
        // No premise is worth a try until the axioms are known to be in order.
        let depth = if hidden == Consistency::Presumed { self.depth } else { Depth::Obligations };
        let usual = std::mem::replace(&mut self.depth, depth);
        let derived = derive(self, at.model, model);
        self.depth = usual;
        let Some(derived) = derived? else { return Ok(()) };
        let axioms = &match (&derived.support.validity, &hidden, axioms) {
            (_, Consistency::Pending, Consistency::Presumed) => hidden,
            (Validity::Vacuous(facts), _, Consistency::Presumed)
            | (_, Consistency::Contradictory(facts), Consistency::Presumed) => {
                let shown = Consistency::Contradictory(facts.clone());
                self.report_contradiction(at, &shown, "no property");
                shown
            }
            _ => axioms.clone(),
        };
        self.list_premises(at, report, &derived, axioms);
        let Derived { derivation, support, .. } = derived;
        report.derivation = Some(derivation);
        if self.depth == Depth::Obligations || matches!(axioms, Consistency::Contradictory(_)) {
            report.status = PropertyStatus::Open;
            return Ok(());
        }
        let conjecture = || Conjecture::new(machine, property);
        let mut of_exploration = Ok(Support::default());
        let status = PropertyStatus::of(&support, axioms, || {
            let is_final = self.explore(conjecture(), report);
            match report.exploration.as_deref() {
                Some(Exploration::Refuted(_)) => Explored::Violated,
                Some(Exploration::Checked { .. }) => {
                    of_exploration = support_of_exploration(self, at.model, property);
                    let validity = of_exploration.as_ref().map(|found| found.validity.clone());
                    Explored::Exhausted(validity.unwrap_or_default())
                }
                Some(Exploration::Unknown { .. }) if is_final => Explored::Undecided,
                Some(Exploration::Unknown { .. }) | None => Explored::Pending,
            }
        });
        record(report, status, &support, &of_exploration?, &machine.frame.name);
        let is_underived = support.validity == Validity::Incomplete;
        if is_underived && report.exploration.is_some() && status != PropertyStatus::Refuted {
            self.find_clauses(at, report);
        }
        if status == PropertyStatus::Open && is_progress(property) {
            report.homogeneity = self.homogeneity(at, conjecture(), report.range);
        }
        if self.depth >= Depth::Advice
            && at.source.is_text()
            && let Some(trace) = report.trace().filter(|trace| trace.may_be_unfair())
        {
            report.fairness =
                self.ask(FairnessSearch(conjecture()), report.range, || trace.clone());
        }
        let trigger = model.attempt.as_ref().and_then(|attempt| attempt.vacuity.as_ref());
        if let Consistency::Presumed = axioms
            && let Consistency::Contradictory(_) =
                self.vacuity(trigger, Urgency::Vacuity, report.range)
        {
            self.report_dead_trigger(report);
        }
        self.check_search_values(at, report.index, machine, property);
        self.report_property(at, report);
        Ok(())
    }

    fn hidden_contradiction(&mut self, machine: &Arc<Machine>, range: TextRange) -> Consistency {
        if self.depth < Depth::Proofs || !may_hide_contradiction(machine) {
            return Consistency::Presumed;
        }
        let axioms = &machine.frame.statics.axioms;
        let answer = self.ask(HiddenContradiction(axioms.digest()), range, || machine.clone());
        answer.map_or(Consistency::Pending, |answer| consistency(axioms, &answer))
    }

    fn list_premises(
        &mut self,
        at: Located<'_>,
        report: &mut PropertyReport,
        Derived { attempt, derivation, untried, .. }: &Derived,
        axioms: &Consistency,
    ) {
        let all: Vec<_> = attempt.premises().collect();
        let place = (Unit::Property(report.index), report.range);
        let in_tree_order = derivation.premises();
        let mut indices = in_tree_order.clone();
        indices.sort_unstable();
        let describe = |index: usize| {
            let (premise, goal) = all[index];
            let untried = untried.as_ref().filter(|(_, marked)| marked[index]).map(|own| own.0);
            let ask = untried.is_none().then_some(Self::stored_outcome as _);
            let found = self.report(at.model, &premise.name, goal, ask, place, axioms);
            let status = untried.map_or(found.status, |_| ObligationStatus::Open);
            (index, ObligationReport { event: premise.event.clone(), status, untried, ..found })
        };
        report.premises = indices.into_iter().map(describe).collect();
        report.premises.iter().for_each(|(_, premise)| self.report_slow_proof(premise));
        if report.premises.iter().any(|(_, own)| own.status != ObligationStatus::Proved) {
            let listed = in_tree_order.into_iter().filter_map(|index| report.premise(index));
            let unproved = listed.filter(|own| own.status != ObligationStatus::Proved);
            report.missing = unproved.map(|own| own.name.to_string()).collect();
        }
    }

    /// Notes the best exploration at hand, and says whether no better one is to come.
    fn explore(&mut self, conjecture: Conjecture, report: &mut PropertyReport) -> bool {
        let thorough = ModelCheck::Thorough(conjecture.clone());
        let brief = ModelCheck::Brief(conjecture);
        // The brief one is read even when it is outdone, in case it panicked.
        let glance = self.stored(&brief, report.range);
        report.exploration = self.stored(&thorough, report.range);
        if report.exploration.is_some() {
            return true;
        }
        match glance.as_deref() {
            None => self.schedule(brief, report.range, || ()),
            Some(Exploration::Unknown { .. }) => self.schedule(thorough, report.range, || ()),
            Some(_) => {}
        }
        report.exploration = glance;
        false
    }

    fn homogeneity(
        &mut self,
        at: Located<'_>,
        conjecture: Conjecture,
        range: TextRange,
    ) -> Option<Arc<TailHomogeneity>> {
        let (question, project) = (HomogeneityCheck(conjecture), self.project);
        if self.depth < Depth::Advice {
            return self.stored(&question, range);
        }
        self.ask(question, range, || Excerpt::new(project, at.model))
    }
}

/// Writes down a status, what it rests on, and what of that is missing.
fn record(
    report: &mut PropertyReport,
    status: PropertyStatus,
    of_derivation: &Support,
    of_exploration: &Support,
    machine: &str,
) {
    let missing = |support: &Support| support.missing.iter().map(ToString::to_string).collect();
    report.status = status;
    report.rests_on = match status {
        PropertyStatus::Proved | PropertyStatus::Conditional => Some(of_derivation),
        PropertyStatus::Checked => Some(of_exploration),
        _ => None,
    }
    .map(|support| Grounds::of_support(support, machine));
    if of_derivation.validity == Validity::Conditional {
        report.missing = missing(of_derivation);
    }
    match of_exploration.validity {
        Validity::Pending => report.exploration = None,
        Validity::Conditional => {
            report.ill_defined = missing(of_exploration);
            let stopped = format!(
                "no trace was found, but the axioms or the constraint may be ill defined, as this is not proved: {}",
                some_of(&report.ill_defined)
            );
            report.exploration = Some(Arc::new(Exploration::Unknown { stopped }));
        }
        Validity::Valid | Validity::Vacuous(_) | Validity::Incomplete => {}
    }
}
