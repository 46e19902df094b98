//! Rodin files as text, for an editor that asks for that, and as XML for the others.

use serde_json::{Value, json};

use super::client::{Client, DIAGNOSTICS, text};
use super::project::{proving, settled};
use super::{LIMITS, M, TANK};
use crate::support::{Folder, items};

const MACHINE: &str = "tank/Tank.bum";

/// A folder with the export, under this name, of a tank whose event has this guard.
fn exported(target: &str, guard: &str) -> Folder {
    let machine = TANK.split("properties").next().unwrap().replace("level < top", guard);
    let (source, folder) = (Folder::with(&format!("{LIMITS}{machine}end\n")), Folder::new());
    let run = source.run(&["export", M, "-o", folder.path().join(target).to_str().unwrap()]);
    assert_eq!(run.code, 0, "{}", run.err);
    folder
}

fn as_text() -> Value {
    json!({"capabilities": {"experimental": {"rodinText": true}}})
}

fn translation(client: &Client, name: &str) -> String {
    text(&client.uri(name)).replacen("file://", "eventb-rodin:", 1)
}

fn read(client: &mut Client, uri: &str) -> String {
    text(&client.request("eventb/rodinText", client.document(uri))["text"]).to_owned()
}

fn open(client: &mut Client, name: &str) -> String {
    let uri = translation(client, name);
    let content = read(client, &uri);
    client.open(&uri, &content);
    uri
}

#[test]
fn a_rodin_file_is_proved_and_navigated_as_text_wherever_it_lies() {
    let no_folder = json!({"rootUri": null, "capabilities": as_text()["capabilities"]});
    for (target, fields) in [("tank", as_text()), ("tank.zip", as_text()), ("tank", no_folder)] {
        let folder = exported(target, "level ≤ top");
        let mut client = Client::with(&folder, fields);
        let place = if target == "tank" { "tank" } else { "tank.zip/tank" };
        let tank = open(&mut client, &format!("{place}/Tank.bum"));
        assert_eq!(client.settle(&tank).of("fill/inv1/INV"), "failed");
        let marks = client.marks(&tank);
        assert_eq!(marks, ["invariant-violated @inv1 level ∈ 0 ‥ top", "obligation-failed fill"]);
        assert!(client.hover(&tank, "|level ≤").contains('ℤ'));
        let goals = client.request_at("eventb/goal", &tank, "event |fill");
        assert_eq!(goals["obligations"][0]["eventLocation"]["uri"], tank);

        let found = client.request_at("textDocument/definition", &tank, "≤ |top");
        let limits = open(&mut client, &format!("{place}/Limits.buc"));
        assert_eq!(found["uri"], limits);
        assert_eq!(client.text_in(&limits, &found["range"]), "top");
        let uses = client.request_at("textDocument/references", &limits, "|top");
        assert_eq!(items(&uses).filter(|own| own["uri"] == tank).count(), 2);

        let mut rename = client.at(&tank, "|level");
        rename["newName"] = "depth".into();
        assert!(client.try_request("textDocument/rename", rename).get("error").is_some());
    }
}

#[test]
fn no_status_is_given_for_a_text_that_the_file_no_longer_has() {
    let folder = exported("tank", "level < top");
    let mut client = Client::with(&folder, as_text());
    let tank = open(&mut client, MACHINE);
    assert_eq!(client.settle(&tank).of("fill/inv1/INV"), "proved");
    // The XML is another document, which comes and goes by itself.
    client.open(MACHINE, &folder.read(MACHINE));
    client.close(MACHINE);

    folder.write(MACHINE, exported("tank", "level ≤ top").bytes(MACHINE));
    let notice = client.wait_from(0, |own| own["method"] == "eventb/rodinTextChanged");
    assert_eq!(notice["params"]["uri"], tank);
    let behind = client.status_when(&tank, |status| status.0["done"] == false);
    assert_eq!(behind.of("fill/inv1/INV"), "absent");
    assert_eq!(client.request_at("eventb/goal", &tank, "event |fill"), Value::Null);

    let new = read(&mut client, &tank).replace('\n', "\r\n");
    client.change(&tank, json!([{"text": new}]), new);
    assert_eq!(client.settle(&tank).of("fill/inv1/INV"), "failed");

    std::fs::remove_file(folder.path().join(MACHINE)).unwrap();
    let gone = client.try_request("eventb/rodinText", client.document(&tank));
    assert!(text(&gone["error"]["message"]).contains("Tank.bum"));
    assert_eq!(client.marks(&tank), [""; 0]);
}

#[test]
fn the_diagnostics_of_a_closed_file_are_where_the_editor_shows_it() {
    let folder = exported("tank", "level ≤ top");
    let first = |client: &mut Client, uri: &str| {
        settled(client);
        let all = client.notified(0, DIAGNOSTICS, uri).pop().unwrap()["diagnostics"].take();
        let found =
            all.as_array().unwrap().iter().find(|own| own["code"] == "obligation-failed").unwrap();
        (found["range"]["start"]["line"].as_u64().unwrap() as usize, found["message"].to_string())
    };
    let (line, message) = first(&mut proving(&folder, json!({})), MACHINE);
    assert!(folder.read(MACHINE).lines().nth(line).unwrap().contains("label=\"fill\""));
    assert!(message.contains("in event fill: "), "{message}");

    let mut client = proving(&folder, as_text());
    let tank = translation(&client, MACHINE);
    let (line, _) = first(&mut client, &tank);
    assert_eq!(read(&mut client, &tank).lines().nth(line).unwrap().trim(), "event fill");
}

#[test]
fn a_new_property_makes_a_list_or_extends_it() {
    let folder = exported("tank", "level < top");
    let mut client = Client::with(&folder, as_text());
    let (tank, list) = (open(&mut client, MACHINE), "tank/Tank.properties.eventb");
    client.open(list, "");
    let add = |client: &mut Client| {
        let answer = client.request_at("eventb/newProperty", &tank, "|machine");
        assert_eq!(answer["location"]["uri"], client.uri(list));
        let typed = ["${1:", "${2:", "${3:", "}"]
            .iter()
            .fold(text(&answer["snippet"]).to_owned(), |rest, mark| rest.replace(mark, ""));
        client
            .apply_edits(list, &json!([{"range": answer["location"]["range"], "newText": typed}]));
    };
    add(&mut client);
    client.replace(list, "(⊤)", "(⊤) // the end");
    add(&mut client);
    let expected = "properties of Tank\n  @prop1 □◇(⊤) // the end\n  @prop2 □◇(⊤)\nend\n";
    assert_eq!(client.text(list), expected);
    assert_ne!(client.settle(list).of("prop2"), "error");

    let limits = open(&mut client, "tank/Limits.buc");
    let refused = client.try_request("eventb/newProperty", client.at(&limits, "|top"));
    assert_eq!(refused["error"]["message"], "only a machine can have properties");
}

#[test]
fn what_plug_ins_put_in_a_file_is_imported_but_not_shown() {
    let folder = exported("tank", "level < top");
    let xml = folder
        .read(MACHINE)
        .replace("<org.eventb.core.guard ", "<org.eventb.core.guard x.unit=\"m\" ");
    folder.write(MACHINE, &xml);
    let mut client = Client::with(&folder, as_text());
    let tank = open(&mut client, MACHINE);
    assert!(!client.text(&tank).contains("//@rodin"));
    assert_eq!(client.settle(&tank).of("fill/inv1/INV"), "proved");
    assert_eq!(folder.run(&["import", "tank", "-o", "text"]).code, 0);
    assert!(folder.read("text/Tank.eventb").contains("//@rodin x.unit"));
}
