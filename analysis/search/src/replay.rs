//! Confirms that a run is a trace of the machine and violates the property. This is trusted: it
//! uses the evaluator on the model's own formulas, the arbiter where that cannot tell, and nothing
//! of the search.

mod formula;

use std::time::Duration;

use eventb_animator::{Arbiter, Cause, Run, Step};
use eventb_logic::{
    Claim, Evaluator, Event, Fairness, Judgement, Machine, Property, Role, Temporal, Term, Value,
    Var, work,
};

/// Nested quantifiers multiply the values to try, so one replay has this much work for them.
const QUANTIFIER_TIME: Duration = Duration::from_secs(5);

/// True, false, or not known.
type Truth = Option<bool>;

pub(crate) struct Replay<'a> {
    machine: &'a Machine,
    run: &'a Run,
    /// Apart from `for_property`, since an event's parameter may be named like the property's.
    for_events: Evaluator<'a>,
    for_property: Evaluator<'a>,
    /// Values worth trying for bound names. No verdict rests on their being the right ones.
    pub(crate) hints: Vec<Value>,
    /// Without one, what the evaluator cannot tell is not known.
    pub(crate) arbiter: Option<&'a Arbiter<'a>>,
    /// By the clock of [`work`]. From then on, the truth of a quantified formula is not known.
    pub(crate) gives_up_at: Duration,
}

