//! All that can happen to the server.

use serde_json::Value;
use tower_lsp::lsp_types::{
    DidChangeTextDocumentParams, InitializeParams, TextDocumentItem, Url,
    WorkspaceFoldersChangeEvent,
};

use super::capabilities::Abilities;
use super::session::Session;

/// The session takes events in the order in which they are sent.
pub(super) enum Event {
    Initialize(Box<InitializeParams>, Abilities),
    /// From now on the editor takes requests.
    Initialized,
    Shutdown,

    Opened(TextDocumentItem),
    Edited(DidChangeTextDocumentParams),
    Saved(Url),
    Closed(Url),
    /// The editor's watcher saw these files or folders made, changed or deleted.
    FilesChanged(Vec<Url>),
    FoldersChanged(WorkspaceFoldersChangeEvent),
    /// The server has written this new file, which the user should see.
    FileCreated(Url),

    SettingsChanged(Value),
    /// The editor has answered the server's request for its settings.
    SettingsFetched(Value),

    Request(Request),
    /// The editor no longer waits for an answer, so the work done for it can stop.
    RequestCancelled,

    /// The pool has new results.
    TasksFinished {
        proofs_remain: bool,
    },
    /// So has the pool of the background.
    BackgroundTasksFinished,
    /// A time that the schedule asked to be woken at has come.
    Alarm,
}

/// Each kind of request has an answer of its own type, so it brings its handler and its reply along.
pub(super) type Request = Box<dyn FnOnce(&mut Session) + Send>;
