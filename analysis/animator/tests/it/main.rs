mod agreement;
mod compiled;
mod contradiction;

use std::time::Duration;

use eventb_animator::{Call, Gap, Ranks, StateGraph, Stepper, TransitionSystem, Width};
use eventb_database::fixture;
use eventb_logic::{Cancel, Deadline, Valuation, Value};

fn machine(events: &str) -> fixture::Model {
    fixture::model(&format!(
        "machine M variables x invariants @x x ∈ ℤ
        events event INITIALISATION then @a x ≔ 0 end {events} end"
    ))
}

fn cases(usual: u64) -> u64 {
    std::env::var("PROPTEST_CASES").map_or(usual, |cases| cases.parse().unwrap_or(usual))
}

fn no_hurry() -> Deadline {
    Deadline::after(Duration::from_secs(600), &Cancel::default())
}

#[test]
fn threads_step_one_system_with_any_parameters_given() {
    let model =
        machine("event add any p q where @g p ∈ 0‥2 ∧ q ∈ ℕ ∧ p < q then @a x ≔ x + p + q end");
    let (system, instance) = (TransitionSystem::new(&model.machine, None), Valuation::default());
    let successors = |q: i64| {
        let mut stepper = Stepper::new(&system, &instance, Width::Full.effort());
        stepper.enter(&[Value::int(10)]);
        let found =
            stepper.enabling(&Call { event: 0, arguments: vec![None, Some(Value::int(q))] });
        assert_eq!(found.gap, None);
        let mut states = Vec::new();
        for parameters in found.values {
            let keep = |state: &[Value]| states.push(state[0].clone());
            assert_eq!(stepper.fire(0, &parameters, &no_hurry(), keep), Ok(()));
        }
        states
    };
    std::thread::scope(|scope| {
        scope.spawn(|| assert_eq!(successors(2), [12, 13].map(Value::int)));
        scope.spawn(|| assert_eq!(successors(1000), [1010, 1011, 1012].map(Value::int)));
    });
}

#[test]
fn a_graph_is_whole_only_with_every_step() {
    let whole = |events: &str| {
        let model = machine(events);
        let system = TransitionSystem::new(&model.machine, None);
        let graph = StateGraph::whole(&system, &Valuation::default(), 10, &no_hurry())?;
        Some((graph.states().len(), graph.shortfall().map(|shortfall| shortfall.gap)))
    };
    assert_eq!(whole("event up where @g x < 9 then @a x ≔ x + 1 end"), Some((10, None)));
    assert_eq!(whole("event up where @g x < 10 then @a x ≔ x + 1 end"), None);
    assert_eq!(whole("event idle any p where @g p ∈ ℕ end"), None);
    assert_eq!(whole("event stuck then @a x :∈ 1‥x end"), Some((1, Some(Gap::Infeasible))));
}

#[test]
fn a_rank_counts_the_edges_between_components() {
    let edges = [(0, 1, true), (1, 2, true), (2, 1, true), (2, 3, false), (3, 4, true)];
    let Ranks { rank, component } = Ranks::new(5, edges.into_iter());
    assert_eq!(rank, [2, 1, 1, 1, 0]);
    assert!(component[1] == component[2] && component[0] > component[1]);
}
