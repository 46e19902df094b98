//! Writes ranks and bounds as terms of the model.

use eventb_logic::{Op, Term, Type};
use indexmap::IndexMap;

use super::affine::{Affine, SLACK};
use super::bounds::{Bounds, essential};
use super::graph::{Axis, Graph};
use super::ranks::{Located, Rank};
use crate::invariants::Candidate;
use crate::linear::Linear;
use crate::ranking::{either, table};
use crate::vocabulary::Vocabulary;

pub(super) fn length(term: &Term) -> usize {
    term.to_string().chars().count()
}

pub(super) fn linear(graph: &Graph, form: &Affine) -> Linear {
    let parts = form.parts().map(|(column, factor)| (graph.dimensions[column].clone(), factor));
    Linear::new(parts, form.constant)
}

/// With the variables on the left, or else the constants.
pub(super) fn row(graph: &Graph, row: &Affine, vocabulary: &Vocabulary) -> Term {
    let form = linear(graph, row);
    let is_rigid = !vocabulary.varies(&form.to_term());
    form.is_natural(|term| vocabulary.varies(term) || is_rigid && term.as_int().is_none())
}

pub(super) fn rank(graph: &Graph, rank: &Rank) -> Term {
    match rank {
        Rank::Plain(forms) => {
            // A rank that is raised by a constant still serves, so none is subtracted.
            let least = forms.iter().flatten().map(|own| own.constant).fold(0, i64::min);
            let forms = Vec::from_iter(forms.iter().map(|own| Some(own.as_ref()?.shifted(-least))));
            let mut all = forms.iter().flatten();
            match all.next().filter(|first| all.all(|own| own == *first)) {
                Some(only) => linear(graph, &only.tight()).to_term(),
                None => located(graph, &forms),
            }
        }
        Rank::Extreme(op, all) => {
            Term::unary(*op, Term::op(Op::Listed, all.iter().map(|own| located(graph, own))))
        }
    }
}

/// As one form and an offset for each location, if that is all that they differ by.
fn located(graph: &Graph, forms: &Located) -> Term {
    let all = || forms.iter().flatten();
    let least = all().min_by_key(|own| own.constant);
    let shared = least.filter(|least| all().all(|own| own.is_parallel(least)));
    let rest = |(location, form): (usize, &Option<Affine>)| {
        let rest = form.as_ref()?.plus(-1, shared.unwrap_or(&Affine::default()));
        Some((&graph.locations[location][..], linear(graph, &rest).to_term()))
    };
    let values = Vec::from_iter(forms.iter().enumerate().filter_map(rest));
    let rest = by_cases(&graph.axes, &values).unwrap_or_else(|| Term::int(0));
    match shared.filter(|own| **own != Affine::default()).map(|own| linear(graph, own).to_term()) {
        Some(shared) if rest == Term::int(0) => shared,
        Some(shared) => {
            let summands = if shared.is(Op::Add) {
                shared.children().cloned().collect()
            } else {
                vec![shared]
            };
            Term::op(Op::Add, summands.into_iter().chain([rest]))
        }
        None => rest,
    }
}

/// A term with the given value at each of some locations, which are told by their cases on `axes`.
fn by_cases(axes: &[Axis], values: &[(&[usize], Term)]) -> Option<Term> {
    let Some((axis, later)) = axes.split_first() else {
        return values.first().map(|own| own.1.clone());
    };
    let rest = |cases: &dyn Fn(usize) -> bool| {
        let within = values.iter().filter(|own| cases(own.0[0]));
        by_cases(later, &Vec::from_iter(within.map(|(at, term)| (&at[1..], term.clone()))))
    };
    // The axis tells nothing if locations that differ on it alone exist, and all agree.
    let pairs = values.iter().flat_map(|a| values.iter().map(move |b| (a, b)));
    let mut twins = pairs.filter(|(a, b)| a.0[0] < b.0[0] && a.0[1..] == b.0[1..]).peekable();
    if twins.peek().is_some() && twins.all(|(a, b)| a.1 == b.1) {
        return rest(&|_| true);
    }
    let terms = Vec::from_iter((0..axis.cases.len()).map(|case| rest(&|own| own == case)));
    let mut classes: IndexMap<&Term, Vec<Term>> = IndexMap::new();
    for (term, case) in terms.iter().zip(&axis.cases) {
        term.iter().for_each(|term| classes.entry(term).or_default().push(case.clone()));
    }
    // The largest class needs no condition.
    classes.sort_by_cached_key(|_, cases| cases.len());
    let mut classes = classes.into_iter().rev();
    let otherwise = classes.next()?.0.clone();
    let chain =
        classes.fold(otherwise, |rest, (term, cases)| either(&Term::or(cases), term.clone(), rest));
    let tabled = axis.phase.as_ref().map(|phase| {
        let terms = terms.iter().map(|own| own.clone().unwrap_or_else(|| Term::int(0)));
        table(&phase.term, phase.values.iter().cloned().zip(terms))
    });
    tabled.into_iter().chain([chain]).min_by_key(length)
}

/// The bounds as invariants: those that hold everywhere, and those of each location.
pub(super) fn facts(graph: &Graph, bounds: &Bounds, vocabulary: &Vocabulary) -> Vec<Candidate> {
    let mut facts = Vec::new();
    for phase in
        graph.axes.iter().flat_map(|axis| &axis.phase).filter(|own| *own.term.ty() == Type::Int)
    {
        let values = Term::op(Op::Listed, phase.values.iter().cloned());
        facts.push(Candidate { term: Term::binary(Op::In, phase.term.clone(), values), cost: 1 });
    }
    let mut state = |condition: Term, rows: &[Affine]| {
        for own in rows {
            let form = linear(graph, own);
            let cost = form.cost() + own.constant.unsigned_abs().checked_ilog10().unwrap_or(0);
            let cost = cost + 3 * condition.conjuncts().len() as u32;
            let bound = match rows.contains(&own.negated()) {
                true if own.parts().next().is_some_and(|part| part.1 < 0) => continue,
                true => form.is_zero(|term| vocabulary.varies(term)),
                false => row(graph, own, vocabulary),
            };
            facts.push(Candidate { term: Term::implies(condition.clone(), bound), cost });
        }
    };
    let reached = || bounds.0.iter().flatten();
    let is_general = |own: &&Affine| reached().all(|at| at.states(own) || at.least(own) > -SLACK);
    let general = reached().flat_map(|own| own.rows()).filter(is_general).cloned().collect();
    state(Term::top(), essential(general).rows());
    let mut unreached = Vec::new();
    for (location, bounds) in graph.locations.iter().zip(&bounds.0) {
        let cases = graph.axes.iter().zip(location).map(|(axis, &case)| axis.cases[case].clone());
        let condition = Term::and(cases);
        match bounds {
            Some(bounds) => state(condition, bounds.rows()),
            None => unreached
                .push(Candidate { term: condition.negated(), cost: 2 * location.len() as u32 }),
        }
    }
    facts.extend(unreached);
    facts
}
