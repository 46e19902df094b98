//! What the lemmas add to the hypotheses of every premise.

use eventb_logic::{Claim, Shape, Substitution, Temporal, Term, Var};

use super::{Instance, Lemma};
use crate::planner::Planner;

/// What one lemma says of the traces that the claim speaks of.
#[derive(Default)]
pub(crate) struct Known {
    pub(crate) everywhere: Vec<Term>,
    pub(crate) initially: Vec<Term>,
}

/// The local formulas that `formula` says hold at every position.
fn invariants(formula: &Temporal) -> Vec<Term> {
    match Shape::of(formula) {
        Shape::Invariant(p) => vec![p],
        Shape::Conjunction(parts) => parts.iter().flat_map(invariants).collect(),
        Shape::Universal(names, body) => {
            invariants(body).into_iter().map(|p| Term::forall(names, p)).collect()
        }
        _ => Vec::new(),
    }
}

impl<'a> Planner<'a> {
    /// The lemma's invariants. With `timers`, all that it says.
    pub(crate) fn known_from(&self, lemma: &'a Lemma, timers: bool) -> Known {
        let mut known = Known::default();
        let Claim::Temporal(formula) = &lemma.property.claim else { return known };
        let names = self.parameters_apart(lemma);
        let values: Vec<Term> = names.iter().map(Var::term).collect();
        let mut granted: Vec<(&[Var], Instance)> = Vec::new();
        if lemma.abstraction.is_none() && (timers || lemma.is_bound_to_fairness) {
            granted.extend(self.instance(lemma, &values).map(|general| (&names[..], general)));
            if granted.is_empty() {
                let own = &self.property;
                let choices = self.choices(lemma, &own.claim.as_terms(), &own.parameters);
                let instances = choices.iter().flat_map(|values| self.instance(lemma, values));
                granted.extend(instances.map(|instance| (&[][..], instance)));
            }
        }
        if !lemma.is_bound_to_fairness {
            known.everywhere.extend(self.free_invariant(lemma, formula, &names));
        }
        for (names, Instance { claim, condition, .. }) in granted {
            let Claim::Temporal(formula) = claim else { continue };
            let whole = |p: Term| Term::forall(names, Term::implies(condition.clone(), p));
            let parts = invariants(&formula.normal_form(&self.changing));
            if lemma.is_bound_to_fairness && !parts.is_empty() {
                known.everywhere.push(whole(Term::and(parts)));
            }
            if timers && !matches!(Shape::of(&formula), Shape::Invariant(_)) {
                let lasts = formula.lasts(&self.changing);
                let list = if lasts { &mut known.everywhere } else { &mut known.initially };
                list.push(whole(formula.to_term()));
            }
        }
        known
    }

    /// The invariants of a lemma whose proof of them used no fairness, for all its parameters.
    ///
    /// An abstraction's steps are not this machine's, so of those only what speaks of states counts.
    fn free_invariant(&self, lemma: &Lemma, formula: &Temporal, names: &[Var]) -> Option<Term> {
        let property = &lemma.property;
        let old = property.parameters.iter().map(|var| var.name.clone());
        let renaming = Substitution::from_iter(old.zip(names.iter().map(Var::term)));
        let renamed = renaming.apply(&formula.to_term());
        let apart = Temporal::of(&renamed.with_binders_apart(&|name| self.frame.declares(name)));
        let mut parts = invariants(&apart.normal_form(&self.changing));
        if let Some(abstraction) = &lemma.abstraction {
            parts.retain(|part| !part.is_positional());
            let unfolded = parts.iter().map(|part| part.with_guards(&abstraction.machine.events));
            parts = unfolded.collect::<Option<_>>()?;
        }
        let constraint = renaming.apply(&property.constraint);
        (!parts.is_empty())
            .then(|| Term::forall(names, Term::implies(constraint, Term::and(parts))))
    }
}
