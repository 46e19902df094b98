//! Names and types in a context or a theory, or in a machine outside its events.

use std::sync::Arc;

use eventb_logic::{Fact, Frame, Hypotheses, Hypothesis, Name, Role, Statics, Term, Type};
use eventb_syntax::items::{self, ComponentKind, NodeId};
use rustc_hash::FxHashSet;

use crate::db::Db;
use crate::declare::{Labels, check_variant, declare, require_types};
use crate::inclusion::full_header;
use crate::infer::{Expect, check};
use crate::inherit::{Inheritance, inherit};
use crate::links::{contexts_in_sight, links};
use crate::problem::Findings;
use crate::scope::{Reads, Scope, SymbolKind, Symbols, typed};
use crate::theory::{Definer, OwnOperator, declare_parameters};
use crate::units::Component;

/// The label of a variant that has none.
pub(crate) const DEFAULT_VARIANT_LABEL: &str = "vrn";

/// An axiom, invariant, theorem or variant that is well typed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement {
    pub label: Name,
    pub term: Term,
    pub theorem: bool,
    pub node: NodeId,
}

#[derive(Debug, PartialEq, Eq)]
pub struct CheckedHeader {
    /// Every name in sight.
    pub symbols: Symbols,
    /// A context's has no variables.
    pub frame: Arc<Frame>,
    /// The component's own, which end the frame's hypotheses.
    pub predicates: Vec<Statement>,
    pub variants: Vec<Statement>,
    pub findings: Findings,
    /// What is known before the first of `predicates`.
    pub(crate) inherited: Hypotheses,
    /// The variables that the abstract machine has too.
    pub(crate) kept: FxHashSet<Name>,
    pub(crate) lost_declarations: bool,
    /// Whether it is a theory, or has one in sight.
    pub has_theories: bool,
    pub(crate) is_ambiguous: bool,
    /// Those that a theory defines without error.
    pub(crate) operators: Vec<OwnOperator>,
    /// A theory's, which are in sight of its hints and of nothing that imports it.
    type_parameters: Symbols,
}

impl CheckedHeader {
    pub(crate) fn scope(&self) -> Scope<'_> {
        Scope {
            incomplete: self.lost_declarations,
            has_theories: self.has_theories,
            is_ambiguous: self.is_ambiguous,
            inner: self.type_parameters.clone(),
            ..Scope::new(&self.symbols, self.frame.name.clone())
        }
    }

    /// The hypotheses that `predicates` became.
    pub(crate) fn own_hypotheses(&self) -> Vec<Hypothesis> {
        newest(&self.frame.hypotheses, self.predicates.len())
    }
}

pub(crate) fn newest(hypotheses: &Hypotheses, count: usize) -> Vec<Hypothesis> {
    let mut newest: Vec<_> = hypotheses.newest_first().take(count).cloned().collect();
    newest.reverse();
    newest
}

#[salsa::tracked]
pub(crate) fn checked_header<'db>(
    db: &'db dyn Db,
    component: Component<'db>,
) -> Arc<CheckedHeader> {
    let mut findings = links(db, component).findings.clone();
    let inheritance = inherit(db, component, &mut findings);
    warn_of_unseen_contexts(db, component, &mut findings);
    let header = full_header(db, component, &mut findings);
    Arc::new(check_header(header, component.is_in_library(db), inheritance, findings))
}

fn warn_of_unseen_contexts<'db>(db: &'db dyn Db, machine: Component<'db>, findings: &mut Findings) {
    let (own, header) = (links(db, machine), machine.header(db));
    let (Some(abstraction), Some(word)) = (own.machine, header.parents.first()) else { return };
    let seen_above = links(db, abstraction).contexts.iter();
    for context in seen_above.filter(|own| own.kind(db) == ComponentKind::Context) {
        let seen =
            |own: &Component<'db>| own == context || contexts_in_sight(db, *own).contains(context);
        if own.findings.is_whole() && !own.contexts.iter().any(seen) {
            let name = context.name(db);
            let message =
                format!("`{}` sees `{name}`, so this machine should see it too", word.text);
            findings.warning(word.id, "unseen-context", message);
            findings.about(name);
        }
    }
}

