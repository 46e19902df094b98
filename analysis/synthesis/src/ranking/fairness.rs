//! Chooses the helpful events, and when each is due, for the steps that lower no term.

use std::cell::OnceCell;

use eventb_logic::{Term, work};
use rustc_hash::FxHashSet;

use super::{Edge, Leniency, Task};
use crate::samples::{States, Transition};

/// What it adds to the cost of a helpful event that it takes a lemma to enable it.
const LEMMA: u32 = 6;
/// The most nodes of a condition that is read at a glance.
const SHORT: usize = 7;

/// A helpful event, and the condition under which it is due.
#[derive(Clone, Debug)]
pub(crate) struct Duty {
    /// An index into the task's fair events.
    pub(crate) fair: usize,
    pub(crate) when: Option<Term>,
}

/// A duty in the task's states.
struct Due {
    duty: Duty,
    cost: u32,
    states: States,
    /// Those of the states that do not enable it, which only strong fairness allows.
    disabled: States,
}

pub(super) struct Fairness<'a> {
    task: &'a Task<'a>,
    choices: OnceCell<Vec<Due>>,
    /// For each fair event, the steps that must lower the variant while it is due.
    spending: Vec<OnceCell<FxHashSet<&'a Transition>>>,
}

impl<'a> Fairness<'a> {
    pub(super) fn new(task: &'a Task<'a>) -> Fairness<'a> {
        let spending = task.fair.iter().map(|_| OnceCell::new()).collect();
        Fairness { task, choices: OnceCell::new(), spending }
    }

    /// Whether a step that lowers no term takes an event that is due, ends its being due, or leaves
    /// it due and disabled with no lemma to say that this will pass.
    fn breaks(&self, due: &Due, step: &Transition) -> bool {
        let Task { samples, edges, fair, leniency, .. } = self.task;
        let spending = || {
            let steps = edges.iter().map(|edge| edge.step);
            steps.filter(|step| fair[due.duty.fair].is_spent_by(step, samples)).collect()
        };
        let stays_disabled = due.disabled.contains(step.from) && due.disabled.contains(step.to);
        due.states.contains(step.from)
            && (!due.states.contains(step.to)
                || stays_disabled && *leniency != Leniency::Lemmas
                || self.spending[due.duty.fair].get_or_init(spending).contains(step))
    }

    /// The states in which some event has to be due.
    fn needy(&self, left: &[Edge]) -> States {
        match self.task.leniency {
            Leniency::None => self.task.states.clone(),
            _ => left.iter().map(|edge| edge.step.from).collect(),
        }
    }

    /// Helpful events of which one is due in each state, such that no step of `left` breaks one.
    pub(super) fn duties(&self, left: &[Edge]) -> Option<Vec<Duty>> {
        let choices = self.choices.get_or_init(|| choices(self.task));
        work::spend(4 * choices.len() as u64);
        let is_sound = |due: &&Due| left.iter().all(|edge| !self.breaks(due, edge.step));
        let sound: Vec<&Due> = choices.iter().filter(is_sound).collect();
        let (mut uncovered, mut chosen) = (self.needy(left), Vec::new());
        while !uncovered.is_clear() {
            let worth =
                |due: &Due| due.states.intersection_count(&uncovered) * 60 / due.cost as usize;
            let best =
                sound.iter().rev().max_by_key(|due| worth(due)).filter(|due| worth(due) > 0)?;
            uncovered.difference_with(&best.states);
            chosen.push(best.duty.clone());
        }
        Some(chosen)
    }

    /// The states in which duties that were chosen for other samples fail.
    pub(super) fn flaws(&self, duties: &[Duty], left: &[Edge]) -> States {
        let Task { samples, fair, leniency, .. } = self.task;
        let all = &touched(self.task);
        let (mut uncovered, mut flaws) = (self.needy(left), States::new());
        for duty in duties {
            let own = &fair[duty.fair];
            let enabled = own.enabled_in(all, samples);
            let states = match &duty.when {
                None => enabled.clone(),
                Some(when) => samples.filter(if own.is_family() { &enabled } else { all }, when),
            };
            let disabled: States = states.difference(&enabled).collect();
            if !own.is_strong || *leniency == Leniency::None {
                flaws.union_with(&disabled);
            }
            uncovered.difference_with(&states);
            let due = Due { duty: duty.clone(), cost: 0, states, disabled };
            let broken = left.iter().filter(|edge| self.breaks(&due, edge.step));
            flaws.extend(broken.map(|edge| edge.step.from));
        }
        &flaws | &uncovered
    }
}

/// The task's states, and those that its steps lead to.
fn touched(task: &Task) -> States {
    let mut states = task.states.clone();
    states.extend(task.edges.iter().map(|edge| edge.step.to));
    states
}

/// For each fair event: while it is enabled, and while one or two conditions hold as well. A
/// strongly fair one may be due under the conditions alone.
fn choices(task: &Task) -> Vec<Due> {
    let Task { samples, vocabulary, leniency, .. } = task;
    let all = &touched(task);
    let mut cases: Vec<(Term, u32)> =
        vocabulary.conditions.iter().map(|c| (c.clone(), 3)).collect();
    let whole = task.fair.iter().filter(|other| !other.is_restricted());
    cases.extend(whole.map(|other| (other.enabled.negated(), 4)));
    // Of the conditions that say the same, a long one gives way to a short one.
    cases.sort_by_key(|(case, cost)| (*cost, case.size() > SHORT));
    let mut seen = FxHashSet::from_iter([all.clone()]);
    let cases: Vec<(Term, u32, States)> = cases
        .into_iter()
        .map(|(case, cost)| (case.clone(), cost, samples.filter(all, &case)))
        .filter(|(_, _, states)| !states.is_clear() && seen.insert(states.clone()))
        .collect();
    let waiting = if *leniency == Leniency::Lemmas { LEMMA } else { 2 };
    let mut found = Vec::new();
    for (index, fair) in task.fair.iter().enumerate() {
        let enabled = fair.enabled_in(all, samples);
        let mut seen = FxHashSet::default();
        let mut add = |parts: &[&Term], cost: u32, whole: &States| {
            work::spend(8);
            let (states, implied) = (whole & &enabled, whole.is_subset(&enabled));
            let due = |when, own: u32, states, disabled| {
                let cost = own + 3 * u32::from(fair.is_restricted());
                Due { duty: Duty { fair: index, when }, cost, states, disabled }
            };
            if states.is_clear() {
                return;
            }
            if *leniency != Leniency::None
                && fair.is_strong
                && !implied
                && seen.insert(whole.clone())
            {
                let when = Term::and(parts.iter().copied().cloned());
                found.push(due(Some(when), cost + waiting, whole.clone(), whole ^ &states));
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
        for (position, (a, _, first)) in cases.iter().enumerate().filter(|_| !fair.is_restricted())
        {
            for (b, _, second) in &cases[position + 1..] {
                add(&[a, b], 8, &(first & second));
            }
        }
    }
    found
}
