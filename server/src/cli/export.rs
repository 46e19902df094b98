//! `export`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use eventb_engine::Project;
use eventb_syntax::rodin::{self, File};
use eventb_syntax::{TextSize, Unit, Written};

use super::converting::{Failure, Input, open, read, save};
use super::grouping::{Group, groups};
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
        let groups = groups(&project, asked, &self.name())?;
        let translated = groups.iter().map(|group| self.translate(&project, group));
        let translated = translated.collect::<Result<Vec<_>, _>>()?;
        let Some(files) = translated.into_iter().collect::<Option<Vec<_>>>() else {
            return Ok(Exit::Unsettled);
        };
        let files = files.concat();
        let count = files.iter().map(|file| &file.path);
        let count =
            count.filter(|it| rodin::is_component_file(it) && !rodin::is_theory_path(it)).count();
        if count == 0 {
            return Err("there is no context, machine or theory to export".into());
        }
        let outputs = if self.is_archive() {
            vec![(self.output.clone(), rodin::write_archive(&files)?)]
        } else {
            let placed = files.into_iter().map(|file| (self.output.join(file.path), file.bytes));
            placed.filter(|(path, _)| !describes_rodin_project(path)).collect()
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
    fn translate(&self, project: &Project, group: &Group) -> Result<Option<Vec<File>>, Failure> {
        if group.inputs.iter().filter(|input| !input.is_readable()).count() > 0 {
            return Ok(None);
        }
        let mut inputs: Vec<&Input> =
            group.inputs.iter().filter(|own| !own.is_theory_path()).collect();
        let mut files = Vec::new();
        let mut staying = Vec::new();
        // Properties that the project keeps in a file of their own go back to that file.
        for beside in self.property_files(&group.folder)? {
            let name = beside.properties_name();
            let is_copy =
                |input: &&Input| input.holds_only_properties() && input.properties_name() == name;
            let copy = inputs.iter().position(is_copy).map(|position| inputs.remove(position));
            match (copy, beside.path.file_name()) {
                (Some(copy), Some(name)) => {
                    let path = name.to_string_lossy().into();
                    files.push(File { path, bytes: copy.bytes()? });
                }
                _ => staying.push(beside),
            }
        }
        let paths: Vec<PathBuf> = inputs.iter().map(|input| input.path.clone()).collect();
        let text = |path: &PathBuf| project.text_with_imports(path, |own| own.name.to_string());
        let texts: Vec<String> = paths.iter().map(text).collect();
        let texts = texts.iter().map(String::as_str);
        // The library comes first, so that a clash of names is reported in the user's file.
        let library = project.library_texts(&paths);
        let texts: Vec<&str> = library.iter().copied().chain(texts).collect();
        match rodin::write(&group.name, &texts) {
            Ok(written) if report_doubled_labels(&inputs, &staying) == 0 => files.extend(written),
            Ok(_) => return Ok(None),
            Err(errors) => {
                for found in errors {
                    inputs[found.text.saturating_sub(library.len())].report(&found.error);
                }
                return Ok(None);
            }
        }
        let mut parts: Vec<_> = group.folder.iter().map(|part| part.to_string_lossy()).collect();
        if parts.is_empty() && self.is_archive() {
            parts.push(group.name.as_str().into());
        }
        let prefix: String = parts.iter().map(|part| format!("{part}/")).collect();
        files.iter_mut().for_each(|file| file.path.insert_str(0, &prefix));
        Ok(Some(files))
    }

    /// The `properties of` files that lie beside Rodin's own where a project is to be written.
    fn property_files(&self, folder: &Path) -> Result<Vec<Input>, Failure> {
        let entries = std::fs::read_dir(self.output.join(folder)).into_iter().flatten().flatten();
        let mut paths: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
        let is_project = paths.iter().any(|path| rodin::is_component_file(&path.to_string_lossy()));
        paths.retain(|path| path.is_file() && path.extension().is_some_and(|it| it == "eventb"));
        if !is_project || paths.is_empty() {
            return Ok(Vec::new());
        }
        paths.sort();
        let (_, mut found) = read(&paths)?;
        found.retain(Input::holds_only_properties);
        Ok(found)
    }
}

/// Such a `.project` has its owner's name, notes and plug-ins, and needs nothing from ours.
fn describes_rodin_project(path: &Path) -> bool {
    path.ends_with(".project")
        && std::fs::read(path).is_ok_and(|bytes| {
            String::from_utf8_lossy(&bytes).contains("org.rodinp.core.rodinnature")
        })
}

/// Reports, and counts, the properties of `inputs` whose machine would have that label twice.
fn report_doubled_labels(inputs: &[&Input], staying: &[Input]) -> usize {
    let taken: BTreeMap<_, _> = staying
        .iter()
        .flat_map(|file| labels(file).map(move |(label, _)| (label, &file.path)))
        .collect();
    let mut count = 0;
    for input in inputs {
        for ((machine, label), offset) in labels(input) {
            let Some(path) = taken.get(&(machine, label)) else { continue };
            let message = format!(
                "{} already gives `{machine}` a property `{label}`; remove one of the two",
                path.display()
            );
            input.report_at(offset, &message);
            count += 1;
        }
    }
    count
}

/// The machine and the label of each property, and where the label is.
fn labels(input: &Input) -> impl Iterator<Item = ((&str, &str), TextSize)> {
    Written::all(&input.source.parse).flat_map(|written| {
        written.items.properties.iter().enumerate().map(move |(index, property)| {
            let names = (written.header().name.text.as_str(), property.label.text.as_str());
            (names, written.name_range(Unit::Property(index)).start())
        })
    })
}
