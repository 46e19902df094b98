//! Predicates as bits of a circuit, with each quantifier written out over the scope.
//!
//! That says more or less than a predicate does where it speaks of what is outside the scope.
//! `None` stands for a term that is not supported, or too large.

use std::rc::Rc;

use eventb_logic::{Arrow, Binder, Deadline, Name, Op, Term, Type, Var};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::circuit::{Bit, Circuit};
use super::scope::Scope;
use super::values::{Row, Rows, Symbol, Values};
use crate::terms::{binary, is_set, not};

/// A term, and the values of its free names.
type Closed = (Term, Vec<Symbol>);

pub(super) struct Grounder<'a> {
    pub(super) values: Values<'a>,
    pub(super) scope: &'a Scope,
    pub(super) universes: FxHashMap<Type, Symbol>,
    pub(super) unknowns: IndexMap<Var, Symbol>,
    /// What the names that have no value yet are declared to be in.
    pub(super) spaces: FxHashMap<Name, Term>,
    /// Those of the total functions.
    pub(super) domains: IndexMap<Var, Term>,
    /// The innermost last.
    pub(super) bound: Vec<(Name, Symbol)>,
    names: FxHashMap<Term, Rc<[Var]>>,
    truths: FxHashMap<Closed, Bit>,
    pub(super) results: FxHashMap<Closed, Option<Symbol>>,
    pub(super) deadline: &'a Deadline,
    /// The most work, and that at which the clock is next read.
    fuel: u64,
    next_look: u64,
}

