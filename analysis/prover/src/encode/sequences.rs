//! Guesses at the length of a sequence, that is, at the `n` of `∃n·s ∈ 1‥n → A`.

use eventb_logic::{Binder, Binding, Op, Substitution, Term};

use crate::simplify::simplify;
use crate::terms::{as_singleton, binary, halves, mentions_any};

/// An instance of this `∃`. Like any instance it implies the whole, so a wrong guess does no harm.
pub(crate) fn likely_instance(binding: &Binding) -> Option<Term> {
    let ([var], Binder::Exists) = (&binding.vars[..], binding.binder) else { return None };
    let length = binding.predicate.conjuncts().into_iter().find_map(|conjunct| {
        let (sequence, first, last) = as_sequence(conjunct)?;
        let length = (last.as_var() == Some(var)).then(|| last_index(sequence, first))??;
        (!length.mentions(&var.name)).then_some(length)
    })?;
    Some(simplify(&Substitution::from_iter([(var.name.clone(), length)]).apply(&binding.predicate)))
}

/// The `s`, `m` and `n` of `s ∈ m‥n → A`.
pub(crate) fn as_sequence(predicate: &Term) -> Option<(&Term, &Term, &Term)> {
    let (Op::In, [sequence, space]) = predicate.as_op()? else { return None };
    let (Op::Arrow(_), [domain, _]) = space.as_op()? else { return None };
    let (Op::Range, [first, last]) = domain.as_op()? else { return None };
    Some((sequence, first, last))
}

pub(crate) fn last_index(sequence: &Term, first: &Term) -> Option<Term> {
    let before = |index: &Term| binary(Op::Sub, index, &Term::int(1));
    if let Some(binding) = sequence.as_binding() {
        return last_key(binding);
    }
    match sequence.as_op()? {
        (Op::Empty, _) => Some(before(first)),
        (Op::Listed, [.., row]) => Some(halves(row).0),
        (Op::Union | Op::Override, [.., last]) => last_index(last, first),
        (Op::DomSubtract, [removed, _]) => as_singleton(removed).map(before),
        (Op::DomRestrict, [kept, _]) | (Op::Product, [kept, _]) if kept.is(Op::Range) => {
            kept.children().last().cloned()
        }
        _ => None,
    }
}

/// The key of `{i·… ∧ i ≤ last ∣ key ↦ value}` where `i` is `last`.
fn last_key(binding: &Binding) -> Option<Term> {
    let (Op::Maplet, [key, _]) = binding.expression.as_ref()?.as_op()? else { return None };
    binding.predicate.conjuncts().into_iter().find_map(|conjunct| {
        let (Op::Le, [index, last]) = conjunct.as_op()? else { return None };
        let var = index.as_var().filter(|var| binding.vars.contains(var))?;
        let key = Substitution::from_iter([(var.name.clone(), last.clone())]).apply(key);
        (!mentions_any(&key, &binding.vars)).then_some(key)
    })
}
