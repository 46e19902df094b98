//! A sequent's valuation as a row of numbers: the sizes of its carrier sets, then its names' values.

use eventb_logic::{BigInt, Sequent, Type, Valuation, Value};

use crate::model::{carrier_sets, free_vars};

/// `None` if a value is an infinite set.
pub(super) fn write(valuation: &Valuation, sequent: &Sequent) -> Option<String> {
    let mut words = Vec::new();
    for set in carrier_sets(sequent) {
        words.push(valuation.size(&set)?.to_string());
    }
    for var in free_vars(sequent) {
        write_value(valuation.get(&var.name)?, &mut words)?;
    }
    Some(words.join(" "))
}

fn write_value(value: &Value, words: &mut Vec<String>) -> Option<()> {
    match value {
        Value::Int(int) => words.push(int.to_string().replace('−', "-")),
        Value::Bool(truth) => words.push(truth.to_string()),
        Value::Element(index, _) => words.push(index.to_string()),
        Value::Pair(pair) => write_value(&pair.0, words).and(write_value(&pair.1, words))?,
        Value::Set(set) => {
            words.push(set.len().to_string());
            set.iter().try_for_each(|member| write_value(member, words))?;
        }
        Value::Data(data) => {
            words.push(data.constructor.to_string());
            data.fields.iter().try_for_each(|field| write_value(field, words))?;
        }
        Value::Symbolic(_) => return None,
    }
    Some(())
}

pub(super) fn read(text: &str, sequent: &Sequent) -> Option<Valuation> {
    let (mut words, mut valuation) = (text.split(' '), Valuation::default());
    for set in carrier_sets(sequent) {
        valuation.set_size(set, words.next()?.parse().ok()?);
    }
    for var in free_vars(sequent) {
        let value = read_value(&var.ty, &mut words, &valuation)?;
        valuation.insert(var.name, value);
    }
    Some(valuation)
}

fn read_value<'a>(
    ty: &Type,
    words: &mut impl Iterator<Item = &'a str>,
    sizes: &Valuation,
) -> Option<Value> {
    Some(match ty {
        Type::Int => Value::int(words.next()?.parse::<BigInt>().ok()?),
        Type::Bool | Type::Pred => Value::Bool(words.next()?.parse().ok()?),
        Type::Given(set) => {
            sizes.carrier(set)?.as_set()?.get(words.next()?.parse::<usize>().ok()?)?.clone()
        }
        Type::Pair(pair) => {
            Value::pair(read_value(&pair.0, words, sizes)?, read_value(&pair.1, words, sizes)?)
        }
        Type::Data(data) => {
            let index: usize = words.next()?.parse().ok()?;
            let name = &data.datatype.constructors.get(index)?.name;
            let fields = data.fields(index).into_iter().map(|it| read_value(&it.ty, words, sizes));
            Value::constructed(name, index, fields.collect::<Option<_>>()?)?
        }
        Type::Set(element) => {
            let count: usize = words.next()?.parse().ok()?;
            Value::set(
                (0..count)
                    .map(|_| read_value(element, words, sizes))
                    .collect::<Option<Vec<_>>>()?,
            )?
        }
    })
}
