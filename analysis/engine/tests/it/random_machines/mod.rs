//! Random finite machines, refinements, properties and clauses, against a reference semantics: no
//! verdict is wrong, every trace is real, and every property is decided.
//!
//! Each model comes from one seed. `PROPTEST_RNG_SEED` sets the first, and `PROPTEST_CASES` how many.
//! A short `OBLIGATION_MS` spares a long run the time that false premises take.

mod completeness;
mod formula;
mod generate;
mod graph;
mod model;
mod reference;
mod system;
mod traces;
mod verdicts;

use std::ops::Range;
use std::time::Duration;

use eventb_engine::{Depth, Engine, Settings};
use eventb_prover::Prover;

use self::verdicts::{Tally, report, text_errors, verdicts};

/// How many models are checked by default.
const SAMPLE: u64 = 24;
/// The statuses, and the rules of proofs, that the default run must meet. It goes on until it has.
const WANTED: [&str; 15] = [
    "proved",
    "checked",
    "refuted",
    "STEP",
    "UNLESS",
    "SETTLE",
    "HENCE",
    "WAIT",
    "CASES",
    "ALL",
    "NORMAL",
    "TIMER",
    "START",
    "FAIR",
    "abstract lemma",
];
/// Seeds that give the rarer of those, and so save time.
const RARE: [u64; 5] = [24, 53, 56, 82, 170];
const MAX_SAMPLE: u64 = 1000;

fn setting(name: &str) -> Option<u64> {
    Some(std::env::var(name).ok()?.parse().unwrap_or_else(|_| panic!("{name} is not a number")))
}

fn seeds(default_count: u64) -> Range<u64> {
    let first = setting("PROPTEST_RNG_SEED").unwrap_or(0);
    first..first + setting("PROPTEST_CASES").unwrap_or(default_count)
}

/// What is wrong in the model of one seed, with its text.
fn failure(engine: &Engine, seed: u64, tally: &mut Tally) -> Option<String> {
    let chain = generate::chain(seed);
    let text = model::text(&chain);
    let file = report(engine, &text, Depth::Proofs);
    *tally.entry("machines".into()).or_default() += chain.len();
    let mut faults = text_errors(&file);
    for verdict in verdicts(&chain, &file) {
        faults.extend(verdict.fault().map(|fault| format!("{} {fault}", verdict.name())));
        verdict.count(tally);
    }
    (!faults.is_empty()).then(|| format!("seed {seed}: {}\n{text}", faults.join("\n")))
}

#[test]
fn verdicts_agree_with_the_reference() {
    let timeout =
        setting("OBLIGATION_MS").map_or(Settings::default().timeout, Duration::from_millis);
    let settings = Settings { timeout, ..Settings::default() };
    let engine = Engine::new(Prover::new(Default::default()), settings);
    let mut tally = Tally::new();
    let mut failures =
        Vec::from_iter(seeds(SAMPLE).filter_map(|seed| failure(&engine, seed, &mut tally)));
    let missing = |tally: &Tally| WANTED.into_iter().find(|key| !tally.contains_key(*key));
    let is_default = seeds(SAMPLE) == (0..SAMPLE);
    for seed in RARE.into_iter().chain(SAMPLE..MAX_SAMPLE) {
        if is_default && failures.is_empty() && missing(&tally).is_some() {
            failures.extend(failure(&engine, seed, &mut tally));
        }
    }
    println!("seeds {:?}: {tally:?}", seeds(SAMPLE));
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert_eq!(missing(&tally).filter(|_| is_default), None);
}
