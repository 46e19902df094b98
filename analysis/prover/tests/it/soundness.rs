//! Random sequents against brute-force evaluation: nothing false is proved.
//!
//! Each case draws small finite domains for a few names and one valuation within them. Its hypotheses
//! are true there and often fix it, and its goal is false there more often than not, so that a fault in
//! any rule shows as a proof. One case in eight comes from `families`, and aims at one procedure.
//! PROPTEST_CASES sets the number of cases, and PROPTEST_RNG_SEED the first.

use std::collections::BTreeSet;
use std::time::Duration;

use eventb_logic::{
    Cancel, Evaluator, Hypotheses, Hypothesis, Op, Role, Sequent, Term, Type, Valuation, Value,
    Var, evaluate, holds,
};
use eventb_prover::{Budget, Config, Prover, Reason, Satisfiability, Verdict};

use crate::families;
use crate::generate::{ARROWS, Generator, given};
use crate::theories::SAMPLES;

/// How many values each name is tried with.
const DOMAIN: usize = 3;

pub(crate) struct Case {
    pub(crate) sequent: Sequent,
    /// Makes every hypothesis true.
    pub(crate) valuation: Valuation,
    /// The terms whose values each name of the sequent is tried with.
    pub(crate) domains: Vec<(Var, Vec<Term>)>,
}

/// The carrier set, with `c` its first element and `d` its last.
pub(crate) fn world(size: u32) -> Valuation {
    let mut world = Valuation::default();
    world.set_size("S", size);
    world.insert("c", Value::element("S", 0));
    world.insert("d", Value::element("S", size - 1));
    world
}

fn names(random: &Generator) -> Vec<Var> {
    let (int, set, relation) = (|| Type::Int, Type::set, Type::relation);
    let typed = [
        ("x", int()),
        ("y'", int()),
        ("b", Type::Bool),
        ("e", given()),
        ("p", Type::pair(int(), given())),
        ("A", set(int())),
        ("B'", set(int())),
        ("C", set(given())),
        ("P", set(set(int()))),
        ("f", relation(int(), int())),
        ("g'", relation(int(), int())),
        ("h", relation(given(), int())),
        ("k", relation(int(), given())),
        ("r", relation(given(), given())),
        ("m", relation(int(), set(int()))),
    ];
    let of_theory = [
        ("l", "List", int()),
        ("n'", "List", int()),
        ("o", "List", given()),
        ("u", "Box", int()),
        ("v", "Colour", int()),
        ("w", "Rose", int()),
    ];
    let of_theory = of_theory.into_iter().filter(|_| !random.operators.is_empty());
    let of_theory = of_theory.map(|(name, datatype, of)| (name, random.datatype(datatype, of)));
    typed.into_iter().chain(of_theory).map(|(name, ty)| Var::new(name, ty)).collect()
}

/// `predicate` or its negation, whichever has the `wanted` truth.
fn oriented(predicate: Term, wanted: bool, valuation: &Valuation) -> Option<Term> {
    let truth = holds(&predicate, valuation).ok()?;
    Some(if truth == wanted { predicate } else { Term::unary(Op::Not, predicate) })
}

fn goal(random: &mut Generator, valuation: &Valuation) -> Option<Term> {
    let depth = 1 + random.below(3) as u32;
    let predicate = if random.below(2) == 0 {
        random.term(&Type::Pred, depth + 1)
    } else {
        let ty = if random.below(2) == 0 { random.set_type() } else { random.element_type() };
        let term = random.term(&ty, depth);
        let value = valuation.to_term(&evaluate(&term, valuation).ok()?, &ty)?;
        Term::binary(Op::Eq, term, value)
    };
    oriented(predicate, random.below(3) == 0, valuation)
}

/// Candidates for what the hypotheses say of one name.
fn descriptions(random: &mut Generator, var: &Var, value: &Term) -> Vec<Term> {
    let mut facts = Vec::new();
    // A value of a datatype that is left open calls for induction.
    if random.below(if var.ty.as_data().is_some() { 2 } else { 5 }) > 0 {
        facts.push(Term::binary(Op::Eq, var.term(), value.clone()));
    }
    if let Some((source, target)) = var.ty.as_relation() {
        for _ in 0..3 {
            let from =
                [Term::unary(Op::Dom, value.clone()), random.term(&Type::set(source.clone()), 1)];
            let to = [Term::unary(Op::Ran, value.clone()), Term::universe(target)];
            let space =
                Term::binary(Op::Arrow(random.pick(&ARROWS)), random.pick(&from), random.pick(&to));
            facts.push(Term::binary(Op::In, var.term(), space));
        }
    } else if var.ty.as_data().is_some() {
        facts.push(Term::binary(Op::In, var.term(), random.term(&Type::set(var.ty.clone()), 1)));
    } else if var.ty.element().is_some() {
        facts.push(Term::binary(Op::SubsetEq, var.term(), random.term(&var.ty, 1)));
    }
    facts
}

