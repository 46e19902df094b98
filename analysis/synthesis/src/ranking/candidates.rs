//! The terms that a variant may be made of, plainest first.

use std::cell::OnceCell;
use std::rc::Rc;

use eventb_animator::Ranks;
use eventb_logic::{Op, Term, Type, work};

use super::measure::{Change, Measure};
use super::{Edge, Task};
use crate::linear::Linear;
use crate::program::{LinearProgram, round_constant};
use crate::samples::States;
use crate::vocabulary::{Distinct, Phase};

const MAX_PAIRED: usize = 16;
/// Samples are bounded, so there is always another bound to solve for. After so many, none will do.
const MAX_BOUNDS: usize = 3;

#[derive(Clone, Copy)]
pub(super) enum Tier {
    /// Variables, differences, sets, distances and phases.
    Plain,
    /// Any linear combination.
    Solved,
    /// Families, the members ahead of one, and places in a queue.
    Collective,
    /// A term that counts only under a condition, and two conditions together.
    Piecewise,
}

impl Tier {
    pub(super) const ALL: [Tier; 4] =
        [Tier::Plain, Tier::Solved, Tier::Collective, Tier::Piecewise];
}

/// A linear term, whose constant may yet be raised to bound it.
struct Form {
    linear: Linear,
    values: Vec<Option<i64>>,
}

/// Only terms that are defined in all of the task's states.
pub(super) struct Candidates<'a> {
    task: &'a Task<'a>,
    features: Vec<Term>,
    forms: Vec<Form>,
    /// Those that split the task's states.
    conditions: Vec<(&'a Term, Rc<States>)>,
    /// Those that do not depend on the steps left.
    fixed: Vec<Measure>,
    /// The same, but costly to evaluate.
    collective: OnceCell<Vec<Measure>>,
}

