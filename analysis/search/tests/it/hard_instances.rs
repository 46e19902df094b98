//! Machines whose instances, guards or traces are beyond sampling.

use eventb_logic::Cancel;
use eventb_search::{Exploration, Limits, fault_in_values};
use expect_test::{Expect, expect};
use proptest::prelude::*;

use crate::{LIMITS, PROVER, model};

const COUNTER: &str = "var x ∈ ℕ\ninit x ≔ 0\nup where x < 3 then x ≔ x + 1";

fn explore(text: &str) -> Exploration {
    let model = model(text);
    let limits = Limits { states: 3000, time: std::time::Duration::from_secs(60), ..LIMITS };
    let (machine, property) = (&model.machine, &model.properties[0]);
    eventb_search::explore(machine, property, &PROVER, &limits, &Cancel::default())
}

fn is_refuted(text: &str) -> bool {
    matches!(explore(text), Exploration::Refuted(_))
}

/// Shows the instance and the last step of a trace.
fn check(text: &str, expected: Expect) {
    expected.assert_eq(&match explore(text) {
        Exploration::Refuted(trace) => {
            let (steps, equations) = (trace.steps(), eventb_animator::equations);
            let last = equations(&steps.last().unwrap().state);
            format!("[{}] {} steps to {last}", equations(&trace.constants()), steps.len() - 1)
        }
        Exploration::Checked { .. } => "checked".to_owned(),
        Exploration::Unknown { stopped } => stopped,
    });
}

fn starts(context: &str, expected: Expect) {
    check(&format!("{context}\n{COUNTER}\n@p □(x < 2)"), expected);
}

#[test]
fn the_prover_confirms_what_the_evaluator_cannot() {
    starts(
        "constants clip\naxiom clip = (λn·n ∈ ℤ ∣ max({n, 0}))",
        expect!["[clip = (λn·n ∈ ℤ ∣ max({n, 0}))] 2 steps to x = 2"],
    );
    starts("axiom ∀n·n ∗ n ≥ 0", expect!["[] 2 steps to x = 2"]);
    starts(
        "constants k\naxiom k ∈ ℕ\naxiom ∀n·n > k ⇒ n ∗ n > 3 ∗ n",
        expect!["[k = 3] 2 steps to x = 2"],
    );
    check(&format!("axiom ∀n·n ∗ n ≥ 0\n{COUNTER}\n@p □(x < 4)"), expect!["checked"]);
}

#[test]
fn functions_on_the_integers_are_built() {
    let f = "constants f\naxiom f ∈ ℕ → ℕ\naxiom";
    starts(
        &format!("{f} ∀a, b·a ∈ ℕ ∧ b ∈ ℕ ∧ a < b ⇒ f(a) < f(b)"),
        expect!["[f = (λx·x ∈ ℕ ∣ x)] 2 steps to x = 2"],
    );
    starts(
        &format!("{f} f(0) = 7\naxiom ∀n·n ∈ ℕ ⇒ f(n + 1) = f(n) + 3"),
        expect!["[f = (λx·x ∈ ℕ ∣ 3 ∗ x + 7) <+ {0 ↦ 7}] 2 steps to x = 2"],
    );
    starts(
        &format!("{f} ∀n·n ∈ ℕ ⇒ (n < 5 ⇒ f(n) = 0) ∧ (n ≥ 5 ⇒ f(n) = n − 5)"),
        expect![
            "[f = {0 ↦ 0, 1 ↦ 0, 2 ↦ 0, 3 ↦ 0, 4 ↦ 0} ∪ (λn·n ∈ ℕ ∧ n ≥ 5 ∣ n − 5)] 2 steps to x = 2"
        ],
    );
    starts(
        &format!("{f} f(3) = 9 ∧ f(4) = 2"),
        expect!["[f = ((ℕ ∖ 3‥4) × {0}) ∪ {3 ↦ 9, 4 ↦ 2}] 2 steps to x = 2"],
    );
    starts(
        "constants even\naxiom even ⊆ ℕ\naxiom ∀n·n ∈ ℕ ⇒ (n ∈ even ⇔ n mod 2 = 0)",
        expect!["[even = {n·n ∈ ℕ ∧ n mod 2 = 0 ∣ n}] 2 steps to x = 2"],
    );
    check(
        &format!("{f} f(0) ≥ 0\n{COUNTER}\n@p □(f(x + 1) ≤ f(x))"),
        expect!["[f = (λx·x ∈ ℕ ∣ x)] 0 steps to x = 0"],
    );
}

