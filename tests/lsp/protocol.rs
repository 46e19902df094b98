//! The life cycle, bad messages, and the faults of tower-lsp's own loop.

use serde_json::{Value, json};

use super::client::Client;
use super::{M, proved_countdown};
use crate::support::Folder;

/// Standard input stays open meanwhile.
fn exit_code(client: &mut Client) -> Option<i32> {
    let _input = client.connection.process.stdin.take();
    client.connection.process.wait().unwrap().code()
}

#[test]
fn exit_ends_the_process_with_0_after_shutdown_however_that_is_spelled() {
    for params in ["", r#", "params": null"#, r#", "params": {}"#] {
        let folder = Folder::new();
        let mut client = Client::new(&folder);
        client
            .connection
            .send_text(&format!(r#"{{"jsonrpc": "2.0", "id": 99, "method": "shutdown"{params}}}"#));
        assert_eq!(client.response(99), json!({"jsonrpc": "2.0", "id": 99, "result": null}));
        assert_eq!(client.try_request("eventb/stats", Value::Null)["error"]["code"], -32600);
        client.connection.notify("exit", Value::Null);
        assert_eq!(exit_code(&mut client), Some(0));
    }
}

#[test]
fn leaving_without_shutdown_ends_it_with_1() {
    let folder = Folder::new();
    let mut client = Client::new(&folder);
    client.connection.notify("exit", Value::Null);
    assert_eq!(exit_code(&mut client), Some(1));

    let folder = Folder::new();
    let mut client = Client::new(&folder);
    drop(client.connection.process.stdin.take());
    assert_eq!(exit_code(&mut client), Some(1));
}

#[test]
fn bad_messages_get_errors_and_the_server_goes_on() {
    let folder = Folder::new();
    let mut client = Client::start(&folder, &mut folder.command(&["lsp"]));
    assert_eq!(
        client.try_request("workspace/symbol", json!({"query": ""}))["error"]["code"],
        -32002
    );
    client.initialize(json!({}));
    for (body, code) in [("{\"jsonrpc\": ", -32700), ("[1]", -32600), ("{\"method\": 3}", -32600)] {
        client.connection.send_text(body);
        let error = client.wait_from(client.log.len(), |own| own.get("error").is_some());
        assert_eq!((&error["id"], &error["error"]["code"]), (&Value::Null, &json!(code)));
    }
    assert_eq!(client.try_request("no/such", json!({}))["error"]["code"], -32601);
    assert_eq!(
        client.try_request("textDocument/hover", json!({"position": 1}))["error"]["code"],
        -32602
    );
    client.connection.reply(&json!(12345), Value::Null);

    let unknown = json!({"textDocument": {"uri": client.uri("unknown.eventb"), "version": 2},
        "position": {"line": 0, "character": 0}, "contentChanges": [{"text": "x"}]});
    client.connection.notify("textDocument/didChange", unknown.clone());
    assert_eq!(client.request("textDocument/hover", unknown), Value::Null);
    client.open(M, &proved_countdown());
    assert_eq!(client.settle(M).of("expires"), "proved");
}

#[test]
fn a_burst_of_edits_is_applied_in_order() {
    let folder = Folder::new();
    let mut client = Client::new(&folder);
    client.open(M, "context C constants c end");
    let name: String = (0..400).map(|number| (number % 10).to_string()).collect();
    for (index, digit) in name.char_indices() {
        client.splice(M, 21 + index..21 + index, &digit.to_string());
        client.connection.ask("textDocument/hover", client.at_offset(M, 21));
    }
    let symbols = client.request("textDocument/documentSymbol", client.document(M));
    assert_eq!(symbols[1]["name"], format!("c{name}"));
    assert_eq!(client.settle(M).0["version"], 401);
}

#[test]
fn a_reply_that_comes_after_cancellations_and_shutdown_does_no_harm() {
    let folder = Folder::new();
    let mut client = Client::start(&folder, &mut folder.command(&["lsp"]));
    client.settings = None;
    client.initialize(json!({"capabilities": {"workspace": {"configuration": true}}}));
    let question = client.wait_from(0, |own| own["method"] == "workspace/configuration");
    client.open(M, &proved_countdown());
    let id = client.connection.ask("textDocument/codeAction", client.at(M, "@ex|pires"));
    client.connection.notify("$/cancelRequest", json!({"id": id}));
    client.response(id);
    // An editor that never answers does not keep proofs from running.
    assert_eq!(client.settle(M).of("expires"), "proved");

    client.request("shutdown", Value::Null);
    client.connection.reply(&question["id"], json!([{"jobs": 1}]));
    client.connection.notify("exit", Value::Null);
    assert_eq!(exit_code(&mut client), Some(0));
}
