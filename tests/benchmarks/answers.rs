//! How often real machines get an answer:
//! `cargo bench -p eventb-ltl --bench answers -- [--start] [--budget=SECONDS] FOLDER [PROJECT…]`.
//!
//! Each folder within FOLDER is a project. Its first and last machine are asked three questions,
//! through `fix` and then `check`. With `--start`, every machine is asked only for an initial state.

#![allow(clippy::print_stdout, clippy::unwrap_used)]

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};

use eventb_database::{ComponentModel, term_text};
use eventb_engine::Project;
use eventb_logic::{Event, Machine, Term};
use eventb_syntax::items::ComponentKind;
use eventb_syntax::{spell_reference, spell_title};
use serde_json::Value;

const CONTRADICTORY: &str = "the axioms contradict one another";
const PAST_BUDGET: &str = "past the budget";

/// A phrase of the reason why a question stays open, and the class that it stands for.
const CLASSES: [(&str, &str); 11] = [
    (CONTRADICTORY, CONTRADICTORY),
    (PAST_BUDGET, PAST_BUDGET),
    ("no values of the constants", "no instance"),
    ("INITIALISATION", "no initial state"),
    ("well defined", "ill defined"),
    ("could not be evaluated", "a guard with too many values"),
    ("outcome", "an action with too many outcomes, or none"),
    ("evaluator", "beyond the evaluator"),
    ("more instances", "no trace in the instances tried"),
    ("limit on states", "too many states"),
    ("ran out", "too many states"),
];

struct Answer {
    label: String,
    status: String,
    reason: String,
}

impl Answer {
    fn is_decided(&self) -> bool {
        ["proved", "checked", "refuted", "conditional"].contains(&&*self.status)
    }

    fn class(&self) -> &str {
        let found = CLASSES.iter().find(|(phrase, _)| self.reason.contains(phrase));
        found.map_or(if self.status == "open" { "other" } else { &self.status }, |class| class.1)
    }
}

/// A copy of a project, so that the questions can lie beside its files.
struct Workspace {
    folder: tempfile::TempDir,
    /// The most abstract first. Those with an error, and archives' contents, are left out.
    machines: Vec<Arc<ComponentModel>>,
}

impl Workspace {
    fn new(project: &Path) -> Workspace {
        let folder = tempfile::Builder::new().prefix("answers").tempdir().unwrap();
        for entry in walkdir::WalkDir::new(project).min_depth(1).into_iter().flatten() {
            let mut copy = folder.path().join(entry.path().strip_prefix(project).unwrap());
            // Text under another ending counts only in a folder with no `.eventb` file.
            if copy.extension().is_some_and(|it| ["txt", "bm", "bc"].iter().any(|end| it == *end)) {
                copy.as_mut_os_string().push(".eventb");
            }
            match entry.file_type().is_dir() {
                true => fs::create_dir(copy).unwrap(),
                false => fs::write(copy, fs::read(entry.path()).unwrap()).unwrap(),
            }
        }
        let (read, files) = Project::open(&[folder.path().to_owned()]).unwrap_or_default();
        let mut machines = Vec::from_iter(files.iter().flat_map(|it| read.database().models(it)));
        machines.retain(|it| {
            it.kind == ComponentKind::Machine && it.machine.is_some() && it.path.is_file()
        });
        machines.sort_by_key(|model| (model.ancestors().count(), model.name.clone()));
        Workspace { folder, machines }
    }

    /// The two ends of the longest chain of refinements.
    fn first_and_last(&self) -> Vec<Arc<ComponentModel>> {
        let Some(last) = self.machines.last() else { return Vec::new() };
        last.ancestors().last().into_iter().chain([last]).cloned().collect()
    }

    fn ask(
        &self,
        model: &ComponentModel,
        questions: &[Question],
        options: &Options,
    ) -> Vec<Answer> {
        let file = model.path.with_file_name("benchmark-questions.eventb");
        let lines = questions.iter().map(|(label, text)| format!("  @{label} {text}\n"));
        let (name, lines) = (spell_title(&model.name), String::from_iter(lines));
        fs::write(&file, format!("properties of {name}\n{lines}end\n")).unwrap();
        let (end, output) = (Instant::now() + options.budget, self.folder.path().join("output"));
        let is_in_time = (options.only_start || run(&["fix"], &file, &output, end))
            && run(&["check", "--format=json"], &file, &output, end);
        let report: Value = serde_json::from_slice(&fs::read(output).unwrap()).unwrap_or_default();
        fs::remove_file(file).unwrap();
        let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
        let components = list(&report["components"]);
        let properties = Vec::from_iter(components.iter().flat_map(|it| list(&it["properties"])));
        let is_void =
            list(&report["diagnostics"]).iter().any(|it| it["code"] == "contradictory-axioms");
        let answer = |(label, _): &Question| {
            let found = properties.iter().find(|it| it["label"] == *label);
            let field = |name: &str| found.and_then(|it| it[name].as_str());
            let (status, reason) = match is_in_time {
                true if is_void => ("open", CONTRADICTORY),
                true => (field("status").unwrap_or("error"), field("stopped").unwrap_or("")),
                false => ("open", PAST_BUDGET),
            };
            Answer { label: label.to_string(), status: status.into(), reason: reason.into() }
        };
        questions.iter().map(answer).collect()
    }
}

