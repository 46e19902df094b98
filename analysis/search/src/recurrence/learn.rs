//! Generalises the end of a walk to a recurrent set.
//!
//! The set starts as all that the candidates say of the walk. Where the solver finds a state in it
//! that breaks a premise, a walk from that state joins the set, which drops candidates.

use std::cell::Cell;
use std::ops::Range;
use std::time::Duration;

use eventb_animator::Step;
use eventb_logic::{Cancel, Machine, Property, Term, Valuation, Value, work};
use eventb_prover::{Budget, Prover, Satisfiability};
use indexmap::{IndexMap, IndexSet};

use super::Recurrence;
use super::candidates::{Candidate, Richness, Vocabulary};
use super::check::{Setting, premises};
use super::steps::defined;
use super::walk::{Walker, event_of};

const MAX_HORIZON: usize = 8;
const MAX_REGIONS: usize = 12;
/// The steps that a state has to survive before it may join the set.
const TRIAL_LENGTH: usize = 24;
/// For one query.
const EFFORT: Duration = Duration::from_secs(1);
/// A query that gets no answer counts as this many.
const UNANSWERED: usize = 16;
/// A query counts once for each so many nodes, as that is about how the solver's time grows.
const NODES_PER_QUERY: usize = 8000;
/// The same where a variable is a set, which takes far longer to encode and to solve.
const NODES_PER_QUERY_ON_SETS: usize = 400;
/// There even the smallest counts as this many.
const LEAST_ON_SETS: usize = 6;
/// The further queries that may go into making a set plainer, once it is found.
const FOR_PLAINNESS: usize = 60;

/// The solver, with a number of queries left.
pub(super) struct Oracle<'a> {
    pub(super) prover: &'a Prover,
    pub(super) queries: Cell<usize>,
    pub(super) cancel: &'a Cancel,
}

impl Oracle<'_> {
    pub(super) fn is_spent(&self) -> bool {
        self.queries.get() == 0 || self.cancel.is_cancelled()
    }

    /// The variables' values in a state that satisfies `constraints`, or `Ok(None)` if none does.
    pub(super) fn state(
        &self,
        machine: &Machine,
        setting: &Setting,
        constraints: &[Term],
    ) -> Result<Option<Vec<Value>>, Unanswered> {
        if self.is_spent() {
            return Err(Unanswered);
        }
        let (variables, all) = (&machine.frame.variables, [&setting.facts, constraints].concat());
        let budget = Budget { timeout: EFFORT, counterexample: true };
        // Queries are counted, and not the time that they happen to take.
        let answer =
            work::apart(|| self.prover.find_model(&all, variables, &budget, self.cancel)).0;
        let least = if answer == Satisfiability::Unknown { UNANSWERED } else { 1 };
        let has_sets = variables.iter().any(|var| var.ty.element().is_some());
        let (unit, least) = match has_sets {
            true => (NODES_PER_QUERY_ON_SETS, least.max(LEAST_ON_SETS)),
            false => (NODES_PER_QUERY, least),
        };
        let cost = least.max(constraints.iter().map(Term::size).sum::<usize>() / unit);
        self.queries.set(self.queries.get().saturating_sub(cost));
        match answer {
            Satisfiability::Unsat => Ok(None),
            Satisfiability::Unknown => Err(Unanswered),
            Satisfiability::Sat(model) => {
                let values = variables
                    .iter()
                    .map(|var| renumbered(model.get(&var.name)?, &model, &setting.values));
                values.collect::<Option<_>>().map(Some).ok_or(Unanswered)
            }
        }
    }
}

pub(super) struct Unanswered;

/// A solver's model may number the elements of a carrier set differently, but names them alike.
fn renumbered(value: &Value, model: &Valuation, instance: &Valuation) -> Option<Value> {
    let inner = |part: &Value| renumbered(part, model, instance);
    match value {
        Value::Element(..) => {
            let mut names = model.values().filter(|(_, own)| *own == value);
            names.find_map(|(name, _)| instance.get(name).cloned())
        }
        Value::Pair(pair) => Some(Value::pair(inner(&pair.0)?, inner(&pair.1)?)),
        Value::Set(set) => Value::set(set.iter().map(inner).collect::<Option<Vec<_>>>()?),
        Value::Data(data) => {
            let fields = data.fields.iter().map(inner).collect::<Option<_>>()?;
            Value::constructed(&data.name, data.constructor, fields)
        }
        _ => Some(value.clone()),
    }
}