fn case(random: &mut Generator) -> Option<Case> {
    let size = 1 + random.below(3) as u32;
    let mut valuation = world(size);
    let mut domains = Vec::new();
    for var in names(random) {
        let values: Vec<Term> = (0..DOMAIN).map(|_| random.constant(&var.ty)).collect();
        if let Ok(value) = evaluate(&values[0], &valuation) {
            valuation.insert(var.name.clone(), value);
            random.declare(var.clone());
            domains.push((var, values));
        }
    }
    let goal = goal(random, &valuation)?;
    let [c, d] = ["c", "d"].map(|name| Term::unary(Op::Listed, Var::new(name, given()).term()));
    let parts = match random.below(3) {
        0 => vec![Term::op(Op::Listed, c.children().chain(d.children()).cloned())],
        _ => vec![c.clone(), d.clone()],
    };
    let mut facts = vec![
        Term::op(Op::Partition, [Term::universe(&given())].into_iter().chain(parts)),
        Term::binary(if size == 1 { Op::Eq } else { Op::Ne }, c, d),
    ];
    facts.truncate(random.below(4));
    facts.extend(
        (0..random.below(2))
            .filter_map(|_| oriented(random.term(&Type::Pred, 2), true, &valuation)),
    );
    for (var, values) in domains.iter().filter(|(var, _)| goal.mentions(&var.name)) {
        facts.extend(descriptions(random, var, &values[0]));
    }
    facts.retain(|fact| holds(fact, &valuation) == Ok(true));
    domains.retain(|(var, _)| facts.iter().chain([&goal]).any(|term| term.mentions(&var.name)));
    let roles = [Role::Axiom, Role::Invariant, Role::Guard, Role::Action];
    let hypotheses = facts.into_iter().map(|fact| Hypothesis::new(random.pick(&roles), fact));
    let sequent = Sequent::new(Hypotheses::default().with_all(hypotheses), goal);
    (domains.len() <= 5).then_some(Case { sequent, valuation, domains })
}

/// A case that calls the operators of a theory, under its laws.
fn case_of_theory(random: &mut Generator) -> Option<Case> {
    random.operators.clone_from(&SAMPLES.operators);
    let mut case = case(random).filter(|case| case.sequent.goal.has_calls())?;
    let own = case.sequent.hypotheses.to_vec().into_iter().cloned();
    case.sequent.hypotheses = SAMPLES.axioms.with_all(own);
    Some(case)
}

/// A case of one of the families. It keeps the hypotheses that are true, and those that equate an
/// undefined term with itself, which the prover takes to be true.
fn case_of_family(random: &mut Generator) -> Option<Case> {
    let (Sequent { hypotheses, goal }, values) = families::draw(random);
    let mut valuation = world(2);
    for (var, value) in &values {
        valuation.insert(var.name.clone(), evaluate(value, &valuation).ok()?);
    }
    let truth = holds(&goal, &valuation).ok()?;
    let kept = hypotheses
        .to_vec()
        .into_iter()
        .filter(|known| is_true(&known.term, &mut Evaluator::new(&valuation)));
    let sequent = Sequent::new(Hypotheses::default().with_all(kept.cloned()), goal);
    let domains = values.into_iter().map(|(var, value)| (var, vec![value; DOMAIN])).collect();
    (!truth || random.below(2) == 0).then_some(Case { sequent, valuation, domains })
}

fn is_true(hypothesis: &Term, evaluator: &mut Evaluator<'_>) -> bool {
    matches!(hypothesis.as_op(), Some((Op::Eq, [a, b])) if a == b)
        || evaluator.holds(hypothesis) == Ok(true)
}

/// Values within the domains under which the `used` hypotheses are true and the goal is false.
pub(crate) fn brute_force(case: &Case, used: &[usize]) -> Option<String> {
    let hypotheses = case.sequent.hypotheses.to_vec();
    let combinations = DOMAIN.pow(case.domains.len() as u32);
    (1..=3).flat_map(|size| (0..combinations).map(move |number| (size, number))).find_map(
        |(size, number)| {
            let mut valuation = world(size);
            for (position, (var, values)) in case.domains.iter().enumerate() {
                let term = &values[number / DOMAIN.pow(position as u32) % DOMAIN];
                valuation.insert(var.name.clone(), evaluate(term, &valuation).ok()?);
            }
            let mut evaluator = Evaluator::new(&valuation);
            let mut used = used.iter().map(|&index| hypotheses[index]);
            let refutes = used.all(|it| it.role.is_law() || is_true(&it.term, &mut evaluator))
                && evaluator.holds(&case.sequent.goal) == Ok(false);
            refutes.then(|| format!("{valuation:?}"))
        },
    )
}

pub(crate) fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).ok().and_then(|text| text.parse().ok()).unwrap_or(default)
}

fn is_of_family(seed: u64) -> bool {
    seed % 8 == 7
}

type Draw = fn(&mut Generator) -> Option<Case>;

