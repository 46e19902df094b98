//! What must be proved, what must not be, and on which hypotheses.

use std::time::Duration;

use eventb_logic::Cancel;
use eventb_prover::{Budget, Config, Prover, Reason, Verdict, smt_text};

use crate::{BUDGET, PROVER, sequent, verdict};

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(str::trim).filter(|line| !line.is_empty())
}

/// One sequent a line.
#[track_caller]
pub(crate) fn check_proved(text: &str) {
    let outcomes = lines(text).map(|line| (line, verdict(line)));
    let missed: Vec<String> = (outcomes
        .filter(|(_, verdict)| !matches!(verdict, Verdict::Proved { .. })))
    .map(|(line, verdict)| format!("{line}: {verdict:?}"))
    .collect();
    assert!(missed.is_empty(), "not proved:\n{}", missed.join("\n"));
}

#[track_caller]
pub(crate) fn check_not_proved(text: &str) {
    let budget = Budget { timeout: Duration::from_millis(300), counterexample: false };
    let outcomes =
        lines(text).map(|line| (line, PROVER.prove(&sequent(line), &budget, &Cancel::default())));
    let wrong: Vec<_> = outcomes
        .filter(|(_, verdict)| !matches!(verdict, Verdict::Open(Reason::GaveUp | Reason::Timeout)))
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[track_caller]
pub(crate) fn check_used(text: &str, used: &[usize]) {
    let verdict = Prover::new(Config::default()).prove(&sequent(text), &BUDGET, &Cancel::default());
    assert_eq!(verdict, Verdict::Proved { used: used.to_vec() });
}

#[test]
fn arithmetic() {
    check_proved(
        "x ∈ ℕ ;; guard: x > 0 ;; action: x' = x − 1 ⊢ x' ∈ ℕ ∧ x' < x
        x = −7 ⊢ x ÷ 2 = −3 ∧ x ÷ (−2) = 3 ∧ (−x) ÷ (−2) = −3
        x ≥ 0 ;; n > 0 ⊢ x mod n ∈ 0‥n − 1
        x ≥ 0 ⊢ x^2 = x ∗ x ∧ x^0 = 1
        n ∈ ℕ ⊢ 2^(n + 1) = 2 ∗ 2^n ∧ 2^n > 0
        a ∈ ℤ ⊢ max({a, b}) ≥ a ∧ min({a, b, 3}) ≤ 3
        a ∈ ℤ ⊢ ∃m·∀x·x ∈ {a, b} ⇒ m ≥ x
        x > 0 ⊢ {TRUE ↦ 1, FALSE ↦ 0}(bool(x > 1)) ∈ 0‥1
        x ∈ ℤ ⊢ succ(x) > pred(x)",
    );
}

#[test]
fn sets_and_relations() {
    check_proved(
        "sets S ;; A ⊆ S ;; x ∈ A ;; action: A' = A ∖ {x} ⊢ A' ⊂ A
        sets S ;; partition(S, {a}, {b}, {c}) ;; x ≠ a ;; x ≠ b ⊢ x = c ∧ a ≠ c
        sets S T ;; f ∈ S → T ;; action: f' = f <+ {a ↦ b} ⊢ f' ∈ S → T ∧ f'(a) = b
        sets S T ;; f ∈ S ⤖ T ⊢ f∼ ∈ T → S ∧ f∼(f(x)) = x
        sets S T ;; f ∈ S ⇸ T ;; x ∉ dom(f) ⊢ f ∪ {x ↦ y} ∈ S ⇸ T
        sets S T ;; f ∈ S → ℙ(T) ;; action: f' = f <+ {a ↦ f(a) ∪ {b}} ⊢ f(x) ⊆ f'(x)
        sets S ;; r ∈ S ↔ S ;; r;r ⊆ r ⊢ r[r[A]] ⊆ r[A]
        sets S ;; r ∈ S ↔ S ⊢ (r ⊗ r);prj1 = r ∧ dom(r ∥ r) = dom(r) × dom(r) ∧ r ∘ id = r
        sets S ;; P ⊆ ℙ(S) ;; A ∈ P ⊢ inter(P) ⊆ A ∧ A ⊆ union(P)
        f = (λx·x ∈ ℕ ∣ x + 1) ⊢ f(2) = 3 ∧ f ∈ ℕ → ℕ1
        sets S ;; f ∈ S → (S ⇸ ℕ) ;; y ∈ dom(f(x)) ⊢ f(x)(y) ≥ 0
        sets S ;; A ⊆ S ;; A ≠ ∅ ⊢ (∃p·p ∈ A ∧ n > 0) ∨ n ≤ 0",
    );
}

#[test]
fn quantifiers_over_sets_and_generative_hypotheses() {
    check_proved(
        "sets S T ⊢ S → T ≠ ∅ ∧ (∃f·f ∈ S ⇸ T)
        sets S ;; r ∈ S ↔ S ;; ∀s·a ∈ s ∧ r[s] ⊆ s ⇒ A ⊆ s ;; a ∈ B ;; r[B] ⊆ B ⊢ A ⊆ B
        sets S ;; Q = {s·∃n·n ∈ ℕ ∧ s ∈ 1‥n → S ∣ s} ;; m ∈ ℕ ;; f ∈ 1‥m → S ⊢ f ∈ Q
        sets S ;; A ⊆ S ;; f ∈ A → A ;; g ∈ A → A ;; r ∈ A <<->> A ;; x ∈ A ⊢ f(g(f(g(x)))) ∈ ran(r)
        sets S ;; A ⊆ S ;; f ∈ A → ℕ ;; a ∉ A ;; x ∈ A ⊢ (f ∪ {a ↦ 0})(x) = f(x)",
    );
}

#[test]
fn sizes() {
    check_proved(
        "sets S ;; A ⊆ S ;; finite(A) ;; x ∈ A ⊢ card(A ∖ {x}) = card(A) − 1 ∧ card(A ∖ {x}) ≥ 0
        sets S ;; finite(S) ;; A ⊆ S ;; x ∉ A ⊢ card(S ∖ (A ∪ {x})) < card(S ∖ A)
        sets S ;; partition(S, {a}, {b}, {c}) ⊢ card(S) = 3 ∧ finite(S)
        sets S ;; finite(S) ;; r ∈ S ↔ S ⊢ finite(r) ∧ finite({a} ◁ r)
        A ⊆ ℤ ;; B ⊆ ℤ ;; finite(A) ;; finite(B) ;; f ∈ A ⇸ B ⊢ finite(f)
        sets S ;; finite(S) ;; A ⊆ S ;; A ≠ ∅ ;; card(A) ≠ 1 ⊢ ∃x,y·x ∈ A ∧ y ∈ A ∧ x ≠ y
        sets S ;; finite(S) ;; A ⊆ S ;; x ∈ A ;; y ∈ A ;; x ≠ y ⊢ card(A) ≥ 2
        f ∈ ℤ ⇸ ℕ ;; finite(ran(f)) ⊢ card(ran(f <+ {a ↦ b})) ≤ card(ran(f)) + 1
        A ⊆ 1‥n ;; n ≥ 0 ⊢ finite(A) ∧ card(A) ≤ n
        sets S ;; finite(S) ;; f ∈ S → ℕ ⊢ finite(ran(f)) ∧ card(f) = card(S)
        A ⊆ ℕ ;; x ∈ A ⊢ min(A) ≤ x ∧ min(A) ≥ 0
        A ⊆ 0‥9 ;; x ∈ A ⊢ max(A) ≥ x ∧ (∃b·∀y·y ∈ A ⇒ b ≥ y)
        sets S ;; finite(S) ;; f ∈ S → ℕ ⊢ finite({x·x ∈ S ∧ f(x) > 0 ∣ x})",
    );
}

#[test]
fn carrier_sets_are_inhabited_and_may_be_infinite() {
    check_proved("sets S ⊢ S ≠ ∅\n⊢ ¬finite(ℕ)");
    check_not_proved(
        "sets S ⊢ finite(S)
        sets S ⊢ ¬finite(S)
        sets S ⊢ ∃x,y·x ∈ S ∧ x ≠ y
        sets S ;; f ∈ S ↣ S ⊢ ran(f) = S
        A ⊆ ℕ ⊢ finite(A)
        A ⊆ ℕ ;; A ≠ ∅ ⊢ ∃b·∀x·x ∈ A ⇒ b ≥ x
        A ⊆ ℕ ;; ¬finite(A) ⊢ ⊥
        f ∈ ℕ → {0} ⊢ finite(f)
        ⊢ finite(ℕ ∖ {0})
        ⊢ finite({x·x > 0 ∣ x})",
    );
}

#[test]
fn empty_sets() {
    check_proved(
        "⊢ card(3‥1) = 0 ∧ 3‥1 = ∅
        A ⊆ ℤ ;; A = ∅ ⊢ finite(A × ℕ) ∧ A → ℕ = {∅}
        A ⊆ ℤ ;; partition(A) ⊢ A = ∅",
    );
    check_not_proved(
        "A ⊆ ℤ ⊢ ∃x·x ∈ A
        A ⊆ ℤ ;; finite(A × ℕ) ⊢ ⊥
        A ⊆ ℤ ;; f ∈ A → B ;; B ⊆ ℤ ⊢ B ≠ ∅
        a ∈ ℤ ⊢ card(a‥b) = b − a + 1",
    );
}

#[test]
fn undefined_terms_have_no_particular_value() {
    check_not_proved(
        "⊢ 1 ÷ 0 = 0
        ⊢ 1 ÷ 0 ≠ 0
        x < 0 ⊢ x ÷ 0 = −((−x) ÷ 0)
        x < 0 ⊢ x mod 2 ≥ 0
        x < 0 ⊢ x mod 2 ≤ 0
        x ≥ 0 ⊢ x mod (−2) < 2
        x < 0 ⊢ x^2 = x ∗ x
        ⊢ 2^(−1) ≥ 0
        ⊢ card(ℕ) ≥ 0
        A ⊆ ℕ ⊢ card(A) ≥ 0
        A ⊆ ℕ ⊢ min(A) ∈ A
        ⊢ max(ℕ) ∈ ℕ
        ⊢ {1 ↦ 2}(3) = 2
        ⊢ {1 ↦ 2, 1 ↦ 3}(1) = 2
        ⊢ ({1 ↦ 2} ∪ {1 ↦ 3})(1) = 3
        ⊢ ({1 ↦ 2} ∪ {1 ↦ 3})(1) = 2
        ⊢ (λx·x ∈ ℕ ∣ x + 1)(−1) = 0
        f ∈ ℕ → ℕ ⊢ f(−1) ≥ 0
        f ∈ ℕ → ℕ ⊢ ({1} ⩤ f)(1) = f(1)
        P ⊆ ℙ(ℤ) ;; P = ∅ ⊢ 0 ∈ inter(P)
        ⊢ 0 ∈ (⋂x·x ∈ 1‥0 ∣ {x})
        x ∈ ℤ ⊢ x ÷ x = 1",
    );
}

#[test]
fn a_proof_names_every_hypothesis_that_it_leans_on() {
    check_used("x > 0 ;; y > 0 ;; action: x' = x + 1 ;; action: y' = y ⊢ x' > 1", &[0, 2]);
    check_used("y > 0 ;; x ∈ ℕ ∧ z = 1 ⊢ x ≥ 0", &[1]);
    check_used("f ∈ ℕ → ℕ ;; g ∈ ℕ → ℕ ⊢ 1 ∈ dom(f)", &[0]);
    check_used("g ∈ ℕ → ℕ ;; f ∈ dom(g) → ℕ ;; h ∈ ℕ → ℕ ⊢ dom(f) = ℕ", &[0, 1]);
    check_used("f ∈ ℕ ⇸ ℕ ;; 1 ↦ a ∈ f ;; 1 ↦ b ∈ f ;; c > 0 ⊢ a = b", &[0, 1, 2]);
    check_used("A ⊆ ℤ ;; A ⊆ B ;; finite(B) ⊢ finite(A)", &[1, 2]);
}

#[test]
fn long_tables_are_decided_by_evaluation() {
    let states =
        || (0..2000).map(|n| (n, format!("{} ↦ {} ↦ {}", n / 2, ["a", "b"][n % 2], n % 3)));
    let reachable = states().map(|(_, state)| state).collect::<Vec<_>>().join(", ");
    let rank = states().map(|(n, state)| format!("{state} ↦ {n}")).collect::<Vec<_>>().join(", ");
    let step = "guard: p ∈ 1‥2 ∧ x ≥ 3 ∗ p ;; action: x' = x − 3 ∗ p";
    let given = format!(
        "sets S ;; partition(S, {{a}}, {{b}}) ;; guard: x ↦ s ↦ y ∈ {{{reachable}}} ;; {step}"
    );
    let prover = Prover::new(Config::default());
    for goal in [
        format!("x' ↦ s ↦ y ∈ {{{reachable}}}"),
        format!("{{{rank}}}(x' ↦ s ↦ y) < {{{rank}}}(x ↦ s ↦ y)"),
        format!("x ↦ s ↦ y ∈ dom({{{rank}}}) ∧ {{{rank}}} ∈ ℤ × S × ℤ ⇸ ℤ"),
    ] {
        let verdict =
            prover.prove(&sequent(&format!("{given} ⊢ {goal}")), &BUDGET, &Cancel::default());
        assert!(matches!(verdict, Verdict::Proved { .. }), "{verdict:?}");
    }
    assert_eq!(prover.solver_calls(), 0);
    let named = format!("{given} ;; rank = {{{rank}}} ⊢ rank(x' ↦ s ↦ y) < rank(x ↦ s ↦ y)");
    assert!(matches!(verdict(&named), Verdict::Proved { .. }));
    assert!(matches!(
        verdict(&format!("{given} ⊢ {{{rank}}}(x' ↦ s ↦ y) < 1990")),
        Verdict::Failed(_)
    ));
}

#[test]
fn no_rewrite_doubles_a_term_without_bound() {
    let nested = (0..40).fold("x".to_owned(), |inner, _| format!("f(bool({inner} ∈ 0‥1))"));
    check_not_proved(&format!("f ∈ BOOL → ℤ ;; x ∈ ℤ ⊢ {nested} = 2"));

    let power = (0..9).fold("x".to_owned(), |inner, _| format!("({inner}) ^ 16"));
    assert!(smt_text(&sequent(&format!("x ∈ ℕ ⊢ {power} = 5"))).contains("(check-sat)"));

    let names: Vec<String> = (0..40).map(|index| format!("a{index}")).collect();
    let chain = names.windows(2).map(|pair| format!("{1} = {0} ∪ {0} ;; ", pair[0], pair[1]));
    check_not_proved(&format!("a0 ⊆ ℤ ;; {} ⊢ 1 ∈ a39", chain.collect::<String>()));
}
