//! Printing, substitution and digests of typed terms.

use eventb_database::fixture::sequent;
use eventb_logic::{Digest, Substitution, Term, Type, Var};

fn term(text: &str) -> Term {
    sequent(&format!("sets S\nx ∈ ℤ ∧ y ∈ ℤ ∧ s ⊆ ℤ ∧ r ⊆ ℤ × ℤ\n⊢ {text}")).goal
}

#[test]
fn printed_terms_parse_back() {
    for text in [
        "x − (y − 1) = x − y − 1 + (x + y)",
        "(−x) ∗ y = −(x ∗ y) + (−1)^2",
        "(x ÷ y) ∗ 2 = x mod (y ÷ 2)",
        "¬(x = 1 ∧ y = 1) ∨ (x = 2 ⇒ (y = 2 ⇔ (∃z·z > x)))",
        "x ↦ (y ↦ 1) ∈ s × (s × s) ∧ x ↦ y ↦ 1 ∈ s × s × s",
        "(s ∪ s) ∩ (s ∖ s) ⊂ (r ; r)∼[x‥y + 1]",
        "(λz·z ∈ s ∣ z + 1)(x) ∈ {a, b·a ↦ b ∈ r ∣ a + b} ∪ (⋃z·z ∈ s ∣ {z})",
        "r <+ (s ◁ r) ∈ s <<->> s ∧ {r ↦ 1} ∈ (s ⇸ s) → ℕ1",
        "bool(finite(S)) = TRUE ∧ partition(s, {1}, ∅)",
    ] {
        assert_eq!(term(text).to_string(), text);
    }
}

#[test]
fn substitution_does_not_capture() {
    let y = Var::new("y", Type::Int).term();
    let substitution = Substitution::from_iter([("x".into(), y)]);
    let result = substitution.apply(&term("(∀y, y0·y + y0 > x) ∧ (∃x·x > y)"));
    assert_eq!(result.to_string(), "(∀y1, y0·y1 + y0 > y) ∧ (∃x·x > y)");
}

#[test]
fn alpha_equality_minds_which_binder_a_name_has() {
    assert!(term("∀a·∃b·a < b + x").alpha_eq(&term("∀b·∃a·b < a + x")));
    assert!(!term("∀a·∃b·a < b").alpha_eq(&term("∀b·∃a·a < b")));
    assert!(!term("∀x·x < y").alpha_eq(&term("∀y·y < y")));
}

#[test]
fn digests_tell_apart_terms_that_print_alike() {
    let texts = [
        "finite(∅ ⦂ ℙ(ℤ))",
        "finite(∅ ⦂ ℙ(S))",
        "∀a⦂BOOL, b·a = b",
        "∀a⦂S, b·a = b",
        "x = −y",
        "x = 0 − y",
    ];
    let digests: std::collections::HashSet<Digest> =
        texts.iter().map(|text| Digest::of(&term(text))).collect();
    assert_eq!(digests.len(), texts.len());
}

#[test]
fn a_conjunction_of_ten_thousand_partial_terms_is_ordinary() {
    let parts: Vec<String> = (0..10_000).map(|n| format!("{n} ÷ (x + {n}) > 0")).collect();
    let condition = eventb_logic::well_definedness(&term(&parts.join(" ∧ ")));
    assert!(condition.to_string().contains("x + 9999 ≠ 0"));
}
