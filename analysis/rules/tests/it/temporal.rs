use crate::{COUNTDOWN, CYCLE, check};

/// 0, 2, 4 and so on. Its invariant does not say so.
const EVENS: &str = "
    x | x ∈ ℕ | x ≔ 0
    step | ⊤ | x ≔ x + 2";

#[test]
fn inv1() {
    check(EVENS, "@p □(x mod 2 = 0)", "by INV1");
    check(EVENS, "@p □(x mod 2 = 1)", "fails p/INITIALISATION/INIT");
    check(EVENS, "@p □(x ≠ 3)", "fails p/step/LEADSTO");
}

#[test]
fn inv2() {
    check(CYCLE, "@p □(x < 9) by INV2", "by INV2");
    check(EVENS, "@p □(x ≠ 3) by INV2 invariant x mod 2 = 0", "by INV2 INV1");
    check(EVENS, "@p □(x ≠ 3) via x mod 2 = 0", "by INV2 INV1");
    check(EVENS, "@p □(x ≠ 4) by INV2 invariant x mod 2 = 0", "fails p/IMP");
    check(EVENS, "@p □(x ≠ 3) by INV2 invariant x < 3", "fails p/step/invariant1/LEADSTO");
}

#[test]
fn live() {
    check(CYCLE, "@p □◇(x = 0) variant x", "by LIVE CONV");
    check(CYCLE, "@p □◇(x = 0)", "fails p/tick/VAR_C/DEC");
}

#[test]
fn the_last_state_of_a_trace_repeats() {
    check(COUNTDOWN, "@p □◇(x = 0) variant x", "by LIVE CONV");
    check(COUNTDOWN, "@p □◇(x = 1) variant x", "fails p/DLF");
}

#[test]
fn pers() {
    check(COUNTDOWN, "@p ◇□(x = 0) variant x", "by PERS DIV");
    check(CYCLE, "@p ◇□(x = 0) variant x", "fails p/reload/VAR_D/KEEP");
    check(COUNTDOWN, "@p ◇□(x = 1) variant x", "fails p/DLF");
}

#[test]
fn prog() {
    let claim = "@p □(x = 3 ⇒ ◇(x = 0)) by PROG variant x";
    check(COUNTDOWN, &format!("{claim} via x > 0"), "by PROG DIV INV2");
    check(CYCLE, &format!("{claim} via x > 0"), "fails p/reload/VAR_D/KEEP");
    check(COUNTDOWN, &format!("{claim} via x > 1"), "fails p/tick/LEADSTO");
    check(COUNTDOWN, &format!("{claim} via x ∈ 1‥2"), "fails p/IMP");
    check(COUNTDOWN, "@p □(x = 0 ⇒ ◇(x = 1)) by PROG variant x", "fails p/DLF");
}

#[test]
fn resp() {
    let claim = "@p □(x = 3 ⇒ ◇(x = 0)) by RESP";
    check(CYCLE, &format!("{claim} variant x via x > 0"), "by RESP CONV INV2");
    check(CYCLE, &format!("{claim} via x > 0"), "fails p/tick/VAR_C/DEC");
    check(CYCLE, &format!("{claim} variant x via x > 1"), "fails p/tick/LEADSTO");
    check(CYCLE, &format!("{claim} variant x via x ∈ 1‥2"), "fails p/IMP");
    check(CYCLE, "@p □(x > 0 ⇒ ◇(x = 0)) variant x", "by RESP CONV");
    check(CYCLE, "@p □◇(x = 0) by RESP variant x", "by RESP CONV");
}

#[test]
fn existence_is_progress_from_any_state() {
    let machine = "x | x ∈ ℤ | x ≔ 3
        tick | x ≠ 0 | x ≔ x − 1";
    check(machine, "@p □◇(x = 0) variant x via x > 0", "by RESP CONV INV1");
}

#[test]
fn the_trigger_may_need_an_induction() {
    let machine = "x y | x ∈ ℤ ∧ y ∈ ℤ | x, y ≔ 0, 0
        ask | x = 0 | x, y ≔ 1, 1
        answer | x = 1 ∧ y = 1 | x ≔ 0";
    check(machine, "@p □(x = 1 ⇒ ◇(x = 0)) via x = 1 ∧ y = 1", "by RESP CONV INV1");
}

#[test]
fn until() {
    let claim = "@p □(x = 3 ⇒ (x > 0 until x = 0))";
    check(CYCLE, &format!("{claim} variant x"), "by UNTIL CONV INV2");
    check(CYCLE, &format!("{claim} via x > 0"), "fails p/tick/VAR_C/DEC");
    let claim = "@p □(x = 3 ⇒ (x > 1 until x = 0)) variant x";
    check(CYCLE, &format!("{claim} via x > 1"), "fails p/tick/LEADSTO");
    check(CYCLE, &format!("{claim} via x > 0"), "fails p/until/IMP");
    check(CYCLE, "@p □(x = 3 ⇒ (x < 3 until x = 0)) variant x via x < 3", "fails p/IMP");
}

#[test]
fn start() {
    check(COUNTDOWN, "@p ◇(x = 1) variant x via x > 0", "by START CONV");
    check(COUNTDOWN, "@p ◇(x = 0) variant x", "by START CONV");
    check(COUNTDOWN, "@p x > 1 until x = 1 variant x", "by START CONV");
    check(COUNTDOWN, "@p ◇(x = 1) via x > 0", "fails p/tick/VAR_C/DEC");
    check(COUNTDOWN, "@p ◇(x = 1) variant x via x = 3", "fails p/tick/LEADSTO");
    check(COUNTDOWN, "@p ◇(x = 1) variant x via x = 2", "fails p/INITIALISATION/INIT");
    check(COUNTDOWN, "@p x = 3 until x = 1 variant x via x > 0", "fails p/IMP");
}

#[test]
fn stable() {
    check(COUNTDOWN, "@p ◇□(x ≠ 2) by STABLE variant x via x < 2", "by STABLE LIVE CONV INV2");
    check(COUNTDOWN, "@p ◇□(x ≠ 2) by STABLE via x < 2", "fails p/tick/VAR_C/DEC");
    check(CYCLE, "@p ◇□(x < 2) by STABLE variant x", "fails p/reload/LEADSTO");
    check(COUNTDOWN, "@p ◇□(x = 1) by STABLE variant x via x < 2", "fails p/IMP");
}

#[test]
fn and() {
    check(CYCLE, "@p □◇(x = 0) ∧ □(x < 4) variant x", "by AND LIVE CONV INV1");
    check(CYCLE, "@p □◇(x = 0) ∧ □(x < 4)", "fails p/tick/part1/VAR_C/DEC");
    check(CYCLE, "@p □◇(x = 0) ∧ □(x > 0) variant x", "fails p/tick/part2/LEADSTO");
}

#[test]
fn ext() {
    check(COUNTDOWN, "@p □◇(x = 0) by EXT variant x", "by EXT LIVE CONV");
    check(COUNTDOWN, "@p □◇(x = 1) by EXT variant x", "fails p/ext/VAR_C/DEC");
    check(COUNTDOWN, "@p ◇□(x = 1) by EXT variant x", "fails p/ext/VAR_D/DEC");
    check(COUNTDOWN, "@p dlf(x = 0) by EXT", "fails p/DLF");
}
