//! `check`.

use std::path::PathBuf;

use eventb_engine::{Depth, FileReport, Severity, json};

use super::proving::{Options, Proving};
use super::{Exit, Outcome, human, note, print, sarif};

const EXAMPLES: &str = "\
Examples:
  eventb-ltl check lift.eventb
  eventb-ltl check project.zip --timeout 1000 --format json
  eventb-ltl check models/ --no-prove";

/// Check models, prove their obligations and properties, and look for traces against the rest
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Check {
    /// Files, folders or Rodin archives
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// How to print the results
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Only check names and types, and generate the obligations
    #[arg(long)]
    no_prove: bool,
    #[command(flatten)]
    options: Options,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Human,
    Json,
    Sarif,
}

impl Check {
    pub(super) fn run(self) -> Outcome {
        let proving = self.options.open(&self.paths)?;
        let depth = if self.no_prove { Depth::Obligations } else { Depth::Proofs };
        let reports = reports(&proving, depth);
        proving.finish();
        print(match self.format {
            Format::Human => human::render(&reports, depth),
            Format::Json => serde_json::to_string(&json::check(&reports))? + "\n",
            Format::Sarif => serde_json::to_string(&sarif::log(&reports))? + "\n",
        })?;
        for empty in reports.iter().filter(|file| file.components.is_empty() && !file.has_errors())
        {
            let path = human::sanitised(&empty.path.display().to_string());
            note(format_args!("warning: {path} holds no context, machine or properties"));
        }
        let exit = exit(&reports, depth);
        // Freeing a large project piece by piece would take longer than printing it did.
        std::mem::forget((reports, proving.project));
        Ok(exit)
    }
}

/// The reports on the files asked for, after the errors of the files that they build on.
pub(super) fn reports(
    Proving { project, files, engine, bar }: &Proving,
    depth: Depth,
) -> Vec<FileReport> {
    let asked = engine.settle(project, files, depth, bar);
    let mut others: Vec<PathBuf> =
        files.iter().flat_map(|file| project.dependencies(file)).collect();
    others.sort();
    others.dedup();
    others.retain(|other| !files.contains(other));
    let mut errors = engine.settle(project, &others, Depth::Obligations, bar);
    for report in &mut errors {
        report.components.clear();
        report.diagnostics.retain(|diagnostic| diagnostic.severity == Severity::Error);
    }
    errors.into_iter().filter(FileReport::has_errors).chain(asked).collect()
}

pub(super) fn exit(reports: &[FileReport], depth: Depth) -> Exit {
    let passes = |report: &FileReport| {
        !report.has_errors() && (depth == Depth::Obligations || report.is_settled())
    };
    Exit::success_if(reports.iter().all(passes))
}
