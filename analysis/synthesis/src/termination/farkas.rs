//! Solves for affine functions of the state that meet some inequalities throughout each transition.
//!
//! By Farkas' lemma, a form is not negative in a polyhedron just when it is a constant and a sum of
//! multiples of the rows, none of them negative. That is linear in the form's unknown factors.

use eventb_logic::work;
use microlp::{ComparisonOp, OptimizationDirection, Problem, Variable};
use rustc_hash::FxHashMap;

use super::affine::Affine;
use super::graph::Transition;
use crate::program::STEPS_PER_ENTRY;

/// What the constant, and a location's offset from it, cost beside a factor of 1.
const CONSTANT_WEIGHT: f64 = 0.001;
const OFFSET_WEIGHT: f64 = 0.01;
/// What a row costs for each digit of its constant: the model's large numbers are a last resort.
const DIGIT_WEIGHT: f64 = 0.01;
/// A row with a greater constant may bound a function, but not show that it falls: the solver's
/// tolerance, times that constant, would pass for a fall.
const MAX_CONSTANT: i64 = 100_000;

/// How much a function may differ from one location to another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Freedom {
    None,
    Offset,
    Full,
}

/// One of the unknown functions, in a sum.
#[derive(Clone, Copy)]
pub(super) enum Summand {
    /// Added as it is before the step.
    Before(usize),
    /// Subtracted as it is after the step.
    After(usize),
}

/// That a sum is at least `least` on every step of a transition.
#[derive(Clone)]
pub(super) struct Inequality<'a> {
    pub(super) transition: &'a Transition,
    pub(super) sum: Vec<Summand>,
    pub(super) least: f64,
}

/// A function's factors and then its constant, at each location that an inequality speaks of.
pub(super) type Function = Vec<Option<Vec<f64>>>;

pub(super) struct Template {
    pub(super) functions: usize,
    pub(super) dimensions: usize,
    pub(super) locations: usize,
    pub(super) freedom: Freedom,
}

/// A function, a location unless it is the same at all, and a dimension or else the constant.
type Unknown = (usize, Option<usize>, usize);

struct Program<'a> {
    template: &'a Template,
    problem: Problem,
    /// Each is the difference of two parts that are not negative.
    unknowns: FxHashMap<Unknown, [Variable; 2]>,
    entries: usize,
}

impl Template {
    /// The functions with the least factors that meet all the inequalities.
    pub(super) fn solve(&self, inequalities: &[&Inequality]) -> Option<Vec<Function>> {
        let problem = Problem::new(OptimizationDirection::Minimize);
        let mut program =
            Program { template: self, problem, unknowns: FxHashMap::default(), entries: 0 };
        inequalities.iter().for_each(|own| program.require(own));
        work::spend(STEPS_PER_ENTRY * (program.entries * (1 + program.entries / 300)) as u64);
        let solution = program.problem.solve().ok()?.into_solution().ok()?;
        let value = |unknown: Unknown| {
            let parts = program.unknowns.get(&unknown);
            parts.map_or(0.0, |&[up, down]| solution.var_value(up) - solution.var_value(down))
        };
        let at = |function, location| {
            let mut ends = inequalities.iter().map(|own| own.transition);
            ends.find(|own| own.from == Some(location) || own.to == location)?;
            let sum = |index| self.unknowns(function, location, index).map(value).sum();
            Some((0..=self.dimensions).map(sum).collect())
        };
        let function = |own| (0..self.locations).map(|location| at(own, location)).collect();
        Some((0..self.functions).map(function).collect())
    }

    /// Those that add up to one factor of a function at a location, or to its constant.
    fn unknowns(
        &self,
        function: usize,
        location: usize,
        index: usize,
    ) -> impl Iterator<Item = Unknown> + use<> {
        let is_shared = self.freedom != Freedom::Full;
        let is_own = !is_shared || self.freedom == Freedom::Offset && index == self.dimensions;
        let places = is_shared.then_some(None).into_iter().chain(is_own.then_some(Some(location)));
        places.map(move |place| (function, place, index))
    }
}

impl Program<'_> {
    fn parts(&mut self, unknown: Unknown) -> [Variable; 2] {
        let weight = match unknown {
            (_, _, index) if index < self.template.dimensions => 1.0,
            (_, None, _) => CONSTANT_WEIGHT,
            (_, Some(_), _) => OFFSET_WEIGHT,
        };
        let new = || [(); 2].map(|()| self.problem.add_var(weight, (0.0, f64::INFINITY)));
        *self.unknowns.entry(unknown).or_insert_with(new)
    }

    fn require(&mut self, Inequality { transition, sum, least }: &Inequality) {
        let Transition { from, to, guard, after, .. } = transition;
        let dimensions = self.template.dimensions;
        // The form that each variable of the program multiplies.
        let mut forms: Vec<(Variable, Affine)> = Vec::new();
        for (&summand, index) in sum.iter().flat_map(|own| (0..=dimensions).map(move |i| (own, i)))
        {
            let one = Affine::new(Vec::new(), 1);
            let (function, location, form) = match summand {
                Summand::Before(function) if index < dimensions => {
                    (function, *from, Affine::unknown(index))
                }
                Summand::Before(function) => (function, *from, one),
                Summand::After(function) => {
                    (function, Some(*to), after.get(index).unwrap_or(&one).negated())
                }
            };
            for unknown in
                location.into_iter().flat_map(|own| self.template.unknowns(function, own, index))
            {
                for (part, sign) in self.parts(unknown).into_iter().zip([1, -1]) {
                    match forms.iter_mut().find(|own| own.0 == part) {
                        Some((_, known)) => *known = known.plus(sign, &form),
                        None => forms.push((part, Affine::default().plus(sign, &form))),
                    }
                }
            }
        }
        let is_usable = |row: &&Affine| sum.len() == 1 || row.constant.abs() <= MAX_CONSTANT;
        for row in guard.rows().iter().filter(is_usable) {
            let digits = row.constant.unsigned_abs().checked_ilog10().unwrap_or(0);
            let weight = DIGIT_WEIGHT * f64::from(digits);
            forms.push((self.problem.add_var(weight, (0.0, f64::INFINITY)), row.negated()));
        }
        let width = forms.iter().map(|own| own.1.width()).max().unwrap_or(0);
        for column in 0..=width {
            let is_constant = column == width;
            let entry = |(variable, form): &(Variable, Affine)| {
                let factor = if is_constant { form.constant } else { form.factor(column) };
                (factor != 0).then_some((*variable, factor as f64))
            };
            let entries = Vec::from_iter(forms.iter().filter_map(entry));
            self.entries += entries.len();
            match is_constant {
                true => self.problem.add_constraint(entries, ComparisonOp::Ge, *least),
                false => self.problem.add_constraint(entries, ComparisonOp::Eq, 0.0),
            }
        }
    }
}
