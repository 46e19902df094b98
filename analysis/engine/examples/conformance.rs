//! Compares our obligations with Rodin's, and checks that conversions keep every sequent.
//!
//! `cargo run --release --example conformance -- FOLDER`, where each folder below FOLDER that holds
//! models is a project. Its `expected.json`, if any, lists Rodin's obligations by component.

#![allow(clippy::print_stdout)]

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::path::{Path, PathBuf};

use eventb_engine::{Depth, Engine, FileReport, Project, Settings, Severity};
use eventb_logic::Digest;
use eventb_prover::{Config, Prover};
use eventb_syntax::items::ComponentKind;
use eventb_syntax::{Notation, format, rodin};

type Fallible<T> = Result<T, Box<dyn Error>>;

/// Sequents by `component: obligation`.
type Sequents = BTreeMap<String, Digest>;

fn key(component: &str, obligation: &str) -> String {
    format!("{component}: {}", obligation.split('/').map(str::trim).collect::<Vec<_>>().join("/"))
}

fn reports(project: &Project, files: &[PathBuf]) -> Vec<FileReport> {
    Engine::new(Prover::new(Config::default()), Settings::default()).settle(
        project,
        files,
        Depth::Obligations,
        &(),
    )
}

fn sequents(reports: &[FileReport]) -> Sequents {
    let components = reports.iter().flat_map(|file| &file.components);
    let all = components.flat_map(|component| {
        let premises = component.properties.iter().flat_map(|property| &property.premises);
        let obligations = component.obligations.iter().chain(premises.map(|premise| &premise.1));
        obligations.map(|own| (key(&component.model.name, &own.name), own.sequent.digest()))
    });
    all.collect()
}

fn project_of(texts: impl IntoIterator<Item = (PathBuf, impl AsRef<str>)>) -> Project {
    let mut project = Project::default();
    texts.into_iter().for_each(|(path, text)| project.set_text(&path, text.as_ref()));
    project
}

/// Those of every component in play, with the theories of other projects.
fn all_sequents(project: &Project, files: &[PathBuf]) -> Sequents {
    sequents(&reports(project, &[files, &project.dependencies_of_all(files)].concat()))
}

/// The obligations of a proof rule, which we pass over.
fn is_of_proof_rule(obligation: &str) -> bool {
    let kind = obligation.split('/').nth(1);
    kind.is_some_and(|kind| matches!(kind, "S-INF" | "WD-INF" | "S" | "WD-S" | "WD-C" | "C"))
}

/// The project as text, after an export of that, and in ASCII.
fn conversions(project: &Project, files: &[PathBuf]) -> Fallible<[(&'static str, Project); 3]> {
    let all: BTreeSet<PathBuf> =
        files.iter().cloned().chain(project.dependencies_of_all(files)).collect();
    let all = all.iter().filter(|path| !rodin::is_theory_path(&path.to_string_lossy()));
    let texts: Vec<String> =
        all.map(|path| project.text_with_imports(path, |own| own.name.to_string())).collect();
    let texts: Vec<&str> = texts.iter().map(String::as_str).collect();
    let written = rodin::write("project", &texts).map_err(|errors| format!("{errors:?}"))?;
    let components = written.iter().filter(|file| rodin::is_component_file(&file.path));
    let exported = components
        .map(|file| {
            let text = rodin::read(&file.path, &file.bytes)?.parse.text().to_owned();
            Ok((Path::new("project").join(&file.path), text))
        })
        .collect::<Fallible<Vec<_>>>()?;
    let in_ascii =
        |text: &&str| format(text, Notation::Ascii).map_err(|errors| format!("{errors:?}"));
    let ascii: Vec<String> = texts.iter().map(in_ascii).collect::<Result<_, _>>()?;
    let numbered = || (0..).map(|index| PathBuf::from(format!("{index}.eventb")));
    Ok([
        ("import", project_of(numbered().zip(texts))),
        ("export", project_of(exported)),
        ("fmt --ascii", project_of(numbered().zip(ascii))),
    ])
}

fn expected(folder: &Path) -> Fallible<Option<BTreeSet<String>>> {
    #[derive(serde::Deserialize)]
    struct Expected {
        obligations: BTreeMap<String, BTreeMap<String, String>>,
    }
    let Ok(bytes) = std::fs::read(folder.join("expected.json")) else { return Ok(None) };
    let Expected { obligations } = serde_json::from_slice(&bytes)?;
    Ok(Some(
        obligations
            .iter()
            .flat_map(|(component, all)| all.keys().map(|name| key(component, name)))
            .collect(),
    ))
}

#[derive(Default)]
struct Totals {
    projects: usize,
    errors: usize,
    changed: usize,
    expected: usize,
    missing: usize,
    extra: usize,
    of_rules: usize,
}

fn compare(folder: &Path, totals: &mut Totals) -> Fallible<()> {
    let (project, files) = Project::open(&[folder.to_owned()])?;
    let (name, reports) = (folder.display(), reports(&project, &files));
    totals.projects += 1;
    for file in &reports {
        for error in file.diagnostics.iter().filter(|found| found.severity == Severity::Error) {
            let place = file.source.place(error.range.start());
            println!(
                "error    {}:{}: {}",
                file.path.display(),
                place.line,
                place.prefix(&error.message)
            );
            totals.errors += 1;
        }
    }
    let ours = sequents(&reports);
    let before = all_sequents(&project, &files);
    for (conversion, converted) in conversions(&project, &files)? {
        if all_sequents(&converted, &Vec::from_iter(converted.paths().map(Into::into))) != before {
            println!("changed  {name} after {conversion}");
            totals.changed += 1;
        }
    }
    if let Some(mut expected) = expected(folder)? {
        let models = reports.iter().flat_map(|file| &file.components).map(|own| &own.model);
        for theory in models.filter(|model| model.kind == ComponentKind::Theory) {
            let prefix = key(&theory.name, "");
            let is_rule = |key: &String| key.strip_prefix(&prefix).is_some_and(is_of_proof_rule);
            totals.of_rules += expected.extract_if(.., is_rule).count();
        }
        totals.expected += expected.len();
        for missing in expected.iter().filter(|key| !ours.contains_key(*key)) {
            println!("missing  {name} {missing}");
            totals.missing += 1;
        }
        for extra in ours.keys().filter(|key| !expected.contains(*key)) {
            println!("extra    {name} {extra}");
            totals.extra += 1;
        }
    }
    Ok(())
}

fn main() -> Fallible<()> {
    let root = std::env::args_os().nth(1).ok_or("usage: conformance FOLDER")?;
    let mut totals = Totals::default();
    for entry in walkdir::WalkDir::new(root).sort_by_file_name() {
        let folder = entry?.into_path();
        let is_project = folder.read_dir().is_ok_and(|mut entries| {
            entries.all(|entry| entry.is_ok_and(|entry| entry.path().is_file()))
        });
        if is_project {
            compare(&folder, &mut totals)?;
        }
    }
    let Totals { projects, errors, changed, expected, missing, extra, of_rules } = totals;
    let share = |count: usize| 100.0 * count as f64 / expected.max(1) as f64;
    println!("{projects} projects, {errors} errors, {changed} conversions that change a sequent");
    let found = expected - missing;
    println!(
        "{found} of Rodin's {expected} obligations ({:.2}%), and {extra} more ({:.2}%)",
        share(found),
        share(extra)
    );
    if of_rules > 0 {
        println!("{of_rules} obligations of proof rules are not counted");
    }
    Ok(())
}
