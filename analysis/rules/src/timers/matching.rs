//! Tells when two formulas are the same, or one is an instance of the other.

use eventb_logic::{Modal, Name, Op, Substitution, Term, Var};

/// An equivalent formula with `¬` pushed inward, and the operands of `∧` and `∨` in a fixed order.
pub(super) fn canonical(formula: &Term) -> Term {
    signed(formula, true)
}

fn signed(formula: &Term, wanted: bool) -> Term {
    let junction = |all: bool, parts: Vec<Term>| {
        let (op, joined) =
            if all { (Op::And, Term::and(parts)) } else { (Op::Or, Term::or(parts)) };
        let Some((_, parts)) = joined.as_op().filter(|_| joined.is(op)) else { return joined };
        let mut parts = parts.to_vec();
        parts.sort_by_cached_key(outline);
        Term::op(op, parts)
    };
    match formula.as_op() {
        Some((Op::Not, [inner])) => signed(inner, !wanted),
        Some((op @ (Op::And | Op::Or), parts)) => junction(
            (op == Op::And) == wanted,
            parts.iter().map(|part| signed(part, wanted)).collect(),
        ),
        Some((Op::Implies, [a, b])) => {
            junction(!wanted, vec![signed(a, !wanted), signed(b, wanted)])
        }
        Some((Op::Modal(modal @ (Modal::Always | Modal::Eventually)), [inner])) => {
            let is_always = (modal == Modal::Always) == wanted;
            let modal = if is_always { Modal::Always } else { Modal::Eventually };
            Term::modal(modal, [signed(inner, wanted)])
        }
        _ if wanted => formula.clone(),
        _ => formula.negated(),
    }
}

/// Orders by the operator first, so that an instance mostly keeps the order of its pattern.
fn outline(term: &Term) -> (Option<Op>, String) {
    (term.as_op().map(|(op, _)| op), term.to_string())
}

/// Whether putting some values for `names` turns `pattern` into `target`. Adds them to `values`.
pub(crate) fn match_terms(
    names: &[Var],
    pattern: &Term,
    target: &Term,
    values: &mut Vec<(Name, Term)>,
) -> bool {
    guess(names, pattern, target, values);
    // Checking the guess by substitution takes care of every binder.
    Substitution::from_iter(values.iter().cloned()).apply(pattern).alpha_eq(target)
        && names.iter().all(|var| {
            !pattern.mentions(&var.name) || values.iter().any(|(name, _)| *name == var.name)
        })
}

/// The values for `names` that turn one [`canonical`] formula into another. Putting them in may change
/// the order of the operands of `∧` and `∨`, which keeps the meaning.
pub(super) fn match_canonical(
    names: &[Var],
    pattern: &Term,
    target: &Term,
) -> Option<Vec<(Name, Term)>> {
    const MAX_GUESSES: usize = 64;
    let mut values = Vec::new();
    if match_terms(names, pattern, target, &mut values) {
        return Some(values);
    }
    let mut guesses = vec![Vec::new()];
    for var in names {
        let mut found = Vec::new();
        counterparts(var, pattern, target, &mut found);
        let longer = guesses.iter().flat_map(|guess: &Vec<(Name, Term)>| {
            found.iter().map(|value| [&guess[..], &[(var.name.clone(), value.clone())]].concat())
        });
        guesses = longer.take(MAX_GUESSES).collect();
    }
    guesses.into_iter().find(|guess| {
        canonical(&Substitution::from_iter(guess.iter().cloned()).apply(pattern)).alpha_eq(target)
    })
}

/// The parts of `target` that stand where `var` does in `pattern`, with `∧` and `∨` in any order.
fn counterparts(var: &Var, pattern: &Term, target: &Term, found: &mut Vec<Term>) {
    let op = |term: &Term| term.as_op().map(|(op, _)| op);
    if pattern.as_var() == Some(var) {
        found.extend((var.ty == *target.ty() && !found.contains(target)).then(|| target.clone()));
    } else if op(pattern) == op(target) && pattern.mentions(&var.name) {
        let is_unordered = matches!(op(pattern), Some(Op::And | Op::Or));
        for (index, part) in pattern.children().enumerate() {
            let others = target.children().enumerate().filter(|own| is_unordered || own.0 == index);
            others.for_each(|(_, other)| counterparts(var, part, other, found));
        }
    }
}

fn guess(names: &[Var], pattern: &Term, target: &Term, values: &mut Vec<(Name, Term)>) {
    match pattern.as_var().filter(|var| names.contains(var)) {
        Some(var) if var.ty == *target.ty() && values.iter().all(|own| own.0 != var.name) => {
            values.push((var.name.clone(), target.clone()));
        }
        _ => {
            let pairs = pattern.children().zip(target.children());
            pairs.for_each(|(pattern, target)| guess(names, pattern, target, values));
        }
    }
}
