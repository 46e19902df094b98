//! Grows a state graph, a batch of states at a time.
//!
//! Each event has followers of its own, which threads take up in any order. A follower shares nothing
//! but the ids of values, and stops by its own work. One thread then adds their findings, state by
//! state and event by event. So the graph, and the work counted, are the same on any number of threads.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::time::Duration;

use eventb_logic::{Deadline, Effort, Valuation, work};
use rayon::prelude::*;

use super::follower::{Finding, Follower, Limit};
use super::{Edge, Node, Shortfall, StateGraph, ValueId};
use crate::random::Dice;
use crate::{Call, Stepper, TransitionSystem};

/// The steps of work that a batch is meant to take, and the fewest that are worth waking a thread for.
const BATCH_WORK: u64 = 200_000;
const SHARED_WORK: u64 = 20_000;
const BATCH_STATES: usize = 4096;
/// A machine of few events gets several followers for each, so that there are about this many.
const FOLLOWERS: usize = 8;

/// How many values of a parameter or a choice are followed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Width {
    Narrow,
    Medium,
    Full,
}

impl Width {
    pub fn effort(self) -> Effort {
        let all = Effort::default();
        match self {
            Width::Narrow => {
                Effort { solutions: 16, exhaustive: 16, breadth: 3, fuel: 20_000, ..all }
            }
            Width::Medium => {
                Effort { solutions: 64, exhaustive: 256, breadth: 6, fuel: 100_000, ..all }
            }
            Width::Full => Effort { breadth: 16, ..all },
        }
    }
}

pub struct GraphBuilder<'a> {
    pub graph: StateGraph,
    /// By event. Those of one event each take a share of a batch.
    followers: Vec<Follower<'a>>,
    shares: usize,
    /// The states before this one have been expanded.
    frontier: usize,
    /// The steps that a state took lately.
    cost: u64,
    /// About the memory taken, but for the values of variables.
    words: usize,
    next: Vec<ValueId>,
}

