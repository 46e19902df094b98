//! Actions: what they may assign, and the variables that an initialisation forgets.

use eventb_logic::{Action, Assignment, Op, Term, Type, Var, fresh_name};
use eventb_syntax::items::{self, Formula, Word};

use super::Checker;
use crate::infer::{Expect, check};
use crate::scope::{Reads, SymbolKind};

/// Rodin's label for the action that gives forgotten variables any value.
const IMPLIED_LABEL: &str = "GEN";

impl Checker<'_> {
    pub(super) fn check_actions(&mut self) {
        for action in &self.item.actions {
            let label = self.labels.claim(action.label.as_ref(), &mut self.findings);
            let assignment = self.assignment(&action.assignment);
            self.findings.fail_if(assignment.is_none());
            if let (Some(label), Some(assignment)) = (label, assignment) {
                self.event.actions.push(Action { label, assignment });
                self.action_nodes.push(Some(action.id));
            }
        }
    }

    fn term(&mut self, formula: &Formula, expect: Expect<'_>) -> Option<Term> {
        let reads = self.reads(Reads::State);
        check(&mut self.scope, reads, formula, expect, &mut self.findings)
    }

    fn assignment(&mut self, written: &items::Assignment) -> Option<Assignment> {
        match written {
            items::Assignment::Missing => None,
            items::Assignment::Becomes(words, values) => {
                let vars = self.targets(words).filter(|vars| vars.len() == values.len())?;
                let typed = |(var, value): (&Var, _)| self.term(value, Expect::Of(&var.ty));
                let terms = vars.iter().zip(values).map(typed).collect::<Option<_>>()?;
                Some(Assignment::Becomes(vars, terms))
            }
            items::Assignment::BecomesAt(word, at, value) => self.assignment_at(word, at, value),
            items::Assignment::BecomesIn(word, set) => {
                let var = self.target(word, &[])?;
                let set = self.term(set, Expect::Of(&Type::set(var.ty.clone())))?;
                Some(Assignment::In(var, set))
            }
            items::Assignment::BecomesSuch(words, predicate) => {
                let vars = self.targets(words)?;
                let declared = self.scope.inner.len();
                vars.iter()
                    .for_each(|var| self.scope.declare_var(&var.primed(), SymbolKind::AfterValue));
                let predicate = self.term(predicate, Expect::Predicate);
                self.scope.inner.truncate(declared);
                Some(Assignment::Such(vars, predicate?))
            }
        }
    }

    fn assignment_at(&mut self, word: &Word, at: &Formula, value: &Formula) -> Option<Assignment> {
        let var = self.target(word, &[])?;
        let name = &var.name;
        if self.is_initialisation() {
            let message = format!(
                "the initialisation must give `{name}` a whole value, not change one point"
            );
            self.findings.error(word.id, "illegal-variable", message);
            return None;
        }
        let Some((source, target)) = var.ty.as_relation() else {
            let message = format!("`{name}` is not a function: it has type {}", var.ty);
            self.findings.error(word.id, "type-mismatch", message);
            return None;
        };
        let (at, value) = (self.term(at, Expect::Of(source)), self.term(value, Expect::Of(target)));
        let point = Term::unary(Op::Listed, Term::binary(Op::Maplet, at?, value?));
        let updated = Term::binary(Op::Override, var.term(), point);
        Some(Assignment::Becomes(vec![var], vec![updated]))
    }

    fn targets(&mut self, words: &[Word]) -> Option<Vec<Var>> {
        let mut vars = Vec::new();
        for word in words {
            vars.push(self.target(word, &vars)?);
        }
        Some(vars)
    }

    fn target(&mut self, word: &Word, beside: &[Var]) -> Option<Var> {
        let name = &word.text;
        let Some(symbol) = self.scope.get(name) else {
            if !self.scope.incomplete {
                self.findings.error(
                    word.id,
                    "undeclared-name",
                    format!("`{name}` is not declared"),
                );
                self.findings
                    .suggest(name, self.header.frame.variables.iter().map(|var| &var.name));
            }
            return None;
        };
        let message = match symbol.kind {
            SymbolKind::Variable
                if self.event.assigned().chain(beside).any(|var| var.name == *name) =>
            {
                format!("`{name}` is assigned twice in this event")
            }
            SymbolKind::Variable => return Some(Var::new(name.clone(), symbol.ty.clone()?)),
            kind => format!(
                "the {} `{name}` cannot be assigned: only this machine's variables can",
                kind.noun()
            ),
        };
        self.findings.error(word.id, "illegal-assignment", message);
        None
    }

    /// As in Rodin, a variable that the initialisation forgets starts with any value of its type.
    pub(super) fn complete_initialisation(&mut self) {
        if !self.is_initialisation() || !self.findings.is_whole() {
            return;
        }
        let assigned: rustc_hash::FxHashSet<&Var> = self.event.assigned().collect();
        let variables = self.header.frame.variables.iter();
        let forgotten: Vec<Var> =
            variables.filter(|var| !assigned.contains(var)).cloned().collect();
        for var in &forgotten {
            let message = format!("`{}` is not initialised, so it starts with any value", var.name);
            self.findings.warning(self.item.name.id, "uninitialised-variable", message);
            self.findings.about(&var.name);
        }
        if !forgotten.is_empty() {
            let taken = |label: &str| self.event.actions.iter().any(|action| action.label == label);
            let label = fresh_name(IMPLIED_LABEL, taken);
            let assignment = Assignment::Such(forgotten, Term::top());
            self.event.actions.push(Action { label, assignment });
            self.action_nodes.push(None);
        }
    }
}
