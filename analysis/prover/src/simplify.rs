//! Rewrites that hold whatever the hypotheses. They leave undefined terms as they are.
//!
//! The result has no `≠`, `∉`, `⊄`, `⊈`, `>`, `≥` or `∘`, so that equal facts are spelled alike.

use eventb_logic::{BigInt, Binder, Binding, Callee, Kind, Meaning, Op, Substitution, Term, Var};
use num_traits::{Signed, ToPrimitive, Zero};

use crate::terms::{
    and, at_most, binary, boolean, chain, empty, equal, equivalent, is_in, mentions_any, or, truth,
};

/// Larger numbers are left as the expressions that denote them.
const MAX_BITS: u64 = 1 << 14;
/// Nested rewrites that copy a term would double it each time.
const MAX_COPIED: usize = 500;
/// The largest value that replaces a bound name.
const MAX_VALUE: usize = 10;

pub(crate) fn simplify(term: &Term) -> Term {
    let term = term.map_children(simplify);
    let rewritten = match term.kind() {
        Kind::Op(op, args) => (connective(*op, args))
            .or_else(|| comparison(*op, args))
            .or_else(|| arithmetic(*op, args).map(Term::int))
            .or_else(|| expression(&term, *op, args)),
        Kind::Bind(binding) => match binding.binder {
            Binder::ForAll => Some(Term::forall(&binding.vars, binding.predicate.clone())),
            Binder::Exists => Some(Term::exists(&binding.vars, binding.predicate.clone())),
            Binder::Set => {
                only_member(binding).map(|member| Term::unary(Op::Listed, simplify(&member)))
            }
            _ => None,
        },
        Kind::Call(callee, args) => taken_apart(callee, args),
        Kind::Int(_) | Kind::Var(_) => None,
    };
    rewritten.unwrap_or(term)
}

/// The negation of a simplified predicate, simplified.
pub(crate) fn negation(predicate: &Term) -> Term {
    match predicate.as_op() {
        Some((Op::Top, _)) => Term::bottom(),
        Some((Op::Bottom, _)) => Term::top(),
        Some((Op::Not, [inner])) => inner.clone(),
        Some((Op::Lt, [left, right])) => binary(Op::Le, right, left),
        Some((Op::Le, [left, right])) => binary(Op::Lt, right, left),
        _ => Term::unary(Op::Not, predicate.clone()),
    }
}

/// `E(a, b)` for `{x, y·x = a ∧ y = b ∣ E(x, y)}`.
fn only_member(binding: &Binding) -> Option<Term> {
    let conjuncts = binding.predicate.conjuncts();
    let value = |var: &Var| {
        conjuncts.iter().find_map(|conjunct| {
            let (Op::Eq, [name, value]) = conjunct.as_op()? else { return None };
            let is_fit = value.size() <= MAX_VALUE && !mentions_any(value, &binding.vars);
            (name.as_var() == Some(var) && is_fit).then(|| value.clone())
        })
    };
    let values: Vec<Term> = binding.vars.iter().map(value).collect::<Option<_>>()?;
    let expression = binding.expression.as_ref().filter(|it| it.size() <= MAX_COPIED)?;
    (conjuncts.len() == values.len())
        .then(|| Substitution::of(&binding.vars, &values).apply(expression))
}

/// A destructor or tester of what a constructor builds.
fn taken_apart(callee: &Callee, args: &[Term]) -> Option<Term> {
    let (_, constructor, fields) = args.first()?.as_constructed()?;
    match callee.operator().meaning {
        Meaning::Destructor(own, at) if own == constructor => Some(fields[at].clone()),
        Meaning::Tester(own) => Some(truth(own == constructor)),
        _ => None,
    }
}

fn connective(op: Op, args: &[Term]) -> Option<Term> {
    Some(match (op, args) {
        (Op::Not, [inner]) => negation(inner),
        (Op::And, _) => and(args.iter().cloned()),
        (Op::Or, _) => or(args.iter().cloned()),
        (Op::Implies, [premise, conclusion]) if premise.is(Op::Bottom) || premise == conclusion => {
            Term::top()
        }
        (Op::Implies, [premise, conclusion]) if conclusion.is(Op::Bottom) => negation(premise),
        (Op::Implies, [premise, conclusion]) => Term::implies(premise.clone(), conclusion.clone()),
        (Op::Equiv, [left, right]) => equivalent(left.clone(), right.clone()),
        _ => return None,
    })
}

