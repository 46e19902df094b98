//! The operators that theories define.
//!
//! Whatever passes the checks here is a definition in the strict sense: some function satisfies it,
//! whether or not its obligations can be proved. Outside its condition nothing is known of it.

use std::sync::Arc;

use indexmap::IndexSet;

use super::recursion::{MAX_NESTING, descends, guarded, is_itself, nesting};
use super::{Callee, Flaw, MAX_WEIGHT, all_distinct};
use crate::{Digest, GENERATED_MARKS, Name, Term, Type, Var, well_definedness};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub name: Name,
    pub arguments: Vec<Var>,
    /// `Type::Pred` for a predicate.
    pub result: Type,
    /// Where it is well defined.
    pub condition: Term,
    pub is_infix: bool,
    /// Whether it belongs to the standard library, whose definitions the evaluator knows.
    pub in_library: bool,
}

/// What a theory says of an operator. A body calls the operator through [`Signature::itself`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Definition {
    Direct(Term),
    /// By cases of the argument at an index. It is not defined for a constructor without a case.
    Recursive {
        on: usize,
        cases: Vec<Case>,
    },
    /// The variant is a natural number or a finite set, which each call of itself has to lower.
    Measured {
        variant: Term,
        body: Term,
    },
    Axiomatic,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Case {
    pub constructor: usize,
    /// They hide arguments that are spelled alike.
    pub fields: Vec<Var>,
    pub body: Term,
}

#[derive(Clone, Debug)]
pub enum Meaning {
    Direct(Term),
    /// A body in which each call of the operator itself is guarded by the fall of its variant.
    Measured(Term),
    Recursive {
        on: usize,
        cases: Vec<Case>,
    },
    Axiomatic,
    /// The operator in whose definition it stands.
    Itself,
    /// The values of a datatype over a set for each of its parameters.
    Set,
    Constructor(usize),
    /// The index of a constructor, and of one of its fields.
    Destructor(usize, usize),
    Tester(usize),
}

/// The operators of the standard library that are not computed from their definitions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Native {
    Sequences,
    Sum,
    Closure,
}

#[derive(Debug)]
pub struct Operator {
    pub signature: Signature,
    /// The type parameters, all of which occur in the signature.
    pub parameters: Vec<Name>,
    pub meaning: Meaning,
    pub native: Option<Native>,
    /// About how many nodes its body has, once the direct definitions in it are written out.
    pub weight: usize,
    /// How many times a type argument can occur in the types at which it comes to call others.
    growth: usize,
    pub(crate) digest: Digest,
}

impl Signature {
    /// That of a prefix operator which is always defined.
    pub fn new(name: impl Into<Name>, arguments: Vec<Var>, result: Type) -> Signature {
        let (name, condition) = (name.into(), Term::top());
        Signature { name, arguments, result, condition, is_infix: false, in_library: false }
    }

    /// Stands for the operator within its own definition.
    pub fn itself(&self) -> Arc<Operator> {
        Operator::unchecked(self.clone(), self.parameters(), Meaning::Itself)
    }

    pub(super) fn parameters(&self) -> Vec<Name> {
        let types = self.arguments.iter().map(|argument| &argument.ty).chain([&self.result]);
        Vec::from_iter(types.flat_map(Type::carrier_sets).collect::<IndexSet<Name>>())
    }

    /// That a term has a type, and names nothing but the arguments, `more` and the type parameters.
    fn admits(&self, term: &Term, ty: &Type, more: &[Var]) -> Result<(), Flaw> {
        let is_known = |var: &Var| {
            more.iter().chain(&self.arguments).find(|own| own.name == var.name) == Some(var)
        };
        let parameters = self.parameters();
        if term.ty() != ty || term.is_modal() {
            return Err(Flaw::IllTyped);
        } else if let Some(var) = term.free_vars().into_iter().find(|var| !is_known(var)) {
            return Err(Flaw::UnknownName(var.name));
        }
        // The prover makes up such names, and does not look into definitions for clashes.
        let mut bound = Vec::new();
        term.walk(&mut |part| bound.extend(part.as_binding().into_iter().flat_map(|it| &it.vars)));
        if let Some(var) = bound.into_iter().find(|var| var.name.starts_with(GENERATED_MARKS)) {
            return Err(Flaw::UnknownName(var.name.clone()));
        }
        let other = term.carrier_sets().into_iter().find(|used| !parameters.contains(used));
        other.map_or(Ok(()), |name| Err(Flaw::UnknownType(name)))
    }

