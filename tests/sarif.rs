//! What GitHub code scanning requires of SARIF.

use serde_json::{Value, json};

use crate::support::{COUNTDOWN, Folder, Report, items};

fn run_of(folder: &Folder, path: &str) -> Value {
    Report::of(&folder.run(&["check", path, "--format", "sarif"])).json["runs"][0].clone()
}

#[test]
fn rules_are_described_and_results_keep_their_fingerprints() {
    let text = "context C axioms\n@a y > 0\n@b 1 <> 2\nend";
    let folder = Folder::with(text);
    let run = run_of(&folder, ".");
    let rules = &run["tool"]["driver"]["rules"];
    assert_eq!(
        json!([rules[0]["id"], rules[1]["id"]]),
        json!(["undeclared-name", "wrong-operator"])
    );
    assert_eq!(rules[0]["shortDescription"]["text"], "Undeclared name");
    for (rule, words) in items(rules).zip(["Nothing in scope", "`<>`"]) {
        for field in ["fullDescription", "help"] {
            assert!(rule[field]["text"].as_str().unwrap().contains(words), "{rule}");
        }
    }
    let place = &run["results"][0]["locations"][0]["physicalLocation"];
    assert_eq!(place["artifactLocation"]["uri"], "m.eventb");

    let prints = |run: &Value| -> Vec<String> {
        let print = |own: &Value| {
            own["partialFingerprints"]["primaryLocationLineHash"].as_str().unwrap().to_owned()
        };
        items(&run["results"]).map(print).collect()
    };
    folder.write("m.eventb", format!("// moved down\n{text}"));
    assert_eq!(prints(&run), prints(&run_of(&folder, ".")));
    assert_ne!(prints(&run)[0], prints(&run)[1]);
}

#[test]
fn a_result_in_an_archive_points_at_the_archive() {
    let folder = Folder::with(COUNTDOWN);
    assert_eq!(folder.run(&["export", "m.eventb", "-o", "p.zip"]).code, 0);
    let result = &run_of(&folder, "p.zip")["results"][0];
    for list in ["locations", "relatedLocations"] {
        let place = &result[list][0]["physicalLocation"];
        assert_eq!(place["artifactLocation"]["uri"], "p.zip");
        assert_eq!(
            json!([place["region"]["startLine"], place["region"]["endLine"]]),
            json!([1, 1])
        );
    }
    assert!(result["message"]["text"].as_str().unwrap().starts_with("p/Countdown.bum, line "));
}
