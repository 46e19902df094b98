//! `check`: its output, its options, and the files that it reads.

use expect_test::expect;
use serde_json::json;

use crate::support::{COUNTDOWN, Folder, Report, Run, items};

fn with_variant(variant: &str) -> String {
    COUNTDOWN.replace("(x = 0)\n", &format!("(x = 0)\n    variant {variant}\n"))
}

#[test]
fn json_has_statuses_counterexamples_and_traces() {
    let report = Folder::with(&with_variant("0\n  @settles ◇□(x = 0)")).check(&["m.eventb"]);
    assert_eq!((report.code, &report.json["version"]), (1, &json!(1)));
    let component = &report.json["components"][0];
    assert_eq!(
        json!([component["name"], component["kind"], component["file"]]),
        json!(["Countdown", "machine", "m.eventb"])
    );
    assert!(report.obligation("tick/inv1/INV").get("property").is_none());
    let premise = report.obligation("expires/tick/VAR_C/DEC");
    assert_eq!(
        json!([premise["property"], premise["status"], premise["counterexample"]]),
        json!(["expires", "failed", {"x": "2", "x'": "1"}])
    );
    let open = report.property("expires");
    assert_eq!(
        json!([open["status"], open["rule"], open["missing"]]),
        json!(["open", "LIVE", ["expires/tick/VAR_C/DEC"]])
    );
    let trace = &report.property("settles")["trace"];
    let states: Vec<_> = items(&trace["steps"]).map(|step| &step["state"]).collect();
    assert_eq!(states[trace["loop"].as_u64().unwrap() as usize], *states.last().unwrap());
    assert_eq!(trace["steps"][0]["event"], "INITIALISATION");
}

