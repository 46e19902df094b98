//! Builds a list of ranks from the left. Each rises on none of the transitions left, and settles some.

use eventb_logic::{Deadline, Op, Term};
use num_integer::Integer;

use super::affine::Affine;
use super::farkas::Summand::{After, Before};
use super::farkas::{Freedom, Function, Inequality, Summand, Template};
use super::graph::{Graph, Transition};
use super::{is_settled, size_change, spelling};
use crate::program::whole;

/// The most linear programs that one choice among the operands of `min` or `max` may take.
const MAX_CHOICES: usize = 150;
/// The greatest denominator of a factor.
const MAX_SCALE: i64 = 20_000;

/// A form for each location; `None` where any will do.
pub(super) type Located = Vec<Option<Affine>>;

/// One term of a variant.
pub(super) enum Rank {
    Plain(Located),
    /// `min` or `max` of several.
    Extreme(Op, Vec<Located>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    /// So many terms, each of which falls once the one before it is negative. The first always
    /// falls, and the last is bounded. One alone is a linear rank.
    Phases(usize),
    /// `min` or `max` of two.
    Extreme(Op),
}

/// The plainest come first. `None` stands for what [`size_change`] finds.
const SHAPES: [(Option<Shape>, Freedom); 13] = [
    (Some(Shape::Phases(1)), Freedom::None),
    (Some(Shape::Phases(1)), Freedom::Offset),
    (Some(Shape::Phases(1)), Freedom::Full),
    (None, Freedom::None),
    (Some(Shape::Phases(2)), Freedom::Offset),
    (Some(Shape::Phases(2)), Freedom::Full),
    (Some(Shape::Extreme(Op::Min)), Freedom::Full),
    (Some(Shape::Extreme(Op::Max)), Freedom::Full),
    (Some(Shape::Phases(3)), Freedom::Offset),
    (Some(Shape::Phases(3)), Freedom::Full),
    (Some(Shape::Phases(4)), Freedom::Full),
    (Some(Shape::Phases(5)), Freedom::Full),
    (Some(Shape::Phases(6)), Freedom::Full),
];

pub(super) const ALL_SHAPES: usize = SHAPES.len();
/// So many of the first take little time to rule out.
pub(super) const QUICK_SHAPES: usize = 6;

/// What a rank does on a transition.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Duty {
    /// It falls, and is bounded.
    Settle,
    Fall,
    Keep,
}

/// The start of a variant.
pub(super) struct Progress {
    pub(super) variant: Vec<Term>,
    /// The transitions that it does not settle.
    pub(super) left: Vec<Transition>,
    /// Its terms have no shape past so many.
    pub(super) shapes: usize,
}

/// Settles as many of the transitions as it can, with the first so many `shapes`.
pub(super) fn settle(
    graph: &Graph,
    left: Vec<Transition>,
    shapes: usize,
    deadline: &Deadline,
) -> Progress {
    let mut progress = Progress { variant: Vec::new(), left, shapes: 1 };
    while !is_settled(&progress.left) && !progress.left.iter().any(Transition::idles) {
        let left = &progress.left;
        let mut choices = Vec::from_iter((1..).zip(&SHAPES[..shapes]));
        if left.iter().all(|own| own.from == Some(own.to) && own.to == left[0].to) {
            choices.dedup_by_key(|(_, (shape, _))| *shape);
        }
        let found = choices.into_iter().find_map(|(count, &(shape, freedom))| {
            let Some(shape) = shape else { return Some((count, size_change::best(graph, left)?)) };
            let functions = if let Shape::Phases(count) = shape { count } else { 2 };
            let (dimensions, locations) = (graph.dimensions.len(), graph.locations.len());
            let template = Template { functions, dimensions, locations, freedom };
            Some((count, Fitter { shape, template, left, deadline: &deadline.share(0.3) }.best()?))
        });
        let Some((count, (ranks, duties))) = found else { break };
        progress.variant.extend(ranks.iter().map(|rank| spelling::rank(graph, rank)));
        progress.shapes = progress.shapes.max(count);
        let mut duties = duties.into_iter();
        progress.left.retain(|_| duties.next() != Some(Duty::Settle));
    }
    progress
}

struct Fitter<'a> {
    shape: Shape,
    template: Template,
    left: &'a [Transition],
    deadline: &'a Deadline,
}

