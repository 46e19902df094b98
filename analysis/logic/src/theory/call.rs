//! An operator at some types, and the terms that call it.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};
use std::{cmp, fmt};

use super::recursion::is_itself;
use super::{Case, Data, Meaning, Operator};
use crate::{Kind, Name, Op, Substitution, Term, Type, Var};

#[derive(Clone)]
pub struct Callee(Arc<Instance>);

struct Instance {
    operator: Arc<Operator>,
    types: Vec<Type>,
    definition: OnceLock<Typed>,
}

/// The operator's definition at the instance's types.
struct Typed {
    arguments: Vec<Var>,
    condition: Term,
    meaning: Meaning,
}

impl Callee {
    /// `types` has one for each of the operator's parameters.
    pub(crate) fn new(operator: Arc<Operator>, types: Vec<Type>) -> Callee {
        Callee(Arc::new(Instance { operator, types, definition: OnceLock::new() }))
    }

    pub fn operator(&self) -> &Arc<Operator> {
        &self.0.operator
    }

    pub fn name(&self) -> &Name {
        &self.operator().signature.name
    }

    pub fn types(&self) -> &[Type] {
        &self.0.types
    }

    fn bindings(&self) -> Vec<(Name, Type)> {
        self.operator().parameters.iter().cloned().zip(self.types().iter().cloned()).collect()
    }

    /// It trusts its caller to pass well-typed arguments.
    pub fn call(&self, args: Vec<Term>) -> Term {
        Term::new(Kind::Call(self.clone(), args.into()), self.result())
    }

    /// Another operator with these arguments and result, of which nothing is known.
    pub fn opaque(&self) -> Callee {
        Callee::new(Arc::new(self.operator().opaque()), self.types().to_vec())
    }

    pub fn result(&self) -> Type {
        self.operator().signature.result.instantiate(&self.bindings())
    }

    fn typed(&self) -> &Typed {
        self.0.definition.get_or_init(|| {
            let (types, operator) = (self.bindings(), self.operator());
            let vars = |vars: &[Var]| vars.iter().map(|var| var.instantiate(&types)).collect();
            // A new one, since an instance that held itself would never be freed.
            let again = Callee::new(operator.clone(), self.types().to_vec());
            let typed = |body: &Term| {
                body.instantiate(&types).map_calls(&mut |call| match is_itself(&call) {
                    true => again.call(call.children().cloned().collect()),
                    false => call,
                })
            };
            let case = |Case { constructor, fields, body }: &Case| Case {
                constructor: *constructor,
                fields: vars(fields),
                body: typed(body),
            };
            let meaning = match &operator.meaning {
                Meaning::Direct(body) => Meaning::Direct(body.instantiate(&types)),
                Meaning::Measured(body) => Meaning::Measured(typed(body)),
                Meaning::Recursive { on, cases } => {
                    Meaning::Recursive { on: *on, cases: cases.iter().map(case).collect() }
                }
                without_body => without_body.clone(),
            };
            let condition = operator.signature.condition.instantiate(&types);
            Typed { arguments: vars(&operator.signature.arguments), condition, meaning }
        })
    }

    pub fn arguments(&self) -> &[Var] {
        &self.typed().arguments
    }

    /// In terms of its [arguments](Callee::arguments).
    pub fn condition(&self) -> &Term {
        &self.typed().condition
    }

    pub fn meaning(&self) -> &Meaning {
        &self.typed().meaning
    }

    pub fn condition_at(&self, args: &[Term]) -> Term {
        Substitution::of(self.arguments(), args).apply(self.condition())
    }

    /// What a call equals where its condition holds. `None` if the operator has no body, or goes by
    /// cases and the argument is not written with a constructor.
    pub fn unfold(&self, args: &[Term]) -> Option<Term> {
        let mut values = Substitution::of(self.arguments(), args);
        let body = match self.meaning() {
            Meaning::Direct(body) | Meaning::Measured(body) => body,
            Meaning::Recursive { on, cases } => {
                let (_, constructor, parts) = args[*on].as_constructed()?;
                let case = cases.iter().find(|case| case.constructor == constructor)?;
                for (field, part) in case.fields.iter().zip(parts) {
                    values.insert(field.name.clone(), part.clone());
                }
                &case.body
            }
            _ => return None,
        };
        Some(values.apply(body))
    }

