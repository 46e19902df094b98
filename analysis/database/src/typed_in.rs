//! Types a formula that a user typed in, outside any file.

use eventb_logic::{Name, Statics, Term, Type, Var};
use eventb_syntax::parse_formula;

use crate::Findings;
use crate::infer::{Expect, check, is_predicate};
use crate::scope::{Reads, Scope, Symbol, SymbolKind, Symbols};

/// The names that such a formula may use.
#[derive(Clone, Default)]
pub struct Vocabulary(Symbols);

impl Vocabulary {
    pub fn of(statics: &Statics) -> Vocabulary {
        let mut vocabulary = Vocabulary::default();
        for operator in &statics.operators {
            let symbol = Symbol::new(SymbolKind::Operator, None, Name::default());
            let symbol = Symbol { operator: Some(operator.clone()), ..symbol };
            vocabulary.0.insert(operator.signature.name.clone(), symbol);
        }
        for set in &statics.sets {
            vocabulary.add(set, SymbolKind::CarrierSet, Type::set(Type::Given(set.clone())));
        }
        vocabulary.with(&statics.constants)
    }

    /// These hide names that are spelled alike.
    pub fn with<'a>(mut self, vars: impl IntoIterator<Item = &'a Var>) -> Vocabulary {
        vars.into_iter().for_each(|var| self.add(&var.name, SymbolKind::Constant, var.ty.clone()));
        self
    }

    fn add(&mut self, name: &Name, kind: SymbolKind, ty: Type) {
        self.0.insert(name.clone(), Symbol::new(kind, Some(ty), Name::default()));
    }

    /// A predicate or an expression, of a type if one is given. The error is the first message.
    pub fn read(&self, text: &str, ty: Option<&Type>) -> Result<Term, String> {
        let first = |message: Option<String>| message.unwrap_or_else(|| "no formula".to_owned());
        let (formula, _) = parse_formula(text)
            .map_err(|errors| first(errors.into_iter().next().map(|error| error.message)))?;
        let mut scope = Scope { has_theories: true, ..Scope::new(&self.0, Name::default()) };
        let expect = match ty {
            Some(Type::Pred) => Expect::Predicate,
            Some(ty) => Expect::Of(ty),
            None if is_predicate(&formula, &scope) => Expect::Predicate,
            None => Expect::Expression,
        };
        let mut findings = Findings::default();
        check(&mut scope, Reads::State, &formula, expect, &mut findings)
            .ok_or_else(|| first(findings.problems.into_iter().next().map(|own| own.message)))
    }
}
