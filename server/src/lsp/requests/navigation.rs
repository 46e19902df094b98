//! Definitions, references and renaming.

use eventb_ide::Access;
use eventb_syntax::TextSize;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    DocumentHighlight, DocumentHighlightKind, GotoDefinitionResponse, Location,
    PrepareRenameResponse, WorkspaceEdit,
};

use super::refusal;
use crate::lsp::view::View;

pub(in crate::lsp) fn definition(
    view: &View<'_>,
    offset: TextSize,
) -> Option<GotoDefinitionResponse> {
    let found = eventb_ide::definition(view.db(), view.path, offset)?;
    view.workspace.location(&found.path, found.range).map(Into::into)
}

pub(in crate::lsp) fn references(
    view: &View<'_>,
    offset: TextSize,
    with_declarations: bool,
) -> Vec<Location> {
    let found = eventb_ide::references(view.db(), view.path, offset, with_declarations);
    let mut all: Vec<_> =
        found.iter().filter_map(|own| view.workspace.location(&own.path, own.range)).collect();
    // Several in one of Rodin's elements have one place.
    all.dedup();
    all
}

pub(in crate::lsp) fn highlights(view: &View<'_>, offset: TextSize) -> Vec<DocumentHighlight> {
    let convert = |own: eventb_ide::Highlight| DocumentHighlight {
        range: view.range(own.range),
        kind: Some(match own.access {
            Access::Declaration => DocumentHighlightKind::TEXT,
            Access::Read => DocumentHighlightKind::READ,
            Access::Write => DocumentHighlightKind::WRITE,
        }),
    };
    eventb_ide::highlights(view.db(), view.path, offset).into_iter().map(convert).collect()
}

pub(in crate::lsp) fn prepare_rename(
    view: &View<'_>,
    offset: TextSize,
) -> Result<PrepareRenameResponse> {
    let (range, placeholder) =
        eventb_ide::prepare_rename(view.db(), view.path, offset).map_err(refusal)?;
    Ok(PrepareRenameResponse::RangeWithPlaceholder { range: view.range(range), placeholder })
}

pub(in crate::lsp) fn rename(
    view: &View<'_>,
    offset: TextSize,
    name: &str,
) -> Result<WorkspaceEdit> {
    let edits = eventb_ide::rename(view.db(), view.path, offset, name).map_err(refusal)?;
    view.workspace_edit(edits)
        .ok_or_else(|| refusal("it is used in a file that is not text".into()))
}
