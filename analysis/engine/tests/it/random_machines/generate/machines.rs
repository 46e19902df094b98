//! Random machines that refine no other.

use super::Generator;
use crate::random_machines::formula::{Formula, Number, P, Q, X, Y};
use crate::random_machines::model::{Event, Machine, Update};

/// Lowers the variable while it is positive, so that a variant has a chance.
pub(super) fn count_down(event: &mut Event, variable: usize) {
    let own = Number::Name(variable);
    event.guards.push(Formula::Compare(own.clone(), ">", Number::Literal(0)));
    event.updates.push((variable, Update::Clamped(own.minus(Number::Literal(1)))));
}

impl Generator {
    pub(super) fn start(&mut self, variable: usize) -> Update {
        let (a, b) = (self.value(variable), self.value(variable));
        if self.one_in(3) { Update::Among(a.min(b), a.max(b)) } else { Update::To(a.max(b)) }
    }

    pub(super) fn update(&mut self, variable: usize) -> Update {
        match self.below(7) {
            0 => self.start(variable),
            1 | 2 => Update::To(self.value(variable)),
            3 => Update::Clamped(Number::Name(variable).plus(self.operand(variable))),
            4 => Update::Clamped(self.operand(variable)),
            5 => Update::Next,
            _ => Update::Change,
        }
    }

    fn event(&mut self, index: usize) -> Event {
        let parameters: &[usize] = self.pick(&[&[][..], &[], &[], &[], &[P], &[P], &[Q], &[P, Q]]);
        self.bound = parameters.to_vec();
        let mut event =
            Event { name: format!("e{index}"), parameters: self.bound.clone(), ..Event::default() };
        match if index == 0 { self.below(4) } else { 2 + self.below(6) } {
            // Work that waits for its turn, which tells the kinds of fairness apart.
            0..=2 => {
                count_down(&mut event, X);
                let turn = self.bound.first().map_or(Number::Literal(1), |&own| Number::Name(own));
                event.guards.extend((!self.one_in(3)).then(|| Formula::equals(Y, turn)));
                if self.one_in(4) {
                    event.updates.push((Y, self.update(Y)));
                }
            }
            // It passes the turn on, or idles.
            4 | 5 => {
                event.guards.extend(self.one_in(3).then(|| self.predicate()));
                event.updates.extend((!self.one_in(4)).then_some((Y, Update::Next)));
            }
            _ => {
                event.guards.extend((0..self.pick(&[0, 1, 1, 1, 2])).map(|_| self.predicate()));
                for variable in [X, Y] {
                    event
                        .updates
                        .extend((!self.one_in(3)).then(|| (variable, self.update(variable))));
                }
            }
        }
        self.bound.clear();
        event
    }

    pub(super) fn first_machine(&mut self) -> Machine {
        let (has_constant, top) = (self.one_in(10), self.pick(&[1, 2, 2, 3]));
        self.machine = Machine { has_constant, top, variables: vec![X, Y], ..Machine::default() };
        let mut events: Vec<Event> =
            (0..self.pick(&[1, 2, 2, 3, 3])).map(|at| self.event(at)).collect();
        // Only events with the same actions can be merged.
        if self.one_in(4) {
            let (name, guards) = (format!("e{}", events.len()), vec![self.predicate()]);
            let twin = Event { name, guards, ..self.pick(&events) };
            events.push(twin);
        }
        let updates = vec![(X, self.start(X)), (Y, self.start(Y))];
        Machine {
            invariants: Vec::from_iter(self.one_in(12).then(|| self.predicate())),
            initialisation: Event { name: "INITIALISATION".into(), updates, ..Event::default() },
            events,
            ..self.machine.clone()
        }
    }

    /// Changes a guard or an action, or adds an event.
    pub(super) fn change_machine(&mut self, machine: &mut Machine) {
        self.bound.clear();
        let at = self.below(machine.events.len());
        match self.below(4) {
            0 => drop(machine.events[at].guards.pop()),
            1 => machine.events[at].guards.push(self.predicate()),
            2 => {
                let variable = self.variable();
                machine.events[at].updates.retain(|own| own.0 != variable);
                machine.events[at].updates.push((variable, self.update(variable)));
            }
            _ => machine.events.push(self.event(machine.events.len())),
        }
    }
}
