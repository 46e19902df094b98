//! The searches that start from other instances than the usual ones: the values that the user gave,
//! and infinite carrier sets. They can only refute.

use eventb_animator::{Blame, InstanceFinder, Instances};
use eventb_logic::{AsIntegers, Cancel, Clauses, Deadline, Fact, Machine, Property, Term};
use eventb_prover::Prover;

use super::{Exploration, explore};
use crate::Limits;
use crate::inquiry::Inquiry;

/// The most axioms that a message names.
const MAX_NAMED: usize = 5;

/// The property, of only those instances that its `search with` clauses allow.
fn narrowed(property: &Property) -> Option<Property> {
    let values = &property.clauses.search_with;
    let constraint = Term::and([&property.constraint].into_iter().chain(values).cloned());
    let narrowed = Property { constraint, clauses: Clauses::default(), ..property.clone() };
    (!values.is_empty()).then_some(narrowed)
}

/// Looks for a trace with the given values, and then explores as if there were none.
pub(super) fn with_given_values(
    machine: &Machine,
    property: &Property,
    prover: &Prover,
    limits: &Limits,
    cancel: &Cancel,
) -> Exploration {
    let explore = |property: &Property| explore(machine, property, prover, limits, cancel);
    let given = match narrowed(property).map(|narrowed| explore(&narrowed)) {
        Some(refuted @ Exploration::Refuted(_)) => return refuted,
        Some(Exploration::Unknown { stopped }) if !stopped.starts_with(NO_VALUES) => Some(stopped),
        Some(Exploration::Checked { .. }) => {
            Some("no trace violates it, but that says nothing of other values".to_owned())
        }
        _ => None,
    };
    match (explore(&Property { clauses: Clauses::default(), ..property.clone() }), given) {
        (Exploration::Unknown { .. }, Some(given)) => Exploration::Unknown {
            stopped: format!("with the values after `search with`, {given}"),
        },
        (found, _) => found,
    }
}

/// What is wrong with a property's `search with` clauses, if no instance is found for them.
pub fn fault_in_values(
    machine: &Machine,
    property: &Property,
    prover: &Prover,
    limits: &Limits,
    cancel: &Cancel,
) -> Option<String> {
    let deadline = Deadline::after_work(limits.time / 2, cancel);
    let (mut machine, mut property) = (machine.clone(), narrowed(property)?);
    let mut first = None;
    loop {
        let finder = InstanceFinder::new(&machine, Some(&property), limits);
        let instances = finder.instances(prover, &deadline.share(0.4));
        if !instances.found.is_empty() {
            return None;
        }
        let blame = finder.blame(&instances, prover, &deadline.share(0.6));
        let (fault, retyping) = (first.get_or_insert(fault(&blame)), AsIntegers(&blame.unbounded));
        if blame.unbounded.is_empty() {
            return Some(fault.clone());
        }
        (machine, property) = (retyping.machine(&machine), retyping.property(&property));
    }
}

fn fault(blame: &Blame) -> String {
    let axioms = some_axioms(&blame.axioms);
    match (blame.is_certain, blame.has_constraint, blame.axioms.is_empty()) {
        (true, true, true) => "the values after `search with` cannot hold".to_owned(),
        (true, true, false) => format!("the values after `search with` break {axioms}"),
        (_, _, true) => "no instance could be found with the values after `search with`".to_owned(),
        _ => format!("with the values after `search with`, {axioms} could not be satisfied"),
    }
}

/// Where no instance was found, the sets that may have to be infinite are taken to be ℤ.
pub(super) fn without_instances(
    &Inquiry { system, property, finder, prover, limits, .. }: &Inquiry,
    failed: &Instances,
    deadline: &Deadline,
) -> Exploration {
    let blame = &finder.blame(failed, prover, &deadline.share(0.5));
    let (machine, sets, cancel) = (system.machine, &blame.unbounded, &deadline.cancel);
    if !sets.is_empty() {
        let (retyping, limits) =
            (AsIntegers(sets), &Limits { time: limits.time / 2, ..limits.clone() });
        let (retyped, property) = (retyping.machine(machine), retyping.property(property));
        let stopped = match explore(&retyped, &property, prover, limits, cancel) {
            Exploration::Refuted(trace) => return Exploration::Refuted(trace.with_integers(sets)),
            Exploration::Checked { .. } => "no trace was found".to_owned(),
            Exploration::Unknown { stopped } => stopped,
        };
        if !stopped.starts_with(NO_VALUES) {
            let sets = sets.join("` and `");
            let stopped =
                format!("the axioms were only satisfied with ℤ for `{sets}`, and {stopped}");
            return Exploration::Unknown { stopped };
        }
    }
    Exploration::Unknown { stopped: no_instance(blame) }
}

const NO_VALUES: &str = "no values of the constants";

fn no_instance(blame: &Blame) -> String {
    let what = match (blame.axioms.is_empty(), blame.has_constraint) {
        (true, true) => "the property's constraint".to_owned(),
        (false, true) => format!("{} and the property's constraint", some_axioms(&blame.axioms)),
        (_, false) => some_axioms(&blame.axioms),
    };
    match blame.is_certain {
        true => format!("{NO_VALUES} satisfy {what}; correct that first"),
        false => format!(
            "{NO_VALUES} could be found that satisfy {what}; if there are some, give them in a `search with` clause"
        ),
    }
}

/// The last ones, since the last is the one that could not be satisfied.
fn some_axioms(axioms: &[Fact]) -> String {
    let (hidden, shown) = axioms.split_at(axioms.len().saturating_sub(MAX_NAMED));
    let labels = shown.iter().map(|fact| format!("`{}:{}`", fact.component, fact.label));
    let labels = Vec::from_iter(labels).join(", ");
    match (shown.len(), hidden.len()) {
        (0, _) => "the axioms".to_owned(),
        (1, _) => format!("the axiom {labels}"),
        (_, 0) => format!("the axioms {labels}"),
        (_, more) => format!("the axioms {labels} with {more} before them"),
    }
}
