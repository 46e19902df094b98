//! Documents, the files on disk beneath them, and statuses that follow both.

use serde_json::json;

use super::client::{Client, DIAGNOSTICS, STATUS, Status, text};
use super::{LIMITS, M, TANK, proved_countdown};
use crate::support::{Folder, items};

const C: &str = "c.eventb";
const START: &str = "INITIALISATION/inv1/INV";

fn with_limits() -> Folder {
    let folder = Folder::with(TANK);
    folder.write(C, LIMITS);
    folder
}

/// The statuses of the machine from this place in the log on.
fn statuses_from(client: &Client, mark: usize) -> Vec<Status> {
    client.notified(mark, STATUS, M).into_iter().map(Status).collect()
}

#[test]
fn nothing_stays_proved_after_a_syntax_error() {
    let folder = Folder::new();
    let mut client = Client::new(&folder);
    client.open(M, &proved_countdown());
    assert_eq!(client.settle(M).of("expires"), "proved");
    let mark = client.log.len();
    client.replace(M, "x − 1", "x −");
    let status = client.settle(M);
    assert_eq!((status.of("tick/inv1/INV"), status.of("reload/inv1/INV")), ("absent", "proved"));
    assert!(statuses_from(&client, mark).iter().all(|status| status.of("expires") == "error"));
    assert!(client.hover(M, "@ex|pires").contains("**error**"));
    let lenses = client.request("textDocument/codeLens", client.document(M));
    assert!(text(&lenses[0]["command"]["title"]).ends_with("errors leave others out"));
    assert_eq!(items(&lenses).last().unwrap()["command"]["title"], "error");

    // What is known from before is shown at once, and never as pending.
    let mark = client.log.len();
    client.replace(M, "x −", "x − 1");
    client.settle(M);
    assert_eq!(
        statuses_from(&client, mark).iter().map(|own| own.of("expires")).collect::<Vec<_>>(),
        ["proved"]
    );
}

#[test]
fn nothing_stays_proved_after_an_edit_to_a_context_and_closing_it_goes_back_to_the_disk() {
    let folder = with_limits();
    let mut client = Client::new(&folder);
    client.open(M, TANK);
    client.open(C, LIMITS);
    assert_eq!(client.settle(M).of("fills"), "proved");

    let mark = client.log.len();
    client.replace(C, "ℕ", "ℤ");
    assert_eq!(client.settle(M).of(START), "failed");
    let statuses = statuses_from(&client, mark);
    assert_eq!((statuses[0].of(START), &statuses[0].0["done"]), ("pending", &json!(false)));
    assert!(statuses.iter().all(|status| status.of("fills") != "proved"));

    client.close(C);
    assert_eq!(client.settle(M).of("fills"), "proved");
    assert_eq!(client.notified(0, DIAGNOSTICS, C).pop().unwrap()["diagnostics"], json!([]));
}

#[test]
fn results_from_the_cache_on_disk_arrive_like_any_others() {
    let folder = with_limits();
    let solver_calls = || {
        let mut client = Client::new(&folder);
        client.open(M, TANK);
        let status = client.settle(M);
        assert!(
            status
                .all("obligations")
                .chain(status.all("properties"))
                .all(|own| own["status"] == "proved")
        );
        client.stats().1
    };
    assert!(solver_calls() > solver_calls());
}

#[test]
fn watched_files_and_folders_are_followed() {
    let folder = Folder::with(TANK);
    let capabilities =
        json!({"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": true}}});
    let mut client = Client::with(&folder, json!({"capabilities": capabilities}));
    let registered = client.wait_from(0, |own| own["method"] == "client/registerCapability");
    assert!(registered.to_string().contains("eventb,bumx,bucx,buc,bum,tuf,dtf,tul,zip"));
    client.open(M, TANK);
    assert_eq!(client.marks(M)[0], "unknown-component Limits");

    for ignored in [".git/c.eventb", "node_modules/c.eventb", "c.txt"] {
        folder.write(ignored, LIMITS);
        client.watched(ignored, 1);
    }
    assert_eq!(client.marks(M)[0], "unknown-component Limits");

    folder.write("shared/c.eventb", LIMITS);
    client.watched("shared", 1);
    assert_eq!(client.settle(M).of(START), "proved");

    folder.write("shared/c.eventb", LIMITS.replace('ℕ', "ℤ"));
    client.watched("shared/c.eventb", 2);
    assert_eq!(client.settle(M).of(START), "failed");

    // The editor's text counts, whatever becomes of the file.
    folder.write(M, "nonsense");
    client.watched(M, 2);
    client.watched("", 2);
    assert_eq!(client.settle(M).of(START), "failed");

    std::fs::remove_dir_all(folder.path().join("shared")).unwrap();
    client.watched("shared", 3);
    assert_eq!(client.marks(M)[0], "unknown-component Limits");
}

