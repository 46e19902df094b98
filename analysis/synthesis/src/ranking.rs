//! Finds a variant that fits a set of steps, one term at a time.
//!
//! A term that rises on none of the steps left settles those on which it falls. That never spoils a
//! later term, so a greedy choice finds a list whenever the candidates hold one.

mod candidates;
mod fair;
mod fairness;
mod measure;

use eventb_logic::{Deadline, Helpful, Term, work};
use rustc_hash::FxHashSet;

use self::candidates::{Candidates, Tier};
pub(crate) use self::candidates::{choice, either, table};
pub(crate) use self::fair::Fair;
use self::fairness::{Duty, Fairness};
use self::measure::{Change, Measure};
use crate::samples::{Samples, States, Transition};
use crate::vocabulary::{Distinct, Vocabulary};

const MAX_TERMS: usize = 16;
/// What each term after the first, and each condition of a helpful event, adds to the cost.
const COMMA: u32 = 1;

#[derive(Clone, Copy)]
pub(crate) struct Edge<'a> {
    pub(crate) step: &'a Transition,
    /// Whether the variant must fall on it, and not merely not rise.
    pub(crate) strict: bool,
}

/// How much less FAIR is asked for than that a helpful event is due and enabled in each state.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Leniency {
    None,
    /// None need be due in a state from which every step lowers the variant, and a strongly fair one
    /// may be due while it is disabled, if each step that leaves it so lowers the variant.
    Steps,
    /// It may stay disabled for longer, as a lemma will say that this passes.
    Lemmas,
}

/// What a variant has to fit.
pub(crate) struct Task<'a> {
    pub(crate) samples: &'a Samples,
    pub(crate) vocabulary: &'a Vocabulary,
    /// Where it must be defined.
    pub(crate) states: States,
    pub(crate) edges: Vec<Edge<'a>>,
    /// With these, a step need not lower it while a helpful event is due.
    pub(crate) fair: &'a [Fair],
    pub(crate) leniency: Leniency,
    /// Terms that the user wrote, which come before all others.
    pub(crate) preferred: &'a [Term],
    /// The terms of the variants that have failed so far.
    pub(crate) proposed: &'a Distinct<Term>,
    pub(crate) banned: &'a FxHashSet<Term>,
    /// Rodin's demand: a term is bounded wherever the earlier ones stay as they are.
    pub(crate) always_bounded: bool,
    pub(crate) deadline: &'a Deadline,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Ranking {
    pub(crate) terms: Vec<Term>,
    pub(crate) helpful: Vec<Helpful>,
    /// The same, by the task's fair events.
    pub(crate) duties: Vec<Duty>,
    pub(crate) cost: u32,
    /// If not, it settles some of the steps only.
    pub(crate) fits: bool,
}

pub(crate) fn rank(task: &Task) -> Ranking {
    let learner =
        Learner { task, candidates: Candidates::new(task), fairness: Fairness::new(task) };
    let (mut list, fits) = learner.greedy(None);
    if fits {
        learner.prune(&mut list);
        list = learner.shortened(list);
    } else {
        learner.keep_whole_events(&mut list);
    }
    let duties = learner.outcome(&list).unwrap_or_default();
    let helpful =
        Vec::from_iter(duties.iter().map(|own| task.fair[own.fair].helpful(own.when.clone())));
    let conditions = helpful.iter().filter(|helpful| helpful.when.is_some()).count() as u32;
    let cost = cost(&list) + COMMA * conditions;
    Ranking {
        terms: list.into_iter().map(|measure| measure.term).collect(),
        helpful,
        duties,
        cost,
        fits,
    }
}

/// The states of a task from which a ranking that was found for other samples fails.
pub(crate) fn flaws(task: &Task, ranking: &Ranking) -> States {
    let (mut left, mut flaws) = (task.edges.clone(), States::new());
    for measure in ranking.terms.iter().flat_map(|term| Measure::of(term.clone(), 0, task.samples))
    {
        left.retain(|edge| {
            let change = measure.change(edge.step);
            flaws.extend((change == Change::Rises).then_some(edge.step.from));
            change == Change::Holds
        });
    }
    if ranking.duties.is_empty() {
        flaws.extend(left.iter().filter(|edge| edge.strict).map(|edge| edge.step.from));
    } else {
        flaws.union_with(&Fairness::new(task).flaws(&ranking.duties, &left));
    }
    flaws
}

fn cost(list: &[Measure]) -> u32 {
    list.iter().map(|measure| measure.cost + COMMA).sum()
}

struct Learner<'a> {
    task: &'a Task<'a>,
    candidates: Candidates<'a>,
    fairness: Fairness<'a>,
}

impl<'a> Learner<'a> {
    /// The helpful events that make up for the steps left, if any do.
    fn excuse(&self, left: &[Edge]) -> Option<Vec<Duty>> {
        if left.iter().all(|edge| !edge.strict) {
            Some(Vec::new())
        } else {
            self.fairness.duties(left)
        }
    }

