//! Terms as Event-B text in Unicode, with the parentheses that Rodin asks for and no type annotations.

use std::fmt::{self, Display, Formatter};

use num_traits::Signed;

use crate::temporal::write_modal;
use crate::{Arrow, Assignment, Binder, Binding, Kind, Modal as M, Op, Term, Var};

/// How tightly a term holds together, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Quantifier,
    Implication,
    Connective,
    Negation,
    Comparison,
    Maplet,
    Arrow,
    SetOperator,
    Range,
    Sum,
    Product,
    Power,
    Atom,
}

impl Op {
    /// Its spelling. Only `Neg` and `Sub` share one.
    pub fn symbol(self) -> &'static str {
        use Op::*;
        match self {
            Top => "⊤",
            Bottom => "⊥",
            Not => "¬",
            And => "∧",
            Or => "∨",
            Implies => "⇒",
            Equiv => "⇔",
            Eq => "=",
            Ne => "≠",
            Lt => "<",
            Le => "≤",
            Gt => ">",
            Ge => "≥",
            In => "∈",
            NotIn => "∉",
            Subset => "⊂",
            NotSubset => "⊄",
            SubsetEq => "⊆",
            NotSubsetEq => "⊈",
            Finite => "finite",
            Partition => "partition",
            True => "TRUE",
            False => "FALSE",
            Integers => "ℤ",
            Naturals => "ℕ",
            Naturals1 => "ℕ1",
            Bools => "BOOL",
            Carrier => "carrier set",
            Empty => "∅",
            Id => "id",
            Prj1 => "prj1",
            Prj2 => "prj2",
            Succ => "succ",
            Pred => "pred",
            Neg | Sub => "−",
            Add => "+",
            Mul => "∗",
            Div => "÷",
            Mod => "mod",
            Exp => "^",
            Range => "‥",
            Card => "card",
            Min => "min",
            Max => "max",
            Bool => "bool",
            Listed => "{…}",
            Union => "∪",
            Inter => "∩",
            Minus => "∖",
            Product => "×",
            Pow => "ℙ",
            Pow1 => "ℙ1",
            BigUnion => "union",
            BigInter => "inter",
            Maplet => "↦",
            Dom => "dom",
            Ran => "ran",
            Inverse => "∼",
            Apply => "(…)",
            Image => "[…]",
            Compose => ";",
            Circ => "∘",
            Override => "<+",
            Direct => "⊗",
            Parallel => "∥",
            DomRestrict => "◁",
            DomSubtract => "⩤",
            RanRestrict => "▷",
            RanSubtract => "⩥",
            Arrow(arrow) => arrow.symbol(),
            Modal(modal) => modal.symbol(),
        }
    }

    fn level(self) -> Level {
        use Op::*;
        match self {
            Implies | Equiv => Level::Implication,
            And | Or => Level::Connective,
            Not => Level::Negation,
            Eq | Ne | Lt | Le | Gt | Ge | In | NotIn | Subset | NotSubset | SubsetEq
            | NotSubsetEq => Level::Comparison,
            Maplet => Level::Maplet,
            Arrow(_) => Level::Arrow,
            Union | Inter | Minus | Product | Compose | Circ | Override | Direct | Parallel
            | DomRestrict | DomSubtract | RanRestrict | RanSubtract => Level::SetOperator,
            Range => Level::Range,
            Neg | Add | Sub => Level::Sum,
            Mul | Div | Mod => Level::Product,
            Exp => Level::Power,
            Modal(modal) => match modal {
                M::Until | M::Unless | M::Since => Level::Quantifier,
                M::Always | M::Eventually | M::Next => Level::Negation,
                M::Previously | M::Once | M::Historically => Level::Negation,
                _ => Level::Atom,
            },
            _ => Level::Atom,
        }
    }
}

impl Arrow {
    fn symbol(self) -> &'static str {
        match (self.functional, self.injective, self.total, self.surjective) {
            (false, _, false, false) => "↔",
            (false, _, true, false) => "<<->",
            (false, _, false, true) => "<->>",
            (false, _, true, true) => "<<->>",
            (true, false, false, false) => "⇸",
            (true, false, true, false) => "→",
            (true, false, false, true) => "⤀",
            (true, false, true, true) => "↠",
            (true, true, false, false) => "⤔",
            (true, true, true, false) => "↣",
            (true, true, false, true) => "⤔⤀",
            (true, true, true, true) => "⤖",
        }
    }
}

