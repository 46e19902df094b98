//! The check of a route, and the search for one, against a naive semantics with small thresholds.

use std::time::Duration;

use eventb_logic::{
    Cancel, Claim, EventUse, Machine, Op, Property, Temporal, Term, Valuation, Value,
};
use eventb_search::{
    Ending, Leg, Limits, Route, confirm_route, fairness_formula, find_recurrence, round,
};
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use crate::PROVER;
use crate::recurrence::{CLAIMS, FAIRNESS, is_false, often, parts, run};

type Guard = (&'static str, fn(i64) -> bool);

const GUARDS: &[Guard] = &[
    ("x ∈ ℤ", |_| true),
    ("x ∈ ℤ", |_| true),
    ("x ∈ ℤ", |_| true),
    ("x < 3", |x| x < 3),
    ("x ≠ 5", |x| x != 5),
    ("x > 0", |x| x > 0),
    ("x ∈ 0‥5", |x| (0..=5).contains(&x)),
    ("x = 4", |x| x == 4),
];
const ATOMS: &[&str] =
    &["x = 0", "x ≠ 3", "x < 6", "x ≥ 2", "x' > x", "[a]", "[c(1)]", "enabled(b)", "deadlock"];
const MORE_CLAIMS: &[&str] =
    &["□(P)", "□((P) ∨ (Q))", "□((P) ⇒ □(Q))", "◇((P) ∧ ◇(Q))", "□((P) ⇒ next(□(Q)))"];

fn claim() -> impl Strategy<Value = String> {
    let formulas = CLAIMS.iter().chain(MORE_CLAIMS).filter(|claim| claim.contains('P'));
    let formulas = select(Vec::from_iter(formulas.copied()));
    (formulas, select(ATOMS), select(ATOMS), subsequence(FAIRNESS, 0..=2)).prop_map(
        |(claim, p, q, fair)| {
            format!("{} {}", claim.replace('P', p).replace('Q', q), fair.join(" "))
        },
    )
}

/// `a` adds 1, `b` takes 1 away, and `c(p)` sets the counter to 0 or 1.
#[derive(Clone, Debug)]
struct Counter([Guard; 3]);

/// A step of `None` changes nothing.
#[derive(Clone, Copy, Debug)]
struct Position {
    x: i64,
    event: Option<usize>,
    next: i64,
}

impl Counter {
    fn text(&self, claim: &str) -> String {
        let [a, b, c] = self.0.map(|guard| guard.0);
        format!(
            "var x ∈ ℤ\ninit x ≔ 0\na where {a} then x ≔ x + 1\nb where {b} then x ≔ x − 1\n\
             c any p where p ∈ 0‥1; {c} then x ≔ p\n@p {claim}"
        )
    }

    fn is_stuck(&self, x: i64) -> bool {
        self.0.iter().all(|guard| !guard.1(x))
    }

    /// On the run that goes on at `back` after its last position. `bound` has the bound names.
    fn holds(
        &self,
        formula: &Temporal,
        (all, back): (&[Position], usize),
        at: usize,
        bound: &Valuation,
    ) -> bool {
        let holds = |part: &Temporal, at: usize| self.holds(part, (all, back), at, bound);
        let (Position { x, event, next }, mut values) = (all[at], bound.clone());
        values.insert("x", Value::int(x));
        values.insert("x'", Value::int(next));
        let index = |used: &EventUse| "abc".find(used.event.as_str()).unwrap();
        let allows = |used: &EventUse, p: i64| {
            used.terms().all(|term| eventb_logic::evaluate(term, &values) == Ok(Value::int(p)))
        };
        let mut onward = (at..all.len()).chain(back..all.len());
        match formula {
            Temporal::State(term) | Temporal::Step(term) => {
                eventb_logic::holds(term, &values).unwrap()
            }
            Temporal::Occurs(used) => event == Some(index(used)) && allows(used, next),
            Temporal::Enabled(used) => {
                self.0[index(used)].1(x) && (allows(used, 0) || allows(used, 1))
            }
            Temporal::Deadlock => self.is_stuck(x),
            Temporal::Not(a) => !holds(a, at),
            Temporal::And(parts) => parts.iter().all(|part| holds(part, at)),
            Temporal::Or(parts) => parts.iter().any(|part| holds(part, at)),
            Temporal::Implies(a, b) => !holds(a, at) || holds(b, at),
            Temporal::Next(a) => holds(a, onward.nth(1).unwrap()),
            Temporal::Always(a) => onward.all(|at| holds(a, at)),
            Temporal::Eventually(a) => onward.any(|at| holds(a, at)),
            Temporal::Until(a, b) | Temporal::Unless(a, b) => onward
                .find(|&at| holds(b, at) || !holds(a, at))
                .map_or(matches!(formula, Temporal::Unless(..)), |at| holds(b, at)),
            Temporal::ForAll(vars, body) => (-1..=2).all(|p| {
                values.insert(vars[0].name.clone(), Value::int(p));
                self.holds(body, (all, back), at, &values)
            }),
            _ => unreachable!("{formula:?}"),
        }
    }
}

/// Events, or a loop of them. `3` is `c(1)`.
#[derive(Clone, Debug)]
enum Sketch {
    Step(usize),
    Rounds(i64, Vec<Sketch>),
}

fn sketches(least: usize) -> impl Strategy<Value = Vec<Sketch>> {
    let step = select(&[0, 0, 0, 1, 1, 2, 3][..]).prop_map(Sketch::Step);
    let sketch = step.prop_recursive(2, 6, 2, |inner| {
        (select(&[0, 1, 2, 2, 3, 3, 4, 6][..]), prop::collection::vec(inner, 1..=2))
            .prop_map(|(n, body)| Sketch::Rounds(n, body))
    });
    prop::collection::vec(sketch, least..=2)
}

/// Adds the positions, whatever the guards say, and gives the counter after them.
fn unroll(sketches: &[Sketch], x: i64, all: &mut Vec<Position>) -> i64 {
    sketches.iter().fold(x, |x, sketch| match sketch {
        Sketch::Step(event) => {
            let next = [x + 1, x - 1, 0, 1][*event];
            all.push(Position { x, event: Some(2.min(*event)), next });
            next
        }
        Sketch::Rounds(times, body) => (0..*times).fold(x, |x, _| unroll(body, x, all)),
    })
}

/// Writes a route as if each round were like the first, which is often not so.
struct Guesser<'a> {
    counter: &'a Counter,
    machine: &'a Machine,
    leaves: Vec<Temporal>,
}

