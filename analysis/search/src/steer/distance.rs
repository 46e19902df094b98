//! How far a state is from satisfying a predicate, or from another state. These only order a search.

use eventb_logic::{Binder, Evaluator, Op, Term, Type, Value};

/// Zero where the predicate has the truth value `wanted`, and larger the more would have to change.
pub(super) fn to_truth(evaluator: &mut Evaluator, term: &Term, wanted: bool) -> u64 {
    let mut parts = |all: bool, parts: Vec<(&Term, bool)>| {
        let each = parts.into_iter().map(|(part, wanted)| to_truth(evaluator, part, wanted));
        if all { each.fold(0, u64::saturating_add) } else { each.min().unwrap_or(1) }
    };
    match term.as_op() {
        Some((Op::Not, [inner])) => parts(true, vec![(inner, !wanted)]),
        Some((op @ (Op::And | Op::Or), operands)) => {
            parts((op == Op::And) == wanted, operands.iter().map(|it| (it, wanted)).collect())
        }
        Some((Op::Implies, [premise, conclusion])) => {
            parts(!wanted, vec![(premise, !wanted), (conclusion, wanted)])
        }
        _ if evaluator.holds(term) == Ok(wanted) => 0,
        _ => shortfall(evaluator, term, wanted).unwrap_or(0).max(1),
    }
}

/// For a predicate that does not have the truth value `wanted`.
fn shortfall(evaluator: &mut Evaluator, term: &Term, wanted: bool) -> Option<u64> {
    if let Some(binding) = term.as_binding() {
        // An event with parameters is disabled once one of its other guards is false.
        let is_apart = |part: &&Term| !binding.vars.iter().any(|var| part.mentions(&var.name));
        let apart = Term::and(binding.predicate.conjuncts().into_iter().filter(is_apart).cloned());
        return (binding.binder == Binder::Exists).then(|| to_truth(evaluator, &apart, wanted));
    }
    let goal = if wanted { term.clone() } else { term.negated() };
    let (op, [left, right]) = goal.as_op()? else { return None };
    if let (Op::In, Some((Op::Range, [low, high]))) = (op, right.as_op()) {
        let bounds =
            [(low, left), (left, high)].map(|(a, b)| Term::binary(Op::Le, a.clone(), b.clone()));
        return Some(to_truth(evaluator, &Term::and(bounds), true));
    }
    let (a, b) = (evaluator.evaluate(left).ok()?, evaluator.evaluate(right).ok()?);
    match op {
        Op::Eq | Op::Le | Op::Ge => Some(between(&a, &b)),
        Op::Lt | Op::Gt => Some(between(&a, &b).saturating_add(1)),
        Op::SubsetEq => Some(outside(a.as_set()?, b.as_set()?)),
        Op::NotIn if *left.ty() == Type::Int => {
            let (Op::Range, ends) = right.as_op()? else { return None };
            let ends = ends.iter().filter_map(|end| evaluator.evaluate(end).ok());
            ends.map(|end| between(&a, &end).saturating_add(1)).min()
        }
        _ => None,
    }
}

pub(super) fn between(a: &Value, b: &Value) -> u64 {
    match (a, b) {
        _ if a == b => 0,
        (Value::Int(a), Value::Int(b)) => {
            u64::try_from((a.to_bigint() - b.to_bigint()).magnitude()).unwrap_or(u64::MAX)
        }
        (Value::Pair(a), Value::Pair(b)) => between(&a.0, &b.0).saturating_add(between(&a.1, &b.1)),
        (Value::Set(a), Value::Set(b)) if is_table_like(a, b) => {
            a.iter().zip(b.iter()).map(|(a, b)| between(a, b)).fold(0, u64::saturating_add)
        }
        (Value::Set(a), Value::Set(b)) => outside(a, b) + outside(b, a),
        _ => 1,
    }
}

/// Whether two relations have the same left sides, so that their right sides can be compared.
fn is_table_like(a: &[Value], b: &[Value]) -> bool {
    let is_alike =
        |(a, b): (&Value, &Value)| a.as_pair().zip(b.as_pair()).is_some_and(|(a, b)| a.0 == b.0);
    a.len() == b.len() && a.iter().zip(b).all(is_alike)
}

fn outside(members: &[Value], set: &[Value]) -> u64 {
    members.iter().filter(|member| set.binary_search(member).is_err()).count() as u64
}
