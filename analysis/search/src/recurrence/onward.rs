//! A confirmed route, as text.

use eventb_animator::{EXT, SpelledStep, equations};
use eventb_logic::{
    Machine, Name, Op, Property, Substitution, Term, Type, Valuation, Var, fresh_name,
};

use super::{Ending, Leg, Route, round};

/// How a run goes on from its last listed step, as the prover has confirmed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Onward {
    pub stretches: Vec<Stretch>,
    pub ends_in_deadlock: bool,
    /// The variables whose values it does not give, as they play no part.
    pub left_out: Vec<Name>,
    /// Whether it ends in a loop that meets the property's fairness.
    is_fair: bool,
}

/// Values may name the round of each loop around them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stretch {
    /// With only the variables that its event assigns.
    Step(SpelledStep),
    /// For each `round` from 1 to `times`, or for ever. `state` is that after the last round.
    Rounds {
        round: Name,
        times: Option<String>,
        stretches: Vec<Stretch>,
        state: Vec<(Name, String)>,
    },
}

impl Onward {
    pub(super) fn new(
        machine: &Machine,
        property: &Property,
        values: &Valuation,
        route: &Route,
    ) -> Onward {
        let teller = Teller { machine, values, rounds: Vec::new() };
        let mut stretches = teller.stretches(&route.legs);
        if let Ending::Loop(legs) = &route.ending {
            stretches.push(teller.rounds(legs, None, &Term::top()));
        }
        let variables = machine.frame.variables.iter().map(|var| var.name.clone());
        Onward {
            stretches,
            ends_in_deadlock: matches!(route.ending, Ending::Deadlock(_)),
            left_out: variables.filter(|name| value_of(name, &route.start).is_none()).collect(),
            is_fair: !property.fair.is_empty() && matches!(route.ending, Ending::Loop(_)),
        }
    }

    pub fn is_endless(&self) -> bool {
        matches!(self.stretches.last(), Some(Stretch::Rounds { times: None, .. }))
    }

    /// The lines that follow those of the listed steps.
    pub fn story(&self) -> Vec<String> {
        let mut lines = Vec::new();
        tell(&self.stretches, 0, &mut lines);
        if self.ends_in_deadlock {
            lines.push(format!(
                "Now no event is enabled: the machine is in a deadlock, and stays in this state for ever (`{EXT}`)."
            ));
        } else if !self.is_endless() {
            lines.push("That violates the property, whatever happens next.".to_owned());
        }
        let fairly = if self.is_fair { ", as fairly as the property assumes" } else { "" };
        let mut last =
            format!("The prover has shown that the machine can take all these steps{fairly}.");
        if !self.left_out.is_empty() {
            let names = Vec::from_iter(self.left_out.iter().map(|name| format!("`{name}`")));
            last += &format!(" Left out, as playing no part: {}.", names.join(", "));
        }
        lines.push(last);
        lines
    }
}

fn tell(stretches: &[Stretch], depth: usize, lines: &mut Vec<String>) {
    let indent = "  ".repeat(depth);
    let then = if depth == 0 { "Then, " } else { "" };
    for stretch in stretches {
        match stretch {
            Stretch::Step(step) => {
                let line = if step.state.is_empty() { step.call() } else { step.line() };
                lines.push(format!("{}{line}", "  ".repeat(depth.max(1))));
            }
            Stretch::Rounds { round, times, stretches, state } => {
                lines.push(match times {
                    Some(times) => format!("{indent}{then}for {round} = 1 to {times}:"),
                    None => format!("Then, for ever, with {round} = 1, 2, …:"),
                });
                tell(stretches, depth + 1, lines);
                if depth == 0 && !state.is_empty() {
                    lines.push(format!("Now {}.", equations(state)));
                }
            }
        }
    }
}

fn value_of<'t>(name: &str, predicate: &'t Term) -> Option<&'t Term> {
    predicate.conjuncts().into_iter().find_map(|conjunct| match conjunct.as_op()? {
        (Op::Eq, [left, right]) if left.as_var()?.name == name => Some(right),
        _ => None,
    })
}

struct Teller<'a> {
    machine: &'a Machine,
    values: &'a Valuation,
    /// What the round of each loop around the current leg is called.
    rounds: Vec<Term>,
}

impl Teller<'_> {
    fn text(&self, term: &Term) -> String {
        let rounds = Vec::from_iter((0..self.rounds.len()).map(round));
        Substitution::of(&rounds, &self.rounds).apply(term).to_string()
    }

    fn state<'v>(&self, vars: impl Iterator<Item = &'v Var>, after: &Term) -> Vec<(Name, String)> {
        vars.filter_map(|var| Some((var.name.clone(), self.text(value_of(&var.name, after)?))))
            .collect()
    }

    fn stretches(&self, legs: &[Leg]) -> Vec<Stretch> {
        let stretch = |leg: &Leg| match leg {
            Leg::Step { event, arguments, after, .. } => {
                let event = &self.machine.events[*event];
                let pairs = event.parameters.iter().zip(arguments);
                Stretch::Step(SpelledStep {
                    event: event.name.clone(),
                    parameters: pairs.map(|(var, it)| (var.name.clone(), self.text(it))).collect(),
                    state: self.state(event.assigned(), after),
                })
            }
            Leg::Rounds { times, legs, after } => self.rounds(legs, Some(times), after),
        };
        legs.iter().map(stretch).collect()
    }

    fn rounds(&self, legs: &[Leg], times: Option<&Term>, after: &Term) -> Stretch {
        let Teller { machine, values, rounds } = self;
        let parameters = || machine.events.iter().flat_map(|event| &event.parameters);
        let is_taken = |name: &str| {
            machine.frame.declares(name)
                || values.get(name).is_some()
                || parameters().any(|var| var.name == name)
                || rounds.iter().any(|outer| outer.mentions(name))
        };
        let usual = ["k", "j", "i"].into_iter().find(|name| !is_taken(name));
        let round = fresh_name(usual.unwrap_or("k"), is_taken);
        let rounds = [&rounds[..], &[Var::new(round.clone(), Type::Int).term()]].concat();
        Stretch::Rounds {
            round,
            times: times.map(|times| self.text(times)),
            stretches: Teller { machine, values, rounds }.stretches(legs),
            state: self.state(machine.frame.variables.iter(), after),
        }
    }
}
