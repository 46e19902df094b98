//! A derivation takes its lemmas for granted, so some here are false on purpose.

use crate::{COUNTDOWN, CYCLE, Case, check};

#[test]
fn trans() {
    let first = "@a □(x = 3 ⇒ ◇(x = 2))";
    let claim = "@p □(x = 3 ⇒ ◇(x = 0)) using a b by TRANS";
    check(CYCLE, &format!("{first} @b □(x = 2 ⇒ ◇(x = 0)) {claim}"), "by TRANS @a @b");
    check(
        CYCLE,
        &format!("@a □(x = 2 ⇒ ◇(x = 0)) @b □(x = 3 ⇒ ◇(x = 2)) {claim}"),
        "by TRANS @b @a",
    );
    check(CYCLE, &format!("{first} @b □(x < 3 ⇒ ◇(x < 1)) {claim}"), "by TRANS @a @b");
    check(
        CYCLE,
        &format!("@a □(x = 1 ⇒ ◇(x = 2)) @b □(x = 2 ⇒ ◇(x = 0)) {claim}"),
        "fails p/link1/IMP",
    );
    check(CYCLE, &format!("{first} @b □(x = 1 ⇒ ◇(x = 0)) {claim}"), "fails p/link2/IMP");
    check(CYCLE, &format!("{first} @b □(x = 2 ⇒ ◇(x = 1)) {claim}"), "fails p/link3/IMP");
}

#[test]
fn a_chain_may_be_longer() {
    let lemmas = "@a □(x = 3 ⇒ ◇(x = 2)) @b □(x = 2 ⇒ ◇(x = 1)) @c □(x = 1 ⇒ ◇(x = 0))";
    check(CYCLE, &format!("{lemmas} @p □(x = 3 ⇒ ◇(x = 0)) using a b c"), "by TRANS @a @b @c");
}

#[test]
fn a_lemma_may_assume_no_more_fairness_than_the_claim() {
    let lemma = "@a □◇(x = 0) fair tick";
    check(CYCLE, &format!("{lemma} @p □◇(x = 0) using a fair reload, tick"), "by @a");
    check(CYCLE, &format!("{lemma} @p □◇(x = 0) using a"), "fails p/tick/VAR_C/DEC");
    let lemmas = "@a □(x = 3 ⇒ ◇(x = 2)) fair tick @b □(x = 2 ⇒ ◇(x = 0))";
    check(CYCLE, &format!("{lemmas} @p □(x = 3 ⇒ ◇(x = 0)) using a b"), "fails p/tick/LEADSTO");
}

#[test]
fn fairness_to_one_argument_is_not_fairness_to_another() {
    let machine = "x | x ∈ ℕ | x ≔ 0
        set n | n ∈ ℕ | x ≔ n";
    let lemma = "@a ∀k·k ∈ ℕ ⇒ □◇(x = k) fair set(k)";
    check(machine, &format!("{lemma} @p □◇(x = 4) using a fair set(4)"), "by @a");
    check(machine, &format!("{lemma} @p □◇(x = 4) using a fair set(5)"), "fails p/set/FAIR/DEC");
}

#[test]
fn a_lemma_holds_within_its_constraint() {
    let lemma = "@a ∀k·k ∈ 0‥3 ⇒ □◇(x = k)";
    check(CYCLE, &format!("{lemma} @p ∀j·j ∈ 1‥2 ⇒ □◇(x = j) using a"), "by @a");
    check(
        CYCLE,
        &format!("{lemma} @p ∀k·k ∈ 0‥4 ⇒ □◇(x = k) using a"),
        "fails p/a/claim/constraint/IMP",
    );
}

#[test]
fn a_parameter_of_a_lemma_never_stands_for_a_variable() {
    let lemma = "@a ∀k·k ∈ ℤ ⇒ □◇(x ≠ k)";
    check(
        CYCLE,
        &format!("{lemma} @p □◇(x ≠ x) using a"),
        "fails p/tick/VAR_C/DEC p/reload/VAR_C/DEC",
    );
}

#[test]
fn an_invariant_lemma_is_a_hypothesis() {
    let machine = "x | x ∈ ℤ | x ≔ 3
        tick | x ≠ 0 | x ≔ x − 1";
    check(machine, "@a □(x ≥ 0) @p □◇(x = 0) variant x using a", "by LIVE CONV @a");
    check(machine, "@a ∀k·k < 0 ⇒ □(x ≠ k) @p □◇(x = 0) variant x using a", "by LIVE CONV @a");
    check(
        machine,
        "@a ∀k·k < −1 ⇒ □(x ≠ k) @p □◇(x = 0) variant x using a",
        "fails p/tick/VAR_C/BOUND",
    );
}

#[test]
fn a_judgement_discharges_a_premise() {
    check(CYCLE, "@a conv(x > 0) @p □◇(x = 0) using a", "by LIVE @a");
    check(CYCLE, "@a conv(x > 1) @p □◇(x = 0) using a", "fails p/tick/VAR_C/DEC");
    check(COUNTDOWN, "@a div(x = 0) @p ◇□(x < 2) using a", "by PERS @a");
}

#[test]
fn div_of_the_machine_is_not_div_of_its_extension() {
    let lemma = "@a div(x = 1)";
    check(COUNTDOWN, &format!("{lemma} @p ◇□(x = 1) variant x using a"), "fails p/DLF");
    check(
        COUNTDOWN,
        &format!("{lemma} @p ◇□(x = 1) variant x using a by EXT"),
        "fails p/ext/VAR_D/DEC",
    );
}

#[test]
fn each_premise_can_be_extracted_as_a_lemma() {
    let machine = "x | x ∈ ℤ | x :∈ ℤ
        jump | x > 9 | x :∈ ℤ";
    let claim = "@p □(x = 3 ⇒ (x < 50 until x = 0)) via x > 5 invariant x ≠ 77";
    let (derivation, _) = Case::new(machine, claim).prove();
    let mut extracted = Vec::new();
    derivation
        .root()
        .walk(&mut |node| extracted.extend(node.as_claim().map(|lemma| (lemma, node))));
    assert_eq!(extracted.len(), 11);
    for (lemma, node) in extracted {
        let (derivation, _) = Case::new(machine, &format!("@a {lemma} {claim} using a")).prove();
        derivation.root().walk(&mut |other| {
            let is_proved =
                other.lemma.is_some() || other.standing == eventb_rules::Standing::Proved;
            assert!(other.conclusion != node.conclusion || is_proved, "{lemma}");
        });
    }
}
