//! What is written for each kind of proof.

use eventb_logic::Cancel;
use eventb_synthesis::suggest;
use expect_test::{Expect, expect};

use crate::{BUDGET, PROVER, model, suggested, written};

fn check(machine: &str, property: &str, expected: Expect) {
    let found = model(machine, property);
    let text = match suggested(&found.machine, &found.properties[0]) {
        Some(found) if found.complete => written(&found.clauses),
        Some(found) => {
            format!("{}\nfails on {}", written(&found.clauses), found.failing_events.join(", "))
        }
        None => "nothing".to_owned(),
    };
    expected.assert_eq(&text);
}

const UP: &str = "context C constants N axioms @a N ∈ ℕ
    x | x ∈ 0‥N | x ≔ 0
    step | x < N | x ≔ x + 1";

#[test]
fn a_difference_is_written_plainly() {
    check(UP, "@p ◇□(x = N)", expect!["variant N − x"]);
}

#[test]
fn coefficients_are_solved_for() {
    let machine = "a b c | a ∈ ℕ ∧ b ∈ ℕ ∧ c ∈ ℕ | a :∈ ℕ; b :∈ ℕ; c :∈ ℕ
        split | a > 0 | a, b ≔ a − 1, b + 5
        crush | b > 1 | b, c ≔ b − 2, c + 3
        melt | c > 8 | c, a ≔ c − 9, a + 1";
    check(machine, "@p ◇□(a = 0)", expect!["variant 26 ∗ a + 5 ∗ b + 3 ∗ c"]);
}

#[test]
fn a_term_may_fall_before_it_is_bounded() {
    let machine = "x v | x ∈ ℤ ∧ v ∈ ℤ | x :∈ ℤ; v :∈ ℤ
        fly | x > 0 | x, v ≔ x + v, v − 1";
    check(machine, "@p ◇(x ≤ 0)", expect!["variant v, x"]);
}

#[test]
fn a_set_that_grows_gives_its_complement() {
    let machine = "context C sets S axioms @a finite(S)
        seen | seen ⊆ S | seen ≔ ∅
        visit s | s ∉ seen | seen ≔ seen ∪ {s}";
    check(machine, "@p ◇□(seen = S)", expect!["variant S ∖ seen"]);
}

#[test]
fn a_set_that_trades_members_gives_its_size() {
    let machine = "s | s ⊆ ℕ ∧ finite(s) | s :∣ s' ⊆ ℕ ∧ finite(s')
        merge a b | a ∈ s ∧ b ∈ s ∧ a < b | s ≔ (s ∖ {a, b}) ∪ {a + b}";
    check(machine, "@p conv(∃a, b·a ∈ s ∧ b ∈ s ∧ a < b)", expect!["variant card(s)"]);
}

