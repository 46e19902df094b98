//! The product of a state graph with the tableau of a violation.

use eventb_animator::{Cause, Edge, Run, StateGraph, Step};
use eventb_logic::{Deadline, Valuation};
use petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};
use rustc_hash::FxHashMap;

use crate::automaton::{Automaton, Letter, Move};
use crate::labels::Labels;

#[derive(Clone, Copy)]
pub(crate) struct Position {
    pub(crate) state: u32,
    place: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Link {
    /// Which of the state's edges; past the last for `ext`.
    pub(crate) edge: u32,
    /// An index into the tableau's moves.
    pub(crate) by: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    /// The path to this node is a violation by itself.
    Violated(NodeIndex),
    Whole,
    Part,
}

pub(crate) struct Product<'a> {
    pub(crate) graph: &'a StateGraph,
    /// Numbered breadth first.
    pub(crate) nodes: DiGraph<Position, Link>,
    pub(crate) moves: Vec<Move>,
    pub(crate) extent: Extent,
    reached_by: Vec<Option<EdgeIndex>>,
}

type Known = FxHashMap<(u32, u32), NodeIndex>;

impl<'a> Product<'a> {
    /// It has at most about `size` nodes and edges.
    pub(crate) fn new(
        graph: &'a StateGraph,
        mut automaton: Automaton,
        labels: &Labels,
        size: usize,
        deadline: &Deadline,
    ) -> Product<'a> {
        let (nodes, moves, reached_by) = (DiGraph::new(), Vec::new(), Vec::new());
        let mut product = Product { graph, nodes, moves, extent: Extent::Part, reached_by };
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
        let (graph, mut known) = (self.graph, Known::default());
        for state in graph.initial() {
            let start = Position { state, place: Automaton::START };
            known.insert((state, start.place), self.nodes.add_node(start));
            self.reached_by.push(None);
        }
        for node in (0..).map(NodeIndex::new) {
            let Some(&Position { state, place }) = self.nodes.node_weight(node) else { break };
            if self.nodes.node_count() + self.nodes.edge_count() > size || deadline.has_passed() {
                return Extent::Part;
            }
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
                        self.link(&mut known, node, Link { edge, by }, Position { state, place });
                    }
                }
            }
            for ((state, edge), &label) in steps.zip(labels.steps(state)) {
                for by in automaton.moves_from(place, Letter { label, is_deadlock }) {
                    let place = automaton.moves[by as usize].to;
                    let target =
                        self.link(&mut known, node, Link { edge, by }, Position { state, place });
                    if place == Automaton::DONE {
                        return Extent::Violated(target);
                    }
                }
            }
        }
        Extent::Whole
    }

    fn link(&mut self, known: &mut Known, from: NodeIndex, link: Link, to: Position) -> NodeIndex {
        let target = *known.entry((to.state, to.place)).or_insert_with(|| {
            self.reached_by.push(Some(EdgeIndex::new(self.nodes.edge_count())));
            self.nodes.add_node(to)
        });
        self.nodes.add_edge(from, target, link);
        target
    }

    pub(crate) fn ends(&self, link: EdgeIndex) -> (NodeIndex, NodeIndex) {
        let raw = &self.nodes.raw_edges()[link.index()];
        (raw.source(), raw.target())
    }

    /// `None` for `ext`.
    fn edge(&self, link: EdgeIndex) -> Option<&Edge> {
        self.graph.edges(self.nodes[self.ends(link).0].state).get(self.nodes[link].edge as usize)
    }

    /// The path that ends with a link, given the link by which each node was reached.
    pub(crate) fn back_from(
        &self,
        last: Option<EdgeIndex>,
        reached_by: impl Fn(NodeIndex) -> Option<EdgeIndex>,
    ) -> Vec<EdgeIndex> {
        let mut path: Vec<_> =
            std::iter::successors(last, |&link| reached_by(self.ends(link).0)).collect();
        path.reverse();
        path
    }

    /// A shortest path to `end`, and then the cycle, if it has any link.
    pub(crate) fn run(&self, instance: &Valuation, end: NodeIndex, cycle: &[EdgeIndex]) -> Run {
        let prefix =
            self.back_from(self.reached_by[end.index()], |node| self.reached_by[node.index()]);
        let step = |cause, node: NodeIndex| Step {
            cause,
            state: self.graph.state(self.nodes[node].state).to_vec(),
        };
        let first = prefix.first().map_or(end, |&link| self.ends(link).0);
        let later = prefix.iter().chain(cycle).map(|&link| {
            let event = |edge: &Edge| Cause::Event(edge.event as usize, edge.parameters.to_vec());
            step(self.edge(link).map_or(Cause::Ext, event), self.ends(link).1)
        });
        Run {
            instance: instance.clone(),
            steps: [step(Cause::Initialisation, first)].into_iter().chain(later).collect(),
            loop_start: (!cycle.is_empty()).then_some(prefix.len()),
        }
    }
}
