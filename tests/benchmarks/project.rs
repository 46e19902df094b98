//! What a project that is proved in the background costs an edit, and how soon its view fills.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use super::stocks::machine;
use super::{Editor, SERVER, percentile, riddles};

/// Longer than the background stands aside after an edit, so that each edit finds it at work.
const THOUGHT: Duration = Duration::from_millis(450);
const EDITS: usize = 21;

/// Machines that share no obligation.
fn write_machines(folder: &Path, count: usize, events: usize) {
    for number in 1..=count {
        let text = machine(events, true).replace("Stocks", &format!("Stocks{number}"));
        let text = text.replace("− ", &format!("− {number} + {number} − "));
        std::fs::write(folder.join(format!("Stocks{number}.eventb")), text).unwrap();
    }
}

fn median_verdicts(editor: &mut Editor) -> f64 {
    let edit = |_| {
        std::thread::sleep(THOUGHT);
        let start = editor.edit();
        editor.proved() - start
    };
    percentile((0..EDITS).map(edit).collect(), 50)
}

pub(super) fn background() {
    println!("verdicts of an edit, median in ms         alone  with a project  ratio");
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let (easy, hard) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    write_machines(easy.path(), 60 * cores, 50);
    std::fs::write(hard.path().join("Riddles.eventb"), riddles(20 * cores)).unwrap();
    for (title, folder) in [("many easy obligations", easy), ("obligations that time out", hard)] {
        let mut editor = Editor::ours(json!({}), &machine(50, true));
        editor.proved();
        let alone = median_verdicts(&mut editor);
        let added = json!([{"uri": Url::from_file_path(folder.path()).unwrap(), "name": ""}]);
        let change = json!({"event": {"added": added, "removed": []}});
        editor.connection.notify("workspace/didChangeWorkspaceFolders", change);
        let busy = median_verdicts(&mut editor);
        assert_eq!(overview(&mut editor)["done"], false, "the project was proved too soon");
        println!("  {title:36}{alone:9.1}{busy:16.1}{:7.1}", busy / alone);
    }
}

fn ask(editor: &mut Editor, method: &str) -> Value {
    let id = editor.connection.ask(method, Value::Null);
    let body = editor.wait(|own| own.id == Some(id.into())).1;
    serde_json::from_slice::<Value>(&body).unwrap()["result"].take()
}

fn overview(editor: &mut Editor) -> Value {
    ask(editor, "eventb/project")
}

/// From the server's start until every component has totals with nothing pending; and those totals.
fn time_to_fill(folder: &Path, cache: &Path) -> (f64, Vec<Value>) {
    let start = Instant::now();
    let root = Url::from_file_path(folder).unwrap();
    let mut editor =
        Editor::start(Command::new(SERVER).arg("lsp"), json!({"rootUri": root}), Some(cache));
    loop {
        let overview = overview(&mut editor);
        let all = overview["components"].as_array().unwrap();
        if all.iter().all(|own| own["freshness"] != "waiting" && own["counts"]["pending"].is_null())
        {
            let seconds = start.elapsed().as_secs_f64();
            ask(&mut editor, "shutdown");
            return (seconds, all.iter().map(|own| own["counts"].clone()).collect());
        }
        std::thread::sleep(Duration::from_millis(100));
    }
}

/// On the models of a folder, or else on generated ones, some of whose obligations stay open.
pub(super) fn reopen(given: Option<&Path>) {
    let (generated, cache) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    write_machines(generated.path(), 50, 20);
    std::fs::write(generated.path().join("Riddles.eventb"), riddles(3)).unwrap();
    let folder = std::path::absolute(given.unwrap_or(generated.path())).unwrap();
    let (first, totals) = time_to_fill(&folder, cache.path());
    let (again, remembered) = time_to_fill(&folder, cache.path());
    assert_eq!(totals, remembered);
    let count = |status: &str| totals.iter().filter_map(|own| own[status].as_u64()).sum::<u64>();
    println!("the view of a project fills, in s    first time  again  ratio");
    let title =
        format!("{} components, {} proved, {} open", totals.len(), count("proved"), count("open"));
    println!("  {title:38}{first:7.2}{again:7.2}{:7.3}", again / first);
}
