//! A sequent made ready for the solver: split into cases, with definitions written out.

use std::collections::BTreeSet;

use eventb_logic::{Binder, Binding, Op, Role, Sequent, Substitution, Term, Var, fresh_name};
use rustc_hash::FxHashMap;

use crate::names::{Names, WITNESS, escaped};
use crate::simplify::{negation, simplify};
use crate::terms::{and, is_set, or};

/// Indices of a sequent's hypotheses.
pub(crate) type Sources = BTreeSet<usize>;

/// No goal is split into more cases.
pub(crate) const MAX_CASES: usize = 48;
/// Definitions can double a term with each step, so they may add only this many nodes in all.
const MAX_GROWTH: usize = 200_000;

/// A conjunct of a hypothesis, or a consequence of several.
#[derive(Clone, Debug)]
pub(crate) struct Assumption {
    pub(crate) term: Term,
    pub(crate) role: Role,
    pub(crate) sources: Sources,
}

#[derive(Clone, Debug)]
pub(crate) struct Subgoal {
    pub(crate) assumptions: Vec<Assumption>,
    pub(crate) goal: Term,
    /// The hypotheses that rewriting the goal has consumed.
    pub(crate) consumed: Sources,
}

/// Which definitions to write out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Inline {
    /// After-values, on which any proof leans, and what a guard takes a value of a datatype to be.
    Actions,
    /// Those of sets and those that equate a name with a number as well, wherever they come from.
    Everything,
}

impl Subgoal {
    /// `names` supplies the witnesses of existential hypotheses.
    pub(crate) fn new(sequent: &Sequent, names: &mut Names) -> Subgoal {
        let goal = simplify(&escaped(&sequent.goal));
        let mut subgoal = Subgoal { assumptions: Vec::new(), goal, consumed: Sources::new() };
        for (index, hypothesis) in sequent.hypotheses.to_vec().into_iter().enumerate() {
            subgoal.assume(
                &simplify(&escaped(&hypothesis.term)),
                hypothesis.role,
                &[index].into(),
                names,
            );
        }
        subgoal
    }

    fn assume(&mut self, term: &Term, role: Role, sources: &Sources, names: &mut Names) {
        for conjunct in term.conjuncts() {
            match conjunct.as_binding() {
                // A law holds at many types, and each would need a witness of its own.
                Some(binding) if binding.binder == Binder::Exists && !role.is_law() => {
                    self.assume(&instance(binding, names), role, sources, names);
                }
                _ => self.assumptions.push(Assumption {
                    term: conjunct.clone(),
                    role,
                    sources: sources.clone(),
                }),
            }
        }
    }

    /// Adds each conjunct as an assumption.
    pub(crate) fn assume_conjuncts(&mut self, whole: &Assumption) {
        let part = |term: &Term| Assumption { term: term.clone(), ..whole.clone() };
        self.assumptions.extend(whole.term.conjuncts().into_iter().map(part));
    }

    /// The assumptions that rest on no hypothesis, such as those that were taken off the goal.
    pub(crate) fn premises(&self) -> impl DoubleEndedIterator<Item = &Term> {
        self.assumptions.iter().filter(|known| known.sources.is_empty()).map(|known| &known.term)
    }

    /// `P(w)` for `∃x·P(x)`, with names that are neither here nor in what is `beside`.
    pub(crate) fn with_witnesses(&self, term: Term, beside: &Term) -> Term {
        let Some(binding) = term.as_binding().filter(|it| it.binder == Binder::Exists) else {
            return term;
        };
        let mut witnesses: Vec<Term> = Vec::new();
        for var in &binding.vars {
            let name = fresh_name(&format!("{WITNESS}some.{}", var.name), |name| {
                let known = self.assumptions.iter().map(|known| &known.term);
                known
                    .chain([&self.goal, &term, beside])
                    .chain(&witnesses)
                    .any(|term| term.mentions(name))
            });
            witnesses.push(Var::new(name, var.ty.clone()).term());
        }
        Substitution::of(&binding.vars, &witnesses).apply(&binding.predicate)
    }

