//! Every true formula of a finite machine gets a proof, whatever its operators and its fairness.

use std::cell::Cell;

use eventb_logic::Cancel;
use eventb_search::{Exploration, Limits, explore};
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::{BUDGET, PROVER, model, proof};

/// Over `x ∈ 0‥2` and a flag, with the events `a`, `b` and `c(n)`.
fn machines() -> impl Strategy<Value = String> {
    let event = |guards: &[&'static str], actions: &[&'static str]| {
        let guards = [&["⊤", "x = 0", "x > 0", "x ≠ 1", "f = TRUE", "f = FALSE"], guards].concat();
        let common = ["", "x ≔ 0", "x ≔ (x + 1) mod 3", "x :∈ {1, 2}"];
        let flags = vec!["", "f ≔ TRUE", "f ≔ FALSE", "f ≔ bool(f = FALSE)"];
        (select(guards), select([&common, actions].concat()), select(flags))
            .prop_map(|(guard, on_x, on_f)| format!("{guard} | {on_x};{on_f}"))
    };
    let with_parameter = event(&["n ≠ x", "n ≤ x"], &["x ≔ n", "x ≔ n + 1"]);
    (event(&[], &[]), event(&[], &[]), with_parameter).prop_map(|(a, b, c)| {
        format!("x f | x ∈ 0‥2 ∧ f ∈ BOOL | x, f ≔ 0, FALSE\na | {a}\nb | {b}\nc n | n ∈ 0‥1 ∧ {c}")
    })
}

/// `#` stands for the innermost bound name, or for 1 where there is none.
fn formulas() -> impl Strategy<Value = String> {
    let atoms = [
        "x = #",
        "x = 0",
        "x < 2",
        "f = TRUE",
        "x' > x",
        "x' = #",
        "f' = f",
        "[a]",
        "[b]",
        "[c(#)]",
        "[c(x)]",
        "enabled(a)",
        "enabled(c(#))",
        "deadlock",
    ];
    let prefixes = ["¬", "□", "◇", "□◇", "◇□", "next", "previously", "once", "historically"];
    let infixes = ["∧", "∨", "⇒", "⇔", "until", "unless", "since"];
    let quantifiers = ["∀#·# ∈ 0‥1 ⇒", "∃#·# ∈ {0, 1} ∧"];
    let formulas = select(atoms.to_vec()).prop_map(str::to_owned).prop_recursive(3, 6, 2, move |inner| {
        prop_oneof![
            4 => (select(prefixes.to_vec()), inner.clone()).prop_map(|(op, f)| format!("{op} ({f})")),
            4 => (inner.clone(), select(infixes.to_vec()), inner.clone())
                .prop_map(|(f, op, g)| format!("({f}) {op} ({g})")),
            1 => (select(quantifiers.to_vec()), inner)
                .prop_map(|(head, f)| format!("{head} ({f})").replace('#', &format!("p{}", f.len()))),
        ]
    });
    (select(vec!["", "□", "◇", "□◇", "◇□"]), formulas)
        .prop_map(|(op, f)| format!("{op}({})", f.replace('#', "1")))
}

fn fairness() -> impl Strategy<Value = String> {
    let clauses = vec![
        "fair a",
        "fair b c",
        "fair c(∗)",
        "fair {a, c(0)}",
        "strongly fair a",
        "strongly fair {a, b}",
        "strongly fair c(∗)",
    ];
    subsequence(clauses, 0..3).prop_map(|clauses| clauses.join("\n"))
}

/// The explorer says what is true. `PROPTEST_CASES` is the number of machines.
#[test]
fn random_formulas() {
    let cases = std::env::var("PROPTEST_CASES").map_or(20, |cases| cases.parse().unwrap());
    let config =
        Config { cases, failure_persistence: None, max_shrink_iters: 0, ..Config::default() };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let (proved, by_timer) = (Cell::new(0), Cell::new(0));
    let outcome = runner.run(&(machines(), formulas(), fairness()), |(machine, formula, fair)| {
        // As few formulas are true, a false one is tried negated too.
        for claim in [formula.clone(), format!("¬({formula})")] {
            let property = format!("{claim}\n{fair}");
            let typed = model(&machine, &format!("@p {property}"));
            let limits = Limits { time: BUDGET.time, ..Limits::default() };
            let explored =
                explore(&typed.machine, &typed.properties[0], &PROVER, &limits, &Cancel::default());
            let is_true = !matches!(explored, Exploration::Refuted(_));
            let found = proof(&machine, &property);
            prop_assert_eq!(found.is_some(), is_true, "{}\n{}", machine, property);
            if let Some(text) = found {
                proved.set(proved.get() + 1);
                by_timer.set(by_timer.get() + usize::from(text.contains("by TIMER")));
                break;
            }
        }
        Ok(())
    });
    outcome.unwrap();
    println!("proved {}, {} of them by TIMER", proved.get(), by_timer.get());
    assert!(by_timer.get() > 0);
}

/// Goes round `0‥2`, or stays.
const RING: &str = "
    x | x ∈ 0‥2 | x ≔ 0
    turn | ⊤ | x ≔ (x + 1) mod 3
    visit p | p = x | ";

#[track_caller]
fn check_timer(machine: &str, property: &str) -> String {
    let text = proof(machine, property).unwrap_or_else(|| panic!("no proof of {property}"));
    assert!(text.contains("by TIMER"), "{text}");
    text
}

#[test]
fn a_timer_alone_is_preferred_to_a_table() {
    let text = check_timer(RING, "◇(□◇[turn] ∧ x ≥ 0) fair turn");
    assert!(!text.contains('↦'), "{text}");
}

#[test]
fn strong_fairness_splits_a_component() {
    check_timer(RING, "□◇[visit(2)] fair turn \n strongly fair visit(∗)");
    assert_eq!(proof(RING, "□◇[visit(2)] fair turn visit(∗)"), None);
}

#[test]
fn a_bound_name_takes_the_values_that_a_guard_a_state_or_an_event_gives_it() {
    check_timer(RING, "◇□(∀p·p ∈ 0‥2 ⇒ ◇(x = p)) ∨ ◇□[visit]");
    check_timer(RING, "□(∃v·v = x ∧ ◇(x ≠ v)) fair turn");
    check_timer(RING, "□(∀p·[visit(p)] ⇒ ◇(x ≠ p)) fair turn");
}

#[test]
fn an_instance_may_order_its_disjuncts_unlike_its_pattern() {
    check_timer(RING, "□(∃p·p ∈ {0} ∧ ◇(x = p ∨ x = 1)) fair turn");
}

#[test]
fn a_table_covers_each_instance_and_named_element() {
    let machine =
        "context C sets S constants K on off axioms @a K ∈ {2, 3} @b partition(S, {on}, {off})
        x s | x ∈ ℕ ∧ s ∈ S | x, s ≔ 0, on
        step | ⊤ | x ≔ (x + 1) mod K
        set v | x = 1 ∧ v ≠ s | s ≔ v";
    check_timer(machine, "□(∀v·v ∈ S ⇒ ◇(s = v)) fair step \n strongly fair set(∗)");
}
