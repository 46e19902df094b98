//! Terms as Event-B text in Unicode, with the parentheses that Rodin asks for and no type annotations.
//!
//! The database's `term_text` adds the backquotes and annotations that source text may need.

use std::fmt::{self, Display, Formatter};

use num_traits::Signed;
use rustc_hash::FxHashSet;

use crate::temporal::write_modal;
use crate::{
    Arrow, Assignment, Binder, Binding, Callee, Kind, Modal as M, Name, Op, Substitution, Term,
    Type, Var, fresh_name,
};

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
            Cond => "COND",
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
            Kind::Call(callee, args) if is_infix(callee, args) => Level::Comparison,
            Kind::Int(_) | Kind::Var(_) | Kind::Call(..) => Level::Atom,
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

impl Term {
    /// The same term, where no bound name is spelt like an operator in it, or like a carrier set
    /// that its types mention.
    /// Within a term the two are distinct, but in text the name would hide the set.
    pub fn with_sets_in_sight(&self) -> Term {
        let (mut sets, mut bound) = (FxHashSet::default(), FxHashSet::default());
        self.walk(&mut |term| {
            add_carrier_sets(term.ty(), &mut sets);
            sets.extend(term.as_call().map(|(callee, _)| callee.name()));
            for var in term.as_binding().iter().flat_map(|binding| &binding.vars) {
                add_carrier_sets(&var.ty, &mut sets);
                bound.insert(&var.name);
            }
        });
        if sets.is_disjoint(&bound) {
            return self.clone();
        }
        let is_taken = |name: &str| {
            self.mentions(name) || sets.iter().chain(&bound).any(|taken| *taken == name)
        };
        let mut renamings: Vec<(&Name, Name)> = Vec::new();
        let mut hidden: Vec<&Name> = sets.intersection(&bound).copied().collect();
        hidden.sort();
        for name in hidden {
            let is_taken = |new: &str| is_taken(new) || renamings.iter().any(|done| done.1 == new);
            renamings.push((name, fresh_name(name, is_taken)));
        }
        rename_bound(self, &renamings)
    }
}

fn add_carrier_sets<'t>(ty: &'t Type, sets: &mut FxHashSet<&'t Name>) {
    match ty {
        Type::Given(name) => _ = sets.insert(name),
        Type::Set(element) => add_carrier_sets(element, sets),
        Type::Pair(pair) => {
            [&pair.0, &pair.1].into_iter().for_each(|ty| add_carrier_sets(ty, sets))
        }
        Type::Data(data) => {
            sets.insert(&data.datatype.name);
            data.arguments.iter().for_each(|ty| add_carrier_sets(ty, sets))
        }
        Type::Pred | Type::Int | Type::Bool => {}
    }
}

/// The new names occur nowhere in `term`.
fn rename_bound(term: &Term, renamings: &[(&Name, Name)]) -> Term {
    let Some(binding) = term.as_binding() else {
        return term.map_children(|child| rename_bound(child, renamings));
    };
    let (mut vars, mut substitution) = (binding.vars.clone(), Substitution::default());
    for var in &mut vars {
        if let Some((_, new)) = renamings.iter().find(|(old, _)| **old == var.name) {
            let old = std::mem::replace(&mut var.name, new.clone());
            substitution.insert(old, var.term());
        }
    }
    let part = |part: &Term| substitution.apply(&rename_bound(part, renamings));
    let (predicate, expression) = (part(&binding.predicate), binding.expression.as_ref().map(part));
    Term::bind(Binding { binder: binding.binder, vars, predicate, expression })
}

/// A term whose bound names are printed as they are.
struct Verbatim<'a>(&'a Term);

/// A term, in parentheses unless it holds together more tightly than the level.
struct Above<'a>(Level, &'a Term);

impl Display for Above<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let term = Verbatim(self.1);
        if self.1.level() > self.0 { write!(f, "{term}") } else { write!(f, "({term})") }
    }
}

