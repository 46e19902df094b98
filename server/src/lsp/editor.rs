//! What the server says to the editor of its own accord.
//!
//! tower-lsp panics when a reply arrives that nobody waits for any more, so every request to the
//! editor is made by a task of its own, which nothing cancels.

use std::sync::Arc;
use std::time::Duration;

use serde_json::{Value, json};
use tokio::sync::{Notify, watch};
use tower_lsp::Client;
use tower_lsp::lsp_types::request::{self, Request};
use tower_lsp::lsp_types::{
    ConfigurationItem, MessageType, NumberOrString, Registration, ShowDocumentParams,
    ShowMessageParams, Url, WorkDoneProgressCreateParams, WorkspaceEdit,
};

use super::outbox::{Outbox, notification};

/// Work that ends sooner shows no progress, and views are refreshed no more often.
const GLIMPSE: Duration = Duration::from_millis(200);

#[derive(Clone)]
pub(super) struct Editor {
    client: Client,
    pub(super) outbox: Outbox,
    runtime: tokio::runtime::Handle,
    workload: watch::Sender<Workload>,
    pub(super) lenses: Refresh,
    pub(super) hints: Refresh,
    pub(super) tokens: Refresh,
}

/// The tasks that are left.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Workload {
    pub(super) proofs: usize,
    pub(super) searches: usize,
}

/// Tells the editor that a view is out of date, if it has asked to be told.
#[derive(Clone, Default)]
pub(super) struct Refresh(Arc<Notify>);

impl Refresh {
    pub(super) fn request(&self) {
        self.0.notify_one();
    }
}

impl Editor {
    /// Must be called on the runtime.
    pub(super) fn new(client: Client, outbox: Outbox) -> Editor {
        let (lenses, hints, tokens) = Default::default();
        let (runtime, workload) = (tokio::runtime::Handle::current(), watch::Sender::default());
        Editor { client, outbox, runtime, workload, lenses, hints, tokens }
    }

    pub(super) fn show(&self, typ: MessageType, message: String) {
        self.outbox.send(notification("window/showMessage", ShowMessageParams { typ, message }));
    }

    /// An editor that cannot be asked to open a file is told where it is.
    pub(super) fn show_file(&self, uri: Url, can_open: bool) {
        if !can_open {
            return self.show(MessageType::INFO, format!("Created {uri}"));
        }
        let params =
            ShowDocumentParams { uri, external: None, take_focus: Some(true), selection: None };
        let client = self.client.clone();
        self.runtime.spawn(async move { client.show_document(params).await });
    }

    pub(super) fn apply_edit(&self, edit: WorkspaceEdit) {
        let client = self.client.clone();
        self.runtime.spawn(async move { client.apply_edit(edit).await });
    }

    pub(super) fn set_workload(&self, workload: Workload) {
        self.workload.send_if_modified(|old| std::mem::replace(old, workload) != workload);
    }

    pub(super) fn offer_refreshes(&self, lenses: bool, hints: bool, tokens: bool) {
        self.refresh_with::<request::CodeLensRefresh>(&self.lenses, lenses);
        self.refresh_with::<request::InlayHintRefreshRequest>(&self.hints, hints);
        self.refresh_with::<request::SemanticTokensRefresh>(&self.tokens, tokens);
    }

    fn refresh_with<R: Request<Params = ()> + 'static>(&self, refresh: &Refresh, is_wanted: bool) {
        let (client, due) = (self.client.clone(), refresh.0.clone());
        self.runtime.spawn(async move {
            loop {
                due.notified().await;
                if !is_wanted || client.send_request::<R>(()).await.is_err() {
                    return;
                }
                tokio::time::sleep(GLIMPSE).await;
            }
        });
    }

    /// Registers for changes of settings and of files, as far as the editor lets us.
    pub(super) fn register(&self, settings: bool, files: bool) {
        // Where a folder comes or goes, editors name the folder and not its files.
        let watchers = json!({"watchers": [
            {"globPattern": "**/*.{eventb,bumx,bucx,buc,bum,tuf,dtf,tul,zip}"},
            {"globPattern": "**/*", "kind": 5},
        ]});
        let wanted = [
            (settings, "workspace/didChangeConfiguration", json!({"section": "eventb"})),
            (files, "workspace/didChangeWatchedFiles", watchers),
        ];
        for (_, method, options) in wanted.into_iter().filter(|wanted| wanted.0) {
            let (id, method) = (method.to_owned(), method.to_owned());
            let registration = Registration { id, method, register_options: Some(options) };
            let client = self.client.clone();
            self.runtime.spawn(async move { client.register_capability(vec![registration]).await });
        }
    }

    /// `null` if the editor has no settings for us.
    pub(super) fn fetch_settings(&self, take: impl FnOnce(Value) + Send + 'static) {
        let client = self.client.clone();
        self.runtime.spawn(async move {
            let item = ConfigurationItem { scope_uri: None, section: Some("eventb".into()) };
            let sections = client.configuration(vec![item]).await.unwrap_or_default();
            take(sections.into_iter().next().unwrap_or_default());
        });
    }

    pub(super) fn show_progress(&self) {
        let (editor, mut workload) = (self.clone(), self.workload.subscribe());
        self.runtime.spawn(async move {
            for count in 0_u64.. {
                let _ = workload.wait_for(|left| *left != Workload::default()).await;
                tokio::time::sleep(GLIMPSE).await;
                if *workload.borrow() != Workload::default() {
                    editor.follow(format!("eventb/proving/{count}"), &mut workload).await;
                }
            }
        });
    }

    /// Reports progress until no work is left.
    async fn follow(&self, token: String, workload: &mut watch::Receiver<Workload>) {
        let create = WorkDoneProgressCreateParams { token: NumberOrString::String(token.clone()) };
        if self.client.send_request::<request::WorkDoneProgressCreate>(create).await.is_err() {
            return;
        }
        let report = |value: Value| {
            self.outbox.send(notification("$/progress", json!({"token": token, "value": value})));
        };
        report(json!({"kind": "begin", "title": "Proving", "percentage": 0}));
        let (mut most, mut percentage) = (1, 0);
        loop {
            let left = *workload.borrow_and_update();
            let message = match left {
                Workload { proofs: 0, searches: 0 } => break,
                Workload { proofs: 0, .. } => "searching".to_owned(),
                Workload { proofs, .. } => format!("{proofs} left"),
            };
            most = most.max(left.proofs + left.searches);
            percentage = percentage.max(100 - 100 * (left.proofs + left.searches) / most);
            report(json!({"kind": "report", "message": message, "percentage": percentage}));
            let _ = workload.changed().await;
        }
        report(json!({"kind": "end"}));
    }
}