impl Guesser<'_> {
    fn meets(&self, position: Position) -> Vec<Term> {
        let holds =
            |leaf: &&Temporal| self.counter.holds(leaf, (&[position], 0), 0, &Valuation::default());
        self.leaves.iter().filter(holds).map(Temporal::to_term).collect()
    }

    /// That the counter is `x` in the first round of each loop, and then moves by their strides.
    fn is(&self, x: i64, strides: &[i64]) -> Term {
        let value = strides.iter().enumerate().fold(Term::int(x), |sum, (depth, stride)| {
            let earlier = Term::binary(Op::Sub, round(depth).term(), Term::int(1));
            Term::binary(Op::Add, sum, Term::binary(Op::Mul, Term::int(*stride), earlier))
        });
        Term::binary(Op::Eq, self.machine.frame.variables[0].term(), value)
    }

    fn rounds(&self, body: &[Sketch], x: i64, strides: &[i64]) -> Vec<Leg> {
        self.legs(body, x, &[strides, &[unroll(body, x, &mut Vec::new()) - x]].concat())
    }

    fn legs(&self, sketches: &[Sketch], mut x: i64, strides: &[i64]) -> Vec<Leg> {
        let leg = |sketch: &Sketch| {
            let (before, mut all) = (x, Vec::new());
            x = unroll(std::slice::from_ref(sketch), x, &mut all);
            let after = self.is(x, strides);
            match sketch {
                Sketch::Step(event) => {
                    let arguments = Vec::from_iter((*event >= 2).then(|| Term::int(x)));
                    Leg::Step { event: 2.min(*event), arguments, meets: self.meets(all[0]), after }
                }
                Sketch::Rounds(times, body) => Leg::Rounds {
                    times: Term::int(*times),
                    legs: self.rounds(body, before, strides),
                    after,
                },
            }
        };
        sketches.iter().map(leg).collect()
    }
}

/// `None` unless the route is confirmed, and else whether it really is a fair run against the claim.
/// With no `last` round, it ends in a deadlock or anyhow.
fn judge(
    counter: &Counter,
    (machine, property): (&Machine, &Property),
    (first, last): (&[Sketch], &[Sketch]),
    is_deadlock: bool,
) -> Option<bool> {
    let Claim::Temporal(formula) = &property.claim else { return None };
    let (nothing, mut leaves) = (Valuation::default(), Vec::new());
    for own in [formula.negated(), fairness_formula(machine, property, &nothing)?] {
        own.walk(&mut |part: &Temporal| leaves.extend(part.is_local().then(|| part.clone())));
    }
    let guesser = Guesser { counter, machine, leaves };
    let mut all = Vec::new();
    let x = unroll(first, 0, &mut all);
    let (back, rest) = (all.len(), Position { x, event: None, next: x });
    let ending = match last {
        [] if is_deadlock => Ending::Deadlock(guesser.meets(rest)),
        [] => Ending::Anyhow(
            guesser.meets(rest).into_iter().filter(|it| !it.is_positional()).collect(),
        ),
        _ => Ending::Loop(guesser.rounds(last, x, &[])),
    };
    let route = Route { start: guesser.is(0, &[]), legs: guesser.legs(first, 0, &[]), ending };
    let (time, cancel) = (Duration::from_secs(20), Cancel::default());
    confirm_route(machine, property, run(&[0]), &route, &PROVER, time, &cancel)?;
    // After so many rounds the counter is past every threshold, or back where it was.
    let x = unroll(&[Sketch::Rounds(80, last.to_vec())], x, &mut all);
    let back = if last.is_empty() { back } else { all.len() };
    unroll(last, x, &mut all);
    all.extend(last.is_empty().then_some(rest));
    let holds = |formula: &Temporal| counter.holds(formula, (&all, back), 0, &nothing);
    let is_step = |it: &Position| {
        it.event.map_or(!is_deadlock || counter.is_stuck(it.x), |e| counter.0[e].1(it.x))
    };
    let is_fair =
        last.is_empty() || property.fair.iter().all(|fair| holds(&Temporal::of(&fair.formula())));
    Some(back < all.len() && all.iter().all(is_step) && is_fair && !holds(formula))
}

