use eventb_logic::{Effort, Term, Valuation, holds, solutions};
use expect_test::{Expect, expect};
use proptest::prelude::*;

use crate::{one_of, predicates, seeded};

fn solve(text: &str, effort: &Effort) -> String {
    let (terms, valuation) = predicates(text);
    let mut vars = Term::and(terms.clone()).free_vars();
    vars.retain(|var| valuation.get(&var.name).is_none());
    let solved = solutions(&vars, &terms, &valuation, effort);
    let row = |values: &Vec<_>| {
        values.iter().map(|value| valuation.show(value)).collect::<Vec<_>>().join(" ")
    };
    let rows: Vec<String> = solved.found.iter().map(row).collect();
    let ending = match (solved.complete, solved.undefined) {
        (true, _) => "all",
        (_, true) => "undefined",
        _ => "maybe more",
    };
    format!("{} ({ending})", rows.join("; "))
}

fn check(text: &str, expected: Expect) {
    expected.assert_eq(&solve(text, &Effort { solutions: 6, ..Effort::default() }));
}

#[test]
fn conjuncts_generate_candidates() {
    check("x ∈ ℕ\nx < 3", expect!["0; 1; 2 (all)"]);
    check("y = x + 1\nx ∈ {5, 7}", expect!["6 5; 8 7 (all)"]);
    check("x ↦ y ∈ {1 ↦ a, 2 ↦ b}", expect!["1 a; 2 b (all)"]);
    check("s ⊆ {a, b}\ns ≠ ∅", expect!["{a}; {b}; {a, b} (all)"]);
    check("f ∈ 1‥n → BOOL\nn = 1", expect!["{1 ↦ FALSE} 1; {1 ↦ TRUE} 1 (all)"]);
    check("x = 100000 ∨ 2 ∗ x = −8", expect!["−4; 100000 (all)"]);
    check("partition(S, {a}, {c}, rest)", expect!["b {S3}; S3 {b} (all)"]);
    check("f = ℕ × {0}\nf(3) = x", expect!["ℕ × {0} 0 (all)"]);
}

#[test]
fn a_wide_tuple_generates_candidates() {
    let tuple = |part: fn(usize) -> String| (0..40).map(part).collect::<Vec<_>>().join(" ↦ ");
    let (names, row) = (tuple(|at| format!("p{at}")), tuple(|at| at.to_string()));
    let solved = solve(&format!("{names} ∈ {{{row}}}"), &Effort::default());
    assert_eq!(solved, format!("{} (all)", row.replace(" ↦", "")));
}

#[test]
fn required_members_narrow_a_space() {
    check("f ∈ 1‥3 → ℕ\n(2‥3) × {7} ⊆ f\n1 ↦ 500 ∈ f", expect!["{1 ↦ 500, 2 ↦ 7, 3 ↦ 7} (all)"]);
    check(
        "f ∈ 1‥3 ⤖ S\n1 ↦ b ∈ f",
        expect!["{1 ↦ b, 2 ↦ a, 3 ↦ S3}; {1 ↦ b, 2 ↦ S3, 3 ↦ a} (all)"],
    );
    check(
        "f ∈ 1‥3 ↠ 1‥2\n1 ↦ 1 ∈ f",
        expect!["{1 ↦ 1, 2 ↦ 1, 3 ↦ 2}; {1 ↦ 1, 2 ↦ 2, 3 ↦ 1}; {1 ↦ 1, 2 ↦ 2, 3 ↦ 2} (all)"],
    );
    check("r ∈ {1} <<-> 1‥2\n1 ↦ 2 ∈ r", expect!["{1 ↦ 2}; {1 ↦ 1, 1 ↦ 2} (all)"]);
    check(
        "f ∈ ℕ → ℕ1\n0 ↦ 500 ∈ f\nf(1) < 3",
        expect!["(ℕ1 × {1}) ∪ {0 ↦ 500}; (ℕ1 × {2}) ∪ {0 ↦ 500} (maybe more)"],
    );
}

