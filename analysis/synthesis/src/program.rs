//! Solves for the coefficients of a linear term, as a linear program over sample states and steps.

use eventb_logic::{Deadline, Term, work};
use microlp::{ComparisonOp, OptimizationDirection, Problem, Variable};

use crate::linear::Linear;
use crate::samples::{Column, Samples, Transition};
use crate::vocabulary::Distinct;

/// The work of a linear program, for each of its entries.
pub(crate) const STEPS_PER_ENTRY: u64 = 20;
const MAX_COEFFICIENT: f64 = 1000.0;
/// The greatest denominator that a solution is scaled by to make it whole.
const MAX_SCALE: i64 = 24;
/// Further demands are left out, so callers check the solution.
const MAX_DEMANDS: usize = 1000;
/// The constant is at most so many times the model's greatest literal.
const MAX_MULTIPLE: i64 = 4;

/// That `values` times the coefficients, with `constant` times the constant, is at least `least`.
#[derive(PartialEq, Eq, Hash)]
struct Demand {
    values: Vec<i64>,
    constant: i8,
    least: i8,
}

/// Demands on a combination of features. One that speaks of an undefined feature is ignored.
pub(crate) struct LinearProgram<'a> {
    features: &'a [Term],
    columns: Vec<Column<i64>>,
    demands: Distinct<Demand>,
}

impl<'a> LinearProgram<'a> {
    pub(crate) fn new(samples: &Samples, features: &'a [Term]) -> LinearProgram<'a> {
        let columns = features.iter().map(|feature| samples.integers(feature)).collect();
        LinearProgram { features, columns, demands: Distinct::default() }
    }

    fn demand(&mut self, value: impl Fn(&Column<i64>) -> Option<i64>, constant: i8, least: i8) {
        let values: Option<Vec<i64>> = self.columns.iter().map(value).collect();
        self.demands.extend(values.map(|values| Demand { values, constant, least }));
    }

    pub(crate) fn natural_in(&mut self, state: usize) {
        self.demand(|column| column[state], 1, 0);
    }

    pub(crate) fn negative_in(&mut self, state: usize) {
        self.demand(|column| column[state]?.checked_neg(), -1, 1);
    }

    pub(crate) fn never_rises(&mut self, step: &Transition, must_fall: bool) {
        self.demand(|column| column[step.from]?.checked_sub(column[step.to]?), 0, must_fall.into());
    }

    pub(crate) fn never_falls(&mut self, step: &Transition) {
        self.demand(|column| column[step.to]?.checked_sub(column[step.from]?), 0, 0);
    }

    /// The smallest whole coefficients for which some constant in reach of `magnitudes` meets the demands.
    pub(crate) fn solve(&self, magnitudes: &[i64], deadline: &Deadline) -> Option<Linear> {
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        // Each unknown is the difference of two parts that are not negative.
        let mut unknown =
            |weight: f64, most: f64| [(); 2].map(|()| problem.add_var(weight, (0.0, most)));
        let weights = self.features.iter().map(|feature| f64::from(Linear::of(feature).cost()));
        let mut unknowns: Vec<[Variable; 2]> =
            weights.map(|weight| unknown(weight, MAX_COEFFICIENT)).collect();
        let largest = *magnitudes.last()? as f64;
        unknowns.push(unknown(3.0 / largest, MAX_MULTIPLE as f64 * largest));
        for Demand { values, constant, least } in self.demands.iter().take(MAX_DEMANDS) {
            let factors = values.iter().copied().chain([i64::from(*constant)]);
            let parts = unknowns.iter().zip(factors).filter(|(_, factor)| *factor != 0);
            let row: Vec<(Variable, f64)> = parts
                .flat_map(|([up, down], factor)| [(*up, factor as f64), (*down, -(factor as f64))])
                .collect();
            if !row.is_empty() {
                problem.add_constraint(row, ComparisonOp::Ge, f64::from(*least));
            } else if *least > 0 {
                return None;
            }
        }
        deadline.check().ok()?;
        work::spend(
            STEPS_PER_ENTRY * (self.demands.len().min(MAX_DEMANDS) * unknowns.len()) as u64,
        );
        problem.set_time_limit(deadline.allowed());
        let solution = problem.solve().ok()?.into_solution().ok()?;
        let value =
            |[up, down]: &[Variable; 2]| solution.var_value(*up) - solution.var_value(*down);
        let factors =
            whole(&Vec::from_iter(unknowns[..self.features.len()].iter().map(value)), MAX_SCALE)?;
        Some(Linear::new(self.features.iter().cloned().zip(factors), 0).reduced())
    }
}

/// The least constant from `needed` on that is a small multiple of one of the magnitudes. Taking
/// just what is needed would let it creep up by one with each counterexample.
pub(crate) fn round_constant(needed: i64, magnitudes: &[i64]) -> Option<i64> {
    let multiples = magnitudes.iter().flat_map(|size| (1..=MAX_MULTIPLE).map(move |k| k * size));
    multiples.filter(|&constant| constant >= needed).min()
}

/// The least multiple of `values`, once the greatest is at least 1, that is all integers; `most` at most.
pub(crate) fn whole(values: &[f64], most: i64) -> Option<Vec<i64>> {
    let unit = values.iter().fold(0.0, |most: f64, value| most.max(value.abs())).min(1.0);
    (1..=most).find_map(|scale| {
        let scaled = values.iter().map(|value| value / unit * scale as f64);
        scaled
            .map(|value| ((value - value.round()).abs() < 1e-5).then_some(value.round() as i64))
            .collect()
    })
}
