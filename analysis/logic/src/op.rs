//! The operators of the mathematical language.

use crate::{Modal, Term, Type};

/// Operators marked *n-ary* take two or more operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Op {
    Top,
    Bottom,
    Not,
    /// n-ary.
    And,
    /// n-ary.
    Or,
    Implies,
    Equiv,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    In,
    NotIn,
    /// `⊂`, strict.
    Subset,
    NotSubset,
    SubsetEq,
    NotSubsetEq,
    Finite,
    /// The set, then its parts, of which there may be none.
    Partition,

    True,
    False,
    Integers,
    Naturals,
    Naturals1,
    Bools,
    /// A whole carrier set; its type, `ℙ(S)`, says which.
    Carrier,
    Empty,
    /// Like `Prj1` and `Prj2`, a constant relation on a whole type.
    Id,
    Prj1,
    Prj2,
    Succ,
    Pred,

    Neg,
    /// n-ary.
    Add,
    Sub,
    /// n-ary.
    Mul,
    /// Truncates toward zero.
    Div,
    /// Defined for `a ≥ 0` and `b > 0`.
    Mod,
    /// Defined for `a ≥ 0` and `b ≥ 0`.
    Exp,
    Range,
    Card,
    Min,
    Max,
    /// `bool(P)`.
    Bool,
    /// `COND(P, a, b)`, of which only the branch that is taken need be defined.
    Cond,

    /// `{a, b}`, with one or more operands.
    Listed,
    /// n-ary.
    Union,
    /// n-ary.
    Inter,
    Minus,
    Product,
    Pow,
    Pow1,
    /// `union(S)`.
    BigUnion,
    /// `inter(S)`.
    BigInter,
    Maplet,

    Dom,
    Ran,
    Inverse,
    Apply,
    Image,
    /// `;`, n-ary.
    Compose,
    /// `∘`, n-ary.
    Circ,
    /// n-ary.
    Override,
    /// `⊗`.
    Direct,
    /// `∥`.
    Parallel,
    /// `S ◁ r`.
    DomRestrict,
    DomSubtract,
    /// `r ▷ S`.
    RanRestrict,
    RanSubtract,
    Arrow(Arrow),

    Modal(Modal),
}

/// A set of relations between two sets, by what it asks of its members. Only functions can be
/// asked to be injective.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Arrow {
    pub functional: bool,
    pub injective: bool,
    pub total: bool,
    pub surjective: bool,
}

impl Arrow {
    pub const RELATION: Arrow =
        Arrow { functional: false, injective: false, total: false, surjective: false };
    pub const FUNCTION: Arrow = Arrow { functional: true, ..Arrow::RELATION };
    pub const INJECTION: Arrow = Arrow { injective: true, ..Arrow::FUNCTION };

    pub const fn total(self) -> Arrow {
        Arrow { total: true, ..self }
    }

    pub const fn surjective(self) -> Arrow {
        Arrow { surjective: true, ..self }
    }
}

impl Op {
    /// Whether it has a well-definedness condition of its own.
    pub(crate) fn is_partial(self) -> bool {
        use Op::*;
        matches!(self, Div | Mod | Exp | Card | BigInter | Min | Max | Apply)
    }

    /// The type of this operator's result; `None` for a constant that has many types, and for
    /// operands of the wrong shape.
    pub(crate) fn result_type(self, args: &[Term]) -> Option<Type> {
        use Op::*;
        let ty = |index: usize| args.get(index).map(Term::ty);
        let source = |index: usize| Some(ty(index)?.as_relation()?.0.clone());
        let target = |index: usize| Some(ty(index)?.as_relation()?.1.clone());
        let element = |index: usize| ty(index)?.element().cloned();
        let last = args.len().saturating_sub(1);
        Some(match self {
            Top | Bottom | Not | And | Or | Implies | Equiv | Eq | Ne | Lt | Le | Gt | Ge | In
            | NotIn | Subset | NotSubset | SubsetEq | NotSubsetEq | Finite | Partition => {
                Type::Pred
            }
            True | False | Bool => Type::Bool,
            Integers | Naturals | Naturals1 | Range => Type::set(Type::Int),
            Bools => Type::set(Type::Bool),
            Carrier | Empty | Id | Prj1 | Prj2 => return None,
            Succ | Pred => Type::relation(Type::Int, Type::Int),
            Neg | Add | Sub | Mul | Div | Mod | Exp | Card | Min | Max => Type::Int,
            Listed | Pow | Pow1 => Type::set(ty(0)?.clone()),
            Union | Inter | Minus | Override | RanRestrict | RanSubtract => ty(0)?.clone(),
            DomRestrict | DomSubtract | Cond => ty(1)?.clone(),
            Product => Type::relation(element(0)?, element(1)?),
            BigUnion | BigInter => element(0)?,
            Maplet => Type::pair(ty(0)?.clone(), ty(1)?.clone()),
            Dom => Type::set(source(0)?),
            Ran | Image => Type::set(target(0)?),
            Inverse => Type::relation(target(0)?, source(0)?),
            Apply => target(0)?,
            Compose => Type::relation(source(0)?, target(last)?),
            Circ => Type::relation(source(last)?, target(0)?),
            Direct => Type::relation(source(0)?, Type::pair(target(0)?, target(1)?)),
            Parallel => Type::relation(
                Type::pair(source(0)?, source(1)?),
                Type::pair(target(0)?, target(1)?),
            ),
            Arrow(_) => Type::set(Type::relation(element(0)?, element(1)?)),
            Modal(modal) => modal.result_type()?,
        })
    }
}
