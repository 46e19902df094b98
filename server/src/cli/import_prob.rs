//! `import` of ProB's `.ltl` and `.prob2project` files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use eventb_database::{ComponentModel, SymbolKind};
use eventb_syntax::items::ComponentKind;
use eventb_syntax::limits::MAX_PROB_FILE_SIZE;
use eventb_syntax::prob::{self, Machine, Section};

use super::converting::{Failure, read};
use super::human::sanitised;
use super::note;

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(wanted))
}

pub(super) fn is_prob_file(path: &Path) -> bool {
    !path.is_dir() && (has_extension(path, "ltl") || has_extension(path, "prob2project"))
}

/// The properties of one of ProB's files.
pub(super) struct Translated {
    pub(super) file_name: String,
    pub(super) text: String,
    /// No formula was left as a comment.
    pub(super) is_whole: bool,
}

/// Machines are looked for in `models`, and then where the file says or lies. `machine` is that of
/// an `.ltl` file.
pub(super) fn translate(
    path: &Path,
    models: &[PathBuf],
    machine: Option<&str>,
) -> Result<Translated, Failure> {
    let shown = sanitised(&path.display().to_string());
    let sections =
        sections(path).map_err(|cause| sanitised(&format!("cannot read {shown}: {cause}")))?;
    let (given, folder) = (machines_in(models), Path::new(".").join(path.parent().unwrap_or(path)));
    let mut beside: Vec<(PathBuf, Vec<Arc<ComponentModel>>)> = Vec::new();
    let (mut blocks, mut is_whole) = (Vec::new(), true);
    for section in sections.iter().filter(|own| !own.entries.is_empty()) {
        let location = section.location.as_ref().map(|own| folder.join(own.replace('\\', "/")));
        let home = location.as_deref().and_then(Path::parent).unwrap_or(&folder).to_owned();
        if beside.iter().all(|(known, _)| *known != home) {
            beside.push((home.clone(), machines_in(&model_files(&home))));
        }
        let near = beside.iter().filter(|(known, _)| *known == home).flat_map(|own| &own.1);
        let known: Vec<&ComponentModel> = given.iter().chain(near).map(|own| &**own).collect();
        let name = match (&location, machine) {
            (Some(location), _) => located_name(location, &known),
            (None, Some(name)) => name.to_owned(),
            (None, None) => evident_name(
                path,
                &known[..if given.is_empty() { known.len() } else { given.len() }],
            )
            .ok_or_else(|| format!("{shown} names no machine; give it with --machine"))?,
        };
        let (text, refused) =
            written(section, &name, known.into_iter().find(|own| own.name == name));
        for own in &refused {
            note(sanitised(&format!(
                "{shown}: error: `{}` of {name} is kept as a comment: {}",
                own.label, own.reason
            )));
        }
        is_whole &= refused.is_empty();
        blocks.push(text);
    }
    if blocks.is_empty() {
        return Err(format!("{shown} holds no temporal formula").into());
    }
    let file_name = format!("{}.properties.eventb", stem(path));
    Ok(Translated { file_name, text: blocks.join("\n"), is_whole })
}

fn sections(path: &Path) -> Result<Vec<Section>, Failure> {
    let metadata = path.metadata()?;
    if !metadata.is_file() || metadata.len() > MAX_PROB_FILE_SIZE as u64 {
        return Err(
            format!("it is not a plain file of at most {} MiB", MAX_PROB_FILE_SIZE >> 20).into()
        );
    }
    let text = eventb_syntax::encoding::decode(&std::fs::read(path)?)?.text;
    Ok(prob::read_file(&text, has_extension(path, "prob2project"))?)
}

/// Not those of the folders within, since a project may name any folder.
fn model_files(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let holds_machines = |path: &PathBuf| {
        path.is_file() && ["eventb", "bum", "bumx"].iter().any(|own| has_extension(path, own))
    };
    let mut paths: Vec<PathBuf> = paths.filter(holds_machines).collect();
    paths.sort();
    paths
}

/// None if there are none: most formulas can be translated without their machine.
fn machines_in(paths: &[PathBuf]) -> Vec<Arc<ComponentModel>> {
    let Ok((project, inputs)) = read(paths) else { return Vec::new() };
    let models = inputs.iter().flat_map(|input| project.database().models(&input.path));
    models.filter(|model| model.kind == ComponentKind::Machine).collect()
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// Rodin exports the machine `M` to ProB as `M_mch.eventb`.
fn located_name(location: &Path, known: &[&ComponentModel]) -> String {
    let stem = stem(location);
    let is_export = has_extension(location, "eventb") && known.iter().all(|own| own.name != stem);
    stem.strip_suffix("_mch").filter(|_| is_export).unwrap_or(&stem).to_owned()
}

/// The machine that is called like the file, or the only one.
fn evident_name(path: &Path, known: &[&ComponentModel]) -> Option<String> {
    let only = known.first().filter(|first| known.iter().all(|own| own.name == first.name));
    known.iter().find(|own| own.name == stem(path)).or(only).map(|own| own.name.to_string())
}

fn written(
    section: &Section,
    name: &str,
    model: Option<&ComponentModel>,
) -> (String, Vec<prob::Refused>) {
    let variables: Option<Vec<&str>> =
        model.filter(|own| own.header.findings.is_whole()).map(|own| {
            let variables =
                own.header.symbols.iter().filter(|own| own.1.kind == SymbolKind::Variable);
            variables.map(|(name, _)| name.as_str()).collect()
        });
    let labels: Vec<&str> =
        model.iter().flat_map(|own| &own.properties).map(|own| own.label.as_str()).collect();
    prob::properties_text(
        section,
        &Machine { name, variables: variables.as_deref(), labels: &labels },
    )
}
