use std::sync::Arc;

use eventb_logic::{Cancel, Convergence, Term};
use eventb_synthesis::{suggest_machine_variant, suggest_strengthening};

use crate::{BUDGET, PROVER, model};

fn listed(terms: Option<Vec<Term>>) -> String {
    terms.map_or("nothing".to_owned(), |terms| {
        Vec::from_iter(terms.iter().map(Term::to_string)).join(", ")
    })
}

/// With all events but the first convergent.
#[track_caller]
fn check_variant(machine: &str, expected: &str) {
    let mut machine = model(machine, "").machine;
    for event in &mut machine.events[1..] {
        Arc::make_mut(event).convergence = Convergence::Convergent;
    }
    assert_eq!(
        listed(suggest_machine_variant(&machine, &PROVER, &BUDGET, &Cancel::default())),
        expected
    );
}

/// Strengthens the machine's last invariant.
#[track_caller]
fn check_strengthening(machine: &str, expected: &str) {
    let machine = model(machine, "").machine;
    let invariant = &machine.frame.hypotheses.newest_first().next().expect("an invariant").term;
    let found = suggest_strengthening(&machine, invariant, &PROVER, &BUDGET, &Cancel::default());
    assert_eq!(listed(found), expected);
}

#[test]
fn a_variant_serves_the_convergent_events_alone() {
    let machine = "a b | a ∈ ℕ ∧ b ∈ ℕ | a, b ≔ 0, 0
        arrive | ⊤ | a ≔ a + 1
        cross | a > 0 | a, b ≔ a − 1, b + 1";
    check_variant(machine, "a");
    check_variant(&format!("{machine}\n leave | b > 0 | b ≔ b − 1"), "2 ∗ a + b");
    check_variant(&format!("{machine}\n back | b > 0 | a, b ≔ a + 1, b − 1"), "nothing");
}

#[test]
fn an_invariant_is_strengthened_only_if_it_is_true_and_not_inductive() {
    let machine = |invariant: &str| {
        format!(
            "context C constants N axioms @a N ∈ ℕ
            a b | a ∈ ℕ; {invariant} | a, b ≔ N, 0
            move | a > 0 | a, b ≔ a − 1, b + 1"
        )
    };
    check_strengthening(&machine("b ≤ N"), "a + b = N");
    check_strengthening(&machine("b < N"), "nothing");
    check_strengthening(&machine("b ≥ 0"), "nothing");
}
