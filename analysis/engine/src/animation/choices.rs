//! The steps that can be taken from a state, and why an event offers none.

use std::fmt;
use std::sync::Arc;

use eventb_animator::{Call, Cause, Gap, SpelledStep, Step, Stepper, TransitionSystem, Width};
use eventb_logic::{
    Action, Assignment, Cancel, Constraints, Deadline, Effort, Event, Fact, Guard, Machine, Name,
    Substitution, Term, Type, Value, Var,
};

use super::{Animation, verdict};

/// One step that can be taken.
#[derive(Clone, Debug)]
pub struct Choice {
    /// It has only the variables that change.
    pub shown: SpelledStep,
    pub(super) from: Option<Arc<[Value]>>,
    pub(super) step: Step,
}

/// What one event can do in a state.
#[derive(Clone, Debug)]
pub struct Offer {
    pub event: Name,
    pub choices: Vec<Choice>,
    /// Whether there may be other choices.
    pub has_more: bool,
    /// There is one whenever there is no choice, and may be one that is no plain `false` beside some.
    pub refusal: Option<Refusal>,
}

impl Offer {
    /// Whether its guards are known to be false.
    pub fn is_disabled(&self) -> bool {
        matches!(self.refusal, Some(Refusal::Guard { .. }))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The first guard that no parameters satisfy together with those before it.
    Guard { fact: Fact, term: Term },
    /// The event is enabled, but not with the values that were asked for.
    Unwanted,
    /// The event, and what is amiss with it.
    Gap(Name, Gap),
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Refusal::Guard { fact, term } => write!(f, "@{} {term} {}", fact.label, verdict(None)),
            Refusal::Unwanted => f.write_str("no step of it has those values"),
            Refusal::Gap(event, gap) => f.write_str(&gap.describe(event)),
        }
    }
}

/// The machine with the initialisation as its last event, and with what `:∈` and `:∣` choose as
/// further parameters. So one list of values fixes a step, and any of them can be asked for.
pub(super) struct Menu(pub(super) Machine);

impl Menu {
    pub(super) fn new(machine: &Machine) -> Menu {
        let events = machine.events.iter().chain([&machine.initialisation]);
        Menu(Machine {
            events: events.map(|own| determinised(own).into()).collect(),
            ..machine.clone()
        })
    }
}

fn determinised(event: &Event) -> Event {
    let mut event = event.clone();
    for Action { label, assignment } in &mut event.actions {
        if !matches!(assignment, Assignment::Becomes(..)) {
            let assigned = assignment.assigned().to_vec();
            let primed: Vec<Var> = assigned.iter().map(Var::primed).collect();
            event.guards.push(condition(label, assignment.before_after()));
            *assignment = Assignment::Becomes(assigned, primed.iter().map(Var::term).collect());
            event.parameters.extend(primed);
        }
    }
    event
}

fn condition(label: &Name, term: Term) -> Guard {
    let fact = Fact { component: Name::default(), owner: None, label: label.clone() };
    Guard { fact, term, theorem: false }
}

/// Finds at most `most` choices of an event, and samples those that are endless.
pub(super) fn effort(most: usize) -> Effort {
    Effort { solutions: most, breadth: most.min(8), ..Width::Full.effort() }
}

impl Animation {
    /// Indices into the menu: the initialisation before it has been taken, and then the others.
    pub(super) fn open_events(&self) -> std::ops::Range<usize> {
        let count = self.machine.events.len();
        if self.position == 0 { count..count + 1 } else { 0..count }
    }

    pub(super) fn event_named(&self, name: &str) -> Result<usize, String> {
        let events = &self.menu.0.events;
        match events.iter().position(|event| event.name == name) {
            Some(event) if self.open_events().contains(&event) => Ok(event),
            Some(_) if self.position == 0 => Err("the machine has not been initialised".to_owned()),
            Some(_) => Err("the machine has been initialised already".to_owned()),
            None => Err(format!("`{}` has no event `{name}`", self.machine.frame.name)),
        }
    }

    /// As it is written, for an index into the menu.
    pub(super) fn original(&self, event: usize) -> &Event {
        self.machine.events.get(event).unwrap_or(&self.machine.initialisation)
    }

    /// One for each event, with at most `most` choices each. It is cut short when cancelled.
    pub fn offers(&self, most: usize, cancel: &Cancel) -> Vec<Offer> {
        let system = TransitionSystem::new(&self.menu.0, None);
        let mut stepper = self.stepper(&system, self.instance(), most);
        let events = self.open_events().take_while(|_| !cancel.is_cancelled());
        events.map(|event| self.offer_by(&mut stepper, &Call::any(event), event)).collect()
    }

    pub fn is_deadlock(&self, cancel: &Cancel) -> bool {
        self.offers(1, cancel).iter().all(Offer::is_disabled) && !cancel.is_cancelled()
    }

    /// The choices of one event that satisfy a predicate on the state, the parameters and, with
    /// primes, the state after. An empty predicate is true.
    pub fn offer(&self, event: &str, predicate: &str, most: usize) -> Result<Offer, String> {
        let index = self.event_named(event)?;
        let mut event = Event::clone(&self.menu.0.events[index]);
        let mut instance = self.instance().clone();
        if !predicate.trim().is_empty() {
            event.guards.push(condition(&Name::default(), self.wish(&event, predicate)?));
            self.constants.name_elements_in(&mut instance);
        }
        let narrowed = Machine { events: vec![event.into()], ..self.menu.0.clone() };
        let system = TransitionSystem::new(&narrowed, None);
        Ok(self.offer_by(&mut self.stepper(&system, &instance, most), &Call::any(0), index))
    }