    /// The steps that a list does not settle; `None` if it rises on one.
    fn unsettled(&self, list: &[Measure]) -> Option<Vec<Edge<'a>>> {
        let mut left = self.task.edges.clone();
        for measure in list {
            if !measure.suits(&left, self.task.always_bounded) {
                return None;
            }
            left.retain(|edge| measure.change(edge.step) != Change::Falls);
        }
        Some(left)
    }

    fn outcome(&self, list: &[Measure]) -> Option<Vec<Duty>> {
        self.excuse(&self.unsettled(list)?)
    }

    fn greedy(&self, without: Option<&Term>) -> (Vec<Measure>, bool) {
        let (mut list, mut left) = (Vec::new(), self.task.edges.clone());
        while self.excuse(&left).is_none() {
            let next = Tier::ALL.into_iter().find_map(|tier| self.best(tier, &left, without));
            let Some(next) = next.filter(|_| list.len() < MAX_TERMS) else { return (list, false) };
            left.retain(|edge| next.change(edge.step) != Change::Falls);
            list.push(next);
        }
        (list, true)
    }

    /// The candidate that settles the most for its length.
    fn best(&self, tier: Tier, left: &[Edge], without: Option<&Term>) -> Option<Measure> {
        if self.task.deadline.has_passed() {
            return None;
        }
        let mut best: Option<(f64, Measure)> = None;
        for measure in self.candidates.fitted(tier, left) {
            work::spend(1 + left.len() as u64 / 4);
            if without == Some(&measure.term)
                || self.task.banned.contains(&measure.term)
                || !measure.suits(left, self.task.always_bounded)
            {
                continue;
            }
            let settled = left.iter().filter(|edge| measure.change(edge.step) == Change::Falls);
            let worth: usize = settled.map(|edge| if edge.strict { 4 } else { 1 }).sum();
            let score = worth as f64 / f64::from(measure.cost + COMMA);
            if worth > 0 && best.as_ref().is_none_or(|(known, _)| score > *known) {
                best = Some((score, measure));
            }
        }
        best.map(|(_, measure)| measure)
    }

    /// Drops the terms that the others can do without, the costliest first.
    fn prune(&self, list: &mut Vec<Measure>) {
        let mut order: Vec<(u32, Term)> = list.iter().map(|m| (m.cost, m.term.clone())).collect();
        order.sort_by_key(|(cost, _)| *cost);
        for (_, term) in order.into_iter().rev() {
            let Some(index) = list.iter().position(|measure| measure.term == term) else {
                continue;
            };
            let dropped = list.remove(index);
            if self.outcome(list).is_none() {
                list.insert(index, dropped);
            }
        }
    }

    /// The shortest of the list, one linear term that does its work, and the list that comes of
    /// doing without its costliest term.
    fn shortened(&self, list: Vec<Measure>) -> Vec<Measure> {
        let costliest = list.iter().max_by_key(|measure| measure.cost).filter(|own| own.cost > 0);
        let Some(costliest) = costliest.filter(|_| list.len() > 1) else { return list };
        let single = self.single_term(&list).map(|sum| vec![sum]);
        // Not every Event-B tool reads a machine with several variants.
        if let Some(single) = single.as_ref().filter(|_| self.task.always_bounded) {
            return single.clone();
        }
        let (mut other, fits) = self.greedy(Some(&costliest.term));
        let other = fits.then(|| {
            self.prune(&mut other);
            other
        });
        [list]
            .into_iter()
            .chain(single)
            .chain(other)
            .min_by_key(|own| cost(own))
            .unwrap_or_default()
    }

    /// One linear term that does the work of a list.
    fn single_term(&self, list: &[Measure]) -> Option<Measure> {
        let left: FxHashSet<&Transition> =
            self.unsettled(list)?.iter().map(|edge| edge.step).collect();
        let must_fall = |edge: &Edge| edge.strict && !left.contains(edge.step);
        let sum = self.candidates.solved(&self.task.edges, must_fall)?;
        let fits = self.outcome(std::slice::from_ref(&sum)).is_some();
        (fits && !self.task.banned.contains(&sum.term)).then_some(sum)
    }

    /// Cuts a list that does not fit down to the terms that help to settle all of some event's steps.
    fn keep_whole_events(&self, list: &mut Vec<Measure>) {
        let failing = |list: &[Measure]| {
            let left = self.unsettled(list)?;
            let events = left.iter().filter(|edge| edge.strict).map(|edge| edge.step.event);
            Some(events.collect::<FxHashSet<usize>>())
        };
        let before = failing(list);
        for index in (0..list.len()).rev() {
            let dropped = list.remove(index);
            if failing(list) != before {
                list.insert(index, dropped);
            }
        }
    }
}
