//! What theories define: datatypes and operators. A type or a term holds the definitions that it
//! uses, so a sequent means the same wherever it goes, and its digest changes when they do.
//!
//! Within a definition every [`Type::Given`](crate::Type::Given) is a type parameter.

mod call;
mod datatype;
mod operator;
mod recursion;

use std::fmt;

pub use call::Callee;
pub use datatype::{Constructor, Data, Datatype};
pub use operator::{Case, Definition, Meaning, Native, Operator, Signature};

use crate::{Name, Term};

/// The greatest [`Data::weight`] of a datatype over types of weight 1, and the greatest growth of
/// an operator.
const MAX_WEIGHT: usize = 20_000;

/// Why a definition is refused.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Flaw {
    NoBaseCase,
    RecursionInSet,
    TooLarge,
    NestedTooDeeply,
    Repeated(Name),
    UnknownType(Name),
    UnknownName(Name),
    IllTyped,
    /// A call of the operator itself that is not on a part of its argument.
    MayNotEnd(Term),
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Flaw::NoBaseCase => f.write_str("it needs a constructor that is not recursive"),
            Flaw::RecursionInSet => f.write_str("a datatype cannot hold a set of its own values"),
            Flaw::TooLarge => {
                write!(f, "written out in full, the types in it have over {MAX_WEIGHT} parts")
            }
            Flaw::NestedTooDeeply => {
                let most = recursion::MAX_NESTING;
                write!(f, "its calls of itself are nested more than {most} deep")
            }
            Flaw::Repeated(name) => write!(f, "`{name}` occurs twice"),
            Flaw::UnknownType(name) => {
                write!(f, "the type `{name}` is not among those of its arguments or result")
            }
            Flaw::UnknownName(name) => write!(f, "`{name}` is not one of its arguments"),
            Flaw::IllTyped => f.write_str("its definition does not fit its arguments and result"),
            Flaw::MayNotEnd(call) => {
                write!(f, "the recursion may not end: `{call}` is not on a part of the argument")
            }
        }
    }
}

fn all_distinct<'a>(names: impl IntoIterator<Item = &'a Name>) -> Result<(), Flaw> {
    let mut seen = rustc_hash::FxHashSet::default();
    let repeated = names.into_iter().find(|name| !seen.insert(*name));
    repeated.map_or(Ok(()), |name| Err(Flaw::Repeated(name.clone())))
}

/// Definitions are compared by their digests.
macro_rules! identified_by_digest {
    ($definition:ty) => {
        impl PartialEq for $definition {
            fn eq(&self, other: &Self) -> bool {
                self.digest == other.digest
            }
        }

        impl Eq for $definition {}

        impl Ord for $definition {
            fn cmp(&self, other: &Self) -> std::cmp::Ordering {
                self.digest.cmp(&other.digest)
            }
        }

        impl PartialOrd for $definition {
            fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
                Some(self.cmp(other))
            }
        }

        impl std::hash::Hash for $definition {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                state.write(&self.digest.0[..8]);
            }
        }
    };
}

identified_by_digest!(Datatype);
identified_by_digest!(Operator);
