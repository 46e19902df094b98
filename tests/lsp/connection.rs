//! JSON-RPC with a language server's process.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

/// Only a server that hangs takes this long.
pub(crate) const PATIENCE: Duration = Duration::from_secs(120);

pub(crate) struct Connection {
    pub(crate) process: Child,
    /// Each body, with the time at which its last byte came.
    incoming: Receiver<(Instant, Vec<u8>)>,
    last_id: i64,
}

fn read_frame(output: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = 0;
    loop {
        let mut line = String::new();
        output.read_line(&mut line).ok().filter(|&count| count > 0)?;
        match line.trim_end().split_once(": ") {
            Some(("Content-Length", value)) => length = value.parse().unwrap(),
            Some(_) => {}
            None => {
                assert_eq!(line, "\r\n", "the server wrote something that is no message");
                let mut body = vec![0; length];
                return output.read_exact(&mut body).ok().map(|()| body);
            }
        }
    }
}

impl Connection {
    pub(crate) fn start(command: &mut Command) -> Connection {
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(process.stdout.take().unwrap());
        let (sender, incoming) = channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_frame(&mut output))
                .try_for_each(|body| sender.send((Instant::now(), body)))
        });
        Connection { process, incoming, last_id: 0 }
    }

    pub(crate) fn send_text(&mut self, body: &str) {
        let frame = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        self.process.stdin.as_mut().unwrap().write_all(frame.as_bytes()).unwrap();
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.send_text(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// Gives the request's id.
    pub(crate) fn ask(&mut self, method: &str, params: Value) -> i64 {
        self.last_id += 1;
        let request =
            json!({"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params});
        self.send_text(&request.to_string());
        self.last_id
    }

    pub(crate) fn reply(&mut self, id: &Value, result: Value) {
        self.send_text(&json!({"jsonrpc": "2.0", "id": id, "result": result}).to_string());
    }

    pub(crate) fn receive(&mut self) -> (Instant, Vec<u8>) {
        self.incoming.recv_timeout(PATIENCE).expect("the server has ended or hangs")
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
