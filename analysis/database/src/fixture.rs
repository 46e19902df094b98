//! Typed values from text, for the tests and benchmarks of the crates that work on them.
//!
//! Each function panics, with the diagnostics, if the text has an error.

use std::path::Path;
use std::sync::Arc;

use eventb_logic::{Hypotheses, Hypothesis, Machine, Property, Role, Sequent, Term, Type};

use crate::infer::{Expect, check_together};
use crate::scope::{Reads, Scope, SymbolKind, Symbols};
use crate::{ComponentModel, Database, Findings, Severity};

pub struct Model {
    pub machine: Machine,
    pub properties: Vec<Arc<Property>>,
}

/// The components of a text.
pub fn components(text: &str) -> Vec<Arc<ComponentModel>> {
    let (mut db, path) = (Database::default(), Path::new("fixture.eventb"));
    let parse = eventb_syntax::parse(text);
    assert!(parse.errors().iter().all(|error| error.is_warning), "{:#?}\n{text}", parse.errors());
    db.set_file(path, parse);
    let models = db.models(path);
    for (_, problem) in models.iter().flat_map(|model| model.problems()) {
        assert!(problem.severity != Severity::Error, "{problem:#?}\n{text}");
    }
    models
}

/// The last machine of a text, with its properties.
pub fn model(text: &str) -> Model {
    let models = components(text);
    let last = models.iter().rfind(|model| model.machine.is_some()).expect("a machine");
    let properties = last.properties.iter().filter_map(|model| model.checked.property.clone());
    let machine = last.machine.as_deref().expect("a machine").clone();
    Model { machine, properties: properties.collect() }
}

/// An optional line `sets S T`, a hypothesis on each line, and a last line `⊢ goal`. Names need no
/// declaration. A hypothesis is an axiom, unless its line starts with `guard:` or `action:`.
pub fn sequent(text: &str) -> Sequent {
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty()).peekable();
    let sets = lines.next_if(|line| line.starts_with("sets ")).map_or("", |line| &line[5..]);
    let (roles, formulas): (Vec<Role>, Vec<&str>) = lines
        .map(|line| {
            let marks =
                [("guard:", Role::Guard), ("action:", Role::Action), ("⊢", Role::Assumption)];
            let marked =
                marks.iter().find_map(|(mark, role)| Some((*role, line.strip_prefix(mark)?)));
            marked.unwrap_or((Role::Axiom, line))
        })
        .unzip();
    let mut terms = predicates(sets, &formulas);
    let goal = terms.pop().expect("a goal");
    let hypotheses = roles.into_iter().zip(terms).map(|(role, term)| Hypothesis::new(role, term));
    Sequent::new(Hypotheses::default().with_all(hypotheses), goal)
}

fn predicates(sets: &str, texts: &[&str]) -> Vec<Term> {
    let outer = Symbols::default();
    let mut scope = Scope { inner: outer.clone(), ..Scope::new(&outer, "fixture".into()) };
    for set in sets.split_whitespace() {
        scope.declare(
            &set.into(),
            SymbolKind::CarrierSet,
            Some(Type::set(Type::Given(set.into()))),
        );
    }
    let parse = |text: &&str| {
        eventb_syntax::parse_formula(text).unwrap_or_else(|errors| panic!("{text}: {errors:?}")).0
    };
    let formulas: Vec<_> = texts.iter().map(parse).collect();
    formulas.iter().for_each(|formula| declare_names(formula, &mut scope));
    let typed: Vec<_> =
        formulas.iter().map(|formula| (formula, Expect::Predicate, Reads::State)).collect();
    let mut findings = Findings::default();
    check_together(&mut scope, &typed, &mut findings)
        .unwrap_or_else(|| panic!("{texts:?}: {:?}", findings.problems))
}

fn declare_names(formula: &eventb_syntax::items::Formula, scope: &mut Scope<'_>) {
    use eventb_syntax::items::FormulaKind::*;
    match &formula.kind {
        Name(name) if scope.get(name).is_none() => scope.declare(name, SymbolKind::Constant, None),
        Op(_, args) => args.iter().for_each(|arg| declare_names(arg, scope)),
        Typed(inner, _) => declare_names(inner, scope),
        Bind(binding) => {
            let parts = [&binding.predicate].into_iter().chain(&binding.expression);
            parts.for_each(|part| declare_names(part, scope));
        }
        Name(_) | Int(_) | Event(_) | Missing => {}
    }
}
