//! The values of a datatype over some sets, such as `List(S)`.

use std::sync::Arc;

use super::Undecided::Unknown;
use super::sample::Sample;
use super::size::estimate;
use super::value::Shape;
use super::{Answer, Evaluator, Value, every};
use crate::{Callee, Data, Op, Term, Type, Var};

/// The most members of a datatype that are written out at once.
const MAX_WRITTEN: u64 = 4096;

/// The datatype of which a callee is the set form.
fn data_of(callee: &Callee) -> Answer<Arc<Data>> {
    callee.result().element().and_then(Type::as_data).cloned().ok_or(Unknown)
}

impl Evaluator<'_> {
    pub(super) fn written_out_if_small(&mut self, data: &Arc<Data>, set: Value) -> Answer<Value> {
        let Some(Shape::Call(callee, sets)) = set.shape() else { return Err(Unknown) };
        if data.datatype.is_axiomatic() {
            return Err(Unknown);
        } else if data.datatype.is_recursive() {
            return Ok(set);
        }
        let mut size: u64 = 0;
        for constructor in data.constructors() {
            let Ok(fields) = self.field_sets(callee, constructor, sets, &set) else {
                return Ok(set);
            };
            size = size.saturating_add(fields.iter().map(estimate).fold(1, u64::saturating_mul));
        }
        if size > MAX_WRITTEN.min(self.max_elements as u64) {
            return Ok(set);
        }
        let all = self.sample_datatype(callee, sets, MAX_WRITTEN as usize)?;
        if all.complete { self.set_of(all.members) } else { Ok(set) }
    }

    /// The sets of a constructor's fields, with `inner` where the datatype itself stands.
    fn field_sets(
        &mut self,
        callee: &Callee,
        constructor: usize,
        sets: &[Value],
        inner: &Value,
    ) -> Answer<Vec<Value>> {
        let data = data_of(callee)?;
        let whole = Var::new("?whole", Type::set(Type::Data(data.clone())));
        let names: Vec<Term> = callee.arguments().iter().map(Var::term).collect();
        let fields = data.field_sets(constructor, &names, &whole.term());
        self.scoped(|this| {
            let bound = callee.arguments().iter().zip(sets).chain([(&whole, inner)]);
            bound.for_each(|(var, set)| this.bind(&var.name, set.clone()));
            this.values(&fields)
        })
    }

    pub(super) fn datatype_contains(&mut self, set: &Value, member: &Value) -> Answer<bool> {
        let (Some(Shape::Call(callee, sets)), Value::Data(member)) = (set.shape(), member) else {
            return Err(Unknown);
        };
        if sets.is_empty() {
            return Ok(true);
        }
        let fields = self.field_sets(callee, member.constructor, sets, set)?;
        every(fields.iter().zip(&member.fields).map(|(set, field)| self.contains(set, field)))
    }

    /// The constructors take turns, with a smaller sample for their recursive fields.
    pub(super) fn sample_datatype(
        &mut self,
        callee: &Callee,
        sets: &[Value],
        limit: usize,
    ) -> Answer<Sample> {
        let datatype = data_of(callee)?.datatype.clone();
        let mut complete = !datatype.is_recursive();
        let inner = match complete || limit <= 1 {
            true => Vec::new(),
            false => self.sample_datatype(callee, sets, limit / 2)?.members,
        };
        let inner = self.set_of(inner)?;
        let mut members = Vec::new();
        for (index, constructor) in datatype.constructors.iter().enumerate() {
            let fields = self.field_sets(callee, index, sets, &inner)?;
            let unit = Value::of_canonical(vec![Value::Bool(false)]);
            let tuples =
                fields.iter().try_rfold(unit, |rest, set| Value::lazy(Op::Product, set, &rest))?;
            let tuples = self.sample(&tuples, limit)?;
            complete &= tuples.complete;
            for (turn, tuple) in tuples.members.iter().enumerate() {
                let fields = std::iter::successors(tuple.as_pair(), |pair| pair.1.as_pair());
                let fields: Answer<_> = fields.map(|pair| self.canonical(pair.0)).collect();
                let built =
                    fields.ok().and_then(|it| Value::constructed(&constructor.name, index, it));
                complete &= built.is_some();
                members.extend(built.map(|value| (turn, value)));
            }
        }
        members.sort_by_key(|(turn, value)| (*turn, value.weight()));
        Ok(Sample::first(limit, members.into_iter().map(|own| own.1)).provided(complete))
    }
}
