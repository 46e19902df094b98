//! What is on disk counts, with no watcher, and a file has one identity.

use serde_json::{Value, json};

use super::client::{Client, STATUS};
use super::{LIMITS, M, TANK};
use crate::support::Folder;

const C: &str = "c.eventb";
const START: &str = "INITIALISATION/inv1/INV";

/// Of the same length as the original, under which the machine no longer starts well.
fn weak_limits() -> String {
    LIMITS.replace('ℕ', "ℤ")
}

/// With the machine open and proved.
fn proved(folder: &Folder, name: &str) -> Client {
    let mut client = Client::new(folder);
    client.open(name, TANK);
    assert_eq!(client.settle(name).of("fills"), "proved");
    client
}

/// The edits that renaming `top` from this document makes, by URI.
fn rename_top(client: &mut Client, name: &str) -> Value {
    let mut params = client.at(name, "|top");
    params["newName"] = json!("limit");
    client.request("textDocument/rename", params)["changes"].take()
}

fn assert_edits_only(client: &Client, edits: &Value, names: &[&str]) {
    let mut edited: Vec<Value> = edits.as_object().unwrap().keys().map(|uri| json!(uri)).collect();
    edited.sort_by_key(Value::to_string);
    assert_eq!(edited, names.iter().map(|name| client.uri(name)).collect::<Vec<_>>());
}

#[test]
fn an_edit_is_judged_by_the_context_that_is_on_disk() {
    // In a large workspace only the near folders are looked at before each report.
    for unrelated in [0, 300] {
        let folder = Folder::new();
        folder.write("lib/c.eventb", LIMITS);
        (0..unrelated).for_each(|index| folder.write(&format!("far/{index}.eventb"), ""));
        let mut client = proved(&folder, M);
        folder.write("lib/c.eventb", weak_limits());
        client.replace(M, "Tank", "Tank ");
        assert_eq!(client.settle(M).of(START), "failed");

        folder.write(C, LIMITS);
        assert_eq!(client.settle(M).of(START), "proved");
    }
}

#[test]
fn a_status_is_withdrawn_though_the_editor_says_nothing() {
    let folder = Folder::new();
    folder.write(C, LIMITS);
    let mut client = proved(&folder, M);
    let mark = client.log.len();
    std::fs::remove_file(folder.path().join(C)).unwrap();
    let status = client.wait_from(mark, |message| message["method"] == STATUS);
    assert_eq!(status["params"]["components"][0]["properties"][0]["status"], "error");
}

#[test]
fn a_rename_reads_closed_files_first() {
    let folder = Folder::new();
    folder.write("a/m.eventb", TANK);
    (0..300).for_each(|index| folder.write(&format!("far/{index}.eventb"), ""));
    let mut client = Client::new(&folder);
    client.open(C, LIMITS);
    client.settle(C);
    let moved = format!("// one\n// two\n{TANK}");
    folder.write("a/m.eventb", &moved);
    folder.write("b/new.eventb", TANK.replace("Tank", "Vat"));
    let edits = rename_top(&mut client, C);
    assert_edits_only(&client, &edits, &["a/m.eventb", "b/new.eventb", C]);
    client.open("a/m.eventb", &moved);
    client.apply(&json!({"changes": edits}));
    assert_eq!(client.text("a/m.eventb"), moved.replace("top", "limit"));
}

#[cfg(unix)]
#[test]
fn a_linked_context_is_one_file() {
    let (folder, real, linked, machine) =
        (Folder::new(), "lib/c.eventb", "app/c.eventb", "app/m.eventb");
    folder.write(real, LIMITS);
    folder.write(machine, TANK);
    std::os::unix::fs::symlink("../lib/c.eventb", folder.path().join(linked)).unwrap();
    let mut client = proved(&folder, machine);
    let edits = rename_top(&mut client, machine);
    assert_edits_only(&client, &edits, &[machine, real]);

    client.open(real, LIMITS);
    let edits = rename_top(&mut client, real);
    assert_edits_only(&client, &edits, &[machine, real]);
    client.replace(real, "ℕ", "ℤ");
    assert_eq!(client.settle(machine).of(START), "failed");

    // Open under both names, the one that was edited last counts.
    client.open(linked, LIMITS);
    assert_eq!(client.settle(machine).of(START), "failed");
    client.replace(linked, "ℕ", "ℕ1");
    assert_eq!(client.settle(machine).of(START), "proved");
    client.close(linked);
    assert_eq!(client.settle(machine).of(START), "failed");
    client.close(real);
    assert_eq!(client.settle(machine).of(START), "proved");
}

