//! Writes what the search did as a prefix and a route, and has them confirmed.

use std::cell::Cell;

use eventb_animator::{Arbiter, Cause, Run, Step};
use eventb_logic::{
    BigInt, Machine, Modal, Op, Property, Role, Temporal, Term, Valuation, well_definedness, work,
};
use eventb_prover::Prover;

use super::leaps::{Deed, Part, flattened};
use super::numbers::term_of;
use super::world::{State, World};
use crate::Trace;
use crate::recurrence::check::speaks_only_of;
use crate::recurrence::outline::Outline;
use crate::recurrence::{Ending, Leg, PROOF_TIME, Route, confirm_route, round};

/// The most routes that go to the prover.
const MAX_ATTEMPTS: usize = 3;
/// What reading a formula on a run costs for each of its steps, in steps of evaluation.
const WORK_PER_STEP: u64 = 40;

/// How a run ends, as an [`Ending`] does.
pub(super) enum Last {
    Anyhow(Vec<bool>),
    Deadlock(Vec<bool>),
    Loop(Vec<Part>),
}

pub(super) struct Finisher<'a> {
    pub(super) machine: &'a Machine,
    pub(super) property: &'a Property,
    pub(super) instance: &'a Valuation,
    pub(super) violation: &'a Temporal,
    pub(super) fairness: &'a Temporal,
    pub(super) leaves: &'a [Term],
    pub(super) prover: &'a Prover,
    pub(super) attempts: &'a Cell<usize>,
}

impl Finisher<'_> {
    pub(super) fn has_given_up(&self) -> bool {
        self.attempts.get() >= MAX_ATTEMPTS
    }

    /// Of the leaves that `ext` would meet, those that speak neither of the step nor of a deadlock.
    pub(super) fn of_state(&self, meets: &[bool]) -> Vec<bool> {
        let is_plain =
            |leaf: &Term| !leaf.is_positional() && !leaf.has_modal(&|it| it == Modal::Deadlock);
        self.leaves.iter().zip(meets).map(|(leaf, is_met)| *is_met && is_plain(leaf)).collect()
    }

    fn met(&self, meets: &[bool]) -> Vec<Term> {
        self.leaves.iter().zip(meets).filter(|own| *own.1).map(|own| own.0.clone()).collect()
    }

    /// The steps up to the first leap are listed, and the rest is a route.
    pub(super) fn trace(
        &self,
        world: &World,
        initial: &State,
        parts: &[Part],
        last: &Last,
    ) -> Option<Trace> {
        let Finisher { machine, property, prover, .. } = *self;
        let steps = vec![Step { cause: Cause::Initialisation, state: initial.values.clone() }];
        let mut prefix = Run { instance: self.instance.clone(), steps, loop_start: None };
        let apart =
            parts.iter().flat_map(|it| it.apart.as_deref().unwrap_or(std::slice::from_ref(it)));
        let apart = Vec::from_iter(apart.cloned());
        if self.has_given_up() || !self.would_refute(&prefix, &apart, last) {
            return None;
        }
        let parts = if self.would_refute(&prefix, parts, last) { parts } else { &apart };
        self.attempts.set(self.attempts.get() + 1);
        let (listed, rest) =
            parts.split_at(parts.iter().take_while(|it| it.inner().is_empty()).count());
        for part in listed {
            let Deed::Step(step) = &part.deed else { continue };
            let parameters = step.arguments[..machine.events[step.event].parameters.len()].to_vec();
            prefix.steps.push(Step {
                cause: Cause::Event(step.event, parameters),
                state: step.to.values.clone(),
            });
        }
        let cancel = &world.deadline.cancel;
        if rest.is_empty() && !matches!(last, Last::Loop(_)) {
            if let Last::Deadlock(_) = last {
                prefix.end_in_deadlock();
            }
            return Trace::confirmed(
                machine,
                property,
                prefix,
                &[],
                &Arbiter::new(prover, PROOF_TIME, cancel),
            );
        }
        let writer = Writer { finisher: self, world, invariant: invariant(machine, world) };
        let start = listed.last().map_or(initial, |part| &part.to);
        let route = Route {
            start: writer.predicate(start, &mut start.numbers.iter().map(|it| linear(*it, &[])))?,
            legs: writer.legs(rest)?,
            ending: match last {
                Last::Anyhow(meets) => Ending::Anyhow(self.met(meets)),
                Last::Deadlock(meets) => Ending::Deadlock(self.met(meets)),
                Last::Loop(parts) => Ending::Loop(writer.legs(parts)?),
            },
        };
        work::apart(|| confirm_route(machine, property, prefix, &route, prover, PROOF_TIME, cancel))
            .0
    }

    /// Most cycles are unfair or satisfy the claim, which shows before any term is written.
    fn would_refute(&self, initial: &Run, parts: &[Part], last: &Last) -> bool {
        fn add<'t>(
            outline: &mut Outline<'t>,
            parts: &[Part],
            met: &mut impl Iterator<Item = &'t Vec<Term>>,
        ) {
            for part in parts {
                let start = outline.order.len();
                match &part.deed {
                    Deed::Step(_) => outline.push(met.next().map_or(&[], Vec::as_slice)),
                    Deed::Rounds(_, inner) => {
                        add(outline, inner, met);
                        outline.repeat_from(start);
                    }
                }
            }
        }
        let (round, at_rest) = match last {
            Last::Anyhow(meets) | Last::Deadlock(meets) => (&[][..], Some(self.met(meets))),
            Last::Loop(round) => (&round[..], None),
        };
        let steps = flattened(parts).into_iter().chain(flattened(round));
        let met = Vec::from_iter(steps.filter_map(|part| match &part.deed {
            Deed::Step(step) => Some(self.met(&step.meets)),
            Deed::Rounds(..) => None,
        }));
        work::spend(WORK_PER_STEP * (met.len() + 4 * self.leaves.len()) as u64);
        let (mut outline, met) = (Outline::default(), &mut met.iter());
        add(&mut outline, parts, met);
        outline.back = (!matches!(last, Last::Anyhow(_))).then_some(outline.order.len());
        add(&mut outline, round, met);
        at_rest.iter().for_each(|meets| outline.push(meets));
        outline.satisfies(self.machine, initial, self.violation)
            && (round.is_empty() || outline.satisfies(self.machine, initial, self.fairness))
    }
}

