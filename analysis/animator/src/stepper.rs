//! The steps that a machine can take from one state.

use std::borrow::Borrow;

use eventb_logic::{Deadline, Effort, Evaluator, Term, Undecided, Valuation, Value, Var};
use eventb_prover::Witness;

use crate::gap::{ACTION_GAPS, GUARD_GAPS, Gap, Gaps};
use crate::system::{Prepared, Relation};
use crate::{TransitionSystem, Width};

/// An event, with values for some of its parameters.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    /// An index into the machine's events.
    pub event: usize,
    /// For the leading parameters; `None` is any value.
    pub arguments: Vec<Option<Value>>,
}

impl Call {
    /// The event, with any parameters.
    pub fn any(event: usize) -> Call {
        Call { event, arguments: Vec::new() }
    }

    /// Whether a step is one of this call. `None` where symbolic sets cannot be told apart.
    pub fn matches(&self, event: usize, parameters: &[Value]) -> Option<bool> {
        if event != self.event {
            return Some(false);
        }
        let mut answer = Some(true);
        for (argument, parameter) in self.arguments.iter().zip(parameters) {
            match argument.as_ref().map_or(Some(true), |argument| argument.equals(parameter)) {
                Some(true) => {}
                Some(false) => return Some(false),
                None => answer = None,
            }
        }
        answer
    }
}

/// Values that satisfy a guard or a choice. With no gap, it is defined and false for all others.
pub struct Found<T = Value> {
    pub values: Vec<Vec<T>>,
    pub gap: Option<Gap>,
}

impl Found {
    /// Whether there are any such values, if that is known.
    pub fn exists(&self) -> Option<bool> {
        if self.values.is_empty() { self.gap.is_none().then_some(false) } else { Some(true) }
    }
}

/// Takes the steps of one instance. A state is the values of the variables, in their order.
pub struct Stepper<'a> {
    system: &'a TransitionSystem<'a>,
    /// Keeps the parameters of the latest event, so nothing but events may be evaluated with it.
    evaluator: Evaluator<'a>,
    effort: Effort,
    state: Vec<Value>,
    next: Vec<Value>,
}

