//! The editor's folders and open documents, over the files on disk.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use eventb_engine::{Project, is_in_workspace};
use eventb_syntax::{TextRange, TextSize, rodin};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use tower_lsp::lsp_types::{
    DidChangeTextDocumentParams, Location, Position, Range, TextDocumentItem, Url,
};

use super::document::Document;
use super::positions::{Encoding, Splice};

#[derive(Default)]
pub(super) struct Workspace {
    pub(super) project: Project,
    pub(super) documents: BTreeMap<PathBuf, Document>,
    pub(super) encoding: Encoding,
    folders: Vec<PathBuf>,
    /// The files and folders that have changed since [`Workspace::mark_outdated`].
    changed: Vec<PathBuf>,
}

fn file_path(uri: &Url) -> Option<PathBuf> {
    uri.to_file_path().ok().filter(|_| uri.scheme() == "file")
}

/// A document that is no file, such as an untitled one, gets a name that is in no folder.
pub(super) fn path_of(uri: &Url) -> PathBuf {
    file_path(uri)
        .unwrap_or_else(|| utf8_percent_encode(uri.as_str(), NON_ALPHANUMERIC).to_string().into())
}

impl Workspace {
    pub(super) fn add_folder(&mut self, uri: &Url) {
        let Some(folder) = file_path(uri) else { return };
        self.project.load_workspace(&folder);
        self.folders.push(folder.clone());
        self.changed.push(folder);
    }

    pub(super) fn remove_folder(&mut self, uri: &Url) {
        let folder = path_of(uri);
        self.folders.retain(|other| *other != folder);
        let is_needed =
            |path: &Path| self.documents.contains_key(path) || self.folder_of(path).is_some();
        let gone =
            self.project.paths().filter(|path| path.starts_with(&folder) && !is_needed(path));
        gone.map(Path::to_owned)
            .collect::<Vec<_>>()
            .iter()
            .for_each(|path| self.project.remove(path));
        self.documents
            .keys()
            .cloned()
            .collect::<Vec<_>>()
            .iter()
            .for_each(|path| self.load_neighbours(path));
        self.changed.push(folder);
    }

    /// The innermost folder whose models include this path's.
    fn folder_of(&self, path: &Path) -> Option<&PathBuf> {
        let around = self.folders.iter().filter(|folder| path.starts_with(folder));
        around.max_by_key(|folder| folder.as_os_str().len())
    }

    pub(super) fn open(&mut self, item: TextDocumentItem) {
        let path = path_of(&item.uri);
        // Rodin's XML is no Event-B text. It counts as it is on disk.
        if rodin::is_component_file(&path.to_string_lossy()) {
            return;
        }
        self.project.set_text(&path, &item.text);
        self.documents.insert(path.clone(), Document::new(item.uri, item.version, item.text));
        self.reread_around(&path);
    }

    /// Tells where the last change ended.
    pub(super) fn edit(&mut self, edit: DidChangeTextDocumentParams) -> Option<TextSize> {
        let path = path_of(&edit.text_document.uri);
        let named_before = self.components_named(&path);
        let document = self.documents.get_mut(&path)?;
        document.version = edit.text_document.version;
        (document.is_new, document.is_outdated) = (true, true);
        let text = &mut document.text;
        let apply = |change: tower_lsp::lsp_types::TextDocumentContentChangeEvent| {
            let whole = TextRange::up_to(TextSize::of(&*text));
            let range = change.range.map_or(whole, |range| self.encoding.offsets(text, range));
            Splice::apply(text, range, &change.text)
        };
        let splices: Vec<Splice> = edit.content_changes.into_iter().map(apply).collect();
        self.project.set_text(&path, &document.text);
        for (other, document) in &mut self.documents {
            splices
                .iter()
                .for_each(|&splice| document.last_tries.follow(&path, *other == path, splice));
        }
        if self.components_named(&path) != named_before {
            self.load_neighbours(&path);
        }
        self.changed.push(path);
        splices.last().map(|splice| splice.end())
    }

