//! Fairness to each process, strong fairness, and variants over a family.

use crate::check;

/// `owner` names the one whose step matters.
const BATON: &str = "
    owner x | owner ∈ ℕ ∧ x ∈ ℕ | owner :∈ ℕ; x :∈ ℕ
    serve n | n ∈ ℕ ∧ x > 0 | x ≔ x − {TRUE ↦ 1, FALSE ↦ 0}(bool(n = owner))";

/// `take` is enabled only every other step.
const BLINKER: &str = "
    on x | on ∈ BOOL ∧ x ∈ ℕ | on ≔ FALSE; x :∈ ℕ
    blink | ⊤ | on ≔ bool(on = FALSE)
    take | on = TRUE ∧ x > 0 | x ≔ x − 1
    idle | ⊤ |";

#[test]
fn a_helpful_event_may_depend_on_the_state() {
    let claim = "@p □◇(x = 0) fair serve(∗) variant x";
    check(BATON, &format!("{claim} helpful serve(owner)"), "by LIVE FAIR");
    check(BATON, &format!("{claim} helpful ∀n·serve(n) when n = owner"), "by LIVE FAIR");
    check(BATON, claim, "fails p/serve/FAIR/DEC");
    let restless = format!("{BATON}\n pass | ⊤ | owner :∈ ℕ");
    check(&restless, &format!("{claim} helpful serve(owner)"), "fails p/pass/FAIR/STAY");
    check(&restless, "@p □◇(x = 0) fair serve(owner) variant x", "by LIVE FAIR");
}

#[test]
fn a_group_is_helpful_as_a_whole() {
    let machine = "gate x | gate ∈ BOOL ∧ x ∈ ℕ | gate, x ≔ TRUE, 5
        flip | ⊤ | gate ≔ bool(gate = FALSE)
        left | gate = TRUE | x ≔ 0
        right | gate = FALSE | x ≔ 0";
    check(machine, "@p □◇(x = 0) fair {left, right}", "by LIVE FAIR");
    check(machine, "@p □◇(x = 0) fair {left, flip}", "fails p/flip/FAIR/DEC");
}

#[test]
fn where_none_is_due_every_step_lowers_the_variant() {
    let machine = "x | x ∈ ℕ | x :∈ ℕ
        fast | x > 5 | x ≔ x − 1
        slow | x ∈ 1‥5 | x ≔ x − 1
        idle | x ≤ 5 |";
    let claim = "@p □◇(x = 0) fair slow variant x";
    check(machine, claim, "by LIVE FAIR");
    check(&machine.replace("x ≤ 5", "x ≤ 6"), claim, "fails p/FAIR/COVER");
    check(&machine.replace("x > 5", "x > 6"), claim, "fails p/FAIR/COVER");
}

#[test]
fn a_strongly_fair_event_need_only_be_enabled_again_and_again() {
    let (lemma, claim) =
        ("@a □◇(on = TRUE) fair blink", "@p □◇(x = 0) variant x helpful take when ⊤");
    check(
        BLINKER,
        &format!("{lemma} {claim} using a fair blink strongly fair take"),
        "by LIVE FAIR @a",
    );
    check(BLINKER, &format!("{lemma} {claim} using a fair blink, take"), "fails p/FAIR/ENABLED");
    check(BLINKER, &format!("{claim} strongly fair take"), "fails p/FAIR/ENABLED");
    let no_idling = BLINKER.replace("idle | ⊤ |", "");
    check(&no_idling, "@p □◇(x = 0) variant x strongly fair take", "by LIVE FAIR LIVE CONV");
}

#[test]
fn fairness_is_granted_by_what_is_stronger_or_more_general() {
    let cite = |asked: &str, granted: &str| {
        format!("@a □◇(x = 7) {asked} @p □◇(x = 7) {granted} using a by LIVE")
    };
    for (asked, granted, is_used) in [
        ("fair serve(1)", "fair serve(∗)", true),
        ("fair serve(∗)", "strongly fair serve(∗)", true),
        ("strongly fair serve", "fair serve", false),
        ("fair serve(∗)", "fair serve(1)", false),
        ("fair serve", "fair serve(∗)", false),
        ("fair serve(owner)", "fair serve(∗)", false),
    ] {
        let case = crate::Case::new(BATON, &cite(asked, granted));
        assert_eq!(case.prove().0.is_complete(), is_used, "{asked} from {granted}");
    }
}

