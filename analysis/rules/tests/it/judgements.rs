use crate::{COUNTDOWN, CYCLE, check};

#[test]
fn init() {
    check(CYCLE, "@p x = 3", "by");
    check(CYCLE, "@p x = 2", "fails p/INITIALISATION/INIT");
}

#[test]
fn init_assumes_no_invariant() {
    check("x | x > 5 ∧ x < 5 | x ≔ 0", "@p x = 7", "fails p/INITIALISATION/INIT");
}

#[test]
fn leadsto() {
    check(CYCLE, "@p leadsto(x < 2, x ∈ {0, 3})", "by");
    check(CYCLE, "@p leadsto(x < 2, x = 0)", "fails p/reload/LEADSTO");
}

#[test]
fn dlf() {
    check(COUNTDOWN, "@p dlf(x > 0)", "by");
    check(COUNTDOWN, "@p dlf(x < 2)", "fails p/DLF");
}

#[test]
fn a_theorem_among_the_guards_is_no_condition() {
    let machine = "x | x ∈ ℕ | x ≔ 0
        step | x ≥ 0 theorem @thm x > 5 | x ≔ x + 1";
    check(machine, "@p dlf(x = 0)", "by");
}

#[test]
fn conv() {
    check(CYCLE, "@p conv(x > 0) variant x", "by CONV");
    check(CYCLE, "@p conv(x > 0) variant x − 3", "fails p/tick/VAR_C/BOUND");
    check(CYCLE, "@p conv(x > 0) variant 3 − x", "fails p/tick/VAR_C/DEC");
    check(COUNTDOWN, "@p conv(x ≥ 0) variant x", "fails p/DLF");
    check(CYCLE, "@p conv(x > 0) variant x + 0 ∗ (1 ÷ (x − 1))", "fails p/VWD");
}

#[test]
fn the_step_that_leaves_need_not_lower_the_variant() {
    check(CYCLE, "@p conv(x = 0)", "by CONV");
}

#[test]
fn a_variant_need_only_be_defined_where_it_is_compared() {
    let variant = "variant {1 ↦ 1, 2 ↦ 2, 3 ↦ 3}(x)";
    check(COUNTDOWN, &format!("@p conv(x > 0) {variant}"), "by CONV");
    check(COUNTDOWN, "@p div(x = 0) variant x + 0 ∗ (1 ÷ x)", "fails p/VWD");
}

#[test]
fn div() {
    check(COUNTDOWN, "@p div(x = 0) variant x", "by DIV");
    check(COUNTDOWN, "@p div(x = 0) variant x − 2", "fails p/tick/VAR_D/BOUND");
    check(COUNTDOWN, "@p div(x = 0) variant 1", "fails p/tick/VAR_D/DEC");
    check(CYCLE, "@p div(x = 0) variant x", "fails p/reload/VAR_D/KEEP");
}

#[test]
fn div_says_nothing_of_a_trace_that_ends() {
    check(COUNTDOWN, "@p div(x = 7) variant x", "by DIV");
}

#[test]
fn a_set_variant_must_be_finite() {
    let machine = |all: &str| format!("s | s ⊆ {all} | s ≔ {all}\n take n | n ∈ s | s ≔ s ∖ {{n}}");
    check(&machine("1‥9"), "@p conv(s ≠ ∅) variant s", "by CONV");
    check(&machine("ℕ"), "@p conv(s ≠ ∅) variant s", "fails p/take/VAR_C/BOUND");
    check(&machine("ℕ"), "@p conv(s ≠ ∅) variant 0, s", "fails p/take/VAR_C/DEC");
}

#[test]
fn a_list_is_compared_from_the_left() {
    let machine = "a b | a ∈ ℕ ∧ b ∈ ℕ | a, b ≔ 5, 5
        minor | b > 0 | b ≔ b − 1
        major | a > 0 | a ≔ a − 1; b :∈ ℕ";
    check(machine, "@p conv(a + b > 0) variant a, b", "by CONV");
    check(machine, "@p conv(a + b > 0) variant b, a", "fails p/major/VAR_C/DEC");
    check(machine, "@p conv(a + b > 0) variant a, b − 2", "fails p/minor/VAR_C/DEC");
}

#[test]
fn an_unbounded_fall_does_not_excuse_a_later_rise() {
    let machine = "a busy | a ∈ ℤ ∧ busy ∈ 0‥1 | a, busy ≔ 0, 0
        wake | busy = 0 | a, busy ≔ a − 1, 1
        rest | busy = 1 | busy ≔ 0";
    check(machine, "@p div(busy = 0) variant a, busy", "fails p/wake/VAR_D/KEEP");
}

#[test]
fn an_event_does_not_capture_a_parameter_of_the_property() {
    let machine = "seen | seen ⊆ 1‥2 | seen ≔ ∅
        visit p p0 | p ∈ 1‥2 ∧ p0 = p | seen ≔ seen ∪ {p0}";
    check(machine, "@q ∀p·p ∈ 1‥2 ⇒ □◇(p ∈ seen)", "fails q/visit/VAR_C/DEC");
}
