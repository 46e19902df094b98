//! The same searches for plain Event-B: a machine's variant, and invariants that make one inductive.

use eventb_logic::{
    Cancel, Claim, Clauses, Convergence, Deadline, Event, Guard, Hypothesis, Machine, Op, Property,
    Role, Sequent, Temporal, Term, Type, Var, well_definedness,
};
use eventb_prover::{Prover, Verdict};
use rustc_hash::FxHashSet;

use crate::attempt::attempts;
use crate::budget::Budget;
use crate::checker::Checker;
use crate::ranking::{Edge, Task, rank};
use crate::samples::Step;
use crate::search::{Leaning, Outcome, Search};
use crate::vocabulary::Distinct;
use crate::world::World;

const ROUNDS: usize = 200;

fn invariance(invariant: Term) -> Property {
    Property {
        label: "invariant".into(),
        parameters: Vec::new(),
        constraint: Term::top(),
        claim: Claim::Temporal(Temporal::State(invariant).always()),
        fair: Vec::new(),
        clauses: Clauses::default(),
    }
}

/// Predicates to add to the machine's invariants, so that they and `invariant` are proved, given
/// the other invariants. `None` if it is false, needs no help, or none was found.
pub fn suggest_strengthening(
    machine: &Machine,
    invariant: &Term,
    prover: &Prover,
    budget: &Budget,
    cancel: &Cancel,
) -> Option<Vec<Term>> {
    if machine.frame.dropped.iter().any(|var| invariant.mentions(&var.name)) {
        return None;
    }
    let deadline = Deadline::after(budget.time, cancel);
    let property = invariance(invariant.clone());
    let mut world =
        World::new(&property, Checker::new(machine, &[], prover), budget.timeout, &deadline);
    // The invariant stays among the hypotheses, as it is in Event-B's own induction.
    let attempt = attempts(&property.claim, None).pop()?;
    let Outcome::Proved(clauses) =
        Search::new(&mut world, &attempt, Leaning::Brevity, &deadline).run(ROUNDS)
    else {
        return None;
    };
    Some(clauses.invariants).filter(|found| !found.is_empty())
}

/// The terms of a variant, to be compared lexicographically, for which the obligations of all
/// convergent and anticipated events are proved. `None` if no event is convergent, or none was found.
pub fn suggest_machine_variant(
    machine: &Machine,
    prover: &Prover,
    budget: &Budget,
    cancel: &Cancel,
) -> Option<Vec<Term>> {
    let convergence = |step: &Step| machine.events[step.event].convergence;
    machine.events.iter().find(|event| event.convergence == Convergence::Convergent)?;
    let deadline = Deadline::after(budget.time, cancel);
    let property = invariance(Term::top());
    let mut world =
        World::new(&property, Checker::new(machine, &[], prover), budget.timeout, &deadline);
    let mut banned = FxHashSet::default();
    let mut proposed = Distinct::default();
    let mut tried = FxHashSet::default();
    for _ in 0..ROUNDS {
        let World { samples, vocabulary, .. } = &world;
        let steps =
            samples.steps.iter().rev().filter(|step| convergence(step) != Convergence::Ordinary);
        let ranking = rank(&Task {
            samples,
            vocabulary,
            states: samples.admitted.clone(),
            edges: steps
                .map(|step| Edge { step, strict: convergence(step) == Convergence::Convergent })
                .collect(),
            fair: &[],
            preferred: &machine.frame.variants,
            proposed: &proposed,
            banned: &banned,
            always_bounded: true,
            bounded_alone: false,
            deadline: &deadline,
        });
        if !ranking.fits {
            return None;
        }
        let terms = if ranking.terms.is_empty() { vec![Term::int(0)] } else { ranking.terms };
        let effort = world.searching(&deadline);
        let failure =
            obligations(&world, &terms).into_iter().find_map(|(event, term, sequent)| match world
                .checker
                .prove(&sequent, effort)
            {
                Verdict::Proved { .. } => None,
                answer => Some((event, term.clone(), answer)),
            });
        match failure {
            None => return Some(terms),
            Some((event, _, Verdict::Failed(found))) if tried.insert((terms.clone(), event)) => {
                let assigned: Vec<Var> =
                    event.iter().flat_map(|&e| machine.events[e].assigned()).cloned().collect();
                let [from, to] = world.witness(&found.valuation, &assigned, &deadline);
                world.samples.steps.extend(event.map(|event| Step {
                    from,
                    to,
                    event,
                    argument: None,
                }));
                world.samples.admitted.insert(from);
                proposed.extend(terms);
            }
            Some((_, term, _)) => banned.insert(term).then_some(())?,
        }
    }
    None
}

/// Rodin's VWD, FIN, NAT and VAR, each with the index of its event and the term that it is about.
fn obligations<'t>(world: &World, terms: &'t [Term]) -> Vec<(Option<usize>, &'t Term, Sequent)> {
    let given = &world.checker.frame.hypotheses;
    let mut all = Vec::new();
    for term in terms {
        let finite = (*term.ty() != Type::Int).then(|| Term::unary(Op::Finite, term.clone()));
        all.push((
            None,
            term,
            Sequent::new(
                given.clone(),
                Term::and([well_definedness(term)].into_iter().chain(finite)),
            ),
        ));
    }
    let events = world.machine.events.iter().enumerate();
    for (index, event) in events.filter(|(_, event)| event.convergence != Convergence::Ordinary) {
        let guards = event.guards.iter().map(Guard::hypothesis);
        let mut given = given.with_all(guards.chain(event.before_after()));
        for (position, term) in terms.iter().enumerate() {
            let strict =
                position + 1 == terms.len() && event.convergence == Convergence::Convergent;
            all.push((
                Some(index),
                term,
                Sequent::new(given.clone(), descent(term, event, strict)),
            ));
            let unchanged = Term::binary(Op::Eq, event.after().apply(term), term.clone());
            given = given.with(Hypothesis::new(Role::Assumption, unchanged));
        }
    }
    all
}

fn descent(term: &Term, event: &Event, strict: bool) -> Term {
    let compare = |op| Term::binary(op, event.after().apply(term), term.clone());
    match term.ty() {
        Type::Int => Term::and([
            Term::binary(Op::In, term.clone(), Term::op(Op::Naturals, [])),
            compare(if strict { Op::Lt } else { Op::Le }),
        ]),
        _ => compare(if strict { Op::Subset } else { Op::SubsetEq }),
    }
}
