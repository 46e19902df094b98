//! An editor gets only what it says that it understands.

use serde_json::{Value, json};

use super::client::{Client, text};
use super::{LIMITS, M, TANK};
use crate::support::{COUNTDOWN, Folder, items};

fn open(model: &str, capabilities: Value) -> (Folder, Client) {
    let folder = Folder::new();
    folder.write("c.eventb", LIMITS);
    let mut client = Client::start(&folder, &mut folder.command(&["lsp"]));
    client.initialize_exactly(json!({"capabilities": capabilities}));
    client.open(M, model);
    (folder, client)
}

#[test]
fn hovers_are_plain_text_unless_markdown_is_preferred() {
    let model = COUNTDOWN.replace("@expires", "@a_*b*");
    let prefers_plain =
        json!({"textDocument": {"hover": {"contentFormat": ["plaintext", "markdown"]}}});
    for capabilities in [json!({}), prefers_plain] {
        let (_folder, mut client) = open(&model, capabilities);
        client.settle(M);
        let contents = client.request_at("textDocument/hover", M, "@a|_")["contents"].take();
        let hover = text(&contents["value"]);
        assert_eq!(contents["kind"], "plaintext");
        assert!(
            hover.contains("Property a_*b* is open") && hover.contains("\n? var_c("),
            "{hover}"
        );
        assert!(!hover.contains(['`', '\\']), "{hover}");
    }
}

#[test]
fn newer_kinds_go_only_to_those_who_list_them() {
    let all = json!({"valueSet": Vec::from_iter(1..=25)});
    let listed = json!({
        "workspace": {"symbol": {"symbolKind": all}},
        "textDocument": {"documentSymbol": {"symbolKind": all}, "completion": {"completionItemKind": all}},
    });
    for (capabilities, has_newer) in [(json!({}), false), (listed, true)] {
        let (_folder, mut client) = open(TANK, capabilities);
        for answer in [
            client.request("textDocument/documentSymbol", client.document(M)),
            client.request("workspace/symbol", json!({"query": "fill"})),
            client.request_at("textDocument/completion", M, "< |top"),
        ] {
            let highest = items(&answer).map(|own| own["kind"].as_u64().unwrap()).max().unwrap();
            assert_eq!(highest > 18, has_newer, "{answer}");
        }
    }
}

#[test]
fn without_literals_a_fix_is_a_command_that_edits_only_the_text_it_was_offered_for() {
    let misspelt = TANK.replace("level < top", "levle < top");
    let (_folder, mut client) = open(&misspelt, json!({"workspace": {"applyEdit": true}}));
    let command = client.action(M, "lev|le", "level");
    assert!(command["command"].is_string() && command.get("edit").is_none(), "{command}");
    client.request("workspace/executeCommand", command.clone());
    let request = client.wait_from(0, |own| own["method"] == "workspace/applyEdit");
    client.apply(&request["params"]["edit"]);
    assert_eq!(client.text(M), TANK);

    client.replace(M, "level < top", "levle < top");
    assert_eq!(client.try_request("workspace/executeCommand", command)["error"]["code"], -32801);

    let (_folder, mut client) = open(&misspelt, json!({}));
    assert_eq!(client.request_at("textDocument/codeAction", M, "lev|le"), json!([]));
}

#[test]
fn a_bare_editor_gets_no_options_links_or_requests() {
    let (_folder, mut client) = open(COUNTDOWN, json!({}));
    client.settle(M);
    let offered = &client.server["capabilities"];
    assert_eq!([&offered["codeActionProvider"], &offered["renameProvider"]], [true, true]);
    let diagnostics = client.diagnostics(M);
    assert!(diagnostics.iter().any(|own| own["code"] == "premise-failed"));
    assert!(diagnostics.iter().all(|own| own.get("relatedInformation").is_none()));
    assert!(client.log.iter().all(|own| own.get("id").is_none() || own.get("method").is_none()));
}

#[test]
fn unknown_values_in_initialize_are_ignored_and_the_rest_counts() {
    let folder = Folder::new();
    let mut client = Client::start(&folder, &mut folder.command(&["lsp"]));
    client.initialize_exactly(json!({"trace": "compact", "capabilities": {
        "workspace": {"workspaceEdit": {"resourceOperations": ["copy"], "failureHandling": "retry"}},
        "textDocument": {
            "hover": {"contentFormat": ["asciidoc", "html", "markdown"]},
            "completion": {"completionItem": {"documentationFormat": ["html"]}},
            "foldingRange": {"foldingRangeKind": {"valueSet": ["proof"]}},
            "semanticTokens": {"requests": 7},
        },
    }}));
    client.open(M, COUNTDOWN);
    assert_eq!(
        client.request_at("textDocument/hover", M, "|x > 0")["contents"]["kind"],
        "markdown"
    );
}

#[test]
fn an_optional_request_is_refused_and_an_optional_notification_ignored() {
    let (_folder, mut client) = open(COUNTDOWN, json!({}));
    client.connection.notify("$/unknown", json!({}));
    assert_eq!(client.try_request("$/unknown", json!({}))["error"]["code"], -32601);
    assert_eq!(client.log.iter().filter(|own| own.get("error").is_some()).count(), 1);
}
