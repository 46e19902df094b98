//! Formulas about steps, events and the past, by the plain rules.

use crate::{COUNTDOWN, CYCLE, Case, check};

/// Takes one request at a time, and may dawdle.
const SERVER: &str = "
    busy | busy ∈ BOOL | busy ≔ FALSE
    request | busy = FALSE | busy ≔ TRUE
    grant | busy = TRUE | busy ≔ FALSE
    idle | ⊤ |";

#[test]
fn step() {
    check(COUNTDOWN, "@p □(x' ≤ x)", "by STEP");
    check(CYCLE, "@p □(x' ≤ x)", "fails p/reload/STEP");
    check(CYCLE, "@p □([tick] ⇒ x' < x)", "by STEP");
    check(CYCLE, "@p □(x' ≠ x)", "by STEP");
    check(COUNTDOWN, "@p □(x' < x)", "fails p/ext/STEP");
    check(COUNTDOWN, "@p □(deadlock ⇔ x = 0)", "by STEP");
    check(COUNTDOWN, "@p □¬deadlock", "fails p/ext/STEP");
    check(SERVER, "@p □([request] ⇒ next enabled(grant))", "by STEP");
    check(SERVER, "@p □([request] ⇒ next ¬[request])", "by STEP");
    check(SERVER, "@p □([request] ⇒ next [grant])", "fails p/request/STEP");
    check(CYCLE, "@p □([reload] ⇒ next [tick])", "by STEP");
}

#[test]
fn arguments_are_read_before_the_step_and_capture_nothing() {
    let machine = "x | x ∈ ℕ | x ≔ 0
        set n m | n = x + 1 ∧ m ∈ BOOL | x ≔ n";
    check(machine, "@p □[set(x + 1)]", "by STEP");
    check(machine, "@p □[set(x)]", "fails p/set/STEP");
    check(machine, "@p □([set(_, TRUE)] ∨ [set(_, FALSE)])", "by STEP");
    check(machine, "@p □(∀n·[set(n)] ⇒ x' = n)", "by STEP");
    check(machine, "@p □(∀n·n ∈ ℕ ⇒ [set(n)])", "fails p/set/STEP");
    check(machine, "@p □(∃x·x ∈ ℕ ∧ enabled(set(x)))", "by INV2");
    check(machine, "@p ∀n·n ∈ ℕ ⇒ □[set(n)]", "fails p/set/STEP");
}

#[test]
fn a_formula_about_a_step_is_defined_for_each_step() {
    check(CYCLE, "@p □([reload] ⇒ 3 ÷ x' = 1)", "by STEP");
    check(CYCLE, "@p □(x ÷ x' ≥ 0 ∨ x' = 0)", "fails p/tick/WD");
    check(CYCLE, "@p □(∀k·k ∈ 1‥3 ⇒ next (x ÷ k ≤ 3))", "by STEP");
    check(CYCLE, "@p □(x > 0 ⇒ next (x = 0 ∨ ⊤ ∨ 1 ÷ x = 1))", "by STEP");
    check(CYCLE, "@p □(x > 0 ⇒ next (1 ÷ x = 1 ∨ ⊤))", "fails p/WD");
}

#[test]
fn a_step_formula_has_premises_that_name_one_event_each() {
    let premises = |machine: &str| Case::new(machine, "@p □([tick] ⇒ x' < x) by STEP").premises;
    let edited = premises(&CYCLE.replace("x = 0", "x < 1"));
    let mut changed = premises(CYCLE);
    changed.retain(|premise| !edited.contains(premise));
    assert_eq!(Vec::from_iter(changed.iter().map(|own| &own.name)), ["p/reload/STEP"]);
}