    /// The most general arguments that [unfold](Callee::unfold), each with the names in them.
    pub fn patterns(&self) -> Vec<(Vec<Var>, Vec<Term>)> {
        let vars = self.arguments();
        let args: Vec<Term> = vars.iter().map(Var::term).collect();
        let (on, cases) = match self.meaning() {
            Meaning::Direct(_) | Meaning::Measured(_) => return vec![(vars.to_vec(), args)],
            Meaning::Recursive { on, cases } => (*on, cases),
            _ => return Vec::new(),
        };
        let Some(data) = vars[on].ty.as_data() else { return Vec::new() };
        let pattern = |case: &Case| {
            let is_taken = |name: &str| vars.iter().any(|var| var.name == name);
            let (fields, mut args) = (data.fresh_fields(case.constructor, is_taken), args.clone());
            args[on] = data.construct(case.constructor, fields.iter().map(Var::term).collect());
            ([&vars[..on], &fields, &vars[on + 1..]].concat(), args)
        };
        cases.iter().map(pattern).collect()
    }

    fn key(&self) -> (&Arc<Operator>, &[Type]) {
        (self.operator(), self.types())
    }
}

impl Term {
    /// A call with the given result. `None` if no types for its parameters make it well typed.
    pub fn call(operator: &Arc<Operator>, args: Vec<Term>, result: Type) -> Option<Term> {
        let (signature, mut found) = (&operator.signature, Vec::new());
        let wanted = signature.arguments.iter().map(|var| &var.ty).chain([&signature.result]);
        let fits = args.len() == signature.arguments.len()
            && (wanted.zip(args.iter().map(Term::ty).chain([&result])))
                .all(|(wanted, given)| wanted.matches(given, &|_| true, &mut found));
        let type_of = |name: &Name| Some(found.iter().find(|own| own.0 == *name)?.1.clone());
        let types = operator.parameters.iter().map(type_of).collect::<Option<_>>()?;
        fits.then(|| {
            Term::new(Kind::Call(Callee::new(operator.clone(), types), args.into()), result)
        })
    }

    /// `COND(condition, then, otherwise)`, or between two predicates what says the same.
    pub fn conditional(condition: Term, then: Term, otherwise: Term) -> Term {
        match then.ty() {
            _ if condition.is(Op::Top) => then,
            _ if condition.is(Op::Bottom) => otherwise,
            Type::Pred => {
                let otherwise = Term::implies(condition.negated(), otherwise);
                Term::and([Term::implies(condition, then), otherwise])
            }
            _ => Term::op(Op::Cond, [condition, then, otherwise]),
        }
    }

    pub fn as_call(&self) -> Option<(&Callee, &[Term])> {
        match self.kind() {
            Kind::Call(callee, args) => Some((callee, args)),
            _ => None,
        }
    }

    /// The datatype, the constructor and the fields of `cons(x, rest)`.
    pub fn as_constructed(&self) -> Option<(&Arc<Data>, usize, &[Term])> {
        let (callee, fields) = self.as_call()?;
        let Meaning::Constructor(index) = callee.operator().meaning else { return None };
        Some((self.ty().as_data()?, index, fields))
    }

    /// The calls within, parents first. Those within their definitions are not among them.
    pub fn calls(&self) -> Vec<&Term> {
        fn collect<'a>(term: &'a Term, found: &mut Vec<&'a Term>) {
            found.extend(term.as_call().map(|_| term));
            term.children().filter(|part| part.has_calls()).for_each(|part| collect(part, found));
        }
        let mut found = Vec::new();
        collect(self, &mut found);
        found
    }

    /// Replaces each call, innermost first. Capture is the caller's concern.
    pub fn map_calls(&self, map: &mut impl FnMut(Term) -> Term) -> Term {
        if !self.has_calls() {
            return self.clone();
        }
        let term = self.map_children(|child| child.map_calls(map));
        if term.as_call().is_some() { map(term) } else { term }
    }
}

impl PartialEq for Callee {
    fn eq(&self, other: &Callee) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Callee {}

impl Ord for Callee {
    fn cmp(&self, other: &Callee) -> cmp::Ordering {
        self.key().cmp(&other.key())
    }
}

impl PartialOrd for Callee {
    fn partial_cmp(&self, other: &Callee) -> Option<cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Callee {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

impl fmt::Debug for Callee {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
