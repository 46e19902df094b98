//! Confirms that a run is a trace of the machine and violates the property. This is trusted: it
//! uses the evaluator on the model's own formulas, and nothing of the search.

use eventb_animator::{Cause, Run, Step};
use eventb_logic::{
    Claim, Evaluator, Event, EventUse, Judgement, Machine, Property, Role, Temporal, Term,
    Valuation, Value, Var, evaluate,
};

/// True, false, or not known.
type Truth = Option<bool>;

pub(crate) struct Replay<'a> {
    machine: &'a Machine,
    run: &'a Run,
    /// Apart from `for_property`, since an event's parameter may be named like the property's.
    for_events: Evaluator<'a>,
    for_property: Evaluator<'a>,
}

impl<'a> Replay<'a> {
    pub(crate) fn new(machine: &'a Machine, run: &'a Run) -> Replay<'a> {
        let evaluator = || Evaluator::new(&run.instance);
        Replay { machine, run, for_events: evaluator(), for_property: evaluator() }
    }

    pub(crate) fn refutes(&mut self, property: &Property) -> bool {
        is_instance(self.machine, property, &self.run.instance)
            && self.is_well_formed()
            && (0..self.run.steps.len()).all(|at| self.is_step(at))
            && crate::explore::plain_fairness(property).iter().all(|fair| self.is_fair(fair))
            && self.violates(&property.claim)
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
            Cause::Ext => {
                before == state
                    && machine
                        .events
                        .iter()
                        .all(|event| self.is_enabled(event, None) == Some(false))
            }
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
            && conditions.all(|term| self.for_events.holds(&term) == Ok(true))
    }

    /// In the state last entered, perhaps with its first parameter given.
    fn is_enabled(&mut self, event: &Event, first: Option<&Value>) -> Truth {
        let mut free = &event.parameters[..];
        if let Some(value) = first {
            let (parameter, rest) = free.split_first()?;
            self.for_events.assign(&parameter.name, value.clone());
            free = rest;
        }
        self.for_events.holds(&Term::exists(free, Term::and(event.conditions().cloned()))).ok()
    }

    /// Whether the loop takes an event and, if not, whether it is enabled in each of its states.
    fn treatment(&mut self, used: &EventUse) -> Option<(bool, Vec<Truth>)> {
        let (machine, run) = (self.machine, self.run);
        let index = machine.events.iter().position(|event| event.name == used.event)?;
        let first = used
            .terms()
            .next()
            .map(|argument| evaluate(argument, &run.instance))
            .transpose()
            .ok()?;
        let body = run.loop_start? + 1..run.steps.len();
        let is_taken = run.steps[body.clone()].iter().any(|step| match &step.cause {
            Cause::Event(own, parameters) => {
                *own == index
                    && first.as_ref().is_none_or(|first| parameters.first() == Some(first))
            }
            _ => false,
        });
        let enabled = body.filter(|_| !is_taken).map(|at| {
            self.enter(at);
            self.is_enabled(&machine.events[index], first.as_ref())
        });
        Some((is_taken, enabled.collect()))
    }

    fn is_fair(&mut self, fair: &EventUse) -> bool {
        self.run.loop_start.is_none()
            || self
                .treatment(fair)
                .is_some_and(|(is_taken, enabled)| is_taken || enabled.contains(&Some(false)))
    }

    /// Whether it is enabled throughout the loop and never taken.
    pub(crate) fn starves(&mut self, used: &EventUse) -> bool {
        self.treatment(used).is_some_and(|(is_taken, enabled)| {
            !is_taken && enabled.iter().all(|own| *own == Some(true))
        })
    }

    fn violates(&mut self, claim: &Claim) -> bool {
        let steps = &self.run.steps;
        let (last, ends_in_deadlock) =
            (steps.len() - 1, steps.iter().any(|step| step.cause == Cause::Ext));
        let in_loop =
            |truths: Vec<Truth>| self.run.loop_start.map(|start| truths[start..].to_vec());
        match claim {
            Claim::Temporal(formula) => self.along(formula)[0] == Some(false),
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
            self.for_property.holds(term).ok()
        };
        steps.map(truth).collect()
    }

    /// The truth of a formula from each step on. Past the end of a run with no loop, nothing is known.
    fn along(&mut self, formula: &Temporal) -> Vec<Truth> {
        let length = self.run.steps.len();
        let negated = |truths: Vec<Truth>| truths.into_iter().map(not).collect::<Vec<_>>();
        let zip = |a: Vec<Truth>, b: Vec<Truth>, op: fn(Truth, Truth) -> Truth| {
            a.into_iter().zip(b).map(|(a, b)| op(a, b)).collect()
        };
        let (all_true, all_false) = (vec![Some(true); length], vec![Some(false); length]);
        match formula {
            Temporal::State(term) => self.in_each_state(term),
            Temporal::Not(inner) => negated(self.along(inner)),
            Temporal::And(parts) => {
                parts.iter().fold(all_true, |all, part| zip(all, self.along(part), and))
            }
            Temporal::Or(parts) => {
                parts.iter().fold(all_false, |any, part| zip(any, self.along(part), or))
            }
            Temporal::Implies(a, b) => zip(negated(self.along(a)), self.along(b), or),
            Temporal::Eventually(inner) => {
                until(&all_true, &self.along(inner), self.run.loop_start)
            }
            Temporal::Always(inner) => {
                negated(until(&all_true, &negated(self.along(inner)), self.run.loop_start))
            }
            Temporal::Until(a, b) => until(&self.along(a), &self.along(b), self.run.loop_start),
            _ => vec![None; length],
        }
    }
}

fn is_instance(machine: &Machine, property: &Property, instance: &Valuation) -> bool {
    let statics = &machine.frame.statics;
    let axioms = statics.axioms.newest_first().filter(|axiom| axiom.role == Role::Axiom);
    let mut evaluator = Evaluator::new(instance);
    statics.sets.iter().all(|set| instance.size(set).is_some())
        && statics.constants.iter().chain(&property.parameters).all(|var| instance.is_given(var))
        && axioms
            .map(|axiom| &axiom.term)
            .chain([&property.constraint])
            .all(|term| evaluator.holds(term) == Ok(true))
}

/// Backward, twice: the first pass finds the truth at the start of the loop, which is that at its end.
fn until(meanwhile: &[Truth], goal: &[Truth], loop_start: Option<usize>) -> Vec<Truth> {
    let mut truths = vec![None; goal.len()];
    let mut after_the_end = loop_start.map(|_| false);
    for _ in 0..2 {
        let mut next = after_the_end;
        for at in (0..goal.len()).rev() {
            next = or(goal[at], and(meanwhile[at], next));
            truths[at] = next;
        }
        after_the_end = loop_start.and_then(|start| truths[start + 1]);
    }
    truths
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
mod tests;
