//! Turns a formula whose types are settled into a term.

use eventb_logic::{BigInt, Binder, Binding, EventUse, Op, Term, Type, Var};
use eventb_syntax::items::{self, Formula, FormulaKind};

use super::{Expect, operators};
use crate::problem::Findings;
use crate::scope::{Scope, SymbolKind};

/// Meets nodes in the order that inference did, and so takes its types one by one.
pub(super) struct Builder<'a> {
    scope: &'a Scope<'a>,
    settled: std::vec::IntoIter<Type>,
    bound: Vec<Var>,
    findings: &'a mut Findings,
}

impl<'a> Builder<'a> {
    pub(super) fn new(
        scope: &'a Scope<'a>,
        settled: Vec<Type>,
        findings: &'a mut Findings,
    ) -> Self {
        Builder { scope, settled: settled.into_iter(), bound: Vec::new(), findings }
    }

    pub(super) fn root(&mut self, formula: &Formula, expect: Expect<'_>) -> Option<Term> {
        let term = match expect {
            Expect::TypeOf(_) | Expect::Type => self.annotation(formula),
            _ => self.term(formula),
        };
        self.findings.fail_if(term.is_none());
        term
    }

    fn term(&mut self, formula: &Formula) -> Option<Term> {
        match &formula.kind {
            FormulaKind::Missing => None,
            FormulaKind::Int(digits) => digits.parse::<BigInt>().ok().map(Term::int),
            FormulaKind::Name(name) => {
                if let Some(var) = self.bound.iter().rfind(|var| var.name == *name) {
                    return Some(var.term());
                }
                let Some(symbol) = self.scope.get(name) else {
                    let variable = self.scope.get(name.strip_suffix('\'')?)?;
                    return Some(Var::new(name.clone(), variable.ty.clone()?).term());
                };
                Some(match symbol.kind {
                    SymbolKind::CarrierSet => Term::generic(Op::Carrier, symbol.ty.clone()?),
                    _ => Var::new(name.clone(), symbol.ty.clone()?).term(),
                })
            }
            FormulaKind::Typed(inner, annotation) => {
                self.annotation(annotation)?;
                self.term(inner)
            }
            FormulaKind::Bind(binding) => self.binding(binding),
            FormulaKind::Event(_) => None,
            FormulaKind::Op(written @ (items::Op::Occurs | items::Op::Enabled), args) => {
                let used = self.event_use(args.first()?)?;
                Some(if *written == items::Op::Occurs { used.occurs() } else { used.enabled() })
            }
            FormulaKind::Op(items::Op::Defined, parts) => self.call(parts),
            FormulaKind::Op(written, args) => match operators::meaning(*written)? {
                op if operators::is_generic(op) => Some(Term::generic(op, self.settled.next()?)),
                op => {
                    let args = args.iter().map(|arg| self.term(arg)).collect::<Option<Vec<_>>>()?;
                    Some(Term::op(op, args))
                }
            },
        }
    }

    fn call(&mut self, parts: &[Formula]) -> Option<Term> {
        let result = self.settled.next()?;
        let args = parts[1..].iter().map(|arg| self.term(arg)).collect::<Option<Vec<_>>>()?;
        match self.scope.operator(parts[0].as_name()?) {
            Some(operator) => Term::call(operator, args, result),
            None => Some(Term::op(Op::Cond, args)),
        }
    }

    fn event_use(&mut self, formula: &Formula) -> Option<EventUse> {
        let FormulaKind::Event(used) = &formula.kind else { return None };
        let arguments = used.arguments.iter().map(|argument| match argument.kind {
            FormulaKind::Op(items::Op::Wildcard, _) => Some(None),
            _ => self.term(argument).map(Some),
        });
        Some(EventUse::new(used.event.text.clone(), arguments.collect::<Option<Vec<_>>>()?))
    }

    fn annotation(&mut self, annotation: &Formula) -> Option<Term> {
        let term = self.term(annotation)?;
        if !term.is_type_expression() {
            let message = format!("`{term}` is not a type; use ℤ, BOOL, a carrier set, ℙ and ×");
            self.findings.error(annotation.id, "not-a-type", message);
            return None;
        }
        Some(term)
    }

    fn binding(&mut self, binding: &items::Binding) -> Option<Term> {
        let mut vars = Vec::new();
        for bound in &binding.names {
            if let Some(annotation) = &bound.ty {
                self.annotation(annotation)?;
            }
            let ty = self.settled.next()?;
            self.findings.bound_types.push((bound.name.id, ty.clone()));
            vars.push(Var::new(bound.name.text.clone(), ty));
        }
        let depth = self.bound.len();
        self.bound.extend(vars);
        let predicate = self.term(&binding.predicate)?;
        let expression = match &binding.expression {
            Some(expression) => Some(self.term(expression)?),
            None => None,
        };
        let binder = match binding.binder {
            items::Binder::ForAll => Binder::ForAll,
            items::Binder::Exists => Binder::Exists,
            items::Binder::Set | items::Binder::Lambda => Binder::Set,
            items::Binder::Union => Binder::Union,
            items::Binder::Inter => Binder::Inter,
        };
        Some(Term::bind(Binding {
            binder,
            vars: self.bound.split_off(depth),
            predicate,
            expression,
        }))
    }
}
