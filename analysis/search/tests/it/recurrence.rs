//! Runs that never repeat a state: the check of a recurrent set, and the search for one.

use std::time::Duration;

use eventb_animator::{Cause, Run, Step};
use eventb_logic::{Cancel, Claim, Machine, Property, Temporal, Term, Valuation, Value};
use eventb_search::{Exploration, Limits, Recurrence, Trace, confirm_recurrence, find_recurrence};
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::{PROVER, explore, model};

/// A machine with its first property, and the predicates that its other properties state.
pub(crate) fn parts(text: &str) -> (Machine, Property, Vec<Term>) {
    let model = model(text);
    let mut properties = model.properties.iter().map(|own| Property::clone(own));
    let first = properties.next().unwrap();
    let stated = properties.flat_map(|own| own.claim.as_terms()).collect();
    (Machine::clone(&model.machine), first, stated)
}

/// The parts of the negated claim that speak of one position.
fn leaves(property: &Property) -> Vec<Term> {
    let Claim::Temporal(formula) = &property.claim else { return property.claim.as_terms() };
    let mut all = Vec::new();
    formula.negated().walk(&mut |part: &Temporal| all.extend(part.as_local()));
    all
}

/// A run of a machine with one variable, on which the first event takes each step.
pub(crate) fn run(values: &[i64]) -> Run {
    let step = |(at, &value): (usize, &i64)| Step {
        cause: if at == 0 { Cause::Initialisation } else { Cause::Event(0, Vec::new()) },
        state: vec![Value::int(value)],
    };
    let steps = values.iter().enumerate().map(step).collect();
    Run { instance: Valuation::default(), steps, loop_start: None }
}

fn confirm(machine: &Machine, property: &Property, prefix: Run, forever: Recurrence) -> bool {
    let (time, cancel) = (Duration::from_secs(20), Cancel::default());
    confirm_recurrence(machine, property, prefix, forever, &PROVER, time, &cancel).is_some()
}

/// Whether a set is confirmed for a counter from 0 with these events, of which the run takes the
/// first. It is offered with every part of the negated claim as `always`.
fn confirms(events: &str, claim: &str, prefix: &[i64], set: &str) -> bool {
    let text = format!("var x ∈ ℤ\ninit x ≔ 0\n{events}\n@p {claim}\n@set {set}");
    let (machine, property, mut stated) = parts(&text);
    let always = Vec::from_iter(leaves(&property).pop());
    let forever = Recurrence {
        set: stated.remove(0),
        events: vec![0],
        always,
        recurring: vec![],
        horizon: 0,
    };
    confirm(&machine, &property, run(prefix), forever)
}

const UP: &str = "up then x ≔ x + 1";

#[test]
fn a_recurrent_set_is_confirmed() {
    assert!(confirms(UP, "◇(x < 0)", &[0], "x ≥ 0"));
    assert!(confirms(UP, "□(x = 1 ⇒ ◇(x = 0))", &[0, 1, 2], "x ≥ 2"));
    assert!(confirms(UP, "conv(x > 0)", &[0, 1], "x > 0"));
    assert!(confirms("up then x :∣ x' > x", "◇(x < 0)", &[0], "x ≥ 0"));
}

#[test]
fn the_prefix_must_be_a_run_that_ends_in_the_set() {
    assert!(!confirms(UP, "◇(x < 0)", &[1], "x ≥ 0"));
    assert!(!confirms(UP, "◇(x < 0)", &[0, 2], "x ≥ 0"));
    assert!(!confirms(UP, "◇(x = 3)", &[0], "x > 3"));
}

#[test]
fn the_prefix_must_play_its_part_in_the_violation() {
    assert!(!confirms(UP, "◇(x = 1)", &[0, 1, 2], "x ≥ 2"));
    assert!(!confirms(UP, "□(x < 0 ⇒ ◇(x = 0))", &[0, 1, 2], "x ≥ 2"));
    assert!(!confirms(UP, "x = 1 ⇒ ◇(x < 0)", &[0, 1, 2], "x ≥ 2"));
}

#[test]
fn the_set_must_exclude_the_goal_and_be_closed() {
    assert!(!confirms(UP, "◇(x = 9)", &[0], "x ≥ 0"));
    assert!(!confirms(UP, "◇(x = 9)", &[0], "x < 9"));
}

#[test]
fn each_step_must_be_enabled_defined_and_feasible() {
    for event in [
        "up where x ≠ 9 then x ≔ x + 1",
        "up where 1 ÷ (x − 9) = 1 ÷ (x − 9) then x ≔ x + 1",
        "up then x ≔ x + 1 + 0 ∗ (1 ÷ (x − 9))",
        "up then x :∈ x + 1‥9",
        "up then x :∣ x' > x ∧ x ≠ 9",
    ] {
        assert!(!confirms(event, "◇(x < 0)", &[0], "x ≥ 0"), "{event}");
    }
    assert!(!confirms(UP, "◇(0 ∗ (1 ÷ (x − 9)) > 0)", &[0], "x ≥ 0"));
}

