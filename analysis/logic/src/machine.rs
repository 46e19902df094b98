//! A machine as a transition system: typed, with all that its events inherit written in.

use std::sync::Arc;

use crate::{Fact, Hypotheses, Hypothesis, Name, Op, Operator, Role, Substitution, Term, Var};

pub const INITIALISATION: &str = "INITIALISATION";

/// What the contexts in sight declare.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Statics {
    pub sets: Vec<Name>,
    pub constants: Vec<Var>,
    /// Those of the theories in sight.
    pub operators: Vec<Arc<Operator>>,
    /// Those of role `Axiom` say which instances exist; those of role `Theorem` are mere claims.
    pub axioms: Hypotheses,
}

/// All of a machine but its events, so that editing an event leaves it equal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    pub name: Name,
    pub statics: Arc<Statics>,
    /// The state.
    pub variables: Vec<Var>,
    /// Variables of abstract machines that this one does not keep; invariants may name them.
    pub dropped: Vec<Var>,
    /// The axioms, then every invariant and theorem, inherited ones first.
    pub hypotheses: Hypotheses,
    /// The machine's own variants.
    pub variants: Vec<Term>,
}

impl Frame {
    /// Whether a set, constant or variable, dropped ones included, has this name.
    pub fn declares(&self, name: &str) -> bool {
        let mut vars = self.variables.iter().chain(&self.dropped).chain(&self.statics.constants);
        vars.any(|var| var.name == name) || self.statics.sets.iter().any(|set| set == name)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Machine {
    pub frame: Arc<Frame>,
    /// Has no guard, reads no variable and assigns them all.
    pub initialisation: Arc<Event>,
    pub events: Vec<Arc<Event>>,
}

impl Machine {
    /// The initialisation, then the others.
    pub fn all_events(&self) -> impl Iterator<Item = &Arc<Event>> {
        [&self.initialisation].into_iter().chain(&self.events)
    }

    pub fn event(&self, name: &str) -> Option<&Arc<Event>> {
        self.events.iter().find(|event| event.name == name)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Convergence {
    #[default]
    Ordinary,
    Convergent,
    Anticipated,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Event {
    pub name: Name,
    pub convergence: Convergence,
    /// Named unlike anything that the frame declares.
    pub parameters: Vec<Var>,
    pub guards: Vec<Guard>,
    /// No two assign one variable.
    pub actions: Vec<Action>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Guard {
    /// Names the event where it is written: an abstract one, for an inherited guard.
    pub fact: Fact,
    pub term: Term,
    /// A theorem is an obligation, not a condition; it alone may name dropped variables.
    pub theorem: bool,
}

impl Guard {
    pub fn hypothesis(&self) -> Hypothesis {
        let role = if self.theorem { Role::GuardTheorem } else { Role::Guard };
        Hypothesis { term: self.term.clone(), role, fact: Some(self.fact.clone()) }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action {
    pub label: Name,
    pub assignment: Assignment,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Assignment {
    /// `x, y ≔ E, F`. `f(E) ≔ F` is `f ≔ f <+ {E ↦ F}`.
    Becomes(Vec<Var>, Vec<Term>),
    /// `x :∈ S`.
    In(Var, Term),
    /// `x, y :∣ P`, where `P` may name `x'` and `y'`.
    Such(Vec<Var>, Term),
}

impl Assignment {
    pub fn assigned(&self) -> &[Var] {
        match self {
            Assignment::Becomes(vars, _) | Assignment::Such(vars, _) => vars,
            Assignment::In(var, _) => std::slice::from_ref(var),
        }
    }

    /// The terms on the right.
    pub fn terms(&self) -> &[Term] {
        match self {
            Assignment::Becomes(_, terms) => terms,
            Assignment::In(_, term) | Assignment::Such(_, term) => std::slice::from_ref(term),
        }
    }

    pub fn map_terms(&self, mut map: impl FnMut(&Term) -> Term) -> Assignment {
        match self {
            Assignment::Becomes(vars, terms) => {
                Assignment::Becomes(vars.clone(), terms.iter().map(map).collect())
            }
            Assignment::In(var, set) => Assignment::In(var.clone(), map(set)),
            Assignment::Such(vars, predicate) => Assignment::Such(vars.clone(), map(predicate)),
        }
    }

    /// Relates the primed variables that it assigns to the state before.
    pub fn before_after(&self) -> Term {
        match self {
            Assignment::Becomes(vars, terms) => Term::and(
                (vars.iter().zip(terms))
                    .map(|(var, term)| Term::binary(Op::Eq, var.primed().term(), term.clone())),
            ),
            Assignment::In(var, set) => Term::binary(Op::In, var.primed().term(), set.clone()),
            Assignment::Such(_, predicate) => predicate.clone(),
        }
    }

    /// That it has an outcome; `None` when it is deterministic.
    pub fn feasibility(&self) -> Option<Term> {
        match self {
            Assignment::Becomes(..) => None,
            Assignment::In(_, set) => {
                Some(Term::binary(Op::Ne, set.clone(), Term::generic(Op::Empty, set.ty().clone())))
            }
            Assignment::Such(_, predicate) => Some(Term::exists(&self.primed(), predicate.clone())),
        }
    }

    pub fn well_definedness(&self) -> Term {
        let condition = Term::and(self.terms().iter().map(crate::well_definedness));
        Term::forall(&self.primed(), condition)
    }

    fn primed(&self) -> Vec<Var> {
        self.assigned().iter().map(Var::primed).collect()
    }
}

impl Event {
    pub fn is_initialisation(&self) -> bool {
        self.name == INITIALISATION
    }

    pub fn assigned(&self) -> impl Iterator<Item = &Var> {
        self.actions.iter().flat_map(|action| action.assignment.assigned())
    }

    /// Turns a predicate on the state into one on the state after. Variables that the event leaves
    /// alone stay unprimed.
    pub fn after(&self) -> Substitution {
        Substitution::priming(self.assigned())
    }

    /// The guards that are not theorems.
    pub fn conditions(&self) -> impl Iterator<Item = &Term> {
        self.guards.iter().filter(|guard| !guard.theorem).map(|guard| &guard.term)
    }

    /// The terms that decide its steps: its conditions, and those in its actions.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.conditions().chain(self.actions.iter().flat_map(|action| action.assignment.terms()))
    }

    /// `∃parameters·conditions`.
    pub fn enabled(&self) -> Term {
        Term::exists(&self.parameters, Term::and(self.conditions().cloned()))
    }

    /// One before-after predicate for each action.
    pub fn before_after(&self) -> impl Iterator<Item = Hypothesis> {
        (self.actions.iter())
            .map(|action| Hypothesis::new(Role::Action, action.assignment.before_after()))
    }
}