    /// The same of a term that may not be recursive.
    fn admits_plain(&self, term: &Term, ty: &Type) -> Result<(), Flaw> {
        self.admits(term, ty, &[])?;
        let call = term.calls().into_iter().find(|call| is_itself(call));
        call.map_or(Ok(()), |call| Err(Flaw::MayNotEnd(call.clone())))
    }

    /// The same of a body, which may call this operator at the same types.
    fn admits_body(&self, body: &Term, fields: &[Var]) -> Result<(), Flaw> {
        self.admits(body, &self.result, fields)?;
        let own: Vec<Type> = self.parameters().into_iter().map(Type::Given).collect();
        let is_other = |call: &&Term| {
            let callee = call.as_call().filter(|_| is_itself(call)).map(|call| call.0);
            callee.is_some_and(|it| {
                let Signature { name, arguments, result, .. } = &it.operator().signature;
                (name, arguments, result, it.types())
                    != (&self.name, &self.arguments, &self.result, &own[..])
            })
        };
        let other = body.calls().into_iter().find(is_other);
        other.map_or(Ok(()), |call| Err(Flaw::MayNotEnd(call.clone())))
    }

    /// Gives the condition that the argument is built by a constructor that has a case.
    fn admits_cases(&self, on: usize, cases: &[Case]) -> Result<Term, Flaw> {
        let argument = self.arguments.get(on).ok_or(Flaw::IllTyped)?;
        let data = argument.ty.as_data().filter(|_| !cases.is_empty()).ok_or(Flaw::IllTyped)?;
        for Case { constructor, fields, body } in cases {
            let types = |fields: &[Var]| Vec::from_iter(fields.iter().map(|it| it.ty.clone()));
            if !data.constructors().contains(constructor)
                || types(fields) != types(&data.fields(*constructor))
            {
                return Err(Flaw::IllTyped);
            }
            all_distinct(fields.iter().map(|field| &field.name))?;
            self.admits_body(body, fields)?;
            descends(body, on, argument, fields)?;
        }
        all_distinct(cases.iter().map(|case| &data.datatype.constructors[case.constructor].name))?;
        Ok(match cases.len() == data.constructors().len() {
            true => Term::top(),
            false => {
                Term::or(cases.iter().map(|it| data.is_built_by(it.constructor, &argument.term())))
            }
        })
    }
}

impl Operator {
    pub fn new(mut signature: Signature, definition: Definition) -> Result<Arc<Operator>, Flaw> {
        all_distinct(signature.arguments.iter().map(|argument| &argument.name))?;
        signature.admits_plain(&signature.condition, &Type::Pred)?;
        if signature.arguments.iter().any(|argument| argument.ty == Type::Pred) {
            return Err(Flaw::IllTyped);
        }
        let meaning = match definition {
            Definition::Axiomatic => Meaning::Axiomatic,
            Definition::Direct(body) => {
                signature.admits_plain(&body, &signature.result)?;
                Meaning::Direct(body)
            }
            Definition::Measured { variant, body } => {
                let is_set = variant.ty().element().is_some();
                signature.admits_plain(&variant, if is_set { variant.ty() } else { &Type::Int })?;
                signature.admits_body(&body, &[])?;
                if nesting(&body) > MAX_NESTING {
                    return Err(Flaw::NestedTooDeeply);
                }
                Meaning::Measured(guarded(&signature, &variant, &body))
            }
            Definition::Recursive { on, cases } => {
                let is_covered = signature.admits_cases(on, &cases)?;
                signature.condition = Term::and([signature.condition, is_covered]);
                Meaning::Recursive { on, cases }
            }
        };
        let parameters = signature.parameters();
        let operator = Operator::unchecked(signature, parameters, meaning);
        if operator.growth > MAX_WEIGHT { Err(Flaw::TooLarge) } else { Ok(operator) }
    }