    /// What the event and the goal's premises assume, the newest first.
    pub(crate) fn locals(&self) -> impl DoubleEndedIterator<Item = &Term> {
        self.assumptions.iter().rev().filter(|known| known.role.is_local()).map(|known| &known.term)
    }

    /// The goal, and then the [local](Subgoal::locals) assumptions.
    pub(crate) fn focus(&self) -> impl Iterator<Item = &Term> {
        [&self.goal].into_iter().chain(self.locals())
    }

    /// Adds an assumption that rests on no hypothesis.
    pub(crate) fn suppose(&mut self, term: Term) {
        self.assumptions.push(Assumption { term, role: Role::Assumption, sources: Sources::new() });
    }

    /// Subgoals that together imply this one, with `∧`, `⇒` and `∀` taken off their goals, and the
    /// hypotheses that settled the other cases at once. A goal with more than `most` is left whole.
    pub(crate) fn cases(&self, most: usize, names: &mut Names) -> (Vec<Subgoal>, Sources) {
        let known = Known::new(&self.assumptions);
        let mut used = self.consumed.clone();
        if let Some(sources) = known.contradiction() {
            used.extend(sources);
            return (Vec::new(), used);
        }
        let goal = known.reduce(&self.goal, &mut used);
        let mut leaves = Vec::new();
        if !split(&goal, &mut Vec::new(), &mut leaves, names) || leaves.len() > most {
            leaves = vec![(Vec::new(), goal)];
        }
        let cases = leaves.into_iter().map(|(premises, goal)| {
            let assumptions = self.assumptions.clone();
            let mut case = Subgoal { assumptions, goal, consumed: Sources::new() };
            case.assume(&Term::and(premises), Role::Assumption, &Sources::new(), names);
            case
        });
        (cases.collect(), used)
    }

    /// Replaces defined names by their definitions, which it returns. None of these mentions a
    /// name that is defined before it.
    pub(crate) fn inline(&mut self, which: Inline) -> Vec<(Var, Term)> {
        let mut definitions = Vec::new();
        let mut room = MAX_GROWTH;
        for index in (0..self.assumptions.len()).rev() {
            let Some((var, value)) = definition(&self.assumptions[index], which) else { continue };
            let sources = self.assumptions[index].sources.clone();
            let substitution = Substitution::from_iter([(var.name.clone(), value.clone())]);
            let (earlier, rest) = self.assumptions.split_at_mut(index);
            let others = earlier.iter_mut().chain(&mut rest[1..]);
            let rewrites: Vec<_> = (others.map(|known| (&mut known.term, &mut known.sources)))
                .chain([(&mut self.goal, &mut self.consumed)])
                .filter(|(term, _)| term.mentions(&var.name))
                .map(|(term, sources)| (substitution.apply(term), term, sources))
                .collect();
            let growth = rewrites.iter().map(|(new, old, _)| new.size().saturating_sub(old.size()));
            let Some(left) = room.checked_sub(growth.fold(0, usize::saturating_add)) else {
                continue;
            };
            room = left;
            for (new, term, own_sources) in rewrites {
                *term = simplify(&new);
                own_sources.extend(&sources);
            }
            self.assumptions[index].term = Term::top();
            definitions.push((var, value));
        }
        self.assumptions.retain(|assumption| !assumption.term.is(Op::Top));
        definitions
    }
}

fn definition(assumption: &Assumption, which: Inline) -> Option<(Var, Term)> {
    let (Op::Eq, [left, right]) = assumption.term.as_op()? else { return None };
    [(left, right), (right, left)].into_iter().find_map(|(name, value)| {
        let var = name.as_var()?;
        let is_built = value.as_constructed().is_some();
        let wanted = ((var.name.ends_with('\'') || is_built) && assumption.role.is_local())
            || (which == Inline::Everything
                && (is_set(name) || value.as_int().is_some() || is_built));
        (wanted && !value.mentions(&var.name)).then(|| (var.clone(), value.clone()))
    })
}