fn check_header(
    header: &items::Header,
    in_library: bool,
    from: Inheritance,
    mut findings: Findings,
) -> CheckedHeader {
    let Inheritance {
        mut symbols,
        axioms,
        hypotheses: inherited,
        lost_declarations,
        has_theories,
        is_ambiguous,
    } = from;
    let name = &header.name.text;
    let is_context = header.kind.is_static();
    findings.fail_if(header.broken);
    let kept = match header.kind {
        ComponentKind::Machine => hand_down_variables(&mut symbols, header),
        _ => Symbols::default(),
    };
    let is_theory = header.kind == ComponentKind::Theory;
    let incomplete = lost_declarations || is_theory && header.broken;
    let definer = Definer {
        header,
        symbols: &mut symbols,
        findings: &mut findings,
        incomplete,
        is_ambiguous,
        in_library,
    };
    let operators = if is_theory { definer.define_all() } else { Vec::new() };
    let mut scope =
        Scope { incomplete, has_theories, is_ambiguous, ..Scope::new(&symbols, name.clone()) };
    match is_theory {
        true => declare_parameters(&mut scope, &header.definitions.type_parameters, &mut findings),
        false => declare_names(&mut scope, header, &kept, &mut findings),
    }
    let mut labels = Labels::default();
    let predicates = check_predicates(&mut scope, header, &mut labels, &mut findings);
    let typing = if is_context { "an axiom" } else { "an invariant" };
    require_types(&scope, &header.names, typing, &mut findings);
    let variants = check_variants(&mut scope, header, &mut findings);
    let (own, mut type_parameters) = (scope.inner, Symbols::default());
    if is_theory { &mut type_parameters } else { &mut symbols }.extend(own);

    let hypotheses =
        inherited.with_all(predicates.iter().map(|own| hypothesis(header, in_library, own)));
    let statics = Statics {
        sets: typed(&symbols, SymbolKind::CarrierSet).map(|set| set.name).collect(),
        constants: typed(&symbols, SymbolKind::Constant).collect(),
        operators: symbols.values().filter_map(|symbol| symbol.operator.clone()).collect(),
        axioms: if is_context { hypotheses.clone() } else { axioms },
    };
    let dropped = [SymbolKind::VanishedVariable, SymbolKind::AbstractVariable];
    let frame = Arc::new(Frame {
        name: name.clone(),
        statics: Arc::new(statics),
        variables: typed(&symbols, SymbolKind::Variable).collect(),
        dropped: dropped.into_iter().flat_map(|kind| typed(&symbols, kind)).collect(),
        hypotheses,
        variants: variants.iter().map(|variant| variant.term.clone()).collect(),
    });
    let lost_declarations = incomplete || (header.broken && predicates_all_parse(header));
    let kept = kept.into_keys().collect();
    CheckedHeader {
        symbols,
        frame,
        predicates,
        variants,
        findings,
        inherited,
        kept,
        lost_declarations,
        has_theories,
        is_ambiguous,
        operators,
        type_parameters,
    }
}

/// The library's theorems are proved by this program's tests, so they are no facts to rest on.
fn hypothesis(header: &items::Header, in_library: bool, statement: &Statement) -> Hypothesis {
    let Statement { label, term, theorem, .. } = statement;
    let fact = Fact { component: header.name.text.clone(), owner: None, label: label.clone() };
    let fact = (!in_library).then_some(fact);
    let role = match (header.kind, theorem) {
        (ComponentKind::Theory, true) => return Hypothesis::law(term, fact),
        (ComponentKind::Theory, false) => return Hypothesis::postulate(term, fact),
        (_, true) => Role::Theorem,
        (ComponentKind::Context, false) => Role::Axiom,
        (_, false) => Role::Invariant,
    };
    Hypothesis { term: term.clone(), role, fact }
}

/// If they do, a syntax error in the header is elsewhere, maybe among its names.
fn predicates_all_parse(header: &items::Header) -> bool {
    (header.predicates.iter())
        .all(|item| item.label.is_some() && item.formula.kind != items::FormulaKind::Missing)
}

/// Takes out the abstract variables that the machine declares again, and ages the others.
fn hand_down_variables(symbols: &mut Symbols, header: &items::Header) -> Symbols {
    let mut kept = Symbols::default();
    let declared: FxHashSet<&Name> = header.names.iter().map(|word| &word.text).collect();
    symbols.retain(|name, symbol| {
        match symbol.kind {
            SymbolKind::Variable if declared.contains(name) => {
                kept.insert(name.clone(), symbol.clone());
                return false;
            }
            SymbolKind::Variable => symbol.kind = SymbolKind::AbstractVariable,
            SymbolKind::AbstractVariable => symbol.kind = SymbolKind::VanishedVariable,
            _ => {}
        }
        true
    });
    kept
}

fn declare_names(
    scope: &mut Scope<'_>,
    header: &items::Header,
    kept: &Symbols,
    findings: &mut Findings,
) {
    for set in &header.sets {
        let ty = Type::set(Type::Given(set.text.clone()));
        declare(scope, set, SymbolKind::CarrierSet, Some(ty), findings);
    }
    let is_context = header.kind == ComponentKind::Context;
    let kind = if is_context { SymbolKind::Constant } else { SymbolKind::Variable };
    for word in &header.names {
        let ty = kept.get(&word.text).and_then(|symbol| symbol.ty.clone());
        declare(scope, word, kind, ty, findings);
    }
}

fn check_predicates(
    scope: &mut Scope<'_>,
    header: &items::Header,
    labels: &mut Labels,
    findings: &mut Findings,
) -> Vec<Statement> {
    let check_one = |item: &items::Labelled| {
        let label = labels.claim(item.label.as_ref(), findings);
        let reads = Reads::StateAndAbstractState;
        let term = check(scope, reads, &item.formula, Expect::Predicate, findings);
        Some(Statement { label: label?, term: term?, theorem: item.theorem, node: item.id })
    };
    let mut all: Vec<Statement> = header.predicates.iter().filter_map(check_one).collect();
    // Rodin keeps a theory's axioms apart, and each theorem may use them all.
    if header.kind == ComponentKind::Theory {
        all.sort_by_key(|statement| statement.theorem);
    }
    all
}

fn check_variants(
    scope: &mut Scope<'_>,
    header: &items::Header,
    findings: &mut Findings,
) -> Vec<Statement> {
    let mut labels = Labels::default();
    let check_one = |item: &items::Labelled| {
        let label = match &item.label {
            Some(word) => labels.claim_at(&word.text, word.id, findings),
            None => labels.claim_at(&DEFAULT_VARIANT_LABEL.into(), item.id, findings),
        };
        let term = check_variant(scope, &item.formula, findings);
        Some(Statement { label: label?, term: term?, theorem: false, node: item.id })
    };
    header.variants.iter().filter_map(check_one).collect()
}
