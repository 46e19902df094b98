//! The linear equalities that a set of states has in common.

use eventb_logic::Term;
use num_integer::Integer;

use crate::linear::Linear;
use crate::samples::{Samples, States};

/// A basis of the combinations of `features` that are zero throughout `within`. Each is of one
/// feature and those before it.
pub(crate) fn equalities(samples: &Samples, features: &[Term], within: &States) -> Vec<Linear> {
    let columns = features.iter().map(|feature| (feature, samples.integers(feature)));
    let columns: Vec<_> =
        columns.filter(|(_, column)| within.ones().all(|state| column[state].is_some())).collect();
    // The constant comes first. Each state that a vector is not orthogonal to costs one vector.
    let width = columns.len() + 1;
    let mut basis: Vec<Vec<i128>> =
        (0..width).map(|one| (0..width).map(|index| i128::from(index == one)).collect()).collect();
    for state in within.ones() {
        let values = columns.iter().map(|(_, column)| column[state].unwrap_or_default().into());
        let row: Vec<i128> = [1].into_iter().chain(values).collect();
        if eliminate(&mut basis, &row).is_none() || basis.is_empty() {
            return Vec::new();
        }
    }
    let form = |vector: &Vec<i128>| {
        let factors: Vec<i64> = vector.iter().map(|&k| k.try_into().ok()).collect::<Option<_>>()?;
        let terms = columns.iter().map(|(feature, _)| (*feature).clone());
        Some(Linear::new(terms.zip(factors[1..].iter().copied()), factors[0]))
    };
    basis.iter().filter_map(form).collect()
}

/// Narrows the span of `basis` to the vectors orthogonal to `row`; `None` on overflow.
fn eliminate(basis: &mut Vec<Vec<i128>>, row: &[i128]) -> Option<()> {
    let dot = |vector: &Vec<i128>| {
        vector.iter().zip(row).try_fold(0i128, |sum, (a, b)| sum.checked_add(a.checked_mul(*b)?))
    };
    let mut products: Vec<i128> = basis.iter().map(dot).collect::<Option<_>>()?;
    let Some(index) = products.iter().position(|&product| product != 0) else { return Some(()) };
    let (pivot, scale) = (basis.remove(index), products.remove(index));
    for (vector, product) in basis.iter_mut().zip(products).filter(|(_, product)| *product != 0) {
        for (own, other) in vector.iter_mut().zip(&pivot) {
            *own = own.checked_mul(scale)?.checked_sub(other.checked_mul(product)?)?;
        }
        let divisor = vector.iter().fold(0, |gcd: i128, own| gcd.gcd(own)).max(1);
        vector.iter_mut().for_each(|own| *own /= divisor);
    }
    Some(())
}