#[test]
fn the_run_must_be_fair() {
    let with = |guard: &str, fairness: &str| {
        let events = format!("{UP}\nquit where {guard} then x ≔ −1");
        confirms(&events, &format!("◇(x < 0) {fairness}"), &[0], "x ≥ 0")
    };
    assert!(with("x > 5", "fair up"));
    assert!(with("x > 5", "fair {up, quit}"));
    assert!(with("x < 0", "strongly fair quit"));
    assert!(!with("x > 5", "fair quit"));
    assert!(!with("x mod 2 = 0", "strongly fair quit"));
    let events = format!("{UP}\nquit any p where p ∈ 0‥x; p > 5 then x ≔ −1");
    assert!(confirms(&events, "◇(x < 0) fair quit(3)", &[0], "x ≥ 0"));
    assert!(!confirms(&events, "◇(x < 0) fair quit(∗)", &[0], "x ≥ 0"));
}

fn find(text: &str) -> Option<Trace> {
    let (machine, property, _) = parts(text);
    find_recurrence(&machine, &property, &PROVER, &Limits::default(), &Cancel::default())
}

/// The evaluator cannot try every `k`, and the first event would make the sets grow.
#[test]
fn finds_a_set_where_only_the_numbers_in_a_function_grow() {
    let found = find(
        "constants bin
        axiom bin = ℕ × {0}
        var seen ⊆ ℕ
        var hits ∈ seen → ℕ
        init seen ≔ {0}; hits ≔ {0 ↦ 0}
        add any k where k ∈ ℕ ∖ seen then seen ≔ seen ∪ {k}; hits(k) ≔ 0
        hit any k where k ∈ seen then hits(k) ≔ hits(k) + 1
        @p □◇(∃k·k ∈ ℕ ∧ bin(k) ∉ bin[seen])",
    );
    assert_eq!(found.unwrap().forever().unwrap().events, ["hit"]);
}

#[test]
fn finds_a_set_for_each_kind_of_claim() {
    let counter = "var x ∈ ℤ\nvar b ∈ BOOL\ninit x ≔ 0; b ≔ TRUE\n\
        up then x ≔ x + 1; b ≔ bool(b = FALSE)\nquit where b = TRUE then x ≔ −1";
    for claim in [
        "◇(x < 0)",
        "□◇(x < 3)",
        "□(x = 2 ⇒ ◇(x = 1))",
        "x ≥ 0 until x < 0",
        "◇□(b = TRUE)",
        "conv(x > 4)",
        "div(b = TRUE)",
        "□◇[quit]",
        "□◇(b = TRUE) ⇒ ◇(x < 0)",
        "□(∀n·x = n ⇒ ◇(x < n))",
        "◇(x < 0) fair quit",
    ] {
        assert!(find(&format!("{counter}\n@p {claim}")).is_some(), "{claim}");
    }
    assert_eq!(find(&format!("{counter}\n@p ◇(x < 0) strongly fair quit")), None);
}

#[test]
fn the_set_is_for_the_instance_of_the_prefix() {
    let trace = find(
        "sets S\nconstants k\naxiom k ∈ −1‥1\nvar x ∈ ℤ\nvar s ∈ S\ninit x ≔ 1; s :∈ S\n\
         add where k ≠ 0 then x ≔ x + k\nstop where k = 0 then x ≔ 0\n@p ◇(x = 0)",
    );
    let constants = trace.unwrap().constants();
    assert!(constants.contains(&("k".into(), "1".to_owned())), "{constants:?}");
}

