//! Clauses for machines with any number of processes or messages.

use crate::proof;

#[track_caller]
fn check(machine: &str, property: &str, parts: &[&str]) {
    let text = proof(machine, property).unwrap_or_else(|| "none".to_owned());
    assert!(parts.iter().all(|part| text.contains(part)), "{text}");
}

#[test]
fn a_measure_for_each_process() {
    let machine = "
        context C sets P axioms @few finite(P)
        load | load ∈ P → ℕ | load :∈ P → ℕ
        shed p n | n ∈ 0‥load(p) − 1 | load(p) ≔ n";
    check(machine, "◇(∀p·load(p) = 0)", &["variant pointwise(load)"]);
}

#[test]
fn the_entries_ahead_of_one() {
    let machine = "
        queue last | last ∈ ℕ; queue ⊆ 1‥last | queue, last ≔ ∅, 0
        send t | t > last | queue, last ≔ queue ∪ {t}, t
        take t | t ∈ queue ∧ (∀u·u ∈ queue ⇒ t ≤ u) | queue ≔ queue ∖ {t}";
    check(machine, "∀x·x ∈ ℕ ⇒ □◇(x ∉ queue) fair take", &["k ∈ queue ∧ k ≤ x"]);
}

#[test]
fn things_that_pass_through_stages_with_no_name() {
    let machine = "
        context C sets JOB SLOT constants hot axioms @a hot ∈ SLOT → BOOL
        at | at ∈ JOB ⇸ SLOT | at ≔ ∅
        load p q s | at = ∅ ∧ {p, q} ⊆ JOB ∧ s ∈ SLOT | at ≔ {p ↦ s, q ↦ s}
        warm p s | p ∈ dom(at) ∧ hot(at(p)) = FALSE ∧ hot(s) = TRUE | at(p) ≔ s
        ship p | p ∈ dom(at) ∧ hot(at(p)) = TRUE | at ≔ {p} ⩤ at";
    let busy = "conv(at ≠ ∅ ∧ TRUE ∈ ran(hot))";
    check(machine, busy, &["invariant finite(at)", "{p·p ∈ dom(at) ∧ hot(at(p)) = FALSE ∣ p}"]);
}

#[test]
fn an_equation_over_sizes() {
    let machine = "
        context C sets P constants F axioms @few finite(P) @some F ∈ 0‥card(P) − 1
        alive down | alive ⊆ P; down ∈ 0‥F | alive, down ≔ P, 0
        crash p | p ∈ alive ∧ down < F | alive, down ≔ alive ∖ {p}, down + 1";
    check(machine, "□(alive ≠ ∅)", &["invariant card(alive) + down = card(P)"]);
}

#[test]
fn each_number_that_is_out_has_a_holder() {
    let machine = "
        context C sets P
        held lo hi | held ∈ P ⤔ ℕ; lo ∈ ℕ; hi ∈ ℕ; lo ≤ hi; ran(held) ⊆ lo‥hi − 1 | held, lo, hi ≔ ∅, 0, 0
        draw p | p ∉ dom(held) | held(p) ≔ hi; hi ≔ hi + 1
        serve p | p ↦ lo ∈ held | held, lo ≔ {p} ⩤ held, lo + 1";
    check(
        machine,
        "∀x·x ∈ P ⇒ □◇(x ∉ dom(held)) fair serve",
        &["∀k·k ∈ lo‥hi − 1 ⇒ k ∈ ran(held)"],
    );
}

#[test]
fn only_some_members_of_a_family_are_helpful() {
    let machine = "
        context C sets P axioms @few finite(P)
        told | told ⊆ P | told ≔ ∅
        tell p | p ∈ P | told ≔ told ∪ {p}";
    check(machine, "◇(told = P) fair tell(∗)", &["variant P ∖ told", "∉ told"]);
}
