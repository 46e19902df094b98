//! Tries the explorer on every machine of some projects, with properties made up for it:
//! `cargo run --release -p eventb-search --example survey -- FOLDER…`.

#![allow(clippy::print_stdout)]

use std::error::Error;
use std::path::{Path, PathBuf};
use std::time::Instant;

use eventb_animator::instances;
use eventb_database::Database;
use eventb_logic::{Assignment, Cancel, Claim, Clauses, Machine, Op, Property, Temporal, Term};
use eventb_prover::{Config, Prover};
use eventb_search::{Exploration, Limits, explore};
use eventb_syntax::rodin;

fn main() -> Result<(), Box<dyn Error>> {
    let prover = Prover::new(Config::default());
    for folder in std::env::args_os().skip(1).map(PathBuf::from) {
        let db = load(&folder)?;
        let mut paths: Vec<&Path> = db.paths().collect();
        paths.sort();
        for path in paths {
            for machine in db.models(path).iter().filter_map(|model| model.machine.as_deref()) {
                println!("{}", path.display());
                survey(machine, &prover);
            }
        }
    }
    Ok(())
}

fn load(folder: &Path) -> Result<Database, Box<dyn Error>> {
    let mut db = Database::default();
    for entry in std::fs::read_dir(folder)? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "bum" || extension == "buc") {
            let imported = rodin::read(&path.to_string_lossy(), &std::fs::read(&path)?)?;
            db.set_file(&path, imported.parse);
        } else if path.extension().is_some_and(|extension| extension == "eventb") {
            db.set_file(&path, eventb_syntax::parse(&std::fs::read_to_string(&path)?));
        }
    }
    Ok(db)
}

/// That a variable has its initial value: the first with one such value that some event assigns.
fn as_at_the_start(machine: &Machine) -> Option<Term> {
    let mut assignments = machine.initialisation.actions.iter().map(|action| &action.assignment);
    assignments.find_map(|assignment| {
        let Assignment::Becomes(vars, terms) = assignment else { return None };
        let (var, term) = vars.first().zip(terms.first())?;
        let changes = machine.events.iter().any(|event| event.assigned().any(|own| own == var));
        changes.then(|| Term::binary(Op::Eq, var.term(), term.clone()))
    })
}

fn survey(machine: &Machine, prover: &Prover) {
    let (limits, cancel, start) = (Limits::default(), Cancel::default(), Instant::now());
    let found = instances(machine, None, prover, &limits, &cancel);
    let all = if found.complete { "all" } else { "some" };
    println!("  instances {:>5} ms  {}, {all}", start.elapsed().as_millis(), found.found.len());
    let Some(unchanged) = as_at_the_start(machine).map(Temporal::State) else { return };
    for (label, formula) in
        [("always", unchanged.clone().always()), ("again", unchanged.eventually().always())]
    {
        let property = Property {
            label: label.into(),
            parameters: Vec::new(),
            constraint: Term::top(),
            claim: Claim::Temporal(formula),
            fair: Vec::new(),
            has_fair_star: false,
            clauses: Clauses::default(),
        };
        let start = Instant::now();
        let verdict = match explore(machine, &property, prover, &limits, &cancel) {
            Exploration::Refuted(trace) => format!("refuted in {} steps", trace.run().steps.len()),
            Exploration::Checked { states, .. } => format!("checked in {states} states"),
            Exploration::Unknown { stopped } => format!("unknown: {stopped:.200}"),
        };
        println!("  {label:<9} {:>5} ms  {verdict}", start.elapsed().as_millis());
    }
}
