//! Reads a formula about a step in the step of one event.

use eventb_logic::{Binder, Event, EventUse, Modal, Op, Term};

/// Replaces `[e]` and `deadlock` in a lowered term by what they mean for this event.
pub(crate) fn in_step(term: &Term, event: &Event, is_ext: bool) -> Term {
    let is_parameter = |name: &str| event.parameters.iter().any(|own| own.name == name);
    replace(&term.with_binders_apart(&is_parameter), event, is_ext)
}

fn replace(term: &Term, event: &Event, is_ext: bool) -> Term {
    if !term.is_modal() {
        return term.clone();
    }
    let term = term.map_children(|child| replace(child, event, is_ext));
    match (term.as_modal(), EventUse::of(&term)) {
        (Some((Modal::Deadlock, _)), _) => truth(is_ext),
        (Some((Modal::Occurs, _)), Some(_)) if is_ext => Term::bottom(),
        (Some((Modal::Occurs, _)), Some(used)) => used.matches(event),
        _ => folded(term),
    }
}

fn truth(value: bool) -> Term {
    if value { Term::top() } else { Term::bottom() }
}

/// Removes `⊤` and `⊥` from the operands of a connective, so that the user reads what is left.
fn folded(term: Term) -> Term {
    let is_constant = |part: &Term| part.is(Op::Top) || part.is(Op::Bottom);
    if let Some(binding) = term.as_binding() {
        let is_quantifier = matches!(binding.binder, Binder::ForAll | Binder::Exists);
        let is_settled = is_quantifier && is_constant(&binding.predicate);
        return if is_settled { binding.predicate.clone() } else { term };
    }
    match term.as_op() {
        Some((Op::Not, [inner])) if is_constant(inner) => inner.negated(),
        Some((Op::And, parts)) if parts.iter().any(|part| part.is(Op::Bottom)) => Term::bottom(),
        Some((Op::And, parts)) => Term::and(parts.iter().cloned()),
        Some((Op::Or, parts)) if parts.iter().any(|part| part.is(Op::Top)) => Term::top(),
        Some((Op::Or, parts)) => Term::or(parts.iter().cloned()),
        Some((Op::Implies, [a, _])) if a.is(Op::Bottom) => Term::top(),
        Some((Op::Implies, [a, b])) if b.is(Op::Bottom) => a.negated(),
        Some((Op::Implies, [a, b])) => Term::implies(a.clone(), b.clone()),
        Some((Op::Equiv, [a, b] | [b, a])) if b.is(Op::Top) => a.clone(),
        Some((Op::Equiv, [a, b] | [b, a])) if b.is(Op::Bottom) => a.negated(),
        _ => term,
    }
}
