//! Finds the files in play, and gives each one identity however many paths lead to it.

use std::collections::VecDeque;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use eventb_database::Folder;
use eventb_syntax::items::ComponentKind;
use eventb_syntax::rodin::{Pragmas, follows_theory_path, is_safe_file_name, is_theory_path};
use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::contents::Contents;
use super::disk::{Disk, project_around, real_path};
use super::kinds::{is_archive, is_hints_file, is_model_file, is_rodin_file, may_be_model_file};
use super::listing::{Entry, Kind, Listing};
use super::{Source, generated};

/// One path that leads to a file.
pub(super) struct Sighting {
    pub(super) path: PathBuf,
    /// The file's real path.
    identity: PathBuf,
    /// The real folder that `path` is in.
    pub(super) folder: Folder,
    route: Route,
    /// Whether it is, or may have been, a folder that cannot be listed.
    pub(super) is_lost_folder: bool,
}

/// How a path was come by. A file is known by the path with the least route.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Route {
    Buffer,
    Argument,
    Listed,
    Linked,
}

pub(super) struct File {
    pub(super) path: PathBuf,
    pub(super) folders: Vec<Folder>,
    pub(super) route: Route,
}

/// It reads nothing that the survey before it has read, and keeps only what it needs itself.
pub(super) struct Survey {
    earlier: Disk,
    pragmas: Pragmas,
    pub(super) disk: Disk,
    /// By identity.
    pub(super) files: IndexMap<PathBuf, File>,
    /// The real folders that walks have entered.
    pub(super) walked: FxHashSet<PathBuf>,
    /// One spelling for each real folder, so that the paths of neighbours differ in the name alone.
    spellings: FxHashMap<PathBuf, PathBuf>,
    searched_for_neighbours: FxHashSet<(PathBuf, Option<OsString>)>,
    named_projects: FxHashSet<PathBuf>,
}

impl Survey {
    pub(super) fn new(earlier: Disk, pragmas: Pragmas) -> Survey {
        let (disk, files, walked, spellings, searched_for_neighbours, named_projects) =
            Default::default();
        Survey {
            earlier,
            pragmas,
            disk,
            files,
            walked,
            spellings,
            searched_for_neighbours,
            named_projects,
        }
    }

    fn real_path(&mut self, path: &Path) -> PathBuf {
        let resolve = || self.earlier.real_paths.remove(path).unwrap_or_else(|| real_path(path));
        self.disk.real_paths.entry(path.to_owned()).or_insert_with(resolve).clone()
    }

    fn project_around(&mut self, folder: &Path) -> Option<PathBuf> {
        let find =
            || self.earlier.projects.remove(folder).unwrap_or_else(|| project_around(folder));
        self.disk.projects.entry(folder.to_owned()).or_insert_with(find).clone()
    }

    fn listing(&mut self, folder: &Path) -> Arc<Listing> {
        let read = || {
            self.earlier.listings.remove(folder).unwrap_or_else(|| {
                let (stamp, listing) = Listing::read(folder);
                (stamp, Arc::new(listing))
            })
        };
        self.disk.listings.entry(folder.to_owned()).or_insert_with(read).1.clone()
    }

    /// A file that the user has named or opened, which need not exist.
    pub(super) fn sight(&mut self, path: &Path, route: Route) -> Sighting {
        let parent = path.parent().unwrap_or(Path::new(""));
        let real_folder = self.real_path(parent);
        let folder = Folder { project: self.project_around(&real_folder), path: real_folder };
        let spelled = self.spellings.entry(folder.path.clone()).or_insert_with(|| parent.into());
        let known_as = match path.file_name() {
            Some(name) if route != Route::Buffer => spelled.join(name),
            _ => path.to_owned(),
        };
        let identity = identity(path, self.real_path(path));
        Sighting { path: known_as, identity, folder, route, is_lost_folder: false }
    }

    fn sight_entry(&mut self, spelled: &Path, folder: &Folder, entry: &Entry) -> Sighting {
        let spelled = self.spellings.entry(folder.path.clone()).or_insert_with(|| spelled.into());
        let path = spelled.join(&entry.name);
        let real = entry.target.clone().unwrap_or_else(|| folder.path.join(&entry.name));
        Sighting {
            identity: identity(&path, real),
            path,
            folder: folder.clone(),
            route: if entry.target.is_some() { Route::Linked } else { Route::Listed },
            is_lost_folder: entry.kind == Kind::Folder || entry.may_be_lost_folder(),
        }
    }

