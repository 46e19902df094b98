use super::{link, run_unprivileged, set_mode};
use crate::support::{Folder, Report, Run, items};

const CONTEXT: &str = "context c0 constants top axioms @a top ∈ ℕ end\n";
const MACHINE: &str = "machine m0 sees c0 variables x invariants @t x ∈ ℕ
    events event INITIALISATION then @a x ≔ top end properties @p □(x ≥ 0) end\n";

fn files_of(report: &Report, list: &str) -> Vec<String> {
    items(&report.json[list]).map(|own| own["file"].as_str().unwrap().to_owned()).collect()
}

/// With `c0.buc` and `m0.bum` in the project `name`.
fn export(folder: &Folder, name: &str) {
    let target = folder.path().join(name);
    let source = Folder::with(&format!("{CONTEXT}{MACHINE}"));
    assert_eq!(source.run(&["export", "m.eventb", "-o", target.to_str().unwrap()]).code, 0);
}

#[test]
fn linked_folders_are_followed_and_loops_are_not() {
    let folder = Folder::new();
    folder.write("models/c.eventb", CONTEXT);
    folder.write("elsewhere/bad.eventb", "context Bad axioms @a y > 0 end");
    link(&folder, "models/more", "../elsewhere");
    link(&folder, "models/up", "..");
    link(&folder, "elsewhere/back", "../models");
    let report = folder.check(&["models", "--no-prove"]);
    assert_eq!((report.code, report.codes()), (1, vec!["undeclared-name"]));
    assert_eq!(files_of(&report, "components"), ["models/c.eventb", "models/more/bad.eventb"]);
}

#[test]
fn a_file_is_one_however_many_links_lead_to_it_and_lies_in_each_of_their_folders() {
    let folder = Folder::new();
    folder.write("shared/c.eventb", CONTEXT);
    folder.write("other/c.eventb", CONTEXT.replace('ℕ', "ℤ"));
    folder.write("app/m.eventb", MACHINE);
    folder.write("app/.project", "");
    link(&folder, "app/c.eventb", "../shared/c.eventb");
    let report = folder.check(&["app", "shared", "other"]);
    assert_eq!((report.code, report.codes()), (0, vec![]));
    assert_eq!(
        files_of(&report, "components"),
        ["shared/c.eventb", "app/m.eventb", "other/c.eventb"]
    );
}

#[test]
fn dangling_links_and_pipes_fail_unless_they_cannot_have_been_models() {
    let folder = Folder::with(CONTEXT);
    link(&folder, "notes.pdf", "nowhere");
    link(&folder, ".#m.eventb", "an editor's lock");
    assert_eq!(folder.check(&[".", "--no-prove"]).code, 0);
    link(&folder, "gone.eventb", "nowhere");
    link(&folder, "v1.2", "nowhere");
    let pipe = folder.path().join("pipe.eventb");
    assert!(std::process::Command::new("mkfifo").arg(pipe).status().unwrap().success());
    let report = folder.check(&[".", "--no-prove"]);
    assert_eq!((report.code, report.codes()), (1, vec!["unreadable-file"; 3]));
    assert_eq!(files_of(&report, "diagnostics"), ["./gone.eventb", "./pipe.eventb", "./v1.2"]);
}

#[test]
fn a_folder_that_cannot_be_listed_fails() {
    let folder = Folder::with(CONTEXT);
    folder.write("closed/m.eventb", MACHINE);
    set_mode(&folder, "closed", 0);
    let run = run_unprivileged(&folder, &["check", ".", "--no-prove", "--no-cache"]);
    set_mode(&folder, "closed", 0o755);
    assert!(
        run.code == 1 && run.out.contains("the folder cannot be read"),
        "{}{}",
        run.out,
        run.err
    );
}

#[test]
fn a_damaged_archive_among_whole_ones_fails() {
    let folder = Folder::new();
    export(&folder, "whole.zip");
    folder.write("cut.zip", &folder.bytes("whole.zip")[..100]);
    let report = folder.check(&[".", "--no-prove"]);
    assert_eq!((report.code, report.codes()), (1, vec!["unreadable-file"]));
}

