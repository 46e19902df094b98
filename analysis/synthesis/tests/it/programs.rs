//! Integer programs that the samples alone give no variant for: one for each kind of argument.

use expect_test::{Expect, expect};

use crate::{model, proof, suggested, written};

#[track_caller]
fn check(machine: &str, property: &str, expected: Expect) {
    expected.assert_eq(&proof(machine, property).unwrap_or_else(|| "no proof".to_owned()));
}

const PLACES: &str = "context C sets PLACE constants top inner out \
    axioms @a partition(PLACE, {top}, {inner}, {out})";

#[test]
fn a_bound_that_holds_only_while_the_next_state_waits() {
    let machine = "level drift | level ∈ ℤ ∧ drift ∈ ℤ | level :∈ ℤ; drift :∈ ℤ
        swing | level > 0 | level ≔ level + drift − 3; drift ≔ −4 ∗ drift";
    check(machine, "◇(level ≤ 0)", expect!["variant drift + 5 ∗ level"]);
}

#[test]
fn phases_that_end_one_after_another() {
    let machine = "h a b c | h ∈ ℤ ∧ a ∈ ℤ ∧ b ∈ ℤ ∧ c ∈ ℤ | h :∈ ℤ; a :∈ ℤ; b :∈ ℤ; c :∈ ℤ
        turn | h > 0 | h ≔ h + a; a ≔ b; b ≔ c; c ≔ a − 2";
    check(machine, "◇(h ≤ 0)", expect!["variant a + b + c, 2 ∗ a + b + 3 ∗ h, a + h"]);
}

