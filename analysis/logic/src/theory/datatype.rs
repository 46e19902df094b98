//! Datatypes, whose values are the finite trees of their constructors, and axiomatic types.

use std::sync::Arc;

use smol_str::format_smolstr;

use super::{Callee, Flaw, MAX_WEIGHT, Meaning, Operator, Signature, all_distinct};
use crate::{Digest, Name, Op, Term, Type, Var, fresh_name};

#[derive(Debug)]
pub struct Datatype {
    pub name: Name,
    pub parameters: Vec<Name>,
    /// None for an axiomatic type, which is a set that is not empty and is otherwise unknown.
    pub constructors: Vec<Constructor>,
    /// Its [weight](Data::weight) is the first, plus the second times that of each argument.
    weights: (usize, Vec<usize>),
    pub(crate) digest: Digest,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constructor {
    pub name: Name,
    /// Each is named after its destructor. In its type, a `Type::Given` with the datatype's name
    /// stands for the datatype itself, at its own parameters.
    pub fields: Vec<Var>,
}

/// A datatype at some types, one for each of its parameters.
#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Data {
    pub datatype: Arc<Datatype>,
    pub arguments: Vec<Type>,
}

impl Datatype {
    pub fn new(
        name: Name,
        parameters: Vec<Name>,
        constructors: Vec<Constructor>,
    ) -> Result<Arc<Datatype>, Flaw> {
        let datatype = Datatype::unchecked(name, parameters, constructors);
        let Datatype { name, parameters, constructors, .. } = &*datatype;
        all_distinct(parameters.iter().chain([name]))?;
        all_distinct(constructors.iter().map(|constructor| &constructor.name))?;
        for constructor in constructors {
            all_distinct(constructor.fields.iter().map(|field| &field.name))?;
        }
        let used: Vec<Name> = datatype.field_types().flat_map(Type::carrier_sets).collect();
        if let Some(other) =
            used.into_iter().find(|used| used != name && !parameters.contains(used))
        {
            return Err(Flaw::UnknownType(other));
        } else if datatype.field_types().any(|ty| *ty == Type::Pred) {
            return Err(Flaw::IllTyped);
        } else if datatype.weight(parameters.iter().map(|_| 1)) > MAX_WEIGHT {
            return Err(Flaw::TooLarge);
        } else if datatype.field_types().any(|ty| is_within_set(name, ty)) {
            return Err(Flaw::RecursionInSet);
        } else if (0..constructors.len()).all(|index| datatype.recurs_in(index)) {
            return Err(Flaw::NoBaseCase);
        }
        Ok(datatype)
    }

    pub fn axiomatic(name: Name) -> Arc<Datatype> {
        Datatype::unchecked(name, Vec::new(), Vec::new())
    }

    fn unchecked(name: Name, parameters: Vec<Name>, constructors: Vec<Constructor>) -> Arc<Self> {
        let each = constructors.iter().map(|own| Digest::of_declaration(&own.name, &own.fields));
        let head = Digest::of_list(&name, parameters.iter().map(|it| Digest::of_list(it, [])));
        let digest = Digest::of_list("datatype", [head].into_iter().chain(each));
        let weight_with = |heavy: Option<&Name>| {
            let fields = constructors.iter().flat_map(|own| &own.fields);
            let of_name = |given: &Name| usize::from(*given == name || Some(given) == heavy);
            fields.map(|field| weight(&field.ty, &of_name)).fold(1, usize::saturating_add)
        };
        let fixed = weight_with(None);
        let weights =
            (fixed, parameters.iter().map(|it| (weight_with(Some(it)) - fixed).max(1)).collect());
        Arc::new(Datatype { name, parameters, constructors, weights, digest })
    }

    fn weight(&self, arguments: impl Iterator<Item = usize>) -> usize {
        let each =
            self.weights.1.iter().zip(arguments).map(|(times, own)| times.saturating_mul(own));
        each.fold(self.weights.0, usize::saturating_add)
    }

