//! An evaluator that recalls values answers as a new one does, while names change under it.

use eventb_logic::{Evaluator, Value};
use proptest::prelude::*;

use crate::{one_of, predicates, seeded};

/// The bound names are spelled like the free ones, so one term is met under many values.
fn predicate() -> impl Strategy<Value = String> {
    let set =
        one_of(&["{x}", "{y, 2}", "x‥y", "{6 ÷ x}", "{x·x ∈ 0‥y ∣ x ∗ x}", "{y·y ∈ 1‥2 ∣ y ÷ x}"]);
    let set = set.prop_recursive(2, 6, 2, |inner| {
        let sign = one_of(&["∪", "∩", "∖"]);
        (inner.clone(), sign, inner).prop_map(|(a, sign, b)| format!("({a}) {sign} ({b})"))
    });
    let atom = one_of(&["x ∈ #", "card(#) > y", "min(#) = x", "y ∈ # ∨ (∀z·z ∗ z ≥ x − 9)"]);
    let atom = (atom, set).prop_map(|(atom, set)| atom.replace('#', &format!("({set})")));
    atom.prop_recursive(3, 8, 2, |inner| {
        let form = one_of(&[
            "∀x·x ∈ 0‥2 ⇒ (#)",
            "∃y·y ∈ x‥3 ∧ (#) ∧ (?)",
            "(#) ∧ (∃x·x ∈ 1‥y ∧ ¬(#))",
            "(∀y·y ∈ 0‥1 ⇒ (#)) ⇔ (#)",
            "(#) ⇒ (?)",
            "2 ∈ {x·x ∈ ℕ ∧ (#) ∣ x}",
        ]);
        (form, inner.clone(), inner).prop_map(|(form, a, b)| form.replace('#', &a).replace('?', &b))
    })
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn recalling_changes_no_answer(
        texts in proptest::collection::vec(predicate(), 3),
        changes in proptest::collection::vec((any::<bool>(), 0..4_i64), 6),
    ) {
        let (terms, mut valuation) = predicates(&format!("x ∈ ℤ ∧ y ∈ ℤ\n{}", texts.join("\n")));
        ["x", "y"].into_iter().for_each(|name| valuation.insert(name, Value::int(1)));
        let first = valuation.clone();
        let mut recalling = Evaluator::new(&first).recalling();
        for (is_x, value) in changes {
            let name = if is_x { "x" } else { "y" };
            valuation.insert(name, Value::int(value));
            recalling.assign(&name.into(), Value::int(value));
            for term in &terms {
                let plain = Evaluator::new(&valuation).holds(term);
                prop_assert_eq!(recalling.holds(term), plain, "{}", term);
            }
        }
    }
}
