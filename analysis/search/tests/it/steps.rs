//! Formulas about steps, events, the past and bound names.

use expect_test::expect;

use crate::verdicts::check;

const COUNTER: &str = "var x ∈ ℕ
    init x ≔ 0
    up any p where p ∈ 1‥2; x + p ≤ 3 then x ≔ x + p";

#[test]
fn a_position_is_a_step() {
    check(
        &format!(
            "{COUNTER}
            @rises □(x' ≥ x)
            @ext_changes_nothing □(x' > x)
            @first [up(1)]
            @by_two □([up(2)] ⇒ x' = x + 2)
            @argument_in_the_state □([up(x + 1)] ⇒ x' = 2 ∗ x + 1)
            @any □([up(_)] ⇔ ¬deadlock)
            @enabled □(enabled(up(2)) ⇔ x ≤ 1)
            @stuck □¬deadlock
            @state_alone □(x = 0 ∧ ¬[up(5)] ⇒ enabled(up(3)))
            @next □(x = 2 ⇒ next(x = 3))
            @next_next next next(x = 3)
            @unless x < 3 unless deadlock
            @unless_for_ever x ≥ 0 unless x < 0
            @unless_broken x = 0 unless x = 1"
        ),
        expect![[r#"
            rises: checked 4 in 1
            ext_changes_nothing: refuted by init up up [ext]
            first: refuted by init up
            by_two: checked 4 in 1
            argument_in_the_state: checked 4 in 1
            any: checked 4 in 1
            enabled: checked 4 in 1
            stuck: refuted by init up up [ext]
            state_alone: refuted by init up
            next: checked 4 in 1
            next_next: refuted by init up up
            unless: checked 4 in 1
            unless_for_ever: checked 4 in 1
            unless_broken: refuted by init up
        "#]],
    );
}

#[test]
fn two_events_between_the_same_states_stay_apart() {
    check(
        "var x ∈ ℕ
        init x ≔ 0
        a
        b
        @settles [a] ⇒ □◇[a]
        @alternates □◇[a] ⇒ ◇□[a]",
        expect![[r#"
            settles: refuted by init a [b]
            alternates: refuted by init [a a b]
        "#]],
    );
}

#[test]
fn the_past() {
    check(
        "var x ∈ ℕ
        init x ≔ 0
        turn then x ≔ (x + 1) mod 3
        @nothing_before ¬previously ⊤
        @before □(x = 2 ⇒ previously(x = 1))
        @not_at_first □(x = 0 ⇒ previously(x = 2))
        @once □(x = 2 ⇒ once(x = 1))
        @this_one_counts once(x = 0) ∧ historically(x = 0)
        @since □(x > 0 since x = 0)
        @since_broken □(x = 1 since x = 0)
        @second_round □◇historically(x < 2)
        @third_round □◇¬once(x = 0 ∧ previously once(x = 0 ∧ previously once(x = 2)))
        @future_in_the_past □(x = 2 ⇒ previously next(x = 2))
        @looks_both_ways □once(x = 0 ∧ □◇(x = 2))
        @never_was ◇once □(x > 0)",
        expect![[r#"
            nothing_before: checked 3 in 1
            before: checked 3 in 1
            not_at_first: refuted by init
            once: checked 3 in 1
            this_one_counts: checked 3 in 1
            since: checked 3 in 1
            since_broken: refuted by init turn turn
            second_round: refuted by init [turn turn turn]
            third_round: refuted by init [turn turn turn]
            future_in_the_past: checked 3 in 1
            looks_both_ways: checked 3 in 1
            never_was: refuted by init [turn turn turn]
        "#]],
    );
}

#[test]
fn a_bound_name_keeps_its_value() {
    check(
        &format!(
            "{COUNTER}
            @constant_bound □(∀n·n ∈ 0‥3 ⇒ (x = n ⇒ next(x ≥ n)))
            @bound_by_the_state □(∀n·x = n ⇒ next(x ≥ n))
            @outermost ∀n·□(x = n ⇒ next(x ≥ n))
            @bound_by_events □(∀n·[up(n)] ⇒ x' = x + n)
            @bound_by_guards □(∀n·enabled(up(n)) ⇒ ◇(x ≥ n))
            @wrong_for_one □(∀n·x = n ⇒ next(x ≤ n + 1))
            @some ∃n·n ≥ 0 ∧ n ≤ 3 ∧ ◇□(x = n)
            @none ∃n·n ≥ 0 ∧ n ≤ 2 ∧ ◇□(x = n)
            @none_at_all ∃n·□(x = n)
            @no_event ∃n·□◇[up(n)]
            @nested □(∀m·x = m ⇒ (∃n·n ∈ m‥3 ∧ next(x = n)))
            @of_a_type ∃b·□(bool(x ≥ 0) = b)"
        ),
        expect![[r#"
            constant_bound: checked 4 in 1
            bound_by_the_state: checked 4 in 1
            outermost: checked 4 in 1
            bound_by_events: checked 4 in 1
            bound_by_guards: checked 4 in 1
            wrong_for_one: refuted by init up
            some: checked 4 in 1
            none: refuted by init up up [ext]
            none_at_all: refuted by init up
            no_event: refuted by init up up [ext]
            nested: checked 4 in 1
            of_a_type: checked 4 in 1
        "#]],
    );
}

#[test]
fn a_range_that_is_not_covered_decides_nothing() {
    check(
        &format!(
            "{COUNTER}
            @true_for_all □(∀n·x < n ⇒ next(x ≤ n + 1))
            @true_for_a_large_one ∃n·n > 1000 ∧ □(x < n)
            @false_for_a_large_one □(∀n·n ∈ 1‥100000 ⇒ next(x + n ≠ 70000))
            @undefined_range □(∀n·6 ÷ n > 1 ∧ n ∈ 1‥2 ⇒ next(x ≥ 0))
            @undefined_in_a_state □(∀n·6 ÷ n > x ∧ n ∈ 1‥2 ⇒ next(x ≥ 0))
            @guarded □(∀n·n ∈ 1‥2 ⇒ next(6 ÷ n ≥ x))
            @undefined_step □(6 ÷ (x' − x) > 0)
            @undefined_argument □(enabled(up(6 ÷ x)) ⇒ x > 0)"
        ),
        expect![[r#"
            true_for_all: no trace was found in 4 states of 1 instance, but only some values of `n` could be tried
            true_for_a_large_one: no trace was found in 4 states of 1 instance, but only some values of `n` could be tried
            false_for_a_large_one: refuted by init up
            undefined_range: no trace was found in 4 states of 1 instance, but `6 ÷ ‹0› > 1 ∧ ‹0› ∈ 1‥2` is undefined or beyond the evaluator where x = 0
            undefined_in_a_state: no trace was found in 4 states of 1 instance, but `6 ÷ ‹0› > x ∧ ‹0› ∈ 1‥2` is undefined or beyond the evaluator where x = 0
            guarded: checked 4 in 1
            undefined_step: no trace was found in 4 states of 1 instance, but `6 ÷ (x' − x) > 0` is undefined or beyond the evaluator where x = 3
            undefined_argument: no trace was found in 4 states of 1 instance, but `enabled(up(6 ÷ x))` is undefined or beyond the evaluator where x = 0
        "#]],
    );
}

#[test]
fn the_size_of_a_bound_names_set_matters() {
    check(
        "sets S
        var x ∈ ℕ
        init x ≔ 0
        @one_element □(∀a, b·a ∈ S ∧ b ∈ S ⇒ next(a = b))
        @any_size □(∀a·a ∈ S ⇒ next(a ∈ S))",
        expect![[r#"
            one_element: refuted by init [ext]
            any_size: no trace was found in 8 states of 8 instances, but the axioms allow more instances than could be tried; if it is true, `fix` may find a proof, and if not, name the values that you suspect in a `search with` clause
        "#]],
    );
}

#[test]
fn large_arguments_are_found() {
    check(
        "var x ∈ ℕ
        init x ≔ 0
        set any p q where p ∈ ℕ; q ∈ ℕ then x ≔ p + q
        @named □¬[set(_, 5000)]
        @solved □([set] ⇒ x' ≠ x + 123456)",
        expect![[r#"
            named: refuted by init set
            solved: refuted by init set
        "#]],
    );
}