impl<'a> Grounder<'a> {
    pub(super) fn new(
        circuit: Circuit<'a>,
        scope: &'a Scope,
        spaces: FxHashMap<Name, Term>,
        fuel: u64,
        deadline: &'a Deadline,
    ) -> Grounder<'a> {
        let (universes, unknowns, domains, bound, names, truths, results) = Default::default();
        Grounder {
            values: Values::new(circuit),
            scope,
            universes,
            unknowns,
            spaces,
            domains,
            bound,
            names,
            truths,
            results,
            deadline,
            fuel,
            next_look: 0,
        }
    }

    pub(super) fn step(&mut self) -> Option<()> {
        self.values.work += 1;
        if self.values.work >= self.next_look {
            (self.values.work < self.fuel && !self.deadline.has_passed()).then_some(())?;
            self.next_look = self.values.work + 1024;
        }
        Some(())
    }

    /// Asserts a predicate. The names of an outermost `∃` become unknowns.
    pub(super) fn require(&mut self, term: &Term) -> Option<()> {
        match (term.as_op(), term.as_binding()) {
            (Some((Op::And, parts)), _) => parts.iter().try_for_each(|part| self.require(part)),
            (Some((Op::Not, [inner])), _) if inner.as_binding().is_some() => {
                self.require(&not(inner))
            }
            (_, Some(binding)) if binding.binder == Binder::Exists => {
                let values = binding.vars.iter().map(|var| self.any_value(&var.ty, None));
                let values = values.collect::<Option<Vec<_>>>()?;
                self.with(&binding.vars, &values, |this| this.require(&binding.predicate))
            }
            _ => self.truth(term).map(|bit| self.values.circuit.require(&[bit])),
        }
    }

    pub(super) fn closed(&mut self, term: &Term) -> Option<Closed> {
        let names = self.names.entry(term.clone()).or_insert_with(|| term.free_vars().into());
        let values = names.clone().iter().map(|var| self.name(var)).collect::<Option<_>>()?;
        Some((term.clone(), values))
    }

    pub(super) fn name(&mut self, var: &Var) -> Option<Symbol> {
        let bound = self.bound.iter().rfind(|own| own.0 == var.name).map(|own| own.1);
        bound.or_else(|| self.unknown(var))
    }

    pub(super) fn truth(&mut self, term: &Term) -> Option<Bit> {
        self.step()?;
        if term.as_binding().is_none() && !term.children().next().is_some_and(is_set) {
            return self.plain_truth(term);
        }
        let key = self.closed(term)?;
        if let Some(&known) = self.truths.get(&key) {
            return Some(known);
        }
        let bit = self.plain_truth(term)?;
        self.truths.insert(key, bit);
        Some(bit)
    }

    fn plain_truth(&mut self, term: &Term) -> Option<Bit> {
        let Some((op, args)) = term.as_op() else { return self.quantified(term.as_binding()?) };
        Some(match (op, args) {
            (Op::Top | Op::Finite, _) => Bit::TRUE,
            (Op::Bottom, _) => Bit::FALSE,
            (Op::Not, [inner]) => !self.truth(inner)?,
            (Op::And, _) => self.each(args, Self::truth)?,
            (Op::Or, _) => !self.each(args, |this, part| Some(!this.truth(part)?))?,
            (Op::Implies, [premise, conclusion]) => match self.truth(premise)? {
                Bit::FALSE => Bit::TRUE,
                premise => {
                    let conclusion = self.truth(conclusion)?;
                    self.values.circuit.any([!premise, conclusion])
                }
            },
            (Op::Equiv, [a, b]) => {
                let (a, b) = (self.truth(a)?, self.truth(b)?);
                self.values.circuit.same(a, b)
            }
            (Op::Eq, [a, b]) => {
                let (a, b) = (self.value(a)?, self.value(b)?);
                self.values.equal(a, b)
            }
            (Op::Le | Op::Lt, [a, b]) => {
                let (a, b) = (self.value(a)?, self.value(b)?);
                self.below(a, b, op == Op::Lt)?
            }
            (Op::Ge, [a, b]) => self.truth(&binary(Op::Le, b, a))?,
            (Op::Gt, [a, b]) => self.truth(&binary(Op::Lt, b, a))?,
            (Op::Ne | Op::NotIn | Op::NotSubset | Op::NotSubsetEq, _) => {
                !self.truth(&term.negated())?
            }
            (Op::In, [member, set]) => self.value(member).and_then(|it| self.member(it, set))?,
            (Op::SubsetEq, [part, whole]) => {
                self.value(part).and_then(|it| self.within(it, whole))?
            }
            (Op::Subset, [a, b]) => {
                self.each(&[binary(Op::SubsetEq, a, b), binary(Op::Ne, a, b)], Self::truth)?
            }
            (Op::Partition, [whole, parts @ ..]) => self.partition(whole, parts)?,
            _ => return None,
        })
    }

    /// That all pass the test. It stops at the first that cannot.
    fn each<T>(&mut self, items: &[T], test: impl Fn(&mut Self, &T) -> Option<Bit>) -> Option<Bit> {
        let mut bits = Vec::with_capacity(items.len());
        for item in items {
            match test(self, item)? {
                Bit::FALSE => return Some(Bit::FALSE),
                bit => bits.push(bit),
            }
        }
        Some(self.values.circuit.all(bits))
    }

    /// That each row which counts passes the test.
    fn every(
        &mut self,
        rows: &[Row],
        test: impl Fn(&mut Self, Symbol) -> Option<Bit>,
    ) -> Option<Bit> {
        self.each(rows, |this, &(member, bit)| {
            let passes = test(this, member)?;
            Some(this.values.circuit.any([!bit, passes]))
        })
    }

    pub(super) fn below(&mut self, a: Symbol, b: Symbol, strictly: bool) -> Option<Bit> {
        let (lows, highs) = (self.values.rows(a), self.values.rows(b));
        self.every(&lows, |this, low| {
            let (mut above, low) = (Vec::new(), this.values.number(low)?);
            for &(high, bit) in highs.iter() {
                let high = this.values.number(high)?;
                above.extend((low < high || low == high && !strictly).then_some(bit));
            }
            Some(this.values.circuit.any(above))
        })
    }

    fn partition(&mut self, whole: &Term, parts: &[Term]) -> Option<Bit> {
        let (mut covered, mut conditions) = (self.values.set(Vec::new()), Vec::new());
        for part in parts {
            let part = self.value(part)?;
            let rows = self.values.rows(part);
            conditions.push(self.every(&rows, |this, x| Some(!this.values.contains(covered, x)))?);
            covered = self.values.union(&[(covered, Bit::TRUE), (part, Bit::TRUE)]);
        }
        let whole = self.value(whole)?;
        conditions.push(self.values.equal(whole, covered));
        Some(self.values.circuit.all(conditions))
    }

    fn within(&mut self, part: Symbol, whole: &Term) -> Option<Bit> {
        let rows = self.values.rows(part);
        self.every(&rows, |this, member| this.member(member, whole))
    }

    /// It lists only sets that have to be listed, so it is exact on `ℕ` and the like.
    pub(super) fn member(&mut self, x: Symbol, set: &Term) -> Option<Bit> {
        self.step()?;
        let (left, right) = self.values.halves(x);
        let bits = match set.as_op() {
            _ if set.is_type_expression() => return Some(Bit::TRUE),
            Some((op @ (Op::Naturals | Op::Naturals1), _)) => {
                let zero = self.value(&Term::int(0))?;
                return self.below(zero, x, op == Op::Naturals1);
            }
            Some((Op::Range, [low, high])) => {
                let (low, high) = (self.value(low)?, self.value(high)?);
                [self.below(low, x, false)?, self.below(x, high, false)?]
            }
            Some((Op::Union, parts)) => {
                return Some(!self.each(parts, |this, part| Some(!this.member(x, part)?))?);
            }
            Some((Op::Inter, parts)) => return self.each(parts, |this, part| this.member(x, part)),
            Some((Op::Minus, [a, b])) => [self.member(x, a)?, !self.member(x, b)?],
            Some((Op::Product, [a, b])) => [self.member(left, a)?, self.member(right, b)?],
            Some((Op::Dom, [function])) if let Some(domain) = self.domain_of(function) => {
                return self.unbound(|this| this.member(x, &domain));
            }
            Some((Op::Id, _)) => return Some(self.values.equal(left, right)),
            Some((Op::Pow, [whole])) => return self.within(x, whole),
            Some((Op::Pow1, [whole])) => {
                let rows = self.values.rows(x);
                [self.within(x, whole)?, self.values.is_any(&rows)]
            }
            Some((Op::Arrow(arrow), [from, to])) => return self.in_arrow(x, arrow, from, to),
            _ => {
                return (self.in_comprehension(x, set))
                    .or_else(|| self.value(set).map(|set| self.values.contains(set, x)));
            }
        };
        Some(self.values.circuit.all(bits))
    }

    fn domain_of(&self, function: &Term) -> Option<Term> {
        let var = function.as_var().filter(|var| self.bound.iter().all(|own| own.0 != var.name))?;
        self.domains.get(var).cloned()
    }

    fn in_arrow(&mut self, relation: Symbol, arrow: Arrow, from: &Term, to: &Term) -> Option<Bit> {
        let rows = self.values.rows(relation);
        let forth = Vec::from_iter(rows.iter().map(|row| (self.values.halves(row.0), row.1)));
        let back = Vec::from_iter(forth.iter().map(|&((x, y), bit)| ((y, x), bit)));
        let sides = [
            (forth, from, arrow.functional, arrow.total),
            (back, to, arrow.injective, arrow.surjective),
        ];
        let mut conditions = Vec::new();
        for (pairs, side, is_unique, is_covered) in sides {
            let used = self.values.set(pairs.iter().map(|&((x, _), bit)| (x, bit)).collect());
            conditions.push(self.within(used, side)?);
            if is_covered && let Some(all) = self.listing(side) {
                conditions.push(self.every(&all, |this, x| Some(this.values.contains(used, x)))?);
            }
            for (index, &((x, y), bit)) in pairs.iter().enumerate().filter(|_| is_unique) {
                self.values.work += index as u64;
                self.step()?;
                for &((other_x, other_y), other) in &pairs[..index] {
                    let is_same = self.values.equal(x, other_x);
                    if is_same != Bit::FALSE {
                        let agrees = self.values.equal(y, other_y);
                        conditions.push(self.values.circuit.any([!bit, !other, !is_same, agrees]));
                    }
                }
            }
        }
        Some(self.values.circuit.all(conditions))
    }

    pub(super) fn listing(&mut self, set: &Term) -> Option<Rows> {
        self.value(set).map(|set| self.values.rows(set))
    }
}