impl<'a> Fitter<'a> {
    /// Ranks that settle as many transitions as a greedy choice finds, and their duty on each.
    fn best(&self) -> Option<(Vec<Rank>, Vec<Duty>)> {
        let all = |duty| {
            Vec::from_iter(
                self.left.iter().map(|own| if own.must_fall { duty } else { Duty::Keep }),
            )
        };
        if let Some(ranks) = self.fit(&all(Duty::Settle)) {
            return Some((ranks, all(Duty::Settle)));
        } else if self.left.len() == 1 {
            return None;
        }
        // A term that falls everywhere lets the next one rise until it is negative.
        let has_phases = matches!(self.shape, Shape::Phases(2..));
        [Duty::Keep].into_iter().chain(has_phases.then_some(Duty::Fall)).find_map(|least| {
            let (mut duties, mut found) = (all(least), None);
            for index in 0..duties.len() {
                let before = std::mem::replace(&mut duties[index], Duty::Settle);
                match self.fit(&duties) {
                    Some(ranks) => found = Some(ranks),
                    None => duties[index] = before,
                }
            }
            Some((found?, duties))
        })
    }

    fn fit(&self, duties: &[Duty]) -> Option<Vec<Rank>> {
        let mut order = Vec::from_iter(duties.iter().zip(self.left));
        order.sort_by_key(|own| own.0);
        let clauses = order.into_iter().flat_map(|(&duty, own)| self.clauses(own, duty));
        let (units, choices): (Vec<_>, Vec<_>) = clauses.partition(|clause| clause.len() == 1);
        let mut tries = MAX_CHOICES;
        let functions = self.choose(&mut units.iter().flatten().collect(), &choices, &mut tries)?;
        match self.shape {
            Shape::Phases(_) => {
                let scaled = functions.chunks(1).map(|own| Some(Rank::Plain(scaled(own)?.pop()?)));
                scaled.collect()
            }
            Shape::Extreme(op) => Some(vec![Rank::Extreme(op, scaled(&functions)?)]),
        }
    }

    /// Meets the `chosen` inequalities, and one of each of the `choices`.
    fn choose<'c>(
        &self,
        chosen: &mut Vec<&'c Inequality<'a>>,
        choices: &'c [Vec<Inequality<'a>>],
        tries: &mut usize,
    ) -> Option<Vec<Function>> {
        *tries = tries.checked_sub(1).filter(|_| !self.deadline.has_passed())?;
        let functions = self.template.solve(chosen)?;
        let Some((first, rest)) = choices.split_first() else { return Some(functions) };
        first.iter().find_map(|own| {
            chosen.push(own);
            let found = self.choose(chosen, rest, tries);
            chosen.pop();
            found
        })
    }

    /// What a duty comes to: of each clause, one inequality has to hold.
    fn clauses(&self, transition: &'a Transition, duty: Duty) -> Vec<Vec<Inequality<'a>>> {
        let at_least = |least, sum: &[Summand]| Inequality { transition, sum: sum.to_vec(), least };
        let fall = if duty == Duty::Keep { 0.0 } else { 1.0 };
        let above = |own, other| at_least(fall, &[Before(own), After(other)]);
        let bounded = |own| at_least(0.0, &[Before(own)]);
        let (mut clauses, bounds): (Vec<_>, Vec<_>) = match self.shape {
            Shape::Phases(count) => {
                let phase = |own| match own > 0 && duty != Duty::Keep {
                    true => vec![at_least(0.0, &[Before(own), After(own), Before(own - 1)])],
                    false => vec![above(own, own)],
                };
                ((0..count).map(phase).collect(), vec![vec![bounded(count - 1)]])
            }
            Shape::Extreme(Op::Min) => (
                [0, 1].map(|own| vec![above(own, 1 - own), above(own, own)]).into(),
                vec![vec![bounded(0)], vec![bounded(1)]],
            ),
            Shape::Extreme(_) => (
                [0, 1].map(|own| vec![above(1 - own, own), above(own, own)]).into(),
                vec![vec![bounded(0), bounded(1)]],
            ),
        };
        clauses.extend(bounds.into_iter().filter(|_| duty == Duty::Settle));
        clauses
    }
}

/// The least multiple of some functions that has whole factors throughout.
fn scaled(functions: &[Function]) -> Option<Vec<Located>> {
    let values = Vec::from_iter(functions.iter().flatten().flatten().flatten().copied());
    let values = whole(&values, MAX_SCALE)?;
    let divisor = values.iter().fold(0, |gcd: i64, own| gcd.gcd(own)).max(1);
    let mut values = values.into_iter().map(|own| own / divisor);
    let mut form = |own: &Vec<f64>| {
        let factors = values.by_ref().take(own.len() - 1).collect();
        Affine::new(factors, values.next().unwrap_or_default())
    };
    let located = |own: &Function| own.iter().map(|at| at.as_ref().map(&mut form)).collect();
    Some(functions.iter().map(located).collect())
}
