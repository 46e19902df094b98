#![allow(clippy::unwrap_used)]

mod inclusion;
mod obligations;
mod printing;
mod problems;
mod round_trip;
mod support;
mod temporal;
mod terms;
mod theories;

use std::path::Path;
use std::sync::Arc;

use eventb_database::{ComponentModel, Database};
use eventb_syntax::Unit;
use proptest::test_runner::{Config as ProptestConfig, RngSeed};

/// Each `=== path` line starts a file; text before the first is `m.eventb`.
fn database(fixture: &str) -> Database {
    let mut db = Database::default();
    for (index, part) in fixture.split("=== ").enumerate() {
        let (path, text) =
            if index == 0 { ("m.eventb", part) } else { part.split_once('\n').unwrap() };
        db.set_file(Path::new(path), eventb_syntax::parse(text));
    }
    db
}

fn models(db: &Database) -> Vec<Arc<ComponentModel>> {
    db.paths().flat_map(|path| db.models(path)).collect()
}

/// One line for each problem, with the text that it points at.
fn problems(db: &Database) -> String {
    let mut lines = String::new();
    for model in models(db) {
        let parse = db.parse(&model.path).unwrap();
        let spans = &parse.source_map()[model.index];
        for (unit, problem) in model.problems() {
            let range = match unit {
                Unit::Header => spans.header.of(problem.node),
                Unit::Event(index) => spans.events[index].of(problem.node),
                Unit::Property(index) => spans.properties[index].of(problem.node),
                Unit::Hint(index) => spans.hints[index].of(problem.node),
            };
            let text = &parse.text()[range];
            lines += &format!(
                "{:?} {} at «{text}»: {}\n",
                problem.severity, problem.code, problem.message
            );
        }
    }
    lines
}

/// The same random cases in every run.
fn seeded() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() }
}
