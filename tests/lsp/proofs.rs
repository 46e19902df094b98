//! Goals, trees, traces, and the actions on proofs.

use serde_json::{Value, json};

use super::client::{Client, text};
use super::{M, proved_countdown};
use crate::support::{COUNTDOWN, Folder, items};

const LIGHT: &str = "\
machine Light
variables on
invariants @inv1 on ∈ BOOL
events
  event INITIALISATION then @act1 on ≔ FALSE end
  event idle end
  event press where @grd1 on = FALSE then @act1 on ≔ TRUE end
properties
  @lit ◇□(on = TRUE)
end
";

pub(super) fn settled(model: &str) -> (Folder, Client) {
    let folder = Folder::new();
    let mut client = Client::new(&folder);
    client.open(M, model);
    client.settle(M);
    (folder, client)
}

fn named(client: &Client, name: &str) -> Value {
    json!({"textDocument": {"uri": client.uri(M)}, "name": name})
}

#[test]
fn the_goal_at_a_position_has_its_sequent_and_counterexample() {
    let model = proved_countdown().replace("x − 1", "x − 2").replace(
        "machine Countdown",
        "context C constants k axioms @aside k = TRUE end machine Countdown sees C",
    );
    let (_folder, mut client) = settled(&model);
    let goals = client.request_at("eventb/goal", M, "x |− 2");
    assert_eq!((text(&goals["component"]), text(&goals["title"])), ("Countdown", "event tick"));
    let failed = &goals["obligations"][0];
    assert_eq!((text(&failed["name"]), text(&failed["goal"])), ("tick/inv1/INV", "x' ∈ ℕ"));
    assert_eq!(failed["counterexample"]["x"], "1");
    let hypotheses: Vec<_> = items(&failed["hypotheses"])
        .map(|own| (text(&own["label"]), own["relevant"] == true))
        .collect();
    assert_eq!(
        hypotheses,
        [("grd1", true), ("action", true), ("Countdown.inv1", true), ("C.aside", false)]
    );

    let proved = &client.request("eventb/goal", named(&client, "expires/DLF"))["obligations"][0];
    assert!(
        items(&proved["hypotheses"])
            .any(|own| own["label"] == "Countdown.inv1" && own["used"] == true)
    );
    assert_eq!(client.request_at("eventb/goal", M, "vari|ables"), Value::Null);
}

#[test]
fn the_proof_tree_goes_from_rule_to_premise_to_event() {
    let (_folder, mut client) = settled(COUNTDOWN);
    let tree = client.request("eventb/proofTree", client.document(M));
    let property = &tree["components"][0]["properties"][0];
    assert_eq!(property["missing"], json!(["expires/tick/VAR_C/DEC"]));
    let root = &property["derivation"];
    let variant = &root["children"][0]["children"][0];
    assert_eq!(
        [&root["rule"], &root["status"], &variant["conclusion"]].map(text),
        ["LIVE", "unproved", "var_c(0, x ≠ 0)"]
    );
    let failed = items(&variant["premises"]).find(|own| own["status"] == "failed").unwrap();
    assert_eq!(client.text_in(M, &failed["eventLocation"]["range"]), "tick");
}

#[test]
fn a_trace_names_its_property_explains_its_loop_and_offers_fairness() {
    let (_folder, mut client) = settled(LIGHT);
    let diagnostics = client.diagnostics(M);
    let refuted =
        text(&diagnostics.iter().find(|own| own["code"] == "property-refuted").unwrap()["message"]);
    assert!(["lit", "idle", "press"].iter().all(|word| refuted.contains(word)), "{refuted}");
    let hover = client.hover(M, "@l|it");
    assert!(
        hover.contains("takes 1 step, and ends in a loop") && !hover.contains("idle"),
        "{hover}"
    );

    let trace = client.request_at("eventb/goal", M, "◇|□")["property"]["trace"].take();
    assert_eq!(
        (&trace["loop"], &trace["starved"], &trace["deadlock"]),
        (&json!(0), &json!(["press"]), &json!(false))
    );
    assert_eq!(client.text_in(M, &trace["steps"][1]["location"]["range"]), "idle");

    let fair = client.action(M, "@l|it", "`fair press` (changes the claim)");
    assert_eq!(fair["isPreferred"], Value::Null);
    client.apply(&fair["edit"]);
    assert_eq!(client.settle(M).of("lit"), "proved");
}

