//! The names that a formula may use.

use std::sync::Arc;

use eventb_logic::{Name, Operator, Type, Var};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    CarrierSet,
    Constant,
    Variable,
    /// A variable of the abstract machine that this one does not keep.
    AbstractVariable,
    /// A variable that an earlier refinement dropped.
    VanishedVariable,
    /// Of an event or a property.
    Parameter,
    /// `x'`.
    AfterValue,
    /// What a theory defines: an operator, a type, a constructor or a destructor.
    Operator,
}

impl SymbolKind {
    pub fn noun(self) -> &'static str {
        match self {
            SymbolKind::CarrierSet => "carrier set",
            SymbolKind::Constant => "constant",
            SymbolKind::Variable => "variable",
            SymbolKind::AbstractVariable | SymbolKind::VanishedVariable => "abstract variable",
            SymbolKind::Parameter => "parameter",
            SymbolKind::AfterValue => "after-value",
            SymbolKind::Operator => "definition",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub kind: SymbolKind,
    /// `None` until a predicate has given it one.
    pub ty: Option<Type>,
    /// The component that last declared it.
    pub owner: Name,
    /// What a name of a theory stands for, unless its definition has an error.
    pub operator: Option<Arc<Operator>>,
}

impl Symbol {
    pub(crate) fn new(kind: SymbolKind, ty: Option<Type>, owner: Name) -> Symbol {
        Symbol { kind, ty, owner, operator: None }
    }
}

pub type Symbols = IndexMap<Name, Symbol, FxBuildHasher>;

/// Which variables a formula may read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reads {
    /// None; the text says what kind of formula this is.
    NoVariable(&'static str),
    State,
    StateAndAbstractState,
    /// A claim: the state, the state after, and other positions by temporal operators.
    Trace,
    /// An expression of a claim: the state, and the state after.
    Step,
    /// A predicate of a clause: like `Trace`, within its expressions too, and with `steps_to`.
    TraceAndTimers,
    /// A property's variant: the state and `steps_to`. Its predicates are `TraceAndTimers`.
    StateAndTimers,
}

impl Reads {
    /// What a part of the formula may read, given whether that part is a predicate.
    pub(crate) fn within(self, is_predicate: bool) -> Reads {
        match self {
            Reads::Trace if !is_predicate => Reads::Step,
            Reads::StateAndTimers if is_predicate => Reads::TraceAndTimers,
            _ => self,
        }
    }

    pub(crate) fn has_primes(self) -> bool {
        matches!(self, Reads::Trace | Reads::Step | Reads::TraceAndTimers)
    }
}

#[derive(Clone)]
pub(crate) struct Scope<'a> {
    pub(crate) outer: &'a Symbols,
    /// Hides `outer`. Only these can still get a type.
    pub(crate) inner: Symbols,
    pub(crate) owner: Name,
    /// Declarations may have been lost to an error, so an unknown name is no news.
    pub(crate) incomplete: bool,
    pub(crate) has_theories: bool,
    /// A theory defines what reads as a built-in operator, so no formula has a certain meaning.
    pub(crate) is_ambiguous: bool,
}

impl<'a> Scope<'a> {
    pub(crate) fn new(outer: &'a Symbols, owner: Name) -> Scope<'a> {
        Scope {
            outer,
            inner: Symbols::default(),
            owner,
            incomplete: false,
            has_theories: false,
            is_ambiguous: false,
        }
    }

    pub(crate) fn operator(&self, name: &str) -> Option<&Arc<Operator>> {
        self.get(name)?.operator.as_ref()
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Symbol> {
        self.inner.get(name).or_else(|| self.outer.get(name))
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &Name> {
        self.inner.keys().chain(self.outer.keys())
    }

    pub(crate) fn declare(&mut self, name: &Name, kind: SymbolKind, ty: Option<Type>) {
        self.inner.insert(name.clone(), Symbol::new(kind, ty, self.owner.clone()));
    }

    pub(crate) fn declare_var(&mut self, var: &Var, kind: SymbolKind) {
        self.declare(&var.name, kind, Some(var.ty.clone()));
    }
}

/// Those of a kind that have a type.
pub(crate) fn typed(symbols: &Symbols, kind: SymbolKind) -> impl Iterator<Item = Var> {
    let of_kind = symbols.iter().filter(move |(_, symbol)| symbol.kind == kind);
    of_kind.filter_map(|(name, symbol)| Some(Var::new(name.clone(), symbol.ty.clone()?)))
}
