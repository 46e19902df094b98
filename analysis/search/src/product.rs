//! The product of a state graph with the tableau of a violation.

use std::ops::Range;

use eventb_animator::{Cause, Edge, Run, StateGraph, Step};
use eventb_logic::{Deadline, Valuation, work};
use rustc_hash::FxHashMap;

use crate::automaton::{Automaton, Letter, Move};
use crate::labels::Labels;

/// Nodes are numbered breadth first, and links in the order of their sources.
pub(crate) type NodeId = u32;
pub(crate) type LinkId = u32;

#[derive(Clone, Copy)]
struct Position {
    state: u32,
    place: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub(crate) target: NodeId,
    /// Which of the state's edges; past the last for `ext`.
    pub(crate) edge: u32,
    /// An index into the tableau's moves.
    pub(crate) by: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    /// The path to this node is a violation by itself.
    Violated(NodeId),
    Whole,
    Part,
}

pub(crate) struct Product<'a> {
    pub(crate) graph: &'a StateGraph,
    nodes: Vec<Position>,
    links: Vec<Link>,
    /// Where the links of each node start, for the nodes whose links were looked for.
    starts: Vec<LinkId>,
    pub(crate) moves: Vec<Move>,
    pub(crate) extent: Extent,
    reached_by: Vec<Option<LinkId>>,
}

/// The node of each position. Most tableaux have few places, and those get a list by state.
struct Known {
    states: usize,
    lists: [Vec<NodeId>; 8],
    others: FxHashMap<(u32, u32), NodeId>,
}

impl Known {
    const NONE: NodeId = NodeId::MAX;

    fn node(&mut self, Position { state, place }: Position) -> &mut NodeId {
        let Some(list) = self.lists.get_mut(place as usize) else {
            work::spend(2);
            return self.others.entry((state, place)).or_insert(Known::NONE);
        };
        if list.is_empty() {
            list.resize(self.states, Known::NONE);
        }
        &mut list[state as usize]
    }
}

impl<'a> Product<'a> {
    /// It has at most about `size` nodes and edges.
    pub(crate) fn new(
        graph: &'a StateGraph,
        mut automaton: Automaton,
        labels: &Labels,
        size: usize,
        deadline: &Deadline,
    ) -> Product<'a> {
        let (nodes, links, starts, moves, reached_by) = Default::default();
        let mut product =
            Product { graph, nodes, links, starts, moves, extent: Extent::Part, reached_by };
        product.extent = match product.build(&mut automaton, labels, size, deadline) {
            Extent::Whole if automaton.is_truncated => Extent::Part,
            extent => extent,
        };
        product.moves = automaton.moves;
        product
    }

    fn build(
        &mut self,
        automaton: &mut Automaton,
        labels: &Labels,
        size: usize,
        deadline: &Deadline,
    ) -> Extent {
        let (graph, (lists, others)) = (self.graph, Default::default());
        let mut known = Known { states: graph.states().len(), lists, others };
        for state in graph.initial() {
            let start = Position { state, place: Automaton::START };
            *known.node(start) = self.nodes.len() as NodeId;
            self.nodes.push(start);
            self.reached_by.push(None);
        }
        for node in 0.. {
            let Some(&Position { state, place }) = self.nodes.get(node as usize) else { break };
            if self.nodes.len() + self.links.len() > size
                || (node % 16 == 0 && deadline.has_passed())
            {
                return Extent::Part;
            }
            self.starts.push(self.links.len() as LinkId);
            work::spend(2 + graph.edges(state).len() as u64 / 2);
            let is_deadlock = graph.is_deadlock(state);
            let targets = graph.edges(state).iter().map(|edge| edge.target);
            let steps = targets.chain((is_deadlock == Some(true)).then_some(state)).zip(0..);
            // What the state violates by itself needs no step from it.
            for by in
                automaton.moves_from(place, Letter { label: labels.state(state), is_deadlock })
            {
                let place = automaton.moves[by as usize].to;
                if place == Automaton::DONE {
                    return Extent::Violated(node);
                } else if !labels.tell_steps_apart() {
                    for (state, edge) in steps.clone() {
                        self.add(&mut known, edge, by, Position { state, place });
                    }
                }
            }
            for ((state, edge), &label) in steps.zip(labels.steps(state)) {
                for by in automaton.moves_from(place, Letter { label, is_deadlock }) {
                    let place = automaton.moves[by as usize].to;
                    let target = self.add(&mut known, edge, by, Position { state, place });
                    if place == Automaton::DONE {
                        return Extent::Violated(target);
                    }
                }
            }
        }
        Extent::Whole
    }

    /// Adds a link from the latest node whose links are being looked for.
    fn add(&mut self, known: &mut Known, edge: u32, by: u32, to: Position) -> NodeId {
        let target = known.node(to);
        if *target == Known::NONE {
            *target = self.nodes.len() as NodeId;
            self.nodes.push(to);
            self.reached_by.push(Some(self.links.len() as LinkId));
        }
        self.links.push(Link { target: *target, edge, by });
        *target
    }

    pub(crate) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn state(&self, node: NodeId) -> u32 {
        self.nodes[node as usize].state
    }

    pub(crate) fn links(&self, node: NodeId) -> Range<LinkId> {
        let start = |node: NodeId| {
            self.starts.get(node as usize).map_or(self.links.len() as LinkId, |it| *it)
        };
        start(node)..start(node + 1)
    }

    pub(crate) fn link(&self, link: LinkId) -> Link {
        self.links[link as usize]
    }

    pub(crate) fn source(&self, link: LinkId) -> NodeId {
        self.starts.partition_point(|&start| start <= link) as NodeId - 1
    }

    /// `None` for `ext`.
    fn edge(&self, link: LinkId) -> Option<&Edge> {
        self.graph.edges(self.state(self.source(link))).get(self.link(link).edge as usize)
    }

    /// The path that ends with a link, given the link by which each node was reached.
    pub(crate) fn back_from(
        &self,
        last: Option<LinkId>,
        reached_by: impl Fn(NodeId) -> Option<LinkId>,
    ) -> Vec<LinkId> {
        let mut path: Vec<_> =
            std::iter::successors(last, |&link| reached_by(self.source(link))).collect();
        path.reverse();
        path
    }

    /// A shortest path to `end`, and then the cycle, if it has any link.
    pub(crate) fn run(&self, instance: &Valuation, end: NodeId, cycle: &[LinkId]) -> Run {
        let prefix =
            self.back_from(self.reached_by[end as usize], |node| self.reached_by[node as usize]);
        let step = |cause, node: NodeId| Step {
            cause,
            state: self.graph.state(self.state(node)).to_vec(),
        };
        let first = prefix.first().map_or(end, |&link| self.source(link));
        let later = prefix.iter().chain(cycle).map(|&link| {
            let event = |edge: &Edge| Cause::Event(edge.event as usize, edge.parameters.to_vec());
            step(self.edge(link).map_or(Cause::Ext, event), self.link(link).target)
        });
        Run {
            instance: instance.clone(),
            steps: [step(Cause::Initialisation, first)].into_iter().chain(later).collect(),
            loop_start: (!cycle.is_empty()).then_some(prefix.len()),
        }
    }
}
