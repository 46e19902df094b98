//! Settings come in three ways, and apply at once.

use serde_json::{Value, json};

use super::client::Client;
use super::{M, RARELY_NEGATIVE, proved_countdown};
use crate::support::{COUNTDOWN, Folder, items};

fn shows(client: &mut Client) -> (bool, bool) {
    let mut all = client.at(M, "machine");
    all["range"]["end"] = json!({"line": 99, "character": 0});
    let mut has = |method| items(&client.request(method, all.clone())).count() > 0;
    (has("textDocument/codeLens"), has("textDocument/inlayHint"))
}

#[test]
fn settings_are_given_pushed_and_pulled() {
    let folder = Folder::new();
    let capabilities =
        json!({"workspace": {"configuration": true, "codeLens": {"refreshSupport": true}}});
    let options = json!({"eventb": {"codeLenses": false}});
    let mut client = Client::with(
        &folder,
        json!({"capabilities": capabilities, "initializationOptions": options}),
    );
    client.open(M, &proved_countdown());
    client.settle(M);
    assert_eq!(shows(&mut client), (false, true));

    let mark = client.log.len();
    client.configure(json!({"codeLenses": null, "inlayHints": false}));
    assert_eq!(shows(&mut client), (true, false));
    client.wait_from(mark, |own| own["method"] == "workspace/codeLens/refresh");

    client.settings = Some(json!({"inlayHints": true, "timeout": "soon"}));
    client.connection.notify("workspace/didChangeConfiguration", json!({"settings": null}));
    client.wait_from(0, |own| own["method"] == "window/showMessage");
    assert!(client.shown()[0].starts_with("eventb.timeout is ignored"));
    assert_eq!(shows(&mut client), (true, true));
}

#[test]
fn a_missing_solver_is_said_once_and_a_new_path_needs_no_restart() {
    let folder = Folder::new();
    let options = json!({"solverPath": folder.path().join("no-z3"), "cache": false});
    let mut client = Client::with(&folder, json!({"initializationOptions": options}));
    client.open(M, &proved_countdown().replace("x − 1", RARELY_NEGATIVE));
    assert_eq!(client.settle(M).of("tick/inv1/INV"), "open");
    client.replace(M, "603728", "603727");
    client.settle(M);
    assert_eq!(client.shown().len(), 1);
    assert!(client.shown()[0].contains("no-z3"));

    client.configure(json!({"solverPath": ""}));
    assert_eq!(client.settle(M).of("tick/inv1/INV"), "failed");
    assert_eq!(std::fs::read_dir(folder.cache()).unwrap().count(), 0);
}

#[test]
fn with_background_search_off_a_request_starts_it() {
    let folder = Folder::new();
    let mut client =
        Client::with(&folder, json!({"initializationOptions": {"searchForFixes": false}}));
    client.open(M, COUNTDOWN);
    client.settle(M);
    let mut refactorings = client.at(M, "@ex|pires");
    refactorings["context"]["only"] = json!(["refactor"]);
    let actions = client.request("textDocument/codeAction", refactorings);
    assert!(items(&actions).count() > 0 && items(&actions).all(|own| own["kind"] != "quickfix"));
    assert_eq!(client.request_at("eventb/goal", M, "@ex|pires")["property"]["fix"], Value::Null);
    assert_eq!(client.action(M, "@ex|pires", "variant x")["isPreferred"], true);
}

#[test]
fn the_log_level_is_a_setting() {
    let folder = Folder::new();
    let log = std::fs::File::create(folder.path().join("log")).unwrap();
    let mut client = Client::start(&folder, folder.command(&["lsp"]).stderr(log));
    client.initialize(json!({}));
    client.open(M, &proved_countdown());
    client.settle(M);
    assert_eq!(folder.read("log"), "");
    client.configure(json!({"logLevel": "debug"}));
    client.replace(M, "machine", " machine");
    client.settle(M);
    assert!(folder.read("log").contains("assessed"));
}
