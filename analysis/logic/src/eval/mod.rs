//! The evaluator. It is trusted: a counterexample or a trace counts once it has been confirmed here.
//!
//! Every answer is exact. What would take too long, or needs reasoning about infinite sets that is
//! not built in, is [`Undecided::Unknown`].

mod backtrack;
mod binder;
mod calls;
mod candidates;
mod compare;
mod datatypes;
mod evaluator;
mod hint;
mod int;
mod library;
mod order;
mod ranges;
mod recall;
mod relations;
mod sample;
mod sets;
mod size;
mod solve;
mod typing;
mod valuation;
mod value;

pub use binder::as_function_definition;
pub use evaluator::Evaluator;
pub use int::Int;
pub use solve::{Constraints, Effort, Solutions, solutions};
pub use valuation::Valuation;
pub use value::{Constructed, FiniteSet, Symbolic, Value};

use crate::Term;

/// The most elements that a set is written out with; a larger one stays symbolic.
const MAX_ELEMENTS: usize = 1 << 16;
/// The most bits of a result of arithmetic.
const MAX_BITS: u64 = 1 << 16;
/// The greatest [`Value::weight`], which bounds the work of comparing, hashing or showing a value.
const MAX_WEIGHT: usize = 1 << 22;
/// The steps that one evaluation may take. Each element written costs one, and so does each word
/// of a large integer, which bounds memory too.
const FUEL: u64 = 2_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Undecided {
    /// The term's well-definedness condition is false.
    Undefined,
    /// Beyond the evaluator, or a name or carrier set has no value. It may be undefined as well.
    Unknown,
}

type Answer<T> = Result<T, Undecided>;

/// The value of an expression. Sets are written out unless they are infinite or huge.
pub fn evaluate(term: &Term, valuation: &Valuation) -> Result<Value, Undecided> {
    Evaluator::new(valuation).evaluate(term)
}

/// The truth of a predicate.
pub fn holds(term: &Term, valuation: &Valuation) -> Result<bool, Undecided> {
    Evaluator::new(valuation).holds(term)
}

/// Whether every test is true. One that is false decides it, though others be unknown.
fn every(tests: impl IntoIterator<Item = Answer<bool>>) -> Answer<bool> {
    let mut result = Ok(true);
    for test in tests {
        match test {
            Ok(true) => {}
            Ok(false) => return Ok(false),
            Err(_) => result = Err(Undecided::Unknown),
        }
    }
    result
}

fn not(test: Answer<bool>) -> Answer<bool> {
    test.map(|truth| !truth)
}

/// Whether some test is true.
fn some(tests: impl IntoIterator<Item = Answer<bool>>) -> Answer<bool> {
    not(every(tests.into_iter().map(not)))
}

/// The answer given by a condition that is sufficient but not necessary.
fn suffices(condition: Answer<bool>) -> Answer<bool> {
    if condition == Ok(true) { condition } else { Err(Undecided::Unknown) }
}
