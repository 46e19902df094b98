//! Proof clauses: blind ones, and ones read off the machine's graph.

use super::Generator;
use super::claims::Draft;
use crate::random_machines::formula::{
    Argument, Call, Formula, N, NAMES, Number, P, Q, X, Y, group_text, listed, putting,
};
use crate::random_machines::graph::Graph;
use crate::random_machines::model::{Claim, Property};
use crate::random_machines::system::{Position, State, System};

pub(super) const ORDERS: [&str; 3] = ["pointwise", "multiset", "lexicographic"];

/// The part of a machine in which a claim waits for its goal.
struct Wait {
    states: Vec<State>,
    /// The steps that neither meet the goal nor leave the wait.
    steps: Vec<(usize, Position, usize)>,
    /// Whether each state can be met while waiting.
    is_inside: Vec<bool>,
    /// No step raises it, and only those of a cycle keep it.
    rank: Vec<usize>,
}

impl Generator {
    fn wait(&self, draft: &Draft) -> Wait {
        let fixed = |leaf: &Number| putting(draft.property.parameter?, Number::Literal(0))(leaf);
        let goal = draft.goal.replaced(&fixed);
        let trigger = draft.trigger.as_ref().map(|trigger| trigger.replaced(&fixed));
        let System { states, mut steps, .. } = self.machine.whole_system();
        steps.retain(|step| !step.1.satisfies(&goal));
        let initial = self.machine.initial_states();
        let begins = |position: &Position| match &trigger {
            Some(trigger) => position.satisfies(trigger),
            None => initial.contains(&position.before),
        };
        let starts: Vec<usize> = steps.iter().filter(|it| begins(&it.1)).map(|it| it.0).collect();
        let waits: Vec<bool> =
            (0..states.len()).map(|at| steps.iter().any(|it| it.0 == at)).collect();
        steps.retain(|step| waits[step.2]);
        let graph = Graph::new(states.len(), steps.iter().map(|step| (step.0, step.2)));
        let is_inside = graph.reachable(starts);
        steps.retain(|step| is_inside[step.0]);
        Wait { states, steps, is_inside, rank: graph.components() }
    }

    /// The names that tell one state from another.
    pub(super) fn coordinates(&self) -> Vec<usize> {
        self.machine
            .variables
            .iter()
            .copied()
            .chain(self.machine.has_constant.then_some(N))
            .collect()
    }

    /// A number that differs from state to state, as text, and its value in `state`.
    fn code(&self, state: &State) -> (String, i64) {
        let weighted = self.coordinates().into_iter().zip([1, 4, 8, 16, 32]);
        let text =
            listed(weighted.clone().map(|(name, by)| format!("{by} ∗ {}", NAMES[name])), " + ");
        (text, weighted.map(|(name, by)| by * state[name]).sum())
    }

    /// The predicate that holds of just these states, or at times of one more or one fewer.
    fn among(&mut self, wait: &Wait, is_member: impl Fn(usize) -> bool) -> String {
        let odd = self.one_in(5).then(|| self.below(wait.states.len()));
        let members = (0..wait.states.len()).filter(|&at| is_member(at) != (odd == Some(at)));
        let codes: Vec<i64> = members.map(|at| self.code(&wait.states[at]).1).collect();
        match codes.len() {
            0 => "⊥".to_owned(),
            count if count == wait.states.len() => "⊤".to_owned(),
            _ => format!("{} ∈ {{{}}}", self.code(&wait.states[0]).0, listed(codes, ", ")),
        }
    }

    fn measure(&mut self) -> Number {
        let variable = self.variable();
        let own = Number::Name(variable);
        match self.below(6) {
            0 | 1 => Number::Literal(self.machine.top_of(variable)).minus(own),
            2 => own.plus(self.operand(variable)),
            3 => own.minus(Number::Literal(2)),
            _ => own,
        }
    }

    /// A variant that falls wherever one can: a short one, or else a table.
    fn ranking(&mut self, wait: &Wait) -> String {
        let fits = |measure: &Number| {
            wait.steps.iter().all(|(from, step, to)| {
                let [old, new] = [step.before, step.after].map(|it| measure.value(&it, &it));
                old >= 0 && old.cmp(&new) == wait.rank[*from].cmp(&wait.rank[*to])
            })
        };
        let short = self.seek(8, Generator::measure, fits);
        if fits(&short) {
            return short.to_string();
        }
        let rows = wait.states.iter().zip(&wait.rank);
        let rows = rows.map(|(state, rank)| format!("{} ↦ {rank}", self.code(state).1));
        format!("{{{}}}({})", listed(rows, ", "), self.code(&wait.states[0]).0)
    }

