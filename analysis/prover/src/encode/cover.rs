//! Sets whose possible members can be listed, on which `card`, `min`, `max` and application are
//! plain arithmetic.

use eventb_logic::{Binder, Binding, Name, Op, Substitution, Term, Type, Var};
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::calls::enumerated;
use super::facts::confinement;
use super::lower::{Lowering, is_ground};
use crate::simplify::simplify;
use crate::terms::{
    and, as_choice, at_most, binary, boolean, chain, choose, empty, equal, halves, implies, is_in,
    maplet, not, or, unary,
};

const MAX_ROWS: usize = 300;

/// A value that is in a set under a condition. The set holds nothing but its rows' values, of
/// which several may be equal.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) present: Term,
    pub(crate) value: Term,
}

impl Row {
    pub(crate) fn certain(value: Term) -> Row {
        Row { present: Term::top(), value }
    }
}

/// The finite shapes within which a model is sought.
#[derive(Debug, Default)]
pub(crate) struct Bounds {
    /// The members of each carrier set.
    pub(crate) carriers: FxHashMap<Name, Vec<Term>>,
    pub(crate) sets: FxHashMap<Name, Vec<Row>>,
    /// How many members are allowed a set of which nothing is known.
    pub(crate) size: usize,
    /// How many members are allowed an interval whose ends are not known.
    pub(crate) width: usize,
}

