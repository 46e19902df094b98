//! `fix`.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use eventb_engine::{Depth, FileReport, Format, Project, Source, Task, Urgency, write_atomically};
use eventb_syntax::apply_edits;
use eventb_syntax::encoding::encode;

use super::allowance::Allowance;
use super::interim::Interim;
use super::proving::{DAY_IN_SECONDS, Options, Proving};
use super::{Exit, Outcome, check, diff, human, note, print};

const EXAMPLES: &str = "\
Examples:
  eventb-ltl fix lift.eventb
  eventb-ltl fix models/ --diff";

const ABOUT_RODIN_FILES: &str = "note: `fix` does not write into Rodin files. State the properties \
    in a `properties of` file beside them, or `import` the project as text.";

/// Each round mends all it can at once, so few are ever needed.
const MAX_ROUNDS: usize = 50;

/// Write the variants, predicates and invariants that proofs need; never change a claim
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Fix {
    /// Files or folders
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Show the changes as a unified diff, and write nothing
    #[arg(long)]
    diff: bool,
    /// Where no clauses prove a property, write those that came closest
    #[arg(long)]
    best: bool,
    /// The work for searches that find nothing, for each file, in seconds of an idle core
    #[arg(long, value_name = "SECONDS", default_value_t = 240)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=DAY_IN_SECONDS))]
    fix_budget: u64,
    #[command(flatten)]
    options: Options,
}

impl Fix {
    pub(super) fn run(self) -> Outcome {
        let mut proving = self.options.open(&self.paths)?;
        let source = |path: &PathBuf| Some((path.clone(), proving.project.source(path)?.clone()));
        let originals: Vec<(PathBuf, Arc<Source>)> =
            proving.files.iter().filter_map(source).collect();
        let mut fixes = Vec::new();
        let search_time = proving.engine.settings().search_time();
        let allowance = Allowance::new(Duration::from_secs(self.fix_budget), search_time);
        for _ in 0..MAX_ROUNDS {
            if !apply_round(&mut proving, &allowance, false, &mut fixes) {
                break;
            }
        }
        // A search that started from the best candidate would only offer another.
        let has_candidates = self.best && apply_round(&mut proving, &allowance, true, &mut fixes);
        let depth = if has_candidates { Depth::Proofs } else { Depth::Fixes };
        let text_of = |path: &Path| proving.project.source(path).map(|new| new.text().to_owned());
        let change = |(path, old): (PathBuf, Arc<Source>)| {
            let new = text_of(&path).filter(|new| new != old.text())?;
            Some(Change { path, old, new })
        };
        let changes: Vec<Change> = originals.into_iter().filter_map(change).collect();
        let (mut output, mut failures) = (String::new(), Vec::new());
        if self.diff {
            output.extend(changes.iter().map(|own| diff::unified(&own.path, &own.old, &own.new)));
        } else {
            failures = save_all(&mut proving.project, &changes);
        }
        fixes.retain(|(path, _)| failures.iter().all(|failure| failure.0 != *path));
        let titles: Vec<String> =
            fixes.iter().map(|(path, title)| format!("{}: {title}", human::shown(path))).collect();
        if !self.diff {
            // The files are written, so this need not wait for the last proofs.
            let mut written: String = titles.iter().map(|title| format!("{title}\n")).collect();
            written += if changes.is_empty() { "nothing to write\n\n" } else { "\n" };
            proving.bar.suspend(|| drop(print(written)));
        }
        let interim = Interim::new(&proving.bar, !self.diff);
        let reports =
            check::reports(&proving, depth, &interim, |file, task| allowance.admits(file, task));
        proving.finish();
        if self.diff {
            print(output)?;
            titles.iter().for_each(note);
        } else {
            print(
                human::best_candidates(&reports)
                    + &human::render(&reports, Depth::Fixes, &interim)
                    + &human::assumptions(&reports, Depth::Fixes),
            )?;
        }
        if reports.iter().any(|file| !file.source.is_text() && !file.is_settled()) {
            note(ABOUT_RODIN_FILES);
        }
        for file in reports.iter().filter(|file| file.tasks.iter().any(Task::seeks_fix)) {
            note(format_args!(
                "note: the budget ran out before every fix for {} was looked for; raise it with `--fix-budget`",
                human::shown(&file.path)
            ));
        }
        for (path, cause) in &failures {
            note(format_args!("error: cannot write {}: {cause}", human::shown(path)));
        }
        Ok(if failures.is_empty() { check::exit(&reports, Depth::Proofs) } else { Exit::Broken })
    }
}

