//! The search never hands over a faulty run, so these are made here: each differs from a true
//! violation in one respect.

use eventb_database::fixture;
use eventb_logic::{Valuation, Value};

use super::Replay;
use eventb_animator::Cause::{Event, Ext, Initialisation};
use eventb_animator::{Cause, Run, Step};

const MODEL: &str = "
context C constants n axioms @a n ∈ 1‥2 end
machine M sees C variables x y invariants @x x ∈ ℕ @y y ∈ ℕ
events
  event INITIALISATION then @a x, y ≔ 0, 0 end
  event idle where @g x = 0 end
  event set any p where @g x = 0 ∧ p ∈ 1‥n then @a x ≔ p end
properties
  @stays □(x = 0)
  @leaves ◇(x = 2)
  @fairly ◇(x = 2) fair set
  @moves dlf(⊤)
  @diverges div(⊥)
end";

/// The properties that a run refutes. Its steps come after an initialisation to `start`.
fn refuted(n: i64, start: i64, steps: &[(Cause, i64, i64)], loop_start: Option<usize>) -> String {
    let model = fixture::model(MODEL);
    let mut instance = Valuation::default();
    instance.insert("n", Value::int(n));
    let steps = [(Initialisation, start, 0)].into_iter().chain(steps.iter().cloned());
    let steps =
        steps.map(|(cause, x, y)| Step { cause, state: vec![Value::int(x), Value::int(y)] });
    let run = Run { instance, steps: steps.collect(), loop_start };
    let refuted =
        model.properties.iter().filter(|own| Replay::new(&model.machine, &run).refutes(own));
    refuted.map(|property| property.label.as_str()).collect::<Vec<_>>().join(" ")
}

fn set(p: i64) -> Cause {
    Event(1, vec![Value::int(p)])
}

#[test]
fn a_run_refutes_only_what_it_violates() {
    assert_eq!(refuted(1, 0, &[(set(1), 1, 0)], None), "stays");
    assert_eq!(refuted(1, 0, &[(set(1), 1, 0), (Ext, 1, 0)], Some(1)), "stays leaves fairly moves");
    assert_eq!(refuted(1, 0, &[(Event(0, vec![]), 0, 0)], Some(0)), "leaves diverges");
}

#[test]
fn what_is_not_a_trace_refutes_nothing() {
    let faults = [
        ("an axiom is false", refuted(3, 0, &[(set(1), 1, 0)], None)),
        ("the start is wrong", refuted(1, 1, &[], None)),
        ("a guard is false", refuted(1, 0, &[(set(2), 2, 0)], None)),
        ("an action is wrong", refuted(2, 0, &[(set(1), 2, 0)], None)),
        ("another variable changes", refuted(1, 0, &[(set(1), 1, 1)], None)),
        ("a parameter is missing", refuted(1, 0, &[(Event(1, vec![]), 1, 0)], None)),
        ("the loop does not close", refuted(1, 0, &[(set(1), 1, 0)], Some(0))),
        ("an event is enabled at ext", refuted(1, 0, &[(Ext, 0, 0)], Some(0))),
        ("ext changes the state", refuted(1, 0, &[(set(1), 1, 0), (Ext, 1, 1)], None)),
    ];
    for (fault, refuted) in faults {
        assert_eq!(refuted, "", "although {fault}");
    }
}

#[test]
fn a_value_outside_its_type_refutes_nothing() {
    let model = fixture::model(
        "context C sets S constants c axioms @a c ∈ S end
        machine M sees C variables x done invariants @x x ∈ S @done done ∈ BOOL
        events
          event INITIALISATION then @a x :∈ S @b done ≔ FALSE end
          event finish any p where @g p ∈ S then @a done ≔ TRUE end
        properties @never □(done = FALSE) end",
    );
    let refutes = |[c, x, p]: [Value; 3]| {
        let mut instance = Valuation::default();
        instance.set_size("S", 2);
        instance.insert("c", c);
        let step = |cause, done| Step { cause, state: vec![x.clone(), Value::Bool(done)] };
        let steps = vec![step(Initialisation, false), step(Event(0, vec![p]), true)];
        let run = Run { instance, steps, loop_start: None };
        Replay::new(&model.machine, &run).refutes(&model.properties[0])
    };
    let sound = [0, 1, 1].map(|index| Value::element("S", index));
    assert!(refutes(sound.clone()));
    for stranger in [Value::element("S", 2), Value::element("T", 0), Value::int(0)] {
        for at in 0..sound.len() {
            let mut values = sound.clone();
            values[at] = stranger.clone();
            assert!(!refutes(values), "with {stranger:?} at {at}");
        }
    }
}

/// The labels of the properties that a run of the machine below refutes. Each step is an event, its
/// parameter and the value of `x` after it.
fn refuted_by_steps(properties: &str, steps: &[(usize, i64, i64)], start: Option<usize>) -> String {
    let model = fixture::model(&format!(
        "machine M variables x invariants @x x ∈ ℕ
        events
          event INITIALISATION then @a x ≔ 0 end
          event flip any p where @g p ∈ 1‥2 then @a x ≔ 1 − x end
          event rest any p where @g x = 1 ∧ p = 0 end
        properties {properties} end"
    ));
    let step = |cause, x| Step { cause, state: vec![Value::int(x)] };
    let later = steps.iter().map(|&(event, p, x)| step(Event(event, vec![Value::int(p)]), x));
    let steps = [step(Initialisation, 0)].into_iter().chain(later).collect();
    let run = Run { instance: Valuation::default(), steps, loop_start: start };
    let refuted = model.properties.iter().filter(|own| {
        let mut replay = Replay::new(&model.machine, &run);
        replay.hints = [0, 1, 2].map(Value::int).to_vec();
        replay.refutes(own)
    });
    refuted.map(|property| property.label.as_str()).collect::<Vec<_>>().join(" ")
}

#[test]
fn an_unfair_loop_refutes_nothing() {
    let properties = "@weak ◇(x = 2) fair rest @strong ◇(x = 2) strongly fair rest
        @whole ◇(x = 2) fair flip @each ◇(x = 2) fair flip(∗) @group ◇(x = 2) strongly fair {rest, flip(2)}";
    let refuted = |steps: &[_]| refuted_by_steps(properties, steps, Some(0));
    assert_eq!(refuted(&[(0, 1, 1), (0, 1, 0)]), "weak whole");
    assert_eq!(refuted(&[(0, 1, 1), (0, 2, 0)]), "weak whole each group");
    assert_eq!(refuted(&[(0, 1, 1), (1, 0, 1), (0, 1, 0)]), "weak strong whole group");
}

#[test]
fn the_past_is_read_on_later_rounds_of_the_loop() {
    let properties = "@true ◇(x = 0 ∧ previously(x = 1 ∧ previously previously(x = 1)))
        @false □◇historically(x = 0)";
    assert_eq!(refuted_by_steps(properties, &[(0, 1, 1), (0, 1, 0)], Some(0)), "false");
}

#[test]
fn nothing_is_known_past_the_last_state() {
    let properties = "@step □(x' = 1) @next □next(x = 1) @event □¬[rest] @enabled □¬enabled(rest)";
    assert_eq!(refuted_by_steps(properties, &[(0, 1, 1)], None), "enabled");
}

#[test]
fn the_values_that_were_not_tried_must_make_no_difference() {
    let properties = "@untried ∃n·□(x + 7 ≥ n ∧ n > 5) @bounded ∃n·n ∈ 0‥2 ∧ □(x = n)";
    assert_eq!(refuted_by_steps(properties, &[(0, 1, 1)], None), "bounded");
}
