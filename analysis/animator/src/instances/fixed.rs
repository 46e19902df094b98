//! What all instances agree on, but for the names of elements: enumerated sets and definitions.

use eventb_logic::{Deadline, Enumeration, Evaluator, Name, Op, Term, Valuation, Value};
use rustc_hash::FxHashSet;

use super::axioms::Axioms;
use crate::Arbiter;

pub(super) fn values(axioms: &Axioms, arbiter: &Arbiter, deadline: &Deadline) -> Valuation {
    let mut fixed = Valuation::default();
    let distinct = distinct_pairs(axioms);
    for conjunct in &axioms.conjuncts {
        let Some((set, names)) = enumeration(&conjunct.term, &distinct) else { continue };
        if fixed.size(set).is_none() {
            fixed.set_size(set.clone(), names.len() as u32);
            for (name, index) in names.into_iter().zip(0..) {
                fixed.insert(name.clone(), Value::element(set.clone(), index));
            }
        }
    }
    let mut pending: Vec<_> = axioms.conjuncts.iter().filter(|own| own.term.is(Op::Eq)).collect();
    loop {
        let before = pending.len();
        pending.retain(|conjunct| {
            let is_open = |name: &&Name| fixed.get(name).is_none() && fixed.size(name).is_none();
            let open: Vec<&Name> = conjunct.names.iter().filter(is_open).collect();
            if let [name] = open[..]
                && !deadline.has_passed()
                && let Some(value) = definition(&conjunct.term, name, &fixed, arbiter)
            {
                fixed.insert(name.clone(), value);
            }
            open.len() > 1
        });
        if pending.len() == before {
            return fixed;
        }
    }
}

fn definition(equality: &Term, name: &Name, fixed: &Valuation, arbiter: &Arbiter) -> Option<Value> {
    let (_, [left, right]) = equality.as_op()? else { return None };
    let is_name = |side: &Term| side.as_var().is_some_and(|var| var.name == *name);
    let (_, value) = [(left, right), (right, left)].into_iter().find(|(side, _)| is_name(side))?;
    arbiter.evaluate(&mut Evaluator::new(fixed), value).ok()
}

fn name_of(term: &Term) -> Option<&Name> {
    term.as_var().map(|var| &var.name)
}

fn distinct_pairs(axioms: &Axioms) -> FxHashSet<(Name, Name)> {
    let pair = |term: &Term| match term.negated().as_op()? {
        (Op::Eq, [a, b]) => Some((name_of(a)?.clone(), name_of(b)?.clone())),
        _ => None,
    };
    let pairs = axioms.conjuncts.iter().filter_map(|conjunct| pair(&conjunct.term));
    pairs.flat_map(|(a, b)| [(a.clone(), b.clone()), (b, a)]).collect()
}

/// A carrier set and constants that are its elements, each once.
fn enumeration<'a>(
    term: &'a Term,
    distinct: &FxHashSet<(Name, Name)>,
) -> Option<(&'a Name, Vec<&'a Name>)> {
    let listed = Enumeration::of(term)?;
    let parts = listed.parts().map(|members| members.iter().map(name_of).collect());
    let parts: Vec<Vec<&Name>> = parts.collect::<Option<_>>()?;
    let differ = |part: &Vec<&Name>| {
        (0..part.len())
            .all(|a| (0..a).all(|b| distinct.contains(&(part[a].clone(), part[b].clone()))))
    };
    let names = parts.concat();
    let is_exact =
        parts.iter().all(differ) && names.iter().collect::<FxHashSet<_>>().len() == names.len();
    is_exact.then_some((listed.carrier()?, names))
}
