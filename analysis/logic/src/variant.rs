//! What a machine's variants must satisfy: the goals of FIN, VAR and NAT.

use crate::{Convergence, Event, Op, Term, Type};

/// One goal that an event owes one of the variants.
#[derive(Clone, Debug)]
pub struct VariantGoal {
    /// An index into the variants.
    pub variant: usize,
    /// `VAR` or `NAT`.
    pub kind: &'static str,
    /// That the variants before this one stay as they are, which may be assumed.
    pub unchanged: Vec<Term>,
    pub goal: Term,
}

/// That a variant is a finite set; `None` where its type says so, or it is an integer.
pub fn variant_finiteness(variant: &Term) -> Option<Term> {
    let may_be_infinite = !variant.ty().element()?.is_always_finite();
    may_be_infinite.then(|| Term::unary(Op::Finite, variant.clone()))
}

/// The goals of a convergent or anticipated event, for variants that are compared lexicographically.
pub fn variant_goals(event: &Event, variants: &[Term]) -> Vec<VariantGoal> {
    if event.convergence == Convergence::Ordinary {
        return Vec::new();
    }
    let converges = event.convergence == Convergence::Convergent;
    let touches = |index: &usize| event.assigned().any(|var| variants[*index].mentions(&var.name));
    let mut touched: Vec<usize> = (0..variants.len()).filter(touches).collect();
    if converges && touched.is_empty() {
        touched.extend(variants.len().checked_sub(1));
    }
    let (after, mut unchanged, mut goals) = (event.after(), Vec::new(), Vec::new());
    for &variant in &touched {
        let (before, is_last) = (&variants[variant], touched.last() == Some(&variant));
        let is_integer = *before.ty() == Type::Int;
        let order = match (is_integer, converges && is_last) {
            (true, true) => Op::Lt,
            (true, false) => Op::Le,
            (false, true) => Op::Subset,
            (false, false) => Op::SubsetEq,
        };
        let mut add = |kind, goal| {
            goals.push(VariantGoal { variant, kind, unchanged: unchanged.clone(), goal })
        };
        add("VAR", Term::binary(order, after.apply(before), before.clone()));
        if is_integer && (converges || !is_last) {
            add("NAT", Term::binary(Op::In, before.clone(), Term::op(Op::Naturals, [])));
        }
        unchanged.push(Term::binary(Op::Eq, after.apply(before), before.clone()));
    }
    goals
}
