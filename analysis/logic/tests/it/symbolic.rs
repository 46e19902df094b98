//! The rules for sets that are not written out, tried on small sets, where writing out gives the truth.

use eventb_logic::{Evaluator, Undecided, holds};
use proptest::prelude::*;

use crate::{one_of, predicates, seeded};

type Text = BoxedStrategy<String>;

fn infix(left: Text, signs: &'static [&'static str], right: Text) -> Text {
    (left, one_of(signs), right).prop_map(|(a, sign, b)| format!("(({a}) {sign} ({b}))")).boxed()
}

/// Puts the operand for each `#`.
fn around(patterns: &'static [&'static str], operand: Text) -> Text {
    (one_of(patterns), operand)
        .prop_map(|(pattern, a)| pattern.replace('#', &format!("({a})")))
        .boxed()
}

fn set(depth: usize) -> Text {
    let leaf = one_of(&[
        "0‥2",
        "1‥3",
        "1‥0",
        "2‥2",
        "{0}",
        "{1, 3}",
        "{x·x ∈ 0‥2 ∣ 2 ∗ x}",
        "{x ∣ x ∈ 0‥3 ∧ x ≠ 1}",
    ]);
    let Some(less) = depth.checked_sub(1) else { return leaf.boxed() };
    prop_oneof![
        leaf,
        infix(set(less), &["∪", "∩", "∖"], set(less)),
        around(&["dom(#)", "ran(#)", "#[0‥1]", "#[{2}]"], relation(less)),
    ]
    .boxed()
}

fn relation(depth: usize) -> Text {
    let leaf = one_of(&[
        "(0‥2) × {1}",
        "(0‥1) × (1‥2)",
        "{0 ↦ 1, 2 ↦ 2}",
        "{1 ↦ 0, 1 ↦ 3}",
        "λx·x ∈ 0‥2 ∣ x + 1",
        "λx·x ∈ 1‥3 ∣ x mod 2",
        "{x, y·x ∈ 0‥2 ∧ y ∈ 0‥x ∣ x ↦ y}",
        "(0‥3) ◁ id",
    ]);
    let Some(less) = depth.checked_sub(1) else { return leaf.boxed() };
    prop_oneof![
        2 => leaf,
        4 => infix(relation(less), &["∪", "∩", "∖", "<+", ";", "∘"], relation(less)),
        1 => infix(set(less), &["×"], set(less)),
        1 => infix(set(less), &["◁", "⩤"], relation(less)),
        1 => infix(relation(less), &["▷", "⩥"], set(less)),
        1 => around(&["#∼", "ran(# ⊗ ((0‥2) × {1}))", "ran(# ∥ {0 ↦ 1})", "#∼ ; #"], relation(less)),
    ]
    .boxed()
}

fn predicate() -> Text {
    const COMPARISONS: &[&str] = &["=", "⊆", "⊂"];
    const ARROWS: &[&str] = &["↔", "<<->", "<->>", "⇸", "→", "⤔", "↣", "⤀", "↠", "⤖"];
    let space = || {
        prop_oneof![infix(set(0), ARROWS, set(0)), around(&["ℙ(#)", "ℙ1(#)"], relation(0))].boxed()
    };
    prop_oneof![
        infix(set(2), COMPARISONS, set(2)),
        infix(relation(2), COMPARISONS, relation(1)),
        infix(relation(1), COMPARISONS, relation(2)),
        infix(relation(2), &["∈"], space()),
        infix(space(), COMPARISONS, space()),
        around(
            &[
                "1 ∈ #",
                "card(#) = 2",
                "finite(#)",
                "# = ∅",
                "min(#) = 1",
                "∀z·z ∈ # ⇒ z < 3",
                "partition(0‥3, #, 2‥3)"
            ],
            set(3)
        ),
        around(
            &["1 ↦ 1 ∈ #", "#(1) = 1", "card(#) = 2", "# = ∅", "∃u, v·u ↦ v ∈ # ∧ u > v"],
            relation(3)
        ),
    ]
    .boxed()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn symbolic_answers_are_exact_or_unknown(texts in proptest::collection::vec(predicate(), 8)) {
        let (terms, valuation) = predicates(&texts.join("\n"));
        for (term, most) in terms.iter().flat_map(|term| [(term, 1), (term, 3)]) {
            let truth = holds(term, &valuation);
            let answer = Evaluator::new(&valuation).writing_out_at_most(most).holds(term);
            let is_unknown = [answer, truth].contains(&Err(Undecided::Unknown));
            prop_assert!(answer == truth || is_unknown, "{term} is {truth:?}, not {answer:?}");
        }
    }
}
