//! On a finite machine every true formula has a proof, and `fix` must find one.

use std::time::Duration;

use eventb_engine::{Depth, Engine, FileReport, PropertyStatus, Settings};
use eventb_prover::Prover;
use eventb_syntax::apply_edits;

use super::model::{self, Claim};
use super::verdicts::{report, verdicts};
use super::{generate, seeds};

const SAMPLE: u64 = 3;
const MAX_ROUNDS: usize = 6;

/// The report on a text once its properties have no more fixes.
fn fixed(engine: &Engine, text: &str) -> FileReport {
    let mut file = report(engine, text, Depth::Fixes);
    for _ in 0..MAX_ROUNDS {
        let properties = file.components.iter().flat_map(|component| &component.properties);
        let fixes = properties.filter_map(|property| property.fix.as_ref());
        let edits: Vec<_> = fixes.flat_map(|found| found.fix.edits.clone()).collect();
        if edits.is_empty() {
            break;
        }
        file = report(engine, &apply_edits(file.source.text(), &edits), Depth::Fixes);
    }
    file
}

#[test]
fn fix_proves_every_true_formula() {
    // The limits are generous, so that a busy computer does not fail the test.
    let settings =
        Settings { timeout: Duration::from_secs(30), budget: Some(Duration::from_secs(450)) };
    let engine = Engine::new(Prover::new(Default::default()), settings);
    let (mut proved, mut failed) = (0, Vec::new());
    for seed in seeds(SAMPLE) {
        let mut chain = generate::chain(seed);
        // A false helper invariant would stand in the way of every proof.
        for property in chain.iter_mut().flat_map(|machine| &mut machine.properties) {
            property.clauses.clear();
            property.using.clear();
        }
        let file = fixed(&engine, &model::text(&chain));
        let mut faults = Vec::new();
        for verdict in verdicts(&chain, &file) {
            let status = verdict.report.status;
            let is_due = verdict.is_true
                && verdict.is_model_proved
                && matches!(verdict.property.claim, Claim::Formula(_));
            let unproved = (is_due && status != PropertyStatus::Proved)
                .then(|| format!("is true, and stays {}", status.name()));
            let fault = verdict.fault().or(unproved);
            faults.extend(fault.map(|fault| format!("{} {fault}", verdict.name())));
            proved += usize::from(status == PropertyStatus::Proved);
        }
        if !faults.is_empty() {
            println!("seed {seed}: {}\n{}", faults.join("\n"), file.source.text());
            failed.push(seed);
        }
    }
    println!("seeds {:?}: {proved} proved", seeds(SAMPLE));
    assert!(failed.is_empty(), "the models of these seeds are printed above: {failed:?}");
}
