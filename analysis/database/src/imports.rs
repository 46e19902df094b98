//! Finds the theories that a component imports, by name or through its Rodin project's theory path.

use eventb_syntax::items::{ComponentKind, Word};
use eventb_syntax::rodin;

use crate::db::{Db, SourceFile, Workspace};
use crate::links::{candidates, is_rodin, namesakes};
use crate::units::{Component, components};

/// The standard library's theories.
pub(crate) fn library(db: &dyn Db) -> &[Component<'_>] {
    components(db, *Workspace::get(db).library(db))
}

/// What an import means where no theory of the user's has that very name.
pub(crate) fn fallback<'db>(db: &'db dyn Db, from: SourceFile, word: &Word) -> Vec<Component<'db>> {
    let Some((_, name)) = word.qualified() else {
        return library(db).iter().copied().filter(|own| *own.name(db) == word.text).collect();
    };
    // Rodin names even a file's own project, and a copy of the folder may have lost that name.
    let is_beside = |other: &Component<'db>| {
        let file = other.file(db);
        other.kind(db) == ComponentKind::Theory
            && is_rodin(db, file)
            && file.placement(db).shares_folder(from.placement(db))
    };
    let is_nameless = from.placement(db).project_name.is_none() && is_rodin(db, from);
    namesakes(db, name).iter().copied().filter(|own| is_nameless && is_beside(own)).collect()
}

/// The theories that `word` can mean. The library's own imports stay within it.
pub(crate) fn imported<'db>(db: &'db dyn Db, from: SourceFile, word: &Word) -> Vec<Component<'db>> {
    let is_library = from == *Workspace::get(db).library(db);
    let own =
        if is_library { Vec::new() } else { candidates(db, from, word, ComponentKind::Theory) };
    if own.is_empty() { fallback(db, from, word) } else { own }
}

pub(crate) fn is_theory_path(db: &dyn Db, file: SourceFile) -> bool {
    rodin::is_theory_path(&file.path(db).to_string_lossy())
}

#[salsa::tracked]
fn theory_paths(db: &dyn Db) -> Vec<SourceFile> {
    Workspace::get(db).files(db).iter().copied().filter(|file| is_theory_path(db, *file)).collect()
}

/// A `.tul` is read as a theory that only imports. The contexts and machines that Rodin or CamilleX
/// keep beside it import that.
pub(crate) fn paths_beside<'db>(db: &'db dyn Db, component: Component<'db>) -> Vec<Component<'db>> {
    let (paths, file) = (theory_paths(db), component.file(db));
    if paths.is_empty()
        || !matches!(component.kind(db), ComponentKind::Context | ComponentKind::Machine)
        || !rodin::follows_theory_path(&file.path(db).to_string_lossy())
    {
        return Vec::new();
    }
    let beside = paths.iter().filter(|path| path.placement(db).shares_folder(file.placement(db)));
    beside.flat_map(|&path| components(db, path)).copied().collect()
}
