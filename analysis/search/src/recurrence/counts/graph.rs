//! The kinds of states together with the places of the tableau, joined by steps and by leaps.

use std::collections::VecDeque;
use std::ops::ControlFlow::{self, Break, Continue};
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::leaps::{Deed, End, Part, Plan};
use super::routes::{Finisher, Last};
use super::tableau::Tableau;
use super::world::{State, World};
use crate::Trace;

/// The nodes whose steps are taken between two looks for cycles.
const BATCH: usize = 256;
const MAX_NODES: usize = 2000;
/// The most loops within one another.
const MAX_DEPTH: usize = 4;

/// A run that leads to a state of some node.
struct Visit {
    node: usize,
    state: Rc<State>,
    /// `None` for an initial state.
    after: Option<(Rc<Visit>, Rc<[Part]>)>,
}

#[derive(Default)]
pub(super) struct Node {
    place: usize,
    pub(super) out: Vec<usize>,
    pub(super) into: Vec<usize>,
}

pub(super) struct Edge {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) parts: Rc<[Part]>,
    /// Where the parts were taken from. Other states of that kind may not allow them.
    origin: Rc<Visit>,
    plan: Plan,
    /// How many loops its plan has within one another.
    depth: usize,
    /// Whether the first state of its kind did not have it as a step.
    is_late: bool,
}

pub(super) struct Graph<'a> {
    world: World<'a>,
    pub(super) tableau: Tableau<'a>,
    finisher: Finisher<'a>,
    pub(super) nodes: Vec<Node>,
    pub(super) edges: Vec<Edge>,
    /// By kind, place, and whether a count got stuck there, which its kind does not show.
    known: FxHashMap<(usize, usize, bool), usize>,
    waiting: VecDeque<Rc<Visit>>,
}

