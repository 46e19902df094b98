//! Finds all the clauses that a property needs.

use std::cell::OnceCell;
use std::sync::Arc;

use eventb_logic::work::Stopwatch;
use eventb_logic::{Cancel, Clauses, Deadline, Machine, Name, Op, Property, Term};
use eventb_prover::{Counterexample, Prover};
use eventb_rules::{Lemma, Rule};

use crate::attempt::{Attempt, Strategy, attempts};
use crate::budget::Budget;
use crate::history::History;
use crate::lemmas;
use crate::search::{Leaning, Outcome, Search};
use crate::synthesiser::Synthesiser;
use crate::table::Table;
use crate::verifier::{Verifier, is_ranking};
use crate::vocabulary::Distinct;
use crate::wait::Wait;

#[derive(Clone, Copy)]
struct Pass {
    leaning: Leaning,
    rounds: usize,
    /// Of the time that remains.
    share: f64,
}

/// A fresh start sheds the candidates that led nowhere, while the samples and the proofs stay.
const PASSES: [Pass; 3] = [
    Pass { leaning: Leaning::Brevity, rounds: 30, share: 0.45 },
    Pass { leaning: Leaning::Variant, rounds: 60, share: 0.4 },
    Pass { leaning: Leaning::Brevity, rounds: 300, share: 1.0 },
];
/// Follows the first of them, on every attempt.
const ARGUED: Pass = Pass { leaning: Leaning::Argument, rounds: 60, share: 0.6 };
/// Quantified invariants are gathered one by one, so a fresh start loses more than it sheds.
const SHARE_WITH_POPULATIONS: f64 = 0.85;
/// Leaves the time to prove a table.
const SHARE_BESIDE_TABLE: f64 = 0.15;
/// Leaves the time to prove the clauses of the claim as it is written.
const SHARE_OF_HISTORY: f64 = 0.7;
/// Beyond the budget, to tell where the closest clauses fail.
const SHARE_OF_CLOSEST: f64 = 0.25;

/// The table of states, which is tried at most once.
#[derive(Default)]
struct Tabulation(OnceCell<Option<Table>>);

