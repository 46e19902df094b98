//! From a name to its declaration.

use eventb_database::{CONDITIONAL, Symbol, SymbolKind};
use eventb_logic::{Meaning, Name, Type};
use eventb_syntax::items::{Citation, ClauseKind, NodeId, Word};
use eventb_syntax::{TextRange, Unit};

use crate::occurrence::{Occurrence, Role, declared_in};
use crate::source::Source;
use crate::{FileRange, Kind, hinted};

#[derive(Clone)]
pub(crate) struct Declaration<'a> {
    pub(crate) source: Source<'a>,
    pub(crate) unit: Unit,
    pub(crate) node: NodeId,
    pub(crate) name: Name,
    pub(crate) kind: Kind,
}

impl<'a> Declaration<'a> {
    pub(crate) fn new(source: &Source<'a>, unit: Unit, word: &Word, kind: Kind) -> Declaration<'a> {
        Declaration { source: source.clone(), unit, node: word.id, name: word.text.clone(), kind }
    }

    pub(crate) fn range(&self) -> TextRange {
        self.source.written.spans_of(self.unit).of(self.node)
    }

    pub(crate) fn place(&self) -> FileRange {
        self.source.place(self.range())
    }

    pub(crate) fn ty(&self) -> Option<&Type> {
        match self.kind {
            Kind::Set | Kind::Constant | Kind::Variable => {
                self.source.model.header.symbols.get(&self.name)?.ty.as_ref()
            }
            Kind::Parameter => {
                let parameters = &self.source.checked_event(self.unit)?.event.parameters;
                Some(&parameters.iter().find(|var| var.name == self.name)?.ty)
            }
            Kind::Bound => {
                let types = &self.source.findings(self.unit)?.bound_types;
                Some(&types.iter().find(|(node, _)| *node == self.node)?.1)
            }
            _ => None,
        }
    }

    /// The abstract variable or parameters that this one carries on.
    pub(crate) fn continued(&self) -> Vec<Declaration<'a>> {
        match self.kind {
            Kind::Variable => {
                let parent = self.source.parent();
                parent.and_then(|parent| own_name(&parent, &self.name)).into_iter().collect()
            }
            Kind::Parameter => abstract_parameters(&self.source, self.unit, &self.name),
            _ => Vec::new(),
        }
    }
}

/// There are several only for the witness of a parameter that merged events share.
pub(crate) fn declarations<'a>(source: &Source<'a>, of: &Occurrence) -> Vec<Declaration<'a>> {
    let (name, unit) = (&of.name, of.unit);
    let here =
        |node, kind| Declaration { source: source.clone(), unit, node, name: name.clone(), kind };
    let found = match of.role {
        Role::Declares(kind) => of.node.map(|node| here(node, kind)),
        Role::Bound(node) => Some(here(node, Kind::Bound)),
        Role::Labelled(node) => Some(here(node, Kind::Label)),
        _ if let Unit::Hint(index) = unit => return hinted::declarations(source, index, of),
        Role::Machine if let Some(target) = source.model.hinted() => {
            source.other(target).map(component)
        }
        Role::Free | Role::Assigned | Role::Stray | Role::InWitness => {
            let found = parameter(source, unit, name).or_else(|| global(source, name));
            if found.is_none() && matches!(of.role, Role::InWitness | Role::Stray) {
                return abstract_parameters(source, unit, name);
            }
            found
        }
        Role::Context | Role::Machine | Role::Theory | Role::IncludedMachine => {
            linked(source, of).map(component)
        }
        Role::Synchronised => synchronised(source, of),
        Role::AbstractEvent => source.parent().and_then(|parent| event(&parent, name)),
        Role::Event => source.machine().and_then(|machine| event(&machine, name)),
        Role::Lemma => lemma(source, name),
        Role::CitedMachine | Role::CitedLabel if !is_meant(source, of) => None,
        Role::CitedMachine => cited_machine(source, name).map(component),
        Role::CitedLabel => cited_property(source, of),
        Role::Rule | Role::Part { .. } => None,
    };
    found.into_iter().collect()
}

