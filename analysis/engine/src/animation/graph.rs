//! The state graph of an instance, or its projection on a formula, small enough to draw.

use std::collections::BTreeSet;
use std::time::Duration;

use eventb_animator::{Limits, StateGraph, equations};
use eventb_logic::{Cancel, Name, Term, Value};
use indexmap::IndexMap;

use super::{Animation, Lapse};

/// No more can be read in a picture, or laid out at once.
const MOST_NODES: usize = 64;
const MOST_ARROWS: usize = 256;
/// How far the states behind a projection are explored.
const MOST_STATES: usize = 20_000;
const TIME: Duration = Duration::from_secs(2);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Projection {
    /// The nearest to the initial states first.
    pub nodes: Vec<ProjectedState>,
    /// The events that lead from one node to another, or to itself.
    pub arrows: IndexMap<(usize, usize), BTreeSet<Name>>,
    /// How many states were found.
    pub states: usize,
    /// Whether these stand for all reachable states and steps.
    pub is_complete: bool,
}

/// All the states in which the formula has one value. A flag is set if it is true of one of them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ProjectedState {
    /// The value; without a formula, an equation for each variable that ever changes.
    pub lines: Vec<String>,
    pub states: usize,
    pub is_initial: bool,
    pub is_current: bool,
    pub is_deadlock: bool,
    pub breaks_invariant: bool,
    /// Some of its steps are not known, or not among the arrows.
    pub has_more: bool,
}

impl Animation {
    /// The states that these constants allow, merged where a formula has the same value. If that
    /// is empty, each state is a node.
    pub fn projection(&self, formula: &str, cancel: &Cancel) -> Result<Projection, String> {
        let term = Some(formula).filter(|own| !own.trim().is_empty());
        let term = term.map(|formula| self.read(formula)).transpose()?;
        let states = if term.is_some() { MOST_STATES } else { MOST_NODES };
        let limits = Limits { states, time: TIME, ..Limits::default() };
        let graph = StateGraph::explore(&self.machine, self.instance(), &limits, cancel);
        let (nodes, places) = self.merge(&graph, term.as_ref(), cancel);
        let mut found = Projection { nodes, states: graph.states().len(), ..Projection::default() };
        for (state, from) in (0..).zip(&places).filter_map(|(state, own)| Some((state, (*own)?))) {
            let mut events = 0..self.machine.events.len();
            let mut has_more = !events.all(|event| graph.is_exact(state, event));
            for edge in graph.edges(state) {
                let arrow = places[edge.target as usize].map(|to| (from, to));
                let has_room = found.arrows.len() < MOST_ARROWS;
                match arrow.filter(|arrow| has_room || found.arrows.contains_key(arrow)) {
                    Some(arrow) => {
                        let event = &self.machine.events[edge.event as usize];
                        found.arrows.entry(arrow).or_default().insert(event.name.clone());
                    }
                    None => has_more = true,
                }
            }
            found.nodes[from].has_more |= has_more;
        }
        found.is_complete = graph.is_complete()
            && places.iter().all(Option::is_some)
            && !found.nodes.iter().any(|node| node.has_more);
        Ok(found)
    }

    /// The nodes, and for each state its node, if there was room for that.
    fn merge(
        &self,
        graph: &StateGraph,
        term: Option<&Term>,
        cancel: &Cancel,
    ) -> (Vec<ProjectedState>, Vec<Option<usize>>) {
        let (speller, first) = (self.speller(), graph.states().next().unwrap_or_default());
        let varies = |at: &usize| graph.states().any(|state| state[*at] != first[*at]);
        let varying: Vec<usize> =
            (0..first.len()).filter(|at| term.is_none() && varies(at)).collect();
        let lines = |state: &[Value]| match term {
            Some(term) => vec![self.value_in(state, term).unwrap_or_else(|_| "no value".into())],
            None => {
                let all = speller.state(state);
                varying.iter().map(|&at| equations(&all[at..=at])).collect()
            }
        };
        let mut nodes: IndexMap<(Vec<String>, Option<u32>), ProjectedState> = IndexMap::new();
        let mut place = |(number, state): (u32, &[Value])| {
            // Long values are cut short, so two states may read alike.
            let key = (!cancel.is_cancelled())
                .then(|| (lines(state), term.is_none().then_some(number)))?;
            if nodes.len() == MOST_NODES && !nodes.contains_key(&key) {
                return None;
            }
            let entry = nodes.entry(key);
            let (index, node) = (entry.index(), entry.or_default());
            node.states += 1;
            node.is_initial |= graph.initial().contains(&number);
            node.is_deadlock |= graph.is_deadlock(number) == Some(true);
            node.breaks_invariant =
                node.breaks_invariant || self.lapses_in(state).iter().any(Lapse::is_certain);
            node.is_current |= self.state() == Some(state);
            Some(index)
        };
        let places = (0..).zip(graph.states()).map(&mut place).collect();
        let nodes = nodes.into_iter().map(|((lines, _), node)| ProjectedState { lines, ..node });
        (nodes.collect(), places)
    }
}
