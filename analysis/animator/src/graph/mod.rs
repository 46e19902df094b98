//! The reachable states of one instance, or as many as the limits allow.

mod builder;
mod follower;
mod loader;
mod memo;
mod tables;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use eventb_logic::{Cancel, Deadline, Machine, Valuation, Value};
use fixedbitset::FixedBitSet;

pub use self::builder::{GraphBuilder, Width};
pub(crate) use self::follower::Reading;
pub use self::memo::{Memo, positions_read};
pub use self::tables::ValueId;
use self::tables::{Pool, Rows};
use crate::{Call, Gap, Limits, TransitionSystem};

/// A step of the machine itself: a deadlock has none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    /// An index into the machine's `events`.
    pub event: u32,
    /// A `Vec` within the `Arc` makes an edge a third smaller than a slice would.
    pub parameters: Arc<Vec<Value>>,
    pub target: u32,
}

/// States are numbered in the order they were found, the initial ones first. Every state and edge
/// is real, whether or not the graph is complete.
#[derive(Debug, Default)]
pub struct StateGraph {
    pool: Pool,
    states: Rows,
    /// The values of the states that have been asked for.
    spelled_out: OnceLock<Vec<OnceLock<Box<[Value]>>>>,
    initial: usize,
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    event_count: usize,
    /// A bit for each state and event, set where they have a gap.
    gaps: FixedBitSet,
    may_lack_steps: bool,
    expanded: usize,
    /// The first one met.
    gap: Option<Shortfall>,
}

#[derive(Clone, Debug, Default)]
struct Node {
    /// `None` until it has been expanded.
    edges: Option<Range<u32>>,
    is_deadlock: Option<bool>,
}

/// Where a gap is: at an event, or the initialisation, in a state.
#[derive(Clone, Copy, Debug)]
pub struct Shortfall {
    pub gap: Gap,
    pub place: Option<(usize, u32)>,
}

impl StateGraph {
    fn new(variables: usize, event_count: usize) -> StateGraph {
        StateGraph { states: Rows::new(variables), event_count, ..StateGraph::default() }
    }

    /// Breadth first, following every choice that is finite.
    pub fn explore(
        machine: &Machine,
        instance: &Valuation,
        limits: &Limits,
        cancel: &Cancel,
    ) -> StateGraph {
        StateGraph::grown(machine, instance, Width::Full, limits, cancel)
    }

    /// Varied states, near and far: a few values of each choice, breadth first and then along
    /// random walks.
    pub fn sample(
        machine: &Machine,
        instance: &Valuation,
        limits: &Limits,
        cancel: &Cancel,
    ) -> StateGraph {
        StateGraph::grown(machine, instance, Width::Medium, limits, cancel)
    }

    /// All reachable states and all steps, if there are at most `states` and each choice is finite.
    /// Unlike a complete graph, it may have a state in which an event is undefined or infeasible.
    pub fn whole(
        system: &TransitionSystem,
        instance: &Valuation,
        states: usize,
        deadline: &Deadline,
    ) -> Option<StateGraph> {
        GraphBuilder::new(system, instance, &[], Width::Full, deadline).finish(states, deadline)
    }

    fn grown(
        machine: &Machine,
        instance: &Valuation,
        width: Width,
        limits: &Limits,
        cancel: &Cancel,
    ) -> StateGraph {
        let (system, deadline) = (TransitionSystem::new(machine, None), limits.deadline(cancel));
        let mut builder = GraphBuilder::new(&system, instance, &[], width, &deadline);
        if width != Width::Full {
            builder.spread(limits.states / 2, &deadline);
            builder.wander(limits.states, &deadline);
        }
        builder.spread(limits.states, &deadline);
        builder.graph
    }

    /// The values of the machine's variables, in their order, for each state.
    pub fn states(&self) -> impl ExactSizeIterator<Item = &[Value]> {
        (0..self.states.len() as u32).map(|state| self.state(state))
    }

    pub fn state(&self, state: u32) -> &[Value] {
        let values = || self.ids(state).iter().map(|&id| self.value(id).clone()).collect();
        let all = self.spelled_out.get_or_init(|| vec![OnceLock::new(); self.states.len()]);
        all[state as usize].get_or_init(values)
    }

    /// A state as it is kept, which takes no more memory to read.
    #[inline]
    pub fn ids(&self, state: u32) -> &[ValueId] {
        self.states.row(state)
    }

    pub fn value(&self, id: ValueId) -> &Value {
        self.pool.value(id)
    }

    fn is_expanded(&self, state: u32) -> bool {
        self.nodes[state as usize].edges.is_some()
    }

    pub fn initial(&self) -> Range<u32> {
        0..self.initial as u32
    }

    /// The steps that were found from a state.
    #[inline]
    pub fn edges(&self, state: u32) -> &[Edge] {
        let range = self.nodes[state as usize].edges.clone().unwrap_or_default();
        &self.edges[range.start as usize..range.end as usize]
    }

    /// `None` when that is not known.
    pub fn is_deadlock(&self, state: u32) -> Option<bool> {
        self.nodes[state as usize].is_deadlock
    }

    /// Whether these are all the reachable states and steps, and every event that is enabled in
    /// one of them is well defined and has an outcome.
    pub fn is_complete(&self) -> bool {
        self.gap.is_none() && self.is_closed()
    }

    /// Whether every state that was found has been expanded.
    pub fn is_closed(&self) -> bool {
        self.expanded == self.states.len()
    }

    pub fn shortfall(&self) -> Option<Shortfall> {
        self.gap
    }

    /// Whether the state's edges are all the steps of an event, which is disabled if it has none.
    pub fn is_exact(&self, state: u32, event: usize) -> bool {
        self.is_expanded(state) && !self.gaps.contains(state as usize * self.event_count + event)
    }

    /// Whether a call is enabled in a state; `None` where the edges do not tell.
    pub fn enables(&self, state: u32, call: &Call) -> Option<bool> {
        let mut answer = self.is_exact(state, call.event).then_some(false);
        for edge in self.edges(state) {
            match call.matches(edge.event as usize, &edge.parameters) {
                Some(true) => return Some(true),
                Some(false) => {}
                None => answer = None,
            }
        }
        answer
    }

    fn note(&mut self, shortfall: Shortfall) {
        self.gap.get_or_insert(shortfall);
        self.may_lack_steps |= shortfall.gap.may_hide_steps();
        if let Some((event, state)) = shortfall.place {
            self.gaps.grow_and_insert(state as usize * self.event_count + event);
        }
    }

    fn intern(&mut self, state: &[ValueId]) -> u32 {
        let number = self.states.insert(state);
        if number as usize == self.nodes.len() {
            self.nodes.push(Node::default());
            self.spelled_out.get_mut().into_iter().for_each(|all| all.push(OnceLock::new()));
        }
        number
    }
}
