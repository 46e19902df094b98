//! The explorer against what the models in tests/cases expect.

use std::fs;
use std::path::Path;

use eventb_database::fixture;
use eventb_search::Exploration;

use crate::explore;

fn check(folder: &str) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/cases").join(folder);
    let mut seen = 0;
    for entry in fs::read_dir(folder).unwrap() {
        let text = fs::read_to_string(entry.unwrap().path()).unwrap();
        let mut expectations =
            text.lines().filter_map(|line| Some(line.split_once("// expect: ")?.1));
        for component in fixture::components(&text) {
            let Some(machine) = &component.machine else { continue };
            for property in
                component.properties.iter().filter_map(|own| own.checked.property.as_ref())
            {
                let (expected, found) = (expectations.next().unwrap(), explore(machine, property));
                let is_right = match found {
                    Exploration::Refuted(_) => matches!(expected, "refuted" | "false"),
                    Exploration::Checked { .. } => matches!(expected, "proved" | "true"),
                    Exploration::Unknown { .. } => expected != "refuted",
                };
                assert!(
                    is_right,
                    "{}/{}: {expected}, but {found:?}",
                    machine.frame.name, property.label
                );
                seen += 1;
            }
        }
        assert_eq!(expectations.next(), None);
    }
    assert!(seen > 10);
}

#[test]
fn traps() {
    check("traps");
}

#[test]
fn liveness() {
    check("liveness");
}
