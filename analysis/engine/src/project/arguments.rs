//! The files that a command's arguments stand for.

use std::path::{Path, PathBuf};
use std::{fmt, fs};

use eventb_database::Origin;
use eventb_syntax::rodin::Pragmas;
use indexmap::IndexSet;

use super::kinds::{is_archive, is_model_file};
use super::ledger::Inventory;
use super::survey::{Route, Sighting, Survey};
use super::{Project, Source};

/// A path that was asked for and holds nothing to read.
#[derive(Debug)]
pub struct LoadError {
    pub path: PathBuf,
    pub reason: String,
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot read {}: {}", self.path.display(), self.reason)
    }
}

impl std::error::Error for LoadError {}

/// A file that was asked for, with its place among those of the survey.
type Asked = (usize, Sighting);

impl Project {
    /// Reads files, folders and archives, and those neighbours that they need. The result is the
    /// files that were asked for, each once and spelled as it was. What cannot be read in a folder
    /// is among them, as a source that says why.
    pub fn open(paths: &[PathBuf]) -> Result<(Project, Vec<PathBuf>), LoadError> {
        let (mut survey, mut asked) =
            (Survey::new(Default::default(), Pragmas::Written), Vec::new());
        for path in paths {
            let error = |reason: String| LoadError { path: path.clone(), reason };
            let found = find(&mut survey, path).map_err(|cause| error(cause.to_string()))?;
            if found.iter().all(|own| sources(&survey, own.0).next().is_none()) {
                return Err(error("it holds no Event-B text and no Rodin component".to_owned()));
            }
            asked.extend(found);
        }
        for (index, sighting) in &asked {
            // The entries of an archive have no neighbours but one another.
            let sources = survey.contents(*index).map(|own| own.sources.clone());
            if let Some([(None, source)]) = sources.as_deref() {
                survey.add_neighbours(sighting, source);
            }
        }
        survey.read_with_named_projects();
        let mut files = IndexSet::new();
        for (index, _) in asked {
            let entries = survey.contents(index).into_iter().flat_map(|own| &own.sources);
            files.extend(entries.map(|own| survey.files[index].path_of(own.0.as_deref())));
        }
        let mut project = Project::default();
        project.adopt(survey, Inventory::new(), |_| Origin::Workspace);
        let generated = files.iter().filter_map(|path| project.superseded_by(path));
        files.extend(generated.map(Path::to_owned).collect::<Vec<_>>());
        Ok((project, files.into_iter().collect()))
    }
}

fn sources(survey: &Survey, index: usize) -> impl Iterator<Item = &Source> {
    survey.contents(index).into_iter().flat_map(|own| &own.sources).map(|own| &*own.1)
}

fn read(survey: &mut Survey, sightings: Vec<Sighting>) -> Vec<Asked> {
    let asked = sightings.into_iter().map(|own| (survey.add(&own), own)).collect();
    survey.read();
    asked
}

fn find(survey: &mut Survey, path: &Path) -> std::io::Result<Vec<Asked>> {
    if !fs::metadata(path)?.is_dir() {
        let sighting = survey.sight(path, Route::Argument);
        return Ok(read(survey, vec![sighting]));
    }
    let Some(all) = survey.walk(path) else {
        return fs::read_dir(path).map(|_| Vec::new());
    };
    let (lost, files): (Vec<_>, Vec<_>) = all.into_iter().partition(|own| own.is_lost_folder);
    let (models, others) = files.into_iter().partition(|own| is_model_file(&own.path));
    let mut found = read(survey, models);
    found.retain(|own| !sources(survey, own.0).any(Source::is_prob_export));
    if found.is_empty() {
        found = read(survey, others);
        found.retain(|(index, sighting)| {
            is_archive(&sighting.path)
                || survey.contents(*index).is_some_and(|own| own.is_unreadable)
                || sources(survey, *index).any(|source| !source.parse.components().is_empty())
        });
    }
    found.extend(read(survey, lost));
    Ok(found)
}
