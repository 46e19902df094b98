//! `fix`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use eventb_engine::{Depth, FileReport, Format, Severity, Source, Urgency, write_atomically};
use eventb_syntax::apply_edits;
use eventb_syntax::encoding::{decode, encode};
use similar::TextDiff;

use super::proving::{Options, Proving};
use super::{Outcome, check, human, note, print};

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
    #[command(flatten)]
    options: Options,
}

impl Fix {
    pub(super) fn run(self) -> Outcome {
        let mut proving = self.options.open(&self.paths)?;
        let source = |path: &PathBuf| Some((path.clone(), proving.project.source(path)?.clone()));
        let originals: Vec<(PathBuf, Arc<Source>)> =
            proving.files.iter().filter_map(source).collect();
        let mut titles = Vec::new();
        for _ in 0..MAX_ROUNDS {
            if !mend(&mut proving, &mut titles) {
                break;
            }
        }
        let mut output = String::new();
        for (path, old) in &originals {
            match proving
                .project
                .source(path)
                .map(|new| new.text())
                .filter(|new| *new != old.text())
            {
                Some(new) if self.diff => output += &diff(path, old.text(), new),
                Some(new) => save(path, old, new)
                    .map_err(|cause| format!("cannot write {}: {cause}", path.display()))?,
                None => {}
            }
        }
        let reports = check::reports(&proving, Depth::Fixes);
        proving.finish();
        if self.diff {
            print(output)?;
            titles.iter().for_each(note);
        } else {
            titles.iter().for_each(|title| output += &format!("{title}\n"));
            output += if titles.is_empty() { "nothing to write\n\n" } else { "\n" };
            let is_advice = |found: &eventb_engine::Diagnostic| {
                found.severity == Severity::Info && found.code == "best-candidate"
            };
            print(
                output
                    + &human::diagnostics(&reports, is_advice)
                    + &human::render(&reports, Depth::Fixes),
            )?;
        }
        if reports.iter().any(|file| !file.source.is_text() && !file.is_settled()) {
            note(ABOUT_RODIN_FILES);
        }
        Ok(check::exit(&reports, Depth::Proofs))
    }
}

/// Applies one round of fixes in memory, and says whether there were any.
fn mend(proving: &mut Proving, titles: &mut Vec<String>) -> bool {
    let Proving { project, files, engine, bar } = proving;
    // A thorough exploration is wasted on a property that is about to be proved.
    let is_needed = |_: &FileReport, task: &eventb_engine::Task| {
        !matches!(task.urgency, Urgency::Exploration | Urgency::Vacuity)
    };
    let count = titles.len();
    for report in engine.settle_some(project, files, Depth::Fixes, bar, is_needed) {
        let mut edits = Vec::new();
        for component in &report.components {
            // A stronger model may make clauses needless, and two new invariants could share a label.
            let of_model = component.fixes.first().map(|found| (&component.model.name, found));
            let of_properties =
                component.properties.iter().filter_map(|own| Some((&own.label, own.fix.as_ref()?)));
            for (name, found) in
                of_model.into_iter().chain(of_properties.filter(|_| of_model.is_none()))
            {
                titles.push(human::sanitised(&format!(
                    "{}: {name}: {}",
                    report.path.display(),
                    found.fix.title
                )));
                edits.extend(found.fix.edits.iter().cloned());
            }
        }
        if !edits.is_empty() {
            project.set_text(&report.path, &apply_edits(report.source.text(), &edits));
        }
    }
    titles.len() > count
}

fn diff(path: &Path, old: &str, new: &str) -> String {
    let name = path.display().to_string();
    TextDiff::from_lines(old, new).unified_diff().header(&name, &name).to_string()
}

fn save(path: &Path, old: &Source, new: &str) -> Result<(), Box<dyn std::error::Error>> {
    let Format::Text(encoding) = &old.format else { return Ok(()) };
    if decode(&std::fs::read(path)?)?.text != old.text() {
        return Err("it changed while its proofs were being looked for; run `fix` again".into());
    }
    Ok(write_atomically(path, &encode(new, encoding)?)?)
}
