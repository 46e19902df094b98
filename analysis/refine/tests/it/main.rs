#![allow(clippy::unwrap_used)]

mod history;
mod look_ahead;
mod models;
mod traces;

use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::Duration;

use eventb_database::Database;
use eventb_engine::{
    Depth, Engine, FileReport, ObligationStatus, Project, PropertyStatus, Settings, Task,
};
use eventb_logic::Cancel;
use eventb_prover::{Config, Prover};
use eventb_refine::{Original, refine};

/// With time to spare, so that a busy machine fails no test.
static ENGINE: LazyLock<Engine> = LazyLock::new(|| {
    let settings = Settings { timeout: Duration::from_secs(30), ..Settings::default() };
    Engine::new(Prover::new(Config::default()), settings)
});

/// A model, with the property as its last machine's `@goal`.
fn with_property(model: &str, property: &str) -> String {
    let mut machines = model.lines().filter_map(|line| line.strip_prefix("machine "));
    let name = machines.next_back().unwrap().split(' ').next().unwrap();
    format!("{model}\nproperties of {name}\n  @goal {property}\nend\n")
}

fn refined(model: &str, property: &str) -> Result<String, String> {
    let (mut db, path) = (Database::default(), Path::new("original.eventb"));
    db.set_file(path, eventb_syntax::parse(&with_property(model, property)));
    let component = db.models(path).pop().unwrap();
    refine(
        &Original::new(&db, &component, &component.properties[0])?,
        ENGINE.prover(),
        &Cancel::default(),
    )
}

/// What is not proved in the new file, and its errors and warnings about the text.
fn unproved(model: &str, text: &str) -> Vec<String> {
    let (mut project, path) = (Project::default(), PathBuf::from("new.eventb"));
    project.set_text(Path::new("original.eventb"), model);
    project.set_text(&path, text);
    let decides = |_: &FileReport, task: &Task| task.decides_status();
    let report = ENGINE.settle_some(&project, &[path], Depth::Proofs, &(), decides).remove(0);
    assert_eq!(report.properties().count(), 1);
    let obligations = report.components.iter().flat_map(|component| &component.obligations);
    let open = obligations.filter(|own| own.status != ObligationStatus::Proved);
    let properties = report.properties().filter(|own| own.status != PropertyStatus::Proved);
    let faults = report.diagnostics.iter().filter(|found| !found.is_about_proof);
    (open.map(|own| own.name.to_string()))
        .chain(
            properties.map(|own| format!("{} is {:?}: {:?}", own.label, own.status, own.missing)),
        )
        .chain(faults.map(|found| found.message.clone()))
        .collect()
}

/// The new machine is proved, property and all, and its traces are the original's.
fn check(model: &str, property: &str) {
    let text = refined(model, property).unwrap();
    assert_eq!(eventb_syntax::format(&text, Default::default()).as_ref(), Ok(&text));
    traces::assert_same(model, &text);
    assert_eq!(unproved(model, &text), [""; 0], "{text}");
}
