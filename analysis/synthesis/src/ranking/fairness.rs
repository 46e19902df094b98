//! Chooses the helpful events, and when each is due, for the steps that lower no term.

use std::cell::OnceCell;

use eventb_logic::{Helpful, Term, work};
use rustc_hash::FxHashSet;

use super::{Edge, Task};
use crate::samples::{States, Transition};

/// A helpful event with a condition under which it is due.
struct Due {
    /// An index into the task's fair events.
    fair: usize,
    when: Option<Term>,
    cost: u32,
    states: States,
    /// Those of the states that do not enable it, which only strong fairness allows.
    disabled: States,
}

pub(super) struct Fairness<'a> {
    task: &'a Task<'a>,
    choices: OnceCell<Vec<Due>>,
    /// For each fair event, the steps that must lower the variant while it is due.
    spending: OnceCell<Vec<FxHashSet<&'a Transition>>>,
}

impl<'a> Fairness<'a> {
    pub(super) fn new(task: &'a Task<'a>) -> Fairness<'a> {
        Fairness { task, choices: OnceCell::new(), spending: OnceCell::new() }
    }

    /// Helpful events of which one is due in each state, such that no step of `left` takes one
    /// that is due, ends its being due, or leaves it due and disabled.
    pub(super) fn helpful(&self, left: &[Edge]) -> Option<Vec<Helpful>> {
        let task = self.task;
        let spending = self.spending.get_or_init(|| {
            let steps = || task.edges.iter().map(|edge| edge.step);
            let each = task.fair.iter();
            each.map(|fair| steps().filter(|s| fair.is_spent_by(s, task.samples)).collect())
                .collect()
        });
        let is_sound = |due: &&Due| {
            work::spend(1 + left.len() as u64 / 32);
            let mut steps =
                left.iter().map(|edge| edge.step).filter(|step| due.states.contains(step.from));
            steps.all(|step| {
                due.states.contains(step.to)
                    && !spending[due.fair].contains(step)
                    && !(due.disabled.contains(step.from) && due.disabled.contains(step.to))
            })
        };
        let sound: Vec<&Due> =
            self.choices.get_or_init(|| choices(task)).iter().filter(is_sound).collect();
        let mut uncovered = match task.is_lenient {
            true => left.iter().map(|edge| edge.step.from).collect(),
            false => task.states.clone(),
        };
        let mut chosen = Vec::new();
        while !uncovered.is_clear() {
            let worth =
                |due: &Due| due.states.intersection_count(&uncovered) * 60 / due.cost as usize;
            let best =
                sound.iter().rev().max_by_key(|due| worth(due)).filter(|due| worth(due) > 0)?;
            uncovered.difference_with(&best.states);
            chosen.push(task.fair[best.fair].helpful(best.when.clone()));
        }
        Some(chosen)
    }
}

/// For each fair event: while it is enabled, and while one or two conditions hold as well. A
/// strongly fair one may be due under the conditions alone.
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
        let mut seen = FxHashSet::default();
        let mut add = |parts: &[&Term], cost: u32, whole: &States| {
            let (states, implied) = (whole & &enabled, whole.is_subset(&enabled));
            let due =
                |when, cost, states, disabled| Due { fair: index, when, cost, states, disabled };
            work::spend(4);
            if states.is_clear() {
                return;
            }
            if task.is_lenient && fair.is_strong && !implied && seen.insert(whole.clone()) {
                let when = Term::and(parts.iter().copied().cloned());
                found.push(due(Some(when), cost + 2, whole.clone(), whole ^ &states));
            }
            if seen.insert(states.clone()) {
                let guards = (!implied && !fair.is_family()).then_some(&fair.enabled);
                let when = (!parts.is_empty())
                    .then(|| Term::and(parts.iter().copied().chain(guards).cloned()));
                let cost = cost + u32::from(!implied && when.is_some());
                found.push(due(when, cost, states, States::new()));
            }
        };
        add(&[], 1, all);
        cases.iter().for_each(|(case, cost, states)| add(&[case], *cost, states));
        for (position, (a, _, first)) in cases.iter().enumerate() {
            for (b, _, second) in &cases[position + 1..] {
                add(&[a, b], 8, &(first & second));
            }
        }
    }
    found
}
