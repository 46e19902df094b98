//! A small editor. Places are given as text to look for, with a `|` where the cursor is.

use std::collections::BTreeMap;
use std::process::Command;

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use super::connection::Connection;
use crate::support::{Folder, items};

pub(super) const STATUS: &str = "eventb/proofStatus";
pub(super) const DIAGNOSTICS: &str = "textDocument/publishDiagnostics";

pub(super) struct Client {
    pub(super) connection: Connection,
    /// All that the server has sent.
    pub(super) log: Vec<Value>,
    /// The result of `initialize`.
    pub(super) server: Value,
    /// What `workspace/configuration` gets; with `None` the test answers it.
    pub(super) settings: Option<Value>,
    root: Url,
    /// By name, each with its version.
    documents: BTreeMap<String, (i64, String)>,
}

/// The statuses of one `eventb/proofStatus`.
pub(super) struct Status(pub(super) Value);

impl Status {
    pub(super) fn all(&self, list: &'static str) -> impl Iterator<Item = &Value> {
        items(&self.0["components"]).flat_map(move |component| items(&component[list]))
    }

    /// Of the property or obligation with this name.
    pub(super) fn of(&self, name: &str) -> &str {
        let mut all = self.all("properties").chain(self.all("obligations"));
        let found = all.find(|own| own["label"] == name || own["name"] == name);
        found.map_or("absent", |own| own["status"].as_str().unwrap())
    }
}

pub(super) fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is no string"))
}

impl Client {
    /// With the folder as its workspace, and only the usual capabilities.
    pub(super) fn new(folder: &Folder) -> Client {
        Client::with(folder, json!({}))
    }

    /// With these fields of `initialize` instead of the usual.
    pub(super) fn with(folder: &Folder, fields: Value) -> Client {
        let mut client = Client::start(folder, &mut folder.command(&["lsp", "--stdio"]));
        client.initialize(fields);
        client
    }

    pub(super) fn start(folder: &Folder, command: &mut Command) -> Client {
        Client {
            connection: Connection::start(command),
            log: Vec::new(),
            server: Value::Null,
            settings: Some(Value::Null),
            root: Url::from_directory_path(folder.path()).unwrap(),
            documents: BTreeMap::new(),
        }
    }

    /// Adds the capabilities that nearly every editor has.
    pub(super) fn initialize(&mut self, mut fields: Value) {
        let own = &mut fields["capabilities"]["textDocument"];
        own["hover"] = json!({"contentFormat": ["markdown"]});
        own["publishDiagnostics"] = json!({"relatedInformation": true});
        let literals = json!({"codeActionKind": {"valueSet": []}});
        own["codeAction"] =
            json!({"codeActionLiteralSupport": literals, "isPreferredSupport": true});
        self.initialize_exactly(fields);
    }

    pub(super) fn initialize_exactly(&mut self, fields: Value) {
        let mut params = json!({"rootUri": self.root, "capabilities": {}});
        params.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
        self.server = self.request("initialize", params);
        self.connection.notify("initialized", json!({}));
    }

    /// A name with a scheme, such as `untitled:1`, is its own URI.
    pub(super) fn uri(&self, name: &str) -> Value {
        json!(self.root.join(name).unwrap())
    }

    pub(super) fn document(&self, name: &str) -> Value {
        json!({"textDocument": {"uri": self.uri(name)}})
    }

    pub(super) fn text(&self, name: &str) -> &str {
        &self.documents[name].1
    }

    pub(super) fn version(&self, name: &str) -> i64 {
        self.documents[name].0
    }

    fn width(&self, text: &str) -> usize {
        let counts_bytes = self.server["capabilities"]["positionEncoding"] == "utf-8";
        if counts_bytes { text.len() } else { text.encode_utf16().count() }
    }

    pub(super) fn position(&self, name: &str, offset: usize) -> Value {
        let before = self.text(name)[..offset].replace("\r\n", "\n").replace('\r', "\n");
        let line = before.rsplit('\n').next().unwrap();
        json!({"line": before.matches('\n').count(), "character": self.width(line)})
    }

    fn offset(&self, name: &str, position: &Value) -> usize {
        let text = self.text(name);
        let mut offsets = (0..=text.len()).filter(|&offset| text.is_char_boundary(offset));
        let splits_line_end =
            |offset: usize| text[..offset].ends_with('\r') && text[offset..].starts_with('\n');
        let found = offsets
            .find(|&offset| !splits_line_end(offset) && self.position(name, offset) == *position);
        found.unwrap_or_else(|| panic!("{name} has no position {position}"))
    }

