//! The editor's folders and open documents, over the files on disk.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use eventb_database::Origin;
use eventb_engine::{Format, Project};
use eventb_syntax::{TextRange, TextSize, rodin};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use rustc_hash::FxHashSet;
use tower_lsp::lsp_types::{
    DidChangeTextDocumentParams, Location, Position, Range, TextDocumentItem, Url,
};

use super::document::{Document, Stage};
use super::positions::{Encoding, Splice};
use super::translation;

/// The disk is looked at this often while nothing happens, since not every editor watches it.
const POLL_INTERVAL: Duration = Duration::from_secs(1);
/// A vast workspace is looked at less often, so that this takes one part in so many of the time.
const POLL_SHARE: u32 = 100;

#[derive(Default)]
pub(super) struct Workspace {
    pub(super) project: Project,
    pub(super) documents: BTreeMap<PathBuf, Document>,
    pub(super) encoding: Encoding,
    /// Whether the editor shows Rodin files as text.
    pub(super) rodin_text: bool,
    /// Goes up whenever sources have changed, or a document has come or gone.
    pub(super) revision: u64,
    folders: Vec<PathBuf>,
    /// The sources that have changed since [`Workspace::mark_outdated`].
    changed: FxHashSet<PathBuf>,
    next_poll: Option<Instant>,
}

fn file_path(uri: &Url) -> Option<PathBuf> {
    match uri.scheme() {
        "file" => uri.to_file_path().ok(),
        _ => translation::original(uri),
    }
}

/// A document that is no file, such as an untitled one, gets a name that is in no folder.
pub(super) fn path_of(uri: &Url) -> PathBuf {
    file_path(uri)
        .unwrap_or_else(|| utf8_percent_encode(uri.as_str(), NON_ALPHANUMERIC).to_string().into())
}

impl Workspace {
    pub(super) fn change_folders(&mut self, added: &[Url], removed: &[Url]) {
        self.folders.retain(|own| removed.iter().all(|uri| path_of(uri) != *own));
        self.folders.extend(added.iter().filter_map(file_path));
        self.changed.extend(self.project.set_folders(self.folders.clone()));
    }

    pub(super) fn folders(&self) -> &[PathBuf] {
        &self.folders
    }

    /// The path of the Rodin file behind a translation, which is in play from now on if it exists.
    pub(super) fn admit(&mut self, uri: &Url) -> PathBuf {
        self.refresh_around(std::slice::from_ref(uri));
        let path = self.project.known_as(&path_of(uri));
        if self.project.source(&path).is_none()
            && rodin::is_component_file(uri.path())
            && let Some(file) = path.ancestors().find(|own| own.is_file())
        {
            self.changed.extend(self.project.view_file(file));
        }
        self.project.known_as(&path)
    }

    /// The key of an open document. A Rodin file's XML is not the document that shows it as text.
    pub(super) fn document_path(&self, uri: &Url) -> Option<PathBuf> {
        if uri.scheme() == translation::SCHEME {
            return self.documents.iter().find(|own| own.1.uri == *uri).map(|own| own.0.clone());
        }
        let path = path_of(uri);
        self.documents.get(&path).is_some_and(|own| !own.is_translation()).then_some(path)
    }

    pub(super) fn open(&mut self, item: TextDocumentItem) {
        if item.uri.scheme() == translation::SCHEME {
            let path = self.admit(&item.uri);
            self.documents.insert(path, Document::new(item.uri, item.version, item.text));
            self.revision += 1;
            return;
        }
        let path = path_of(&item.uri);
        // Rodin's XML is no Event-B text. It counts as it is on disk.
        if rodin::is_component_file(item.uri.path()) {
            return;
        }
        let origin = match item.uri.scheme() {
            _ if file_path(&item.uri).is_some() => None,
            "untitled" => Some(Origin::Untitled),
            _ => Some(Origin::Copy),
        };
        self.changed.extend(self.project.open_buffer(&path, origin, &item.text));
        self.documents.insert(path.clone(), Document::new(item.uri, item.version, item.text));
        self.changed.insert(path);
    }

    /// Tells where the last change ended.
    pub(super) fn edit(&mut self, edit: DidChangeTextDocumentParams) -> Option<TextSize> {
        let path = self.document_path(&edit.text_document.uri)?;
        let document = self.documents.get_mut(&path)?;
        document.version = edit.text_document.version;
        document.stage = Stage::Edited;
        let text = &mut document.text;
        let apply = |change: tower_lsp::lsp_types::TextDocumentContentChangeEvent| {
            let whole = TextRange::up_to(TextSize::of(&*text));
            let range = change.range.map_or(whole, |range| self.encoding.offsets(text, range));
            Splice::apply(text, range, &change.text)
        };
        let splices: Vec<Splice> = edit.content_changes.into_iter().map(apply).collect();
        if !document.is_translation() {
            self.changed.extend(self.project.edit_buffer(&path, &document.text));
        }
        for (other, document) in &mut self.documents {
            splices
                .iter()
                .for_each(|&splice| document.last_tries.follow(&path, *other == path, splice));
        }
        self.changed.insert(path);
        splices.last().map(|splice| splice.end())
    }

