//! Stepping a machine through the server.

use serde_json::{Value, json};

use super::client::{Client, text};
use super::proofs::settled;
use super::{LIMITS, M, TANK};
use crate::support::{Folder, items};

const QUEUE: &str = "\
context Jobs sets JOB constants room axioms @few room ∈ 1 ‥ 3 @fin finite(JOB) @three card(JOB) = 3 end
machine Queue sees Jobs
variables waiting done
invariants
  @type waiting ⊆ JOB ∧ done ∈ ℕ
  @modest done ≤ 3
events
  event INITIALISATION then @a waiting, done ≔ ∅, 0 end
  event submit any j where @new j ∉ waiting @fits card(waiting) < room
    then @a waiting ≔ waiting ∪ {j} end
  event serve any j where @due j ∈ waiting then @a waiting, done ≔ waiting ∖ {j}, done + 1 end
end
";

/// A client with one animation, and the last state that it was sent.
struct Animator {
    client: Client,
    id: Value,
    state: Value,
    folder: Folder,
}

impl Animator {
    fn new(model: &str, trace: Option<&str>) -> Animator {
        let (folder, client) = settled(model);
        Animator::start(folder, client, trace)
    }

    fn start(folder: Folder, mut client: Client, trace: Option<&str>) -> Animator {
        let params = json!({"textDocument": {"uri": client.uri(M)}, "trace": trace});
        let id = client.request("eventb/startAnimation", params)["animation"].take();
        let mut animator = Animator { client, id, state: Value::Null, folder };
        animator.act(Value::Null);
        animator
    }

    fn act(&mut self, action: Value) -> &Value {
        self.state = self.ask("eventb/animate", json!({"action": action}));
        &self.state["run"]
    }

    fn ask(&mut self, method: &str, mut params: Value) -> Value {
        params["animation"] = self.id.clone();
        self.client.request(method, params)
    }

    fn refusal(&mut self, action: Value) -> String {
        let params = json!({"animation": self.id, "action": action});
        text(&self.client.try_request("eventb/animate", params)["error"]["message"]).to_owned()
    }

    fn take(&mut self, events: &str) -> &Value {
        for event in events.split(' ') {
            let revision = self.state["revision"].clone();
            self.act(json!({"kind": "take", "event": event, "choice": 0, "revision": revision}));
        }
        &self.state["run"]
    }

    fn event(&self, name: &str) -> &Value {
        items(&self.state["run"]["events"]).find(|own| own["name"] == name).unwrap()
    }

    fn edit(&mut self, old: &str, new: &str) -> &Value {
        self.client.replace(M, old, new);
        self.act(Value::Null)
    }

    fn notes(&self) -> String {
        self.state["notes"].to_string()
    }
}

#[test]
fn constants_are_chosen_and_steps_taken_and_undone() {
    let mut it = Animator::new(QUEUE, None);
    assert_eq!(
        it.act(json!({"kind": "constants", "predicate": "room ≥ 2", "index": 1}))["constants"]["room"],
        "3"
    );
    assert_eq!(it.state["candidates"]["count"], 2);
    assert!(
        it.refusal(json!({"kind": "constants", "predicate": "room = 9"})).contains("no values")
    );
    it.act(json!({"kind": "constants", "predicate": "room = 1"}));

    it.take("INITIALISATION");
    assert_eq!(items(&it.event("submit")["choices"]).count(), 3);
    assert_eq!(it.event("serve")["falseGuard"], json!({"label": "due", "text": "j ∈ waiting"}));
    assert_eq!(it.client.text_in(M, &it.event("serve")["location"]["range"]), "serve");
    it.act(json!({"kind": "narrow", "event": "submit", "predicate": "j = JOB2"}));
    let run = it.take("submit");
    assert_eq!(run["state"], json!({"waiting": "{JOB2}", "done": "0"}));
    assert_eq!(
        [&run["steps"][1]["before"], &run["steps"][1]["changes"]],
        [&json!({"waiting": "∅"}), &json!({"waiting": "{JOB2}"})]
    );
    assert_eq!(it.event("submit")["falseGuard"]["label"], "fits");

    let stale =
        json!({"kind": "take", "event": "serve", "choice": 0, "revision": it.state["revision"]});
    let run = it.act(json!({"kind": "goTo", "position": 1}));
    assert_eq!((text(&run["state"]["waiting"]), &run["length"]), ("∅", &json!(2)));
    assert_eq!(it.refusal(stale), "that step is no longer on offer");
}

