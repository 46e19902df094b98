//! An editor's folders and documents, over the files on disk. Each change gives the paths of the
//! sources that came, went or changed with it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use eventb_database::{Origin, Placement};
use eventb_logic::Name;
use eventb_syntax::items::ComponentKind;
use eventb_syntax::rodin::Pragmas;
use rustc_hash::FxHashSet;

use super::disk::real_path;
use super::kinds::{is_archive, is_model_file};
use super::ledger::{Buffer, Inventory, Ledger};
use super::survey::{Route, Survey};
use super::{Project, generated};

/// Up to this many files and folders are all looked at in well under a millisecond.
const SMALL_WORKSPACE: usize = 200;

/// What in a text decides which other files are in play.
#[derive(PartialEq, Eq)]
struct Outline {
    components: Vec<Name>,
    links: Vec<(ComponentKind, Name)>,
    needs_generated_file: bool,
}

impl Project {
    fn ledger_mut(&mut self) -> &mut Ledger {
        Arc::make_mut(&mut self.ledger)
    }

    /// The models and archives below these folders are in play.
    pub fn set_folders(&mut self, folders: Vec<PathBuf>) -> Vec<PathBuf> {
        self.ledger_mut().folders = folders;
        self.resurvey()
    }

    /// This text counts from now on, whatever the disk holds. A document that is no file has an
    /// `origin`, and a path that no file has.
    pub fn open_buffer(&mut self, path: &Path, origin: Option<Origin>, text: &str) -> Vec<PathBuf> {
        self.set_text(path, text);
        let buffers = &mut self.ledger_mut().buffers;
        buffers.retain(|other| other.path != path);
        buffers.push(Buffer { path: path.to_owned(), origin });
        self.resurvey()
    }

    /// The result leaves out the document itself, unless more than its text has changed.
    pub fn edit_buffer(&mut self, path: &Path, text: &str) -> Vec<PathBuf> {
        let before = self.outline(path);
        self.set_text(path, text);
        // Of two documents that are one file, the one that was last edited counts.
        let was_copy = self.db.placement(path).is_some_and(|own| own.origin == Origin::Copy);
        self.ledger_mut().buffers.sort_by_key(|other| other.path != path);
        if was_copy || self.outline(path) != before { self.resurvey() } else { Vec::new() }
    }

    /// Brings a file or archive into play as it is on disk, until it is closed like a buffer.
    pub fn view_file(&mut self, path: &Path) -> Vec<PathBuf> {
        if !self.ledger.viewed.iter().any(|other| other == path) {
            self.ledger_mut().viewed.push(path.to_owned());
        }
        self.resurvey()
    }

    /// Goes back to the disk, and forgets what was in play for this document alone.
    pub fn close_buffer(&mut self, path: &Path) -> Vec<PathBuf> {
        self.ledger_mut().buffers.retain(|other| other.path != path);
        self.ledger_mut().viewed.retain(|other| other != path);
        self.resurvey()
    }

    /// Catches up with all that has changed on disk.
    pub fn refresh(&mut self) -> Vec<PathBuf> {
        self.refresh_folders(|_| true)
    }

    /// Catches up with the folders of these paths and of all that they build on, which is quick
    /// however large the workspace is. A small workspace is looked at whole.
    pub fn refresh_around(&mut self, paths: &[PathBuf]) -> Vec<PathBuf> {
        if self.ledger.disk.size() <= SMALL_WORKSPACE {
            return self.refresh();
        }
        let mut near = FxHashSet::default();
        let built_on = self.dependencies_of_all(paths);
        for path in paths.iter().chain(&built_on) {
            match self.ledger.identities.get(path) {
                Some(identity) => near.extend(identity.parent().map(Path::to_owned)),
                None => {
                    near.extend([real_path(path)].into_iter().chain(path.parent().map(real_path)))
                }
            }
            let folders = self.db.placement(path).into_iter().flat_map(|own| &own.folders);
            near.extend(folders.map(|folder| folder.path.clone()));
        }
        self.refresh_folders(|folder| near.contains(folder))
    }

    /// The path by which the project knows the file that this one leads to.
    pub fn known_as(&self, path: &Path) -> PathBuf {
        if self.source(path).is_some() {
            return path.to_owned();
        }
        let real = real_path(path);
        let found = self.ledger.identities.iter().find(|own| *own.1 == real);
        found.map_or(path, |own| own.0).to_owned()
    }

    fn refresh_folders(&mut self, wanted: impl Fn(&Path) -> bool) -> Vec<PathBuf> {
        if self.ledger_mut().disk.forget_changes(wanted) { self.resurvey() } else { Vec::new() }
    }

    fn outline(&self, path: &Path) -> Option<Outline> {
        let source = self.source(path)?;
        let components = source.parse.components().iter();
        Some(Outline {
            components: components.map(|own| own.header.name.text.clone()).collect(),
            links: source.links().map(|(kind, name)| (kind, name.clone())).collect(),
            needs_generated_file: generated::is_needed_for(path, source),
        })
    }

    /// Works out afresh what is in play, and reads what it has not read before.
    fn resurvey(&mut self) -> Vec<PathBuf> {
        // An editor only shows the text of a Rodin file, where pragmas would be clutter.
        let mut survey = Survey::new(std::mem::take(&mut self.ledger_mut().disk), Pragmas::Omitted);
        let (mut unsaved, mut saved) = (Inventory::new(), Vec::new());
        for Buffer { path, origin } in &self.ledger.buffers {
            let Some(source) = self.source(path) else { continue };
            let mut placement =
                Placement { origin: origin.unwrap_or(Origin::Copy), ..Placement::default() };
            if origin.is_none() {
                let sighting = survey.sight(path, Route::Buffer);
                let index = survey.add(&sighting);
                placement.folders.push(sighting.folder.clone());
                saved.push((sighting, source));
                if survey.files[index].path == *path {
                    continue;
                }
            }
            unsaved.insert(path.clone(), (source.clone(), placement));
        }
        for folder in &self.ledger.folders {
            for sighting in survey.walk(folder).unwrap_or_default() {
                if is_model_file(&sighting.path) || is_archive(&sighting.path) {
                    survey.add(&sighting);
                }
            }
        }
        saved.iter().for_each(|(sighting, source)| survey.add_neighbours(sighting, source));
        for path in &self.ledger.viewed {
            let sighting = survey.sight(path, Route::Listed);
            let index = survey.add(&sighting);
            survey.read();
            if let Some([(None, source)]) = survey.contents(index).map(|own| &own.sources[..]) {
                survey.add_neighbours(&sighting, &source.clone());
            }
        }
        survey.read_with_named_projects();
        let walked = std::mem::take(&mut survey.walked);
        self.adopt(survey, unsaved, |file| {
            let is_inside = file.folders.iter().any(|folder| walked.contains(&folder.path));
            if is_inside { Origin::Workspace } else { Origin::Outside }
        })
    }
}
