//! The proof tree of a property: checks that a choice of rules leaves nothing out.

use eventb_logic::Name;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// What an inference takes for granted, beside its premises and subgoals.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Assumption {
    /// The earlier property of the same machine with this label holds.
    Lemma(Name),
    /// The property holds of that abstraction, and every run of the citing machine is a run of the
    /// abstraction once the steps of new events are dropped.
    AbstractLemma { machine: Name, label: Name },
    /// `machine` is the property's own or an abstraction of it, which is then refined as above. A
    /// run of it that from some point on takes only these events takes the `convergent` ones
    /// finitely often.
    Convergence { machine: Name, convergent: Vec<Name>, anticipated: Vec<Name> },
}

/// A statement, with every inference by which the rules could conclude it.
pub trait Conclusion: Sized {
    fn inference(&self, index: usize) -> Option<Inference<'_, Self>>;
}

/// The conclusion holds if all of these do.
pub struct Inference<'a, C> {
    /// Groups of premises, by number. A group has, for example, one premise for each event.
    pub groups: &'a [usize],
    pub subgoals: &'a [C],
    pub assumptions: Vec<Assumption>,
}

/// Which inference to use for a conclusion, and so on for each of its subgoals.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Choice {
    pub inference: usize,
    pub subgoals: Vec<Choice>,
}

/// The leaves of a tree that has no gap. Only [`Derivation::check`] makes one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Derivation {
    premises: Vec<usize>,
    assumptions: Vec<Assumption>,
}

#[derive(Default)]
struct Leaves {
    groups: IndexSet<usize, FxBuildHasher>,
    assumptions: IndexSet<Assumption, FxBuildHasher>,
}

impl Derivation {
    /// `None` unless there is a choice for each of the `roots`, and for each subgoal below them,
    /// that names an inference. `groups` gives the group of every premise that the rules generated.
    pub fn check<'a, C: Conclusion + 'a>(
        roots: impl IntoIterator<Item = &'a C>,
        choices: &[Choice],
        groups: impl IntoIterator<Item = usize>,
    ) -> Option<Derivation> {
        let mut leaves = Leaves::default();
        leaves.collect(&mut roots.into_iter(), choices)?;
        let mut members: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        for (premise, group) in groups.into_iter().enumerate() {
            members.entry(group).or_default().push(premise);
        }
        let premises = leaves.groups.iter().filter_map(|group| members.remove(group)).flatten();
        let assumptions = leaves.assumptions.into_iter().collect();
        Some(Derivation { premises: premises.collect(), assumptions })
    }

    /// The positions of its premises among all that the rules generated.
    pub fn premises(&self) -> &[usize] {
        &self.premises
    }

    pub fn assumptions(&self) -> &[Assumption] {
        &self.assumptions
    }
}

impl Leaves {
    fn collect<C: Conclusion>(
        &mut self,
        conclusions: &mut dyn Iterator<Item = &C>,
        choices: &[Choice],
    ) -> Option<()> {
        for (position, conclusion) in conclusions.enumerate() {
            let choice = choices.get(position)?;
            let Inference { groups, subgoals, assumptions } =
                conclusion.inference(choice.inference)?;
            self.groups.extend(groups);
            self.assumptions.extend(assumptions);
            self.collect(&mut subgoals.iter(), &choice.subgoals)?;
        }
        Some(())
    }
}
