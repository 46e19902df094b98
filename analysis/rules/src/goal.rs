//! The tree of all derivations: a goal holds if one of its ways does, a way if all of its parts do.

use eventb_kernel::Assumption;
use eventb_logic::Name;

use crate::{Rule, Statement};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Goal {
    pub(crate) statement: Statement,
    /// The most natural first. With none, nothing proves it.
    pub(crate) ways: Vec<Way>,
    /// Whether it is a side condition, which `by` does not speak of.
    pub(crate) aside: bool,
    /// The index of the helper invariant that it is about.
    pub(crate) helper: Option<usize>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Way {
    pub(crate) rule: Option<Rule>,
    pub(crate) lemma: Option<Name>,
    /// What it takes for granted besides `lemma`, which the kernel follows up.
    pub(crate) assumptions: Vec<Assumption>,
    /// Indices into the plan's schemas.
    pub(crate) schemas: Vec<usize>,
    pub(crate) subgoals: Vec<Goal>,
}

impl Way {
    pub(crate) fn by(rule: Rule, subgoals: impl IntoIterator<Item = Goal>) -> Way {
        Way { rule: Some(rule), subgoals: subgoals.into_iter().collect(), ..Way::default() }
    }

    pub(crate) fn directly(schemas: impl IntoIterator<Item = usize>) -> Way {
        Way { schemas: schemas.into_iter().collect(), ..Way::default() }
    }

    /// The lemma that it cites; `M0.p` for one of an abstraction.
    pub(crate) fn cited(&self) -> Option<Name> {
        let of_abstraction = self.assumptions.iter().find_map(|assumption| match assumption {
            Assumption::AbstractLemma { machine, label } => {
                Some(format!("{machine}.{label}").into())
            }
            Assumption::Lemma(_) | Assumption::Convergence { .. } => None,
        });
        self.lemma.clone().or(of_abstraction)
    }

    pub(crate) fn can_use(&self, rule: Rule) -> bool {
        self.subgoals.iter().any(|goal| goal.can_use(rule))
    }
}

impl Goal {
    pub(crate) fn new(statement: impl Into<Statement>, ways: Vec<Way>) -> Goal {
        Goal { statement: statement.into(), ways, aside: false, helper: None }
    }

    pub(crate) fn aside(self) -> Goal {
        Goal { aside: true, ..self }
    }

    pub(crate) fn can_use(&self, rule: Rule) -> bool {
        !self.aside && self.ways.iter().any(|way| way.rule == Some(rule) || way.can_use(rule))
    }

    /// Keeps the derivations that use `rule`, if there are any.
    pub(crate) fn restrict(&mut self, rule: Rule) {
        if !self.can_use(rule) {
            return;
        }
        if self.ways.iter().any(|way| way.rule == Some(rule)) {
            self.ways.retain(|way| way.rule == Some(rule));
            return;
        }
        self.ways.retain(|way| way.can_use(rule));
        self.ways.iter_mut().flat_map(|way| &mut way.subgoals).for_each(|goal| goal.restrict(rule));
    }

    /// Calls `visit` on every way of this goal and of those below it.
    pub(crate) fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Way)) {
        for way in &self.ways {
            visit(way);
            way.subgoals.iter().for_each(|goal| goal.walk(visit));
        }
    }

    /// Whether it has a derivation at all, were every obligation proved.
    pub(crate) fn is_derivable(&self) -> bool {
        self.ways.iter().any(|way| way.subgoals.iter().all(Goal::is_derivable))
    }
}
