//! Measures the prover on a folder of Rodin projects, each with an `expected.json` that says how its
//! obligations stood in Rodin.

#![allow(clippy::print_stdout)]

use std::collections::{BTreeMap, HashMap, HashSet};
use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use clap::Parser;
use eventb_animator::{hidden_contradiction, may_hide_contradiction};
use eventb_database::{ComponentModel, Database};
use eventb_logic::{Cancel, Deadline, Sequent, Term};
use eventb_prover::{Budget, Config, Prover, Verdict, relevant, smt_text};
use eventb_syntax::rodin;

type Fallible<T> = Result<T, Box<dyn Error>>;

/// As long as `check` gives the question whether axioms contradict one another.
const AXIOMS_TIME: Duration = Duration::from_millis(500);

#[derive(Parser)]
struct Options {
    corpus: PathBuf,
    /// Milliseconds for each obligation.
    #[arg(long, default_value_t = 1000)]
    timeout: u64,
    /// The obligations to take, by how they stood in Rodin.
    #[arg(long, value_delimiter = ',', default_value = "auto,manual")]
    stood: Vec<String>,
    /// Take one obligation in so many.
    #[arg(long, default_value_t = 1)]
    sample: usize,
    /// Take only the obligations that begin the lines of this file, such as earlier output.
    #[arg(long)]
    only: Option<PathBuf>,
    /// Replace every goal by ⊥, which only contradictory hypotheses should prove. Obligations
    /// with the same hypotheses are then taken once.
    #[arg(long)]
    contradictions: bool,
    /// Do not look for contradictory axioms. What stands under those, or is not generated, is
    /// otherwise left out of the totals that are "counted".
    #[arg(long)]
    quick: bool,
    /// Let a cvc5 on PATH join in.
    #[arg(long)]
    cvc5: bool,
    /// Print each sequent: the hypotheses used, or else the relevant ones.
    #[arg(long)]
    sequents: bool,
    /// Print each script.
    #[arg(long)]
    smt: bool,
}

#[derive(Default)]
struct Tally {
    proved: usize,
    failed: usize,
    times: Vec<Duration>,
}

impl Tally {
    fn add(&mut self, verdict: &Verdict, time: Duration) {
        self.proved += usize::from(matches!(verdict, Verdict::Proved { .. }));
        self.failed += usize::from(matches!(verdict, Verdict::Failed(_)));
        self.times.push(time);
    }

    fn print(mut self, name: &str) {
        self.times.sort();
        let (Tally { proved, failed, .. }, count) = (&self, self.times.len());
        let share = 100.0 * *proved as f64 / count as f64;
        let median = self.times[count / 2].as_secs_f64() * 1e3;
        println!(
            "# {name:<44} {proved:>5} of {count:>5} {share:>6.1}% {failed:>3} failed, median {median:.1} ms"
        );
    }
}

fn main() -> Fallible<()> {
    let options = Options::parse();
    let only = options.only.as_ref().map(fs::read_to_string).transpose()?;
    let only: Option<HashSet<&str>> =
        only.as_ref().map(|text| text.lines().filter_map(|line| line.split('\t').next()).collect());
    let mut tallies: BTreeMap<String, Tally> = BTreeMap::new();
    let (mut count, mut seen) = (0, HashSet::new());
    for project in entries(&options.corpus)?.iter().filter(|path| path.is_dir()) {
        let title = project.file_name().unwrap_or_default().to_string_lossy();
        if only.as_ref().is_some_and(|only| !only.iter().any(|name| name.starts_with(&*title))) {
            continue;
        }
        let prover = Prover::new(Config { second_solver: options.cvc5, ..Config::default() });
        let mut contradictory = HashMap::new();
        for Listed { name, stood, sequent, model } in obligations(project, &options.stood)? {
            let name = format!("{title} {name}");
            count += 1;
            if count % options.sample != 0
                || only.as_ref().is_some_and(|only| !only.contains(&*name))
            {
                continue;
            }
            let hypotheses = sequent.as_ref().map(|sequent| sequent.hypotheses.digest());
            if options.contradictions && !seen.insert(hypotheses) {
                continue;
            }
            let counts = model.is_some_and(|model| {
                let ask = || has_contradictory_axioms(&model, &prover);
                options.quick || !*contradictory.entry(model.name.clone()).or_insert_with(ask)
            });
            let (verdict, time) = measure(&prover, &name, sequent, &options);
            let class = name.rsplit(['/', ' ']).next().unwrap_or_default();
            let mut groups =
                vec![format!("class {class}"), format!("project {title}"), "total".into()];
            if counts {
                groups.extend([
                    format!("total, {stood} in Rodin and counted"),
                    "total, counted".into(),
                ]);
            }
            for group in groups {
                tallies.entry(group).or_default().add(&verdict, time);
            }
        }
    }
    tallies.into_iter().for_each(|(name, tally)| tally.print(&name));
    Ok(())
}

