//! Counterexamples that are found by grounding, and those that it takes the prover to confirm.

use std::time::Duration;

use eventb_logic::{Cancel, Hypothesis, Sequent, holds};
use eventb_prover::{Budget, Config, Prover, Verdict};

use crate::families::chosen;
use crate::generate::Generator;
use crate::soundness::{cases, setting};
use crate::{sequent, verdict};

const INDUCTION: &str = "∀s·s ⊆ ℕ ∧ 0 ∈ s ∧ (∀n·n ∈ s ⇒ n + 1 ∈ s) ⇒ ℕ ⊆ s";

fn fails(text: &str) -> bool {
    matches!(verdict(text), Verdict::Failed(_))
}

#[test]
fn a_general_truth_among_the_hypotheses_is_proved() {
    assert!(fails(&format!("{INDUCTION} ;; x ∈ ℕ ⊢ x > 0")));
}

#[test]
fn a_hypothesis_that_nothing_confirms_is_not_taken_for_true() {
    let budget = Budget { timeout: Duration::from_millis(500), counterexample: true };
    for hypothesis in [
        "∀s·s ⊆ ℕ ∧ 0 ∈ s ∧ (∀n·n ∈ s ⇒ n + 1 ∈ s) ⇒ finite(s)",
        "∀n·n > 0 ⇒ n ÷ (n ∗ n − 998001) ≤ n",
    ] {
        let sequent = sequent(&format!("{hypothesis} ;; x ∈ ℕ ⊢ x > 0"));
        let verdict = crate::PROVER.prove(&sequent, &budget, &Cancel::default());
        assert!(!matches!(verdict, Verdict::Failed(_)), "{hypothesis}");
    }
}

#[test]
fn a_carrier_set_may_be_large() {
    assert!(fails(
        "sets S ;; finite(S) ;; card(S) = 1000 ;; f ∈ S → 0‥1 ;; a ∈ S ∧ b ∈ S ⊢ f(a) = f(b)"
    ));
}

#[test]
fn a_function_may_be_infinite() {
    assert!(fails(
        "f ∈ ℕ × ℕ → ℤ ;; ∀x,y·x ∈ ℕ ∧ y ∈ ℕ ⇒ f(x ↦ y) = x − y ;; a ∈ ℕ ⊢ f(a ↦ 1) ≥ 0"
    ));
    assert!(fails(
        "sets S ;; level ∈ ℕ → ℙ(S) ;; up ∈ S ⇸ S ;; level(0) = {root} ;; ∀x·∃i·i ∈ ℕ ∧ x ∈ level(i)
        ∀i·i ∈ ℕ ⇒ up[level(i + 1)] ⊆ level(i) ∧ level(i + 1) ⊆ dom(up) ⊢ level(2) = ∅"
    ));
}

#[test]
fn many_invariants_over_many_elements_are_no_obstacle() {
    assert!(fails(
        "sets U R ;; partition(R, {read}, {write}, {own}) ;; partition(all, users, groups, files)
        all ⊆ U ;; partition(fixed, {g1}, {g2}, {g3}, {g4}, {g5}) ;; fixed ⊆ groups ;; top ∈ files
        home ∈ users ↣ groups ∖ fixed ;; parent ∈ files ∖ {top} → files ;; rights ∈ groups → (files ↔ R)
        ∀s·s ⊆ files ∧ s ≠ ∅ ∧ top ∉ s ⇒ s ∖ parent[s] ≠ ∅ ;; ∀g·g ∈ groups ⇒ top ↦ read ∈ rights(g)
        ∀f·f ∈ files ⇒ (∃g·g ∈ groups ∧ f ↦ own ∈ rights(g))
        ∀f,g,h·g ∈ groups ∧ h ∈ groups ∧ f ↦ own ∈ rights(g) ∧ f ↦ own ∈ rights(h) ⇒ g = h
        ∀f,g·g ∈ groups ∧ f ∈ dom(parent) ∧ f ↦ write ∈ rights(g) ⇒ parent(f) ↦ read ∈ rights(g)
        ∀u·u ∈ users ⇒ top ↦ write ∉ rights(home(u)) ;; ∀g·g ∈ fixed ⇒ top ↦ write ∈ rights(g)
        ∀f,g·g ∈ groups ∧ f ↦ own ∈ rights(g) ⇒ f ↦ write ∈ rights(g)
        guard: u ∈ users ∧ f ∈ dom(parent) ⊢ f ↦ write ∈ rights(home(u)) ⇒ parent(f) = top"
    ));
}

