//! The numbers within a value that a count may move, and the value's shape without them.
//!
//! They are an integer itself, those in a pair, and those on the right in a relation.

use eventb_logic::{BigInt, Op, Term, Type, Valuation, Value};

/// The same value with each number mapped, from left to right.
pub(super) fn mapped(value: &Value, map: &mut impl FnMut(i128) -> Option<i128>) -> Option<Value> {
    Some(match value {
        Value::Int(_) => of_number(map(as_number(value)?)?),
        Value::Pair(pair) => Value::pair(mapped(&pair.0, map)?, mapped(&pair.1, map)?),
        Value::Set(set) if set.first().is_some_and(|member| member.as_pair().is_some()) => {
            let pairs = set.iter().filter_map(Value::as_pair);
            let pairs =
                pairs.map(|(left, right)| Some(Value::pair(left.clone(), mapped(right, map)?)));
            Value::set(pairs.collect::<Option<Vec<_>>>()?)?
        }
        _ => value.clone(),
    })
}

/// The shapes of some values. Their numbers are added to `numbers`.
pub(super) fn split<'v>(
    values: impl Iterator<Item = &'v Value>,
    numbers: &mut Vec<i128>,
) -> Option<Vec<Value>> {
    let mut take = |number| {
        numbers.push(number);
        Some(0)
    };
    values.map(|value| mapped(value, &mut take)).collect()
}

pub(super) fn as_number(value: &Value) -> Option<i128> {
    let int = value.as_int()?;
    int.to_i64().map(i128::from).or_else(|| i128::try_from(int.to_bigint()).ok())
}

pub(super) fn of_number(number: i128) -> Value {
    i64::try_from(number).map_or_else(|_| Value::int(BigInt::from(number)), Value::int)
}

/// The value as a term, with the next of `numbers` in place of each of its own.
pub(super) fn term_of(
    values: &Valuation,
    value: &Value,
    ty: &Type,
    numbers: &mut impl Iterator<Item = Term>,
) -> Option<Term> {
    match value {
        Value::Int(_) => numbers.next(),
        Value::Pair(pair) => {
            let (left, right) = ty.as_pair()?;
            let left = term_of(values, &pair.0, left, numbers)?;
            Some(Term::binary(Op::Maplet, left, term_of(values, &pair.1, right, numbers)?))
        }
        Value::Set(set) if set.first().is_some_and(|member| member.as_pair().is_some()) => {
            let types = ty.element()?.as_pair()?;
            let pairs = set.iter().filter_map(Value::as_pair).map(|(left, right)| {
                let right = term_of(values, right, types.1, numbers)?;
                Some(Term::binary(Op::Maplet, values.to_term(left, types.0)?, right))
            });
            Some(Term::op(Op::Listed, pairs.collect::<Option<Vec<_>>>()?))
        }
        _ => values.to_term(value, ty),
    }
}
