//! Where the solvers are.

use std::env::consts::EXE_SUFFIX;
use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use eventb_logic::{Cancel, Deadline};
use indexmap::IndexSet;

use super::install::{HOW_TO_INSTALL, installed_path};
use super::session::{Brand, Session};
use crate::{Config, Reason};

const Z3_VARIABLE: &str = "EVENTB_LTL_Z3";

/// The places where Z3 is looked for, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Setting,
    Environment,
    BesideExecutable,
    Installed,
    SearchPath,
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Origin::Setting => f.write_str("named in the settings"),
            Origin::Environment => write!(f, "named by {Z3_VARIABLE}"),
            Origin::BesideExecutable => f.write_str("beside the executable"),
            Origin::Installed => f.write_str("in the cache folder"),
            Origin::SearchPath => f.write_str("on PATH"),
        }
    }
}

/// A solver that has been seen to run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solver {
    pub path: PathBuf,
    pub version: String,
    pub origin: Origin,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solvers {
    pub z3: Solver,
    pub cvc5: Option<Solver>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Location {
    pub(super) path: PathBuf,
    pub(super) origin: Origin,
}

impl Location {
    /// What to tell the user when the program here does not behave as a solver.
    pub(super) fn complaint(&self, reason: &Reason) -> String {
        format!("{} ({}) does not work as Z3: {reason}", self.path.display(), self.origin)
    }

    pub(super) fn probe(&self, brand: Brand) -> Result<Solver, String> {
        let version = start_once(brand, &self.path).map_err(|why| self.complaint(&why))?;
        Ok(Solver { path: self.path.clone(), version, origin: self.origin })
    }
}

/// The version that the program gives, if it behaves as a solver.
pub(super) fn start_once(brand: Brand, program: &Path) -> Result<String, Reason> {
    let deadline = Deadline::after(Duration::from_secs(10), &Cancel::default());
    Ok(Session::start(brand, program, &deadline)?.version)
}

/// The solvers that a [`Prover`](crate::Prover) would use, or why there is none. Fetches nothing.
pub fn locate_solver(config: &Config) -> Result<Solvers, String> {
    let mut complaints = Vec::new();
    let mut places = find_z3(config)?.into_iter();
    let z3 = places.find_map(|own| own.probe(Brand::Z3).map_err(|why| complaints.push(why)).ok());
    let z3 = z3.ok_or_else(|| match complaints.is_empty() {
        true => format!("Z3 was not found. {HOW_TO_INSTALL}"),
        false => complaints.join("; "),
    })?;
    let cvc5 = find_cvc5(config).and_then(|location| location.probe(Brand::Cvc5).ok());
    Ok(Solvers { z3, cvc5 })
}

/// The programs to try, in order: only the one that the user named, if there is one. It is an error
/// if that is not there.
pub(super) fn find_z3(config: &Config) -> Result<Vec<Location>, String> {
    let variable = std::env::var_os(Z3_VARIABLE).filter(|value| !value.is_empty());
    let named = (config.solver.clone().map(|path| (path, Origin::Setting)))
        .or(variable.map(|value| (value.into(), Origin::Environment)));
    if let Some((path, origin)) = named {
        let is_bare = path.components().count() == 1;
        let found = is_bare.then(|| on_search_path(&path)).flatten();
        return match found.or_else(|| std::path::absolute(&path).ok().filter(|path| path.is_file()))
        {
            Some(path) => Ok(vec![Location { path, origin }]),
            None => Err(format!("Z3 is {origin} as {}, which is not a file", path.display())),
        };
    }
    let name = format!("z3{EXE_SUFFIX}");
    let places = [
        (
            std::env::current_exe().ok().map(|own| own.with_file_name(&name)),
            Origin::BesideExecutable,
        ),
        (installed_path(), Origin::Installed),
    ];
    let on_path = all_on_search_path(Path::new(&name)).into_iter();
    let places = places.into_iter().chain(on_path.map(|path| (Some(path), Origin::SearchPath)));
    let found = places.filter_map(|(path, origin)| {
        Some(Location { path: path.filter(|path| path.is_file())?, origin })
    });
    Ok(found.collect())
}

pub(super) fn find_cvc5(config: &Config) -> Option<Location> {
    let path = config.second_solver.then(|| on_search_path(Path::new(Brand::Cvc5.program())))??;
    Some(Location { path, origin: Origin::SearchPath })
}

pub(super) fn on_search_path(program: &Path) -> Option<PathBuf> {
    all_on_search_path(program).into_iter().next()
}

/// Relative folders are passed over, so that a project cannot bring its own program.
fn all_on_search_path(program: &Path) -> Vec<PathBuf> {
    let folders = std::env::var_os("PATH").unwrap_or_default();
    let candidates =
        std::env::split_paths(&folders).filter(|folder| folder.is_absolute()).flat_map(|folder| {
            [folder.join(program), folder.join(format!("{}{EXE_SUFFIX}", program.display()))]
        });
    let found: IndexSet<PathBuf> = candidates.filter(|path| path.is_file()).collect();
    found.into_iter().collect()
}
