//! What a property means, worked out naively and with none of the product's code.

use super::model::{
    Claim, Event, Formula, Machine, Number, PARAMETER, Predicate, Property, Update,
};

/// The values of `x`, `y`, `n` and the property's `p`.
pub(super) type State = [i64; 4];

/// An event and its parameter; `None` for the stutter that follows a deadlock.
pub(super) type Label = Option<(usize, i64)>;

pub(super) struct System {
    pub(super) states: Vec<State>,
    pub(super) initial: Vec<usize>,
    pub(super) steps: Vec<(usize, Label, usize)>,
}

impl Number {
    fn value(&self, state: State) -> i64 {
        match self {
            Number::Literal(value) => *value,
            Number::Name(name) => state[*name],
            Number::Sum(a, b) => a.value(state) + b.value(state),
            Number::Difference(a, b) => a.value(state) - b.value(state),
        }
    }
}

impl Predicate {
    fn holds(&self, state: State) -> bool {
        match self {
            Predicate::And(a, b) => a.holds(state) && b.holds(state),
            Predicate::Or(a, b) => a.holds(state) || b.holds(state),
            Predicate::Compare(a, sign, b) => {
                let (a, b) = (a.value(state), b.value(state));
                let signs: &[&str] = match a.cmp(&b) {
                    std::cmp::Ordering::Less => &["<", "≤", "≠"],
                    std::cmp::Ordering::Equal => &["=", "≤", "≥"],
                    std::cmp::Ordering::Greater => &[">", "≥", "≠"],
                };
                signs.contains(sign)
            }
        }
    }
}

impl Machine {
    fn outcomes(&self, updates: [Option<&Update>; 2], seen: State, before: State) -> Vec<State> {
        let [xs, ys] = [0, 1].map(|variable| {
            let (old, top) = (before[variable], self.tops[variable]);
            let allows = |new: &i64| match updates[variable] {
                None => *new == old,
                Some(Update::To(value)) => new == value,
                Some(Update::Clamped(number)) => *new == number.value(seen).clamp(0, top),
                Some(Update::Next) => *new == (old + 1) % (top + 1),
                Some(Update::Among(low, high)) => low <= new && new <= high,
                Some(Update::Change) => *new != old,
            };
            (0..=top).filter(allows).collect::<Vec<_>>()
        });
        xs.iter().flat_map(|&x| ys.iter().map(move |&y| [x, y, before[2], before[3]])).collect()
    }

    pub(super) fn initial_states(&self, n: i64, p: i64) -> Vec<State> {
        self.outcomes(self.initialisation.each_ref().map(Some), [0, 0, n, p], [0, 0, n, p])
    }

    pub(super) fn successors(&self, state: State) -> Vec<(Label, State)> {
        let mut successors = Vec::new();
        for (index, Event { has_parameter, guards, updates }) in self.events.iter().enumerate() {
            for parameter in 0..=i64::from(*has_parameter) {
                let mut seen = state;
                seen[PARAMETER] = parameter;
                if guards.iter().all(|guard| guard.holds(seen)) {
                    let outcomes =
                        self.outcomes(updates.each_ref().map(Option::as_ref), seen, state);
                    successors
                        .extend(outcomes.into_iter().map(|next| (Some((index, parameter)), next)));
                }
            }
        }
        if successors.is_empty() { vec![(None, state)] } else { successors }
    }

    /// The reachable part of the extended machine, for all values of `n` and `p` at once.
    pub(super) fn system(&self) -> System {
        let mut states: Vec<State> =
            (0..4).flat_map(|bits| self.initial_states(bits / 2, bits % 2)).collect();
        let (initial, mut steps) = ((0..states.len()).collect(), Vec::new());
        let mut from = 0;
        while from < states.len() {
            for (label, next) in self.successors(states[from]) {
                if !states.contains(&next) {
                    states.push(next);
                }
                steps
                    .extend(states.iter().position(|own| *own == next).map(|to| (from, label, to)));
            }
            from += 1;
        }
        System { states, initial, steps }
    }
}

/// A step between two nodes, and which of some duties it does.
struct Arrow {
    from: usize,
    to: usize,
    duties: Vec<bool>,
}

/// The nodes from which some infinite path does every duty again and again.
fn endless(nodes: usize, arrows: &[Arrow]) -> Vec<bool> {
    let mut alive = vec![true; nodes];
    loop {
        let before = alive.clone();
        for duty in 0..=arrows.first().map_or(0, |arrow| arrow.duties.len()) {
            let mut reaches = vec![false; nodes];
            let mut is_growing = true;
            while std::mem::take(&mut is_growing) {
                for Arrow { from, to, duties } in arrows {
                    if alive[*from]
                        && alive[*to]
                        && (reaches[*to] || duties.get(duty) != Some(&false))
                    {
                        is_growing |= !std::mem::replace(&mut reaches[*from], true);
                    }
                }
            }
            alive = reaches;
        }
        if alive == before {
            return alive;
        }
    }
}

