//! Candidate invariants: short clauses that hold in all the admitted states.
//!
//! They are far too many to list. A pool finds one on demand, to rule out a state that a failed
//! premise started from, and drops it again when it fails in a state that has to be admitted.

mod equalities;
mod literals;
mod quantified;
mod shapes;

use std::rc::Rc;

use eventb_logic::{Op, Term, well_definedness, work};
use rustc_hash::FxHashSet;

pub(crate) use self::equalities::equalities;
pub(crate) use self::literals::{Literal, Literals, assignments};
pub(crate) use self::quantified::Census;
use crate::samples::{Samples, States};
use crate::vocabulary::Vocabulary;

/// Past this, a proof is no longer one that a person would read.
const MAX_ACTIVE: usize = 16;
/// What each literal after the first adds to the cost of a clause.
const DISJUNCTION: u32 = 1;

#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub(crate) term: Term,
    pub(crate) cost: u32,
}

#[derive(Clone)]
struct Active {
    candidate: Candidate,
    /// The candidate whose induction called for this one.
    serves: Option<Term>,
}

/// The candidates in use, which together are the helper invariants, or the `via` predicate.
#[derive(Clone, Default)]
pub(crate) struct Pool {
    active: Vec<Active>,
    banned: FxHashSet<Term>,
}

pub(crate) fn is_partial(term: &Term) -> bool {
    !well_definedness(term).is(Op::Top)
}

impl Pool {
    pub(crate) fn seeded<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Pool {
        let mut pool = Pool::default();
        terms
            .into_iter()
            .for_each(|term| pool.activate(Candidate { term: term.clone(), cost: 0 }, None));
        pool
    }

    /// In an order where those that are always defined come before the others, which may need them.
    pub(crate) fn terms(&self) -> Vec<Term> {
        let mut terms: Vec<Term> =
            self.active.iter().map(|own| own.candidate.term.clone()).collect();
        terms.sort_by_cached_key(is_partial);
        terms
    }

    /// Those that were not there from the start, the costliest first.
    pub(crate) fn added(&self) -> Vec<Term> {
        let mut added: Vec<&Candidate> = self.active.iter().map(|own| &own.candidate).collect();
        added.sort_by_key(|candidate| candidate.cost);
        added.into_iter().rev().filter(|own| own.cost > 0).map(|own| own.term.clone()).collect()
    }

    pub(crate) fn is_available(&self, term: &Term) -> bool {
        !self.banned.contains(term) && self.active.iter().all(|own| own.candidate.term != *term)
    }

    pub(crate) fn activate(&mut self, candidate: Candidate, serves: Option<&Term>) {
        if self.is_available(&candidate.term) {
            self.active.push(Active { candidate, serves: serves.cloned() });
        }
    }

    /// Drops a candidate, and those that were only there for its sake.
    pub(crate) fn remove(&mut self, term: &Term) {
        self.active.retain(|own| own.candidate.term != *term);
        while let Some(orphan) = self.active.iter().find(|own| own.serves.as_ref() == Some(term)) {
            self.remove(&orphan.candidate.term.clone());
        }
    }

    /// Drops a candidate, and keeps those that served it.
    pub(crate) fn spare(&mut self, term: &Term) {
        self.active.retain(|own| own.candidate.term != *term);
    }

    pub(crate) fn ban(&mut self, term: &Term) {
        self.remove(term);
        self.banned.insert(term.clone());
    }

    pub(crate) fn given_up(&self) -> usize {
        self.banned.len()
    }

    /// Drops the candidates that are false in one of `admitted`.
    pub(crate) fn prune(&mut self, samples: &Samples, admitted: &States) {
        for term in self.terms() {
            if !samples.filter(admitted, &term.negated()).is_clear() {
                self.remove(&term);
            }
        }
    }

