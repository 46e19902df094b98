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

#[test]
fn the_way_round_a_ring() {
    let messages = "
        context C constants N axioms @some N ∈ ℕ1
        mail | mail ⊆ (0‥N − 1) × (0‥N − 1) | mail :∈ ℙ((0‥N − 1) × (0‥N − 1))
        hop n d | n ↦ d ∈ mail ∧ n ≠ d | mail ≔ (mail ∖ {n ↦ d}) ∪ {(n + 1) mod N ↦ d}
        take n | n ↦ n ∈ mail | mail ≔ mail ∖ {n ↦ n}";
    check(messages, "◇(mail = ∅)", &["multiset(", "k − j + {TRUE ↦ N, FALSE ↦ 0}(bool(j > k))"]);
    let packets = "
        context C sets P constants N goal axioms @some N ∈ ℕ1 @few finite(P) @to goal ∈ P → 1‥N
        at | at ∈ P → 1‥N | at :∈ P → 1‥N
        back p | at(p) ≠ goal(p) ∧ at(p) > 1 | at(p) ≔ at(p) − 1
        wrap p | at(p) ≠ goal(p) ∧ at(p) = 1 | at(p) ≔ N";
    check(packets, "◇(∀p·at(p) = goal(p))", &["pointwise(", "at(p) − goal(p) +"]);
}

#[test]
fn work_moves_down_a_pipeline() {
    let machine = "
        context C constants N axioms @some N ∈ ℕ1
        load | load ∈ 1‥N → ℕ | load :∈ 1‥N → ℕ
        move i | i ∈ 1‥N − 1 ∧ load(i) > 0 | load ≔ load <+ {i ↦ load(i) − 1} <+ {i + 1 ↦ load(i + 1) + 1}
        finish | load(N) > 0 | load(N) ≔ load(N) − 1";
    check(machine, "◇(∀i·i ∈ 1‥N ⇒ load(i) = 0)", &["variant lexicographic(load)"]);
}
