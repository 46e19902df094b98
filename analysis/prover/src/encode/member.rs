//! Membership, by recursion on the set.

use eventb_logic::{Arrow, Binder, Binding, Callee, Kind, Meaning, Op, Term};

use super::lower::{Lowering, is_opaque};
use crate::terms::{
    and, as_choice, at_most, binary, chain, equal, halves, implies, is_in, is_set, maplet, not, or,
    sides, unary,
};
use crate::unfold::condition_of;

impl Lowering<'_> {
    pub(super) fn member(&mut self, element: &Term, set: &Term) -> Term {
        if !self.step() {
            return Term::top();
        }
        let (op, args) = match set.kind() {
            Kind::Op(op, args) => (*op, &args[..]),
            Kind::Bind(binding) => return self.in_binding(element, set, binding),
            Kind::Call(..) => return self.in_call(element, set),
            _ if self.shape(set).is_some() => {
                return self.any(set, |this, x| this.equal(element, x));
            }
            _ if self.functions.contains(set) => {
                let (x, y) = halves(element);
                return and([self.in_domain(&x, set), self.equal(&y, &binary(Op::Apply, set, &x))]);
            }
            _ => return is_in(element, set),
        };
        match (op, args) {
            (Op::Integers | Op::Bools | Op::Carrier, _) => Term::top(),
            (Op::Empty, _) => Term::bottom(),
            (Op::Naturals, _) => at_most(&Term::int(0), element),
            (Op::Naturals1, _) => at_most(&Term::int(1), element),
            (Op::Range, [low, high]) => and([at_most(low, element), at_most(element, high)]),
            (Op::Listed, _) => or(args.iter().map(|member| self.equal(element, member))),
            (Op::Union, _) => or(args.iter().map(|part| self.member(element, part))),
            (Op::Inter, _) => and(args.iter().map(|part| self.member(element, part))),
            (Op::Minus, [a, b]) => and([self.member(element, a), not(&self.member(element, b))]),
            (Op::Pow, [whole]) => self.subset(element, whole),
            (Op::Pow1, [whole]) => and([self.subset(element, whole), self.inhabited(element)]),
            (Op::BigUnion, [sets]) => self.any(sets, |this, part| this.member(element, part)),
            (Op::BigInter, [sets]) => {
                let in_all = self.all(sets, |this, part| this.member(element, part));
                let defined = self.inhabited(sets);
                self.where_defined(defined, in_all, element, set)
            }
            (Op::Dom, [relation]) => self.in_domain(element, relation),
            (Op::Ran, [relation]) => self.over(Binder::Exists, sides(relation).0, |this, x| {
                this.member(&maplet(x, element), relation)
            }),
            (Op::Image, [relation, from]) => {
                self.any(from, |this, x| this.member(&maplet(x, element), relation))
            }
            (Op::Arrow(_), _) if self.values.has(element) => is_in(element, set),
            (Op::Arrow(arrow), [from, to]) => self.in_arrow(element, arrow, from, to),
            (Op::Apply | Op::Cond, _) => match (as_choice(set), self.reduce(set)) {
                (Some((condition, then, otherwise)), _) => {
                    self.branch(&condition, [then, otherwise], |this, set| {
                        this.member(element, set)
                    })
                }
                (_, Some(reduced)) => self.member(element, &reduced),
                _ => is_in(element, set),
            },
            _ => self.in_relation(element, op, args),
        }
    }

    fn in_relation(&mut self, pair: &Term, op: Op, args: &[Term]) -> Term {
        let (x, y) = &halves(pair);
        match (op, args) {
            (Op::Id, _) => self.equal(x, y),
            (Op::Prj1, _) => self.equal(y, &halves(x).0),
            (Op::Prj2, _) => self.equal(y, &halves(x).1),
            (Op::Succ, _) => equal(y, &binary(Op::Add, x, &Term::int(1))),
            (Op::Pred, _) => equal(y, &binary(Op::Sub, x, &Term::int(1))),
            (Op::Product, [a, b]) => and([self.member(x, a), self.member(y, b)]),
            (Op::Inverse, [r]) => self.member(&maplet(y, x), r),
            (Op::Compose, [first, rest @ ..]) => {
                self.over(Binder::Exists, sides(first).1, |this, via| {
                    let onward = this.member(&maplet(via, y), &chain(op, rest));
                    and([this.member(&maplet(x, via), first), onward])
                })
            }
            (Op::Circ, _) => self.member(pair, &Term::op(Op::Compose, args.iter().rev().cloned())),
            (Op::Override, [earlier @ .., last]) => {
                let kept = [not(&self.in_domain(x, last)), self.member(pair, &chain(op, earlier))];
                or([self.member(pair, last), and(kept)])
            }
            (Op::Direct, [p, q]) => {
                let (left, right) = halves(y);
                and([self.member(&maplet(x, &left), p), self.member(&maplet(x, &right), q)])
            }
            (Op::Parallel, [p, q]) => {
                let ((a, b), (c, d)) = (halves(x), halves(y));
                and([self.member(&maplet(&a, &c), p), self.member(&maplet(&b, &d), q)])
            }
            (Op::DomRestrict, [s, r]) => and([self.member(x, s), self.member(pair, r)]),
            (Op::DomSubtract, [s, r]) => and([not(&self.member(x, s)), self.member(pair, r)]),
            (Op::RanRestrict, [r, s]) => and([self.member(pair, r), self.member(y, s)]),
            (Op::RanSubtract, [r, s]) => and([self.member(pair, r), not(&self.member(y, s))]),
            _ => {
                self.abandon();
                Term::top()
            }
        }
    }

    fn in_binding(&mut self, element: &Term, set: &Term, binding: &Binding) -> Term {
        // With the set itself in the condition, its length can be guessed.
        if is_set(element)
            && !is_opaque(element)
            && let Some(condition) = condition_of(element, binding)
        {
            return self.predicate(&condition);
        }
        let (vars, predicate, expression) = self.open(binding);
        let expression = expression.unwrap_or_else(|| set.clone());
        let predicate = self.predicate(&predicate);
        let contributes = match binding.binder {
            Binder::Set => self.equal(element, &expression),
            _ => self.member(element, &expression),
        };
        if binding.binder != Binder::Inter {
            return self.close(Binder::Exists, vars, and([predicate, contributes]));
        }
        let defined = self.close(Binder::Exists, vars.clone(), predicate.clone());
        let in_all = self.close(Binder::ForAll, vars, implies(predicate, contributes));
        self.where_defined(defined, in_all, element, set)
    }

    /// `holds` if `set` is `defined`, and otherwise nothing that can be proved or refuted.
    fn where_defined(&mut self, defined: Term, holds: Term, element: &Term, set: &Term) -> Term {
        let otherwise = and([not(&defined), self.undefined_member(element, set)]);
        or([and([defined, holds]), otherwise])
    }

    pub(super) fn inhabited(&mut self, set: &Term) -> Term {
        match set.as_op() {
            Some((Op::Pow, _)) => Term::top(),
            Some((Op::Pow1, [whole])) => self.inhabited(whole),
            Some((Op::Range, [low, high])) => at_most(low, high),
            Some((Op::Product, [a, b])) => and([self.inhabited(a), self.inhabited(b)]),
            Some((Op::Arrow(arrow), _)) if !arrow.total && !arrow.surjective => Term::top(),
            Some((Op::Arrow(arrow), [from, to])) if !arrow.injective && !arrow.surjective => {
                implies(self.inhabited(from), self.inhabited(to))
            }
            _ => self.any(set, |_, _| Term::top()),
        }
    }

    pub(super) fn in_domain(&mut self, x: &Term, relation: &Term) -> Term {
        if self.functions.contains(relation) {
            return match self.functions.domain(relation) {
                Some(domain) => self.member(x, &domain),
                None => is_in(x, &unary(Op::Dom, relation)),
            };
        }
        match relation.as_op() {
            Some((Op::Union | Op::Override, parts)) => {
                or(parts.iter().map(|part| self.in_domain(x, part)))
            }
            Some((Op::DomRestrict, [s, r])) => and([self.member(x, s), self.in_domain(x, r)]),
            Some((Op::DomSubtract, [s, r])) => and([not(&self.member(x, s)), self.in_domain(x, r)]),
            Some((Op::Listed, rows)) => or(rows.iter().map(|row| self.equal(x, &halves(row).0))),
            _ if let Some(Binding {
                binder: Binder::Set,
                vars,
                predicate,
                expression: Some(pair),
            }) = relation.as_binding() =>
            {
                let (vars, predicate, expression) =
                    (vars.clone(), predicate.clone(), Some(halves(pair).0));
                self.member(
                    x,
                    &Term::bind(Binding { binder: Binder::Set, vars, predicate, expression }),
                )
            }
            _ if self.has_choice(relation) => {
                is_in(&maplet(x, &binary(Op::Apply, relation, x)), relation)
            }
            _ => self.over(Binder::Exists, sides(relation).1, |this, y| {
                this.member(&maplet(x, y), relation)
            }),
        }
    }

    /// Whether the solver is told that `relation(x)` is related to `x` if anything is.
    fn has_choice(&mut self, relation: &Term) -> bool {
        // What a recursive operator gives is seldom a function, and matches better without.
        let is_recursive =
            |call: (&Callee, _)| matches!(call.0.meaning(), Meaning::Recursive { .. });
        (relation.as_var().is_some() || is_opaque(relation))
            && !relation.as_call().is_some_and(is_recursive)
            && self.shape(relation).is_none()
            && as_choice(relation).is_none()
            && self.reduce(relation).is_none()
    }

    pub(super) fn in_arrow(
        &mut self,
        relation: &Term,
        arrow: Arrow,
        from: &Term,
        to: &Term,
    ) -> Term {
        let is_declared = self.functions.domain(relation).as_ref() == Some(from);
        let sources = if is_declared { Term::universe(sides(relation).0) } else { from.clone() };
        let mut conditions = vec![self.all_in(relation, &binary(Op::Product, &sources, to))];
        if arrow.functional {
            conditions.push(self.functional(relation));
        }
        if arrow.injective {
            conditions.push(self.functional(&unary(Op::Inverse, relation)));
        }
        if arrow.total && !is_declared {
            conditions.push(self.all_in(from, &unary(Op::Dom, relation)));
        }
        if arrow.surjective {
            conditions.push(self.all_in(to, &unary(Op::Ran, relation)));
        }
        and(conditions)
    }

    fn functional(&mut self, relation: &Term) -> Term {
        if self.functions.is_evidently_functional(relation) {
            return Term::top();
        }
        let has_choice = self.has_choice(relation);
        self.all(relation, |this, pair| {
            let (x, y) = halves(pair);
            if has_choice {
                return this.equal(&y, &binary(Op::Apply, relation, &x));
            }
            this.over(Binder::ForAll, y.ty(), |this, other| {
                implies(this.member(&maplet(&x, other), relation), this.equal(&y, other))
            })
        })
    }
}
