//! Counterexamples and models.

use eventb_logic::{
    Cancel, Hypotheses, Hypothesis, Role, Sequent, Substitution, Term, Type, Value, Var,
};
use eventb_prover::{Satisfiability, Verdict};
use expect_test::{Expect, expect};

use crate::{BUDGET, PROVER, sequent, verdict};

fn check(text: &str, expected: Expect) {
    let outcome = match verdict(text) {
        Verdict::Failed(found) => {
            let values: Vec<String> =
                found.values.iter().map(|(name, value)| format!("{name} = {value}")).collect();
            format!("{} falsifies {}", values.join("; "), found.false_conjunct)
        }
        other => format!("{other:?}"),
    };
    expected.assert_eq(&outcome);
}

fn model(constraints: &str) -> Satisfiability {
    let sequent = sequent(&format!("{constraints} ⊢ ⊤"));
    let terms: Vec<Term> =
        sequent.hypotheses.to_vec().iter().map(|known| known.term.clone()).collect();
    PROVER.find_model(&terms, &[], &BUDGET, &Cancel::default())
}

#[test]
fn after_values_and_the_false_conjunct_are_shown() {
    check(
        "x ∈ ℕ ;; action: x' = x − 1 ⊢ x' < x ∧ x' ∈ ℕ",
        expect!["x = 0; x' = −1 falsifies x' ∈ ℕ"],
    );
}

#[test]
fn elements_go_by_their_constants() {
    check(
        "sets S ;; partition(S, {on}, {off}) ;; guard: s ≠ on ⊢ s ≠ off",
        expect!["S = {on, off}; s = off; on = on; off = off falsifies s ≠ off"],
    );
}

#[test]
fn sets_and_functions_are_small() {
    check(
        "sets S ;; A ⊆ S ;; finite(A) ;; action: A' = A ∖ {x} ⊢ card(A') < card(A)",
        expect!["S = {S1}; A = ∅; A' = ∅; x = S1 falsifies card(A') < card(A)"],
    );
    check(
        "f ∈ 1‥3 → 0‥1 ;; f(1) = 1 ;; f(2) = 0 ⊢ f(3) < f(1)",
        expect!["f = {1 ↦ 1, 2 ↦ 0, 3 ↦ 1} falsifies f(3) < f(1)"],
    );
    check(
        "sets S ;; f ∈ S → ℙ(S) ⊢ ∀x·x ∈ f(x)",
        expect!["S = {S1}; f = {S1 ↦ ∅} falsifies ∀x·x ∈ f(x)"],
    );
}

#[test]
fn nested_functions_and_quantifiers_over_sets_are_no_obstacle() {
    let text = "sets R B ;; next ∈ R → (B ⤔ B) ;; first ∈ R → B ;; ∀r·first(r) ∈ dom(next(r))
        ∀r,s·s ⊆ next(r)[s] ⇒ s = ∅ ;; card(R) = 2 ;; load ∈ B → 5‥9 ;; guard: b ∈ dom(next(r))
        ⊢ load(next(r)(b)) ≤ load(b)";
    let verdict = verdict(text);
    assert!(matches!(verdict, Verdict::Failed(_)), "{verdict:?}");
}

#[test]
fn names_are_only_text() {
    for name in ["!1.x", "?p0", "@x", "&1.v", "#", "a) (assert false"] {
        let plain = sequent("y > 0 ⊢ ∀x·x > 0");
        let renaming = Substitution::from_iter([("y".into(), Var::new(name, Type::Int).term())]);
        let given =
            Hypothesis::new(Role::Guard, renaming.apply(&plain.hypotheses.to_vec()[0].term));
        let renamed = Sequent::new(Hypotheses::default().with(given), plain.goal);
        let Verdict::Failed(found) = PROVER.prove(&renamed, &BUDGET, &Cancel::default()) else {
            panic!("{name}")
        };
        assert_eq!(found.values, [(name.into(), "1".to_owned())]);
    }
}

#[test]
fn a_constant_may_be_an_infinite_set() {
    check("A = ℕ ∖ {0} ;; x ∈ A ⊢ x − 1 ∈ A", expect!["A = ℕ1; x = 1 falsifies x − 1 ∈ A"]);
}

#[test]
fn an_undefined_goal_is_not_false() {
    check("x = 0 ⊢ 1 ÷ x = 5", expect!["Open(GaveUp)"]);
}

#[test]
fn a_hypothesis_far_from_the_goal_must_hold_too() {
    let Verdict::Failed(found) = verdict("n > 1000 ;; n < 1002 ;; x ∈ ℕ ⊢ x > 0") else {
        panic!()
    };
    assert_eq!(found.valuation.get("n"), Some(&Value::int(1001)));
}

#[test]
fn models_are_found_or_ruled_out() {
    let Satisfiability::Sat(found) = model("3 ∗ a + 5 ∗ b = 2 ;; c = 100 ∗ a") else {
        panic!()
    };
    let values: Vec<String> =
        found.values().map(|(name, value)| format!("{name} = {}", found.show(value))).collect();
    assert_eq!(values, ["a = −1", "b = 1", "c = −100"]);
    assert_eq!(model("2 ∗ a = 2 ∗ b + 1"), Satisfiability::Unsat);
    assert_eq!(model("sets S ;; A ⊆ S ;; x ∈ A ;; A = ∅"), Satisfiability::Unsat);
    assert_ne!(model("sets S ;; ¬finite(S)"), Satisfiability::Unsat);
    assert_ne!(model("A = 1‥n ;; card(A ∖ {1}) = 500"), Satisfiability::Unsat);
}
