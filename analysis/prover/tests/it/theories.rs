//! Datatypes, defined operators and the laws of theories.

use std::sync::{Arc, LazyLock};
use std::time::Duration;

use eventb_database::fixture;
use eventb_logic::{Cancel, Sequent, Statics, Type, Valuation, Var, evaluate, holds};
use eventb_logic::{Hypotheses, Hypothesis, Role, Substitution, Term};
use eventb_prover::{Budget, Verdict};

use crate::generate::Generator;
use crate::{BUDGET, PROVER};

const THEORY: &str = include_str!("theory.eventb");

/// What a context has in sight that imports the theory.
pub(crate) static SAMPLES: LazyLock<Arc<Statics>> =
    LazyLock::new(|| statics(&format!("{THEORY} context C imports Samples end")));

fn statics(text: &str) -> Arc<Statics> {
    fixture::components(text).last().unwrap().header.frame.statics.clone()
}

/// The sequent of each line as a theorem, in a context with the carrier set `S` and nothing else.
fn sequents(goals: &str, is_open: bool) -> impl Iterator<Item = (&str, Sequent)> {
    goals.lines().map(str::trim).map(move |goal| {
        let text =
            format!("{THEORY} context C imports Samples sets S axioms theorem @t {goal} end");
        let context = fixture::components(&text).pop().unwrap();
        let theorem = context.obligations().find(|own| own.name == "t/THM").unwrap();
        let mut sequent = theorem.goal.sequent().clone();
        // A counterexample gives values to free names.
        if goal.starts_with('∀') && is_open {
            sequent.goal = sequent.goal.as_binding().unwrap().predicate.clone();
        }
        (goal, sequent)
    })
}

