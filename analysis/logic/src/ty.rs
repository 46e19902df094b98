//! Event-B's types.

use std::fmt;
use std::sync::Arc;

use crate::print::commas;
use crate::{Data, Datatype, Name};

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Type {
    /// The type of predicates, which are not values: it never occurs inside another type.
    Pred,
    Int,
    Bool,
    /// A carrier set: never empty, maybe infinite.
    Given(Name),
    Set(Arc<Type>),
    Pair(Arc<(Type, Type)>),
    /// A datatype or an axiomatic type. Unlike a carrier set, it cannot be given a size.
    Data(Arc<Data>),
}

impl Type {
    pub fn set(element: Type) -> Type {
        Type::Set(Arc::new(element))
    }

    pub fn pair(left: Type, right: Type) -> Type {
        Type::Pair(Arc::new((left, right)))
    }

    pub fn relation(source: Type, target: Type) -> Type {
        Type::set(Type::pair(source, target))
    }

    pub fn data(datatype: &Arc<Datatype>, arguments: Vec<Type>) -> Type {
        Type::Data(Arc::new(Data { datatype: datatype.clone(), arguments }))
    }

    pub fn as_data(&self) -> Option<&Arc<Data>> {
        match self {
            Type::Data(data) => Some(data),
            _ => None,
        }
    }

    /// The `T` of `ℙ(T)`.
    pub fn element(&self) -> Option<&Type> {
        match self {
            Type::Set(element) => Some(element),
            _ => None,
        }
    }

    /// The `S` and `T` of `S × T`.
    pub fn as_pair(&self) -> Option<(&Type, &Type)> {
        match self {
            Type::Pair(pair) => Some((&pair.0, &pair.1)),
            _ => None,
        }
    }

    /// The `S` and `T` of `ℙ(S × T)`.
    pub fn as_relation(&self) -> Option<(&Type, &Type)> {
        self.element()?.as_pair()
    }

    /// Whether it is finite whatever the axioms say.
    pub fn is_always_finite(&self) -> bool {
        match self {
            Type::Bool => true,
            Type::Pred | Type::Int | Type::Given(_) => false,
            Type::Set(element) => element.is_always_finite(),
            Type::Pair(pair) => pair.0.is_always_finite() && pair.1.is_always_finite(),
            Type::Data(data) => data.is_finite_if(Type::is_always_finite),
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Pred => f.write_str("predicate"),
            Type::Int => f.write_str("ℤ"),
            Type::Bool => f.write_str("BOOL"),
            Type::Given(name) => f.write_str(name),
            Type::Set(element) => write!(f, "ℙ({element})"),
            Type::Data(data) if data.arguments.is_empty() => f.write_str(&data.datatype.name),
            Type::Data(data) => write!(f, "{}({})", data.datatype.name, commas(&data.arguments)),
            Type::Pair(pair) => match &pair.1 {
                Type::Pair(_) => write!(f, "{} × ({})", pair.0, pair.1),
                right => write!(f, "{} × {right}", pair.0),
            },
        }
    }
}