    /// The files below a folder that may hold models, and the folders that cannot be listed.
    /// Hidden ones and those of build tools are left out. `None` if it cannot be listed itself.
    pub(super) fn walk(&mut self, root: &Path) -> Option<Vec<Sighting>> {
        let real = self.real_path(root);
        if self.listing(&real).is_unreadable {
            return None;
        }
        let mut walk = Walk::default();
        let folder = Folder { project: self.project_around(&real), path: real };
        walk.linked.push_back((root.to_owned(), folder));
        while let Some((spelled, folder)) = walk.linked.pop_front() {
            self.enter(&spelled, folder, &mut walk);
        }
        Some(walk.found)
    }

    fn enter(&mut self, spelled: &Path, folder: Folder, walk: &mut Walk) {
        if !walk.entered.insert(folder.clone()) {
            return;
        }
        self.walked.insert(folder.path.clone());
        for entry in &self.listing(&folder.path).entries {
            let name = Path::new(&entry.name);
            if entry.kind != Kind::Folder {
                let is_wanted = is_model_file(name) || is_archive(name) || may_be_model_file(name);
                if is_wanted || entry.may_be_lost_folder() {
                    walk.found.push(self.sight_entry(spelled, &folder, entry));
                }
                continue;
            }
            let real = entry.target.clone().unwrap_or_else(|| folder.path.join(name));
            // A link that leads upwards is a loop.
            if entry.name == "node_modules" || folder.path.starts_with(&real) {
                continue;
            }
            let listing = self.listing(&real);
            if listing.is_unreadable {
                walk.found.push(self.sight_entry(spelled, &folder, entry));
            } else if !listing.is_cache {
                let own = match entry.target {
                    Some(_) => self.project_around(&real),
                    None => listing.is_project.then(|| real.clone()),
                };
                let below = Folder { project: own.or_else(|| folder.project.clone()), path: real };
                match entry.target {
                    Some(_) => walk.linked.push_back((spelled.join(name), below)),
                    None => self.enter(&spelled.join(name), below, walk),
                }
            }
        }
    }

    /// Brings a file into play, and gives its place among `files`.
    pub(super) fn add(&mut self, sighting: &Sighting) -> usize {
        let Sighting { path, folder, route, .. } = sighting;
        let entry = self.files.entry(sighting.identity.clone());
        let index = entry.index();
        let file = entry.or_insert_with(|| File {
            path: path.clone(),
            folders: Vec::new(),
            route: *route,
        });
        if *route < file.route {
            (file.path, file.route) = (path.clone(), *route);
        }
        if !file.folders.contains(folder) {
            file.folders.push(folder.clone());
        }
        index
    }

    /// Adds the files beside this one that bear on it: all models if it names a component that it
    /// does not hold, and otherwise the Rodin files of its own components, and its theory path.
    pub(super) fn add_neighbours(&mut self, of: &Sighting, source: &Source) {
        let (file, spelled) = (&of.path, of.path.parent().unwrap_or(Path::new("")));
        self.add_named_projects(&of.folder.path, source);
        let needs_all = source.names_others() || generated::is_needed_for(file, source);
        let search = (of.folder.path.clone(), file.extension().map(Into::into));
        if needs_all && !self.searched_for_neighbours.insert(search) {
            return;
        }
        let components = source.parse.components().iter();
        let own: FxHashSet<&str> = components.map(|own| own.header.name.text.as_str()).collect();
        let is_wanted = |name: &Path| match needs_all {
            true => {
                is_model_file(name)
                    || is_archive(name)
                    || name.extension() == file.extension()
                    || may_be_model_file(file) && may_be_model_file(name)
            }
            false => {
                let stem = || name.file_stem().and_then(|stem| stem.to_str()).unwrap_or_default();
                is_rodin_file(name) && own.contains(stem())
                    || is_theory_path(&name.to_string_lossy())
                        && follows_theory_path(&file.to_string_lossy())
                    || is_hints_file(name)
            }
        };
        for entry in &self.listing(&of.folder.path).entries {
            if entry.kind != Kind::Folder && is_wanted(Path::new(&entry.name)) {
                let sighting = self.sight_entry(spelled, &of.folder, entry);
                self.add(&sighting);
            }
        }
    }

