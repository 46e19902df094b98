//! Measures how often a false obligation comes with a counterexample.
//!
//! Each obligation that is proved is made faulty in turn: one of the event's guards is dropped, or one
//! bound in a guard, an action or the goal is moved by one. Whatever is then not proved counts as false.

#![allow(clippy::print_stdout)]

use std::error::Error;
use std::path::PathBuf;
use std::time::Duration;

use clap::Parser;
use eventb_database::Database;
use eventb_logic::{Cancel, Hypotheses, Hypothesis, Op, Role, Sequent, Term};
use eventb_prover::{Budget, Config, Prover, Verdict};
use eventb_syntax::rodin;

#[derive(Parser)]
struct Options {
    /// Text or Rodin files, or folders of Rodin files. Each sees the others in its folder that are
    /// listed.
    files: Vec<PathBuf>,
    /// Milliseconds for each obligation.
    #[arg(long, default_value_t = 1000)]
    timeout: u64,
    /// Take one obligation in so many.
    #[arg(long, default_value_t = 1)]
    sample: usize,
    /// Print the sequents that stay open.
    #[arg(long)]
    sequents: bool,
}

fn main() -> Result<(), Box<dyn Error>> {
    let options = Options::parse();
    let prover = Prover::new(Config::default());
    let budget = Budget { timeout: Duration::from_millis(options.timeout), counterexample: true };
    let prove = |sequent: &Sequent| prover.prove(sequent, &budget, &Cancel::default());
    let (mut failed, mut open) = (0, 0);
    let mut files = Vec::new();
    for path in options.files {
        let Ok(entries) = std::fs::read_dir(&path) else {
            files.push(path);
            continue;
        };
        let paths = entries.flatten().map(|entry| entry.path());
        files.extend(paths.filter(|path| rodin::is_component_file(&path.to_string_lossy())));
    }
    files.sort();
    for (name, sequent) in obligations(&files)?.into_iter().step_by(options.sample) {
        let Verdict::Proved { used } = prove(&sequent) else { continue };
        for faulty in faults(&sequent, &used) {
            match prove(&faulty) {
                Verdict::Proved { .. } => {}
                Verdict::Failed(_) => failed += 1,
                Verdict::Open(reason) => {
                    open += 1;
                    println!("{name}: {reason}");
                    if options.sequents {
                        println!("{faulty}");
                    }
                }
            }
        }
    }
    let share = 100.0 * f64::from(failed) / f64::from(failed + open);
    println!("{failed} with a counterexample, {open} open: {share:.1}%");
    Ok(())
}

fn obligations(files: &[PathBuf]) -> Result<Vec<(String, Sequent)>, Box<dyn Error>> {
    let mut db = Database::default();
    for path in files {
        let (name, bytes) = (path.to_string_lossy(), std::fs::read(path)?);
        let parse = match rodin::is_component_file(&name) {
            true => rodin::read(&name, &bytes)?.parse,
            false => eventb_syntax::parse(&String::from_utf8(bytes)?),
        };
        db.set_file(path, parse);
    }
    let mut all = Vec::new();
    for model in files.iter().flat_map(|path| db.models(path)) {
        let name = |own: &str| format!("{} {} {own}", model.path.display(), model.name);
        let own = model.events.iter().flat_map(|event| &event.obligations.all);
        all.extend(
            own.map(|obligation| (name(&obligation.name), obligation.goal.sequent().clone())),
        );
        for property in &model.properties {
            let premises = property.attempt.iter().flat_map(|attempt| attempt.premises());
            all.extend(
                premises.map(|premise| (name(&property.label), premise.1.sequent().clone())),
            );
        }
    }
    Ok(all)
}

/// Faults in what the proof did not use would change nothing.
fn faults(sequent: &Sequent, used: &[usize]) -> Vec<Sequent> {
    let hypotheses = sequent.hypotheses.to_vec();
    let with = |index: usize, term: Term| {
        let mut all: Vec<Hypothesis> = hypotheses.iter().map(|&known| known.clone()).collect();
        all[index].term = term;
        Sequent::new(Hypotheses::default().with_all(all), sequent.goal.clone())
    };
    let goals = off_by_one(&sequent.goal).into_iter();
    let mut faults: Vec<Sequent> =
        goals.map(|goal| Sequent::new(sequent.hypotheses.clone(), goal)).collect();
    for &index in used {
        let Hypothesis { term, role, .. } = hypotheses[index];
        if *role == Role::Guard {
            faults.push(with(index, Term::top()));
        }
        if matches!(role, Role::Guard | Role::Action) {
            faults.extend(off_by_one(term).into_iter().map(|term| with(index, term)));
        }
    }
    faults
}

/// `term` with one number or comparison changed, in every way.
fn off_by_one(term: &Term) -> Vec<Term> {
    if let Some(number) = term.as_int() {
        return vec![Term::int(number + 1), Term::int(number - 1)];
    }
    let mut variants = Vec::new();
    for (one, other) in [(Op::Lt, Op::Le), (Op::Le, Op::Lt), (Op::Gt, Op::Ge), (Op::Ge, Op::Gt)] {
        variants.extend(term.is(one).then(|| Term::op(other, term.children().cloned())));
    }
    for (position, child) in term.children().enumerate() {
        variants.extend(off_by_one(child).into_iter().map(|variant| {
            let mut positions = 0..;
            term.map_children(|own| {
                if positions.next() == Some(position) { &variant } else { own }.clone()
            })
        }));
    }
    variants
}