    pub fn is_axiomatic(&self) -> bool {
        self.constructors.is_empty()
    }

    /// Whether a constructor has a field that holds values of the datatype.
    pub fn recurs_in(&self, constructor: usize) -> bool {
        self.constructors[constructor].fields.iter().any(|field| field.ty.mentions(&self.name))
    }

    pub fn is_recursive(&self) -> bool {
        self.field_types().any(|ty| ty.mentions(&self.name))
    }

    fn field_types(&self) -> impl Iterator<Item = &Type> {
        self.constructors.iter().flat_map(|own| &own.fields).map(|field| &field.ty)
    }

    /// The names that it declares: its set form, then each constructor with its destructors.
    pub fn operators(self: &Arc<Self>) -> Vec<Arc<Operator>> {
        let mut meanings = vec![Meaning::Set];
        for (index, constructor) in self.constructors.iter().enumerate() {
            meanings.push(Meaning::Constructor(index));
            meanings.extend((0..constructor.fields.len()).map(|at| Meaning::Destructor(index, at)));
        }
        meanings.into_iter().map(|meaning| self.operator(meaning)).collect()
    }

    fn operator(self: &Arc<Self>, meaning: Meaning) -> Arc<Operator> {
        let arguments = self.parameters.iter().cloned().map(Type::Given).collect();
        let data = Arc::new(Data { datatype: self.clone(), arguments });
        let whole = Var::new("?value", Type::Data(data.clone()));
        let mut condition = Term::top();
        let (name, arguments, result) = match meaning {
            Meaning::Constructor(index) => {
                (self.constructors[index].name.clone(), data.fields(index), whole.ty)
            }
            Meaning::Destructor(index, at) => {
                let field = data.fields(index).swap_remove(at);
                condition = data.is_built_by(index, &whole.term());
                (field.name, vec![whole], field.ty)
            }
            Meaning::Tester(index) => {
                (format_smolstr!("{}?", self.constructors[index].name), vec![whole], Type::Pred)
            }
            _ => {
                let set =
                    |name: &Name| Var::new(name.clone(), Type::set(Type::Given(name.clone())));
                (self.name.clone(), self.parameters.iter().map(set).collect(), Type::set(whole.ty))
            }
        };
        let signature = Signature { condition, ..Signature::new(name, arguments, result) };
        Operator::unchecked(signature, self.parameters.clone(), meaning)
    }
}

fn weight(ty: &Type, of_name: &impl Fn(&Name) -> usize) -> usize {
    match ty {
        Type::Given(name) => of_name(name),
        Type::Set(element) => weight(element, of_name).saturating_add(1),
        Type::Pair(pair) => weight(&pair.0, of_name).saturating_add(weight(&pair.1, of_name)),
        Type::Data(data) => {
            data.datatype.weight(data.arguments.iter().map(|it| weight(it, of_name)))
        }
        Type::Pred | Type::Int | Type::Bool => 1,
    }
}

/// Whether values of the type `name` are held in a set somewhere within values of `ty`.
fn is_within_set(name: &Name, ty: &Type) -> bool {
    match ty {
        Type::Set(element) => element.mentions(name),
        Type::Pair(pair) => is_within_set(name, &pair.0) || is_within_set(name, &pair.1),
        Type::Data(data) => data.bindings().iter().any(|(parameter, argument)| {
            argument.mentions(name)
                && (is_within_set(name, argument)
                    || data.datatype.field_types().any(|ty| is_within_set(parameter, ty)))
        }),
        Type::Pred | Type::Int | Type::Bool | Type::Given(_) => false,
    }
}

impl Data {
    fn bindings(&self) -> Vec<(Name, Type)> {
        self.datatype.parameters.iter().cloned().zip(self.arguments.iter().cloned()).collect()
    }

