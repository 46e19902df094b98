//! Near misses on machines that stop: each event meets the premises, and `ext` may not.

use super::{Generator, claim, event};
use crate::random_machines::formula::{Call, Fairness, Formula, Number, X, Y, group_text};
use crate::random_machines::generate::machines::count_down;
use crate::random_machines::model::{Machine, Property};

impl Generator {
    pub(super) fn missed_stops(&mut self) -> Machine {
        self.begin_machine(&[1, 2, 3]);
        for index in 0..self.pick(&[1, 1, 2]) {
            let mut own = event(index, Vec::from_iter(self.one_in(2).then(|| (Y, self.update(Y)))));
            count_down(&mut own, X);
            own.guards.extend(self.one_in(5).then(|| self.predicate()));
            self.machine.events.push(own);
        }
        for _ in 0..3 {
            let kind = self.below(4);
            self.add_miss(|own| own.missed_stop(kind));
        }
        self.machine.clone()
    }

    fn missed_stop(&mut self, kind: usize) -> Property {
        // The lower two are negative where the last steps begin, which BOUND may or may not allow.
        let variant = format!("variant {}", self.pick(&["x", "x", "x − 2", "x − 3"]));
        let (p, q) = (self.predicate(), self.predicate());
        let events = self.machine.events.iter();
        let group: Vec<Call> =
            events.map(|own| Call { event: own.name.clone(), arguments: Vec::new() }).collect();
        let taken = Formula::any(group.iter().cloned().map(Formula::Taken));
        match kind {
            0 => claim(q.under("◇").under("□"), [variant, "by EXT".to_owned()]),
            1 => claim(taken.under("¬").triggers(q.clone().under("◇")), [format!("via {q}")]),
            2 => {
                let goal = self.pick(&[taken.clone(), taken.join("∨", q)]);
                let helpful =
                    self.one_in(2).then(|| format!("helpful {} when ⊤", group_text(&group)));
                let fair = vec![Fairness { is_strong: self.one_in(4), group }];
                let clauses = [variant].into_iter().chain(helpful);
                Property { fair, ..claim(goal.under("◇").under("□"), clauses) }
            }
            _ => {
                let runs = Formula::Compare(Number::Name(X), ">", Number::Literal(0));
                let moves = [Formula::Deadlock.under("¬"), runs.clone(), runs.join("∨", p)];
                let moved = self.pick(&moves).under("previously");
                let holds = [moved.clone().under("□"), moved.clone().join("unless", q)];
                claim(moved.clone().triggers(self.pick(&holds)), [format!("via {moved}")])
            }
        }
    }
}