    pub(super) fn text_in(&self, name: &str, range: &Value) -> &str {
        &self.text(name)[self.offset(name, &range["start"])..self.offset(name, &range["end"])]
    }

    fn find(&self, name: &str, wanted: &str) -> usize {
        self.text(name).find(wanted).unwrap_or_else(|| panic!("no {wanted} in {}", self.text(name)))
    }

    /// Parameters that suit every request about a position or a range.
    pub(super) fn at(&self, name: &str, place: &str) -> Value {
        let offset = self.find(name, &place.replace('|', "")) + place.find('|').unwrap_or(0);
        self.at_offset(name, offset)
    }

    pub(super) fn at_offset(&self, name: &str, offset: usize) -> Value {
        let position = self.position(name, offset);
        json!({
            "textDocument": {"uri": self.uri(name)},
            "position": position,
            "positions": [position],
            "range": {"start": position, "end": position},
            "context": {"diagnostics": [], "includeDeclaration": true, "triggerKind": 1},
        })
    }

    pub(super) fn open(&mut self, name: &str, text: &str) {
        let version = self.documents.get(name).map_or(1, |before| before.0 + 1);
        self.documents.insert(name.into(), (version, text.into()));
        let item = json!({"uri": self.uri(name), "languageId": "eventb", "version": version, "text": text});
        self.connection.notify("textDocument/didOpen", json!({"textDocument": item}));
    }

    pub(super) fn close(&mut self, name: &str) {
        self.connection.notify("textDocument/didClose", self.document(name));
    }

    /// Sends changes as they are, which should make the text `after`.
    pub(super) fn change(&mut self, name: &str, changes: Value, after: String) {
        let version = self.version(name) + 1;
        self.documents.insert(name.into(), (version, after));
        let document = json!({"uri": self.uri(name), "version": version});
        let params = json!({"textDocument": document, "contentChanges": changes});
        self.connection.notify("textDocument/didChange", params);
    }

    pub(super) fn splice(&mut self, name: &str, range: std::ops::Range<usize>, new: &str) {
        let (start, end) = (self.position(name, range.start), self.position(name, range.end));
        let mut after = self.text(name).to_owned();
        after.replace_range(range, new);
        self.change(name, json!([{"range": {"start": start, "end": end}, "text": new}]), after);
    }

    pub(super) fn replace(&mut self, name: &str, old: &str, new: &str) {
        let start = self.find(name, old);
        self.splice(name, start..start + old.len(), new);
    }

    pub(super) fn apply_edits(&mut self, name: &str, edits: &Value) {
        let place = |edit: &Value, end: &str| self.offset(name, &edit["range"][end]);
        let mut edits: Vec<_> = items(edits)
            .map(|own| (place(own, "start")..place(own, "end"), text(&own["newText"])))
            .collect();
        edits.sort_by_key(|edit| edit.0.start);
        edits.into_iter().rev().for_each(|(range, new)| self.splice(name, range, new));
    }

    /// Applies a workspace edit to the open documents.
    pub(super) fn apply(&mut self, edit: &Value) {
        for name in self.documents.keys().cloned().collect::<Vec<_>>() {
            let uri = self.uri(&name);
            self.apply_edits(&name, &edit["changes"][text(&uri)]);
            for change in
                items(&edit["documentChanges"]).filter(|own| own["textDocument"]["uri"] == uri)
            {
                assert_eq!(change["textDocument"]["version"], self.version(&name));
                self.apply_edits(&name, &change["edits"]);
            }
        }
    }

    /// Takes one more message into the log, and answers it if it is a request.
    fn receive(&mut self) {
        let message: Value = serde_json::from_slice(&self.connection.receive().1).unwrap();
        match (message.get("id"), message["method"].as_str(), &self.settings) {
            (Some(id), Some("workspace/configuration"), Some(settings)) => {
                self.connection.reply(id, json!([settings]))
            }
            (_, Some("workspace/configuration"), None) => {}
            (Some(id), Some(_), _) => self.connection.reply(id, Value::Null),
            _ => {}
        }
        self.log.push(message);
    }

    /// The first such message from this place in the log on.
    pub(super) fn wait_from(&mut self, start: usize, is_it: impl Fn(&Value) -> bool) -> Value {
        for index in start.. {
            if index == self.log.len() {
                self.receive();
            }
            if is_it(&self.log[index]) {
                return self.log[index].clone();
            }
        }
        unreachable!()
    }

