//! The procedures for sizes, bounds, induction and well-definedness: what each proves, and what it
//! must not.

use std::time::Duration;

use eventb_logic::Cancel;
use eventb_prover::{Budget, Config, Prover, Verdict};

use crate::proofs::{check_not_proved, check_proved, check_used};
use crate::sequent;

#[test]
fn sizes_by_regions() {
    check_proved(
        "sets S ;; finite(S) ;; a ⊆ S ∧ b ⊆ S ∧ c ⊆ S ⊢ card(a ∪ b ∪ c) = card(a) + card(b) + card(c) − card(a ∩ b) − card(a ∩ c) − card(b ∩ c) + card(a ∩ b ∩ c)
        sets S ;; finite(S) ;; a ⊆ S ∧ b ⊆ S ∧ bad ⊆ S ;; card(S) > 3 ∗ t ∧ card(bad) ≤ t ;; card(a) ≥ card(S) − t ∧ card(b) ≥ card(S) − t ⊢ (a ∩ b) ∖ bad ≠ ∅
        sets S ;; finite(S) ;; Q ⊆ ℙ(S) ;; ∀q·q ∈ Q ⇒ 2 ∗ card(q) > card(S) ⊢ ∀a,b·a ∈ Q ∧ b ∈ Q ⇒ a ∩ b ≠ ∅
        sets S ;; finite(S) ;; v ∈ ℕ → ℙ(S) ;; 2 ∗ card(v(1)) > card(S) ;; 2 ∗ card(v(2)) > card(S) ⊢ ∃x·x ∈ v(1) ∧ x ∈ v(2)",
    );
    check_not_proved(
        "sets S ;; finite(S) ;; a ⊆ S ∧ b ⊆ S ;; 2 ∗ card(a) ≥ card(S) ;; 2 ∗ card(b) ≥ card(S) ⊢ a ∩ b ≠ ∅
        sets S ;; a ⊆ S ∧ b ⊆ S ⊢ card(a ∪ b) = card(a) + card(b) − card(a ∩ b)
        sets S ;; a ⊆ S ∧ b ⊆ S ;; finite(a) ;; card(a) < card(b) ⊢ b ⊈ a ∧ finite(b)",
    );
}

#[test]
fn sizes_of_values_and_comprehensions() {
    check_proved(
        "sets S T ;; finite(T) ;; f ∈ S → ℙ(T) ;; ∀s·card(f(s)) ≤ n ;; card(f(a)) < n ;; action: f' = f <+ {a ↦ f(a) ∪ {b}} ⊢ ∀s·card(f'(s)) ≤ n
        sets S T ;; f ∈ S → (T ⇸ ℕ) ;; ∀s·finite(f(s)) ;; action: f' = f <+ {a ↦ (f(a) <+ {b ↦ 1})} ⊢ ∀s·finite(f'(s))
        sets S ;; a ⊆ S ∧ finite(a) ⊢ card(a ◁ id) = card(a) ∧ card(id ▷ a) = card(a)
        sets S T ;; r ∈ S ↔ T ;; finite(r) ⊢ card(r ◁ prj1) = card(r)
        sets S ;; a ⊆ S ∧ finite(a) ⊢ card(λx·x ∈ a ∣ 0) = card(a)
        n ∈ ℕ ⊢ card({x·x ∈ 1‥n ∣ 2 ∗ x + 1}) = n
        sets S ;; f ∈ ℕ ⇸ S ;; finite(ran(f)) ⊢ card(ran(f ⩥ {a})) ≤ card(ran(f))
        sets S ;; finite(S) ;; f ∈ S → ℕ ;; f(a) > 0 ⊢ card({x ∣ (f <+ {a ↦ 0})(x) > 0}) < card({x ∣ f(x) > 0})
        sets S ;; a ⊆ S ∧ finite(a) ;; f ∈ S → ℙ(ℤ) ;; ∀x·finite(f(x)) ⊢ finite(⋃x·x ∈ a ∣ f(x))
        n ∈ 1‥2 ⊢ card(1‥n → BOOL) = 2 ∗ n
        n ∈ ℤ ⊢ ¬finite({x ∣ x > n})
        a ⊆ ℤ ;; ∀x·x ∈ a ⇒ m ≤ x ∧ x ≤ n ⊢ finite(a)",
    );
    check_not_proved(
        "n ∈ ℕ ⊢ card({x·x ∈ 1‥n ∣ 0 ∗ x}) = n
        n ∈ ℕ ⊢ card({x·x ∈ −n‥n ∣ x ∗ x}) = 2 ∗ n + 1
        n ∈ ℕ ⊢ card({x·x ∈ 1‥n ∣ x − x}) = n
        a ⊆ ℤ ;; ∀x·x ∈ a ⇒ x ≤ n ⊢ finite(a)
        f ∈ ℕ → ℙ(ℤ) ;; ∀x·finite(f(x)) ⊢ finite(⋃x·x ∈ ℕ ∣ f(x))",
    );
}

