//! Finds a variant from the text of the events, where the samples give none.
//!
//! The machine is read as a graph of locations and linear transitions, which allows at least its
//! steps. Bounds for each location come from abstract interpretation, and ranks from Farkas' lemma.

mod affine;
mod bounds;
mod cases;
mod farkas;
mod graph;
mod ranks;
mod size_change;
mod spelling;
mod splits;

use eventb_logic::{Deadline, Term};

use self::bounds::Bounds;
use self::graph::{Graph, Transition};
use self::ranks::{ALL_SHAPES, Progress, QUICK_SHAPES};
use crate::invariants::Candidate;
use crate::synthesiser::Synthesiser;

/// How many characters a variant may grow by, to do without one invariant.
const WORTH_OF_INVARIANT: usize = 20;

/// The steps on which a variant has to fall.
pub(crate) struct Region {
    /// Those from where all of these hold.
    pub(crate) predicates: Vec<Term>,
    /// Whether they must hold afterwards too, as for conv. If not, no other step may raise it.
    pub(crate) converges: bool,
}

pub(crate) struct Argument {
    pub(crate) variant: Vec<Term>,
    /// Invariants that are inductive together, and of which the variant may need some.
    pub(crate) facts: Vec<Candidate>,
}

/// An argument that no run takes steps in the region for ever, given the `assumed` invariants.
pub(crate) fn analyse(
    synthesiser: &Synthesiser,
    region: &Region,
    assumed: &[Term],
    deadline: &Deadline,
) -> Option<Argument> {
    let graph = Graph::new(synthesiser, region, assumed, deadline)?;
    let forms = bounds::forms(&graph, synthesiser);
    let advance = |graph: &Graph, shapes: usize, deadline: &Deadline| {
        let bounds = Bounds::new(graph, &forms, deadline)?;
        let mut found = ranks::settle(graph, bounds.narrowed(&graph.ranked), shapes, deadline);
        if is_settled(&found.left) {
            found = plainest(graph, bounds.clone(), found, &deadline.share(0.3));
        }
        let facts = spelling::facts(graph, &bounds, &synthesiser.vocabulary);
        Some((Argument { variant: found.variant, facts }, found.left))
    };
    let (mut argument, left) = advance(&graph, ALL_SHAPES, &deadline.share(0.6))?;
    if is_settled(&left) {
        return Some(argument);
    } else if left.iter().any(Transition::idles) {
        return None;
    }
    let splits = splits::candidates(&graph, &left);
    let rest = splits.iter().take_while(|_| !deadline.has_passed()).find_map(|splits| {
        let finer = splits::refined(&graph, &left, splits, &synthesiser.vocabulary);
        let (rest, left) = advance(&finer, QUICK_SHAPES, &deadline.share(0.4))?;
        is_settled(&left).then_some(rest)
    })?;
    argument.variant.extend(rest.variant);
    argument.facts.extend(rest.facts);
    Some(argument)
}

/// Looks for a variant about as short that leans on fewer of the bounds.
fn plainest(
    graph: &Graph,
    mut bounds: Bounds,
    mut best: Progress,
    deadline: &Deadline,
) -> Progress {
    let length = |own: &Progress| own.variant.iter().map(spelling::length).sum::<usize>();
    let most = length(&best) + WORTH_OF_INVARIANT;
    for form in bounds.forms().iter().rev().take_while(|_| !deadline.has_passed()) {
        let fewer = bounds.without(form);
        let other = ranks::settle(graph, fewer.narrowed(&graph.ranked), best.shapes, deadline);
        if is_settled(&other.left) && length(&other) <= most {
            (bounds, best) = (fewer, other);
        }
    }
    best
}

fn is_settled(left: &[Transition]) -> bool {
    left.iter().all(|transition| !transition.must_fall)
}
