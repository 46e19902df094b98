//! On random machines, the builder's graph is that of a plain stepper, on any number of threads.

use eventb_animator::{
    Call, Dice, Gap, GraphBuilder, Limits, StateGraph, Stepper, TransitionSystem, Width,
};
use eventb_database::fixture;
use eventb_logic::{Cancel, Valuation, Value, work};
use indexmap::IndexSet;

use crate::no_hurry;

/// Among them are some that may be undefined, unknown, infeasible or endless.
const GUARDS: [&str; 16] = [
    "x < 5",
    "y ≠ x",
    "x ∉ s",
    "6 ÷ x > 1",
    "f(y) < 3",
    "card(s) < 3",
    "∀i·i ∈ s ⇒ i ≠ y",
    "x = 3 ⇒ (∀i·i ∗ i ≥ 0)",
    "∃x·x ∈ s ∧ x > y",
    "p ∈ s ∪ {y}",
    "p ∈ 0‥2",
    "p ∈ dom(f)",
    "p ≥ x",
    "6 ÷ p > y",
    "p ∈ 0‥3 ∧ y < 4 ∧ f(p) ≠ x",
    "p ∉ s",
];
const ACTIONS: [&[&str]; 4] = [
    &[
        "x ≔ (x + 1) mod 7",
        "x ≔ y",
        "x ≔ p mod 5",
        "x :∈ s",
        "x :∈ 2‥y",
        "x ≔ 6 ÷ y",
        "x :∣ x' ≥ y",
    ],
    &[
        "y ≔ x mod 6",
        "y ≔ f(x)",
        "y :∣ y' ∈ 0‥2 ∧ y' ≠ p",
        "y ≔ card({i·i ∗ i = x ∣ i})",
        "y :∈ 0‥4 ÷ x",
    ],
    &["s ≔ s ∪ {x}", "s ≔ s ∖ {p}", "s ≔ f[s]", "s :∈ ℙ(0‥1)", "s ≔ dom(f) ∖ s"],
    &["f(x) ≔ y", "f ≔ {p} ⩤ f", "f ≔ s ◁ f", "f :∈ s → ({y} ∖ {x})", "f ≔ f ∪ {y ↦ p}"],
];

fn random_machine(dice: &mut Dice) -> String {
    let mut text = "machine M variables x y s f invariants @t x ∈ ℤ ∧ y ∈ ℤ ∧ s ⊆ ℤ ∧ f ∈ ℤ ↔ ℤ
        events event INITIALISATION then @a x :∈ 0‥2 @b y, s, f ≔ 1, {0}, {0 ↦ 1, 1 ↦ 2} end\n"
        .to_owned();
    for event in 0..1 + dice.below(9) {
        let mut body = String::new();
        for guard in 0..dice.below(4) {
            body += &format!(" @g{guard} {}", GUARDS[dice.below(GUARDS.len())]);
        }
        body += " then";
        for (label, own) in ACTIONS.iter().enumerate() {
            if label == event % 4 || dice.below(3) == 0 {
                body += &format!(" @a{label} {}", own[dice.below(own.len())]);
            }
        }
        let head = if body.contains('p') { "any p where @p p ∈ ℤ" } else { "where @p ⊤" };
        text += &format!("event e{event} {head}{body} end\n");
    }
    text + "end"
}

/// The steps of a state, the events that have a gap there, and whether it is a deadlock.
type Expansion = (Vec<(usize, Vec<Value>, Vec<Value>)>, Vec<usize>, Option<bool>);

fn by_stepper(stepper: &mut Stepper, events: usize, state: &[Value]) -> (Expansion, Option<Gap>) {
    let (mut steps, mut gaps, mut enabled) = (Vec::new(), Vec::new(), Vec::new());
    stepper.enter(state);
    for event in 0..events {
        let found = stepper.enabling(&Call::any(event));
        enabled.push(found.exists());
        gaps.extend(found.gap.map(|gap| (event, gap)));
        for values in found.values {
            let add = |next: &[Value]| steps.push((event, values.clone(), next.to_vec()));
            gaps.extend(
                stepper.fire(event, &values, &no_hurry(), add).err().map(|gap| (event, gap)),
            );
        }
    }
    let is_deadlock = match enabled.contains(&Some(true)) {
        true => Some(false),
        false => (!enabled.contains(&None)).then_some(true),
    };
    let inexact = IndexSet::<usize>::from_iter(gaps.iter().map(|own| own.0));
    ((steps, Vec::from_iter(inexact), is_deadlock), gaps.first().map(|own| own.1))
}

fn by_graph(graph: &StateGraph, events: usize, state: u32) -> Expansion {
    let edges = graph.edges(state).iter();
    let steps = edges
        .map(|it| (it.event as usize, it.parameters.to_vec(), graph.state(it.target).to_vec()));
    let inexact = (0..events).filter(|&event| !graph.is_exact(state, event));
    (steps.collect(), inexact.collect(), graph.is_deadlock(state))
}

