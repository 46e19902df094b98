//! Long walks on which every step meets some conditions.

use eventb_animator::{Call, Cause, Step, Stepper, TransitionSystem, Width};
use eventb_logic::{
    Constraints, Deadline, Evaluator, EventGroup, Machine, Term, Undecided, Valuation, Value,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::steps::{apart, of_step};

/// How many states a walk may look at for each step that it is to take.
const DETOURS: usize = 3;

pub(super) struct Walker<'a> {
    machine: &'a Machine,
    values: &'a Valuation,
    stepper: Stepper<'a>,
    evaluator: Evaluator<'a>,
    /// For each event, what its steps have to meet.
    conditions: Vec<Term>,
    /// Whether to prefer the steps that have waited longest, as fairness would.
    takes_turns: bool,
    /// States from which no walk was found.
    doomed: FxHashSet<Vec<Value>>,
    pub(super) deadline: &'a Deadline,
}

impl<'a> Walker<'a> {
    pub(super) fn new(
        system: &'a TransitionSystem<'a>,
        values: &'a Valuation,
        always: &[Term],
        takes_turns: bool,
        deadline: &'a Deadline,
    ) -> Option<Walker<'a>> {
        let (machine, always) = (system.machine, Term::and(always.iter().cloned()));
        let conditions = machine.events.iter().map(|event| of_step(machine, event, &always));
        Some(Walker {
            machine,
            values,
            stepper: Stepper::new(system, values, Width::Narrow.effort()),
            evaluator: Evaluator::new(values),
            conditions: conditions.collect::<Option<_>>()?,
            takes_turns,
            doomed: FxHashSet::default(),
            deadline,
        })
    }

    /// The evaluator, in a state.
    pub(super) fn at(&mut self, state: &[Value]) -> &mut Evaluator<'a> {
        for (variable, value) in self.machine.frame.variables.iter().zip(state) {
            self.evaluator.assign(&variable.name, value.clone());
        }
        &mut self.evaluator
    }

    /// So many steps from a state, or fewer if its numbers grow huge before that.
    pub(super) fn walk(&mut self, start: &[Value], length: usize) -> Option<Vec<Step>> {
        let (mut steps, mut fuel) = (Vec::new(), DETOURS * length);
        self.extend(start, length, &mut steps, &mut fuel).then_some(steps)
    }

    fn extend(
        &mut self,
        state: &[Value],
        length: usize,
        steps: &mut Vec<Step>,
        fuel: &mut usize,
    ) -> bool {
        let is_huge = |value: &Value| value.as_int().is_some_and(|int| int.to_i64().is_none());
        if steps.len() == length || steps.len() > 1 && state.iter().any(is_huge) {
            return true;
        }
        if *fuel == 0 || self.doomed.contains(state) || self.deadline.has_passed() {
            return false;
        }
        *fuel -= 1;
        let mut events: Vec<usize> = (0..self.machine.events.len()).collect();
        if self.takes_turns {
            let last: FxHashMap<_, _> = steps.iter().map(event_of).zip(0..).collect();
            events.sort_by_key(|event| last.get(&Some(*event)));
        } else if state.iter().any(|value| value.as_set().is_some()) {
            // Sets that keep their size are easier to describe than those that grow.
            let weight = |step: &Step| step.state.iter().map(Value::weight).sum::<usize>();
            events.sort_by_cached_key(|&event| self.steps(state, event).iter().map(weight).min());
        }
        for event in events {
            let mut options = self.steps(state, event);
            if self.takes_turns {
                options
                    .sort_by_cached_key(|own| steps.iter().rposition(|it| it.cause == own.cause));
            }
            for step in options {
                let next = step.state.clone();
                steps.push(step);
                if self.extend(&next, length, steps, fuel) {
                    return true;
                }
                steps.pop();
            }
            if *fuel == 0 {
                return false;
            }
        }
        self.doomed.insert(state.to_vec());
        false
    }

    /// Some of the steps of an event that meet the conditions.
    pub(super) fn steps(&mut self, state: &[Value], event: usize) -> Vec<Step> {
        self.stepper.enter(state);
        let mut found = Vec::new();
        for parameters in self.stepper.enabling(&Call::any(event)).values {
            // A gap leaves some steps out, and those that were found are real.
            let _ = self.stepper.fire(event, &parameters, self.deadline, |next| {
                found.push(Step {
                    cause: Cause::Event(event, parameters.clone()),
                    state: next.to_vec(),
                });
            });
        }
        found
            .retain(|step| meets(&mut self.evaluator, self.machine, state, step, &self.conditions));
        found
    }

    /// Whether the steps after the first keep a group enabled and never take it.
    pub(super) fn starves(&mut self, steps: &[Step], group: &EventGroup) -> bool {
        let machine = self.machine;
        let Some(enabled) = group.enabled().with_guards(&machine.events) else { return false };
        let waits = Term::and([enabled.clone(), group.occurs().negated()]);
        let waits = machine.events.iter().map(|event| of_step(machine, event, &waits));
        let Some(waits) = waits.collect::<Option<Vec<_>>>() else { return false };
        let candidates = Constraints::new(&group.family, &[enabled]);
        let candidates = self.at(&steps[0].state).solve(&candidates, &Width::Narrow.effort()).found;
        candidates.into_iter().any(|values| {
            let mut evaluator = Evaluator::new(self.values);
            group.family.iter().zip(values).for_each(|(var, it)| evaluator.assign(&var.name, it));
            steps
                .windows(2)
                .all(|two| meets(&mut evaluator, machine, &two[0].state, &two[1], &waits))
        })
    }
}

/// Whether a step may meet the condition of its event. Where the evaluator finds no value against it
/// among infinitely many, the prover will have the last word.
fn meets(
    evaluator: &mut Evaluator,
    machine: &Machine,
    state: &[Value],
    step: &Step,
    conditions: &[Term],
) -> bool {
    let Cause::Event(event, parameters) = &step.cause else { return false };
    for (parameter, value) in machine.events[*event].parameters.iter().zip(parameters) {
        evaluator.assign(&apart(parameter).name, value.clone());
    }
    for ((variable, before), after) in machine.frame.variables.iter().zip(state).zip(&step.state) {
        evaluator.assign(&variable.name, before.clone());
        evaluator.assign(&variable.primed().name, after.clone());
    }
    matches!(evaluator.holds(&conditions[*event]), Ok(true) | Err(Undecided::Unknown))
}

pub(super) fn event_of(step: &Step) -> Option<usize> {
    match step.cause {
        Cause::Event(event, _) => Some(event),
        Cause::Initialisation | Cause::Ext => None,
    }
}
