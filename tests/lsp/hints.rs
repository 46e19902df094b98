//! Hints in the editor: their leaves, the steps that a click writes, and what an edit costs.

use expect_test::expect;
use serde_json::{Value, json};

use super::M;
use super::client::{Client, text};
use super::proofs::settled;
use crate::support::{Folder, items};

fn named(client: &Client, file: &str, name: &str) -> Value {
    json!({"textDocument": {"uri": client.uri(file)}, "name": name})
}

fn goal(client: &mut Client) -> Value {
    client.settle(M);
    let params = named(client, M, "t/THM");
    client.request("eventb/goal", params)["obligations"][0].take()
}

fn add(client: &mut Client, leaf: &Value, step: &str) {
    let mut params = named(client, M, "t/THM");
    (params["leaf"], params["step"]) = (leaf["index"].clone(), step.into());
    let answer = client.request("eventb/addHint", params);
    client.apply_edits(
        M,
        &json!([{"range": answer["location"]["range"], "newText": answer["text"]}]),
    );
}

/// Each step is taken on the first leaf that is not proved. The theorem is false, so there is one.
#[test]
fn steps_are_written_where_their_leaf_is() {
    let (_folder, mut client) =
        settled("context C constants n\naxioms\n  @n n ∈ ℕ\n  theorem @t ∀n·n > 0 ⇒ n > 1\nend\n");
    client.settle(M);
    add(&mut client, &Value::Null, "only n");
    let mut offered = Vec::new();
    for step in ["fix k", "have k ÷ n > 0", "case n > 5 by n", "reviewed \"so\"", "have ⊥"] {
        let leaf = goal(&mut client)["hint"]["leaves"][0].take();
        offered.push(format!("{}: {}\n", text(&leaf["goal"]), text(&leaf["steps"][0]["step"])));
        add(&mut client, &leaf, step);
    }
    expect![[r#"
        ∀n·n > 0 ⇒ n > 1: fix n0
        k > 1: have
        n ≠ 0: have
        n ≠ 0: have
        n ≠ 0: have

        hints of C
          @t/THM
            only n
            fix k
            have n ≠ 0 proof
              case n > 5 by n
              have ⊥
              reviewed "so"
            end
            have k ÷ n > 0
        end
    "#]]
    .assert_eq(&(offered.concat() + client.text(M).split_once("end\n").unwrap().1));
    let mut params = named(&client, M, "t/THM");
    (params["leaf"], params["step"]) = (0.into(), "witness".into());
    client.settle(M);
    assert!(client.try_request("eventb/addHint", params)["error"]["message"].is_string());
}

#[test]
fn a_longer_try_that_succeeds_offers_the_hypotheses_that_it_used() {
    let folder = Folder::new();
    let mut client = Client::new(&folder);
    client.configure(json!({"timeout": 1, "searchForFixes": false}));
    client.open(
        M,
        "context C constants f k axioms @k k = TRUE @f f ∈ ℕ → ℕ @up ∀n·n ∈ ℕ ⇒ f(n + 1) > f(n)
         theorem @t ∀n·n ∈ ℕ ⇒ f(n) ≥ n end",
    );
    assert_eq!(goal(&mut client)["status"], "open");
    let mut params = named(&client, M, "t/THM");
    params["timeout"] = 60_000.into();
    client.request("eventb/tryHarder", params);
    assert_eq!(goal(&mut client)["steps"], json!([{"step": "only f, up"}]));
    let action = client.action(M, "@|t", "Add the hint");
    client.apply(&action["edit"]);
    assert!(client.text(M).contains("hints of C"), "{}", client.text(M));
    assert_eq!(goal(&mut client)["status"], "proved");
}

#[test]
fn an_edit_to_a_hint_in_another_file_changes_only_its_obligation() {
    const HINTS: &str = "m.hints.eventb";
    let model = crate::support::COUNTDOWN.replace("  @expires □◇(x = 0)\n", "");
    let folder = Folder::with(&model);
    let hints = "hints of Countdown\n  @tick/inv1/INV have x > 0\nend\n";
    folder.write(HINTS, hints);
    let mut client = Client::new(&folder);
    client.open(M, &model);
    client.open(HINTS, hints);
    client.settle(M);
    client.settle(HINTS);
    let before = client.stats();
    client.replace(HINTS, "x > 0", "x > 1");
    client.settle(HINTS);
    let goals = client.request_at("eventb/goal", HINTS, "|have");
    let leaves = items(&goals["obligations"][0]["hint"]["leaves"]);
    assert_eq!(leaves.map(|leaf| &leaf["counterexample"]["x"]).collect::<Vec<_>>(), ["1"]);
    assert_eq!(client.settle(M).of("tick/inv1/INV"), "proved");
    assert_eq!(client.stats().0, before.0, "no event is generated again");
}
