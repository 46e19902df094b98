//! An operator's signature, condition and body.

use std::sync::Arc;

use eventb_logic::{Case, Definition, Op, Operator, Signature, Term, Type, Var};
use eventb_syntax::items::{self, Body, Formula, Word};

use super::{Definer, declare_parameters, refuse};
use crate::declare::{allow_name, check_variant};
use crate::infer::{Expect, check, check_type, unlisted_names};
use crate::problem::Findings;
use crate::scope::{Reads, Scope, SymbolKind};

struct Checker<'a> {
    item: &'a items::Operator,
    scope: Scope<'a>,
    findings: &'a mut Findings,
}

impl Definer<'_> {
    pub(super) fn operator(&mut self, item: &items::Operator) -> Option<Arc<Operator>> {
        let (header, in_library) = (self.header, self.in_library);
        let (mut scope, findings) = self.scope();
        (!item.broken).then_some(())?;
        // What is wrong with these is reported once, with the theory's axioms.
        declare_parameters(
            &mut scope,
            &header.definitions.type_parameters,
            &mut Findings::default(),
        );
        let mut checker = Checker { item, scope, findings };
        let signature = Signature { in_library, ..checker.signature()? };
        let definition = checker.definition(&signature)?;
        Operator::new(signature, definition)
            .map_or_else(|flaw| refuse(&item.name, flaw, checker.findings), Some)
    }
}

