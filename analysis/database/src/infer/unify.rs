//! Types with unknown parts, and their unification.

use std::sync::Arc;

use eventb_logic::{Datatype, Name, Type};

/// Far above any real type, and low enough that types which double at each step are refused at once.
pub(super) const MAX_TYPE_SIZE: usize = 2_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Ty(u32);

#[derive(Clone)]
enum Slot {
    Unknown,
    Same(Ty),
    Known(Type),
    Set(Ty),
    Pair(Ty, Ty),
    Data(Arc<Datatype>, Arc<[Ty]>),
}

pub(super) struct Types {
    slots: Vec<Slot>,
    /// Steps left for the operation under way.
    fuel: usize,
}

impl Types {
    pub(super) const PRED: Ty = Ty(0);
    pub(super) const INT: Ty = Ty(1);
    pub(super) const BOOL: Ty = Ty(2);

    pub(super) fn new() -> Types {
        let mut slots = Vec::with_capacity(32);
        slots.extend([Type::Pred, Type::Int, Type::Bool].map(Slot::Known));
        Types { slots, fuel: 0 }
    }

    fn add(&mut self, slot: Slot) -> Ty {
        self.slots.push(slot);
        Ty(self.slots.len() as u32 - 1)
    }

    pub(super) fn unknown(&mut self) -> Ty {
        self.add(Slot::Unknown)
    }

    pub(super) fn known(&mut self, ty: &Type) -> Ty {
        self.add(Slot::Known(ty.clone()))
    }

    pub(super) fn set(&mut self, element: Ty) -> Ty {
        self.add(Slot::Set(element))
    }

    pub(super) fn pair(&mut self, left: Ty, right: Ty) -> Ty {
        self.add(Slot::Pair(left, right))
    }

    pub(super) fn relation(&mut self, source: Ty, target: Ty) -> Ty {
        let pair = self.pair(source, target);
        self.set(pair)
    }

    /// A type of a signature, with these in place of its type parameters.
    pub(super) fn instance(&mut self, ty: &Type, parameters: &[(&Name, Ty)]) -> Ty {
        let slot = match ty {
            Type::Pred => return Types::PRED,
            Type::Given(name) if let Some(own) = parameters.iter().find(|own| own.0 == name) => {
                return own.1;
            }
            Type::Set(element) => Slot::Set(self.instance(element, parameters)),
            Type::Pair(pair) => {
                Slot::Pair(self.instance(&pair.0, parameters), self.instance(&pair.1, parameters))
            }
            Type::Data(data) => {
                let arguments = data.arguments.iter().map(|ty| self.instance(ty, parameters));
                Slot::Data(data.datatype.clone(), arguments.collect())
            }
            Type::Int | Type::Bool | Type::Given(_) => Slot::Known(ty.clone()),
        };
        self.add(slot)
    }

    fn root(&self, mut ty: Ty) -> (Ty, &Slot) {
        loop {
            match &self.slots[ty.0 as usize] {
                Slot::Same(next) => ty = *next,
                slot => return (ty, slot),
            }
        }
    }

    /// The root of `ty`, with the outermost layer of a known type spelled out.
    fn opened(&mut self, ty: Ty) -> Slot {
        match self.root(ty).1.clone() {
            Slot::Known(Type::Set(element)) => Slot::Set(self.known(&element)),
            Slot::Known(Type::Pair(pair)) => Slot::Pair(self.known(&pair.0), self.known(&pair.1)),
            Slot::Known(Type::Data(data)) => {
                let arguments = data.arguments.iter().map(|ty| self.known(ty));
                Slot::Data(data.datatype.clone(), arguments.collect())
            }
            slot => slot,
        }
    }

    fn burn(&mut self) -> bool {
        self.fuel = self.fuel.saturating_sub(1);
        self.fuel > 0
    }

    /// Whether the last operation failed for a type's size.
    pub(super) fn overflowed(&self) -> bool {
        self.fuel == 0
    }

