//! Compares the traces of a new machine, projected on the original's variables, with the original's.

use std::collections::{BTreeMap, BTreeSet};

use eventb_animator::{Limits, StateGraph, instances};
use eventb_database::fixture;
use eventb_logic::{Cancel, Machine, Value};

use crate::ENGINE;

/// For a few instances of the new machine, each of which extends one of the original.
pub(crate) fn assert_same(model: &str, text: &str) {
    let old = fixture::model(model).machine;
    let new = fixture::model(&format!("{model}\n{text}")).machine;
    let (limits, cancel) =
        (Limits { instances: 4, states: 5000, ..Limits::default() }, Cancel::default());
    let found = instances(&new, None, ENGINE.prover(), &limits, &cancel).found;
    assert!(!found.is_empty(), "{text}");
    for instance in &found {
        let [old_graph, new_graph] =
            [&old, &new].map(|it| StateGraph::explore(it, instance, &limits, &cancel));
        assert!(old_graph.is_complete() && new_graph.is_complete(), "{text}");
        Pair {
            old: &old_graph,
            new: &new_graph,
            shown: shown(&new),
            width: old.frame.variables.len(),
        }
        .compare();
    }
}

/// The flag of a look-ahead machine. A history machine shows every state.
fn shown(machine: &Machine) -> Option<usize> {
    machine.frame.variables.iter().position(|var| var.name == "shown")
}

struct Pair<'a> {
    old: &'a StateGraph,
    new: &'a StateGraph,
    shown: Option<usize>,
    /// The original's variables come first in the new machine.
    width: usize,
}

fn targets(graph: &StateGraph, state: u32) -> impl Iterator<Item = u32> {
    graph.edges(state).iter().map(|edge| edge.target)
}

impl Pair<'_> {
    /// The subset construction: after the same finite trace, both can go on in the same ways. As
    /// both branch finitely, their infinite traces are then the same too.
    fn compare(&self) {
        let start: (BTreeSet<u32>, BTreeSet<u32>) =
            (self.old.initial().collect(), self.new.initial().collect());
        let (mut seen, mut waiting) = (BTreeSet::from([start.clone()]), vec![start]);
        while let Some((old, new)) = waiting.pop() {
            let shown = self.next_shown(new);
            assert!(shown.keys().eq(&old), "{shown:?} against {old:?}");
            for (old, new) in shown {
                let ends = |&state: &u32| self.new.edges(state).is_empty();
                assert!(new.iter().all(|state| ends(state) == self.old.edges(old).is_empty()));
                let next = (
                    targets(self.old, old).collect(),
                    new.iter().flat_map(|&it| targets(self.new, it)).collect(),
                );
                waiting.extend(seen.insert(Clone::clone(&next)).then_some(next));
            }
        }
    }

    /// The first shown states from `states` on, by the original's state that each shows.
    fn next_shown(&self, states: BTreeSet<u32>) -> BTreeMap<u32, BTreeSet<u32>> {
        let (mut found, mut seen) = (BTreeMap::<_, BTreeSet<_>>::new(), states.clone());
        let mut waiting = Vec::from_iter(states);
        while let Some(state) = waiting.pop() {
            let values = self.new.state(state);
            if self.shown.is_none_or(|flag| values[flag] == Value::Bool(true)) {
                let old = self.old.states().position(|old| old == &values[..self.width]);
                found
                    .entry(old.expect("a state of the original") as u32)
                    .or_default()
                    .insert(state);
            } else {
                assert!(!self.new.edges(state).is_empty(), "a hidden deadlock: {values:?}");
                waiting.extend(targets(self.new, state).filter(|&next| seen.insert(next)));
            }
        }
        found
    }
}
