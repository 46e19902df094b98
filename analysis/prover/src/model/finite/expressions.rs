//! Expressions as values that depend on the circuit. An infinite set keeps its members in the scope.

use eventb_logic::{Binder, Kind, Op, Term, Type, Value};

use super::circuit::Bit;
use super::ground::Grounder;
use super::values::{Row, Symbol};
use crate::model::infinite::may_be_infinite;
use crate::simplify::built_in;
use crate::terms::{binary, chain, is_set, sides, unary};

/// The most rows of a product.
const MAX_ROWS: usize = 1200;
/// The longest interval that is listed in full.
const MAX_INTERVAL: i64 = 16;

impl Grounder<'_> {
    pub(super) fn value(&mut self, term: &Term) -> Option<Symbol> {
        self.step()?;
        match term.kind() {
            Kind::Int(int) => return Some(self.values.atom(Value::int(int))),
            Kind::Var(var) => return self.name(var),
            Kind::Op(Op::Maplet, args) => return self.operation(term, Op::Maplet, args),
            _ => {}
        }
        let key = self.closed(term)?;
        if let Some(&known) = self.results.get(&key) {
            return known;
        }
        let result = match term.kind() {
            Kind::Op(op, args) if is_set(term) && !matches!(op, Op::Apply | Op::Cond) => {
                self.members(term, *op, args).map(|rows| self.values.set(rows))
            }
            Kind::Op(op, args) => self.operation(term, *op, args),
            Kind::Bind(binding) => self.results(binding).and_then(|rows| match binding.binder {
                Binder::Set => Some(self.values.set(rows)),
                Binder::Union => Some(self.values.union(&rows)),
                _ => None,
            }),
            _ => None,
        };
        self.results.insert(key, result);
        result
    }

    fn operation(&mut self, term: &Term, op: Op, args: &[Term]) -> Option<Symbol> {
        match (op, args) {
            (Op::True | Op::False, _) => Some(self.values.atom(Value::Bool(op == Op::True))),
            (Op::Maplet, [left, right]) => {
                let (left, right) = (self.value(left)?, self.value(right)?);
                Some(self.values.pair(left, right))
            }
            (Op::Bool, [condition]) => {
                self.either(condition, &Term::op(Op::True, []), &Term::op(Op::False, []))
            }
            (Op::Cond, [condition, then, otherwise]) => self.either(condition, then, otherwise),
            (Op::Neg, [operand]) => self.value(&binary(Op::Sub, &Term::int(0), operand)),
            (Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod | Op::Exp, [first, rest @ ..]) => {
                let first = self.value(first)?;
                rest.iter().try_fold(first, |so_far, next| {
                    self.value(next).and_then(|next| self.arithmetic(op, so_far, next))
                })
            }
            (Op::Card, [set]) => match self.padded_size(set) {
                Some(size) => Some(self.values.atom(Value::int(i64::from(size)))),
                None => self.value(set).and_then(|set| self.values.count(set)),
            },
            (Op::Min | Op::Max, [set]) => {
                self.extreme(op, set).or_else(|| self.any_value(term.ty(), None))
            }
            (Op::Apply, [function, argument]) => {
                if let Some(plain) = function.as_op().and_then(|own| built_in(own.0, argument)) {
                    return self.value(&plain);
                }
                let argument = self.value(argument)?;
                let (left, right) = self.values.halves(argument);
                match function.as_op() {
                    Some((Op::Prj1, _)) => Some(left),
                    Some((Op::Prj2, _)) => Some(right),
                    _ => self.apply_lambda(function, argument).or_else(|| {
                        let table = self.value(function)?;
                        self.values
                            .apply(table, argument)
                            .or_else(|| self.any_value(term.ty(), None))
                    }),
                }
            }
            _ => None,
        }
    }

    fn padded_size(&self, set: &Term) -> Option<u32> {
        let Type::Given(name) = set.ty().element().filter(|_| set.is(Op::Carrier))? else {
            return None;
        };
        self.scope.carriers.get(name)?.padded
    }

    fn either(&mut self, condition: &Term, then: &Term, otherwise: &Term) -> Option<Symbol> {
        let holds = self.truth(condition)?;
        let rows = vec![(self.value(then)?, holds), (self.value(otherwise)?, !holds)];
        self.values.select(rows)
    }

    fn arithmetic(&mut self, op: Op, a: Symbol, b: Symbol) -> Option<Symbol> {
        let (lefts, rights) = (self.values.rows(a), self.values.rows(b));
        let rows = self.combined(&lefts, &rights, |this, a, b| {
            let (a, b) = (this.values.number(a)?, this.values.number(b)?);
            let result = match op {
                Op::Add => a.checked_add(b),
                Op::Sub => a.checked_sub(b),
                Op::Mul => a.checked_mul(b),
                Op::Div => a.checked_div(b),
                Op::Mod => a.checked_rem(b),
                _ => u32::try_from(b).ok().and_then(|b| a.checked_pow(b)),
            };
            Some((this.values.atom(Value::int(result.unwrap_or(0))), Bit::TRUE))
        })?;
        self.values.select(rows)
    }

    fn extreme(&mut self, op: Op, set: &Term) -> Option<Symbol> {
        let mut rows = self.listing(set)?.to_vec();
        rows.sort_by_key(|row| self.values.number(row.0));
        if op == Op::Max {
            rows.reverse();
        }
        let mut is_beaten = Bit::FALSE;
        for (_, bit) in &mut rows {
            let circuit = &mut self.values.circuit;
            (*bit, is_beaten) = (circuit.all([*bit, !is_beaten]), circuit.any([*bit, is_beaten]));
        }
        self.values.select(rows)
    }

    fn members(&mut self, set: &Term, op: Op, args: &[Term]) -> Option<Vec<Row>> {
        let (element, first, second) = (set.ty().element()?, Self::first, Self::second);
        match (op, args) {
            (Op::Empty, _) => Some(Vec::new()),
            (Op::Integers | Op::Bools | Op::Carrier, _) => {
                self.universe(element).map(|all| self.values.rows(all).to_vec())
            }
            (Op::Range, [low, high])
                if let Some((low, high)) = self.fixed(low).zip(self.fixed(high))
                    && high.saturating_sub(low) < MAX_INTERVAL =>
            {
                Some((low..=high).map(|n| (self.values.atom(Value::int(n)), Bit::TRUE)).collect())
            }
            (Op::Naturals | Op::Naturals1 | Op::Range, _) => {
                self.kept(&Term::universe(element), |this, x| this.member(x, set))
            }
            (Op::Id, _) => {
                self.mapped(&Term::universe(sides(set).0), |this, x| this.values.pair(x, x))
            }
            (Op::Listed, _) => args.iter().map(|it| Some((self.value(it)?, Bit::TRUE))).collect(),
            (Op::Union, _) => {
                let parts = args.iter().map(|part| self.listing(part));
                Some(parts.collect::<Option<Vec<_>>>()?.concat())
            }
            (Op::Inter, _) => {
                let listed = args.iter().min_by_key(|part| may_be_infinite(part))?;
                self.kept(listed, |this, x| this.member(x, set))
            }
            (Op::Minus, [whole, part]) => self.kept(whole, |this, x| Some(!this.member(x, part)?)),
            (Op::Product, [a, b]) => {
                let (lefts, rights) = (self.listing(a)?, self.listing(b)?);
                (lefts.len() * rights.len() <= MAX_ROWS).then_some(())?;
                self.combined(&lefts, &rights, |this, a, b| {
                    Some((this.values.pair(a, b), Bit::TRUE))
                })
            }
            (Op::Pow, [whole]) => self.subsets(whole),
            (Op::Pow1, [whole]) => self.kept(&unary(Op::Pow, whole), |this, x| this.member(x, set)),
            (Op::BigUnion, [sets]) => {
                let all = self.listing(sets).map(|sets| self.values.union(&sets))?;
                Some(self.values.rows(all).to_vec())
            }
            (Op::Dom, [relation]) => self.mapped(relation, |this, pair| first(this, pair)),
            (Op::Ran, [relation]) => self.mapped(relation, |this, pair| second(this, pair)),
            (Op::Inverse, [relation]) => self.mapped(relation, |this, pair| {
                this.values.pair(second(this, pair), first(this, pair))
            }),
            (Op::Image, [relation, from]) => {
                self.mapped(&binary(Op::DomRestrict, from, relation), |this, it| second(this, it))
            }
            (Op::DomRestrict | Op::DomSubtract, [side, relation])
            | (Op::RanRestrict | Op::RanSubtract, [relation, side]) => {
                self.kept(relation, |this, pair| {
                    let on_domain = matches!(op, Op::DomRestrict | Op::DomSubtract);
                    let end = if on_domain { first(this, pair) } else { second(this, pair) };
                    let is_in = this.member(end, side)?;
                    Some(if matches!(op, Op::DomRestrict | Op::RanRestrict) {
                        is_in
                    } else {
                        !is_in
                    })
                })
            }
            (Op::Override, [earlier @ .., last]) => {
                let kept = binary(Op::DomSubtract, &unary(Op::Dom, last), &chain(op, earlier));
                Some([self.listing(&kept)?, self.listing(last)?].concat())
            }
            (Op::Compose, [earlier @ .., last]) => {
                let (lefts, rights) = (self.listing(&chain(op, earlier))?, self.listing(last)?);
                self.combined(&lefts, &rights, |this, a, b| {
                    let meet = this.values.equal(second(this, a), first(this, b));
                    Some((this.values.pair(first(this, a), second(this, b)), meet))
                })
            }
            _ => None,
        }
    }

    fn first(&self, pair: Symbol) -> Symbol {
        self.values.halves(pair).0
    }

    fn second(&self, pair: Symbol) -> Symbol {
        self.values.halves(pair).1
    }

    fn fixed(&mut self, number: &Term) -> Option<i64> {
        self.value(number).and_then(|number| self.values.number(number))
    }

    fn mapped(
        &mut self,
        set: &Term,
        map: impl Fn(&mut Self, Symbol) -> Symbol,
    ) -> Option<Vec<Row>> {
        Some(self.listing(set)?.iter().map(|&(member, bit)| (map(self, member), bit)).collect())
    }

    fn kept(
        &mut self,
        set: &Term,
        test: impl Fn(&mut Self, Symbol) -> Option<Bit>,
    ) -> Option<Vec<Row>> {
        let rows = self.listing(set)?;
        let narrowed = rows.iter().map(|&(member, bit)| {
            test(self, member).map(|passes| (member, self.values.circuit.all([bit, passes])))
        });
        narrowed.collect()
    }

    fn combined(
        &mut self,
        lefts: &[Row],
        rights: &[Row],
        combine: impl Fn(&mut Self, Symbol, Symbol) -> Option<Row>,
    ) -> Option<Vec<Row>> {
        let mut rows = Vec::new();
        for (left, right) in lefts.iter().flat_map(|left| rights.iter().map(move |it| (left, it))) {
            self.step()?;
            let (value, bit) = combine(self, left.0, right.0)?;
            if bit != Bit::FALSE {
                rows.push((value, self.values.circuit.all([left.1, right.1, bit])));
            }
        }
        Some(rows)
    }
}
