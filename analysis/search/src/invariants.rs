//! Looks for runs that break invariants. One graph serves them all.

use eventb_animator::{
    Arbiter, GraphBuilder, InstanceFinder, Run, StateGraph, TransitionSystem, Width,
};
use eventb_logic::{
    Cancel, Claim, Clauses, Deadline, Evaluator, Machine, Property, Temporal, Term, Valuation,
};
use eventb_prover::Prover;

use crate::paths::Paths;
use crate::{Exploration, Limits, Trace};

/// How closely each instance is looked at, in turn, and with what share of the work that is left.
const PASSES: [(Width, usize, f64); 3] =
    [(Width::Narrow, 200, 0.3), (Width::Medium, 4000, 0.5), (Width::Full, usize::MAX, 1.0)];

/// `□invariant`.
pub fn invariance(invariant: &Term) -> Property {
    Property {
        label: "invariant".into(),
        parameters: Vec::new(),
        constraint: Term::top(),
        claim: Claim::Temporal(Temporal::State(invariant.clone()).always()),
        fair: Vec::new(),
        has_fair_star: false,
        clauses: Clauses::default(),
    }
}

/// What [`explore`](crate::explore) might say of the [`invariance`] of each, which must name no
/// dropped variable.
pub fn explore_invariants(
    machine: &Machine,
    invariants: &[Term],
    prover: &Prover,
    limits: &Limits,
    cancel: &Cancel,
) -> Vec<Exploration> {
    let deadline = limits.deadline(cancel);
    let together = invariance(&Term::and(invariants.iter().cloned()));
    let finder = InstanceFinder::new(machine, Some(&together), limits);
    let instances = finder.instances(prover, &deadline.share(0.3));
    let mut watch = Watch {
        system: TransitionSystem::new(machine, None),
        arbiter: Arbiter::new(prover, limits.time, cancel),
        invariants,
        traces: vec![None; invariants.len()],
        is_unread: vec![false; invariants.len()],
    };
    // For each instance, the most states seen, and whether those were all.
    let mut seen = vec![(0, false); instances.found.len()];
    for (width, states, share) in PASSES {
        let deadline = deadline.share(share);
        let mut left = seen.iter().filter(|(_, is_whole)| !is_whole).count();
        for (instance, seen) in instances.found.iter().zip(&mut seen).filter(|own| !own.1.1) {
            if deadline.has_passed() || watch.traces.iter().all(Option::is_some) {
                break;
            }
            let own = deadline.share(1.0 / left.min(4) as f64);
            let (count, is_whole) = watch.examine(instance, width, states.min(limits.states), &own);
            (*seen, left) = ((count.max(seen.0), is_whole), left - 1);
        }
    }
    let states = seen.iter().map(|(count, _)| count).sum();
    let is_whole = instances.complete && seen.iter().all(|(_, is_whole)| *is_whole);
    let unknown = |stopped: &str| Exploration::Unknown { stopped: stopped.to_owned() };
    let result = |(trace, is_unread)| match trace {
        Some(trace) => Exploration::Refuted(trace),
        None if states == 0 => unknown("no initial state was found"),
        None if is_unread => unknown("it could not be evaluated in every state"),
        None if is_whole => Exploration::Checked { states, instances: seen.len() },
        None => unknown("it holds in the states that were explored, but there may be more"),
    };
    watch.traces.into_iter().zip(watch.is_unread).map(result).collect()
}

struct Watch<'a> {
    system: TransitionSystem<'a>,
    arbiter: Arbiter<'a>,
    invariants: &'a [Term],
    traces: Vec<Option<Trace>>,
    /// Whether a state was met of which it is neither known to hold nor confirmed not to.
    is_unread: Vec<bool>,
}

impl Watch<'_> {
    /// The number of states, and whether they are all that there are and have all been read.
    fn examine(
        &mut self,
        instance: &Valuation,
        width: Width,
        states: usize,
        deadline: &Deadline,
    ) -> (usize, bool) {
        let for_growing = deadline.share(0.5);
        let mut builder = GraphBuilder::new(&self.system, instance, &[], width, &for_growing);
        if width == Width::Medium {
            builder.spread(states / 2, &for_growing.share(0.5));
            builder.wander(states, &for_growing);
        }
        builder.spread(states, &for_growing);
        let graph = builder.graph;
        let is_read = self.read(instance, &graph, deadline);
        (graph.states().len(), is_read && graph.is_complete())
    }

    /// Tells whether it came to the end.
    fn read(&mut self, instance: &Valuation, graph: &StateGraph, deadline: &Deadline) -> bool {
        let (machine, paths) = (self.system.machine, Paths::new(graph));
        let mut evaluator = Evaluator::new(instance);
        let mut open: Vec<usize> = (0..self.traces.len()).collect();
        open.retain(|&index| self.traces[index].is_none());
        for state in paths.nearest_first() {
            if deadline.has_passed() {
                return false;
            }
            for (variable, value) in machine.frame.variables.iter().zip(graph.state(state).iter()) {
                evaluator.assign(&variable.name, value.clone());
            }
            open.retain(|&index| {
                let truth = evaluator.holds(&self.invariants[index]);
                self.is_unread[index] |= truth != Ok(true);
                if truth == Ok(false) {
                    let run = Run {
                        instance: instance.clone(),
                        steps: paths.to(state),
                        loop_start: None,
                    };
                    let property = invariance(&self.invariants[index]);
                    let run = Some(run).filter(|run| !run.is_too_heavy());
                    self.traces[index] = run.and_then(|run| {
                        Trace::confirmed(machine, &property, run, &[], &self.arbiter)
                    });
                }
                truth != Ok(false)
            });
        }
        true
    }
}
