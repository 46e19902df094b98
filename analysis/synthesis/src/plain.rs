//! The same searches for plain Event-B: a machine's variant, and invariants that make one inductive.

use eventb_logic::{
    Cancel, Claim, Clauses, Convergence, Deadline, Guard, Hypothesis, Machine, Property, Role,
    Sequent, Temporal, Term, Var, VariantGoal, variant_finiteness, variant_goals, well_definedness,
};
use eventb_prover::{Prover, Verdict};
use rustc_hash::FxHashSet;

use crate::attempt::attempts;
use crate::budget::Budget;
use crate::ranking::{Edge, Leniency, Task, rank};
use crate::samples::Transition;
use crate::search::{Leaning, Outcome, Search};
use crate::synthesiser::Synthesiser;
use crate::verifier::Verifier;
use crate::vocabulary::Distinct;

const ROUNDS: usize = 200;

fn invariance(invariant: Term) -> Property {
    Property {
        label: "invariant".into(),
        parameters: Vec::new(),
        constraint: Term::top(),
        claim: Claim::Temporal(Temporal::State(invariant).always()),
        fair: Vec::new(),
        has_fair_star: false,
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
    let deadline = Deadline::after_work(budget.time, cancel);
    let property = invariance(invariant.clone());
    let mut synthesiser =
        Synthesiser::new(&property, Verifier::new(machine, &[], prover), budget.timeout, &deadline);
    // The invariant stays among the hypotheses, as it is in Event-B's own induction.
    let attempt = attempts(&machine.frame, &property).pop()?.pop()?;
    let Outcome::Proved(clauses) =
        Search::new(&mut synthesiser, &attempt, Leaning::Brevity, &deadline).run(ROUNDS)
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
    let convergence = |step: &Transition| machine.events[step.event].convergence;
    machine.events.iter().find(|event| event.convergence == Convergence::Convergent)?;
    let deadline = Deadline::after_work(budget.time, cancel);
    let property = invariance(Term::top());
    let mut synthesiser =
        Synthesiser::new(&property, Verifier::new(machine, &[], prover), budget.timeout, &deadline);
    let mut banned = FxHashSet::default();
    let mut proposed = Distinct::default();
    let mut tried = FxHashSet::default();
    for _ in 0..ROUNDS {
        let Synthesiser { samples, vocabulary, .. } = &synthesiser;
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
            leniency: Leniency::None,
            preferred: &machine.frame.variants,
            proposed: &proposed,
            banned: &banned,
            always_bounded: true,
            deadline: &deadline,
        });
        if !ranking.fits {
            return None;
        }
        let terms = if ranking.terms.is_empty() { vec![Term::int(0)] } else { ranking.terms };
        let effort = synthesiser.searching(&deadline);
        let failure =
            obligations(&synthesiser, &terms).into_iter().find_map(|(event, term, sequent)| {
                match synthesiser.verifier.prove(&sequent, effort) {
                    Verdict::Proved { .. } => None,
                    answer => Some((event, term.clone(), answer)),
                }
            });
        match failure {
            None => return Some(terms),
            Some((event, _, Verdict::Failed(found))) if tried.insert((terms.clone(), event)) => {
                let assigned: Vec<Var> =
                    event.iter().flat_map(|&e| machine.events[e].assigned()).cloned().collect();
                let [from, to] = synthesiser.witness(&found.valuation, &assigned, &deadline);
                synthesiser.samples.steps.extend(event.map(|event| Transition {
                    from,
                    to,
                    event,
                    parameters: Vec::new(),
                }));
                synthesiser.samples.admitted.insert(from);
                proposed.extend(terms);
            }
            Some((_, term, _)) => banned.insert(term).then_some(())?,
        }
    }
    None
}

/// The sequents of VWD, FIN, VAR and NAT, each with the index of its event and its term.
fn obligations<'t>(
    synthesiser: &Synthesiser,
    terms: &'t [Term],
) -> Vec<(Option<usize>, &'t Term, Sequent)> {
    let given = &synthesiser.verifier.frame.hypotheses;
    let mut all = Vec::new();
    for term in terms {
        let goal = Term::and([well_definedness(term)].into_iter().chain(variant_finiteness(term)));
        all.push((None, term, Sequent::new(given.clone(), goal)));
    }
    for (index, event) in synthesiser.machine.events.iter().enumerate() {
        let guards = event.guards.iter().map(Guard::hypothesis);
        let given = given.with_all(guards.chain(event.before_after()));
        for VariantGoal { variant, unchanged, goal, .. } in variant_goals(event, terms) {
            let assumed = unchanged.into_iter().map(|same| Hypothesis::new(Role::Assumption, same));
            all.push((Some(index), &terms[variant], Sequent::new(given.with_all(assumed), goal)));
        }
    }
    all
}