    pub(super) fn response(&mut self, id: i64) -> Value {
        self.wait_from(0, |message| message["id"] == id && message.get("method").is_none())
    }

    pub(super) fn try_request(&mut self, method: &str, params: Value) -> Value {
        let id = self.connection.ask(method, params);
        self.response(id)
    }

    pub(super) fn request(&mut self, method: &str, params: Value) -> Value {
        let mut response = self.try_request(method, params);
        assert!(response.get("error").is_none(), "{method}: {response}");
        response["result"].take()
    }

    pub(super) fn request_at(&mut self, method: &str, name: &str, place: &str) -> Value {
        self.request(method, self.at(name, place))
    }

    /// Also makes sure that the server has dealt with all that came before.
    pub(super) fn stats(&mut self) -> (u64, u64) {
        let stats = self.request("eventb/stats", Value::Null);
        (stats["eventsRegenerated"].as_u64().unwrap(), stats["solverCalls"].as_u64().unwrap())
    }

    /// The parameters of the notifications about a document, from this place in the log on.
    pub(super) fn notified(&self, start: usize, method: &str, name: &str) -> Vec<Value> {
        let uri = self.uri(name);
        let all = self.log[start..]
            .iter()
            .filter(|own| own["method"] == method && own["params"]["uri"] == uri);
        all.map(|own| own["params"].clone()).collect()
    }

    /// The last status of the present text, once the server has seen every edit.
    pub(super) fn status(&mut self, name: &str) -> Status {
        self.stats();
        let (uri, version) = (self.uri(name), self.version(name));
        self.wait_from(0, |own| {
            own["method"] == STATUS
                && own["params"]["uri"] == uri
                && own["params"]["version"] == version
        });
        Status(self.notified(0, STATUS, name).pop().unwrap())
    }

    /// Waits for a status of the present text.
    pub(super) fn status_when(&mut self, name: &str, is_it: impl Fn(&Status) -> bool) -> Status {
        let (status, uri) = (self.status(name), self.uri(name));
        if is_it(&status) {
            return status;
        }
        let found = self.wait_from(self.log.len(), |own| {
            own["method"] == STATUS
                && own["params"]["uri"] == uri
                && is_it(&Status(own["params"].clone()))
        });
        Status(found["params"].clone())
    }

    pub(super) fn settle(&mut self, name: &str) -> Status {
        self.status_when(name, |status| status.0["done"] == true)
    }

    /// The last published, once the server has seen every edit.
    pub(super) fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.stats();
        let published = self.notified(0, DIAGNOSTICS, name).pop().expect("no diagnostics");
        assert_eq!(published["version"], self.version(name));
        items(&published["diagnostics"]).cloned().collect()
    }

    /// Each as its code and the text that it is on.
    pub(super) fn marks(&mut self, name: &str) -> Vec<String> {
        let all = self.diagnostics(name);
        all.iter()
            .map(|own| format!("{} {}", text(&own["code"]), self.text_in(name, &own["range"])))
            .collect()
    }

    pub(super) fn hover(&mut self, name: &str, place: &str) -> String {
        text(&self.request_at("textDocument/hover", name, place)["contents"]["value"]).to_owned()
    }

    /// The first code action whose title holds this.
    pub(super) fn action(&mut self, name: &str, place: &str, title: &str) -> Value {
        let all = self.request_at("textDocument/codeAction", name, place);
        let found = items(&all).find(|own| text(&own["title"]).contains(title));
        found.unwrap_or_else(|| panic!("no {title} in {all}")).clone()
    }

    pub(super) fn configure(&mut self, settings: Value) {
        self.connection
            .notify("workspace/didChangeConfiguration", json!({"settings": {"eventb": settings}}));
    }

    /// Says that a file was made (1), changed (2) or deleted (3).
    pub(super) fn watched(&mut self, name: &str, kind: u8) {
        let changes = json!({"changes": [{"uri": self.uri(name), "type": kind}]});
        self.connection.notify("workspace/didChangeWatchedFiles", changes);
    }

    /// The messages shown to the user.
    pub(super) fn shown(&self) -> Vec<&str> {
        let all = self.log.iter().filter(|own| own["method"] == "window/showMessage");
        all.map(|own| text(&own["params"]["message"])).collect()
    }
}
