//! Near misses of `using M0.p`: a sound refinement, and a lemma that it need not keep.

use super::{Generator, event};
use crate::random_machines::formula::{Argument, Call, Formula, Number, P, X, Y, Z};
use crate::random_machines::generate::claims::Draft;
use crate::random_machines::generate::machines::count_down;
use crate::random_machines::generate::refinements::{drop_parameter, unchanged};
use crate::random_machines::model::{Event, Machine, Property, Update};

impl Generator {
    pub(super) fn missed_carrying(&mut self) -> Vec<Machine> {
        self.begin_machine(&[1, 2, 3]);
        let mut first = event(0, vec![(X, Update::Next)]);
        // What tells the steps apart, if anything, is lost in the refinement.
        match self.below(4) {
            0 => {
                let case = Formula::equals(Y, Number::Literal(self.value(Y)));
                let guards = vec![case.clone().under("¬")];
                self.machine.events.push(Event { guards, ..event(1, first.updates.clone()) });
                first.guards.push(case);
            }
            1 => {
                first.parameters.push(P);
                first.guards.push(Formula::equals(Y, Number::Name(P)));
            }
            _ => {}
        }
        self.machine.events.insert(0, first);
        let mut above = self.machine.clone();
        let mut below = self.slower(&above);
        let is_blurred = above.events.len() > 1 || !above.events[0].parameters.is_empty();
        for index in 0..2 {
            self.machine = above.clone();
            let kind = if is_blurred && index == 0 { 0 } else { 1 + self.below(5) };
            let pair = |own: &mut Generator| {
                let make = |own: &mut Generator| own.fragile_lemma(kind);
                let lemma = own.seek(12, make, |it| it.property.is_true(&above));
                (own.carried(&lemma, &below).property, lemma)
            };
            let tries = self.pick(&[1, 6, 6]);
            let (claim, lemma) = self.seek(tries, pair, |pair| !pair.0.is_true(&below));
            // Only the proof of a plain lemma is of interest, and needs clauses.
            let lemma = if kind == 5 { self.with_fitting_clauses(lemma) } else { lemma.property };
            above.properties.push(lemma);
            below.properties.push(Property { using: vec![(0, index)], ..claim });
        }
        vec![above, below]
    }

    /// A refinement that merges events, drops parameters, and puts steps in between. The new event
    /// is declared convergent, at times falsely.
    fn slower(&mut self, above: &Machine) -> Machine {
        let mut machine = unchanged(above);
        machine.variables.push(Z);
        machine.variant = Some(Number::Name(Z));
        machine.initialisation.updates.push((Z, Update::To(1)));
        self.merge(&mut machine.events);
        for event in &mut machine.events {
            if !event.parameters.is_empty() && !self.one_in(4) {
                drop_parameter(event, Number::Name(Y));
            }
            event.updates.extend((!self.one_in(4)).then_some((Z, Update::To(1))));
        }
        let mut new = Event { name: "new".into(), status: "convergent", ..Event::default() };
        match self.one_in(4) {
            true => new.updates.push((Z, self.pick(&[Update::Next, Update::To(0)]))),
            false => count_down(&mut new, Z),
        }
        machine.events.push(new);
        machine
    }

    fn fragile_lemma(&mut self, kind: usize) -> Draft {
        let (p, q) = (self.predicate(), self.predicate());
        let Event { name, parameters, .. } = self.pick(&self.machine.events.clone());
        let fixed = parameters.iter().filter(|_| kind == 0);
        let arguments = fixed.map(|_| Argument::Is(Number::Literal(self.value(Y)))).collect();
        let taken = Formula::Taken(Call { event: name, arguments });
        let soon = q.clone().under("◇");
        let formula = match kind {
            0 => taken.triggers(soon),
            1 => p.triggers(q.clone().under(self.pick(&["next", "next", "previously"]))),
            2 => {
                let sign = self.pick(&["≠", "≠", "<", ">"]);
                let changes = Formula::Compare(Number::Primed(X), sign, Number::Name(X));
                self.pick(&[changes.clone().under("□"), p.triggers(changes)])
            }
            3 => self.pick(&[
                taken.clone().under("□").under("◇"),
                taken.clone().join("until", q.clone()),
                p.triggers(taken),
            ]),
            4 => {
                let other = taken.under("¬");
                self.pick(&[other.clone(), other.join("∧", p)]).triggers(soon)
            }
            _ => soon.under("□"),
        };
        let mut draft = self.response(Formula::Truth(true), q).claiming(formula);
        draft.property.fair.clear();
        draft
    }
}
