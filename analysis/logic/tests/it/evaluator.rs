use eventb_logic::Undecided::{self, Undefined, Unknown};
use eventb_logic::{Op, Term, evaluate, holds};
use expect_test::{Expect, expect};

use crate::predicates;

/// Each line has this answer, and its negation the opposite one.
fn check(lines: &str, expected: Result<bool, Undecided>) {
    let (terms, valuation) = predicates(lines);
    let is_right = |term: &Term| {
        holds(term, &valuation) == expected
            && holds(&Term::unary(Op::Not, term.clone()), &valuation)
                == expected.map(|truth| !truth)
    };
    let wrong = terms.iter().filter(|term| !is_right(term));
    let wrong: Vec<String> =
        wrong.map(|term| format!("{term}: {:?}", holds(term, &valuation))).collect();
    assert!(wrong.is_empty(), "expected {expected:?}:\n{}", wrong.join("\n"));
}

/// Shows each line's value, and checks that its term, if it has one, has that value too.
fn check_values(lines: &str, expected: Expect) {
    let equations: Vec<String> =
        lines.trim().lines().map(|line| format!("({line}) = ({line})")).collect();
    let (terms, valuation) = predicates(&equations.join("\n"));
    let mut shown = String::new();
    for expression in terms.iter().filter_map(|term| term.children().next()) {
        let value = evaluate(expression, &valuation).unwrap();
        if let Some(term) = valuation.to_term(&value, expression.ty()) {
            assert_eq!(term.ty(), expression.ty());
            let again = evaluate(&term, &valuation).unwrap();
            assert_eq!(valuation.show(&again), valuation.show(&value));
        }
        shown += &format!("{}\n", valuation.show(&value));
    }
    expected.assert_eq(&shown);
}

#[test]
fn arithmetic() {
    check(
        "1 + 2 ∗ 3 − 4 = 3 ∧ −(2) < 0 ∧ 1 ≤ 1 ∧ 2 > 1 ∧ 1 ≥ 1 ∧ 1 ≠ 2
        (−7) ÷ 2 = −3 ∧ 7 ÷ (−2) = −3 ∧ (−1) ÷ 2 = 0 ∧ 7 mod 3 = 1
        0^0 = 1 ∧ 2^10 = 1024 ∧ 1^(2^70) = 1 ∧ 0^(2^70) = 0
        9223372036854775807 + 1 = 2^63 ∧ 2^63 − 1 = 9223372036854775807
        (−9223372036854775807 − 1) ÷ (−1) = 2^63 ∧ −(2^64) < −1 ∧ 2^64 ∗ 2^64 = 2^128
        {2^64, 1, −(2^64)} = {1, 2^64, −(2^64)} ∧ min({2^64, 1, −(2^64)}) < 0
        succ(1) = 2 ∧ pred(1) = 0 ∧ bool(1 < 2) = TRUE ∧ bool(⊥) = FALSE
        min(ℕ1) = 1 ∧ max(1‥10^30) = 10^30 ∧ max({3, 9}) = 9 ∧ card(5‥4) = 0
        (⊤ ⇔ ⊤) ∧ (⊥ ⇒ ⊥) ∧ (⊥ ∨ ⊤)",
        Ok(true),
    );
}

#[test]
fn finite_sets() {
    check(
        "{1, 2} ∪ {3} ∪ {1} = 1‥3 ∧ {1, 2} ∩ (2‥5) = {2} ∧ (1‥3) ∖ {2} = {1, 3}
        {1} ⊂ {1, 2} ∧ {1} ⊄ {1} ∧ {1} ⊆ {1} ∧ {3} ⊈ {1} ∧ 3 ∉ {1}
        ℙ({1, 2}) = {∅, {1}, {2}, {1, 2}} ∧ ℙ1({1}) = {{1}} ∧ card(ℙ(S)) = 8
        {a} × BOOL = {a ↦ TRUE, a ↦ FALSE} ∧ card(S) = 3 ∧ finite(S) ∧ a ≠ b
        union({{1}, 2‥3}) = 1‥3 ∧ inter({1‥2, 2‥3}) = {2} ∧ {1‥2} = {{1, 2}}
        partition(1‥3, {1}, 2‥3) ∧ ¬partition(1‥3, 1‥2, 2‥3) ∧ ¬partition(1‥3, {1}, {2})
        partition(S, {a}, S ∖ {a}) ∧ ¬partition({a}, {a}, {a}) ∧ partition(1‥0)
        {x·x ∈ 1‥3 ∣ x ∗ x} = {1, 4, 9} ∧ {x ↦ y ∣ x ∈ 1‥2 ∧ y = x} = {1 ↦ 1, 2 ↦ 2}
        (⋃x·x ∈ 1‥2 ∣ {x, 0}) = 0‥2 ∧ (⋂x·x ∈ 1‥2 ∣ {x, 0}) = {0}",
        Ok(true),
    );
}