#[test]
fn cases_and_some_value() {
    let machine = "x | x ∈ ℕ | x :∈ ℕ
        jump | ⊤ | x :∈ ℕ";
    let lemmas = "@a □(x > 5 ⇒ ◇(x ∈ {0, 3})) @b □(x ∈ 1‥5 ⇒ ◇(x = 0))";
    check(machine, &format!("{lemmas} @p □◇(x = 0) using a b by CASES"), "by CASES @a @b");
    check(machine, &format!("{lemmas} @p □◇(x = 0) using b a by CASES"), "fails p/link3/IMP");
    check(
        machine,
        &format!("{lemmas} @p □◇(x = 0) using a b by CASES").replace("1‥5", "1‥4"),
        "fails p/link1/IMP",
    );
    let each = "@a ∀k·k > 0 ⇒ □(x = 2 ∗ k ⇒ ◇(x = 0))";
    check(machine, &format!("{each} @p □((∃j·j > 0 ∧ x = 2 ∗ j) ⇒ ◇(x = 0)) using a"), "by @a");
    check(machine, &format!("{each} @p □(x > 0 ⇒ ◇(x = 0)) using a"), "fails p/jump/VAR_C/DEC");
}

fn counters(domain: &str, step: &str) -> String {
    format!(
        "c | c ∈ {domain} → ℕ | c :∈ {domain} → ℕ
        work p | p ∈ {domain} ∧ c(p) > 0 | {step}"
    )
}

#[test]
fn pointwise() {
    let claim = |domain| {
        format!("@p conv(∃p·p ∈ {domain} ∧ c(p) > 0) variant pointwise(λp·p ∈ {domain} ∣ c(p))")
    };
    let lower = "c(p) ≔ c(p) − 1";
    check(&counters("1‥9", lower), &claim("1‥9"), "by CONV");
    check(
        &counters("1‥9", lower),
        "@p conv(∃p·p ∈ 1‥9 ∧ c(p) > 0) variant pointwise(c)",
        "by CONV",
    );
    check(&counters("ℕ", lower), &claim("ℕ"), "fails p/work/VAR_C/BOUND");
    check(&counters("1‥9", "c(p) ≔ c(p)"), &claim("1‥9"), "fails p/work/VAR_C/DEC");
    check(&counters("1‥9", "c ≔ c <+ {1 ↦ 5} <+ {p ↦ 0}"), &claim("1‥9"), "fails p/work/VAR_C/DEC");
}

#[test]
fn multiset_and_lexicographic() {
    let claim =
        |order| format!("@p conv(∃p·p ∈ 1‥9 ∧ c(p) > 0) variant {order}(λp·p ∈ 1‥9 ∣ c(p))");
    let shares = counters("1‥9", "c ≔ c <+ {1 ↦ c(p) − 1} <+ {p ↦ 0}");
    check(&shares, &claim("multiset"), "by CONV");
    check(&shares.replace("c(p) − 1", "c(p)"), &claim("multiset"), "fails p/work/VAR_C/DEC");
    check(&shares, &claim("lexicographic"), "fails p/work/VAR_C/DEC");
    let refills = counters("1‥9", "c ≔ c <+ {9 ↦ 100} <+ {p ↦ 0}");
    check(&refills, &claim("lexicographic"), "by CONV");
    check(&refills, &claim("multiset"), "fails p/work/VAR_C/DEC");
}

#[test]
fn a_family_takes_no_new_member_for_nothing() {
    let machine = "n | n ∈ ℕ | n ≔ 0
        shift | ⊤ | n ≔ n + 1";
    for order in ["pointwise", "multiset", "lexicographic"] {
        let claim = format!("@p conv(⊤) variant {order}(λp·p ∈ {{n}} ∣ 1)");
        check(machine, &claim, "fails p/shift/VAR_C/DEC");
    }
}
