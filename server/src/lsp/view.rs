//! One file as a request sees it.

use std::collections::HashMap;
use std::path::Path;

use eventb_database::{Database, Origin};
use eventb_engine::{FileReport, Source};
use eventb_ide::FileEdit;
use eventb_syntax::{TextEdit, TextRange, TextSize};
use tower_lsp::lsp_types::{self as lsp, OneOf, Position, Range, WorkspaceEdit};

use super::capabilities::Abilities;
use super::document::Document;
use super::settings::Settings;
use super::workspace::Workspace;

pub(super) struct View<'a> {
    pub(super) workspace: &'a Workspace,
    pub(super) settings: &'a Settings,
    pub(super) abilities: Abilities,
    pub(super) path: &'a Path,
    pub(super) source: &'a Source,
    /// `None` for a file that is not open.
    pub(super) document: Option<&'a Document>,
}

impl<'a> View<'a> {
    pub(super) fn db(&self) -> &'a Database {
        self.workspace.project.database()
    }

    pub(super) fn report(&self) -> Option<&'a FileReport> {
        self.document.filter(|document| !document.is_outdated())?.report.as_ref()
    }

    /// The index of the component around an offset.
    pub(super) fn component_at(&self, offset: TextSize) -> Option<usize> {
        let mut all = self.source.parse.source_map().iter();
        all.position(|own| own.header.range.contains_inclusive(offset))
    }

    pub(super) fn offset(&self, position: Position) -> TextSize {
        self.workspace.encoding.offset(self.source.text(), position)
    }

    pub(super) fn offsets(&self, range: Range) -> TextRange {
        self.workspace.encoding.offsets(self.source.text(), range)
    }

    pub(super) fn position(&self, offset: TextSize) -> Position {
        self.workspace.encoding.position(self.source, offset)
    }

    pub(super) fn range(&self, range: TextRange) -> Range {
        self.workspace.encoding.range(self.source, range)
    }

    pub(super) fn text_edit(&self, edit: TextEdit) -> lsp::TextEdit {
        lsp::TextEdit::new(self.range(edit.range), edit.text)
    }

    /// Names the versions that it is for, if the editor understands that. Copies of files, such as
    /// old revisions, are left as they are, unless the request came from one of that scheme.
    pub(super) fn workspace_edit(&self, mut files: Vec<FileEdit>) -> Option<WorkspaceEdit> {
        let workspace = self.workspace;
        let is_copy =
            |path: &Path| self.db().placement(path).is_some_and(|own| own.origin == Origin::Copy);
        let scheme = |path: &Path| workspace.uri(path).map(|uri| uri.scheme().to_owned());
        let is_fellow = |path: &Path| is_copy(self.path) && scheme(path) == scheme(self.path);
        files.retain(|file| !is_copy(&file.path) || is_fellow(&file.path));
        let convert = |file: FileEdit| {
            let source = workspace.project.source(&file.path).filter(|source| source.is_text())?;
            let edits = file.edits.into_iter().map(|edit| {
                lsp::TextEdit::new(workspace.encoding.range(source, edit.range), edit.text)
            });
            let version = workspace.documents.get(&file.path).map(|document| document.version);
            Some((workspace.uri(&file.path)?, version, edits.collect::<Vec<_>>()))
        };
        let files = files.into_iter().map(convert).collect::<Option<Vec<_>>>()?.into_iter();
        if !self.abilities.versioned_edits {
            let changes: HashMap<_, _> = files.map(|(uri, _, edits)| (uri, edits)).collect();
            return Some(WorkspaceEdit::new(changes));
        }
        let changes = files.map(|(uri, version, edits)| lsp::TextDocumentEdit {
            text_document: lsp::OptionalVersionedTextDocumentIdentifier { uri, version },
            edits: edits.into_iter().map(OneOf::Left).collect(),
        });
        let document_changes = Some(lsp::DocumentChanges::Edits(changes.collect()));
        Some(WorkspaceEdit { document_changes, ..Default::default() })
    }
}
