//! Confirms that a prefix and a route refute a property. This is trusted.
//!
//! A route is a program of steps and counted loops, with a predicate after each. The premises say
//! that, in the instance of the prefix, each state that satisfies one predicate has the step that
//! leads to the next. By induction on the rounds of each loop, the machine can take the whole route.

use std::time::Duration;

use eventb_animator::{Arbiter, Run, Width};
use eventb_logic::{
    Cancel, Claim, Constraints, Effort, Evaluator, Event, EventUse, Judgement, Machine, Modal, Op,
    Property, Sequent, Strength, Substitution, Temporal, Term, Type, Valuation, Var,
};
use eventb_prover::Prover;

use super::Onward;
use super::check::{Setting, ends_within, opened, proves, replayed, speaks_only_of, violation};
use super::outline::Outline;
use super::steps::{can_step, defined};
use crate::Trace;

/// Each loop around a step doubles its places in an outline.
const MAX_DEPTH: usize = 8;

/// How a run goes on from the last state of its prefix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Route {
    /// Holds of that state.
    pub start: Term,
    pub legs: Vec<Leg>,
    pub ending: Ending,
}

/// Its terms may name the [`round`] of each loop around it. `after` holds of the state at its end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Leg {
    /// `meets` are the parts of the negated claim and of the [`fairness_formula`] that hold where it is taken.
    Step { event: usize, arguments: Vec<Term>, meets: Vec<Term>, after: Term },
    /// The legs, for each round from 1 to `times`.
    Rounds { times: Term, legs: Vec<Leg>, after: Term },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// In a state that meets these parts, whatever happens next.
    Anyhow(Vec<Term>),
    /// With `ext` for ever, which meets these parts.
    Deadlock(Vec<Term>),
    /// With these legs, for each round from 1 on.
    Loop(Vec<Leg>),
}

/// The number of the round, in a loop that is within `depth` others. No other name begins so.
pub fn round(depth: usize) -> Var {
    Var::new(format!("@@{depth}"), Type::Int)
}

/// The trace, if `prefix` is a run of the machine that can go on along the route, and any run that
/// does so is fair and violates the property. `timeout` is for each premise.
pub fn confirm_route(
    machine: &Machine,
    property: &Property,
    prefix: Run,
    route: &Route,
    prover: &Prover,
    timeout: Duration,
    cancel: &Cancel,
) -> Option<Trace> {
    let property = &opened(machine, property);
    let trace = replayed(machine, property, prefix, &Arbiter::new(prover, timeout, cancel))?;
    let setting = &Setting::new(machine, property, &trace.run().instance);
    let mut reading = Reading {
        machine,
        setting,
        loops: Vec::new(),
        premises: Vec::new(),
        outline: Outline::default(),
    };
    let end = reading.legs(route.start.clone(), &route.legs)?;
    reading.ending(end, &route.ending, &property.claim)?;
    let Reading { premises, outline, .. } = reading;
    let satisfies = |formula: &Temporal| outline.satisfies(machine, trace.run(), formula);
    // Steps with no loop break no fairness, and a deadlock enables nothing.
    let has_loop = matches!(route.ending, Ending::Loop(_));
    let is_confirmed = ends_within(machine, &setting.values, trace.run(), &route.start)
        && satisfies(&violation(&property.claim))
        && (!has_loop || satisfies(&fairness_formula(machine, property, &setting.values)?))
        && premises.iter().all(|premise| proves(prover, premise, timeout, cancel));
    is_confirmed.then(|| trace.going_along(Onward::new(machine, property, &setting.values, route)))
}

/// A formula that only fair runs satisfy. Some values of each `∗` have a conjunct of their own, and
/// all the others have to be disabled together.
pub fn fairness_formula(
    machine: &Machine,
    property: &Property,
    values: &Valuation,
) -> Option<Temporal> {
    let mut all = Vec::new();
    for fair in &property.fair {
        let (group, family) = (&fair.group, &fair.group.family);
        let is_fair = |disabled: Term, taken: Term| match fair.strength {
            Strength::Weak => Temporal::of(&Term::or([disabled, taken])).eventually().always(),
            Strength::Strong => Temporal::Or(vec![
                Temporal::of(&disabled).always().eventually(),
                Temporal::of(&taken).eventually().always(),
            ]),
        };
        let disabled = group.enabled().with_guards(&machine.events)?.negated();
        let effort = Width::Narrow.effort();
        let effort = Effort { breadth: effort.solutions, ..effort };
        let mut settled = Vec::new();
        for own in Evaluator::new(values).solve(&Constraints::new(family, &[]), &effort).found {
            let terms = family.iter().zip(&own).map(|(var, value)| values.to_term(value, &var.ty));
            let Some(terms) = terms.collect::<Option<Vec<_>>>() else { continue };
            let chosen = Substitution::of(family, &terms);
            let taken = group.map_terms(|term| chosen.apply(term)).occurs();
            all.push(is_fair(chosen.apply(&disabled), taken));
            let equations =
                family.iter().zip(terms).map(|(var, it)| Term::binary(Op::Eq, var.term(), it));
            settled.push(Term::and(equations));
        }
        if !family.is_empty() || settled.is_empty() {
            settled.push(disabled);
            all.push(is_fair(Term::forall(family, Term::or(settled)), Term::bottom()));
        }
    }
    Some(Temporal::And(all))
}