#[track_caller]
fn check(goals: &str, budget: Budget, is_right: fn(&Verdict) -> bool) {
    let verdicts = sequents(goals, budget.counterexample)
        .map(|(goal, it)| (goal, PROVER.prove(&it, &budget, &Cancel::default())));
    let wrong: Vec<_> = verdicts.filter(|(_, verdict)| !is_right(verdict)).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[track_caller]
fn check_proved(goals: &str) {
    check(goals, Budget { counterexample: false, ..BUDGET }, |verdict| {
        matches!(verdict, Verdict::Proved { .. })
    });
}

#[test]
fn datatypes_are_free() {
    check_proved(
        "∀c·c ≠ red ∧ c ≠ green ⇒ c = blue
        card(Colour) = 3
        ∀l, x·x ∈ S ⇒ cons(x, l) ≠ l
        ∀l·l ∈ List(S) ∧ l ≠ nil ⇒ (∃x, r·l = cons(x, r))
        ∀A, B·A ⊆ S ∧ bag(A) = bag(B) ⇒ A = B
        ∀A, B·A ⊆ S ⇒ bag(A ∪ B) = bag(B ∪ A)
        ∀l·l ∈ List(ℕ) ∧ l ≠ nil ⇒ top(l) ≥ 0 ∧ rest(l) ∈ List(ℕ)
        ∀b·b ∈ Box(1‥3) ∧ b ≠ hollow ⇒ contents(b) ⊆ ℕ
        ∀r·r ≠ bush(cons(r, nil)) ∧ r ≠ twins(r ↦ r)",
    );
}

#[test]
fn definitions_are_unfolded() {
    check_proved(
        "half(7) = 3 ∧ triangle(4) = 10 ∧ swap(1 ↦ TRUE) = TRUE ↦ 1
        ∀x·x > 1 ⇒ half(x) < x
        ∀x·COND(x > 0, x, −x) ≥ 0
        ∀A·3 ∈ A ⇒ above(A, 2) meets ℕ
        ∀x·x > 0 ⇒ triangle(x) > triangle(x − 1)
        even(cons(1, cons(2, nil))) ∧ ¬even(cons(1, nil))",
    );
}

#[test]
fn induction_is_tried_unasked() {
    check_proved(
        "∀l·l ∈ List(S) ⇒ join(l, nil) = l
        ∀l, m, n·l ∈ List(S) ⇒ join(join(l, m), n) = join(l, join(m, n))
        ∀l, x·x ∈ S ⇒ (has(l, x) ⇔ x ∈ members(l))
        ∀l, A·A ⊆ S ∧ l ∈ List(A) ⇒ members(l) ⊆ A
        ∀l·l ∈ List(S) ∧ even(l) ⇒ length(l) mod 2 = 0
        ∀x·x ≥ 0 ⇒ triangle(x) ≥ x",
    );
}

#[test]
fn laws_hold_at_every_type() {
    check_proved(
        "secret(TRUE) + secret({1 ↦ red}) > 1
        ∀l, m·l ∈ List(List(S)) ∧ m ∈ List(ℤ) ⇒ length(l) + length(join(m, m)) ≥ length(m)",
    );
    let (_, sequent) = sequents("secret(1) ≥ 0", false).next().unwrap();
    let Verdict::Proved { used } = PROVER.prove(&sequent, &BUDGET, &Cancel::default()) else {
        panic!("not proved")
    };
    let all = sequent.hypotheses.to_vec();
    let labels: Vec<_> = used.iter().map(|&at| &all[at].fact.as_ref().unwrap().label).collect();
    assert_eq!(labels, ["positive"]);
}

#[test]
fn a_proof_from_a_law_does_not_stand_for_the_same_formula_at_one_type() {
    let theory = "theory W types T theorems @w ∀a, b·a ∈ T ⇒ a = b end context C imports W end";
    let law = statics(theory).axioms.to_vec()[0].clone();
    let goal = crate::sequent("x ∈ ℤ ⊢ x = 0").goal;
    let verdict = |role| {
        let hypotheses = Hypotheses::default().with(Hypothesis { role, ..law.clone() });
        PROVER.prove(&Sequent::new(hypotheses, goal.clone()), &BUDGET, &Cancel::default())
    };
    assert!(matches!(verdict(Role::Law), Verdict::Proved { .. }));
    assert!(matches!(verdict(Role::Assumption), Verdict::Failed(_)));
}

#[test]
fn an_axiom_that_cannot_hold_at_some_type_is_a_contradiction() {
    // The first cannot hold of one value, and the second of two.
    for axiom in ["f(x) ≠ x", "x = y ∨ (f(x) ≠ x ∧ f(f(x)) ≠ x)"] {
        let theory = format!(
            "theory A types T operator f(x : T) : T axioms @a ∀x, y·x ∈ T ∧ y ∈ T ⇒ {axiom} end"
        );
        let axioms = statics(&format!("{theory} context C imports A end")).axioms.clone();
        let budget = Budget { counterexample: false, ..BUDGET };
        let verdict =
            PROVER.prove(&Sequent::new(axioms, Term::bottom()), &budget, &Cancel::default());
        assert!(matches!(verdict, Verdict::Proved { .. }), "{axiom}");
    }
}

#[test]
fn what_is_not_defined_is_neither_proved_nor_failed() {
    check(
        "half(−1) = 0
        half(−1) ≠ 0
        ratio(1, 0) = 0
        ratio(1, 0) ≠ 0
        top(nil ⦂ List(ℤ)) = 0
        contents(hollow ⦂ Box(ℤ)) = ∅
        above(∅, 0) = ∅
        runaway(2) = runaway(2) + 1
        runaway(2) = 0
        runaway(2) ≠ 0
        secret(1) = 1
        secret(1) ≠ 1
        finite(Token)
        ∃x, y·x ∈ Token ∧ x ≠ y
        ∀x, y·x ∈ Token ⇒ x = y
        sum(ℕ × {0}) = 0",
        Budget { timeout: Duration::from_millis(300), counterexample: true },
        |verdict| matches!(verdict, Verdict::Open(_)),
    );
}

#[test]
fn false_goals_have_counterexamples() {
    check(
        "∀l, m·l ∈ List(S) ⇒ join(l, m) = join(m, l)
        ∀l·l ∈ List(5‥9) ⇒ length(l) < 3
        ∀b·b ∈ Box(ℤ) ∧ b ≠ hollow ⇒ 17 ∉ contents(b)
        ∀c·c = red ∨ c = blue
        ∀x·x ∈ 0‥9 ⇒ triangle(x) ≠ 10
        ∀s·s ∈ seq(S) ∧ s ≠ ∅ ⇒ head(s) = last(s)
        ∀f·f ∈ 1‥3 → ℕ ⇒ sum(f) ≠ 100
        ∀r·r ∈ S ↔ S ⇒ closure(r) = r",
        BUDGET,
        |verdict| matches!(verdict, Verdict::Failed(_)),
    );
}

#[test]
fn the_library_is_used_unasked() {
    check_proved(
        "∀s, x, A·A ⊆ S ∧ s ∈ seq(A) ∧ x ∈ A ⇒ tail(append(s, x)) ∈ seq(A)
        ∀s, x·x ∈ S ∧ s ∈ seq(S) ⇒ front(append(s, x)) = s ∧ last(append(s, x)) = x
        ∀s·s ∈ seq(ℕ) ∧ size(s) > 1 ⇒ head(tail(s)) = s(2) ∧ s(2) ≥ 0
        ∀s, t·s ∈ seq(S) ∧ t ∈ seq(S) ∧ s ≠ ∅ ⇒ head(concat(s, t)) = head(s)
        ∀q, i, x·q ∈ S → seq(ℕ) ∧ x > 0 ⇒ q <+ {i ↦ append(q(i), x)} ∈ S → seq(ℕ)
        {1 ↦ 5, 2 ↦ 7} ∈ seq(ℕ) ∧ size({1 ↦ 5, 2 ↦ 7}) = 2
        ∀f, i, n·f ∈ 1‥n → ℤ ∧ i ∈ 1‥n ⇒ sum(f <+ {i ↦ f(i) + 1}) = sum(f) + 1
        ∀f, i, n·f ∈ 1‥n → ℤ ∧ i ∈ 1‥n ⇒ sum((i‥n) ◁ f) = f(i) + sum((i + 1‥n) ◁ f)
        ∀f, A, x·finite(S) ∧ f ∈ S → ℤ ∧ x ∈ A ⇒ sum((A ∖ {x}) ◁ f) = sum(A ◁ f) − f(x)
        ∀f, x·finite(S) ∧ f ∈ S → ℕ ∧ sum(f) = 0 ⇒ f(x) = 0
        ∀f·finite(S) ∧ f ∈ S → ℕ ∧ sum(f) > 0 ⇒ (∃x·f(x) > 0)
        ∀r, x, y, z·x ∈ S ∧ x ↦ y ∈ r ∧ y ↦ z ∈ closure(r) ⇒ x ↦ z ∈ closure(r)
        ∀r, a, b·r ∈ S ↔ S ∧ closure(r) ∩ id = ∅ ∧ a ≠ b ∧ b ↦ a ∉ closure(r) ⇒ closure(r ∪ {a ↦ b}) ∩ id = ∅",
    );
}

/// The evaluator computes some of the library's operators in its own way, and `sum` has only axioms.
#[test]
fn the_library_is_true_of_what_the_evaluator_computes() {
    let library = statics("context C imports Sequences Sums Closure end");
    let (mut random, nothing) = (Generator::new(0), Valuation::default());
    for law in library.axioms.to_vec() {
        let types = law.term.carrier_sets().into_iter().map(|name| (name, Type::Int));
        let law = law.term.instantiate(&Vec::from_iter(types));
        let (vars, body) = law.as_binding().map_or((&[][..], &law), |it| (&it.vars, &it.predicate));
        let instances = (0..60).map(|_| {
            let values: Vec<Term> =
                vars.iter().map(|var| random.constant_of_theory(&var.ty)).collect();
            Substitution::of(vars, &values).apply(body)
        });
        let truths = instances.map(|instance| (holds(&instance, &nothing).ok(), instance));
        let truths: Vec<_> = truths.collect();
        assert_eq!(truths.iter().find(|own| own.0 == Some(false)), None);
        assert!(truths.iter().filter(|own| own.0 == Some(true)).count() > 20, "{law}");
    }
}

#[test]
fn the_evaluator_agrees_with_the_definitions_of_seq_and_closure() {
    let library = statics("context C imports Sequences Closure end");
    let (mut random, nothing, mut compared) = (Generator::new(0), Valuation::default(), 0);
    let operator = |name| library.operators.iter().find(|it| it.signature.name == name).unwrap();
    let (numbers, truths) =
        (Type::relation(Type::Int, Type::Int), Type::relation(Type::Bool, Type::Bool));
    for _ in 0..100 {
        let set = random.constant(&Type::set(Type::Int));
        let sequences = Term::call(operator("seq"), vec![set], Type::set(numbers.clone())).unwrap();
        let steps = random.constant(&truths);
        let closure = Term::call(operator("closure"), vec![steps], truths.clone()).unwrap();
        for set in [sequences, closure] {
            let member = Var::new("m", set.ty().element().unwrap().clone());
            let mut values = nothing.clone();
            values.insert("m", evaluate(&random.constant_of_theory(&member.ty), &nothing).unwrap());
            let (callee, args) = set.as_call().unwrap();
            let [native, defined] = [set.clone(), callee.unfold(args).unwrap()]
                .map(|set| holds(&Term::binary(eventb_logic::Op::In, member.term(), set), &values));
            compared += usize::from(defined.is_ok());
            assert!(defined.is_err() || native == defined, "{set} at {values:?}");
        }
    }
    assert!(compared > 150);
}
