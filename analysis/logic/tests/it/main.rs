#![allow(clippy::unwrap_used)]

mod datatypes;
mod enumeration;
mod evaluator;
mod recall;
mod solver;
mod symbolic;

use eventb_database::fixture;
use eventb_logic::{Term, Valuation, Value};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// Predicates that may name the carrier set `S = {a, b, S3}`; its elements `a` and `b` come with it.
fn predicates(lines: &str) -> (Vec<Term>, Valuation) {
    let sequent = fixture::sequent(&format!("sets S\na ∈ S ∧ b ∈ S\n{lines}\n⊢ ⊤"));
    let terms = sequent.hypotheses.to_vec().into_iter().skip(1).map(|own| own.term.clone());
    let mut valuation = Valuation::default();
    valuation.set_size("S", 3);
    valuation.insert("a", Value::element("S", 0));
    valuation.insert("b", Value::element("S", 1));
    (terms.collect(), valuation)
}

fn one_of(texts: &'static [&'static str]) -> impl Strategy<Value = String> {
    proptest::sample::select(texts).prop_map(str::to_owned)
}

fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