/// Quicker than finding the declaration.
pub(crate) fn kind_of(source: &Source<'_>, of: &Occurrence) -> Option<Kind> {
    Some(match of.role {
        Role::Declares(kind) => kind,
        Role::Bound(_) => Kind::Bound,
        Role::Part { .. } => return None,
        Role::Labelled(_) => Kind::Label,
        Role::Lemma | Role::CitedLabel if matches!(of.unit, Unit::Hint(_)) => Kind::Label,
        Role::Context => Kind::Context,
        Role::Theory => Kind::Theory,
        Role::Machine | Role::CitedMachine | Role::IncludedMachine => Kind::Machine,
        Role::AbstractEvent | Role::Event | Role::Synchronised => Kind::Event,
        Role::Lemma | Role::CitedLabel => Kind::Property,
        Role::Rule => Kind::Rule,
        Role::Free | Role::Assigned | Role::Stray | Role::InWitness => {
            if let Some(symbol) = source.model.header.symbols.get(&of.name) {
                return Some(symbol_kind(symbol));
            }
            if let Unit::Hint(_) = of.unit {
                return declarations(source, of).first().map(|own| own.kind);
            }
            if of.name == CONDITIONAL && source.model.header.has_theories {
                return Some(Kind::Operator);
            }
            let mut typed =
                source.checked_event(of.unit).into_iter().flat_map(|it| &it.event.parameters);
            if typed.any(|var| var.name == of.name) {
                return Some(Kind::Parameter);
            }
            declarations(source, of).first()?.kind
        }
    })
}

pub(crate) fn symbol_kind(symbol: &Symbol) -> Kind {
    match symbol.kind {
        SymbolKind::Operator => match symbol.operator.as_ref().map(|own| &own.meaning) {
            Some(Meaning::Set) => Kind::Type,
            Some(Meaning::Constructor(_)) => Kind::Constructor,
            _ => Kind::Defined,
        },
        SymbolKind::CarrierSet => Kind::Set,
        SymbolKind::Constant => Kind::Constant,
        SymbolKind::Parameter => Kind::Parameter,
        _ => Kind::Variable,
    }
}

/// The component that a link names, be it as `Base` or as `Lib.Base`.
fn linked<'a>(source: &Source<'a>, of: &Occurrence) -> Option<Source<'a>> {
    let (model, header) = (&source.model, source.written.header());
    let is_it = |word: &Word| Some(word.id) == of.node;
    let whole = of
        .qualifier
        .as_ref()
        .map_or(of.name.clone(), |it| [it, ".", &of.name].into_iter().collect());
    let target = match of.role {
        Role::Theory => model.imports[header.imports.iter().position(is_it)?].as_ref(),
        Role::IncludedMachine => model
            .included
            .get(header.includes.iter().position(|own| is_it(&own.machine))?)?
            .as_ref(),
        Role::Machine => model.parent.as_ref(),
        _ => model.contexts.iter().rfind(|own| own.name == whole).or_else(|| {
            let (project, name) = whole.rsplit_once('.')?;
            let namesakes = model.contexts.iter().filter(|own| own.name == name);
            namesakes.max_by_key(|own| own.path.parent().is_some_and(|it| it.ends_with(project)))
        }),
    };
    let is_named = |name: &str| {
        name == of.name || of.qualifier.is_none() && whole.rsplit('.').next() == Some(name)
    };
    source.other(target.filter(|own| is_named(&own.name))?)
}

fn synchronised<'a>(source: &Source<'a>, of: &Occurrence) -> Option<Declaration<'a>> {
    let split = of.name.rsplit_once('.').map(|(prefix, name)| (Some(prefix), name));
    let (prefix, name) = split.unwrap_or((of.qualifier.as_deref(), &of.name));
    let included = source.included();
    included.iter().filter(|own| own.1 == prefix).find_map(|own| event(&own.0, name))
}

pub(crate) fn component(source: Source<'_>) -> Declaration<'_> {
    Declaration::new(&source, Unit::Header, &source.written.header().name, Kind::of(source.written))
}

pub(crate) fn event<'a>(machine: &Source<'a>, name: &str) -> Option<Declaration<'a>> {
    let unit = machine.written.event_named(name)?;
    Some(Declaration::new(machine, unit, &machine.written.event(unit)?.name, Kind::Event))
}

pub(crate) fn property<'a>(source: &Source<'a>, label: &str) -> Option<Declaration<'a>> {
    let mut properties = source.written.items.properties.iter().enumerate();
    let (index, property) = properties.find(|(_, property)| property.label.text == label)?;
    Some(Declaration::new(source, Unit::Property(index), &property.label, Kind::Property))
}

