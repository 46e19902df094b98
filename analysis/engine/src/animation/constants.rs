//! The values of the carrier sets and constants of an animation.

use std::sync::Arc;

use eventb_animator::{Limits, Speller, instances};
use eventb_database::Vocabulary;
use eventb_logic::{
    Cancel, Evaluator, Frame, Hypothesis, Machine, Name, Op, Role, Statics, Term, Type, Valuation,
    Value, Var,
};
use eventb_prover::Prover;

/// An instance, with the names that a user or a saved run calls its elements by.
#[derive(Clone, Debug)]
pub struct Constants {
    pub(super) instance: Valuation,
    /// Those such as `JOB1`, which are no constants.
    pub(super) elements: Vec<(Var, Value)>,
}

/// Some values that satisfy the axioms and a predicate, small ones first; at least one. An empty
/// predicate is true.
pub fn choose_constants(
    machine: &Machine,
    predicate: &str,
    prover: &Prover,
    cancel: &Cancel,
) -> Result<Vec<Constants>, String> {
    let (statics, is_free) = (&machine.frame.statics, predicate.trim().is_empty());
    let vocabulary = Vocabulary::of(statics);
    let wish = if is_free { Term::top() } else { vocabulary.read(predicate, Some(&Type::Pred))? };
    let found =
        instances(&constrained(machine, &[], [wish]), None, prover, &Limits::default(), cancel);
    let axioms = if is_free {
        "the axioms".into()
    } else {
        format!("the axioms and `{}`", predicate.trim())
    };
    match (found.found.is_empty(), found.complete) {
        (true, true) => Err(format!("no values of the constants satisfy {axioms}")),
        (true, false) => {
            Err(format!("no values of the constants could be found that satisfy {axioms}"))
        }
        _ => {
            Ok(found.found.into_iter().map(|instance| Constants::new(machine, instance)).collect())
        }
    }
}

/// The machine with more constants and axioms.
pub(super) fn constrained(
    machine: &Machine,
    constants: &[Var],
    axioms: impl IntoIterator<Item = Term>,
) -> Machine {
    let mut statics = Statics::clone(&machine.frame.statics);
    statics.constants.extend_from_slice(constants);
    statics.axioms =
        statics.axioms.with_all(axioms.into_iter().map(|term| Hypothesis::new(Role::Axiom, term)));
    let frame = Frame { statics: Arc::new(statics), ..Frame::clone(&machine.frame) };
    Machine { frame: Arc::new(frame), ..machine.clone() }
}

/// That a carrier set has just these elements.
pub(super) fn enumeration(set: &Name, elements: &[Var]) -> Term {
    let parts = elements.iter().map(|var| Term::unary(Op::Listed, var.term()));
    Term::op(Op::Partition, [Term::universe(&Type::Given(set.clone()))].into_iter().chain(parts))
}

impl Constants {
    /// Each element is called as it is shown.
    pub(super) fn new(machine: &Machine, instance: Valuation) -> Constants {
        let (speller, mut elements) = (Speller::new(machine, &instance), Vec::new());
        for (set, members) in instance.carriers() {
            for member in members.as_set().into_iter().flat_map(|members| members.iter()) {
                let name = speller.value(member);
                if !machine.frame.declares(&name) {
                    elements.push((Var::new(name, Type::Given(set.clone())), member.clone()));
                }
            }
        }
        Constants { instance, elements }
    }

    /// The carrier sets and constants, as text.
    pub fn spelled(&self, machine: &Machine) -> Vec<(Name, String)> {
        Speller::new(machine, &self.instance).instance()
    }

    pub(super) fn vocabulary(&self, machine: &Machine) -> Vocabulary {
        let elements = self.elements.iter().map(|(var, _)| var);
        Vocabulary::of(&machine.frame.statics).with(elements)
    }

    pub(super) fn evaluator(&self) -> Evaluator<'_> {
        let mut evaluator = Evaluator::new(&self.instance);
        self.elements.iter().for_each(|(var, value)| evaluator.assign(&var.name, value.clone()));
        evaluator
    }

    pub(super) fn name_elements_in(&self, valuation: &mut Valuation) {
        self.elements
            .iter()
            .for_each(|(var, value)| valuation.insert(var.name.clone(), value.clone()));
    }
}
