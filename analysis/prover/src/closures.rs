//! Induction by a hypothesis that makes a set the least of its kind: `∀s·H(s) ⇒ t ⊆ s`.
//!
//! To show something of a member of `t`, take for `s` the members of which it holds. The choice needs
//! no argument, as any set would give a true instance.

use eventb_logic::{Binder, Binding, Op, Role, Substitution, Term, Var};
use indexmap::IndexSet;

use crate::names::is_witness;
use crate::simplify::simplify;
use crate::subgoal::{Assumption, Subgoal};
use crate::terms::{is_in, is_set, mentions_any};

const MAX_CHOICES: usize = 4;

/// For each set worth trying, `H(s)` and then the goal for a member of `s`, which together imply the goal.
pub(crate) fn by_leastness(subgoal: &Subgoal) -> Vec<Vec<Subgoal>> {
    let mut choices = Vec::new();
    for known in subgoal.assumptions.iter().rev() {
        let Some((var, condition, least)) = as_least(&known.term) else { continue };
        for premise in subgoal.premises().rev() {
            let Some((Op::In, [member, set])) = premise.as_op() else { continue };
            let sets = [true, false].into_iter().filter(|_| set == least);
            let sets = sets.filter_map(|for_all| where_it_holds(member, least, subgoal, for_all));
            for chosen in sets.collect::<IndexSet<Term>>() {
                let at_chosen = Substitution::from_iter([(var.name.clone(), chosen.clone())]);
                let closed =
                    Subgoal { goal: simplify(&at_chosen.apply(condition)), ..subgoal.clone() };
                let mut rest = subgoal.clone();
                rest.assumptions.push(Assumption {
                    term: is_in(member, &chosen),
                    role: Role::Assumption,
                    sources: known.sources.clone(),
                });
                choices.push(vec![closed, rest]);
            }
        }
    }
    choices.truncate(MAX_CHOICES);
    choices
}

/// The `s`, `H` and `t` of such a hypothesis.
fn as_least(predicate: &Term) -> Option<(&Var, &Term, &Term)> {
    let binding = predicate.as_binding().filter(|binding| binding.binder == Binder::ForAll)?;
    let ([var], (Op::Implies, [condition, inclusion])) =
        (&binding.vars[..], binding.predicate.as_op()?)
    else {
        return None;
    };
    let (Op::SubsetEq, [least, other]) = inclusion.as_op()? else { return None };
    (other.as_var() == Some(var) && !least.mentions(&var.name)).then_some((var, condition, least))
}

/// The values of `member` in `least` for which the premises imply the goal, `for_all` values of
/// the other witnesses or for those that they have.
fn where_it_holds(member: &Term, least: &Term, subgoal: &Subgoal, for_all: bool) -> Option<Term> {
    let (vars, is_member) = (member.free_vars(), is_in(member, least));
    if vars.is_empty() || !vars.iter().all(is_witness) || mentions_any(least, &vars) {
        return None;
    }
    let is_element = |var: &Var| is_witness(var) && !is_set(&var.term());
    let premises = subgoal
        .premises()
        .filter(|term| **term != is_member && term.free_vars().iter().any(is_element));
    let claim = Term::implies(Term::and(premises.cloned()), subgoal.goal.clone());
    let mut others = claim.free_vars();
    others.retain(|var| for_all && is_element(var) && !vars.contains(var));
    let predicate = Term::and([is_member, Term::forall(&others, claim)]);
    Some(Term::bind(Binding {
        binder: Binder::Set,
        vars,
        predicate,
        expression: Some(member.clone()),
    }))
}