impl<'a> Graph<'a> {
    pub(super) fn new(world: World<'a>, tableau: Tableau<'a>, finisher: Finisher<'a>) -> Graph<'a> {
        let (nodes, edges, known, waiting) = Default::default();
        Graph { world, tableau, finisher, nodes, edges, known, waiting }
    }

    pub(super) fn search(mut self) -> Option<Trace> {
        for state in self.world.initial_states() {
            if let Some((node, true)) = self.node(&state, Tableau::START, false) {
                self.waiting.push_back(Rc::new(Visit { node, state, after: None }));
            }
        }
        self.grow().break_value()
    }

    fn is_over(&self) -> bool {
        self.world.deadline.has_passed() || self.finisher.has_given_up()
    }

    fn grow(&mut self) -> ControlFlow<Trace> {
        let mut tried = FxHashSet::default();
        while !self.is_over() {
            let edges = self.edges.len();
            for _ in 0..BATCH {
                let Some(visit) = self.waiting.pop_front().filter(|_| !self.is_over()) else {
                    break;
                };
                self.expand(&visit)?;
            }
            let nodes = (0..self.nodes.len()).take_while(|_| !self.is_over());
            let mut cycles =
                Vec::from_iter(nodes.flat_map(|node| self.cycles(node)).filter(|cycle| {
                    let mut sorted = cycle.clone();
                    sorted.sort_unstable();
                    tried.insert(sorted)
                }));
            cycles.sort_by_key(Vec::len);
            cycles.into_iter().try_for_each(|cycle| self.pursue(cycle))?;
            if self.edges.len() == edges && self.waiting.is_empty() {
                break;
            }
        }
        Continue(())
    }

    /// It also tells whether the node is new.
    fn node(&mut self, state: &State, place: usize, is_stuck: bool) -> Option<(usize, bool)> {
        let key = (state.kind, place, is_stuck);
        let is_new = !self.known.contains_key(&key) && self.nodes.len() < MAX_NODES;
        if is_new {
            self.known.insert(key, self.nodes.len());
            self.nodes.push(Node { place, ..Node::default() });
        }
        Some((*self.known.get(&key)?, is_new))
    }

    /// Ends the run here if that would do, and else adds the steps that are new.
    fn expand(&mut self, visit: &Rc<Visit>) -> ControlFlow<Trace> {
        let Node { place, ref out, .. } = self.nodes[visit.node];
        let (old, (meets, is_deadlock)) = (out.clone(), self.world.at_rest(&visit.state));
        let of_state = self.finisher.of_state(&meets);
        if self.tableau.after(place, &of_state).contains(&Tableau::DONE) {
            self.finish(visit, &[], Last::Anyhow(of_state))?;
        } else if is_deadlock {
            self.finish(visit, &[], Last::Deadlock(meets))?;
        }
        for step in self.world.moves(&visit.state).into_iter().map(Rc::new) {
            let is_known = |&edge: &usize| matches!(&self.edges[edge].plan, Plan::Like(it) if it.repeats(&step));
            if !old.iter().any(is_known) {
                let first = self.edges.len();
                self.join(visit, Plan::Like(step.clone()), Rc::new([Part::of(step)]), 0, false);
                self.edges[first..].iter_mut().for_each(|edge| edge.is_late = !old.is_empty());
            }
        }
        Continue(())
    }

    /// Adds an edge for each place that the parts can lead to.
    fn join(
        &mut self,
        origin: &Rc<Visit>,
        plan: Plan,
        parts: Rc<[Part]>,
        depth: usize,
        is_stuck: bool,
    ) {
        let (from, is_late) = (origin.node, depth > 0);
        for (visit, is_new) in self.visits(origin, &parts, is_stuck) {
            let (to, mut others) =
                (visit.node, self.nodes[from].out.iter().map(|&it| &self.edges[it]));
            if is_late && others.any(|it| it.to == to && it.depth > 0) {
                continue;
            }
            match is_new {
                // What lies behind a count is what plain exploration has not seen.
                true if is_late => self.waiting.push_front(visit),
                true => self.waiting.push_back(visit),
                false => {}
            }
            self.nodes[from].out.push(self.edges.len());
            self.nodes[to].into.push(self.edges.len());
            let (origin, plan, parts) = (origin.clone(), plan.clone(), parts.clone());
            self.edges.push(Edge { from, to, parts, origin, plan, depth, is_late });
        }
    }

    /// Where some parts lead, each with whether its node is new.
    fn visits(
        &mut self,
        origin: &Rc<Visit>,
        parts: &Rc<[Part]>,
        is_stuck: bool,
    ) -> Vec<(Rc<Visit>, bool)> {
        let places = self.places_after(IndexSet::from([self.nodes[origin.node].place]), parts);
        let visit = |place| {
            let (state, after) = (parts.last()?.to.clone(), Some((origin.clone(), parts.clone())));
            let (node, is_new) = self.node(&state, place, is_stuck)?;
            Some((Rc::new(Visit { node, state, after }), is_new))
        };
        places.into_iter().filter_map(visit).collect()
    }

    fn places_after(&mut self, places: IndexSet<usize>, parts: &[Part]) -> IndexSet<usize> {
        parts.iter().fold(places, |places, part| match &part.deed {
            Deed::Step(step) => {
                places.iter().flat_map(|&it| self.tableau.after(it, &step.meets)).collect()
            }
            Deed::Rounds(_, inner) => {
                (0..2).fold(places, |places, _| self.places_after(places, inner))
            }
        })
    }

    /// Adds an edge to where a cycle ends, or tries it as the run's loop if it never does.
    fn pursue(&mut self, mut cycle: Vec<usize>) -> ControlFlow<Trace> {
        let late = (0..cycle.len()).filter(|&at| self.edges[cycle[at]].is_late);
        let newest = late.max_by_key(|&at| cycle[at]);
        cycle.rotate_left(newest.unwrap_or(0));
        let edges = || cycle.iter().map(|&edge| &self.edges[edge]);
        let depth = edges().map(|edge| edge.depth + 1).max().unwrap_or(0);
        if depth > MAX_DEPTH || self.is_over() {
            return Continue(());
        }
        let plans: Rc<[Plan]> = edges().map(|edge| edge.plan.clone()).collect();
        let (origin, mut parts) = (&self.edges[cycle[0]].origin.clone(), Vec::new());
        let is_stuck = match self.world.pursue(&plans, &origin.state, &mut parts) {
            Some(End::Never(round)) => return self.finish(origin, &parts, Last::Loop(round)),
            Some(end) => matches!(end, End::Stuck),
            None => return Continue(()),
        };
        let has_leap = parts.iter().any(|part| !part.inner().is_empty());
        if !has_leap && !parts.is_empty() {
            // The state in which it went astray has steps that the first of its kind had not.
            let before = parts[..parts.len() - usize::from(!is_stuck)].into();
            let visits = self.visits(origin, &before, false);
            self.waiting.extend(visits.into_iter().map(|(visit, _)| visit));
        }
        if let Some(last) = parts.last().filter(|_| has_leap || parts.len() > cycle.len()) {
            let plan = Plan::Cycle(plans, last.to.kind);
            self.join(origin, plan, parts.into(), depth, is_stuck && has_leap);
        }
        Continue(())
    }

    /// Tries the run of a visit, which goes on with `more` and `last`.
    fn finish(&self, mut visit: &Visit, more: &[Part], last: Last) -> ControlFlow<Trace> {
        let mut stretches = vec![more];
        while let Some((before, parts)) = &visit.after {
            stretches.push(parts);
            visit = before;
        }
        let parts = Vec::from_iter(stretches.into_iter().rev().flatten().cloned());
        self.finisher.trace(&self.world, &visit.state, &parts, &last).map_or(Continue(()), Break)
    }
}