impl<'a> Candidates<'a> {
    pub(super) fn new(task: &'a Task<'a>) -> Candidates<'a> {
        let Task { samples, vocabulary, states, .. } = task;
        let mut own = Candidates {
            task,
            features: vec![],
            forms: vec![],
            conditions: vec![],
            fixed: vec![],
            collective: OnceCell::new(),
        };
        let counted =
            vocabulary.sets.iter().filter(|set| set.as_var().is_some() && vocabulary.varies(set));
        let counted = counted.filter(|set| !vocabulary.is_unbounded(set.ty()));
        let sizes = counted.map(|set| Term::unary(Op::Card, set.clone()));
        let features: Distinct<Term> = vocabulary.features.iter().cloned().chain(sizes).collect();
        let is_usable =
            |term: &Term| !task.banned.contains(term) && own.measure(term.clone(), 0).is_some();
        own.features = features.into_iter().filter(is_usable).collect();
        own.forms = own.forms();
        for condition in &vocabulary.conditions {
            let (yes, no) =
                (samples.satisfying(condition), samples.satisfying(&condition.negated()));
            let is_defined = states.ones().all(|state| yes.contains(state) || no.contains(state));
            if is_defined && !states.is_disjoint(&yes) && !states.is_disjoint(&no) {
                own.conditions.push((condition, yes));
            }
        }
        let preferred = task.preferred.iter().map(|term| (term.clone(), 0));
        own.fixed = preferred
            .chain(own.sets())
            .filter_map(|(term, cost)| own.measure(term, cost))
            .collect();
        let flags = own.conditions.iter().map(|(condition, states)| own.flag(condition, states, 5));
        own.fixed.extend(flags.collect::<Vec<_>>());
        own
    }

    fn measure(&self, term: Term, cost: u32) -> Option<Measure> {
        let Task { samples, states, .. } = self.task;
        Measure::of(term, cost, samples)
            .filter(|own| states.ones().all(|state| own.is_defined(state)))
    }

    /// What a set adds to its cost for the invariant that has to say that it is finite.
    fn finiteness(&self, term: &Term) -> u32 {
        4 * u32::from(self.task.vocabulary.is_unbounded(term.ty()))
    }

    fn collective(&self) -> &[Measure] {
        self.collective.get_or_init(|| {
            // Rodin's variants are integers and sets.
            let all = self.task.vocabulary.measures.iter();
            let all = all.filter(|(term, _)| !(self.task.always_bounded && term.is_modal()));
            all.filter_map(|(term, cost)| self.measure(term.clone(), cost + self.finiteness(term)))
                .collect()
        })
    }

    /// The sets and the collective measures, each counted only under a condition.
    fn conditional(&self, left: &[Edge]) -> Vec<Measure> {
        let sets = self.fixed.iter().filter(|own| *own.term.ty() != Type::Int);
        let mut found = Vec::new();
        for measure in sets.chain(self.collective()) {
            work::spend(left.len() as u64);
            let rising = left.iter().filter(|edge| measure.change(edge.step) == Change::Rises);
            let rising: Vec<usize> = rising.map(|edge| edge.step.to).collect();
            let spared = self
                .conditions
                .iter()
                .filter(|(_, states)| !rising.iter().any(|&state| states.contains(state)));
            found
                .extend(spared.filter_map(|(condition, states)| measure.within(condition, states)));
        }
        found
    }

    fn forms(&self) -> Vec<Form> {
        let vocabulary = self.task.vocabulary;
        let is_usable =
            |form: &Linear| form.parts().iter().all(|(term, _)| self.features.contains(term));
        let mut forms: Distinct<Linear> =
            vocabulary.differences.iter().filter(|form| is_usable(form)).cloned().collect();
        let singles: Vec<Linear> = self.features.iter().map(Linear::of).collect();
        forms.extend(singles.iter().flat_map(|form| [form.clone(), form.times(-1)]));
        let paired = &singles[..singles.len().min(MAX_PAIRED)];
        for (index, a) in paired.iter().enumerate() {
            for b in &paired[index + 1..] {
                forms.extend([a.plus(&b.times(-1)), b.plus(&a.times(-1)), a.plus(b)]);
            }
        }
        forms.retain(|form| form.parts().iter().any(|(term, _)| vocabulary.varies(term)));
        let form = |linear| Form { values: self.task.samples.combine(&linear, 0), linear };
        forms.into_iter().map(form).collect()
    }

    /// Sets that vary, what is missing from them, and their unions.
    fn sets(&self) -> Vec<(Term, u32)> {
        let vocabulary = self.task.vocabulary;
        let cost = |set: &Term| if set.children().next().is_none() { 2 } else { 3 };
        let mut found: Vec<(Term, u32)> =
            vocabulary.totals.iter().map(|set| (set.clone(), 12)).collect();
        for (index, a) in vocabulary.sets.iter().enumerate().filter(|(_, a)| vocabulary.varies(a)) {
            found.push((a.clone(), cost(a)));
            let is_infinite =
                |set: &Term| set.is_type_expression() && vocabulary.is_unbounded(set.ty());
            let is_allowed = |set: &Term| !self.task.banned.contains(set) && !is_infinite(set);
            let whole = a.ty().element().map(Term::universe).filter(is_allowed);
            let alike =
                vocabulary.sets.iter().filter(|b| b.ty() == a.ty() && *b != a && is_allowed(b));
            for b in alike.chain(&whole) {
                found.push((Term::binary(Op::Minus, b.clone(), a.clone()), cost(a) + cost(b)));
            }
            let later = vocabulary.sets[index + 1..].iter().filter(|b| b.ty() == a.ty());
            for b in later.filter(|b| vocabulary.varies(b) && cost(a) + cost(b) < 6) {
                let union = Term::binary(Op::Union, a.clone(), b.clone());
                let rest =
                    whole.iter().map(|all| Term::binary(Op::Minus, all.clone(), union.clone()));
                found.extend(rest.map(|rest| (rest, cost(a) + cost(b) + 2)));
                found.push((union, cost(a) + cost(b)));
            }
        }
        found.iter_mut().for_each(|(set, cost)| *cost += self.finiteness(set));
        found
    }

    /// 1 where a condition holds, else 0.
    fn flag(&self, condition: &Term, states: &States, cost: u32) -> Measure {
        let values = (0..self.task.samples.len()).map(|state| Some(states.contains(state).into()));
        Measure::integer(choice(condition, Term::int(1)), cost, values.collect())
    }

    /// The candidates of a tier, shaped to the steps left. Most that rise on one are left out.
    pub(super) fn fitted(&self, tier: Tier, left: &[Edge]) -> Vec<Measure> {
        match tier {
            Tier::Plain => {
                let linear = self.forms.iter().flat_map(|form| self.shapes(form, left));
                let phases = self.task.vocabulary.phases.iter().filter_map(|p| self.phase(p, left));
                // Once a variant has failed, a longer term is as likely to be right as a plain one.
                let collective =
                    if self.task.proposed.is_empty() { &[] } else { self.collective() };
                self.fixed.iter().chain(collective).cloned().chain(linear).chain(phases).collect()
            }
            Tier::Solved => {
                let events: Distinct<usize> = left.iter().map(|edge| edge.step.event).collect();
                let solve_for = |event| self.solved(left, |edge| edge.step.event == event);
                events
                    .into_iter()
                    .take_while(|_| !self.task.deadline.has_passed())
                    .filter_map(solve_for)
                    .collect()
            }
            Tier::Collective => self.collective().to_vec(),
            Tier::Piecewise => [self.piecewise(left), self.conditional(left)].concat(),
        }
    }

    /// The least offset of a plausible size that bounds `form` on these steps, or else none.
    fn offset<'e>(&self, form: &Form, edges: impl Iterator<Item = &'e Edge<'e>>) -> i64 {
        let least = edges.filter_map(|edge| form.values[edge.step.from]).min().unwrap_or(0);
        let needed = form.linear.constant.saturating_sub(least);
        let constant = self.task.vocabulary.round_up(needed).filter(|_| least < 0);
        constant.map_or(0, |constant| constant - form.linear.constant)
    }

    fn shifted(&self, form: &Form, offset: i64) -> (Linear, Vec<Option<i64>>) {
        let values =
            form.values.iter().map(|value| value.and_then(|value| value.checked_add(offset)));
        (form.linear.with_constant(form.linear.constant + offset), values.collect())
    }

    /// The form itself, or else its size, or its part above zero.
    fn shapes(&self, form: &Form, left: &[Edge]) -> Vec<Measure> {
        let never_rises = |shape: fn(i64) -> i64| {
            let at = |state: usize| form.values[state].map(shape);
            left.iter().all(|edge| at(edge.step.to) <= at(edge.step.from))
                && left.iter().any(|edge| at(edge.step.to) < at(edge.step.from))
        };
        let mut found = Vec::new();
        if never_rises(|value| value) {
            let falls = |edge: &&Edge| form.values[edge.step.to] < form.values[edge.step.from];
            let bounded = left.iter().filter(|edge| self.task.always_bounded || falls(edge));
            for offset in Distinct::from_iter([0, self.offset(form, bounded)]) {
                // A constant that is subtracted serves no purpose.
                let (linear, values) = self.shifted(form, offset.max(-form.linear.constant));
                let is_stated =
                    offset == 0 && self.task.vocabulary.differences.contains(&form.linear);
                let cost = if is_stated { linear.cost() } else { guessed_cost(&linear) };
                found.push(Measure::integer(linear.to_term(), cost, values));
            }
            if !self.task.always_bounded {
                return found;
            }
        }
        found.extend(
            never_rises(i64::saturating_abs)
                .then(|| self.greater(&form.linear, &form.linear.times(-1))),
        );
        found.extend(
            never_rises(|value| value.max(0))
                .then(|| self.greater(&form.linear, &Linear::default())),
        );
        found
    }

    fn greater(&self, form: &Linear, other: &Linear) -> Measure {
        let [own, others] = [form, other].map(|form| self.task.samples.combine(form, 0));
        let values = own.into_iter().zip(others).map(|(a, b)| Some(a?.max(b?)));
        let term = Term::unary(Op::Max, Term::op(Op::Listed, [form.to_term(), other.to_term()]));
        Measure::integer(term, form.cost() + 4, values.collect())
    }

    /// Ranks the values of a phase by how far the steps left can take it.
    fn phase(&self, phase: &Phase, left: &[Edge]) -> Option<Measure> {
        let samples = self.task.samples;
        let is = |value: &Term| {
            samples.satisfying(&Term::binary(Op::Eq, phase.term.clone(), value.clone()))
        };
        let cases: Vec<Rc<States>> = phase.values.iter().map(is).collect();
        let case = |state: usize| cases.iter().position(|states| states.contains(state));
        if cases.len() < 3 || self.task.states.ones().any(|state| case(state).is_none()) {
            return None;
        }
        let moves = left.iter().filter_map(|edge| case(edge.step.from).zip(case(edge.step.to)));
        let moves: Distinct<(usize, usize)> = moves.collect();
        let ranks = Ranks::new(cases.len(), moves.iter().map(|&(from, to)| (from, to, true))).rank;
        let mut rows: Vec<(&Term, i64)> = phase.values.iter().zip(ranks.iter().copied()).collect();
        rows.sort_by_key(|(_, rank)| -rank);
        let rows = rows.into_iter().map(|(value, rank)| (value.clone(), Term::int(rank)));
        let values = (0..samples.len()).map(|state| case(state).map(|index| ranks[index]));
        Some(Measure::integer(table(&phase.term, rows), 6, values.collect()))
    }

    /// A linear term that rises on none of `edges`, and falls where `must_fall` says.
    pub(super) fn solved(
        &self,
        edges: &[Edge],
        must_fall: impl Fn(&Edge) -> bool,
    ) -> Option<Measure> {
        let bounded = edges.iter().filter(|edge| self.task.always_bounded || must_fall(edge));
        let bounded: States = bounded.map(|edge| edge.step.from).collect();
        let Task { samples, vocabulary, deadline, .. } = self.task;
        let mut program = LinearProgram::new(samples, &self.features);
        edges.iter().for_each(|edge| program.never_rises(edge.step, must_fall(edge)));
        bounded.ones().rev().for_each(|state| program.natural_in(state));
        let form = program
            .solve(&vocabulary.magnitudes, deadline)
            .filter(|form| vocabulary.is_plausible(form))?;
        let is_alike = |term: &&Term| {
            vocabulary.varying_part(&Linear::of(term)) == vocabulary.varying_part(&form)
        };
        if self.task.proposed.iter().filter(is_alike).count() >= MAX_BOUNDS {
            return None;
        }
        let values = samples.combine(&form, 0);
        let least = bounded.ones().map(|state| values[state]).min()??;
        let linear =
            form.with_constant(round_constant(least.saturating_neg(), &vocabulary.magnitudes)?);
        // Runs of a protocol are short, so some number bounds each counter, and disproving that is slow.
        if !vocabulary.populations.is_empty() && vocabulary.is_chance_ceiling(&linear) {
            return None;
        }
        let values = self.task.samples.combine(&linear, 0);
        Some(Measure::integer(linear.to_term(), guessed_cost(&linear), values))
    }

    fn piecewise(&self, left: &[Edge]) -> Vec<Measure> {
        let mut found = Vec::new();
        for (index, (condition, states)) in self.conditions.iter().enumerate() {
            let inside: Vec<&Edge> =
                left.iter().filter(|edge| states.contains(edge.step.from)).collect();
            for form in self.forms.iter().take_while(|_| !self.task.deadline.has_passed()) {
                work::spend(1 + inside.len() as u64 / 8);
                let offset = self.offset(form, inside.iter().copied());
                let at = |state: usize| match states.contains(state) {
                    true => form.values[state].and_then(|value| value.checked_add(offset)),
                    false => Some(0),
                };
                if left.iter().all(|edge| at(edge.step.to) <= at(edge.step.from))
                    && left.iter().any(|edge| at(edge.step.to) < at(edge.step.from))
                {
                    let linear = form.linear.with_constant(form.linear.constant + offset);
                    let values = (0..self.task.samples.len()).map(at).collect();
                    found.push(Measure::integer(
                        choice(condition, linear.to_term()),
                        linear.cost() + 5,
                        values,
                    ));
                }
            }
            for (other, more) in &self.conditions[index + 1..] {
                let (mut both, mut either) = (States::clone(states), States::clone(states));
                both.intersect_with(more);
                either.union_with(more);
                for (states, join) in [(both, Op::And), (either, Op::Or)] {
                    let enters = |edge: &Edge| {
                        !states.contains(edge.step.from) && states.contains(edge.step.to)
                    };
                    let leaves = |edge: &Edge| {
                        states.contains(edge.step.from) && !states.contains(edge.step.to)
                    };
                    if !left.iter().any(enters) && left.iter().any(leaves) {
                        let joined = Term::binary(join, Term::clone(condition), Term::clone(other));
                        found.push(self.flag(&joined, &states, 9));
                    }
                }
            }
        }
        found
    }
}