pub(crate) fn cases(count: u64) -> impl Iterator<Item = (u64, Case)> {
    cases_of(count, |seed| if is_of_family(seed) { case_of_family } else { case })
}

fn cases_of(count: u64, kind: fn(u64) -> Draw) -> impl Iterator<Item = (u64, Case)> {
    let first = setting("PROPTEST_RNG_SEED", 0);
    (first..first + count).map(move |seed| {
        let mut random = Generator::new(seed);
        let case = kind(seed);
        (seed, std::iter::repeat_with(|| case(&mut random)).flatten().next().unwrap())
    })
}

#[test]
fn nothing_false_is_proved() {
    check_cases(cases(setting("PROPTEST_CASES", 400)));
}

#[test]
fn nothing_false_is_proved_with_theories() {
    check_cases(cases_of(setting("PROPTEST_CASES", 160), |_| case_of_theory));
}

/// The sequent with the values of a counterexample as its only hypotheses, but for the laws.
fn at_values(sequent: &Sequent, values: &Valuation) -> Sequent {
    let laws = sequent.hypotheses.to_vec().into_iter().filter(|known| known.role.is_law());
    let equations = sequent.goal.free_vars().into_iter().filter_map(|var| {
        let value = values.to_term(values.get(&var.name)?, &var.ty)?;
        Some(Hypothesis::new(Role::Guard, Term::binary(Op::Eq, var.term(), value)))
    });
    Sequent::new(
        Hypotheses::default().with_all(laws.cloned().chain(equations)),
        sequent.goal.clone(),
    )
}

fn check_cases(cases: impl Iterator<Item = (u64, Case)>) {
    let prover = Prover::new(Config::default());
    let (mut true_there, mut proved) = (0, 0);
    for (seed, case) in cases {
        // The procedures come after the quick tries, and need the time to be reached.
        let timeout = Duration::from_millis(if is_of_family(seed) { 500 } else { 120 });
        let budget = Budget { timeout, counterexample: seed % 8 == 0 };
        let Case { sequent, valuation, .. } = &case;
        true_there += usize::from(holds(&sequent.goal, valuation) == Ok(true));
        match prover.prove(sequent, &budget, &Cancel::default()) {
            Verdict::Proved { used } => {
                proved += 1;
                assert_eq!(
                    brute_force(&case, &used),
                    None,
                    "seed {seed}, from {used:?}:\n{sequent}"
                );
            }
            Verdict::Open(reason @ Reason::BadReply(_)) => {
                panic!("seed {seed}: {reason}\n{sequent}")
            }
            // Nothing true fails.
            Verdict::Failed(found) => {
                let (there, timeout) = (at_values(sequent, &found.valuation), timeout / 2);
                let budget = Budget { timeout, counterexample: false };
                let verdict = prover.prove(&there, &budget, &Cancel::default());
                assert!(!matches!(verdict, Verdict::Proved { .. }), "seed {seed}:\n{there}");
            }
            Verdict::Open(_) => {}
        }
        if seed % 8 == 1 && holds(&sequent.goal, valuation) == Ok(true) {
            let stated = sequent.hypotheses.newest_first().filter(|known| !known.role.is_law());
            let all = stated.map(|known| &known.term).chain([&sequent.goal]);
            let found = prover.find_model(
                &all.cloned().collect::<Vec<_>>(),
                &[],
                &budget,
                &Cancel::default(),
            );
            assert_ne!(found, Satisfiability::Unsat, "seed {seed}:\n{sequent}");
        }
    }
    assert!(2 * proved > true_there, "{proved} of {true_there}: too few to test soundness");
}

#[test]
fn the_cases_cover_every_operator() {
    let mut seen = BTreeSet::new();
    for (_, case) in cases(2500) {
        case.sequent.goal.walk(&mut |term| match (term.as_op(), term.as_binding()) {
            (Some((op, _)), _) => drop(seen.insert(format!("{op:?}"))),
            (_, Some(binding)) => drop(seen.insert(format!("binder {:?}", binding.binder))),
            _ => {}
        });
    }
    let (operators, binders) = (70, 5);
    assert_eq!(seen.len(), operators + ARROWS.len() + binders, "{seen:?}");
}

#[test]
fn the_cases_cover_every_operator_of_the_theory() {
    let mut unseen: BTreeSet<&str> =
        SAMPLES.operators.iter().map(|it| &*it.signature.name).collect();
    unseen.insert(Op::Cond.symbol());
    let mut random = Generator::new(0);
    random.operators.clone_from(&SAMPLES.operators);
    for _ in 0..3000 {
        random.term(&Type::Pred, 4).walk(&mut |term| match (term.as_call(), term.as_op()) {
            (Some((callee, _)), _) => _ = unseen.remove(&**callee.name()),
            (_, Some((op, _))) => _ = unseen.remove(op.symbol()),
            _ => {}
        });
    }
    // No term is asked to have their types.
    unseen.retain(|name| !["Token", "both", "shoots"].contains(name));
    assert!(unseen.is_empty(), "{unseen:?}");
}
