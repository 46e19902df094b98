//! The `via` of STABLE: a part of the goal that no step leaves, and that every run ends up in.

use std::cmp::Reverse;

use eventb_logic::Term;

use crate::samples::States;
use crate::synthesiser::Synthesiser;

/// The user's `via` or the goal itself, if the samples do not leave it; or else the largest such part
/// of the goal that one or two more conditions pick out.
pub(super) fn stable_part(synthesiser: &Synthesiser, goal: &Term) -> Option<Term> {
    let Synthesiser { samples, vocabulary, property, .. } = synthesiser;
    let good = samples.filter(&samples.admitted, goal);
    let is_closed = |part: &States| {
        let mut steps = samples.steps.iter().filter(|step| part.contains(step.from));
        part.is_subset(&good) && steps.all(|step| part.contains(step.to))
    };
    let own = property
        .clauses
        .via
        .iter()
        .chain([goal])
        .map(|part| (samples.filter(&samples.admitted, part), vec![part]));
    let conditions = &vocabulary.conditions;
    let singles = conditions.iter().map(|a| (samples.filter(&good, a), vec![goal, a]));
    let pairs = conditions
        .iter()
        .enumerate()
        .flat_map(|(index, a)| conditions[..index].iter().map(move |b| (a, b)));
    let pairs =
        pairs.map(|(a, b)| (samples.filter(&samples.filter(&good, a), b), vec![goal, b, a]));
    let closed = own.chain(singles).chain(pairs).filter(|(states, _)| is_closed(states));
    // The last states of a run that was cut short are never left either, so more need not be better.
    let expanded: States = samples.steps.iter().map(|step| step.from).collect();
    let (_, parts) = closed.min_by_key(|(states, parts)| {
        (parts.len() > 1, Reverse(states.intersection_count(&expanded)), states.is_clear())
    })?;
    Some(Term::and(parts.into_iter().cloned()))
}
