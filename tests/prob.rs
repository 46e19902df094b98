//! `import` of ProB's formulas.

use expect_test::expect;

use crate::support::Folder;

const MODEL: &str = "machine M variables x invariants @i x ∈ ℕ events
  event INITIALISATION then @a x ≔ 1 end
  event down where @g x > 0 then @a x ≔ x − 1 end
end";

#[test]
fn formulas_keep_their_verdicts_on_a_path_that_ends() {
    let folder = Folder::with(MODEL);
    folder.write("live.ltl", "[goes_on]\nG X true\n[falls]\nG([down] => BA({x < x$0}))\n[stays]\nF unchanged({x})\n[back]\nG Y true\n");
    assert_eq!(folder.run(&["import", "live.ltl"]).code, 0);
    let report = folder.check(&["live.properties.eventb"]);
    let refuted = report.all("properties").filter(|own| own["status"] == "refuted");
    let refuted: Vec<_> = refuted.map(|own| own["label"].as_str().unwrap()).collect();
    assert_eq!(refuted, ["goes_on", "stays", "back"]);
    assert_eq!(report.all("properties").count(), 4);
}

#[test]
fn a_project_is_imported_with_its_models_and_loses_nothing() {
    let folder = Folder::with(MODEL);
    assert_eq!(folder.run(&["export", "m.eventb", "-o", "rodin"]).code, 0);
    let formulas = r#"[{"id": "a", "code": "WF(down) => F decreasing({x})"}, {"code": "F sink"}]"#;
    let machine =
        format!(r#"{{"name": "other", "location": "rodin\\M.bum", "ltlFormulas": {formulas}}}"#);
    folder.write("p.prob2project", format!(r#"{{"machines": [{machine}]}}"#));
    for arguments in
        [&["p.prob2project", "-o", "alone"][..], &["rodin", "p.prob2project", "-o", "text"]]
    {
        let run = folder.run(&[&["import"], arguments].concat());
        assert_eq!(run.code, 1);
        expect![[r#"
            p.prob2project: error: `ltl2` of M is kept as a comment: `sink` speaks of all steps from a state, not of one trace
        "#]].assert_eq(&run.err);
    }
    assert_eq!(folder.read("alone/p.properties.eventb"), folder.read("text/p.properties.eventb"));
    expect![[r#"
        properties of M
          // ProB: WF(down) => F decreasing({x})
          @a ◇(x' < x)
            fair down

          // ltl2 is not translated: `sink` speaks of all steps from a state, not of one trace
          // ProB: F sink
        end
    "#]]
    .assert_eq(&folder.read("text/p.properties.eventb"));
    assert_eq!(folder.check(&["--no-prove", "text"]).code, 0);
}

#[test]
fn what_cannot_be_imported_is_named() {
    let folder = Folder::new();
    folder.write("a.ltl", "GF{x = 0}");
    folder.write("empty.ltl", "# Nothing.");
    folder.write("cut.prob2project", "{\"machines\": [");
    let errors = ["a.ltl", "empty.ltl", "cut.prob2project"].map(|name| {
        let run = folder.run(&["import", name]);
        assert_eq!(run.code, 2);
        run.err
    });
    expect![[r#"
        error: a.ltl names no machine; give it with --machine
        error: empty.ltl holds no temporal formula
        error: cannot read cut.prob2project: it is not JSON: EOF while parsing a list at line 1 column 14
    "#]].assert_eq(&errors.concat());
    assert_eq!(folder.run(&["import", "a.ltl", "--machine", "M-1"]).code, 0);
    assert!(folder.read("a.properties.eventb").starts_with("properties of M-1\n"));
}