#[test]
fn finite_relations() {
    check(
        "dom({1 ↦ 2, 3 ↦ 2}) = {1, 3} ∧ ran({1 ↦ 2, 3 ↦ 2}) = {2} ∧ {1 ↦ 2}∼ = {2 ↦ 1}
        {1 ↦ 2, 3 ↦ 4}(3) = 4 ∧ {1 ↦ 2, 1 ↦ 3, 2 ↦ 4}[{1}] = {2, 3} ∧ {1 ↦ 2}[ℕ] = {2}
        {1 ↦ 2} ; {2 ↦ 3} ; {3 ↦ 4} = {1 ↦ 4} ∧ {3 ↦ 4} ∘ {2 ↦ 3} ∘ {1 ↦ 2} = {1 ↦ 4}
        {1 ↦ 2, 1 ↦ 3, 2 ↦ 2} <+ {1 ↦ 5} <+ {3 ↦ 3} = {1 ↦ 5, 2 ↦ 2, 3 ↦ 3}
        {1 ↦ 2, 4 ↦ 4} ⊗ {1 ↦ 3} = {1 ↦ (2 ↦ 3)} ∧ {1 ↦ 2} ∥ {3 ↦ 4} = {1 ↦ 3 ↦ (2 ↦ 4)}
        {1} ◁ {1 ↦ 2, 2 ↦ 3} = {1 ↦ 2} ∧ {1} ⩤ {1 ↦ 2, 2 ↦ 3} = {2 ↦ 3}
        {1 ↦ 2, 2 ↦ 3} ▷ {3} = {2 ↦ 3} ∧ {1 ↦ 2, 2 ↦ 3} ⩥ {3} = {1 ↦ 2}
        {a} ◁ id = {a ↦ a} ∧ prj1(1 ↦ a) = 1 ∧ prj2(1 ↦ a) = a ∧ id(1) = 1
        {a ↦ b} ◁ prj2 = {a ↦ b ↦ b} ∧ prj1[{1 ↦ 2}] = {1} ∧ succ[1‥2] = 2‥3 ∧ pred[{0}] = {−1}
        {1 ↦ 1, 1 ↦ 2} ∩ id = {1 ↦ 1} ∧ succ ; {2 ↦ a} = {1 ↦ a}",
        Ok(true),
    );
}

/// Counts by listing, and by testing the membership of every relation.
#[test]
fn each_kind_of_relation_space() {
    let counts = [
        ("↔", 64, 64),
        ("<<->", 27, 49),
        ("<->>", 49, 27),
        ("<<->>", 25, 25),
        ("⇸", 27, 16),
        ("→", 8, 9),
        ("⤔", 13, 13),
        ("↣", 0, 6),
        ("⤀", 12, 0),
        ("↠", 6, 0),
        ("⤖", 0, 0),
    ];
    for (arrow, onto_two, into_three) in counts {
        check(
            &format!(
                "card(S {arrow} BOOL) = {onto_two} ∧ card(BOOL {arrow} S) = {into_three}
                card({{r ∣ r ∈ S {arrow} BOOL}}) = {onto_two}
                card({{r ∣ bool(r ∈ S {arrow} BOOL) = TRUE}}) = {onto_two}
                card({{r ∣ bool(r ∈ BOOL {arrow} S) = TRUE}}) = {into_three}"
            ),
            Ok(true),
        );
    }
    check("card(S ⤖ 1‥3) = 6 ∧ card(1‥0 → 1‥0) = 1 ∧ card(1‥0 ↣ ℕ) = 1", Ok(true));
}