#[test]
fn completeness_is_never_overstated() {
    check("x ∈ ℤ", expect!["0; 1; −1; 2; −2; 3 (maybe more)"]);
    check("x ∈ 1‥6", expect!["1; 2; 3; 4; 5; 6 (all)"]);
    check("x ∈ 1‥7", expect!["1; 2; 3; 4; 5; 6 (maybe more)"]);
    check("x ∈ ℕ\nx < 0", expect![" (all)"]);
    check("x ∗ x = 1000000", expect![" (maybe more)"]);
    check("x ∈ 0‥2\n2 ÷ x > 0", expect!["1; 2 (undefined)"]);
    check("f ∈ ℕ → 1‥2", expect!["ℕ × {1}; ℕ × {2} (maybe more)"]);
}

#[test]
fn symmetry_leaves_out_renamings() {
    let (terms, _) = predicates("x ∈ S ∧ y ∈ S ∧ z ∈ S");
    let mut valuation = Valuation::default();
    valuation.set_size("S", 20);
    let effort = Effort { up_to_symmetry: true, ..Effort::default() };
    let solved = solutions(&terms[0].free_vars(), &terms, &valuation, &effort);
    // The five ways to split three names into groups of equals.
    assert_eq!((solved.found.len(), solved.complete), (5, true));
}

fn predicate() -> impl Strategy<Value = String> {
    let int = || {
        one_of(&[
            "x",
            "y",
            "1",
            "−2",
            "x + y",
            "1 − x",
            "2 ∗ x − y",
            "(−3) ∗ y",
            "x − x",
            "card(s)",
            "x ∗ y",
        ])
    };
    let set = || {
        one_of(&[
            "s",
            "{x}",
            "{x, y}",
            "s ∪ {y}",
            "0‥x",
            "x‥y",
            "ℕ",
            "ℤ ∖ (0‥1)",
            "{−1, 2}",
            "{z ∣ z > y}",
        ])
    };
    let atom = prop_oneof![
        (int(), one_of(&["=", "≠", "<", "≤", ">", "≥"]), int())
            .prop_map(|(a, op, b)| format!("{a} {op} {b}")),
        (int(), one_of(&["∈", "∉"]), set()).prop_map(|(a, op, b)| format!("{a} {op} {b}")),
        (set(), one_of(&["=", "⊆", "⊂", "⊈"]), set())
            .prop_map(|(a, op, b)| format!("{a} {op} {b}")),
        (int(), int(), one_of(&["∈ {1 ↦ 2, 0 ↦ −2}", "∈ succ", "= y ↦ 1", "∈ s × ℕ"]))
            .prop_map(|(a, b, rest)| format!("({a}) ↦ ({b}) {rest}")),
        (set(), set(), set()).prop_map(|(a, b, c)| format!("partition({a}, {b}, {c})")),
    ];
    atom.prop_recursive(3, 8, 2, |inner| {
        prop_oneof![
            (inner.clone(), one_of(&["∧", "∨", "⇒"]), inner.clone())
                .prop_map(|(a, op, b)| format!("({a}) {op} ({b})")),
            inner.clone().prop_map(|a| format!("¬({a})")),
            (one_of(&["∃y·y ∈ 0‥1 ∧", "∀x·x ∈ 0‥1 ⇒"]), inner)
                .prop_map(|(binder, a)| format!("{binder} ({a})")),
        ]
    })
}

proptest! {
    #![proptest_config(seeded())]

    /// Within `bool(…)` a predicate gives no hints, so every value is tried.
    #[test]
    fn hints_lose_no_solution(first in predicate(), second in predicate()) {
        let set = |test: &str| format!("{{x ↦ y ↦ s ∣ x ∈ (−2)‥2 ∧ y ∈ (−2)‥2 ∧ s ⊆ 0‥2 ∧ {test}}}");
        let both = format!("({first}) ∧ ({second})");
        let (terms, valuation) = predicates(&format!("{} = {}", set(&both), set(&format!("bool({both}) = TRUE"))));
        prop_assert_eq!(holds(&terms[0], &valuation), Ok(true));
    }
}
