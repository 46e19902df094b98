//! Instances of universal hypotheses, found by matching their terms with those of the goal.
//!
//! A solver matches `f(n + 1)` only with a sum that is written so, and then goes on without end.
//! Here `n + 1` matches any number, and there are few rounds. No match needs an argument, as any
//! values give a true instance.

use eventb_logic::{Binder, Op, Role, Substitution, Term, Type, Var};
use indexmap::set::Slice;
use indexmap::{IndexMap, IndexSet};

use crate::simplify::simplify;
use crate::subgoal::{Assumption, Sources, Subgoal};
use crate::terms::{binary, is_set, mentions_any, walk_scoped};

/// The most instances that one round adds.
const MAX_INSTANCES: usize = 24;
/// The largest value that a name is given.
const MAX_VALUE: usize = 60;
/// The most hypotheses that are applied to one goal.
const MAX_APPLIED: usize = 3;

type Values = IndexMap<Var, Term>;

/// `∀vars·premises ⇒ conclusion`.
struct Rule<'a> {
    vars: &'a [Var],
    premises: Vec<&'a Term>,
    conclusion: &'a Term,
    sources: &'a Sources,
}

impl<'a> Rule<'a> {
    /// The newest first.
    fn all(subgoal: &'a Subgoal) -> impl Iterator<Item = Rule<'a>> {
        subgoal.assumptions.iter().rev().filter_map(|known| {
            let binding = known.term.as_binding().filter(|it| it.binder == Binder::ForAll)?;
            let (mut premises, mut conclusion) = (Vec::new(), &binding.predicate);
            while let Some((Op::Implies, [premise, rest])) = conclusion.as_op() {
                premises.extend(premise.conjuncts());
                conclusion = rest;
            }
            Some(Rule { vars: &binding.vars, premises, conclusion, sources: &known.sources })
        })
    }

    /// What an equation defines, or else the applications that are spoken of.
    fn patterns(&self) -> Vec<&'a Term> {
        let is_pattern = |part: &Term| {
            head(part).is_some_and(|var| !self.vars.contains(var)) && mentions_any(part, self.vars)
        };
        match self.conclusion.as_op() {
            Some((Op::Eq, [left, _])) if is_pattern(left) => vec![left],
            _ => {
                let stated = [self.conclusion].into_iter().chain(self.premises.iter().copied());
                let mut found = Vec::from_iter(stated.flat_map(applications));
                found.retain(|part| is_pattern(part));
                let fixed =
                    |part: &Term| self.vars.iter().filter(|it| part.mentions(&it.name)).count();
                let most = found.iter().map(|part| fixed(part)).max();
                found.retain(|part| Some(fixed(part)) == most);
                found
            }
        }
    }

    /// Gives values to the remaining names by matching premises with `facts`, or else the least that
    /// they may have.
    fn complete(&self, mut values: Values, facts: &[&Term]) -> Option<Substitution> {
        for premise in &self.premises {
            let is_open = |var: &Var| premise.mentions(&var.name) && !values.contains_key(var);
            if self.vars.iter().any(is_open) && !premise.is(Op::Le) && !premise.is(Op::Lt) {
                let fitting = facts.iter().find_map(|fact| {
                    let mut more = values.clone();
                    fit(premise, fact, self.vars, &mut more, true).then_some(more)
                });
                values = fitting.unwrap_or(values);
            }
        }
        for premise in &self.premises {
            if let Some((Op::Le, [low, name])) = premise.as_op()
                && let (Some(_), Some(var)) = (low.as_int(), name.as_var())
            {
                values.entry(var.clone()).or_insert_with(|| low.clone());
            }
        }
        let pairs = self.vars.iter().map(|var| Some((var.name.clone(), values.get(var)?.clone())));
        pairs.collect()
    }

    fn premise(&self, values: &Substitution) -> Term {
        simplify(&values.apply(&Term::and(self.premises.iter().copied().cloned())))
    }

    fn instance(&self, values: &Substitution) -> Term {
        simplify(&Term::implies(self.premise(values), values.apply(self.conclusion)))
    }
}

/// Assumes the instances for the applications in the goal and its premises. Each further round
/// does the same for the applications that the last has brought.
pub(crate) fn add_matches(subgoal: &mut Subgoal, rounds: u8) {
    let rules: Vec<(Vec<&Term>, Rule)> =
        Rule::all(subgoal).map(|rule| (rule.patterns(), rule)).collect();
    let facts = local_facts(subgoal);
    let stated = [&subgoal.goal].into_iter().chain(facts.iter().copied());
    let mut terms: IndexSet<Term> = stated.flat_map(applications).cloned().collect();
    let mut instances: IndexMap<Term, Sources> = IndexMap::new();
    let mut done = 0;
    for _ in 0..rounds {
        let before = instances.len();
        for term in &terms[done..] {
            for (patterns, rule) in &rules {
                for pattern in patterns.iter().filter(|pattern| head(pattern) == head(term)) {
                    let mut values = Values::new();
                    if instances.len() < before + MAX_INSTANCES
                        && fit(pattern, term, rule.vars, &mut values, false)
                        && let Some(values) = rule.complete(values, &facts)
                    {
                        let instance = rule.instance(&values);
                        if !instance.is(Op::Top) {
                            instances.entry(instance).or_insert_with(|| rule.sources.clone());
                        }
                    }
                }
            }
        }
        done = terms.len();
        for instance in instances.keys().skip(before) {
            terms.extend(rewritten(&terms[..done], instance));
        }
        terms.extend(instances.keys().skip(before).flat_map(applications).cloned());
    }
    let assume = |(term, sources)| Assumption { term, role: Role::Assumption, sources };
    subgoal.assumptions.extend(instances.into_iter().map(assume));
}