fn comparison(op: Op, args: &[Term]) -> Option<Term> {
    let [left, right] = args else { return None };
    Some(match op {
        Op::Eq => equal(left, right),
        Op::Ne => negation(&equal(left, right)),
        Op::Le => at_most(left, right),
        Op::Ge => at_most(right, left),
        Op::Lt => negation(&at_most(right, left)),
        Op::Gt => negation(&at_most(left, right)),
        Op::In => membership(left, right),
        Op::NotIn => negation(&membership(left, right)),
        Op::SubsetEq => inclusion(left, right),
        Op::NotSubsetEq => negation(&inclusion(left, right)),
        Op::NotSubset => negation(&binary(Op::Subset, left, right)),
        _ => return None,
    })
}

fn membership(element: &Term, set: &Term) -> Term {
    match set.as_op() {
        _ if set.is_type_expression() => Term::top(),
        Some((Op::Empty, _)) => Term::bottom(),
        Some((Op::Naturals, _)) => at_most(&Term::int(0), element),
        Some((Op::Naturals1, _)) => negation(&at_most(element, &Term::int(0))),
        Some((Op::Range, [low, high])) if element.size() <= MAX_COPIED => {
            and([at_most(low, element), at_most(element, high)])
        }
        Some((Op::Pow, [whole])) => inclusion(element, whole),
        Some((Op::Listed, [only])) => equal(element, only),
        Some((Op::Listed, members)) if members.contains(element) => Term::top(),
        _ => is_in(element, set),
    }
}

fn inclusion(part: &Term, whole: &Term) -> Term {
    if part == whole || part.is(Op::Empty) || whole.is_type_expression() {
        return truth(true);
    }
    binary(Op::SubsetEq, part, whole)
}

fn arithmetic(op: Op, args: &[Term]) -> Option<BigInt> {
    let values: Vec<&BigInt> = args.iter().map(Term::as_int).collect::<Option<_>>()?;
    Some(match (op, &values[..]) {
        (Op::Neg, [a]) => -*a,
        (Op::Add, _) => values.into_iter().sum(),
        (Op::Sub, [a, b]) => *a - *b,
        (Op::Mul, _) if values.iter().map(|value| value.bits()).sum::<u64>() <= MAX_BITS => {
            values.into_iter().product()
        }
        (Op::Div, [a, b]) if !b.is_zero() => *a / *b,
        (Op::Mod, [a, b]) if !a.is_negative() && b.is_positive() => *a % *b,
        (Op::Exp, [a, b]) if !a.is_negative() => {
            a.pow(b.to_u32().filter(|&b| u64::from(b).saturating_mul(a.bits()) <= MAX_BITS)?)
        }
        _ => return None,
    })
}

fn expression(term: &Term, op: Op, args: &[Term]) -> Option<Term> {
    let nothing = || empty(term.ty());
    let is_nothing = |set: &Term| set.is(Op::Empty);
    Some(match (op, args) {
        (Op::Bool, [condition]) if condition.is(Op::Top) => boolean(true),
        (Op::Bool, [condition]) if condition.is(Op::Bottom) => boolean(false),
        (Op::Cond, [condition, then, _]) if condition.is(Op::Top) => then.clone(),
        (Op::Cond, [condition, _, otherwise]) if condition.is(Op::Bottom) => otherwise.clone(),
        (Op::Card, [set]) if is_nothing(set) => Term::int(0),
        (Op::Circ, _) => Term::op(Op::Compose, args.iter().rev().cloned()),
        (Op::Union | Op::Override, _) if args.iter().any(is_nothing) => {
            let rest: Vec<Term> = args.iter().filter(|set| !is_nothing(set)).cloned().collect();
            if rest.is_empty() { nothing() } else { chain(op, &rest) }
        }
        (Op::Minus | Op::RanSubtract, [whole, removed]) | (Op::DomSubtract, [removed, whole])
            if is_nothing(whole) || is_nothing(removed) =>
        {
            whole.clone()
        }
        (
            Op::Inter
            | Op::Product
            | Op::Dom
            | Op::Ran
            | Op::Inverse
            | Op::Image
            | Op::Compose
            | Op::DomRestrict
            | Op::RanRestrict,
            _,
        ) if args.iter().any(is_nothing) => nothing(),
        (Op::Apply, [function, argument]) => return built_in(function.as_op()?.0, argument),
        _ => return None,
    })
}

/// The value of one of the language's own total functions, where it has a plainer spelling.
pub(crate) fn built_in(function: Op, argument: &Term) -> Option<Term> {
    Some(match (function, argument.as_op()) {
        (Op::Id, _) => argument.clone(),
        (Op::Succ, _) => binary(Op::Add, argument, &Term::int(1)),
        (Op::Pred, _) => binary(Op::Sub, argument, &Term::int(1)),
        (Op::Prj1, Some((Op::Maplet, [left, _]))) => left.clone(),
        (Op::Prj2, Some((Op::Maplet, [_, right]))) => right.clone(),
        _ => return None,
    })
}
