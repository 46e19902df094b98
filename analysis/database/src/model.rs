//! All that is known of a component, as plain data that outlives the database's revision.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use eventb_kernel::{Goal, Proof};
use eventb_logic::{Event, Frame, INITIALISATION, Machine, Name};
use eventb_syntax::Unit;
use eventb_syntax::items::{ComponentKind, NodeId};
use eventb_syntax::rodin::is_theory_path;
use rustc_hash::FxHashSet;

use crate::db::Db;
use crate::event::{CheckedEvent, checked_event};
use crate::header::{CheckedHeader, checked_header};
use crate::hints::{Hints, hints_of};
use crate::imports::imported;
use crate::links::{contexts_in_sight, links};
use crate::lists::label_clashes;
use crate::obligations::{Obligation, Obligations, event_obligations, header_obligations};
use crate::problem::{Findings, Problem};
use crate::property::{Attempt, CheckedProperty, attempt, checked_property, subject};
use crate::units::{Component, components, events, properties};

#[derive(Debug)]
pub struct ComponentModel {
    pub path: PathBuf,
    /// Among the components of its file.
    pub index: usize,
    pub name: Name,
    pub kind: ComponentKind,
    /// That of a `properties of` has its machine's names in sight, and nothing of its own.
    pub header: Arc<CheckedHeader>,
    pub header_obligations: Arc<Obligations>,
    /// Those written, in order, then an implied initialisation if none is written.
    pub events: Vec<EventModel>,
    pub properties: Vec<PropertyModel>,
    /// The machine that this one refines, or whose properties these are.
    pub parent: Option<Arc<ComponentModel>>,
    /// Every context in sight, each after those it extends.
    pub contexts: Vec<Arc<ComponentModel>>,
    /// Every theory in sight, each after those it imports.
    pub theories: Vec<Arc<ComponentModel>>,
    /// The theories that it imports itself, index for index with the names after `imports`.
    pub imports: Vec<Option<Arc<ComponentModel>>>,
    /// The machines that it includes, index for index with its `includes`.
    pub included: Vec<Option<Arc<ComponentModel>>>,
    /// The machine that its properties speak of, if that and all it builds on are free of errors.
    pub machine: Option<Arc<Machine>>,
    /// Those for its own obligations, and for the premises of all its properties.
    pub hints: Arc<Hints>,
    /// What only shows when units are seen together.
    joint_problems: Vec<(Unit, Problem)>,
}

#[derive(Debug)]
pub struct EventModel {
    /// `Header` for an implied initialisation, whose nodes mean nothing.
    pub unit: Unit,
    pub checked: Arc<CheckedEvent>,
    pub obligations: Arc<Obligations>,
}

#[derive(Debug)]
pub struct PropertyModel {
    pub label: Name,
    pub checked: Arc<CheckedProperty>,
    /// `None` if the property or its machine has an error.
    pub attempt: Option<Arc<Attempt>>,
}

impl ComponentModel {
    /// Every error and warning about names and types.
    pub fn problems(&self) -> impl Iterator<Item = (Unit, &Problem)> {
        let events = self.events.iter().filter(|event| event.unit != Unit::Header);
        let properties = self.properties.iter().enumerate();
        std::iter::once((Unit::Header, &self.header.findings))
            .chain(events.map(|event| (event.unit, &event.checked.findings)))
            .chain(
                properties.map(|(index, model)| (Unit::Property(index), &model.checked.findings)),
            )
            .flat_map(|(unit, findings)| {
                findings.problems.iter().map(move |problem| (unit, problem))
            })
            .chain(self.joint_problems.iter().map(|(unit, problem)| (*unit, problem)))
    }

    /// Event-B's own obligations: the header's, then each event's.
    pub fn obligations(&self) -> impl Iterator<Item = &Obligation> {
        let of_events = self.events.iter().flat_map(|event| &event.obligations.all);
        self.header_obligations.all.iter().chain(of_events)
    }

    pub fn event(&self, name: &str) -> Option<&EventModel> {
        self.events.iter().find(|model| model.checked.event.name == name)
    }

    /// The machine that its properties speak of: itself, unless it is a `properties of`.
    pub fn subject(&self) -> &ComponentModel {
        self.parent.as_deref().filter(|_| self.kind == ComponentKind::Properties).unwrap_or(self)
    }

    /// Whether it is a theory of the standard library, and so in no file.
    pub fn is_in_library(&self) -> bool {
        self.path == Path::new(crate::library::PATH)
    }