fn lemma<'a>(source: &Source<'a>, label: &str) -> Option<Declaration<'a>> {
    source.machine().iter().chain([source]).find_map(|list| property(list, label))
}

/// False of the readings of a citation such as `a.b.c` that do not hold, and of the `b` of a
/// component that is called `a.b`.
pub(crate) fn is_meant(source: &Source<'_>, of: &Occurrence) -> bool {
    if of.qualifier.is_some() {
        return !declarations(source, of).is_empty();
    }
    let is_cited = matches!(of.role, Role::Lemma | Role::CitedMachine | Role::CitedLabel);
    if is_cited && matches!(of.unit, Unit::Hint(_)) {
        return of.role == Role::Lemma && !of.name.contains('.')
            || !declarations(source, of).is_empty();
    }
    let Some(citation) = is_cited.then(|| citation(source, of)).flatten() else { return true };
    match split(source, citation) {
        Some((machine, label)) => of.node == Some(machine.id) || of.node == Some(label.id),
        None => of.role == Role::Lemma,
    }
}

fn citation<'a>(source: &Source<'a>, part: &Occurrence) -> Option<&'a Citation> {
    let Unit::Property(index) = part.unit else { return None };
    let clauses = &source.written.items.properties.get(index)?.clauses;
    let mut all = clauses.iter().flat_map(|clause| match &clause.kind {
        ClauseKind::Using(citations) => &citations[..],
        _ => &[],
    });
    all.find(|own| source.written.range(part.unit, own.whole.id).contains_range(part.range))
}

/// The machine and the label, unless all of the citation is one label.
fn split<'a>(source: &Source<'_>, citation: &'a Citation) -> Option<&'a (Word, Word)> {
    let known = citation.splits.iter().find(|own| cited_machine(source, &own.0.text).is_some());
    known.or(citation.splits.first()).filter(|_| lemma(source, &citation.whole.text).is_none())
}

fn cited_machine<'a>(source: &Source<'a>, name: &str) -> Option<Source<'a>> {
    std::iter::successors(source.machine(), Source::parent).find(|own| own.model.name == name)
}

fn cited_property<'a>(source: &Source<'a>, label: &Occurrence) -> Option<Declaration<'a>> {
    let machine = cited_machine(source, &split(source, citation(source, label)?)?.0.text)?;
    if std::ptr::eq(source.model.subject(), &*machine.model) {
        return lemma(source, &label.name);
    }
    let lists = source.lists_of(&machine);
    lists.iter().find_map(|list| property(list, &label.name))
}

pub(crate) fn parameter<'a>(
    source: &Source<'a>,
    unit: Unit,
    name: &str,
) -> Option<Declaration<'a>> {
    source.extension_chain(unit).find_map(|(source, unit)| {
        let word = source.written.event(unit)?.parameters.iter().find(|word| word.text == name)?;
        Some(Declaration::new(&source, unit, word, Kind::Parameter))
    })
}

pub(crate) fn abstract_parameters<'a>(
    source: &Source<'a>,
    unit: Unit,
    name: &str,
) -> Vec<Declaration<'a>> {
    let above = source.abstract_events(unit);
    above.iter().filter_map(|(machine, unit)| parameter(machine, *unit, name)).collect()
}

pub(crate) fn global<'a>(source: &Source<'a>, name: &str) -> Option<Declaration<'a>> {
    // A theory's type parameters are no symbols.
    let owner = source.model.header.symbols.get(name).map_or(&source.model.name, |own| &own.owner);
    let mut namesakes = source.foundations().filter(|model| model.name == *owner);
    namesakes.find_map(|model| own_name(&source.other(model)?, name))
}

/// A name that the component itself declares, or a variable of a machine that it includes.
pub(crate) fn own_name<'a>(source: &Source<'a>, name: &str) -> Option<Declaration<'a>> {
    if let Some((word, kind)) = declared_in(source.written.header()).find(|own| own.0.text == name)
    {
        return Some(Declaration::new(source, Unit::Header, word, kind));
    }
    source.included().iter().find_map(|(machine, prefix)| {
        let own =
            prefix.map_or(Some(name), |prefix| name.strip_prefix(prefix)?.strip_prefix('_'))?;
        machine.model.header.symbols.contains_key(own).then(|| own_name(machine, own))?
    })
}
