//! The everyday requests, as the protocol carries them. `eventb-ide` tests what they find.

use serde_json::{Value, json};

use super::client::{Client, text};
use super::{LIMITS, M, TANK};
use crate::support::{Folder, items};

const C: &str = "c.eventb";

fn open_tank(capabilities: Value) -> (Folder, Client) {
    let folder = Folder::with(TANK);
    folder.write(C, LIMITS);
    let mut client = Client::with(&folder, json!({"capabilities": capabilities}));
    client.open(M, TANK);
    (folder, client)
}

fn field<'a>(list: &'a Value, name: &str) -> Vec<&'a str> {
    items(list).map(|own| text(own.pointer(name).unwrap())).collect()
}

#[test]
fn names_lead_across_files() {
    let (_folder, mut client) = open_tank(json!({}));
    let definition = client.request_at("textDocument/definition", M, "< |top");
    let range = json!({"start": {"line": 1, "character": 10}, "end": {"line": 1, "character": 13}});
    assert_eq!(definition, json!({"uri": client.uri(C), "range": range}));
    let references = client.request_at("textDocument/references", M, "< |top");
    assert_eq!(items(&references).count(), 6);
    let highlights = client.request_at("textDocument/documentHighlight", M, "variables |level");
    assert_eq!(items(&highlights).filter(|own| own["kind"] == 3).count(), 2);
    let symbols = client.request("workspace/symbol", json!({"query": "top"}));
    assert_eq!(
        (&symbols[0]["location"], text(&symbols[0]["containerName"])),
        (&definition, "Limits")
    );
}

#[test]
fn a_rename_edits_every_file_or_says_why_not() {
    let (_folder, mut client) =
        open_tank(json!({"workspace": {"workspaceEdit": {"documentChanges": true}}}));
    assert_eq!(client.request_at("textDocument/prepareRename", M, "< |top")["placeholder"], "top");
    let mut params = client.at(M, "< |top");
    params["newName"] = "level".into();
    assert!(
        text(&client.try_request("textDocument/rename", params.clone())["error"]["message"])
            .contains("level")
    );

    params["newName"] = "brim".into();
    let edit = client.request("textDocument/rename", params.clone());
    let versions: Vec<_> = items(&edit["documentChanges"])
        .map(|own| own["textDocument"]["version"].as_i64())
        .collect();
    assert_eq!(versions, [None, Some(1)]);
    client.open(C, LIMITS);
    let edit = client.request("textDocument/rename", params);
    client.apply(&edit);
    assert_eq!(
        (client.text(M), client.text(C)),
        (&*TANK.replace("top", "brim"), &*LIMITS.replace("top", "brim"))
    );
}

#[test]
fn completion_knows_the_scope_and_has_snippets_for_those_who_take_them() {
    for snippets in [false, true] {
        let (_folder, mut client) = open_tank(
            json!({"textDocument": {"completion": {"completionItem": {"snippetSupport": snippets}}}}),
        );
        let names = client.request_at("textDocument/completion", M, "< t|op");
        let top = items(&names).find(|own| own["label"] == "top").unwrap();
        assert_eq!(client.text_in(M, &top["textEdit"]["range"]), "t");
        client.replace(M, "  event fill", "  \n  event fill");
        let words = client.request_at("textDocument/completion", M, "  |\n  event fill");
        assert_eq!(items(&words).any(|own| own["insertTextFormat"] == 2), snippets);
    }
}

#[test]
fn the_outline_is_nested_or_flat() {
    let (_folder, mut client) = open_tank(
        json!({"textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}}}),
    );
    let symbols = client.request("textDocument/documentSymbol", client.document(M));
    assert_eq!(
        field(&symbols[0]["children"], "/name"),
        ["level", "inv1", "INITIALISATION", "fill", "fills"]
    );
    assert_eq!(client.text_in(M, &symbols[0]["selectionRange"]), "Tank");

    let (_folder, mut client) = open_tank(json!({}));
    let symbols = client.request("textDocument/documentSymbol", client.document(M));
    assert_eq!(items(&symbols).find(|own| own["name"] == "grd1").unwrap()["containerName"], "fill");
}

#[test]
fn folds_selections_and_hints() {
    let (_folder, mut client) = open_tank(json!({}));
    let folds = client.request("textDocument/foldingRange", client.document(M));
    assert!(items(&folds).any(|fold| *fold == json!({"startLine": 10, "endLine": 15})));

    let selection = &client.request_at("textDocument/selectionRange", M, "≔ le|vel + 1")[0];
    let texts = [selection, &selection["parent"]].map(|own| client.text_in(M, &own["range"]));
    assert_eq!(texts, ["level", "level + 1"]);

    let mut all = client.at(M, "machine");
    all["range"]["end"] = json!({"line": 99, "character": 0});
    let hints = client.request("textDocument/inlayHint", all);
    assert_eq!(
        (text(&hints[0]["label"]), &hints[0]["position"]),
        (": ℤ", &client.at(M, "variables level|")["position"])
    );
}

#[test]
fn formatting_keeps_comments_and_line_ends_and_leaves_broken_text_alone() {
    let (_folder, mut client) = open_tank(json!({}));
    let mut params = client.document(M);
    params["options"] = json!({"tabSize": 4, "insertSpaces": true});
    let mut format = |text: &str| {
        client.open(M, text);
        let edits = client.request("textDocument/formatting", params.clone());
        client.apply_edits(M, &edits);
        (items(&edits).count(), client.text(M).to_owned())
    };
    let (_, tidy) = format(&TANK.replace("< top", "< top // event x ≔ 😀"));
    assert!(tidy.contains("@grd1 level < top // event x ≔ 😀\n"));
    for tidy in [tidy.replace('\n', "\r\n"), tidy] {
        assert_eq!(format(&tidy), (0, tidy.clone()));
        assert_eq!(format(&tidy.replace("level < top", "level<top")), (1, tidy));
    }
    assert_eq!(format("machine   M variables (").0, 0);
}

#[test]
fn lenses_count_proofs() {
    let (_folder, mut client) =
        open_tank(json!({"experimental": {"commands": ["eventb.showGoal"]}}));
    client.replace(M, "level ≔ 0", "level ≔ 1");
    client.settle(M);
    let lenses = client.request("textDocument/codeLens", client.document(M));
    let titles = field(&lenses, "/command/title");
    assert_eq!(
        titles[..3],
        ["obligations: 1 of 2 proved, 1 failed", "0 of 1 proved, 1 failed", "1 of 1 proved"]
    );
    assert_eq!(
        lenses[2]["command"]["arguments"],
        json!([client.uri(M), client.at(M, "event |fill")["position"]])
    );
}

#[test]
fn slips_have_quick_fixes() {
    let (_folder, mut client) = open_tank(json!({}));
    client.replace(M, "level < top", "levle < top");
    let fix = client.action(M, "lev|le", "level");
    assert_eq!(fix["diagnostics"][0], client.diagnostics(M)[0]);
    client.apply(&fix["edit"]);
    assert_eq!(client.text(M), TANK);

    client.replace(M, "level + 1", "level + level ÷ level");
    let fix = client.action(M, "level |÷", "guard");
    client.apply(&fix["edit"]);
    assert_eq!(client.settle(M).of("fill/act1/WD"), "proved");
}
