//! Looks for a violation in a state graph: a path or a fair loop in its product with the tableau.

use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, VecDeque};

use eventb_animator::{Call, Cause, Edge, Run, StateGraph, Step, Stepper, TransitionSystem, Width};
use eventb_logic::{Deadline, Evaluator, Valuation, Var};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use crate::automaton::{Automaton, Letter};
use crate::formula::{Id, Violation};

pub(crate) enum Finding {
    Violation(Run),
    Nothing,
    /// The search was cut short.
    Unfinished,
}

/// Checks one instance's graph, again and again as it grows.
pub(crate) struct ModelChecker<'a> {
    automaton: Automaton<'a>,
    variables: &'a [Var],
    instance: &'a Valuation,
    fair: &'a [Call],
    evaluator: Evaluator<'a>,
    stepper: Stepper<'a>,
    labels: Vec<u32>,
    /// The first state formula that had no truth value in some state, and that state.
    pub(crate) undecided: Option<(usize, u32)>,
}

impl<'a> ModelChecker<'a> {
    pub(crate) fn new(
        violation: &'a Violation,
        system: &'a TransitionSystem<'a>,
        instance: &'a Valuation,
        fair: &'a [Call],
    ) -> ModelChecker<'a> {
        let (automaton, evaluator) = (Automaton::new(violation), Evaluator::new(instance));
        ModelChecker {
            automaton,
            variables: &system.machine.frame.variables,
            stepper: Stepper::new(system, instance, Width::Medium.effort()),
            instance,
            fair,
            evaluator,
            labels: Vec::new(),
            undecided: None,
        }
    }

    /// The product may have at most `size` nodes and edges.
    pub(crate) fn check(
        &mut self,
        graph: &StateGraph,
        size: usize,
        deadline: &Deadline,
    ) -> Finding {
        if !self.label(graph, deadline) {
            return Finding::Unfinished;
        }
        let mut product = Product {
            graph,
            fair: self.fair,
            disabled: self.disabled(graph),
            nodes: DiGraph::new(),
            reached_by: Vec::new(),
        };
        let built = product.build(&mut self.automaton, &self.labels, size, deadline);
        let (end, cycle) = match built {
            Built::Violated(end) => (end, Vec::new()),
            _ if deadline.cancel.is_cancelled() => return Finding::Unfinished,
            _ => match product.fair_loop(&self.automaton) {
                Some(lasso) => lasso,
                None if built == Built::Whole && !self.automaton.is_truncated => {
                    return Finding::Nothing;
                }
                None => return Finding::Unfinished,
            },
        };
        Finding::Violation(product.run(self.instance, end, &cycle))
    }

    fn disabled(&mut self, graph: &StateGraph) -> Vec<bool> {
        let mut disabled = Vec::new();
        for state in 0..graph.states().len() as u32 {
            disabled.extend(self.fair.iter().map(|call| {
                let enabled = graph.enables(state, call).or_else(|| {
                    graph.edges(state).first()?;
                    self.stepper.enter(graph.state(state));
                    self.stepper.enabling(call).exists()
                });
                // A loop that is wrongly taken to be fair fails its replay, and nothing is `checked`.
                enabled.map_or(graph.is_complete(), |enabled| !enabled)
            }));
        }
        disabled
    }

    fn label(&mut self, graph: &StateGraph, deadline: &Deadline) -> bool {
        let mut truths = Vec::new();
        for (number, state) in graph.states().enumerate().skip(self.labels.len()) {
            if deadline.has_passed() {
                return false;
            }
            for (variable, value) in self.variables.iter().zip(state) {
                self.evaluator.assign(&variable.name, value.clone());
            }
            truths.clear();
            truths.extend(
                self.automaton.violation.atoms.iter().map(|atom| self.evaluator.holds(atom).ok()),
            );
            let undecided = truths.iter().position(Option::is_none);
            self.undecided = self.undecided.or(undecided.map(|atom| (atom, number as u32)));
            self.labels.push(self.automaton.label(&truths));
        }
        true
    }
}

#[derive(Clone, Copy)]
struct Position {
    state: u32,
    place: u32,
}

#[derive(Clone, Copy)]
struct Link {
    /// Which of the state's edges; past the last for `ext`.
    edge: u32,
    by: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Built {
    /// The path to this node is a violation by itself.
    Violated(NodeIndex),
    Whole,
    Part,
}

/// What a loop must do at least once.
#[derive(Clone, Copy)]
enum Acceptance {
    Fulfil(Id),
    BeFair(usize),
}

struct Product<'a> {
    graph: &'a StateGraph,
    fair: &'a [Call],
    /// For each state and each fair call, whether it is certainly disabled.
    disabled: Vec<bool>,
    /// Numbered breadth first.
    nodes: DiGraph<Position, Link>,
    reached_by: Vec<Option<EdgeIndex>>,
}

