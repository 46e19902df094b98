//! Shorthand for building terms, with the obvious cases folded.

use eventb_logic::{Arrow, Binder, Binding, Kind, Op, Term, Type, Var};

pub(crate) fn truth(value: bool) -> Term {
    if value { Term::top() } else { Term::bottom() }
}

pub(crate) fn boolean(value: bool) -> Term {
    Term::op(if value { Op::True } else { Op::False }, [])
}

pub(crate) fn and(parts: impl IntoIterator<Item = Term>) -> Term {
    let all = Term::and(parts);
    let is_false = all.is(Op::And) && all.children().any(|part| part.is(Op::Bottom));
    if is_false { Term::bottom() } else { all }
}

pub(crate) fn or(parts: impl IntoIterator<Item = Term>) -> Term {
    let any = Term::or(parts);
    let is_true = any.is(Op::Or) && any.children().any(|part| part.is(Op::Top));
    if is_true { Term::top() } else { any }
}

/// The negation, pushed through `∧`, `∨` and quantifiers.
pub(crate) fn not(predicate: &Term) -> Term {
    match predicate.kind() {
        Kind::Op(Op::Top, _) => Term::bottom(),
        Kind::Op(Op::Bottom, _) => Term::top(),
        Kind::Op(Op::Not, args) => args[0].clone(),
        Kind::Op(Op::And, args) => or(args.iter().map(not)),
        Kind::Op(Op::Or, args) => and(args.iter().map(not)),
        Kind::Bind(binding) => Term::bind(Binding {
            binder: if binding.binder == Binder::ForAll { Binder::Exists } else { Binder::ForAll },
            vars: binding.vars.clone(),
            predicate: not(&binding.predicate),
            expression: None,
        }),
        _ => Term::unary(Op::Not, predicate.clone()),
    }
}

pub(crate) fn implies(premise: Term, conclusion: Term) -> Term {
    or([not(&premise), conclusion])
}

pub(crate) fn equivalent(left: Term, right: Term) -> Term {
    for (one, other) in [(&left, &right), (&right, &left)] {
        if one.is(Op::Top) {
            return other.clone();
        } else if one.is(Op::Bottom) {
            return not(other);
        }
    }
    if left.alpha_eq(&right) { Term::top() } else { Term::binary(Op::Equiv, left, right) }
}

pub(crate) fn unary(op: Op, operand: &Term) -> Term {
    Term::unary(op, operand.clone())
}

pub(crate) fn binary(op: Op, left: &Term, right: &Term) -> Term {
    Term::binary(op, left.clone(), right.clone())
}

/// An n-ary operator over one or more operands.
pub(crate) fn chain(op: Op, operands: &[Term]) -> Term {
    match operands {
        [only] => only.clone(),
        _ => Term::op(op, operands.iter().cloned()),
    }
}

/// `left = right`, decided where both are literals or they are the same.
pub(crate) fn equal(left: &Term, right: &Term) -> Term {
    let is_literal =
        |term: &Term| term.as_int().is_some() || term.is(Op::True) || term.is(Op::False);
    match (left.as_op(), right.as_op()) {
        _ if left.alpha_eq(right) => Term::top(),
        (Some((Op::Maplet, [a, b])), Some((Op::Maplet, [c, d]))) => and([equal(a, c), equal(b, d)]),
        _ if is_literal(left) && is_literal(right) => Term::bottom(),
        _ => match (left.as_constructed(), right.as_constructed()) {
            (Some((_, a, _)), Some((_, b, _))) if a != b => Term::bottom(),
            (Some((_, _, ours)), Some((_, _, theirs))) => {
                and(ours.iter().zip(theirs).map(|(a, b)| equal(a, b)))
            }
            _ => binary(Op::Eq, left, right),
        },
    }
}

pub(crate) fn at_most(left: &Term, right: &Term) -> Term {
    match (left.as_int(), right.as_int()) {
        (Some(left), Some(right)) => truth(left <= right),
        _ if left == right => Term::top(),
        _ => binary(Op::Le, left, right),
    }
}

pub(crate) fn is_in(element: &Term, set: &Term) -> Term {
    binary(Op::In, element, set)
}

pub(crate) fn maplet(left: &Term, right: &Term) -> Term {
    binary(Op::Maplet, left, right)
}

pub(crate) fn empty(set_type: &Type) -> Term {
    Term::generic(Op::Empty, set_type.clone())
}

pub(crate) fn is_empty(set: &Term) -> Term {
    binary(Op::SubsetEq, set, &empty(set.ty()))
}

