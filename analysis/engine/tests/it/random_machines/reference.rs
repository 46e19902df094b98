//! What a property means, worked out naively and with none of the product's code.

use std::collections::BTreeMap;

use super::formula::{Argument, Call, Fairness, Formula, Number, putting};
use super::graph::Graph;
use super::model::{Claim, Machine, Property};
use super::system::{Position, System};

/// A property for one value of its parameter, with no quantifier and no `∗`.
pub(super) struct Instance {
    pub(super) formula: Formula,
    pub(super) fair: Vec<Fairness>,
}

impl Claim {
    pub(super) fn formula(&self) -> Formula {
        match self.clone() {
            Claim::Formula(formula) => formula,
            Claim::LeadsTo(p, q) => p.triggers(Formula::Deadlock.join("∨", q.under("next"))),
            Claim::DeadlockFree(p) => p.triggers(Formula::Deadlock.under("¬")),
            Claim::Convergent(p) => p.under("¬").under("◇").under("□"),
            Claim::Divergent(p) => p.join("∨", Formula::Deadlock).under("□").under("◇"),
        }
    }
}

/// The groups that a clause stands for. The first `∗` of each member has one value, and so has the
/// second. The value 2 stands for all those that no parameter takes.
fn groups(machine: &Machine, group: &[Call]) -> Vec<Vec<Call>> {
    if group.is_empty() {
        let whole = |event: &str| vec![Call { event: event.to_owned(), arguments: Vec::new() }];
        return machine.events.iter().map(|event| whole(&event.name)).collect();
    }
    let star = |call: &Call| call.arguments.iter().position(|own| *own == Argument::Each);
    if group.iter().all(|call| star(call).is_none()) {
        return vec![group.to_vec()];
    }
    let with = |value: i64| {
        let mut group = group.to_vec();
        for call in &mut group {
            if let Some(at) = star(call) {
                call.arguments[at] = Argument::Is(Number::Literal(value));
            }
        }
        groups(machine, &group)
    };
    (0..=2).flat_map(with).collect()
}

impl Property {
    pub(super) fn instance(&self, machine: &Machine, value: i64) -> Instance {
        let put = |leaf: &Number| putting(self.parameter?, Number::Literal(value))(leaf);
        let mut fair = Vec::new();
        for &Fairness { is_strong, ref group } in &self.fair {
            let group: Vec<Call> = group.iter().map(|call| call.replaced(&put)).collect();
            let each = groups(machine, &group).into_iter();
            fair.extend(each.map(|group| Fairness { is_strong, group }));
        }
        Instance { formula: self.claim.formula().replaced(&put).expanded(), fair }
    }

    pub(super) fn is_true(&self, machine: &Machine) -> bool {
        let system = machine.system();
        (0..=i64::from(self.parameter.is_some())).all(|value| {
            let Instance { formula, fair } = self.instance(machine, value);
            !system.has_trace(&formula.under("¬"), &fair)
        })
    }
}

/// What a position makes of a formula, given what is remembered of the position before and what is
/// guessed of the one after. Each number has a bit for each operator that needs one.
#[derive(Default)]
struct Reading {
    remembered: usize,
    guessed: usize,
    /// What the position after is to remember.
    memory: usize,
    /// What the position before must have guessed.
    truths: usize,
    /// The operators that put off their goal.
    delayed: usize,
    past_operators: usize,
    future_operators: usize,
}

impl Reading {
    fn apply(&mut self, a: bool, operator: &str, b: bool) -> bool {
        match operator {
            "next" => self.ahead(|then| (then, b)),
            "until" | "◇" => self.until(a, b),
            "□" => !self.until(true, !b),
            // It fails just where `a` fails before `b` has held.
            "unless" => !self.until(!b, !a && !b),
            "previously" => self.behind(|before| (before, b)),
            "since" | "once" => self.since(a, b),
            "historically" => !self.since(true, !b),
            _ => unreachable!("there is no operator {operator}"),
        }
    }

    fn until(&mut self, meanwhile: bool, goal: bool) -> bool {
        let bit = self.future_operators;
        let now = self.ahead(|then| [goal || (meanwhile && then); 2].into());
        self.delayed |= usize::from(now && !goal) << bit;
        now
    }

    fn since(&mut self, meanwhile: bool, start: bool) -> bool {
        self.behind(|before| [start || (meanwhile && before); 2].into())
    }

