//! Witnesses: the values of what the abstract event has and the concrete one has not.

use std::sync::Arc;

use eventb_logic::{Assignment, Op, Substitution, Term, Var};
use eventb_syntax::items::{Labelled, NodeId};

use super::{CheckedEvent, Checker};
use crate::infer::{Expect, check};
use crate::scope::{Reads, SymbolKind, typed};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Witness {
    /// An abstract parameter, or the after-value of a dropped variable.
    pub(crate) var: Var,
    pub(crate) term: Term,
    /// `None` where it follows from a deterministic abstract action.
    pub(crate) node: Option<NodeId>,
}

impl Checker<'_> {
    pub(super) fn check_witnesses(&mut self, abstracts: &[Arc<CheckedEvent>]) -> Vec<Witness> {
        if !self.findings.is_whole() {
            return Vec::new();
        }
        let (wanted, mut witnesses) = self.wanted_witnesses(abstracts);
        if !self.item.witnesses.is_empty() {
            let unchanged = self.declare_after_values(&wanted, &witnesses);
            for item in &self.item.witnesses {
                witnesses.extend(self.check_witness(item, &wanted, &unchanged));
            }
        }
        for var in wanted.iter().filter(|var| !witnesses.iter().any(|given| given.var == **var)) {
            if self.findings.is_whole() {
                let message =
                    format!("there is no witness for `{}`, so it may be any value", var.name);
                self.findings.warning(self.item.name.id, "missing-witness", message);
                self.findings.about(&var.name);
            }
        }
        self.in_dependency_order(witnesses)
    }

    /// What needs a witness, and the witnesses that deterministic abstract actions give.
    fn wanted_witnesses(&self, abstracts: &[Arc<CheckedEvent>]) -> (Vec<Var>, Vec<Witness>) {
        let mut wanted: Vec<Var> = Vec::new();
        for var in abstracts.iter().flat_map(|checked| &checked.event.parameters) {
            if !self.event.parameters.contains(var) && !wanted.contains(var) {
                wanted.push(var.clone());
            }
        }
        let mut implied = Vec::new();
        for action in abstracts.iter().take(1).flat_map(|checked| &checked.event.actions) {
            for (index, var) in action.assignment.assigned().iter().enumerate() {
                match &action.assignment {
                    _ if !self.header.frame.dropped.contains(var) => {}
                    Assignment::Becomes(_, values) => {
                        let term = Term::binary(Op::Eq, var.primed().term(), values[index].clone());
                        implied.push(Witness { var: var.primed(), term, node: None });
                    }
                    _ => wanted.push(var.primed()),
                }
            }
        }
        (wanted, implied)
    }

    /// Brings into scope what witnesses may name. The result unprimes the variables that stay.
    fn declare_after_values(&mut self, wanted: &[Var], implied: &[Witness]) -> Substitution {
        let mut unchanged = Substitution::default();
        let kinds = [SymbolKind::Variable, SymbolKind::AbstractVariable];
        for var in kinds.into_iter().flat_map(|kind| typed(&self.header.symbols, kind)) {
            let after = var.primed();
            self.scope.declare_var(&after, SymbolKind::AfterValue);
            let changes = self.event.assigned().any(|assigned| *assigned == var)
                || wanted.contains(&after)
                || implied.iter().any(|witness| witness.var == after);
            if !changes {
                unchanged.insert(after.name, var.term());
            }
        }
        wanted.iter().for_each(|var| self.scope.declare_var(var, SymbolKind::Parameter));
        unchanged
    }

    fn check_witness(
        &mut self,
        item: &Labelled,
        wanted: &[Var],
        unchanged: &Substitution,
    ) -> Option<Witness> {
        let label = self.labels.claim(item.label.as_ref(), &mut self.findings)?;
        let Some(var) = wanted.iter().find(|var| var.name == label) else {
            let message = format!(
                "this witness is ignored: `{label}` is neither a dropped parameter nor the \
                 after-value of a dropped variable that the abstract event chooses"
            );
            let node = item.label.as_ref().map_or(item.id, |word| word.id);
            self.findings.warning(node, "unneeded-witness", message);
            self.findings.suggest(&label, wanted.iter().map(|var| &var.name));
            return None;
        };
        let reads = self.reads(Reads::StateAndAbstractState);
        let term =
            check(&mut self.scope, reads, &item.formula, Expect::Predicate, &mut self.findings)?;
        Some(Witness { var: var.clone(), term: unchanged.apply(&term), node: Some(item.id) })
    }

    /// Witnesses are shown feasible one by one, which says nothing of ones that define one another:
    /// `a = b + 1` and `b = a + 1` would prove anything.
    fn in_dependency_order(&mut self, mut waiting: Vec<Witness>) -> Vec<Witness> {
        let mut ordered = Vec::new();
        while !waiting.is_empty() {
            let is_ready = |witness: &Witness| {
                let mut others = waiting.iter().filter(|other| other.var != witness.var);
                !others.any(|other| witness.term.mentions(&other.var.name))
            };
            let Some(ready) = waiting.iter().position(is_ready) else {
                let names: Vec<_> =
                    waiting.iter().map(|witness| format!("`{}`", witness.var.name)).collect();
                let node = waiting.iter().find_map(|witness| witness.node);
                let message =
                    format!("the witnesses for {} depend on one another", names.join(", "));
                self.findings.error(node.unwrap_or(self.item.name.id), "cycle", message);
                break;
            };
            ordered.push(waiting.remove(ready));
        }
        ordered
    }
}
