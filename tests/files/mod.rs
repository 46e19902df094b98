//! Which files the commands read, and how they write them.

mod reading;
mod writing;

use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;

use crate::support::{Folder, Run};

const NOBODY: u32 = 65534;

fn link(folder: &Folder, name: &str, target: &str) {
    let path = folder.path().join(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::os::unix::fs::symlink(target, path).unwrap();
}

fn set_mode(folder: &Folder, name: &str, mode: u32) {
    std::fs::set_permissions(folder.path().join(name), PermissionsExt::from_mode(mode)).unwrap();
}

fn is_root(folder: &Folder) -> bool {
    folder.path().metadata().unwrap().uid() == 0
}

/// Runs as a user whom permissions bind.
fn run_unprivileged(folder: &Folder, arguments: &[&str]) -> Run {
    if !is_root(folder) {
        return folder.run(arguments);
    }
    // The build folder may be closed to that user.
    let copy = folder.path().join(".executable");
    assert!(
        std::process::Command::new("cp")
            .arg(crate::support::EXECUTABLE)
            .arg(&copy)
            .status()
            .unwrap()
            .success()
    );
    set_mode(folder, "", 0o777);
    let mut command = std::process::Command::new(copy);
    Run::of(command.args(arguments).current_dir(folder.path()).uid(NOBODY).gid(NOBODY))
}
