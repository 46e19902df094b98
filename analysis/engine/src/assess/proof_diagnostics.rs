//! Diagnostics on what is unproved, false or vacuous.

use eventb_kernel::Consistency;
use eventb_logic::Fact;
use eventb_rules::Node;
use eventb_search::Exploration;
use eventb_syntax::{TextRange, Unit};

use super::obligations::CONTRADICTORY;
use super::{Assessor, Located};
use crate::explain::{self, finding, some_of};
use crate::{
    Depth, Diagnostic, InvariantReport, ObligationReport, ObligationStatus, PropertyReport,
    PropertyStatus, Reachability, Related, Severity, Untried,
};

fn labels(facts: &[Fact]) -> String {
    some_of(&facts.iter().map(|fact| format!("`{}`", fact.label)).collect::<Vec<_>>())
}

fn is_undischarged(obligation: &ObligationReport) -> bool {
    matches!(obligation.status, ObligationStatus::Failed | ObligationStatus::Open)
        && obligation.caveat != Some(CONTRADICTORY)
        && obligation.untried.is_none()
}

impl Assessor<'_> {
    pub(super) fn add(
        &mut self,
        range: TextRange,
        severity: Severity,
        code: &'static str,
        message: String,
        related: Option<Related>,
    ) -> &mut Diagnostic {
        let diagnostic = Diagnostic::new(range, severity, code, message);
        self.diagnostics.push_mut(Diagnostic {
            related: Vec::from_iter(related),
            is_about_proof: true,
            ..diagnostic
        })
    }

    pub(super) fn report_bug(&mut self, range: TextRange, what: &str) {
        let message = format!("{what}\nthis is a bug in eventb-ltl, and no fault of the model");
        if !self.diagnostics.iter().any(|said| said.range == range && said.message == message) {
            self.add(range, Severity::Error, "internal-error", message, None);
        }
    }

    /// The error goes on the last axiom involved, or on a component that joins the contexts. What
    /// builds on that component gets a warning.
    /// `void` is what no longer counts.
    pub(super) fn report_contradiction(
        &mut self,
        at: Located<'_>,
        axioms: &Consistency,
        void: &str,
    ) {
        let Consistency::Contradictory(facts) = axioms else { return };
        let model = at.model;
        let message = format!(
            "the axioms can never hold together (see {}), so {void} under them counts as proved",
            labels(facts)
        );
        let last = facts.last().filter(|fact| fact.component == model.name);
        let own = last
            .and_then(|fact| model.header.predicates.iter().find(|own| own.label == fact.label));
        let range = own.map_or(at.written.name_range(Unit::Header), |axiom| {
            at.written.range(Unit::Header, axiom.node)
        });
        let said_in_this_file = |diagnostic: &Diagnostic| diagnostic.message == message;
        let severity = if self.diagnostics.iter().any(said_in_this_file) {
            Severity::Warning
        } else {
            Severity::Error
        };
        self.add(range, severity, "contradictory-axioms", message, None);
    }

    pub(super) fn report_dead_event(&mut self, name: &str, range: TextRange, facts: &[Fact]) {
        let message = format!(
            "`{name}` can never fire: its guards never hold under the invariants (see {})",
            labels(facts)
        );
        self.add(range, Severity::Warning, "dead-event", message, None);
    }

    pub(super) fn report_dead_trigger(&mut self, property: &PropertyReport) {
        let message = format!(
            "the trigger of `{}` never holds under the invariants, so it says nothing",
            property.label
        );
        self.add(property.range, Severity::Warning, "dead-trigger", message, None);
    }

    pub(super) fn report_obligation(&mut self, at: Located<'_>, obligation: &ObligationReport) {
        if self.depth == Depth::Obligations || !is_undischarged(obligation) {
            return;
        }
        let label = obligation.statement().filter(|_| obligation.event.is_some());
        let invariant = label
            .and_then(|label| at.model.header.predicates.iter().find(|own| own.label == *label));
        let related = invariant.map(|invariant| Related {
            path: at.model.path.clone(),
            range: at.written.range(Unit::Header, invariant.node),
            message: format!("the invariant `{}`", invariant.label),
        });
        let (severity, code) = match obligation.status {
            ObligationStatus::Failed => (Severity::Warning, "obligation-failed"),
            _ if obligation.is_reviewed() => (Severity::Info, "obligation-open"),
            _ => (Severity::Warning, "obligation-open"),
        };
        self.add(obligation.range, severity, code, finding(obligation), related).obligation =
            Some(obligation.name.clone());
    }

    pub(super) fn report_invariant(&mut self, invariant: &InvariantReport) {
        let (severity, code) = match invariant.reachability {
            Reachability::Violated(_) => (Severity::Warning, "invariant-violated"),
            Reachability::Holds(_) => (Severity::Info, "invariant-not-inductive"),
            Reachability::Unknown(_) => (Severity::Info, "invariant-undecided"),
        };
        self.add(invariant.range, severity, code, explain::invariant(invariant), None);
    }

    pub(super) fn report_property(&mut self, at: Located<'_>, property: &PropertyReport) {
        let (label, range) = (&property.label, property.range);
        match (property.status, property.exploration.as_deref()) {
            (_, Some(Exploration::Refuted(trace))) => {
                self.add(
                    range,
                    Severity::Warning,
                    "property-refuted",
                    trace.story(label).trim_end().to_owned(),
                    None,
                );
            }
            (PropertyStatus::Conditional, _) => {
                let message = format!(
                    "`{label}` is derived, but rests on what is not proved: {}",
                    some_of(&property.missing)
                );
                self.add(range, Severity::Warning, "property-conditional", message, None);
            }
            (PropertyStatus::Checked, _) => {
                let message = match &property.derivation {
                    Some(derivation) if derivation.is_complete() => format!(
                        "`{label}` holds on every trace, but its derivation rests on what is not proved: {}",
                        some_of(&property.missing)
                    ),
                    _ => format!("`{label}` holds on every trace, but has no derivation yet"),
                };
                self.add(range, Severity::Info, "property-checked", message, None);
            }
            (PropertyStatus::Open, _) if property.untried() == Some(Untried::OverBudget) => {
                let untried = property.premises.iter().filter(|own| own.1.untried.is_some());
                let message = format!(
                    "`{label}` is open: its budget ran out, with {} of {} premises not tried\nraise it with `--budget` or the setting `eventb.budget`",
                    untried.count(),
                    property.premises.len()
                );
                self.add(range, Severity::Warning, "property-open", message, None);
            }
            (PropertyStatus::Open, Some(Exploration::Unknown { stopped }))
                if property.missing.is_empty() || !property.ill_defined.is_empty() =>
            {
                self.add(
                    range,
                    Severity::Warning,
                    "property-open",
                    format!("`{label}` is open: {stopped}"),
                    None,
                );
            }
            _ => {}
        }
        if let Some(best) = &property.near_miss {
            self.add(
                range,
                Severity::Info,
                "best-candidate",
                format!("no clauses were found that prove `{label}`; {best}\nto go on from it, take the quick-fix or run `fix --best`"),
                None,
            );
        }
        if let Some(derivation) = &property.derivation {
            derivation.root().walk(&mut |node| self.report_premises(at, property, node));
        }
    }

    fn report_premises(&mut self, at: Located<'_>, property: &PropertyReport, node: &Node) {
        let decided = matches!(property.status, PropertyStatus::Checked | PropertyStatus::Refuted);
        let severity = if decided { Severity::Info } else { Severity::Warning };
        let machine = Located::in_project(self.project, at.model.subject());
        let premises = node.premises.iter().filter_map(|&index| property.premise(index));
        for premise in premises.filter(|premise| is_undischarged(premise)) {
            let mut message = format!(
                "{}\n`{}` needs it for {}",
                finding(premise),
                property.label,
                node.conclusion
            );
            if let Some(advice) =
                node.advice.as_ref().filter(|_| property.status != PropertyStatus::Refuted)
            {
                message += &format!(": {advice}");
            }
            let related = premise.event.as_ref().zip(machine).and_then(|(name, machine)| {
                let range = machine.written.name_range(machine.model.event(name)?.unit);
                Some(Related {
                    path: machine.model.path.clone(),
                    range,
                    message: format!("the event `{name}`"),
                })
            });
            let code = if premise.status == ObligationStatus::Failed {
                "premise-failed"
            } else {
                "premise-open"
            };
            let severity = if premise.is_reviewed() { Severity::Info } else { severity };
            self.add(property.range, severity, code, message, related).obligation =
                Some(premise.name.clone());
        }
    }
}