/// The type of a set's members.
pub(crate) fn element_type(set: &Term) -> &Type {
    set.ty().element().unwrap_or(set.ty())
}

/// The types that a relation relates.
pub(crate) fn sides(relation: &Term) -> (&Type, &Type) {
    relation.ty().as_relation().unwrap_or((relation.ty(), relation.ty()))
}

/// That `relation` has the properties of `arrow` on its whole type.
pub(crate) fn is_a(arrow: Arrow, relation: &Term) -> Term {
    let (source, target) = sides(relation);
    is_in(relation, &Term::binary(Op::Arrow(arrow), Term::universe(source), Term::universe(target)))
}

/// The two halves of a term whose type is a pair.
pub(crate) fn halves(pair: &Term) -> (Term, Term) {
    if let Some((Op::Maplet, [left, right])) = pair.as_op() {
        return (left.clone(), right.clone());
    }
    let (left, right) = pair.ty().as_pair().unwrap_or((pair.ty(), pair.ty()));
    let project = |op: Op, half: &Type| {
        let projection = Term::generic(op, Type::relation(pair.ty().clone(), half.clone()));
        binary(Op::Apply, &projection, pair)
    };
    (project(Op::Prj1, left), project(Op::Prj2, right))
}

/// "If then else", as Event-B spells it: `{TRUE ↦ then, FALSE ↦ otherwise}(bool(condition))`.
pub(crate) fn choose(condition: Term, then: Term, otherwise: Term) -> Term {
    if condition.is(Op::Top) {
        return then;
    } else if condition.is(Op::Bottom) {
        return otherwise;
    }
    let rows = [maplet(&boolean(true), &then), maplet(&boolean(false), &otherwise)];
    Term::binary(Op::Apply, Term::op(Op::Listed, rows), Term::unary(Op::Bool, condition))
}

/// The condition and the branches of a term such as [`choose`] builds, or of `COND`.
pub(crate) fn as_choice(term: &Term) -> Option<(Term, &Term, &Term)> {
    if let Some((Op::Cond, [condition, then, otherwise])) = term.as_op() {
        return Some((condition.clone(), then, otherwise));
    }
    let (Op::Apply, [table, key]) = term.as_op()? else { return None };
    let (Op::Listed, rows @ [_, _]) = table.as_op()? else { return None };
    let branch = |wanted: Op| {
        rows.iter().find_map(|row| match row.as_op()? {
            (Op::Maplet, [key, value]) if key.is(wanted) => Some(value),
            _ => None,
        })
    };
    let (then, otherwise) = (branch(Op::True)?, branch(Op::False)?);
    let condition = match key.as_op() {
        Some((Op::Bool, [condition])) => condition.clone(),
        _ => equal(key, &boolean(true)),
    };
    Some((condition, then, otherwise))
}

/// The member of `{x}`.
pub(crate) fn as_singleton(set: &Term) -> Option<&Term> {
    match set.as_op()? {
        (Op::Listed, [only]) => Some(only),
        _ => None,
    }
}

pub(crate) fn is_set(term: &Term) -> bool {
    term.ty().element().is_some()
}

/// The types that are not pairs within `ty`, from left to right.
pub(crate) fn leaf_types(ty: &Type) -> Vec<&Type> {
    match ty.as_pair() {
        Some((left, right)) => [leaf_types(left), leaf_types(right)].concat(),
        None => vec![ty],
    }
}

/// Tells whether a term at some place mentions none of the names that are bound around that place.
pub(crate) type IsClosed<'a> = &'a dyn Fn(&Term) -> bool;

/// Calls `visit` on `term` and all within it, parents first.
pub(crate) fn walk_scoped<'t>(term: &'t Term, visit: &mut impl FnMut(&'t Term, IsClosed<'_>)) {
    fn walk<'t>(
        term: &'t Term,
        bound: &mut Vec<&'t Var>,
        visit: &mut impl FnMut(&'t Term, IsClosed<'_>),
    ) {
        visit(term, &|part| !bound.iter().any(|var| part.mentions(&var.name)));
        let depth = bound.len();
        bound.extend(term.as_binding().into_iter().flat_map(|binding| &binding.vars));
        term.children().for_each(|child| walk(child, bound, visit));
        bound.truncate(depth);
    }
    walk(term, &mut Vec::new(), visit);
}

pub(crate) fn mentions_any(term: &Term, vars: &[Var]) -> bool {
    vars.iter().any(|var| term.mentions(&var.name))
}

/// Whether some part of `term` passes the test.
pub(crate) fn has_part(term: &Term, test: &impl Fn(&Term) -> bool) -> bool {
    test(term) || term.children().any(|child| has_part(child, test))
}