#[test]
fn people_see_the_source_and_a_summary() {
    let run =
        Folder::with(&with_variant("x").replace("x > 0", "x ≥ 0")).run(&["check", "m.eventb"]);
    expect![[r#"
        warning[invariant-violated]: This trace violates `inv1`.
         --> m.eventb:4:3
          |
        4 |   @inv1 x ∈ ℕ
          |   ^^^^^^^^^^^
          |
          = note:   0. INITIALISATION: x = 0
                    1. tick: x = −1
                  So the invariant is false: no stronger one can prove it.

        warning[obligation-failed]: `tick/inv1/INV` fails: x' ∈ ℕ is false when x' = −1, x = 0
          --> m.eventb:10:9
           |
         4 |   @inv1 x ∈ ℕ
           |   ----------- the invariant `inv1`
        ...
        10 |   event tick
           |         ^^^^

        warning[property-refuted]: This trace violates `expires`.
          --> m.eventb:23:3
           |
        23 |   @expires □◇(x = 0)
           |   ^^^^^^^^
           |
           = note:   0. INITIALISATION: x = 0
                     1. tick: x = −1
                   Now no event is enabled: the machine is in a deadlock, and stays in this state for ever (`ext`).

            refuted Countdown.expires

        1 component, 5 obligations (4 proved, 1 failed), 1 property (1 refuted), 0 errors
    "#]].assert_eq(&run.out);
    assert_eq!((run.code, run.err.as_str()), (1, ""));
}

#[test]
fn colour_follows_the_environment() {
    let folder = Folder::with(&with_variant("x"));
    let is_coloured = |variables: &[(&str, &str)]| {
        Run::of(
            folder.command(&["check", "."]).env_remove("NO_COLOR").envs(variables.iter().copied()),
        )
        .out
        .contains('\x1b')
    };
    assert!(is_coloured(&[("CLICOLOR_FORCE", "1")]));
    assert!(!is_coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
    assert!(!is_coloured(&[]));
}

#[test]
fn no_prove_needs_no_solver_and_speaks_of_no_proof() {
    let folder = Folder::with(COUNTDOWN);
    let run = Run::of(
        folder
            .command(&["check", ".", "--no-prove", "--format", "json"])
            .env("EVENTB_LTL_Z3", "nowhere"),
    );
    let report = Report::of(&run);
    assert_eq!((report.code, report.codes(), run.err.as_str()), (0, vec![], ""));
    assert_eq!(report.obligation("expires/tick/VAR_C/DEC")["status"], "open");
}

#[test]
fn without_a_solver_it_says_so_and_carries_on() {
    let folder = Folder::with(&with_variant("x ∗ x").replace("x − 1", "x ÷ 2"));
    let run = Run::of(
        folder
            .command(&["check", ".", "--offline", "--format", "json"])
            .env("EVENTB_LTL_Z3", "nowhere"),
    );
    let report = Report::of(&run);
    assert_eq!((report.code, &report.property("expires")["status"]), (1, &json!("open")));
    assert!(run.err.contains("nowhere"), "{}", run.err);
}

#[test]
fn a_second_check_calls_no_solver() {
    let folder = Folder::with(&with_variant("x ∗ x").replace("x − 1", "x ÷ 2"));
    let calls_none = |extra: &[&str]| {
        let run = folder.run(&[&["check", ".", "--log", "info"], extra].concat());
        assert_eq!(run.code, 0, "{}", run.out);
        assert_eq!(run.err.lines().count(), 1, "{}", run.err);
        run.err.contains("solver calls: 0\n")
    };
    assert_eq!(
        [calls_none(&[]), calls_none(&[]), calls_none(&["--no-cache"])],
        [false, true, false]
    );
    assert!(folder.cache().read_dir().unwrap().next().is_some());
}

#[test]
fn errors_have_a_line_and_a_column_in_characters() {
    for newline in ["\n", "\r\n", "\r"] {
        let text = "context C /* 𝒰 */\nconstants é\naxioms @a /* 𝒰 */ é ∈ ℕ ∧ y > 0\nend"
            .replace('\n', newline);
        let report = Folder::with(&text).check(&["m.eventb", "--no-prove"]);
        let found = &report.json["diagnostics"][0];
        assert_eq!(
            json!([found["line"], found["column"], found["severity"], found["code"]]),
            json!([3, 27, "error", "undeclared-name"])
        );
        assert_eq!(report.code, 1);
    }
}

#[test]
fn neighbours_are_read_as_needed_and_only_their_errors_shown() {
    let folder = Folder::new();
    folder.write("models/machine.eventb", COUNTDOWN);
    folder.write("models/unrelated.eventb", "machine (");
    folder.write("models/more.eventb", "properties of Countdown @again □◇(x = 0) variant x end");
    let alone = folder.check(&["models/more.eventb"]);
    assert_eq!((alone.code, alone.all("properties").count()), (0, 1));

    let together = folder.check(&["models/more.eventb", "./models/../models/machine.eventb"]);
    assert_eq!(
        (items(&together.json["components"]).count(), together.all("properties").count()),
        (1, 2)
    );

    folder.write("models/machine.eventb", COUNTDOWN.replace("x > 0", "x > y"));
    let broken = folder.check(&["models/more.eventb", "--no-prove"]);
    assert_eq!((broken.code, broken.codes()), (1, vec!["undeclared-name", "broken-dependency"]));
}

#[test]
fn a_context_is_found_next_door_though_its_machine_has_the_same_name() {
    let folder = Folder::with("machine Lift sees Lift end");
    folder.write("c.eventb", "context Lift end");
    let report = folder.check(&["m.eventb"]);
    assert_eq!((report.code, report.codes()), (0, vec![]));
}

#[test]
fn errors_in_rodin_files_name_the_element() {
    let folder = Folder::new();
    folder.write(
        "C.buc",
        r#"<?xml version="1.0"?>
<org.eventb.core.contextFile version="3">
<org.eventb.core.axiom name="a" org.eventb.core.label="axm1" org.eventb.core.predicate="1 = TRUE"/>
</org.eventb.core.contextFile>"#,
    );
    let found = &folder.check(&["C.buc"]).json["diagnostics"][0];
    assert_eq!(json!([found["file"], found["line"]]), json!(["C.buc", 3]));
    assert!(found["message"].as_str().unwrap().contains("axm1"), "{found}");
}

#[test]
fn what_cannot_be_read_is_named() {
    let folder = Folder::new();
    for (path, cause) in [("absent.eventb", "absent.eventb"), (".", "no Event-B text")] {
        let run = folder.run(&["check", path]);
        assert!(run.code == 2 && run.err.contains(cause), "{}", run.err);
    }
    for name in ["a.zip", "b.bum", "c.eventb"] {
        folder.write(name, b"\x00\x01\x02\xff not a model");
        let report = folder.check(&[name]);
        assert_eq!((report.code, report.codes()), (1, vec!["unreadable-file"]), "{name}");
    }
}

#[test]
fn a_file_with_nothing_to_check_draws_a_warning() {
    let run = Folder::with("// later").run(&["check", "m.eventb"]);
    assert_eq!(run.err, "warning: m.eventb holds no context, machine or properties\n");
}

#[test]
fn sarif_places_each_diagnostic() {
    let folder = Folder::new();
    folder.write("my model.eventb", COUNTDOWN);
    let report = Report::of(&folder.run(&["check", "my model.eventb", "--format", "sarif"]));
    let result = &report.json["runs"][0]["results"][0];
    assert_eq!(
        json!([report.json["version"], result["ruleId"], result["level"]]),
        json!(["2.1.0", "premise-failed", "warning"])
    );
    let place = &result["locations"][0]["physicalLocation"];
    assert_eq!(
        json!([place["artifactLocation"]["uri"], place["region"]["startLine"]]),
        json!(["my%20model.eventb", 23])
    );
    assert_eq!(result["relatedLocations"][0]["physicalLocation"]["region"]["startLine"], 10);
}

#[test]
fn help_has_examples_and_shells_get_completions() {
    let folder = Folder::new();
    for command in ["check", "fix", "explain", "solver"] {
        assert!(folder.run(&[command, "--help"]).out.contains(&format!("  eventb-ltl {command}")));
    }
    assert!(folder.run(&["completions", "bash"]).out.contains("--no-prove"));
    let solver = folder.run(&["solver"]).out;
    assert!(solver.starts_with("Z3 ") && solver.contains("EVENTB_LTL_Z3"), "{solver}");
    assert_eq!(folder.run(&["check", ".", "--jobs", "0"]).code, 2);
}
