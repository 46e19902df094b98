use eventb_rules::{Rule, applicable_rules};
use expect_test::{Expect, expect};

use crate::{COUNTDOWN, CYCLE, Case, check};

#[test]
fn helper_invariants_are_proved_together() {
    let machine = "a b | a ∈ ℤ ∧ b ∈ ℤ | a, b ≔ 0, 0
        swap | ⊤ | a, b ≔ b + 1, a";
    check(machine, "@p □(a ≠ −1) invariant a ≥ 0 invariant b ≥ 0", "by INV1 INV1 INV1");
}

#[test]
fn a_helper_invariant_does_not_support_itself() {
    check(COUNTDOWN, "@p □(x = 3) invariant x ≠ x", "fails p/INITIALISATION/invariant1/INIT");
}

#[test]
fn a_formula_is_defined_by_what_comes_before_it() {
    let machine = "x | x ∈ ℤ | x ≔ 1
        grow | ⊤ | x ≔ x + 1";
    let partial = "x > 0 ∨ 1 ÷ x > 0";
    check(machine, &format!("@p □({partial})"), "fails p/WD");
    check(machine, &format!("@p □({partial}) invariant x > 0"), "by INV1 INV1");
    check(machine, &format!("@p □⊤ invariant x > 0 invariant {partial}"), "by INV1 INV1 INV1");
    check(machine, &format!("@p □⊤ invariant {partial} invariant x > 0"), "fails p/invariant1/WD");
    check(machine, "@p ∀k·1 ÷ k = 1 ⇒ □⊤", "fails p/constraint/WD");
    check(machine, "@p ∀k·k > 0 ⇒ □(1 ÷ k ≥ 0)", "by INV1");
}

fn check_problems(properties: &str, expected: Expect) {
    let case = Case::new(CYCLE, properties);
    let problems = case.plan.problems();
    assert!(!(problems.iter().any(|problem| problem.is_error()) && case.prove().0.is_complete()));
    let lines =
        problems.iter().map(|p| format!("{:?} on {:?}: {}\n", p.severity, p.clause, p.message));
    expected.assert_eq(&String::from_iter(lines));
}

#[test]
fn misuse_is_reported() {
    check_problems(
        "@p □◇(x = 0) variant x by LIFE",
        expect![[r#"
            Error on By: there is no rule `LIFE`; the rules are CONV, DIV, INV1, INV2, LIVE, PERS, PROG, BOX, BOX_OR, BOX_DIA1, BOX_DIA2, BOX_DIA3, DIA_BOX1, DIA_BOX2, DIA_BOX3, EXT, RESP, UNTIL, START, STABLE, AND, TRANS, FAIR, STEP, UNLESS, SETTLE, HENCE, WAIT, CASES, ALL, NORMAL, TIMER
        "#]],
    );
    check_problems(
        "@p □◇(x = 0) variant x by PERS",
        expect![[r#"
            Error on By: PERS does not fit: it gives ◇□P from div(P) and dlf(¬P); these fit: LIVE, PROG, EXT, RESP
        "#]],
    );
    check_problems(
        "@p conv(x > 0) variant x by EXT",
        expect![[r#"
        Error on By: EXT does not fit: a judgement speaks of the machine itself; these fit: CONV
    "#]],
    );
    check_problems(
        "@p □◇(x = 0) variant x by FAIR",
        expect![[r#"
            Error on By: FAIR does not fit: no event is declared `fair`; these fit: LIVE, PROG, EXT, RESP
        "#]],
    );
    check_problems(
        "@p □◇(x = 0) variant x fair reload helpful tick",
        expect![[r#"
        Error on Helpful(0): `tick` cannot be helpful, as the claim lacks `fair tick`
    "#]],
    );
    check_problems(
        "@p (◇(x = 0)) until (□(x = 1))",
        expect![[r#"
            Note on Claim: no plain rule fits this formula, so it is left to TIMER, whose variant and helper invariants may use `steps_to(F)` and temporal formulas
        "#]],
    );
    check_problems(
        "@a □◇(x = 0) fair tick @b div(x = 0) @p □◇(x = 0) using a b",
        expect![[r#"
        Note on Using(0): `a` is not used: it assumes fairness that this claim does not
        Note on Using(1): `b` is not used: no premise has its form
    "#]],
    );
}

fn check_applicable(property: &str, expected: Expect) {
    let describe = |(rule, clauses): (Rule, eventb_logic::Clauses)| {
        assert_eq!(clauses.by.as_deref(), Some(rule.name()));
        let terms = clauses.variant.iter().map(|term| format!(" variant {term}"));
        let terms = terms.chain(clauses.via.iter().map(|term| format!(" via {term}")));
        let terms = terms.chain(clauses.invariants.iter().map(|term| format!(" invariant {term}")));
        let terms =
            terms.chain(clauses.helpful.iter().map(|own| format!(" helpful {}", own.group)));
        let written = format!("by {rule}{}", String::from_iter(terms));
        assert_eq!(Case::new(CYCLE, &format!("{property} {written}")).plan.problems(), []);
        written + "\n"
    };
    let case = Case::new(CYCLE, property);
    let rules = applicable_rules(&case.frame, &case.property);
    expected.assert_eq(&String::from_iter(rules.into_iter().map(describe)));
}

#[test]
fn the_rules_that_fit_come_with_their_clauses() {
    check_applicable(
        "@p □(x < 4)",
        expect![[r#"
        by INV1
        by INV2 invariant x < 4
        by EXT
    "#]],
    );
    check_applicable(
        "@p □(x = 3 ⇒ ◇(x = 0)) fair tick",
        expect![[r#"
            by PROG variant 0 via x = 3
            by BOX_OR
            by BOX_DIA1
            by EXT
            by RESP variant 0 via x = 3
            by FAIR variant 0 helpful tick
        "#]],
    );
    check_applicable(
        "@p ◇□(x = 0)",
        expect![[r#"
            by PERS variant 0
            by EXT
            by STABLE variant 0 via x = 0
        "#]],
    );
}

#[test]
fn a_rule_goes_by_its_name_or_its_symbol() {
    for rule in Rule::ALL {
        assert_eq!([Rule::named(rule.name()), Rule::named(rule.symbol())], [Some(rule); 2]);
    }
}
