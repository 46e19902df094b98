//! Whatever happens on disk and in the editor, a project that has followed it knows the same as one
//! that is read afresh.

use std::fs;
use std::path::{Path, PathBuf};

use eventb_engine::Project;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// `out` is outside the editor's folder.
const FOLDERS: [&str; 4] = ["in", "in/a", "in/b", "out"];
const NAMES: [&str; 3] = ["c.eventb", "m.eventb", ".project"];
/// The first two are of one length, so that only their contents tell them apart.
const TEXTS: [&str; 4] = [
    "context C sets S end",
    "context C sets T end",
    "machine M sees C end",
    "machine N sees a.C end",
];

#[derive(Clone, Debug)]
enum Change {
    Write(PathBuf, &'static str),
    Remove(PathBuf),
    Link { from: PathBuf, to: PathBuf },
    OpenOrEdit(PathBuf, &'static str),
    Close(PathBuf),
}

fn change() -> impl Strategy<Value = Change> {
    use proptest::sample::select;
    let folder = || select(&FOLDERS[..]).prop_map(PathBuf::from);
    let file = || (folder(), select(&NAMES[..])).prop_map(|(folder, name)| folder.join(name));
    let text = || select(&TEXTS[..]);
    prop_oneof![
        4 => (file(), text()).prop_map(|(path, text)| Change::Write(path, text)),
        1 => prop_oneof![file(), folder()].prop_map(Change::Remove),
        2 => (file(), file()).prop_map(|(from, to)| Change::Link { from, to }),
        1 => (folder(), folder()).prop_map(|(from, to)| Change::Link { from, to }),
        2 => (file(), text()).prop_map(|(path, text)| Change::OpenOrEdit(path, text)),
        1 => file().prop_map(Change::Close),
    ]
}

/// A change that the disk refuses, such as a write through a loop of links, is simply not made.
fn remove(path: &Path) {
    let _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path));
}

fn knowledge(project: &Project) -> Vec<String> {
    let describe = |path: &Path| {
        let (text, placement) =
            (project.source(path).map(|own| own.text()), project.database().placement(path));
        format!("{path:?} {text:?} {placement:?} {:?}", project.dependencies(path))
    };
    project.paths().map(describe).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: std::env::var("PROPTEST_CASES").ok().and_then(|own| own.parse().ok()).unwrap_or(64),
        rng_seed: RngSeed::Fixed(12),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn following_changes_gives_what_reading_afresh_does(changes in prop::collection::vec(change(), 1..12)) {
        let root = tempfile::tempdir().unwrap();
        let at = |path: &Path| root.path().join(path);
        let start = || {
            let mut project = Project::default();
            project.set_folders(vec![at(Path::new("in"))]);
            project
        };
        let (mut project, mut open) = (start(), Vec::<(PathBuf, &str)>::new());
        for change in changes {
            match change {
                Change::Write(path, text) => {
                    let _ = fs::create_dir_all(at(path.parent().unwrap()));
                    let _ = fs::write(at(&path), text);
                }
                Change::Remove(path) => remove(&at(&path)),
                Change::Link { from, to } => {
                    remove(&at(&from));
                    let _ = fs::create_dir_all(at(from.parent().unwrap()));
                    let _ = std::os::unix::fs::symlink(at(&to), at(&from));
                }
                Change::OpenOrEdit(path, text) => {
                    let path = at(&path);
                    if let Some(place) = open.iter().position(|own| own.0 == path) {
                        project.edit_buffer(&path, text);
                        open.remove(place);
                        open.insert(0, (path, text));
                    } else {
                        project.open_buffer(&path, None, text);
                        open.push((path, text));
                    }
                }
                Change::Close(path) => {
                    project.close_buffer(&at(&path));
                    open.retain(|own| own.0 != at(&path));
                }
            }
            project.refresh();
            let mut fresh = start();
            open.iter().for_each(|(path, text)| drop(fresh.open_buffer(path, None, text)));
            prop_assert_eq!(knowledge(&project), knowledge(&fresh));
        }
    }
}
