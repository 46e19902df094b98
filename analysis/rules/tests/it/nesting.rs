use crate::{COUNTDOWN, CYCLE, check};

#[test]
fn box_box() {
    check(CYCLE, "@p □□□(x < 4)", "by BOX BOX INV1");
    check(CYCLE, "@p □□(x > 0)", "fails p/tick/LEADSTO");
}

#[test]
fn box_or() {
    check(CYCLE, "@p □(x = 7 ⇒ ◇□(x = 0))", "by BOX_OR INV1");
    check(CYCLE, "@p □(x = 7 ⇒ ◇¬□(x = 0))", "by BOX_OR INV1");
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
fn nothing_outside_the_fragment_is_derived() {
    for claim in ["□(x = 0 ⇒ □(x = 0))", "¬□(x = 3)", "□(x < 9) ∨ □(x < 8)", "□(x < 9) ∧ ◇◇(x = 0)"]
    {
        check(COUNTDOWN, &format!("@p {claim} variant x"), "fails");
    }
}
