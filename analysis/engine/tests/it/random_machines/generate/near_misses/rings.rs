//! Near misses of the variants with bound names, on machines in which every step changes `x`.

use super::{Generator, claim, event};
use crate::random_machines::formula::{Formula, NAMES, Number, P, Q, X, Y, putting};
use crate::random_machines::generate::clauses::ORDERS;
use crate::random_machines::model::{Machine, Property, Update};

impl Generator {
    pub(super) fn missed_descents(&mut self) -> Machine {
        self.begin_machine(&[1, 2, 3]);
        let less = Update::Clamped(Number::Name(X).minus(Number::Literal(1)));
        for index in 0..self.pick(&[1, 1, 2]) {
            let turn = self.pick(&[Update::Next, Update::Next, Update::Change, less.clone()]);
            let mut updates = vec![(X, turn)];
            updates.extend(self.one_in(4).then(|| (Y, self.update(Y))));
            self.machine.events.push(event(index, updates));
        }
        for _ in 0..2 {
            self.add_miss(Generator::with_changing_members);
        }
        self.add_miss(Generator::with_bound_timers);
        self.machine.clone()
    }

    /// A family that loses a member at each step and gains another, perhaps beside one that stays.
    fn with_changing_members(&mut self) -> Property {
        let name = NAMES[self.pick(&[P, Q, Y])];
        let (order, stays) = match self.one_in(4) {
            true => ("multiset", true),
            false => (self.pick(&ORDERS), self.one_in(4)),
        };
        let (others, measure) = match stays {
            true => (format!(" ∨ {name} = {}", self.random.i64(3..=5)), name.to_owned()),
            false => (String::new(), self.pick(&["0", "1", "2", name]).to_owned()),
        };
        let members = format!("{name} ∈ 0‥5 ∧ ({name} = x{others})");
        let variant = format!("variant {order}(λ{name}·{members} ∣ {measure})");
        claim(self.predicate().under("◇").under("□"), [variant])
    }

    /// A variant with a timer for each value of a bound name, and a claim about some of those values.
    fn with_bound_timers(&mut self) -> Property {
        let (name, sign) = (self.pick(&[P, Y, Y, Y]), self.pick(&["<", "≤", ">", "≥"]));
        let member = Formula::Compare(Number::Name(name), sign, Number::Primed(X));
        let is_negated = !self.one_in(4);
        let case = |value: i64| {
            let atom = member.replaced(&putting(name, Number::Literal(value)));
            if is_negated { atom.under("¬") } else { atom }
        };
        // The assumption is about a value that `x` never has, so it always holds or never does.
        let assumed = case(self.pick(&[-1, 4])).under("□");
        // Were the bound name taken for `y`, the values of `y` would be the ones to go wrong.
        let values = if self.one_in(4) { vec![self.value(X)] } else { vec![0, 1] };
        let promise = Formula::any(values.into_iter().map(|it| case(it).under("□").under("◇")));
        let (first, last) = (self.comprehension(name, &member), self.pick(&[", 0", ", x", ""]));
        claim(assumed.join("⇒", promise), [format!("variant {first}{last}"), "by TIMER".into()])
    }
}