impl Checker<'_> {
    fn term(&mut self, formula: &Formula, ty: &Type) -> Option<Term> {
        let expect = if *ty == Type::Pred { Expect::Predicate } else { Expect::Of(ty) };
        check(&mut self.scope, Reads::State, formula, expect, self.findings)
    }

    fn refuse<T>(&mut self, why: &str) -> Option<T> {
        refuse(&self.item.name, why, self.findings)
    }

    /// An argument hides an operator of its name, but no type parameter.
    fn bind(scope: &mut Scope<'_>, word: &Word, ty: &Type, findings: &mut Findings) -> Option<Var> {
        allow_name(word, findings).then_some(())?;
        if scope.get(&word.text).is_some_and(|own| own.kind == SymbolKind::CarrierSet) {
            let message = format!("`{}` is taken by a type parameter", word.text);
            findings.error(word.id, "duplicate-name", message);
            return None;
        }
        let var = Var::new(word.text.clone(), ty.clone());
        scope.declare_var(&var, SymbolKind::Parameter);
        findings.bound_types.push((word.id, ty.clone()));
        Some(var)
    }

    fn signature(&mut self) -> Option<Signature> {
        let item = self.item;
        let sets = item.arguments.iter().map(|argument| self.set(&argument.set));
        let sets = sets.collect::<Option<Vec<_>>>()?;
        let stated = match &item.result {
            Some(set) => Some(check_type(&mut self.scope, set, self.findings)?),
            None => item.is_predicate.then_some(Type::Pred),
        };
        let (mut arguments, mut conditions) = (Vec::new(), Vec::new());
        for (argument, set) in item.arguments.iter().zip(sets) {
            let var =
                Self::bind(&mut self.scope, &argument.name, set.ty().element()?, self.findings)?;
            conditions
                .extend((!set.is_type_expression()).then(|| Term::binary(Op::In, var.term(), set)));
            arguments.push(var);
        }
        if item.conditions.iter().chain(&item.variant).any(|formula| self.recurs_in(formula)) {
            return self.refuse("it stands in its own condition or variant");
        }
        for condition in &item.conditions {
            conditions.push(self.term(condition, &Type::Pred)?);
        }
        let result = stated.or_else(|| self.inferred_result(&arguments))?;
        let is_binary = matches!(&arguments[..], [left, right] if left.ty == right.ty);
        if item.infix && arguments.len() != 2 {
            return self.refuse("an infix operator has two arguments");
        } else if item.commutative && !is_binary {
            return self.refuse("a commutative operator has two arguments of one type");
        } else if item.associative && !(is_binary && arguments[0].ty == result) {
            return self
                .refuse("an associative operator has two arguments of the type of its result");
        }
        let plain = Signature::new(item.name.text.clone(), arguments, result);
        Some(Signature { condition: Term::and(conditions), is_infix: item.infix, ..plain })
    }

    fn set(&mut self, formula: &Formula) -> Option<Term> {
        if self.recurs_in(formula) {
            return self.refuse("it stands in the type of its own argument");
        }
        let term =
            check(&mut self.scope, Reads::State, formula, Expect::Expression, self.findings)?;
        if term.ty().element().is_none() {
            let message = format!("expected a type or another set, found {}", term.ty());
            self.findings.error(formula.id, "type-mismatch", message);
            return None;
        }
        Some(term)
    }

    fn recurs_in(&self, formula: &Formula) -> bool {
        let name = &self.item.name.text;
        !self.scope.inner.contains_key(name) && unlisted_names(formula).contains(&name)
    }

    /// The type of the direct definition, or of the first case that has one by itself.
    fn inferred_result(&mut self, arguments: &[Var]) -> Option<Type> {
        let mut bodies = Vec::new();
        match &self.item.body {
            Body::Axiomatic => {}
            Body::Direct(body) => bodies.push((self.scope.clone(), body)),
            Body::Cases(on, cases) => {
                let on = &arguments[self.argument_by_cases(on, arguments)?];
                for case in cases {
                    bodies.push((self.case_scope(on, case)?.0, &case.formula));
                }
            }
        }
        bodies.retain(|(_, body)| !self.recurs_in(body));
        let typed = |(scope, body): &(Scope<'_>, &Formula), findings: &mut Findings| {
            let term = check(&mut scope.clone(), Reads::State, body, Expect::Expression, findings)?;
            Some(term.ty().clone())
        };
        let found = bodies.iter().find_map(|body| typed(body, &mut Findings::default()));
        match bodies.first() {
            _ if found.is_some() => found,
            Some(first) => typed(first, self.findings),
            None => self.refuse("state the type of its result, with `: TYPE` after its arguments"),
        }
    }

    fn argument_by_cases(&mut self, on: &Word, arguments: &[Var]) -> Option<usize> {
        let index = arguments.iter().position(|var| var.name == on.text);
        let has_cases = |at: &usize| {
            arguments[*at].ty.as_data().is_some_and(|data| !data.datatype.is_axiomatic())
        };
        index.filter(has_cases).or_else(|| {
            let message = format!("`{}` is no argument whose type is a datatype", on.text);
            self.findings.error(on.id, "type-mismatch", message);
            None
        })
    }

    fn definition(&mut self, signature: &Signature) -> Option<Definition> {
        let (item, name) = (self.item, &signature.name);
        let variant = match (&item.variant, &item.body) {
            (Some(variant), Body::Direct(_)) => {
                Some(check_variant(&mut self.scope, variant, self.findings)?)
            }
            (Some(_), _) => return self.refuse("a variant goes with a definition by `is`"),
            (None, Body::Direct(body)) if self.recurs_in(body) => {
                return self.refuse("its recursion may not end; give it `cases` or a `variant`");
            }
            (None, _) => None,
        };
        if !self.scope.inner.contains_key(name) {
            self.scope.declare(name, SymbolKind::Operator, None);
            self.scope.inner[name].operator = Some(signature.itself());
        }
        Some(match &item.body {
            Body::Axiomatic => Definition::Axiomatic,
            Body::Direct(body) => match (self.term(body, &signature.result)?, variant) {
                (body, Some(variant)) => Definition::Measured { variant, body },
                (body, None) => Definition::Direct(body),
            },
            Body::Cases(_, cases) if cases.is_empty() => return self.refuse("it has no `case`"),
            Body::Cases(on, cases) => {
                let on = self.argument_by_cases(on, &signature.arguments)?;
                let cases = cases.iter().map(|case| self.case(signature, on, case));
                let cases: Vec<Option<Case>> = cases.collect();
                Definition::Recursive { on, cases: cases.into_iter().collect::<Option<_>>()? }
            }
        })
    }

    fn case(&mut self, signature: &Signature, on: usize, case: &items::Case) -> Option<Case> {
        let (scope, constructor, fields) = self.case_scope(&signature.arguments[on], case)?;
        let outer = std::mem::replace(&mut self.scope, scope);
        let body = self.term(&case.formula, &signature.result);
        self.scope = outer;
        Some(Case { constructor, fields, body: body? })
    }
}

impl<'a> Checker<'a> {
    /// The scope of a case's formula, the index of its constructor, and the names that it binds.
    fn case_scope(&mut self, on: &Var, case: &items::Case) -> Option<(Scope<'a>, usize, Vec<Var>)> {
        let (data, word) = (on.ty.as_data()?, &case.constructor);
        let constructors = &data.datatype.constructors;
        let Some(index) = constructors.iter().position(|own| own.name == word.text) else {
            let message = format!("`{}` is no constructor of {}", word.text, on.ty);
            self.findings.error(word.id, "undeclared-name", message);
            self.findings.suggest(&word.text, constructors.iter().map(|own| &own.name));
            return None;
        };
        let fields = data.fields(index);
        if fields.len() != case.names.len() {
            let (wanted, given) = (fields.len(), case.names.len());
            let message =
                format!("`{}` needs a name for each field: {wanted}, not {given}", word.text);
            self.findings.error(word.id, "type-mismatch", message);
            return None;
        }
        let mut scope = self.scope.clone();
        let names = case.names.iter().zip(&fields);
        let bound =
            names.map(|(word, field)| Self::bind(&mut scope, word, &field.ty, self.findings));
        let bound = bound.collect::<Option<_>>()?;
        Some((scope, index, bound))
    }
}
