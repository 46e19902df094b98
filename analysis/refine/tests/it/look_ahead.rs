use expect_test::{expect, expect_file};

use crate::models::*;
use crate::{check, refined, unproved};

#[test]
fn the_text() {
    let refined = refined(COUNTDOWN, "□◇(x = 0)").unwrap();
    expect_file!["expected/look_ahead.eventb"].assert_eq(&refined);
}

#[test]
fn up_to_a_deadlock() {
    check(COUNTDOWN, "conv(x > 0)");
    check(STILL, "□◇(x = TRUE)");
}

#[test]
fn with_parameters_and_choices() {
    check(LIFT, "□◇(mode = idle)");
    check(GRID, "□□◇(a = N ∧ b = N)");
}

#[test]
fn progress_waits_only_after_its_trigger() {
    check(LIFT, "□(togo = 2 ⇒ ◇(togo = 0))");
    check(COUNTDOWN, "∀k·k ∈ 1‥3 ⇒ □(x = k ⇒ ◇(x = k − 1))");
    check(LIFT, "∀n·n ∈ 1‥top ⇒ ◇□(togo = n ⇒ ◇(mode = idle))");
}

#[test]
fn eventually_waits_only_once() {
    check(COUNTDOWN, "◇(x = 1)");
}

#[test]
fn sets_and_functions() {
    check(JOBS, "□◇(todo = ∅)");
    check(JOBS, "□◇(runs(1) = 1)");
}

#[test]
fn a_refinement() {
    check(HALVES, "□◇(h = 0)");
}

#[test]
fn names_clash_with_nothing() {
    check(CROWDED, "□◇(`then` = FALSE)");
}

/// Which is why the original must take nothing from it.
#[test]
fn it_is_proved_even_if_the_original_lacks_the_property() {
    let text = refined(DITHER, "□◇(x = 0)").unwrap();
    assert_eq!(unproved(DITHER, &text), [""; 0]);
    assert!(text.contains("says nothing about Dither"));
}

#[test]
fn the_notation_and_line_ends_are_the_originals() {
    let model = eventb_syntax::respell(LIFT, eventb_syntax::Notation::Ascii).replace('\n', "\r\n");
    let text = refined(&model, "[]<>(mode = idle)").unwrap();
    assert!(text.is_ascii() && !text.replace("\r\n", "").contains('\n'), "{text}");
}

#[test]
fn where_it_does_not_apply() {
    let claims = ["□(x ≥ 0)", "x > 0 until x = 0", "□◇(x = 0) fair tick", "□◇(x < x)", "□◇(y = 0)"];
    let reasons = claims.map(|claim| refined(COUNTDOWN, claim).unwrap_err() + "\n");
    expect![[r#"
        the constructions are for conv(P), □◇P, ◇P and □(P ⇒ ◇Q), for div(P) and ◇□P, and for what the rules reduce to one of them
        the constructions are for conv(P), □◇P, ◇P and □(P ⇒ ◇Q), for div(P) and ◇□P, and for what the rules reduce to one of them
        the constructions are for properties without `fair`
        the new machine must start where `x < x`, and no state is like that
        the property or its machine has an error
    "#]].assert_eq(&reasons.concat());
}