impl<'a> Replay<'a> {
    pub(crate) fn new(machine: &'a Machine, run: &'a Run) -> Replay<'a> {
        let evaluator = || Evaluator::new(&run.instance);
        Replay {
            machine,
            run,
            for_events: evaluator(),
            for_property: evaluator(),
            hints: Vec::new(),
            arbiter: None,
            gives_up_at: work::done() + QUANTIFIER_TIME,
        }
    }

    pub(crate) fn refutes(&mut self, property: &Property) -> bool {
        self.is_instance(property)
            && self.is_well_formed()
            && (0..self.run.steps.len()).all(|at| self.is_step(at))
            && property.fair.iter().all(|fair| self.is_fair(fair) == Some(true))
            && self.violates(&property.claim)
    }

    fn is_instance(&self, property: &Property) -> bool {
        let (statics, instance) = (&self.machine.frame.statics, &self.run.instance);
        let axioms = statics.axioms.newest_first().filter(|axiom| axiom.role == Role::Axiom);
        let mut evaluator = Evaluator::new(instance);
        statics.sets.iter().all(|set| instance.size(set).is_some())
            && statics
                .constants
                .iter()
                .chain(&property.parameters)
                .all(|var| instance.is_given(var))
            && axioms
                .map(|axiom| &axiom.term)
                .chain([&property.constraint])
                .all(|term| confirms(self.arbiter, &mut evaluator, term))
    }

    fn is_well_formed(&self) -> bool {
        let steps = &self.run.steps;
        let comes_back = |start: usize| {
            start + 1 < steps.len() && steps[start].state == steps[steps.len() - 1].state
        };
        !steps.is_empty()
            && steps
                .iter()
                .all(|step| self.are_values_of(&self.machine.frame.variables, &step.state))
            && self.run.loop_start.is_none_or(comes_back)
    }

    fn are_values_of(&self, vars: &[Var], values: &[Value]) -> bool {
        let is_of_type =
            |(var, value): (&Var, &Value)| self.run.instance.is_of_type(value, &var.ty);
        vars.len() == values.len() && vars.iter().zip(values).all(is_of_type)
    }

    fn enter(&mut self, at: usize) {
        for (variable, value) in self.machine.frame.variables.iter().zip(&self.run.steps[at].state)
        {
            self.for_events.assign(&variable.name, value.clone());
            self.for_property.assign(&variable.name, value.clone());
        }
    }

    fn is_step(&mut self, at: usize) -> bool {
        let (machine, Step { cause, state }) = (self.machine, &self.run.steps[at]);
        let Some(before) = at.checked_sub(1) else {
            return *cause == Cause::Initialisation
                && self.leads_to(&machine.initialisation, &[], state);
        };
        self.enter(before);
        let before = &self.run.steps[before].state;
        match cause {
            Cause::Initialisation => false,
            Cause::Ext => before == state && self.is_deadlock() == Some(true),
            Cause::Event(index, parameters) => machine.events.get(*index).is_some_and(|event| {
                let mut variables = machine.frame.variables.iter().zip(before.iter().zip(state));
                variables.all(|(variable, (old, new))| {
                    old == new || event.assigned().any(|own| own == variable)
                }) && self.leads_to(event, parameters, state)
            }),
        }
    }

    fn leads_to(&mut self, event: &Event, parameters: &[Value], after: &[Value]) -> bool {
        for (parameter, value) in event.parameters.iter().zip(parameters) {
            self.for_events.assign(&parameter.name, value.clone());
        }
        for (variable, value) in self.machine.frame.variables.iter().zip(after) {
            self.for_events.assign(&variable.primed().name, value.clone());
        }
        let mut conditions =
            event.conditions().cloned().chain(event.before_after().map(|action| action.term));
        self.are_values_of(&event.parameters, parameters)
            && conditions.all(|term| confirms(self.arbiter, &mut self.for_events, &term))
    }

    /// In the state last entered.
    fn is_deadlock(&mut self) -> Truth {
        let mut doubtful = Vec::new();
        for enabled in self.machine.events.iter().map(|event| event.enabled()) {
            match self.for_events.holds(&enabled) {
                Ok(true) => return Some(false),
                Ok(false) => {}
                Err(_) => doubtful.push(enabled),
            }
        }
        let is_disabled = |it: &Term| not(truth(self.arbiter, &mut self.for_events, it));
        doubtful.iter().map(is_disabled).fold(Some(true), and)
    }

    /// Whether the loop meets an assumption. Steps with no loop break none.
    pub(crate) fn is_fair(&mut self, fair: &Fairness) -> Truth {
        match self.run.loop_start {
            Some(start) => self.truth_from(start, &Temporal::of(&fair.formula())),
            None => Some(true),
        }
    }

    fn violates(&mut self, claim: &Claim) -> bool {
        let steps = &self.run.steps;
        let (last, ends_in_deadlock) =
            (steps.len() - 1, steps.iter().any(|step| step.cause == Cause::Ext));
        let in_loop =
            |truths: Vec<Truth>| self.run.loop_start.map(|start| truths[start..].to_vec());
        match claim {
            Claim::Temporal(formula) => self.truth_from(0, formula) == Some(false),
            Claim::Judgement(Judgement::LeadsTo(from, to)) => {
                let (from, to) = (self.in_each_state(from), self.in_each_state(to));
                (1..=last).any(|at| {
                    steps[at].cause != Cause::Ext
                        && from[at - 1] == Some(true)
                        && to[at] == Some(false)
                })
            }
            Claim::Judgement(Judgement::DeadlockFree(term)) => {
                steps[last].cause == Cause::Ext && self.in_each_state(term)[last] == Some(true)
            }
            Claim::Judgement(Judgement::Convergent(term)) => in_loop(self.in_each_state(term))
                .is_some_and(|truths| truths.iter().all(|own| *own == Some(true))),
            Claim::Judgement(Judgement::Divergent(term)) => {
                !ends_in_deadlock
                    && in_loop(self.in_each_state(term))
                        .is_some_and(|truths| truths.contains(&Some(false)))
            }
        }
    }

    fn in_each_state(&mut self, term: &Term) -> Vec<Truth> {
        let steps = 0..self.run.steps.len();
        let truth = |at| {
            self.enter(at);
            truth(self.arbiter, &mut self.for_property, term)
        };
        steps.map(truth).collect()
    }
}

fn confirms(arbiter: Option<&Arbiter>, evaluator: &mut Evaluator, term: &Term) -> bool {
    match arbiter {
        Some(arbiter) => arbiter.confirms(evaluator, term),
        None => evaluator.holds(term) == Ok(true),
    }
}

fn truth(arbiter: Option<&Arbiter>, evaluator: &mut Evaluator, term: &Term) -> Truth {
    match arbiter {
        Some(arbiter) => arbiter.truth(evaluator, term),
        None => evaluator.holds(term).ok(),
    }
}

fn not(a: Truth) -> Truth {
    a.map(|a| !a)
}

fn and(a: Truth, b: Truth) -> Truth {
    if a == Some(false) || b == Some(false) { Some(false) } else { a.and(b) }
}

fn or(a: Truth, b: Truth) -> Truth {
    not(and(not(a), not(b)))
}

#[cfg(test)]
mod agreement;
#[cfg(test)]
mod tests;
