//! Literals about all the members of a population, about some member, or about every two.
//!
//! They are too many to evaluate one by one. Each trait is evaluated once for each member in each
//! state, and the truth of a literal is then a few operations on bits.

use std::rc::Rc;

use eventb_logic::{Evaluator, Op, Term, Value, work};
use rustc_hash::FxHashSet;

use super::Literal;
use crate::samples::{Samples, States};
use crate::vocabulary::{Population, Trait};

/// What a quantifier adds to the cost of its traits.
const FOR_ALL: u32 = 3;
const EXISTS: u32 = 4;
const FOR_TWO: u32 = 3;

/// Some members of a population in one state, by their places in it. Later members are ignored.
type Members = u16;

/// Which members have each trait, and which are linked, in each sample state.
#[derive(Default)]
pub(crate) struct Census {
    everyone: Vec<Members>,
    /// For each trait and state; `None` once the trait was undefined for some member.
    traits: Vec<Option<Vec<Members>>>,
    /// For each link and state, the members that each member is linked to.
    links: Vec<Vec<Vec<Members>>>,
}

/// A trait or its negation.
struct Kind {
    term: Term,
    cost: u32,
    members: Vec<Members>,
}

pub(super) type Found = (Literal, Rc<States>);

impl Census {
    /// Counts the states that are new since the last time.
    pub(crate) fn update(&mut self, population: &Population, samples: &Samples) {
        self.traits.resize(population.traits.len(), Some(Vec::new()));
        self.links.resize(population.links.len(), Vec::new());
        let sets = samples.values(&population.set);
        for state in self.everyone.len()..samples.len() {
            let members: &[Value] =
                sets[state].as_ref().and_then(Value::as_set).map_or(&[], |set| set);
            let members = &members[..members.len().min(Members::BITS as usize)];
            let mut evaluator = samples.evaluator(state);
            let those = |evaluator: &mut Evaluator, own: &Trait| {
                members.iter().enumerate().try_fold(0, |bits: Members, (place, member)| {
                    evaluator.assign(&population.member.name, member.clone());
                    Some(bits | Members::from(evaluator.holds(&own.term).ok()?) << place)
                })
            };
            self.everyone.push((0..members.len()).map(|place| 1 << place).sum());
            for (own, column) in population.traits.iter().zip(&mut self.traits) {
                let Some(rows) = column else { continue };
                match those(&mut evaluator, own) {
                    Some(bits) => rows.push(bits),
                    None => *column = None,
                }
            }
            for (link, rows) in population.links.iter().zip(&mut self.links) {
                let from = |other: &Value| {
                    evaluator.assign(&population.other.name, other.clone());
                    those(&mut evaluator, link).unwrap_or(0)
                };
                rows.push(members.iter().map(from).collect());
            }
        }
    }

    /// The traits and their negations that tell members apart, each way of doing so once.
    fn kinds(&self, population: &Population) -> Vec<Kind> {
        let mut seen = FxHashSet::from_iter([self.everyone.clone(), vec![0; self.everyone.len()]]);
        let mut found = Vec::new();
        for (Trait { term, cost }, column) in population.traits.iter().zip(&self.traits) {
            let Some(members) = column else { continue };
            let rest = members.iter().zip(&self.everyone).map(|(some, all)| all & !some).collect();
            for (term, members) in [(term.clone(), members.clone()), (term.negated(), rest)] {
                if seen.insert(members.clone()) {
                    found.push(Kind { term, cost: cost + 1, members });
                }
            }
        }
        found
    }

    /// The literals below a cost that are false in `state`, each with the states where it holds.
    /// The longer ones must hold throughout `admitted`, as they are too long to take a condition.
    pub(super) fn falsified(
        &self,
        population: &Population,
        state: usize,
        admitted: &States,
        below: u32,
    ) -> Vec<Found> {
        let admitted = Vec::from_iter(admitted.ones());
        let kinds = self.kinds(population);
        let mut survey = Survey { census: self, population, state, admitted, below, found: vec![] };
        survey.all_and_some(&kinds, &mut Vec::new());
        survey.pairs(&kinds);
        survey.found
    }
}

struct Survey<'a> {
    census: &'a Census,
    population: &'a Population,
    state: usize,
    admitted: Vec<usize>,
    below: u32,
    found: Vec<Found>,
}