    /// A bound name, which may hide a variable, and a predicate on it, which may speak of the step.
    fn membership(&mut self) -> (usize, Formula) {
        let (last, variable) = (self.machine.variables[Y], self.variable());
        let hidden = if variable == X { last } else { X };
        let name = self.pick(&[P, Q, hidden, hidden]);
        let is_primed = !self.bound.contains(&variable) && !self.one_in(3);
        let other = if is_primed { Number::Primed(variable) } else { Number::Name(variable) };
        (name, Formula::Compare(Number::Name(name), self.pick(&["=", "=", "<", "≤"]), other))
    }

    /// A set, or a family, of the values that meet a predicate.
    pub(super) fn comprehension(&mut self, name: usize, member: &Formula) -> String {
        let name = NAMES[name];
        let range = if self.one_in(2) { format!("{name} ∈ 0‥3 ∧ ") } else { String::new() };
        match self.one_in(3) {
            true => format!("{}(λ{name}·{range}{member} ∣ 0)", self.pick(&ORDERS)),
            false => format!("{{{name}·{range}{member} ∣ {name}}}"),
        }
    }

    fn family(&mut self) -> String {
        let order = self.pick(&ORDERS);
        if self.one_in(2) {
            let (first, second) = (self.measure(), self.measure());
            let second = self.pick(&[second, Number::Literal(1).minus(first.clone())]);
            return format!("{order}({{0 ↦ {first}, 1 ↦ {second}}})");
        }
        let (name, member) = self.membership();
        self.bound.push(name);
        let domain = self.pick(&[member.clone(), member, Formula::Truth(true)]);
        let mut measure = self.measure().to_string();
        if order != "multiset" && self.one_in(4) {
            measure = format!("{measure} ↦ {}", self.measure());
        }
        self.bound.pop();
        format!("{order}(λ{0}·{0} ∈ 0‥3 ∧ {domain} ∣ {measure})", NAMES[name])
    }

    /// A family that would fall around the cycles of the wait, were its order a little more lenient.
    fn circling_family(&mut self, wait: &Wait) -> Option<String> {
        let cycles = || wait.steps.iter().filter(|step| wait.rank[step.0] == wait.rank[step.2]);
        cycles().next()?;
        let moves = |&name: &usize| cycles().all(|it| it.1.before[name] != it.1.after[name]);
        let moving = self.machine.variables.iter().copied().find(moves);
        let variable = moving.or_else(|| self.one_in(4).then_some(X))?;
        let (name, top) = (NAMES[variable], self.machine.top_of(variable));
        let members = self.pick(&[
            format!("{{0 ↦ {name}, 1 ↦ {top} − {name}}}"),
            format!("{{0 ↦ 4, 1 ↦ {name}, 2 ↦ {top} − {name}}}"),
            format!("λp·p ∈ 0‥3 ∧ p = {name} ∣ 0"),
        ]);
        Some(format!("{}({members})", self.pick(&ORDERS)))
    }

    /// A part of the claim that names nothing that the claim binds, or its negation, or any formula.
    fn temporal_hint(&mut self, property: &Property) -> Formula {
        let formula = property.claim.formula().expanded();
        let part = self.pick(&formula.parts()).clone();
        match self.below(5) {
            0 => self.any_formula(1),
            1 => part,
            2 => part.under("¬").under(self.pick(&["□", "◇"])),
            _ => part.under("¬"),
        }
    }

    fn blind_term(&mut self, property: &Property) -> String {
        match self.below(10) {
            0..4 => self.family(),
            4 => format!("steps_to({})", self.temporal_hint(property)),
            5 => self.pick(&["0‥x", "x‥5", "−x"]).to_owned(),
            6 => {
                let (name, member) = self.membership();
                self.comprehension(name, &member)
            }
            _ => self.measure().to_string(),
        }
    }

