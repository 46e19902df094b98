use crate::{COUNTDOWN, CYCLE, check};

#[test]
fn box_box() {
    check(CYCLE, "@p □□□(x < 4)", "by BOX BOX INV1");
    check(CYCLE, "@p □□(x > 0)", "fails p/tick/LEADSTO");
}

#[test]
fn box_or() {
    check(CYCLE, "@p □(x = 7 ⇒ ◇□(x = 0))", "by BOX_OR INV1");
    check(CYCLE, "@p □(x = 7 ⇒ ◇(once □(x = 0)))", "by BOX_OR INV1");
    check(CYCLE, "@p □(x = 0 ⇒ ◇(x = 7)) by BOX_OR", "fails p/tick/LEADSTO");
}

#[test]
fn box_dia1() {
    check(CYCLE, "@p □(x = 3 ⇒ ◇(x = 0)) variant x", "by BOX_DIA1 LIVE CONV");
    check(CYCLE, "@p □(x = 3 ⇒ ◇(x = 0)) by BOX_DIA1", "fails p/tick/VAR_C/DEC");
}

#[test]
fn box_dia2() {
    check(COUNTDOWN, "@p □◇□(x = 0) variant x", "by BOX_DIA2 PERS DIV");
    check(CYCLE, "@p □◇□◇(x = 0) variant x by BOX_DIA2", "by BOX_DIA2 DIA_BOX2 LIVE CONV");
    check(CYCLE, "@p □◇□(x = 0) variant x", "fails p/reload/VAR_D/KEEP");
}

#[test]
fn box_dia3() {
    check(CYCLE, "@p □◇□(x > 0 ⇒ ◇(x = 0)) variant x", "by BOX_DIA3 RESP CONV");
    check(CYCLE, "@p □◇□◇(x = 0) variant x", "by BOX_DIA3 LIVE CONV");
    check(CYCLE, "@p □◇□(x > 0 ⇒ ◇(x = 0))", "fails p/tick/VAR_C/DEC");
}

#[test]
fn dia_box1() {
    check(COUNTDOWN, "@p ◇□□(x = 0) variant x", "by DIA_BOX1 PERS DIV");
    check(CYCLE, "@p ◇□□(x = 0) variant x", "fails p/reload/VAR_D/KEEP");
}

#[test]
fn dia_box2() {
    check(CYCLE, "@p ◇□□(x > 0 ⇒ ◇(x = 0)) variant x", "by DIA_BOX2 RESP CONV");
    check(CYCLE, "@p ◇□◇(x = 0) variant x", "by DIA_BOX2 LIVE CONV");
    check(CYCLE, "@p ◇□□(x > 0 ⇒ ◇(x = 0))", "fails p/tick/VAR_C/DEC");
}

#[test]
fn dia_box3() {
    check(COUNTDOWN, "@p ◇□◇□(x = 0) variant x", "by DIA_BOX3 PERS DIV");
    check(CYCLE, "@p ◇□◇□(x = 0) variant x", "fails p/reload/VAR_D/KEEP");
}

#[test]
fn by_reaches_the_innermost_goal() {
    check(
        COUNTDOWN,
        "@p □(x = 3 ⇒ ◇□(x = 0)) by STABLE variant x",
        "by BOX_DIA1 BOX_DIA2 STABLE LIVE CONV",
    );
}

#[test]
fn deep_nesting_has_one_derivation() {
    let rules = "BOX_DIA3 ".repeat(30);
    check(
        CYCLE,
        &format!("@p {}□◇(x = 0) variant x", "□◇".repeat(30)),
        &format!("by {rules}LIVE CONV"),
    );
}

#[test]
fn the_normal_form_brings_other_spellings_to_the_rules() {
    for (claim, expected) in [
        ("¬□(x = 3)", "by NORMAL START CONV"),
        ("□(x < 9) ∧ ◇◇(x = 0)", "by AND INV1 NORMAL START CONV"),
        ("¬◇(x > 3)", "by NORMAL INV1"),
        ("□(x = 0 ∨ ◇(x = 0))", "by NORMAL RESP CONV"),
        ("□((x > 0 ⇒ ◇(x = 0)) ∧ x ≥ 0)", "by NORMAL AND RESP CONV INV1"),
        ("◇(x = 7) ∨ ◇(x = 0)", "by NORMAL START CONV"),
        ("□(x = 3 ⇒ ◇◇(x = 0))", "by NORMAL BOX_DIA1 LIVE CONV"),
        ("¬((x > 0) until (x = 7))", "by NORMAL UNLESS"),
        ("□(∀k·k ∈ 1‥3 ⇒ (x = k ⇒ ◇(x < k)))", "by NORMAL ALL RESP CONV"),
        ("¬◇(x = 1)", "fails p/tick/LEADSTO"),
    ] {
        check(COUNTDOWN, &format!("@p {claim} variant x"), expected);
    }
}

#[test]
fn alternatives_do_not_multiply_with_each_level() {
    let nested = |depth: usize| {
        let claim =
            (0..depth).fold("◇(x = 0)".to_owned(), |inner, n| format!("□(x ≠ {n} ⇒ {inner})"));
        crate::Case::new(CYCLE, &format!("@p {claim} via x ≥ 0")).premises.len()
    };
    assert!(nested(24) < 3 * nested(12));
}
