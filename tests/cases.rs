//! The models in `cases/`, each property with its `// expect:`, and those in `examples/`.

use crate::support::{Folder, Report, repository};

fn allows(expectation: &str, status: &str, is_fixed: bool) -> bool {
    match expectation {
        "proved" | "refuted" if is_fixed => status == expectation,
        "proved" | "true" => !matches!(status, "refuted" | "error"),
        "refuted" | "false" | "not-proved" => !matches!(status, "proved" | "checked" | "error"),
        other => panic!("unknown expectation {other}"),
    }
}

fn assert_meets(report: &Report, expectations: &[String], is_fixed: bool, name: &str) {
    assert_eq!(report.all("properties").count(), expectations.len(), "{name}");
    for (property, expectation) in report.all("properties").zip(expectations) {
        let status = property["status"].as_str().unwrap();
        assert!(
            allows(expectation, status, is_fixed),
            "{name}: expected {expectation}: {property}"
        );
    }
}

/// The product sees no comments, so it cannot read the expectations or the hints.
fn cases(kind: &str) -> Vec<(String, Folder, Vec<String>)> {
    let mut cases = Vec::new();
    for entry in std::fs::read_dir(repository().join("tests/cases").join(kind)).unwrap() {
        let path = entry.unwrap().path();
        let (name, text) = (path.display().to_string(), std::fs::read_to_string(&path).unwrap());
        let expectations: Vec<String> = text
            .lines()
            .filter_map(|line| Some(line.split_once("// expect: ")?.1.into()))
            .collect();
        assert!(!expectations.is_empty(), "{name}");
        let bare: Vec<&str> = text.lines().map(|line| line.split("//").next().unwrap()).collect();
        cases.push((name, Folder::with(&bare.join("\n")), expectations));
    }
    cases
}

fn check_cases(kind: &str, also_before_fix: bool) {
    for (name, folder, expectations) in cases(kind) {
        if also_before_fix {
            assert_meets(&folder.check(&["m.eventb"]), &expectations, false, &name);
        }
        folder.run(&["fix", "m.eventb"]);
        assert_meets(&folder.check(&["m.eventb", "--no-cache"]), &expectations, true, &name);
    }
}

#[test]
fn liveness_cases_meet_their_expectations_after_fix() {
    check_cases("liveness", false);
}

#[test]
fn finite_machines_are_proved_by_a_table() {
    check_cases("tables", false);
}

#[test]
fn no_trap_misleads_before_or_after_fix() {
    check_cases("traps", true);
}

#[test]
fn forms_and_protocols_meet_their_expectations_with_the_clauses_that_they_have() {
    for (name, folder, expectations) in cases("forms").into_iter().chain(cases("protocols")) {
        assert_meets(
            &folder.check(&["m.eventb", "--timeout", "60000"]),
            &expectations,
            true,
            &name,
        );
    }
}

#[test]
fn protocols_with_sums_and_nested_lemmas_get_their_clauses() {
    for (name, folder, expectations) in cases("unaided") {
        folder.run(&["fix", "m.eventb", "--budget", "600"]);
        // `fix` may have added lemmas.
        let report = folder.check(&["m.eventb", "--timeout", "60000"]);
        let proved = report.all("properties").filter(|own| own["status"] == "proved").count();
        assert!(report.code == 0 && proved >= expectations.len(), "{name}: {}", report.json);
    }
}

#[test]
fn the_examples_are_proved() {
    let report = Folder::new().check(&[repository().join("examples").to_str().unwrap()]);
    assert!(report.all("properties").count() >= 4);
    assert!(
        report.all("properties").all(|property| property["status"] == "proved"),
        "{}",
        report.json
    );
    assert_eq!((report.code, report.codes()), (0, vec![]));
}
