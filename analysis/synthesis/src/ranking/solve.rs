//! Solves for the coefficients of a linear variant, as a linear program over the sample steps.

use eventb_logic::Term;
use microlp::{ComparisonOp, OptimizationDirection, Problem, Variable};

use super::{Edge, Task};
use crate::linear::Linear;
use crate::samples::States;
use crate::vocabulary::Distinct;

const MAX_COEFFICIENT: f64 = 1000.0;
/// The greatest denominator that a solution is scaled by to make it whole.
const MAX_SCALE: i64 = 24;
const MAX_MULTIPLE: i64 = 4;
/// The most rows of either kind. A solution that breaks another is caught by its caller.
const MAX_ROWS: usize = 600;

/// The combination of `features` with the smallest coefficients that rises on no edge, falls on
/// those that `must_fall` picks, and is not negative in the states `bounded`.
pub(super) fn solve(
    task: &Task,
    features: &[Term],
    edges: &[Edge],
    must_fall: impl Fn(&Edge) -> bool,
    bounded: &States,
) -> Option<Linear> {
    let columns: Vec<_> = features.iter().map(|feature| task.samples.integers(feature)).collect();
    let point =
        |state: usize| -> Option<Vec<i64>> { columns.iter().map(|column| column[state]).collect() };
    let points: Distinct<Vec<i64>> = bounded.ones().rev().map(point).collect::<Option<_>>()?;
    let mut changes = Distinct::default();
    for edge in edges {
        let (before, after) = (point(edge.step.from)?, point(edge.step.to)?);
        let change: Vec<i64> =
            after.iter().zip(&before).map(|(a, b)| a.saturating_sub(*b)).collect();
        let falls = must_fall(edge);
        if change.iter().any(|&part| part != 0) {
            changes.insert((change, falls));
        } else if falls {
            return None;
        }
    }

    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let mut unknown = |feature: &Term| {
        let weight = f64::from(Linear::of(feature).cost());
        [(); 2].map(|()| problem.add_var(weight, (0.0, MAX_COEFFICIENT)))
    };
    // Each coefficient is the difference of two parts that are not negative.
    let unknowns: Vec<[Variable; 2]> = features.iter().map(&mut unknown).collect();
    let largest = task.vocabulary.magnitudes.last().map_or(1.0, |&largest| largest as f64);
    let constant = problem.add_var(3.0 / largest, (0.0, MAX_MULTIPLE as f64 * largest));
    let row = |values: &[i64]| -> Vec<(Variable, f64)> {
        let parts = unknowns.iter().zip(values).filter(|(_, value)| **value != 0);
        parts
            .flat_map(|([up, down], &value)| [(*up, value as f64), (*down, -(value as f64))])
            .collect()
    };
    for (change, falls) in changes.iter().take(MAX_ROWS) {
        problem.add_constraint(row(change), ComparisonOp::Le, if *falls { -1.0 } else { 0.0 });
    }
    for before in points.iter().take(MAX_ROWS) {
        problem.add_constraint(
            [row(before), vec![(constant, 1.0)]].concat(),
            ComparisonOp::Ge,
            0.0,
        );
    }
    problem.set_time_limit(task.clock.remaining());
    let solution = problem.solve().ok()?.into_solution().ok()?;

    let value = |[up, down]: &[Variable; 2]| solution.var_value(*up) - solution.var_value(*down);
    let factors = whole(&unknowns.iter().map(value).collect::<Vec<_>>())?;
    let form = Linear::new(features.iter().cloned().zip(factors), 0).reduced();
    let values = task.samples.combine(&form, 0);
    let least = bounded.ones().map(|state| values[state]).min()??;
    Some(form.with_constant(round_constant(least.saturating_neg(), &task.vocabulary.magnitudes)?))
}

/// The least constant from `needed` on that is small, or a small multiple of one of the model's.
/// Taking just what is needed would let it creep up by one with each counterexample.
fn round_constant(needed: i64, magnitudes: &[i64]) -> Option<i64> {
    let multiples = magnitudes.iter().flat_map(|size| (1..=MAX_MULTIPLE).map(move |k| k * size));
    multiples.filter(|&constant| constant >= needed).min()
}

/// The least multiple of `values`, once the greatest is at least 1, that is all integers.
fn whole(values: &[f64]) -> Option<Vec<i64>> {
    let unit = values.iter().fold(0.0, |most: f64, value| most.max(value.abs())).min(1.0);
    (1..=MAX_SCALE).find_map(|scale| {
        let scaled = values.iter().map(|value| value / unit * scale as f64);
        scaled
            .map(|value| ((value - value.round()).abs() < 1e-5).then_some(value.round() as i64))
            .collect()
    })
}
