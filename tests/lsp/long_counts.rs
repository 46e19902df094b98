//! How a trace that lies behind a long count is told, in the editor and in the terminal.

use serde_json::{Value, json};

use super::M;
use super::client::text;
use super::proofs::settled;
use crate::support::Folder;

const TIMER: &str = "\
machine Timer
variables left
invariants @type left ∈ ℕ
events
  event INITIALISATION then @start left ≔ 86400000 end
  event tick where @running left > 0 then @count left ≔ left − 1 end
properties
  @runs dlf(⊤)
end
";
const LOOP: &str = "Then, for k = 1 to 86400000:\n  tick: left = 86400000 − k\nNow left = 0.";

#[test]
fn the_hover_outlines_it_and_the_diagnostic_tells_it() {
    let (_folder, mut client) = settled(TIMER);
    let diagnostics = client.diagnostics(M);
    let refuted = diagnostics.iter().find(|own| own["code"] == "property-refuted").unwrap();
    assert!(text(&refuted["message"]).contains(LOOP), "{refuted}");
    let hover = client.hover(M, "@r|uns");
    assert!(hover.contains("then counts, and ends in a deadlock"), "{hover}");
}

#[test]
fn a_report_has_its_loops_and_run_repeats_them() {
    let folder = Folder::with(TIMER);
    let report = folder.check(&["m.eventb"]);
    let trace = &report.property("runs")["trace"];
    let tick = json!({"event": "tick", "parameters": {}, "state": {"left": "86400000 − k"}});
    let rounds =
        json!({"round": "k", "times": "86400000", "steps": [tick], "state": {"left": "0"}});
    assert_eq!(trace["onward"]["steps"], json!([rounds]));
    assert_eq!((&trace["loop"], &trace["onward"]["deadlock"]), (&Value::Null, &json!(true)));
    folder.write("report.json", report.json.to_string());
    let told = folder.run(&["run", "m.eventb", "--trace", "report.json"]).out;
    assert!(told.contains("too long to replay") && told.contains(LOOP), "{told}");
}
