//! How soon the editor hears back: `cargo bench -p eventb-ltl --bench editor`.
//!
//! After `--`, `edits`, `busy`, `memory`, `background` or `reopen` picks one part, and `reopen` takes
//! a folder of models. With `ROSSI_LSP` set to the path of Rossi's `eventb-language-server`, that
//! server gets the same edits.

#![allow(clippy::print_stdout, clippy::unwrap_used)]

#[path = "../lsp/connection.rs"]
mod connection;
mod project;
mod stocks;

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use self::connection::Connection;
use self::stocks::machine;

const SERVER: &str = env!("CARGO_BIN_EXE_eventb-ltl");
const TIMED_EDITS: usize = 41;
/// Between two timed edits or requests, as between two keys.
const PAUSE: Duration = Duration::from_millis(30);

/// Theorems that keep a solver busy for as long as it is let.
fn riddles(count: usize) -> String {
    let theorem = |number: usize| {
        format!(
            "  theorem @t{number} a ∗ a ∗ a + b ∗ b ∗ b ≠ {} ∗ c ∗ c ∗ c\n",
            (number + 1).pow(3)
        )
    };
    let context = |number| {
        format!(
            "context Riddle{number}\nconstants a b c\naxioms\n  @a a > 0 ∧ b > 0 ∧ c > 0\n{}end\n",
            theorem(number)
        )
    };
    (0..count).map(context).collect()
}

/// The little that is read of a message, so that reading takes no core from the server.
#[derive(Deserialize)]
struct Message {
    id: Option<Value>,
    method: Option<String>,
    #[serde(default)]
    params: Params,
}

#[derive(Default, Deserialize)]
struct Params {
    version: Option<i64>,
    done: Option<bool>,
}

struct Editor {
    connection: Connection,
    uri: Url,
    version: i64,
    /// The line of the second guard of the event in the middle.
    line: usize,
    guard: String,
    _folder: tempfile::TempDir,
}

impl Editor {
    /// With these fields of `initialize`. Without a `cache` it starts with an empty one.
    fn start(command: &mut Command, mut fields: Value, cache: Option<&Path>) -> Editor {
        let folder = tempfile::tempdir().unwrap();
        let cache = cache.map_or_else(|| folder.path().join(".cache"), Into::into);
        let mut editor = Editor {
            connection: Connection::start(command.env("EVENTB_LTL_CACHE", cache)),
            uri: Url::from_file_path(folder.path().join("Stocks.eventb")).unwrap(),
            version: 1,
            line: 0,
            guard: String::new(),
            _folder: folder,
        };
        fields["capabilities"] = json!({});
        editor.request("initialize", fields);
        editor.connection.notify("initialized", json!({}));
        editor
    }

    /// Opens a text, with no proof cached.
    fn open(command: &mut Command, options: Value, text: &str) -> Editor {
        let mut editor = Editor::start(command, json!({"initializationOptions": options}), None);
        let guards: Vec<_> =
            text.lines().enumerate().filter(|line| line.1.contains("@grd2")).collect();
        let (line, guard) = guards[guards.len() / 2];
        (editor.line, editor.guard) = (line, guard.into());
        let document =
            json!({"uri": editor.uri, "languageId": "eventb", "version": 1, "text": text});
        editor.connection.notify("textDocument/didOpen", json!({"textDocument": document}));
        editor
    }

    fn ours(options: Value, text: &str) -> Editor {
        Editor::open(Command::new(SERVER).arg("lsp"), options, text)
    }

    fn wait(&mut self, is_it: impl Fn(&Message) -> bool) -> (Instant, Vec<u8>) {
        loop {
            let (time, body) = self.connection.receive();
            let message: Message = serde_json::from_slice(&body).unwrap();
            if let (Some(id), Some(_)) = (&message.id, &message.method) {
                self.connection.reply(id, Value::Null);
            } else if is_it(&message) {
                return (time, body);
            }
        }
    }

    fn request(&mut self, method: &str, params: Value) -> Duration {
        let (start, id) = (Instant::now(), self.connection.ask(method, params));
        let (time, body) = self.wait(|message| message.id == Some(id.into()));
        assert!(!serde_json::from_slice::<Value>(&body).unwrap()["result"].is_null(), "{method}");
        time - start
    }

    /// Changes a guard to one that it never was, so that no earlier proof serves.
    fn edit(&mut self) -> Instant {
        self.version += 1;
        let end = |line: usize| json!({"line": line, "character": 0});
        let (start, amount) = self.guard.split_once("≥ ").unwrap();
        let text = format!("{start}+ {0} ≥ {0} + {amount}\n", self.version);
        let change =
            json!({"range": {"start": end(self.line), "end": end(self.line + 1)}, "text": text});
        let document = json!({"uri": self.uri, "version": self.version});
        let time = Instant::now();
        let params = json!({"textDocument": document, "contentChanges": [change]});
        self.connection.notify("textDocument/didChange", params);
        time
    }

    fn diagnosed(&mut self) -> Instant {
        let version = Some(self.version);
        let method = Some("textDocument/publishDiagnostics");
        self.wait(|own| own.method.as_deref() == method && own.params.version == version).0
    }

