//! Chooses the helpful events, and when each is due, for the steps that lower no term.

use std::cell::OnceCell;

use eventb_logic::{EventUse, Fairness as Assumption, Helpful, Machine, Property, Term};

use super::{Edge, Task};
use crate::samples::{Samples, States, Transition};

/// An event that the claim is fair to.
pub(crate) struct Fair {
    pub(crate) used: EventUse,
    pub(crate) enabled: Term,
}

impl Fair {
    pub(crate) fn all(machine: &Machine, property: &Property) -> Vec<Fair> {
        let resolve = |fair: &Assumption| {
            let used = fair.group.as_plain().and(fair.group.members.first())?;
            let event = machine.events.iter().position(|event| event.name == used.event)?;
            let enabled = used.guards(&machine.events[event]);
            Some(Fair { used: used.clone(), enabled })
        };
        property.fair.iter().filter_map(resolve).collect()
    }

    /// Tells the steps that are this event's, with its argument.
    pub(crate) fn taker(&self, samples: &Samples) -> impl Fn(&Transition) -> bool {
        |step| samples.is_taken(&self.used, step)
    }
}

/// A helpful event with a condition that enables it.
struct Due {
    /// An index into the task's fair events.
    fair: usize,
    when: Option<Term>,
    cost: u32,
    states: States,
}

pub(super) struct Fairness<'a> {
    task: &'a Task<'a>,
    choices: OnceCell<Vec<Due>>,
}

impl<'a> Fairness<'a> {
    pub(super) fn new(task: &'a Task<'a>) -> Fairness<'a> {
        Fairness { task, choices: OnceCell::new() }
    }

    /// Helpful events of which one is due in each state, such that no step of `left` takes one
    /// that is due or ends its being due.
    pub(super) fn helpful(&self, left: &[Edge]) -> Option<Vec<Helpful>> {
        let task = self.task;
        let takers: Vec<_> = task.fair.iter().map(|fair| fair.taker(task.samples)).collect();
        let is_sound = |due: &&Due| {
            let mut steps =
                left.iter().map(|edge| edge.step).filter(|step| due.states.contains(step.from));
            steps.all(|step| due.states.contains(step.to) && !takers[due.fair](step))
        };
        let sound: Vec<&Due> =
            self.choices.get_or_init(|| choices(task)).iter().filter(is_sound).collect();
        let (mut uncovered, mut chosen) = (task.states.clone(), Vec::new());
        while !uncovered.is_clear() {
            let worth =
                |due: &Due| due.states.intersection_count(&uncovered) * 60 / due.cost as usize;
            let best =
                sound.iter().rev().max_by_key(|due| worth(due)).filter(|due| worth(due) > 0)?;
            uncovered.difference_with(&best.states);
            chosen.push(Helpful {
                group: task.fair[best.fair].used.clone().into(),
                when: best.when.clone(),
            });
        }
        Some(chosen)
    }
}

/// For each fair event: while it is enabled, and while one or two conditions hold as well.
fn choices(task: &Task) -> Vec<Due> {
    let Task { samples, vocabulary, states: all, .. } = task;
    let mut cases: Vec<(Term, u32)> =
        vocabulary.conditions.iter().map(|c| (c.clone(), 3)).collect();
    cases.extend(task.fair.iter().map(|other| (other.enabled.negated(), 4)));
    let cases: Vec<(Term, u32, States)> = cases
        .into_iter()
        .map(|(case, cost)| (case.clone(), cost, samples.filter(all, &case)))
        .collect();
    let mut found = Vec::new();
    for (index, fair) in task.fair.iter().enumerate() {
        let enabled = samples.filter(all, &fair.enabled);
        let mut seen = rustc_hash::FxHashSet::default();
        let mut add = |parts: &[&Term], cost: u32, mut states: States| {
            let implied = states.is_subset(&enabled);
            states.intersect_with(&enabled);
            if !states.is_clear() && seen.insert(states.clone()) {
                let parts = parts.iter().copied().chain((!implied).then_some(&fair.enabled));
                let when = (cost > 1).then(|| Term::and(parts.cloned()));
                found.push(Due { fair: index, when, cost: cost + u32::from(!implied), states });
            }
        };
        add(&[], 1, enabled.clone());
        cases.iter().for_each(|(case, cost, states)| add(&[case], *cost, states.clone()));
        for (position, (a, _, first)) in cases.iter().enumerate() {
            cases[position + 1..].iter().for_each(|(b, _, second)| add(&[a, b], 8, first & second));
        }
    }
    found
}