#[test]
fn a_rodin_project_borrows_nothing_and_namesakes_are_told_apart() {
    let folder = Folder::new();
    export(&folder, "Lift");
    export(&folder, "Pump");
    std::fs::remove_file(folder.path().join("Pump/c0.buc")).unwrap();
    let run = folder.run(&["check", "Lift", "Pump"]);
    assert_eq!(run.code, 1);
    assert!(run.out.contains("no context named `c0` in this Rodin project"), "{}", run.out);
    let has_line = |start: &str, end: &str| {
        run.out.lines().any(|line| line.trim().starts_with(start) && line.ends_with(end))
    };
    assert!(has_line("proved m0.p", "in Lift/m0.bum") && has_line("error m0.p", "in Pump/m0.bum"));
    assert_eq!(folder.check(&[".", "--no-prove"]).codes(), ["unknown-component"]);
}

#[test]
fn a_qualified_name_reaches_into_another_project() {
    let folder = Folder::new();
    export(&folder, "Lift");
    export(&folder, "Pump");
    folder.write("App/.project", "");
    folder.write("App/m.bumx", MACHINE.replace("sees c0", "sees Mid.c1"));
    folder.write("Mid/c1.bucx", "context c1 extends Lift.c0 end");
    for path in [".", "App", "App/m.bumx"] {
        let report = folder.check(&[path, "--no-prove"]);
        assert_eq!((report.code, report.codes()), (0, vec![]));
    }
    let mut from_within = folder.command(&["check", "m.bumx", "--no-prove"]);
    assert_eq!(Run::of(from_within.current_dir(folder.path().join("App"))).code, 0);
}

#[test]
fn the_export_of_prob_is_passed_over_unless_it_is_asked_for() {
    let folder = Folder::with(CONTEXT);
    folder.write("m_mch.eventb", "package(load_event_b_project([],[],[],_Error)).\n");
    let report = folder.check(&[".", "--strict"]);
    assert_eq!((report.code, report.codes()), (0, vec![]));
    let asked = folder.check(&["m_mch.eventb"]);
    assert_eq!((asked.code, asked.codes()), (1, vec!["unreadable-file"]));
    assert!(asked.json.to_string().contains("ProB's own export"));
}

#[test]
fn camillex_text_that_needs_a_plug_in_gives_way_to_its_generated_file() {
    let folder = Folder::new();
    export(&folder, ".");
    folder.write("c0.bucx", CONTEXT);
    folder.write("m0.bumx", "machine m0 includes Part sees c0 end");
    for path in [".", "m0.bumx"] {
        let report = folder.check(&[path]);
        assert_eq!((report.code, report.codes()), (0, vec!["generated-file-used"]));
        assert_eq!(report.property("p")["status"], "proved");
    }

    // A refinement goes the same way, and so sees one form of the context.
    let refinement = MACHINE.replace("m0 sees", "m1 refines m0 sees");
    let source = Folder::with(&format!("{CONTEXT}{MACHINE}{refinement}"));
    assert_eq!(source.run(&["export", "m.eventb", "-o", "out"]).code, 0);
    folder.write("m1.bum", source.bytes("out/m1.bum"));
    folder.write("m1.bumx", refinement);
    assert_eq!(folder.check(&[".", "--no-prove"]).codes(), ["generated-file-used"; 2]);

    std::fs::remove_file(folder.path().join("m0.bum")).unwrap();
    assert!(folder.check(&["m0.bumx", "--no-prove"]).codes().contains(&"unknown-component"));
}

#[test]
fn text_that_shadows_a_rodin_file_draws_a_warning() {
    let folder = Folder::new();
    export(&folder, ".");
    folder.write("text.eventb", CONTEXT);
    for path in [".", "text.eventb"] {
        let report = folder.check(&[path, "--no-prove"]);
        assert_eq!((report.code, report.codes()), (0, vec!["shadowed-component"]));
    }
}

#[test]
fn a_long_line_is_not_quoted_once_for_each_of_its_errors() {
    let axioms: String = (0..2000).map(|index| format!("@a{index} é{index} ∈ ℕ ")).collect();
    let text = format!("context C axioms {axioms}end");
    let run = Folder::with(&text).run(&["check", "m.eventb", "--no-prove"]);
    let column = text[..text.find("é1999").unwrap()].chars().count() + 1;
    assert!(run.out.contains(&format!("m.eventb:1:{column}\n")) && !run.out.contains("@a1000"));
}
