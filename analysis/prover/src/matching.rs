//! Instances of universal hypotheses, found by matching their terms with those of the goal.
//!
//! A solver matches `f(n + 1)` only with a sum that is written so, and then goes on without end.
//! Here `n + 1` matches any number, and there are few rounds. No match needs an argument, as any
//! values give a true instance.

use eventb_logic::{Binder, Deadline, Kind, Op, Role, Substitution, Term, Type, Var};
use indexmap::set::Slice;
use indexmap::{IndexMap, IndexSet};

use crate::encode::{as_sequence, last_index};
use crate::simplify::simplify;
use crate::subgoal::{Assumption, Sources, Subgoal};
use crate::terms::{binary, mentions_any, walk_scoped};

/// The most instances that one round adds.
const MAX_INSTANCES: usize = 24;
/// The largest value that a name is given.
const MAX_VALUE: usize = 60;

pub(crate) type Values = IndexMap<Var, Term>;

/// `∀vars·premises ⇒ conclusion`.
pub(crate) struct Rule<'a> {
    pub(crate) vars: &'a [Var],
    pub(crate) premises: Vec<&'a Term>,
    pub(crate) conclusion: &'a Term,
    pub(crate) sources: &'a Sources,
}

impl<'a> Rule<'a> {
    /// The newest first.
    pub(crate) fn all(subgoal: &'a Subgoal) -> impl Iterator<Item = Rule<'a>> {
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
    pub(crate) fn complete(&self, mut values: Values, facts: &[&Term]) -> Option<Substitution> {
        for premise in &self.premises {
            let is_open = |var: &Var| premise.mentions(&var.name) && !values.contains_key(var);
            if self.vars.iter().any(is_open) && !premise.is(Op::Le) && !premise.is(Op::Lt) {
                let fitting = facts.iter().find_map(|fact| {
                    let mut more = values.clone();
                    fit(premise, fact, self.vars, &mut more, Fit::Exactly).then_some(more)
                });
                values = fitting.or_else(|| self.guess(premise, &values, facts)).unwrap_or(values);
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

    /// The length in a premise `s ∈ 1‥n → A`, or the names in `x ↦ y ∈ s` by the last pair of `s`.
    fn guess(&self, premise: &Term, values: &Values, facts: &[&Term]) -> Option<Values> {
        let value = |name: &Term| values.get(name.as_var()?);
        let (pattern, term) = match (as_sequence(premise), premise.as_op()?) {
            (Some((sequence, first, last)), _) => {
                let (sequence, mut known) =
                    (value(sequence)?, facts.iter().copied().filter_map(as_sequence));
                let stated = known.find(|own| own.0 == sequence).map(|own| own.2.clone());
                (last, stated.or_else(|| last_index(sequence, first))?)
            }
            (_, (Op::In, [member, set])) => {
                let mut last = value(set)?;
                while last.is(Op::Union) || last.is(Op::Override) {
                    last = last.children().last()?;
                }
                (member, last.children().last().filter(|_| last.is(Op::Listed))?.clone())
            }
            _ => return None,
        };
        let mut more = values.clone();
        fit(pattern, &term, self.vars, &mut more, Fit::Exactly).then_some(more)
    }

    pub(crate) fn premise(&self, values: &Substitution) -> Term {
        simplify(&values.apply(&Term::and(self.premises.iter().copied().cloned())))
    }

    pub(crate) fn instance(&self, values: &Substitution) -> Term {
        simplify(&Term::implies(self.premise(values), values.apply(self.conclusion)))
    }
}

/// Assumes the instances for the applications in the goal and its premises. Each further round
/// does the same for the applications that the last has brought.
pub(crate) fn add_matches(subgoal: &mut Subgoal, rounds: u8, deadline: &Deadline) {
    let rules: Vec<(Vec<&Term>, Rule)> =
        Rule::all(subgoal).map(|rule| (rule.patterns(), rule)).collect();
    let facts = Vec::from_iter(subgoal.locals());
    let mut terms: IndexSet<Term> = subgoal.focus().flat_map(applications).cloned().collect();
    let mut instances: IndexMap<Term, Sources> = IndexMap::new();
    let mut done = 0;
    for left in (0..rounds).rev() {
        let before = instances.len();
        for term in &terms[done..] {
            for (patterns, rule) in &rules {
                for pattern in patterns.iter().filter(|pattern| head(pattern) == head(term)) {
                    let mut values = Values::new();
                    if instances.len() < before + MAX_INSTANCES
                        && fit(pattern, term, rule.vars, &mut values, Fit::Loosely)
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
        if left == 0 || deadline.has_passed() {
            break;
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

/// What becomes of those `terms` that hold the left side of the equation which `instance` concludes.
fn rewritten(terms: &Slice<Term>, instance: &Term) -> Vec<Term> {
    let conclusion = instance.children().last().filter(|_| instance.is(Op::Implies));
    let Some((Op::Eq, [left, right])) = conclusion.unwrap_or(instance).as_op() else {
        return Vec::new();
    };
    terms.iter().filter(|term| *term != left).map(|term| replaced(term, left, right)).collect()
}

/// `term` with `new` for `old`, outside binders.
pub(crate) fn replaced(term: &Term, old: &Term, new: &Term) -> Term {
    match term.as_binding() {
        _ if term == old => new.clone(),
        Some(_) => term.clone(),
        None => term.map_children(|child| replaced(child, old, new)),
    }
}

/// The `f` of `f(x)` and of `f(x)(y)`.
pub(crate) fn head(term: &Term) -> Option<&Var> {
    let (Op::Apply, [function, _]) = term.as_op()? else { return None };
    function.as_var().or_else(|| head(function))
}

/// The applications of names in which nothing is bound from within `term`, the outer ones first.
pub(crate) fn applications(term: &Term) -> Vec<&Term> {
    let mut found = Vec::new();
    walk_scoped(term, &mut |part, is_closed| {
        if head(part).is_some() && is_closed(part) {
            found.push(part);
        }
    });
    found
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fit {
    Exactly,
    /// Arguments may differ: whether they are equal is left to the solver.
    Loosely,
}

/// Finds values of `vars` that make `pattern` equal to `term`.
pub(crate) fn fit(
    pattern: &Term,
    term: &Term,
    vars: &[Var],
    values: &mut Values,
    how: Fit,
) -> bool {
    let is_loose = how == Fit::Loosely;
    if pattern.ty() != term.ty() {
        return false;
    } else if let Some(var) = pattern.as_var().filter(|var| vars.contains(var)) {
        let value = values.entry(var.clone()).or_insert_with(|| term.clone());
        return if is_loose { term.size() <= MAX_VALUE } else { value.alpha_eq(term) };
    } else if !mentions_any(pattern, vars) {
        let differ = pattern.as_int().is_some() && term.as_int().is_some();
        return pattern.alpha_eq(term) || is_loose && !differ;
    }
    let is_alike = match (pattern.kind(), term.kind()) {
        (Kind::Op(op, ours), Kind::Op(other, theirs)) => {
            let is_named = head(pattern).is_some_and(|var| is_loose || !vars.contains(var));
            op == other && ours.len() == theirs.len() && (!is_named || head(pattern) == head(term))
        }
        (Kind::Call(ours, _), Kind::Call(theirs, _)) => ours == theirs,
        _ => false,
    };
    match pattern.as_op() {
        _ if is_alike => {
            pattern.children().zip(term.children()).all(|(a, b)| fit(a, b, vars, values, how))
        }
        Some((op @ (Op::Add | Op::Sub), [rest, step])) if is_loose && step.as_int().is_some() => {
            let undone = binary(if op == Op::Add { Op::Sub } else { Op::Add }, term, step);
            fit(rest, &simplify(&undone), vars, values, how)
        }
        _ => is_loose && *pattern.ty() != Type::Pred,
    }
}

/// `∀vars·body` at `values`. The names that have none stay quantified.
pub(crate) fn instance_at(vars: &[Var], body: &Term, values: &Values) -> Term {
    let open = Vec::from_iter(vars.iter().filter(|var| !values.contains_key(*var)).cloned());
    simplify(&substitution(values).apply(&Term::forall(&open, body.clone())))
}

pub(crate) fn substitution(values: &Values) -> Substitution {
    values.iter().map(|(var, value)| (var.name.clone(), value.clone())).collect()
}