#[test]
fn least_members_and_witnesses() {
    check_proved(
        "s ⊆ ℤ ;; s ≠ ∅ ;; ∃b·∀x·x ∈ s ⇒ b ≤ x ⊢ min(s) ∈ s
        s ⊆ ℤ ;; s ≠ ∅ ;; ∀x·x ∈ s ⇒ x ≤ n ⊢ max(s) ∈ s
        s ⊆ ℕ ;; s ≠ ∅ ⊢ ∃t·t ∈ s ∧ (∀u·u ∈ s ⇒ t ≤ u)
        sets S ;; f ∈ S → ℕ ;; a ∈ A ⊢ ∃p·p ∈ A ∧ (∀q·q ∈ A ⇒ f(p) ≤ f(q))
        sets S ;; finite(S) ;; f ∈ S → ℤ ;; a ∈ A ⊢ ∃p·p ∈ A ∧ ¬(∃q·q ∈ A ∧ f(q) > f(p))
        sets S ;; f ∈ S → ℕ ;; f(a) > f(b) + 1 ⊢ ∃n,m,d·d ∈ f(m) + 1‥f(n) − 1
        sets S ;; f ∈ S → ℕ ;; f(a) > 0 ⊢ {x ∣ (f <+ {a ↦ 0})(x) > 0} ⊂ {x ∣ f(x) > 0}
        sets S ;; f ∈ S → ℕ ;; f(a) > 0 ⊢ {x,k·k ∈ 1‥(f <+ {a ↦ f(a) − 1})(x) ∣ x ↦ k} ⊂ {x,k·k ∈ 1‥f(x) ∣ x ↦ k}",
    );
    check_not_proved(
        "s ⊆ ℤ ;; s ≠ ∅ ⊢ ∃t·t ∈ s ∧ (∀u·u ∈ s ⇒ t ≤ u)
        s ⊆ ℤ ;; s ≠ ∅ ;; ∀x·x ∈ s ⇒ x ≤ n ⊢ min(s) ∈ s
        a < b ⊢ ∃d·a < d ∧ d < b",
    );
}

#[test]
fn compositions_and_bound_names() {
    check_proved(
        "sets S ;; f ∈ S ⤖ S ∧ g ∈ S ⤖ S ⊢ f ; g ∈ S ⤖ S
        sets S T ;; f ∈ S ⤖ T ∧ g ∈ S ⤖ T ⊢ g∼ ∘ f ∈ S ↠ S
        sets S ;; s ⊆ ℙ(S) ∧ e ∈ S ⊢ (∀t·e ∈ union(s ∪ t)) ⇔ (∀t·∃x·x ∈ s ∪ t ∧ e ∈ x)",
    );
    check_not_proved(
        "sets S ;; f ∈ S ⤖ S ∧ g ∈ S ↣ S ⊢ f ; g ∈ S ⤖ S
        sets S ;; f ∈ S ↠ S ⊢ f∼ ∈ S → S",
    );
}

