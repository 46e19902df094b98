//! Messages on their way out, written in order by a thread of their own.

use std::io::{self, Write};
use std::sync::Arc;
use std::time::Duration;

use crossbeam_channel::Sender;
use serde::Serialize;

/// How long a client that has stopped reading may hold up our exit.
const FLUSH_TIME: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub(super) struct Outbox(Sender<Item>);

enum Item {
    Message(Arc<Vec<u8>>),
    Flush(Sender<()>),
}

/// A notification as it is sent. tower-lsp would first build a JSON tree, which for the thousands of
/// obligations in a status takes longer than proving what an edit changed.
pub(super) fn notification(method: &str, params: impl Serialize) -> Vec<u8> {
    notification_of_size(0, method, params)
}

/// The same, with room made for about `size` bytes.
pub(super) fn notification_of_size(size: usize, method: &str, params: impl Serialize) -> Vec<u8> {
    #[derive(Serialize)]
    struct Notification<'a, P> {
        jsonrpc: &'a str,
        method: &'a str,
        params: P,
    }
    let mut bytes = Vec::with_capacity(size + size / 8);
    serde_json::to_writer(&mut bytes, &Notification { jsonrpc: "2.0", method, params })
        .expect("the keys of our maps are strings");
    bytes
}

pub(super) fn encode(message: &impl Serialize) -> Vec<u8> {
    serde_json::to_vec(message).expect("the keys of our maps are strings")
}

impl Outbox {
    pub(super) fn start(mut output: impl Write + Send + 'static) -> io::Result<Outbox> {
        let (sender, items) = crossbeam_channel::unbounded();
        let mut write = move |body: &[u8]| {
            write!(output, "Content-Length: {}\r\n\r\n", body.len())?;
            output.write_all(body)?;
            output.flush()
        };
        std::thread::Builder::new().name("output".into()).spawn(move || {
            for item in items {
                match item {
                    Item::Message(body) if write(&body).is_err() => return,
                    Item::Message(_) => {}
                    Item::Flush(done) => drop(done),
                }
            }
        })?;
        Ok(Outbox(sender))
    }

    pub(super) fn send(&self, body: impl Into<Arc<Vec<u8>>>) {
        // This fails only once the client has gone.
        let _ = self.0.send(Item::Message(body.into()));
    }

    pub(super) fn flush(&self) {
        let (done, wait) = crossbeam_channel::bounded(0);
        let _ = self.0.send(Item::Flush(done));
        let _ = wait.recv_timeout(FLUSH_TIME);
    }
}
