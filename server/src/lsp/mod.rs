//! The language server.
//!
//! [`transport`] reads messages and hands them to tower-lsp, whose handlers in [`backend`] only pass
//! them on, in order, as [`event`]s to the thread of the [`session`]. That thread owns the files,
//! answers requests and publishes results. All slow work is done by a [`pool`]: one for the open
//! documents, and one for the closed files of the [`background`]. Each
//! [`animator`] has a thread of its own.

mod animator;
mod backend;
mod background;
mod capabilities;
mod diagnostics;
mod document;
mod editor;
mod event;
mod handle;
mod outbox;
mod pool;
mod positions;
mod requests;
mod schedule;
mod session;
mod settings;
mod stale;
mod translation;
mod transport;
mod view;
mod workspace;

use std::io;

use tower_lsp::LspService;

use self::backend::Backend;
use self::editor::Editor;
use self::handle::Handle;
use self::outbox::Outbox;

/// Serves until `exit` or the end of input, and tells whether `shutdown` came first.
pub(crate) fn serve() -> io::Result<bool> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
    let outbox = Outbox::start(io::stdout())?;
    let was_shut_down = runtime.block_on(async {
        let (handle, inbox) = Handle::new();
        let mut client = None;
        let (service, socket) = LspService::build(|made| {
            client = Some(made);
            Backend::new(handle.clone())
        })
        .custom_method("eventb/stats", Backend::stats)
        .custom_method("eventb/proofTree", Backend::proof_tree)
        .custom_method("eventb/goal", Backend::goal)
        .custom_method("eventb/tryHarder", Backend::try_harder)
        .custom_method("eventb/solverInput", Backend::solver_input)
        .custom_method("eventb/project", Backend::project)
        .custom_method("eventb/rodinText", Backend::rodin_text)
        .custom_method("eventb/addHint", Backend::add_hint)
        .custom_method("eventb/newProperty", Backend::new_property)
        .custom_method("eventb/startAnimation", Backend::start_animation)
        .custom_method("eventb/animate", Backend::animate)
        .custom_method("eventb/saveAnimation", Backend::save_animation)
        .custom_method("eventb/stateGraph", Backend::state_graph)
        .custom_method("eventb/endAnimation", Backend::end_animation)
        .finish();
        let client = client.ok_or_else(|| io::Error::other("tower-lsp made no client"))?;
        session::start(Editor::new(client, outbox.clone()), handle, inbox)?;
        transport::serve(service, socket, &outbox).await
    });
    outbox.flush();
    was_shut_down
}

/// Starts a thread with a stack that is deep enough for any formula.
fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    std::thread::Builder::new()
        .name(name.into())
        .stack_size(crate::STACK_SIZE)
        .spawn(work)
        .map(drop)
}

/// Keeps a bug in one piece of work from ending the server. The panic hook has logged it.
fn contain<T>(work: impl FnOnce() -> T) -> Option<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).ok()
}