impl Term {
    fn level(&self) -> Level {
        match self.kind() {
            Kind::Int(value) if value.is_negative() => Level::Sum,
            Kind::Int(_) | Kind::Var(_) => Level::Atom,
            Kind::Op(op, _) => op.level(),
            Kind::Bind(binding) if binding.binder == Binder::Set => match binding.as_lambda() {
                Some(_) => Level::Quantifier,
                None => Level::Atom,
            },
            Kind::Bind(_) => Level::Quantifier,
        }
    }

    /// Whether it needs no parentheses beside `∧` or `⇒`.
    pub(crate) fn is_atomic_predicate(&self) -> bool {
        self.level() >= Level::Negation
    }
}

/// A term, in parentheses unless it holds together more tightly than the level.
struct Above<'a>(Level, &'a Term);

impl Display for Above<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.1.level() > self.0 { write!(f, "{}", self.1) } else { write!(f, "({})", self.1) }
    }
}

fn commas(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

fn names(vars: &[Var]) -> String {
    commas(vars.iter().map(|var| &var.name))
}

fn write_op(f: &mut Formatter<'_>, op: Op, args: &[Term]) -> fmt::Result {
    let symbol = op.symbol();
    match (op, args) {
        (Op::Listed, _) => write!(f, "{{{}}}", commas(args)),
        (_, []) => f.write_str(symbol),
        (Op::Not, [inner]) => write!(f, "¬{}", Above(Level::Power, inner)),
        (Op::Neg, [inner]) => write!(f, "−{}", Above(Level::Power, inner)),
        (Op::Inverse, [inner]) => write!(f, "{}∼", Above(Level::Power, inner)),
        (Op::Apply, [left, right]) => write!(f, "{}({right})", Above(Level::Power, left)),
        (Op::Image, [left, right]) => write!(f, "{}[{right}]", Above(Level::Power, left)),
        _ if op.level() == Level::Atom => write!(f, "{symbol}({})", commas(args)),
        (_, [first, rest @ ..]) => {
            let level = op.level();
            let chains_left = level == Level::Sum || matches!(op, Op::Maplet | Op::Product);
            let continues = first.level() == level && (level == Level::Sum || first.is(op));
            if chains_left && continues {
                write!(f, "{first}")?;
            } else {
                write!(f, "{}", Above(level, first))?;
            }
            let space = if matches!(op, Op::Range | Op::Exp) { "" } else { " " };
            rest.iter().try_for_each(|arg| write!(f, "{space}{symbol}{space}{}", Above(level, arg)))
        }
    }
}

fn write_binding(f: &mut Formatter<'_>, binding: &Binding) -> fmt::Result {
    let Binding { binder, vars, predicate, expression } = binding;
    if let Some((pattern, body)) = binding.as_lambda() {
        return write!(f, "λ{pattern}·{predicate} ∣ {body}");
    }
    let (open, close) = match binder {
        Binder::ForAll => ("∀", ""),
        Binder::Exists => ("∃", ""),
        Binder::Set => ("{", "}"),
        Binder::Union => ("⋃", ""),
        Binder::Inter => ("⋂", ""),
    };
    write!(f, "{open}{}·{predicate}", names(vars))?;
    expression.iter().try_for_each(|expression| write!(f, " ∣ {expression}{close}"))
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.kind() {
            Kind::Int(value) if value.is_negative() => write!(f, "−{}", value.magnitude()),
            Kind::Int(value) => write!(f, "{value}"),
            Kind::Var(var) => f.write_str(&var.name),
            Kind::Op(Op::Carrier, _) => write!(f, "{}", self.ty().element().unwrap_or(self.ty())),
            Kind::Op(Op::Modal(modal), _) => write_modal(f, *modal, self),
            Kind::Op(op, args) => write_op(f, *op, args),
            Kind::Bind(binding) => write_binding(f, binding),
        }
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "`{self}`")
    }
}

impl Display for Assignment {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let sign = match self {
            Assignment::Becomes(..) => "≔",
            Assignment::In(..) => ":∈",
            Assignment::Such(..) => ":∣",
        };
        write!(f, "{} {sign} {}", names(self.assigned()), commas(self.terms()))
    }
}