#[test]
fn infinite_and_huge_sets() {
    check(
        "ℕ ∖ {0} = ℕ1 ∧ ℕ1 ∪ {0} = ℕ ∧ ℕ1 ⊂ ℕ ∧ ℤ ⊈ ℕ ∧ ℕ ≠ ∅ ∧ −1 ∈ ℤ ∖ ℕ
        ¬finite(ℕ ∖ {3}) ∧ finite(ℕ ∖ ℕ1) ∧ finite(ℙ(1‥100)) ∧ ¬finite(ℙ(ℕ)) ∧ ¬finite(ℕ × S)
        card(ℙ(1‥100)) = 2^100 ∧ {1, 99} ∈ ℙ(1‥100) ∧ card(1‥10^20) = 10^20
        card({ℕ, ℕ1 ∪ {0}, ℤ}) = 2 ∧ ℕ ∈ ℙ1(ℤ) ∧ ℙ(ℕ) ⊆ ℙ(ℤ) ∧ partition(ℤ, ℕ, ℤ ∖ ℕ)
        {1 ↦ 2} ∈ ℕ ⇸ ℕ ∧ {1 ↦ 2} ∉ ℕ → ℕ ∧ {1 ↦ −2} ∉ ℕ ↔ ℕ ∧ {a ↦ ℕ} ∈ S ⇸ ℙ(ℤ)
        ℕ × {0} ∈ ℕ → ℕ ∧ (ℕ × {0})(7) = 0 ∧ ℕ × {0} ∉ ℕ ↣ ℕ ∧ ℕ × {0, 1} ∉ ℕ ⇸ ℕ
        ((ℕ × {0}) <+ {1 ↦ 5})(1) = 5 ∧ ((ℕ × {0}) <+ {1 ↦ 5})(2) = 0
        (ℕ × {0}) <+ {1 ↦ 5} ∈ ℕ → ℕ ∧ ran((ℕ × {0}) <+ {1 ↦ 5}) = {0, 5}
        (λx·x ∈ ℕ ∣ x + 1)(4) = 5 ∧ (λx·x ∈ ℕ ∣ x + 1) ∈ ℕ → ℕ1 ∧ dom(λx·x > 3 ∣ x) = ℕ ∖ (0‥3)
        (λx ↦ y·x ∈ ℕ ∧ y ∈ ℕ ∣ x ∗ y)(2 ↦ 3) = 6 ∧ (λx ↦ y·x ∈ ℕ ∧ y ∈ ℕ ∣ 0) ∈ ℕ × ℕ → ℕ
        (λx·x ∈ ℕ ∣ x mod 2)(5) = 1 ∧ (λx·x ∈ ℕ ∣ 2 ∗ x)∼[{6}] = {3} ∧ ¬finite(λx·x ∈ ℕ ∣ x)
        6 ∈ {x·x ∈ ℕ ∣ 2 ∗ x} ∧ 7 ∉ {x·x ∈ ℕ ∣ 2 ∗ x} ∧ {x ∣ x > 0} = ℕ1
        {x·x ∈ ℕ ∣ 2 ∗ x} ⊂ ℕ ∧ 3 ↦ 3 ∈ id ∧ 3 ↦ 4 ∉ id ∧ succ ∈ ℤ → ℤ
        1 ↦ 3 ∈ succ ; succ ∧ 1 ↦ (2 ↦ 0) ∈ succ ⊗ pred ∧ 1 ↦ 1 ↦ (2 ↦ 0) ∈ succ ∥ pred",
        Ok(true),
    );
}