    pub(super) fn unify(&mut self, a: Ty, b: Ty) -> bool {
        self.fuel = 2 * MAX_TYPE_SIZE;
        self.merge(a, b)
    }

    fn merge(&mut self, a: Ty, b: Ty) -> bool {
        let ((a, a_slot), (b, b_slot)) = (self.root(a), self.root(b));
        match (a_slot, b_slot) {
            _ if a == b => true,
            (Slot::Known(a), Slot::Known(b)) => a == b,
            // The newer points to the older, which keeps chains short.
            (Slot::Unknown, Slot::Unknown) => self.assign(Ty(a.0.max(b.0)), Ty(a.0.min(b.0))),
            (Slot::Unknown, _) => self.assign(a, b),
            (_, Slot::Unknown) => self.assign(b, a),
            _ => {
                self.burn()
                    && match (self.opened(a), self.opened(b)) {
                        (Slot::Set(a), Slot::Set(b)) => self.merge(a, b),
                        (Slot::Pair(a, c), Slot::Pair(b, d)) => {
                            self.merge(a, b) && self.merge(c, d)
                        }
                        (Slot::Data(a, c), Slot::Data(b, d)) => {
                            a == b && c.iter().zip(&*d).all(|(c, d)| self.merge(*c, *d))
                        }
                        _ => false,
                    }
            }
        }
    }

    fn assign(&mut self, unknown: Ty, value: Ty) -> bool {
        let possible = self.avoids(value, unknown);
        if possible {
            self.slots[unknown.0 as usize] = Slot::Same(value);
        }
        possible
    }

    fn avoids(&mut self, ty: Ty, unknown: Ty) -> bool {
        self.burn()
            && match self.root(ty) {
                (_, &Slot::Set(element)) => self.avoids(element, unknown),
                (_, &Slot::Pair(a, b)) => self.avoids(a, unknown) && self.avoids(b, unknown),
                (_, Slot::Data(_, arguments)) => {
                    arguments.clone().iter().all(|ty| self.avoids(*ty, unknown))
                }
                (root, _) => root != unknown,
            }
    }

    /// The type, if no part of it is unknown.
    pub(super) fn resolve(&mut self, ty: Ty) -> Option<Type> {
        self.fuel = MAX_TYPE_SIZE;
        self.spell(ty, None).filter(|ty| self.affords(ty))
    }

    fn affords(&mut self, ty: &Type) -> bool {
        self.burn()
            && match ty {
                Type::Set(element) => self.affords(element),
                Type::Pair(pair) => self.affords(&pair.0) && self.affords(&pair.1),
                Type::Data(data) => data.arguments.iter().all(|ty| self.affords(ty)),
                _ => true,
            }
    }

    /// For messages, with `?` for what is unknown.
    pub(super) fn show(&mut self, ty: Ty) -> String {
        self.fuel = MAX_TYPE_SIZE;
        let spelled = self.spell(ty, Some(&Type::Given("?".into())));
        spelled.map_or_else(|| "…".to_owned(), |ty| ty.to_string())
    }

    fn spell(&mut self, ty: Ty, unknown: Option<&Type>) -> Option<Type> {
        self.burn().then_some(())?;
        match *self.root(ty).1 {
            Slot::Known(ref known) => Some(known.clone()),
            Slot::Set(element) => Some(Type::set(self.spell(element, unknown)?)),
            Slot::Pair(a, b) => Some(Type::pair(self.spell(a, unknown)?, self.spell(b, unknown)?)),
            Slot::Data(ref datatype, ref arguments) => {
                let (datatype, arguments) = (datatype.clone(), arguments.clone());
                let arguments = arguments.iter().map(|ty| self.spell(*ty, unknown));
                Some(Type::data(&datatype, arguments.collect::<Option<_>>()?))
            }
            Slot::Unknown | Slot::Same(_) => unknown.cloned(),
        }
    }
}