/// For a term that the model does not state. A bound that is a mere number is the least likely to last.
fn guessed_cost(linear: &Linear) -> u32 {
    let is_bounded_by_number = linear.parts().iter().all(|(_, factor)| *factor < 0);
    // Small instances bound the size of a set by almost anything.
    let is_size = |(term, factor): &(Term, i64)| *factor < 0 && term.is(Op::Card);
    linear.cost() + 1 + 2 * u32::from(is_bounded_by_number || linear.parts().iter().any(is_size))
}

/// `value` where a condition holds, else 0.
pub(crate) fn choice(condition: &Term, value: Term) -> Term {
    either(condition, value, Term::int(0))
}

pub(crate) fn either(condition: &Term, value: Term, otherwise: Term) -> Term {
    let [yes, no] = [Op::True, Op::False].map(|op| Term::op(op, []));
    let (key, chosen, other) = match condition.as_op() {
        Some((Op::Eq, [flag, truth])) if *truth == yes => (flag.clone(), yes, no),
        Some((Op::Eq, [flag, truth])) if *truth == no => (flag.clone(), no, yes),
        _ => (Term::unary(Op::Bool, condition.clone()), yes, no),
    };
    table(&key, [(chosen, value), (other, otherwise)])
}

/// `{a ↦ 1, b ↦ 0}(key)`.
pub(crate) fn table(key: &Term, rows: impl IntoIterator<Item = (Term, Term)>) -> Term {
    let rows = rows.into_iter().map(|(from, to)| Term::binary(Op::Maplet, from, to));
    Term::binary(Op::Apply, Term::op(Op::Listed, rows), key.clone())
}
