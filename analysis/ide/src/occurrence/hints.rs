//! The names and labels that a hint writes.

use eventb_syntax::hints::{Hint, INDUCTION_HYPOTHESIS, Step, StepKind, WILDCARD};
use eventb_syntax::items::{Citation, Formula, FormulaKind, NodeId, Word};

use super::{Role, Walk};
use crate::Kind;

/// The labels that steps have given, each with its node unless it goes without saying.
type Labels<'a> = Vec<(&'a str, Option<NodeId>)>;

impl<'a> Walk<'a> {
    pub(super) fn hint(&mut self, hint: &'a Hint) -> bool {
        for pattern in &hint.patterns {
            for part in pattern.fixed_parts() {
                self.words([part], Role::Part { is_first: part.id == pattern.parts[0].id });
            }
        }
        self.steps(&hint.steps, Vec::new());
        hint.broken
    }

    fn steps(&mut self, steps: &'a [Step], mut labels: Labels<'a>) {
        let outer = self.bound.len();
        for step in steps {
            let (before, earlier) = (self.bound.len(), labels.len());
            self.step(&step.kind, &labels);
            self.words(&step.label, Role::Declares(Kind::Label));
            let implied = matches!(step.kind, StepKind::Induct(..));
            let label = step.label.as_ref().map(|word| (word.text.as_str(), Some(word.id)));
            labels.extend(label.or(implied.then_some((INDUCTION_HYPOTHESIS, None))));
            // Only a case has its fact in its own proof.
            let known = if matches!(step.kind, StepKind::Case(_)) { labels.len() } else { earlier };
            let new = self.bound.split_off(before);
            self.steps(&step.proof, labels[..known].to_vec());
            self.bound.extend(new);
        }
        self.bound.truncate(outer);
    }

    fn step(&mut self, step: &'a StepKind, labels: &Labels<'a>) {
        match step {
            StepKind::Have(fact) | StepKind::Suffices(fact) | StepKind::Case(fact) => {
                self.formula(fact);
            }
            StepKind::Fix(names) => self.new_names(names),
            StepKind::Witness(values) => self.values(values),
            StepKind::ObtainWhere(names, fact) => {
                self.new_names(names);
                self.formula(fact);
            }
            StepKind::ObtainFrom(names, from) => {
                self.new_names(names);
                self.hypothesis(from, labels);
            }
            StepKind::Use(hypothesis, values) | StepKind::Apply(hypothesis, values) => {
                self.hypothesis(hypothesis, labels);
                self.values(values);
            }
            StepKind::Induct(on, varying) => self.formulas([on].into_iter().chain(varying)),
            StepKind::Only(cited) => cited.iter().for_each(|own| self.hypothesis(own, labels)),
            StepKind::Assume | StepKind::Split | StepKind::Reviewed(_) => {}
        }
    }

    fn new_names(&mut self, names: &'a [Word]) {
        self.words(names, Role::Declares(Kind::Bound));
        self.bound.extend(names);
    }

    fn values(&mut self, values: &'a [Formula]) {
        let is_given =
            |own: &&Formula| !matches!(&own.kind, FormulaKind::Name(it) if it == WILDCARD);
        self.formulas(values.iter().filter(is_given));
    }

    fn hypothesis(&mut self, cited: &'a Citation, labels: &Labels<'a>) {
        match labels.iter().rfind(|own| own.0 == cited.whole.text) {
            Some((_, Some(node))) => self.words([&cited.whole], Role::Labelled(*node)),
            Some((_, None)) => {}
            None => self.citation(cited),
        }
    }
}
