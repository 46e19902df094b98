//! What a derivation or an exploration rests on, and whether all of that is proved.

use std::fmt;

use eventb_logic::{Fact, Hypotheses, Name, Property, Role, Sequent, well_definedness};

use crate::dependencies::Walk;
use crate::{Assumption, Component, Derivation, Goal, Proof, Verdict};

/// The results at hand. The kernel asks only for those that it needs.
pub trait Evidence<C> {
    /// How to prove an obligation or premise of a component. This answer alone is not trusted.
    fn proof(&mut self, _of: &C, _name: &Name, _goal: &Goal) -> Proof {
        Proof::Prover
    }

    /// The prover's verdict on a leaf.
    fn verdict(&mut self, goal: &Goal) -> Verdict;

    /// `contradiction` is valid when its hypotheses, which are axioms, cannot hold together.
    fn consistency(&mut self, contradiction: &Goal) -> Consistency;

    /// The validity of the derivation of an earlier property of the same machine, or of a property
    /// of an `abstraction`.
    fn lemma(&mut self, abstraction: Option<&C>, label: &Name) -> Validity;
}

/// What is known of hypotheses that ought to be able to hold together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Consistency {
    /// No contradiction was found.
    Presumed,
    /// These facts contradict one another.
    Contradictory(Vec<Fact>),
    Pending,
}

/// How far an argument for a property holds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Validity {
    Valid,
    /// It holds if what is [`Support::missing`] does.
    Conditional,
    /// It uses these axioms, which contradict one another.
    Vacuous(Vec<Fact>),
    /// The derivation has a gap, or a premise that is not proved.
    #[default]
    Incomplete,
    Pending,
}

/// A name in the property's own machine, or in another `component`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Reference {
    pub component: Option<Name>,
    pub name: Name,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Missing {
    Obligation(Reference),
    Lemma(Reference),
    /// A premise that is only reviewed.
    Review(Reference),
    /// An event that would have to be convergent, or at least anticipated, and is not.
    Convergence(Reference),
}

/// An argument used something for which the kernel knows no justification. This is a bug in
/// whatever made the argument, and no status may be drawn from it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownAssumption(pub String);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Support {
    pub validity: Validity,
    /// The axioms, invariants and theorems that it uses, directly or through their own proofs.
    pub facts: Vec<(Role, Fact)>,
    pub lemmas: Vec<Reference>,
    /// The abstractions whose refinement it relies on.
    pub abstractions: Vec<Name>,
    /// The events whose convergence it relies on.
    pub convergent: Vec<Reference>,
    pub missing: Vec<Missing>,
    /// Facts that rest on something missing. Proofs that avoid them might lack nothing; where
    /// they could not, this is empty.
    pub doubtful: Vec<Fact>,
}

impl Support {
    /// `premises` are all that the rules generated for a property of `machine`.
    pub fn of_derivation<C: Component>(
        machine: &C,
        derivation: &Derivation,
        premises: &[(&Name, &Goal)],
        evidence: &mut impl Evidence<C>,
    ) -> Result<Support, UnknownAssumption> {
        let mut walk = Walk::new(machine, evidence);
        walk.need_executability();
        for &index in derivation.premises() {
            let Some((name, goal)) = premises.get(index) else { return Ok(Support::default()) };
            if !walk.follow_premise(name, goal)? {
                return Ok(Support::default());
            }
        }
        for assumption in derivation.assumptions() {
            match assumption {
                Assumption::Lemma(label) => walk.need_lemma(0, label),
                Assumption::AbstractLemma { machine, label } => {
                    walk.need_abstract_lemma(machine, label)?;
                }
                Assumption::Convergence { machine, convergent, anticipated } => {
                    walk.need_convergence(machine, convergent, anticipated)?;
                }
            }
        }
        let (mut support, axioms) = walk.finish()?;
        // The first look at all the axioms is brief, and a proof may have found what it did not.
        if support.validity != Validity::Pending && !axioms.is_empty() {
            let axioms = Hypotheses::default().with_all(axioms);
            support.validity = match evidence.consistency(&Goal::contradiction(axioms)) {
                Consistency::Presumed => return Ok(support),
                Consistency::Contradictory(facts) => Validity::Vacuous(facts),
                Consistency::Pending => Validity::Pending,
            };
            support.doubtful.clear();
        }
        Ok(support)
    }

    /// The explorer assumes no invariant or theorem, and evaluates all else in each state. But it
    /// solves the axioms and the constraint to find the instances, which is right only if they
    /// are well defined.
    pub fn of_exploration<C: Component>(
        machine: &C,
        property: &Property,
        evidence: &mut impl Evidence<C>,
    ) -> Result<Support, UnknownAssumption> {
        let axioms = &machine.frame().statics.axioms;
        let condition = well_definedness(&property.constraint);
        let constraint = Goal::new(Sequent::new(axioms.clone(), condition));
        let mut walk = Walk::new(machine, evidence);
        walk.need_axioms()?;
        let name = format!("{}/constraint/WD", property.label).into();
        if !constraint.sequent().goal.is_trivial() && !walk.follow_premise(&name, &constraint)? {
            walk.lack(Missing::Obligation(Reference { component: None, name }));
        }
        Ok(walk.finish()?.0)
    }
}

impl fmt::Display for Reference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.component.iter().try_for_each(|component| write!(f, "{component}:"))?;
        f.write_str(&self.name)
    }
}

impl fmt::Display for Missing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Missing::Obligation(name) | Missing::Lemma(name) | Missing::Review(name) => name.fmt(f),
            Missing::Convergence(event) => write!(f, "{event}/convergent"),
        }
    }
}
