use expect_test::{expect, expect_file};

use crate::models::*;
use crate::{check, refined};

#[test]
fn the_text() {
    expect_file!["expected/history.eventb"].assert_eq(&refined(COUNTDOWN, "◇□(x < 2)").unwrap());
}

#[test]
fn up_to_a_deadlock() {
    check(COUNTDOWN, "◇□(x < 2)");
    check(STILL, "◇□(x = TRUE)");
}

#[test]
fn div_lets_a_trace_end_outside() {
    check(COUNTDOWN, "div(x = 2)");
}

#[test]
fn with_parameters_choices_and_several_instances() {
    check(GRID, "◇□(a = N ∧ b = N)");
    check(GRID, "∀d·d ∈ 0‥1 ⇒ □◇□(a + b ≠ d)");
}

#[test]
fn elements_are_written_by_name() {
    let once = LIFT.replace("@act1 mode, togo ≔ idle, 0", "@act1 mode, togo ≔ moving, top");
    check(&once.replace("mode = idle ∧ n", "togo < 0 ∧ n"), "◇□(mode = idle)");
}

#[test]
fn sets_and_functions() {
    check(JOBS, "◇□(runs(1) = 1)");
}

#[test]
fn a_refinement() {
    check(HALVES, "◇□(h = 0)");
}

#[test]
fn names_clash_with_nothing() {
    check(CROWDED, "◇□(`then` = FALSE)");
}

#[test]
fn where_it_does_not_apply() {
    let unnamed = "context C sets S axioms @a finite(S) ∧ card(S) = 2 end
machine M sees C variables s invariants @i s ∈ S events event INITIALISATION then @a s :∈ S end end";
    let cases = [
        (DITHER.to_owned(), "◇□(x = 0)"),
        (COUNTDOWN.to_owned(), "◇□(x > 0)"),
        (COUNTDOWN.to_owned(), "◇□(6 ÷ x > 0)"),
        (COUNTDOWN.replace("x ≔ 3", "x :∈ ℕ"), "◇□(x = 0)"),
        (COUNTDOWN.replace("x ≔ 3", "x ≔ 5000"), "◇□(x = 0)"),
        (GRID.replace("N ∈ 1‥2", "N ∈ ℕ1"), "◇□(a = N)"),
        (unnamed.to_owned(), "◇□(s = s)"),
    ];
    let reasons = cases.map(|(model, claim)| refined(&model, claim).unwrap_err() + "\n");
    expect![[r#"
        the machine need not stay in `x = 0` for good: it can come back to x = 2 again and again
        the machine can deadlock outside `x > 0`, with x = 0
        `6 ÷ x > 0` cannot be evaluated in the reachable state x = 0
        the history machine lists every reachable state, but these could not be listed: there are more than 2000, or an event has endless choices or is ill defined
        the history machine lists every reachable state, but these could not be listed: there are more than 2000, or an event has endless choices or is ill defined
        the history machine lists every reachable state, but the axioms allow the sets and constants more values than can be listed; fix them in a context
        the reachable state s = S1 cannot be written down: a value in it has no name
    "#]].assert_eq(&reasons.concat());
}