/// A formula in one state, given a guess, one bit each, at which of its temporal parts hold in the next.
struct Reading {
    state: State,
    guess: usize,
    /// For each temporal part met so far: whether it holds now, and whether nothing is being put off.
    parts: Vec<(bool, bool)>,
}

impl Reading {
    fn holds(&mut self, formula: &Formula) -> bool {
        match formula {
            Formula::State(predicate) => predicate.holds(self.state),
            Formula::Not(a) => !self.holds(a),
            Formula::And(a, b) => self.holds(a) & self.holds(b),
            Formula::Or(a, b) => self.holds(a) | self.holds(b),
            Formula::Implies(a, b) => !self.holds(a) | self.holds(b),
            Formula::Always(a) => {
                let fails = !self.holds(a);
                !self.until(true, fails)
            }
            Formula::Eventually(a) => {
                let goal = self.holds(a);
                self.until(true, goal)
            }
            Formula::Until(a, b) => {
                let (meanwhile, goal) = (self.holds(a), self.holds(b));
                self.until(meanwhile, goal)
            }
        }
    }

    fn until(&mut self, meanwhile: bool, goal: bool) -> bool {
        let now = goal || (meanwhile && self.guess >> self.parts.len() & 1 == 1);
        self.parts.push((now, goal || !now));
        now
    }
}

impl System {
    pub(super) fn satisfies(&self, machine: &Machine, property: &Property) -> bool {
        let holds = |predicate: &Predicate, state: usize| predicate.holds(self.states[state]);
        let arrow = |&(from, label, to): &(usize, Label, usize)| Arrow {
            from,
            to,
            duties: fairness(machine, property, self.states[from], label),
        };
        let has_no_fair_path =
            |arrows: Vec<Arrow>| !endless(self.states.len(), &arrows).contains(&true);
        let mut steps = self.steps.iter();
        match &property.claim {
            Claim::LeadsTo(p, q) => {
                steps.all(|&(from, label, to)| label.is_none() || !holds(p, from) || holds(q, to))
            }
            Claim::DeadlockFree(p) => {
                steps.all(|&(from, label, _)| label.is_some() || !holds(p, from))
            }
            Claim::Convergent(p) => {
                has_no_fair_path(steps.filter(|step| holds(p, step.0)).map(arrow).collect())
            }
            Claim::Divergent(p) => {
                let mut arrows: Vec<Arrow> =
                    steps.filter(|step| step.1.is_some()).map(arrow).collect();
                arrows.iter_mut().for_each(|arrow| arrow.duties.push(!holds(p, arrow.from)));
                has_no_fair_path(arrows)
            }
            Claim::Formula(formula) => self.satisfies_formula(formula, steps.map(arrow).collect()),
        }
    }

    /// Tries every guess in every state, and keeps the paths along which all guesses come true.
    fn satisfies_formula(&self, formula: &Formula, steps: Vec<Arrow>) -> bool {
        let read = |state: State, guess: usize| {
            let mut reading = Reading { state, guess, parts: Vec::new() };
            (reading.holds(formula), reading.parts)
        };
        let guesses = 1 << read([0; 4], 0).1.len();
        let nodes: Vec<_> = self
            .states
            .iter()
            .flat_map(|&state| (0..guesses).map(move |guess| read(state, guess)))
            .collect();
        let mut arrows = Vec::new();
        for step in &steps {
            for to in step.to * guesses..(step.to + 1) * guesses {
                let truths =
                    nodes[to].1.iter().enumerate().map(|(bit, part)| usize::from(part.0) << bit);
                let from = step.from * guesses + truths.sum::<usize>();
                let duties =
                    nodes[from].1.iter().map(|part| part.1).chain(step.duties.iter().copied());
                arrows.push(Arrow { from, to, duties: duties.collect() });
            }
        }
        let alive = endless(nodes.len(), &arrows);
        let mut starts =
            self.initial.iter().flat_map(|state| state * guesses..(state + 1) * guesses);
        starts.all(|node| nodes[node].0 || !alive[node])
    }
}

/// For each fair event: whether this step takes it, or starts where it is disabled.
fn fairness(machine: &Machine, property: &Property, state: State, label: Label) -> Vec<bool> {
    let enabled = machine.successors(state);
    let duties = property.fair.iter().map(|fair| {
        let argument = fair.argument.as_ref().map(|argument| argument.value(state));
        let is_it = |label: Label| {
            label.is_some_and(|(event, own)| {
                event == fair.event && argument.is_none_or(|fixed| fixed == own)
            })
        };
        is_it(label) || !enabled.iter().any(|(label, _)| is_it(*label))
    });
    duties.collect()
}
