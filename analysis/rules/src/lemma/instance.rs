//! What a lemma says once its parameters are chosen.

use eventb_logic::Judgement::{Convergent, Divergent, LeadsTo};
use eventb_logic::Temporal::{Always, And, State, Until};
use eventb_logic::{
    Claim, Fairness, Frame, Property, Substitution, Temporal, Term, Var, well_definedness,
};

use super::{Lemma, as_persistence, as_response, is_evident};
use crate::temporal::triggered;

/// The most choices of one lemma's parameters that are tried.
const MAX_CHOICES: usize = 4;

/// What the lemma says of every reachable state. Fairness does not matter to that, since every
/// finite run goes on to a weakly fair trace.
pub(crate) fn invariant_of(lemma: &Property) -> Option<Term> {
    fn invariants(formula: &Temporal, always: bool) -> Vec<Term> {
        match formula {
            State(p) if always => vec![p.clone()],
            Always(inner) => invariants(inner, true),
            And(parts) => parts.iter().flat_map(|part| invariants(part, always)).collect(),
            _ => Vec::new(),
        }
    }
    let Claim::Temporal(formula) = &lemma.claim else { return None };
    let parts = invariants(formula, false);
    (!parts.is_empty()).then(|| {
        Term::forall(&lemma.parameters, Term::implies(lemma.constraint.clone(), Term::and(parts)))
    })
}

/// All that `lemma` says under no more fairness than `property` has. With `extended`, only what
/// also holds of M̃. `None` if it asks for more fairness, whatever its parameters.
pub(crate) fn instances(
    frame: &Frame,
    property: &Property,
    lemma: &Property,
    extended: bool,
) -> Option<Vec<Lemma>> {
    let choices = choices(frame, property, lemma);
    let mut found = choices.is_empty().then(Vec::new);
    for values in choices {
        let names = lemma.parameters.iter().map(|parameter| parameter.name.clone());
        let choice: Substitution = names.zip(values.iter().cloned()).collect();
        let is_granted = |asked: &Fairness| {
            property.fair.contains(&Fairness::weak(asked.group.map_terms(|t| choice.apply(t))))
        };
        if !lemma.fair.iter().all(is_granted) {
            continue;
        }
        let constraint = choice.apply(&lemma.constraint);
        let unmet = (!is_evident(&property.constraint, &constraint)).then_some(constraint);
        let condition = Term::and(values.iter().map(well_definedness).chain(unmet));
        let claims = consequences(lemma.claim.map_states(&|state| choice.apply(state)), extended);
        found.get_or_insert_default().extend(claims.into_iter().map(|claim| Lemma {
            label: lemma.label.clone(),
            claim,
            condition: condition.clone(),
        }));
    }
    found
}

/// The claim, its conjuncts, and the judgements that they amount to.
fn consequences(claim: Claim, extended: bool) -> Vec<Claim> {
    let more = match &claim {
        // `ext` adds steps and infinite traces, of which these say nothing.
        Claim::Judgement(LeadsTo(..) | Divergent(_)) if extended => return Vec::new(),
        Claim::Judgement(_) => Vec::new(),
        Claim::Temporal(And(parts)) => parts.iter().cloned().map(Claim::Temporal).collect(),
        Claim::Temporal(Always(body)) if let (p, Until(_, q)) = triggered(body) => {
            vec![Claim::Temporal(State(p).implies(q.clone().eventually()).always())]
        }
        _ if let Some(p) = as_persistence(&claim) => {
            vec![Claim::Judgement(Divergent(p.clone())), Claim::Judgement(Convergent(p.negated()))]
        }
        _ if let Some((p, q)) = as_response(&claim) => {
            vec![Claim::Judgement(Convergent(crate::progress::waiting(&p, q)))]
        }
        Claim::Temporal(_) => Vec::new(),
    };
    let more = more.into_iter().flat_map(|next| match next {
        Claim::Judgement(_) => vec![next],
        Claim::Temporal(_) => consequences(next, extended),
    });
    [claim].into_iter().chain(more).collect()
}

/// Values for the lemma's parameters. Any terms that name no variable are sound; likely ones are
/// the claim's parameters, and what the claim has where the lemma has a parameter.
fn choices(frame: &Frame, property: &Property, lemma: &Property) -> Vec<Vec<Term>> {
    let is_rigid = |term: &Term| {
        let is_fixed =
            |var: &Var| property.parameters.contains(var) || frame.statics.constants.contains(var);
        term.free_vars().iter().all(is_fixed)
    };
    let mut all = vec![Vec::new()];
    for parameter in &lemma.parameters {
        let mut values =
            Vec::from_iter(property.parameters.contains(parameter).then(|| parameter.term()));
        for pattern in lemma.claim.states() {
            for target in property.claim.states() {
                opposite(parameter, pattern, target, &mut values);
            }
        }
        values.extend(property.parameters.iter().map(Var::term));
        let mut distinct: Vec<Term> = Vec::new();
        for value in values {
            if *value.ty() == parameter.ty && is_rigid(&value) && !distinct.contains(&value) {
                distinct.push(value);
            }
        }
        let extend = |chosen: &Vec<Term>| -> Vec<Vec<Term>> {
            distinct
                .iter()
                .map(|value| [&chosen[..], std::slice::from_ref(value)].concat())
                .collect()
        };
        all = all.iter().flat_map(extend).take(MAX_CHOICES).collect();
    }
    all
}

/// Collects what `target` has in the places where `pattern` has `parameter`.
fn opposite(parameter: &Var, pattern: &Term, target: &Term, found: &mut Vec<Term>) {
    if pattern.as_var() == Some(parameter) {
        found.push(target.clone());
    } else if let (Some((op, patterns)), Some((other, targets))) = (pattern.as_op(), target.as_op())
        && op == other
    {
        patterns.iter().zip(targets).for_each(|(a, b)| opposite(parameter, a, b, found));
    }
}
