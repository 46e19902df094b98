//! Calls of the operators of theories. An axiomatic one has no value here, so whatever the evaluator
//! says holds under every meaning that the axioms allow it.

use super::Undecided::{Undefined, Unknown};
use super::value::Shape;
use super::{Answer, Evaluator, Value};
use crate::{Callee, Meaning, Term, Type};

/// How many levels of terms the bodies under evaluation may have together, which bounds the stack.
const MAX_NESTING: usize = 2048;

impl Evaluator<'_> {
    /// That of a predicate is a `Value::Bool`.
    pub(super) fn call(&mut self, callee: &Callee, args: &[Term], ty: &Type) -> Answer<Value> {
        let values = self.values(args)?;
        let operator = callee.operator();
        if let Some(native) = operator.native {
            return self.natively(native, callee, values);
        }
        match (&operator.meaning, &values[..]) {
            (Meaning::Constructor(index), _) => {
                let fields = values.iter().map(|value| self.canonical(value));
                let fields = fields.collect::<Answer<_>>()?;
                Value::constructed(callee.name(), *index, fields).ok_or(Unknown)
            }
            (Meaning::Tester(index), [Value::Data(whole)]) => {
                Ok(Value::Bool(whole.constructor == *index))
            }
            (Meaning::Destructor(index, at), [Value::Data(whole)]) => whole
                .fields
                .get(*at)
                .filter(|_| whole.constructor == *index)
                .cloned()
                .ok_or(Undefined),
            (Meaning::Set, _) => {
                let data = ty.element().and_then(Type::as_data).ok_or(Unknown)?;
                let set = Value::symbolic(Shape::Call(callee.clone(), values.into()))?;
                self.written_out_if_small(data, set)
            }
            _ => self.scoped(|this| this.by_definition(callee, values)),
        }
    }

    fn by_definition(&mut self, callee: &Callee, values: Vec<Value>) -> Answer<Value> {
        for (var, value) in callee.arguments().iter().zip(&values) {
            self.bind(&var.name, value.clone());
        }
        // Only the library's definitions are known to be well defined.
        self.known_defined = callee.operator().signature.in_library;
        if self.within_definition(callee.condition())? == Value::Bool(false) {
            return Err(Undefined);
        }
        let body = match callee.meaning() {
            Meaning::Direct(body) | Meaning::Measured(body) => body,
            Meaning::Recursive { on, cases } => {
                let Value::Data(whole) = &values[*on] else { return Err(Unknown) };
                let case = cases.iter().find(|case| case.constructor == whole.constructor);
                let case = case.ok_or(Unknown)?;
                for (field, value) in case.fields.iter().zip(&whole.fields) {
                    self.bind(&field.name, value.clone());
                }
                &case.body
            }
            _ => return Err(Unknown),
        };
        self.within_definition(body)
    }

    /// What is undefined here is no fault of the call, which then has a value that is not known.
    fn within_definition(&mut self, term: &Term) -> Answer<Value> {
        let outer = self.nesting;
        self.nesting += 2 + term.height();
        let value = match term.ty() {
            _ if self.nesting > MAX_NESTING => Err(Unknown),
            Type::Pred => self.truth(term).map(Value::Bool),
            _ => self.value(term),
        };
        self.nesting = outer;
        value.or(Err(Unknown))
    }
}
