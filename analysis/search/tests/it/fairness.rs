//! Weak and strong fairness, groups and `∗`, and the assumptions that are offered.

use eventb_logic::Cancel;
use eventb_search::{Exploration, weakest_fairness};
use expect_test::{Expect, expect};

use crate::verdicts::check;
use crate::{LIMITS, PROVER, explore, model};

/// Two processes and a lock, which goes to any that waits.
const LOCK: &str = "var waiting ⊆ 1‥2
    var owner ∈ 0‥2
    init waiting ≔ ∅; owner ≔ 0
    ask any p where p ∈ 1‥2; p ∉ waiting; p ≠ owner then waiting ≔ waiting ∪ {p}
    enter any p where p ∈ waiting; owner = 0 then waiting ≔ waiting ∖ {p}; owner ≔ p
    leave where owner ≠ 0 then owner ≔ 0";

/// `go` is enabled in every other state of a loop.
const BLINKER: &str = "var x ∈ 0‥2
    init x ≔ 0
    flip where x < 2 then x ≔ 1 − x
    go where x = 1 then x ≔ 2";

#[test]
fn strong_fairness_needs_only_to_be_enabled_again_and_again() {
    check(
        &format!(
            "{BLINKER}
            @weak ◇(x = 2) fair go
            @strong ◇(x = 2) strongly fair go
            @group ◇(x = 2) strongly fair {{go, flip}}
            @all ◇(x = 2) fair ∗"
        ),
        expect![[r#"
            weak: refuted by init [flip flip]
            strong: checked 3 in 1
            group: refuted by init [flip flip]
            all: refuted by init [flip flip]
        "#]],
    );
}

#[test]
fn a_fair_loop_may_avoid_the_states_that_enable_an_event() {
    check(
        "var x ∈ 0‥4
        init x ≔ 0
        up where x < 3 then x ≔ x + 1
        down where x ∈ 1‥3 then x ≔ x − 1
        first where x = 0 then x ≔ 4
        middle where x = 2 then x ≔ 4
        last where x = 3 then x ≔ 4
        @avoids_both ◇(x = 4) strongly fair first, last
        @no_room ◇(x = 4) strongly fair first, middle
        @in_two_rounds ◇(x = 4) strongly fair first, last, middle
        @takes_what_it_passes ◇□(x ≠ 3) strongly fair up, down",
        expect![[r#"
            avoids_both: refuted by init up [up down]
            no_room: checked 5 in 1
            in_two_rounds: checked 5 in 1
            takes_what_it_passes: refuted by init up [up down up up down down]
        "#]],
    );
}

#[test]
fn a_loop_takes_each_strongly_fair_event_that_it_enables() {
    check(
        "var x ∈ 0‥2
        init x ≔ 0
        turn then x ≔ (x + 1) mod 3
        wave where x = 2
        @stops ◇□(x ≠ 1) strongly fair wave",
        expect![[r#"
            stops: refuted by init [turn turn wave turn]
        "#]],
    );
}

#[test]
fn a_star_is_one_assumption_for_each_value() {
    check(
        &format!(
            "{LOCK}
            @whole □(1 ∈ waiting ⇒ ◇(owner = 1)) strongly fair enter
            @weak □(1 ∈ waiting ⇒ ◇(owner = 1)) fair enter(∗)
            @strong □(1 ∈ waiting ⇒ ◇(owner = 1)) strongly fair enter(∗)
            @the_other □(1 ∈ waiting ⇒ ◇(owner = 1)) strongly fair enter(2)
            @each_asks □◇(1 ∈ waiting) fair {{ask(∗), enter(∗)}}
            @one_asks □◇(1 ∈ waiting) fair {{ask, enter}}
            @served_by_any □◇(1 ∈ waiting) fair {{ask(∗), leave}}
            @by_the_state □(1 ∈ waiting ⇒ ◇(owner = 1)) strongly fair enter(min(waiting ∪ {{2}}))
            @undefined □◇(owner = 0) fair enter(min(waiting))"
        ),
        expect![[r#"
            whole: refuted by init ask [ask enter leave]
            weak: refuted by init ask [ask enter leave]
            strong: checked 8 in 1
            the_other: refuted by init ask [ask enter leave]
            each_asks: checked 8 in 1
            one_asks: refuted by init [ask enter leave]
            served_by_any: refuted by init [ask enter leave]
            by_the_state: checked 8 in 1
            undefined: no trace was found in 8 states of 1 instance, but the argument of a fair event has no value
        "#]],
    );
}

#[test]
fn a_member_without_a_star_stands_alone_for_the_values_that_never_occur() {
    check(
        "var done ∈ BOOL
        init done ≔ FALSE
        number any p where p ∈ 1‥2
        truth any b where b ∈ BOOL
        finish then done ≔ TRUE
        @other_numbers ◇(done = TRUE) fair {number(∗), finish}
        @no_other_truth ◇(done = TRUE) fair {truth(∗), finish}",
        expect![[r#"
            other_numbers: checked 2 in 1
            no_other_truth: refuted by init [truth truth]
        "#]],
    );
}

#[test]
fn no_loop_is_fair_to_endless_values() {
    check(
        "var x ∈ BOOL
        init x ≔ FALSE
        pick any p where p ∈ ℕ then x ≔ bool(p = 1000000)
        @each ◇(x = TRUE) fair pick(∗)
        @some ◇(x = TRUE) fair pick(7)",
        expect![[r#"
            each: no trace was found in 1 state of 1 instance, but the evaluator could not replay a likely one; if it is true, it takes a proof, which `fix` may find
            some: refuted by init [pick]
        "#]],
    );
}

/// What the first trace starves, and then what is offered.
fn check_offers(text: &str, expected: Expect) {
    let model = model(text);
    let list = |all: &[_]| Vec::from_iter(all.iter().map(ToString::to_string)).join("; ");
    let lines = model.properties.iter().map(|property| {
        let Exploration::Refuted(trace) = explore(&model.machine, property) else { panic!() };
        let cancel = Cancel::default();
        let offer = weakest_fairness(&model.machine, property, &trace, &PROVER, &LIMITS, &cancel);
        let offer = offer.map_or("nothing".to_owned(), |offer| list(&offer));
        format!("{}: {} → {offer}\n", property.label, list(&trace.starved))
    });
    expected.assert_eq(&lines.collect::<String>());
}

#[test]
fn the_offer_is_strong_or_starred_only_where_it_must_be() {
    check_offers(
        &format!(
            "{LOCK}
            idle
            @free □◇(owner = 0)
            @used □◇(owner ≠ 0)
            @asks □◇(1 ∈ waiting)
            @served □(1 ∈ waiting ⇒ ◇(owner = 1))
            @given_some □(1 ∈ waiting ⇒ ◇(owner = 1)) fair leave
            @each ∀k·k ∈ 1‥2 ⇒ □(k ∈ waiting ⇒ ◇(owner = k))
            @false_anyway ◇□(owner = 0)
            @unsafe □(owner = 0)"
        ),
        expect![[r#"
            free: fair leave → fair leave
            used: fair ask; fair enter → fair ask; fair enter
            asks: fair ask; fair enter → fair leave; fair ask(∗)
            served: fair enter → fair leave; strongly fair enter(∗)
            given_some: fair enter → strongly fair enter(∗)
            each: fair enter → fair leave; strongly fair enter(k)
            false_anyway: fair idle → nothing
            unsafe:  → nothing
        "#]],
    );
    check_offers(
        &format!("{BLINKER}\n@ends ◇(x = 2)"),
        expect![[r#"
        ends: strongly fair go → strongly fair go
    "#]],
    );
}

#[test]
fn the_offer_holds_for_more_than_the_instance_of_the_trace() {
    check_offers(
        "sets JOB
        axiom finite(JOB) ∧ card(JOB) ≤ 3
        var done ⊆ JOB
        init done ≔ ∅
        idle
        work any j where j ∈ JOB then done ≔ done ∪ {j}
        @ends ◇(done = JOB)",
        expect![[r#"
            ends: fair work → fair work(∗)
        "#]],
    );
}

/// Each value of each `∗` would be tried with each of the others.
#[test]
fn advice_on_an_event_with_many_parameters_does_not_hold_up_a_trace() {
    let names = ["a", "b", "c", "d", "e", "f", "g", "h", "i", "j"];
    let guards = Vec::from_iter(names.iter().map(|name| format!("{name} ∈ S"))).join(" ∧ ");
    let model = crate::model(&format!(
        "sets S
        axiom finite(S) ∧ card(S) = 12
        var x ∈ 0‥1
        init x ≔ 0
        idle
        wide any {} where x = 1 ∧ {guards} then x ≔ 0
        @ends ◇(x = 1)",
        names.join(" ")
    ));
    let found = crate::explore(&model.machine, &model.properties[0]);
    assert!(matches!(found, eventb_search::Exploration::Refuted(_)), "{found:?}");
}
