//! What a goal panel needs: links, the hypotheses that matter, and values for the source.

use serde_json::{Value, json};

use super::client::{Client, text};
use super::{LIMITS, M, TANK, proved_countdown};
use crate::support::{COUNTDOWN, Folder, items};

fn with_panel(folder: &Folder, model: &str) -> Client {
    let commands =
        json!({"commands": ["eventb.showGoal", "eventb.reveal"], "briefDiagnostics": true});
    let mut client = Client::with(folder, json!({"capabilities": {"experimental": commands}}));
    client.open(M, model);
    client.settle(M);
    client
}

fn goal(client: &mut Client, name: &str) -> Value {
    client.request("eventb/goal", json!({"textDocument": {"uri": client.uri(M)}, "name": name}))
}

#[test]
fn each_name_that_a_property_rests_on_leads_into_its_closed_file() {
    let folder = Folder::new();
    folder.write("limits.eventb", LIMITS);
    folder.write(
        "lag.eventb",
        "machine Lag variables a b invariants @i a = 0 @j b ∈ ℕ events
        event INITIALISATION then @a a, b ≔ 0, 0 end event copy any n where @g n ∈ ℕ then @a a ≔ b end end",
    );
    folder.write("tank.eventb", TANK);
    let mut client = with_panel(
        &folder,
        "properties of Tank\n  @low □(level ≤ top)\n  @same □(level ≤ top) using low\n  @signed □(0 ∈ 0 ‥ level) by INV2\nend\nproperties of Lag @odd □(a ≤ 0) end",
    );
    let mut places = |name: &str| -> Vec<String> {
        let place = |own: &Value| {
            let file = text(&own["location"]["uri"]).rsplit('/').next().unwrap();
            let line = &own["location"]["range"]["start"]["line"];
            format!("{} {} {file}:{line}", text(&own["kind"]), text(&own["name"]))
        };
        items(&goal(&mut client, name)["property"]["restsOn"]).map(place).collect()
    };
    assert_eq!(places("same"), ["lemma low m.eventb:1"]);
    assert_eq!(
        places("signed"),
        ["axiom Limits:axm1 limits.eventb:3", "invariant inv1 tank.eventb:4"]
    );
    let grounds = goal(&mut client, "odd")["property"]["restsOn"].take();
    assert_eq!(
        (text(&grounds[0]["kind"]), text(&grounds[0]["subject"])),
        ("unproved", "copy/i/INV")
    );

    let diagnostics = client.diagnostics(M);
    let conditional = diagnostics.iter().find(|own| own["code"] == "property-conditional").unwrap();
    assert_eq!(conditional["relatedInformation"][0]["location"], grounds[0]["location"]);
    let hover = client.hover(M, "@o|dd");
    assert!(hover.contains("[copy/i/INV](command:eventb.reveal?"), "{hover}");
    assert!(hover.contains("[Show the whole derivation](command:eventb.showGoal?"), "{hover}");
}

#[test]
fn few_of_many_hypotheses_are_relevant_and_the_nearest_comes_first() {
    let axioms: String = (0..300).map(|at| format!("@a{at} k > −{at} − 1\n")).collect();
    let model = format!(
        "context C constants k rare axioms {axioms} @near rare > k\n theorem @t rare > k + 1 end"
    );
    let folder = Folder::new();
    let goal = goal(&mut with_panel(&folder, &model), "t/THM")["obligations"][0].take();
    let hypotheses = || items(&goal["hypotheses"]);
    assert_eq!((hypotheses().count(), &goal["omittedHypotheses"]), (301, &json!(0)));
    assert_eq!(hypotheses().filter(|own| own["relevant"] == true).count(), 12);
    assert_eq!(goal["hypotheses"][0]["label"], "C.near");
    assert_eq!(goal["hypotheses"][0]["location"]["range"]["start"]["line"], 300);
}

#[test]
fn a_counterexample_has_its_values_at_the_formulas_and_its_invariant_a_trace() {
    let folder = Folder::new();
    let mut client = with_panel(&folder, &proved_countdown().replace("x − 1", "x − 2"));
    let failed = goal(&mut client, "tick/inv1/INV")["obligations"][0].take();
    let notes: Vec<_> = items(&failed["inlineValues"])
        .map(|own| (client.text_in(M, &own["location"]["range"]), text(&own["text"])))
        .collect();
    let wanted = [
        ("@grd1 x > 0", "x = 1"),
        ("@act1 x ≔ x − 2", "x' = −1"),
        ("@inv1 x ∈ ℕ", "false for x' = −1"),
    ];
    assert_eq!(notes, wanted);

    assert_eq!(failed["violates"], "inv1");
    let trace = goal(&mut client, "inv1")["invariant"]["trace"].take();
    assert_eq!(items(&trace["steps"]).last().unwrap()["state"]["x"], "−1");
}

#[test]
fn the_diagnostics_of_a_label_fit_a_hover_where_a_panel_has_the_rest() {
    let events: String =
        (0..9).map(|at| format!("event e{at} where @g x > 0 then @a x ≔ x − 1 end\n")).collect();
    let folder = Folder::new();
    let mut client =
        with_panel(&folder, &COUNTDOWN.replace("  event tick", &format!("{events}  event tick")));
    client.hover(M, "@ex|pires");
    client.settle(M);
    assert_eq!(client.marks(M), ["premise-failed @expires"]);

    let long =
        "machine M variables x invariants @i x ∈ ℕ events event INITIALISATION then @a x ≔ 0 end
        event up where @g x < 40 then @a x ≔ x + 1 end properties @p □(x < 30) end";
    let mut client = with_panel(&folder, long);
    assert_eq!(client.marks(M), ["property-refuted @p"]);
    let message = client.diagnostics(M)[0]["message"].take();
    assert!(
        text(&message).lines().count() == 1 && text(&message).contains("goal panel"),
        "{message}"
    );
    assert!(client.hover(M, "@|p").contains("takes 30 steps"));
}
