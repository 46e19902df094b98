//! What the editor sees while the solver is at work. A gate before the solver holds it there.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::client::{Client, DIAGNOSTICS, text};
use super::connection::PATIENCE;
use super::{M, RARELY_NEGATIVE, proved_countdown};
use crate::support::{COUNTDOWN, Folder, Z3, repository};

const CANCELLED: i64 = -32800;
const CONTENT_MODIFIED: i64 = -32801;

struct Gate(Folder);

fn eventually(condition: impl Fn() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < PATIENCE);
        std::thread::sleep(Duration::from_millis(10));
    }
}

fn is_alive(process: &str) -> bool {
    let output =
        Command::new("ps").args(["-o", "stat=", "-p", process]).stderr(Stdio::null()).output();
    output.unwrap().stdout.trim_ascii().first().is_some_and(|state| *state != b'Z')
}

impl Gate {
    fn start(capabilities: Value) -> (Gate, Client) {
        let folder = Folder::new();
        let mut command = folder.command(&["lsp"]);
        command.env("EVENTB_LTL_Z3", repository().join("tests/lsp/gated-solver.sh"));
        let mut client =
            Client::start(&folder, command.env("GATE", folder.path()).env("REAL_Z3", &*Z3));
        let settings = json!({"timeout": 3_600_000, "jobs": 1});
        client.initialize(json!({"capabilities": capabilities, "initializationOptions": settings}));
        (Gate(folder), client)
    }

    fn close(&self) {
        self.0.write("closed", "");
    }

    fn open(&self) {
        std::fs::remove_file(self.0.path().join("closed")).unwrap();
    }

    /// The solvers on one of the gate's lists.
    fn solvers(&self, list: &str) -> Vec<String> {
        let listed = std::fs::read_to_string(self.0.path().join(list)).unwrap_or_default();
        listed.lines().map(Into::into).collect()
    }

    fn await_a_question(&self) {
        eventually(|| !self.solvers("waited").is_empty());
    }
}

#[test]
fn the_last_try_stays_visible_as_stale_and_moves_with_the_text() {
    let (gate, mut client) = Gate::start(json!({}));
    client.open(M, &proved_countdown().replace("x − 1", RARELY_NEGATIVE));
    assert_eq!(client.settle(M).of("tick/inv1/INV"), "failed");
    gate.close();
    let mark = client.log.len();
    client.replace(M, "603728", "603727");
    client.replace(M, "variables", "// one line more\nvariables");

    assert_eq!(client.status(M).of("tick/inv1/INV"), "pending");
    let diagnostics = client.diagnostics(M);
    let failure = diagnostics.iter().find(|own| own["code"] == "obligation-failed").unwrap();
    assert!(text(&failure["message"]).starts_with("(stale) `tick/inv1/INV` fails"));
    assert_eq!(client.text_in(M, &failure["range"]), "tick");
    let invariant = &failure["relatedInformation"][0]["location"]["range"];
    assert_eq!(client.text_in(M, invariant), "@inv1 x ∈ ℕ");
    assert!(client.hover(M, "event ti|ck").contains("(stale) tick/inv1/INV fails"));
    let goal = &client.request_at("eventb/goal", M, "event ti|ck")["obligations"][0];
    assert_eq!((text(&goal["status"]), text(&goal["previous"]["status"])), ("pending", "failed"));
    assert_eq!(
        (&goal["counterexample"], text(&goal["previous"]["counterexample"]["x"])),
        (&Value::Null, "777")
    );

    gate.open();
    client.settle(M);
    assert!(client.diagnostics(M).iter().all(|own| !text(&own["message"]).contains("stale")));
    let lists = client.notified(mark, DIAGNOSTICS, M);
    assert!(lists.iter().all(|list| list.to_string().matches("obligation-failed").count() == 1));
    assert!(lists.windows(2).all(|pair| pair[0] != pair[1]));
}

#[test]
fn waiting_requests_hold_up_neither_edits_nor_other_requests_nor_cancellation() {
    let (gate, mut client) = Gate::start(json!({}));
    gate.close();
    client.open(M, COUNTDOWN);
    let place = client.at(M, "@ex|pires");
    let ids: Vec<i64> =
        (0..10).map(|_| client.connection.ask("textDocument/codeAction", place.clone())).collect();
    assert!(client.hover(M, "@ex|pires").contains("**pending**"));

    client.connection.notify("$/cancelRequest", json!({"id": ids[0]}));
    assert_eq!(client.response(ids[0])["error"]["code"], CANCELLED);
    client.replace(M, "x > 0", "x ≥ 1");
    assert_eq!(client.response(ids[9])["error"]["code"], CONTENT_MODIFIED);

    let id = client.connection.ask("textDocument/codeAction", place);
    client.stats();
    gate.open();
    assert!(text(&client.response(id)["result"][0]["title"]).contains("variant x"));
}

