//! What the endless part of a run would have to do to satisfy a formula.

use eventb_logic::{Temporal, Term};

use super::Recurrence;
use super::outline::as_leaf;

const MAX_ALTERNATIVES: usize = 8;

/// The alternatives, each with its `always` and `recurring` alone filled in. There is none for a
/// violation that a prefix would show by itself.
pub(super) fn needs(violation: &Temporal) -> Vec<Recurrence> {
    let mut all = alternatives(violation, false);
    all.retain(|own| !own.always.is_empty() || !own.recurring.is_empty());
    all.dedup();
    all
}

fn asking(always: Option<Term>, recurring: Option<Term>) -> Recurrence {
    let (always, recurring) = (Vec::from_iter(always), Vec::from_iter(recurring));
    Recurrence { set: Term::top(), events: Vec::new(), always, recurring, horizon: 0 }
}

/// For a formula that has to hold at a position of the prefix, or `throughout` the rest.
fn alternatives(formula: &Temporal, throughout: bool) -> Vec<Recurrence> {
    if let Some(leaf) = as_leaf(formula) {
        return vec![asking(throughout.then_some(leaf), None)];
    }
    let of = |part: &Temporal| alternatives(part, throughout);
    let mut all = match formula {
        Temporal::And(parts) => parts.iter().map(of).fold(vec![asking(None, None)], both),
        Temporal::Or(parts) => parts.iter().flat_map(of).collect(),
        Temporal::Always(body) => alternatives(body, true),
        Temporal::Eventually(body) if throughout && let Some(leaf) = as_leaf(body) => {
            vec![asking(Some(leaf.clone()), None), asking(None, Some(leaf))]
        }
        Temporal::Eventually(body) | Temporal::Next(body) | Temporal::Until(_, body) => of(body),
        Temporal::Unless(hold, end) => [alternatives(hold, true), of(end)].concat(),
        _ => Vec::new(),
    };
    all.truncate(MAX_ALTERNATIVES);
    all
}

fn both(firsts: Vec<Recurrence>, seconds: Vec<Recurrence>) -> Vec<Recurrence> {
    let join = |first: &Recurrence, second: &Recurrence| Recurrence {
        always: [&first.always[..], &second.always].concat(),
        recurring: [&first.recurring[..], &second.recurring].concat(),
        ..first.clone()
    };
    let pairs = firsts.iter().flat_map(|first| seconds.iter().map(|second| join(first, second)));
    pairs.take(MAX_ALTERNATIVES).collect()
}
