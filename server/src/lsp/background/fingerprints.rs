//! Which files make up the project, and a digest for each of all that its statuses depend on.
//! Nothing is typed to find either.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use blake3::{Hash, Hasher};
use eventb_database::Origin;
use eventb_engine::Source;
use eventb_syntax::items::ComponentKind;

use crate::lsp::workspace::Workspace;

/// Keeps the digests of texts, so that only those that change are read again.
#[derive(Default)]
pub(super) struct Fingerprints(BTreeMap<PathBuf, (Arc<Source>, Hash)>);

struct Node<'a> {
    /// Of the file alone: its path, its text, where it lies and what its links lead to.
    digest: Hash,
    targets: BTreeSet<&'a Path>,
    /// The files with `properties of` blocks for its machines.
    lists: Vec<&'a Path>,
    /// Those with `hints of` blocks for its components.
    hints: Vec<&'a Path>,
    has_properties: bool,
}

impl Fingerprints {
    /// For each file of the project. The `salt` stands for the program and its settings.
    pub(super) fn take(&mut self, workspace: &Workspace, salt: Hash) -> BTreeMap<PathBuf, Hash> {
        let graph = self.graph(workspace);
        let fingerprint = |path: &Path| {
            let mut inputs = reached(&graph, [path]);
            // A property may cite, or clash with, those of any list for a machine that it builds on.
            if graph[path].has_properties {
                let lists = inputs.iter().flat_map(|own| &graph[own].lists).copied();
                inputs = reached(&graph, lists.chain([path]));
            }
            let hints: Vec<_> = inputs.iter().flat_map(|own| &graph[own].hints).copied().collect();
            inputs.extend(hints);
            let mut hasher = Hasher::new();
            hasher.update(salt.as_bytes()).update(graph[path].digest.as_bytes());
            for input in inputs {
                hasher.update(graph[input].digest.as_bytes());
            }
            (path.to_owned(), hasher.finalize())
        };
        reached(&graph, roots(workspace)).into_iter().map(fingerprint).collect()
    }

    /// Whether a file that is not text has been read anew since they were last taken. Its
    /// fingerprint says nothing of places in its XML, or of why it cannot be read.
    pub(super) fn has_new_xml(&self, workspace: &Workspace) -> bool {
        let is_replaced =
            |path, old| workspace.project.source(path).is_some_and(|new| !Arc::ptr_eq(old, new));
        self.0.iter().any(|(path, (old, _))| !old.is_text() && is_replaced(path, old))
    }

    fn graph<'a>(&mut self, workspace: &'a Workspace) -> BTreeMap<&'a Path, Node<'a>> {
        let (project, db) = (&workspace.project, workspace.project.database());
        let mut earlier = std::mem::take(&mut self.0);
        let (mut graph, mut lists) = (BTreeMap::new(), Vec::new());
        for (path, source) in project.paths().filter_map(|own| Some((own, project.source(own)?))) {
            let known = earlier.remove(path).filter(|own| Arc::ptr_eq(&own.0, source));
            let text = known.map_or_else(|| digest_of(source), |own| own.1);
            self.0.insert(path.to_owned(), (source.clone(), text));

            let (components, links) = (source.parse.components(), db.links(path));
            for (component, targets) in components.iter().zip(&links) {
                let kind = component.header.kind;
                if matches!(kind, ComponentKind::Properties | ComponentKind::Hints) {
                    lists.extend(targets.iter().map(|machine| (machine.0, path, kind)));
                }
            }
            let facts = format!("{:?}", (text, path, db.placement(path), &links));
            let node = Node {
                digest: blake3::hash(facts.as_bytes()),
                targets: links.iter().flatten().map(|target| target.0).collect(),
                lists: Vec::new(),
                hints: Vec::new(),
                has_properties: (components.iter())
                    .any(|own| !own.properties.is_empty() || !own.hints.is_empty()),
            };
            graph.insert(path, node);
        }
        for (machine, list, kind) in lists {
            graph.entry(machine).and_modify(|node| match kind {
                ComponentKind::Hints => node.hints.push(list),
                _ => node.lists.push(list),
            });
        }
        graph
    }
}

/// A file that cannot be read has no text, but is not an empty one.
fn digest_of(source: &Source) -> Hash {
    Hasher::new().update(&[source.is_text().into()]).update(source.text().as_bytes()).finalize()
}

/// The open documents and the models in the folders. An archive among loose models is mostly an
/// export of them, so it is left out.
fn roots(workspace: &Workspace) -> Vec<&Path> {
    let project = &workspace.project;
    let origin = |path: &Path| project.database().placement(path).map(|own| own.origin);
    let inside = project.paths().filter(|path| origin(path) == Some(Origin::Workspace));
    let (loose, archived): (Vec<_>, _) = inside.partition(|own| project.archive_of(own).is_none());
    let mut roots = if loose.is_empty() { archived } else { loose };
    let open = workspace.documents.keys().map(PathBuf::as_path);
    roots.extend(open.filter(|path| origin(path).is_some_and(|own| own != Origin::Copy)));
    roots
}

/// These files, and all that they build on.
fn reached<'a>(
    graph: &BTreeMap<&'a Path, Node<'a>>,
    starts: impl IntoIterator<Item = &'a Path>,
) -> BTreeSet<&'a Path> {
    let (mut all, mut waiting) = (BTreeSet::new(), Vec::from_iter(starts));
    while let Some(path) = waiting.pop() {
        if let Some(node) = graph.get(path).filter(|_| all.insert(path)) {
            waiting.extend(&node.targets);
        }
    }
    all
}