pub(crate) fn commas(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

fn names(vars: &[Var]) -> String {
    commas(vars.iter().map(|var| &var.name))
}

fn write_op(f: &mut Formatter<'_>, op: Op, args: &[Term]) -> fmt::Result {
    let symbol = op.symbol();
    match (op, args) {
        (Op::Listed, _) => write!(f, "{{{}}}", commas(args.iter().map(Verbatim))),
        (_, []) => f.write_str(symbol),
        (Op::Not, [inner]) => write!(f, "¬{}", Above(Level::Power, inner)),
        (Op::Neg, [inner]) => write!(f, "−{}", Above(Level::Power, inner)),
        (Op::Inverse, [inner]) => write!(f, "{}∼", Above(Level::Power, inner)),
        (Op::Apply, [left, right]) => {
            write!(f, "{}({})", Above(Level::Power, left), Verbatim(right))
        }
        (Op::Image, [left, right]) => {
            write!(f, "{}[{}]", Above(Level::Power, left), Verbatim(right))
        }
        _ if op.level() == Level::Atom => {
            write!(f, "{symbol}({})", commas(args.iter().map(Verbatim)))
        }
        (_, [first, rest @ ..]) => {
            let level = op.level();
            let chains_left = level == Level::Sum || matches!(op, Op::Maplet | Op::Product);
            let continues = first.level() == level && (level == Level::Sum || first.is(op));
            if chains_left && continues {
                write!(f, "{}", Verbatim(first))?;
            } else {
                write!(f, "{}", Above(level, first))?;
            }
            let space = if matches!(op, Op::Range | Op::Exp) { "" } else { " " };
            rest.iter().try_for_each(|arg| write!(f, "{space}{symbol}{space}{}", Above(level, arg)))
        }
    }
}

fn is_infix(callee: &Callee, args: &[Term]) -> bool {
    callee.operator().signature.is_infix && args.len() == 2
}

fn write_call(f: &mut Formatter<'_>, callee: &Callee, args: &[Term]) -> fmt::Result {
    let name = callee.name();
    match args {
        [] => f.write_str(name),
        [left, right] if is_infix(callee, args) => {
            write!(f, "{} {name} {}", Above(Level::Power, left), Above(Level::Power, right))
        }
        _ => write!(f, "{name}({})", commas(args.iter().map(Verbatim))),
    }
}

fn write_binding(f: &mut Formatter<'_>, binding: &Binding) -> fmt::Result {
    let Binding { binder, vars, predicate, expression } = binding;
    let predicate = Verbatim(predicate);
    if let Some((pattern, body)) = binding.as_lambda() {
        return write!(f, "λ{}·{predicate} ∣ {}", Verbatim(pattern), Verbatim(body));
    }
    let (open, close) = match binder {
        Binder::ForAll => ("∀", ""),
        Binder::Exists => ("∃", ""),
        Binder::Set => ("{", "}"),
        Binder::Union => ("⋃", ""),
        Binder::Inter => ("⋂", ""),
    };
    write!(f, "{open}{}·{predicate}", names(vars))?;
    expression.iter().try_for_each(|expression| write!(f, " ∣ {}{close}", Verbatim(expression)))
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Verbatim(&self.with_sets_in_sight()).fmt(f)
    }
}

impl Display for Verbatim<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let term = self.0;
        match term.kind() {
            Kind::Int(value) if value.is_negative() => write!(f, "−{}", value.magnitude()),
            Kind::Int(value) => write!(f, "{value}"),
            Kind::Var(var) => f.write_str(&var.name),
            Kind::Op(Op::Carrier, _) => write!(f, "{}", term.ty().element().unwrap_or(term.ty())),
            Kind::Op(Op::Modal(modal), _) => write_modal(f, *modal, term),
            Kind::Op(op, args) => write_op(f, *op, args),
            Kind::Call(callee, args) => write_call(f, callee, args),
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