impl<'a> GraphBuilder<'a> {
    /// Starts with the initial states. Where an event's parameters can only be sampled, the `wanted`
    /// calls are followed as well.
    pub fn new(
        system: &'a TransitionSystem<'a>,
        instance: &'a Valuation,
        wanted: &'a [Call],
        width: Width,
        deadline: &Deadline,
    ) -> GraphBuilder<'a> {
        let events = system.events.len();
        let mut graph = StateGraph::new(system.machine.frame.variables.len(), events);
        let started =
            Stepper::new(system, instance, width.effort()).initialise(deadline, |state| {
                graph.intern(&Vec::from_iter(state.iter().map(|value| graph.pool.id(value))));
            });
        if let Err(gap) = started {
            graph.note(Shortfall { gap, place: None });
        }
        graph.pool.commit();
        graph.initial = graph.states.len();
        let shares = (FOLLOWERS / events.max(1)).max(1);
        let count = events * shares;
        let follower =
            |at| Follower::new(system, instance, at / shares, wanted, width.effort(), count);
        let followers = (0..count).map(follower).collect();
        GraphBuilder {
            graph,
            followers,
            shares,
            frontier: 0,
            cost: BATCH_WORK,
            words: 0,
            next: Vec::new(),
        }
    }

    /// Whether it has `states` states, or the memory that so many small ones would take.
    pub fn is_full(&self, states: usize) -> bool {
        self.graph.states.len() > states || self.words + self.graph.pool.weight > words_for(states)
    }

    /// Expands states in the order they were found. On a thread of a pool, idle ones help.
    pub fn spread(&mut self, states: usize, deadline: &Deadline) {
        while !self.graph.is_closed()
            && (self.graph.expanded == 0 || !self.is_full(states))
            && !deadline.has_passed()
        {
            self.advance(states, deadline);
        }
    }

    /// Expands every state, unless there are more than `states` or a step may have been missed.
    pub(super) fn finish(mut self, states: usize, deadline: &Deadline) -> Option<StateGraph> {
        while !self.graph.may_lack_steps && !self.is_full(states) && !deadline.has_passed() {
            if self.graph.is_closed() {
                return Some(self.graph);
            }
            self.advance(states, deadline);
        }
        None
    }

    /// Expands the states along random walks, which reach depths that `spread` cannot.
    pub fn wander(&mut self, states: usize, deadline: &Deadline) {
        let mut dice = Dice::default();
        for walk in 0..64 {
            let mut state = dice.below(self.graph.initial) as u32;
            for _ in 0..32 << (walk % 5) {
                if self.graph.is_closed() || self.is_full(states) || deadline.has_passed() {
                    return;
                }
                if !self.graph.is_expanded(state) {
                    self.expand_one(state, states, deadline);
                }
                // Each event gets the same chance, however many parameter values it has.
                let events: Vec<&[Edge]> =
                    self.graph.edges(state).chunk_by(|a, b| a.event == b.event).collect();
                let Some(edges) = events.get(dice.below(events.len())) else { break };
                state = edges[dice.below(edges.len())].target;
            }
        }
    }

    /// Expands at least the first state that has not been, of a graph that is not closed.
    fn advance(&mut self, states: usize, deadline: &Deadline) {
        while self.graph.is_expanded(self.frontier as u32) {
            self.frontier += 1;
        }
        let (found, expanded) = (self.graph.states.len(), self.graph.expanded);
        // Steps from states beyond those that fill the graph would be found for nothing.
        let to_fill = states.saturating_sub(found).saturating_mul(expanded) / found + 1;
        let affordable = BATCH_WORK.min(work::steps_in(deadline.remaining())) / self.cost;
        let size = to_fill.min(BATCH_STATES).min(affordable as usize).min(2 * expanded);
        let waiting =
            (self.frontier as u32..found as u32).filter(|&it| !self.graph.is_expanded(it));
        let batch: Vec<u32> = waiting.take(size).collect();
        if batch.len() < 2 || self.expand_all(&batch, states, deadline) == 0 {
            self.expand_one(self.frontier as u32, states, deadline);
        }
    }

    /// Leaves a gap where the deadline passes, or where the state has too many steps.
    fn expand_one(&mut self, state: u32, states: usize, deadline: &Deadline) {
        // One state may overshoot the limit, but not without bound.
        let most = words_for(states).saturating_mul(2);
        let mut left = most.saturating_sub(self.words + self.graph.pool.weight);
        let (words_per_step, start) = (self.graph.ids(state).len() / 2 + 12, work::done());
        for follower in self.followers.iter_mut().step_by(self.shares) {
            let limit = Limit { deadline, room: left / words_per_step };
            follower.follow(0, self.graph.ids(state), &self.graph.pool, limit);
            left = left.saturating_sub(follower.findings.len() * words_per_step);
        }
        self.cost = work::steps_in(work::done() - start).max(1);
        self.add_findings(&[state], states);
    }

    /// Expands the first few of some states, and says how many.
    fn expand_all(&mut self, batch: &[u32], states: usize, deadline: &Deadline) -> usize {
        let (graph, shares, cancel) = (&self.graph, self.shares, &deadline.cancel);
        let allowance: Duration = work::time_of(2 * BATCH_WORK).min(deadline.remaining());
        let (whole, steps) = (AtomicUsize::new(batch.len()), AtomicU64::new(0));
        let follow = |(at, follower): (usize, &mut Follower)| {
            let (end, own) = work::apart(|| {
                let deadline = Deadline::after_work(allowance, cancel);
                let (limit, end) =
                    (Limit { deadline: &deadline, room: usize::MAX }, work::done() + allowance);
                let share = at % shares;
                (share * batch.len() / shares..(share + 1) * batch.len() / shares).find(|&place| {
                    follower.follow(place as u32, graph.ids(batch[place]), &graph.pool, limit);
                    work::done() >= end || cancel.is_cancelled() || follower.was_interrupted()
                })
            });
            whole.fetch_min(end.unwrap_or(usize::MAX), Ordering::Relaxed);
            steps.fetch_add(own, Ordering::Relaxed);
        };
        if rayon::current_thread_index().is_some() && self.cost * batch.len() as u64 >= SHARED_WORK
        {
            // While it waits, this thread may do the work of another search.
            work::apart(|| {
                self.followers.par_iter_mut().enumerate().with_max_len(1).for_each(follow)
            });
        } else {
            self.followers.iter_mut().enumerate().for_each(follow);
        }
        let (whole, steps) = (whole.into_inner(), steps.into_inner());
        work::spend(steps);
        self.cost = (steps / whole.max(1) as u64).max(1);
        self.add_findings(&batch[..whole], states);
        whole
    }

    /// Adds what was found at these states, until the graph is full, and drops the rest.
    fn add_findings(&mut self, batch: &[u32], states: usize) {
        self.graph.pool.commit();
        self.words +=
            self.followers.iter_mut().map(|it| std::mem::take(&mut it.words)).sum::<usize>();
        let mut busy: Vec<usize> = (0..self.followers.len()).collect();
        busy.retain(|&at| !self.followers[at].findings.is_empty());
        for (place, &state) in batch.iter().enumerate() {
            if place > 0 && self.is_full(states) {
                break;
            }
            let (first_edge, mut is_deadlock) = (self.graph.edges.len() as u32, Some(true));
            for &at in &busy {
                while let Some((_, finding)) =
                    self.followers[at].findings.pop_front_if(|own| own.0 == place as u32)
                {
                    let is_enabled = self.add(state, at, finding);
                    is_deadlock =
                        if is_enabled { Some(false) } else { is_deadlock.filter(|it| !it) };
                }
            }
            let edges = Some(first_edge..self.graph.edges.len() as u32);
            self.graph.nodes[state as usize] = Node { edges, is_deadlock };
            self.graph.expanded += 1;
            work::spend(2 + busy.len() as u64 / 8);
        }
        for at in busy {
            self.followers[at].findings.clear();
            self.followers[at].written.clear();
        }
    }

    /// Says whether the finding shows its event to be enabled.
    fn add(&mut self, state: u32, at: usize, finding: Finding) -> bool {
        let (follower, graph) = (&mut self.followers[at], &mut self.graph);
        match finding {
            Finding::Gap { gap, is_enabled } => {
                graph.note(Shortfall { gap, place: Some((follower.event, state)) });
                is_enabled
            }
            Finding::Step(parameters) => {
                self.next.clear();
                self.next.extend_from_slice(graph.ids(state));
                let mut changes = false;
                for &position in &follower.reading.writes {
                    let id =
                        follower.written.pop_front().expect("an id for each assigned variable");
                    changes |= std::mem::replace(&mut self.next[position], id) != id;
                }
                let known = graph.states.len();
                let target = if changes { graph.intern(&self.next) } else { state };
                self.words += 3 + (graph.states.len() - known) * (self.next.len() / 2 + 8);
                work::spend(3 + self.next.len() as u64 / 16);
                graph.edges.push(Edge { event: follower.event as u32, parameters, target });
                true
            }
        }
    }
}

/// The memory that so many small states would take.
fn words_for(states: usize) -> usize {
    states.max(1 << 16).saturating_mul(40)
}
