//! Values for carrier sets and constants that satisfy the axioms, small ones first.
//!
//! What the axioms fix is fixed first. The rest falls into groups that share no name, which are
//! solved apart and then combined.

mod axioms;
mod blame;
mod choices;
mod construct;
mod contradiction;
mod fixed;
mod sizes;
mod templates;

use eventb_logic::{
    Cancel, Deadline, Effort, Machine, Name, Property, Term, Valuation, Var, holds, solutions,
};
use eventb_prover::{Budget, Prover, Satisfiability};
use rustc_hash::FxHashSet;

use self::axioms::{Axioms, relevant_names};
pub use self::blame::Blame;
use self::choices::{Choice, Choices};
use self::construct::{Constructor, has_vast_function};
pub use self::contradiction::{hidden_contradiction, may_hide_contradiction};
use crate::{Arbiter, Limits};

/// How many instances are worth trying when they cannot be all of them.
const SAMPLE: usize = 48;
/// How many values are built for a group of axioms, and for how many sizes of its sets that is tried.
const CONSTRUCTED: usize = 6;
const CONSTRUCTED_SIZES: usize = 8;

#[derive(Clone, Debug, Default)]
pub struct Instances {
    /// Each gives every carrier set, constant and parameter of the property a value.
    pub found: Vec<Valuation>,
    /// Whether every other instance is like one of these, but for the names of elements and for
    /// constants and sets that neither the events nor the property mention.
    pub complete: bool,
    /// Where none was found, the names in the axioms at which the search stopped.
    blocked: Vec<Name>,
}

/// The instances of a machine's axioms and of the property's `∀`, if there is a property.
pub fn instances(
    machine: &Machine,
    property: Option<&Property>,
    prover: &Prover,
    limits: &Limits,
    cancel: &Cancel,
) -> Instances {
    InstanceFinder::new(machine, property, limits)
        .instances(prover, &Deadline::after_work(limits.time / 5, cancel))
}

/// Asks the solver for values, in the time that is left.
pub fn find_model(
    prover: &Prover,
    constraints: &[Term],
    vars: &[Var],
    deadline: &Deadline,
) -> Satisfiability {
    if deadline.has_passed() {
        return Satisfiability::Unknown;
    }
    prover.find_model(
        constraints,
        vars,
        &Budget { timeout: deadline.remaining(), ..Budget::default() },
        &deadline.cancel,
    )
}

pub struct InstanceFinder {
    axioms: Axioms,
    relevant: FxHashSet<Name>,
    limit: usize,
}

/// The groups of axioms whose values are built, where the evaluator's search leaves room for more.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Construction {
    Never,
    /// Those with no name to find, or with a function that the solver could not tabulate.
    BeyondTheSolver,
    Always,
}

impl InstanceFinder {
    pub fn new(machine: &Machine, property: Option<&Property>, limits: &Limits) -> InstanceFinder {
        let (axioms, relevant) = (Axioms::of(machine, property), relevant_names(machine, property));
        InstanceFinder { axioms, relevant, limit: limits.instances }
    }

    /// What an instance must satisfy, and the names that it gives values to.
    pub fn constraints(&self) -> (Vec<Term>, &[Var]) {
        (self.axioms.terms(), &self.axioms.constants)
    }

    /// The evaluator's search comes first, then the solver's, and last values built from the axioms.
    pub fn instances(&self, prover: &Prover, deadline: &Deadline) -> Instances {
        let arbiter = Arbiter::new(prover, deadline.remaining(), &deadline.cancel);
        let enumerate = |construction, share| {
            self.enumerate(&self.axioms, construction, &arbiter, &deadline.share(share))
        };
        let first = enumerate(Construction::BeyondTheSolver, 0.8);
        if first.complete || !first.found.is_empty() {
            return first;
        }
        let (terms, constants) = self.constraints();
        let instance = match find_model(prover, &terms, constants, &deadline.share(0.7)) {
            Satisfiability::Sat(model) => self.instance_in(&model),
            Satisfiability::Unsat => return Instances { complete: true, ..first },
            Satisfiability::Unknown => None,
        };
        match instance.filter(|it| terms.iter().all(|term| holds(term, it) == Ok(true))) {
            Some(instance) => Instances { found: vec![instance], ..Instances::default() },
            None => Some(enumerate(Construction::Always, 1.0))
                .filter(|last| !last.found.is_empty())
                .unwrap_or(first),
        }
    }

    /// The part of a solver's model that is an instance.
    pub fn instance_in(&self, model: &Valuation) -> Option<Valuation> {
        let mut instance = Valuation::default();
        for set in &self.axioms.sets {
            instance.set_size(set.clone(), model.size(set).unwrap_or(1));
        }
        for constant in &self.axioms.constants {
            instance.insert(constant.name.clone(), model.get(&constant.name)?.clone());
        }
        Some(instance)
    }

    /// All values of the relevant names that satisfy the axioms about them alone. Every instance
    /// is like one of these, but not each of these need be an instance.
    pub fn cover(&self, arbiter: &Arbiter, deadline: &Deadline) -> Option<Vec<Valuation>> {
        let relaxed = self.axioms.only(|name| self.relevant.contains(name));
        let cover = (relaxed.len() < self.axioms.len())
            .then(|| self.enumerate(&relaxed, Construction::Never, arbiter, deadline))?;
        cover.complete.then_some(cover.found)
    }

