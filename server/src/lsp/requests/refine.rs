//! The action that creates a look-ahead or history machine. Making one may take a search of the
//! states, so the action is a command, and the work is done on a thread of its own.

use std::io;
use std::path::Path;

use eventb_engine::{ComponentReport, PropertyReport};
use eventb_logic::Cancel;
use eventb_refine::refine;
use serde_json::json;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{CodeAction, CodeActionKind, Command, TextDocumentIdentifier, Url};

use super::focus::{Focus, Named};
use super::{REFINE, refusal};
use crate::lsp::handle::Reply;
use crate::lsp::session::Session;
use crate::lsp::view::View;

fn subject(
    view: &View<'_>,
    component: &ComponentReport,
    property: &PropertyReport,
) -> std::result::Result<eventb_refine::Original, String> {
    let model = &component.model;
    let subject =
        eventb_refine::Original::new(view.db(), model, &model.properties[property.index])?;
    let has_folder = subject.path().parent().is_some_and(Path::is_dir);
    has_folder.then_some(subject).ok_or_else(|| "the machine is not saved in a folder".to_owned())
}

pub(super) fn action(
    view: &View<'_>,
    component: &ComponentReport,
    property: &PropertyReport,
) -> Option<CodeAction> {
    let construction = subject(view, component, property).ok()?.construction().name();
    let title = format!("Create the {construction} machine for `{}`", property.label);
    let named = Named {
        text_document: TextDocumentIdentifier { uri: view.workspace.uri(view.path)? },
        component: Some(component.model.name.to_string()),
        name: property.label.to_string(),
    };
    let command = Some(Command::new(title.clone(), REFINE.into(), Some(vec![json!(named)])));
    Some(CodeAction { title, command, kind: Some(CodeActionKind::REFACTOR), ..Default::default() })
}

impl Session {
    /// Answers with the new file.
    pub(in crate::lsp) fn refine(&mut self, named: &Named, reply: Reply<Url>) {
        let path = self.current(&named.text_document.uri);
        let found = self.view(&path).and_then(|view| {
            let found = Focus::named(view.report()?, named)?;
            Some(subject(&view, found.component, found.property?).map_err(refusal))
        });
        let subject = match found.unwrap_or_else(|| Err(named.unknown())) {
            Ok(subject) => subject,
            Err(error) => return drop(reply.send(Err(error))),
        };
        let engine = self.engine.clone();
        let started = crate::lsp::spawn("refine", move || {
            let refined = refine(&subject, engine.prover(), &Cancel::default()).map_err(|why| {
                refusal(format!("There is no {} machine: {why}.", subject.construction().name()))
            });
            if !reply.is_closed() {
                drop(reply.send(refined.and_then(|refined| save(&subject.path(), &refined))));
            }
        });
        started.unwrap_or_else(|error| tracing::error!("cannot start a thread: {error}"));
    }

    pub(in crate::lsp) fn show_created(&mut self, uri: Url) {
        self.workspace.refresh_around(std::slice::from_ref(&uri));
        self.editor.show_file(uri, self.abilities.shows_documents);
    }
}

/// Never in place of another file.
fn save(path: &Path, text: &str) -> Result<Url> {
    let write = || -> io::Result<()> {
        // This claims the name, and gives the file the usual permissions.
        std::fs::File::create_new(path)?;
        eventb_engine::write_atomically(path, text.as_bytes())
    };
    write().map_err(|error| refusal(format!("cannot create {}: {error}", path.display())))?;
    Url::from_file_path(path).map_err(|()| Error::internal_error())
}
