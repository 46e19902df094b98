//! `check`.

use std::path::PathBuf;
use std::sync::Arc;

use eventb_database::ComponentModel;
use eventb_engine::{Depth, Diagnostic, FileReport, Progress, Severity, Task, json};
use rustc_hash::FxHashSet;

use super::interim::Interim;
use super::proving::{Options, Proving};
use super::recheck::WithRecheck;
use super::{Exit, Outcome, human, note, print, sarif};

const EXAMPLES: &str = "\
Examples:
  eventb-ltl check lift.eventb
  eventb-ltl check lift.eventb --strict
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
    /// Fail on any warning, and also prove every component that the files build on
    #[arg(long)]
    strict: bool,
    /// Search for the clauses that open properties need, and show them or the best candidate
    #[arg(long, conflicts_with = "no_prove")]
    suggest: bool,
    /// Put each proof to cvc5, and fail if it disagrees
    #[arg(long, conflicts_with = "no_prove")]
    recheck: bool,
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
        let second = self.recheck.then(|| self.options.second_solver()).transpose()?;
        let proofs = if self.suggest { Depth::Fixes } else { Depth::Proofs };
        let depth = if self.no_prove { Depth::Obligations } else { proofs };
        let interim = Interim::new(&proving.bar, matches!(self.format, Format::Human));
        let mut reports = match self.strict {
            true => strict_reports(&proving, depth, &interim),
            false => reports(&proving, depth, &interim, |_, _| true),
        };
        proving.finish();
        let recheck = second.map(|second| second.recheck(&mut reports));
        reports.iter_mut().for_each(warn_if_empty);
        let warnings = reports.iter().flat_map(|file| &file.diagnostics);
        let warnings = warnings.filter(|found| found.severity == Severity::Warning).count();
        if self.suggest && matches!(self.format, Format::Human) {
            print(human::best_candidates(&reports) + &human::fixes(&reports))?;
        }
        print(match self.format {
            Format::Human if self.strict => {
                human::render(&reports, depth, &interim) + &human::strictness(warnings)
            }
            Format::Human => {
                human::render(&reports, depth, &interim) + &human::assumptions(&reports, depth)
            }
            Format::Json => {
                serde_json::to_string(&WithRecheck {
                    check: json::check(&reports),
                    recheck: recheck.as_ref(),
                })? + "\n"
            }
            Format::Sarif => serde_json::to_string(&sarif::log(&proving.project, &reports))? + "\n",
        })?;
        if let (Format::Human, Some(recheck)) = (self.format, recheck) {
            print(recheck)?;
        }
        let exit = match proving.project.changed_under(&proving.files).first() {
            Some(path) => {
                let path = human::shown(path);
                note(format_args!(
                    "error: {path} changed while it was being checked; run `check` again"
                ));
                Exit::Broken
            }
            None if self.strict && warnings > 0 => Exit::Unsettled,
            None => exit(&reports, depth),
        };
        // Freeing a large project piece by piece would take longer than printing it did.
        std::mem::forget((reports, proving.project));
        Ok(exit)
    }
}

/// The code of a warning that people get on standard error, whatever the format.
pub(super) const NO_COMPONENT: &str = "no-component";

/// A file with nothing in it may be one that was emptied by mistake.
fn warn_if_empty(report: &mut FileReport) {
    const MESSAGE: &str = "holds no context, machine or properties";
    if report.source.parse.components().is_empty() && !report.has_errors() {
        note(format_args!("warning: {} {MESSAGE}", human::shown(&report.path)));
        let (range, message) = (Default::default(), format!("this file {MESSAGE}"));
        report.diagnostics.push(Diagnostic::new(range, Severity::Warning, NO_COMPONENT, message));
    }
}

/// The files that those asked for build on, and that were not asked for themselves.
fn other_files(Proving { project, files, .. }: &Proving) -> Vec<PathBuf> {
    let asked: FxHashSet<&PathBuf> = files.iter().collect();
    let mut others = project.dependencies_of_all(files);
    others.retain(|other| !asked.contains(other));
    others
}

/// The reports on the files asked for, after the errors of the files that they build on, and the
/// warnings on hints there that do not fit.
pub(super) fn reports(
    proving: &Proving,
    depth: Depth,
    progress: &dyn Progress,
    wanted: impl Fn(&FileReport, &Task) -> bool,
) -> Vec<FileReport> {
    let Proving { project, files, engine, bar } = proving;
    let asked = engine.settle_some(project, files, depth, progress, wanted);
    let mut errors = engine.settle(project, &other_files(proving), Depth::Obligations, bar);
    for report in &mut errors {
        report.components.clear();
        report
            .diagnostics
            .retain(|own| own.severity == Severity::Error || own.code.starts_with("hint-"));
    }
    errors.into_iter().filter(|file| !file.diagnostics.is_empty()).chain(asked).collect()
}

/// The reports on the files asked for, after those on every component that they build on.
fn strict_reports(proving: &Proving, depth: Depth, progress: &dyn Progress) -> Vec<FileReport> {
    let Proving { project, files, engine, bar } = proving;
    let asked = engine.settle(project, files, depth, progress);
    let assumed: FxHashSet<_> = assumed(&asked).into_iter().map(Arc::as_ptr).collect();
    let is_wanted = |model: &Arc<ComponentModel>| {
        assumed.contains(&Arc::as_ptr(model)) || files.contains(&model.path)
    };
    let mut others = engine.settle(project, &other_files(proving), depth, bar);
    for report in &mut others {
        let spans = report.source.parse.source_map();
        let unrelated = report
            .components
            .extract_if(.., |own| !is_wanted(own.model.hinted().unwrap_or(&own.model)));
        let unrelated: Vec<_> = unrelated.map(|own| spans[own.model.index].header.range).collect();
        report.diagnostics.retain(|found| {
            found.severity == Severity::Error && !found.is_about_proof
                || !unrelated.iter().any(|range| range.contains(found.range.start()))
        });
    }
    others.into_iter().chain(asked).collect()
}

/// The components that the reported ones build on, directly or not, and that have no report.
pub(super) fn assumed(reports: &[FileReport]) -> Vec<&Arc<ComponentModel>> {
    let models = || reports.iter().flat_map(|file| &file.components).map(|own| &own.model);
    let mut seen: FxHashSet<_> = models().map(Arc::as_ptr).collect();
    let built_on = models().flat_map(|model| model.foundations());
    built_on.filter(|model| seen.insert(Arc::as_ptr(model))).collect()
}

pub(super) fn exit(reports: &[FileReport], depth: Depth) -> Exit {
    let passes = |report: &FileReport| {
        !report.has_errors() && (depth == Depth::Obligations || report.is_settled())
    };
    Exit::success_if(reports.iter().all(passes))
}
