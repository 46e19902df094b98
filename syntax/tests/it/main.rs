#![allow(clippy::unwrap_used)]

mod camille_x;
mod components;
mod encoding;
mod errors;
mod exporting;
mod format;
mod formulas;
mod fuzz;
mod names;
mod prob;
mod prob_meaning;
mod rodin;
mod show;
mod strict;
mod theories;

use proptest::test_runner::{Config as ProptestConfig, RngSeed};

/// The same random cases in every run.
fn seeded() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() }
}