#[test]
fn a_carrier_set_may_be_infinite() {
    starts("sets S\naxiom ¬finite(S)", expect!["[S = ℤ] 2 steps to x = 2"]);
    starts(
        "sets S\nconstants name\naxiom name ∈ ℕ ↣ S",
        expect!["[S = ℤ, name = (λx·x ∈ ℕ ∣ x)] 2 steps to x = 2"],
    );
    starts(
        "sets S\nconstants z s\naxiom z ∈ S ∧ s ∈ S ↣ S ∖ {z}",
        expect!["[S = ℤ, z = 0, s = (λx·x ∈ ℤ ∣ 2 ∗ x + 1)] 2 steps to x = 2"],
    );
    check(
        &format!("sets S\naxiom ¬finite(S)\n{COUNTER}\n@p □(x < 4)"),
        expect!["the axioms were only satisfied with ℤ for `S`, and no trace was found"],
    );
}

#[test]
fn the_axioms_in_the_way_are_named() {
    starts(
        "constants n m\naxiom m ∈ ℕ\naxiom n > 5\naxiom n < 3",
        expect!["no values of the constants satisfy the axioms `C:a2`, `C:a3`; correct that first"],
    );
    starts(
        "sets S\nconstants n f\naxiom n ∈ ℕ\naxiom f ∈ ℙ(S) ↣ S",
        expect![
            "no values of the constants could be found that satisfy the axiom `C:a3`; if there are some, give them in a `search with` clause"
        ],
    );
}

#[test]
fn given_values_refute_and_never_check() {
    let machine = "constants f\naxiom f ∈ ℕ → ℕ\nvar x ∈ ℕ\ninit x ≔ f(2)";
    check(
        &format!("{machine}\n@p □(x ≠ 1024) search with f = (λn·n ∈ ℕ ∣ 512 ∗ n)"),
        expect!["[f = (λn·n ∈ ℕ ∣ 512 ∗ n)] 0 steps to x = 1024"],
    );
    check(
        &format!("{machine}\n@p □(x ≥ 0) search with f = ℕ × {{1}}"),
        expect![
            "with the values after `search with`, no trace violates it, but that says nothing of other values"
        ],
    );
}

#[test]
fn given_values_that_break_an_axiom() {
    let fault = |values: &str| {
        let context = "sets S\nconstants n m\naxiom m ∈ ℕ\naxiom n > 5";
        let model = model(&format!("{context}\n{COUNTER}\n@p □(x < 9) search with {values}"));
        let (machine, property) = (&model.machine, &model.properties[0]);
        fault_in_values(machine, property, &PROVER, &LIMITS, &Cancel::default())
    };
    assert_eq!(fault("n = 6 ∧ card(S) = 3"), None);
    assert_eq!(fault("¬finite(S)"), None);
    expect!["the values after `search with` break the axiom `C:a3`"]
        .assert_eq(&fault("n = 2").unwrap());
    expect!["the values after `search with` cannot hold"]
        .assert_eq(&fault("m = 2 ∧ m = 3").unwrap());
}

#[test]
fn the_solver_finds_parameters_and_initial_states() {
    let late = "var x ∈ ℕ\nvar y ∈ ℕ\nup where x < 20 then x ≔ x + 1";
    let pick = "pick any p where x = 20 ∧ p ∈ ℕ ∧ p mod 1000 = 777 then y ≔ p";
    check(
        &format!("{late}\ninit x, y ≔ 0, 0\n{pick}\n@p □(y = 0)"),
        expect!["[] 21 steps to x = 20, y = 777"],
    );
    check(
        &format!("{late}\ninit x ≔ 0; y :∣ y' ∈ ℕ ∧ y' mod 1000 = 777\n@p □(x < 20)"),
        expect!["[] 20 steps to x = 20, y = 777"],
    );
    let never = "never any p where p ∈ ℕ ∧ 2 ∗ (p ÷ 3) = 2 ∗ x + 1 then y ≔ p";
    check(
        &format!("{late}\ninit x, y ≔ 0, 0\n{never}\n@p dlf(⊤)"),
        expect!["[] 21 steps to x = 20, y = 0"],
    );
}

const GRID: &str = "var x ∈ ℕ\nvar y ∈ ℕ\nvar z ∈ ℕ\ninit x, y, z ≔ 0, 0, 0";

