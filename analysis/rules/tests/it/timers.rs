//! TIMER, and clauses that speak of the future.

use crate::{COUNTDOWN, CYCLE, check};

/// May idle for ever, unless it is fair to `tick`.
const IDLER: &str = "
    x | x ∈ ℕ | x :∈ ℕ
    tick | x > 0 | x ≔ x − 1
    idle | ⊤ |";

#[test]
fn timer() {
    check(COUNTDOWN, "@p ◇(x = 0) variant x by TIMER", "by TIMER");
    check(COUNTDOWN, "@p ◇(x = 0) variant x − 3 by TIMER", "fails p/tick/VAR_C/BOUND");
    check(COUNTDOWN, "@p ◇(x = 7) variant x by TIMER", "fails p/ext/VAR_C/DEC");
    check(CYCLE, "@p ◇(x = 7) variant x by TIMER", "fails p/reload/VAR_C/DEC");
}

#[test]
fn fairness_gives_a_timer_that_runs_out() {
    let clauses = "variant x, steps_to([tick] ∨ ¬enabled(tick)) by TIMER";
    check(IDLER, &format!("@p ◇(x = 0) fair tick {clauses}"), "by TIMER");
    check(IDLER, &format!("@p ◇(x = 0) {clauses}"), "fails p/idle/VAR_C/DEC");
    check(IDLER, &format!("@p ◇(x = 0) fair idle {clauses}"), "fails p/idle/VAR_C/DEC");
}

#[test]
fn the_violation_is_assumed_of_the_first_position_only() {
    let claim = "@p □◇(x = 0) by TIMER variant steps_to(□(x ≠ 0)), x";
    check(CYCLE, claim, "by TIMER");
    check(
        CYCLE,
        "@p □(x = 3 ⇒ ◇(x = 7)) by TIMER invariant x = 3",
        "fails p/tick/STEP p/tick/invariant1/LEADSTO",
    );
    check(CYCLE, "@p ◇□(x = 7) ∨ □◇(x = 0) by TIMER variant steps_to(□(x ≠ 0)), x", "by TIMER");
}

#[test]
fn a_safety_claim_needs_no_variant() {
    check(CYCLE, "@p □(x < 4) by TIMER", "by TIMER");
    check(CYCLE, "@p □(x < 3) by TIMER", "fails p/tick/STEP");
    check(CYCLE, "@p (◇(x = 7)) until (x = 3)", "by TIMER");
}

#[test]
fn a_timer_under_a_quantifier_is_a_function() {
    let machine = "todo | todo ⊆ ℕ | todo ≔ ℕ
        serve w | w ∈ todo | todo ≔ todo ∖ {w}";
    let timer = |w| format!("by TIMER variant steps_to(¬enabled(serve({w})) ∨ [serve({w})])");
    check(machine, &format!("@p ◇(5 ∉ todo) fair serve(∗) {}", timer(5)), "by TIMER");
    check(
        machine,
        &format!("@p ◇(5 ∉ todo) fair serve(∗) {}", timer(6)),
        "fails p/serve/VAR_C/DEC",
    );
}

#[test]
fn a_timer_follows_the_value_that_an_argument_has_at_each_position() {
    let machine = "x | x ∈ ℕ | x ≔ 0
        grow | ⊤ | x ≔ x + 1
        hit n | n ∈ ℕ | x ≔ x + 1";
    let variant = "variant steps_to(¬enabled(hit(x)) ∨ [hit(x)])";
    check(
        machine,
        &format!("@p ◇[hit(x)] fair hit(∗) by TIMER {variant}"),
        "fails p/grow/VAR_C/BOUND p/grow/VAR_C/DEC p/hit/VAR_C/BOUND p/hit/VAR_C/DEC",
    );
}

#[test]
fn the_claim_is_not_made_well_defined_by_its_own_negation() {
    check(CYCLE, "@p x ÷ x = x ÷ x by TIMER invariant ⊥", "fails p/WD");
}

#[test]
fn an_invariant_that_timer_proved_keeps_its_fairness() {
    let claim = "@p □(x = 7) using a by INV2";
    check(CYCLE, &format!("@a □(x = 7) fair tick {claim}"), "by INV2 @a");
    check(CYCLE, &format!("@a □(x = 7) fair tick by TIMER {claim}"), "fails p/IMP");
    check(CYCLE, &format!("@a □(x = 7) fair tick by TIMER {claim} fair tick"), "by INV2 @a");
    let through = "@b □(x = 7) fair tick by TIMER @a □(x = 7) fair tick using b";
    check(CYCLE, &format!("{through} {claim}"), "fails p/IMP");
}

#[test]
fn an_instance_shares_the_timer_of_its_pattern_however_its_operands_are_ordered() {
    let claim = |instance| {
        format!("@p (∀p·p ∈ {{0}} ⇒ ◇(x = p ∨ x = 7)) ⇒ ◇({instance}) by TIMER invariant ⊥")
    };
    check(CYCLE, &claim("x = 0 ∨ x = 7"), "by TIMER INV1");
    check(CYCLE, &claim("x = 8 ∨ x = 7"), "fails p/INITIALISATION/invariant1/INIT");
}

#[test]
fn a_bound_name_that_hides_a_variable_is_not_primed_with_it() {
    let machine = "x y | x ∈ ℕ ∧ y ∈ ℕ | x, y ≔ 1, 0
        idle | ⊤ |";
    for variant in ["{y·x' > y ∣ y}", "pointwise(λy·y ∈ 0‥5 ∧ x' > y ∣ 1)"] {
        let claim = format!("@p □(x' ≤ 5) ⇒ ◇□(x' ≤ 0) by TIMER variant {variant}, 0");
        check(machine, &claim, "fails p/idle/VAR_C/DEC");
    }
}
