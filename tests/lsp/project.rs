//! Closed files: their diagnostics, the overview, its memo, and the type hierarchy.

use serde_json::{Value, json};

use super::client::{Client, DIAGNOSTICS, text};
use super::{LIMITS, M, TANK};
use crate::support::{Folder, items};

const CHANGED: &str = "eventb/projectChanged";
const FINER: &str = "\
machine Finer
refines Tank
sees Limits
variables level
events
  event INITIALISATION extends INITIALISATION
  end
  event fill extends fill
  end
end
";

fn tank() -> Folder {
    let folder = Folder::new();
    folder.write("limits.eventb", LIMITS);
    folder.write("tank.eventb", TANK);
    folder
}

pub(super) fn proving(folder: &Folder, mut fields: Value) -> Client {
    fields["initializationOptions"]["proveProject"] = true.into();
    Client::with(folder, fields)
}

/// The overview once nothing is left to do. Each wait relies on being told of a change.
pub(super) fn settled(client: &mut Client) -> Value {
    loop {
        let start = client.log.len();
        let overview = client.request("eventb/project", Value::Null);
        if overview["done"] == true {
            return overview;
        }
        client.wait_from(start, |message| message["method"] == CHANGED);
    }
}

fn component<'a>(overview: &'a Value, name: &str) -> &'a Value {
    items(&overview["components"]).find(|own| own["name"] == name).unwrap()
}

fn unproved(overview: &Value, name: &str) -> Vec<String> {
    let all = items(&component(overview, name)["unproved"]);
    all.map(|own| format!("{} {}", text(&own["name"]), text(&own["status"]))).collect()
}

/// Of the last diagnostics of a file.
fn codes(client: &Client, name: &str) -> Vec<String> {
    let last = client.notified(0, DIAGNOSTICS, name).pop().unwrap_or_default();
    items(&last["diagnostics"]).map(|own| text(&own["code"]).to_owned()).collect()
}

#[test]
fn a_closed_file_has_diagnostics_that_follow_the_disk() {
    let folder = tank();
    folder.write(
        "tank.eventb",
        TANK.replace("□◇(level = top)", "□(level = 0)").replace("    variant top − level\n", ""),
    );
    let mut client = proving(&folder, json!({}));
    let uri = client.uri("tank.eventb");
    let is_about_tank = |own: &Value| own["method"] == DIAGNOSTICS && own["params"]["uri"] == uri;
    client.wait_from(0, |own| is_about_tank(own) && own.to_string().contains("refuted"));
    assert!(client.log.iter().all(|own| own["method"] != CHANGED), "nobody has asked");

    let start = client.log.len();
    std::fs::remove_file(folder.path().join("tank.eventb")).unwrap();
    client.wait_from(start, |own| is_about_tank(own) && own["params"]["diagnostics"] == json!([]));
}

#[test]
fn an_edit_outdates_what_builds_on_it_and_nothing_else() {
    let folder = tank();
    folder.write("apart.eventb", LIMITS.replace("Limits", "Apart"));
    let mut client = proving(&folder, json!({}));
    let overview = settled(&mut client);
    assert_eq!(component(&overview, "Tank")["counts"].as_object().unwrap().len(), 1);
    assert!(component(&overview, "Tank")["counts"]["proved"].as_u64().unwrap() > 2);

    client.open("limits.eventb", LIMITS);
    client.replace("limits.eventb", "ℕ", "ℤ");
    let at_once = client.request("eventb/project", Value::Null);
    assert_ne!(component(&at_once, "Tank")["counts"], component(&overview, "Tank")["counts"]);
    assert_eq!(component(&at_once, "Apart"), component(&overview, "Apart"));
    assert!(
        unproved(&settled(&mut client), "Tank").contains(&"INITIALISATION/inv1/INV failed".into())
    );
    assert!(!codes(&client, "tank.eventb").is_empty());

    // The edit was never saved.
    client.close("limits.eventb");
    assert_eq!(settled(&mut client), overview);
    assert_eq!(codes(&client, "tank.eventb"), [""; 0]);
}

#[test]
fn diagnostics_pass_between_the_background_and_the_open_document() {
    let faulty = TANK.replace("level < top", "level ≤ top");
    let folder = tank();
    folder.write("tank.eventb", &faulty);
    let mut client = proving(&folder, json!({}));
    settled(&mut client);
    let closed = codes(&client, "tank.eventb");
    assert!(!closed.is_empty());

    client.open("tank.eventb", TANK);
    settled(&mut client);
    assert_eq!(client.marks("tank.eventb"), [""; 0]);
    client.close("tank.eventb");
    settled(&mut client);
    assert_eq!(codes(&client, "tank.eventb"), closed);

    client.configure(json!({"proveProject": false}));
    assert_eq!(component(&settled(&mut client), "Tank")["freshness"], "off");
    assert_eq!(codes(&client, "tank.eventb"), [""; 0]);
}

