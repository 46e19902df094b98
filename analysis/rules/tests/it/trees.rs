use eventb_rules::{Node, Standing};
use expect_test::expect;

use crate::{CYCLE, Case};

fn draw(case: &Case, node: &Node, depth: usize, out: &mut String) {
    let rule = node.rule.map(|rule| format!(" by {rule}")).unwrap_or_default();
    *out += &format!("{}{}{rule}\n", "  ".repeat(depth), node.conclusion);
    let names = node.premises.iter().map(|&index| case.premises[index].name.as_str());
    let names = (!node.premises.is_empty()).then(|| Vec::from_iter(names).join(" "));
    for line in [&node.formula, &node.advice, &names].into_iter().flatten() {
        *out += &format!("{}| {line}\n", "  ".repeat(depth));
    }
    node.children.iter().for_each(|child| draw(case, child, depth + 1, out));
}

#[test]
fn an_open_derivation_says_what_is_missing() {
    let case = Case::new(CYCLE, "@p □(x = 3 ⇒ ◇(x = 0)) via x > 0 variant 3 − x invariant x ≥ 0");
    let mut text = String::new();
    draw(&case, case.prove().0.root(), 0, &mut text);
    expect![[r#"
        □(x = 3 ⇒ ◇(x = 0)) by RESP
          conv(x > 0 ∧ x ≠ 0) by CONV
            var_c(3 − x, x > 0 ∧ x ≠ 0)
            | for each event: (x > 0 ∧ x ≠ 0) ∧ G ∧ A ∧ (x > 0 ∧ x ≠ 0)′ ⇒ 3 − x ∈ ℕ ∧ (3 − x)′ < (3 − x)
            | give a `variant` that is bounded, and that every event lowers, while x > 0 ∧ x ≠ 0
            | p/tick/VAR_C/BOUND p/tick/VAR_C/DEC p/reload/VAR_C/BOUND p/reload/VAR_C/DEC
            dlf(x > 0 ∧ x ≠ 0)
            | (x > 0 ∧ x ≠ 0) ⇒ some event is enabled
            | p/DLF
          leadsto(x > 0 ∧ x ≠ 0, x > 0 ∨ x = 0)
          | for each event: (x > 0 ∧ x ≠ 0) ∧ G ∧ A ⇒ (x > 0 ∨ x = 0)′
          | p/tick/LEADSTO p/reload/LEADSTO
          □(x = 3 ∧ x ≠ 0 ⇒ x > 0) by INV2
            x = 3 ∧ x ≠ 0 ⇒ x > 0
            | p/IMP
          □(x ≥ 0) by INV1
            init(x ≥ 0)
            | for INITIALISATION: A ⇒ (x ≥ 0)′
            | p/INITIALISATION/invariant1/INIT
            leadsto(x ≥ 0, x ≥ 0)
            | for each event: (x ≥ 0) ∧ G ∧ A ⇒ (x ≥ 0)′
            | p/tick/invariant1/LEADSTO p/reload/invariant1/LEADSTO
    "#]].assert_eq(&text);
}

#[test]
fn a_premise_is_the_sequent_that_the_logic_gives() {
    let case = Case::new(CYCLE, "@p ∀k·k < 3 ⇒ □◇(x ≤ k) variant x, {x} invariant x ≥ 0");
    let shown = case.premises.iter().filter(|premise| premise.event.as_deref() != Some("reload"));
    let text =
        String::from_iter(shown.map(|premise| format!("{}\n{}\n", premise.name, premise.sequent)));
    expect![[r#"
        p/DLF
          x ∈ 0‥3
          k < 3
          x ≥ 0
          x > k
        ⊢ x > 0 ∨ x = 0
        p/INITIALISATION/invariant1/INIT
          k < 3
          x' = 3
        ⊢ x' ≥ 0
        p/tick/VAR_C/DEC
          x ∈ 0‥3
          k < 3
          x ≥ 0
          x > k
          x > 0
          x' = x − 1
          x' > k
        ⊢ (x' < x ∧ x ∈ ℕ) ∨ (x' ≤ x ∧ {x'} ⊂ {x} ∧ finite({x}))
        p/tick/invariant1/LEADSTO
          x ∈ 0‥3
          k < 3
          x ≥ 0
          x ≥ 0
          x > 0
          x' = x − 1
        ⊢ x' ≥ 0
    "#]]
    .assert_eq(&text);
}

#[test]
fn an_alternative_is_not_tried_while_an_earlier_one_may_succeed() {
    let case = Case::new(CYCLE, "@p □(x > 0 ⇒ ◇(x = 0)) variant x");
    let (derivation, standings) = case.prove();
    let tried = (0..standings.len()).filter(|&index| standings[index] != Standing::Pending);
    let mut own = derivation.premises();
    own.sort_unstable();
    assert_eq!(Vec::from_iter(tried), own);
    assert!(own.len() < standings.len());
}

#[test]
fn an_edit_to_one_event_changes_neither_the_plan_nor_the_others_premises() {
    let property = "@p □◇(x = 0) variant x";
    let [old, new] = [CYCLE, &format!("{CYCLE} − 1")].map(|machine| Case::new(machine, property));
    assert_eq!(old.plan, new.plan);
    let changed = old.premises.iter().zip(&new.premises).filter(|(old, new)| old != new);
    let names = Vec::from_iter(changed.map(|(old, _)| old.name.as_str()));
    assert_eq!(names, ["p/reload/VAR_C/BOUND", "p/reload/VAR_C/DEC"]);
}