    pub(super) fn unchecked(
        signature: Signature,
        parameters: Vec<Name>,
        meaning: Meaning,
    ) -> Arc<Self> {
        let definition = match &meaning {
            Meaning::Direct(body) => Digest::of_list("direct", [Digest::of(body)]),
            Meaning::Measured(body) => Digest::of_list("measured", [Digest::of(body)]),
            Meaning::Recursive { on, cases } => {
                let each = cases.iter().map(|Case { constructor, fields, body }| {
                    Digest::of_declaration(&constructor.to_string(), fields).then(Digest::of(body))
                });
                Digest::of_list(&format!("cases of {on}"), each)
            }
            // The types in the signature say which datatype the others belong to.
            _ => Digest::of_list(&format!("{meaning:?}"), []),
        };
        let Signature { name, arguments, result, condition, is_infix, in_library } = &signature;
        let result = Digest::of(&Var::new("", result.clone()).term());
        let parts =
            [Digest::of_declaration(name, arguments), result, Digest::of(condition), definition];
        let digest = Digest::of_list(&format!("operator {is_infix} {in_library}"), parts);
        let native = match &**name {
            "seq" if *in_library => Some(Native::Sequences),
            "sum" if *in_library => Some(Native::Sum),
            "closure" if *in_library => Some(Native::Closure),
            _ => None,
        };
        let weight = match &meaning {
            Meaning::Direct(body) => weight(body).saturating_add(weight(condition)),
            _ => 1,
        };
        let bodies = match &meaning {
            Meaning::Direct(body) | Meaning::Measured(body) => vec![body],
            Meaning::Recursive { cases, .. } => cases.iter().map(|case| &case.body).collect(),
            _ => Vec::new(),
        };
        let growth = growth(bodies.into_iter().chain([condition]));
        Arc::new(Operator { signature, parameters, meaning, native, weight, growth, digest })
    }

    pub(super) fn opaque(&self) -> Operator {
        let Signature { name, arguments, result, .. } = &self.signature;
        Operator {
            signature: Signature::new(name.clone(), arguments.clone(), result.clone()),
            parameters: self.parameters.clone(),
            meaning: Meaning::Axiomatic,
            native: None,
            weight: 1,
            growth: 1,
            digest: Digest::of_list("opaque", [self.digest]),
        }
    }

    /// That its condition is well defined, that its body is wherever the condition holds, and that
    /// its variant falls.
    pub fn well_definedness(self: &Arc<Self>) -> Term {
        let types = self.parameters.iter().cloned().map(Type::Given).collect();
        let callee = Callee::new(self.clone(), types);
        let Signature { arguments, condition, .. } = &self.signature;
        let of_bodies = callee.patterns().into_iter().filter_map(|(vars, args)| {
            let goal = well_definedness(&callee.unfold(&args)?);
            Some(Term::forall(&vars, Term::implies(callee.condition_at(&args), goal)))
        });
        Term::and(
            [Term::forall(arguments, well_definedness(condition))].into_iter().chain(of_bodies),
        )
    }
}

/// Calls at the operator's own parameters share their instances. Each other one makes new ones.
fn growth<'a>(terms: impl Iterator<Item = &'a Term>) -> usize {
    let calls = terms.flat_map(Term::calls).filter_map(Term::as_call);
    let (mut shared, mut new) = (1, 0_usize);
    for callee in calls.map(|call| call.0).collect::<IndexSet<&Callee>>() {
        let (types, own) = (callee.types().iter(), callee.operator().growth);
        match types.clone().all(|ty| matches!(ty, Type::Given(_))) {
            true => shared = own.max(shared),
            false => {
                new = new
                    .saturating_add(types.flat_map(Type::carrier_sets).count().saturating_mul(own))
            }
        }
    }
    shared.max(new)
}

fn weight(term: &Term) -> usize {
    let callees = term.calls().into_iter().filter_map(Term::as_call);
    callees.map(|(callee, _)| callee.operator().weight).fold(term.size(), usize::saturating_add)
}