/// A binding's predicate about new free names.
fn instance(binding: &Binding, names: &mut Names) -> Term {
    let renaming: Substitution = (binding.vars.iter())
        .map(|var| (var.name.clone(), names.pattern(&var.name, &var.ty, &mut Vec::new())))
        .collect();
    renaming.apply(&binding.predicate)
}

/// Adds the goal's leaves, each with its premises; false if there are too many.
fn split(
    goal: &Term,
    premises: &mut Vec<Term>,
    leaves: &mut Vec<(Vec<Term>, Term)>,
    names: &mut Names,
) -> bool {
    match (goal.as_op(), goal.as_binding()) {
        (Some((Op::Top, _)), _) => true,
        (Some((Op::And, parts)), _) => {
            let before = premises.len();
            let fits = parts.iter().all(|part| {
                let fits = split(part, premises, leaves, names);
                // What a later part says of `f(x)` needs `x` to be in the domain.
                premises.extend(is_in_domain_of_value(part).then(|| part.clone()));
                fits
            });
            premises.truncate(before);
            fits
        }
        (Some((Op::Implies, [premise, conclusion])), _) => {
            premises.push(premise.clone());
            let fits = split(conclusion, premises, leaves, names);
            premises.pop();
            fits
        }
        (_, Some(binding)) if binding.binder == Binder::ForAll => {
            split(&instance(binding, names), premises, leaves, names)
        }
        _ if premises.iter().any(|premise| premise.conjuncts().contains(&goal)) => true,
        _ => {
            leaves.push((premises.clone(), goal.clone()));
            leaves.len() <= MAX_CASES
        }
    }
}

/// Whether it reads `y ∈ dom(f(x))`, which takes a solver much longer than `x ∈ dom(f)` does.
fn is_in_domain_of_value(predicate: &Term) -> bool {
    matches!(predicate.as_op(), Some((Op::In, [_, set]))
        if set.is(Op::Dom) && set.children().all(|function| function.is(Op::Apply)))
}

/// Assumptions by their terms.
struct Known<'a> {
    all: &'a [Assumption],
    by_term: FxHashMap<&'a Term, &'a Sources>,
}

impl<'a> Known<'a> {
    fn new(all: &'a [Assumption]) -> Known<'a> {
        Known { all, by_term: all.iter().map(|known| (&known.term, &known.sources)).collect() }
    }

    fn find(&self, predicate: &Term) -> Option<&'a Sources> {
        self.by_term.get(predicate).copied().or_else(|| {
            predicate.as_binding()?;
            Some(&self.all.iter().rfind(|known| known.term.alpha_eq(predicate))?.sources)
        })
    }

    /// Hypotheses of which one is `⊥`, or is local and denies another.
    fn contradiction(&self) -> Option<Sources> {
        self.all.iter().rev().find_map(|known| match known.term.is(Op::Bottom) {
            true => Some(known.sources.clone()),
            false if known.role.is_local() => {
                Some(*self.by_term.get(&negation(&known.term))? | &known.sources)
            }
            false => None,
        })
    }

    /// The goal without the parts that are assumed.
    fn reduce(&self, goal: &Term, used: &mut Sources) -> Term {
        if let Some(sources) = self.find(goal) {
            used.extend(sources);
            return Term::top();
        }
        match goal.as_op() {
            Some((Op::And, parts)) => and(parts.iter().map(|part| self.reduce(part, used))),
            Some((Op::Or, parts)) => or(parts.iter().map(|part| self.reduce(part, used))),
            Some((Op::Implies, [premise, conclusion])) => {
                Term::implies(premise.clone(), self.reduce(conclusion, used))
            }
            _ => goal.clone(),
        }
    }
}