#[test]
fn files_outside_the_workspace_yield_to_it_and_are_forgotten_on_close() {
    let (folder, outside) = (Folder::new(), Folder::with(TANK));
    folder.write("lib/c.eventb", LIMITS);
    outside.write(C, weak_limits());
    let mut client = proved(&folder, M);
    let guest = tower_lsp::lsp_types::Url::from_file_path(outside.path().join(M)).unwrap();
    client.open(guest.as_str(), TANK);
    assert_eq!(client.settle(guest.as_str()).of(START), "failed");
    assert_eq!(client.settle(M).of(START), "proved");
    client.close(guest.as_str());
    let found = client.request("workspace/symbol", json!({"query": "Limits"}));
    assert_eq!(found.as_array().unwrap().len(), 1);
}

#[test]
fn real_files_win_over_untitled_documents_and_old_revisions() {
    let folder = Folder::new();
    folder.write("lib/c.eventb", LIMITS);
    let mut client = proved(&folder, M);
    client.open("untitled:Untitled-1", &weak_limits());
    client.open("git:/lib/c.eventb?HEAD", &weak_limits());
    client.open("git:/m.eventb?HEAD", TANK);
    assert_eq!(client.settle(M).of("fills"), "proved");
    let edits = rename_top(&mut client, M);
    assert_edits_only(&client, &edits, &["lib/c.eventb", M]);

    // Nothing ever rests on an old revision.
    client.close("untitled:Untitled-1");
    std::fs::remove_file(folder.path().join("lib/c.eventb")).unwrap();
    assert_eq!(client.marks(M)[0], "unknown-component Limits");
}

#[test]
fn an_old_revision_of_a_list_of_properties_takes_no_label_from_it() {
    let list = "properties of Tank @again □◇(level = top) variant top − level end";
    let (folder, real, copy) = (Folder::with(TANK), "list.eventb", "git:/list.eventb?HEAD");
    folder.write(C, LIMITS);
    let mut client = Client::new(&folder);
    client.open(real, list);
    client.open(copy, list);
    for name in [real, copy] {
        assert_eq!(client.settle(name).of("again"), "proved");
    }
}

#[test]
fn documents_of_a_remote_folder_build_on_one_another() {
    let (folder, context, machine) = (Folder::new(), "remote:/c.eventb", "remote:/m.eventb");
    let mut client = Client::new(&folder);
    client.open(context, LIMITS);
    client.open(machine, TANK);
    assert_eq!(client.settle(machine).of("fills"), "proved");
    let edits = rename_top(&mut client, machine);
    assert_edits_only(&client, &edits, &[context, machine]);
}

#[test]
fn an_open_text_gives_way_to_its_generated_file_while_it_needs_a_plug_in() {
    let (folder, name) = (Folder::with("machine Whole end"), "p/Whole.bumx");
    assert_eq!(folder.run(&["export", M, "-o", "p"]).code, 0);
    let mut client = Client::new(&folder);
    client.open(name, "machine Whole includes Part end");
    assert_eq!(client.marks(name), ["generated-file-used "]);
    client.replace(name, "includes Part", "");
    assert_eq!(client.marks(name), [""; 0]);
}

#[cfg(target_os = "linux")]
#[test]
fn of_an_archive_without_models_only_the_index_is_read() {
    const SIZE: usize = 4 << 20;
    // A run of this generator does not compress.
    let noise = std::iter::successors(Some(1_u64), |state| {
        Some(state.wrapping_mul(6364136223846793005).wrapping_add(1))
    });
    let bytes = noise.map(|state| (state >> 56) as u8).take(SIZE).collect();
    let film = eventb_syntax::rodin::File { path: "film.bin".into(), bytes };
    let folder = Folder::new();
    folder.write("film.zip", eventb_syntax::rodin::write_archive(&[film]).unwrap());
    let mut client = Client::new(&folder);
    client.stats();
    let counters = std::fs::read_to_string(format!("/proc/{}/io", client.connection.process.id()));
    let read: usize = counters.unwrap().split_whitespace().nth(1).unwrap().parse().unwrap();
    assert!(read < SIZE / 4, "{read} bytes were read");
}
