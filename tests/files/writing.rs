use std::os::unix::fs::{MetadataExt, chown};
use std::process::Command;

use super::{NOBODY, is_root, run_unprivileged, set_mode};
use crate::support::{COUNTDOWN, Folder};

const UNTIDY: &str = "context   C   end";

#[test]
fn fix_and_fmt_go_on_past_a_file_that_cannot_be_written() {
    let folder = Folder::new();
    for name in ["A", "B", "C"] {
        let text = COUNTDOWN.replace("machine Countdown", &format!("machine   {name}"));
        folder.write(&format!("{name}.eventb"), text);
    }
    set_mode(&folder, "B.eventb", 0o444);
    let before = folder.read("B.eventb");
    let run = folder.run(&["fix", "A.eventb", "B.eventb", "C.eventb"]);
    assert!(run.code == 2 && run.err.contains("cannot write B.eventb"), "{}", run.err);
    let listed = ["A.eventb: expires:", "B.eventb: expires:", "C.eventb: expires:"];
    assert_eq!(listed.map(|line| run.out.contains(line)), [true, false, true], "{}", run.out);
    assert!(run.out.contains("open B.expires") && run.out.contains("proved C.expires"));
    assert!(folder.read("C.eventb").contains("variant x"));

    assert_eq!(folder.run(&["fmt", "."]).code, 2);
    assert!(folder.read("C.eventb").starts_with("machine C"));
    assert_eq!(folder.read("B.eventb"), before);
}

#[test]
fn hard_links_stay_joined() {
    for (command, text) in [("fmt", UNTIDY), ("fix", COUNTDOWN)] {
        let folder = Folder::with(text);
        let paths = ["m.eventb", "twin.eventb"].map(|name| folder.path().join(name));
        std::fs::hard_link(&paths[0], &paths[1]).unwrap();
        let run = folder.run(&[command, "."]);
        assert_eq!(run.code, 0, "{}", run.err);
        assert_ne!(folder.read("twin.eventb"), text);
        assert_eq!(paths.map(|path| path.metadata().unwrap().nlink()), [2, 2]);
        assert_eq!(folder.path().read_dir().unwrap().count(), 2);
    }
}

/// Only root can make another user's file. For others this shows that their own stays theirs.
#[test]
fn a_file_keeps_its_owner() {
    let folder = Folder::with(UNTIDY);
    let path = folder.path().join("m.eventb");
    if is_root(&folder) {
        chown(&path, Some(NOBODY - 1), Some(NOBODY - 1)).unwrap();
    }
    set_mode(&folder, "m.eventb", 0o666);
    let facts = || path.metadata().map(|own| (own.uid(), own.gid(), own.mode())).unwrap();
    let before = facts();
    for run in [Folder::run, run_unprivileged] {
        folder.write("m.eventb", UNTIDY);
        assert_eq!(run(&folder, &["fmt", "m.eventb"]).code, 0);
        assert_ne!(folder.read("m.eventb"), UNTIDY);
        assert_eq!(facts(), before);
    }
}

#[test]
fn a_diff_applies_whatever_the_file_is_called() {
    let names = ["my model.eventb", "a b/\"é\"\t\\.eventb", " marked.eventb"];
    let folder = Folder::new();
    names.iter().for_each(|name| folder.write(name, COUNTDOWN));
    folder.write(names[2], format!("\u{feff}{}", COUNTDOWN.replacen('\n', " ", 21)));
    folder.write("changes", folder.run(&[&["fix", "--diff"], &names[..]].concat()).out);
    let mut patch = Command::new("patch");
    patch.args(["-p0", "-F0", "--batch", "-i", "changes"]).current_dir(folder.path());
    let output = patch.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
    assert!(names.iter().all(|name| folder.read(name).contains("variant x")));
}

/// The command reads its arguments in order, so the pipe holds it after it has read the others.
#[test]
fn nothing_rests_on_a_context_that_changes_during_the_run() {
    for command in ["fix", "check"] {
        let text = COUNTDOWN.replace("Countdown", "Countdown sees C");
        let folder = Folder::with(&text);
        folder.write("c.eventb", "context C end");
        let pipe = folder.path().join("pipe");
        assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
        let run = std::thread::scope(|scope| {
            scope.spawn(|| {
                let mut pipe = std::fs::File::create(&pipe).unwrap();
                folder.write("c.eventb", "context C sets S end");
                std::io::Write::write_all(&mut pipe, b"context D end").unwrap();
            });
            folder.run(&[command, "m.eventb", "c.eventb", "pipe"])
        });
        assert!(run.code == 2 && run.err.contains("c.eventb changed"), "{}", run.err);
        assert_eq!(folder.read("m.eventb"), text);
    }
}