    pub(super) fn close(&mut self, path: &Path) -> Option<Document> {
        let document = self.documents.remove(path)?;
        self.changed.extend(self.project.close_buffer(path));
        self.revision += 1;
        Some(document)
    }

    /// Catches up with the disk where it bears on the open documents, and around these files.
    pub(super) fn refresh_around(&mut self, uris: &[Url]) {
        let paths = self.documents.keys().cloned().chain(uris.iter().filter_map(file_path));
        self.changed.extend(self.project.refresh_around(&paths.collect::<Vec<_>>()));
    }

    /// Catches up with the disk in every folder.
    pub(super) fn refresh_all(&mut self) {
        self.changed.extend(self.project.refresh());
    }

    /// Catches up with the disk before anything is published, and in every folder if that is due.
    pub(super) fn watch_disk(&mut self, now: Instant) {
        if self.next_poll.is_some_and(|time| now < time) {
            // A bug in the analysis of one document must not keep the others from being assessed.
            return super::contain(|| self.refresh_around(&[]))
                .unwrap_or_else(|| self.refresh_all());
        }
        self.next_poll = Some(now + POLL_INTERVAL);
        let changed = self.project.refresh();
        // Reading what has changed is no part of the cost of looking.
        if changed.is_empty() {
            self.next_poll = Some(now + POLL_INTERVAL.max(now.elapsed() * POLL_SHARE));
        }
        self.changed.extend(changed);
    }

    /// When to look at the disk though nothing has happened. A closed file may not matter.
    pub(super) fn next_poll(&self, minds_closed_files: bool) -> Option<Instant> {
        self.next_poll.filter(|_| minds_closed_files || !self.documents.is_empty())
    }

    /// No result so far counts any more.
    pub(super) fn outdate_all(&mut self) {
        self.documents.values_mut().for_each(Document::outdate);
    }

    pub(super) fn has_changed(&self) -> bool {
        !self.changed.is_empty() || self.documents.values().any(Document::is_outdated)
    }

    /// Marks the documents that the changes bear on, and tells whether one was not itself edited.
    pub(super) fn mark_outdated(&mut self) -> bool {
        let changed = std::mem::take(&mut self.changed);
        self.revision += u64::from(!changed.is_empty());
        let mut reaches_others = false;
        for (path, document) in self.documents.iter_mut().filter(|open| !open.1.is_outdated()) {
            // Where only a comment changed, links into that file have moved all the same.
            let is_reached = || {
                let files = self.project.dependencies(path);
                files.iter().any(|file| changed.contains(file))
                    || document.stage != Stage::Assessed && changed.contains(path)
                    || document.has_new_meaning(&self.project, path)
            };
            if !changed.is_empty() && super::contain(is_reached).unwrap_or(true) {
                document.outdate();
                reaches_others = true;
            }
        }
        reaches_others
    }

    pub(super) fn uri(&self, path: &Path) -> Option<Url> {
        let open = self.documents.get(path).map(|document| document.uri.clone());
        open.or_else(|| match self.is_translated(path) {
            true => translation::uri(path),
            false => Url::from_file_path(path).ok(),
        })
    }

    fn is_translated(&self, path: &Path) -> bool {
        let is_rodin = |source: &eventb_engine::Source| matches!(source.format, Format::Rodin(_));
        self.rodin_text && self.project.source(path).is_some_and(|source| is_rodin(source))
    }

    /// Whether the offsets of a source are those of what the editor shows for it.
    pub(super) fn is_shown_as_text(&self, path: &Path) -> bool {
        self.documents.contains_key(path)
            || self.is_translated(path)
            || self.project.source(path).is_some_and(|source| source.is_text())
    }

    /// Unless Rodin files are shown as text, this is the XML element, and in an archive the archive.
    pub(super) fn location(&self, path: &Path, range: TextRange) -> Option<Location> {
        let source = self.project.source(path)?;
        if self.is_shown_as_text(path) {
            return Some(Location::new(self.uri(path)?, self.encoding.range(source, range)));
        }
        if let Some(archive) = self.project.archive_of(path) {
            return Some(Location::new(self.uri(archive)?, Range::default()));
        }
        let place = source.place(range.start());
        let start = Position::new(place.line.saturating_sub(1), place.column.saturating_sub(1));
        Some(Location::new(self.uri(path)?, Range::new(start, start)))
    }
}
