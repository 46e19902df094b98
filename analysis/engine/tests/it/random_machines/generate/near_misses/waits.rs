//! Near misses of the rules that go through a predicate R, which must begin, last and be enough.

use super::{Generator, claim};
use crate::random_machines::formula::{Call, Formula, Number};
use crate::random_machines::graph::Graph;
use crate::random_machines::model::{Machine, Property};
use crate::random_machines::system::{State, System};

impl Generator {
    pub(super) fn missed_waits(&mut self) -> Machine {
        self.machine = Machine { invariants: Vec::new(), ..self.first_machine() };
        for _ in 0..3 {
            let kind = self.below(6);
            self.add_miss(|own| own.missed_wait(kind));
        }
        self.machine.clone()
    }

    fn missed_wait(&mut self, kind: usize) -> Property {
        let (p, q, s) = (self.predicate(), self.predicate(), self.predicate());
        let (soon, until) = (q.clone().under("◇"), s.clone().join("until", q.clone()));
        // A wait within this ends soon, if it ever begins.
        let near = self.pick(&[q.clone(), q.clone(), q.clone().join("∨", s.clone())]);
        let within = self.pick(&[q.clone(), q.clone().join("∧", p.clone())]);
        let (formula, via) = match kind {
            0 => (p.join("⇒", self.pick(&[soon, until])), near),
            1 => (p.triggers(until), near),
            // R begins, but need not last.
            2 => (within.triggers(s.triggers(soon)), near),
            3 => (within.triggers(q.under("□").under("◇")), near),
            // R lasts, but need not imply the goal.
            4 => (p.clone().triggers(q.under("□").under("◇")), self.states_from(&p, false)),
            // R holds after the trigger's step, but perhaps not before it.
            _ => {
                let event = self.pick(&self.machine.events.clone()).name;
                let taken = Formula::Taken(Call { event, arguments: Vec::new() });
                let trigger = self.pick(&[taken.clone(), taken.join("∧", p)]);
                let after = self.states_from(&trigger, true);
                let holds = [after.clone().under("□"), after.clone().join("unless", q)];
                (trigger.triggers(self.pick(&holds)), after)
            }
        };
        let variant = self.one_in(2).then(|| "variant x".to_owned());
        claim(formula, variant.into_iter().chain([format!("via {via}")]))
    }

    /// The states that can be reached from a position with `trigger`, or from the one after it.
    fn states_from(&self, trigger: &Formula, is_late: bool) -> Formula {
        let System { states, steps, .. } = self.machine.whole_system();
        let starts = steps.iter().filter(|step| step.1.satisfies(trigger));
        let starts: Vec<usize> = starts.map(|step| if is_late { step.2 } else { step.0 }).collect();
        let graph = Graph::new(states.len(), steps.iter().map(|step| (step.0, step.2)));
        let is_at = |state: &State| {
            let names = self.coordinates().into_iter();
            Formula::all(names.map(|name| Formula::equals(name, Number::Literal(state[name]))))
        };
        let reached = states.iter().zip(graph.reachable(starts)).filter(|own| own.1);
        Formula::any(reached.map(|own| is_at(own.0)))
    }
}
