//! Types in place of type parameters or carrier sets, all at once.

use crate::{Binding, Callee, Kind, Modal, Name, Op, Term, Type, Var};

impl Type {
    pub fn instantiate(&self, types: &[(Name, Type)]) -> Type {
        match self {
            Type::Given(name) => {
                types.iter().find(|own| own.0 == *name).map_or(self, |own| &own.1).clone()
            }
            Type::Set(element) => Type::set(element.instantiate(types)),
            Type::Pair(pair) => Type::pair(pair.0.instantiate(types), pair.1.instantiate(types)),
            Type::Data(data) if !data.arguments.is_empty() => {
                let arguments = data.arguments.iter().map(|argument| argument.instantiate(types));
                Type::data(&data.datatype, arguments.collect())
            }
            Type::Data(_) | Type::Pred | Type::Int | Type::Bool => self.clone(),
        }
    }

    /// Whether `other` is this type at some types for the names that are open. Those are added to
    /// `found`, and have to agree with what is there.
    pub fn matches(
        &self,
        other: &Type,
        is_open: &impl Fn(&Name) -> bool,
        found: &mut Vec<(Name, Type)>,
    ) -> bool {
        match (self, other) {
            (Type::Given(name), _) if is_open(name) && *other != Type::Pred => {
                match found.iter().find(|own| own.0 == *name) {
                    Some((_, known)) => return known == other,
                    None => found.push((name.clone(), other.clone())),
                }
                true
            }
            (Type::Set(a), Type::Set(b)) => a.matches(b, is_open, found),
            (Type::Pair(a), Type::Pair(b)) => {
                a.0.matches(&b.0, is_open, found) && a.1.matches(&b.1, is_open, found)
            }
            (Type::Data(a), Type::Data(b)) if a.datatype == b.datatype => {
                a.arguments.iter().zip(&b.arguments).all(|(a, b)| a.matches(b, is_open, found))
            }
            _ => self == other,
        }
    }
}

impl Var {
    pub fn instantiate(&self, types: &[(Name, Type)]) -> Var {
        Var::new(self.name.clone(), self.ty.instantiate(types))
    }
}

impl Term {
    pub fn instantiate(&self, types: &[(Name, Type)]) -> Term {
        let ty = self.ty().instantiate(types);
        let all = |args: &[Term]| args.iter().map(|arg| arg.instantiate(types)).collect();
        let kind = match self.kind() {
            _ if types.is_empty() => return self.clone(),
            // The type of an event's name holds that name, which may be a set's too.
            Kind::Int(_) | Kind::Op(Op::Modal(Modal::Event), _) => return self.clone(),
            Kind::Op(Op::Carrier, _) => return ty.element().map_or(self.clone(), Term::universe),
            Kind::Var(var) => Kind::Var(var.instantiate(types)),
            Kind::Op(op, args) => Kind::Op(*op, all(args)),
            Kind::Call(callee, args) if callee.types().is_empty() => {
                Kind::Call(callee.clone(), all(args))
            }
            Kind::Call(callee, args) => {
                let own = callee.types().iter().map(|ty| ty.instantiate(types)).collect();
                Kind::Call(Callee::new(callee.operator().clone(), own), all(args))
            }
            Kind::Bind(binding) => Kind::Bind(Box::new(Binding {
                binder: binding.binder,
                vars: binding.vars.iter().map(|var| var.instantiate(types)).collect(),
                predicate: binding.predicate.instantiate(types),
                expression: binding.expression.as_ref().map(|it| it.instantiate(types)),
            })),
        };
        Term::new(kind, ty)
    }
}
