//! Resolves `extends`, `refines`, `sees`, `imports` and `properties of` to components.

use eventb_logic::Name;
use eventb_syntax::items::{ComponentKind, Word};
use eventb_syntax::rodin;
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::db::{Db, SourceFile, Workspace};
use crate::imports::{imported, library, paths_beside};
use crate::placement::Origin;
use crate::problem::Findings;
use crate::units::{Component, components};

#[derive(PartialEq, Eq, salsa::SalsaValue)]
struct Namesakes<'db> {
    groups: Vec<Vec<Component<'db>>>,
    positions: FxHashMap<Name, usize>,
}

impl<'db> Namesakes<'db> {
    /// The components of this name and kind that `from` could mean, if projects were no bounds.
    fn named(
        &self,
        db: &'db dyn Db,
        from: SourceFile,
        name: &str,
        kind: ComponentKind,
    ) -> Vec<Component<'db>> {
        let all = self.positions.get(name).map_or(&[][..], |&at| &self.groups[at]);
        let is_copy = |file: SourceFile| file.placement(db).origin == Origin::Copy;
        let is_shown = |file: SourceFile| !is_copy(file) || is_copy(from);
        all.iter().copied().filter(|own| own.kind(db) == kind && is_shown(own.file(db))).collect()
    }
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

/// The components of every kind that have this name.
pub(crate) fn namesakes<'db>(db: &'db dyn Db, name: &str) -> &'db [Component<'db>] {
    let index = components_by_name(db);
    index.positions.get(name).map_or(&[], |&at| &index.groups[at])
}

#[derive(Clone, Default, PartialEq, Eq, salsa::SalsaValue)]
pub(crate) struct Links<'db> {
    /// The machine that this one refines, or whose properties these are.
    pub(crate) machine: Option<Component<'db>>,
    /// The contexts extended or seen, then the theories imported.
    pub(crate) contexts: Vec<Component<'db>>,
    /// One for each `includes`. What those machines see is not in sight.
    pub(crate) included: Vec<Option<Component<'db>>>,
    pub(crate) findings: Findings,
}

impl<'db> Links<'db> {
    fn in_sight(&self) -> impl Iterator<Item = Component<'db>> {
        self.machine.into_iter().chain(self.contexts.iter().copied())
    }

    pub(crate) fn targets(&self) -> impl Iterator<Item = Component<'db>> {
        self.in_sight().chain(self.included.iter().flatten().copied())
    }
}

fn noun(kind: ComponentKind) -> &'static str {
    if kind == ComponentKind::Properties { "machine" } else { kind.keyword() }
}

pub(crate) fn is_rodin(db: &dyn Db, file: SourceFile) -> bool {
    rodin::is_component_file(&file.path(db).to_string_lossy())
}

/// The file first, then its folder, then the rest of its Rodin project or else of the workspace.
fn nearest<'db>(db: &'db dyn Db, from: SourceFile, all: &[Component<'db>]) -> Vec<Component<'db>> {
    let here = from.placement(db);
    // Text beside the Rodin file that was generated from it is no ambiguity: each keeps to its own.
    let distance = |other: &Component<'_>| {
        let (file, there) = (other.file(db), other.file(db).placement(db));
        let elsewhere = !here.shares_folder(there);
        let is_other_form = !elsewhere && is_rodin(db, file) != is_rodin(db, from);
        (file != from, elsewhere, is_other_form, there.origin)
    };
    let reached = || all.iter().copied().filter(|own| here.reaches(own.file(db).placement(db)));
    let least = reached().map(|other| distance(&other)).min();
    reached().filter(|other| Some(distance(other)) == least).collect()
}

/// What CamilleX's `Project.Name` means: the components of that name in a folder or a Rodin project
/// of that name.
fn qualified<'db>(
    db: &'db dyn Db,
    from: SourceFile,
    word: &Word,
    kind: ComponentKind,
) -> Vec<Component<'db>> {
    let Some((project, name)) = word.qualified() else { return Vec::new() };
    let mut all = components_by_name(db).named(db, from, name, kind);
    all.retain(|other| {
        let placement = other.file(db).placement(db);
        let folders = placement.folders.iter();
        let mut paths = folders.flat_map(|own| own.project.iter().chain([&own.path]));
        match &placement.project_name {
            Some(name) if name == project || is_rodin(db, from) => name == project,
            _ => paths.any(|path| path.file_name().is_some_and(|own| own == project)),
        }
    });
    // Several workspaces may each have a project of that name.
    if all.iter().any(|other| other.file(db).placement(db).shares_workspace(from.placement(db))) {
        all.retain(|other| other.file(db).placement(db).shares_workspace(from.placement(db)));
    }
    if all.iter().any(|other| is_rodin(db, other.file(db)) == is_rodin(db, from)) {
        all.retain(|other| is_rodin(db, other.file(db)) == is_rodin(db, from));
    }
    all
}

/// The components among the user's files that `word` can mean.
pub(crate) fn candidates<'db>(
    db: &'db dyn Db,
    from: SourceFile,
    word: &Word,
    kind: ComponentKind,
) -> Vec<Component<'db>> {
    let namesakes = components_by_name(db).named(db, from, &word.text, kind);
    match namesakes.is_empty() {
        true => qualified(db, from, word, kind),
        false => nearest(db, from, &namesakes),
    }
}