/// How states are sorted into the regions of a set, each of which is one conjunction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Split {
    Whole,
    /// By the event that the walk takes from them.
    ByEvent,
    /// By which of their numbers are negative.
    BySigns,
}

impl Split {
    fn region(self, state: &[Value], next: &Step) -> Vec<usize> {
        match self {
            Split::Whole => Vec::new(),
            Split::ByEvent => Vec::from_iter(event_of(next)),
            Split::BySigns => {
                let is_negative =
                    |value: &Value| value.as_int().is_some() && *value < Value::int(0);
                (0..state.len()).filter(|&at| is_negative(&state[at])).collect()
            }
        }
    }
}

pub(super) struct Learner<'a, 'w> {
    pub(super) machine: &'a Machine,
    pub(super) property: &'a Property,
    pub(super) setting: &'a Setting,
    pub(super) oracle: &'a Oracle<'a>,
    pub(super) walker: &'a mut Walker<'w>,
}

/// A union of conjunctions of candidates.
struct Hypothesis {
    split: Split,
    candidates: Vec<Candidate>,
    /// For each region, which candidates hold of all its states so far.
    regions: IndexMap<Vec<usize>, Vec<bool>>,
    forever: Recurrence,
}

impl Hypothesis {
    /// With only the candidates that are `kept`, and the tightest of each chain of bounds.
    fn recurrence(&self, kept: &[bool]) -> Recurrence {
        let region = |holds: &Vec<bool>| {
            let own = self.candidates.iter().zip(holds.iter().zip(kept));
            let own: Vec<&Candidate> =
                own.filter(|(_, it)| *it.0 && *it.1).map(|it| it.0).collect();
            let is_implied = |(chain, tightness): (usize, i128)| {
                own.iter().filter_map(|it| it.chain).any(|it| it.0 == chain && it.1 > tightness)
            };
            let needed = own.iter().filter(|it| !it.chain.is_some_and(is_implied));
            Term::and(needed.map(|it| it.term.clone()))
        };
        let regions: IndexSet<Term> = self.regions.values().map(region).collect();
        let set = if regions.contains(&Term::top()) { Term::top() } else { Term::or(regions) };
        Recurrence { set, ..self.forever.clone() }
    }
}

impl Learner<'_, '_> {
    /// A set around the second half of `steps`, for a run that does what `need` asks.
    pub(super) fn learn(
        &mut self,
        need: &Recurrence,
        steps: &[Step],
        split: Split,
        richness: Richness,
    ) -> Option<Recurrence> {
        let tail = &steps[steps.len() / 2..];
        let mut forever = need.clone();
        forever.events =
            Vec::from_iter(IndexSet::<_>::from_iter(tail[1..].iter().filter_map(event_of)));
        // Bounds that the later states break are on a side where the walk is not bounded.
        let mut groups: IndexMap<Vec<usize>, Vec<&[Value]>> = IndexMap::new();
        for two in tail.windows(2).take(tail.len().div_ceil(2)) {
            groups.entry(split.region(&two[0].state, &two[1])).or_default().push(&two[0].state);
        }
        if split != Split::Whole && !(2..=MAX_REGIONS).contains(&groups.len()) {
            return None;
        }
        forever.horizon = self.horizon(&forever, tail)?;
        let mut samples: Vec<_> = groups.into_values().collect();
        samples.push(steps.iter().map(|step| &step.state[..]).collect());
        let (machine, values) = (self.machine, &self.setting.values);
        let vocabulary = Vocabulary { machine, values, forever: &forever, richness };
        let candidates = vocabulary.candidates(self.walker, &samples);
        let mut kept = vec![true; candidates.len()];
        let mut hypothesis = Hypothesis { split, candidates, regions: IndexMap::new(), forever };
        self.absorb(&mut hypothesis, &tail[0].state, &tail[1..]);
        while let Some(state) = self.offender(&hypothesis.recurrence(&kept)).ok()? {
            if !self.widen(&mut hypothesis, &state) || hypothesis.regions.len() > MAX_REGIONS {
                return None;
            }
        }
        self.oracle.queries.set(FOR_PLAINNESS);
        self.give_up(&hypothesis, 0..kept.len(), &mut kept);
        Some(hypothesis.recurrence(&kept))
    }