#[test]
fn induction() {
    check_proved(
        "f ∈ ℕ → ℕ ;; f(0) = 0 ;; ∀n·n ∈ ℕ ⇒ f(n + 1) = f(n) + 2 ⊢ ∀n·n ∈ ℕ ⇒ f(n) = 2 ∗ n
        f ∈ ℕ → ℕ ;; ∀n·n ∈ ℕ ⇒ f(n) < f(n + 1) ⊢ ∀i,j·i ∈ ℕ ∧ i < j ⇒ f(i) < f(j)
        f ∈ ℕ → ℤ ;; f(0) = 1 ;; f(1) = 1 ;; ∀n·n > 1 ⇒ f(n) = f(n − 1) + f(n − 2) ⊢ ∀n·n ∈ ℕ ⇒ f(n) > 0
        0 ∈ P ;; ∀n·n ∈ P ⇒ n + 1 ∈ P ⊢ ℕ ⊆ P
        p ∈ ℕ × ℕ → ℕ ;; ∀x·x ∈ ℕ ⇒ p(x ↦ 0) = 1 ;; ∀x,n·x ∈ ℕ ∧ n ∈ ℕ ⇒ p(x ↦ n + 1) = x ∗ p(x ↦ n) ⊢ ∀x,n·x ≥ 2 ∧ n ≥ 0 ⇒ p(x ↦ n) > n
        sets S ;; w ∈ ℙ(S) → ℤ ;; w(∅) = 0 ;; ∀s,x·finite(s) ∧ x ∉ s ⇒ w(s ∪ {x}) = w(s) + 2 ⊢ ∀s·finite(s) ⇒ w(s) = 2 ∗ card(s)
        sets S ;; f ∈ S ↔ S ;; f ⊆ t ;; t ; f ⊆ t ;; ∀s·f ⊆ s ∧ s ; f ⊆ s ⇒ t ⊆ s ⊢ t ; t ⊆ t",
    );
    check_not_proved(
        "f ∈ ℕ → ℕ ;; ∀n·n ∈ ℕ ⇒ f(n + 1) = f(n) + 2 ⊢ ∀n·n ∈ ℕ ⇒ f(n) = 2 ∗ n
        f ∈ ℤ → ℤ ;; f(0) = 0 ;; ∀n·n ∈ ℕ ⇒ f(n + 1) = f(n) ⊢ ∀n·n ≥ −1 ⇒ f(n) = 0
        f ∈ ℕ → ℕ ;; ∀n·n ∈ ℕ ⇒ f(n + 1) = f(n) ;; k ∈ ℕ ;; f(k) = 0 ;; g ∈ ℕ → ℕ ;; g(0) = f(0) ⊢ g(k) = 0
        sets S ;; w ∈ ℙ(S) → ℤ ;; w(∅) = 0 ;; ∀s,x·w(s ∪ {x}) = w(s) ;; A ⊆ S ;; finite(A) ⊢ ∀s·w(s) = 0",
    );
    check_used(
        "f ∈ ℕ → ℕ ;; z > 0 ;; f(0) = 0 ;; ∀n·n ∈ ℕ ⇒ f(n + 1) = f(n) ;; k ∈ ℕ ⊢ f(k) = 0",
        &[0, 2, 3, 4],
    );
}

#[test]
fn definitions_by_recurrence_are_matched_at_any_number() {
    check_proved(
        "p ∈ ℕ → ℕ ;; k > 0 ;; ∀n·n ≥ 0 ⇒ p(n + 1) = k ∗ p(n) ⊢ ∀n·n > 0 ⇒ p(n) mod k = 0
        f ∈ ℕ → ℕ ;; g ∈ ℕ × ℕ → ℕ ;; h ∈ ℕ → ℕ ;; ∀n·n ≥ 0 ⇒ f(n) = g(1 ↦ n) ;; ∀i,n·i ≥ 0 ∧ n ≥ 0 ⇒ h(g(i ↦ n)) = n ∗ i ⊢ ∀n·n ≥ 0 ⇒ h(f(n)) = n
        sets S ;; Q = {s ∣ ∃n·n ≥ 0 ∧ s ∈ 1‥n → S} ;; push ∈ Q × S → (ℤ ⇸ S) ;; ∀s,n,x·s ∈ 1‥n → S ∧ n ≥ 0 ⇒ push(s ↦ x) = s ∪ {n + 1 ↦ x} ⊢ ∀s,x·s ∈ Q ⇒ push(s ↦ x) ∈ Q
        sets S ;; Q = {s ∣ ∃n·n ≥ 0 ∧ s ∈ 1‥n → S} ;; w ∈ ℕ → (Q → ℕ) ;; n > 0 ;; s ∈ 1‥n → S ⊢ {i·i ∈ 2‥n ∣ i − 1 ↦ s(i)} ∈ dom(w(n))",
    );
    check_not_proved(
        "p ∈ ℕ → ℕ ;; k > 0 ;; ∀n·n ≥ 0 ⇒ p(n + 1) = k ∗ p(n) ⊢ ∀n·n ≥ 0 ⇒ p(n) mod k = 0
        w ∈ ℕ → (ℕ → ℕ) ;; n ∈ ℤ ⊢ 0 ∈ dom(w(n))
        w ∈ ℕ → (ℕ ⇸ ℕ) ⊢ 0 ∈ dom(w(0))",
    );
    check_used(
        "p ∈ ℕ → ℕ ;; k > 0 ;; z > 0 ;; ∀n·n ≥ 0 ⇒ p(n + 1) = k ∗ p(n) ;; m > 0 ⊢ p(m) mod k = 0",
        &[0, 1, 3, 4],
    );
}