impl Tabulation {
    fn make(&self, synthesiser: &Synthesiser, deadline: &Deadline) -> Option<&Table> {
        self.0.get_or_init(|| Table::new(synthesiser, deadline)).as_ref()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Suggestion {
    /// All of the property's clauses, as they should be.
    pub clauses: Clauses,
    /// New properties that the clauses cite, to be written before it in this order.
    pub lemmas: Vec<Arc<Property>>,
    /// Whether the rules and the prover accept every premise.
    pub complete: bool,
    /// If not, the events that have an unproved premise. DLF and the like belong to no event.
    pub failing_events: Vec<Name>,
    /// And the name of one such premise, with its counterexample if the prover has one.
    pub failure: Option<(Name, Option<Counterexample>)>,
}

/// Clauses that prove the property, or else those that came closest. `lemmas` are those of `using`.
///
/// `None` when nothing is worth showing, or the search is cancelled.
pub fn suggest(
    machine: &Machine,
    property: &Arc<Property>,
    lemmas: &[Lemma],
    prover: &Prover,
    budget: &Budget,
    cancel: &Cancel,
) -> Option<Suggestion> {
    let deadline = Deadline::after_work(budget.time, cancel);
    let synthesiser = |machine, property, deadline: &Deadline| {
        Synthesiser::new(property, Verifier::new(machine, lemmas, prover), budget.timeout, deadline)
    };
    let history =
        History::of(machine, property, &Verifier::new(machine, lemmas, prover).plan(property));
    let (mut direct, table) = (synthesiser(machine, property, &deadline), Tabulation::default());
    let (candidates, is_solved) = match &history {
        None => candidates(&mut direct, &table, &deadline),
        Some(history) => {
            let deadline = deadline.share(SHARE_OF_HISTORY);
            let mut remembering = synthesiser(&history.machine, &history.property, &deadline);
            let (found, is_solved) =
                candidates(&mut remembering, &Tabulation::default(), &deadline);
            (found.iter().flat_map(|clauses| history.restored(clauses)).collect(), is_solved)
        }
    };
    let mut proved = is_solved.then(|| confirmed(&direct, &candidates, &deadline)).flatten();
    if is_solved && proved.is_none() && history.is_none() {
        let apart = lemmas::of_conjuncts(&mut direct, &deadline.share(0.6));
        proved = confirmed(&direct, apart.as_slice(), &deadline);
    }
    let proved = proved.or_else(|| {
        let table = table.make(&direct, &deadline.share(0.3))?;
        // The work on a tableau has no steps to count.
        let (_counted, timed) = (Stopwatch::start(), Deadline::after(deadline.remaining(), cancel));
        table.timer_proof(&mut direct, &timed)
    });
    let suggestion = match proved {
        Some(clauses) => {
            let lemmas = lemmas::to_write(&direct.verifier, &clauses);
            Suggestion {
                clauses,
                lemmas,
                complete: true,
                failing_events: Vec::new(),
                failure: None,
            }
        }
        None => closest(
            &direct,
            candidates.first()?,
            &deadline.another(budget.time.mul_f64(SHARE_OF_CLOSEST)),
        )?,
    };
    (!cancel.is_cancelled()).then_some(suggestion)
}

/// Clauses that prove the property by the plain rules.
pub(crate) fn proof(synthesiser: &mut Synthesiser, deadline: &Deadline) -> Option<Clauses> {
    let (candidates, is_solved) = candidates(synthesiser, &Tabulation::default(), deadline);
    is_solved.then(|| confirmed(synthesiser, &candidates, deadline))?
}

/// Clauses for the plain rules, and whether each conjunct of the claim was proved on its own.
fn candidates(
    synthesiser: &mut Synthesiser,
    table: &Tabulation,
    deadline: &Deadline,
) -> (Vec<Clauses>, bool) {
    let parts = attempts(&synthesiser.machine.frame, synthesiser.property);
    let (mut found, mut is_solved) = (Vec::new(), true);
    for (index, part) in parts.iter().enumerate() {
        let share = deadline.share(0.9 / (parts.len() - index) as f64);
        match solve(synthesiser, table, part, &share) {
            Outcome::Proved(clauses) => found.push(clauses),
            Outcome::Failed(clauses) | Outcome::Unfinished(clauses) => {
                found.extend(clauses);
                is_solved = false;
            }
        }
    }
    (
        if found.is_empty() { Vec::new() } else { merged(&found, &synthesiser.property.clauses) },
        is_solved,
    )
}

fn with_clauses(property: &Property, clauses: Clauses) -> Property {
    Property { clauses, ..property.clone() }
}

/// Tries each attempt for a short proof, and then for a table.
fn solve(
    synthesiser: &mut Synthesiser,
    tabulation: &Tabulation,
    attempts: &[Attempt],
    deadline: &Deadline,
) -> Outcome {
    let mut table =
        synthesiser.is_small.then(|| tabulation.make(synthesiser, &deadline.share(0.3))).flatten();
    // Under fairness, the search knows forms of FAIR that the table does not.
    let judge = table.filter(|_| synthesiser.property.fair.is_empty());
    let possible = |attempt: &&Attempt| judge.is_none_or(|t| t.clauses(attempt).is_some());
    let mut open: Vec<&Attempt> = attempts.iter().filter(possible).collect();
    let (mut closest, all) = (None, open.clone());
    for (index, pass) in PASSES.into_iter().enumerate() {
        if index == 1 {
            let doubts = synthesiser.doubt_written_invariants(deadline);
            if doubts {
                open.clone_from(&all);
            }
            for pass in doubts.then_some(PASSES[0]).into_iter().chain([ARGUED]) {
                let share =
                    deadline.share(if table.is_some() { SHARE_BESIDE_TABLE } else { pass.share });
                match search(synthesiser, &mut all.clone(), pass, &share) {
                    Outcome::Proved(clauses) => return Outcome::Proved(clauses),
                    Outcome::Failed(clauses) | Outcome::Unfinished(clauses) => {
                        closest = closest.or(clauses)
                    }
                }
            }
        }
        if index == 1 && table.is_none() {
            table = tabulation.make(synthesiser, &deadline.share(0.4));
        }
        // With all the states among the samples, more rounds seldom find a proof shorter than the table.
        if open.is_empty() || index > 0 && synthesiser.is_small && table.is_some() {
            break;
        }
        if index > 0 {
            synthesiser.look_further(deadline);
        }
        let share = match (table, &synthesiser.vocabulary.populations[..]) {
            (Some(_), _) => SHARE_BESIDE_TABLE,
            (None, []) => pass.share,
            (None, _) => pass.share.max(SHARE_WITH_POPULATIONS),
        };
        match search(synthesiser, &mut open, pass, &deadline.share(share)) {
            Outcome::Proved(clauses) => return Outcome::Proved(clauses),
            Outcome::Failed(clauses) | Outcome::Unfinished(clauses) => {
                closest = clauses.or(closest)
            }
        }
    }
    let tabled = table
        .and_then(|table| attempts.iter().find_map(|own| table.proof(synthesiser, own, deadline)));
    tabled.map_or(Outcome::Failed(closest), Outcome::Proved)
}

/// One pass over the attempts, which leaves in `open` those that another pass might finish.
fn search(
    synthesiser: &mut Synthesiser,
    open: &mut Vec<&Attempt>,
    pass: Pass,
    deadline: &Deadline,
) -> Outcome {
    let attempts = std::mem::take(open);
    let mut closest = None;
    for (index, &attempt) in attempts.iter().enumerate() {
        let share = deadline.share(if index + 1 < attempts.len() { 0.7 } else { 1.0 });
        let clauses = match Search::new(synthesiser, attempt, pass.leaning, &share).run(pass.rounds)
        {
            Outcome::Proved(clauses) => {
                return Outcome::Proved(without_default_via(clauses, attempt));
            }
            Outcome::Failed(clauses) => clauses,
            Outcome::Unfinished(clauses) => {
                open.push(attempt);
                clauses
            }
        };
        closest = closest.or(clauses.map(|clauses| without_default_via(clauses, attempt)));
    }
    Outcome::Failed(closest)
}

/// Leaves out a `via` that the rules would try anyway.
fn without_default_via(mut clauses: Clauses, attempt: &Attempt) -> Clauses {
    let is_default = |via: &Term| match &attempt.strategy {
        Strategy::Reach(Wait { trigger, hold, .. })
        | Strategy::Keep(Wait { trigger, hold, .. }) => {
            trigger.condition.iter().chain(hold).any(|own| own.conjuncts() == via.conjuncts())
                || via.is(Op::Top)
                    && (attempt.rule != Some(Rule::Until) || trigger.condition.is_none())
        }
        Strategy::Stay(default) => default == via,
        Strategy::Stop(wait) => wait.trigger.condition() == *via,
        _ => false,
    };
    clauses.via = clauses.via.filter(|via| !is_default(via));
    clauses
}

/// The conjuncts of a claim share one set of clauses, so these are the ways to merge theirs.
fn merged(found: &[Clauses], written: &Clauses) -> Vec<Clauses> {
    let common = Clauses {
        invariants: distinct(found.iter().flat_map(|clauses| &clauses.invariants)),
        helpful: distinct(found.iter().flat_map(|clauses| &clauses.helpful)),
        using: distinct(
            written.using.iter().chain(found.iter().flat_map(|clauses| &clauses.using)),
        ),
        by: written.by.clone(),
        ..Clauses::default()
    };
    let mut variants = vec![
        distinct(found.iter().flat_map(|clauses| &clauses.variant)),
        distinct(found.iter().rev().flat_map(|clauses| &clauses.variant)),
    ];
    variants
        .extend(found.iter().map(|clauses| clauses.variant.clone()).filter(|own| !own.is_empty()));
    let mut vias: Vec<Option<Term>> =
        found.iter().filter_map(|own| own.via.clone()).map(Some).collect();
    vias.extend(vias.is_empty().then_some(None));
    let mut all = Distinct::default();
    for variant in variants {
        all.extend(vias.iter().map(|via| Clauses {
            variant: variant.clone(),
            via: via.clone(),
            ..common.clone()
        }));
    }
    Vec::from_iter(all)
}

fn distinct<'a, T: Clone + Eq + std::hash::Hash + 'a>(
    items: impl Iterator<Item = &'a T>,
) -> Vec<T> {
    items.cloned().collect::<Distinct<T>>().into_iter().collect()
}

/// Puts the candidates to the property as it is written. Its `by` stays if it can.
fn confirmed(
    synthesiser: &Synthesiser,
    candidates: &[Clauses],
    deadline: &Deadline,
) -> Option<Clauses> {
    let free = candidates.iter().map(|clauses| Clauses { by: None, ..clauses.clone() });
    let proves = |clauses: &Clauses| {
        synthesiser.verifier.proves(
            &with_clauses(synthesiser.property, clauses.clone()),
            synthesiser.confirming(deadline),
        )
    };
    Distinct::from_iter(candidates.iter().cloned().chain(free)).into_iter().find(proves)
}

/// Where some clauses fail, unless they are what the user has written already, or fail for want of
/// any variant.
fn closest(
    synthesiser: &Synthesiser,
    clauses: &Clauses,
    deadline: &Deadline,
) -> Option<Suggestion> {
    let written = &synthesiser.property.clauses;
    // A `via` that was bent to fit a wrong variant is only in the way.
    let plain = Clauses { via: written.via.clone(), ..clauses.clone() };
    let tried = Distinct::from_iter([plain, clauses.clone()]).into_iter().map(|own| {
        let property = with_clauses(synthesiser.property, own.clone());
        (own, synthesiser.verifier.failures(&property, synthesiser.searching(deadline)))
    });
    let tried = tried.filter(|(_, failed)| !failed.is_empty());
    let (clauses, failed) = tried.min_by_key(|(_, failed)| failed.len())?;
    let is_about_variant = failed.iter().any(|own| is_ranking(&own.statement));
    if clauses == *written || clauses.variant.is_empty() && is_about_variant {
        return None;
    }
    let telling = failed.iter().min_by_key(|own| own.counterexample.is_none())?;
    Some(Suggestion {
        lemmas: lemmas::to_write(&synthesiser.verifier, &clauses),
        clauses,
        complete: false,
        failing_events: distinct(failed.iter().flat_map(|own| &own.premise.event)),
        failure: Some((telling.premise.name.clone(), telling.counterexample.clone())),
    })
}
