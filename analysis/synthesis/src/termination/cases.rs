//! Reads predicates as unions of polyhedra. What is not linear is left out, so that they only grow.

use eventb_logic::{Op, Term, Type};

use super::affine::{Affine, Polyhedron};
use crate::linear::{Linear, small_literal};
use crate::vocabulary::Distinct;

/// A conjunct that would make more cases than this is left out.
const MAX_CASES: usize = 16;
/// A greater factor would swamp the others in floating point.
const MAX_FACTOR: i64 = 1 << 16;

pub(super) struct Reader<'a> {
    /// The term that each column stands for.
    pub(super) columns: Distinct<Term>,
    /// Terms that are known to differ from one another.
    pub(super) named: &'a Distinct<Term>,
}

impl Reader<'_> {
    pub(super) fn affine(&mut self, term: &Term) -> Affine {
        let mut form = Linear::of(term);
        if form.parts().iter().any(|part| part.1.abs() > MAX_FACTOR) {
            form = Linear::new([(term.clone(), 1)], 0);
        }
        form.parts().iter().fold(Affine::new(Vec::new(), form.constant), |sum, (part, factor)| {
            sum.plus(*factor, &Affine::unknown(self.columns.insert_full(part.clone()).0))
        })
    }

    /// The cases of `within` in which all the predicates hold. None is empty.
    pub(super) fn narrow(
        &mut self,
        within: Vec<Polyhedron>,
        predicates: impl IntoIterator<Item = Term>,
    ) -> Vec<Polyhedron> {
        let all = Term::and(predicates);
        let conjuncts = Distinct::from_iter(all.conjuncts());
        let mut unions = Vec::from_iter(conjuncts.into_iter().map(|own| self.cases(own, true)));
        unions.sort_by_key(Vec::len);
        let mut cases = intersection(within, unions);
        cases.retain(|case| !case.is_empty());
        cases
    }

    /// Where a predicate has this truth value.
    fn cases(&mut self, predicate: &Term, truth: bool) -> Vec<Polyhedron> {
        use Op::*;
        let Some((op, args)) = predicate.as_op() else { return verdict(true) };
        let binary = |op, a: &Term, b: &Term| Term::binary(op, a.clone(), b.clone());
        match (op, args) {
            (Top | Bottom, _) => verdict(truth == (op == Top)),
            (Not, [inner]) => self.cases(inner, !truth),
            (Ne | NotIn | Gt | Lt, _) => self.cases(&predicate.negated(), !truth),
            (And | Or, _) => {
                let parts = Vec::from_iter(args.iter().map(|own| self.cases(own, truth)));
                match truth == (op == And) {
                    true => intersection(verdict(true), parts),
                    false => union(parts.concat()),
                }
            }
            (Implies, [a, b]) => self.cases(&Term::or([a.negated(), b.clone()]), truth),
            (Ge, [a, b]) | (Le, [b, a]) => {
                let row = self.affine(a).plus(-1, &self.affine(b));
                let row = if truth { row } else { row.opposite() };
                match row.width() {
                    0 => verdict(row.constant >= 0),
                    _ => vec![Polyhedron::default().and([&row])],
                }
            }
            (Eq, [a, b]) if *a.ty() == Type::Int => {
                self.cases(&Term::and([binary(Ge, a, b), binary(Le, a, b)]), truth)
            }
            (Eq, [a, b]) if self.named.contains(a) && self.named.contains(b) => {
                verdict(truth == (a == b))
            }
            (Eq, [a, b])
                if let Some((Bool, [inner])) = a.as_op().filter(|_| b.is(True) || b.is(False)) =>
            {
                self.cases(inner, truth == b.is(True))
            }
            (In, [x, set]) if let Some(test) = membership(x, set) => self.cases(&test, truth),
            _ => verdict(true),
        }
    }
}

fn membership(x: &Term, set: &Term) -> Option<Term> {
    let is = |op, other: &Term| Term::binary(op, x.clone(), other.clone());
    Some(match set.as_op()? {
        (Op::Naturals, _) => is(Op::Ge, &Term::int(0)),
        (Op::Naturals1, _) => is(Op::Ge, &Term::int(1)),
        (Op::Range, [low, high]) => Term::and([is(Op::Ge, low), is(Op::Le, high)]),
        (Op::Listed, members) => Term::or(members.iter().map(|member| is(Op::Eq, member))),
        _ => return None,
    })
}

/// What is known of the operators within a term that are linear in each of a few cases.
pub(super) fn definitions(term: &Term) -> Vec<Term> {
    use Op::*;
    let is = |a: &Term, op, b: &Term| Term::binary(op, a.clone(), b.clone());
    let quotient = |a: &Term, k: &Term| {
        let (zero, rest) = (Term::int(0), is(a, Sub, &is(k, Mul, &is(a, Div, k))));
        let below = [is(a, Lt, &zero), is(&rest, Le, &zero), is(&is(&rest, Add, k), Gt, &zero)];
        let above = [is(a, Ge, &zero), is(&rest, Ge, &zero), is(&rest, Lt, k)];
        (Term::or([Term::and(above), Term::and(below)]), rest)
    };
    let mut found = Vec::new();
    term.walk(&mut |part| match part.as_op() {
        Some((op @ (Div | Mod), [a, k])) if small_literal(k) > Some(0) => {
            let (law, rest) = quotient(a, k);
            found.push(law);
            found.extend((op == Mod).then(|| is(part, Eq, &rest)));
        }
        Some((Mod, [_, k])) => found.extend([is(part, Ge, &Term::int(0)), is(part, Lt, k)]),
        Some((op @ (Min | Max), [set])) if set.is(Listed) => {
            found.extend(set.children().map(|own| is(part, if op == Min { Le } else { Ge }, own)));
            found.push(is(part, In, set));
        }
        _ => {}
    });
    found
}

fn verdict(truth: bool) -> Vec<Polyhedron> {
    Vec::from_iter(truth.then(Polyhedron::default))
}

/// Without the cases that another plainly covers.
fn distinct(mut cases: Vec<Polyhedron>) -> Vec<Polyhedron> {
    for index in (0..cases.len()).rev() {
        let own = cases.remove(index);
        if !cases.iter().any(|other| other.rows().iter().all(|row| own.states(row))) {
            cases.insert(index, own);
        }
    }
    cases
}

fn union(cases: Vec<Polyhedron>) -> Vec<Polyhedron> {
    Some(distinct(cases)).filter(|own| own.len() <= MAX_CASES).unwrap_or_else(|| verdict(true))
}

fn intersection(start: Vec<Polyhedron>, unions: Vec<Vec<Polyhedron>>) -> Vec<Polyhedron> {
    unions.into_iter().fold(start, |cases, more| {
        let both = cases.iter().flat_map(|own| more.iter().map(|other| own.and(other.rows())));
        let both = distinct(both.filter(|case| more.len() == 1 || !case.is_empty()).collect());
        if both.len() > MAX_CASES { cases } else { both }
    })
}