#[test]
fn a_rank_for_each_location() {
    let machine = format!(
        "{PLACES}
        at debt pot | at ∈ PLACE ∧ debt ∈ ℤ ∧ pot ∈ ℤ | at ≔ top; debt :∈ ℤ; pot :∈ ℤ
        borrow | at = top ∧ debt > 0 | pot ≔ debt + 4; debt :∈ ℤ; at ≔ inner
        stop | at = top ∧ debt ≤ 0 | at ≔ out
        spend | at = inner ∧ pot > 7 | pot ≔ pot − 3
        repay | at = inner | debt ≔ pot − 5; at ≔ top"
    );
    check(
        &machine,
        "◇(at = out)",
        expect![[r#"
        variant {top ↦ 2 ∗ debt + 9, inner ↦ 2 ∗ pot, out ↦ 0}(at)
        invariant at = inner ⇒ pot ≥ 5"#]],
    );
}

#[test]
fn locations_may_be_numbers_and_limits_constants() {
    let machine = "context C constants N axioms @a N ∈ ℕ
        line i j | line ∈ ℤ ∧ i ∈ ℤ ∧ j ∈ ℤ | line ≔ 10; i :∈ ℤ; j :∈ ℤ
        enter | line = 10 ∧ i < N | j ≔ i − 2; i :∈ ℤ; line ≔ 20
        stop | line = 10 ∧ i ≥ N | line ≔ 30
        skip | line = 20 ∧ j < N | j ≔ j + 2
        leave | line = 20 | i ≔ j + 3; line ≔ 10";
    check(
        machine,
        "◇(line = 30)",
        expect![[r#"
        variant {10 ↦ N + 3 − i, 20 ↦ N − j, 30 ↦ 0}(line), {10 ↦ 0, 20 ↦ 1, 30 ↦ 0}(line)
        invariant line ∈ {10, 20, 30}"#]],
    );
}

#[test]
fn the_least_of_two() {
    let machine = "a b | a ∈ ℤ ∧ b ∈ ℤ | a :∈ ℤ; b :∈ ℤ
        left | a ≥ 0 ∧ b ≥ 0 ∧ a ≤ b | b ≔ a − 2; a :∈ ℤ
        right | a ≥ 0 ∧ b ≥ 0 ∧ b < a | a ≔ b − 1; b :∈ ℤ";
    check(machine, "◇(a < 0 ∨ b < 0)", expect!["variant min({a, b})"]);
}

#[test]
fn the_least_of_three() {
    let machine = "a b c | a ∈ ℤ ∧ b ∈ ℤ ∧ c ∈ ℤ | a :∈ ℤ; b :∈ ℤ; c :∈ ℤ
        first | a > 0 ∧ a ≤ b ∧ a ≤ c | b ≔ a − 1; a :∈ ℤ; c :∈ ℤ
        second | b > 0 ∧ b ≤ a ∧ b ≤ c | c ≔ b − 1; a :∈ ℤ; b :∈ ℤ
        third | c > 0 ∧ c ≤ a ∧ c ≤ b | a ≔ c − 1; b :∈ ℤ; c :∈ ℤ";
    check(machine, "◇(a ≤ 0 ∨ b ≤ 0 ∨ c ≤ 0)", expect!["variant min({a, b, c})"]);
}

#[test]
fn the_greatest_of_two() {
    let machine = "a b | a ∈ ℤ ∧ b ∈ ℤ | a :∈ ℤ; b :∈ ℤ
        copy | a > 0 ∧ b > 0 | a ≔ a − 1; b ≔ a + 2
        swap | a > 0 ∧ b > 0 | a ≔ b − 5; b ≔ a + 3";
    check(machine, "◇(a ≤ 0 ∨ b ≤ 0)", expect!["variant max({b, a + 4})"]);
}

#[test]
fn the_distance_from_a_fixed_point() {
    let machine = "v | v ∈ ℤ | v :∈ ℤ
        bounce | v < 500 | v ≔ 7 − 3 ∗ v";
    check(
        machine,
        "◇(v ≥ 500)",
        expect!["variant {TRUE ↦ v + 1487, FALSE ↦ 1497 − 3 ∗ v}(bool(v ≤ 1))"],
    );
}

#[test]
fn the_sign_of_what_never_changes() {
    let machine = "context C constants RATE axioms @a RATE ∈ ℤ ∧ RATE ≠ 0
        a b | a ∈ ℤ ∧ b ∈ ℤ | a :∈ ℤ; b :∈ ℤ
        pour | a > 0 ∧ b > 0 | a ≔ a + RATE; b ≔ b − 2 ∗ RATE";
    check(
        machine,
        "◇(a ≤ 0 ∨ b ≤ 0)",
        expect!["variant {TRUE ↦ 2 ∗ a, FALSE ↦ b}(bool(RATE < 0))"],
    );
}

#[test]
fn a_response_and_a_persistence() {
    let machine = "a b busy | a ∈ ℤ ∧ b ∈ ℤ ∧ busy ∈ BOOL | a ≔ 0; b ≔ 0; busy ≔ FALSE
        left | busy = TRUE ∧ a ≥ 0 ∧ b ≥ 0 ∧ a ≤ b | b ≔ a − 2; a :∈ ℤ
        right | busy = TRUE ∧ a ≥ 0 ∧ b ≥ 0 ∧ b < a | a ≔ b − 1; b :∈ ℤ
        finish | busy = TRUE ∧ (a < 0 ∨ b < 0) | busy ≔ FALSE";
    let restarts = format!("{machine}\n start | busy = FALSE | a :∈ ℤ; b :∈ ℤ; busy ≔ TRUE");
    check(&restarts, "□(busy = TRUE ⇒ ◇(busy = FALSE))", expect!["variant min({a, b})"]);
    let once = machine.replace("a ≔ 0; b ≔ 0; busy ≔ FALSE", "a :∈ ℤ; b :∈ ℤ; busy ≔ TRUE");
    check(&once, "◇□(busy = FALSE)", expect!["variant {TRUE ↦ 1, FALSE ↦ 0}(busy), min({a, b})"]);
}

#[test]
fn a_program_that_may_rest_at_its_fixed_point_has_no_proof() {
    let machine = "v | v ∈ ℤ | v :∈ ℤ
        bounce | v < 500 | v ≔ 400 − 3 ∗ v";
    check(machine, "◇(v ≥ 500)", expect!["no proof"]);
}

#[test]
fn a_written_invariant_that_fails_far_away_is_dropped_and_a_true_one_stays() {
    let machine = "x y | x ∈ ℤ ∧ y ∈ ℤ | x :∈ ℕ; y ≔ 1
        step | x > 0 | x ≔ x − y; y ≔ y + 1";
    let found = model(machine, "@p ◇(x ≤ 0) invariant y < 1000000 invariant y > 0 variant x");
    let found = suggested(&found.machine, &found.properties[0]).filter(|own| own.complete);
    let text = found.map(|own| written(&own.clauses));
    assert_eq!(text.as_deref(), Some("variant x\ninvariant y > 0"));
}
