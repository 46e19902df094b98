//! Where work stops, runs that never repeat a state, and what is said of an unproved invariant.

use serde_json::{Value, json};

use crate::support::{Folder, Report, items};

/// Each of the events turns a light off or leaves it so; `extra` comes after them.
fn lights(events: usize, extra: &str) -> String {
    let event = |number| format!("event e{number} where @g x ≤ {number} then @a x ≔ 0 end\n");
    format!(
        "machine Lights variables x invariants @type x ∈ 0‥1 events\n\
         event INITIALISATION then @a x ≔ 0 end\n{}{extra}\nend\n",
        (0..events).map(event).collect::<String>()
    )
}

fn untried(report: &Report) -> Vec<&Value> {
    let is_untried =
        |own: &&Value| own["reason"].as_str().is_some_and(|it| it.contains("not tried"));
    report.all("obligations").filter(is_untried).collect()
}

#[test]
fn a_large_derivation_stops_at_its_first_false_premise() {
    let folder = Folder::with(&lights(120, "properties @on □◇(x = 1)"));
    let report = folder.check(&["m.eventb"]);
    assert_eq!(report.property("on")["status"], "refuted");
    let failed = report.all("obligations").filter(|own| own["status"] == "failed");
    assert_eq!(failed.count(), 1);
    assert!(untried(&report).len() >= 119);
    assert!(untried(&report).iter().all(|own| own["status"] == "open"));
    assert_eq!(report.obligation("on/e119/VAR_C/DEC")["status"], "open");

    let explained = folder.run(&["explain", "m.eventb", "on"]).out;
    assert!(explained.contains("`on/e119/VAR_C/DEC` fails") && !explained.contains("not tried"));
}

#[test]
fn a_small_derivation_has_every_premise_tried() {
    let report = Folder::with(&lights(5, "properties @on □◇(x = 1)")).check(&["m.eventb"]);
    assert_eq!(report.obligation("on/e4/VAR_C/DEC")["status"], "failed");
    assert!(untried(&report).is_empty());
}

#[test]
fn under_many_invariants_a_trace_spares_all_the_premises() {
    let more: String = (2..50).map(|n| format!("@below{n} x < {n} ")).collect();
    let text = lights(5, "properties @on □◇(x = 1) @free dlf(⊤)").replacen(
        "events",
        &(more + "events"),
        1,
    );
    let folder = Folder::with(&text);
    let report = folder.check(&["m.eventb"]);
    assert_eq!(report.property("on")["status"], "refuted");
    assert_eq!(report.property("free")["status"], "proved");
    let own = report.all("obligations").filter(|own| own["property"] == "on");
    assert_eq!(untried(&report).len(), own.count());
    assert!(folder.run(&["explain", "m.eventb", "on"]).out.contains("`on/e4/VAR_C/DEC` fails"));
}

/// True, and beyond the prover.
const FERMAT: &str = "∀a, b, c·a > 0 ∧ b > 0 ⇒ a ∗ a ∗ a + b ∗ b ∗ b ≠ c ∗ c ∗ c + x";

#[test]
fn a_trace_spares_a_slow_premise_and_leaves_the_quick_ones_before_it() {
    let hard = format!("event hard where @g ¬({FERMAT}) ∧ x = 0 end properties @on □◇(x = 1)");
    let report = Folder::with(&lights(2, &hard)).check(&["m.eventb", "--timeout", "600000"]);
    assert_eq!(report.property("on")["status"], "refuted");
    assert_eq!(report.obligation("on/e0/VAR_C/DEC")["status"], "failed");
    let reason = &report.obligation("on/hard/VAR_C/DEC")["reason"];
    assert_eq!(reason, "it was not tried, as a trace refutes the property");
}

#[test]
fn a_property_does_not_wait_beyond_its_budget_for_what_it_rests_on() {
    let folder =
        Folder::with(&lights(1200, "").replace("x ≔ 0 end\nevent e", "x :∈ 0‥1 end\nevent e"));
    folder.write("p.eventb", "properties of Lights @free dlf(x > 1) end");
    let report = folder.check(&["p.eventb", "--budget", "1"]);
    assert_eq!(report.property("free")["status"], "conditional");
    assert_eq!(folder.check(&["p.eventb"]).property("free")["status"], "proved");
}

#[test]
fn a_property_names_the_axioms_that_only_a_set_shows_to_contradict() {
    let context = "context C sets S constants f axioms @cantor f ∈ ℙ(S) ⤖ S end\n";
    let machine = lights(1, "properties @free dlf(⊤)").replace("Lights", "Lights sees C");
    let folder = Folder::with(&format!("{context}{machine}"));
    let report = folder.check(&["m.eventb"]);
    assert_eq!(report.property("free")["status"], "open");
    assert_eq!(report.codes(), ["contradictory-axioms"]);
    assert!(folder.run(&["check", "m.eventb"]).out.contains("cantor"));
}

#[test]
fn many_helpful_events_share_one_stay_for_each_event() {
    let on = "event on where @g x = 0 then @a x ≔ 1 end\n";
    let claim = |claim: &str| {
        let text = lights(40, &format!("{on}properties @p {claim} fair ∗"));
        Folder::with(&text).check(&["m.eventb"])
    };
    let report = claim("□◇(x = 0) variant x");
    assert_eq!(report.property("p")["status"], "proved");
    let report = claim("□◇(x = 1)");
    let is_stay = |own: &&Value| own["name"].as_str().is_some_and(|it| it.ends_with("/STAY"));
    assert_eq!(report.all("obligations").filter(is_stay).count(), 41);
}

