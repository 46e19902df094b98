//! The tableau and the replay are two readings of one formula. On random machines the explorer
//! decides every property, and none that it checks is refuted by any short lasso.

use std::sync::LazyLock;
use std::time::Duration;

use eventb_animator::{Cause, Limits, Run, StateGraph, Step};
use eventb_database::fixture;
use eventb_logic::{Cancel, Valuation, Value};
use eventb_prover::Prover;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::{Config, RngSeed};

use super::Replay;
use crate::{Exploration, explore};

static PROVER: LazyLock<Prover> = LazyLock::new(|| Prover::new(Default::default()));
const LIMITS: Limits =
    Limits { states: 100, instances: 1, solver_steps: 0, time: Duration::from_secs(600) };
const LONGEST_RUN: usize = 5;

const ATOMS: &[&str] = &[
    "x = 0",
    "x = n",
    "x' > x",
    "x' = n",
    "[a]",
    "[b]",
    "[b(n)]",
    "[b(x)]",
    "enabled(a)",
    "enabled(b(n))",
    "deadlock",
];
const PREFIXES: &[&str] = &["¬", "□", "◇", "next", "previously", "once", "historically"];
const INFIXES: &[&str] = &["∧", "∨", "⇒", "⇔", "until", "unless", "since"];
const BINDERS: &[&str] = &["∀n·n ∈ 0‥1 ⇒", "∃n·n ∈ 1‥2 ∧", "∀n·x = n ⇒", "∃n·enabled(b(n)) ∧"];
const FAIRNESS: &[&str] = &[
    "fair a",
    "fair b",
    "fair b(∗)",
    "fair {a, b(∗)}",
    "fair b(x)",
    "strongly fair a",
    "strongly fair b(1)",
    "strongly fair b(∗)",
    "strongly fair {a, b(∗)}",
];

/// Where nothing binds `n`, it is the constant.
fn formula() -> impl Strategy<Value = String> {
    select(ATOMS).prop_map(str::to_owned).prop_recursive(4, 12, 2, |part| {
        prop_oneof![
            4 => (select(PREFIXES), part.clone()).prop_map(|(op, a)| format!("{op} ({a})")),
            3 => (part.clone(), select(INFIXES), part.clone())
                .prop_map(|(a, op, b)| format!("({a}) {op} ({b})")),
            1 => (select(BINDERS), part).prop_map(|(binder, a)| format!("{binder} ({a})")),
        ]
    })
}

/// Some pairs of `0‥2`, as a set.
fn relation() -> impl Strategy<Value = String> {
    let pairs = Vec::from_iter((0..9).map(|n| format!("{} ↦ {}", n / 3, n % 3)));
    subsequence(pairs, 1..=4).prop_map(|pairs| format!("{{{}}}", pairs.join(", ")))
}

/// Calls `visit` with each lasso that goes on from a path.
fn lassos(graph: &StateGraph, state: u32, run: &mut Run, visit: &mut impl FnMut(&Run)) {
    let last = run.steps.len() - 1;
    for start in 0..last {
        if run.steps[start].state == run.steps[last].state {
            visit(&Run { loop_start: Some(start), ..run.clone() });
        }
    }
    if graph.is_deadlock(state) == Some(true) {
        let mut stuck = run.clone();
        stuck.end_in_deadlock();
        visit(&stuck);
    }
    for edge in graph.edges(state).iter().filter(|_| last < LONGEST_RUN) {
        let cause = Cause::Event(edge.event as usize, edge.parameters.to_vec());
        run.steps.push(Step { cause, state: graph.state(edge.target).to_vec() });
        lassos(graph, edge.target, run, visit);
        run.steps.pop();
    }
}

proptest! {
    #![proptest_config(Config {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn no_short_lasso_refutes_what_is_checked(
        (a, b) in (relation(), relation()),
        (outer, formula) in (select(&["", "□", "◇", "□◇", "◇□"][..]), formula()),
        fair in subsequence(FAIRNESS, 0..=2),
    ) {
        let text = format!(
            "context C constants n axioms @a n = 1 end
            machine M sees C variables x invariants @x x ∈ 0‥2
            events
              event INITIALISATION then @a x ≔ 0 end
              event a where @g x ∈ dom({a}) then @a x :∈ {a}[{{x}}] end
              event b any p where @g x ↦ p ∈ {b} then @a x ≔ p end
            properties @p ⊤ ∧ {outer}({formula}) {} end",
            fair.join(" ")
        );
        let (model, cancel) = (fixture::model(&text), Cancel::default());
        let (machine, property) = (&model.machine, &model.properties[0]);
        let found = explore(machine, property, &PROVER, &LIMITS, &cancel);
        prop_assert!(!matches!(found, Exploration::Unknown { .. }), "{found:?}\n{text}");
        if let Exploration::Checked { .. } = found {
            let mut instance = Valuation::default();
            instance.insert("n", Value::int(1));
            let graph = StateGraph::explore(machine, &instance, &LIMITS, &cancel);
            let start = Step { cause: Cause::Initialisation, state: vec![Value::int(0)] };
            let mut run = Run { instance, steps: vec![start], loop_start: None };
            lassos(&graph, 0, &mut run, &mut |lasso| {
                let mut replay = Replay::new(machine, lasso);
                replay.hints = [0, 1, 2].map(Value::int).to_vec();
                assert!(!replay.refutes(property), "{lasso:?}\n{text}");
            });
        }
    }
}
