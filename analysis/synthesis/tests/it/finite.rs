//! Every true property of a finite machine gets a proof, and no false one.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::{model, suggested, written};

/// The machines have `x` and `y` below this, so a state is `SIDE ∗ x + y`.
const SIDE: usize = 4;
type States = BTreeSet<usize>;

#[derive(Clone, Debug)]
enum Test {
    /// On `x` or `y`.
    Equal(bool, usize),
    Below(bool, usize),
    Ordered,
    Among(States),
    Not(Box<Test>),
    Both(Box<Test>, Box<Test>),
    Either(Box<Test>, Box<Test>),
}

fn part(state: usize, is_x: bool) -> usize {
    if is_x { state / SIDE } else { state % SIDE }
}

fn name(is_x: bool) -> &'static str {
    if is_x { "x" } else { "y" }
}

impl Test {
    fn holds(&self, state: usize) -> bool {
        match self {
            Test::Equal(is_x, value) => part(state, *is_x) == *value,
            Test::Below(is_x, value) => part(state, *is_x) < *value,
            Test::Ordered => part(state, true) <= part(state, false),
            Test::Among(states) => states.contains(&state),
            Test::Not(inner) => !inner.holds(state),
            Test::Both(a, b) => a.holds(state) && b.holds(state),
            Test::Either(a, b) => a.holds(state) || b.holds(state),
        }
    }

    fn text(&self) -> String {
        match self {
            Test::Equal(is_x, value) => format!("{} = {value}", name(*is_x)),
            Test::Below(is_x, value) => format!("{} < {value}", name(*is_x)),
            Test::Ordered => "x ≤ y".to_owned(),
            Test::Among(states) => format!("{SIDE} ∗ x + y ∈ {states:?}"),
            Test::Not(inner) => format!("¬({})", inner.text()),
            Test::Both(a, b) => format!("({}) ∧ ({})", a.text(), b.text()),
            Test::Either(a, b) => format!("({}) ∨ ({})", a.text(), b.text()),
        }
    }
}

#[derive(Clone, Debug)]
enum Change {
    None,
    Set(usize),
    Add(usize),
    AddOther,
    Either(usize, usize),
    /// To the event's parameter, which is at most the variable's value.
    Lower,
}

impl Change {
    fn outcomes(&self, own: usize, other: usize) -> Vec<usize> {
        match *self {
            Change::None => vec![own],
            Change::Set(value) => vec![value],
            Change::Add(amount) => vec![(own + amount) % SIDE],
            Change::AddOther => vec![(own + other) % SIDE],
            Change::Either(a, b) => vec![a, b],
            Change::Lower => (0..=own).collect(),
        }
    }

    fn action(&self, own: &str) -> Option<String> {
        Some(match self {
            Change::None => return None,
            Change::Set(value) => format!("{own} ≔ {value}"),
            Change::Add(amount) => format!("{own} ≔ ({own} + {amount}) mod {SIDE}"),
            Change::AddOther => format!("{own} ≔ (x + y) mod {SIDE}"),
            Change::Either(a, b) => format!("{own} :∈ {{{a}, {b}}}"),
            Change::Lower => format!("{own} ≔ new_{own}"),
        })
    }
}

#[derive(Clone, Debug)]
struct Machine {
    start: usize,
    events: Vec<(Test, Change, Change)>,
}

impl Machine {
    fn text(&self) -> String {
        let (x, y, top) = (part(self.start, true), part(self.start, false), SIDE - 1);
        let mut text = format!("x y | x ∈ 0‥{top} ∧ y ∈ 0‥{top} | x, y ≔ {x}, {y}\n");
        for (index, (guard, x, y)) in self.events.iter().enumerate() {
            let (mut head, mut guard, changes) =
                (format!("e{index}"), guard.text(), [("x", x), ("y", y)]);
            for (own, _) in changes.iter().filter(|(_, change)| matches!(change, Change::Lower)) {
                head += &format!(" new_{own}");
                guard += &format!(" ∧ new_{own} ∈ 0‥{own}");
            }
            let actions =
                Vec::from_iter(changes.iter().filter_map(|(own, change)| change.action(own)));
            text += &format!("{head} | {guard} | {}\n", actions.join(";"));
        }
        text
    }

