//! Instances of quantifiers over sets, and at the ends of intervals, which a solver seldom finds by itself.

use eventb_logic::{Binder, Binding, Op, Role, Substitution, Term, Type, Var};
use indexmap::IndexSet;

use crate::names::{hint, is_witness};
use crate::simplify::simplify;
use crate::subgoal::{Assumption, Subgoal};
use crate::terms::{binary, empty, is_in, is_set, walk_scoped};

/// The most instances of one quantifier.
const MAX_INSTANCES: usize = 6;
const MAX_CANDIDATE: usize = 40;

/// Puts beside each quantifier that would have to be instantiated its instances for the sets in the
/// goal and the local assumptions. Given the premises, every formula keeps its meaning.
pub(crate) fn add_instances(subgoal: &mut Subgoal) {
    let mut candidates = IndexSet::new();
    for term in subgoal.focus() {
        walk_scoped(term, &mut |part, is_closed| {
            if is_set(part) && part.size() <= MAX_CANDIDATE && is_closed(part) {
                candidates.insert(part.clone());
            }
        });
    }
    let candidates: Vec<Term> = candidates.into_iter().collect();
    let stated = subgoal.premises().chain([&subgoal.goal]);
    let witnesses: IndexSet<Var> = stated.flat_map(Term::free_vars).filter(is_witness).collect();
    let premises: Vec<Term> = subgoal.premises().cloned().collect();
    for known in &mut subgoal.assumptions {
        let namesake = at_namesakes(&known.term, Binder::ForAll, &witnesses);
        let namesake = namesake.filter(|_| !known.role.is_local());
        let namesake = namesake.map(|instance| discharged(instance, &premises));
        let all = instantiate(&known.term, Binder::ForAll, &candidates);
        known.term = namesake.map_or(all.clone(), |instance| Term::and([instance, all]));
    }
    let defined = subgoal.assumptions.iter().flat_map(|known| memberships(known, &candidates));
    subgoal.assumptions.extend(defined.collect::<Vec<_>>());
    let namesake = at_namesakes(&subgoal.goal, Binder::Exists, &witnesses);
    let all = instantiate(&subgoal.goal, Binder::Exists, &candidates);
    subgoal.goal = Term::or(namesake.into_iter().chain([all]));
}

/// The instance of a quantifier at the witnesses that are spelled like its names, if most of them have one.
/// People keep their names from a lemma to the theorem that needs it.
fn at_namesakes(term: &Term, binder: Binder, witnesses: &IndexSet<Var>) -> Option<Term> {
    let binding = term.as_binding().filter(|binding| binding.binder == binder)?;
    let (mut open, mut values) = (Vec::new(), Substitution::default());
    for var in &binding.vars {
        match witnesses.iter().find(|own| own.ty == var.ty && hint(&own.name) == var.name) {
            Some(witness) => values.insert(var.name.clone(), witness.term()),
            None => open.push(var.clone()),
        }
    }
    let quantify = if binder == Binder::ForAll { Term::forall } else { Term::exists };
    (2 * open.len() < binding.vars.len())
        .then(|| simplify(&values.apply(&quantify(&open, binding.predicate.clone()))))
}

/// An implication without the conditions that are among `premises`.
pub(crate) fn discharged(instance: Term, premises: &[Term]) -> Term {
    let Some((Op::Implies, [conditions, conclusion])) = instance.as_op() else { return instance };
    let mut left = conditions.conjuncts();
    left.retain(|condition| !premises.iter().any(|premise| premise.alpha_eq(condition)));
    Term::implies(Term::and(left.into_iter().cloned()), conclusion.clone())
}

/// What a definition `X = {…}` says of the candidates that could be members of `X`.
fn memberships(known: &Assumption, candidates: &[Term]) -> Vec<Assumption> {
    let Some((Op::Eq, [name, set])) = known.term.as_op() else { return Vec::new() };
    let fits = |member: &&Term| {
        set.as_binding().is_some()
            && set.ty().element() == Some(member.ty())
            && !member.is(Op::Apply)
    };
    let members = candidates.iter().filter(fits).take(MAX_INSTANCES);
    let fact = |member| Term::implies(is_in(member, set), is_in(member, name));
    members
        .map(|member| Assumption {
            term: fact(member),
            role: Role::Assumption,
            sources: known.sources.clone(),
        })
        .collect()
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
            let all = instances(binding, candidates).into_iter().chain(at_ends(binding));
            let all = all.chain([term.clone()]);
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
    // A set that the goal is about may have to be cut down to what the name ranges over.
    let whole = binding.predicate.children().next().filter(|_| binding.predicate.is(Op::Implies));
    let whole = whole.and_then(|premise| match premise.conjuncts().first()?.as_op()? {
        (Op::SubsetEq, [part, whole]) if part.as_var() == Some(var) => Some(whole),
        _ => None,
    });
    let cut = whole
        .filter(|whole| whole.as_var().is_some_and(|it| !binding.binds(&it.name)))
        .and_then(|whole| {
            let own = fitting.clone().find(|set| set.as_var().is_some_and(is_witness))?;
            Some(binary(Op::Inter, &own, whole))
        });
    let fitting = fitting.chain(cut);
    let nothing = (binding.binder == Binder::Exists).then(|| empty(&var.ty));
    let at = |set: Term| simplify(&Substitution::from_iter([(var.name.clone(), set)]).apply(&rest));
    fitting.chain(nothing).map(at).collect()
}

/// The instances of an `∃` in which an integer is one of the bounds that the predicate gives it.
fn at_ends(binding: &Binding) -> Vec<Term> {
    let mut found = Vec::new();
    for conjunct in binding.predicate.conjuncts() {
        let Some((op @ (Op::Le | Op::Lt), [low, high])) = conjunct.as_op() else { continue };
        for (name, end, inward) in [(high, low, Op::Add), (low, high, Op::Sub)] {
            let Some(var) = name.as_var().filter(|var| binding.vars.contains(var)) else {
                continue;
            };
            if binding.binder == Binder::Exists && !end.mentions(&var.name) {
                let end =
                    if op == Op::Lt { binary(inward, end, &Term::int(1)) } else { end.clone() };
                let body =
                    Substitution::from_iter([(var.name.clone(), end)]).apply(&binding.predicate);
                found.push(simplify(&Term::exists(&binding.vars, body)));
            }
        }
    }
    found.truncate(MAX_INSTANCES);
    found
}
