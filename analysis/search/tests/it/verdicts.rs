use eventb_logic::Cancel;
use eventb_search::{Exploration, Homogeneity, Trace, tail_homogeneity};
use expect_test::{Expect, expect};

use crate::{LIMITS, PROVER, explore, model};

/// The events, with the loop in brackets.
fn events(trace: &Trace) -> String {
    let steps = trace.steps();
    let names: Vec<&str> = steps.iter().map(|step| step.event.as_str()).collect();
    match trace.loop_start().map(|start| names.split_at(start + 1)) {
        Some((prefix, body)) => format!("{} [{}]", prefix.join(" "), body.join(" ")),
        None => names.join(" "),
    }
    .replace("INITIALISATION", "init")
}

pub(crate) fn check(text: &str, expected: Expect) {
    let model = model(text);
    let lines = model.properties.iter().map(|property| {
        let verdict = match explore(&model.machine, property) {
            Exploration::Refuted(trace) => format!("refuted by {}", events(&trace)),
            Exploration::Checked { states, instances } => {
                format!("checked {states} in {instances}")
            }
            Exploration::Unknown { stopped } => stopped,
        };
        format!("{}: {verdict}\n", property.label)
    });
    expected.assert_eq(&lines.collect::<String>());
}

#[test]
fn judgements_speak_of_the_machine_and_formulas_of_its_extension() {
    check(
        "var x ∈ ℕ
        init x ≔ 0
        up where x < 2 then x ≔ x + 1
        @no_step_from_the_end leadsto(x = 2, ⊥)
        @wrong_step leadsto(x = 1, x = 1)
        @moves dlf(x < 2)
        @stops dlf(x > 0)
        @leaves conv(x < 2)
        @ends_inside conv(x = 2)
        @no_infinite_trace div(⊥)
        @stutters ◇□(x = 0)",
        expect![[r#"
            no_step_from_the_end: checked 3 in 1
            wrong_step: refuted by init up up
            moves: checked 3 in 1
            stops: refuted by init up up [ext]
            leaves: checked 3 in 1
            ends_inside: refuted by init up up [ext]
            no_infinite_trace: checked 3 in 1
            stutters: refuted by init up up [ext]
        "#]],
    );
}

#[test]
fn formulas_outside_the_fragment() {
    check(
        "var x ∈ ℕ
        init x ≔ 0
        left where x = 0 then x ≔ 1
        right where x = 0 then x ≔ 2
        back where x = 1 then x ≔ 0
        @either (□◇(x = 1)) ∨ ◇□(x = 2)
        @strong (x < 2) until (x = 2)
        @negated ¬((x = 0) until (x = 1))
        @assumed (□(x ≠ 2)) ⇒ □◇(x = 1)
        @at_the_start x = 1
        @diverges div(x = 0)",
        expect![[r#"
            either: checked 3 in 1
            strong: refuted by init [left back]
            negated: refuted by init left
            assumed: checked 3 in 1
            at_the_start: refuted by init
            diverges: refuted by init [left back]
        "#]],
    );
}

#[test]
fn weak_fairness() {
    check(
        "var done ⊆ 1‥2
        init done ≔ ∅
        serve any p where p ∈ 1‥2 then done ≔ done ∪ {p}
        idle
        @unfair ◇(done ≠ ∅)
        @some ◇(done ≠ ∅) fair serve
        @each_by_event ∀p·p ∈ 1‥2 ⇒ ◇(p ∈ done) fair serve
        @each ∀p·p ∈ 1‥2 ⇒ ◇(p ∈ done) fair serve(p)
        @never_enabled ◇(done ≠ ∅) fair serve(3)
        @judgement conv(done = ∅) fair serve",
        expect![[r#"
            unfair: refuted by init [idle]
            some: checked 4 in 1
            each_by_event: refuted by init serve [serve]
            each: checked 8 in 2
            never_enabled: refuted by init [idle]
            judgement: checked 4 in 1
        "#]],
    );
}

#[test]
fn an_event_with_no_outcome_is_neither_a_step_nor_a_deadlock() {
    check(
        "var x ∈ ℕ
        init x ≔ 0
        jump then x :∈ 1‥0
        @moves dlf(⊤)
        @stays □(x = 0)
        @leaves ◇(x = 1)",
        expect![[r#"
            moves: no trace was found in 1 state of 1 instance, but `jump` is enabled but has no outcome where x = 0
            stays: no trace was found in 1 state of 1 instance, but `jump` is enabled but has no outcome where x = 0
            leaves: no trace was found in 1 state of 1 instance, but `jump` is enabled but has no outcome where x = 0
        "#]],
    );
    check(
        "var x ∈ ℕ\ninit x :∈ 1‥0\n@no_start □(x = 7)",
        expect![[r#"
        no_start: no trace was found in 0 states of 1 instance, but `INITIALISATION` is enabled but has no outcome
    "#]],
    );
}

#[test]
fn steps_that_violate_a_property_need_no_continuation() {
    check(
        "var x ∈ ℕ
        init x ≔ 0
        go where x = 0 then x ≔ 1
        jam where x = 1 then x :∈ 1‥0
        @avoids ¬◇(x = 1)
        @arrives ◇(x = 2)",
        expect![[r#"
            avoids: refuted by init go
            arrives: no trace was found in 2 states of 1 instance, but `jam` is enabled but has no outcome where x = 1
        "#]],
    );
}

#[test]
fn nothing_undefined_is_checked_or_refuted() {
    check(
        "var x ∈ ℕ\ninit x ≔ 0\ne any p where 1 ÷ p = 1; p ∈ 1‥2\n@late_bound dlf(⊤)",
        expect![[r#"
            late_bound: no trace was found in 1 state of 1 instance, but a guard of `e` is not well defined where x = 0
        "#]],
    );
    check(
        "var x ∈ ℕ\ninit x ≔ 0\ne where 1 ÷ x = 1; x > 0\n@guard dlf(⊤)",
        expect![[r#"
        guard: no trace was found in 1 state of 1 instance, but a guard of `e` is not well defined where x = 0
    "#]],
    );
    check(
        "var x ∈ ℕ\ninit x ≔ 0\ne then x ≔ 1 ÷ x\n@action □(x = 0)",
        expect![[r#"
        action: no trace was found in 1 state of 1 instance, but an action of `e` is not well defined where x = 0
    "#]],
    );
    check(
        "var x ∈ ℕ\ninit x ≔ 0\n@formula □(1 ÷ x = 5)",
        expect![[r#"
        formula: no trace was found in 1 state of 1 instance, but `1 ÷ x = 5` is undefined or beyond the evaluator where x = 0
    "#]],
    );
}

/// The verdict on `□(x ≤ 9)` with one more event, which takes no state beyond that.
fn check_event(event: &str, expected: Expect) {
    let context = "sets S\nconstants c f\naxiom finite(S) ∧ card(S) = 20 ∧ c ∈ S ∧ f = S × {1}";
    check(&format!("{context}\nvar x ∈ ℕ\ninit x ≔ 0\n{event}\n@p □(x ≤ 9)"), expected);
}

#[test]
fn a_later_bound_does_not_hide_what_is_undefined() {
    check_event(
        "e any p where 10 ÷ (p ∗ p − 1000000) ≤ 10; p ∈ 0‥1 then x ≔ p",
        expect![[r#"
            p: no trace was found in 2 states of 1 instance, but a guard of `e` could not be shown to be well defined where x = 0; if it is true, it takes a proof, which `fix` may find
        "#]],
    );
    check_event(
        "e any p where 10 ÷ (p − 1000) ≤ 10; p ∈ 0‥1 then x ≔ p",
        expect![[r#"
        p: no trace was found in 2 states of 1 instance, but a guard of `e` is not well defined where x = 0
    "#]],
    );
    check_event(
        "e then x :∣ 10 ÷ (x' − 5) ≤ 10 ∧ x' ∈ 0‥1",
        expect![[r#"
        p: no trace was found in 1 state of 1 instance, but an action of `e` is not well defined where x = 0
    "#]],
    );
    check_event(
        "e then x :∣ 10 ÷ (x' ∗ x' − 1000000) ≤ 10 ∧ x' ∈ 0‥1",
        expect![[r#"
            p: no trace was found in 2 states of 1 instance, but an action of `e` could not be shown to be well defined where x = 0; if it is true, it takes a proof, which `fix` may find
        "#]],
    );
    check_event(
        "e any s where s ⊆ ℕ; card(s) = 1; s ⊆ 0‥1",
        expect![[r#"
        p: no trace was found in 1 state of 1 instance, but a guard of `e` is not well defined where x = 0
    "#]],
    );
}

#[test]
fn what_is_well_defined_before_its_bound_is_checked() {
    check_event(
        "e any p where p ∈ ℕ; p mod 2 = 0; p < 5 then x ≔ p",
        expect![[r#"
        p: checked 3 in 1
    "#]],
    );
    check_event(
        "e any p where p ∈ ℕ; p ≥ f(c); p < 5 then x ≔ p",
        expect![[r#"
        p: checked 100 in 20
    "#]],
    );
    check_event(
        "e any p q where p ∈ ℕ; q ∈ ℕ; (p + q) mod (x + 1) = 0; p < 3; q < 3 then x ≔ p",
        expect![[r#"
            p: checked 3 in 1
        "#]],
    );
    check_event(
        "e any p where p ∈ ℕ; min({p, 3}) > 1; p < 5 then x ≔ p",
        expect![[r#"
        p: checked 4 in 1
    "#]],
    );
    check_event(
        "e any s where s ⊆ S; card(s) = 1; s ⊆ {c} then x ≔ card(s)",
        expect![[r#"
        p: checked 2 in 1
    "#]],
    );
    check_event(
        "e then x :∈ 0‥f(c)",
        expect![[r#"
        p: checked 40 in 20
    "#]],
    );
    check_event(
        "e then x :∣ x' ∈ ℕ1 ∧ 6 mod x' = 0 ∧ x' ≤ 6",
        expect![[r#"
        p: checked 5 in 1
    "#]],
    );
    check_event(
        "e then x :∣ 10 ÷ (x' ∗ x' + 1) ≤ 10 ∧ x' ∈ 0‥1",
        expect![[r#"
        p: checked 2 in 1
    "#]],
    );
}

#[test]
fn an_event_that_may_be_enabled_is_not_taken_for_disabled() {
    check(
        "var x ∈ ℕ
        init x ≔ 0
        rare any p where x = 0; p ∗ p = 1000000 then x ≔ 1
        @moves dlf(x = 0)",
        expect![[r#"
            moves: no trace was found in 2 states of 1 instance, but the guard of `rare` could not be evaluated for every value where x = 0; if it is true, it takes a proof, which `fix` may find
        "#]],
    );
    check(
        "var x ∈ ℕ
        init x ≔ 0
        rare any p where p ∗ p = 1000000 then x ≔ 1
        idle
        @forced ◇(x = 1) fair rare",
        expect![[r#"
            forced: no trace was found in 2 states of 1 instance, but the guard of `rare` could not be evaluated for every value where x = 0; if it is true, it takes a proof, which `fix` may find
        "#]],
    );
}

#[test]
fn only_axioms_and_plain_guards_are_assumed() {
    let model = eventb_database::fixture::model(
        "context C constants n axioms @a n ∈ 0‥1 theorem @t n = 0 end
        machine M sees C variables x invariants @i x = 0 events
          event INITIALISATION then @a x ≔ 0 end
          event e where theorem @g x > 5 then @a x ≔ n end
        properties @p □(x = 0) end",
    );
    assert!(matches!(explore(&model.machine, &model.properties[0]), Exploration::Refuted(_)));
}

#[test]
fn checked_needs_every_instance() {
    let machine = "var x ∈ ℕ\ninit x ≔ n\n@p □(x ≥ 0)";
    check(
        &format!("constants n\naxiom n ∈ 1‥5\n{machine}"),
        expect![[r#"
        p: checked 5 in 5
    "#]],
    );
    check(
        &format!("constants n\naxiom n ∈ ℕ\n{machine}"),
        expect![[r#"
            p: no trace was found in 12 states of 12 instances, but the axioms allow more instances than could be tried; if it is true, `fix` may find a proof, and if not, name the values that you suspect in a `search with` clause
        "#]],
    );
    check(
        &format!("constants n\naxiom n ∈ 1‥0\n{machine}"),
        expect![[r#"
            p: no values of the constants satisfy the axiom `C:a1`; correct that first
        "#]],
    );
    let unused = "sets S\nconstants n m f\naxiom n ∈ 1‥2 ∧ m > n ∧ f ∈ S → 1‥m";
    check(
        &format!("{unused}\n{machine}"),
        expect![[r#"
        p: checked 2 in 2
    "#]],
    );
    let machine = "var s ⊆ S\ninit s :∈ ℙ(S)\n@p □(s ⊆ S)";
    check(
        &format!("sets S\naxiom finite(S)\n{machine}"),
        expect![[r#"
            p: no trace was found in 510 states of 8 instances, but the axioms allow more instances than could be tried; if it is true, `fix` may find a proof, and if not, name the values that you suspect in a `search with` clause
        "#]],
    );
    check(
        &format!("sets S\naxiom finite(S) ∧ card(S) ≤ 3\n{machine}"),
        expect![[r#"
        p: checked 14 in 3
    "#]],
    );
}

#[test]
fn the_solver_finds_what_needs_large_values() {
    check(
        "constants n
        axiom n ∈ ℕ
        var x ∈ ℕ
        init x ≔ n
        tick where x > 0; x ≠ 100000 then x ≔ x − 1
        @stuck ◇□(x = 0)",
        expect![[r#"
            stuck: refuted by init [ext]
        "#]],
    );
    check(
        "var x ∈ ℕ
        init x ≔ 0
        add any p where p ∈ ℕ; x = 0 then x ≔ x + p
        reset where x > 0 then x ≔ 0
        @avoids □(x ≠ 54321)
        @seldom ◇□(x ≠ 54321) fair reset",
        expect![[r#"
            avoids: refuted by init add
            seldom: refuted by init [add reset]
        "#]],
    );
}

#[test]
fn an_endless_machine_stops_at_the_limit_or_when_cancelled() {
    let text = "var x ∈ ℕ\ninit x ≔ 0\nup then x ≔ x + 1\n@p □(x ≥ 0)";
    check(
        text,
        expect![[r#"
            p: no trace was found in 401 states of 1 instance, but the limit on states was reached; if it is true, it takes a proof, which `fix` may find
        "#]],
    );
    let (model, cancel) = (model(text), Cancel::default());
    cancel.cancel();
    let found =
        eventb_search::explore(&model.machine, &model.properties[0], &PROVER, &LIMITS, &cancel);
    assert_eq!(found, Exploration::Unknown { stopped: "it was cancelled".into() });
}

#[test]
fn a_large_shared_value_is_explored_without_being_written_out() {
    let model = model(
        "constants A
        axiom A = 1‥5000
        var s ∈ ℤ ↔ ℙ(ℤ)
        init s ≔ A × {A}
        @holds □(s(1) = A)
        @fails □(1 ↦ A ∉ s)",
    );
    let [holds, fails] = [0, 1].map(|at| explore(&model.machine, &model.properties[at]));
    assert_eq!(holds, Exploration::Checked { states: 1, instances: 1 });
    let Exploration::Refuted(trace) = fails else { panic!("{fails:?}") };
    assert!(trace.steps()[0].state[0].1.len() < 100_000);
}

#[test]
fn a_trace_that_is_too_large_to_show_is_not_given() {
    check(
        "var x ∈ ℕ
        var s ⊆ ℕ
        init x ≔ 0; s ≔ 1‥60000
        up where x < 150 then x ≔ x + 1
        @near □(x < 2)
        @far □(x < 150)",
        expect![[r#"
            near: refuted by init up up
            far: no trace was found in 151 states of 1 instance, but a likely one is too large to replay; if it is true, it takes a proof, which `fix` may find
        "#]],
    );
}

#[test]
fn homogeneity() {
    let model = model(
        "var x ∈ ℕ
        init x ≔ 0
        left where x = 0 then x ≔ 1
        right where x = 0 then x ≔ 2
        @converges x > 0
        @diverges x = 0
        @neither x = 1
        @undefined 1 ÷ (x − 1) = 1",
    );
    let lines = model.properties.iter().map(|property| {
        let predicate = property.claim.states()[0];
        match tail_homogeneity(
            &model.machine,
            property,
            predicate,
            &PROVER,
            &LIMITS,
            &Cancel::default(),
        ) {
            Homogeneity::Yes(side) => format!("{side:?}\n"),
            Homogeneity::No { against_convergence, against_divergence } => {
                format!(
                    "no: {} and {}\n",
                    events(&against_convergence),
                    events(&against_divergence)
                )
            }
            Homogeneity::Unknown { .. } => "unknown\n".to_owned(),
        }
    });
    expect![[r#"
        Convergent
        Divergent
        no: init right [ext] and init left [ext]
        unknown
    "#]]
    .assert_eq(&lines.collect::<String>());
}