    /// Adds the models of `../Lib` for a source in this real folder that names `Lib.Base`.
    fn add_named_projects(&mut self, folder: &Path, source: &Source) {
        let links = source.parse.components().iter().flat_map(|own| own.header.links());
        for (kind, word) in links {
            let name = word.qualified().map(|own| own.0).filter(|name| is_safe_file_name(name));
            let (Some(name), Some(above)) = (name, folder.parent()) else { continue };
            let mut name = OsString::from(name);
            if kind == ComponentKind::Theory && !source.is_text() {
                let own = || folder.file_name().unwrap_or_default().to_owned();
                name = self.folder_of_project(above, &name).unwrap_or_else(own);
            }
            let real = self.real_path(&above.join(&name));
            if !self.named_projects.insert(real.clone()) {
                continue;
            }
            let own = self.spellings.get(folder).map_or(folder, PathBuf::as_path);
            let shorter = own.parent().filter(|shorter| real_path(shorter) == above);
            let spelled = shorter.map_or_else(|| own.join(".."), Into::into).join(name);
            let project = Folder { project: self.project_around(&real), path: real };
            for entry in &self.listing(&project.path).entries {
                if entry.kind != Kind::Folder && is_model_file(Path::new(&entry.name)) {
                    let sighting = self.sight_entry(&spelled, &project, entry);
                    self.add(&sighting);
                }
            }
        }
    }

    /// The folder of a workspace that holds the Rodin project of this name.
    fn folder_of_project(&mut self, workspace: &Path, name: &OsStr) -> Option<OsString> {
        let listing = self.listing(workspace);
        let mut folders: Vec<_> =
            listing.entries.iter().filter(|own| own.kind == Kind::Folder).collect();
        folders.sort_by_key(|entry| entry.name != name);
        let is_it = |entry: &&Entry| {
            let real = entry.target.clone().unwrap_or_else(|| workspace.join(&entry.name));
            self.listing(&real).project_name.as_ref().map_or(&*entry.name, OsStr::new) == name
        };
        folders.into_iter().find(is_it).map(|entry| entry.name.clone())
    }

    /// Reads the files that are not yet read, then the projects that those name, and so on.
    pub(super) fn read_with_named_projects(&mut self) {
        let mut next = 0;
        while next < self.files.len() {
            self.read();
            for index in std::mem::replace(&mut next, self.files.len())..self.files.len() {
                if let Some([(None, source)]) = self.contents(index).map(|own| &own.sources[..]) {
                    let (folder, source) =
                        (self.files[index].folders[0].path.clone(), source.clone());
                    self.add_named_projects(&folder, &source);
                }
            }
        }
    }

    /// Reads the files that are not yet read. The disk does not count for one that is open.
    pub(super) fn read(&mut self) {
        let mut unread = Vec::new();
        for (identity, file) in self.files.iter().filter(|own| own.1.route != Route::Buffer) {
            // What was read by another path is watched by that path, which may lead elsewhere now.
            let earlier = self.earlier.contents.remove(identity);
            if let Some(contents) = earlier.filter(|own| own.path == file.path) {
                self.disk.contents.insert(identity.clone(), contents);
            } else if !self.disk.contents.contains_key(identity) {
                unread.push((identity, file));
            }
        }
        let read = |(identity, file): (&PathBuf, &File)| {
            (
                identity.clone(),
                Contents::read(&file.path, file.route == Route::Argument, self.pragmas),
            )
        };
        self.disk.contents.par_extend(unread.into_par_iter().map(read));
    }

    /// What the file at this place among `files` holds, once it is read.
    pub(super) fn contents(&self, index: usize) -> Option<&Contents> {
        self.disk.contents.get(self.files.get_index(index)?.0)
    }
}

#[derive(Default)]
struct Walk {
    found: Vec<Sighting>,
    entered: FxHashSet<Folder>,
    /// Linked folders come last, so that a folder is known by its own path where that is walked.
    linked: VecDeque<(PathBuf, Folder)>,
}

/// A Rodin component takes its name from its file, so a link of another name is another component.
fn identity(path: &Path, real: PathBuf) -> PathBuf {
    match path.file_name() {
        Some(name) if is_rodin_file(path) && real.file_name() != Some(name) => real.join(name),
        _ => real,
    }
}
