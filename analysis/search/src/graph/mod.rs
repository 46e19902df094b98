//! The reachable states of one instance, or as many as the limits allow.

mod builder;

use std::ops::Range;

use eventb_logic::{Cancel, Deadline, Machine, Valuation, Value};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub(crate) use self::builder::{Builder, Fair, Width};
use crate::Limits;
use crate::stepper::{Gap, Program};

/// A step of the machine itself: a deadlock has none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    /// An index into the machine's `events`.
    pub event: u32,
    pub parameters: Box<[Value]>,
    pub target: u32,
}

/// States are numbered in the order they were found, the initial ones first. Every state and edge
/// is real, whether or not the graph is complete.
#[derive(Debug, Default)]
pub struct StateGraph {
    states: IndexSet<Box<[Value]>, FxBuildHasher>,
    initial: usize,
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    /// For each state and each fair event, whether it is certainly disabled.
    disabled: Vec<bool>,
    fair_count: usize,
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
pub(crate) struct Shortfall {
    pub(crate) gap: Gap,
    pub(crate) place: Option<(usize, u32)>,
}

impl StateGraph {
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

    fn grown(
        machine: &Machine,
        instance: &Valuation,
        width: Width,
        limits: &Limits,
        cancel: &Cancel,
    ) -> StateGraph {
        let (program, deadline) =
            (Program::new(machine, None), Deadline::after(limits.time, cancel));
        let mut builder = Builder::new(&program, instance, &[], width, &deadline);
        if width != Width::Full {
            builder.spread(limits.states / 2, &deadline);
            builder.wander(limits.states, &deadline);
        }
        builder.spread(limits.states, &deadline);
        builder.graph
    }

    /// The values of the machine's variables, in their order, for each state.
    pub fn states(&self) -> impl ExactSizeIterator<Item = &[Value]> {
        self.states.iter().map(|state| &**state)
    }

    pub fn state(&self, state: u32) -> &[Value] {
        &self.states[state as usize]
    }

    pub fn initial(&self) -> Range<u32> {
        0..self.initial as u32
    }

    /// The steps that were found from a state.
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
    pub(crate) fn is_closed(&self) -> bool {
        self.expanded == self.states.len()
    }

    pub(crate) fn shortfall(&self) -> Option<Shortfall> {
        self.gap
    }

    pub(crate) fn disables(&self, state: u32, fair: usize) -> bool {
        self.disabled[state as usize * self.fair_count + fair]
    }

    /// The state's number, and about how many words it added to memory: values that are as in the
    /// state it comes `from` are shared.
    fn intern(&mut self, state: &[Value], from: Option<u32>) -> (u32, usize) {
        if let Some(number) = self.states.get_index_of(state) {
            return (number as u32, 0);
        }
        self.nodes.push(Node::default());
        self.disabled.resize(self.nodes.len() * self.fair_count, false);
        let before = from.map_or(&[][..], |from| self.state(from));
        let new = state.iter().enumerate().filter(|(at, value)| before.get(*at) != Some(value));
        let words = 2 * state.len() + weight(new.map(|(_, value)| value));
        (self.states.insert_full(state.into()).0 as u32, words)
    }
}

fn weight<'a>(values: impl IntoIterator<Item = &'a Value>) -> usize {
    values.into_iter().map(Value::weight).sum()
}
