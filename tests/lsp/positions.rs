//! Lines and columns, in both encodings and with every line end.

use serde_json::json;

use super::M;
use super::client::Client;
use crate::support::{Folder, items};

const MODEL: &str = "context C // 😀\nconstants k\naxioms /* 𝒰 é 😀 */ @a k ∈ ℕ ∧ oops > 0\nend\n";

#[test]
fn positions_are_right_after_astral_characters_with_any_line_end() {
    for (offered, chosen) in [
        (json!(["utf-16", "utf-8"]), "utf-8"),
        (json!(["utf-32"]), "utf-16"),
        (json!(null), "utf-16"),
    ] {
        let capabilities = json!({"general": {"positionEncodings": offered}});
        let folder = Folder::new();
        let mut client = Client::with(&folder, json!({"capabilities": capabilities}));
        assert_eq!(client.server["capabilities"]["positionEncoding"], chosen);
        for line_end in ["\n", "\r\n", "\r"] {
            client.open(M, &MODEL.replace('\n', line_end));
            let errors = client.diagnostics(M);
            assert_eq!(client.text_in(M, &errors[0]["range"]), "oops");
            let hover = client.request_at("textDocument/hover", M, "@a |k");
            assert_eq!(client.text_in(M, &hover["range"]), "k");
            client.replace(M, "oops", "k");
            client.settle(M);
            assert_eq!(client.marks(M), [""; 0]);

            let tokens = client.request("textDocument/semanticTokens/full", client.document(M));
            let numbers: Vec<u64> =
                items(&tokens["data"]).map(|own| own.as_u64().unwrap()).collect();
            let (mut line, mut start, mut texts) = (0, 0, Vec::new());
            for token in numbers.chunks(5) {
                (line, start) = (line + token[0], token[1] + if token[0] == 0 { start } else { 0 });
                let range = json!({"start": {"line": line, "character": start}, "end": {"line": line, "character": start + token[2]}});
                texts.push(client.text_in(M, &range));
            }
            assert_eq!(
                texts.join(" "),
                "context C // 😀 constants k axioms /* 𝒰 é 😀 */ @a k ∈ ℕ ∧ k > 0 end"
            );
            client.close(M);
        }
    }
}

#[test]
fn positions_beyond_the_text_or_within_a_character_are_taken_to_the_nearest() {
    let folder = Folder::new();
    let mut client = Client::new(&folder);
    client.open(M, "context C // 😀\r\nconstants k");
    let at = |line: u32, character: u32| json!({"line": line, "character": character});
    let insert =
        |position, text| json!({"range": {"start": position, "end": position}, "text": text});
    let changes = json!([
        insert(at(0, 14), "\n"),
        insert(at(2, 999), " m"),
        insert(at(u32::MAX, u32::MAX), " axioms @a k = m + 1 end"),
        {"range": {"start": at(1, 2), "end": at(1, 0)}, "text": ""},
    ]);
    client.change(M, changes, "context C // \n\r\nconstants k m axioms @a k = m + 1 end".into());
    client.settle(M);
    assert_eq!(client.marks(M), [""; 0]);
    assert!(client.hover(M, "= |m").contains('ℤ'));

    let mut beyond = client.at(M, "end|");
    beyond["position"] = at(99, 99);
    client.request("textDocument/completion", beyond);
}

#[test]
fn half_of_a_surrogate_pair_keeps_its_column() {
    let folder = Folder::new();
    let mut client = Client::new(&folder);
    client.open(M, "");
    let document = json!({"uri": client.uri(M), "version": 1});
    let change = r#"{"text": "context C /* \ud83d \\ud83d \ud83d\ude00 */ extends Nothing end"}"#;
    client.connection.send_text(&format!(
        r#"{{"jsonrpc": "2.0", "method": "textDocument/didChange", "params": {{"textDocument": {document}, "contentChanges": [{change}]}}}}"#
    ));
    let before = "context C /* ? \\ud83d 😀 */ extends ".encode_utf16().count();
    assert_eq!(client.diagnostics(M)[0]["range"]["start"]["character"], before);
}