impl Product<'_> {
    fn build(
        &mut self,
        automaton: &mut Automaton,
        labels: &[u32],
        size: usize,
        deadline: &Deadline,
    ) -> Built {
        let mut known: FxHashMap<(u32, u32), NodeIndex> = FxHashMap::default();
        for state in self.graph.initial() {
            known.insert(
                (state, Automaton::START),
                self.nodes.add_node(Position { state, place: Automaton::START }),
            );
            self.reached_by.push(None);
        }
        for node in (0..).map(NodeIndex::new) {
            let Some(&Position { state, place }) = self.nodes.node_weight(node) else { break };
            if self.nodes.node_count() + self.nodes.edge_count() > size || deadline.has_passed() {
                return Built::Part;
            }
            let is_deadlock = self.graph.is_deadlock(state);
            for by in
                automaton.moves_from(place, Letter { label: labels[state as usize], is_deadlock })
            {
                let place = automaton.moves[by as usize].to;
                if place == Automaton::DONE {
                    return Built::Violated(node);
                }
                let targets = self.graph.edges(state).iter().map(|edge| edge.target);
                for (state, edge) in
                    targets.chain((is_deadlock == Some(true)).then_some(state)).zip(0..)
                {
                    let target = *known.entry((state, place)).or_insert_with(|| {
                        self.reached_by.push(Some(EdgeIndex::new(self.nodes.edge_count())));
                        self.nodes.add_node(Position { state, place })
                    });
                    self.nodes.add_edge(node, target, Link { edge, by });
                }
            }
        }
        Built::Whole
    }

    fn ends(&self, link: EdgeIndex) -> (NodeIndex, NodeIndex) {
        let raw = &self.nodes.raw_edges()[link.index()];
        (raw.source(), raw.target())
    }

    /// `None` for `ext`.
    fn edge(&self, link: EdgeIndex) -> Option<&Edge> {
        self.graph.edges(self.nodes[self.ends(link).0].state).get(self.nodes[link].edge as usize)
    }

    fn meets(&self, link: EdgeIndex, condition: Acceptance, automaton: &Automaton) -> bool {
        match condition {
            Acceptance::Fulfil(until) => {
                !automaton.moves[self.nodes[link].by as usize].postponed.contains(&until)
            }
            Acceptance::BeFair(fair) => {
                self.disabled[self.nodes[self.ends(link).0].state as usize * self.fair.len() + fair]
                    || self.edge(link).is_some_and(|edge| {
                        self.fair[fair].matches(edge.event as usize, &edge.parameters)
                            != Some(false)
                    })
            }
        }
    }

    /// A node near the start, and a loop from it that meets every condition.
    fn fair_loop(&self, automaton: &Automaton) -> Option<(NodeIndex, Vec<EdgeIndex>)> {
        let components = kosaraju_scc(&self.nodes);
        let mut home = vec![0; self.nodes.node_count()];
        for (number, component) in components.iter().enumerate() {
            component.iter().for_each(|node| home[node.index()] = number);
        }
        let untils = automaton.moves.iter().flat_map(|own| &own.postponed);
        let untils: BTreeSet<Id> = untils.copied().collect();
        let conditions: Vec<Acceptance> = untils
            .into_iter()
            .map(Acceptance::Fulfil)
            .chain((0..self.fair.len()).map(Acceptance::BeFair))
            .collect();
        let inner = |node: NodeIndex| {
            let home = &home;
            let links = self
                .nodes
                .edges(node)
                .filter(move |link| home[link.target().index()] == home[node.index()]);
            links.map(|link| link.id())
        };
        let is_fair = |component: &&Vec<NodeIndex>| {
            let links = || component.iter().flat_map(|&node| inner(node));
            links().next().is_some()
                && conditions
                    .iter()
                    .all(|&condition| links().any(|link| self.meets(link, condition, automaton)))
        };
        let start = *components.iter().filter(is_fair).flatten().min()?;
        let (mut cycle, mut at, mut owed) = (Vec::new(), start, conditions.clone());
        while !owed.is_empty() || at != start || cycle.is_empty() {
            let is_goal = |link: EdgeIndex| match owed.is_empty() {
                true => self.ends(link).1 == start,
                false => owed.iter().any(|&condition| self.meets(link, condition, automaton)),
            };
            let leg = self.shortest(at, |node| inner(node).collect(), is_goal, start)?;
            owed.retain(|&condition| {
                !leg.iter().any(|&link| self.meets(link, condition, automaton))
            });
            at = self.ends(*leg.last()?).1;
            cycle.extend(leg);
        }
        Some((start, cycle))
    }

    /// A shortest path that ends with a goal; of two goals from one node, that which leads `home`.
    fn shortest(
        &self,
        from: NodeIndex,
        links: impl Fn(NodeIndex) -> Vec<EdgeIndex>,
        is_goal: impl Fn(EdgeIndex) -> bool,
        home: NodeIndex,
    ) -> Option<Vec<EdgeIndex>> {
        let mut reached_by = FxHashMap::from_iter([(from, None)]);
        let mut queue = VecDeque::from([from]);
        while let Some(node) = queue.pop_front() {
            let links = links(node);
            let goals = links.iter().filter(|&&link| is_goal(link));
            if let Some(&last) = goals.min_by_key(|&&link| (self.ends(link).1 != home, link)) {
                return Some(self.back_from(Some(last), |node| reached_by[&node]));
            }
            for &link in links.iter().rev() {
                if let Entry::Vacant(entry) = reached_by.entry(self.ends(link).1) {
                    entry.insert(Some(link));
                    queue.push_back(self.ends(link).1);
                }
            }
        }
        None
    }

    fn back_from(
        &self,
        last: Option<EdgeIndex>,
        reached_by: impl Fn(NodeIndex) -> Option<EdgeIndex>,
    ) -> Vec<EdgeIndex> {
        let mut path: Vec<_> =
            std::iter::successors(last, |&link| reached_by(self.ends(link).0)).collect();
        path.reverse();
        path
    }

    fn run(&self, instance: &Valuation, end: NodeIndex, cycle: &[EdgeIndex]) -> Run {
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