/// As `check` finds them, by a proof or, for a machine, by the search for an instance.
fn has_contradictory_axioms(model: &ComponentModel, prover: &Prover) -> bool {
    let (budget, cancel) =
        (Budget { timeout: AXIOMS_TIME, counterexample: false }, Cancel::default());
    let mut questions = model.header_obligations.vacuity.iter();
    let mut machines = model.machine.iter().filter(|machine| may_hide_contradiction(machine));
    let deadline = || Deadline::after_work(AXIOMS_TIME, &cancel);
    machines.any(|machine| hidden_contradiction(machine, prover, &deadline()).is_some())
        || questions.any(|it| {
            matches!(prover.prove(it.sequent(), &budget, &cancel), Verdict::Proved { .. })
        })
}

/// An obligation that we do not generate counts as not proved.
fn measure(
    prover: &Prover,
    name: &str,
    sequent: Option<Sequent>,
    options: &Options,
) -> (Verdict, Duration) {
    let Some(mut sequent) = sequent else {
        println!("{name}\tnot generated");
        return (Verdict::Open(eventb_prover::Reason::GaveUp), Duration::ZERO);
    };
    if options.contradictions {
        sequent.goal = Term::bottom();
    }
    let timeout = Duration::from_millis(options.timeout);
    let budget = Budget { timeout, counterexample: !options.contradictions };
    let start = Instant::now();
    let verdict = prover.prove(&sequent, &budget, &Cancel::default());
    let time = start.elapsed();
    let outcome = match &verdict {
        Verdict::Proved { used } => {
            format!("proved\tfrom {} of {}", used.len(), sequent.hypotheses.len())
        }
        Verdict::Failed(found) => format!("failed\t{:?}", found.values),
        Verdict::Open(reason) => format!("open\t{reason}"),
    };
    println!("{name}\t{:.1} ms\t{outcome}", time.as_secs_f64() * 1e3);
    if options.sequents {
        let shown =
            if let Verdict::Proved { used } = &verdict { used.clone() } else { relevant(&sequent) };
        let hypotheses = sequent.hypotheses.to_vec();
        shown.into_iter().for_each(|index| println!("    {}", hypotheses[index].term));
        println!("  ⊢ {}", sequent.goal);
    }
    if options.smt {
        println!("{}", smt_text(&sequent));
    }
    (verdict, time)
}

fn entries(folder: &Path) -> Fallible<Vec<PathBuf>> {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Fallible<_>>()?;
    paths.sort();
    Ok(paths)
}

fn full_name(component: &str, obligation: &str) -> String {
    let segments: Vec<&str> = obligation.split('/').map(str::trim).collect();
    format!("{component} {}", segments.join("/")).replace(['\n', '\r', '\t'], " ")
}

/// An obligation of Rodin's.
struct Listed {
    name: String,
    stood: String,
    /// Ours, if we generate it.
    sequent: Option<Sequent>,
    model: Option<Arc<ComponentModel>>,
}

/// The obligations that stood in one of the `wanted` ways.
fn obligations(project: &Path, wanted: &[String]) -> Fallible<Vec<Listed>> {
    let mut db = Database::default();
    let mut paths = entries(project)?;
    paths.retain(|path| rodin::is_component_file(&path.to_string_lossy()));
    for path in &paths {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let imported = rodin::read(&name, &fs::read(path)?).map_err(|error| error.message)?;
        db.set_file(path, imported.parse);
    }
    let mut ours = BTreeMap::new();
    for model in paths.iter().flat_map(|path| db.models(path)) {
        for obligation in model.obligations() {
            ours.insert(
                full_name(&model.name, &obligation.name),
                (obligation.goal.sequent().clone(), model.clone()),
            );
        }
    }
    let mut expected: serde_json::Value =
        serde_json::from_slice(&fs::read(project.join("expected.json"))?)?;
    let expected: BTreeMap<String, BTreeMap<String, String>> =
        serde_json::from_value(expected["obligations"].take())?;
    let names = expected.iter().flat_map(|(component, obligations)| {
        let taken = obligations.iter().filter(|(_, stood)| wanted.contains(stood));
        taken.map(|(name, stood)| (full_name(component, name), stood.clone()))
    });
    let listed = names.map(|(name, stood)| {
        let (sequent, model) = ours.get(&name).cloned().unzip();
        Listed { name, stood, sequent, model }
    });
    Ok(listed.collect())
}
