//! Where a file lies, which decides the components that its names can mean.

use std::path::{Path, PathBuf};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Placement {
    /// A file lies in several folders if symbolic links lead to it, and in none if it is not saved.
    pub folders: Vec<Folder>,
    pub origin: Origin,
    /// What the `.project` of its Rodin project calls that.
    pub project_name: Option<String>,
    /// The Rodin file that was generated from this one and is read in its place. A file that has
    /// one contributes no components.
    pub superseded_by: Option<PathBuf>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Folder {
    pub path: PathBuf,
    /// The root of the Rodin project that it belongs to.
    pub project: Option<PathBuf>,
}

/// Why a file is in play. Of two components that are equally near, the lesser origin wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    /// It is in the editor's folders, or was read by a command.
    #[default]
    Workspace,
    /// It is outside the editor's folders, and is open or lies beside a file that is.
    Outside,
    /// It is a new document that has no file yet.
    Untitled,
    /// It is another view of a file, such as an old revision. Only other copies build on it.
    Copy,
}

impl Placement {
    /// That of a file of which only the path is known.
    pub fn of(path: &Path) -> Placement {
        let folder = Folder { path: path.parent().unwrap_or(path).to_owned(), project: None };
        Placement { folders: vec![folder], ..Placement::default() }
    }

    pub fn shares_folder(&self, other: &Placement) -> bool {
        self.folders.iter().any(|own| other.folders.iter().any(|other| own.path == other.path))
    }

    /// Whether their folders lie side by side, as the projects of a workspace do.
    pub(crate) fn shares_workspace(&self, other: &Placement) -> bool {
        let is_beside =
            |own: &Folder| other.folders.iter().any(|it| it.path.parent() == own.path.parent());
        self.folders.iter().any(is_beside)
    }

    /// Whether a lookup from here may leave for the other file. A Rodin project is closed.
    pub(crate) fn reaches(&self, other: &Placement) -> bool {
        let reaches = |own: &Folder| {
            own.project.is_none() || other.folders.iter().any(|other| other.project == own.project)
        };
        self.folders.is_empty() || self.folders.iter().any(reaches) || self.shares_folder(other)
    }
}
