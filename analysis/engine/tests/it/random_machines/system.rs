//! What a machine does, worked out naively and with none of the product's code.

use super::formula::{Argument, Call, Formula, N, NAMES, Number};
use super::model::{Event, Machine, Update};

/// A value for each name; 0 for those that are not in use.
pub(super) type State = [i64; NAMES.len()];

/// An event and its parameters.
pub(super) type Label = (String, Vec<i64>);

/// A step, with all that a formula can ask of it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Position {
    pub(super) before: State,
    /// `None` for the stutter that follows a deadlock.
    pub(super) label: Option<Label>,
    pub(super) after: State,
    pub(super) enabled: Vec<Label>,
}

/// A graph whose edges are positions. Several nodes may have one state.
#[derive(Clone, Default)]
pub(super) struct System {
    pub(super) states: Vec<State>,
    pub(super) initial: Vec<usize>,
    pub(super) steps: Vec<(usize, Position, usize)>,
}

impl Number {
    pub(super) fn value(&self, before: &State, after: &State) -> i64 {
        match self {
            Number::Literal(value) => *value,
            Number::Name(name) => before[*name],
            Number::Primed(name) => after[*name],
            Number::Sum(a, b) => a.value(before, after) + b.value(before, after),
            Number::Difference(a, b) => a.value(before, after) - b.value(before, after),
        }
    }
}

impl Position {
    fn fits(&self, call: &Call, (event, values): &Label) -> bool {
        *event == call.event
            && call.arguments.iter().zip(values).all(|(argument, value)| match argument {
                Argument::Is(number) => number.value(&self.before, &self.after) == *value,
                Argument::Any | Argument::Each => true,
            })
    }

    pub(super) fn takes(&self, call: &Call) -> bool {
        self.label.iter().any(|label| self.fits(call, label))
    }

    pub(super) fn enables(&self, call: &Call) -> bool {
        self.enabled.iter().any(|label| self.fits(call, label))
    }

    /// Whether a formula holds here. `temporal` is told each other operator, with the truth of its
    /// operands, always in the same order. A prefix operator's left operand is `⊤`.
    pub(super) fn reads(
        &self,
        formula: &Formula,
        temporal: &mut dyn FnMut(bool, &str, bool) -> bool,
    ) -> bool {
        let (a, operator, b) = match formula {
            Formula::Truth(value) => return *value,
            Formula::Taken(call) => return self.takes(call),
            Formula::Enabled(call) => return self.enables(call),
            Formula::Deadlock => return self.enabled.is_empty(),
            Formula::Quantified(..) => return self.reads(&formula.expanded(), temporal),
            Formula::Compare(a, sign, b) => {
                let [a, b] = [a, b].map(|number| number.value(&self.before, &self.after));
                let signs = match a.cmp(&b) {
                    std::cmp::Ordering::Less => ["<", "≤", "≠"],
                    std::cmp::Ordering::Equal => ["=", "≤", "≥"],
                    std::cmp::Ordering::Greater => [">", "≥", "≠"],
                };
                return signs.contains(sign);
            }
            Formula::Unary(operator, b) => (true, *operator, self.reads(b, temporal)),
            Formula::Binary(a, operator, b) => {
                (self.reads(a, temporal), *operator, self.reads(b, temporal))
            }
        };
        match operator {
            "¬" => !b,
            "∧" => a && b,
            "∨" => a || b,
            "⇒" => !a || b,
            "⇔" => a == b,
            _ => temporal(a, operator, b),
        }
    }

    /// Exact for a formula about one position. Of a temporal operator it reads the last operand.
    pub(super) fn satisfies(&self, formula: &Formula) -> bool {
        self.reads(formula, &mut |_, _, operand| operand)
    }
}

/// Each of `states` with each of the values for `name`.
fn varied(states: Vec<State>, name: usize, values: &[i64]) -> Vec<State> {
    let with = |mut state: State, value: i64| {
        state[name] = value;
        state
    };
    states.into_iter().flat_map(|state| values.iter().map(move |&it| with(state, it))).collect()
}

impl Machine {
    /// `seen` is `before` with the event's parameters.
    fn outcomes(&self, event: &Event, seen: State, before: State) -> Vec<State> {
        event.updates.iter().fold(vec![before], |states, (variable, update)| {
            let (old, top) = (before[*variable], self.top_of(*variable));
            let allows = |new: &i64| match update {
                Update::To(value) => new == value,
                Update::Clamped(number) => *new == number.value(&seen, &seen).clamp(0, top),
                Update::Next => *new == (old + 1) % (top + 1),
                Update::Among(low, high) => low <= new && new <= high,
                Update::Change => *new != old,
            };
            varied(states, *variable, &Vec::from_iter((0..=top).filter(allows)))
        })
    }

    fn instances(&self) -> Vec<State> {
        varied(vec![State::default()], N, if self.has_constant { &[0, 1] } else { &[0] })
    }

    pub(super) fn initial_states(&self) -> Vec<State> {
        let instances = self.instances().into_iter();
        instances.flat_map(|blank| self.outcomes(&self.initialisation, blank, blank)).collect()
    }

    pub(super) fn positions(&self, before: State) -> Vec<Position> {
        let mut moves: Vec<(Label, State)> = Vec::new();
        for event in &self.events {
            let choices = event.parameters.iter();
            for seen in choices.fold(vec![before], |states, &name| varied(states, name, &[0, 1])) {
                let here = Position { before: seen, ..Position::default() };
                if event.guards.iter().all(|guard| here.satisfies(guard)) {
                    let values = event.parameters.iter().map(|&name| seen[name]);
                    let label = (event.name.clone(), values.collect());
                    let outcomes = self.outcomes(event, seen, before).into_iter();
                    moves.extend(outcomes.map(|after| (Label::clone(&label), after)));
                }
            }
        }
        let enabled: Vec<Label> = moves.iter().map(|(label, _)| label.clone()).collect();
        let position = |label, after| Position { before, label, after, enabled: enabled.clone() };
        match moves.is_empty() {
            true => vec![position(None, before)],
            false => moves.into_iter().map(|(label, to)| position(Some(label), to)).collect(),
        }
    }

    /// The reachable part of the extended machine, for all values of the constant at once.
    pub(super) fn system(&self) -> System {
        self.system_from(self.initial_states())
    }

    /// The same with every state of the right type, as a proof must cover those too.
    pub(super) fn whole_system(&self) -> System {
        self.system_from(self.variables.iter().fold(self.instances(), |states, &name| {
            varied(states, name, &Vec::from_iter(0..=self.top_of(name)))
        }))
    }

    pub(super) fn system_from(&self, mut states: Vec<State>) -> System {
        let (initial, mut steps) = ((0..states.len()).collect(), Vec::new());
        let mut from = 0;
        while from < states.len() {
            for position in self.positions(states[from]) {
                let to =
                    states.iter().position(|own| *own == position.after).unwrap_or_else(|| {
                        states.push(position.after);
                        states.len() - 1
                    });
                steps.push((from, position, to));
            }
            from += 1;
        }
        System { states, initial, steps }
    }
}
