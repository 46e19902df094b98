//! Claims whose proofs are likely to fail on one premise alone. Some of them are true.
//!
//! Such a claim needs a machine, a formula and clauses that suit one another, which chance seldom
//! brings together. So each kind here fixes their outline, and leaves the rest to chance.

mod carried;
mod rings;
mod stops;
mod turns;
mod waits;

use super::Generator;
use crate::random_machines::formula::{Formula, X, Y};
use crate::random_machines::model::{Claim, Event, Machine, Property, Update};

fn claim(formula: Formula, clauses: impl IntoIterator<Item = String>) -> Property {
    Property {
        parameter: None,
        claim: Claim::Formula(formula),
        fair: Vec::new(),
        using: Vec::new(),
        clauses: clauses.into_iter().collect(),
    }
}

fn event(index: usize, updates: Vec<(usize, Update)>) -> Event {
    Event { name: format!("e{index}"), updates, ..Event::default() }
}

impl Generator {
    pub(super) fn near_misses(&mut self) -> Vec<Machine> {
        match self.below(11) {
            0 | 1 => vec![self.missed_waits()],
            2..5 => vec![self.missed_turns()],
            5 | 6 => vec![self.missed_descents()],
            7 => vec![self.missed_stops()],
            _ => self.missed_carrying(),
        }
    }

    /// Begins a machine with no events, in which `x` goes up to one of `tops`.
    fn begin_machine(&mut self, tops: &[i64]) {
        let top = self.pick(tops);
        self.machine = Machine { top, variables: vec![X, Y], ..Machine::default() };
        let first = self.start(X);
        let updates = vec![(X, self.pick(&[first, Update::To(top)])), (Y, Update::Among(0, 1))];
        self.machine.initialisation =
            Event { name: "INITIALISATION".into(), updates, ..Event::default() };
    }

    /// Adds a claim to the machine in hand: a false one, more often than not.
    fn add_miss(&mut self, make: impl FnMut(&mut Generator) -> Property) {
        let (machine, tries) = (self.machine.clone(), self.pick(&[1, 8, 8]));
        let property = self.seek(tries, make, |property| !property.is_true(&machine));
        self.machine.properties.push(property);
    }
}