#[test]
fn lemmas_are_chained_by_their_premises() {
    let lemmas = "sets S ;; way ⊆ S × S × ℙ(S) ;; a ⊆ S
        ∀x,y,z·x ∈ a ∧ y ∈ a ∧ z ∈ a ∧ z ≠ x ∧ z ≠ y ∧ (∀t·t ∈ a ⇒ t ↦ z ∉ r) ⇒ (∃q·x ↦ y ↦ q ∈ way ∧ z ∉ q)
        ∀x,y,w,z,q·x ∈ a ∧ w ∈ a ∧ x ↦ y ↦ q ∈ way ∧ z ∉ q ∧ w ≠ z ⇒ (∃p·y ↦ w ↦ p ∈ way ∧ z ∉ p)".replace("\n", " ;; ");
    let goal = |range: &str| {
        format!(
            "{lemmas} ⊢ ∀x,z,v,w·x ∈ a ∧ z ∈ a ∧ x ≠ z ∧ (∀t·t ∈ a ⇒ t ↦ z ∉ r) ∧ v ∈ a ∖ {{z}} ∧ w ∈ {range} ⇒ (∃p·v ↦ w ↦ p ∈ way ∧ z ∉ p)"
        )
    };
    check_proved(&goal("a ∖ {z}"));
    check_not_proved(&goal("a"));
}

#[test]
fn sequences_that_are_made_from_others() {
    let sequences = "Q = {s ∣ ∃n·n ≥ 0 ∧ s ∈ 1‥n → ℕ} ;; g ∈ ℕ → Q ;; w ∈ Q → ℕ";
    let sum =
        "∀s,n,v·s ∈ 1‥n → ℕ ∧ n ↦ v ∈ s ⇒ w(s) = w({n} ⩤ s) + v ;; m ≥ 0 ;; t ∈ 1‥m → ℕ ;; u ∈ ℕ";
    check_proved(&format!(
        "{sequences} ;; k ∈ ℕ ⊢ {{i,v·i ↦ v ∈ g(k) ∣ i ↦ v + 1}} ∈ Q
        {sequences}  ⊢ ∀t·t ∈ dom(w) ⇒ {{i,v·i ↦ v ∈ t ∣ i ↦ v + 1}} ∈ dom(w)
        {sequences} ;; {sum} ⊢ w(t ∪ {{m + 1 ↦ u}}) = w(t) + u"
    ));
    check_not_proved(&format!(
        "{sequences} ;; k ∈ ℤ ⊢ {{i,v·i ↦ v ∈ g(k) ∣ i ↦ v + 1}} ∈ Q
        {sequences} ;; {sum} ⊢ w(t ∪ {{m + 1 ↦ u}}) = w({{1}} ⩤ t) + u
        sets S T ;; w ∈ ℙ(ℤ) → ℤ ;; ∀s·w(s) = card(S) ⊢ w(∅) = card(T)"
    ));
}

#[test]
fn quotients_and_extremes_of_unions() {
    check_proved(
        "b > 0 ;; q ≥ 0 ;; r ∈ 0‥b − 1 ⊢ (b ∗ q + r) ÷ b = q
        a ⊆ ℤ ∧ b ⊆ ℤ ;; finite(a) ∧ finite(b) ;; a ≠ ∅ ∧ b ≠ ∅ ;; min(a) ≤ min(b) ⊢ min(a ∪ b) = min(a)",
    );
    check_not_proved(
        "b > 0 ;; r ∈ 0‥b − 1 ⊢ (b ∗ q + r) ÷ b = q
        a ⊆ ℤ ∧ b ⊆ ℤ ;; finite(a) ∧ finite(b) ;; a ≠ ∅ ;; min(a) > min(b) ⊢ min(a ∪ b) = min(b)",
    );
}

#[test]
fn well_definedness_is_used_only_once_it_is_proved() {
    check_not_proved(
        "sets S ;; A ⊆ S ;; card(A) = 2 ⊢ finite(A)
        x ∈ ℤ ;; 1 ÷ x = 1 ÷ x ⊢ x ≠ 0
        f ∈ ℕ ⇸ ℕ ⊢ f(0) ≥ 0",
    );
}

#[test]
fn a_plainly_false_theorem_needs_no_solver() {
    let prover = Prover::new(Config::default());
    let budget = Budget { timeout: Duration::from_secs(20), counterexample: true };
    for text in [
        "⊢ card(ℙ({0})) = 3",
        "⊢ card(ℙ1(1‥2)) = 4",
        "⊢ finite(ℤ ⇸ {1, 2})",
        "n ∈ 1‥3 ⊢ card(ℙ(1‥n)) = 2 ∗ n",
    ] {
        let verdict = prover.prove(&sequent(text), &budget, &Cancel::default());
        assert!(matches!(verdict, Verdict::Failed(_)), "{text}: {verdict:?}");
    }
    assert_eq!(prover.solver_calls(), 0);
}
