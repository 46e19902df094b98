//! Splits a property's formula into its outer `∀`, its temporal skeleton and its state formulas.

use eventb_logic::{Claim, Judgement, Temporal, Term};
use eventb_syntax::items::{Binder, Bound, Formula, FormulaKind, Op};

pub(super) struct Shape<'a> {
    pub(super) parameters: Vec<&'a Bound>,
    pub(super) constraints: Vec<Constraint<'a>>,
    body: &'a Formula,
}

/// The `C` of `∀p·C ⇒ F`.
pub(super) struct Constraint<'a> {
    pub(super) formula: &'a Formula,
    /// How many of the parameters are bound before it.
    pub(super) parameters_in_scope: usize,
}

fn is_judgement(op: Op) -> bool {
    matches!(op, Op::LeadsTo | Op::DeadlockFree | Op::Convergent | Op::Divergent)
}

fn is_temporal(formula: &Formula) -> bool {
    match &formula.kind {
        FormulaKind::Op(Op::Always | Op::Eventually | Op::Until, _) => true,
        FormulaKind::Op(op, args) => is_judgement(*op) || args.iter().any(is_temporal),
        FormulaKind::Bind(binding) => is_temporal(&binding.predicate),
        _ => false,
    }
}

/// The operator and operands, if the formula belongs to the skeleton.
fn skeleton(formula: &Formula) -> Option<(Op, &[Formula])> {
    use Op::*;
    match &formula.kind {
        FormulaKind::Op(op @ (Not | And | Or | Implies | Always | Eventually | Until), args)
            if is_temporal(formula) =>
        {
            Some((*op, args))
        }
        _ => None,
    }
}

impl<'a> Shape<'a> {
    pub(super) fn of(formula: &'a Formula) -> Shape<'a> {
        let mut shape = Shape { parameters: Vec::new(), constraints: Vec::new(), body: formula };
        while let FormulaKind::Bind(binding) = &shape.body.kind
            && binding.binder == Binder::ForAll
            && is_temporal(&binding.predicate)
        {
            shape.parameters.extend(&binding.names);
            shape.body = &binding.predicate;
            if let Some((Op::Implies, [constraint, rest])) = skeleton(shape.body)
                && !is_temporal(constraint)
            {
                let parameters_in_scope = shape.parameters.len();
                shape.constraints.push(Constraint { formula: constraint, parameters_in_scope });
                shape.body = rest;
            }
        }
        shape
    }

    /// From left to right. A misplaced temporal operator ends up inside one, where typing finds it.
    pub(super) fn states(&self) -> Vec<&'a Formula> {
        fn collect(formula: &Formula) -> Vec<&Formula> {
            skeleton(formula)
                .map_or(vec![formula], |(_, args)| args.iter().flat_map(collect).collect())
        }
        match &self.body.kind {
            FormulaKind::Op(op, args) if is_judgement(*op) => args.iter().collect(),
            _ => collect(self.body),
        }
    }

    /// The claim, given the terms for [`Shape::states`].
    pub(super) fn claim(&self, states: &mut impl Iterator<Item = Term>) -> Option<Claim> {
        let judgement = match self.body.kind {
            FormulaKind::Op(Op::LeadsTo, _) => Judgement::LeadsTo(states.next()?, states.next()?),
            FormulaKind::Op(Op::DeadlockFree, _) => Judgement::DeadlockFree(states.next()?),
            FormulaKind::Op(Op::Convergent, _) => Judgement::Convergent(states.next()?),
            FormulaKind::Op(Op::Divergent, _) => Judgement::Divergent(states.next()?),
            _ => return temporal(self.body, states).map(Claim::Temporal),
        };
        Some(Claim::Judgement(judgement))
    }
}

fn temporal(formula: &Formula, states: &mut impl Iterator<Item = Term>) -> Option<Temporal> {
    let Some((op, args)) = skeleton(formula) else { return states.next().map(Temporal::State) };
    let parts: Vec<Temporal> =
        args.iter().map(|arg| temporal(arg, states)).collect::<Option<_>>()?;
    let mut parts = parts.into_iter();
    Some(match op {
        Op::And => Temporal::And(parts.collect()),
        Op::Or => Temporal::Or(parts.collect()),
        Op::Not => Temporal::Not(Box::new(parts.next()?)),
        Op::Always => parts.next()?.always(),
        Op::Eventually => parts.next()?.eventually(),
        Op::Implies => parts.next()?.implies(parts.next()?),
        _ => Temporal::Until(Box::new(parts.next()?), Box::new(parts.next()?)),
    })
}