/// What the invariants say of the variables that are not tracked, if their actions may need it.
fn invariant(machine: &Machine, world: &World) -> Term {
    let variables = &machine.frame.variables;
    let others = variables.iter().zip(&world.thresholds.is_tracked).filter(|own| !own.1);
    let others = Vec::from_iter(others.map(|own| own.0));
    let is_about_others = |term: &Term| others.iter().any(|var| term.mentions(&var.name));
    let mut terms = machine.events.iter().flat_map(|event| event.terms());
    if !terms.any(|term| is_about_others(&well_definedness(term))) {
        return Term::top();
    }
    let known = machine.frame.hypotheses.to_vec();
    let invariants =
        known.iter().filter(|it| it.role == Role::Invariant).flat_map(|it| it.term.conjuncts());
    let needed =
        invariants.filter(|it| is_about_others(it) && speaks_only_of(variables, world.values, it));
    Term::and(needed.cloned())
}

struct Writer<'a> {
    finisher: &'a Finisher<'a>,
    world: &'a World<'a>,
    invariant: Term,
}

impl Writer<'_> {
    /// That the tracked variables are as in this state, but for their numbers.
    fn predicate(&self, state: &State, numbers: &mut impl Iterator<Item = Term>) -> Option<Term> {
        let all = self.finisher.machine.frame.variables.iter().zip(&state.values);
        let tracked = all.zip(&self.world.thresholds.is_tracked).filter(|own| *own.1);
        let equations = tracked.map(|((var, value), _)| {
            Some(Term::binary(
                Op::Eq,
                var.term(),
                term_of(self.world.values, value, &var.ty, numbers)?,
            ))
        });
        equations.chain([Some(self.invariant.clone())]).collect::<Option<Vec<_>>>().map(Term::and)
    }

    fn legs(&self, parts: &[Part]) -> Option<Vec<Leg>> {
        parts.iter().map(|part| self.leg(part)).collect()
    }

    fn leg(&self, part: &Part) -> Option<Leg> {
        let strides = |at: usize| Vec::from_iter(part.strides.iter().rev().map(|own| own[at]));
        let numbers = part.numbers()?.into_iter().enumerate();
        let mut numbers = Vec::from_iter(numbers.map(|(at, first)| linear(first, &strides(at))));
        let own = &mut numbers.split_off(part.to.numbers.len()).into_iter();
        let after = self.predicate(&part.to, &mut numbers.into_iter())?;
        Some(match &part.deed {
            Deed::Rounds(_, parts) => {
                Leg::Rounds { times: own.next()?, legs: self.legs(parts)?, after }
            }
            Deed::Step(step) => {
                let pairs =
                    self.finisher.machine.events[step.event].parameters.iter().zip(&step.arguments);
                let arguments =
                    pairs.map(|(var, value)| term_of(self.world.values, value, &var.ty, own));
                let (arguments, meets) =
                    (arguments.collect::<Option<_>>()?, self.finisher.met(&step.meets));
                Leg::Step { event: step.event, arguments, meets, after }
            }
        })
    }
}

/// What is `first` in the first round of each loop, the outermost first, and then moves by their strides.
fn linear(first: i128, strides: &[i128]) -> Term {
    let constant = strides.iter().fold(BigInt::from(first), |sum, stride| sum - stride);
    let multiples = strides
        .iter()
        .enumerate()
        .map(|(depth, it)| (BigInt::from(*it), Some(round(depth).term())));
    let mut summands =
        Vec::from_iter(multiples.chain([(constant, None)]).filter(|it| it.0 != BigInt::ZERO));
    summands.sort_by_key(|(factor, _)| *factor < BigInt::ZERO);
    let times = |factor: BigInt, round: Option<Term>| match round {
        Some(round) if factor == BigInt::from(1) => round,
        Some(round) => Term::binary(Op::Mul, Term::int(factor), round),
        None => Term::int(factor),
    };
    let sum = summands.into_iter().fold(None, |sum, (factor, round)| {
        Some(match sum {
            None if round.is_some() && factor < BigInt::ZERO => {
                Term::unary(Op::Neg, times(-factor, round))
            }
            None => times(factor, round),
            Some(sum) if factor < BigInt::ZERO => Term::binary(Op::Sub, sum, times(-factor, round)),
            Some(sum) => Term::binary(Op::Add, sum, times(factor, round)),
        })
    });
    sum.unwrap_or_else(|| Term::int(0))
}
