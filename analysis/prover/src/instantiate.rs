//! Instances of quantifiers over sets, which a solver seldom finds by itself.

use eventb_logic::{Binder, Binding, Op, Substitution, Term, Type, Var};
use indexmap::IndexSet;

use crate::simplify::simplify;
use crate::subgoal::Subgoal;
use crate::terms::{empty, is_set};

/// The most instances of one quantifier.
const MAX_INSTANCES: usize = 6;
const MAX_CANDIDATE: usize = 40;

/// Puts beside each quantifier that would have to be instantiated its instances for the sets in the
/// goal and the local assumptions. Every formula keeps its meaning.
pub(crate) fn add_instances(subgoal: &mut Subgoal) {
    let local = subgoal.assumptions.iter().rev().filter(|known| known.role.is_local());
    let mut candidates = IndexSet::new();
    for term in [&subgoal.goal].into_iter().chain(local.map(|known| &known.term)) {
        collect_sets(term, &mut Vec::new(), &mut candidates);
    }
    let candidates: Vec<Term> = candidates.into_iter().collect();
    for known in &mut subgoal.assumptions {
        known.term = instantiate(&known.term, Binder::ForAll, &candidates);
    }
    subgoal.goal = instantiate(&subgoal.goal, Binder::Exists, &candidates);
}

fn collect_sets<'t>(term: &'t Term, bound: &mut Vec<&'t Var>, found: &mut IndexSet<Term>) {
    if is_set(term)
        && term.size() <= MAX_CANDIDATE
        && !bound.iter().any(|var| term.mentions(&var.name))
    {
        found.insert(term.clone());
    }
    let depth = bound.len();
    bound.extend(term.as_binding().into_iter().flat_map(|binding| &binding.vars));
    term.children().for_each(|child| collect_sets(child, bound, found));
    bound.truncate(depth);
}

/// `wanted` is the kind of quantifier that needs instances at this position.
fn instantiate(term: &Term, wanted: Binder, candidates: &[Term]) -> Term {
    let opposite = if wanted == Binder::ForAll { Binder::Exists } else { Binder::ForAll };
    match (term.as_op(), term.as_binding()) {
        (Some((Op::And | Op::Or, _)), _) => {
            term.map_children(|part| instantiate(part, wanted, candidates))
        }
        (Some((Op::Not, _)), _) => {
            term.map_children(|part| instantiate(part, opposite, candidates))
        }
        (Some((Op::Implies, [premise, conclusion])), _) => Term::binary(
            Op::Implies,
            instantiate(premise, opposite, candidates),
            instantiate(conclusion, wanted, candidates),
        ),
        (_, Some(binding)) if binding.binder == wanted => {
            let all = instances(binding, candidates).into_iter().chain([term.clone()]);
            if wanted == Binder::ForAll { Term::and(all) } else { Term::or(all) }
        }
        _ => term.clone(),
    }
}

fn instances(binding: &Binding, candidates: &[Term]) -> Vec<Term> {
    let (sets, others): (Vec<Var>, Vec<Var>) =
        binding.vars.iter().cloned().partition(|var| matches!(var.ty, Type::Set(_)));
    let [var] = &sets[..] else { return Vec::new() };
    // Substituting into the quantified formula, and not its body, avoids capture.
    let rest = match binding.binder {
        Binder::ForAll => Term::forall(&others, binding.predicate.clone()),
        _ => Term::exists(&others, binding.predicate.clone()),
    };
    let fitting = candidates.iter().filter(|set| *set.ty() == var.ty).take(MAX_INSTANCES).cloned();
    let nothing = (binding.binder == Binder::Exists).then(|| empty(&var.ty));
    let at = |set: Term| simplify(&Substitution::from_iter([(var.name.clone(), set)]).apply(&rest));
    fitting.chain(nothing).map(at).collect()
}
