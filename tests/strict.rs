//! What exit status 0 means, with and without `--strict`.

use crate::support::{COUNTDOWN, Folder};

const FALSE_THEOREM: &str =
    "context Base constants k axioms @type k ∈ ℕ theorem @large k > 5 end\n";

fn chain(base: &str) -> Folder {
    let folder = Folder::with("context Top extends Middle axioms theorem @some k ≥ 0 end");
    folder.write("middle.eventb", "context Middle extends Base end");
    folder.write("base.eventb", base);
    folder
}

#[test]
fn what_a_file_assumes_is_named_and_under_strict_proved() {
    let folder = chain(FALSE_THEOREM);
    let run = folder.run(&["check", "m.eventb"]);
    assert_eq!(run.code, 0);
    assert!(run.out.contains("assumed, not checked: the obligations of Base;"), "{}", run.out);
    assert!(!folder.run(&["check", "."]).out.contains("assumed"));

    let strict = folder.check(&["m.eventb", "--strict"]);
    assert_eq!(strict.code, 1);
    assert_eq!(strict.obligation("large/THM")["status"], "failed");
}

#[test]
fn strict_leaves_out_what_merely_shares_a_file_with_a_dependency() {
    let unrelated = FALSE_THEOREM.replace("Base", "Other");
    let folder = chain(&(FALSE_THEOREM.replace("k > 5", "k > −1") + &unrelated));
    let strict = folder.check(&["m.eventb", "--strict"]);
    assert_eq!((strict.code, strict.codes()), (0, vec![]));
    assert_eq!(strict.obligation("large/THM")["status"], "proved");
}

#[test]
fn convergence_without_a_variant_is_named_and_fails_under_strict() {
    let text = COUNTDOWN.replace("event tick", "convergent event tick");
    let folder = Folder::with(&text.replace("(x = 0)\n", "(x = 0) variant x\n"));
    let run = folder.run(&["check", "."]);
    assert_eq!(run.code, 0);
    assert!(run.out.contains("not checked: the convergence of Countdown.tick"), "{}", run.out);
    let strict = folder.run(&["check", ".", "--strict"]);
    assert_eq!(strict.code, 1);
    assert!(strict.out.ends_with("`--strict` fails on 1 warning\n"), "{}", strict.out);
    assert_eq!(folder.run(&["check", ".", "--strict", "--no-prove"]).code, 1);
}

#[test]
fn a_file_without_a_component_is_in_the_json_and_fails_under_strict() {
    let folder = Folder::with("// later");
    let report = folder.check(&["m.eventb"]);
    assert_eq!((report.code, report.codes()), (0, vec!["no-component"]));
    assert_eq!(folder.check(&["m.eventb", "--strict"]).code, 1);
}
