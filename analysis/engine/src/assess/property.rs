//! The status of a property: its derivation first, then what exploration says.

use std::sync::Arc;

use eventb_database::Attempt;
use eventb_logic::{Claim, Machine, Property, Temporal};
use eventb_rules::Derivation;
use eventb_search::Exploration;
use eventb_syntax::Unit;

use super::derivation::Footing;
use super::{Assessor, Located, Vacuity};
use crate::fixes::Site;
use crate::task::{Input, Key, Question, Urgency};
use crate::{Depth, ObligationReport, ObligationStatus, PropertyReport, PropertyStatus};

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
        axioms: &Vacuity,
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
            exploration: None,
            homogeneity: None,
            fix: None,
            near_miss: None,
        };
        let (Some(attempt), Some(machine), Some(property)) =
            (&model.attempt, &at.model.machine, &model.checked.property)
        else {
            return report;
        };
        if attempt.plan.problems().iter().any(|problem| problem.is_error()) {
            return report;
        }
        let (derivation, footing) = self.derive(at.model, attempt, report.range);
        let axioms = &match (&footing, axioms) {
            (Footing::Vacuous(facts), Vacuity::NotShown) => {
                let shown = Vacuity::Shown(facts.clone());
                self.report_contradiction(at, &shown);
                shown
            }
            _ => axioms.clone(),
        };
        self.list_premises(&mut report, attempt, &derivation, axioms);
        report.derivation = Some(derivation);
        let derived = footing != Footing::Underived;
        report.status = match (axioms, footing) {
            _ if self.depth == Depth::Obligations => {
                return PropertyReport { status: PropertyStatus::Open, ..report };
            }
            (Vacuity::Shown(_), _) => {
                return PropertyReport { status: PropertyStatus::Open, ..report };
            }
            (Vacuity::Pending, _) | (_, Footing::Pending) => PropertyStatus::Pending,
            (_, Footing::Proved) => PropertyStatus::Proved,
            (_, Footing::Conditional(missing)) => {
                report.missing = missing;
                self.explore(&mut report, machine, property, PropertyStatus::Conditional)
            }
            (_, Footing::Underived | Footing::Vacuous(_)) => {
                self.explore(&mut report, machine, property, PropertyStatus::Open)
            }
        };
        if !derived && report.exploration.is_some() && report.status != PropertyStatus::Refuted {
            self.find_clauses(at, &mut report);
        }
        if report.status == PropertyStatus::Open && is_progress(property) {
            self.ask_homogeneity(at, &mut report, Question::new(machine, property));
        }
        if let Vacuity::NotShown = axioms
            && let Vacuity::Shown(_) =
                self.vacuity(attempt.vacuity.as_ref(), Urgency::Vacuity, report.range)
        {
            self.report_dead_trigger(&report);
        }
        self.report_property(at, &report);
        report
    }

    fn list_premises(
        &self,
        report: &mut PropertyReport,
        attempt: &Attempt,
        derivation: &Derivation,
        axioms: &Vacuity,
    ) {
        let all: Vec<_> = attempt.premises().collect();
        let place = (Unit::Property(report.index), report.range);
        let in_tree_order = derivation.premises();
        let mut indices = in_tree_order.clone();
        indices.sort_unstable();
        let describe = |index: usize| {
            let (premise, goal) = all[index];
            let found = self.report(&premise.name, goal, self.known(goal), place, axioms);
            (index, ObligationReport { event: premise.event.clone(), ..found })
        };
        report.premises = indices.into_iter().map(describe).collect();
        if report.premises.iter().any(|(_, own)| own.status != ObligationStatus::Proved) {
            let listed = in_tree_order.into_iter().filter_map(|index| report.premise(index));
            let unproved = listed.filter(|own| own.status != ObligationStatus::Proved);
            report.missing = unproved.map(|own| own.name.to_string()).collect();
        }
    }

    /// The status of a property that would be `otherwise` if exploration told nothing.
    fn explore(
        &mut self,
        report: &mut PropertyReport,
        machine: &Arc<Machine>,
        property: &Property,
        otherwise: PropertyStatus,
    ) -> PropertyStatus {
        let question = Question::new(machine, property);
        let thorough = self.engine.explorations.get(&question);
        let is_final = thorough.is_some();
        report.exploration = thorough.or_else(|| self.engine.glances.get(&question));
        match report.exploration.as_deref() {
            None => {
                self.ask(Key::Glance(question), Urgency::Glance, report.range, || Input::InKey);
                PropertyStatus::Pending
            }
            Some(Exploration::Unknown { .. }) if !is_final => {
                self.ask(Key::Exploration(question), Urgency::Exploration, report.range, || {
                    Input::InKey
                });
                PropertyStatus::Pending
            }
            Some(Exploration::Refuted(_)) => PropertyStatus::Refuted,
            Some(Exploration::Checked { .. }) if otherwise == PropertyStatus::Open => {
                PropertyStatus::Checked
            }
            Some(_) => otherwise,
        }
    }

    fn ask_homogeneity(
        &mut self,
        at: Located<'_>,
        report: &mut PropertyReport,
        question: Question,
    ) {
        report.homogeneity = self.engine.homogeneities.get(&question);
        if report.homogeneity.is_none() && self.depth >= Depth::Advice {
            let project = self.project;
            let site = || Input::Site(Arc::new(Site::new(project, at.model)));
            self.ask(Key::Homogeneity(question), Urgency::Search, report.range, site);
        }
    }
}
