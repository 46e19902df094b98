//! The states of one instance by their kinds, and the steps between them.

use std::rc::Rc;

use eventb_animator::Width;
use eventb_logic::{
    Assignment, Constraints, Deadline, Evaluator, Event, Machine, Modal, Substitution, Term,
    Valuation, Value, Var, work,
};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::numbers::{as_number, of_number, split};
use super::thresholds::Thresholds;
use crate::recurrence::steps::{apart, of_step};

/// The most values of one argument that are aimed at thresholds.
const MAX_AIMS: usize = 12;
/// What making a state costs besides evaluation, in steps of that.
const WORK_PER_STATE: u64 = 60;

pub(super) struct State {
    /// After a leap, those that are not tracked are stale.
    pub(super) values: Vec<Value>,
    /// Those of the tracked variables, and then the remainders.
    pub(super) numbers: Vec<i128>,
    /// Zero where undefined.
    pub(super) gaps: Vec<i128>,
    pub(super) kind: usize,
}

pub(super) struct Move {
    pub(super) event: usize,
    /// The parameters, and then the outcomes of the event's choices.
    pub(super) arguments: Vec<Value>,
    /// For each leaf, whether it holds where the step is taken.
    pub(super) meets: Vec<bool>,
    pub(super) from: Rc<State>,
    pub(super) to: Rc<State>,
}

impl Move {
    fn drift(&self) -> impl Iterator<Item = std::cmp::Ordering> {
        self.to.numbers.iter().zip(&self.from.numbers).map(|(to, from)| to.cmp(from))
    }

    /// Whether the two would play the same part in a cycle.
    fn is_like(&self, other: &Move) -> bool {
        self.to.kind == other.to.kind && self.meets == other.meets
    }

    /// Whether they are alike, of one event, and move the numbers the same way.
    pub(super) fn repeats(&self, other: &Move) -> bool {
        self.event == other.event && self.is_like(other) && self.drift().eq(other.drift())
    }
}

/// An event whose choices have become parameters.
struct Rule {
    arguments: Vec<Var>,
    /// For each argument that is an outcome which depends on its variable's old value, that one's index.
    outcomes: Vec<Option<usize>>,
    guard: Term,
    constraints: Constraints,
    /// The variables that it assigns, by index.
    updates: Vec<(usize, Term)>,
    leaves: Vec<Term>,
}

impl Rule {
    fn new(machine: &Machine, event: &Event, leaves: &[Term]) -> Option<Rule> {
        let variables = &machine.frame.variables;
        let (mut chosen, mut outcomes) =
            (event.parameters.clone(), vec![None; event.parameters.len()]);
        let mut conditions = Vec::from_iter(event.conditions().cloned());
        let mut updates = Vec::new();
        for assignment in event.actions.iter().map(|action| &action.assignment) {
            for (at, var) in assignment.assigned().iter().enumerate() {
                let index = variables.iter().position(|own| own == var)?;
                if let Assignment::Becomes(_, terms) = assignment {
                    updates.push((index, terms[at].clone()));
                } else {
                    updates.push((index, var.primed().term()));
                    chosen.push(var.primed());
                    let is_relative = assignment.terms().iter().any(|it| it.mentions(&var.name));
                    outcomes.push(is_relative.then_some(index));
                    conditions.extend((at == 0).then(|| assignment.before_after()));
                }
            }
        }
        let arguments = Vec::from_iter(chosen.iter().map(apart));
        let renaming = Substitution::of(&chosen, &Vec::from_iter(arguments.iter().map(Var::term)));
        updates.iter_mut().for_each(|(_, term)| *term = renaming.apply(term));
        let mut primes: Substitution =
            variables.iter().map(|it| (it.primed().name, it.term())).collect();
        updates.iter().for_each(|(at, to)| primes.insert(variables[*at].primed().name, to.clone()));
        let leaves = leaves.iter().map(|leaf| Some(primes.apply(&of_step(machine, event, leaf)?)));
        let conditions = Vec::from_iter(conditions.iter().map(|term| renaming.apply(term)));
        Some(Rule {
            constraints: Constraints::new(&arguments, &conditions),
            guard: Term::and(conditions),
            leaves: leaves.collect::<Option<_>>()?,
            arguments,
            outcomes,
            updates,
        })
    }
}

