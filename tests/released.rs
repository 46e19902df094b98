//! What release 0.1.0 wrote and read still opens whole, with the statuses that it gave.

use crate::support::{Folder, items, repository};

fn assert_unchanged(stored: &str) {
    let cases = repository().join("tests/cases/format-1");
    let report = Folder::new().check(&[cases.join(stored).to_str().unwrap()]);
    let errors = items(&report.json["diagnostics"]).filter(|found| found["severity"] == "error");
    assert_eq!(errors.count(), 0, "{}", report.json["diagnostics"]);
    for obligation in report.all("obligations").filter(|own| own["status"] != "proved") {
        // Only a premise of a property that is not proved may fail.
        let label = obligation["name"].as_str().unwrap().split('/').next().unwrap();
        assert_ne!(report.property(label)["status"], "proved", "{obligation}");
    }

    let table = std::fs::read_to_string(cases.join("statuses.tsv")).unwrap();
    let rows = table.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    let rows: Vec<_> = rows.filter(|row| row[0] == stored).collect();
    assert_eq!(report.all("properties").count(), rows.len());
    for row in rows {
        let components = items(&report.json["components"]).filter(|own| own["name"] == row[1]);
        let mut properties = components.flat_map(|own| items(&own["properties"]));
        let status = &properties.find(|own| own["label"] == row[2]).unwrap()["status"];
        // A proof of what was only explored is no change of meaning.
        assert!(status == row[3] || row[3] == "checked" && status == "proved", "{row:?}: {status}");
    }
}

#[test]
fn the_clauses_that_fix_wrote_still_prove() {
    assert_unchanged("fixed");
}

#[test]
fn its_exports_still_open() {
    assert_unchanged("exported");
    assert_unchanged("exported.zip");
}

#[test]
fn its_imports_still_open() {
    assert_unchanged("imported");
}

#[test]
fn no_new_keyword_takes_a_name_away() {
    assert_unchanged("names");
}