    /// Whether it is a Rodin project's list of theories, which is read as one that only imports.
    pub fn is_theory_path(&self) -> bool {
        self.kind == ComponentKind::Theory && is_theory_path(&self.path.to_string_lossy())
    }

    /// The components in files that it builds on, directly or not: theories, contexts, machines.
    pub fn foundations(&self) -> impl Iterator<Item = &Arc<ComponentModel>> {
        let theories = self.theories.iter().filter(|theory| !theory.is_in_library());
        theories.chain(&self.contexts).chain(self.ancestors())
    }

    /// The component that a `hints of` is for; `None` for one of any other kind.
    pub fn hinted(&self) -> Option<&Arc<ComponentModel>> {
        let nearest = self.parent.as_ref().or(self.contexts.last()).or(self.theories.last());
        nearest.filter(|_| self.kind == ComponentKind::Hints)
    }

    /// How its hints prove one of its obligations or premises.
    pub fn proof(&self, name: &Name, goal: &Goal) -> Proof {
        let fitted = self.hints.find(name).and_then(|hint| hint.fit(name, goal.sequent()).ok());
        fitted.map_or(Proof::Prover, |fitted| Proof::Hint(fitted.proof.clone()))
    }

    /// The machines that it or an ancestor includes, directly or not, each once.
    pub fn all_included(&self) -> Vec<&Arc<ComponentModel>> {
        let (mut all, mut seen) = (Vec::new(), FxHashSet::default());
        let mut waiting: Vec<&ComponentModel> =
            self.ancestors().map(|own| &**own).chain([self]).collect();
        while let Some(next) = waiting.pop() {
            for included in
                next.included.iter().flatten().filter(|own| seen.insert(Arc::as_ptr(own)))
            {
                all.push(included);
                waiting.push(included);
            }
        }
        all
    }

    /// Its parent, that one's parent, and so on.
    pub fn ancestors(&self) -> impl Iterator<Item = &Arc<ComponentModel>> {
        std::iter::successors(self.parent.as_ref(), |model| model.parent.as_ref())
    }
}

impl eventb_kernel::Component for ComponentModel {
    type Place = NodeId;

    fn frame(&self) -> &Frame {
        &self.header.frame
    }

    fn abstraction(&self) -> Option<&ComponentModel> {
        self.parent.as_deref()
    }

    fn contexts_in_sight(&self) -> impl Iterator<Item = &ComponentModel> {
        self.theories.iter().chain(&self.contexts).map(|context| &**context)
    }

    fn header_obligations(&self) -> &Obligations {
        &self.header_obligations
    }

    fn event_count(&self) -> usize {
        self.events.len()
    }

    fn event_at(&self, index: usize) -> (&Event, &Obligations) {
        let model = &self.events[index];
        (&model.checked.event, &model.obligations)
    }

    fn abstract_events(&self, index: usize) -> impl Iterator<Item = &Name> {
        self.events[index].checked.abstracts.iter().map(|above| &above.event.name)
    }
}

#[salsa::tracked(no_eq)]
pub(crate) fn component_model<'db>(
    db: &'db dyn Db,
    component: Component<'db>,
) -> Arc<ComponentModel> {
    let written = component.event_items(db).len();
    let events = events(db, component).all.iter().enumerate().map(|(index, &unit)| EventModel {
        unit: if index < written { Unit::Event(index) } else { Unit::Header },
        checked: checked_event(db, unit).clone(),
        obligations: event_obligations(db, unit).clone(),
    });
    let joint_problems = joint_problems(db, component);
    let properties = properties(db, component).iter().enumerate().map(|(index, &unit)| {
        let clashes = joint_problems.iter().any(|(own, _)| *own == Unit::Property(index));
        PropertyModel {
            label: unit.label(db).clone(),
            checked: checked_property(db, unit).clone(),
            attempt: if clashes { None } else { attempt(db, unit).clone() },
        }
    });
    let model_of = |other: Component<'db>| component_model(db, other).clone();
    let in_sight = contexts_in_sight(db, component).iter().copied().map(model_of);
    let (theories, contexts) = in_sight.partition(|own| own.kind == ComponentKind::Theory);
    let import = |word| match imported(db, component.file(db), word)[..] {
        [only] if links(db, component).contexts.contains(&only) => Some(model_of(only)),
        _ => None,
    };
    Arc::new(ComponentModel {
        path: component.file(db).path(db).clone(),
        index: component.index(db),
        name: component.name(db).clone(),
        kind: component.kind(db),
        header: checked_header(db, component).clone(),
        header_obligations: header_obligations(db, component).clone(),
        events: events.collect(),
        properties: properties.collect(),
        parent: links(db, component).machine.map(model_of),
        contexts,
        theories,
        included: links(db, component).included.iter().map(|own| own.map(model_of)).collect(),
        imports: component.header(db).imports.iter().map(import).collect(),
        machine: subject(db, component).and_then(|machine| whole_machine(db, machine).clone()),
        hints: hints_of(db, component).clone(),
        joint_problems,
    })
}