#[test]
fn quantifiers_find_their_bounds() {
    check(
        "∀x·x ∈ 1‥1000 ⇒ (∃y·y > x ∧ y < x + 2)
        ∀x, y·0 ≤ x ∧ x < y ∧ y ≤ 5 ⇒ x < 5
        ∀x·x ∈ ℕ ⇒ x + 1 > 0
        ∀x·x < 0 ∨ x > 3 ∨ x ∗ x ≤ 9
        ¬(∃x·3 ∗ x = 7) ∧ (∃x·10 − 3 ∗ x = 1) ∧ (∃x·x ∗ x = 9) ∧ ¬(∀x·x ∈ ℕ ⇒ x mod 2 = 0)
        ∀x, y·x ↦ y ∈ {1 ↦ 2, 3 ↦ 4} ⇒ x < y
        ∀s·s ⊆ S ∧ a ∈ s ⇒ card(s) > 0
        ∃x·x ∈ S ∧ x ≠ a ∧ x ≠ b
        ∀x·x ∈ 1‥2 ⇒ (∃x·x = 7) ∧ x < 3
        ∀n·n ∈ ℕ ∧ n mod 2 = 0 ∧ a = b ⇒ ⊥
        ∀x·x ∈ ℕ ⇒ (λx·x ∈ ℕ ∣ x ∗ x)(x) = x ∗ x
        (∀x·x ∗ x ≥ 0) ∨ ⊤",
        Ok(true),
    );
}

#[test]
fn definedness_is_read_from_left_to_right() {
    check(
        "⊥ ∧ 1 ÷ 0 = 0\n¬(⊤ ∨ 1 ÷ 0 = 0)\n¬(⊥ ⇒ 1 ÷ 0 = 0)\n∃x·x ∈ 0‥2 ∧ x ≠ 0 ∧ 2 ÷ x = 5",
        Ok(false),
    );
    check(
        "1 ÷ 0 = 0 ∧ ⊥
        1 ÷ 0 = 0 ∨ ⊤
        (−1) mod 2 = 1
        1 mod 0 = 1
        2^(−1) = 0
        (−2)^2 = 4
        card(ℕ) = 0
        min(1‥0) = 0
        max(ℕ) = 0
        inter({1‥2} ∖ {1‥2}) = ∅
        (⋂x·x ∈ 1‥0 ∣ {x}) = ∅
        {1 ↦ 2}(3) = 2
        {1 ↦ 2, 3 ↦ 4, 3 ↦ 5}(1) = 2
        (ℕ × {0})(−1) = 0
        (λx·x ∈ ℕ ∣ x)(−1) = 0
        1 ÷ 0 ∈ ℤ
        1 ∈ ℕ ∪ {1 ÷ 0}
        ∃x·x ∈ 0‥2 ∧ 2 ÷ (2 − x) = 1
        ∀x·10 ÷ x > 1 ∧ x ∈ 1‥3 ⇒ ⊤
        {x·x ∈ 0‥1 ∣ 1 ÷ x} = ∅
        (λx·x ∈ ℕ ∣ 10 ÷ (x − 1000))(2) = 0",
        Err(Undefined),
    );
}

#[test]
fn what_is_too_large_is_unknown() {
    check(
        "2^(2^40) > 0
        2^60000 ∗ 2^60000 > 0
        2^65536 ∗ 2^62 + 2^65536 ∗ 2^62 + 2^65536 ∗ 2^62 + 2^65536 ∗ 2^62 > 0
        −(2^65536 ∗ 2^62) − 2^65536 ∗ 2^62 − 2^65536 ∗ 2^62 − 2^65536 ∗ 2^62 < 0
        union(ℙ(1‥100)) = ∅
        ∀s·s ⊆ 1‥100 ⇒ card(s) ≤ 100
        ∀x·x ∗ x ≥ 0
        ∀x, y, z·x ∈ 1‥60000 ∧ y ∈ 1‥60000 ∧ z ∈ 1‥60000 ⇒ x ∗ y ∗ z > 0
        card(ℙ(ℙ(ℙ(1‥5)))) > 0
        card({ℕ × {0}, λx·x ∈ ℕ ∣ 0}) = 1
        unvalued = 1",
        Err(Unknown),
    );
}

#[test]
fn a_shared_part_counts_each_time_that_it_occurs() {
    check(
        "∃A·A = 1‥5000 ∧ {n·n ∈ A ∣ n ↦ A} ≠ ∅
        ∃A·A = 1‥5000 ∧ (⋃n·n ∈ A ∣ {n ↦ A}) ≠ ∅
        ∃A·A = 1‥60000 ∧ {n·n ∈ A ∣ A ↦ n} ≠ ∅
        ∃A, B·A = 1‥60000 ∧ B = 1‥60000 ∧ (∀n·n ∈ A ⇒ bool(A = B) = bool(n > 0))",
        Err(Unknown),
    );
    check(
        "∃A·A = 1‥500 ∧ card({n·n ∈ A ∣ n ↦ A}) = 500
        ∃A·A = 1‥60000 ∧ (∃s·s = A × {A} ∧ 7 ↦ A ∈ s ∧ s(7) = A)",
        Ok(true),
    );
}

