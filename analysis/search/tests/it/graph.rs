use eventb_animator::{Limits, StateGraph};
use eventb_logic::{Cancel, Valuation};
use expect_test::expect;

use crate::{LIMITS, model};

#[test]
fn a_finite_graph_is_complete() {
    let model =
        model("var x ∈ ℕ\ninit x :∈ 0‥1\nadd any p where p ∈ 1‥2; x + p ≤ 2 then x ≔ x + p");
    let instance = Valuation::default();
    let graph = StateGraph::explore(&model.machine, &instance, &LIMITS, &Cancel::default());
    let show = |state| instance.show(&graph.state(state)[0]);
    let lines = (0..graph.states().len() as u32).map(|state| {
        let edges = graph.edges(state).iter();
        let edges = edges
            .map(|edge| format!("+{} → {}", instance.show(&edge.parameters[0]), show(edge.target)));
        format!(
            "{}: {:?}, deadlock {:?}\n",
            show(state),
            edges.collect::<Vec<_>>(),
            graph.is_deadlock(state)
        )
    });
    expect![[r#"
        0: ["+1 → 1", "+2 → 2"], deadlock Some(false)
        1: ["+1 → 2"], deadlock Some(false)
        2: [], deadlock Some(true)
    "#]]
    .assert_eq(&lines.collect::<String>());
    assert_eq!((graph.initial(), graph.is_complete()), (0..2, true));
}

#[test]
fn a_sample_reaches_further_than_breadth_first() {
    let model =
        model("var x ∈ ℕ\nvar y ∈ ℕ\ninit x ≔ 0; y ≔ 0\nright then x ≔ x + 1\nup then y ≔ y + 1");
    let furthest = |graph: StateGraph| {
        assert!(!graph.is_complete());
        graph.states().map(|state| state.iter().min().cloned()).max()
    };
    let (instance, cancel) = (Valuation::default(), Cancel::default());
    let near = furthest(StateGraph::explore(&model.machine, &instance, &LIMITS, &cancel));
    assert!(furthest(StateGraph::sample(&model.machine, &instance, &LIMITS, &cancel)) > near);
}

#[test]
fn a_value_that_doubles_by_sharing_stops_the_search() {
    let model = model("var s ⊆ ℤ × ℤ\ninit s ≔ ℕ × {0}\ngrow then s ≔ s ∘ s");
    let graph =
        StateGraph::explore(&model.machine, &Valuation::default(), &LIMITS, &Cancel::default());
    assert!(!graph.is_complete() && graph.states().len() < 24);
}

#[test]
fn large_integers_and_many_intervals_count_against_the_limit() {
    let limits = Limits { states: 10_000, ..LIMITS };
    let states = |text: &str| {
        let (machine, instance) = (model(text).machine, Valuation::default());
        StateGraph::explore(&machine, &instance, &limits, &Cancel::default()).states().len()
    };
    assert_eq!(states("var x ∈ ℕ\ninit x ≔ 0\nup then x ≔ x + 1"), 10_001);
    assert!(states("var x ∈ ℕ\ninit x ≔ 2^60000\nup then x ≔ x + 1") < 3000);
    assert!(states("var x ∈ ℕ\ninit x ≔ 0\npick then x :∈ 2^60000‥2^60000 + 60000") < 3000);
    let holes = "var x ∈ ℕ
        var s ⊆ ℤ
        init x ≔ 2^6000; s ≔ ℕ
        punch then x ≔ x + 2; s ≔ s ∖ {x}";
    assert!(states(holes) < 200);
}