pub(super) struct World<'a> {
    machine: &'a Machine,
    pub(super) values: &'a Valuation,
    evaluator: Evaluator<'a>,
    /// Those of the events, and then the initialisation's.
    rules: Vec<Rule>,
    /// What `ext` would make of each leaf, and last whether there is a deadlock.
    at_rest: Vec<Term>,
    pub(super) thresholds: Thresholds,
    /// The shapes of the tracked variables, and which gaps are negative.
    kinds: IndexSet<(Vec<Value>, Vec<bool>), FxBuildHasher>,
    pub(super) deadline: &'a Deadline,
}

impl<'a> World<'a> {
    pub(super) fn new(
        machine: &'a Machine,
        values: &'a Valuation,
        leaves: &[Term],
        deadline: &'a Deadline,
    ) -> Option<World<'a>> {
        let leaves = leaves.iter().cloned().chain([Term::modal(Modal::Deadlock, [])]);
        let leaves: Vec<Term> =
            leaves.map(|it| it.with_guards(&machine.events)).collect::<Option<_>>()?;
        let own = &leaves[..leaves.len() - 1];
        let rules = machine.events.iter().map(|event| Rule::new(machine, event, own));
        let rules = rules.chain([Rule::new(machine, &machine.initialisation, &[])]);
        Some(World {
            machine,
            values,
            evaluator: Evaluator::new(values),
            rules: rules.collect::<Option<_>>()?,
            at_rest: Rule::new(machine, &Event::default(), &leaves)?.leaves,
            thresholds: Thresholds::new(machine, values, own),
            kinds: IndexSet::default(),
            deadline,
        })
    }

    fn enter(&mut self, values: &[Value]) {
        for (variable, value) in self.machine.frame.variables.iter().zip(values) {
            self.evaluator.assign(&variable.name, value.clone());
        }
    }

    pub(super) fn state(&mut self, values: Vec<Value>) -> Option<Rc<State>> {
        work::spend(WORK_PER_STATE + values.iter().map(|it| 4 * it.weight() as u64).sum::<u64>());
        self.enter(&values);
        let Thresholds { is_tracked, gaps, remainders } = &self.thresholds;
        let mut numbers = Vec::new();
        let tracked = values.iter().zip(is_tracked).filter(|own| *own.1).map(|own| own.0);
        let shapes = split(tracked, &mut numbers)?;
        let mut number =
            |term| self.evaluator.evaluate(term).ok().and_then(|it| as_number(&it)).unwrap_or(0);
        numbers.extend(remainders.iter().map(&mut number));
        let gaps = Vec::from_iter(gaps.iter().map(number));
        let kind = self.kinds.insert_full((shapes, gaps.iter().map(|gap| *gap < 0).collect())).0;
        Some(Rc::new(State { values, numbers, gaps, kind }))
    }

    pub(super) fn initial_states(&mut self) -> Vec<Rc<State>> {
        let values = vec![Value::Bool(false); self.machine.frame.variables.len()];
        let nowhere =
            Rc::new(State { values, numbers: Vec::new(), gaps: Vec::new(), kind: usize::MAX });
        self.moves_of(self.rules.len() - 1, &nowhere).into_iter().map(|it| it.to).collect()
    }

    pub(super) fn have_one_shape(&self, a: &State, b: &State) -> bool {
        self.kinds[a.kind].0 == self.kinds[b.kind].0
    }

    /// The leaves that `ext` would meet in a state, and whether it is a deadlock.
    pub(super) fn at_rest(&mut self, state: &State) -> (Vec<bool>, bool) {
        self.enter(&state.values);
        let mut meets =
            Vec::from_iter(self.at_rest.iter().map(|it| self.evaluator.holds(it) == Ok(true)));
        let is_deadlock = meets.pop() == Some(true);
        (meets, is_deadlock)
    }

    pub(super) fn moves(&mut self, from: &Rc<State>) -> Vec<Move> {
        (0..self.machine.events.len()).flat_map(|event| self.moves_of(event, from)).collect()
    }

    /// Some steps of an event, none of which repeats another.
    fn moves_of(&mut self, event: usize, from: &Rc<State>) -> Vec<Move> {
        if self.deadline.has_passed() {
            return Vec::new();
        }
        self.enter(&from.values);
        let mut all =
            self.evaluator.solve(&self.rules[event].constraints, &Width::Narrow.effort()).found;
        if let Some(first) = all.first().cloned() {
            (0..first.len()).for_each(|at| {
                all.extend(self.aimed(event, from, &first, at).into_iter().flatten())
            });
        }
        let mut moves: Vec<Move> = Vec::new();
        for arguments in all {
            let Some(new) = self.step(event, from, arguments) else { continue };
            if !moves.iter().any(|old| old.repeats(&new)) {
                moves.push(new);
            }
        }
        moves
    }

    /// The same arguments, with values for one that would land on either side of a threshold.
    fn aimed(
        &mut self,
        event: usize,
        from: &State,
        arguments: &[Value],
        at: usize,
    ) -> Option<Vec<Vec<Value>>> {
        let with = |number: i128| {
            let mut others = arguments.to_vec();
            others[at] = of_number(number);
            others
        };
        let number = as_number(&arguments[at])?;
        let here = self.outcome(event, from, arguments)?;
        let next = self.outcome(event, from, &with(number.checked_add(1)?))?;
        let roots = here.gaps.iter().zip(&next.gaps).filter_map(|(here, next)| {
            let root = number.checked_sub(here.checked_div(next.checked_sub(*here)?)?)?;
            Some([root, root.checked_add(1)?, root.checked_sub(1)?])
        });
        let values = IndexSet::<_>::from_iter(roots.flatten());
        Some(values.into_iter().take(MAX_AIMS).map(with).collect())
    }

    fn prepare(&mut self, event: usize, from: &State, arguments: &[Value]) {
        self.enter(&from.values);
        for (var, value) in self.rules[event].arguments.iter().zip(arguments) {
            self.evaluator.assign(&var.name, value.clone());
        }
    }

    /// Where the actions lead, whatever the guard says.
    fn outcome(&mut self, event: usize, from: &State, arguments: &[Value]) -> Option<Rc<State>> {
        self.prepare(event, from, arguments);
        let mut values = from.values.clone();
        for (at, term) in &self.rules[event].updates {
            values[*at] = self.evaluator.evaluate(term).ok()?;
        }
        self.state(values)
    }

    fn step(&mut self, event: usize, from: &Rc<State>, arguments: Vec<Value>) -> Option<Move> {
        self.prepare(event, from, &arguments);
        let rule = &self.rules[event];
        self.evaluator.holds(&rule.guard).ok()?.then_some(())?;
        let meets = rule.leaves.iter().map(|leaf| self.evaluator.holds(leaf) == Ok(true)).collect();
        let to = self.outcome(event, from, &arguments)?;
        Some(Move { event, arguments, meets, from: from.clone(), to })
    }

    /// A step like `model` from another state, or else as `Err` any other step of its event.
    pub(super) fn imitate(&mut self, model: &Move, from: &Rc<State>) -> Result<Move, Option<Move>> {
        let shifted = |(argument, outcome): (&Value, &Option<usize>)| {
            let shift = |at: usize| {
                let change =
                    as_number(argument)?.checked_sub(as_number(&model.from.values[at])?)?;
                as_number(&from.values[at])?.checked_add(change)
            };
            outcome.and_then(shift).map_or_else(|| argument.clone(), of_number)
        };
        let outcomes = &self.rules[model.event].outcomes;
        let mut guesses = vec![
            model.arguments.iter().zip(outcomes).map(shifted).collect(),
            model.arguments.clone(),
        ];
        guesses.dedup();
        let mut other = None;
        for arguments in guesses {
            match self.step(model.event, from, arguments) {
                Some(found) if found.is_like(model) => return Ok(found),
                found => other = other.or(found),
            }
        }
        if other.is_some() || model.arguments.is_empty() {
            return Err(other);
        }
        let (mut alike, others): (Vec<_>, Vec<_>) =
            self.moves_of(model.event, from).into_iter().partition(|it| it.is_like(model));
        alike.sort_by_key(|it| !it.repeats(model));
        alike.into_iter().next().ok_or_else(|| others.into_iter().next())
    }
}