#[test]
fn the_search_heads_for_trouble() {
    let go = "¬(x = 90 ∧ y = 70 ∧ z = 50)";
    let steps = ["x", "y", "z"].map(|it| format!("up_{it} where {go} then {it} ≔ {it} + 1"));
    let machine = format!("{GRID}\n{}", steps.join("\n"));
    check(&format!("{machine}\n@p dlf(⊤)"), expect!["[] 211 steps to x = 90, y = 70, z = 50"]);
    check(
        &format!("{machine}\nrest where ¬{go}\n@p □◇({go})"),
        expect!["[] 211 steps to x = 90, y = 70, z = 50"],
    );
    let add = "add any n where n ∈ 1‥5000 then x ≔ x + n";
    check(
        &format!("{GRID}\n{add}\n@p □(x ≠ 123456)"),
        expect!["[] 25 steps to x = 123456, y = 0, z = 0"],
    );
    let needs_large_constant =
        "constants k\naxiom k > 0\nvar x ∈ 0‥k\ninit x ≔ 0\nup where x < k then x ≔ x + 1";
    check(
        &format!("{needs_large_constant}\n@p □(x < 300)"),
        expect!["[k = 300] 300 steps to x = 300"],
    );
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: std::env::var("PROPTEST_CASES").map_or(12, |cases| cases.parse().unwrap()),
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    /// The counterexamples and undefined points lie beyond what the evaluator samples.
    #[test]
    fn only_true_and_well_defined_axioms_are_confirmed(
        (slope, offset) in (0..4, -2..3),
        (bound_slope, bound_offset) in (0..4, -3..3),
        pole in prop::option::of(-2..3),
        is_in_function in any::<bool>(),
    ) {
        let (offset, bound_offset) = (offset * 1000, bound_offset * 1000);
        let zero = pole.map_or("0".to_owned(), |pole| format!("0 ∗ (1 ÷ (n − ({})))", pole * 700));
        let (in_function, in_bound) = if is_in_function { (&*zero, "0") } else { ("0", &*zero) };
        let text = format!(
            "constants f\naxiom f = (λn·n ∈ ℕ ∣ {slope} ∗ n + ({offset}) + {in_function})\n\
             axiom ∀n·n ∈ ℕ ⇒ f(n) ≥ {bound_slope} ∗ n + ({bound_offset}) + {in_bound}\n{COUNTER}\n@p □⊥"
        );
        let is_true = slope >= bound_slope && offset >= bound_offset;
        let is_defined = pole.is_none_or(|pole| pole < 0);
        prop_assert_eq!(is_refuted(&text), is_true && is_defined, "{}", text);
    }

    /// The solver's elements must come back as the state's own.
    #[test]
    fn a_guard_is_disabled_only_if_no_value_enables_it(
        (modulus, remainder, step) in (500..510, 100..110, 2..5),
        (held, wanted) in (0..3_usize, 0..3_usize),
    ) {
        let (held, wanted) = (["a", "b", "c"][held], ["a", "b", "c"][wanted]);
        let machine = format!(
            "sets S\nconstants a b c\naxiom partition(S, {{a}}, {{b}}, {{c}})\nvar x ∈ ℕ\nvar s ∈ S\n\
             init x, s ≔ 0, {held}\nup where x < 5 then x ≔ x + 1\n\
             go any p e where x = 5 ∧ p ∈ ℕ ∧ e ∈ S ∧ (p ∗ {step}) mod {modulus} = {remainder} \
             ∧ (p < 0 ∨ e = s) ∧ (p < 0 ∨ e ≠ {wanted}) then x, s ≔ 6, e"
        );
        let is_enabled = held != wanted && (0..modulus).any(|p| p * step % modulus == remainder);
        prop_assert_eq!(is_refuted(&format!("{machine}\n@p dlf(x = 5)")), !is_enabled, "{}", machine);
        prop_assert_eq!(is_refuted(&format!("{machine}\n@p □(x < 6)")), is_enabled, "{}", machine);
    }

    #[test]
    fn steering_reaches_only_what_is_reachable(strides in [1..3_u32, 1..3, 1..3], aim in [40..44_u32, 40..44, 40..44]) {
        let steps = ["x", "y", "z"].iter().zip(strides).map(|(it, by)| format!("up_{it} then {it} ≔ {it} + {by}\n"));
        let [x, y, z] = aim;
        let text = format!("{GRID}\n{}@p □¬(x = {x} ∧ y = {y} ∧ z = {z})", String::from_iter(steps));
        let is_reachable = aim.iter().zip(strides).all(|(at, by)| at % by == 0);
        prop_assert_eq!(is_refuted(&text), is_reachable, "{}", text);
    }

    /// An injection that misses an element needs an infinite set.
    #[test]
    fn a_set_is_infinite_only_where_the_axioms_allow(bound in 0..4_usize, misses in any::<bool>(), claim in 0..3_usize) {
        let bound = ["⊤", "finite(S × BOOL)", "¬finite(S)", "∀a·a = z"][bound];
        let range = if misses { "S ∖ {z}" } else { "S" };
        let (is_finite, is_infinite) = (!["⊤", "¬finite(S)"].contains(&bound), misses || bound == "¬finite(S)");
        let (claim, is_false) = [("finite(S)", !is_finite), ("¬finite(S)", !is_infinite), ("⊥", true)][claim];
        let text = format!("sets S\nconstants z s\naxiom z ∈ S ∧ s ∈ S ↣ {range}\naxiom {bound}\n{COUNTER}\n@p □({claim})");
        let has_trace = is_false && !(is_finite && is_infinite);
        prop_assert!(has_trace || !is_refuted(&text), "{}", text);
        prop_assert!(!has_trace || claim == "finite(S)" || is_refuted(&text), "{}", text);
    }
}
