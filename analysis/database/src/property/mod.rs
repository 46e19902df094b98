//! Names and types in a property and its clauses.

mod clauses;
mod premises;
mod shape;

use std::sync::Arc;

use eventb_logic::{Clauses, Event, Name, Property, Substitution, Term, Var, fresh_name};
use eventb_syntax::items::{self, ComponentKind};

pub(crate) use self::premises::attempt;
pub use self::premises::{Attempt, PremiseGoal};
use self::shape::Shape;
use crate::db::Db;
use crate::declare::allow_name;
use crate::header::{CheckedHeader, checked_header};
use crate::infer::{Expect, check_together};
use crate::links::links;
use crate::problem::Findings;
use crate::scope::{Reads, Scope, SymbolKind, typed};
use crate::units::{Component, PropertyUnit, properties};

#[derive(Debug, Default, PartialEq, Eq)]
pub struct CheckedProperty {
    /// `None` unless it is well formed, clauses included.
    pub property: Option<Arc<Property>>,
    /// The properties after `using`.
    pub lemmas: Vec<Arc<Property>>,
    /// Turns the property's terms into what its text would say: a parameter that hides a name of
    /// the machine is renamed in `property`.
    pub respellings: Vec<(Name, Var)>,
    pub findings: Findings,
    /// The events after `fair` and `helpful`.
    pub(crate) named_events: Vec<Arc<Event>>,
}

/// The machine that a component's properties speak of.
pub(crate) fn subject<'db>(db: &'db dyn Db, component: Component<'db>) -> Option<Component<'db>> {
    match component.kind(db) {
        ComponentKind::Properties => links(db, component).machine,
        ComponentKind::Machine => Some(component),
        ComponentKind::Context => None,
    }
}

/// The machine's own properties come before those of a `properties of`.
fn earlier<'db>(
    db: &'db dyn Db,
    unit: PropertyUnit<'db>,
    machine: Component<'db>,
) -> Vec<PropertyUnit<'db>> {
    let component = unit.component(db);
    let lists = (component != machine).then_some(machine).into_iter().chain([component]);
    lists
        .flat_map(|list| properties(db, list))
        .copied()
        .take_while(|other| *other != unit)
        .collect()
}

struct Checker<'db> {
    db: &'db dyn Db,
    machine: Component<'db>,
    earlier: Vec<PropertyUnit<'db>>,
    scope: Scope<'db>,
    renaming: Substitution,
    out: CheckedProperty,
}

#[salsa::tracked]
pub(crate) fn checked_property<'db>(
    db: &'db dyn Db,
    unit: PropertyUnit<'db>,
) -> Arc<CheckedProperty> {
    let item = unit.item(db);
    let mut out = CheckedProperty::default();
    let Some(machine) = subject(db, unit.component(db)) else {
        out.findings.fail_if(true);
        return Arc::new(out);
    };
    // An error between the properties of a list may have cut off a part of this one.
    out.findings.fail_if(item.broken || unit.component(db).header(db).broken);
    let earlier = earlier(db, unit, machine);
    if earlier.iter().any(|other| other.label(db) == unit.label(db)) {
        let message =
            format!("`{}` already has a property `{}`", machine.name(db), item.label.text);
        out.findings.error(item.label.id, "duplicate-label", message);
    }
    let header = checked_header(db, machine);
    let mut checker = Checker {
        db,
        machine,
        earlier,
        scope: header.scope(),
        renaming: Substitution::default(),
        out,
    };
    let property = checker.check_claim(item, header).map(|mut property| {
        checker.check_clauses(&item.clauses, &mut property);
        Arc::new(property)
    });
    let mut out = checker.out;
    out.findings.fail_if(property.is_none());
    out.property = property.filter(|_| out.findings.is_whole());
    Arc::new(out)
}

impl Checker<'_> {
    fn check_claim(&mut self, item: &items::Property, header: &CheckedHeader) -> Option<Property> {
        let shape = Shape::of(&item.formula);
        let mut formulas = Vec::new();
        for bound in &shape.parameters {
            let name = &bound.name.text;
            allow_name(&bound.name, &mut self.out.findings).then_some(())?;
            if self.scope.inner.contains_key(name) {
                self.out.findings.error(
                    bound.name.id,
                    "duplicate-name",
                    format!("`{name}` is bound twice"),
                );
            }
            self.scope.declare(name, SymbolKind::Parameter, None);
            formulas.extend(bound.ty.iter().map(|ty| (ty, Expect::TypeOf(name), Reads::State)));
        }
        let annotations = formulas.len();
        let fixed = Reads::NoVariable("the condition of an outer ∀");
        formulas
            .extend(shape.constraints.iter().map(|own| (own.formula, Expect::Predicate, fixed)));
        formulas.extend(
            shape.states().into_iter().map(|state| (state, Expect::Predicate, Reads::State)),
        );
        let terms = check_together(&mut self.scope, &formulas, &mut self.out.findings)?;
        self.refuse_capture(&shape, &terms[annotations..])?;
        let parameters = self.settle_parameters(&shape, header)?;
        let mut terms = terms.iter().skip(annotations).map(|term| self.renaming.apply(term));
        Some(Property {
            label: item.label.text.clone(),
            parameters,
            constraint: Term::and(terms.by_ref().take(shape.constraints.len())),
            claim: shape.claim(&mut terms)?,
            fair: Vec::new(),
            clauses: Clauses::default(),
        })
    }

    /// Nested `∀` are read as one, so a name must not be bound after a condition that uses it.
    fn refuse_capture(&mut self, shape: &Shape<'_>, constraints: &[Term]) -> Option<()> {
        let captor = shape.constraints.iter().zip(constraints).find_map(|(constraint, term)| {
            let mut later = shape.parameters[constraint.parameters_in_scope..].iter();
            later.find(|bound| term.mentions(&bound.name.text))
        });
        let Some(items::Bound { name, .. }) = captor else { return Some(()) };
        let message = format!(
            "`{}` is bound here, but an earlier condition already uses that name",
            name.text
        );
        self.out.findings.error(name.id, "duplicate-name", message);
        None
    }

    /// The parameters, renamed apart from the names that the machine's hypotheses use.
    fn settle_parameters(&mut self, shape: &Shape<'_>, header: &CheckedHeader) -> Option<Vec<Var>> {
        for bound in &shape.parameters {
            let name = &bound.name;
            let Some(ty) = self.scope.get(&name.text)?.ty.clone() else {
                let message = format!("this formula leaves the type of `{}` open", name.text);
                self.out.findings.error(name.id, "unknown-type", message);
                return None;
            };
            self.out.findings.bound_types.push((name.id, ty));
        }
        let mut parameters: Vec<Var> = Vec::new();
        for written in typed(&self.scope.inner, SymbolKind::Parameter) {
            let mut var = written.clone();
            if header.symbols.contains_key(&var.name) || var.name.ends_with('\'') {
                var.name = fresh_name(var.name.trim_end_matches('\''), |name| {
                    self.scope.get(name).is_some()
                        || parameters.iter().any(|other| other.name == name)
                });
                self.renaming.insert(written.name.clone(), var.term());
                self.out.respellings.push((var.name.clone(), written));
            }
            parameters.push(var);
        }
        Some(parameters)
    }
}
