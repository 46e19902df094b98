//! Which solver is used when there are several, of which some are played by shell scripts.

use std::process::Command;

use crate::support::{Folder, Report, Run, Z3};

const NUMBERS: &str = "context C axioms theorem @t ∀x·x > 1 ⇒ x ∗ x > x end";

/// Gives `$ANSWER` to every script, and keeps what it was asked beside itself.
pub(crate) const STAND_IN: &str = r#"while read -r line; do
  echo "$line" >> "$0.asked"
  case "$line" in
    *get-info*) echo '(:version "stand-in")' ;;
    *check-sat*) echo "$ANSWER" ;;
    *get-unsat-core*) echo '()' ;;
    '(echo '*) line=${line#*\"}; echo "${line%\"*}" ;;
  esac
done"#;

pub(crate) fn install(folder: &Folder, path: &std::path::Path, script: &str) {
    folder.write("script", format!("#!/bin/sh\n{script}\n"));
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    // A file that this process had open for writing may be held by a child of another test.
    let mut install = Command::new("install");
    assert!(install.arg(folder.path().join("script")).arg(path).status().unwrap().success());
}

/// Checks with a Z3 that always gives up, and tells what cvc5 was asked.
fn with_cvc5(model: &str, answer: &str) -> (Run, String) {
    let folder = Folder::with(model);
    let programs = folder.path().join("bin");
    install(&folder, &programs.join("cvc5"), STAND_IN);
    install(&folder, &programs.join("z3"), &format!("ANSWER=unknown\n{STAND_IN}"));
    let mut check = folder.command(&["check", "m.eventb", "--format", "json"]);
    check.env("EVENTB_LTL_Z3", programs.join("z3"));
    let run = Run::of(check.env("PATH", &programs).env("ANSWER", answer));
    (run, std::fs::read_to_string(programs.join("cvc5.asked")).unwrap_or_default())
}

#[test]
fn a_z3_that_does_not_start_hides_no_other() {
    let folder = Folder::with(NUMBERS);
    let [broken, working] = ["broken", "working"].map(|name| folder.path().join(name));
    install(&folder, &folder.cache().join("z3-5.5.0/z3"), "exit 127");
    install(&folder, &broken.join("z3"), "exit 127");
    let run = |arguments: &[&str]| {
        let path = std::env::join_paths([&broken, &working]).unwrap();
        Run::of(folder.command(arguments).env_remove("EVENTB_LTL_Z3").env("PATH", path))
    };
    let complaint = run(&["solver"]).err;
    assert!(
        complaint.contains("in the cache folder") && complaint.contains("on PATH"),
        "{complaint}"
    );

    install(&folder, &working.join("z3"), &format!("exec '{}' \"$@\"", Z3.display()));
    assert_eq!(run(&["solver", "--path"]).out.trim(), working.join("z3").to_str().unwrap());
    let check = run(&["check", "m.eventb", "--offline", "--format", "json"]);
    assert_eq!(Report::of(&check).obligation("t/THM")["status"], "proved");
    assert!(check.err.contains("does not work as Z3"), "{}", check.err);
}

#[test]
fn cvc5_gets_what_z3_leaves() {
    let (run, asked) = with_cvc5(NUMBERS, "unsat");
    assert!(asked.contains("(set-logic ALL)"), "{asked}");
    assert_eq!(Report::of(&run).obligation("t/THM")["status"], "proved");
}

#[test]
fn an_error_of_cvc5_is_logged_and_decides_nothing() {
    let (run, _) = with_cvc5(NUMBERS, "(error \"no such sort\")\nunsat");
    assert_eq!(Report::of(&run).obligation("t/THM")["status"], "open");
    assert!(run.err.contains("cvc5 failed") && run.err.contains("no such sort"), "{}", run.err);
}

#[test]
fn cvc5_is_not_asked_about_sets_of_sets() {
    let model = "context C sets S axioms theorem @t ∀u·u ⊆ ℙ(S) ∧ finite(u) ∧ card(u) = 2 ⇒ (∃v, w·v ∈ u ∧ w ∈ u ∧ v ≠ w) end";
    let (run, asked) = with_cvc5(model, "unsat");
    assert_eq!(asked, "");
    assert_eq!(Report::of(&run).obligation("t/THM")["status"], "open");
}
