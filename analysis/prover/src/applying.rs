//! Reduces a goal to the premises of a hypothesis that concludes it, or that rewrites a term in it.

use eventb_logic::{Op, Substitution, Term, Var};

use crate::matching::{Fit, Rule, Values, applications, fit, head, replaced};
use crate::names::{hint, is_witness};
use crate::simplify::simplify;
use crate::subgoal::Subgoal;
use crate::terms::{and, binary, is_set};

/// The most hypotheses that are applied to one goal.
const MAX_APPLIED: usize = 3;

/// For each hypothesis that concludes the goal, or spells out a set or a function of one in it,
/// subgoals that together imply this one: its premises, and the goal given its conclusion.
pub(crate) fn by_hypothesis(subgoal: &Subgoal) -> Vec<Vec<Subgoal>> {
    let choices = applied(subgoal).take(MAX_APPLIED).map(|[premise, rest]| {
        if let Some(sets) = by_arguments(&rest) {
            return vec![premise, sets];
        }
        // One more rewrite is worth it where it leaves nothing but sets to compare.
        let further = applied(&rest).find_map(|[next, last]| Some([next, by_arguments(&last)?]));
        [premise].into_iter().chain(further.map_or(vec![rest], Vec::from)).collect()
    });
    choices.collect()
}

fn applied(subgoal: &Subgoal) -> impl Iterator<Item = [Subgoal; 2]> {
    let (facts, terms) = (Vec::from_iter(subgoal.locals()), applications(&subgoal.goal));
    let mut witnesses = Vec::from_iter(subgoal.focus().flat_map(Term::free_vars));
    witnesses.retain(is_witness);
    Rule::all(subgoal).filter_map(move |rule| {
        let at = |pattern: &Term, term: &Term| {
            let mut values = Values::new();
            fit(pattern, term, rule.vars, &mut values, Fit::Exactly).then_some(())?;
            namesakes(&rule, &witnesses, &values).or_else(|| rule.complete(values, &facts))
        };
        let is_specific = !applications(rule.conclusion).is_empty();
        let (values, rest) = match at(rule.conclusion, &subgoal.goal).filter(|_| is_specific) {
            Some(values) => (values, subgoal.goal.clone()),
            None => {
                let (Op::Eq, [left, right]) = rule.conclusion.as_op()? else { return None };
                let is_on_sets =
                    left.children().last().is_some_and(|it| is_set(it) && it.as_var().is_some());
                let is_explicit = (is_set(right) || is_on_sets) && head(right).is_none();
                head(left).filter(|var| is_explicit && !rule.vars.contains(var))?;
                let values = terms.iter().find_map(|term| at(left, term))?;
                let rest = replaced(&subgoal.goal, &values.apply(left), &values.apply(right));
                (values, simplify(&rest))
            }
        };
        let mut concluded = Subgoal { goal: rest, ..subgoal.clone() };
        concluded.consumed.extend(rule.sources);
        concluded.suppose(simplify(&values.apply(rule.conclusion)));
        Some([Subgoal { goal: rule.premise(&values), ..subgoal.clone() }, concluded])
    })
}

/// The witnesses that are spelled like the names of a rule, if each has one and they agree with `values`.
fn namesakes(rule: &Rule<'_>, witnesses: &[Var], values: &Values) -> Option<Substitution> {
    let namesake = |var: &Var| {
        let own =
            witnesses.iter().find(|own| own.ty == var.ty && hint(&own.name) == var.name)?.term();
        values.get(var).is_none_or(|value| *value == own).then(|| (var.name.clone(), own))
    };
    rule.vars.iter().map(namesake).collect()
}

/// For an equation whose sides differ only in sets that functions are applied to, that those are equal.
fn by_arguments(subgoal: &Subgoal) -> Option<Subgoal> {
    fn differences(a: &Term, b: &Term, found: &mut Vec<Term>) -> Option<()> {
        match (a.as_op(), b.as_op()) {
            _ if a.ty() != b.ty() => return None,
            _ if a.alpha_eq(b) => {}
            (Some((Op::Apply, [f, x])), Some((Op::Apply, [g, y]))) if f == g && is_set(x) => {
                found.push(binary(Op::Eq, x, y));
            }
            (Some((op, ours)), Some((other, theirs)))
                if op == other && ours.len() == theirs.len() =>
            {
                ours.iter().zip(theirs).try_for_each(|(a, b)| differences(a, b, found))?;
            }
            _ => return None,
        }
        Some(())
    }
    let ((Op::Eq, [a, b]), mut found) = (subgoal.goal.as_op()?, Vec::new()) else { return None };
    subgoal.premises().all(|premise| *premise != subgoal.goal).then_some(())?;
    differences(a, b, &mut found)?;
    Some(Subgoal { goal: and(found), ..subgoal.clone() })
}
