//! Whether a value belongs to a type. The evaluator assumes so of every name's value, and takes
//! `x ∈ S` for true when `S` is a whole type.

use super::value::Shape;
use super::{Valuation, Value};
use crate::{Op, Type, Var};

/// Stands for a type that nothing fixes, such as that between the two relations of a composition.
/// No value has this type itself.
const ANY: Type = Type::Pred;

impl Valuation {
    /// Whether a value has a type, and each element within it is one of its carrier set's here.
    pub fn is_of_type(&self, value: &Value, ty: &Type) -> bool {
        *ty != ANY && self.fits(value, ty)
    }

    /// Whether a name has a value here, and one of its type.
    pub fn is_given(&self, var: &Var) -> bool {
        self.get(&var.name).is_some_and(|value| self.is_of_type(value, &var.ty))
    }

    fn fits(&self, value: &Value, ty: &Type) -> bool {
        match value {
            Value::Int(_) => agrees(&Type::Int, ty),
            Value::Bool(_) => agrees(&Type::Bool, ty),
            Value::Element(index, set) => {
                (*ty == ANY || matches!(ty, Type::Given(name) if name == &**set))
                    && self.size(set).is_some_and(|size| *index < size)
            }
            Value::Pair(pair) => sides(ty)
                .is_some_and(|(left, right)| self.fits(&pair.0, left) && self.fits(&pair.1, right)),
            Value::Set(set) => {
                element(ty).is_some_and(|ty| set.iter().all(|member| self.fits(member, ty)))
            }
            Value::Symbolic(symbolic) => self.shape_fits(&symbolic.shape, ty) == Some(true),
            Value::Data(built) if *ty == ANY => built.fields.iter().all(|it| self.fits(it, ty)),
            Value::Data(built) => ty.as_data().is_some_and(|data| {
                let constructor = data.datatype.constructors.get(built.constructor);
                constructor.is_some_and(|own| {
                    own.name == built.name && own.fields.len() == built.fields.len()
                }) && (built.fields.iter().zip(data.fields(built.constructor)))
                    .all(|(value, field)| self.fits(value, &field.ty))
            }),
        }
    }

    fn shape_fits(&self, shape: &Shape, ty: &Type) -> Option<bool> {
        let member = element(ty)?;
        Some(match shape {
            Shape::Ranges(_) => agrees(&Type::Int, member),
            Shape::Unary(Op::Pow | Op::Pow1, base) => self.fits(base, member),
            Shape::Unary(Op::Dom, inner) => self.fits(inner, &relation(member, &ANY)),
            Shape::Unary(_, inverted) => {
                let (source, target) = sides(member)?;
                self.fits(inverted, &relation(target, source))
            }
            Shape::Binary(op, left, right) => {
                let types = operand_types(*op, ty)?;
                self.fits(left, &types.0) && self.fits(right, &types.1)
            }
            Shape::Call(callee, sets) => {
                agrees(&callee.result(), ty)
                    && sets.iter().zip(callee.arguments()).all(|(set, var)| self.fits(set, &var.ty))
            }
            Shape::Comprehension(closure) => {
                agrees(closure.term.ty(), ty)
                    && closure.captured.iter().all(|(var, value)| self.fits(value, &var.ty))
            }
        })
    }
}

/// The types of the operands of a symbolic set of type `ty`.
pub(super) fn operand_types(op: Op, ty: &Type) -> Option<(Type, Type)> {
    let sets = |(left, right): (&Type, &Type)| (Type::set(left.clone()), Type::set(right.clone()));
    let member = element(ty)?;
    match op {
        Op::Union | Op::Inter | Op::Minus | Op::Override => return Some((ty.clone(), ty.clone())),
        Op::Arrow(_) => return sides(element(member)?).map(sets),
        _ => {}
    }
    let (source, target) = sides(member)?;
    Some(match op {
        Op::Product => sets((source, target)),
        Op::DomRestrict | Op::DomSubtract => (Type::set(source.clone()), ty.clone()),
        Op::RanRestrict | Op::RanSubtract => (ty.clone(), Type::set(target.clone())),
        Op::Compose => (relation(source, &ANY), relation(&ANY, target)),
        Op::Direct => {
            let (left, right) = sides(target)?;
            (relation(source, left), relation(source, right))
        }
        Op::Parallel => {
            let (from, to) = (sides(source)?, sides(target)?);
            (relation(from.0, to.0), relation(from.1, to.1))
        }
        _ => return None,
    })
}

fn relation(source: &Type, target: &Type) -> Type {
    Type::relation(source.clone(), target.clone())
}

fn element(ty: &Type) -> Option<&Type> {
    if *ty == ANY { Some(ty) } else { ty.element() }
}

fn sides(ty: &Type) -> Option<(&Type, &Type)> {
    if *ty == ANY { Some((ty, ty)) } else { ty.as_pair() }
}

fn agrees(actual: &Type, wanted: &Type) -> bool {
    match (actual, wanted) {
        (Type::Set(actual), Type::Set(wanted)) => agrees(actual, wanted),
        (Type::Pair(actual), Type::Pair(wanted)) => {
            agrees(&actual.0, &wanted.0) && agrees(&actual.1, &wanted.1)
        }
        _ => *wanted == ANY || actual == wanted,
    }
}