#[salsa::tracked]
pub(crate) fn whole_machine<'db>(db: &'db dyn Db, machine: Component<'db>) -> Option<Arc<Machine>> {
    let (header, units) = (checked_header(db, machine), events(db, machine));
    if let Some(abstraction) = links(db, machine).machine {
        whole_machine(db, abstraction).as_ref()?;
    }
    let mut all = Vec::new();
    for &unit in &units.all {
        let checked = checked_event(db, unit);
        (checked.findings.is_whole() && units.named(unit.name(db)) == Some(unit)).then_some(())?;
        all.push(checked.event.clone());
    }
    let initialisation = all.remove(all.iter().position(|event| event.is_initialisation())?);
    let machine = Machine { frame: header.frame.clone(), initialisation, events: all };
    header.findings.is_whole().then(|| Arc::new(machine))
}

fn joint_problems<'db>(db: &'db dyn Db, component: Component<'db>) -> Vec<(Unit, Problem)> {
    let (header, units) = (component.header(db), events(db, component));
    let name = &header.name;
    let mut problems = label_clashes(db, component);
    for (index, (&unit, item)) in units.all.iter().zip(component.event_items(db)).enumerate() {
        if units.named(&item.name.text) != Some(unit) {
            let mut findings = Findings::default();
            let message = format!("`{}` already has an event `{}`", name.text, item.name.text);
            findings.error(item.name.id, "duplicate-name", message);
            problems
                .extend(findings.problems.into_iter().map(|problem| (Unit::Event(index), problem)));
        }
    }
    let mut findings = Findings::default();
    let mut before =
        components(db, component.file(db)).iter().take_while(|other| **other != component);
    if !matches!(header.kind, ComponentKind::Properties | ComponentKind::Hints)
        && before.any(|other| other.kind(db) == header.kind && *other.name(db) == name.text)
    {
        findings.error(
            name.id,
            "duplicate-name",
            format!("this file already defines `{}`", name.text),
        );
    }
    if header.kind == ComponentKind::Machine && !header.broken {
        let has_variables =
            !header.names.is_empty() || !checked_header(db, component).frame.variables.is_empty();
        if units.all.len() > component.event_items(db).len() && has_variables {
            let mut message =
                format!("there is no {INITIALISATION}, so the variables start with any values");
            let is_like =
                |name: &&Name| name.get(..4).is_some_and(|it| it.eq_ignore_ascii_case("init"));
            let mut written = component.event_items(db).iter().map(|item| &item.name.text);
            message.extend(
                written.find(is_like).map(|name| format!("; `{name}` is an ordinary event")),
            );
            findings.warning(name.id, "missing-initialisation", message);
        }
        warn_of_unrefined_events(db, component, &mut findings);
    }
    problems.extend(findings.problems.into_iter().map(|problem| (Unit::Header, problem)));
    problems
}

fn warn_of_unrefined_events<'db>(
    db: &'db dyn Db,
    machine: Component<'db>,
    findings: &mut Findings,
) {
    let (Some(abstraction), Some(word)) =
        (links(db, machine).machine, machine.header(db).parents.first())
    else {
        return;
    };
    let items = machine.event_items(db);
    let refined: FxHashSet<&str> =
        items.iter().flat_map(|item| &item.refines).map(|word| word.text.as_str()).collect();
    let names = events(db, abstraction).all.iter().map(|unit| unit.name(db));
    let lost: Vec<&Name> =
        names.filter(|name| *name != INITIALISATION && !refined.contains(name.as_str())).collect();
    if let Some(first) = lost.first().filter(|_| items.iter().all(|item| !item.broken)) {
        let more =
            if lost.len() > 1 { format!(" (nor {} more)", lost.len() - 1) } else { String::new() };
        findings.warning(word.id, "unrefined-event", format!("no event refines `{first}`{more}"));
    }
}