/// For each hypothesis that concludes the goal, or spells out a set in it, subgoals that together
/// imply this one: its premises, and the goal given its conclusion.
pub(crate) fn by_hypothesis(subgoal: &Subgoal) -> Vec<Vec<Subgoal>> {
    let facts = local_facts(subgoal);
    let terms = applications(&subgoal.goal);
    let applied = Rule::all(subgoal).filter_map(|rule| {
        let at = |pattern: &Term, term: &Term| {
            let mut values = Values::new();
            fit(pattern, term, rule.vars, &mut values, true)
                .then(|| rule.complete(values, &facts))?
        };
        let is_specific = !applications(rule.conclusion).is_empty();
        let (values, rest) = match at(rule.conclusion, &subgoal.goal).filter(|_| is_specific) {
            Some(values) => (values, subgoal.goal.clone()),
            None => {
                let (Op::Eq, [left, right]) = rule.conclusion.as_op()? else { return None };
                let is_explicit = is_set(right) && head(right).is_none();
                head(left).filter(|var| is_explicit && !rule.vars.contains(var))?;
                let values = terms.iter().find_map(|term| at(left, term))?;
                let rest = replaced(&subgoal.goal, &values.apply(left), &values.apply(right));
                (values, simplify(&rest))
            }
        };
        let mut concluded = Subgoal { goal: rest, ..subgoal.clone() };
        concluded.consumed.extend(rule.sources);
        concluded.suppose(simplify(&values.apply(rule.conclusion)));
        Some(vec![Subgoal { goal: rule.premise(&values), ..subgoal.clone() }, concluded])
    });
    applied.take(MAX_APPLIED).collect()
}

/// What becomes of those `terms` that hold the left side of the equation which `instance` concludes.
fn rewritten(terms: &Slice<Term>, instance: &Term) -> Vec<Term> {
    let conclusion = instance.children().last().filter(|_| instance.is(Op::Implies));
    let Some((Op::Eq, [left, right])) = conclusion.unwrap_or(instance).as_op() else {
        return Vec::new();
    };
    terms.iter().filter(|term| *term != left).map(|term| replaced(term, left, right)).collect()
}

/// `term` with `new` for `old`, outside binders.
fn replaced(term: &Term, old: &Term, new: &Term) -> Term {
    match term.as_binding() {
        _ if term == old => new.clone(),
        Some(_) => term.clone(),
        None => term.map_children(|child| replaced(child, old, new)),
    }
}

fn local_facts(subgoal: &Subgoal) -> Vec<&Term> {
    let local = subgoal.assumptions.iter().rev().filter(|known| known.role.is_local());
    local.map(|known| &known.term).collect()
}

/// The `f` of `f(x)` and of `f(x)(y)`.
fn head(term: &Term) -> Option<&Var> {
    let (Op::Apply, [function, _]) = term.as_op()? else { return None };
    function.as_var().or_else(|| head(function))
}

/// The applications of names in which nothing is bound from within `term`, the outer ones first.
fn applications(term: &Term) -> Vec<&Term> {
    let mut found = Vec::new();
    walk_scoped(term, &mut |part, is_closed| {
        if head(part).is_some() && is_closed(part) {
            found.push(part);
        }
    });
    found
}

/// Finds values of `vars` that make `pattern` equal to `term`. Unless `exactly`, arguments may
/// differ: whether they are equal is left to the solver.
fn fit(pattern: &Term, term: &Term, vars: &[Var], values: &mut Values, exactly: bool) -> bool {
    if pattern.ty() != term.ty() {
        return false;
    } else if let Some(var) = pattern.as_var().filter(|var| vars.contains(var)) {
        let value = values.entry(var.clone()).or_insert_with(|| term.clone());
        return term.size() <= MAX_VALUE && (!exactly || value == term);
    } else if !mentions_any(pattern, vars) {
        let differ = pattern.as_int().is_some() && term.as_int().is_some();
        return pattern.alpha_eq(term) || !exactly && !differ;
    }
    match (pattern.as_op(), term.as_op()) {
        (Some((op, ours)), Some((other, theirs)))
            if op == other && ours.len() == theirs.len() && head(pattern) == head(term) =>
        {
            ours.iter().zip(theirs).all(|(a, b)| fit(a, b, vars, values, exactly))
        }
        (Some((op @ (Op::Add | Op::Sub), [rest, step])), _)
            if !exactly && step.as_int().is_some() =>
        {
            let undone = binary(if op == Op::Add { Op::Sub } else { Op::Add }, term, step);
            fit(rest, &simplify(&undone), vars, values, exactly)
        }
        _ => !exactly && *pattern.ty() != Type::Pred,
    }
}
