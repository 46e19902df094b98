//! The items of a `hints of` block. Each hint is a unit, and numbers its own nodes.

use smol_str::SmolStr;

use crate::items::{Citation, Formula, NodeId, Word};

/// The part of a pattern that stands for one or more parts of a name, and the value that leaves a
/// name bound.
pub const WILDCARD: &str = "_";

/// The label of an induction hypothesis that is given none.
pub const INDUCTION_HYPOTHESIS: &str = "ih";

/// The words that start a step, each with what the step does.
pub const STEPS: [(&str, &str); 13] = [
    ("have", "Proves a fact, which then is a hypothesis."),
    ("suffices", "Shows that the goal follows from a claim, which then is the goal."),
    ("case", "Proves the goal where a predicate holds. The steps after it take the other case."),
    (
        "fix",
        "Names the values of the goal's ∀, or a member for its ⊆, and assumes their condition.",
    ),
    ("assume", "Makes hypotheses of what stands before the goal's ⇒."),
    (
        "split",
        "Proves the first part of an ∧, an ⇔ or an equality of sets, and goes on with the rest.",
    ),
    ("witness", "Gives values for the goal's ∃."),
    ("obtain", "Names values that exist."),
    ("use", "Takes a hypothesis's ∀ at some values."),
    ("apply", "Like `use`, but proves the condition and keeps the conclusion."),
    (
        "induct",
        "Assumes the goal for smaller natural numbers, proper subsets of a finite set, or the parts of a datatype's value.",
    ),
    ("only", "Drops every hypothesis that has a label and is not listed."),
    ("reviewed", "Leaves the goal unproved, and says why it is believed."),
];

/// The word that starts a lemma, and what that is.
pub const LEMMA: (&str, &str) = ("lemma", "A fact with its proof, which any later hint may cite.");

/// The words within a step.
pub const STEP_PARTS: [&str; 6] = ["proof", "by", "with", "where", "from", "varying"];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Hint {
    /// One or more. A lemma has its label here, which has no parts and matches nothing.
    pub patterns: Vec<Pattern>,
    /// A lemma has one `Have`.
    pub steps: Vec<Step>,
    /// A syntax error lies within.
    pub broken: bool,
}

impl Hint {
    pub fn name(&self) -> &Word {
        &self.patterns[0].whole
    }

    pub fn is_lemma(&self) -> bool {
        self.patterns[0].parts.is_empty()
    }

    /// Those of all its steps, however deep.
    pub fn citations(&self) -> Vec<&Citation> {
        let (mut waiting, mut found) = (Vec::from_iter(&self.steps), Vec::new());
        while let Some(step) = waiting.pop() {
            waiting.extend(&step.proof);
            match &step.kind {
                StepKind::Only(all) => found.extend(all),
                StepKind::ObtainFrom(_, one) | StepKind::Use(one, _) | StepKind::Apply(one, _) => {
                    found.push(one);
                }
                _ => {}
            }
        }
        found
    }

    pub fn cites(&self, label: &str) -> bool {
        self.citations().iter().any(|cited| cited.whole.text == label)
    }
}

/// The name of an obligation or premise, in which parts may be [`WILDCARD`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pattern {
    pub whole: Word,
    /// What stands between its slashes.
    pub parts: Vec<Word>,
}

impl Pattern {
    pub fn fixed_parts(&self) -> impl Iterator<Item = &Word> {
        self.parts.iter().filter(|part| part.text != WILDCARD)
    }

    pub fn is_exact(&self) -> bool {
        self.fixed_parts().count() == self.parts.len()
    }

    pub fn matches(&self, name: &str) -> bool {
        if !self.fixed_parts().all(|part| name.contains(part.text.as_str())) {
            return false;
        }
        let parts: Vec<&str> = name.split('/').collect();
        // Whether the pattern so far matches each number of the name's parts.
        let mut reached: Vec<bool> = (0..=parts.len()).map(|count| count == 0).collect();
        for own in &self.parts {
            let goes_on = |count: usize| match own.text == WILDCARD {
                true => reached[..count].contains(&true),
                false => count > 0 && reached[count - 1] && own.text == parts[count - 1],
            };
            reached = (0..=parts.len()).map(goes_on).collect();
        }
        reached[parts.len()]
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    /// From its word up to its own proof.
    pub id: NodeId,
    /// Of the hypothesis that it adds.
    pub label: Option<Word>,
    pub kind: StepKind,
    /// The steps for what it owes. `by a, b` is one `Only`.
    pub proof: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum StepKind {
    Have(Formula),
    Suffices(Formula),
    Case(Formula),
    Fix(Vec<Word>),
    Assume,
    Split,
    Witness(Vec<Formula>),
    ObtainWhere(Vec<Word>, Formula),
    ObtainFrom(Vec<Word>, Citation),
    Use(Citation, Vec<Formula>),
    Apply(Citation, Vec<Formula>),
    /// The name that gets smaller, and those that vary with it.
    Induct(Formula, Vec<Formula>),
    Only(Vec<Citation>),
    Reviewed(SmolStr),
}

impl StepKind {
    /// Whether it owes a goal besides the one that the next step gets.
    pub fn takes_proof(&self) -> bool {
        use StepKind::*;
        matches!(self, Have(_) | Suffices(_) | Case(_) | Split | ObtainWhere(..) | Apply(..))
    }
}
