//! `export`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use eventb_engine::Project;
use eventb_syntax::rodin::{self, File};

use super::converting::{Input, open, relative_folders, save};
use super::{Exit, Outcome, print};

const EXAMPLES: &str = "\
Examples:
  eventb-ltl export bridge/ -o Bridge
  eventb-ltl export lift.eventb -o Lift.zip";

/// Write a project that Rodin can open, with the properties kept where Rodin ignores them
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Export {
    /// Files or folders; the components that they build on go along
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The project's folder, or a .zip archive
    #[arg(short, long, value_name = "PATH")]
    output: PathBuf,
    /// Overwrite files that exist
    #[arg(long)]
    force: bool,
}

impl Export {
    pub(super) fn run(self) -> Outcome {
        let (project, asked) = open(&self.paths)?;
        let (inputs, spans_folders) = with_dependencies(&project, asked);
        let mut projects: BTreeMap<PathBuf, Vec<&Input>> = BTreeMap::new();
        for (input, folder) in inputs.iter().zip(relative_folders(&inputs)?) {
            // Rodin's components see only their own project.
            projects
                .entry(if spans_folders { PathBuf::new() } else { folder })
                .or_default()
                .push(input);
        }
        let translated: Vec<_> =
            projects.iter().map(|(folder, inputs)| self.translate(folder, inputs)).collect();
        let Some(files) = translated.into_iter().collect::<Option<Vec<_>>>() else {
            return Ok(Exit::Unsettled);
        };
        let files = files.concat();
        let count = files.len() - projects.len();
        if count == 0 {
            return Err("there is no context or machine to export".into());
        }
        let outputs = if self.is_archive() {
            vec![(self.output.clone(), rodin::write_archive(&files)?)]
        } else {
            files.into_iter().map(|file| (self.output.join(file.path), file.bytes)).collect()
        };
        save(&outputs, self.force)?;
        let noun = if count == 1 { "component" } else { "components" };
        print(format_args!("wrote {count} {noun} to {}\n", self.output.display()))?;
        Ok(Exit::Success)
    }

    fn is_archive(&self) -> bool {
        self.output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("zip"))
    }

    /// The name of the output, even if that is given as `.`.
    fn name(&self) -> String {
        let path = self.output.canonicalize().unwrap_or_else(|_| self.output.clone());
        let name = if self.is_archive() { path.file_stem() } else { path.file_name() };
        name.map_or("Project".into(), |name| name.to_string_lossy().into_owned())
    }

    /// The files of one project, by their paths in the output. Reports why, if there are none.
    fn translate(&self, folder: &Path, inputs: &[&Input]) -> Option<Vec<File>> {
        if inputs.iter().filter(|input| !input.is_readable()).count() > 0 {
            return None;
        }
        let mut parts: Vec<String> =
            folder.iter().map(|part| part.to_string_lossy().into()).collect();
        let name = parts.last().cloned().unwrap_or_else(|| self.name());
        if parts.is_empty() && self.is_archive() {
            parts.push(name.clone());
        }
        let prefix: String = parts.iter().map(|part| format!("{part}/")).collect();
        let texts: Vec<&str> = inputs.iter().map(|input| input.source.text()).collect();
        let files = rodin::write(&name, &texts)
            .map_err(|errors| {
                errors.iter().for_each(|found| inputs[found.text].report(&found.error))
            })
            .ok()?;
        Some(
            files
                .into_iter()
                .map(|file| File { path: format!("{prefix}{}", file.path), ..file })
                .collect(),
        )
    }
}

/// Adds the files that `inputs` need, and says whether one needs a file of another folder.
fn with_dependencies(project: &Project, mut inputs: Vec<Input>) -> (Vec<Input>, bool) {
    let mut known: BTreeSet<PathBuf> = inputs.iter().map(|input| input.path.clone()).collect();
    let (mut next, mut spans_folders) = (0, false);
    while let Some(input) = inputs.get(next) {
        let mut needed = project.dependencies(&input.path);
        spans_folders |= needed.iter().any(|path| path.parent() != input.path.parent());
        needed.retain(|path| known.insert(path.clone()));
        inputs.extend(needed.into_iter().filter_map(|path| Input::of(project, path)));
        next += 1;
    }
    (inputs, spans_folders)
}
