//! Splits a property's formula into its outer `∀` and its claim.

use eventb_logic::{Claim, Judgement, Temporal, Term};
use eventb_syntax::items::{Binder, Bound, Formula, FormulaKind, Op};

use super::words::free_names;
use crate::scope::{Reads, Scope, SymbolKind};

pub(super) struct Shape<'a> {
    pub(super) parameters: Vec<&'a Bound>,
    pub(super) constraints: Vec<Constraint<'a>>,
    body: &'a Formula,
}

/// The `C` of `∀p·C ⇒ F`, where it names no variable.
pub(super) struct Constraint<'a> {
    pub(super) formula: &'a Formula,
    /// How many of the parameters are bound before it.
    pub(super) parameters_in_scope: usize,
}

impl<'a> Shape<'a> {
    pub(super) fn of(formula: &'a Formula, scope: &Scope<'_>) -> Shape<'a> {
        let mut shape = Shape { parameters: Vec::new(), constraints: Vec::new(), body: formula };
        while let FormulaKind::Bind(binding) = &shape.body.kind
            && binding.binder == Binder::ForAll
            && binding.predicate.is_temporal()
        {
            shape.parameters.extend(&binding.names);
            shape.body = &binding.predicate;
            if let FormulaKind::Op(Op::Implies, operands) = &shape.body.kind
                && let [constraint, rest] = &operands[..]
                && !constraint.is_temporal()
                // A judgement stands under no `⇒`, so there typing refuses the variable.
                && (ends_in_judgement(rest) || !shape.names_variable(constraint, scope))
            {
                let parameters_in_scope = shape.parameters.len();
                shape.constraints.push(Constraint { formula: constraint, parameters_in_scope });
                shape.body = rest;
            }
        }
        shape
    }

    fn names_variable(&self, formula: &Formula, scope: &Scope<'_>) -> bool {
        let is_parameter = |name: &str| self.parameters.iter().any(|own| own.name.text == name);
        free_names(formula).into_iter().filter(|name| !is_parameter(name)).any(|name| {
            name.ends_with('\'')
                || scope.get(name).is_some_and(|own| own.kind == SymbolKind::Variable)
        })
    }

    /// The formula, or a judgement's predicates, and what they may read.
    pub(super) fn parts(&self) -> (&'a [Formula], Reads) {
        match &self.body.kind {
            FormulaKind::Op(op, operands) if op.is_judgement() => (operands, Reads::State),
            _ => (std::slice::from_ref(self.body), Reads::Trace),
        }
    }

    /// The claim, given the terms for [`Shape::parts`].
    pub(super) fn claim(&self, parts: &mut impl Iterator<Item = Term>) -> Option<Claim> {
        let first = parts.next()?;
        Some(Claim::Judgement(match self.body.kind {
            FormulaKind::Op(Op::LeadsTo, _) => Judgement::LeadsTo(first, parts.next()?),
            FormulaKind::Op(Op::DeadlockFree, _) => Judgement::DeadlockFree(first),
            FormulaKind::Op(Op::Convergent, _) => Judgement::Convergent(first),
            FormulaKind::Op(Op::Divergent, _) => Judgement::Divergent(first),
            _ => return Some(Claim::Temporal(Temporal::of(&first))),
        }))
    }
}

fn ends_in_judgement(formula: &Formula) -> bool {
    matches!(formula.kind, FormulaKind::Op(op, _) if op.is_judgement())
        || formula.children().last().is_some_and(|last| ends_in_judgement(last))
}
