//! Short clauses for claims about events, steps and the past, on machines that no table can cover.

use expect_test::{Expect, expect};

use crate::{model, proof, suggested};

#[track_caller]
fn check(machine: &str, property: &str, expected: Expect) {
    expected.assert_eq(&proof(machine, property).unwrap_or_else(|| "none".to_owned()));
}

/// A request starts some work, and is granted once that is done.
const SERVER: &str = "
    busy work served | busy ∈ BOOL ∧ work ∈ ℤ ∧ served ∈ ℤ | busy, work, served ≔ FALSE, 0, 0
    request n | busy = FALSE ∧ n ∈ ℕ | busy, work ≔ TRUE, n
    toil | work > 0 | work ≔ work − 1
    grant | busy = TRUE ∧ work = 0 | busy, served ≔ FALSE, served + 1";

/// Climbs by ever longer steps.
const CLIMB: &str = "
    x d | x ∈ ℤ ∧ d ∈ ℤ | x, d ≔ 0, 1
    climb | ⊤ | x, d ≔ x + d, d + 1";

/// Counts down from anywhere, unless a failure sets it back.
const RETRY: &str = "
    x | x ∈ ℕ | x :∈ ℕ
    work | x > 0 | x ≔ x − 1
    fail n | x > 0 ∧ n ∈ ℕ | x ≔ x + n";

#[test]
fn formulas_about_one_step() {
    check(CLIMB, "□(x' > x)", expect!["invariant d > 0"]);
    check(SERVER, "□([toil] ⇒ next(busy = TRUE))", expect!["invariant busy = FALSE ⇒ work ≤ 0"]);
    check(SERVER, "□¬deadlock", expect![[""]]);
    check(SERVER, "□(served' = served)", expect![["none"]]);
}

