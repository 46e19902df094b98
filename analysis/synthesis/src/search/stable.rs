//! The `via` of STABLE: a part of the goal that no step leaves, and that every run ends up in.

use eventb_logic::Term;

use crate::samples::States;
use crate::world::World;

/// The user's `via`, the goal itself, or the goal and one more condition: whichever of those that
/// the samples do not leave holds in the most states.
pub(super) fn stable_part(world: &World, goal: &Term) -> Option<Term> {
    let World { samples, vocabulary, property, .. } = world;
    let good = samples.filter(&samples.admitted, goal);
    let is_closed = |part: &States| {
        let mut steps = samples.steps.iter().filter(|step| part.contains(step.from));
        part.is_subset(&good) && steps.all(|step| part.contains(step.to))
    };
    let narrower = vocabulary.conditions.iter().map(|more| Term::and([goal.clone(), more.clone()]));
    let parts = property.clauses.via.iter().chain([goal]).cloned().chain(narrower);
    let parts = parts.map(|part| (samples.filter(&samples.admitted, &part), part));
    let closed = parts.filter(|(states, _)| is_closed(states));
    closed.min_by_key(|(states, _)| std::cmp::Reverse(states.count_ones(..))).map(|(_, part)| part)
}
