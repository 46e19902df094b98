//! The cvc5 that gives second opinions. Its Python wheel has no executable, so a script drives it.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{fs, io};

use super::locate::{Origin, Solver, on_search_path, start_once};
use super::session::Brand;
use super::tether::Tether;
use crate::{Config, default_cache_dir};

const VERSION: &str = "1.4.2";
const VARIABLE: &str = "EVENTB_LTL_CVC5";
/// Not `cvc5.py`, which would hide the package.
const SCRIPT: &str = "smtlib.py";
const HOW_TO_INSTALL: &str = "Install cvc5, and put it on PATH or name it in EVENTB_LTL_CVC5.";

/// The one that the user named; or else the first that works of the fetched one, the one on `PATH`
/// and a new download.
pub(crate) fn obtain_cvc5(config: &Config) -> Result<Solver, String> {
    if let Some(named) = std::env::var_os(VARIABLE).filter(|value| !value.is_empty()) {
        let path = std::path::absolute(named).map_err(|error| error.to_string())?;
        return probe(&path, Origin::Environment).map_err(|why| format!("{VARIABLE}: {why}"));
    }
    let folder = default_cache_dir().map(|cache| cache.join(format!("cvc5-{VERSION}")));
    let places = [
        (folder.as_ref().map(|folder| folder.join(SCRIPT)), Origin::Installed),
        (on_search_path(Path::new(Brand::Cvc5.program())), Origin::SearchPath),
    ];
    let mut places = places.into_iter().filter_map(|(path, origin)| Some((path?, origin)));
    if let Some(found) = places.find_map(|(path, origin)| probe(&path, origin).ok()) {
        return Ok(found);
    }
    let Some(folder) = folder.filter(|_| !config.offline) else {
        return Err(format!("no cvc5 that works was found. {HOW_TO_INSTALL}"));
    };
    if let Some(notify) = &config.notify {
        notify(&format!("fetching cvc5 {VERSION} with pip; this happens only once"));
    }
    fetch(&folder)
        .map_err(|why| format!("could not fetch cvc5 {VERSION}: {why}. {HOW_TO_INSTALL}"))?;
    probe(&folder.join(SCRIPT), Origin::Installed)
}

fn probe(path: &Path, origin: Origin) -> Result<Solver, String> {
    if !path.is_file() {
        return Err(format!("{} is not a file", path.display()));
    }
    let version = start_once(Brand::Cvc5, path)
        .map_err(|why| format!("{} does not work as cvc5: {why}", path.display()))?;
    Ok(Solver { path: path.to_owned(), version, origin })
}

fn python() -> Option<PathBuf> {
    ["python3", "python", "py"].into_iter().find_map(|name| on_search_path(Path::new(name)))
}

/// The interpreter and its arguments, if `program` is our script.
pub(super) fn interpreted(program: &Path) -> Option<(PathBuf, Vec<String>)> {
    let script = program.to_str().filter(|_| program.ends_with(SCRIPT))?;
    Some((python()?, vec!["-I".into(), script.into()]))
}

/// Fills a folder beside `folder`, which takes its place once the solver in it has started.
fn fetch(folder: &Path) -> io::Result<()> {
    let python = python().ok_or_else(|| io::Error::other("Python was not found"))?;
    let cache = folder.parent().unwrap_or(folder);
    fs::create_dir_all(cache)?;
    let scratch = tempfile::tempdir_in(cache)?;
    let mut pip = Command::new(python);
    // Python would run a `pip.py` in the current folder, so it starts in an empty one.
    pip.current_dir(&scratch).args(["-m", "pip", "install", "--no-deps", "--only-binary=:all:"]);
    pip.args(["--quiet", "--no-input", "--disable-pip-version-check", "--retries=1"]);
    pip.args(["--target=new", &format!("cvc5=={VERSION}")]);
    pip.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::piped());
    let (child, _tether) = Tether::spawn(&mut pip)?;
    let output = child.wait_with_output()?;
    if !output.status.success() {
        return Err(io::Error::other(super::install::complaint_of_pip(&output.stderr)));
    }
    let new = scratch.path().join("new");
    fs::write(new.join(SCRIPT), include_str!("cvc5.py"))?;
    probe(&new.join(SCRIPT), Origin::Installed).map_err(io::Error::other)?;
    // What is there did not start, as happens when Python has changed.
    let _ = fs::rename(folder, scratch.path().join("old"));
    fs::rename(new, folder).or_else(|error| if folder.is_dir() { Ok(()) } else { Err(error) })
}