#[test]
fn the_story_tells_how_the_run_goes_on() {
    let trace = find(&format!("var x ∈ ℤ\ninit x ≔ 0\n{UP}\n@p ◇(x < 0)")).unwrap();
    expect_test::expect![[r#"
        This trace violates `p`.
          0. INITIALISATION: x = 0
        Then, for ever, steps of `up`:
          always x ≥ 0
        The prover has shown that the machine can always go on like this. No state needs to repeat."#]]
    .assert_eq(&trace.story("p"));
}

const GUARDS: &[&str] = &["x ≥ 0", "x = 0", "x ≠ 1", "x < 2", "x > 0"];
const VALUES: &[&str] = &["x", "0", "1", "2", "2 − x", "(x + 1) mod 3"];
const ATOMS: &[&str] = &["x = 0", "x ≠ 1", "x = 2", "x' > x", "[a]", "[c(1)]", "enabled(b)"];
const SETS: &[&str] = &["x ∈ 0‥2", "x ∈ 0‥1", "x ∈ {0, 2}", "x = 0"];
pub(crate) const CLAIMS: &[&str] = &[
    "◇(P)",
    "□◇(P)",
    "◇□(P)",
    "□((P) ⇒ ◇(Q))",
    "(P) until (Q)",
    "¬((P) until □(Q))",
    "¬((P) unless (Q))",
    "□◇(P) ⇒ □◇(Q)",
    "◇□(P) ∨ ◇□(Q)",
    "(P) ⇒ next(◇(Q))",
    "conv(x ≠ 1)",
    "div(x ≠ 1)",
];
pub(crate) const FAIRNESS: &[&str] =
    &["fair a", "fair b", "strongly fair b", "fair {a, b}", "fair c(∗)", "strongly fair c(∗)"];

/// A machine of three states with a property. `TICK` stands for a further action of each event.
fn finite_machine() -> impl Strategy<Value = String> {
    let event = || (select(GUARDS), select(VALUES));
    let claim = (select(CLAIMS), select(ATOMS), select(ATOMS), subsequence(FAIRNESS, 0..=2));
    (event(), event(), select(GUARDS), claim).prop_map(|(a, b, c, (claim, p, q, fairness))| {
        format!(
            "var x ∈ 0‥2\ninit x ≔ 0TICK\na where {} then x ≔ {}TICK\nb where {} then x ≔ {}TICK\n\
             c any p where p ∈ 0‥1; {c}; p ≠ x then x :∈ {{p, x}}TICK\n@p {} {}",
            a.0,
            a.1,
            b.0,
            b.1,
            claim.replace('P', p).replace('Q', q),
            fairness.join(" "),
        )
    })
}

/// Runs a test, and requires that it met its case in one of ten tries at least.
pub(crate) fn often<S: Strategy>(
    cases: u32,
    strategy: S,
    test: impl Fn(S::Value) -> Result<bool, TestCaseError>,
) {
    let asked = std::env::var("PROPTEST_CASES").ok().and_then(|cases| cases.parse().ok());
    let cases = asked.unwrap_or(cases);
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(15),
        failure_persistence: None,
        ..Config::default()
    };
    let met = std::cell::Cell::new(0);
    let counted = |value| test(value).map(|is_met| met.set(met.get() + u32::from(is_met)));
    TestRunner::new(config).run(&strategy, counted).unwrap();
    assert!(met.get() * 10 >= cases, "{} of {cases}", met.get());
}

/// The explorer decides a finite machine by another argument: fair loops in a product graph.
pub(crate) fn is_false(text: &str) -> bool {
    let (machine, property, _) = parts(&text.replace("TICK", ""));
    match explore(&machine, &property) {
        Exploration::Refuted(_) => true,
        Exploration::Checked { .. } => false,
        Exploration::Unknown { stopped } => panic!("{stopped}"),
    }
}

#[test]
fn no_random_set_is_confirmed_against_a_true_property() {
    let guess = (select(SETS), any::<[u8; 2]>(), 0..3usize);
    often(40, (finite_machine(), prop::collection::vec(guess, 6)), |(text, guesses)| {
        if is_false(&text) {
            return Ok(false);
        }
        for (set, masks, horizon) in guesses {
            let (machine, property, mut stated) =
                parts(&format!("{}\n@set {set}", text.replace("TICK", "")));
            let [always, recurring] = masks.map(|mask| {
                let all = leaves(&property).into_iter().zip(0..8);
                all.filter(|(_, bit)| mask >> bit & 1 == 1).map(|(leaf, _)| leaf).collect()
            });
            let forever = Recurrence {
                set: stated.remove(0),
                events: vec![0, 1, 2],
                always,
                recurring,
                horizon,
            };
            prop_assert!(!confirm(&machine, &property, run(&[0]), forever.clone()), "{forever:?}");
        }
        Ok(true)
    });
}

/// A clock that each event advances keeps states from repeating, and changes no verdict.
#[test]
fn a_machine_with_a_clock_is_refuted_only_if_it_is_without() {
    often(16, finite_machine(), |text| {
        let clocked = text.replacen("TICK", "; t ≔ 0", 1).replace("TICK", "; t ≔ t + 1");
        // Half of the claims are true, and on those the search uses up whatever it is given.
        let (machine, property, _) = parts(&format!("var t ∈ ℕ\n{clocked}"));
        let (limits, cancel) = (Limits::for_seconds(0.6), Cancel::default());
        let is_refuted = find_recurrence(&machine, &property, &PROVER, &limits, &cancel).is_some();
        prop_assert!(!is_refuted || is_false(&text));
        Ok(is_refuted)
    });
}