#[test]
fn formulas_are_evaluated_and_a_random_run_stops_at_a_broken_invariant() {
    let mut it = Animator::new(QUEUE, None);
    let lapse = it.act(json!({"kind": "random", "steps": 1000, "seed": 1}))["lapses"][0].clone();
    assert_eq!((text(&lapse["conjunct"]), &lapse["broken"]), ("done ≤ 3", &json!(true)));
    assert_eq!(it.client.text_in(M, &lapse["location"]["range"]), "@modest done ≤ 3");
    assert!(it.notes().contains("invariant is broken"));

    let formulas = json!({"formulas": ["done + 1", "done > 3", "1 ÷ 0", "nobody", "(("]});
    let values = it.ask("eventb/animate", formulas)["run"]["values"].take();
    assert_eq!([text(&values[0]["value"]), text(&values[1]["value"])], ["5", "⊤"]);
    assert!(text(&values[2]["error"]).contains("not well defined"));
    assert!(text(&values[3]["error"]).contains("nobody") && values[4]["error"].is_string());
}

#[test]
fn a_run_is_saved_and_loaded() {
    let mut it = Animator::new(QUEUE, None);
    let steps = it.take("INITIALISATION submit serve")["steps"].clone();
    let saved = it.ask("eventb/saveAnimation", json!({}))["text"].take();
    assert!(it.refusal(json!({"kind": "load", "text": "[1"})).contains("neither a saved run"));
    assert_eq!(it.act(Value::Null)["steps"], steps);

    assert_eq!(it.act(json!({"kind": "constants", "index": 2}))["length"], 0);
    assert_eq!(it.act(json!({"kind": "load", "text": saved}))["steps"], steps);
}

#[test]
fn it_follows_edits_and_loses_no_step_to_one_that_is_undone() {
    let mut it = Animator::new(QUEUE, None);
    it.take("INITIALISATION submit serve submit");
    assert_eq!(it.edit("done + 1", "done + 2")["state"]["done"], "2");
    assert!(it.notes().contains("step 2 now gives done = 2"), "{}", it.notes());

    assert_eq!(it.edit("done + 2", "done +")["length"], 4);
    assert!(text(&it.state["outdated"]).contains("has an error"));
    it.client.replace(M, "done +", "done + 1");
    assert_eq!(it.edit("j ∈ waiting", "j ∈ waiting ∧ done > 0")["length"], 2);
    assert!(it.notes().contains("ends before step 2") && it.notes().contains("done > 0"));
    assert_eq!(it.edit(" ∧ done > 0", "")["position"], 4);
    assert_eq!((it.notes().as_str(), &it.state["outdated"]), ("[]", &Value::Null));
}

#[test]
fn a_closed_machine_is_animated_from_its_properties_and_followed_on_disk() {
    let folder = Folder::new();
    folder.write("limits.eventb", LIMITS.replace("top ∈ ℕ", "top = 1"));
    folder.write("tank.eventb", TANK);
    let mut client = Client::new(&folder);
    client.open(M, "properties of Tank @p □(level ≥ 0) end");
    let mut it = Animator::start(folder, client, None);
    assert_eq!(it.take("INITIALISATION fill")["deadlock"], true);
    it.folder.write("tank.eventb", TANK.replace("level < top", "level ≤ top"));
    assert_eq!(it.act(Value::Null)["deadlock"], false);

    it.ask("eventb/endAnimation", json!({}));
    assert!(it.refusal(Value::Null).contains("there is no animation"));
}

fn counter(step: &str, rest: &str) -> String {
    format!(
        "machine Counter variables x invariants @i x ∈ ℕ @low x < 3 ∨ x > 3 events
        event INITIALISATION then @a x ≔ 0 end event step {step} end {rest} end"
    )
}

