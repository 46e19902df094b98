//! How other threads reach the session.

use crossbeam_channel::{Receiver, Sender};
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{Error, Result};

use super::event::Event;
use super::session::Session;

/// Takes an answer. It is closed once the request is cancelled.
pub(super) type Reply<T> = oneshot::Sender<Result<T>>;

#[derive(Clone)]
pub(super) struct Handle(Sender<Event>);

impl Handle {
    pub(super) fn new() -> (Handle, Receiver<Event>) {
        let (sender, inbox) = crossbeam_channel::unbounded();
        (Handle(sender), inbox)
    }

    pub(super) fn send(&self, event: Event) {
        // The session lasts as long as the process.
        let _ = self.0.send(event);
    }

    pub(super) async fn ask<T: Send + 'static>(
        &self,
        question: impl FnOnce(&mut Session) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.wait_for(|session, reply| drop(reply.send(question(session)))).await
    }

    /// Asks a question whose answer may come later.
    pub(super) async fn wait_for<T: Send + 'static>(
        &self,
        question: impl FnOnce(&mut Session, Reply<T>) + Send + 'static,
    ) -> Result<T> {
        let (reply, answer) = oneshot::channel();
        self.send(Event::Request(Box::new(|session| {
            if !reply.is_closed() {
                question(session, reply);
            }
        })));
        let mut awaited = AwaitedAnswer { handle: self, answer };
        (&mut awaited.answer).await.unwrap_or_else(|_| {
            let message = "a bug in eventb-ltl stopped this request; its log says more".into();
            Err(Error { message, ..Error::internal_error() })
        })
    }
}

/// Tells the session when its request is cancelled, which tower-lsp does by dropping it.
struct AwaitedAnswer<'a, T> {
    handle: &'a Handle,
    answer: oneshot::Receiver<T>,
}

impl<T> Drop for AwaitedAnswer<'_, T> {
    fn drop(&mut self) {
        if !self.answer.is_terminated() {
            self.answer.close();
            self.handle.send(Event::RequestCancelled);
        }
    }
}

#[cfg(test)]
mod tests {
    use tower_lsp::LspService;
    use tower_lsp::jsonrpc::ErrorCode;

    use super::Handle;
    use crate::lsp::{Backend, Editor, Outbox, session};

    #[tokio::test]
    async fn a_panic_fails_its_own_request_alone() {
        let (handle, inbox) = Handle::new();
        let _service = LspService::new(|client| {
            let editor = Editor::new(client, Outbox::start(std::io::sink()).unwrap());
            session::start(editor, handle.clone(), inbox).unwrap();
            Backend::new(handle.clone())
        });
        let failed = handle.ask::<u32>(|_| panic!("a bug")).await;
        assert_eq!(failed.map_err(|error| error.code), Err(ErrorCode::InternalError));
        assert_eq!(handle.ask(|_| Ok(7)).await, Ok(7));
    }
}