    /// The components that a file refers to.
    fn components_named(&self, path: &Path) -> Vec<eventb_logic::Name> {
        let components =
            self.project.source(path).map_or(&[][..], |source| source.parse.components());
        let words = components.iter().flat_map(|own| own.header.links()).map(|link| link.1);
        words.map(|word| word.text.clone()).collect()
    }

    pub(super) fn close(&mut self, path: &Path) -> Option<Document> {
        let document = self.documents.remove(path)?;
        match path.is_absolute() {
            true => self.project.reload(path),
            false => self.project.remove(path),
        }
        self.changed.push(path.to_owned());
        Some(document)
    }

    fn load_neighbours(&mut self, path: &Path) {
        if path.is_absolute() {
            self.project.load_neighbours(&[path.to_owned()]);
        }
    }

    /// Reads again what a document builds on, since not every editor watches every file.
    pub(super) fn reread_around(&mut self, path: &Path) {
        self.load_neighbours(path);
        let mut files = self.project.dependencies(path);
        files.retain(|file| !self.documents.contains_key(file));
        let mut files: Vec<&Path> =
            files.iter().map(|file| archive_of(file).unwrap_or(file)).collect();
        files.dedup();
        for file in files {
            self.project.reload(file);
            self.changed.push(file.to_owned());
        }
        self.changed.push(path.to_owned());
    }

    /// Takes note that a file or folder was made, changed or deleted.
    pub(super) fn notice(&mut self, uri: &Url) {
        let Some(path) = file_path(uri).filter(|path| !self.documents.contains_key(path)) else {
            return;
        };
        let is_known = self.project.paths().any(|known| known.starts_with(&path));
        let beside = || {
            self.documents
                .keys()
                .filter_map(|open| open.parent())
                .find(|&folder| Some(folder) == path.parent())
        };
        let folder = self.folder_of(&path).map(PathBuf::as_path).or_else(beside);
        if !is_known && !folder.is_some_and(|folder| is_in_workspace(folder, &path)) {
            return;
        }
        self.project.reload(&path);
        for (open, document) in self.documents.iter().filter(|open| open.0.starts_with(&path)) {
            self.project.set_text(open, &document.text);
        }
        if path.is_dir() {
            self.project.load_workspace(&path);
        }
        self.changed.push(path);
    }

    pub(super) fn has_changed(&self) -> bool {
        !self.changed.is_empty()
    }

    /// Marks the documents that the changes bear on, and tells whether one was not itself edited.
    pub(super) fn mark_outdated(&mut self) -> bool {
        let changed = std::mem::take(&mut self.changed);
        let mut reaches_others = false;
        for (path, document) in self.documents.iter_mut().filter(|open| !open.1.is_outdated) {
            // Where only a comment changed, links into that file have moved all the same.
            let is_reached = || {
                let files = self.project.dependencies(path);
                files.iter().any(|file| changed.iter().any(|changed| file.starts_with(changed)))
                    || document.has_new_meaning(&self.project, path)
            };
            if !changed.is_empty() && super::contain(is_reached).unwrap_or(true) {
                (document.is_outdated, reaches_others) = (true, true);
            }
        }
        reaches_others
    }

    pub(super) fn uri(&self, path: &Path) -> Option<Url> {
        let open = self.documents.get(path).map(|document| document.uri.clone());
        open.or_else(|| Url::from_file_path(path).ok())
    }

    /// In a Rodin file this is the XML element, and in an archive the archive.
    pub(super) fn location(&self, path: &Path, range: TextRange) -> Option<Location> {
        let source = self.project.source(path)?;
        if self.documents.contains_key(path) || source.is_text() {
            return Some(Location::new(self.uri(path)?, self.encoding.range(source, range)));
        }
        if let Some(archive) = archive_of(path) {
            return Some(Location::new(self.uri(archive)?, Range::default()));
        }
        let place = source.place(range.start());
        let start = Position::new(place.line.saturating_sub(1), place.column.saturating_sub(1));
        Some(Location::new(self.uri(path)?, Range::new(start, start)))
    }
}

fn archive_of(path: &Path) -> Option<&Path> {
    let is_zip = |path: &Path| path.extension().is_some_and(|end| end.eq_ignore_ascii_case("zip"));
    path.ancestors().skip(1).find(|above| is_zip(above) && !above.is_dir())
}
