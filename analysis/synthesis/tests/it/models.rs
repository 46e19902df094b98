//! Whole models, all of whose true properties get a proof.

use std::path::Path;
use std::sync::Arc;

use eventb_database::fixture;
use eventb_logic::{Clauses, Property};

use crate::suggested;

/// The properties that `is_true` picks by their line of text get a proof from no clauses, and no
/// other does.
fn check(path: &str, is_true: impl Fn(&str) -> bool) {
    let text =
        std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).expect("a model");
    let model = fixture::model(&text);
    assert!(!model.properties.is_empty());
    for property in &model.properties {
        let line = text
            .lines()
            .rfind(|line| line.contains(&format!("@{} ", property.label)))
            .expect("a line");
        let bare = Property { clauses: Clauses::default(), ..Property::clone(property) };
        let found = suggested(&model.machine, &Arc::new(bare));
        assert_eq!(
            found.as_ref().is_some_and(|found| found.complete),
            is_true(line),
            "{line}\n{found:?}"
        );
    }
}

macro_rules! models {
    ($folder:literal, $is_true:expr, $($name:ident)*) => {$(
        #[test]
        fn $name() {
            check(concat!($folder, "/", stringify!($name), ".eventb"), $is_true);
        }
    )*};
}

models!("tests/models", |_| true,
    backoff bisection marking nested_loops round_robin sliding_window thermostat);

models!("../../examples", |_| true, bakery pipeline two_phase_commit);

models!("../../tests/cases/liveness", |line| line.ends_with("expect: proved"),
    countdown euclid job_queue lift mutex reader_writer retransmission rounds ticket_lock token_ring
    transfer workers);

models!("../../tests/cases/traps", |line| line.ends_with("expect: proved"),
    captured_parameter infinite_set_variant lexicographic_divergence progress_deadlock
    self_supporting small_instances truncating_division unbounded_variant weak_fairness);
