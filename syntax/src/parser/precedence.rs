//! Rodin's priorities, and which operators of one priority may follow each other.

use crate::SyntaxKind as K;
use crate::items::Op;

/// Loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Any,
    Until,
    Implication,
    Junction,
    Negation,
    Relation,
    Pair,
    Typed,
    Arrow,
    /// An infix operator of a theory.
    Word,
    Set,
    Interval,
    Sum,
    Product,
    Power,
}

/// `⦂` has a level, but no `Op`.
pub(crate) fn infix(kind: K) -> Option<(Option<Op>, Level)> {
    let (op, level) = match kind {
        K::OfType => return Some((None, Level::Typed)),
        K::Until => (Op::Until, Level::Until),
        K::Unless => (Op::Unless, Level::Until),
        K::Since => (Op::Since, Level::Until),
        K::Implies => (Op::Implies, Level::Implication),
        K::Equiv => (Op::Equiv, Level::Implication),
        K::And => (Op::And, Level::Junction),
        K::Or => (Op::Or, Level::Junction),
        K::Eq => (Op::Eq, Level::Relation),
        K::Ne => (Op::Ne, Level::Relation),
        K::Lt => (Op::Lt, Level::Relation),
        K::Le => (Op::Le, Level::Relation),
        K::Gt => (Op::Gt, Level::Relation),
        K::Ge => (Op::Ge, Level::Relation),
        K::In => (Op::In, Level::Relation),
        K::NotIn => (Op::NotIn, Level::Relation),
        K::Subset => (Op::Subset, Level::Relation),
        K::NotSubset => (Op::NotSubset, Level::Relation),
        K::SubsetEq => (Op::SubsetEq, Level::Relation),
        K::NotSubsetEq => (Op::NotSubsetEq, Level::Relation),
        K::Maplet => (Op::Maplet, Level::Pair),
        K::Relations => (Op::Relations, Level::Arrow),
        K::TotalRelations => (Op::TotalRelations, Level::Arrow),
        K::SurjectiveRelations => (Op::SurjectiveRelations, Level::Arrow),
        K::TotalSurjectiveRelations => (Op::TotalSurjectiveRelations, Level::Arrow),
        K::PartialFunctions => (Op::PartialFunctions, Level::Arrow),
        K::TotalFunctions => (Op::TotalFunctions, Level::Arrow),
        K::PartialInjections => (Op::PartialInjections, Level::Arrow),
        K::TotalInjections => (Op::TotalInjections, Level::Arrow),
        K::PartialSurjections => (Op::PartialSurjections, Level::Arrow),
        K::TotalSurjections => (Op::TotalSurjections, Level::Arrow),
        K::Bijections => (Op::Bijections, Level::Arrow),
        K::Union => (Op::Union, Level::Set),
        K::Inter => (Op::Inter, Level::Set),
        K::SetMinus => (Op::Minus, Level::Set),
        K::Product => (Op::Product, Level::Set),
        K::Compose => (Op::Compose, Level::Set),
        K::Circ => (Op::Circ, Level::Set),
        K::Override => (Op::Override, Level::Set),
        K::Direct => (Op::Direct, Level::Set),
        K::Parallel => (Op::Parallel, Level::Set),
        K::DomRestrict => (Op::DomRestrict, Level::Set),
        K::DomSubtract => (Op::DomSubtract, Level::Set),
        K::RanRestrict => (Op::RanRestrict, Level::Set),
        K::RanSubtract => (Op::RanSubtract, Level::Set),
        K::UpTo => (Op::Range, Level::Interval),
        K::Plus => (Op::Add, Level::Sum),
        K::Minus => (Op::Sub, Level::Sum),
        K::Star => (Op::Mul, Level::Product),
        K::Slash => (Op::Div, Level::Product),
        K::Mod => (Op::Mod, Level::Product),
        K::Caret => (Op::Exp, Level::Power),
        _ => return None,
    };
    Some((Some(op), level))
}

/// The temporal operators that bind like `¬`.
pub(crate) fn temporal_prefix(kind: K) -> Option<Op> {
    Some(match kind {
        K::Always => Op::Always,
        K::Eventually => Op::Eventually,
        K::Next => Op::Next,
        K::Previously => Op::Previously,
        K::Once => Op::Once,
        K::Historically => Op::Historically,
        _ => return None,
    })
}

pub(crate) fn is_associative(kind: K) -> bool {
    use K::*;
    matches!(kind, And | Or | Plus | Star | Union | Inter | Compose | Circ | Override)
}

/// Whether `a first b second c` is read, as `(a first b) second c`. Both are of `level`.
pub(crate) fn may_follow(first: K, second: K, level: Level) -> bool {
    use K::*;
    matches!(level, Level::Pair | Level::Sum | Level::Product)
        || matches!(
            (first, second),
            (Product, Product)
                | (Inter, SetMinus)
                | (Inter | Compose, RanRestrict | RanSubtract)
                | (
                    DomRestrict | DomSubtract,
                    Inter | SetMinus | Compose | Direct | RanRestrict | RanSubtract
                )
        )
}

pub(crate) fn constant(kind: K) -> Option<Op> {
    Some(match kind {
        K::Top => Op::Top,
        K::Bottom => Op::Bottom,
        K::True => Op::True,
        K::False => Op::False,
        K::Integers => Op::Integers,
        K::Naturals => Op::Naturals,
        K::Naturals1 => Op::Naturals1,
        K::Bools => Op::Bools,
        K::Empty => Op::Empty,
        K::Id => Op::Id,
        K::Prj1 => Op::Prj1,
        K::Prj2 => Op::Prj2,
        K::Succ => Op::Succ,
        K::Pred => Op::Pred,
        _ => return None,
    })
}

/// An operator that is written before operands in parentheses.
pub(crate) fn built_in(kind: K) -> Option<Op> {
    Some(match kind {
        K::Finite => Op::Finite,
        K::Partition => Op::Partition,
        K::Card => Op::Card,
        K::Min => Op::Min,
        K::Max => Op::Max,
        K::Bool => Op::Bool,
        K::Pow => Op::Pow,
        K::Pow1 => Op::Pow1,
        K::BigUnion => Op::BigUnion,
        K::BigInter => Op::BigInter,
        K::Dom => Op::Dom,
        K::Ran => Op::Ran,
        _ => return None,
    })
}

pub(crate) fn ends_operand(kind: K) -> bool {
    matches!(kind, K::Ident | K::Int | K::RParen | K::RBracket | K::RBrace | K::Tilde)
        || constant(kind).is_some()
}

pub(crate) fn starts_operand(kind: K) -> bool {
    use K::*;
    matches!(kind, Ident | Int | LParen | LBrace | Minus | Not | Always | Eventually | Next)
        || matches!(kind, ForAll | Exists | Lambda | QuantifiedUnion | QuantifiedInter)
        || constant(kind).or(built_in(kind)).is_some()
}

/// Whether a word before this token can only be a name.
pub(crate) fn needs_left_operand(kind: K) -> bool {
    matches!(kind, K::LBracket | K::Tilde | K::Becomes | K::BecomesIn | K::BecomesSuch)
        || kind != K::Minus && infix(kind).is_some()
}

pub(crate) fn gives_predicate(op: Op) -> bool {
    use Op::*;
    matches!(op, Top | Bottom | Not | And | Or | Implies | Equiv | Finite | Partition)
        || matches!(op, Eq | Ne | Lt | Le | Gt | Ge)
        || op.is_temporal() && op != StepsTo
        || matches!(op, In | NotIn | Subset | NotSubset | SubsetEq | NotSubsetEq)
}