#[test]
fn work_that_an_edit_makes_pointless_is_stopped() {
    let (gate, mut client) = Gate::start(json!({}));
    client.open(M, &proved_countdown());
    client.settle(M);
    gate.close();
    client.replace(M, "x − 1", RARELY_NEGATIVE);
    gate.await_a_question();
    client.replace(M, RARELY_NEGATIVE, "x − 1");
    assert_eq!(client.settle(M).of("expires"), "proved");
    eventually(|| !gate.solvers("waited").iter().any(|solver| is_alive(solver)));
}

#[test]
fn what_is_at_the_cursor_does_not_wait_for_slow_proofs_elsewhere() {
    let (gate, mut client) = Gate::start(json!({}));
    let model = COUNTDOWN.replace("properties\n  @expires □◇(x = 0)\n", "");
    client.open(M, &model);
    client.settle(M);
    gate.close();
    // The one job is now taken for good.
    client.replace(M, "x − 1", RARELY_NEGATIVE);
    client.replace(M, "machine", "// elsewhere\nmachine");
    gate.await_a_question();
    client.replace(M, "x = 0\n    then\n      @act1 x :∈ ℕ", "x = 0\n    then\n      @act1 x ≔ 7");
    let status = client.status_when(M, |status| status.of("reload/inv1/INV") == "proved");
    assert_eq!(status.of("tick/inv1/INV"), "pending");
}

#[test]
fn trying_harder_decides_what_ran_out_of_time_and_can_be_cancelled() {
    let (gate, mut client) = Gate::start(json!({}));
    gate.close();
    client.configure(json!({"timeout": 200, "searchForFixes": false}));
    client.open(
        M,
        &format!("context C constants x axioms @a x ∈ ℕ theorem @t {RARELY_NEGATIVE} ≥ 0 end"),
    );
    assert_eq!(client.settle(M).of("t/THM"), "open");
    let mut command = client.action(M, "@|t", "more time")["command"].take();
    command["arguments"][0]["timeout"] = 3_600_000.into();

    gate.0.write("waited", "");
    let id = client.connection.ask("eventb/tryHarder", command["arguments"][0].clone());
    gate.await_a_question();
    assert_eq!(client.marks(M).len(), 1);
    client.connection.notify("$/cancelRequest", json!({"id": id}));
    assert_eq!(client.response(id)["error"]["code"], CANCELLED);
    eventually(|| !gate.solvers("waited").iter().any(|solver| is_alive(solver)));

    gate.open();
    client.request("workspace/executeCommand", command);
    assert_eq!(client.status(M).of("t/THM"), "failed");
}

#[test]
fn progress_is_shown_while_proofs_run() {
    let (gate, mut client) = Gate::start(json!({"window": {"workDoneProgress": true}}));
    gate.close();
    client.open(M, &proved_countdown().replace("x − 1", RARELY_NEGATIVE));
    let created = client.wait_from(0, |own| own["method"] == "window/workDoneProgress/create");
    let step = |kind: &'static str| move |own: &Value| own["params"]["value"]["kind"] == kind;
    assert_eq!(client.wait_from(0, step("begin"))["params"]["token"], created["params"]["token"]);
    assert!(
        text(&client.wait_from(0, step("report"))["params"]["value"]["message"]).ends_with(" left")
    );
    gate.open();
    client.wait_from(0, step("end"));
}

#[test]
fn no_solver_outlives_the_server() {
    for is_killed in [false, true] {
        let (gate, mut client) = Gate::start(json!({}));
        gate.close();
        client.open(M, COUNTDOWN);
        gate.await_a_question();
        match is_killed {
            true => client.connection.process.kill().unwrap(),
            false => client.connection.notify("exit", Value::Null),
        }
        client.connection.process.wait().unwrap();
        eventually(|| !gate.solvers("started").iter().any(|solver| is_alive(solver)));
    }
}

#[test]
fn an_edit_stops_the_background_which_has_a_solver_of_its_own_and_comes_back() {
    let (gate, mut client) = Gate::start(json!({}));
    let model = proved_countdown().replace("x − 1", RARELY_NEGATIVE);
    client.open(M, &model);
    client.settle(M);
    let warm = gate.solvers("started");
    gate.close();
    let other =
        model.replace("Countdown", "Closed").replace("1554", "1556").replace("603728", "605283");
    gate.0.write("closed.eventb", &other);
    client.watched("closed.eventb", 1);
    let is_new = |own: &String| !warm.contains(own);
    eventually(|| gate.solvers("waited").iter().any(is_new));
    let stopped = gate.solvers("waited").into_iter().find(is_new).unwrap();

    client.replace(M, "variables", "// a comment\nvariables");
    eventually(|| !is_alive(&stopped));
    gate.open();
    let uri = client.uri("closed.eventb");
    client.wait_from(0, |own| {
        own["params"]["uri"] == uri && own["params"].to_string().contains("obligation-failed")
    });
}
