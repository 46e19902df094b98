//! Code actions in the form that an editor understands. The oldest know only commands, and for
//! those the server sends the edit when the command comes back.

use eventb_syntax::TextRange;
use serde::{Deserialize, Serialize};
use serde_json::json;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{
    CodeAction, CodeActionOrCommand, Command, OptionalVersionedTextDocumentIdentifier, Range,
};

use super::APPLY_ACTION;
use super::actions::actions;
use crate::lsp::session::Session;
use crate::lsp::view::View;

/// Names an action instead of holding its edit, which could land on a text that has changed.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(in crate::lsp) struct ChosenAction {
    text_document: OptionalVersionedTextDocumentIdentifier,
    range: Range,
    title: String,
}

/// `None` if the editor has no way to carry the action out.
pub(super) fn offer(
    view: &View<'_>,
    range: TextRange,
    action: CodeAction,
) -> Option<CodeActionOrCommand> {
    let can = view.abilities;
    if can.action_literals {
        let is_preferred = action.is_preferred.filter(|_| can.preferred_actions);
        return Some(CodeAction { is_preferred, ..action }.into());
    } else if action.edit.is_none() {
        return action.command.map(Into::into);
    } else if !can.applies_edits {
        return None;
    }
    let (uri, version) = (view.workspace.uri(view.path)?, view.document.map(|own| own.version));
    let chosen = ChosenAction {
        text_document: OptionalVersionedTextDocumentIdentifier { uri, version },
        range: view.range(range),
        title: action.title.clone(),
    };
    Some(Command::new(action.title, APPLY_ACTION.into(), Some(vec![json!(chosen)])).into())
}

impl Session {
    pub(in crate::lsp) fn apply_action(&mut self, chosen: &ChosenAction) -> Result<()> {
        let path = self.current(&chosen.text_document.uri);
        let is_unchanged =
            |view: &View<'_>| view.document.map(|own| own.version) == chosen.text_document.version;
        let edit = self.view(&path).filter(is_unchanged).and_then(|view| {
            let mut all = actions(&view, view.offsets(chosen.range)).into_iter();
            all.find(|action| action.title == chosen.title)?.edit
        });
        self.editor.apply_edit(edit.ok_or_else(Error::content_modified)?);
        Ok(())
    }
}
