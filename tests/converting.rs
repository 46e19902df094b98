//! `fmt`, `import` and `export`.

use eventb_syntax::encoding::{Charset, Encoding, encode};
use expect_test::expect;

use crate::support::{COUNTDOWN, Folder};

const UNTIDY: &str = "context C // é\r\nconstants n axioms @a n:NAT end";
const TIDY: &str = "context C // é\r\nconstants n\r\naxioms\r\n  @a n ∈ ℕ\r\nend\r\n";

#[track_caller]
fn succeed(folder: &Folder, arguments: &[&str]) {
    let run = folder.run(arguments);
    assert_eq!(run.code, 0, "{}{}", run.out, run.err);
}

/// The names of the obligations and properties in `path`, which has no error.
fn claims(folder: &Folder, path: &str) -> Vec<String> {
    let report = folder.check(&["--no-prove", path]);
    assert_eq!(report.code, 0, "{}", report.json);
    let names = report.all("obligations").map(|own| &own["name"]);
    names
        .chain(report.all("properties").map(|own| &own["label"]))
        .map(|name| name.to_string())
        .collect()
}

#[test]
fn fmt_keeps_encoding_and_line_ends_and_check_writes_nothing() {
    let saved = |text| {
        encode(text, &Encoding { charset: Charset::Utf16Le, byte_order_mark: true }).unwrap()
    };
    let folder = Folder::new();
    folder.write("c.eventb", saved(UNTIDY));
    let run = folder.run(&["fmt", "c.eventb", "--check"]);
    assert_eq!((run.code, run.out.as_str()), (1, "would format c.eventb\n"));
    assert_eq!(folder.bytes("c.eventb"), saved(UNTIDY));
    succeed(&folder, &["fmt", ".", "--unicode"]);
    assert_eq!(folder.bytes("c.eventb"), saved(TIDY));
    succeed(&folder, &["fmt", ".", "--check"]);
}

#[test]
fn fmt_converts_to_ascii_and_back() {
    let folder = Folder::with(COUNTDOWN);
    succeed(&folder, &["fmt", "m.eventb", "--ascii"]);
    assert!(folder.read("m.eventb").is_ascii());
    succeed(&folder, &["fmt", "m.eventb", "--unicode"]);
    assert_eq!(folder.read("m.eventb"), COUNTDOWN);
}

#[test]
fn fmt_leaves_what_it_cannot_format_and_does_the_rest() {
    let folder = Folder::with(UNTIDY);
    let (broken, legacy) = ("context B axioms @a (x end", b"context L axioms @a 1:NAT end // \xe9");
    folder.write("broken.eventb", broken);
    folder.write("legacy.eventb", legacy);
    let run = folder.run(&["fmt", "broken.eventb", "legacy.eventb", "m.eventb", "--unicode"]);
    expect![[r#"
        broken.eventb:1:21: error: this `(` is never closed with `)`
        legacy.eventb:1:1: error: the file's code page, Windows-1252, has no `∈`; save it as UTF-8 first
    "#]].assert_eq(&run.err);
    assert_eq!(
        (run.code, folder.read("broken.eventb"), folder.read("m.eventb")),
        (1, broken.into(), TIDY.into())
    );
    assert_eq!(folder.bytes("legacy.eventb"), legacy);
}

#[test]
fn a_model_survives_export_and_import() {
    for project in ["Counter", "Counter.zip"] {
        let folder = Folder::with(&COUNTDOWN.replace("x > 0", "x > 0 // not yet"));
        succeed(&folder, &["export", "m.eventb", "-o", project]);
        succeed(&folder, &["import", project, "-o", "text"]);
        assert!(folder.read("text/Countdown.eventb").contains("@grd1 x > 0 // not yet"));
        assert_eq!(claims(&folder, project), claims(&folder, "m.eventb"));
        assert_eq!(claims(&folder, "text"), claims(&folder, "m.eventb"));
    }
}

#[test]
fn nothing_is_overwritten_without_force() {
    let folder = Folder::with(COUNTDOWN);
    for (command, from, to, file) in [
        ("export", "m.eventb", "P", "P/Countdown.bum"),
        ("import", "P", "text", "text/Countdown.eventb"),
    ] {
        folder.write(file, "mine");
        let run = folder.run(&[command, from, "-o", to]);
        assert!(run.code == 2 && run.err.contains("--force"), "{}", run.err);
        assert_eq!(folder.read(file), "mine");
        assert!(!folder.path().join(to).join(".project").exists());
        succeed(&folder, &[command, from, "-o", to, "--force"]);
        assert!(folder.read(file).contains("reload"));
    }
    assert!(folder.read("P/.project").contains("<name>P</name>"));
}

#[test]
fn properties_kept_apart_go_along_both_ways() {
    let folder = Folder::with(&COUNTDOWN.replace("variables", "sees C variables"));
    folder.write("c.eventb", TIDY);
    folder.write("more.eventb", "properties of Countdown @bounded □(x ≥ 0) end");
    succeed(&folder, &["export", "more.eventb", "-o", "P"]);
    folder.write("P/Countdown.eventb", "properties of Countdown @again □(x ≥ 0) end");
    succeed(&folder, &["import", "P", "-o", "text"]);
    let mut labels = claims(&folder, "text");
    labels.retain(|name| !name.contains('/'));
    assert_eq!(labels, ["\"expires\"", "\"bounded\"", "\"again\""]);
}

#[test]
fn independent_folders_are_separate_projects() {
    let folder = Folder::new();
    folder.write("models/a/m.eventb", COUNTDOWN);
    folder.write("models/b/m.eventb", COUNTDOWN.replace("tick", "tock"));
    succeed(&folder, &["export", "models", "-o", "all.zip"]);
    succeed(&folder, &["import", "all.zip", "-o", "text"]);
    assert!(folder.read("text/a/Countdown.eventb").contains("tick"));
    assert!(folder.read("text/b/Countdown.eventb").contains("tock"));
}

#[test]
fn a_faulty_element_is_named_and_stays_an_error_after_import() {
    let folder = Folder::with(COUNTDOWN);
    succeed(&folder, &["export", "m.eventb", "-o", "P"]);
    folder.write("M.bum", folder.read("P/Countdown.bum").replace("x &gt; 0", "x &gt;"));
    let run = folder.run(&["import", "M.bum", "-o", "text"]);
    expect![[r#"
        M.bum:9:1: error: in guard grd1 of event tick: expected a formula, but the text ends
    "#]]
    .assert_eq(&run.err);
    assert_eq!(run.code, 1);
    assert_eq!(folder.check(&["--no-prove", "text"]).codes(), ["rodin-element"]);
}

#[test]
fn a_name_cannot_lead_an_export_outside_its_folder() {
    let folder = Folder::with("context `../C` end");
    let run = folder.run(&["export", "m.eventb", "-o", "P"]);
    expect![[r#"
        m.eventb:1:9: error: `../C` cannot be the name of a file
    "#]]
    .assert_eq(&run.err);
    assert_eq!((run.code, std::fs::read_dir(folder.path()).unwrap().count()), (1, 1));
}

#[test]
fn an_empty_file_makes_no_project() {
    let run = Folder::with("").run(&["export", "m.eventb", "-o", "P"]);
    assert_eq!(
        (run.code, run.err.as_str()),
        (2, "error: there is no context, machine or theory to export\n")
    );
}
