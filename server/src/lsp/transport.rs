//! Carries messages between standard input and output and tower-lsp's service.
//!
//! This stands in for tower-lsp's own loop, which lets four waiting requests stall all others, may
//! start handlers out of order, ends at the first malformed message and does not end at `exit`.

use std::io::{self, BufRead, Read};

use futures_util::{FutureExt, SinkExt, StreamExt};
use serde_json::{Value, json};
use tokio::sync::mpsc;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::{ClientSocket, LspService};
use tower_service::Service;

use super::backend::Backend;
use super::capabilities::drop_unknown;
use super::outbox::{Outbox, encode};

enum Incoming {
    Call(Request),
    Reply(Response),
    Malformed(Error),
}

/// Tells whether `shutdown` came before the end.
pub(super) async fn serve(
    mut service: LspService<Backend>,
    socket: ClientSocket,
    outbox: &Outbox,
) -> io::Result<bool> {
    let (calls, mut replies) = socket.split();
    let to_client = outbox.clone();
    tokio::spawn(calls.for_each(move |call| {
        to_client.send(encode(&call));
        std::future::ready(())
    }));

    let mut input = read_input()?;
    let mut was_shut_down = false;
    while let Some(message) = input.recv().await {
        match message {
            Incoming::Call(call) if call.method() == "exit" => break,
            // tower-lsp takes every such method for a notification, and would never answer.
            Incoming::Call(call) if call.method().starts_with("$/") && call.id().is_some() => {
                let id = call.id().cloned().unwrap_or_default();
                outbox.send(encode(&Response::from_error(id, Error::method_not_found())));
            }
            Incoming::Call(call) => {
                was_shut_down |= call.method() == "shutdown";
                dispatch(&mut service, call, outbox).await;
            }
            Incoming::Reply(reply) => drop(replies.send(reply).await),
            Incoming::Malformed(error) => {
                outbox.send(encode(&Response::from_error(Id::Null, error)));
            }
        }
    }
    Ok(was_shut_down)
}

async fn dispatch(service: &mut LspService<Backend>, call: Request, outbox: &Outbox) {
    // What follows these two is only understood once they are answered.
    let is_awaited = matches!(call.method(), "initialize" | "shutdown");
    let is_initialize = call.method() == "initialize";
    let (handler, outbox) = (service.call(call), outbox.clone());
    let mut answer = Box::pin(async move {
        if let Ok(Some(response)) = handler.await {
            let (id, mut result) = response.into_parts();
            result.iter_mut().filter(|_| is_initialize).for_each(super::capabilities::complete);
            outbox.send(encode(&Response::from_parts(id, result)));
        }
    });
    // A handler passes its message on when it is first polled, so polling here keeps their order.
    if is_awaited {
        answer.await;
    } else if answer.as_mut().now_or_never().is_none() {
        tokio::spawn(answer);
    }
}

fn read_input() -> io::Result<mpsc::Receiver<Incoming>> {
    let (sender, receiver) = mpsc::channel(64);
    std::thread::Builder::new().name("input".into()).spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(body) = read_frame(&mut input) {
            if sender.blocking_send(decode(&body)).is_err() {
                return;
            }
        }
    })?;
    Ok(receiver)
}

/// The next body; `None` at the end of input. Lines that are no header are skipped.
fn read_frame(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(line.trim_ascii()).to_ascii_lowercase();
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse::<u64>().ok();
        } else if let Some(length) = length.filter(|_| line.is_empty()) {
            let mut body = Vec::new();
            input.take(length).read_to_end(&mut body).ok()?;
            return (body.len() as u64 == length).then_some(body);
        }
    }
}

fn decode(body: &[u8]) -> Incoming {
    let parsed = serde_json::from_slice(body).or_else(|_| {
        serde_json::from_str(&without_lone_surrogates(&String::from_utf8_lossy(body)))
    });
    let mut message = match parsed {
        Ok(Value::Object(message)) => message,
        Ok(_) => return Incoming::Malformed(Error::invalid_request()),
        Err(_) => return Incoming::Malformed(Error::parse_error()),
    };
    // Clients spell "no parameters" in three ways, and tower-lsp takes one for each method.
    match message.get("method").and_then(Value::as_str) {
        Some("shutdown" | "eventb/stats" | "eventb/project") => drop(message.remove("params")),
        Some("initialized") => drop(message.insert("params".into(), json!({}))),
        Some("initialize") => message.get_mut("params").into_iter().for_each(drop_unknown),
        _ => {}
    }
    let decoded = match message.contains_key("method") {
        true => serde_json::from_value(message.into()).map(Incoming::Call),
        false => serde_json::from_value(message.into()).map(Incoming::Reply),
    };
    decoded.unwrap_or_else(|_| Incoming::Malformed(Error::invalid_request()))
}

/// An editor's text may hold half of a surrogate pair, which Rust's cannot. U+FFFD is as wide.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::new(), json);
    while let Some(start) = rest.find('\\') {
        mended += &rest[..start];
        rest = &rest[start..];
        let (kept, length) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => (&rest[..12], 12),
            (Some(0xD800..0xE000), _) => ("\\ufffd", 6),
            _ if rest.starts_with("\\\\") => ("\\\\", 2),
            _ => ("\\", 1),
        };
        mended += kept;
        rest = &rest[length..];
    }
    mended + rest
}