/// Says whether the executable ended in time.
fn run(arguments: &[&str], file: &Path, output: &Path, end: Instant) -> bool {
    let mut command = Command::new(env!("CARGO_BIN_EXE_eventb-ltl"));
    command.args(arguments).arg(file).arg("--no-cache");
    let mut child =
        command.stdout(File::create(output).unwrap()).stderr(Stdio::null()).spawn().unwrap();
    while child.try_wait().unwrap().is_none() {
        if Instant::now() > end {
            child.kill().and_then(|()| child.wait()).unwrap();
            return false;
        }
        std::thread::sleep(Duration::from_millis(2));
    }
    true
}

/// A label, and a property with its clauses.
type Question = (&'static str, String);

/// The first guard about the state alone, or else the first event's guards about it, for some values
/// of its parameters.
fn own_guard(machine: &Machine) -> Option<Term> {
    let reads_state =
        |term: &Term| machine.frame.variables.iter().any(|var| term.mentions(&var.name));
    let plain = |event: &Arc<Event>| {
        let is_closed = |term: &Term| !event.parameters.iter().any(|var| term.mentions(&var.name));
        event.conditions().find(|term| reads_state(term) && is_closed(term)).cloned()
    };
    let mut whole = machine.events.iter().map(|event| event.enabled());
    machine.events.iter().find_map(plain).or_else(|| whole.find(reads_state))
}

fn questions(machine: &Machine) -> Vec<Question> {
    let mut all = vec![("asked_deadlock", "dlf(⊤)".to_owned())];
    if let Some(guard) = own_guard(machine) {
        let again = format!("□◇({})", term_text(&guard));
        let events = Vec::from_iter(machine.events.iter().map(|it| spell_reference(&it.name)));
        let fairly = format!("{again}\n    fair {}", events.join(", "));
        all.extend([("asked_again", again), ("asked_fairly", fairly)]);
    }
    all
}

struct Options {
    only_start: bool,
    /// For one machine.
    budget: Duration,
}

fn summarise(answers: &[Answer], mut times: Vec<Duration>, options: &Options) {
    let mut classes: BTreeMap<(bool, &str), usize> = BTreeMap::new();
    for answer in answers {
        let class = if answer.is_decided() { &answer.status } else { answer.class() };
        *classes.entry((!answer.is_decided(), class)).or_default() += 1;
    }
    let (good, what) = match options.only_start {
        true => (answers.iter().filter(|it| it.status == "refuted").count(), "machines start"),
        false => {
            let decided = answers.iter().filter(|it| it.is_decided());
            (decided.count(), "questions are decided or conditional")
        }
    };
    let share = 100.0 * good as f64 / answers.len() as f64;
    println!("\n{good} of {} {what} ({share:.1}%)", answers.len());
    let sound = answers.iter().filter(|it| it.reason != CONTRADICTORY).count();
    let share = 100.0 * good as f64 / sound as f64;
    println!("{good} of {sound} where the axioms are not contradictory ({share:.1}%)");
    for ((is_open, class), count) in classes.into_iter().filter(|it| it.0.0 || !options.only_start)
    {
        println!("  {count:>4} {}{class}", if is_open { "undecided: " } else { "" });
    }
    times.sort();
    let (median, worst) = (times[times.len() / 2], times[times.len() - 1]);
    let (all, quick) = (times.len(), times.partition_point(|it| *it <= Duration::from_secs(1)));
    println!("Of {all} machines, {quick} take at most 1 s: median {median:.2?}, worst {worst:.2?}");
}

fn main() {
    let (flags, words): (Vec<String>, Vec<String>) =
        std::env::args().skip(1).partition(|word| word.starts_with("--"));
    let Some((folder, chosen)) = words.split_first() else {
        return println!("Give the absolute path of a folder of projects.");
    };
    let seconds = flags.iter().find_map(|flag| flag.strip_prefix("--budget="));
    let options = Options {
        only_start: flags.iter().any(|flag| flag == "--start"),
        budget: Duration::from_secs(seconds.map_or(60, |text| text.parse().unwrap())),
    };
    let mut projects: Vec<PathBuf> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    projects.retain(|it| {
        it.is_dir() && (chosen.is_empty() || chosen.iter().any(|own| it.ends_with(own)))
    });
    projects.sort();
    let (mut answers, mut times) = (Vec::new(), Vec::new());
    for project in projects {
        let workspace = Workspace::new(&project);
        let asked = if options.only_start {
            workspace.machines.clone()
        } else {
            workspace.first_and_last()
        };
        for model in asked {
            // Any initial state is a trace against `□⊥`.
            let questions = match options.only_start {
                true => vec![("asked_start", "□⊥".to_owned())],
                false => questions(model.machine.as_ref().unwrap()),
            };
            let start = Instant::now();
            let own = workspace.ask(&model, &questions, &options);
            let (time, name) = (start.elapsed(), project.file_name().unwrap().display());
            let statuses = Vec::from_iter(own.iter().map(|it| &*it.status)).join(" ");
            println!("{:>6.2} s  {name}/{}: {statuses}", time.as_secs_f64(), model.name);
            for Answer { label, reason, .. } in own.iter().filter(|it| !it.is_decided()) {
                println!("            {label}: {reason:.400}");
            }
            times.push(time);
            answers.extend(own);
        }
    }
    if !answers.is_empty() {
        summarise(&answers, times, &options);
    }
}