impl Survey<'_> {
    fn common(&self, kinds: &[&Kind], state: usize) -> Members {
        kinds.iter().fold(self.census.everyone[state], |rest, kind| rest & kind.members[state])
    }

    /// The states in which some member is of all these kinds, or else those in which none is.
    fn states_with(&self, kinds: &[&Kind], some: bool) -> States {
        let mut common = self.census.everyone.clone();
        work::spend(common.len() as u64 / 16);
        for kind in kinds {
            common.iter_mut().zip(&kind.members).for_each(|(rest, members)| *rest &= members);
        }
        let block = |states: &[Members]| {
            states.iter().rfold(0, |bits, members| bits << 1 | usize::from((*members != 0) == some))
        };
        States::with_capacity_and_blocks(
            common.len(),
            common.chunks(usize::BITS as usize).map(block),
        )
    }

    fn add(&mut self, term: Term, cost: u32, states: States) {
        self.found.push((Literal { term, cost, is_condition: false }, Rc::new(states)));
    }

    /// "No member is of these kinds" and "some member is", for `chosen` with one of `rest` or more.
    fn all_and_some<'k>(&mut self, rest: &'k [Kind], chosen: &mut Vec<&'k Kind>) {
        for (index, kind) in rest.iter().enumerate() {
            chosen.push(kind);
            if self.visit(chosen) && chosen.len() < 3 {
                self.all_and_some(&rest[index + 1..], chosen);
            }
            chosen.pop();
        }
    }

    /// Whether one more kind could say something new.
    fn visit(&mut self, kinds: &[&Kind]) -> bool {
        let cost: u32 = kinds.iter().map(|kind| kind.cost).sum();
        let is_there = self.common(kinds, self.state) != 0;
        if cost + FOR_ALL >= self.below || !is_there && kinds.len() > 2 {
            return false;
        }
        work::spend(2);
        let is_never = self.admitted.iter().all(|&state| self.common(kinds, state) == 0);
        if is_there && (is_never || kinds.len() < 3) || !is_there && !is_never {
            let states = self.states_with(kinds, !is_there);
            let Population { member, .. } = self.population;
            let parts = kinds.iter().map(|kind| kind.term.clone());
            let parts = [self.population.has(member)].into_iter().chain(parts);
            let names = std::slice::from_ref(member);
            match is_there {
                true => self.add(Term::forall(names, denial(parts)), cost + FOR_ALL, states),
                false => self.add(Term::exists(names, Term::and(parts)), cost + EXISTS, states),
            }
        }
        !is_never
    }

    /// "No member of one kind is linked to a member of another". Either kind may be left out.
    fn pairs(&mut self, kinds: &[Kind]) {
        let Survey { census, population, state, .. } = *self;
        let choices: Vec<Option<&Kind>> =
            [None].into_iter().chain(kinds.iter().map(Some)).collect();
        for (link, rows) in population.links.iter().zip(&census.links) {
            for (first, second) in choices.iter().flat_map(|a| choices.iter().map(move |b| (a, b)))
            {
                let both = first.iter().chain(second);
                let cost = FOR_TWO + link.cost + both.map(|kind| kind.cost).sum::<u32>().max(2);
                let is_there = |state: usize| {
                    let [from, to] = [first, second].map(|own| self.common(own.as_slice(), state));
                    let mut linked = rows[state].iter().enumerate();
                    linked.any(|(place, others)| from >> place & 1 == 1 && others & to != 0)
                };
                work::spend(1);
                if cost >= self.below
                    || !is_there(state)
                    || self.admitted.iter().any(|&state| is_there(state))
                {
                    continue;
                }
                let states = (0..rows.len()).filter(|&state| !is_there(state)).collect();
                let names = [population.other.clone(), population.member.clone()];
                let mut parts = Vec::from_iter(names.iter().map(|name| population.has(name)));
                parts.extend(first.map(|kind| population.of_other(&kind.term)));
                let (differ, order): (Vec<Term>, _) =
                    link.term.conjuncts().into_iter().cloned().partition(|own| own.is(Op::Ne));
                parts.extend(order.into_iter().chain(second.map(|kind| kind.term.clone())));
                self.add(
                    Term::forall(&names, denial(parts.into_iter().chain(differ))),
                    cost,
                    states,
                );
            }
        }
    }
}

/// That not all of the parts hold, as an implication that concludes with the last that is a denial.
fn denial(parts: impl Iterator<Item = Term>) -> Term {
    let mut parts = Vec::from_iter(parts);
    let is_denial = |part: &Term| part.is(Op::Ne) || part.is(Op::NotIn);
    let last = parts.iter().rposition(is_denial).unwrap_or(parts.len() - 1);
    let conclusion = parts.remove(last).negated();
    Term::implies(Term::and(parts), conclusion)
}
