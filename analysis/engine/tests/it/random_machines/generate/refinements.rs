//! Random refinements of a machine. Most are correct.

use super::Generator;
use super::machines::count_down;
use crate::random_machines::formula::{Formula, Number, P, Q, W, X, Y, Z, putting};
use crate::random_machines::model::{Event, Machine, Update};

fn opposite(number: Number) -> Number {
    Number::Literal(1).minus(number)
}

/// What stands for `y` in a machine that has dropped it.
pub(super) fn glued(leaf: &Number) -> Option<Number> {
    match leaf {
        Number::Name(Y) => Some(opposite(Number::Name(Z))),
        Number::Primed(Y) => Some(opposite(Number::Primed(Z))),
        _ => None,
    }
}

fn replace(event: &mut Event, new: &dyn Fn(&Number) -> Option<Number>) {
    event.guards.iter_mut().for_each(|guard| *guard = guard.replaced(new));
    for (_, update) in &mut event.updates {
        if let Update::Clamped(number) = update {
            *number = number.replaced(new);
        }
    }
}

/// Puts `z`, which is `1 − y`, in the place of `y`.
fn drop_variable(event: &mut Event) {
    replace(event, &glued);
    for (variable, update) in event.updates.iter_mut().filter(|own| own.0 == Y) {
        if matches!(update, Update::Among(..) | Update::Change) {
            event.witnesses.push((Number::Primed(Y), opposite(Number::Primed(Z))));
        }
        *variable = Z;
        *update = match update.clone() {
            Update::To(value) => Update::To(1 - value),
            Update::Clamped(number) => Update::Clamped(opposite(number)),
            Update::Among(low, high) => Update::Among(1 - high, 1 - low),
            flip => flip,
        };
    }
}

/// The event as it refines itself.
fn kept(event: &Event) -> Event {
    let status = if event.status == "anticipated" { event.status } else { "" };
    let refines = vec![event.name.clone()];
    Event { status, refines, extended: None, witnesses: Vec::new(), ..event.clone() }
}

/// The refinement that changes nothing.
pub(super) fn unchanged(above: &Machine) -> Machine {
    Machine {
        level: above.level + 1,
        inherited: above.variables.clone(),
        invariants: Vec::new(),
        variant: None,
        initialisation: Event { refines: Vec::new(), ..kept(&above.initialisation) },
        events: above.events.iter().map(kept).collect(),
        ..above.clone()
    }
}

/// Puts a witness in the place of the first parameter.
pub(super) fn drop_parameter(event: &mut Event, value: Number) {
    let name = event.parameters.remove(0);
    replace(event, &putting(name, value.clone()));
    event.witnesses.push((Number::Name(name), value));
}

impl Generator {
    pub(super) fn refinement(&mut self, above: &Machine) -> Machine {
        let mut machine = unchanged(above);
        let drops = above.level == 0 && self.one_in(4);
        if drops {
            machine.variables = vec![X, Z];
            machine.invariants.push(Formula::equals(Y, opposite(Number::Name(Z))));
            machine.events.iter_mut().chain([&mut machine.initialisation]).for_each(drop_variable);
        }
        let fresh = [Z, W].into_iter().find(|name| !machine.variables.contains(name));
        let fresh = fresh.filter(|_| !self.one_in(4));
        machine.variables.extend(fresh);
        self.machine = machine.clone();
        machine.initialisation.updates.extend(fresh.map(|name| (name, self.start(name))));

        let mut old = std::mem::take(&mut machine.events);
        self.merge(&mut old);
        for event in old {
            let extensible =
                above.event(&event.name).filter(|_| !drops && event.refines.len() == 1);
            machine.events.extend(self.refined(event, extensible, fresh));
        }
        for index in 0..self.pick(&[0, 1, 1, 1, 2]) {
            machine.events.push(self.new_event(format!("new{}{index}", machine.level), fresh));
        }
        if machine.events.iter().any(|event| !event.status.is_empty()) {
            let last = machine.variables[machine.variables.len() - 1];
            machine.variant =
                Some(Number::Name(if self.one_in(6) { self.variable() } else { last }));
        }
        self.bound.clear();
        machine
    }

    /// Merges the last event with an earlier one that has its actions.
    pub(super) fn merge(&mut self, events: &mut Vec<Event>) {
        let Some((last, others)) = events.split_last_mut() else { return };
        let is_twin = |own: &&mut Event| {
            (&own.updates, &own.parameters, own.status)
                == (&last.updates, &last.parameters, last.status)
        };
        if let Some(twin) = others.iter_mut().find(is_twin).filter(|_| !self.one_in(3)) {
            let either = [&twin.guards, &last.guards].map(|guards| Formula::all(guards.clone()));
            twin.guards = vec![Formula::any(either)];
            twin.refines.push(last.name.clone());
            events.pop();
        }
    }

    /// The events that take the place of one, which may extend the event `above`.
    fn refined(
        &mut self,
        mut event: Event,
        above: Option<&Event>,
        fresh: Option<usize>,
    ) -> Vec<Event> {
        self.bound = event.parameters.clone();
        if event.status == "anticipated" && !self.one_in(3) {
            event.status = "convergent";
        }
        if let Some(name) = fresh {
            event.updates.extend(self.one_in(2).then(|| (name, self.update(name))));
            event.guards.extend(self.one_in(4).then(|| Formula::equals(name, Number::Literal(0))));
        }
        let unused = [P, Q].into_iter().find(|name| !event.parameters.contains(name));
        match self.below(16) {
            0 | 1 => event.guards.push(self.predicate()),
            2 | 3 => {
                let case = self.predicate();
                let mut other = Event {
                    name: format!("{}_{}", event.name, self.machine.level),
                    ..event.clone()
                };
                other.guards.push(if self.one_in(4) {
                    self.predicate()
                } else {
                    case.clone().under("¬")
                });
                event.guards.push(case);
                return vec![event, other];
            }
            4..7 if !event.parameters.is_empty() => {
                let value = self.pick(&[
                    Number::Literal(0),
                    Number::Literal(1),
                    Number::Name(self.machine.variables[1]),
                ]);
                drop_parameter(&mut event, value);
            }
            7 | 8 => event.parameters.reverse(),
            9 => event.parameters.splice(0..0, unused).for_each(drop),
            10 | 11 if above.is_some() => {
                event.parameters.extend(unused.filter(|_| self.one_in(2)));
                event.extended = above.cloned().map(Box::new);
            }
            // This breaks the refinement, unless it happens to change nothing.
            12 if self.one_in(2) => match event.updates.first_mut() {
                Some((variable, update)) if self.one_in(2) => *update = self.update(*variable),
                _ => event.guards.clear(),
            },
            _ => {}
        }
        vec![event]
    }

    fn new_event(&mut self, name: String, fresh: Option<usize>) -> Event {
        let status = self.pick(&["convergent", "convergent", "convergent", "anticipated", ""]);
        let parameters = Vec::from_iter(self.one_in(5).then_some(P));
        self.bound = parameters.clone();
        let mut event = Event { name, status, parameters, ..Event::default() };
        event.guards.extend(self.one_in(4).then(|| self.predicate()));
        match fresh {
            Some(name) if !self.one_in(4) => count_down(&mut event, name),
            Some(name) => event.updates.push((name, self.update(name))),
            None => {}
        }
        event
    }
}