    /// A deadlock is its own successor.
    fn next(&self, state: usize) -> States {
        let (x, y) = (part(state, true), part(state, false));
        let mut next = States::new();
        for (_, on_x, on_y) in self.events.iter().filter(|(guard, ..)| guard.holds(state)) {
            for new_x in on_x.outcomes(x, y) {
                next.extend(on_y.outcomes(y, x).iter().map(|new_y| SIDE * new_x + new_y));
            }
        }
        if next.is_empty() { States::from([state]) } else { next }
    }

    fn reached(&self, mut states: States) -> States {
        let mut pending = Vec::from_iter(states.iter().copied());
        while let Some(state) = pending.pop() {
            pending.extend(self.next(state).into_iter().filter(|&next| states.insert(next)));
        }
        states
    }

    /// Whether some trace from `state` never meets `goal`.
    fn can_avoid(&self, state: usize, goal: &Test) -> bool {
        let mut states = States::from([state]);
        for _ in 0..=SIDE * SIDE {
            states = states
                .iter()
                .filter(|&&own| !goal.holds(own))
                .flat_map(|&own| self.next(own))
                .collect();
        }
        !states.is_empty()
    }

    /// Invariance, existence, progress and persistence, each with whether it is true.
    fn claims(&self, p: &Test, q: &Test) -> [(String, bool); 4] {
        let reachable = self.reached(States::from([self.start]));
        let all = |test: &dyn Fn(usize) -> bool| reachable.iter().all(|&state| test(state));
        let recurs = |state: usize| self.reached(self.next(state)).contains(&state);
        let (trigger, goal) = (p.text(), q.text());
        [
            (format!("□({goal})"), all(&|state| q.holds(state))),
            (format!("□◇({goal})"), all(&|state| !self.can_avoid(state, q))),
            (
                format!("□({trigger} ⇒ ◇({goal}))"),
                all(&|state| !p.holds(state) || !self.can_avoid(state, q)),
            ),
            (format!("◇□({goal})"), all(&|state| q.holds(state) || !recurs(state))),
        ]
    }
}

/// The claims about `q`, and as few of them are true, each false one again with a goal that is
/// widened by just enough states.
fn claims(machine: &Machine, p: &Test, q: &Test) -> Vec<(usize, String, bool)> {
    let mut all = Vec::new();
    for (kind, (claim, is_true)) in machine.claims(p, q).into_iter().enumerate() {
        all.push((kind, claim, is_true));
        let widened = |more: &States| {
            let goal = Test::Either(Box::new(q.clone()), Box::new(Test::Among(more.clone())));
            machine.claims(p, &goal)[kind].clone()
        };
        if !is_true {
            let mut more = States::from_iter(0..SIDE * SIDE);
            for state in 0..SIDE * SIDE {
                more.remove(&state);
                more.extend((!widened(&more).1).then_some(state));
            }
            all.push((kind, widened(&more).0, true));
        }
    }
    all
}

fn tests() -> impl Strategy<Value = Test> {
    let atom = prop_oneof![
        (any::<bool>(), 0..SIDE).prop_map(|(is_x, value)| Test::Equal(is_x, value)),
        (any::<bool>(), 1..SIDE).prop_map(|(is_x, value)| Test::Below(is_x, value)),
        Just(Test::Ordered),
        prop::collection::btree_set(0..SIDE * SIDE, 3..12).prop_map(Test::Among),
    ];
    atom.prop_recursive(2, 4, 2, |inner| {
        prop_oneof![
            inner.clone().prop_map(|test| Test::Not(Box::new(test))),
            (inner.clone(), inner).prop_map(|(a, b)| Test::Both(Box::new(a), Box::new(b))),
        ]
    })
}

