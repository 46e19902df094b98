//! Near misses of FAIR, and of the fairness that a lemma asks for: work that waits for its turn.

use super::{Generator, claim, event};
use crate::random_machines::formula::{
    Argument, Call, Fairness, Formula, Number, P, Q, X, Y, group_text,
};
use crate::random_machines::generate::machines::count_down;
use crate::random_machines::model::{Event, Machine, Property, Update};

impl Generator {
    pub(super) fn missed_turns(&mut self) -> Machine {
        self.begin_machine(&[2, 2, 3]);
        let (name, value) = (self.pick(&[P, Q]), self.value(Y));
        let turns = match self.below(6) {
            0 => vec![None],
            1 => vec![Some(Number::Literal(value))],
            2 => vec![Some(Number::Literal(value)), Some(Number::Literal(1 - value))],
            _ => vec![Some(Number::Name(name))],
        };
        let mut workers = Vec::new();
        for turn in &turns {
            let mut worker = event(workers.len(), Vec::new());
            count_down(&mut worker, X);
            worker.parameters.extend((*turn == Some(Number::Name(name))).then_some(name));
            worker.guards.extend(turn.clone().map(|turn| Formula::equals(Y, turn)));
            workers.push(worker);
        }
        // The other event passes the turn on, or undoes the work.
        let more = Update::Clamped(Number::Name(X).plus(Number::Literal(1)));
        let update = match turns == [None] || self.one_in(6) {
            true => (X, self.pick(&[more, Update::Change, Update::To(self.machine.top)])),
            false => (Y, self.pick(&[Update::Next, Update::Change, Update::Among(0, 1)])),
        };
        let mut other = event(workers.len(), vec![update]);
        other.guards.extend(self.one_in(5).then(|| self.predicate()));
        self.machine.events = [workers.clone(), vec![other]].concat();

        self.add_miss(|own| own.work_ends(&workers));
        let machine = self.machine.clone();
        let lemma = self.seek(8, |own| own.work_ends(&workers), |it| it.is_true(&machine));
        self.machine.properties.push(lemma.clone());
        self.add_miss(|own| Property {
            fair: own.weakened(&lemma.fair),
            using: vec![(0, 1)],
            clauses: Vec::new(),
            ..lemma.clone()
        });
        self.machine.clone()
    }

    /// That `x` comes to zero, with some fairness to each of the `workers`.
    fn work_ends(&mut self, workers: &[Event]) -> Property {
        let done = Formula::equals(X, Number::Literal(0)).under("◇");
        let formula = self.pick(&[done.clone(), done.under("□")]);
        let mut property = claim(formula, ["variant x".to_owned()]);
        let (is_strong, turn) = (self.one_in(3), Argument::Is(Number::Name(Y)));
        for worker in workers {
            let group = |argument: &Argument| {
                let arguments = worker.parameters.iter().map(|_| argument.clone()).collect();
                vec![Call { event: worker.name.clone(), arguments }]
            };
            let argument = if self.one_in(3) { &turn } else { &Argument::Each };
            property.fair.push(Fairness { is_strong, group: group(argument) });
            if !worker.parameters.is_empty() && self.one_in(2) {
                property.clauses.push(format!("helpful {}", group_text(&group(&turn))));
            }
        }
        if self.one_in(4) {
            property.fair.extend(self.fairness().pop());
        }
        property
    }
}
