//! Finds counterexamples that lie behind a long count, by accelerating loops.
//!
//! States that agree on all but their numbers, and on which side of each threshold those lie, are
//! of one *kind*. The search keeps one state of each kind. A cycle of kinds that moves the numbers
//! evenly is taken in one leap, up to the next threshold. Leaps are edges like any other, so a
//! cycle through one gives nested loops. No solver is asked until a whole route is found.

mod cycles;
mod graph;
mod leaps;
mod numbers;
mod routes;
mod tableau;
mod thresholds;
mod world;

use eventb_logic::{BigInt, Deadline, Machine, Property, Term, Valuation};
use eventb_prover::Prover;

use self::graph::Graph;
use self::routes::Finisher;
use self::tableau::Tableau;
use self::world::World;
use super::check::{Setting, violation};
use super::fairness_formula;
use crate::Trace;

/// Where no number in the text is as large as this, plain exploration passes every threshold.
const FAR: i64 = 10;

pub(super) fn may_count_far(machine: &Machine, property: &Property) -> bool {
    let axioms = machine.frame.statics.axioms.newest_first().map(|axiom| &axiom.term);
    let claim = property.claim.as_terms();
    let events = machine.all_events().flat_map(|event| event.terms());
    let (far, mut is_found) = (BigInt::from(FAR), false);
    for term in axioms.chain(events).chain(&claim).chain([&property.constraint]) {
        term.walk(&mut |part: &Term| {
            is_found |= part.as_int().is_some_and(|int| int.magnitude() >= far.magnitude());
        });
    }
    is_found
}

/// A confirmed trace in one of the instances.
pub(super) fn find_route(
    machine: &Machine,
    property: &Property,
    instances: &[&Valuation],
    prover: &Prover,
    deadline: &Deadline,
) -> Option<Trace> {
    let violation = &violation(&property.claim);
    let attempts = &Default::default();
    instances.iter().enumerate().find_map(|(done, instance)| {
        deadline.check().ok()?;
        let deadline = &deadline.share(1.0 / (instances.len() - done).min(2) as f64);
        let values = &Setting::new(machine, property, instance).values;
        let fairness = &fairness_formula(machine, property, values)?;
        let tableau = Tableau::new(violation, fairness);
        let leaves = &tableau.leaves();
        let world = World::new(machine, values, leaves, deadline)?;
        let finisher =
            Finisher { machine, property, instance, violation, fairness, leaves, prover, attempts };
        Graph::new(world, tableau, finisher).search()
    })
}
