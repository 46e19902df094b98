//! Measures how often a false obligation comes with a counterexample.
//!
//! Each obligation that is proved is made faulty in turn: one of the event's guards is dropped, or one
//! bound in a guard, an action or the goal is moved by one. Whatever is then not proved counts as
//! false, unless a longer try proves that it has no counterexample.

#![allow(clippy::print_stdout)]

use std::collections::HashSet;
use std::error::Error;
use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Parser;
use eventb_animator::{hidden_contradiction, may_hide_contradiction};
use eventb_database::Database;
use eventb_logic::{
    Cancel, Deadline, Hypotheses, Hypothesis, Op, Role, Sequent, Term, well_definedness,
};
use eventb_prover::{Budget, Config, Prover, Verdict};
use eventb_syntax::rodin;

#[derive(Parser)]
struct Options {
    /// Text or Rodin files, which see each other, Rodin projects, or folders of those.
    paths: Vec<PathBuf>,
    /// Milliseconds for each obligation.
    #[arg(long, default_value_t = 1000)]
    timeout: u64,
    /// Milliseconds for each try to prove that what stays open has no counterexample.
    #[arg(long, default_value_t = 3000)]
    patience: u64,
    /// Take one obligation in so many, in each project.
    #[arg(long, default_value_t = 1)]
    sample: usize,
    /// Take only the obligations that begin the lines of this file, such as earlier output.
    #[arg(long)]
    only: Option<PathBuf>,
    /// Print the sequents that stay open.
    #[arg(long)]
    sequents: bool,
}

/// What became of the faulty obligations that were not proved at once.
#[derive(Default)]
struct Tally {
    failed: u32,
    open: u32,
    /// Proved with more time.
    valid: u32,
    /// False only where a hypothesis or the goal is not well defined, which an earlier obligation
    /// reports.
    undefined: u32,
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Tally { failed, open, valid, undefined } = self;
        let share = 100.0 * f64::from(*failed) / f64::from((failed + open).max(1));
        write!(f, "{failed} of {} with a counterexample: {share:.1}%. ", failed + open)?;
        write!(f, "Left out: {valid} true, {undefined} true where well defined")
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let options = Options::parse();
    let only = options.only.as_ref().map(std::fs::read_to_string).transpose()?;
    let only: Option<HashSet<&str>> =
        only.as_ref().map(|text| text.lines().filter_map(|line| line.split('\t').next()).collect());
    let (folders, files): (Vec<_>, Vec<_>) =
        options.paths.iter().cloned().partition(|it| it.is_dir());
    let mut projects = vec![files];
    folders.iter().try_for_each(|folder| add_projects(folder, &mut projects))?;
    let mut total = Tally::default();
    for mut files in projects.into_iter().filter(|files| !files.is_empty()) {
        files.sort();
        let (prover, mut tally) = (Prover::new(Config::default()), Tally::default());
        for (name, sequent) in obligations(&files, &prover)?.into_iter().step_by(options.sample) {
            if let Some(sequent) = sequent
                && only.as_ref().is_none_or(|only| only.contains(&*name))
            {
                measure(&prover, &name, &sequent, &options, &mut tally);
            }
        }
        println!("# {}: {tally}", files[0].parent().unwrap_or(&files[0]).display());
        total.failed += tally.failed;
        total.open += tally.open;
        total.valid += tally.valid;
        total.undefined += tally.undefined;
    }
    println!("# total: {total}");
    Ok(())
}

/// Adds the Rodin files of each folder within this one.
fn add_projects(folder: &Path, projects: &mut Vec<Vec<PathBuf>>) -> std::io::Result<()> {
    let mut paths: Vec<PathBuf> =
        std::fs::read_dir(folder)?.flatten().map(|it| it.path()).collect();
    paths.sort();
    let files = paths.iter().filter(|path| rodin::is_component_file(&path.to_string_lossy()));
    projects.push(files.cloned().collect());
    paths.iter().filter(|path| path.is_dir()).try_for_each(|path| add_projects(path, projects))
}

fn measure(prover: &Prover, name: &str, sequent: &Sequent, options: &Options, tally: &mut Tally) {
    let prove = |sequent: &Sequent, time: u64, counterexample: bool| {
        let budget = Budget { timeout: Duration::from_millis(time), counterexample };
        prover.prove(sequent, &budget, &Cancel::default())
    };
    let is_valid =
        |it: &Sequent| matches!(prove(it, options.patience, false), Verdict::Proved { .. });
    let Verdict::Proved { used } = prove(sequent, options.timeout, true) else { return };
    for faulty in faults(sequent, &used) {
        match prove(&faulty, options.timeout, true) {
            Verdict::Proved { .. } => {}
            Verdict::Failed(_) => tally.failed += 1,
            Verdict::Open(_) if is_valid(&where_defined(&faulty)) => match is_valid(&faulty) {
                true => tally.valid += 1,
                false => tally.undefined += 1,
            },
            Verdict::Open(reason) => {
                tally.open += 1;
                println!("{name}\t{reason}");
                if options.sequents {
                    println!("{faulty}");
                }
            }
        }
    }
}

/// It also assumes that the guards, the actions and the goal are well defined, as they are in a
/// counterexample.
fn where_defined(sequent: &Sequent) -> Sequent {
    let local = sequent.hypotheses.to_vec().into_iter().filter(|known| known.role.is_local());
    let conditions = local.map(|known| &known.term).chain([&sequent.goal]).map(well_definedness);
    let conditions = conditions.map(|term| Hypothesis::new(Role::Guard, term));
    Sequent::new(sequent.hypotheses.with_all(conditions), sequent.goal.clone())
}

/// An obligation, with no sequent if its axioms contradict one another: then no fault makes it false.
type Named = (String, Option<Sequent>);

fn obligations(files: &[PathBuf], prover: &Prover) -> Result<Vec<Named>, Box<dyn Error>> {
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
        let deadline = Deadline::after_work(Duration::from_millis(500), &Cancel::default());
        let mut machines = model.machine.iter().filter(|machine| may_hide_contradiction(machine));
        let counts = machines.all(|it| hidden_contradiction(it, prover, &deadline).is_none());
        let own = model.events.iter().flat_map(|event| &event.obligations.all);
        all.extend(own.map(|obligation| {
            (name(&obligation.name), counts.then(|| obligation.goal.sequent().clone()))
        }));
        for property in &model.properties {
            let premises = property.attempt.iter().flat_map(|attempt| attempt.premises());
            all.extend(premises.map(|premise| {
                (name(&property.label), counts.then(|| premise.1.sequent().clone()))
            }));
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
