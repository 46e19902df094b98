//! Axioms that list the elements of a set.

use crate::{Name, Op, Term, Type};

/// `S = {a, b}`, either way round, or `partition(S, {a}, {b}, …)` with at least one listed part.
#[derive(Clone, Copy, Debug)]
pub struct Enumeration<'a> {
    set: &'a Term,
    parts: &'a [Term],
    is_partition: bool,
}

impl<'a> Enumeration<'a> {
    pub fn of(predicate: &'a Term) -> Option<Enumeration<'a>> {
        let (set, parts) = match predicate.as_op()? {
            (Op::Partition, [set, parts @ ..]) => (set, parts),
            (Op::Eq, [set, listed] | [listed, set]) if listed.is(Op::Listed) => {
                (set, std::slice::from_ref(listed))
            }
            _ => return None,
        };
        let enumeration = Enumeration { set, parts, is_partition: predicate.is(Op::Partition) };
        parts.iter().any(|part| part.is(Op::Listed)).then_some(enumeration)
    }

    /// The carrier set, if the set is one and has no elements but the members.
    pub fn carrier(self) -> Option<&'a Name> {
        let is_exhaustive = self.parts.iter().all(|part| part.is(Op::Listed));
        match self.set.ty().element()? {
            Type::Given(name) if self.set.is(Op::Carrier) && is_exhaustive => Some(name),
            _ => None,
        }
    }

    /// The members of each listed part. Two of one part may be equal, but not two of different parts.
    pub fn parts(self) -> impl Iterator<Item = &'a [Term]> {
        self.parts.iter().filter_map(|part| match part.as_op()? {
            (Op::Listed, members) => Some(members),
            _ => None,
        })
    }

    pub fn members(self) -> impl Iterator<Item = &'a Term> {
        self.parts().flatten()
    }

    /// Whether it is a partition into single elements, which says that no two members are equal.
    pub fn are_distinct(self) -> bool {
        self.is_partition && self.parts().all(|members| members.len() == 1)
    }
}