impl<'a> Lowering<'a> {
    /// The rows that a name has been given for the search of a model.
    pub(super) fn shape(&self, set: &Term) -> Option<&'a [Row]> {
        self.bounds?.sets.get(&set.as_var()?.name).map(Vec::as_slice)
    }

    pub(super) fn cover(&mut self, set: &Term) -> Option<Vec<Row>> {
        let rows = match set.as_op() {
            _ if !self.step() => return None,
            Some((op, args)) => self.rows(set, op, args)?,
            None if set.as_call().is_some() => enumerated(set)?,
            None => self.shape(set).map(Vec::from).or_else(|| self.comprehension(set))?,
        };
        (rows.len() <= MAX_ROWS).then_some(rows)
    }

    fn rows(&mut self, set: &Term, op: Op, args: &[Term]) -> Option<Vec<Row>> {
        let first = |pair: &Term| halves(pair).0;
        let second = |pair: &Term| halves(pair).1;
        Some(match (op, args) {
            (Op::Empty, _) => Vec::new(),
            (Op::Bools, _) => [false, true].map(|value| Row::certain(boolean(value))).into(),
            (Op::Carrier, _) => {
                let Type::Given(name) = set.ty().element()? else { return None };
                self.bounds?.carriers.get(name)?.iter().cloned().map(Row::certain).collect()
            }
            (Op::Listed, _) => args.iter().cloned().map(Row::certain).collect(),
            (Op::Range, [low, high]) => self.interval(low, high)?,
            (Op::Union, _) => {
                args.iter().map(|part| self.cover(part)).collect::<Option<Vec<_>>>()?.concat()
            }
            (Op::Override, [earlier @ .., last]) => {
                let kept = binary(Op::DomSubtract, &unary(Op::Dom, last), &chain(op, earlier));
                [self.cover(last)?, self.cover(&kept)?].concat()
            }
            (Op::Inter, _) => {
                let (ranges, others) =
                    args.iter().partition::<Vec<_>, _>(|part| part.is(Op::Range));
                let rows = others.into_iter().chain(ranges).find_map(|part| self.cover(part))?;
                keep(rows, |value| is_in(value, set))
            }
            (Op::Minus, [whole, s]) => keep(self.cover(whole)?, |value| not(&is_in(value, s))),
            (Op::DomRestrict, [s, r]) => keep(self.cover(r)?, |pair| is_in(&first(pair), s)),
            (Op::DomSubtract, [s, r]) => keep(self.cover(r)?, |pair| not(&is_in(&first(pair), s))),
            (Op::RanRestrict, [r, s]) => keep(self.cover(r)?, |pair| is_in(&second(pair), s)),
            (Op::RanSubtract, [r, s]) => keep(self.cover(r)?, |pair| not(&is_in(&second(pair), s))),
            (Op::Dom, [r]) => map(self.cover(r)?, first),
            (Op::Ran, [r]) => map(self.cover(r)?, second),
            (Op::Inverse, [r]) => map(self.cover(r)?, |pair| maplet(&second(pair), &first(pair))),
            (Op::Image, [r, s]) => map(self.cover(&binary(Op::DomRestrict, s, r))?, second),
            (Op::Product, [a, b]) => self.combine(a, b, |a, b| Row::certain(maplet(a, b)))?,
            (Op::Compose, [r, rest @ ..]) => self.combine(r, &chain(op, rest), |a, b| Row {
                present: equal(&second(a), &first(b)),
                value: maplet(&first(a), &second(b)),
            })?,
            (Op::BigUnion, [sets]) => {
                let parts = self.cover(sets)?;
                self.union_of(parts)?
            }
            (Op::Apply | Op::Cond, _) => match as_choice(set) {
                Some((condition, then, otherwise)) => self.union_of(vec![
                    Row { present: not(&condition), value: otherwise.clone() },
                    Row { present: condition, value: then.clone() },
                ])?,
                None => {
                    let reduced = self.reduce(set)?;
                    self.cover(&reduced)?
                }
            },
            _ => return None,
        })
    }

    /// `{x·x ∈ S ∧ P ∣ E}` in the search for a model, by the rows of `S` or of the type of `x`.
    fn comprehension(&mut self, set: &Term) -> Option<Vec<Row>> {
        let binding = set.as_binding().filter(|_| self.bounds.is_some())?;
        let [var] = &binding.vars[..] else { return None };
        let expression = binding.expression.as_ref()?;
        let domain = confinement(var, binding).unwrap_or(Term::universe(&var.ty));
        let rows = self.cover(&domain)?.into_iter().map(|row| {
            let at = Substitution::from_iter([(var.name.clone(), row.value)]);
            let present = and([row.present, at.apply(&binding.predicate)]);
            Row { present, value: at.apply(expression) }
        });
        match binding.binder {
            Binder::Set => Some(rows.collect()),
            Binder::Union => self.union_of(rows.collect()),
            _ => None,
        }
    }

    /// In the search for a model, a bound set as a choice of rows, by truth values added to `vars`.
    pub(super) fn any_subset(
        &mut self,
        var: &Var,
        binding: &Binding,
        vars: &mut Vec<Var>,
    ) -> Option<Term> {
        let element = var.ty.element().filter(|_| self.bounds.is_some())?;
        let conditions = match (binding.binder, binding.predicate.as_op()) {
            (Binder::ForAll, Some((Op::Implies, [premise, _]))) => premise.conjuncts(),
            (Binder::ForAll, _) => Vec::new(),
            _ => binding.predicate.conjuncts(),
        };
        let within = conditions.into_iter().find_map(|condition| match condition.as_op()? {
            (Op::SubsetEq, [part, whole]) if part.as_var() == Some(var) => {
                (!binding.vars.iter().any(|var| whole.mentions(&var.name))).then_some(whole)
            }
            _ => None,
        });
        let rows = within
            .and_then(|whole| self.cover(whole))
            .or_else(|| self.cover(&Term::universe(element)))?;
        if rows.is_empty() {
            return Some(empty(&var.ty));
        }
        let choices = rows
            .iter()
            .map(|row| maplet(&row.value, &self.bound_names.pattern("in", &Type::Bool, vars)));
        let chosen = Term::binary(
            Op::RanRestrict,
            Term::op(Op::Listed, choices),
            unary(Op::Listed, &boolean(true)),
        );
        Some(unary(Op::Dom, &chosen))
    }

    fn union_of(&mut self, sets: Vec<Row>) -> Option<Vec<Row>> {
        let mut rows = Vec::new();
        for set in sets {
            rows.extend(keep(self.cover(&set.value)?, |_| set.present.clone()));
        }
        Some(rows)
    }

    fn combine(
        &mut self,
        a: &Term,
        b: &Term,
        row: impl Fn(&Term, &Term) -> Row,
    ) -> Option<Vec<Row>> {
        let (left, right) = (self.cover(a)?, self.cover(b)?);
        if left.len() * right.len() > MAX_ROWS {
            return None;
        }
        let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
        let rows = pairs.map(|(a, b)| {
            let Row { present, value } = row(&a.value, &b.value);
            Row { present: and([a.present.clone(), b.present.clone(), present]), value }
        });
        Some(rows.collect())
    }

    fn interval(&mut self, low: &Term, high: &Term) -> Option<Vec<Row>> {
        let at = |offset: usize| simplify(&binary(Op::Add, low, &Term::int(offset)));
        let count = match (low.as_int(), high.as_int()) {
            (Some(low), Some(high)) if high < low => 0,
            (Some(low), Some(high)) => (high - low + 1u8).to_usize().filter(|&n| n <= MAX_ROWS)?,
            _ => {
                let width = self.bounds?.width;
                let is_short = binary(Op::Lt, high, &at(width));
                if is_ground(&is_short) {
                    self.supposed.insert(is_short);
                }
                width
            }
        };
        Some(
            (0..count).map(at).map(|value| Row { present: at_most(&value, high), value }).collect(),
        )
    }

    /// `card(set)` as a sum, if it has at most `limit` rows.
    pub(super) fn count(&mut self, set: &Term, limit: usize) -> Option<Term> {
        if let Some((Op::Range, [low, high])) = set.as_op() {
            let size = Term::binary(Op::Add, binary(Op::Sub, high, low), Term::int(1));
            return Some(choose(at_most(low, high), size, Term::int(0)));
        }
        self.sum(set, limit, |_| Term::int(1))
    }

    /// The sum of the weights of the members, if there are at most `limit` rows.
    pub(super) fn sum(
        &mut self,
        set: &Term,
        limit: usize,
        weight: fn(&Term) -> Term,
    ) -> Option<Term> {
        let rows = self.cover(set).filter(|rows| rows.len() <= limit)?;
        let weights = rows.iter().enumerate().map(|(index, row)| {
            let is_same =
                |other: &Row| and([other.present.clone(), equal(&other.value, &row.value)]);
            let is_new = not(&or(rows[..index].iter().map(is_same)));
            choose(and([row.present.clone(), is_new]), weight(&row.value), Term::int(0))
        });
        Some(chain(Op::Add, &[Term::int(0)].into_iter().chain(weights).collect::<Vec<_>>()))
    }

    /// `min(set)` or `max(set)` as a choice among the rows.
    pub(super) fn extreme(&mut self, op: Op, set: &Term) -> Option<Term> {
        let is_short_list = set.is(Op::Listed) && set.children().count() <= 8;
        if self.bounds.is_none() && !is_short_list {
            return None;
        } else if let Some((Op::Range, [low, high])) = set.as_op() {
            return Some(if op == Op::Min { low } else { high }.clone());
        }
        let rows = self.cover(set)?;
        let beats = |row: &Row, other: &Row| {
            let (low, high) = if op == Op::Min { (row, other) } else { (other, row) };
            implies(other.present.clone(), at_most(&low.value, &high.value))
        };
        let winners = keep_rows(&rows, |row| and(rows.iter().map(|other| beats(row, other))));
        first_present(winners)
    }

    /// `function(x)` in the search for a model, which keeps to where that is defined.
    pub(super) fn look_up(&mut self, function: &Term, x: &Term) -> Option<Term> {
        self.bounds?;
        let rows = keep(self.cover(function)?, |pair| equal(&halves(pair).0, x));
        first_present(map(rows, |pair| halves(pair).1))
            .or_else(|| Some(self.undefined_at(function, x)))
    }
}

/// The value of the first row that is present, or else of the last.
fn first_present(mut rows: Vec<Row>) -> Option<Term> {
    let last = rows.pop()?.value;
    Some(rows.into_iter().rev().fold(last, |rest, row| choose(row.present, row.value, rest)))
}

fn keep_rows(rows: &[Row], condition: impl Fn(&Row) -> Term) -> Vec<Row> {
    let narrowed = rows.iter().map(|row| Row {
        present: and([row.present.clone(), condition(row)]),
        value: row.value.clone(),
    });
    narrowed.filter(|row| !row.present.is(Op::Bottom)).collect()
}

fn keep(rows: Vec<Row>, condition: impl Fn(&Term) -> Term) -> Vec<Row> {
    keep_rows(&rows, |row| condition(&row.value))
}

fn map(rows: Vec<Row>, value: impl Fn(&Term) -> Term) -> Vec<Row> {
    rows.into_iter().map(|row| Row { value: value(&row.value), ..row }).collect()
}
