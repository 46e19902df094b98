//! Events as formulas and fairness assumptions name them.

use std::sync::Arc;

use super::Modal;
use crate::{Event, Name, Op, Substitution, Term, Type, Var};

/// `e`, or `e(a, _, c)`: the steps of an event whose leading parameters have these values. The
/// arguments are read in the state from which the step is taken.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct EventUse {
    pub event: Name,
    /// `None` stands for `_`, and is never the last.
    pub arguments: Vec<Option<Term>>,
}

/// `{e(p), f(p)}`, which is enabled or taken when a member is, for each value of the `family`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct EventGroup {
    /// The names that the arguments `∗` stand for: the first for each member's first `∗`, and so
    /// on. They are unlike every other name in sight.
    pub family: Vec<Var>,
    pub members: Vec<EventUse>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Strength {
    /// `□◇(¬enabled(X) ∨ [X])`.
    Weak,
    /// `□◇enabled(X) ⇒ □◇[X]`.
    Strong,
}

/// An assumption that narrows the traces of which a claim speaks.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fairness {
    pub strength: Strength,
    pub group: EventGroup,
}

impl EventUse {
    pub fn new(event: Name, arguments: impl IntoIterator<Item = Option<Term>>) -> EventUse {
        let mut arguments: Vec<Option<Term>> = arguments.into_iter().collect();
        while arguments.pop_if(|last| last.is_none()).is_some() {}
        EventUse { event, arguments }
    }

    /// Every step of the event.
    pub fn whole(event: Name) -> EventUse {
        EventUse { event, arguments: Vec::new() }
    }

    /// The event and arguments of `[e(a)]` or `enabled(e(a))`.
    pub fn of(term: &Term) -> Option<EventUse> {
        let (Modal::Occurs | Modal::Enabled, [event, arguments @ ..]) = term.as_modal()? else {
            return None;
        };
        let Type::Given(event) = event.ty() else { return None };
        let value = |own: &Term| (!own.is(Op::Modal(Modal::Wildcard))).then(|| own.clone());
        Some(EventUse::new(event.clone(), arguments.iter().map(value)))
    }

    /// `[e(a)]`.
    pub fn occurs(&self) -> Term {
        self.atom(Modal::Occurs)
    }

    /// `enabled(e(a))`.
    pub fn enabled(&self) -> Term {
        self.atom(Modal::Enabled)
    }

    fn atom(&self, modal: Modal) -> Term {
        let event = Term::generic(Op::Modal(Modal::Event), Type::Given(self.event.clone()));
        let value = |own: &Option<Term>| own.clone().unwrap_or(Term::modal(Modal::Wildcard, []));
        Term::modal(modal, [event].into_iter().chain(self.arguments.iter().map(value)))
    }

    /// The arguments other than `_`.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.arguments.iter().flatten()
    }

    pub fn map_terms(&self, map: impl Fn(&Term) -> Term) -> EventUse {
        let arguments = self.arguments.iter().map(|own| own.as_ref().map(&map)).collect();
        EventUse { event: self.event.clone(), arguments }
    }

    /// That a step of `event` is one of these: its parameters equal the arguments. The caller keeps
    /// the parameters' names apart from those in the arguments.
    pub fn matches(&self, event: &Event) -> Term {
        if event.name != self.event {
            return Term::bottom();
        }
        let pairs = event.parameters.iter().zip(&self.arguments);
        Term::and(pairs.filter_map(|(parameter, argument)| {
            Some(Term::binary(Op::Eq, parameter.term(), argument.clone()?))
        }))
    }

    /// What `enabled` stands for, given the event that this names: its guards hold for some values
    /// of the parameters that have no argument.
    pub fn guards(&self, event: &Event) -> Term {
        let (mut fixed, mut open) = (Substitution::default(), Vec::new());
        for (index, parameter) in event.parameters.iter().enumerate() {
            match self.arguments.get(index) {
                Some(Some(argument)) => fixed.insert(parameter.name.clone(), argument.clone()),
                _ => open.push(parameter.clone()),
            }
        }
        fixed.apply(&Term::exists(&open, Term::and(event.conditions().cloned())))
    }
}

impl Term {
    /// Replaces `enabled` and `deadlock` by the guards that they stand for; `None` if an event that
    /// it names is not among `events`. For `deadlock`, these must be all the machine's events.
    pub fn with_guards(&self, events: &[Arc<Event>]) -> Option<Term> {
        fn replace(term: &Term, events: &[Arc<Event>], is_whole: &mut bool) -> Term {
            if !term.is_modal() {
                return term.clone();
            }
            let term = term.map_children(|child| replace(child, events, is_whole));
            match term.as_modal() {
                Some((Modal::Deadlock, _)) => {
                    Term::or(events.iter().map(|event| event.enabled())).negated()
                }
                Some((Modal::Enabled, _)) => {
                    let guards = EventUse::of(&term).and_then(|used| {
                        Some(used.guards(events.iter().find(|event| event.name == used.event)?))
                    });
                    *is_whole &= guards.is_some();
                    guards.unwrap_or(term)
                }
                _ => term,
            }
        }
        let in_guards = |name: &str| events.iter().any(|event| event.enabled().mentions(name));
        let mut is_whole = true;
        let replaced = replace(&self.with_binders_apart(&in_guards), events, &mut is_whole);
        is_whole.then_some(replaced)
    }
}

impl From<EventUse> for EventGroup {
    fn from(member: EventUse) -> EventGroup {
        EventGroup { family: Vec::new(), members: vec![member] }
    }
}

impl EventGroup {
    /// `[X]`, with the family's names free.
    pub fn occurs(&self) -> Term {
        Term::or(self.members.iter().map(EventUse::occurs))
    }

    /// `enabled(X)`, with the family's names free.
    pub fn enabled(&self) -> Term {
        Term::or(self.members.iter().map(EventUse::enabled))
    }

    /// The arguments of its members, which may name the family.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.members.iter().flat_map(EventUse::terms)
    }

    /// The same with each argument mapped. The result must not bring in a name of the family.
    pub fn map_terms(&self, map: impl Fn(&Term) -> Term) -> EventGroup {
        let members = self.members.iter().map(|member| member.map_terms(&map)).collect();
        EventGroup { family: self.family.clone(), members }
    }

    /// Its only member, if it has no `∗` and fixes at most the first parameter.
    pub fn as_plain(&self) -> Option<(&Name, Option<&Term>)> {
        match (&self.family[..], &self.members[..]) {
            ([], [only]) if only.arguments.len() <= 1 => Some((&only.event, only.terms().next())),
            _ => None,
        }
    }
}

impl Fairness {
    pub fn weak(group: impl Into<EventGroup>) -> Fairness {
        Fairness { strength: Strength::Weak, group: group.into() }
    }

    /// What it assumes of each value of the family, whose names are free. If that holds at one
    /// position of a trace, it holds at all.
    pub fn of_each(&self) -> Term {
        let recurs = |p: Term| Term::modal(Modal::Always, [Term::modal(Modal::Eventually, [p])]);
        let (enabled, taken) = (self.group.enabled(), self.group.occurs());
        match self.strength {
            Strength::Weak => recurs(Term::or([enabled.negated(), taken])),
            Strength::Strong => Term::implies(recurs(enabled), recurs(taken)),
        }
    }

    /// All that it assumes, as one formula.
    pub fn formula(&self) -> Term {
        Term::forall(&self.group.family, self.of_each())
    }
}