#[test]
fn a_blind_route_is_confirmed_only_if_it_is_a_fair_run_against_the_claim() {
    let counter = [select(GUARDS), select(GUARDS), select(GUARDS)].prop_map(Counter);
    let routes = prop::collection::vec((sketches(1), sketches(0), prop::bool::weighted(0.3)), 40);
    often(40, (counter, claim(), routes), |(counter, claim, routes)| {
        let (machine, property, _) = parts(&counter.text(&claim));
        let judge = |it: &(Vec<_>, Vec<_>, bool)| {
            judge(&counter, (&machine, &property), (&it.0, &it.1), it.2)
        };
        let verdicts = Vec::from_iter(routes.iter().filter_map(judge));
        prop_assert!(!verdicts.contains(&false));
        Ok(!verdicts.is_empty())
    });
}

#[test]
fn the_first_step_of_a_loop_also_comes_after_its_last() {
    let counter = Counter([GUARDS[0]; 3]);
    let (machine, property, _) = parts(&counter.text("◇([b] ∧ ◇[a])"));
    let judge = |first: &[Sketch]| {
        judge(&counter, (&machine, &property), (first, &[Sketch::Step(2)]), false)
    };
    let both = vec![Sketch::Step(0), Sketch::Step(1)];
    assert_eq!(judge(&both), Some(true));
    assert_eq!(judge(&[Sketch::Rounds(2, both)]), None);
}

#[test]
fn the_number_of_rounds_is_fixed_and_at_least_one() {
    let counter = Counter([GUARDS[0]; 3]);
    let (machine, property, _) = parts(&counter.text("□(x ≥ 0)"));
    let guesser = Guesser { counter: &counter, machine: &machine, leaves: Vec::new() };
    let x = machine.frame.variables[0].term();
    let is_negative = Term::binary(Op::Lt, x.clone(), Term::int(0));
    let confirms = |event: usize, times: Term| {
        let legs = guesser.rounds(&[Sketch::Step(event)], 0, &[]);
        let legs = vec![Leg::Rounds { times, legs, after: is_negative.clone() }];
        let ending = Ending::Anyhow(vec![is_negative.clone()]);
        let (route, time) =
            (Route { start: guesser.is(0, &[]), legs, ending }, Duration::from_secs(20));
        confirm_route(&machine, &property, run(&[0]), &route, &PROVER, time, &Cancel::default())
            .is_some()
    };
    assert!(confirms(1, Term::int(5)));
    assert!(!confirms(0, Term::int(5)));
    assert!(!confirms(0, Term::int(-5)));
    // No state is its own successor, so with this bound the last premise would hold of none.
    assert!(!confirms(0, Term::binary(Op::Add, x, Term::int(1))));
}

const COUNTS: &[&str] = &[
    "where x < 12 then x ≔ x + 1",
    "where x < 11 then x ≔ x + 2",
    "where x ≠ 7; x < 12 then x ≔ x + 1",
    "then x ≔ (x + 1) mod 12",
    "where x > 0 then x ≔ x − 1",
    "where x = 12 then x ≔ 0; y ≔ (y + 1) mod 6",
    "where x ≥ 10; y < 5 then x ≔ y; y ≔ y + 1",
    "where y < 5 then y ≔ y + 1",
];

#[test]
fn a_route_is_found_only_against_a_false_property() {
    let guards = select(&["x = 12", "x > 9", "y = 5", "x = 12 ∧ y = 5", "x < 0"][..]);
    often(30, (select(&COUNTS[..4]), select(COUNTS), guards, claim()), |(a, b, c, claim)| {
        let text = format!(
            "var x ∈ ℤ\nvar y ∈ ℤ\ninit x ≔ 0; y ≔ 0\na {a}\nb {b}\n\
             c any p where p ∈ 0‥1; {c} then x ≔ p\n@p {claim}"
        );
        let (machine, property, _) = parts(&text);
        let (limits, cancel) = (Limits::for_seconds(0.6), Cancel::default());
        let found = find_recurrence(&machine, &property, &PROVER, &limits, &cancel);
        prop_assert!(found.is_none() || is_false(&text));
        Ok(found.is_some_and(|trace| trace.onward().is_some()))
    });
}