/// Goes along a route, and notes what has to be proved and what would then be known.
struct Reading<'a> {
    machine: &'a Machine,
    setting: &'a Setting,
    /// For each loop around the current leg, the bounds of its round.
    loops: Vec<Term>,
    premises: Vec<Sequent>,
    outline: Outline<'a>,
}

impl<'a> Reading<'a> {
    fn require(&mut self, here: &Term, goal: Term) {
        let given = self.loops.iter().cloned().chain([defined(here.clone())]);
        self.premises.push(Sequent::new(self.setting.given(given), goal));
    }

    /// `None` if it names more than the constants, the current rounds and `variables`.
    fn in_scope(&self, term: &Term, variables: &[Var]) -> Option<Term> {
        let vars =
            Vec::from_iter((0..self.loops.len()).map(round).chain(variables.iter().cloned()));
        speaks_only_of(&vars, &self.setting.values, term).then(|| term.clone())
    }

    /// From what holds before some legs, what holds after them.
    fn legs(&mut self, start: Term, legs: &'a [Leg]) -> Option<Term> {
        legs.iter().try_fold(start, |here, leg| {
            let end = self.in_scope(leg.after(), &self.machine.frame.variables)?;
            match leg {
                Leg::Step { event, arguments, meets, .. } => {
                    let event = self.machine.events.get(*event)?;
                    let taken =
                        EventUse::new(event.name.clone(), arguments.iter().cloned().map(Some));
                    self.step(&here, event, meets, taken.occurs(), &end)?;
                }
                Leg::Rounds { times, legs, .. } => {
                    let times = self.in_scope(times, &[])?;
                    self.require(&here, defined(Term::binary(Op::Ge, times.clone(), Term::int(1))));
                    let after_round = self.rounds(&here, legs, Some(&times))?;
                    self.require(&after_round(times), defined(end.clone()));
                }
            }
            Some(end)
        })
    }

    fn step(
        &mut self,
        here: &Term,
        event: &Event,
        meets: &'a [Term],
        also: Term,
        end: &Term,
    ) -> Option<()> {
        let during = [meets, &[also]].concat();
        self.require(here, can_step(self.machine, event, &during, &defined(end.clone()))?);
        self.outline.push(meets);
        Some(())
    }

    /// Gives what holds after any one round. The loop starts as if after a round 0.
    fn rounds(
        &mut self,
        here: &Term,
        legs: &'a [Leg],
        times: Option<&Term>,
    ) -> Option<impl Fn(Term) -> Term + use<'a>> {
        let (last, round) = (legs.last()?.after(), round(self.loops.len()));
        let (number, start) = (round.term(), self.outline.order.len());
        let after_round =
            move |it| Substitution::of(std::slice::from_ref(&round), &[it]).apply(last);
        (self.loops.len() < MAX_DEPTH).then_some(())?;
        self.require(here, defined(after_round(Term::int(0))));
        let at_most = times.map(|times| Term::binary(Op::Le, number.clone(), times.clone()));
        let at_least = Term::binary(Op::Ge, number.clone(), Term::int(1));
        self.loops.push(Term::and([at_least].into_iter().chain(at_most)));
        self.legs(after_round(Term::binary(Op::Sub, number, Term::int(1))), legs)?;
        self.loops.pop();
        self.outline.repeat_from(start);
        Some(after_round)
    }

    fn ending(&mut self, here: Term, ending: &'a Ending, claim: &Claim) -> Option<()> {
        let (start, stutter) = (self.outline.order.len(), &Event::default());
        match ending {
            Ending::Anyhow(meets) => {
                meets.iter().all(|leaf| !leaf.is_positional()).then_some(())?;
                return self.step(&here, stutter, meets, Term::top(), &Term::top());
            }
            Ending::Deadlock(meets) => {
                let needs_steps = matches!(
                    claim,
                    Claim::Judgement(Judgement::LeadsTo(..) | Judgement::Divergent(_))
                );
                (!needs_steps).then_some(())?;
                self.step(&here, stutter, meets, Term::modal(Modal::Deadlock, []), &Term::top())?;
            }
            Ending::Loop(legs) => _ = self.rounds(&here, legs, None)?,
        }
        self.outline.back = Some(start);
        Some(())
    }
}

impl Leg {
    pub(super) fn after(&self) -> &Term {
        let (Leg::Step { after, .. } | Leg::Rounds { after, .. }) = self;
        after
    }
}