/// Each event is enabled only while the machine idles elsewhere, so none need ever be taken.
#[test]
fn a_shared_stay_still_needs_each_helpful_event_to_stay_due() {
    let event = |n| format!("event e{n} where @g y = {} then @a x ≔ 1 end\n", n % 2);
    let helpful: String = (0..40).map(|n| format!(" helpful e{n}")).collect();
    let text = format!(
        "machine M variables x y invariants @x x ∈ 0‥1 @y y ∈ 0‥1 events\n\
         event INITIALISATION then @a x, y ≔ 0, 0 end\nevent idle then @a y ≔ 1 − y end\n{}\
         properties @p ◇(x = 1) fair ∗{helpful}\nend\n",
        (0..40).map(event).collect::<String>(),
    );
    let report = Folder::with(&text).check(&["m.eventb"]);
    assert_eq!(report.property("p")["status"], "refuted");
    assert_eq!(report.obligation("p/idle/FAIR/STAY")["status"], "failed");

    let listed: Vec<String> = (0..40).map(|n| format!("e{n}")).collect();
    let text = text.replace("∗", &listed.join(", "));
    let report = Folder::with(&text).check(&["m.eventb", "--no-prove"]);
    assert_eq!(report.obligation("p/idle/helpful40/FAIR/STAY")["property"], "p");
}

#[test]
fn a_property_stops_when_its_budget_runs_out() {
    let event = |n| format!("event e{n} where @g x > 0 then @a x ≔ x − 1 end\n");
    let folder = Folder::with(&format!(
        "machine M variables x invariants @x x ∈ ℤ events event INITIALISATION then @a x :∈ ℕ end\n\
         {}properties @ends conv(x > 0) variant x\nend\n",
        (0..600).map(event).collect::<String>()
    ));
    let report = folder.check(&["m.eventb", "--budget", "1"]);
    assert_eq!(report.property("ends")["status"], "open");
    assert!(untried(&report)[0]["reason"].as_str().unwrap().contains("budget ran out"));
    assert_eq!(report.codes(), ["property-open"]);
    assert_eq!(folder.check(&["m.eventb"]).property("ends")["status"], "proved");
}

#[test]
fn a_long_run_prints_a_result_before_the_rest_and_no_warning_twice() {
    let folder = Folder::with(&lights(300, "properties @free dlf(⊤)\n@on □◇(x = 1)"));
    let out = folder.run(&["check", "m.eventb"]).out;
    assert_eq!(out.matches("warning[property-refuted]").count(), 1, "{out}");
    assert!(
        out.find("proved Lights.free").unwrap() < out.find("property-refuted").unwrap(),
        "{out}"
    );
}

const COUNTERS: &str = "\
machine Counters variables x y
invariants @tx x ∈ ℕ @ty y ∈ ℕ INVARIANTS
events
  event INITIALISATION then @a x, y ≔ 0, 0 end
  event one where @g GUARD then @a x ≔ x + 1 end
  event two where @g GUARD then @a y ≔ y + 2 end
PROPERTIES
end
";

fn counters(invariants: &str, guard: &str, properties: &str) -> Folder {
    let text = COUNTERS.replace("INVARIANTS", invariants).replace("GUARD", guard);
    Folder::with(&text.replace("PROPERTIES", properties))
}

#[test]
fn a_run_that_never_repeats_refutes() {
    let folder = counters("", "x ≥ 0", "properties @back □◇(x + y = 0)");
    let report = folder.check(&["m.eventb", "--budget", "12"]);
    let property = report.property("back");
    assert_eq!(
        (&property["status"], &property["trace"]["loop"]),
        (&json!("refuted"), &Value::Null)
    );
    assert!(property["trace"]["forever"]["predicate"].is_string());
    assert_eq!(property["trace"]["forever"]["events"], json!(["one"]));
    let explained = folder.run(&["explain", "m.eventb", "back", "--budget", "12"]).out;
    assert!(explained.contains("Then, for ever, steps of `one`"), "{explained}");
    let (_, after_derivation) = explained.split_once("This trace").unwrap();
    assert!(!after_derivation.contains("variant"), "{explained}");
}

fn invariants(report: &Report) -> Vec<(&str, &str)> {
    let all = items(&report.json["components"]).flat_map(|own| items(&own["invariants"]));
    all.map(|own| (own["label"].as_str().unwrap(), own["status"].as_str().unwrap())).collect()
}

#[test]
fn an_unproved_invariant_is_false_or_only_not_inductive() {
    let report = counters("@low x ≤ 5 @odd y ≠ 7", "x ≥ 0", "").check(&["m.eventb"]);
    assert_eq!(invariants(&report), [("low", "violated"), ("odd", "holds")]);
    assert_eq!(report.obligation("two/odd/INV")["status"], "failed");
    let steps = &report.json["components"][0]["invariants"][0]["trace"]["steps"];
    assert_eq!(steps[6]["state"]["x"], "6");

    let report = counters("@odd y ≠ 7", "x + y < 20", "").check(&["m.eventb"]);
    assert_eq!(invariants(&report), [("odd", "holds")]);
    assert!(report.codes().contains(&"invariant-not-inductive"));
}

#[test]
fn an_invariant_that_breaks_beyond_the_search_is_not_said_to_hold() {
    let report = counters("@far x ≠ 100000000", "x ≥ 0", "").check(&["m.eventb"]);
    assert_eq!(invariants(&report), [("far", "unknown")]);
}