    /// `helpful` for a group that the claim is fair to, with its `∗` kept, named or given a value.
    fn helpful(&mut self, group: &[Call], wait: &Wait) -> String {
        let (mut group, mut family) = (group.to_vec(), None);
        if group.is_empty() {
            let event = self.pick(&self.machine.events.clone()).name;
            group.push(Call { event, arguments: Vec::new() });
        }
        let rank = |at: usize| wait.rank[at];
        let stalls = |at: usize| {
            let mut steps =
                wait.steps.iter().filter(|it| rank(it.0) == rank(at) && rank(it.2) == rank(at));
            steps.any(|step| group.iter().any(|call| step.1.takes(call)))
        };
        let enables = |at: usize| {
            let here = &self.machine.positions(wait.states[at])[0];
            group.iter().any(|call| here.enables(call))
        };
        let helps: Vec<bool> =
            (0..wait.states.len()).map(|at| !stalls(at) && enables(at)).collect();
        let stars = group
            .iter_mut()
            .filter_map(|call| call.arguments.iter_mut().find(|it| **it == Argument::Each));
        let stars: Vec<&mut Argument> = stars.collect();
        if !stars.is_empty() && !self.one_in(4) {
            family = self.one_in(3).then(|| self.pick(&[P, Q, X]));
            let turn = Number::Name(self.machine.variables[Y]);
            let others = [turn.clone(), turn, self.argument()];
            let value = family.map_or(self.pick(&others), Number::Name);
            stars.into_iter().for_each(|star| *star = Argument::Is(value.clone()));
        }
        self.bound.extend(family);
        let when = match self.below(6) {
            0 | 1 => String::new(),
            2 => format!(" when {}", self.predicate()),
            3 => format!(" when {}", self.among(wait, |at| helps[at])),
            _ => {
                let is_near = |at| (0..helps.len()).any(|it| helps[it] && rank(it) == rank(at));
                format!(" when {}", self.among(wait, is_near))
            }
        };
        self.bound.truncate(self.bound.len() - usize::from(family.is_some()));
        let family = family.map_or(String::new(), |name| format!("∀{}·", NAMES[name]));
        format!("helpful {family}{}{when}", group_text(&group))
    }

    /// Clauses that prove the claim if it is true and simple, and else come close.
    pub(super) fn with_fitting_clauses(&mut self, draft: Draft) -> Property {
        let (wait, mut property) = (self.wait(&draft), draft.property);
        let family =
            self.circling_family(&wait).filter(|_| property.fair.is_empty() || self.one_in(4));
        let terms = [self.ranking(&wait)].into_iter().chain(family);
        property.clauses.push(format!("variant {}", listed(terms, ", ")));
        if draft.trigger != Some(Formula::Truth(true)) && !self.one_in(4) {
            property.clauses.push(format!("via {}", self.among(&wait, |at| wait.is_inside[at])));
        }
        if self.one_in(3) {
            let reached = self.machine.system().states;
            let invariant = self.among(&wait, |at| reached.contains(&wait.states[at]));
            property.clauses.push(format!("invariant {invariant}"));
        }
        if self.one_in(2) {
            for fair in &property.fair {
                property.clauses.push(self.helpful(&fair.group, &wait));
            }
        }
        property
    }

    /// The descent of TIMER: until the goal is gone for good, then by rank, then until a fair step.
    fn with_timers(&mut self, draft: Draft) -> Property {
        let wait = self.wait(&Draft { trigger: Some(Formula::Truth(true)), ..draft.clone() });
        let (gone, mut property) = (draft.goal.under("¬").under("□"), draft.property);
        let mut terms = vec![format!("steps_to({gone})"), self.ranking(&wait)];
        if let Some(fair) = property.instance(&self.machine, 0).fair.first() {
            let taken = Formula::any(fair.group.iter().cloned().map(Formula::Taken));
            let disabled =
                Formula::any(fair.group.iter().cloned().map(Formula::Enabled)).under("¬");
            terms.push(format!(
                "steps_to({})",
                self.pick(&[taken.clone(), disabled.join("∨", taken)])
            ));
        }
        if self.one_in(3) {
            let at = self.below(terms.len());
            terms[at] = self.blind_term(&property);
        }
        let invariant =
            if self.one_in(4) { self.temporal_hint(&property) } else { gone.under("◇") };
        property.clauses =
            vec![format!("variant {}", terms.join(", ")), format!("invariant {invariant}")];
        property.clauses.push("by TIMER".to_owned());
        property
    }

    fn with_blind_clauses(&mut self, draft: Draft) -> Property {
        let (wait, mut property) = (self.wait(&draft), draft.property);
        if !self.one_in(5) {
            let terms: Vec<String> =
                (0..self.pick(&[1, 1, 2])).map(|_| self.blind_term(&property)).collect();
            property.clauses.push(format!("variant {}", terms.join(", ")));
        }
        if self.one_in(3) {
            property.clauses.push(format!("via {}", self.shared()));
        }
        if self.one_in(5) {
            let invariant =
                if self.one_in(2) { self.temporal_hint(&property) } else { self.shared() };
            property.clauses.push(format!("invariant {invariant}"));
        }
        for fair in &property.fair {
            property.clauses.extend(self.one_in(3).then(|| self.helpful(&fair.group, &wait)));
        }
        property
    }

    pub(super) fn with_clauses(&mut self, draft: Draft) -> Property {
        let rules = draft.rules;
        let mut property = match self.below(12) {
            0 | 1 if matches!(draft.property.claim, Claim::Formula(_)) => {
                return self.with_timers(draft);
            }
            2 => draft.property,
            3..7 => self.with_blind_clauses(draft),
            _ => self.with_fitting_clauses(draft),
        };
        if !rules.is_empty() && self.one_in(4) {
            property.clauses.push(format!("by {}", self.pick(rules)));
        }
        property
    }
}