#[test]
fn what_holds_from_a_trigger_on() {
    check(CLIMB, "□(x > 5 ⇒ □(x > 3))", expect!["invariant d ≥ 0"]);
    check(
        SERVER,
        "□(work > 0 ⇒ (busy = TRUE unless [grant]))",
        expect!["invariant busy = FALSE ⇒ work ≤ 0"],
    );
    check(
        SERVER,
        "□([grant] ⇒ next □(served > 0))",
        expect![[r#"
        invariant previously [grant] ⇒ served > 0
        invariant served ≥ 0"#]],
    );
}

#[test]
fn events_as_triggers_and_goals() {
    check(
        SERVER,
        "□◇[grant]",
        expect![[r#"
        variant {FALSE ↦ 1, TRUE ↦ 0}(busy), work
        invariant work ∈ ℕ"#]],
    );
    check(
        SERVER,
        "□([request] ⇒ ◇[grant])",
        expect![[r#"
            variant work
            via busy = TRUE
            invariant work ∈ ℕ"#]],
    );
    check(
        SERVER,
        "□(busy = TRUE ⇒ ◇enabled(grant))",
        expect![[r#"
        variant work
        invariant work ∈ ℕ"#]],
    );
    let idling = format!("{SERVER}\n idle | busy = FALSE |");
    check(
        &idling,
        "□([request] ⇒ ◇[grant])",
        expect![[r#"
            variant work
            via busy = TRUE
            invariant work ∈ ℕ"#]],
    );
    check(&idling, "□◇[grant]", expect![["none"]]);
    check(
        &idling,
        "□◇[grant] fair request",
        expect![[r#"
        variant {FALSE ↦ 1, TRUE ↦ 0}(busy), work
        invariant work ∈ ℕ
        helpful request"#]],
    );
}

#[test]
fn claims_that_have_a_normal_form() {
    check(
        SERVER,
        "¬◇□(busy = TRUE)",
        expect![[r#"
        variant work
        invariant work ∈ ℕ"#]],
    );
    check(
        SERVER,
        "□((busy = FALSE ∨ ◇(work = 0)) ∧ served ≥ 0)",
        expect![[r#"
        variant work
        invariant work ∈ ℕ"#]],
    );
}

#[test]
fn claims_under_a_condition_or_an_assumption() {
    let either_way = "x | x ∈ ℤ | x :∈ ℤ \n down | x ≠ 0 | x ≔ x − 1";
    check(
        either_way,
        "x > 5 ⇒ ◇(x = 0)",
        expect![[r#"
        variant x
        via x > 0"#]],
    );
    check(
        either_way,
        "□(x > 5 ⇒ ◇□(x = 0))",
        expect![[r#"
        variant x
        via x > 0"#]],
    );
    check(RETRY, "◇□¬[fail] ⇒ ◇(x = 0)", expect!["variant x"]);
    check(RETRY, "◇(x = 0)", expect![["none"]]);
}

#[test]
fn formulas_about_the_past() {
    check(SERVER, "□([grant] ⇒ once [request])", expect!["invariant busy = TRUE ⇒ once [request]"]);
    check(
        SERVER,
        "□([toil] ⇒ (¬[grant] since [request]))",
        expect![[r#"
        invariant (¬[grant] since [request]) ⇔ [request] ∨ (¬[grant] ∧ previously (¬[grant] since [request]))
        invariant work > 0 ⇒ ¬(∃n·busy = FALSE ∧ n ∈ ℕ)
        invariant busy = bool(previously (¬[grant] since [request]))"#]],
    );
    check(
        SERVER,
        "□(served = 0 ⇒ ¬previously once [grant])",
        expect![[r#"
        invariant once [grant] ⇔ [grant] ∨ previously once [grant]
        invariant served ≥ 0"#]],
    );
    check(CLIMB, "□historically(x ≥ 0)", expect!["invariant d ≥ 0"]);
    check(SERVER, "□([grant] ⇒ once [toil])", expect![["none"]]);
}

#[test]
fn helpful_groups_and_members_of_families() {
    let two_ways = "
        x f | x ∈ ℕ ∧ f ∈ BOOL | x :∈ ℕ; f ≔ TRUE
        left | x > 0 ∧ f = TRUE | x ≔ x − 1
        right | x > 0 ∧ f = FALSE | x ≔ x − 1
        flip | ⊤ | f ≔ bool(f = FALSE)";
    check(
        two_ways,
        "◇(x = 0) fair {left, right}",
        expect![[r#"
        variant x
        helpful {left, right}"#]],
    );
    check(
        two_ways,
        "◇(x = 0) strongly fair left \n fair right",
        expect![[r#"
        variant x
        helpful left when ⊤"#]],
    );
    check(two_ways, "◇(x = 0) fair left right", expect![["none"]]);
    let jobs = "context C sets P axioms @a finite(P)
        todo | todo ⊆ P | todo ≔ P
        do p | p ∈ todo | todo ≔ todo ∖ {p}
        idle | ⊤ |";
    check(jobs, "∀q·q ∈ P ⇒ ◇(q ∉ todo) fair do(∗)", expect!["helpful do(q)"]);
    check(
        jobs,
        "◇(todo = ∅) fair do(∗)",
        expect![[r#"
        variant todo
        helpful ∀p·do(p)"#]],
    );
    let owned = "context C sets P
        x owner | x ∈ ℕ ∧ owner ∈ P | x :∈ ℕ; owner :∈ P
        serve p | p ∈ P ∧ x > 0 | x ≔ {TRUE ↦ x − 1, FALSE ↦ x}(bool(p = owner))";
    check(
        owned,
        "◇(x = 0) fair serve(∗)",
        expect![[r#"
        variant x
        helpful serve(owner)"#]],
    );
}

#[test]
fn no_helpful_event_is_needed_where_every_step_makes_progress() {
    let idling = format!("{SERVER}\n idle | work = 0 |");
    check(
        &idling,
        "□([request] ⇒ ◇[grant]) fair grant",
        expect![[r#"
        variant work
        via busy = TRUE
        invariant work ∈ ℕ
        helpful grant"#]],
    );
}

#[test]
fn clauses_that_fail_for_want_of_a_variant_are_not_the_best_candidate() {
    let typed = model(CLIMB, "@p □(x ≥ 0) ∧ □◇(x = 0)");
    assert_eq!(suggested(&typed.machine, &typed.properties[0]), None);
}
