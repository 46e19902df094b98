//! Resolves `extends`, `refines`, `sees` and `properties of` to components.

use eventb_logic::Name;
use eventb_syntax::items::{ComponentKind, Word};
use eventb_syntax::rodin;
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::db::{Db, SourceFile, Workspace};
use crate::problem::Findings;
use crate::units::{Component, components};

#[derive(PartialEq, Eq, salsa::SalsaValue)]
struct Namesakes<'db> {
    groups: Vec<Vec<Component<'db>>>,
    positions: FxHashMap<Name, usize>,
}

#[salsa::tracked]
fn components_by_name<'db>(db: &'db dyn Db) -> Namesakes<'db> {
    let mut index = Namesakes { groups: Vec::new(), positions: FxHashMap::default() };
    for &file in Workspace::get(db).files(db) {
        for &component in components(db, file) {
            let position =
                *index.positions.entry(component.name(db).clone()).or_insert_with(|| {
                    index.groups.push(Vec::new());
                    index.groups.len() - 1
                });
            index.groups[position].push(component);
        }
    }
    index
}

#[derive(Clone, Default, PartialEq, Eq, salsa::SalsaValue)]
pub(crate) struct Links<'db> {
    /// The machine that this one refines, or whose properties these are.
    pub(crate) machine: Option<Component<'db>>,
    /// The contexts extended or seen.
    pub(crate) contexts: Vec<Component<'db>>,
    pub(crate) findings: Findings,
}

impl<'db> Links<'db> {
    fn targets(&self) -> impl Iterator<Item = Component<'db>> {
        self.machine.into_iter().chain(self.contexts.iter().copied())
    }
}

fn noun(kind: ComponentKind) -> &'static str {
    if kind == ComponentKind::Context { "context" } else { "machine" }
}

/// The file first, then its folder, then the workspace.
fn nearest<'db>(
    db: &'db dyn Db,
    from: SourceFile,
    all: Vec<Component<'db>>,
) -> Vec<Component<'db>> {
    let is_rodin = |file: SourceFile| rodin::is_component_file(&file.path(db).to_string_lossy());
    // Text beside the Rodin file that was generated from it is no ambiguity: each keeps to its own.
    let distance = |other: &Component<'_>| {
        let file = other.file(db);
        let elsewhere = file.path(db).parent() != from.path(db).parent();
        (file != from, elsewhere, !elsewhere && is_rodin(file) != is_rodin(from))
    };
    let least = all.iter().map(distance).min();
    all.into_iter().filter(|other| Some(distance(other)) == least).collect()
}

fn resolve<'db>(
    db: &'db dyn Db,
    from: Component<'db>,
    word: &Word,
    kind: ComponentKind,
    findings: &mut Findings,
) -> Option<Component<'db>> {
    let index = components_by_name(db);
    let of_kind = |all: &[Component<'db>]| -> Vec<Component<'db>> {
        all.iter().copied().filter(|other| other.kind(db) == kind).collect()
    };
    let namesakes = index.positions.get(&word.text).map_or(&[][..], |&at| &index.groups[at]);
    match nearest(db, from.file(db), of_kind(namesakes))[..] {
        [only] => return Some(only),
        [] => {
            let message = format!("there is no {} named `{}`", noun(kind), word.text);
            findings.error(word.id, "unknown-component", message);
            let known =
                index.positions.iter().filter(|(_, at)| !of_kind(&index.groups[**at]).is_empty());
            findings.suggest(&word.text, known.map(|(name, _)| name));
        }
        // The second definition has the error.
        [first, ..] if first.file(db) == from.file(db) => findings.fail_if(true),
        [first, .., last] if first.file(db) == last.file(db) => {
            let path = first.file(db).path(db).display();
            let message = format!("`{}` is defined more than once in {path}", word.text);
            findings.error(word.id, "ambiguous-component", message);
        }
        ref several => {
            let mut paths: Vec<String> =
                several.iter().map(|other| other.file(db).path(db).display().to_string()).collect();
            paths.sort();
            let message = format!("`{}` could be the one in {}", word.text, paths.join(" or in "));
            findings.error(word.id, "ambiguous-component", message);
        }
    }
    None
}

#[salsa::tracked]
fn written_links<'db>(db: &'db dyn Db, component: Component<'db>) -> Links<'db> {
    let header = component.header(db);
    let mut findings = Findings::default();
    let named = |kind| header.links().filter(move |link| link.0 == kind);
    if let Some((_, second)) = named(ComponentKind::Machine).nth(1) {
        let message = "a machine refines at most one machine".to_owned();
        findings.error(second.id, "several-abstractions", message);
    }
    let mut find = |(kind, word)| resolve(db, component, word, kind, &mut findings);
    let machine = named(ComponentKind::Machine).next().and_then(&mut find);
    let contexts = named(ComponentKind::Context).filter_map(find).collect();
    Links { machine, contexts, findings }
}

/// The links of a component; none if they lead back to it, so that following links always ends.
#[salsa::tracked]
pub(crate) fn links<'db>(db: &'db dyn Db, component: Component<'db>) -> Links<'db> {
    let written = written_links(db, component);
    let mut seen = FxHashSet::default();
    let mut waiting: Vec<_> = written.targets().collect();
    while let Some(next) = waiting.pop() {
        if next == component {
            let header = component.header(db);
            let verb = if header.kind == ComponentKind::Context { "extends" } else { "refines" };
            let mut findings = written.findings.clone();
            let node = header.parents.first().unwrap_or(&header.name).id;
            let message = format!("`{}` {verb} itself, through a cycle", header.name.text);
            findings.error(node, "cycle", message);
            return Links { findings, ..Links::default() };
        }
        if seen.insert(next) {
            waiting.extend(written_links(db, next).targets());
        }
    }
    written.clone()
}

/// Every context in sight, each after those it extends. Those of the first link come first.
#[salsa::tracked]
pub(crate) fn contexts_in_sight<'db>(db: &'db dyn Db, from: Component<'db>) -> Vec<Component<'db>> {
    let mut all = IndexSet::new();
    for target in links(db, from).targets() {
        all.extend(contexts_in_sight(db, target));
        if target.kind(db) == ComponentKind::Context {
            all.insert(target);
        }
    }
    all.into_iter().collect()
}