    fn enumerate(
        &self,
        axioms: &Axioms,
        construction: Construction,
        arbiter: &Arbiter,
        deadline: &Deadline,
    ) -> Instances {
        let fixed = fixed::values(axioms, arbiter, deadline);
        let is_open = |name: &Name| fixed.get(name).is_none() && fixed.size(name).is_none();
        let mut enumerator =
            Enumerator { relevant: &self.relevant, limit: self.limit, deadline: deadline.clone() };
        let mut blocked = Vec::new();
        let all = enumerator.combine(&axioms.groups(is_open), |enumerator, group| {
            let has_choice = group.len() > 0;
            enumerator.deadline = deadline.share(0.6);
            let mut choices = enumerator.group(group, &fixed);
            let is_built = !choices.complete
                && construction != Construction::Never
                && (has_vast_function(group, &fixed)
                    || choices.list.is_empty()
                        && (construction == Construction::Always || !has_choice));
            if is_built {
                let share = if choices.list.is_empty() { 0.8 } else { 0.2 };
                let wanted = if enumerator.matters(group) { CONSTRUCTED } else { 1 };
                let mut built = construct(group, &fixed, wanted, arbiter, &deadline.share(share));
                choices.complete = !built.is_empty() && !enumerator.matters(group);
                built.retain(|choice| !choices.list.contains(choice));
                // The evaluator's first few are the smallest, and its others are much like them.
                let at = choices.list.len().min(3);
                choices.list.splice(at..at, built);
            }
            if choices.list.is_empty() {
                let named = group.conjuncts.iter().flat_map(|conjunct| &conjunct.names);
                blocked = named.chain(group.names()).cloned().collect();
            }
            choices
        });
        let in_order = |choice: &Choice| {
            let mut values = fixed.clone();
            choice.add_to(&mut values);
            axioms.in_declared_order(&values)
        };
        Instances {
            found: all.list.iter().map(in_order).collect(),
            complete: all.complete,
            blocked,
        }
    }
}

/// Builds values for a group, with the smallest sizes of its sets that allow any.
fn construct(
    group: &Axioms,
    fixed: &Valuation,
    wanted: usize,
    arbiter: &Arbiter,
    deadline: &Deadline,
) -> Vec<Choice> {
    let mut found = Vec::new();
    for size in sizes::choices(group, fixed).list.iter().take(CONSTRUCTED_SIZES) {
        let mut sized = fixed.clone();
        size.add_to(&mut sized);
        let most = if group.sets.is_empty() { wanted } else { wanted.div_ceil(3) };
        let values = Constructor::new(arbiter, deadline).solve(group, &sized, most);
        found.extend(values.iter().map(|choice| size.joined(choice)));
        if found.len() >= wanted {
            break;
        }
    }
    found
}

struct Enumerator<'a> {
    relevant: &'a FxHashSet<Name>,
    /// Falls to a sample's once it is clear that not all instances will be found.
    limit: usize,
    /// For the group at hand.
    deadline: Deadline,
}

impl Enumerator<'_> {
    /// One choice for each of some independent parts.
    fn combine(
        &mut self,
        parts: &[Axioms],
        mut solve: impl FnMut(&mut Self, &Axioms) -> Choices,
    ) -> Choices {
        let mut factors = Vec::new();
        for part in parts {
            let choices = solve(self, part);
            if choices.list.is_empty() {
                return choices;
            }
            if !choices.complete {
                self.limit = self.limit.min(SAMPLE);
            }
            factors.push(choices);
        }
        Choices::product(&factors, self.limit, SAMPLE)
    }

    fn matters(&self, part: &Axioms) -> bool {
        part.names().any(|name| self.relevant.contains(name))
    }

    fn group(&mut self, group: &Axioms, fixed: &Valuation) -> Choices {
        let sizes = sizes::choices(group, fixed);
        let parts = group.groups(|name| group.constants.iter().any(|var| var.name == *name));
        let mut by_size = Vec::new();
        let mut complete = sizes.complete;
        for size in &sizes.list {
            let count: usize = by_size.iter().map(Vec::len).sum();
            if count > 0 && !self.matters(group) {
                return Choices::interleave(by_size, true, self.limit);
            }
            if self.deadline.has_passed()
                || (by_size.len() >= self.limit.min(SAMPLE) / 4 && !complete)
            {
                complete = false;
                break;
            }
            if !complete {
                self.limit = self.limit.min(SAMPLE);
            }
            let mut sized = fixed.clone();
            size.add_to(&mut sized);
            // Only one part can be the one that fixes which element is which.
            let mut is_symmetric = true;
            let values = self.combine(&parts, |enumerator, part| {
                let matters = enumerator.matters(part);
                enumerator.part(part, &sized, !matters || std::mem::take(&mut is_symmetric))
            });
            complete &= values.complete;
            if !values.list.is_empty() {
                by_size
                    .push(values.list.iter().map(|choice| size.joined(choice)).collect::<Vec<_>>());
            }
        }
        let is_settled = !by_size.is_empty() && !self.matters(group);
        Choices::interleave(by_size, complete || is_settled, self.limit)
    }

    fn part(&self, part: &Axioms, sized: &Valuation, up_to_symmetry: bool) -> Choices {
        if self.deadline.has_passed() {
            return Choices::default();
        }
        let matters = self.matters(part);
        let effort = Effort {
            solutions: if matters { self.limit } else { 1 },
            exhaustive: self.limit.max(4096),
            breadth: 12,
            fuel: 200_000 + 100 * self.limit as u64,
            up_to_symmetry,
        };
        let solved = solutions(&part.constants, &part.terms_with_graphs(), sized, &effort);
        let complete = solved.complete || (!matters && !solved.found.is_empty());
        let mut seen = FxHashSet::default();
        let choices =
            solved.found.into_iter().map(|values| Choice::of_values(&part.constants, values));
        let list = choices.filter(|choice| seen.insert(choice.values_of(self.relevant))).collect();
        Choices { list, complete }
    }
}
