//! Numbers, temporal formulas and fairness assumptions, with their text.

use std::fmt::{self, Display, Formatter};

/// Four variables, a constant and two parameters. Any of them may also be a bound name.
pub(super) const NAMES: [&str; 7] = ["x", "y", "z", "w", "n", "p", "q"];
pub(super) const X: usize = 0;
pub(super) const Y: usize = 1;
pub(super) const Z: usize = 2;
pub(super) const W: usize = 3;
pub(super) const N: usize = 4;
pub(super) const P: usize = 5;
pub(super) const Q: usize = 6;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Number {
    Literal(i64),
    Name(usize),
    Primed(usize),
    Sum(Box<Number>, Box<Number>),
    Difference(Box<Number>, Box<Number>),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Argument {
    Is(Number),
    /// `_`.
    Any,
    /// `∗`, which only fairness has.
    Each,
}

/// An event with leading arguments.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Call {
    pub(super) event: String,
    pub(super) arguments: Vec<Argument>,
}

/// Operators go by their spelling.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Formula {
    Truth(bool),
    Compare(Number, &'static str, Number),
    Taken(Call),
    Enabled(Call),
    Deadlock,
    Unary(&'static str, Box<Formula>),
    Binary(Box<Formula>, &'static str, Box<Formula>),
    /// The name ranges over `0‥1`.
    Quantified(&'static str, usize, Box<Formula>),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Fairness {
    pub(super) is_strong: bool,
    /// Empty for `fair ∗`.
    pub(super) group: Vec<Call>,
}

impl Number {
    pub(super) fn plus(self, other: Number) -> Number {
        Number::Sum(self.into(), other.into())
    }

    pub(super) fn minus(self, other: Number) -> Number {
        Number::Difference(self.into(), other.into())
    }

    /// With `new` for each leaf for which it has one.
    pub(super) fn replaced(&self, new: &dyn Fn(&Number) -> Option<Number>) -> Number {
        match self {
            Number::Sum(a, b) => a.replaced(new).plus(b.replaced(new)),
            Number::Difference(a, b) => a.replaced(new).minus(b.replaced(new)),
            leaf => new(leaf).unwrap_or(leaf.clone()),
        }
    }
}

/// The replacement of one name.
pub(super) fn putting(name: usize, value: Number) -> impl Fn(&Number) -> Option<Number> {
    move |leaf| (*leaf == Number::Name(name)).then(|| value.clone())
}

impl Call {
    pub(super) fn replaced(&self, new: &dyn Fn(&Number) -> Option<Number>) -> Call {
        let arguments = self.arguments.iter().map(|argument| match argument {
            Argument::Is(number) => Argument::Is(number.replaced(new)),
            other => other.clone(),
        });
        Call { event: self.event.clone(), arguments: arguments.collect() }
    }
}

impl Formula {
    pub(super) fn equals(name: usize, value: Number) -> Formula {
        Formula::Compare(Number::Name(name), "=", value)
    }

    pub(super) fn under(self, operator: &'static str) -> Formula {
        Formula::Unary(operator, self.into())
    }

    pub(super) fn join(self, operator: &'static str, other: Formula) -> Formula {
        Formula::Binary(self.into(), operator, other.into())
    }

    pub(super) fn all(parts: impl IntoIterator<Item = Formula>) -> Formula {
        parts.into_iter().reduce(|a, b| a.join("∧", b)).unwrap_or(Formula::Truth(true))
    }

    pub(super) fn any(parts: impl IntoIterator<Item = Formula>) -> Formula {
        parts.into_iter().reduce(|a, b| a.join("∨", b)).unwrap_or(Formula::Truth(false))
    }

    /// `□(self ⇒ response)`.
    pub(super) fn triggers(self, response: Formula) -> Formula {
        self.join("⇒", response).under("□")
    }

    pub(super) fn map_operands(&self, map: &mut dyn FnMut(&Formula) -> Formula) -> Formula {
        match self {
            Formula::Unary(operator, a) => map(a).under(operator),
            Formula::Binary(a, operator, b) => map(a).join(operator, map(b)),
            Formula::Quantified(sign, name, a) => Formula::Quantified(sign, *name, map(a).into()),
            atom => atom.clone(),
        }
    }

    /// This formula and all within it.
    pub(super) fn parts(&self) -> Vec<&Formula> {
        let below = match self {
            Formula::Unary(_, a) | Formula::Quantified(_, _, a) => a.parts(),
            Formula::Binary(a, _, b) => [a.parts(), b.parts()].concat(),
            _ => Vec::new(),
        };
        [vec![self], below].concat()
    }

    /// Bound names are left alone.
    pub(super) fn replaced(&self, new: &dyn Fn(&Number) -> Option<Number>) -> Formula {
        match self {
            Formula::Compare(a, sign, b) => {
                Formula::Compare(a.replaced(new), sign, b.replaced(new))
            }
            Formula::Taken(call) => Formula::Taken(call.replaced(new)),
            Formula::Enabled(call) => Formula::Enabled(call.replaced(new)),
            Formula::Quantified(_, name, _) => self.map_operands(&mut |body| {
                body.replaced(&|leaf| new(leaf).filter(|_| *leaf != Number::Name(*name)))
            }),
            _ => self.map_operands(&mut |operand| operand.replaced(new)),
        }
    }

    /// With each quantifier spelled out as its two cases.
    pub(super) fn expanded(&self) -> Formula {
        let Formula::Quantified(sign, name, body) = self else {
            return self.map_operands(&mut Formula::expanded);
        };
        let cases = [0, 1].map(|it| body.replaced(&putting(*name, Number::Literal(it))).expanded());
        if *sign == "∀" { Formula::all(cases) } else { Formula::any(cases) }
    }

    /// How many operators that read other positions it has, once expanded.
    pub(super) fn temporal_operators(&self) -> usize {
        let is_temporal = |part: &&Formula| match part {
            Formula::Unary(operator, _) | Formula::Binary(_, operator, _) => {
                !["¬", "∧", "∨", "⇒", "⇔"].contains(operator)
            }
            _ => false,
        };
        self.expanded().parts().into_iter().filter(is_temporal).count()
    }
}

pub(super) fn listed<T: ToString>(items: impl IntoIterator<Item = T>, between: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(between)
}

pub(super) fn group_text(group: &[Call]) -> String {
    match group {
        [] => "∗".to_owned(),
        [only] => only.to_string(),
        _ => format!("{{{}}}", listed(group, ", ")),
    }
}

impl Display for Number {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Number::Literal(value) => write!(f, "{value}"),
            Number::Name(name) => f.write_str(NAMES[*name]),
            Number::Primed(name) => write!(f, "{}'", NAMES[*name]),
            Number::Sum(a, b) => write!(f, "({a} + {b})"),
            Number::Difference(a, b) => write!(f, "({a} − {b})"),
        }
    }
}

impl Display for Call {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let arguments = self.arguments.iter().map(|argument| match argument {
            Argument::Is(number) => number.to_string(),
            Argument::Any => "_".to_owned(),
            Argument::Each => "∗".to_owned(),
        });
        match self.arguments.is_empty() {
            true => f.write_str(&self.event),
            false => write!(f, "{}({})", self.event, listed(arguments, ", ")),
        }
    }
}

impl Display for Formula {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Formula::Truth(value) => f.write_str(if *value { "⊤" } else { "⊥" }),
            Formula::Compare(a, sign, b) => write!(f, "({a} {sign} {b})"),
            Formula::Taken(call) => write!(f, "[{call}]"),
            Formula::Enabled(call) => write!(f, "enabled({call})"),
            Formula::Deadlock => f.write_str("deadlock"),
            Formula::Unary(operator, a) => write!(f, "({operator} {a})"),
            Formula::Binary(a, operator, b) => write!(f, "({a} {operator} {b})"),
            Formula::Quantified(sign, name, a) => {
                let (name, link) = (NAMES[*name], if *sign == "∀" { "⇒" } else { "∧" });
                write!(f, "({sign}{name}·{name} ∈ 0‥1 {link} {a})")
            }
        }
    }
}

impl Display for Fairness {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let strength = if self.is_strong { "strongly " } else { "" };
        write!(f, "{strength}fair {}", group_text(&self.group))
    }
}
