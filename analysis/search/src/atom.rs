//! What a formula can say of one position.

use std::fmt;

use eventb_animator::Call;
use eventb_logic::{Evaluator, EventUse, Machine, Substitution, Term};

/// An event with its arguments, as found in a machine.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Pattern {
    /// An index into the machine's events.
    pub(crate) event: usize,
    pub(crate) used: EventUse,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Atom {
    /// On the state and, through primed variables, the state after.
    Predicate(Term),
    Enabled(Pattern),
    Taken(Pattern),
}

impl Pattern {
    /// `None` if the machine has no such event, or it has too few parameters.
    pub(crate) fn new(machine: &Machine, used: EventUse) -> Option<Pattern> {
        let event = machine.events.iter().position(|event| event.name == used.event)?;
        let fits = used.arguments.len() <= machine.events[event].parameters.len();
        fits.then_some(Pattern { event, used })
    }

    /// `None` if an argument has no value.
    pub(crate) fn call(&self, evaluator: &mut Evaluator) -> Option<Call> {
        let value = |argument: &Option<Term>| {
            argument.as_ref().map(|term| evaluator.evaluate(term)).transpose().ok()
        };
        let arguments = self.used.arguments.iter().map(value).collect::<Option<_>>()?;
        Some(Call { event: self.event, arguments })
    }

    pub(crate) fn with(&self, substitution: &Substitution) -> Pattern {
        Pattern { event: self.event, used: self.used.map_terms(|term| substitution.apply(term)) }
    }

    /// The positions at which the argument is just this term.
    pub(crate) fn positions_of(&self, term: &Term) -> Vec<usize> {
        let arguments = &self.used.arguments;
        (0..arguments.len()).filter(|&at| arguments[at].as_ref() == Some(term)).collect()
    }
}

impl Atom {
    pub(crate) fn with(&self, substitution: &Substitution) -> Atom {
        match self {
            Atom::Predicate(term) => Atom::Predicate(substitution.apply(term)),
            Atom::Enabled(pattern) => Atom::Enabled(pattern.with(substitution)),
            Atom::Taken(pattern) => Atom::Taken(pattern.with(substitution)),
        }
    }

    pub(crate) fn pattern(&self) -> Option<&Pattern> {
        match self {
            Atom::Predicate(_) => None,
            Atom::Enabled(pattern) | Atom::Taken(pattern) => Some(pattern),
        }
    }

    /// Whether its truth depends on the step, and not on the state alone.
    pub(crate) fn is_about_a_step(&self) -> bool {
        match self {
            Atom::Predicate(term) => term.has_primes(),
            Atom::Enabled(_) => false,
            Atom::Taken(_) => true,
        }
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Atom::Predicate(term) => write!(f, "{term}"),
            Atom::Enabled(pattern) => write!(f, "enabled({})", pattern.used),
            Atom::Taken(pattern) => write!(f, "[{}]", pattern.used),
        }
    }
}