    fn proved(&mut self) -> Instant {
        let version = Some(self.version);
        let (time, body) =
            self.wait(|own| own.params.version == version && own.params.done == Some(true));
        let body = String::from_utf8(body).unwrap();
        let proved = body.matches(r#""status":"proved""#).count();
        assert!(proved > 0 && proved == body.matches(r#""status":"#).count(), "not all is proved");
        time
    }
}

/// In milliseconds.
fn percentile(mut times: Vec<Duration>, percent: usize) -> f64 {
    times.sort();
    times[(times.len() - 1) * percent / 100].as_secs_f64() * 1000.0
}

/// For each text, the medians to the diagnostics and to the last verdict. The texts are edited in
/// turn, so that both meet the same load.
fn time_edits(texts: [String; 2]) -> [(f64, f64); 2] {
    let mut runs = texts.map(|text| {
        let mut editor = Editor::ours(json!({}), &text);
        editor.proved();
        (editor, Vec::new(), Vec::new())
    });
    for _ in 0..TIMED_EDITS {
        for (editor, diagnostics, verdicts) in &mut runs {
            std::thread::sleep(PAUSE);
            let start = editor.edit();
            diagnostics.push(editor.diagnosed() - start);
            verdicts.push(editor.proved() - start);
        }
    }
    runs.map(|(_, diagnostics, verdicts)| (percentile(diagnostics, 50), percentile(verdicts, 50)))
}

fn time_rossi(server: &std::ffi::OsStr, options: Value, text: &str) -> f64 {
    let mut editor = Editor::open(Command::new(server).stderr(Stdio::null()), options, text);
    editor.diagnosed();
    let edit = |_| {
        std::thread::sleep(PAUSE);
        let start = editor.edit();
        editor.diagnosed() - start
    };
    percentile((0..11).map(edit).collect(), 50)
}

fn edits() {
    println!("an edit to one event, median in ms     50 events  500 events  ratio");
    let row = |title: &str, small: f64, large: f64| {
        println!("  {title:36}{small:10.1}{large:12.1}{:7.1}", large / small);
    };
    for (with_property, suffix) in [(false, ""), (true, ", with a property")] {
        let [small, large] = time_edits([50, 500].map(|events| machine(events, with_property)));
        row(&format!("diagnostics{suffix}"), small.0, large.0);
        row(&format!("verdicts{suffix}"), small.1, large.1);
    }
    let Some(rossi) = std::env::var_os("ROSSI_LSP") else { return };
    let at_once = json!({"rossi": {"diagnostics": {"debounceMs": 0}}});
    for (title, options) in
        [("Rossi's diagnostics", json!({})), ("Rossi's, with no debounce", at_once)]
    {
        let [small, large] =
            [50, 500].map(|events| time_rossi(&rossi, options.clone(), &machine(events, false)));
        row(title, small, large);
    }
}

/// First while the verdicts of a large machine stream in, then while solvers hold every core.
fn busy() {
    println!("while every core proves, in ms            median  95th percentile");
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let mut editor = Editor::ours(json!({"timeout": 600_000}), &machine(500, true));
    editor.diagnosed();
    let document = json!({"uri": editor.uri.join("Riddles.eventb").unwrap(), "languageId": "eventb", "version": 0, "text": riddles(cores + 1)});
    editor.connection.notify("textDocument/didOpen", json!({"textDocument": document}));
    let mut times = [Vec::new(), Vec::new()];
    for round in 0..200 {
        // On a variable in a guard, and on the event's name, whose hover shows its sequents.
        let (line, character) = [(editor.line, 13), (editor.line - 3, 10)][round % 2];
        let at = |line, character| json!({"textDocument": {"uri": editor.uri}, "position": {"line": line, "character": character}});
        let asked = [
            ("textDocument/hover", at(line, character)),
            ("textDocument/completion", at(editor.line, 13)),
        ];
        for (times, (method, params)) in times.iter_mut().zip(asked) {
            std::thread::sleep(PAUSE / 3);
            times.push(editor.request(method, params));
        }
    }
    let id = editor.connection.ask("eventb/proofTree", json!({"textDocument": document}));
    let tree: Value =
        serde_json::from_slice(&editor.wait(|own| own.id == Some(id.into())).1).unwrap();
    assert_eq!(
        tree.to_string().matches(r#""pending""#).count(),
        cores + 1,
        "the solvers were not busy throughout"
    );
    for (title, times) in ["hover", "completion"].into_iter().zip(times) {
        println!(
            "  {title:36}{:10.1}{:17.1}",
            percentile(times.clone(), 50),
            percentile(times, 95)
        );
    }
}

/// The server's own, without its solvers'.
fn resident_megabytes(process: u32) -> f64 {
    let (program, arguments) = match cfg!(windows) {
        true => ("powershell", vec![format!("(Get-Process -Id {process}).WorkingSet64 / 1024")]),
        false => ("ps", vec!["-o".into(), "rss=".into(), "-p".into(), process.to_string()]),
    };
    let output = Command::new(program).args(arguments).output().unwrap();
    String::from_utf8(output.stdout).unwrap().trim().parse::<f64>().unwrap() / 1024.0
}

fn memory() {
    println!("resident memory in MB, 50 events with a property, each edit proved");
    let mut editor = Editor::ours(json!({}), &machine(50, true));
    for count in 0..=10_000 {
        editor.proved();
        if count % 1000 == 0 {
            println!(
                "  after {count:5} edits {:8.1}",
                resident_megabytes(editor.connection.process.id())
            );
        }
        editor.edit();
    }
}

fn main() {
    let asked: Vec<String> = std::env::args().skip(1).filter(|own| !own.starts_with('-')).collect();
    let folder = asked.iter().skip_while(|own| *own != "reopen").nth(1).map(Path::new);
    let parts: [(&str, &dyn Fn()); 5] = [
        ("edits", &edits),
        ("busy", &busy),
        ("memory", &memory),
        ("background", &project::background),
        ("reopen", &|| project::reopen(folder)),
    ];
    for (name, part) in parts {
        if asked.is_empty() || asked.iter().any(|own| own == name) {
            part();
        }
    }
}
