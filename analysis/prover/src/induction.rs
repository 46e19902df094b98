//! Induction on an integer from its lower bound, and on a finite set.
//!
//! Take a free name `v`, and some other free names `w`. Let `A(v, w)` be the assumptions that
//! mention one of them, and `G(v, w)` the goal. The other assumptions then imply
//! `P(v) = ∀w·A(v, w) ⇒ G(v, w)` for every `v` from the start, if they imply it at the start and
//! carry it over a step. A further subgoal shows that the given `v` is reached from the start.
//! Nothing here needs a term to be defined: one that is not has some value, the same throughout.

use eventb_logic::{Name, Op, Substitution, Term, Type, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::names::{Names, is_witness};
use crate::simplify::simplify;
use crate::subgoal::{Assumption, Sources, Subgoal};
use crate::terms::{at_most, binary, empty, has_part, is_in, not, unary};
use crate::theories::is_measured;

/// The most names on which induction is tried.
const MAX_NAMES: usize = 2;

/// For each name that looks promising, subgoals that together imply this one.
pub(crate) fn inductions(subgoal: &Subgoal, names: &mut Names) -> Vec<Vec<Subgoal>> {
    let mut vars = subgoal.goal.free_vars();
    for var in subgoal.premises().flat_map(Term::free_vars) {
        if is_witness(&var) && !vars.contains(&var) {
            vars.push(var);
        }
    }
    let arguments = |is_stepped: bool| {
        let recurrent = recurrent(subgoal, is_stepped);
        let stated = || subgoal.premises().chain([&subgoal.goal]);
        let all = vars.iter().filter(|var| stated().any(|it| is_argument(var, it, &recurrent)));
        Some(Vec::from_iter(all)).filter(|all| !all.is_empty())
    };
    let mut promising = arguments(true).or_else(|| arguments(false)).unwrap_or_default();
    promising.sort_by_cached_key(|var| {
        (!is_witness(var), !starts_at_zero(var, subgoal), is_below_another(var, subgoal))
    });
    let schemes =
        promising.into_iter().filter_map(|var| Some((var, Scheme::of(var, subgoal, names)?)));
    let schemes: Vec<(&Var, Scheme)> = schemes.take(MAX_NAMES).collect();
    let subgoals = |(var, scheme): (&Var, Scheme)| {
        let is_general = |other: &&Var| {
            is_witness(other) && *other != var && !scheme.start.mentions(&other.name)
        };
        let others: Vec<Var> = vars.iter().filter(is_general).cloned().collect();
        scheme.subgoals(var, &others, subgoal, names)
    };
    schemes.into_iter().map(subgoals).collect()
}

/// The values that satisfy `is_reached` are `start`, and the `next` of those values where `steps`.
struct Scheme {
    /// It does not mention the name.
    start: Term,
    is_reached: Term,
    steps: Term,
    next: Term,
}

impl Scheme {
    fn of(var: &Var, subgoal: &Subgoal, names: &mut Names) -> Option<Scheme> {
        let v = var.term();
        let terms = || subgoal.assumptions.iter().map(|known| &known.term);
        if var.ty == Type::Int {
            let start = terms().rev().find_map(|term| lower_bound(var, term))?;
            let next = binary(Op::Add, &v, &Term::int(1));
            return Some(Scheme {
                is_reached: at_most(&start, &v),
                start,
                steps: Term::top(),
                next,
            });
        }
        let (element, is_reached) = (var.ty.element()?, unary(Op::Finite, &v));
        let may_be_finite =
            |term: &Term| term.is(Op::Finite) && term.children().all(|set| set.ty() == v.ty());
        terms().any(may_be_finite).then(|| {
            let added = names.pattern("x", element, &mut Vec::new());
            let next = binary(Op::Union, &v, &unary(Op::Listed, &added));
            Scheme { start: empty(&var.ty), is_reached, steps: not(&is_in(&added, &v)), next }
        })
    }

    fn subgoals(
        self,
        var: &Var,
        others: &[Var],
        given: &Subgoal,
        names: &mut Names,
    ) -> Vec<Subgoal> {
        let claim = Claim::new(var, others, given);
        let mut supposed = vec![self.is_reached.clone(), self.steps, claim.term.clone()];
        if var.ty == Type::Int {
            // Strong induction gives `P` at every earlier value too.
            let earlier = names.var(&var.name, &var.ty);
            let range =
                [at_most(&self.start, &earlier.term()), at_most(&earlier.term(), &var.term())];
            let holds = Term::implies(Term::and(range), claim.at(&earlier.term()));
            supposed.push(Term::forall(&[others, &[earlier]].concat(), holds));
        } else if !others.is_empty() {
            supposed.push(Term::forall(others, claim.term.clone()));
        }
        vec![
            Subgoal { goal: self.is_reached, ..given.clone() },
            claim.under(Vec::new(), claim.at(&self.start)),
            claim.under(supposed, claim.at(&self.next)),
        ]
    }
}

/// `A(v, w) ⇒ G(v, w)`, and what is left of a subgoal beside it.
pub(crate) struct Claim {
    name: Name,
    term: Term,
    fixed: Vec<Assumption>,
    consumed: Sources,
}

impl Claim {
    pub(crate) fn new(var: &Var, others: &[Var], given: &Subgoal) -> Claim {
        let varies = |known: &Assumption| {
            others.iter().chain([var]).any(|var| known.term.mentions(&var.name))
        };
        let (varying, fixed): (Vec<Assumption>, Vec<Assumption>) =
            given.assumptions.iter().cloned().partition(varies);
        // `P` has all of `A` as its premise, so the conclusion needs all of it.
        let sources = varying.iter().flat_map(|known| &known.sources);
        let consumed: Sources = sources.chain(&given.consumed).copied().collect();
        let premise = Term::and(varying.into_iter().map(|known| known.term));
        let term = Term::implies(premise, given.goal.clone());
        Claim { name: var.name.clone(), term, fixed, consumed }
    }

    pub(crate) fn at(&self, value: &Term) -> Term {
        simplify(&Substitution::from_iter([(self.name.clone(), value.clone())]).apply(&self.term))
    }

    pub(crate) fn under(&self, supposed: Vec<Term>, goal: Term) -> Subgoal {
        let (assumptions, consumed) = (self.fixed.clone(), self.consumed.clone());
        let mut subgoal = Subgoal { assumptions, goal, consumed };
        supposed.into_iter().for_each(|term| subgoal.suppose(term));
        subgoal
    }
}

/// The function and argument of an application, or the set and element of a membership.
fn as_use(term: &Term) -> Option<(&Term, &Term)> {
    match term.as_op()? {
        (Op::Apply, [head, argument]) | (Op::In, [argument, head]) => Some((head, argument)),
        _ => None,
    }
}

/// The names that a quantified assumption uses at two arguments, as a recurrence does. Each comes
/// with the type of what is so used, which tells `f(a)` from `f`.
type Recurrent = FxHashSet<(Name, Type)>;

/// With `is_stepped`, two names do not count as two arguments.
fn recurrent(subgoal: &Subgoal, is_stepped: bool) -> Recurrent {
    let mut names = FxHashSet::default();
    for known in subgoal.assumptions.iter().filter(|known| known.term.as_binding().is_some()) {
        let mut first: FxHashMap<&Term, &Term> = FxHashMap::default();
        known.term.walk(&mut |part| {
            if let Some((head, argument)) = as_use(part)
                && let other = *first.entry(head).or_insert(argument)
                && other != argument
                && !(is_stepped && other.as_var().is_some() && argument.as_var().is_some())
            {
                names.extend(head.free_vars().into_iter().map(|var| (var.name, head.ty().clone())));
            }
        });
    }
    names
}

/// Whether a power, an operator with a variant or one of the `recurrent` names, is taken at something
/// that depends on `var`.
fn is_argument(var: &Var, term: &Term, recurrent: &Recurrent) -> bool {
    has_part(term, &|part| match (part.as_op(), as_use(part)) {
        (Some((Op::Exp, [_, exponent])), _) => exponent.mentions(&var.name),
        _ if is_measured(part) => part.mentions(&var.name),
        (_, Some((head, argument))) => {
            argument.mentions(&var.name)
                && recurrent.iter().any(|(name, ty)| head.mentions(name) && head.ty() == ty)
        }
        _ => false,
    })
}

/// Whether the goal has `var` at a place in an application where a hypothesis has `0`, as the start
/// of a recursive definition does.
fn starts_at_zero(var: &Var, subgoal: &Subgoal) -> bool {
    fn meets_zero(var: &Var, ours: &Term, theirs: &Term) -> bool {
        match (ours.as_op(), theirs.as_op()) {
            (Some((Op::Maplet, a)), Some((Op::Maplet, b))) => {
                a.iter().zip(b).any(|(a, b)| meets_zero(var, a, b))
            }
            _ => ours.mentions(&var.name) && *theirs == Term::int(0),
        }
    }
    has_part(&subgoal.goal, &|ours| {
        let Some((Op::Apply, [function, argument])) = ours.as_op() else { return false };
        let starts = |theirs: &Term| matches!(theirs.as_op(), Some((Op::Apply, [other, at])) if other.ty() == function.ty() && meets_zero(var, argument, at));
        subgoal.assumptions.iter().any(|known| has_part(&known.term, &starts))
    })
}

/// Of two names, the claim about the larger covers the smaller.
fn is_below_another(var: &Var, subgoal: &Subgoal) -> bool {
    subgoal.premises().any(|premise| {
        matches!(premise.as_op(), Some((Op::Le | Op::Lt, [low, high]))
            if low.as_var() == Some(var) && high.free_vars().iter().any(is_witness))
    })
}

fn lower_bound(var: &Var, predicate: &Term) -> Option<Term> {
    let (op @ (Op::Le | Op::Lt), [low, name]) = predicate.as_op()? else { return None };
    let step = Term::int(u8::from(op == Op::Lt));
    (name.as_var() == Some(var) && !low.mentions(&var.name))
        .then(|| if op == Op::Le { low.clone() } else { simplify(&binary(Op::Add, low, &step)) })
}
