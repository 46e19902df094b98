//! Names and types in a property and its clauses.

mod citations;
mod clauses;
mod groups;
mod lemmas;
mod premises;
mod shape;
mod text;
mod words;

use std::sync::Arc;

use eventb_logic::{Clauses, Event, Name, Property, Substitution, Term, Var, fresh_name};
use eventb_syntax::items::{self, Bound, ComponentKind, Formula, NodeId};

pub(crate) use self::citations::lists_in_sight;
pub(crate) use self::premises::attempt;
pub use self::premises::{Attempt, PremiseGoal};
use self::shape::Shape;
pub use self::text::{citation_text, claim_text, group_text, helpful_text};
use self::words::{event_names, settled};
use crate::db::{Db, SourceFile};
use crate::declare::allow_name;
use crate::header::checked_header;
use crate::infer::{Expect, check_with_events};
use crate::links::links;
use crate::problem::Findings;
use crate::scope::{Reads, Scope, SymbolKind};
use crate::units::{Component, PropertyUnit, properties};

#[derive(Debug, Default, PartialEq, Eq)]
pub struct CheckedProperty {
    /// `None` unless it is well formed, clauses included.
    pub property: Option<Arc<Property>>,
    /// Turns the property's terms into what its text would say: a parameter that hides a name of
    /// the machine is renamed in `property`.
    pub respellings: Vec<(Name, Var)>,
    pub findings: Findings,
    /// Where each of the property's citations is written.
    pub citation_nodes: Vec<NodeId>,
    /// The events whose names it writes. Those that `fair ∗` stands for are not among them.
    pub(crate) named_events: Vec<Arc<Event>>,
}

/// The machine that a component's properties speak of.
pub(crate) fn subject<'db>(db: &'db dyn Db, component: Component<'db>) -> Option<Component<'db>> {
    match component.kind(db) {
        ComponentKind::Properties => links(db, component).machine,
        ComponentKind::Machine => Some(component),
        ComponentKind::Context | ComponentKind::Theory | ComponentKind::Hints => None,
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

/// A formula, what it must be, and what it may read.
type Part<'f> = (&'f Formula, Expect<'f>, Reads);

struct Checker<'db> {
    db: &'db dyn Db,
    machine: Component<'db>,
    file: SourceFile,
    earlier: Vec<PropertyUnit<'db>>,
    scope: Scope<'db>,
    /// The parameters, as the typed property names them.
    parameters: Vec<Var>,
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
        file: unit.component(db).file(db),
        earlier,
        scope: header.scope(),
        parameters: Vec::new(),
        renaming: Substitution::default(),
        out,
    };
    let property = checker.check_claim(item).map(|mut property| {
        checker.check_clauses(&item.clauses, &mut property);
        Arc::new(property)
    });
    let mut out = checker.out;
    out.findings.fail_if(property.is_none());
    out.property = property.filter(|_| out.findings.is_whole());
    Arc::new(out)
}

impl Checker<'_> {
    fn check_claim(&mut self, item: &items::Property) -> Option<Property> {
        let formula = settled(&item.formula, &self.scope);
        let shape = Shape::of(&formula, &self.scope);
        let mut formulas = self.declare(&shape.parameters)?;
        let annotations = formulas.len();
        let fixed = Reads::NoVariable("the condition of an outer ∀");
        formulas
            .extend(shape.constraints.iter().map(|own| (own.formula, Expect::Predicate, fixed)));
        let (parts, reads) = shape.parts();
        formulas.extend(parts.iter().map(|part| (part, Expect::Predicate, reads)));
        let terms = self.check(&formulas)?;
        self.refuse_capture(&shape, &terms[annotations..])?;
        self.parameters = self.settle(&shape.parameters)?;
        let mut terms =
            terms[annotations..].iter().map(|term| self.apart(&self.renaming.apply(term), &[]));
        Some(Property {
            label: item.label.text.clone(),
            parameters: self.parameters.clone(),
            constraint: Term::and(terms.by_ref().take(shape.constraints.len())),
            claim: shape.claim(&mut terms)?,
            fair: Vec::new(),
            has_fair_star: false,
            clauses: Clauses::default(),
        })
    }

    /// Types formulas whose words are settled.
    fn check(&mut self, formulas: &[Part<'_>]) -> Option<Vec<Term>> {
        for word in formulas.iter().flat_map(|part| event_names(part.0)) {
            self.event(word)?;
        }
        check_with_events(&mut self.scope, &self.out.named_events, formulas, &mut self.out.findings)
    }

    /// Brings the names of a `∀` into scope, and gives their types to be checked.
    fn declare<'f>(&mut self, names: &[&'f Bound]) -> Option<Vec<Part<'f>>> {
        let mut annotations = Vec::new();
        for (index, bound) in names.iter().enumerate() {
            let name = &bound.name.text;
            allow_name(&bound.name, &mut self.out.findings).then_some(())?;
            if names[..index].iter().any(|other| other.name.text == *name) {
                let message = format!("`{name}` is bound twice");
                self.out.findings.error(bound.name.id, "duplicate-name", message);
            }
            self.scope.declare(name, SymbolKind::Parameter, None);
            annotations.extend(bound.ty.iter().map(|ty| (ty, Expect::TypeOf(name), Reads::State)));
        }
        Some(annotations)
    }

    /// Whether the machine or the property has this name, as written or as renamed.
    fn is_taken(&self, name: &str) -> bool {
        self.scope.get(name).is_some() || self.parameters.iter().any(|own| own.name == name)
    }

    /// Renames the names that are bound around a temporal operator, where others have them.
    fn apart(&self, term: &Term, family: &[Var]) -> Term {
        term.with_binders_apart(&|name| {
            self.is_taken(name) || family.iter().any(|own| own.name == name)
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

    /// The declared `names`, renamed apart from those of the machine and from the parameters.
    fn settle(&mut self, names: &[&Bound]) -> Option<Vec<Var>> {
        let mut vars: Vec<Var> = Vec::new();
        for Bound { name, .. } in names {
            let Some(ty) = self.scope.get(&name.text)?.ty.clone() else {
                let message = format!("this formula leaves the type of `{}` open", name.text);
                self.out.findings.error(name.id, "unknown-type", message);
                return None;
            };
            self.out.findings.bound_types.push((name.id, ty.clone()));
            let written = Var::new(name.text.clone(), ty);
            let mut var = written.clone();
            if self.scope.outer.contains_key(&var.name)
                || var.is_primed()
                || self.parameters.iter().any(|other| other.name == var.name)
            {
                var.name = fresh_name(var.name.trim_end_matches('\''), |name| {
                    self.is_taken(name) || vars.iter().any(|other| other.name == name)
                });
                self.renaming.insert(written.name.clone(), var.term());
                self.out.respellings.push((var.name.clone(), written));
            }
            vars.push(var);
        }
        Some(vars)
    }
}