#[test]
fn the_past() {
    let helper = "invariant busy = TRUE ⇒ once [request]";
    check(SERVER, &format!("@p □([grant] ⇒ once [request]) {helper}"), "by INV1 INV1");
    check(SERVER, "@p □(previously [request] ⇒ busy = TRUE)", "by INV1");
    check(SERVER, "@p □(previously [idle] ⇒ busy = TRUE)", "fails p/idle/LEADSTO");
    check(COUNTDOWN, "@p □ once (x = 3)", "by INV1");
    check(COUNTDOWN, "@p □ once (x = 2)", "fails p/INITIALISATION/INIT");
    check(COUNTDOWN, "@p □ historically (x > 0)", "fails p/tick/LEADSTO");
    check(CYCLE, "@p □(x < 3 since x = 3)", "by INV1");
    check(CYCLE, "@p □(x = 2 since x = 3)", "fails p/tick/LEADSTO");
    check(COUNTDOWN, "@p □ previously ⊤", "fails p/INITIALISATION/INIT");
    check(COUNTDOWN, "@p □(previously (x = 0) ⇒ x = 1)", "fails p/ext/LEADSTO");
}

#[test]
fn unless() {
    check(COUNTDOWN, "@p □(x = 0 ⇒ □(x = 0))", "by UNLESS");
    check(CYCLE, "@p □(x = 0 ⇒ □(x = 0))", "fails p/reload/LEADSTO");
    check(CYCLE, "@p □(x = 2 ⇒ (x < 3 unless x = 0))", "by UNLESS INV2");
    check(CYCLE, "@p □(x = 3 ⇒ (x < 3 unless x = 0))", "fails p/IMP");
    check(CYCLE, "@p x > 0 unless x = 0", "by UNLESS");
    check(CYCLE, "@p x < 3 unless x = 0", "fails p/INITIALISATION/INIT");
    check(SERVER, "@p □([grant] ⇒ next (¬[grant] unless [request]))", "by NORMAL UNLESS INV1 INV1");
    check(SERVER, "@p □([grant] ⇒ (¬[grant] unless [request]))", "fails p/grant/until/IMP");
}

#[test]
fn a_trigger_at_the_start() {
    let machine = "x | x ∈ ℤ | x :∈ ℤ
        tick | x ≠ 0 | x ≔ x − 1";
    check(machine, "@p x > 0 ⇒ ◇(x = 0) variant x", "by START CONV");
    check(machine, "@p x > −5 ⇒ ◇(x = 0) variant x via x > 0", "fails p/INITIALISATION/INIT");
    check(machine, "@p x < 0 ⇒ □◇(x ≠ 0)", "by HENCE RESP CONV UNLESS");
}

#[test]
fn settle() {
    let machine = "x | x ∈ ℤ | x :∈ ℤ
        tick | x ≠ 0 | x ≔ x − 1";
    check(machine, "@p □(x > 0 ⇒ ◇□(x = 0)) variant x", "by SETTLE RESP CONV");
    check(CYCLE, "@p □(x > 0 ⇒ ◇□(x = 0)) variant x by SETTLE", "fails p/reload/stays/LEADSTO");
}

#[test]
fn an_event_as_goal_or_trigger() {
    check(CYCLE, "@p □◇[reload] variant x", "by LIVE CONV");
    check(COUNTDOWN, "@p □◇[tick]", "fails p/DLF");
    check(SERVER, "@p □([request] ⇒ ◇[grant]) fair grant", "by RESP FAIR INV2");
    check(SERVER, "@p □([request] ⇒ ◇[grant])", "fails p/idle/VAR_C/DEC");
    check(SERVER, "@p □([idle] ⇒ ◇[grant]) fair grant", "fails p/idle/IMP");
}

#[test]
fn an_assumption_that_comes_to_hold() {
    let machine = "x | x ∈ ℕ | x :∈ ℕ
        tick | x > 0 | x ≔ x − 1
        fail | ⊤ | x :∈ ℕ";
    check(machine, "@p ◇□¬[fail] ⇒ ◇(x = 0) variant x", "by WAIT RESP CONV");
    check(machine, "@p □◇¬[fail] ⇒ ◇(x = 0) variant x", "fails p/fail/VAR_C/DEC");
}
