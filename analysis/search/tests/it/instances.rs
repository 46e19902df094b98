use eventb_animator::instances;
use eventb_logic::{Cancel, Valuation};
use expect_test::{Expect, expect};

use crate::{LIMITS, PROVER, model};

/// Shows the first few. Every name in `context` matters, as a guard mentions it.
fn check(context: &str, expected: Expect) {
    let declarations = context.lines().map(str::trim).filter(|line| !line.starts_with("axiom"));
    let names = declarations.flat_map(|line| line.split(' ').skip(1));
    let guards: Vec<String> = names.map(|name| format!("{name} = {name}")).collect();
    let model = model(&format!("{context}\nvar x ∈ ℕ\ninit x ≔ 0\ne where {}", guards.join(" ∧ ")));
    let found = instances(&model.machine, None, &PROVER, &LIMITS, &Cancel::default());
    let show = |instance: &Valuation| {
        let sizes = instance
            .carriers()
            .map(|(set, _)| format!("|{set}|={}", instance.size(set).unwrap_or(0)));
        let values = instance
            .values()
            .map(|(name, value)| format!("{name}={}", Valuation::default().show(value)));
        sizes.chain(values).collect::<Vec<_>>().join(" ")
    };
    let first: Vec<String> = found.found.iter().take(3).map(show).collect();
    let count =
        if found.complete { format!("{} in all", found.found.len()) } else { "some".into() };
    expected.assert_eq(&format!("{count}: {}", first.join("; ")));
}

#[test]
fn enumerated_sets_have_one_instance() {
    check(
        "sets S\nconstants a b\naxiom partition(S, {a}, {b})",
        expect!["1 in all: |S|=2 a=S1 b=S2"],
    );
    check("sets S\nconstants a b\naxiom S = {a, b} ∧ a ≠ b", expect!["1 in all: |S|=2 a=S1 b=S2"]);
}

#[test]
fn constants_that_are_not_said_to_differ_may_be_equal() {
    check(
        "sets S\nconstants a b\naxiom S = {a, b}",
        expect!["2 in all: |S|=1 a=S1 b=S1; |S|=2 a=S1 b=S2"],
    );
    check(
        "sets S\nconstants a b c\naxiom partition(S, {a, b}, {c})",
        expect!["2 in all: |S|=2 a=S1 b=S1 c=S2; |S|=3 a=S1 b=S2 c=S3"],
    );
    check(
        "sets S\nconstants a b\naxiom card(S) = 2 ∧ a ∈ S ∧ b ∈ S",
        expect!["2 in all: |S|=2 a=S1 b=S1; |S|=2 a=S1 b=S2"],
    );
}

#[test]
fn sizes_follow_from_the_axioms() {
    check(
        "sets S\nconstants n\naxiom card(S) = n ∧ n ∈ 20‥21",
        expect!["2 in all: |S|=20 n=20; |S|=21 n=21"],
    );
    check(
        "sets S\nconstants f\naxiom f ∈ S ⤖ 1‥2",
        expect!["2 in all: |S|=2 f={S1 ↦ 1, S2 ↦ 2}; |S|=2 f={S1 ↦ 2, S2 ↦ 1}"],
    );
    check(
        "sets S\nconstants p a b\naxiom partition(S, p, {b}) ∧ p = {a}",
        expect!["1 in all: |S|=2 p={S2} a=S2 b=S1"],
    );
    check(
        "sets S\nconstants p a\naxiom partition(S, p, {a})",
        expect!["some: |S|=1 p=∅ a=S1; |S|=2 p={S2} a=S1; |S|=3 p={S2, S3} a=S1"],
    );
    check(
        "sets S\nconstants f\naxiom f ∈ 1‥2 ↣ S",
        expect![
            "some: |S|=2 f={1 ↦ S1, 2 ↦ S2}; |S|=3 f={1 ↦ S1, 2 ↦ S2}; |S|=4 f={1 ↦ S1, 2 ↦ S2}"
        ],
    );
}

#[test]
fn infinite_constants() {
    check(
        "constants c f\naxiom c = ℕ ∧ f = (λx·x ∈ c ∣ x + 1)",
        expect!["1 in all: c=ℕ f=(λx·x ∈ ℕ ∣ x + 1)"],
    );
    check("constants f\naxiom f ∈ ℕ → ℕ1", expect!["some: f=ℕ × {1}; f=ℕ × {2}; f=ℕ × {3}"]);
}

#[test]
fn functions_given_point_by_point() {
    check(
        "constants f\naxiom f ∈ 1‥2 → ℕ ∧ f(1) = 100 ∧ f(2) = 500",
        expect!["1 in all: f={1 ↦ 100, 2 ↦ 500}"],
    );
    check(
        "constants f\naxiom f ∈ ℕ → ℕ\naxiom ∀x·x ∈ ℕ ⇒ f(x) = x + 2",
        expect!["1 in all: f=(λx·x ∈ ℕ ∣ x + 2)"],
    );
}

#[test]
fn the_solver_steps_in() {
    check("constants n\naxiom n ∈ ℕ ∧ n ∗ n = 1000000", expect!["some: n=1000"]);
    check("constants n m\naxiom n + 1 < m ∧ m + 1 < n", expect!["0 in all: "]);
}
