//! Temporal formulas and fairness assumptions as text.

use std::fmt::{self, Display, Formatter};

use super::{EventGroup, EventUse, Fairness, FamilyOrder, Modal, Strength, Temporal};
use crate::{Op, Term, Type, Var};

impl Modal {
    pub fn symbol(self) -> &'static str {
        match self {
            Modal::Always => "□",
            Modal::Eventually => "◇",
            Modal::Next => "next",
            Modal::Until => "until",
            Modal::Unless => "unless",
            Modal::Previously => "previously",
            Modal::Once => "once",
            Modal::Historically => "historically",
            Modal::Since => "since",
            Modal::Occurs => "[event]",
            Modal::Enabled => "enabled",
            Modal::Deadlock => "deadlock",
            Modal::Event => "event",
            Modal::Wildcard => "_",
            Modal::StepsTo => "steps_to",
            Modal::Family(FamilyOrder::Pointwise) => "pointwise",
            Modal::Family(FamilyOrder::Multiset) => "multiset",
            Modal::Family(FamilyOrder::Lexicographic) => "lexicographic",
        }
    }
}

/// Writes a term whose outermost operator is `modal`.
pub(crate) fn write_modal(f: &mut Formatter<'_>, modal: Modal, term: &Term) -> fmt::Result {
    match (modal, term.ty(), term.children().next()) {
        (Modal::Event, Type::Given(name), _) => f.write_str(name),
        (Modal::StepsTo | Modal::Family(_), _, Some(operand)) => {
            write!(f, "{}({operand})", modal.symbol())
        }
        _ => match Temporal::of(term) {
            Temporal::State(_) | Temporal::Step(_) => f.write_str(modal.symbol()),
            formula => write!(f, "{formula}"),
        },
    }
}

impl Temporal {
    /// Writes it as an operand: in parentheses, unless it is an atom or has a prefix operator.
    fn operand(&self) -> String {
        use Temporal::*;
        match self {
            Not(_) | Always(_) | Eventually(_) | Next(_) | Previously(_) | Once(_)
            | Historically(_) | Occurs(_) | Enabled(_) | Deadlock => self.to_string(),
            State(term) | Step(term) if term.is(Op::Not) => self.to_string(),
            _ => format!("({self})"),
        }
    }

    /// Writes it beside an infix operator.
    fn side(&self) -> String {
        match self {
            Temporal::State(term) | Temporal::Step(term) if term.is_atomic_predicate() => {
                term.to_string()
            }
            _ => self.operand(),
        }
    }
}

fn joined(parts: impl IntoIterator<Item = impl Display>, sign: &str) -> String {
    parts.into_iter().map(|part| part.to_string()).collect::<Vec<_>>().join(sign)
}

impl Display for Temporal {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        use Temporal::*;
        let infix = |sign| joined(self.operands().into_iter().map(Temporal::side), sign);
        let names = |vars: &[Var]| joined(vars.iter().map(Var::term), ", ");
        match self {
            State(term) | Step(term) => write!(f, "{term}"),
            Occurs(used) => write!(f, "[{used}]"),
            Enabled(used) => write!(f, "enabled({used})"),
            Deadlock => f.write_str("deadlock"),
            Not(inner) => write!(f, "¬{}", inner.operand()),
            And(_) => f.write_str(&infix(" ∧ ")),
            Or(_) => f.write_str(&infix(" ∨ ")),
            Implies(..) => f.write_str(&infix(" ⇒ ")),
            Equivalent(..) => f.write_str(&infix(" ⇔ ")),
            ForAll(vars, body) => write!(f, "∀{}·{body}", names(vars)),
            Exists(vars, body) => write!(f, "∃{}·{body}", names(vars)),
            Always(inner) => write!(f, "□{}", inner.operand()),
            Eventually(inner) => write!(f, "◇{}", inner.operand()),
            Next(inner) => write!(f, "next {}", inner.operand()),
            Until(..) => f.write_str(&infix(" until ")),
            Unless(..) => f.write_str(&infix(" unless ")),
            Previously(inner) => write!(f, "previously {}", inner.operand()),
            Once(inner) => write!(f, "once {}", inner.operand()),
            Historically(inner) => write!(f, "historically {}", inner.operand()),
            Since(..) => f.write_str(&infix(" since ")),
        }
    }
}

impl EventUse {
    /// Its text, given how to spell an event's name and an argument.
    pub fn text(&self, event: &dyn Fn(&str) -> String, term: &dyn Fn(&Term) -> String) -> String {
        if self.arguments.is_empty() {
            return event(&self.event);
        }
        let arguments = self.arguments.iter().map(|own| own.as_ref().map_or("_".into(), term));
        format!("{}({})", event(&self.event), joined(arguments, ", "))
    }
}

impl EventGroup {
    /// Its members, with the family's names as they are.
    pub fn text(&self, event: &dyn Fn(&str) -> String, term: &dyn Fn(&Term) -> String) -> String {
        let members = joined(self.members.iter().map(|member| member.text(event, term)), ", ");
        if self.members.len() == 1 { members } else { format!("{{{members}}}") }
    }

    /// Its members, with `∗` for the family's names.
    pub fn starred(
        &self,
        event: &dyn Fn(&str) -> String,
        term: &dyn Fn(&Term) -> String,
    ) -> String {
        self.text(event, &|argument| match argument.as_var() {
            Some(var) if self.family.contains(var) => "∗".into(),
            _ => term(argument),
        })
    }
}

impl Strength {
    pub fn keyword(self) -> &'static str {
        match self {
            Strength::Weak => "fair",
            Strength::Strong => "strongly fair",
        }
    }
}

impl Display for EventUse {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(&str::to_owned, &Term::to_string))
    }
}

impl Display for EventGroup {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.starred(&str::to_owned, &Term::to_string))
    }
}

/// The clause that assumes it.
impl Display for Fairness {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.strength.keyword(), self.group)
    }
}