fn resolve<'db>(
    db: &'db dyn Db,
    from: Component<'db>,
    word: &Word,
    kind: ComponentKind,
    findings: &mut Findings,
) -> Option<Component<'db>> {
    let (index, file) = (components_by_name(db), from.file(db));
    let meant = match kind {
        ComponentKind::Theory => imported(db, file, word),
        _ => candidates(db, file, word, kind),
    };
    match meant[..] {
        [only] => return Some(only),
        [] => {
            let namesakes = index.named(db, file, &word.text, kind);
            let mut message = format!("there is no {} named `{}`", noun(kind), word.text);
            if let Some(other) = namesakes.first() {
                let path = other.file(db).path(db).display();
                message += &format!(" in this Rodin project; the one in {path} is outside it");
            }
            if word.text == "imports" {
                message += "; to import a theory, put `imports` first on a line of its own";
            }
            findings.error(word.id, "unknown-component", message);
            if namesakes.is_empty() {
                let is_in_reach = |name: &&Name| {
                    !nearest(db, file, &index.named(db, file, name, kind)).is_empty()
                };
                let shipped = if kind == ComponentKind::Theory { library(db) } else { &[] };
                let shipped = shipped.iter().map(|own| own.name(db));
                let known = index.positions.keys().filter(is_in_reach).chain(shipped);
                findings.suggest(&word.text, known);
            }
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
    if header.kind == ComponentKind::Hints {
        return links_of_hints(db, component);
    }
    let mut findings = Findings::default();
    let machines: Vec<_> = header.links().filter(|link| link.0 == ComponentKind::Machine).collect();
    let (refined, included) = machines.split_at(machines.len() - header.includes.len());
    if let Some((_, second)) = refined.get(1) {
        let message = "a machine refines at most one machine".to_owned();
        findings.error(second.id, "several-abstractions", message);
    }
    let mut find = |(kind, word)| resolve(db, component, word, kind, &mut findings);
    let machine = refined.first().copied().and_then(&mut find);
    let included = included.iter().copied().map(&mut find).collect();
    let statics = header.links().filter(|link| link.0.is_static());
    let contexts = statics.filter_map(find).chain(paths_beside(db, component)).collect();
    warn_of_shadowing(db, component, &mut findings);
    Links { machine, contexts, included, findings }
}

/// Hints are for the nearest component of their name that has obligations. If there is none, they
/// prove nothing, so that is only a warning.
fn links_of_hints<'db>(db: &'db dyn Db, block: Component<'db>) -> Links<'db> {
    let (word, file) = (&block.header(db).name, block.file(db));
    let kinds = [ComponentKind::Machine, ComponentKind::Context, ComponentKind::Theory];
    let all = kinds.map(|kind| components_by_name(db).named(db, file, &word.text, kind)).concat();
    let mut links = Links::default();
    match nearest(db, file, &all)[..] {
        [only] if only.kind(db) == ComponentKind::Machine => links.machine = Some(only),
        [only] => links.contexts.push(only),
        ref others => {
            let count = if others.is_empty() { "no" } else { "more than one" };
            let message = format!("there is {count} component named `{}`", word.text);
            links.findings.warning(word.id, "hint-unused", message);
        }
    }
    links
}

/// Text hides its Rodin namesake from the text beside it, so edits made in Rodin no longer count.
/// CamilleX's text is the source of that file, and so hides nothing.
fn warn_of_shadowing<'db>(db: &'db dyn Db, component: Component<'db>, findings: &mut Findings) {
    let (file, name) = (component.file(db), &component.header(db).name);
    let ending = file.path(db).extension().unwrap_or_default();
    if is_rodin(db, file) || ["bumx", "bucx"].iter().any(|own| ending.eq_ignore_ascii_case(own)) {
        return;
    }
    let namesakes = components_by_name(db).named(db, file, &name.text, component.kind(db));
    let is_shadowed = |other: &SourceFile| {
        is_rodin(db, *other) && other.placement(db).shares_folder(file.placement(db))
    };
    if let Some(other) = namesakes.iter().map(|other| other.file(db)).find(is_shadowed) {
        let other = other.path(db).file_name().unwrap_or_default().display();
        let message = format!(
            "this `{}` shadows {other}: text in this folder builds on it, and not on what Rodin \
             saves; keep one of the two here",
            name.text
        );
        findings.warning(name.id, "shadowed-component", message);
    }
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
            let (verb, named) = match header.kind {
                ComponentKind::Context => ("extends", &header.parents),
                ComponentKind::Theory => ("imports", &header.imports),
                _ if !header.includes.is_empty() => ("refines or includes", &header.parents),
                _ => ("refines", &header.parents),
            };
            let mut findings = written.findings.clone();
            let node = named.first().unwrap_or(&header.name).id;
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

/// Every context and theory in sight, each after those it builds on. Those of the first link come first.
#[salsa::tracked]
pub(crate) fn contexts_in_sight<'db>(db: &'db dyn Db, from: Component<'db>) -> Vec<Component<'db>> {
    let mut all = IndexSet::new();
    for target in links(db, from).in_sight() {
        all.extend(contexts_in_sight(db, target));
        if target.kind(db).is_static() {
            all.insert(target);
        }
    }
    all.into_iter().collect()
}
