//! Rodin's type inference: each predicate by itself must settle the type of everything in it.

mod build;
mod defined;
mod needed;
mod operators;
mod resolve;
mod temporal;
mod unify;

use std::sync::Arc;

use eventb_logic::{Event, Name, Term, Type};
use eventb_syntax::items::{Binder, Binding, Formula, FormulaKind, NodeId, Op as Written};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

pub(crate) use self::needed::{is_generic_call, needed_annotations};
pub use self::resolve::CONDITIONAL;
pub(crate) use self::resolve::{is_predicate, unlisted_names};
use self::unify::{MAX_TYPE_SIZE, Ty, Types};
use crate::declare::allow_name;
use crate::problem::Findings;
use crate::scope::{Reads, Scope, Symbol, SymbolKind};

#[derive(Clone, Copy)]
pub(crate) enum Expect<'a> {
    Predicate,
    Expression,
    Of(&'a Type),
    /// The `T` of `name ⦂ T`, for a name in scope.
    TypeOf(&'a Name),
    /// A whole type, written as a set.
    Type,
}

/// Types one formula, and gives their types to the names in scope that had none.
pub(crate) fn check(
    scope: &mut Scope<'_>,
    reads: Reads,
    formula: &Formula,
    expect: Expect<'_>,
    findings: &mut Findings,
) -> Option<Term> {
    check_together(scope, &[(formula, expect, reads)], findings)?.pop()
}

/// The type that a formula such as `ℙ(S × ℤ)` names.
pub(crate) fn check_type(
    scope: &mut Scope<'_>,
    set: &Formula,
    findings: &mut Findings,
) -> Option<Type> {
    check(scope, Reads::State, set, Expect::Type, findings)?.ty().element().cloned()
}

/// Types formulas that settle one another's types.
pub(crate) fn check_together(
    scope: &mut Scope<'_>,
    formulas: &[(&Formula, Expect<'_>, Reads)],
    findings: &mut Findings,
) -> Option<Vec<Term>> {
    check_with_events(scope, &[], formulas, findings)
}

/// Like [`check_together`], for formulas that name these events and no others.
pub(crate) fn check_with_events(
    scope: &mut Scope<'_>,
    events: &[Arc<Event>],
    formulas: &[(&Formula, Expect<'_>, Reads)],
    findings: &mut Findings,
) -> Option<Vec<Term>> {
    if scope.is_ambiguous {
        findings.fail_if(true);
        return None;
    } else if !scope.has_theories {
        return check_resolved(scope, events, formulas, findings);
    }
    let resolved: Vec<Formula> =
        formulas.iter().map(|own| resolve::resolved(own.0, scope)).collect();
    let formulas = resolved.iter().zip(formulas).map(|(formula, own)| (formula, own.1, own.2));
    check_resolved(scope, events, &formulas.collect::<Vec<_>>(), findings)
}

fn check_resolved(
    scope: &mut Scope<'_>,
    events: &[Arc<Event>],
    formulas: &[(&Formula, Expect<'_>, Reads)],
    findings: &mut Findings,
) -> Option<Vec<Term>> {
    let mut inference = Inference {
        scope,
        events,
        reads: Reads::State,
        findings,
        types: Types::new(),
        bound: Vec::new(),
        untyped: IndexMap::default(),
        unsettled: Vec::new(),
    };
    let settled = inference.run(formulas);
    findings.fail_if(settled.is_none());
    let mut builder = build::Builder::new(scope, settled?, findings);
    formulas.iter().map(|&(formula, expect, _)| builder.root(formula, expect)).collect()
}

/// Every method gives `None` once it has met an error, which is then reported.
struct Inference<'a, 's> {
    scope: &'a mut Scope<'s>,
    events: &'a [Arc<Event>],
    reads: Reads,
    findings: &'a mut Findings,
    types: Types,
    bound: Vec<(Name, Ty)>,
    /// The names in scope that get their type here.
    untyped: IndexMap<Name, (NodeId, Ty), FxBuildHasher>,
    /// Each generic constant, call and bound name, in the order that the builder meets them.
    unsettled: Vec<(NodeId, Name, Ty)>,
}

impl Inference<'_, '_> {
    fn run(&mut self, formulas: &[(&Formula, Expect<'_>, Reads)]) -> Option<Vec<Type>> {
        for &(formula, expect, reads) in formulas {
            self.reads = reads;
            let expected = match expect {
                Expect::Predicate => Types::PRED,
                Expect::Expression => self.types.unknown(),
                Expect::Of(ty) => self.types.known(ty),
                Expect::Type => {
                    let element = self.types.unknown();
                    self.types.set(element)
                }
                Expect::TypeOf(name) => {
                    let element = self.name(name, formula.id)?;
                    self.types.set(element)
                }
            };
            self.expect(formula, expected)?;
        }
        let named: Vec<(Name, Type)> = (std::mem::take(&mut self.untyped).into_iter())
            .map(|(name, (node, ty))| Some((name.clone(), self.settle(node, &name, ty)?)))
            .collect::<Option<_>>()?;
        let settled = (std::mem::take(&mut self.unsettled).into_iter())
            .map(|(node, name, ty)| self.settle(node, &name, ty))
            .collect::<Option<_>>()?;
        for (name, ty) in named {
            self.scope.inner.get_mut(&name)?.ty = Some(ty);
        }
        Some(settled)
    }

    fn settle(&mut self, node: NodeId, name: &str, ty: Ty) -> Option<Type> {
        let resolved = self.types.resolve(ty);
        if resolved.is_some() {
            return resolved;
        }
        if self.types.overflowed() {
            return self.too_large(node);
        }
        let shown = self.types.show(ty);
        let message = format!(
            "this formula leaves the type of `{name}` open ({shown}); say what it is a member of \
             first, or write `{name} ⦂ TYPE`"
        );
        self.error(node, "unknown-type", message)
    }

    fn too_large<T>(&mut self, node: NodeId) -> Option<T> {
        self.error(node, "limit", format!("this type has more than {MAX_TYPE_SIZE} parts"))
    }

    fn error<T>(&mut self, node: NodeId, code: &'static str, message: String) -> Option<T> {
        self.findings.error(node, code, message);
        None
    }

    fn expect(&mut self, formula: &Formula, expected: Ty) -> Option<()> {
        let outer = self.reads;
        self.reads = outer.within(expected == Types::PRED);
        let found = self.infer(formula)?;
        self.reads = outer;
        let message = match (expected == Types::PRED, found == Types::PRED) {
            (true, false) if self.types.resolve(found) == Some(Type::Bool) => {
                "expected a predicate, found a value of type BOOL; compare it with `= TRUE`"
                    .to_owned()
            }
            (true, false) => "expected a predicate, found an expression".to_owned(),
            (false, true) => {
                "expected an expression, found a predicate; `bool(…)` makes it a value".to_owned()
            }
            _ if self.types.unify(found, expected) => return Some(()),
            _ if self.types.overflowed() => return self.too_large(formula.id),
            _ => {
                let (expected, found) = (self.types.show(expected), self.types.show(found));
                format!("expected {expected}, found {found}")
            }
        };
        self.error(formula.id, "type-mismatch", message)
    }

    fn infer(&mut self, formula: &Formula) -> Option<Ty> {
        match &formula.kind {
            FormulaKind::Missing => None,
            FormulaKind::Int(_) => Some(Types::INT),
            FormulaKind::Name(name) => self.name(name, formula.id),
            FormulaKind::Typed(inner, annotation) => {
                let ty = self.annotation(annotation)?;
                self.expect(inner, ty).map(|()| ty)
            }
            FormulaKind::Bind(binding) => self.binding(binding),
            FormulaKind::Event(used) => self.event_use(used),
            FormulaKind::Op(Written::Words, parts) => self.misused_word(parts),
            FormulaKind::Op(Written::Defined, parts) => self.call(formula.id, parts),
            FormulaKind::Op(Written::Apply, parts) if parts.len() > 2 => {
                self.several_arguments(parts)
            }
            FormulaKind::Op(written, args) => {
                let op = self.permitted(*written, formula.id)?;
                let (operands, result) = operators::signature(&mut self.types, op, args.len());
                if operators::is_generic(op) {
                    self.unsettled.push((formula.id, op.symbol().into(), result));
                }
                args.iter().zip(operands).try_for_each(|(arg, ty)| self.expect(arg, ty))?;
                Some(result)
            }
        }
    }

    fn annotation(&mut self, annotation: &Formula) -> Option<Ty> {
        let ty = self.types.unknown();
        let universe = self.types.set(ty);
        self.expect(annotation, universe).map(|()| ty)
    }

    fn binding(&mut self, binding: &Binding) -> Option<Ty> {
        if let ([], Some(expression)) = (&binding.names[..], &binding.expression) {
            let message = "this expression has no name to bind, but only operators of theories; list the names, as in `{x·P ∣ x}`";
            return self.error(expression.id, "type-mismatch", message.to_owned());
        }
        let mut declared: Vec<(Name, Ty)> = Vec::new();
        for bound in &binding.names {
            let name = &bound.name;
            allow_name(name, self.findings).then_some(())?;
            if declared.iter().any(|other| other.0 == name.text) {
                return self.error(
                    name.id,
                    "duplicate-name",
                    format!("`{}` is bound twice", name.text),
                );
            }
            let ty = match &bound.ty {
                Some(annotation) => self.annotation(annotation)?,
                None => self.types.unknown(),
            };
            self.unsettled.push((name.id, name.text.clone(), ty));
            declared.push((name.text.clone(), ty));
        }
        let depth = self.bound.len();
        self.bound.extend(declared);
        self.expect(&binding.predicate, Types::PRED)?;
        let mut result = Types::PRED;
        if let Some(expression) = &binding.expression {
            let element = self.types.unknown();
            result = self.types.set(element);
            let gathers = matches!(binding.binder, Binder::Union | Binder::Inter);
            self.expect(expression, if gathers { result } else { element })?;
        }
        self.bound.truncate(depth);
        Some(result)
    }

    fn name(&mut self, name: &Name, node: NodeId) -> Option<Ty> {
        if let Some((_, ty)) = self.bound.iter().rfind(|bound| bound.0 == *name) {
            return Some(*ty);
        }
        let Some(symbol) = self.scope.get(name) else { return self.undeclared(name, node) };
        if let Some((code, message)) = refusal(name, symbol, self.reads) {
            return self.error(node, code, message);
        }
        match &symbol.ty {
            Some(ty) => Some(self.types.known(ty)),
            None if symbol.kind == SymbolKind::Operator => self.bare_operator(name, node),
            None if self.scope.inner.contains_key(name) => {
                let fresh = || (node, self.types.unknown());
                Some(self.untyped.entry(name.clone()).or_insert_with(fresh).1)
            }
            // Its declaration has the error.
            None => None,
        }
    }

    fn undeclared(&mut self, name: &Name, node: NodeId) -> Option<Ty> {
        if self.scope.incomplete {
            return None;
        }
        if let Some(stem) = name.strip_suffix('\'').filter(|stem| self.scope.get(stem).is_some()) {
            return self.after_value(&stem.into(), node);
        }
        let hint = temporal::hint(name).filter(|_| self.is_in_property());
        let hint = hint.or_else(|| defined::hint(name, self.scope.has_theories));
        let message = format!("`{name}` is not declared{}", hint.unwrap_or_default());
        self.findings.error(node, "undeclared-name", message);
        self.findings.suggest(name, self.scope.names().chain(self.bound.iter().map(|b| &b.0)));
        None
    }
}

/// Why a name that is in scope cannot be read here.
fn refusal(name: &Name, symbol: &Symbol, reads: Reads) -> Option<(&'static str, String)> {
    match (symbol.kind, reads) {
        (SymbolKind::Variable | SymbolKind::AbstractVariable, Reads::NoVariable(place)) => {
            Some(("illegal-variable", format!("{place} cannot read the variable `{name}`")))
        }
        (SymbolKind::AbstractVariable, Reads::StateAndAbstractState) => None,
        (SymbolKind::AbstractVariable | SymbolKind::VanishedVariable, _) => Some((
            "dropped-variable",
            format!("`{name}` is a variable of `{}` that this machine does not keep", symbol.owner),
        )),
        _ => None,
    }
}
