//! Which hypotheses of a sequent a reader should see first.

use eventb_engine::ObligationReport;
use eventb_logic::{Hypothesis, Name, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// Of a sequent that has no proof, as many as are read at a glance.
const MOST_RELEVANT: usize = 12;
/// What a name counts that the goal reaches only by way of a guard or an action.
const AT_ONE_REMOVE: f64 = 0.3;

pub(super) struct Ranked<'a> {
    /// The nearest to the goal first.
    pub(super) all: Vec<&'a Hypothesis>,
    /// How many of the first ones matter: those that the proof used, or else the likeliest.
    pub(super) relevant: usize,
}

/// A variable is the same name before and after a step.
fn names(term: &Term) -> FxHashSet<Name> {
    term.free_vars().iter().map(|var| var.name.trim_end_matches('\'').into()).collect()
}

pub(super) fn ranked(report: &ObligationReport) -> Ranked<'_> {
    let all = report.sequent.hypotheses.to_vec();
    let (chosen, most) = match report.used() {
        Some(used) => (used.to_vec(), usize::MAX),
        None => (eventb_prover::relevant(&report.sequent), MOST_RELEVANT),
    };
    let mut is_chosen: Vec<bool> =
        all.iter().map(|own| report.used().is_none() && own.role.is_local()).collect();
    chosen.into_iter().for_each(|index| is_chosen[index] = true);
    let (first, rest): (Vec<usize>, Vec<usize>) = (0..all.len()).partition(|&at| is_chosen[at]);
    let mut order =
        by_nearness(first.into_iter().map(|at| all[at]).collect(), &report.sequent.goal);
    let relevant = order.len().min(most);
    // What was stated last is the most specific.
    order.extend(rest.into_iter().rev().map(|at| all[at]));
    Ranked { all: order, relevant }
}

/// The indices of those that matter, the nearest first.
pub(super) fn likely(report: &ObligationReport) -> Vec<usize> {
    let (all, ranked) = (report.sequent.hypotheses.to_vec(), ranked(report));
    let index = |own: &&Hypothesis| all.iter().position(|other| std::ptr::eq(*own, *other));
    ranked.all[..ranked.relevant].iter().filter_map(index).collect()
}

/// A hypothesis is near if its names are the goal's, above all those that few others have.
fn by_nearness<'a>(hypotheses: Vec<&'a Hypothesis>, goal: &Term) -> Vec<&'a Hypothesis> {
    let (of_goal, named): (_, Vec<_>) =
        (names(goal), hypotheses.into_iter().map(|own| (own, names(&own.term))).collect());
    let (mut uses, mut reached) = (FxHashMap::<&Name, f64>::default(), FxHashSet::default());
    for (own, names) in &named {
        names.iter().for_each(|name| *uses.entry(name).or_default() += 1.0);
        if own.role.is_local() && !names.is_disjoint(&of_goal) {
            reached.extend(names);
        }
    }
    let weight = |name: &Name| match (of_goal.contains(name), reached.contains(name)) {
        (true, _) => 1.0 / uses[name].sqrt(),
        (false, true) => AT_ONE_REMOVE / uses[name].sqrt(),
        (false, false) => 0.0,
    };
    let score = |(own, names): &(&'a Hypothesis, FxHashSet<Name>)| {
        let shared = names.iter().map(weight).sum::<f64>() / (names.len() as f64 + 1.0).sqrt();
        (if own.role.is_local() { 1.0 + shared } else { shared }, *own, shared > 0.0)
    };
    let mut scored: Vec<_> = named.iter().map(score).collect();
    scored.sort_by(|a, b| b.2.cmp(&a.2).then(b.0.total_cmp(&a.0)));
    scored.into_iter().map(|own| own.1).collect()
}