    /// The least that lets these states meet the premises, were the set to hold every state.
    fn horizon(&mut self, forever: &Recurrence, tail: &[Step]) -> Option<usize> {
        if forever.recurring.is_empty() && self.property.fair.is_empty() {
            return Some(0);
        }
        for horizon in 0..=MAX_HORIZON {
            self.walker.deadline.check().ok()?;
            let all =
                premises(self.machine, self.property, &Recurrence { horizon, ..forever.clone() })?;
            let mut goals = all.into_iter().map(|own| Term::forall(&own.family, own.goal));
            let mut may_hold = |goal: Term| {
                let mut states = tail.iter().take(2 * MAX_HORIZON);
                states.all(|step| self.walker.at(&step.state).holds(&goal) != Ok(false))
            };
            if goals.all(&mut may_hold) {
                return Some(horizon);
            }
        }
        None
    }

    /// A state of the set that breaks a premise.
    fn offender(&self, forever: &Recurrence) -> Result<Option<Vec<Value>>, Unanswered> {
        let all = premises(self.machine, self.property, forever).ok_or(Unanswered)?;
        let (plain, families): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|it| it.family.is_empty());
        // The names of two families may clash, so each has a query of its own.
        let plain = Term::and(plain.into_iter().map(|own| own.goal));
        for goal in [plain].into_iter().chain(families.into_iter().map(|own| own.goal)) {
            let constraints = [defined(forever.set.clone()), goal.negated()];
            if let Some(state) = self.oracle.state(self.machine, self.setting, &constraints)? {
                return Ok(Some(state));
            }
        }
        Ok(None)
    }

    /// Adds a walk from an offender, or else one through any of its steps. Tells whether that is news.
    fn widen(&mut self, hypothesis: &mut Hypothesis, state: &[Value]) -> bool {
        let Some(steps) = self.walker.walk(state, TRIAL_LENGTH) else { return false };
        if self.absorb(hypothesis, state, &steps) {
            return true;
        }
        for event in 0..self.machine.events.len() {
            for first in self.walker.steps(state, event) {
                let Some(rest) = self.walker.walk(&first.state, TRIAL_LENGTH) else { continue };
                if self.absorb(hypothesis, state, &[vec![first], rest].concat()) {
                    return true;
                }
            }
        }
        false
    }

    /// Makes the set hold the states of a walk, and tells whether anything changed.
    fn absorb(&mut self, hypothesis: &mut Hypothesis, start: &[Value], steps: &[Step]) -> bool {
        let Hypothesis { split, candidates, regions, forever } = hypothesis;
        let (mut has_changed, sizes) = (false, (regions.len(), forever.events.len()));
        let states = [start].into_iter().chain(steps.iter().map(|step| &step.state[..]));
        for (state, next) in states.zip(steps) {
            forever.events.extend(event_of(next).filter(|event| !forever.events.contains(event)));
            let holds = regions.entry(split.region(state, next));
            let holds = holds.or_insert_with(|| vec![true; candidates.len()]);
            let evaluator = self.walker.at(state);
            for (candidate, holds) in candidates.iter().zip(holds).filter(|own| *own.1) {
                *holds = evaluator.holds(&candidate.term) == Ok(true);
                has_changed |= !*holds;
            }
        }
        has_changed || sizes != (regions.len(), forever.events.len())
    }

    /// Gives up each of some candidates that the set can do without, the least plain first.
    fn give_up(&self, hypothesis: &Hypothesis, some: Range<usize>, kept: &mut [bool]) {
        let before = hypothesis.recurrence(kept);
        kept[some.clone()].fill(false);
        let after = hypothesis.recurrence(kept);
        if after == before || matches!(self.offender(&after), Ok(None)) {
            return;
        }
        kept[some.clone()].fill(true);
        if some.len() > 1 && !self.oracle.is_spent() {
            let middle = some.start + some.len() / 2;
            self.give_up(hypothesis, middle..some.end, kept);
            self.give_up(hypothesis, some.start..middle, kept);
        }
    }
}
