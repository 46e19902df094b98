//! How other threads reach the session.

use crossbeam_channel::{Receiver, Sender};
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{Error, Result};

use super::session::Session;

pub(super) type Job<S = Session> = Box<dyn FnOnce(&mut S) + Send>;

/// Takes an answer. It is closed once the request is cancelled.
pub(super) type Reply<T> = oneshot::Sender<Result<T>>;

/// Jobs run in the order in which they are given.
pub(super) struct Handle<S = Session>(Sender<Job<S>>);

impl<S> Clone for Handle<S> {
    fn clone(&self) -> Self {
        Handle(self.0.clone())
    }
}

impl<S> Handle<S> {
    pub(super) fn new() -> (Handle<S>, Receiver<Job<S>>) {
        let (sender, inbox) = crossbeam_channel::unbounded();
        (Handle(sender), inbox)
    }

    pub(super) fn tell(&self, job: impl FnOnce(&mut S) + Send + 'static) {
        let contained = |state: &mut S| super::contain(|| job(state)).unwrap_or_default();
        // The session lasts as long as the process.
        let _ = self.0.send(Box::new(contained));
    }

    pub(super) async fn ask<T: Send + 'static>(
        &self,
        question: impl FnOnce(&mut S) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.wait_for(|state, reply| drop(reply.send(question(state)))).await
    }

    /// Asks a question whose answer may come later.
    pub(super) async fn wait_for<T: Send + 'static>(
        &self,
        question: impl FnOnce(&mut S, Reply<T>) + Send + 'static,
    ) -> Result<T> {
        let (reply, answer) = oneshot::channel();
        self.tell(|state| {
            if !reply.is_closed() {
                question(state, reply);
            }
        });
        let mut waiting = Waiting { handle: self, answer };
        (&mut waiting.answer).await.unwrap_or_else(|_| {
            let message = "a bug in eventb-ltl stopped this request; its log says more".into();
            Err(Error { message, ..Error::internal_error() })
        })
    }
}

/// Wakes the session when a request is cancelled, so that it stops the work done for it.
struct Waiting<'a, S, T> {
    handle: &'a Handle<S>,
    answer: oneshot::Receiver<T>,
}

impl<S, T> Drop for Waiting<'_, S, T> {
    fn drop(&mut self) {
        if !self.answer.is_terminated() {
            self.answer.close();
            self.handle.tell(|_| {});
        }
    }
}

#[cfg(test)]
mod tests {
    use tower_lsp::jsonrpc::ErrorCode;

    use super::Handle;

    #[tokio::test]
    async fn a_panic_fails_its_own_request_alone() {
        let (handle, inbox) = Handle::<u32>::new();
        std::thread::spawn(move || {
            let mut state = 7;
            inbox.into_iter().for_each(|job| job(&mut state));
        });
        let failed = handle.ask::<u32>(|_| panic!("a bug")).await;
        assert_eq!(failed.map_err(|error| error.code), Err(ErrorCode::InternalError));
        assert_eq!(handle.ask(|state| Ok(*state)).await, Ok(7));
    }
}