fn machines() -> impl Strategy<Value = Machine> {
    let change = || {
        prop_oneof![
            2 => Just(Change::None),
            2 => (0..SIDE).prop_map(Change::Set),
            4 => (1..SIDE).prop_map(Change::Add),
            1 => Just(Change::AddOther),
            1 => (0..SIDE, 0..SIDE).prop_map(|(a, b)| Change::Either(a, b)),
            1 => Just(Change::Lower),
        ]
    };
    let events = prop::collection::vec((tests(), change(), change()), 1..5);
    let machines = (0..SIDE * SIDE, events).prop_map(|(start, events)| Machine { start, events });
    machines.prop_filter("it hardly moves", |own| own.reached(States::from([own.start])).len() > 2)
}

/// `PROPTEST_CASES` is the number of machines; with `--nocapture` it says what it proved.
#[test]
fn random_machines() {
    let cases = std::env::var("PROPTEST_CASES").map_or(6, |cases| cases.parse().unwrap());
    let config =
        Config { cases, failure_persistence: None, max_shrink_iters: 0, ..Config::default() };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let (proved, tables) = (std::cell::RefCell::new([0; 4]), std::cell::Cell::new(0));
    let outcome = runner.run(&(machines(), tests(), tests()), |(machine, p, q)| {
        for (kind, claim, is_true) in claims(&machine, &p, &q) {
            let text = machine.text();
            let typed = model(&text, &format!("@p {claim}"));
            let found =
                suggested(&typed.machine, &typed.properties[0]).filter(|found| found.complete);
            prop_assert_eq!(found.is_some(), is_true, "{}{}", text, claim);
            let Some(found) = found else { continue };
            // Clauses are of use only if their text reads back.
            let read = model(&text, &format!("@p {claim}\n{}", written(&found.clauses)));
            prop_assert!(crate::is_proved(
                &read.machine,
                &read.properties[0],
                &read.properties[0].clauses
            ));
            proved.borrow_mut()[kind] += 1;
            tables.set(tables.get() + usize::from(written(&found.clauses).contains("x ↦ y")));
        }
        Ok(())
    });
    outcome.unwrap();
    println!(
        "proved {:?} (invariance, existence, progress, persistence), {} by a table",
        proved.borrow(),
        tables.get()
    );
    assert!(proved.borrow().iter().all(|&count| count > 0));
}

/// A counter that scrambles its way through all of `0‥size − 1`, and so has no short variant.
fn scrambler(size: usize) -> String {
    format!("x | x ∈ ℕ | x ≔ 1\n step | x ≠ 0 | x ≔ (5 ∗ x + 1) mod {size}")
}

#[track_caller]
fn check_table(machine: &str, property: &str) {
    let typed = model(machine, property);
    let found = suggested(&typed.machine, &typed.properties[0]).expect("a suggestion");
    assert!(found.complete);
    assert!(written(&found.clauses).matches('↦').count() > 10, "{}", written(&found.clauses));
}

#[test]
fn a_table_may_have_two_thousand_states() {
    check_table(&scrambler(2048), "@p ◇□(x = 0)");
}

#[test]
fn a_table_serves_until_and_fairness() {
    check_table(&scrambler(32), "@p □(x = 6 ⇒ (x ≠ 1 until x = 0))");
    check_table(&format!("{}\n idle | ⊤ |", scrambler(32)), "@p ◇□(x = 0) fair step");
}

#[test]
fn a_table_leaves_out_a_counter_that_nothing_reads() {
    let machine = "x n | x ∈ ℕ ∧ n ∈ ℕ | x, n ≔ 1, 0
        step | ⊤ | x, n ≔ (5 ∗ x + 1) mod 32, n + x";
    check_table(machine, "@p □◇(x = 0)");
}

#[test]
fn a_table_covers_each_instance_and_parameter() {
    let machine =
        "context C sets S constants K on off axioms @a K ∈ {1, 3} @b partition(S, {on}, {off})
        x s | x ∈ ℕ ∧ s ∈ S | x, s ≔ 1, on
        step | s = on | x, s ≔ (5 ∗ x + K) mod 16, off
        wake | s = off | s ≔ on";
    check_table(machine, "@p ∀n·n ∈ 2‥4 ⇒ □◇(x = n)");
}