    /// How many parts its fields have, with each datatype in them written out but for recursion.
    /// Nesting can double this at each level, so whatever walks through them asks first.
    pub fn weight(&self) -> usize {
        self.datatype.weight(self.arguments.iter().map(|argument| weight(argument, &|_| 1)))
    }

    pub fn is_heavy(&self) -> bool {
        self.weight() > MAX_WEIGHT
    }

    /// The indices of its constructors.
    pub fn constructors(&self) -> std::ops::Range<usize> {
        0..self.datatype.constructors.len()
    }

    /// The fields of a constructor, at these types.
    pub fn fields(self: &Arc<Self>, constructor: usize) -> Vec<Var> {
        let mut types = self.bindings();
        types.push((self.datatype.name.clone(), Type::Data(self.clone())));
        let fields = self.datatype.constructors[constructor].fields.iter();
        fields.map(|field| field.instantiate(&types)).collect()
    }

    /// Whether it is not recursive, and each of its fields has a type that passes the test.
    pub fn is_finite_if(self: &Arc<Self>, is_finite: impl Fn(&Type) -> bool) -> bool {
        let mut fields = self.constructors().flat_map(|index| self.fields(index));
        !self.datatype.is_axiomatic()
            && !self.datatype.is_recursive()
            && !self.is_heavy()
            && fields.all(|field| is_finite(&field.ty))
    }

    fn call(&self, meaning: Meaning, args: Vec<Term>) -> Term {
        Callee::new(self.datatype.operator(meaning), self.arguments.clone()).call(args)
    }

    /// Its values whose members of each parameter are in the given set: `List(S)`.
    pub fn over(&self, sets: Vec<Term>) -> Term {
        self.call(Meaning::Set, sets)
    }

    pub fn construct(&self, constructor: usize, fields: Vec<Term>) -> Term {
        self.call(Meaning::Constructor(constructor), fields)
    }

    pub fn destruct(&self, constructor: usize, field: usize, value: &Term) -> Term {
        self.call(Meaning::Destructor(constructor, field), vec![value.clone()])
    }

    /// [`Data::is_built_by`] as an atom, which text cannot spell.
    pub fn test(&self, constructor: usize, value: &Term) -> Term {
        self.call(Meaning::Tester(constructor), vec![value.clone()])
    }

    /// `∃head, tail·value = cons(head, tail)`, or `⊤` where there is no other constructor.
    pub fn is_built_by(self: &Arc<Self>, constructor: usize, value: &Term) -> Term {
        if self.datatype.constructors.len() == 1 {
            return Term::top();
        }
        let fields = self.fresh_fields(constructor, |name| value.mentions(name));
        let built = self.construct(constructor, fields.iter().map(Var::term).collect());
        Term::exists(&fields, Term::binary(Op::Eq, value.clone(), built))
    }

    /// The fields of a constructor, under distinct names that are not taken.
    pub(super) fn fresh_fields(
        self: &Arc<Self>,
        constructor: usize,
        is_taken: impl Fn(&str) -> bool,
    ) -> Vec<Var> {
        let mut fields: Vec<Var> = Vec::new();
        for Var { name, ty } in self.fields(constructor) {
            let is_taken = |new: &str| is_taken(new) || fields.iter().any(|own| own.name == new);
            fields.push(Var::new(fresh_name(&name, is_taken), ty));
        }
        fields
    }

    /// For each field of a constructor, the set that it is in where the value is in `whole`, which
    /// is the datatype [over](Data::over) `sets`.
    pub fn field_sets(&self, constructor: usize, sets: &[Term], whole: &Term) -> Vec<Term> {
        let Datatype { parameters, constructors, .. } = &*self.datatype;
        let set_of = |name: &Name| match parameters.iter().position(|own| own == name) {
            Some(index) => sets[index].clone(),
            None => whole.clone(),
        };
        constructors[constructor].fields.iter().map(|it| Term::values_of(&it.ty, &set_of)).collect()
    }
}