impl<'a> Stepper<'a> {
    /// `effort` bounds the work on each guard and each choice.
    pub fn new(
        system: &'a TransitionSystem<'a>,
        instance: &'a Valuation,
        effort: Effort,
    ) -> Stepper<'a> {
        // The initialisation reads none of these and replaces them all.
        let state = vec![Value::Bool(false); system.machine.frame.variables.len()];
        Stepper { system, evaluator: Evaluator::new(instance), effort, state, next: Vec::new() }
    }

    /// Calls `visit` with each initial state.
    pub fn initialise(
        &mut self,
        deadline: &Deadline,
        visit: impl FnMut(&[Value]),
    ) -> Result<(), Gap> {
        self.apply(&self.system.initialisation, &[], deadline, visit)
    }

    /// Makes a state the one that steps are taken from.
    pub fn enter(&mut self, state: &[Value]) {
        self.state.clone_from_slice(state);
        for (variable, value) in self.system.machine.frame.variables.iter().zip(state) {
            self.evaluator.assign(&variable.name, value.clone());
        }
    }

    /// The parameters, given ones included, for which a call is enabled.
    pub fn enabling(&mut self, call: &Call) -> Found {
        let prepared = &self.system.events[call.event];
        if call.arguments.iter().all(Option::is_none) {
            return self.solve(&prepared.guard, GUARD_GAPS);
        }
        let parameters = &prepared.event.parameters;
        let given = (0..parameters.len()).map(|at| call.arguments.get(at)?.as_ref());
        for (parameter, value) in parameters.iter().zip(given.clone()) {
            if let Some(value) = value {
                self.evaluator.assign(&parameter.name, value.clone());
            }
        }
        let guard = prepared.guard_given(given.clone().map(|value| value.is_some()).collect());
        let mut enabling = self.solve(&guard, GUARD_GAPS);
        for values in &mut enabling.values {
            let mut free = std::mem::take(values).into_iter();
            values.extend(given.clone().filter_map(|value| value.cloned().or_else(|| free.next())));
        }
        enabling
    }

    /// Calls `visit` with each state that an event can lead to, for parameters that enable it.
    pub fn fire(
        &mut self,
        event: usize,
        parameters: &[Value],
        deadline: &Deadline,
        visit: impl FnMut(&[Value]),
    ) -> Result<(), Gap> {
        self.apply(&self.system.events[event], parameters, deadline, visit)
    }

    pub(crate) fn recalling(self) -> Stepper<'a> {
        Stepper { evaluator: self.evaluator.recalling(), ..self }
    }

    /// Gives one variable or parameter a value, for what reads no other.
    pub(crate) fn assign(&mut self, var: &Var, value: Value) {
        self.evaluator.assign(&var.name, value);
    }

    pub(crate) fn holds(&mut self, predicate: &Term) -> Option<bool> {
        self.evaluator.holds(predicate).ok()
    }

    pub(crate) fn update(&mut self, term: &Term) -> Result<Value, Gap> {
        let value = match &self.system.referee {
            Some(referee) => referee.arbiter.evaluate(&mut self.evaluator, term),
            None => self.evaluator.evaluate(term),
        };
        value.map_err(|undecided| match undecided {
            Undecided::Undefined => Gap::UndefinedAction,
            Undecided::Unknown => Gap::UnknownAction,
        })
    }

    pub(crate) fn choose(&mut self, choice: &Relation) -> Found {
        self.solve(choice, ACTION_GAPS)
    }

    fn solve(&mut self, relation: &Relation, gaps: Gaps) -> Found {
        let solved = self.evaluator.solve(&relation.constraints, &self.effort);
        if solved.found.is_empty()
            && !solved.complete
            && !solved.undefined
            && self.effort.fuel > Width::Narrow.effort().fuel
            && let Some(referee) = &self.system.referee
        {
            match relation.definedness.solve(&mut self.evaluator, referee) {
                Witness::Found(values) => {
                    let gap = (!values.is_empty()).then_some(gaps.incomplete);
                    return Found { values: vec![values], gap };
                }
                Witness::Absent => return Found { values: Vec::new(), gap: None },
                Witness::Unknown => {}
            }
        }
        let gap = if solved.undefined {
            Some(gaps.undefined)
        } else if !solved.complete {
            Some(gaps.incomplete)
        } else if solved.looked_ahead {
            let defined = relation.definedness.confirm(
                &mut self.evaluator,
                &self.effort,
                self.system.referee.as_ref(),
            );
            defined.err().map(|undecided| match undecided {
                Undecided::Undefined => gaps.undefined,
                Undecided::Unknown => gaps.doubtful,
            })
        } else {
            None
        };
        Found { values: solved.found, gap }
    }

    fn apply(
        &mut self,
        event: &Prepared,
        parameters: &[Value],
        deadline: &Deadline,
        visit: impl FnMut(&[Value]),
    ) -> Result<(), Gap> {
        if !parameters.is_empty() && deadline.has_passed() {
            return Err(Gap::Interrupted);
        }
        for (parameter, value) in event.event.parameters.iter().zip(parameters) {
            self.evaluator.assign(&parameter.name, value.clone());
        }
        self.next.clone_from(&self.state);
        for (position, term) in &event.updates {
            self.next[*position] = self.update(term)?;
        }
        let outcomes: Vec<Found> =
            event.choices.iter().map(|(_, choice)| self.choose(choice)).collect();
        combine(event, &outcomes, self.effort.solutions, &mut self.next, deadline, visit)
    }
}

/// Puts into `next` each combination of the outcomes of an event's choices, up to `most`, and visits it.
pub(crate) fn combine<T: Clone>(
    event: &Prepared,
    outcomes: &[impl Borrow<Found<T>>],
    most: usize,
    next: &mut [T],
    deadline: &Deadline,
    mut visit: impl FnMut(&[T]),
) -> Result<(), Gap> {
    let outcomes = || outcomes.iter().map(Borrow::<Found<T>>::borrow);
    if outcomes().any(|outcome| outcome.gap == Some(Gap::UndefinedAction)) {
        return Err(Gap::UndefinedAction);
    }
    let total = outcomes().fold(1, |total: usize, own| total.saturating_mul(own.values.len()));
    for mut number in 0..total.min(most) {
        // Each visit reads the whole state, which may be heavy.
        if number % 32 == 31 && deadline.has_passed() {
            return Err(Gap::Interrupted);
        }
        for ((positions, _), outcome) in event.choices.iter().zip(outcomes()) {
            for (position, value) in
                positions.iter().zip(&outcome.values[number % outcome.values.len()])
            {
                next[*position] = value.clone();
            }
            number /= outcome.values.len();
        }
        visit(next);
    }
    match outcomes().find_map(|outcome| outcome.gap) {
        Some(gap) => Err(gap),
        None if total == 0 => Err(Gap::Infeasible),
        None if total <= most => Ok(()),
        None => Err(Gap::Outcomes),
    }
}
