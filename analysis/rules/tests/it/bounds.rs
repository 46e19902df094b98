//! Where a variant must be bounded. No finite machine can tell, as any descent on one ends.

use crate::check;

#[test]
fn conv_needs_a_bound_on_just_the_steps_that_stay() {
    for stride in 1..=3 {
        let machine = format!("x | x ∈ ℤ | x :∈ ℤ \n down | ⊤ | x ≔ x − {stride}");
        for offset in 0..=5 {
            // The least `x` from which a step stays above 0 is `stride + 1`.
            let expected =
                if offset <= stride + 1 { "by CONV" } else { "fails p/down/VAR_C/BOUND" };
            check(&machine, &format!("@p conv(x > 0) variant x − {offset}"), expected);
            check(
                &machine,
                &format!("@p conv(x ≠ 0) variant x + {offset}"),
                "fails p/down/VAR_C/BOUND",
            );
        }
    }
}

#[test]
fn a_step_that_may_stay_needs_the_bound_though_it_may_leave() {
    let machine = "x b | x ∈ ℤ ∧ b ∈ BOOL | x ≔ 0; b ≔ FALSE
        down | ⊤ | x ≔ x − 1; b :∈ BOOL";
    check(machine, "@p conv(b = FALSE) variant x", "fails p/down/VAR_C/BOUND");
}

#[test]
fn div_needs_the_bound_on_steps_that_leave() {
    let machine = "x b | x ∈ ℤ ∧ b ∈ BOOL | x ≔ 0; b ≔ FALSE
        flip | ⊤ | x ≔ x − 1; b ≔ bool(b = FALSE)";
    check(machine, "@p div(b = TRUE) variant x", "fails p/flip/VAR_D/BOUND");
}

#[test]
fn a_machine_that_stops_while_it_waits_still_fails() {
    let machine = "x | x ∈ ℤ | x :∈ ℤ \n down | x > 2 | x ≔ x − 5";
    check(machine, "@p conv(x > 0) variant x − 6", "fails p/DLF");
    check(machine, "@p □◇(x ≤ 0) variant x − 6 by EXT", "fails p/ext/VAR_C/BOUND p/ext/VAR_C/DEC");
}

#[test]
fn a_fair_event_must_lower_the_variant_from_a_bounded_value() {
    let machine = "x | x ∈ ℤ | x :∈ ℤ \n down | ⊤ | x ≔ x − 1 \n idle | ⊤ |";
    check(machine, "@p conv(x > 0) fair down variant x − 2", "by FAIR");
    check(machine, "@p conv(x ≠ 0) fair down variant x", "fails p/down/FAIR/DEC");
}
