//! Keeps the solver from instantiating quantifiers without end.
//!
//! Left alone, it instantiates `∀x·x ∈ A ⇒ f(x) ∈ A` for each member of `A` that it knows, which makes
//! a new one. So a quantifier is instantiated for the applications in it, where those fix its names,
//! and one that may make new terms is given a weight, which puts its instances last.

use eventb_logic::{Binder, Binding, Meaning, Name, Op, Term, Type};
use indexmap::IndexSet;

use super::Encoder;
use super::functions::is_undefined;
use super::lower::is_ground;
use super::symbols::Hints;
use crate::terms::{as_choice, is_set};
use crate::theories::is_defined;

#[derive(Default)]
struct Survey {
    /// Applications that could be triggers.
    applications: IndexSet<Term>,
    makes_terms: bool,
    has_witness: bool,
}

impl Encoder<'_> {
    /// For a lowered `∀`.
    pub(super) fn hints(&mut self, binding: &Binding) -> Hints {
        let mut survey = Survey::default();
        self.survey(&binding.predicate, &mut Vec::new(), &mut survey);
        let triggers = if self.style.own_triggers {
            self.triggers(binding, &survey.applications)
        } else {
            Vec::new()
        };
        Hints {
            is_heavy: survey.has_witness || (survey.makes_terms && triggers.is_empty()),
            triggers,
        }
    }

    fn survey(&mut self, term: &Term, inner: &mut Vec<Name>, found: &mut Survey) {
        if !self.lowering.step() {
            return;
        } else if let Some((condition, then, otherwise)) = as_choice(term) {
            return [&condition, then, otherwise]
                .into_iter()
                .for_each(|part| self.survey(part, inner, found));
        } else if let Some(reduced) = self.lowering.reduce(term) {
            return self.survey(&reduced, inner, found);
        }
        let depth = inner.len();
        match (term.as_op(), term.as_binding()) {
            (Some((Op::Apply, [function, _])), _) if is_undefined(function) || is_ground(term) => {
                return;
            }
            _ if is_application(term) && !is_ground(term) => {
                found.makes_terms |= *term.ty() != Type::Pred;
                if is_plain(term) && !inner.iter().any(|name| term.mentions(name)) {
                    found.applications.insert(term.clone());
                }
            }
            (Some((Op::In, [element, _])), _) => {
                found.makes_terms |= !is_plain(element) && !is_ground(element)
            }
            (Some((Op::Arrow(_), _)), _) => return,
            (Some(_), _) => found.makes_terms |= is_set(term) && !is_ground(term),
            (_, Some(binding)) => {
                found.has_witness |= binding.binder == Binder::Exists;
                inner.extend(binding.vars.iter().map(|var| var.name.clone()));
            }
            _ => {}
        }
        term.children().for_each(|child| self.survey(child, inner, found));
        inner.truncate(depth);
    }

    /// Each application that fixes all the names, or else one group of them that does.
    fn triggers(&mut self, binding: &Binding, applications: &IndexSet<Term>) -> Vec<String> {
        let mut open: Vec<&Name> = binding.vars.iter().map(|var| &var.name).collect();
        let fixes_all = |term: &&Term| open.iter().all(|name| term.mentions(name));
        let single: Vec<&Term> = applications
            .iter()
            .filter(fixes_all)
            .filter(|term| !recurs(term, applications))
            .collect();
        if !single.is_empty() {
            return single.into_iter().flat_map(|term| self.leaves(term)).collect();
        }
        let mut group = Vec::new();
        for term in applications {
            let before = open.len();
            open.retain(|name| !term.mentions(name));
            if open.len() < before {
                group.extend(self.leaves(term).into_iter().take(1));
            }
        }
        Vec::from_iter(open.is_empty().then(|| group.join(" ")))
    }
}

fn is_application(term: &Term) -> bool {
    term.is(Op::Apply) || term.as_call().is_some_and(|(callee, _)| is_defined(callee))
}

/// Whether it is made of names, literals and applications of names, and so can be matched.
fn is_plain(term: &Term) -> bool {
    match term.as_op() {
        Some((Op::Apply | Op::Maplet | Op::True | Op::False, parts)) => parts.iter().all(is_plain),
        Some(_) => false,
        None => match term.as_call() {
            Some((callee, args)) => {
                !matches!(callee.operator().meaning, Meaning::Tester(_))
                    && args.iter().all(is_plain)
            }
            None => term.as_binding().is_none(),
        },
    }
}

/// Whether the same function is also applied to something that holds `application`.
fn recurs(application: &Term, all: &IndexSet<Term>) -> bool {
    let is_alike = |other: &Term| match (application.as_call(), other.as_call()) {
        (Some(ours), Some(theirs)) => ours.0 == theirs.0,
        _ => other.children().next() == application.children().next(),
    };
    all.iter().filter(|other| *other != application && is_alike(other)).any(|other| {
        let mut holds = false;
        other.walk(&mut |part| holds |= part == application);
        holds
    })
}