    /// The cheapest clause of up to three literals that holds throughout `admitted` but not in
    /// `state`. All of its literals but one are conditions.
    pub(crate) fn blocker<'m>(
        &self,
        state: usize,
        admitted: &States,
        material: &Material<'m>,
    ) -> Option<Candidate> {
        if self.active.len() >= MAX_ACTIVE || admitted.contains(state) {
            return None;
        }
        let with_states =
            |literal: &'m Literal| (literal, material.samples.satisfying(&literal.term));
        let mut usable: Vec<(&Literal, Rc<States>)> =
            material.literals.iter().map(with_states).collect();
        usable.retain(|(_, states)| !states.contains(state));
        let plain = self.hunt(usable.clone(), admitted, material.vocabulary, None);
        let below = plain.as_ref().map_or(u32::MAX, |found| found.cost);
        let counted = material.vocabulary.populations.iter().zip(material.censuses);
        let quantified: Vec<_> = counted
            .flat_map(|(population, census)| census.falsified(population, state, admitted, below))
            .collect();
        if quantified.is_empty() {
            return plain;
        }
        usable.retain(|(literal, _)| literal.is_condition);
        usable.extend(quantified.iter().map(|(literal, states)| (literal, states.clone())));
        self.hunt(usable, admitted, material.vocabulary, plain)
    }

    /// The cheapest clause of these literals, or `best` if none is cheaper.
    fn hunt(
        &self,
        mut usable: Vec<(&Literal, Rc<States>)>,
        admitted: &States,
        vocabulary: &Vocabulary,
        best: Option<Candidate>,
    ) -> Option<Candidate> {
        usable.retain(|(_, states)| admitted.is_clear() || !states.is_disjoint(admitted));
        usable.sort_by_key(|(literal, _)| literal.cost);
        let mut hunt = Hunt { pool: self, vocabulary, usable: &usable, best };
        for conditions in 0..=2 {
            hunt.extend(&mut Vec::new(), admitted, 0, conditions);
        }
        hunt.best
    }

    /// The cheapest single literals that hold throughout `admitted`, for when the prover gives no
    /// state to rule out.
    pub(crate) fn activate_likely(&mut self, admitted: &States, material: &Material) {
        let holds = |literal: &&Literal| {
            admitted.is_subset(&material.samples.satisfying(&literal.term))
                && self.is_available(&literal.term)
        };
        let mut likely: Vec<&Literal> = material.literals.iter().filter(holds).collect();
        likely.sort_by_key(|literal| literal.cost);
        for literal in likely.into_iter().take((MAX_ACTIVE / 2).saturating_sub(self.active.len())) {
            self.activate(Candidate { term: literal.term.clone(), cost: literal.cost }, None);
        }
    }
}

/// What clauses are made of and tried on.
pub(crate) struct Material<'a> {
    pub(crate) samples: &'a Samples,
    pub(crate) vocabulary: &'a Vocabulary,
    pub(crate) literals: &'a Literals,
    /// One for each population of the vocabulary.
    pub(crate) censuses: &'a [Census],
}

/// A branch-and-bound search for a clause.
struct Hunt<'a> {
    pool: &'a Pool,
    vocabulary: &'a Vocabulary,
    /// The literals that fail in the state to rule out, cheapest first, with where they hold.
    usable: &'a [(&'a Literal, Rc<States>)],
    best: Option<Candidate>,
}

impl<'a> Hunt<'a> {
    /// Adds that many more conditions, from index `start` on, and then any one literal.
    fn extend(
        &mut self,
        chosen: &mut Vec<&'a Literal>,
        uncovered: &States,
        start: usize,
        conditions: usize,
    ) {
        let spent: u32 = chosen.iter().map(|literal| literal.cost + DISJUNCTION).sum();
        for (index, (literal, states)) in self.usable.iter().enumerate() {
            work::spend(u64::from(index % 4 == 0));
            let cost = spent + literal.cost;
            if self.best.as_ref().is_some_and(|best| best.cost <= cost + conditions as u32) {
                return;
            }
            if conditions == 0 && uncovered.is_subset(states) {
                let term = self.clause(chosen, literal);
                if self.pool.is_available(&term) {
                    self.best = Some(Candidate { term, cost });
                }
            } else if conditions > 0 && literal.is_condition && index >= start {
                let mut rest = uncovered.clone();
                rest.difference_with(states);
                if !rest.is_clear() && !uncovered.is_disjoint(states) {
                    chosen.push(literal);
                    self.extend(chosen, &rest, index + 1, conditions - 1);
                    chosen.pop();
                }
            }
        }
    }

    /// As an implication whose conclusion is its partial literal, or else one that is not a denial.
    fn clause(&self, conditions: &[&Literal], last: &Literal) -> Term {
        let mut terms: Vec<&Term> = conditions.iter().map(|literal| &literal.term).collect();
        terms.push(&last.term);
        if last.is_condition {
            terms.sort_by_cached_key(|term| (is_partial(term), !term.is(Op::Ne), term.to_string()));
        }
        let conclusion = self.vocabulary.tidy(terms.pop().unwrap_or(&last.term));
        Term::implies(
            Term::and(
                terms.iter().map(|term| self.vocabulary.tidy(&self.vocabulary.opposite(term))),
            ),
            conclusion,
        )
    }
}
