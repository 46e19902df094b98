//! Instances of a law for the calls that occur. A solver matches a quantified set poorly, and knows
//! far more about a set that is written out. Any instance is true, so nothing here is trusted but
//! that a name is replaced by a term of its type.

use eventb_logic::{Binder, Callee, Op, Term, Var};
use indexmap::IndexSet;

use super::is_defined;
use crate::matching::{Fit, Values, fit, instance_at};
use crate::terms::{has_part, is_set, mentions_any, walk_scoped};

/// The most instances of one law from one pattern.
const MAX_MATCHES: usize = 12;

/// Whether it is a call, or membership in one.
pub(super) fn may_match(term: &Term) -> bool {
    let call = match term.as_op() {
        Some((Op::In, [_, set])) => set,
        _ => term,
    };
    call.as_call().is_some_and(|(callee, _)| is_defined(callee))
}

pub(super) struct Patterns {
    vars: Vec<Var>,
    body: Term,
    /// A match of any of these gives an instance.
    leaders: Vec<Term>,
    /// All of them, which then find values for the other names.
    all: Vec<Term>,
}

/// The names and the body of a `∀`, where `∀x·P ⇒ (∀y·Q)` is read as `∀x, y·P ⇒ Q`.
fn quantified(term: &Term) -> Option<(Vec<Var>, Term)> {
    let binding = term.as_binding().filter(|binding| binding.binder == Binder::ForAll)?;
    if let Some((Op::Implies, [premise, conclusion])) = binding.predicate.as_op()
        && let Some((inner, body)) = quantified(conclusion)
        && !inner.iter().any(|var| binding.binds(&var.name) || premise.mentions(&var.name))
    {
        return Some(([&binding.vars[..], &inner].concat(), Term::implies(premise.clone(), body)));
    }
    Some((binding.vars.clone(), binding.predicate.clone()))
}

impl Patterns {
    /// `None` unless the law is a `∀` with a call on its names.
    pub(super) fn of(law: &Term) -> Option<Patterns> {
        let (vars, body) = quantified(law)?;
        let mut all = IndexSet::new();
        walk_scoped(&body, &mut |part, is_closed| {
            if may_match(part) && mentions_any(part, &vars) && is_closed(part) {
                all.insert(part.clone());
            }
        });
        let mut patterns = Patterns { vars, body, leaders: Vec::new(), all: Vec::from_iter(all) };
        patterns.all.sort_by_key(|pattern| pattern.is(Op::In));
        patterns.leaders = patterns.leaders();
        (!patterns.leaders.is_empty()).then_some(patterns)
    }

    /// The smallest calls with the most names, but for those that would match the law's own terms
    /// without end, as `size(s)` matches `size(tail(s))`.
    fn leaders(&self) -> Vec<Term> {
        let calls = || self.all.iter().filter(|pattern| !pattern.is(Op::In));
        let recurs = |pattern: &Term| {
            calls()
                .any(|it| it.size() > pattern.size() && self.fit(pattern, it, &mut Values::new()))
        };
        let safe: Vec<&Term> = calls().filter(|pattern| !recurs(pattern)).collect();
        let covers = |big: &Term, small: &Term| {
            self.vars.iter().all(|var| big.mentions(&var.name) || !small.mentions(&var.name))
        };
        let is_beaten = |own: &Term, other: &Term| match covers(own, other) {
            true => own != other && covers(other, own) && has_part(own, &|part| part == other),
            false => covers(other, own),
        };
        let best = safe.iter().filter(|own| !safe.iter().any(|other| is_beaten(own, other)));
        best.map(|pattern| (*pattern).clone()).collect()
    }

    pub(super) fn leads_with(&self, callee: &Callee) -> bool {
        self.leaders.iter().filter_map(Term::as_call).any(|(own, _)| own == callee)
    }

    /// Whether it compares any two calls of one operator, which makes for many instances.
    pub(super) fn is_about_pairs(&self) -> bool {
        matches!(&self.leaders[..], [one, other] if self.fit(one, other, &mut Values::new()))
    }

    /// The instances of a law [about pairs](Patterns::is_about_pairs) that is symmetric, for the
    /// calls that have a name in common.
    pub(super) fn instances_of_pairs(&self, ground: &IndexSet<Term>) -> Vec<Term> {
        let pairs = (0..ground.len()).flat_map(|a| (a + 1..ground.len()).map(move |b| (a, b)));
        let fitted = pairs.filter_map(|(a, b)| {
            let (mut found, one, other) = (Values::new(), &ground[a], &ground[b]);
            (self.fit(&self.leaders[0], one, &mut found)
                && self.fit(&self.leaders[1], other, &mut found)
                && one.free_vars().iter().any(|it| is_set(&it.term()) && other.mentions(&it.name)))
            .then(|| self.instance(&found))
        });
        fitted.take(MAX_MATCHES).collect()
    }

    /// `ground` has no name that is bound where it stands.
    pub(super) fn instances(&self, ground: &IndexSet<Term>) -> Vec<Term> {
        let mut instances = Vec::new();
        for leader in &self.leaders {
            let mut matches = self.extended(&[Values::new()], leader, ground);
            for pattern in &self.all {
                let is_open = |var: &&Var| matches.iter().all(|own| !own.contains_key(*var));
                let mut open = self.vars.iter().filter(is_open);
                if open.any(|var| pattern.mentions(&var.name) && is_set(&var.term())) {
                    let longer = self.extended(&matches, pattern, ground);
                    if !longer.is_empty() || !pattern.is(Op::In) {
                        matches = longer;
                    }
                }
            }
            instances.extend(matches.iter().map(|found| self.instance(found)));
        }
        instances
    }

    /// Where there are too many, those whose values have names in common come first.
    fn extended(&self, matches: &[Values], pattern: &Term, ground: &IndexSet<Term>) -> Vec<Values> {
        let mut longer = Vec::new();
        for (old, term) in matches.iter().flat_map(|old| ground.iter().map(move |it| (old, it))) {
            let mut new = old.clone();
            let is_twice = |new: &Values| {
                new[old.len()..].values().any(|it| is_set(it) && old.values().any(|own| own == it))
            };
            if self.fit(pattern, term, &mut new) && !is_twice(&new) {
                let names = term.free_vars();
                longer.push((!old.values().any(|own| mentions_any(own, &names)), new));
            }
        }
        longer.sort_by_key(|(is_apart, _)| *is_apart);
        longer.into_iter().take(MAX_MATCHES).map(|(_, new)| new).collect()
    }

    fn fit(&self, pattern: &Term, term: &Term, found: &mut Values) -> bool {
        fit(pattern, term, &self.vars, found, Fit::Exactly)
    }

    fn instance(&self, found: &Values) -> Term {
        instance_at(&self.vars, &self.body, found)
    }
}