#[test]
fn a_state_lists_the_variables_as_they_are_declared() {
    let model = "machine M variables z a invariants @i z ∈ ℕ ∧ a ∈ ℕ
        events event INITIALISATION then @a z, a ≔ 1, 2 end properties @p □(z = 0) end";
    let (_folder, mut client) = settled(model);
    let trace = client.request_at("eventb/goal", M, "@|p")["property"]["trace"].take();
    assert_eq!(trace["steps"][0]["state"].to_string(), r#"{"z":"1","a":"2"}"#);
}

#[test]
fn a_trace_that_stutters_in_a_deadlock_says_so() {
    let (_folder, mut client) = settled(
        &LIGHT.replace("  event idle end\n", "").replace("◇□(on = TRUE)", "□◇(on = FALSE)"),
    );
    assert!(client.hover(M, "@l|it").contains("deadlock"));
    let trace = client.request_at("eventb/goal", M, "@l|it")["property"]["trace"].take();
    assert_eq!((&trace["deadlock"], &trace["steps"][2]["location"]), (&json!(true), &Value::Null));
}

#[test]
fn hover_shows_var_d_and_keeps_users_text_as_text() {
    let model = LIGHT.replace("@lit ◇□(on = TRUE)", "@*lit*<b>[x](y) ◇□(on = TRUE) by PERS");
    let model = model.replace("  event idle end\n", "");
    let (_folder, mut client) = settled(&model);
    let hover = client.hover(M, "◇|□");
    assert!(hover.contains("var_d(0, on = TRUE)"), "{hover}");
    let prose: String = hover.split("```").step_by(2).collect();
    assert!(prose.contains(r"\*lit\*\<b\>\[x\](y)") && !prose.contains("<b>"), "{hover}");
}

#[test]
fn hover_is_bounded_and_puts_what_fails_first() {
    let events: String =
        (0..60).map(|number| format!("event e{number} where @g x = 0 end\n")).collect();
    let (_folder, mut client) =
        settled(&COUNTDOWN.replace("  event tick", &format!("{events}  event tick")));
    let hover = client.hover(M, "@ex|pires");
    assert!(hover.lines().count() <= 24 && !hover.contains("0 < 0"), "{hover}");
    assert!(hover.contains("✗ expires/tick/VAR_C/DEC fails: no variant is given"), "{hover}");
}

#[test]
fn hover_reports_tail_homogeneity_of_an_open_progress_property() {
    let (_folder, mut client) = settled(&COUNTDOWN.replace("□◇(x = 0)", "□(x = 3 ⇒ ◇(x = 0))"));
    let start = std::time::Instant::now();
    while !client.hover(M, "@ex|pires").contains("0? Yes, by conv") {
        assert!(start.elapsed() < super::connection::PATIENCE);
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
}

#[test]
fn rules_are_applied_and_premises_extracted() {
    let (_folder, mut client) = settled(&proved_countdown());
    for title in ["until the goal is reached (apply LIVE)", "Prove conv(x ≠ 0) as a lemma"] {
        let action = client.action(M, "@ex|pires ", title);
        client.apply(&action["edit"]);
        assert_eq!(client.settle(M).of("expires"), "proved");
    }
    assert!(client.text(M).contains("by LIVE") && client.text(M).contains("using expires_lemma"));
}

#[test]
fn a_convergent_event_is_offered_a_variant_as_soon_as_the_file_is_open() {
    let folder = Folder::new();
    let mut client = Client::new(&folder);
    client.open(M, &proved_countdown().replace("event tick", "convergent event tick"));
    let fix = client.action(M, "event ti|ck", "variant `x`");
    client.apply(&fix["edit"]);
    assert_eq!(client.settle(M).of("tick/VAR"), "proved");
}

#[test]
fn the_solver_input_is_that_of_the_command_line() {
    let (folder, mut client) = settled(COUNTDOWN);
    folder.write(M, COUNTDOWN);
    let script = client.request("eventb/solverInput", named(&client, "tick/inv1/INV"));
    assert_eq!(text(&script["text"]), folder.run(&["explain", M, "tick/inv1/INV", "--smt"]).out);
    assert_eq!(
        client.try_request("eventb/solverInput", named(&client, "none"))["error"]["code"],
        -32602
    );
}
