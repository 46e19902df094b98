//! The actions that create a look-ahead or history machine.

use serde_json::{Value, json};

use super::M;
use super::client::{Client, text};
use crate::support::{COUNTDOWN, Folder, items};

fn create(client: &mut Client, place: &str, title: &str) -> Value {
    let action = client.action(M, place, title);
    client.try_request("workspace/executeCommand", action["command"].clone())
}

#[test]
fn the_new_file_is_shown_and_proved_and_replaces_none() {
    let folder = Folder::with(COUNTDOWN);
    let capabilities = json!({"window": {"showDocument": {"support": true}}});
    let mut client = Client::with(&folder, json!({"capabilities": capabilities}));
    client.open(M, COUNTDOWN);
    let name = "Countdown_expires_ahead.eventb";
    assert_eq!(create(&mut client, "@expires", "look-ahead")["result"], client.uri(name));
    let shown = client.wait_from(0, |message| message["method"] == "window/showDocument");
    assert_eq!(shown["params"]["uri"], client.uri(name));
    client.open(name, &folder.read(name));
    assert_eq!(client.settle(name).of("expires"), "proved");

    let second = create(&mut client, "@expires", "look-ahead");
    assert_eq!(second["result"], client.uri("Countdown_expires_ahead0.eventb"));
}

#[test]
fn a_history_machine_that_cannot_be_made_is_explained() {
    let model = COUNTDOWN.replace("x :∈ ℕ", "x ≔ 1").replace("□◇", "◇□");
    let folder = Folder::with(&model);
    let mut client = Client::new(&folder);
    client.open(M, &model);
    let response = create(&mut client, "@expires", "history");
    assert!(text(&response["error"]["message"]).contains("come back to x = 1"), "{response}");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_text_that_is_in_no_folder_gets_no_such_action() {
    let folder = Folder::new();
    let mut client = Client::new(&folder);
    client.open("untitled:1", COUNTDOWN);
    let actions = client.request_at("textDocument/codeAction", "untitled:1", "@expires");
    assert!(!items(&actions).any(|own| text(&own["title"]).contains("look-ahead")), "{actions}");
}