#[test]
fn large_integers_are_paid_for_by_the_word() {
    check(
        "{n·n ∈ 1‥60000 ∣ 2^n} ≠ ∅
        ∃b·b = 2^60000 ∧ {n·n ∈ 1‥60000 ∣ n ↦ succ(b)} ≠ ∅",
        Err(Unknown),
    );
    check("card({n·n ∈ 2^64‥2^64 + 9999 ∣ n + 1}) = 10000", Ok(true));
}

#[test]
fn a_heavy_set_stays_symbolic() {
    for set in ["(1‥60000) × {{n·n ∈ 1‥60000 ∣ n}}", "2^60000‥2^60000 + 60000"] {
        let (terms, valuation) = predicates(&format!("{set} ≠ ∅"));
        let value = evaluate(terms[0].children().next().unwrap(), &valuation).unwrap();
        assert!(value.as_set().is_none() && value.weight() < 200_000, "{set}");
    }
}

#[test]
fn a_value_has_its_own_type_and_no_other() {
    let expressions = [
        "1",
        "TRUE",
        "b",
        "1 ↦ b",
        "{b}",
        "ℕ",
        "ℙ(ℕ × {b})",
        "ℕ → {b}",
        "λx·x ∈ ℕ ∣ x ↦ b ↦ x",
        "ℕ × {b}",
        "{b} × ℕ",
        "(ℕ × {TRUE}) ⊗ (ℕ × {b})",
        "(ℕ × {TRUE}) ∥ (ℕ × {b})",
        "((ℕ × {TRUE}) ∥ (ℕ × {b}))∼",
        "((ℕ × {b}) × ℕ) ; succ",
        "dom(((ℕ × {{b}}) × ℕ) ; succ)",
        "ℕ1 ◁ (((ℕ × {b ↦ b}) ∪ ({−1} × (S × S))) ▷ {b ↦ b})",
    ];
    let lines = expressions.map(|text| format!("({text}) = ({text})"));
    let (terms, valuation) = predicates(&lines.join("\n"));
    let terms: Vec<&Term> = terms.iter().filter_map(|term| term.children().next()).collect();
    let mut smaller = valuation.clone();
    smaller.set_size("S", 1);
    for term in &terms {
        let value = evaluate(term, &valuation).unwrap();
        for ty in terms.iter().map(|other| other.ty()) {
            assert_eq!(valuation.is_of_type(&value, ty), ty == term.ty(), "{term} in {ty}");
        }
        assert_eq!(smaller.is_of_type(&value, term.ty()), !term.mentions("b"), "{term}");
    }
}

#[test]
fn values_read_as_event_b() {
    check_values(
        "−3 ↦ TRUE ↦ (1 ↦ 2)
        S
        {b ↦ {1}, a ↦ ∅}
        ℕ ∖ {3, 5}
        ℕ1 ∖ (1‥9)
        ℤ ∖ ℕ
        (ℕ ∪ {−4}) ∖ {0}
        1‥10^10
        (ℕ × {0}) <+ {1 ↦ 2} <+ {1 ↦ 3}
        ℙ(ℕ × S)
        λx·x ∈ ℕ ∣ x ↦ a",
        expect![[r#"
            −3 ↦ TRUE ↦ (1 ↦ 2)
            {a, b, S3}
            {a ↦ ∅, b ↦ {1}}
            ℕ ∖ {3, 5}
            ℕ ∖ 0‥9
            ℤ ∖ ℕ
            (ℕ ∖ {0}) ∪ {−4}
            1‥10000000000
            (ℕ × {0}) <+ {1 ↦ 3}
            ℙ(ℕ × {a, b, S3})
            (λx·x ∈ ℕ ∣ x ↦ a)
        "#]],
    );
}