#[test]
fn without_a_watcher_saving_reads_what_a_document_builds_on() {
    let folder = with_limits();
    let mut client = Client::new(&folder);
    client.open(M, TANK);
    assert_eq!(client.settle(M).of(START), "proved");
    folder.write(C, LIMITS.replace('ℕ', "ℤ"));
    client.connection.notify("textDocument/didSave", client.document(M));
    assert_eq!(client.settle(M).of(START), "failed");
}

#[test]
fn workspace_folders_come_and_go() {
    let folder = Folder::new();
    folder.write("a/m.eventb", TANK);
    folder.write("b/c.eventb", LIMITS);
    let mut client = Client::start(&folder, &mut folder.command(&["lsp"]));
    let [a, b] = ["a", "b"].map(|name| json!({"uri": client.uri(name), "name": name}));
    client.initialize(json!({"workspaceFolders": [a, b]}));
    client.open("a/m.eventb", TANK);
    assert_eq!(client.settle("a/m.eventb").of("fills"), "proved");
    for (event, status) in [
        (json!({"added": [], "removed": [b]}), "error"),
        (json!({"added": [b], "removed": []}), "proved"),
    ] {
        client.connection.notify("workspace/didChangeWorkspaceFolders", json!({"event": event}));
        assert_eq!(client.settle("a/m.eventb").of("fills"), status);
    }
}

#[test]
fn a_file_outside_any_folder_finds_its_neighbours_before_it_is_saved() {
    let folder = Folder::new();
    folder.write("é %/c.eventb", LIMITS);
    let name = "é %25/new.eventb";
    let mut client = Client::with(&folder, json!({"rootUri": null}));
    client.open(name, "");
    client.settle(name);
    client.splice(name, 0..0, TANK);
    assert_eq!(client.settle(name).of("fills"), "proved");
}

#[test]
fn an_untitled_document_is_proved_and_leaves_nothing_behind() {
    let name = "untitled:Untitled-1";
    let folder = with_limits();
    let mut client = Client::new(&folder);
    client.open(name, &TANK.replace("Tank", "Sketch"));
    assert_eq!(client.settle(name).of("fills"), "proved");
    assert_eq!(client.request_at("textDocument/definition", name, "≔ |level")["uri"], name);
    client.close(name);
    assert_eq!(client.request("workspace/symbol", json!({"query": "Sketch"})), json!([]));
}

#[test]
fn rodin_files_and_archives_are_dependencies() {
    let source =
        Folder::with(&format!("{LIMITS}{}end\n", TANK.split("properties").next().unwrap()));
    let list = "properties of Tank\n  @fills □◇(level = top)\nend\n";
    for target in ["tank", "tank.zip"] {
        let folder = Folder::new();
        let exported =
            source.run(&["export", M, "-o", folder.path().join(target).to_str().unwrap()]);
        assert_eq!(exported.code, 0, "{}", exported.err);
        let mut client = Client::new(&folder);
        client.open(M, list);
        assert_eq!(client.settle(M).of("fills"), "open");

        let event = client.diagnostics(M)[0]["relatedInformation"][0]["location"].clone();
        if target == "tank" {
            assert_eq!(event["uri"], client.uri("tank/Tank.bum"));
            let (xml, line) =
                (folder.read("tank/Tank.bum"), event["range"]["start"]["line"].as_u64().unwrap());
            assert!(xml.lines().nth(line as usize).unwrap().contains("label=\"fill\""));
            client.open("tank/Tank.bum", &xml);
        } else {
            assert_eq!(event["uri"], client.uri(target));
        }
        let definition = client.request_at("textDocument/definition", M, "|top");
        assert!(text(&definition["uri"]).ends_with(if target == "tank" {
            "Limits.buc"
        } else {
            target
        }));
        let fix = client.action(M, "@fi|lls", "variant");
        client.apply(&fix["edit"]);
        assert_eq!(client.settle(M).of("fills"), "proved");
    }
}

#[test]
fn links_into_another_document_follow_its_edits() {
    let (folder, list) = (with_limits(), "list.eventb");
    let mut client = Client::new(&folder);
    client.open(M, TANK);
    client.open(list, "properties of Tank @again □◇(level = top) end");
    client.settle(list);
    client.replace(M, "events", "// a comment\nevents");
    let event = client.diagnostics(list)[0]["relatedInformation"][0]["location"].clone();
    assert_eq!(client.text_in(M, &event["range"]), "fill");
}