#[test]
fn a_graph_has_the_steps_and_gaps_of_a_plain_stepper() {
    let cases = crate::cases(60);
    let (instance, mut kinds) = (Valuation::default(), Vec::new());
    for seed in 0..cases {
        let text = random_machine(&mut Dice::seeded(seed));
        let machine = fixture::model(&text).machine;
        let (system, events) = (TransitionSystem::new(&machine, None), machine.events.len());
        let mut builder = GraphBuilder::new(&system, &instance, &[], Width::Narrow, &no_hurry());
        builder.spread(150, &no_hurry());
        let graph = &builder.graph;
        let mut stepper = Stepper::new(&system, &instance, Width::Narrow.effort());
        let mut states = IndexSet::<Vec<Value>>::new();
        assert_eq!(
            stepper.initialise(&no_hurry(), |state| _ = states.insert(state.to_vec())),
            Ok(())
        );
        let (mut state, mut first_gap) = (0, None);
        while state < states.len() && states.len() <= 150 {
            let (expansion, gap) = by_stepper(&mut stepper, events, &states[state]);
            assert_eq!(by_graph(graph, events, state as u32), expansion, "{text}");
            states.extend(expansion.0.into_iter().map(|step| step.2));
            kinds.extend(gap.filter(|gap| !kinds.contains(gap)));
            (state, first_gap) = (state + 1, first_gap.or(gap));
        }
        assert!(graph.states().eq(states.iter().map(Vec::as_slice)), "{text}");
        assert_eq!(graph.is_closed(), state == states.len(), "{text}");
        assert_eq!(graph.shortfall().map(|own| own.gap), first_gap, "{text}");
    }
    use Gap::*;
    let wanted = [Parameters, UndefinedGuard, Outcomes, UndefinedAction, UnknownAction, Infeasible];
    assert!(cases < 60 || wanted.iter().all(|gap| kinds.contains(gap)), "{kinds:?}");
}

/// Each event does enough work to be compiled. It may then find its steps in another order.
#[test]
fn a_large_graph_has_the_steps_and_gaps_of_a_plain_stepper() {
    let (instance, pool) = (Valuation::default(), threads(2));
    let mut were_large = 0;
    for seed in 0..crate::cases(400) / 40 {
        let roam = "event roam any p where @p p ∈ 0‥6 then @a x, y, s ≔ y, p, (s ∖ {y}) ∪ {x} end";
        let text = random_machine(&mut Dice::seeded(seed)).replace("p ∈ ℤ", "p ∈ −1‥3");
        let text = text.replacen("event e0", &format!("{roam} event e0"), 1);
        let machine = fixture::model(&text).machine;
        let limits = Limits { states: 3000, ..Limits::for_seconds(600.0) };
        let graph =
            pool.install(|| StateGraph::explore(&machine, &instance, &limits, &Cancel::default()));
        let (system, events) = (TransitionSystem::new(&machine, None), machine.events.len());
        let mut stepper = Stepper::new(&system, &instance, Width::Full.effort());
        let expanded = (0..graph.states().len() as u32).take_while(|&it| graph.is_exact(it, 0));
        for state in expanded {
            let mut plain = by_stepper(&mut stepper, events, graph.state(state)).0;
            let mut built = by_graph(&graph, events, state);
            plain.0.sort();
            built.0.sort();
            assert_eq!(built, plain, "{text}");
            were_large += usize::from(state == 500);
        }
    }
    assert!(were_large > 0);
}

fn threads(count: usize) -> rayon::ThreadPool {
    rayon::ThreadPoolBuilder::new().num_threads(count).build().expect("threads")
}

#[test]
fn a_graph_that_its_work_cuts_short_is_the_same_on_any_number_of_threads() {
    let pools = [1, 4].map(threads);
    let mut were_cut_short = 0;
    for seed in 0..12 {
        let machine = fixture::model(&random_machine(&mut Dice::seeded(seed))).machine;
        let limits = Limits { time: work::time_of(400_000), ..Limits::default() };
        let explore = || {
            let (graph, steps) = work::apart(|| {
                let grow = if seed % 2 == 0 { StateGraph::sample } else { StateGraph::explore };
                grow(&machine, &Valuation::default(), &limits, &Cancel::default())
            });
            let states = 0..graph.states().len() as u32;
            let all = Vec::from_iter(states.map(|it| by_graph(&graph, machine.events.len(), it)));
            (all, steps, graph.is_closed())
        };
        let [one, four] = pools.each_ref().map(|pool| pool.install(explore));
        assert!(one == four, "{seed}");
        were_cut_short += usize::from(!one.2);
    }
    assert!(were_cut_short > 0);
}