/// With many quantified hypotheses, the search grounds the sequent first.
#[test]
fn nothing_true_fails_by_grounding() {
    let padding = Vec::from_iter((10..18).map(|n| format!("∀z·z ∈ pad ⇒ z ≠ {n}")));
    let padding = sequent(&format!("{} ⊢ ⊤", padding.join(" ;; "))).hypotheses;
    let prover = Prover::new(Config::default());
    let budget = Budget { timeout: Duration::from_millis(120), counterexample: true };
    let (mut false_there, mut failed) = (0, 0);
    for (seed, case) in cases(setting("PROPTEST_CASES", 150)) {
        let own: Vec<Hypothesis> = case.sequent.hypotheses.to_vec().into_iter().cloned().collect();
        let sequent = Sequent::new(padding.with_all(own.clone()), case.sequent.goal);
        false_there += usize::from(holds(&sequent.goal, &case.valuation) == Ok(false));
        if let Verdict::Failed(found) = prover.prove(&sequent, &budget, &Cancel::default()) {
            failed += 1;
            let is_not = |term, truth| holds(term, &found.valuation) != Ok(truth);
            let is_refuted =
                is_not(&sequent.goal, true) && own.iter().all(|it| is_not(&it.term, false));
            assert!(is_refuted, "seed {seed}:\n{sequent}");
        }
    }
    assert!(4 * failed > false_there, "{failed} of {false_there}: too few to test soundness");
}

/// The evaluator cannot check a claim about all of ℕ, but it can check the same about `0‥40`.
#[test]
fn nothing_true_fails_on_infinite_functions() {
    const CLAIM: &str = "«f(i) ORDER «NUMBER¦i¦f(i + 1)¦f(i + 2) + 1¦f(0)»¦(i ORDER NUMBER ⇒ f(i) = «NUMBER¦i¦2 ∗ i»)¦\
        g(i) «⊆¦=¦≠» «g(i + 1)¦{c}¦g(0)»¦(c ∈ g(i) ⇒ f(i) ORDER NUMBER)¦NUMBER ÷ (f(i) + NUMBER) ORDER 1¦f(i) = i ∗ i»";
    let prover = Prover::new(Config::default());
    let budget = Budget { timeout: Duration::from_millis(150), counterexample: true };
    let (first, count) = (setting("PROPTEST_RNG_SEED", 0), setting("PROPTEST_CASES", 60));
    let mut failed = 0;
    for seed in first..first + count {
        let claim = format!("∀i·i ∈ ALL ⇒ {CLAIM}");
        let text = format!(
            "sets S ;; guard: c ∈ S ;; f ∈ ℕ → «ℤ¦ℕ» ;; g ∈ ℕ → ℙ(S) ;; f(«0¦1¦2») ORDER NUMBER ;; {claim} ;; {claim} ⊢ {claim}"
        );
        let text = chosen(&text, &mut Generator::new(seed));
        let [whole, bounded] = ["ℕ", "0‥40"].map(|all| sequent(&text.replace("ALL", all)));
        if let Verdict::Failed(found) = prover.prove(&whole, &budget, &Cancel::default()) {
            failed += 1;
            let truths = bounded.hypotheses.to_vec()[3..]
                .iter()
                .map(|it| holds(&it.term, &found.valuation))
                .collect::<Vec<_>>();
            let goal = holds(&bounded.goal, &found.valuation);
            assert!(
                truths.iter().all(|it| *it == Ok(true)) && goal == Ok(false),
                "seed {seed}: {text}\n{:?}",
                found.values
            );
        }
    }
    assert!(20 * failed > count, "{failed} of {count}: too few to test soundness");
}
