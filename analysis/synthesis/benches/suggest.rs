//! Times the search on each property of some models, from no clauses and an empty proof cache.
//!
//! `cargo bench -p eventb-synthesis -- [--rounds] [--only=LABEL,…] FILE…`, with paths from this crate's folder.
//! Without files it takes ten models with infinitely many states.
#![allow(clippy::print_stdout)]

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use eventb_database::{fixture, helpful_text};
use eventb_logic::{Cancel, Clauses, Property, Term};
use eventb_prover::{Config, Prover};
use eventb_synthesis::{Budget, suggest};

/// The models of the ten that are kept among the examples.
const EXAMPLES: [&str; 3] = ["bakery", "pipeline", "two_phase_commit"];

fn main() -> std::io::Result<()> {
    let (flags, files): (Vec<String>, _) =
        std::env::args().skip(1).partition(|arg| arg.starts_with("--"));
    if flags.iter().any(|flag| flag == "--rounds") {
        tracing_subscriber::fmt()
            .with_max_level(tracing::Level::DEBUG)
            .with_target(false)
            .with_timer(tracing_subscriber::fmt::time::uptime())
            .init();
    }
    let only = flags.iter().find_map(|flag| flag.strip_prefix("--only="));
    let is_wanted = |label: &str| only.is_none_or(|only| only.split(',').any(|own| own == label));
    let mut files: Vec<PathBuf> = files.into_iter().map(PathBuf::from).collect();
    if files.is_empty() {
        let own = std::fs::read_dir("tests/models")?;
        files = own.map(|entry| Ok(entry?.path())).collect::<std::io::Result<_>>()?;
        files.extend(EXAMPLES.map(|name| format!("../../examples/{name}.eventb").into()));
        files.sort();
    }
    let (mut times, mut total) = (Vec::<Duration>::new(), 0);
    for file in files {
        let model = fixture::model(&std::fs::read_to_string(file)?);
        for property in model.properties.iter().filter(|own| is_wanted(&own.label)) {
            let property =
                &Arc::new(Property { clauses: Clauses::default(), ..Property::clone(property) });
            let (prover, start) = (Prover::new(Config::default()), Instant::now());
            let found = suggest(
                &model.machine,
                property,
                &[],
                &prover,
                &Budget::default(),
                &Cancel::default(),
            );
            let (time, name) =
                (start.elapsed(), format!("{}.{}", model.machine.frame.name, property.label));
            let status = found
                .as_ref()
                .map_or("none", |found| if found.complete { "proved" } else { "closest" });
            let clauses = found.as_ref().map(|found| describe(&found.clauses)).unwrap_or_default();
            println!(
                "{name:36} {status:8}{:5} ms {:4} calls  {clauses:.1000}",
                time.as_millis(),
                prover.solver_calls()
            );
            for lemma in found.iter().flat_map(|found| &found.lemmas) {
                println!("  @{} {}; {}", lemma.label, lemma.claim, describe(&lemma.clauses));
            }
            times.extend((status == "proved").then_some(time));
            total += 1;
        }
    }
    times.sort();
    if let (Some(median), Some(most)) = (times.get(times.len() / 2), times.last()) {
        println!(
            "{} of {total} proved, in a median of {median:.0?} and at most {most:.0?}",
            times.len()
        );
    }
    Ok(())
}

fn describe(clauses: &Clauses) -> String {
    let variant = clauses.variant.iter().map(|term| format!("variant {term}"));
    let via = clauses.via.iter().map(|term| format!("via {term}"));
    let invariants = clauses.invariants.iter().map(|term| format!("invariant {term}"));
    let helpful = clauses.helpful.iter().map(|helpful| helpful_text(helpful, &Term::to_string));
    variant.chain(via).chain(invariants).chain(helpful).collect::<Vec<_>>().join("; ")
}
