//! Random predicates, temporal formulas and fairness, and small changes to them.

use super::Generator;
use crate::random_machines::formula::{
    Argument, Call, Fairness, Formula, N, Number, P, Q, X, Y, Z,
};

const SIGNS: [&str; 8] = ["=", "=", "=", "≠", "<", "≤", ">", "≥"];
const PREFIXES: [&str; 10] =
    ["□", "□", "◇", "◇", "¬", "next", "next", "previously", "once", "historically"];
const INFIXES: [&str; 8] = ["∧", "∨", "⇒", "⇒", "⇔", "until", "unless", "since"];

impl Generator {
    pub(super) fn value(&mut self, variable: usize) -> i64 {
        self.random.i64(0..=self.machine.top_of(variable))
    }

    pub(super) fn variable(&mut self) -> usize {
        if self.one_in(3) { X } else { self.pick(&self.machine.variables.clone()) }
    }

    pub(super) fn operand(&mut self, variable: usize) -> Number {
        match self.below(8) {
            0 => Some(self.variable()).filter(|other| *other != variable),
            1 if self.machine.has_constant => Some(N),
            2..6 if !self.bound.is_empty() => Some(self.pick(&self.bound.clone())),
            _ => None,
        }
        .map_or_else(|| Number::Literal(self.value(variable)), Number::Name)
    }

    /// A predicate of Event-B's own.
    pub(super) fn predicate(&mut self) -> Formula {
        if self.one_in(7) {
            return self.predicate().join(self.pick(&["∧", "∨"]), self.predicate());
        }
        let variable = self.variable();
        Formula::Compare(Number::Name(variable), self.pick(&SIGNS), self.operand(variable))
    }

    /// A value for a parameter, which may depend on the state.
    pub(super) fn argument(&mut self) -> Number {
        if self.one_in(4) { Number::Name(self.variable()) } else { self.operand(Y) }
    }

    fn call(&mut self, may_star: bool) -> Call {
        let event = self.below(self.machine.events.len());
        let event = self.machine.events[event].clone();
        let count = event.parameters.len().saturating_sub(usize::from(self.one_in(4)));
        let arguments = (0..count).map(|_| match self.below(8) {
            0 => Argument::Any,
            1..6 if may_star => Argument::Each,
            _ => Argument::Is(self.argument()),
        });
        Call { event: event.name, arguments: arguments.collect() }
    }

    /// An atom that speaks of events or of the step.
    pub(super) fn step_atom(&mut self) -> Formula {
        let variable = self.variable();
        match self.below(10) {
            0 => Formula::Deadlock,
            1 | 2 => Formula::Enabled(self.call(false)),
            3..6 if !self.bound.contains(&variable) => {
                let other =
                    if self.one_in(3) { self.operand(variable) } else { Number::Name(variable) };
                Formula::Compare(Number::Primed(variable), self.pick(&SIGNS[2..]), other)
            }
            _ => Formula::Taken(self.call(false)),
        }
    }

    /// A formula about one position, or about it and its neighbours.
    pub(super) fn local(&mut self) -> Formula {
        match self.below(24) {
            0..5 => self.step_atom(),
            5 => self.step_atom().under("¬"),
            6 => self.local().join(self.pick(&["∧", "∨", "⇒", "⇔"]), self.local()),
            7 => self.local().under(self.pick(&PREFIXES[5..])),
            8 => self.quantified(Generator::local),
            _ => self.predicate(),
        }
    }

    /// Its name is often that of a parameter, of another bound name, or of a variable.
    pub(super) fn quantified(&mut self, body: impl FnOnce(&mut Generator) -> Formula) -> Formula {
        let name = self.pick(&[P, P, P, Q, Y, Z]);
        self.bound.push(name);
        let body = body(self);
        self.bound.pop();
        Formula::Quantified(self.pick(&["∀", "∃"]), name, body.into())
    }

    pub(super) fn any_formula(&mut self, depth: usize) -> Formula {
        let Some(less) = depth.checked_sub(1) else { return self.local() };
        match self.below(9) {
            0 => self.quantified(|inner| inner.any_formula(less)),
            1..5 => self.any_formula(less).under(self.pick(&PREFIXES)),
            5 | 6 => self.any_formula(less).join(self.pick(&INFIXES), self.any_formula(less / 2)),
            _ => self.any_formula(less / 2).join(self.pick(&INFIXES), self.any_formula(less)),
        }
    }

    /// The formula with one atom or operator changed.
    pub(super) fn changed(&mut self, formula: &Formula) -> Formula {
        let target = self.pick(&formula.parts());
        self.changed_at(formula, target)
    }

    fn changed_at(&mut self, formula: &Formula, target: &Formula) -> Formula {
        if !std::ptr::eq(formula, target) {
            return formula.map_operands(&mut |operand| self.changed_at(operand, target));
        }
        match formula.clone() {
            Formula::Compare(a, _, b) if self.one_in(2) => {
                Formula::Compare(a, self.pick(&SIGNS), b)
            }
            Formula::Taken(call) if self.one_in(2) => Formula::Enabled(call),
            Formula::Enabled(call) if self.one_in(2) => Formula::Taken(call),
            Formula::Unary(_, a) if self.one_in(3) => *a,
            Formula::Unary(_, a) => a.under(self.pick(&PREFIXES)),
            Formula::Binary(a, operator, b) if self.one_in(3) => b.join(operator, *a),
            Formula::Binary(a, _, b) => a.join(self.pick(&INFIXES), *b),
            Formula::Quantified(sign, name, a) => {
                Formula::Quantified(if sign == "∀" { "∃" } else { "∀" }, name, a)
            }
            atom if self.one_in(4) => atom.under(self.pick(&PREFIXES)),
            _ => self.local(),
        }
    }

    pub(super) fn fairness(&mut self) -> Vec<Fairness> {
        let one = |generator: &mut Generator| {
            let members = generator.pick(&[0, 1, 1, 1, 1, 1, 1, 2]);
            let group = (0..members).map(|_| generator.call(true)).collect();
            Fairness { is_strong: generator.one_in(3), group }
        };
        (0..self.pick(&[1, 1, 2, 2, 3])).map(|_| one(self)).collect()
    }

    /// The assumptions with one left out, made weak, or given other arguments.
    pub(super) fn weakened(&mut self, fair: &[Fairness]) -> Vec<Fairness> {
        let mut fair = fair.to_vec();
        if fair.is_empty() {
            return fair;
        }
        let at = self.below(fair.len());
        let own = &mut fair[at];
        let is_named = !own.group.is_empty();
        let argument = own.group.first_mut().and_then(|call| call.arguments.first_mut());
        match argument {
            _ if own.is_strong && !self.one_in(3) => own.is_strong = false,
            Some(argument) if !self.one_in(3) => {
                let other = Argument::Is(self.argument());
                *argument = self.pick(&[Argument::Each, Argument::Each, other]);
            }
            _ if is_named && self.one_in(3) => own.group.push(self.call(true)),
            _ => drop(fair.remove(at)),
        }
        fair
    }
}
