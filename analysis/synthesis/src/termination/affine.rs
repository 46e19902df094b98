//! Affine forms over numbered integer unknowns, and the polyhedra that they bound.

use eventb_logic::work;
use microlp::{ComparisonOp, Error, OptimizationDirection, Problem};
use num_integer::Integer;

use crate::program::STEPS_PER_ENTRY;

/// What floating point may be off by.
pub(super) const SLACK: f64 = 1e-6;

/// As a *row* of a polyhedron it says that it is not negative.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Affine {
    /// The last is not zero.
    factors: Vec<i64>,
    pub(super) constant: i64,
}

impl Affine {
    pub(super) fn new(mut factors: Vec<i64>, constant: i64) -> Affine {
        factors.truncate(factors.iter().rposition(|&own| own != 0).map_or(0, |last| last + 1));
        Affine { factors, constant }
    }

    pub(super) fn unknown(column: usize) -> Affine {
        Affine::new((0..=column).map(|own| i64::from(own == column)).collect(), 0)
    }

    /// It names no column from this one on.
    pub(super) fn width(&self) -> usize {
        self.factors.len()
    }

    pub(super) fn factor(&self, column: usize) -> i64 {
        self.factors.get(column).copied().unwrap_or(0)
    }

    /// The columns that it names, with their factors.
    pub(super) fn parts(&self) -> impl Iterator<Item = (usize, i64)> {
        self.factors.iter().copied().enumerate().filter(|part| part.1 != 0)
    }

    /// The sum of the sizes of its factors.
    pub(super) fn weight(&self) -> i64 {
        self.factors.iter().fold(0, |sum, own| own.abs().saturating_add(sum))
    }

    /// Itself and `times` another.
    pub(super) fn plus(&self, times: i64, other: &Affine) -> Affine {
        let sum = |a: i64, b: i64| a.saturating_add(b.saturating_mul(times)).max(-i64::MAX);
        let columns = 0..self.width().max(other.width());
        let factors = columns.map(|column| sum(self.factor(column), other.factor(column)));
        Affine::new(factors.collect(), sum(self.constant, other.constant))
    }

    pub(super) fn negated(&self) -> Affine {
        Affine::default().plus(-1, self)
    }

    pub(super) fn with_constant(&self, constant: i64) -> Affine {
        Affine { factors: self.factors.clone(), constant }
    }

    pub(super) fn shifted(&self, by: i64) -> Affine {
        self.with_constant(self.constant.saturating_add(by).max(-i64::MAX))
    }

    /// The row that holds of just the integers that this one fails for.
    pub(super) fn opposite(&self) -> Affine {
        self.negated().shifted(-1)
    }

    /// With a form in place of each unknown.
    pub(super) fn at(&self, values: &[Affine]) -> Affine {
        let start = Affine::new(Vec::new(), self.constant);
        self.parts().fold(start, |sum, (column, factor)| sum.plus(factor, &values[column]))
    }

    /// The strongest row that holds of the same integers: `x − 1` for `2x − 1`.
    pub(super) fn tight(&self) -> Affine {
        let divisor = self.factors.iter().fold(0, |gcd: i64, own| gcd.gcd(own)).max(1);
        let factors = self.factors.iter().map(|own| own / divisor).collect();
        Affine { factors, constant: self.constant.div_euclid(divisor) }
    }

    pub(super) fn is_parallel(&self, other: &Affine) -> bool {
        self.factors == other.factors
    }
}

/// The points at which no row is negative. No two rows are parallel.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Polyhedron(Vec<Affine>);

impl Polyhedron {
    pub(super) fn rows(&self) -> &[Affine] {
        &self.0
    }

    /// With further rows, each made tight.
    pub(super) fn and<'a>(&self, more: impl IntoIterator<Item = &'a Affine>) -> Polyhedron {
        let mut rows = self.0.clone();
        for row in more.into_iter().map(Affine::tight) {
            match rows.iter_mut().find(|known| known.is_parallel(&row)) {
                Some(known) => known.constant = known.constant.min(row.constant),
                None if row.width() == 0 && row.constant >= 0 => {}
                None => rows.push(row),
            }
        }
        Polyhedron(rows)
    }

    /// Whether one row alone shows that another holds.
    pub(super) fn states(&self, row: &Affine) -> bool {
        row.width() == 0 && row.constant >= 0
            || self.0.iter().any(|known| known.is_parallel(row) && known.constant <= row.constant)
    }

    /// Whether it has no rational point.
    pub(super) fn is_empty(&self) -> bool {
        self.least(&Affine::default()) == f64::INFINITY
    }

    /// The least value of a form at a rational point: `∞` if there is no point, and `−∞` if there is
    /// no least or that is not known.
    pub(super) fn least(&self, form: &Affine) -> f64 {
        let is_held = |(column, factor): (usize, i64)| {
            self.0.iter().any(|row| row.factor(column).signum() == factor.signum())
        };
        if self.0.iter().any(|row| row.width() == 0) {
            return f64::INFINITY;
        } else if !form.parts().all(is_held) {
            return f64::NEG_INFINITY;
        }
        let width = self.0.iter().map(Affine::width).max().unwrap_or(0);
        work::spend(STEPS_PER_ENTRY * (8 + width * self.0.len() / 2) as u64);
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        // Each unknown is the difference of two parts that are not negative.
        let unknown = |column| {
            [1.0, -1.0].map(|sign| {
                problem.add_var(sign * form.factor(column) as f64, (0.0, f64::INFINITY))
            })
        };
        let unknowns = Vec::from_iter((0..width).map(unknown));
        for row in &self.0 {
            let entries = row.parts().flat_map(|(column, factor)| {
                unknowns[column].into_iter().zip([factor as f64, -factor as f64])
            });
            problem.add_constraint(entries, ComparisonOp::Ge, -row.constant as f64);
        }
        match problem.solve().map(|outcome| outcome.into_solution()) {
            Ok(Ok(solution)) => solution.objective() + form.constant as f64,
            Err(Error::Infeasible) => f64::INFINITY,
            _ => f64::NEG_INFINITY,
        }
    }
}
