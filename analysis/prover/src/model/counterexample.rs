//! Confirming a counterexample, and writing it for the user.

use eventb_logic::{
    Enumeration, Evaluator, Name, Op, Role, Sequent, Term, Type, Undecided, Valuation, Value, Var,
};
use indexmap::IndexSet;

use crate::{Arbiter, Counterexample, relevant};

/// The free names of the hypotheses and then of the goal, in order of first occurrence.
pub(crate) fn free_vars(sequent: &Sequent) -> IndexSet<Var> {
    let hypotheses = sequent.hypotheses.to_vec().into_iter().map(|known| &known.term);
    hypotheses.chain([&sequent.goal]).flat_map(Term::free_vars).collect()
}

/// Trusts nothing about the valuation, which may come from a solver or from the cache.
pub(crate) fn is_counterexample(
    sequent: &Sequent,
    valuation: &Valuation,
    arbiter: Option<&Arbiter<'_>>,
) -> bool {
    if !carrier_sets(sequent).iter().all(|set| valuation.size(set).is_some())
        || !free_vars(sequent).iter().all(|var| valuation.is_given(var))
    {
        return false;
    }
    let (mut evaluator, denial) =
        (Evaluator::new(valuation), Term::unary(Op::Not, sequent.goal.clone()));
    // A guess is mostly wrong in a way that the evaluator sees, and that is much cheaper.
    let mut doubtful = Vec::new();
    for term in conditions(sequent).into_iter().chain([&denial]).rev() {
        match evaluator.holds(term) {
            Ok(true) => {}
            // To the prover, a call that never ends has some value.
            Err(Undecided::Unknown) if !term.has_calls() => doubtful.push(term),
            Ok(false) | Err(_) => return false,
        }
    }
    doubtful.into_iter().all(|term| arbiter.is_some_and(|it| it.confirms(&mut evaluator, term)))
}

/// The hypotheses that a counterexample has to satisfy, in order.
fn conditions(sequent: &Sequent) -> Vec<&Term> {
    let all = sequent.hypotheses.to_vec().into_iter();
    all.filter(|known| !known.role.is_law()).map(|known| &known.term).collect()
}

pub(crate) fn describe(sequent: &Sequent, valuation: Valuation) -> Counterexample {
    let hypotheses = sequent.hypotheses.to_vec();
    let near = relevant(sequent).into_iter().map(|index| &hypotheses[index].term);
    let near: Vec<&Term> = near.chain([&sequent.goal]).collect();
    let names = element_names(sequent, &valuation);
    let sets = carrier_sets(sequent);
    let sets = sets
        .into_iter()
        .filter_map(|set| Some((set.clone(), names.show(valuation.carrier(&set)?))));
    let first: IndexSet<Name> = (near.iter())
        .flat_map(|term| {
            term.carrier_sets().into_iter().chain(term.free_vars().into_iter().map(|var| var.name))
        })
        .collect();
    let vars = (free_vars(sequent).into_iter())
        .filter_map(|var| Some((var.name.clone(), names.show(valuation.get(&var.name)?))));
    let mut values: Vec<(Name, String)> = sets.chain(vars).collect();
    values.sort_by_key(|(name, text)| (name == text, !first.contains(name)));
    let false_conjunct = false_conjunct(&sequent.goal, &mut Evaluator::new(&valuation)).clone();
    Counterexample { values, valuation, false_conjunct }
}

/// The valuation in which only constants name elements. Other names stay, so that no invented name
/// is the same as theirs, but stand for no element.
fn element_names(sequent: &Sequent, valuation: &Valuation) -> Valuation {
    let hypotheses = sequent.hypotheses.to_vec();
    let axioms =
        hypotheses.iter().filter(|known| known.role == Role::Axiom).map(|known| &known.term);
    let (listing, other): (Vec<&Term>, Vec<&Term>) =
        axioms.partition(|axiom| Enumeration::of(axiom).is_some());
    let constants = listing.into_iter().chain(other).flat_map(Term::free_vars);
    let mut names = Valuation::default();
    for var in constants.filter(|var| matches!(var.ty, Type::Given(_))) {
        if let Some(value) = valuation.get(&var.name) {
            names.insert(var.name, value.clone());
        }
    }
    for (name, _) in valuation.values().chain(valuation.carriers()) {
        if names.get(name).is_none() {
            names.insert(name.clone(), Value::Bool(false));
        }
    }
    names
}

fn false_conjunct<'a>(goal: &'a Term, evaluator: &mut Evaluator<'_>) -> &'a Term {
    let mut conjuncts = goal.conjuncts().into_iter();
    conjuncts.find(|conjunct| evaluator.holds(conjunct) == Ok(false)).unwrap_or(goal)
}

pub(crate) fn carrier_sets(sequent: &Sequent) -> IndexSet<Name> {
    conditions(sequent).into_iter().chain([&sequent.goal]).flat_map(Term::carrier_sets).collect()
}

#[cfg(test)]
mod tests {
    use eventb_database::fixture;

    use super::*;

    #[test]
    fn a_value_outside_its_type_is_no_counterexample() {
        let sequent = fixture::sequent("sets S\nx ∈ S ∧ y ∈ S\n⊢ x = y");
        let refutes = |size: u32, y: Value| {
            let mut valuation = Valuation::default();
            valuation.set_size("S", size);
            valuation.insert("x", Value::element("S", 0));
            valuation.insert("y", y);
            is_counterexample(&sequent, &valuation, None)
        };
        assert!(refutes(2, Value::element("S", 1)));
        assert!(!refutes(1, Value::element("S", 1)));
        assert!(!refutes(0, Value::element("S", 1)));
        assert!(!refutes(2, Value::element("T", 1)));
        assert!(!refutes(2, Value::int(1)));
    }
}