#[test]
fn a_set_is_shown_finite_if_the_model_does_not_say_so() {
    let machine = "context C constants N axioms @a N ∈ ℕ
        s | s ⊆ ℤ | s ≔ 1‥N
        take n | n ∈ s | s ≔ s ∖ {n}";
    check(
        machine,
        "@p ◇□(s = ∅)",
        expect![[r#"
        variant s
        invariant s ⊆ 1‥N"#]],
    );
}

#[test]
fn an_approach_from_either_side_gives_a_distance() {
    let machine = "x | x ∈ ℤ | x :∈ ℤ
        bounce | x > 0 | x ≔ 1 − x
        rebound | x < 0 | x ≔ −1 − x";
    check(machine, "@p ◇□(x = 0)", expect!["variant max({x, −x})"]);
}

#[test]
fn an_enumeration_gives_a_table_of_phases() {
    let machine = "context C sets P constants a b c d axioms @a partition(P, {a}, {b}, {c}, {d})
        p n | p ∈ P ∧ n ∈ ℕ | p ≔ a; n :∈ ℕ
        count | n > 0 | n ≔ n − 1
        one | p = a ∧ n = 0 | p ≔ b; n :∈ ℕ
        two | p = b ∧ n = 0 | p ≔ c; n :∈ ℕ
        three | p = c ∧ n = 0 | p ≔ d; n :∈ ℕ";
    check(machine, "@p ◇(p = d)", expect!["variant {a ↦ 2, b ↦ 1, c ↦ 0, d ↦ 0}(p), n"]);
}

#[test]
fn an_equality_with_a_product_is_found() {
    let machine = "context C constants A B axioms @a A ∈ ℕ ∧ B ∈ ℕ
        i sum | i ∈ 0‥A ∧ sum ∈ ℤ | i, sum ≔ 0, 0
        add | i < A | i, sum ≔ i + 1, sum + B";
    check(
        machine,
        "@p ◇□(sum = A ∗ B)",
        expect![[r#"
        variant A − i
        invariant i ∗ B = sum"#]],
    );
}

#[test]
fn an_inequality_is_solved_for() {
    let machine = "context C constants D axioms @a D ∈ ℕ
        depth work | depth ∈ ℕ ∧ work ∈ ℕ | depth, work ≔ 0, D
        call | work > 0 | depth, work ≔ depth + 2, work − 1
        return | depth > 0 | depth ≔ depth − 1";
    check(machine, "@p □(depth ≤ 2 ∗ D)", expect!["invariant depth + 2 ∗ work ≤ 2 ∗ D"]);
}

#[test]
fn a_constant_function_may_rank_a_variable() {
    let machine = "context C sets NODE constants root parent depth axioms @a root ∈ NODE \
                   @b parent ∈ NODE → NODE @c depth ∈ NODE → ℕ @d ∀n·n ≠ root ⇒ depth(parent(n)) < depth(n)
        at | at ∈ NODE | at :∈ NODE
        climb | at ≠ root | at ≔ parent(at)";
    check(machine, "@p ◇□(at = root)", expect!["variant depth(at)"]);
}

#[test]
fn the_sum_of_a_function_is_written_as_a_set() {
    let machine = "context C sets W constants M axioms @a finite(W) ∧ M ∈ ℕ
        load | load ∈ W → 0‥M | load :∈ W → 0‥M
        work w | load(w) > 0 | load(w) ≔ load(w) − 1";
    check(
        machine,
        "@p ◇□(∀w·load(w) = 0)",
        expect!["variant (W × 0‥M) ∩ {p, n·p ∈ W ∧ n ≤ load(p) ∣ p ↦ n}"],
    );
}

#[test]
fn a_loop_over_an_array_gets_its_invariant() {
    let machine = "context C constants N axioms @a N ∈ ℕ
        a k | a ∈ 1‥N → ℤ ∧ k ∈ 0‥N | a :∈ 1‥N → ℤ; k ≔ 0
        clear | k < N | a(k + 1) ≔ 0; k ≔ k + 1";
    check(
        machine,
        "@p ◇□(∀i·i ∈ 1‥N ⇒ a(i) = 0)",
        expect![[r#"
        variant N − k
        invariant ∀i·i ∈ 1‥N ∧ i ≤ k ⇒ a(i) = 0"#]],
    );
}

#[test]
fn a_queue_gets_its_interval() {
    let machine = "used head tail | used ⊆ ℕ ∧ head ∈ ℕ ∧ tail ∈ ℕ | used, head, tail ≔ ∅, 0, 0
        put | ⊤ | used, tail ≔ used ∪ {tail}, tail + 1
        get | head ∈ used | used, head ≔ used ∖ {head}, head + 1";
    check(
        machine,
        "@p □(head ≤ tail)",
        expect![[r#"
        invariant used = head‥tail − 1
        invariant head ≤ tail"#]],
    );
}

#[test]
fn a_term_need_not_be_bounded_on_the_way_out() {
    let machine = "x full | x ∈ ℤ ∧ full ∈ BOOL | x, full ≔ 0, FALSE
        fill d | x < 100 ∧ d ∈ ℕ1 | x ≔ x + d
        stop | x ≥ 100 | full ≔ TRUE";
    check(machine, "@p □◇(full = TRUE)", expect!["variant 100 − x"]);
}

#[test]
fn what_only_a_long_run_reaches_is_not_ruled_out() {
    let machine = "h m | h ∈ 0‥23 ∧ m ∈ 0‥999 | h, m ≔ 0, 0
        tick | m < 999 | m ≔ m + 1
        carry | m = 999 | h, m ≔ (h + 1) mod 24, 0";
    check(
        machine,
        "@p □◇(h = 12)",
        expect!["variant {TRUE ↦ 1, FALSE ↦ 0}(bool(h > 12)), 23 − h, 999 − m"],
    );
}

#[test]
fn the_complement_within_a_set_that_may_be_infinite_is_given_up() {
    let machine = "context C sets S
        ready done | ready ⊆ S ∧ done ∈ BOOL | ready, done ≔ ∅, FALSE
        add s | s ∉ ready | ready ≔ ready ∪ {s}
        alone | ready = ∅ | done ≔ TRUE
        along | ready ≠ ∅ | done ≔ TRUE";
    let expected = expect![[r#"
        variant {TRUE ↦ 1, FALSE ↦ 0}(bool(ready = ∅))
        helpful along
        helpful alone"#]];
    check(machine, "@p ◇(done = TRUE) fair alone, along", expected);
}

#[test]
fn a_remainder_is_found() {
    let machine = "x | x ∈ ℕ | x ≔ 0
        up | ⊤ | x ≔ x + 2
        down | x > 5 | x ≔ x − 4";
    check(machine, "@p □(x ≠ 7)", expect!["invariant x mod 2 = 0"]);
}

#[test]
fn a_wrong_clause_is_replaced_and_a_good_one_kept() {
    check(UP, "@p ◇□(x = N) variant x invariant x < N", expect!["variant N − x"]);
    check(UP, "@p ◇□(x = N) variant 2 ∗ (N − x) invariant x < N", expect!["variant 2 ∗ (N − x)"]);
    check(
        UP,
        "@p ◇□(x = N) invariant x + 1 > 0 by STABLE",
        expect![[r#"
        variant N − x
        invariant x + 1 > 0
        by STABLE"#]],
    );
    check(
        UP,
        "@p □(x = 0 ⇒ ◇(x = N)) by PROG",
        expect![[r#"
        variant N − x
        via ⊤
        by PROG"#]],
    );
    check(UP, "@p □(x = 0 ⇒ ◇(x = N)) by BOX_OR", expect!["variant N − x"]);
}

#[test]
fn conjuncts_share_their_clauses() {
    let machine = "x y | x ∈ ℕ ∧ y ∈ ℤ | x, y :∣ x' ∈ ℕ ∧ y' = x'
        tick | x > 0 | x, y ≔ x − 1, y − 1";
    check(
        machine,
        "@p ◇□(x = 0) ∧ □(y ≥ 0)",
        expect![[r#"
        variant x
        invariant y = x"#]],
    );
}

#[test]
fn only_the_fair_events_that_help_are_helpful() {
    let machine = "x y | x ∈ ℕ ∧ y ∈ ℕ | x :∈ ℕ; y ≔ 0
        tick | x > 0 | x ≔ x − 1
        idle | ⊤ | y ≔ y + 1";
    check(
        machine,
        "@p ◇□(x = 0) fair idle, tick",
        expect![[r#"
        variant x
        helpful tick"#]],
    );
}

#[test]
fn the_closest_candidate_names_the_events_that_it_fails_on() {
    let machine = "x | x ∈ ℕ | x :∈ ℕ
        tick | x > 0 | x ≔ x − 1
        idle | x > 0 |";
    check(
        machine,
        "@p □◇(x = 0)",
        expect![[r#"
        variant x
        fails on idle"#]],
    );
}

#[test]
fn an_invariant_that_is_false_is_not_leant_on() {
    let machine = "x | x ∈ ℕ; x ≤ 10 | x ≔ 0
        grow | ⊤ | x ≔ x + 1";
    let found = model(machine, "@p □(x ≤ 5000)");
    let cancel = Cancel::default();
    assert_eq!(suggest(&found.machine, &found.properties[0], &[], &PROVER, &BUDGET, &cancel), None);
}

#[test]
fn nothing_is_offered_once_cancelled() {
    let (found, cancel) = (model(UP, "@p ◇□(x = N)"), Cancel::default());
    cancel.cancel();
    assert_eq!(suggest(&found.machine, &found.properties[0], &[], &PROVER, &BUDGET, &cancel), None);
}
