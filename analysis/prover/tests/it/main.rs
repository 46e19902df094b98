//! Sequents are written as `eventb_database::fixture::sequent` reads them.

#![allow(clippy::unwrap_used)]

mod blind_hints;
mod cache;
mod counterexamples;
mod families;
mod faults;
mod generate;
mod grounding;
mod procedures;
mod proofs;
mod soundness;
mod temporal;
mod theories;

use std::sync::LazyLock;
use std::time::Duration;

use eventb_database::fixture;
use eventb_logic::Cancel;
use eventb_prover::{Budget, Config, Prover, Verdict};

static PROVER: LazyLock<Prover> = LazyLock::new(|| Prover::new(Config::default()));

/// Long enough for a loaded machine. What is true here is proved in far less.
const BUDGET: Budget = Budget { timeout: Duration::from_secs(20), counterexample: true };

/// `;;` stands for a line break.
fn sequent(text: &str) -> eventb_logic::Sequent {
    fixture::sequent(&text.replace(";;", "\n").replace('⊢', "\n⊢"))
}

fn verdict(text: &str) -> Verdict {
    PROVER.prove(&sequent(text), &BUDGET, &Cancel::default())
}