/// Applies one round of fixes in memory, and says whether there were any. Each is added to `titles`
/// with its file. A property with no fix gets its best candidate, if that is wanted.
fn apply_round(
    proving: &mut Proving,
    allowance: &Allowance,
    wants_candidates: bool,
    titles: &mut Vec<(PathBuf, String)>,
) -> bool {
    let Proving { project, files, engine, bar } = proving;
    // A thorough exploration is wasted on a property that is about to be proved.
    let is_needed = |file: &FileReport, task: &Task| {
        !matches!(task.urgency, Urgency::Exploration | Urgency::Vacuity)
            && allowance.admits(file, task)
    };
    let count = titles.len();
    for report in engine.settle_some(project, files, Depth::Fixes, bar, is_needed) {
        let mut edits = Vec::new();
        for component in &report.components {
            let of_properties = component.properties.iter().filter(|own| own.fix.is_some());
            allowance.refund(&report.path, component.fixes.len() + of_properties.count());
            // A stronger model may make clauses needless, and two new invariants could share a label.
            let of_model = component.fixes.first().map(|found| (&component.model.name, &found.fix));
            let of_properties = component.properties.iter().filter_map(|own| {
                let candidate = own.candidate.as_ref().filter(|_| wants_candidates);
                Some((&own.label, own.fix.as_ref().map(|found| &found.fix).or(candidate)?))
            });
            for (name, found) in
                of_model.into_iter().chain(of_properties.filter(|_| of_model.is_none()))
            {
                let title = human::sanitised(&format!("{name}: {}", found.title));
                titles.push((report.path.clone(), title));
                edits.extend(found.edits.iter().cloned());
            }
        }
        if !edits.is_empty() {
            project.set_text(&report.path, &apply_edits(report.source.text(), &edits));
        }
    }
    titles.len() > count
}

struct Change {
    path: PathBuf,
    old: Arc<Source>,
    new: String,
}

/// Writes what it can, and gives the other files with the cause. Those get their old text back, so
/// that the report is of what is on disk.
fn save_all(project: &mut Project, changes: &[Change]) -> Vec<(PathBuf, String)> {
    // This is asked before any write, which is itself a change on disk.
    let plan = |change: &'_ Change| {
        let moved = project.changed_under(std::slice::from_ref(&change.path)).into_iter().next();
        (project.dependencies(&change.path), moved)
    };
    let mut plans: Vec<_> = changes.iter().map(|change| (change, plan(change))).collect();
    // A fix may rest on one in a file that it builds on, and that file builds on fewer.
    plans.sort_by_key(|(_, (built_on, _))| built_on.len());
    let mut failures: Vec<(PathBuf, String)> = Vec::new();
    for (change, (built_on, moved)) in plans {
        let unwritten = failures.iter().find(|failure| built_on.contains(&failure.0));
        let result = match (moved, unwritten) {
            (Some(path), _) => Err(format!(
                "{} changed while proofs were being looked for; run `fix` again",
                human::shown(&path)
            )),
            (_, Some((path, _))) => {
                Err(format!("it builds on {}, which was not written", human::shown(path)))
            }
            _ => save(change).map_err(|cause| cause.to_string()),
        };
        if let Err(cause) = result {
            project.set_text(&change.path, change.old.text());
            failures.push((change.path.clone(), cause));
        }
    }
    failures
}

fn save(Change { path, old, new }: &Change) -> Result<(), Box<dyn std::error::Error>> {
    let Format::Text(encoding) = &old.format else { return Ok(()) };
    Ok(write_atomically(path, &encode(new, encoding)?)?)
}