    /// The predicate, with each variable after the event replaced by what the event gives it.
    fn wish(&self, event: &Event, predicate: &str) -> Result<Term, String> {
        let variables = &self.machine.frame.variables;
        let primed: Vec<Var> = variables.iter().map(Var::primed).collect();
        let before = variables.iter().filter(|_| self.position > 0);
        let names = before.chain(&primed).chain(&event.parameters);
        let vocabulary = self.constants.vocabulary(&self.machine).with(names);
        let mut after: Substitution =
            variables.iter().map(|var| (var.primed().name, var.term())).collect();
        for Action { assignment, .. } in &event.actions {
            for (var, term) in assignment.assigned().iter().zip(assignment.terms()) {
                after.insert(var.primed().name, term.clone());
            }
        }
        Ok(after.apply(&vocabulary.read(predicate, Some(&Type::Pred))?))
    }

    pub(super) fn stepper<'a>(
        &self,
        system: &'a TransitionSystem<'a>,
        instance: &'a eventb_logic::Valuation,
        most: usize,
    ) -> Stepper<'a> {
        let mut stepper = Stepper::new(system, instance, effort(most));
        self.state().into_iter().for_each(|state| stepper.enter(state));
        stepper
    }

    /// The step of an enabled call. `event` is its index in the menu.
    pub(super) fn outcome(
        &self,
        stepper: &mut Stepper,
        call: &Call,
        event: usize,
        mut values: Vec<Value>,
    ) -> Result<Step, Gap> {
        let mut state = Vec::new();
        let deadline = Deadline::after(std::time::Duration::MAX, &Cancel::default());
        stepper.fire(call.event, &values, &deadline, |next| state = next.to_vec())?;
        values.truncate(self.original(event).parameters.len());
        let is_first = self.position == 0;
        Ok(Step {
            cause: if is_first { Cause::Initialisation } else { Cause::Event(event, values) },
            state,
        })
    }

    pub(super) fn offer_by(&self, stepper: &mut Stepper, call: &Call, event: usize) -> Offer {
        let (found, name) = (stepper.enabling(call), self.original(event).name.clone());
        let from: Option<Arc<[Value]>> = self.state().map(Arc::from);
        let (mut choices, mut gap) = (Vec::new(), found.gap);
        for values in found.values {
            match self.outcome(stepper, call, event, values) {
                Ok(step) => {
                    let shown = self.speller().change(self.state(), &step);
                    choices.push(Choice { shown, from: from.clone(), step });
                }
                Err(own) => gap = Some(own),
            }
        }
        let refusal = match gap {
            None | Some(Gap::DoubtfulGuard) if choices.is_empty() => {
                Some(self.refusal(event, call))
            }
            None | Some(Gap::DoubtfulGuard) => None,
            Some(Gap::Parameters) if !choices.is_empty() => None,
            Some(Gap::Parameters) => match self.refusal(event, call) {
                refusal @ Refusal::Guard { .. } => Some(refusal),
                _ => Some(Refusal::Gap(name.clone(), Gap::Parameters)),
            },
            Some(Gap::UndefinedGuard) if self.has_defined_guards(event) => {
                Some(Refusal::Gap(name.clone(), Gap::UndefinedAction))
            }
            Some(gap) => Some(Refusal::Gap(name.clone(), gap)),
        };
        let has_more = found.gap == Some(Gap::Parameters) && !choices.is_empty();
        Offer { event: name, choices, has_more, refusal }
    }

    fn has_defined_guards(&self, event: usize) -> bool {
        let event = self.original(event);
        let guards =
            Constraints::new(&event.parameters, &Vec::from_iter(event.conditions().cloned()));
        !self.evaluator().solve(&guards, &effort(64)).undefined
    }

    /// Why a call has no step.
    fn refusal(&self, index: usize, call: &Call) -> Refusal {
        let (event, mut evaluator) = (self.original(index), self.evaluator());
        let mut free = Vec::new();
        for (at, parameter) in event.parameters.iter().enumerate() {
            match call.arguments.get(at) {
                Some(Some(value)) => evaluator.assign(&parameter.name, value.clone()),
                _ => free.push(parameter.clone()),
            }
        }
        let mut is_false = |vars: &[Var], terms: &[Term]| {
            let vars = vars.iter().filter(|var| terms.iter().any(|term| term.mentions(&var.name)));
            let constraints = Constraints::new(&Vec::from_iter(vars.cloned()), terms);
            let solved = evaluator.solve(&constraints, &Effort { breadth: 8, ..effort(1) });
            solved.complete && solved.found.is_empty()
        };
        let mut so_far = Vec::new();
        for Guard { fact, term, .. } in event.guards.iter().filter(|guard| !guard.theorem) {
            for conjunct in term.conjuncts() {
                so_far.push(conjunct.clone());
                if is_false(&free, &so_far) {
                    return Refusal::Guard { fact: fact.clone(), term: conjunct.clone() };
                }
            }
        }
        let whole = &self.menu.0.events[index];
        free.extend_from_slice(&whole.parameters[event.parameters.len()..]);
        match is_false(&free, &Vec::from_iter(whole.conditions().cloned())) {
            true => Refusal::Gap(event.name.clone(), Gap::Infeasible),
            false => Refusal::Unwanted,
        }
    }
}
