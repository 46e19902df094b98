//! Terms that take a few named values: flags, enumerations and program counters.

use eventb_logic::{Assignment, Enumeration, Machine, Op, Statics, Term, Type, Var};

use super::Distinct;
use crate::linear::small_literal;

const MAX_VALUES: usize = 16;

#[derive(Clone)]
pub(crate) struct Phase {
    pub(crate) term: Term,
    pub(crate) values: Vec<Term>,
}

pub(super) fn phases<'a>(machine: &Machine, terms: impl Iterator<Item = &'a Term>) -> Vec<Phase> {
    let constants = enumerated_constants(&machine.frame.statics);
    let phase = |term: &Term| {
        let values = match term.ty() {
            _ if term.is(Op::Bool) => return None,
            Type::Bool => vec![Term::op(Op::True, []), Term::op(Op::False, [])],
            Type::Given(_) => {
                constants.iter().filter(|c| c.ty == *term.ty()).map(Var::term).collect()
            }
            Type::Int => assigned_values(machine, term.as_var()?)?,
            _ => return None,
        };
        (2..=MAX_VALUES).contains(&values.len()).then(|| Phase { term: term.clone(), values })
    };
    terms.filter_map(phase).collect()
}

/// The constants that the axioms list as all the elements of a carrier set.
pub(crate) fn enumerated_constants(statics: &Statics) -> Vec<Var> {
    let axioms = statics.axioms.to_vec().into_iter().flat_map(|axiom| axiom.term.conjuncts());
    let enumerations = axioms.filter_map(Enumeration::of).filter(|own| own.carrier().is_some());
    let constants = enumerations.flat_map(Enumeration::members).filter_map(Term::as_var);
    Vec::from_iter(Distinct::from_iter(constants.cloned()))
}

/// The values of an integer variable that is only ever assigned literals and constants.
fn assigned_values(machine: &Machine, variable: &Var) -> Option<Vec<Term>> {
    let constants = &machine.frame.statics.constants;
    let is_named = |term: &Term| {
        small_literal(term).is_some() || term.as_var().is_some_and(|var| constants.contains(var))
    };
    let mut values = Distinct::default();
    let events = machine.all_events();
    for action in events.flat_map(|event| &event.actions) {
        let Some(index) = action.assignment.assigned().iter().position(|var| var == variable)
        else {
            continue;
        };
        match &action.assignment {
            Assignment::Becomes(_, terms) => values.extend(terms.get(index).cloned()),
            Assignment::In(_, set) if set.is(Op::Listed) => values.extend(set.children().cloned()),
            _ => return None,
        }
    }
    values.iter().all(is_named).then(|| Vec::from_iter(values))
}
