//! Checks what a theory defines, each definition after those that it uses.

mod datatype;
mod operator;
mod order;

use std::sync::Arc;

use eventb_logic::{Datatype, Name, Operator, Type};
use eventb_syntax::items::{Header, NodeId, Word};

use self::order::{Item, in_order_of_use};
use crate::declare::declare;
use crate::problem::Findings;
use crate::scope::{Scope, SymbolKind, Symbols};

/// The datatypes and operators of one theory. Definitions are walked by recursion, through all that
/// they use.
const MAX_DEFINITIONS: usize = 2_000;

/// An operator of the theory itself, with what is claimed of it.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct OwnOperator {
    pub(crate) operator: Arc<Operator>,
    pub(crate) node: NodeId,
    pub(crate) associative: bool,
    pub(crate) commutative: bool,
}

pub(crate) struct Definer<'a> {
    pub(crate) header: &'a Header,
    /// Those of the imported theories, to which the theory's own are added.
    pub(crate) symbols: &'a mut Symbols,
    pub(crate) findings: &'a mut Findings,
    pub(crate) incomplete: bool,
    pub(crate) is_ambiguous: bool,
    pub(crate) in_library: bool,
}

/// Within its theory, a type parameter is a carrier set.
pub(crate) fn declare_parameters(scope: &mut Scope<'_>, words: &[Word], findings: &mut Findings) {
    for word in words {
        let ty = Type::set(Type::Given(word.text.clone()));
        declare(scope, word, SymbolKind::CarrierSet, Some(ty), findings);
    }
}

impl Definer<'_> {
    /// Every name is declared first. That of a faulty definition stays without its operator, so
    /// that its uses are no further errors.
    pub(crate) fn define_all(mut self) -> Vec<OwnOperator> {
        let (header, definitions) = (self.header, &self.header.definitions);
        if definitions.datatypes.len() + definitions.operators.len() > MAX_DEFINITIONS {
            let message = format!("a theory has at most {MAX_DEFINITIONS} definitions");
            self.findings.error(header.name.id, "limit", message);
            return Vec::new();
        }
        let axiomatic = header.sets.iter().filter(|word| self.claim(word));
        for word in axiomatic.collect::<Vec<_>>() {
            self.supply(Datatype::axiomatic(word.text.clone()).operators());
        }
        let datatypes = definitions.datatypes.iter().map(Item::Datatype);
        let mut items: Vec<_> =
            datatypes.chain(definitions.operators.iter().map(Item::Operator)).collect();
        items.retain(|item| item.names().into_iter().filter(|word| !self.claim(word)).count() == 0);
        let mut own = Vec::new();
        for item in in_order_of_use(&items, self.findings) {
            match item {
                Item::Datatype(item) => {
                    let operators = self.datatype(item).map(|datatype| datatype.operators());
                    self.findings.fail_if(operators.is_none());
                    self.supply(operators.unwrap_or_default());
                }
                Item::Operator(item) => {
                    let operator = self.operator(item);
                    self.findings.fail_if(operator.is_none());
                    let Some(operator) = operator else { continue };
                    self.supply([operator.clone()]);
                    let (node, associative, commutative) =
                        (item.name.id, item.associative, item.commutative);
                    own.push(OwnOperator { operator, node, associative, commutative });
                }
            }
        }
        own.sort_by_key(|own| own.node);
        own
    }

    fn scope(&mut self) -> (Scope<'_>, &mut Findings) {
        let scope = Scope {
            incomplete: self.incomplete,
            is_ambiguous: self.is_ambiguous,
            has_theories: true,
            ..Scope::new(self.symbols, self.header.name.text.clone())
        };
        (scope, self.findings)
    }

    /// Declares an operator's name, and says whether it was free. The parser reports a missing one.
    fn claim(&mut self, word: &Word) -> bool {
        let (mut scope, findings) = self.scope();
        if !word.text.is_empty() {
            declare(&mut scope, word, SymbolKind::Operator, None, findings);
        }
        let Some((name, symbol)) = scope.inner.pop() else { return false };
        self.symbols.insert(name, symbol);
        true
    }

    fn supply(&mut self, operators: impl IntoIterator<Item = Arc<Operator>>) {
        for operator in operators {
            if let Some(symbol) = self.symbols.get_mut(&operator.signature.name) {
                symbol.operator = Some(operator);
            }
        }
    }
}

fn refuse<T>(name: &Word, why: impl std::fmt::Display, findings: &mut Findings) -> Option<T> {
    let text: &Name = &name.text;
    findings.error(name.id, "invalid-definition", format!("`{text}` cannot be defined: {why}"));
    None
}
