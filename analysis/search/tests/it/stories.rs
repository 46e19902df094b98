use eventb_search::{Exploration, Limits};
use expect_test::{Expect, expect};

use crate::{LIMITS, PROVER, model};

fn check(text: &str, expected: Expect) {
    let model = model(text);
    let (property, limits) = (&model.properties[0], Limits { states: 2000, ..LIMITS });
    match eventb_search::explore(&model.machine, property, &PROVER, &limits, &Default::default()) {
        Exploration::Refuted(trace) => expected.assert_eq(&(trace.story(&property.label) + "\n")),
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_loop_that_starves_one_parameter() {
    check(
        "sets JOB
        var busy ⊆ JOB
        var clock ∈ BOOL
        init busy ≔ JOB; clock ≔ FALSE
        work any j where j ∈ busy then busy ≔ busy ∖ {j}
        assign any j where j ∉ busy then busy ≔ busy ∪ {j}
        @rests ∀k·k ∈ JOB ⇒ □◇(k ∉ busy) fair work",
        expect![[r#"
            This trace violates `rests`.
            With JOB = {JOB1, JOB2}, k = JOB1:
              0. INITIALISATION: busy = {JOB1, JOB2}, clock = FALSE
            Then, for ever:
              1. work(j = JOB2): busy = {JOB1}
              2. assign(j = JOB2): busy = {JOB1, JOB2}
            That is the state after step 0 again, so the loop can go on for ever.
            The loop starves `work(k)`: it is enabled throughout and never taken. `fair work(k)` would rule this trace out, but changes the claim.
        "#]],
    );
}

#[test]
fn stuttering() {
    check(
        "var x ∈ ℕ\ninit x ≔ 0\nwait\ngo then x ≔ 1\n@goes ◇(x = 1)",
        expect![[r#"
        This trace violates `goes`.
          0. INITIALISATION: x = 0
        Then, for ever:
          1. wait: nothing changes
        The loop changes nothing: the machine stutters, staying in this state for ever.
        The loop starves `go`: it is enabled throughout and never taken. `fair go` would rule this trace out, but changes the claim.
    "#]],
    );
}

#[test]
fn a_deadlock() {
    check(
        "sets COLOUR
        constants red green
        axiom partition(COLOUR, {red}, {green})
        var light ∈ COLOUR
        init light ≔ green
        stop where light = green then light ≔ red
        @opens □◇(light = green)",
        expect![[r#"
            This trace violates `opens`.
            With COLOUR = {red, green}:
              0. INITIALISATION: light = green
              1. stop: light = red
            Now no event is enabled: the machine is in a deadlock, and stays in this state for ever (`ext`).
        "#]],
    );
}

#[test]
fn a_long_prefix_is_abridged() {
    check(
        "var x ∈ ℕ\ninit x ≔ 0\nup then x ≔ x + 1\n@small □(x < 1000)",
        expect![[r#"
        This trace violates `small`.
          0. INITIALISATION: x = 0
          1. up: x = 1
          2. up: x = 2
          3. up: x = 3
          4. up: x = 4
          5. up: x = 5
          6. up: x = 6
          7. up: x = 7
          8. up: x = 8
          9. up: x = 9
          10. up: x = 10
          11. up: x = 11
          12. up: x = 12
          13. up: x = 13
          14. up: x = 14
          … 971 more steps
          986. up: x = 986
          987. up: x = 987
          988. up: x = 988
          989. up: x = 989
          990. up: x = 990
          991. up: x = 991
          992. up: x = 992
          993. up: x = 993
          994. up: x = 994
          995. up: x = 995
          996. up: x = 996
          997. up: x = 997
          998. up: x = 998
          999. up: x = 999
          1000. up: x = 1000
        That violates the property, whatever happens next.
    "#]],
    );
}