#[test]
fn every_kind_of_trace_opens() {
    let open = |step: &str, formula: &str| {
        Animator::new(&counter(step, &format!("properties @p {formula}")), Some("p"))
    };
    let run = open("then @a x ≔ 1 − x", "◇□(x = 0)").state["run"].take();
    assert_eq!([&run["loop"], &run["position"]], [0, 3]);
    let run = open("where @g x < 2 then @a x ≔ x + 1", "□◇(x = 0)").state["run"].take();
    assert_eq!((&run["deadlock"], &run["length"]), (&json!(true), &json!(3)));

    let mut endless = open("then @a x ≔ x + 2", "◇(x < 0)");
    assert_eq!(endless.take("step step")["trace"]["forever"]["events"], json!(["step"]));

    let mut broken = Animator::new(&counter("then @a x ≔ x + 1", ""), Some("low"));
    assert_eq!(broken.state["run"]["lapses"][0]["label"], "low");
    assert_eq!(broken.edit("x + 1", "x + 2")["trace"], Value::Null);
}

#[test]
fn a_trace_over_an_infinite_carrier_set_opens_and_outlives_an_edit() {
    let model = "context C sets S axioms @a ¬finite(S) end
        machine M sees C variables s invariants @i s ⊆ S events
        event INITIALISATION then @a s ≔ ∅ end event add any e where @g e ∉ s then @a s ≔ s ∪ {e} end
        properties @p □(s = ∅) end";
    let mut it = Animator::new(model, Some("p"));
    assert_eq!(it.state["run"]["constants"]["S"], "ℤ");
    assert_eq!(it.edit("@g e ∉ s", "@g e ∈ S ∖ s")["length"], 2);
    assert_eq!(it.notes(), "[]");
}

#[test]
fn the_state_graph_is_drawn_whole_or_projected() {
    let mut it = Animator::new(&counter("where @g x < 4 then @a x ≔ x + 1", ""), None);
    it.take("INITIALISATION step");
    let graph = it.ask("eventb/stateGraph", json!({}));
    let flagged = |graph: &Value, flag: &str| -> Vec<String> {
        let nodes = items(&graph["nodes"]).filter(|own| own[flag] == true);
        nodes.map(|own| text(&own["lines"][0]).to_owned()).collect()
    };
    let flags = ["initial", "current", "broken", "deadlock"].map(|flag| flagged(&graph, flag));
    assert_eq!(flags, [["x = 0"], ["x = 1"], ["x = 3"], ["x = 4"]]);
    assert_eq!((items(&graph["edges"]).count(), &graph["complete"]), (4, &json!(true)));

    let halves = it.ask("eventb/stateGraph", json!({"formula": "x < 2"}));
    let edges: Vec<_> =
        items(&halves["edges"]).map(|own| format!("{}{}", own["from"], own["to"])).collect();
    assert_eq!((edges.join(" "), &halves["nodes"][1]["states"]), ("00 01 11".into(), &json!(3)));

    it.edit("x < 4", "x ≥ 0");
    let endless = it.ask("eventb/stateGraph", json!({}));
    assert_eq!((items(&endless["nodes"]).count(), &endless["complete"]), (64, &json!(false)));
    assert_eq!(flagged(&endless, "hasMore"), ["x = 63"]);
}

#[test]
fn a_slow_request_holds_up_nothing_and_can_be_cancelled() {
    let slow = counter(
        "where @g card({n·n ∈ 1 ‥ 3000 ∧ n mod 7 = x mod 7 ∣ n}) > 0 then @a x ≔ x + 4",
        "",
    );
    let mut it = Animator::new(&slow, None);
    let params = json!({"animation": it.id, "action": {"kind": "random", "steps": 100_000}});
    let id = it.client.connection.ask("eventb/animate", params);
    assert!(it.client.hover(M, "@a |x ≔ 0").contains('ℤ'));
    assert!(it.client.log.iter().all(|own| own["id"] != id || own["method"].is_string()));
    it.client.connection.notify("$/cancelRequest", json!({"id": id}));
    assert_eq!(it.client.response(id)["error"]["code"], -32800);
    assert!(it.act(Value::Null)["length"].as_u64().unwrap() < 100_000);
}