#[test]
fn with_the_setting_off_no_solver_runs() {
    let folder = tank();
    let mut client =
        Client::with(&folder, json!({"initializationOptions": {"proveProject": false}}));
    let overview = settled(&mut client);
    assert_eq!(component(&overview, "Tank")["links"], json!([0]));
    assert_eq!(component(&overview, "Tank")["counts"], json!({}));
    assert_eq!(client.stats(), (0, 0));
}

#[test]
fn what_a_property_rests_on_is_listed_in_its_own_component() {
    let folder = tank();
    folder.write(
        "limits.eventb",
        LIMITS.replace("end", "  @axm2 top ÷ top = 1\n  theorem @big top > 0\nend"),
    );
    folder.write(
        "tank.eventb",
        TANK.replace("□◇(level = top)\n    variant top − level", "□(top ÷ top = 1)"),
    );
    let overview = settled(&mut proving(&folder, json!({})));
    let property = &component(&overview, "Tank")["unproved"][0];
    assert_eq!(property["status"], "conditional", "{overview}");
    assert_eq!(property["restsOn"], json!(["Limits:axm2/WD", "Limits:big/THM"]));
    assert!(unproved(&overview, "Limits").contains(&"axm2/WD failed".into()));
}

#[test]
fn totals_are_remembered_only_for_the_same_texts_and_a_whole_memo() {
    let folder = tank();
    // Until the editor has given its settings nothing is proved, so only the memo can speak.
    let before_any_proof = || {
        let mut client = Client::start(&folder, &mut folder.command(&["lsp"]));
        client.settings = None;
        let capabilities = json!({"workspace": {"configuration": true}});
        let options = json!({"proveProject": true});
        client.initialize(json!({"capabilities": capabilities, "initializationOptions": options}));
        client.request("eventb/project", Value::Null)
    };
    let freshness = |overview: &Value| {
        ["Limits", "Tank"].map(|name| text(&component(overview, name)["freshness"]).to_owned())
    };
    let mut first = proving(&folder, json!({}));
    let proved = settled(&mut first);
    first.request("shutdown", Value::Null);
    drop(first);

    let again = before_any_proof();
    assert_eq!(freshness(&again), ["remembered", "remembered"]);
    assert_eq!(component(&again, "Tank")["counts"], component(&proved, "Tank")["counts"]);
    assert_eq!(again["done"], false);

    folder.write("tank.eventb", TANK.replace("level < top", "level ≤ top"));
    assert_eq!(freshness(&before_any_proof()), ["remembered", "waiting"]);
    folder.write("tank.eventb", TANK);
    folder.write("limits.eventb", LIMITS.replace('ℕ', "ℤ"));
    assert_eq!(freshness(&before_any_proof()), ["waiting", "waiting"]);
    folder.write("limits.eventb", LIMITS);
    folder.write("more.eventb", "properties of Tank\n  @other □(level ≥ 0)\nend\n");
    let with_list = before_any_proof();
    assert!(items(&with_list["components"]).skip(1).all(|own| own["freshness"] == "waiting"));
    std::fs::remove_file(folder.path().join("more.eventb")).unwrap();
    assert_eq!(freshness(&before_any_proof()), ["remembered", "remembered"]);

    let mut memos = std::fs::read_dir(folder.cache().join("projects")).unwrap();
    let memo = memos.next().unwrap().unwrap().path();
    let damaged = std::fs::read_to_string(&memo).unwrap().replace("proved\":", "failed\":");
    std::fs::write(memo, damaged).unwrap();
    assert_eq!(freshness(&before_any_proof()), ["waiting", "waiting"]);
}

#[test]
fn a_file_that_cannot_be_read_is_listed() {
    let folder = Folder::new();
    folder.write("Broken.bum", "<?xml version=\"1.0\"?>\n<oops");
    let mut client = proving(&folder, json!({}));
    let overview = settled(&mut client);
    let broken = component(&overview, "Broken.bum");
    assert_eq!((text(&broken["kind"]), &broken["hasErrors"]), ("file", &json!(true)));
    assert_eq!(codes(&client, "Broken.bum"), ["unreadable-file"]);
}

#[test]
fn the_type_hierarchy_follows_refines_and_sees() {
    let folder = tank();
    let mut client = Client::new(&folder);
    assert_eq!(client.server["capabilities"]["typeHierarchyProvider"], true);
    client.open(M, FINER);
    let names = |all: &Value| Vec::from_iter(items(all).map(|own| text(&own["name"]).to_owned()));
    let prepare = "textDocument/prepareTypeHierarchy";
    let finer = client.request_at(prepare, M, "event |fill");
    assert_eq!(names(&finer), ["Finer"]);
    let above = client.request("typeHierarchy/supertypes", json!({"item": finer[0]}));
    assert_eq!(names(&above), ["Tank", "Limits"]);
    assert_eq!(above[0]["uri"], client.uri("tank.eventb"));

    let limits = client.request_at(prepare, M, "sees |Limits");
    let below = client.request("typeHierarchy/subtypes", json!({"item": limits[0]}));
    assert_eq!(names(&below), ["Finer", "Tank"]);
    client.replace(M, "Finer", "Other");
    assert_eq!(client.request("typeHierarchy/supertypes", json!({"item": finer[0]})), Value::Null);
}
