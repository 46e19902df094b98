//! Grows a state graph, a batch of states at a time.
//!
//! Each event has followers of its own, which threads take up in any order. A follower shares nothing
//! but the ids of values, and stops by its own work. One thread then adds their findings, state by
//! state and event by event, while the followers go on with the next batch. So the graph, and the work counted, are the same on any number of threads.

use std::mem::take;
use std::time::Duration;

use eventb_logic::{Cancel, Deadline, Effort, Valuation, work};
use rayon::prelude::*;

use super::follower::{Finding, Follower, Harvest, Limit};
use super::tables::Pool;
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
    /// States that have been followed, and what each follower found, which is yet to be added.
    pending: Vec<u32>,
    harvests: Vec<Harvest<'a>>,
    /// About the memory taken.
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
        let words = graph.pool.commit();
        graph.initial = graph.states.len();
        let shares = (FOLLOWERS / events.max(1)).max(1);
        let count = events * shares;
        let follower = |at| Follower::new(system, instance, at / shares, wanted, width, count);
        let followers = (0..count).map(follower).collect();
        GraphBuilder {
            graph,
            followers,
            shares,
            frontier: 0,
            cost: BATCH_WORK,
            pending: Vec::new(),
            harvests: Vec::new(),
            words,
            next: Vec::new(),
        }
    }

    /// Whether it has `states` states, or the memory that so many small ones would take.
    pub fn is_full(&self, states: usize) -> bool {
        self.graph.states.len() > states || self.words > words_for(states)
    }

    /// Expands states in the order they were found. On a thread of a pool, idle ones help.
    pub fn spread(&mut self, states: usize, deadline: &Deadline) {
        while !self.graph.is_closed()
            && (self.graph.expanded == 0 || !self.is_full(states))
            && !deadline.has_passed()
        {
            self.advance(states, deadline);
        }
        self.add_pending(states);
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

    /// Expands or follows at least one more state of a graph that is not closed.
    fn advance(&mut self, states: usize, deadline: &Deadline) {
        while self.graph.is_expanded(self.frontier as u32) {
            self.frontier += 1;
        }
        let (found, expanded) = (self.graph.states.len(), self.graph.expanded);
        // Steps from states beyond those that fill the graph would be found for nothing.
        let to_fill = states.saturating_sub(found).saturating_mul(expanded) / found + 1;
        let affordable = BATCH_WORK.min(work::steps_in(deadline.remaining())) / self.cost;
        let size = to_fill.saturating_sub(self.pending.len()).min(affordable as usize);
        let first = self.pending.last().map_or(self.frontier as u32, |last| last + 1);
        let waiting = (first..found as u32).filter(|&it| !self.graph.is_expanded(it));
        let batch: Vec<u32> = waiting.take(size.min(BATCH_STATES).min(2 * expanded)).collect();
        if batch.len() >= 2 {
            self.follow_all(batch, states, deadline);
        } else if self.pending.is_empty() {
            self.expand_one(self.frontier as u32, states, deadline);
        } else {
            self.add_pending(states);
        }
    }

    /// Leaves a gap where the deadline passes, or where the state has too many steps.
    fn expand_one(&mut self, state: u32, states: usize, deadline: &Deadline) {
        // One state may overshoot the limit, but not without bound.
        let mut left = words_for(states).saturating_mul(2).saturating_sub(self.words);
        let (words_per_step, start) = (self.graph.ids(state).len() / 2 + 12, work::done());
        for follower in self.followers.iter_mut().step_by(self.shares) {
            let limit = Limit { deadline, room: left / words_per_step };
            follower.begin();
            follower.follow(0, self.graph.ids(state), &self.graph.pool, limit);
            left = left.saturating_sub(follower.harvest.findings.len() * words_per_step);
        }
        self.cost = work::steps_in(work::done() - start).max(1);
        self.reap();
        self.add_findings(0, state);
    }

    /// Adds what is pending, and meanwhile follows the first few of some later states.
    fn follow_all(&mut self, mut batch: Vec<u32>, states: usize, deadline: &Deadline) {
        let rows: Vec<ValueId> = batch.iter().flat_map(|&it| self.graph.ids(it)).copied().collect();
        // Adding states reads no value, so the pool can go with the followers.
        let (pool, mut followers) = (take(&mut self.graph.pool), take(&mut self.followers));
        let job = Batch {
            rows: &rows,
            size: batch.len(),
            shares: self.shares,
            pool: &pool,
            allowance: work::time_of(2 * BATCH_WORK).min(deadline.remaining()),
            cancel: &deadline.cancel,
        };
        let is_shared =
            rayon::current_thread_index().is_some() && self.cost * job.size as u64 >= SHARED_WORK;
        let follow = |(at, follower)| job.follow(at, follower);
        let mut add = || work::apart(|| self.add_pending(states)).1;
        let (adding, ends): (u64, Vec<_>) = if is_shared {
            let each = followers.par_iter_mut().enumerate().with_max_len(1);
            // While it waits, this thread may do the work of another search.
            work::apart(|| rayon::join(add, || each.map(follow).collect())).0
        } else {
            (add(), followers.iter_mut().enumerate().map(follow).collect())
        };
        let (first, steps) = (batch[0], ends.iter().map(|end| end.1).sum::<u64>());
        batch.truncate(ends.iter().filter_map(|end| end.0).min().unwrap_or(usize::MAX));
        work::spend(adding + steps);
        (self.graph.pool, self.followers) = (pool, followers);
        self.cost = (steps / batch.len().max(1) as u64).max(1);
        self.reap();
        self.pending = batch;
        if self.pending.is_empty() && !self.is_full(states) {
            self.expand_one(first, states, deadline);
        }
    }

    /// Takes over what the followers have found.
    fn reap(&mut self) {
        self.words = self.words.saturating_add(self.graph.pool.commit());
        self.harvests.clear();
        for Follower { loader, harvest, .. } in &mut self.followers {
            self.words = self.words.saturating_add(take(&mut loader.words));
            self.harvests.extend(harvest.take_if_any());
        }
    }

    /// Adds what was found at the pending states, until the graph is full, and drops the rest.
    fn add_pending(&mut self, states: usize) {
        for (place, state) in (0..).zip(take(&mut self.pending)) {
            if self.is_full(states) {
                break;
            }
            self.add_findings(place, state);
        }
    }

    fn add_findings(&mut self, place: u32, state: u32) {
        let (first_edge, mut is_deadlock) = (self.graph.edges.len() as u32, Some(true));
        for at in 0..self.harvests.len() {
            while let Some((_, finding)) =
                self.harvests[at].findings.pop_front_if(|own| own.0 == place)
            {
                let is_enabled = self.add(state, at, finding);
                is_deadlock = if is_enabled { Some(false) } else { is_deadlock.filter(|it| !it) };
            }
        }
        let edges = Some(first_edge..self.graph.edges.len() as u32);
        self.graph.nodes[state as usize] = Node { edges, is_deadlock };
        self.graph.expanded += 1;
        work::spend(2 + self.harvests.len() as u64 / 8);
    }

    /// Says whether the finding shows its event to be enabled.
    fn add(&mut self, state: u32, at: usize, finding: Finding) -> bool {
        let (harvest, graph) = (&mut self.harvests[at], &mut self.graph);
        match finding {
            Finding::Gap { gap, is_enabled } => {
                graph.note(Shortfall { gap, place: Some((harvest.event, state)) });
                is_enabled
            }
            Finding::Step(parameters) => {
                self.next.clear();
                self.next.extend_from_slice(graph.ids(state));
                let mut changes = false;
                for &position in harvest.writes {
                    let id = harvest.written.pop_front().expect("an id for each assigned variable");
                    changes |= std::mem::replace(&mut self.next[position], id) != id;
                }
                let known = graph.states.len();
                let target = if changes { graph.intern(&self.next) } else { state };
                self.words += 2 + (graph.states.len() - known) * (self.next.len() / 2 + 8);
                work::spend(3 + self.next.len() as u64 / 16);
                graph.edges.push(Edge { event: harvest.event as u32, parameters, target });
                true
            }
        }
    }
}

/// States that all followers take up.
struct Batch<'b> {
    /// Their ids, one state after another.
    rows: &'b [ValueId],
    size: usize,
    shares: usize,
    pool: &'b Pool,
    /// The work for each follower.
    allowance: Duration,
    cancel: &'b Cancel,
}

impl Batch<'_> {
    /// Gives the first place that the follower had no time for, and the steps that it took.
    fn follow(&self, at: usize, follower: &mut Follower) -> (Option<usize>, u64) {
        let Batch { rows, size, shares, pool, allowance, cancel } = *self;
        let (share, width) = (at % shares, rows.len() / size);
        work::apart(|| {
            let deadline = Deadline::after_work(allowance, cancel);
            let limit = Limit { deadline: &deadline, room: usize::MAX };
            follower.begin();
            (share * size / shares..(share + 1) * size / shares).find(|&place| {
                follower.follow(place as u32, &rows[place * width..][..width], pool, limit);
                work::done() >= allowance || cancel.is_cancelled() || follower.was_interrupted()
            })
        })
    }
}

/// The memory that so many small states would take.
fn words_for(states: usize) -> usize {
    states.max(1 << 16).saturating_mul(40)
}
