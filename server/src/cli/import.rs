//! `import`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use eventb_database::ComponentModel;
use eventb_engine::{Format, Project};
use eventb_syntax::rodin;

use super::converting::{Failure, Input, read, relative_folders, save};
use super::human::sanitised;
use super::import_prob::{self, is_prob_file};
use super::{Exit, Outcome, note, print, start_threads};

const EXAMPLES: &str = "\
Examples:
  eventb-ltl import bridge.zip
  eventb-ltl import workspace/Bridge -o bridge/ --force
  eventb-ltl import liveness.ltl --machine Bridge2";

/// Turn a Rodin project into text, a file for each component, or ProB's formulas into properties
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Import {
    /// Project folders, .zip archives, .buc, .bum and .tuf files, or .ltl and .prob2project files
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The folder to write to; by default NAME-text, beside the project, or that of ProB's file
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// The machine that the formulas of an .ltl file speak of
    #[arg(long, value_name = "NAME")]
    machine: Option<String>,
    /// Overwrite files that exist
    #[arg(long)]
    force: bool,
}

impl Import {
    pub(super) fn run(mut self) -> Outcome {
        start_threads(None)?;
        let formulas: Vec<PathBuf> = self.paths.extract_if(.., |path| is_prob_file(path)).collect();
        let (project, mut inputs) =
            if self.paths.is_empty() { Default::default() } else { read(&self.paths)? };
        let has_rodin = inputs.iter().any(|input| !input.source.is_text());
        let output = match (&self.output, formulas.first().filter(|_| !has_rodin)) {
            (_, None) if !has_rodin => {
                return Err("there is no .buc, .bum or .tuf file to import".into());
            }
            (Some(output), _) => output.clone(),
            (None, Some(first)) => first.with_file_name("."),
            (None, None) => self.default_output()?,
        };
        // Properties beside the components go along, but not the text of an earlier import.
        inputs
            .retain(|input| !input.source.is_text() || has_rodin && input.holds_only_properties());
        let (mut files, mut is_whole, mut shadowed) = (Vec::new(), true, BTreeSet::new());
        add_theories(&project, &mut inputs);
        let folders = relative_folders(&inputs)?;
        let folder_of =
            |path: &Path| Some(&folders[inputs.iter().position(|own| own.path == path)?]);
        for (input, folder) in inputs.iter().zip(&folders) {
            is_whole &= input.is_readable();
            let name_of = |theory: &ComponentModel| {
                let other = folder_of(&theory.path).filter(|other| *other != folder);
                match other.and_then(|other| other.file_name()) {
                    Some(project) => format!("{}.{}", project.display(), theory.name),
                    None => theory.name.to_string(),
                }
            };
            let folder: PathBuf = output.join(folder).components().collect();
            match &input.source.format {
                Format::Rodin(imported) => {
                    imported.problems.iter().for_each(|problem| input.report(problem));
                    is_whole &= imported.problems.is_empty();
                    if input.is_theory_path() {
                        continue;
                    }
                    let text = project.text_with_imports(&input.path, name_of);
                    let original = folder.join(input.path.file_name().unwrap_or_default());
                    files.push((original.with_extension("eventb"), text.into_bytes()));
                    shadowed.extend(original.exists().then_some(folder));
                }
                Format::Text(_) if !is_same_folder(input.folder(), &folder) => {
                    files.push((folder.join(input.properties_name()), input.bytes()?));
                }
                _ => {}
            }
        }
        for path in &formulas {
            let translated = import_prob::translate(path, &self.paths, self.machine.as_deref())?;
            is_whole &= translated.is_whole;
            let path = output.join(translated.file_name).components().collect();
            files.push((path, translated.text.into_bytes()));
        }
        save(&files, self.force)?;
        for folder in shadowed {
            note(sanitised(&format!(
                "warning: {} now has each component twice; text files there, `properties of` \
                 included, build on the new texts and no longer follow edits made in Rodin",
                folder.display()
            )));
        }
        let noun = if files.len() == 1 { "file" } else { "files" };
        print(format_args!("wrote {} {noun} to {}\n", files.len(), output.display()))?;
        Ok(Exit::success_if(is_whole))
    }

    /// `NAME-text`, beside the project or the archive and so never inside it.
    fn default_output(&self) -> Result<PathBuf, Failure> {
        let source = self.paths.first().ok_or("there is nothing to import")?.canonicalize()?;
        let is_component = rodin::is_component_file(&source.to_string_lossy()) && source.is_file();
        let project = source.parent().filter(|_| is_component).unwrap_or(&source);
        let name = if project.is_dir() { project.file_name() } else { project.file_stem() };
        let name = name.ok_or("give -o, the folder to write to")?.to_string_lossy();
        Ok(project.with_file_name(format!("{name}-text")))
    }
}

/// Adds the Rodin theories that `inputs` use, which may lie in other projects.
fn add_theories(project: &Project, inputs: &mut Vec<Input>) {
    let paths: Vec<PathBuf> = inputs.iter().map(|input| input.path.clone()).collect();
    let mut needed = project.dependencies_of_all(&paths);
    needed.retain(|path| rodin::is_theory_file(&path.to_string_lossy()) && !paths.contains(path));
    inputs.extend(needed.into_iter().filter_map(|path| Input::of(project, path)));
}

fn is_same_folder(one: &Path, other: &Path) -> bool {
    let real = |folder| Path::new(".").join(folder).canonicalize().ok();
    real(one).is_some_and(|one| Some(one) == real(other))
}