    /// `rule` takes the guess, and gives the operator's value and what was guessed of this position.
    fn ahead(&mut self, rule: impl Fn(bool) -> (bool, bool)) -> bool {
        let (value, truth) = rule(self.guessed >> self.future_operators & 1 == 1);
        self.truths |= usize::from(truth) << self.future_operators;
        self.future_operators += 1;
        value
    }

    /// `rule` takes what is remembered, and gives the operator's value and what to remember.
    fn behind(&mut self, rule: impl Fn(bool) -> (bool, bool)) -> bool {
        let (value, kept) = rule(self.remembered >> self.past_operators & 1 == 1);
        self.memory |= usize::from(kept) << self.past_operators;
        self.past_operators += 1;
        value
    }
}

fn read(position: &Position, formula: &Formula, before: usize, guessed: usize) -> (bool, Reading) {
    let mut reading = Reading { remembered: before, guessed, ..Reading::default() };
    (position.reads(formula, &mut |a, operator, b| reading.apply(a, operator, b)), reading)
}

/// A path counts if each duty that it is asked for again and again is done again and again.
struct Arrow {
    from: usize,
    to: usize,
    asks: u128,
    does: u128,
}

/// The duties of fairness that a position asks for, and those that it does.
fn duties(position: &Position, fair: &[Fairness]) -> (u128, u128) {
    fair.iter().fold((0, 0), |(asks, does), Fairness { is_strong, group }| {
        let is_enabled = group.iter().any(|call| position.enables(call));
        let is_taken = group.iter().any(|call| position.takes(call));
        let (is_asked, is_done) =
            if *is_strong { (is_enabled, is_taken) } else { (true, is_taken || !is_enabled) };
        (asks << 1 | u128::from(is_asked), does << 1 | u128::from(is_done))
    })
}

/// Drops the arrows that no endless path can take for ever, until none is left or none can go.
fn has_dutiful_cycle(nodes: usize, mut arrows: Vec<Arrow>) -> bool {
    loop {
        let count = arrows.len();
        let component = Graph::new(nodes, arrows.iter().map(|it| (it.from, it.to))).components();
        arrows.retain(|arrow| component[arrow.from] == component[arrow.to]);
        let mut done = vec![0; nodes];
        arrows.iter().for_each(|arrow| done[component[arrow.from]] |= arrow.does);
        arrows.retain(|arrow| arrow.asks & !done[component[arrow.from]] == 0);
        if arrows.len() == count {
            return count > 0;
        }
    }
}

impl System {
    /// Whether some fair trace satisfies the formula. Tries every guess at every position, and keeps
    /// the paths along which all guesses come true.
    pub(super) fn has_trace(&self, formula: &Formula, fair: &[Fairness]) -> bool {
        let bits = read(&Position::default(), formula, 0, 0).1.future_operators;
        let all = (1u128 << bits) - 1;
        // A place is a node of the system with what is remembered there.
        let mut places: Vec<(usize, usize)> = self.initial.iter().map(|&node| (node, 0)).collect();
        let mut numbers: BTreeMap<_, _> = places.iter().copied().zip(0..).collect();
        let (mut arrows, mut starts, mut at) = (Vec::new(), Vec::new(), 0);
        while let Some(&(node, remembered)) = places.get(at) {
            for (_, position, target) in self.steps.iter().filter(|step| step.0 == node) {
                let (asks, does) = duties(position, fair);
                for guessed in 0..1 << bits {
                    let (holds, reading) = read(position, formula, remembered, guessed);
                    let next = *numbers.entry((*target, reading.memory)).or_insert_with(|| {
                        places.push((*target, reading.memory));
                        places.len() - 1
                    });
                    let (from, to) = (at << bits | reading.truths, next << bits | guessed);
                    let does = does << bits | (all & !(reading.delayed as u128));
                    arrows.push(Arrow { from, to, asks: asks << bits | all, does });
                    starts.extend((holds && at < self.initial.len()).then_some(to));
                }
            }
            at += 1;
        }
        let nodes = places.len() << bits;
        let reached = Graph::new(nodes, arrows.iter().map(|it| (it.from, it.to))).reachable(starts);
        arrows.retain(|arrow| reached[arrow.from]);
        has_dutiful_cycle(nodes, arrows)
    }
}
