//! What any editor gets while the user types.

use serde_json::json;

use super::M;
use super::client::Client;
use crate::support::{COUNTDOWN, Folder, items};

#[test]
fn a_model_that_is_typed_without_indentation_gets_it() {
    let folder = Folder::new();
    let mut client = Client::new(&folder);
    client.open(M, "");
    let options = client.server["capabilities"]["documentOnTypeFormattingProvider"].clone();
    let keys = COUNTDOWN.lines().flat_map(|line| line.trim_start().chars().chain(['\n']));
    for key in keys.map(String::from) {
        let end = client.text(M).len();
        client.splice(M, end..end, &key);
        let mut triggers = items(&options["moreTriggerCharacter"]);
        if options["firstTriggerCharacter"] == key || triggers.any(|own| *own == key) {
            let mut params = client.at_offset(M, client.text(M).len());
            params["ch"] = key.into();
            params["options"] = json!({"tabSize": 2, "insertSpaces": true});
            let edits = client.request("textDocument/onTypeFormatting", params);
            client.apply_edits(M, &edits);
        }
    }
    assert_eq!(client.text(M), COUNTDOWN);
}

#[test]
fn the_offers_go_when_the_word_is_finished() {
    let folder = Folder::new();
    let capabilities = json!({"textDocument": {"completion": {"contextSupport": true}}});
    let mut client = Client::with(&folder, json!({"capabilities": capabilities}));
    let mut offers = |word: &str, trigger: u8| {
        client.open(M, &format!("machine M\nevents\n  event e\n  end\n{word}"));
        let mut params = client.at_offset(M, client.text(M).len());
        params["context"] = json!({"triggerKind": trigger});
        let list = client.request("textDocument/completion", params);
        assert_eq!(list["isIncomplete"], true);
        items(&list["items"]).count()
    };
    assert!(offers("en", 3) > 0 && offers("end", 1) > 0);
    assert_eq!(offers("end", 3), 0);
}
