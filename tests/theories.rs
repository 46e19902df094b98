//! Theories across the projects of a workspace or an archive, and through `import` and `export`.

use crate::support::{Folder, Report, items};

const MODEL: &str = "theory Parity
datatype Count case zero case more(less : Count)
operator value(c : Count) cases c case zero then 0 case more(d) then 1 + value(d)
operator half(n : ℤ) where n mod 2 = 0 is n ÷ 2
theorems @doubled ∀n·n ∈ ℕ ⇒ half(2 ∗ n) = n
end
machine M imports Parity Conditional variables c
invariants @c c ∈ Count @small value(c) ≤ 1
events event INITIALISATION then @a c ≔ zero end
  event flip then @a c ≔ COND(c = zero, more(zero), less(c)) end
end";

fn components(report: &Report) -> Vec<String> {
    let shown =
        |own: &serde_json::Value| format!("{} {}", own["kind"], own["name"]).replace('"', "");
    let mut all: Vec<String> = items(&report.json["components"]).map(shown).collect();
    all.sort();
    all
}

fn sequents(folder: &Folder, path: &str) -> Vec<String> {
    let report = folder.check(&[path, "--no-prove"]);
    assert_eq!((report.code, report.codes()), (0, vec![]), "{path}");
    let names = report.all("obligations").map(|own| own["name"].as_str().unwrap());
    let shown = |name| format!("{name}\n{}", folder.run(&["explain", "--smt", path, name]).out);
    let mut all: Vec<String> = names.map(shown).collect();
    all.sort();
    all
}

/// `ws/Models` uses the theories of the project `Shared`, which lies in the folder `ws/renamed`.
fn workspace() -> Folder {
    let folder = Folder::with(MODEL);
    assert_eq!(folder.run(&["export", "m.eventb", "-o", "Shared"]).code, 0);
    for name in [".project", "Parity.tuf", "Conditional.tuf"] {
        folder.write(&format!("ws/renamed/{name}"), folder.bytes(&format!("Shared/{name}")));
    }
    for name in ["M.bum", "TheoryPath.tul"] {
        folder.write(&format!("ws/Models/{name}"), folder.bytes(&format!("Shared/{name}")));
    }
    folder.write("ws/renamed/Parity.dtf", "never read, as its source is here");
    folder
}

#[test]
fn a_theory_is_found_in_the_project_that_its_description_names() {
    let folder = workspace();
    let all = folder.check(&["ws", "--no-prove"]);
    assert_eq!((all.code, all.codes()), (0, vec![]));
    assert_eq!(components(&all), ["machine M", "theory Conditional", "theory Parity"]);
    for path in ["ws/Models", "ws/Models/M.bum"] {
        let report = folder.check(&[path, "--no-prove"]);
        assert_eq!((report.code, components(&report)), (0, vec!["machine M".to_owned()]));
    }
    let names = [
        "renamed/.project",
        "renamed/Parity.tuf",
        "renamed/Parity.dtf",
        "renamed/Conditional.tuf",
        "Models/M.bum",
        "Models/TheoryPath.tul",
    ];
    let files = names.map(|path| eventb_syntax::rodin::File {
        path: path.into(),
        bytes: folder.bytes(&format!("ws/{path}")),
    });
    folder.write("ws.zip", eventb_syntax::rodin::write_archive(&files).unwrap());
    let archived = folder.check(&["ws.zip", "--no-prove"]);
    assert_eq!((archived.code, components(&archived)), (0, components(&all)));
}

#[test]
fn obligations_are_the_same_after_import_and_export() {
    let folder = workspace();
    let original = sequents(&folder, "m.eventb");
    assert!(original.len() >= 6, "{original:?}");
    assert_eq!(folder.run(&["import", "ws/Models", "-o", "text"]).code, 0);
    assert!(
        folder.read("text/Models/M.eventb").contains("imports renamed.Parity renamed.Conditional")
    );
    assert_eq!(folder.run(&["export", "text", "-o", "Again"]).code, 0);
    for path in ["ws", "text", "Again"] {
        assert_eq!(sequents(&folder, path), original, "{path}");
    }
}

#[test]
fn a_missing_or_unreadable_theory_is_one_error_and_the_rest_is_analysed() {
    let folder = workspace();
    let plain = Folder::with("context C constants n axioms @a n ∈ ℕ theorem @t n + 1 > 0 end");
    assert_eq!(plain.run(&["export", "m.eventb", "-o", "out"]).code, 0);
    folder.write("ws/Models/C.buc", plain.bytes("out/C.buc"));
    let check = |code: &str| {
        let report = folder.check(&["ws/Models"]);
        let diagnostics = items(&report.json["diagnostics"]);
        let errors: Vec<_> = diagnostics.filter(|own| own["severity"] == "error").collect();
        assert_eq!(
            (report.code, errors.len(), &errors[0]["code"]),
            (1, 1, &code.into()),
            "{errors:?}"
        );
        assert!(errors[0].to_string().contains("Parity"));
        assert_eq!(report.obligation("t/THM")["status"], "proved");
    };
    folder.write("ws/renamed/Parity.tuf", "<not xml");
    check("unreadable-file");
    for name in ["Parity.tuf", "Parity.dtf"] {
        std::fs::remove_file(folder.path().join("ws/renamed").join(name)).unwrap();
    }
    check("unknown-component");
}

#[test]
fn a_sign_of_a_theory_is_not_taken_for_a_built_in_operator() {
    let folder = Folder::with(
        "theory Up operator over(a : ℤ, b : ℕ1) infix is (a + b − 1) ÷ b
         theorems @own 7 over 2 = 3 end
         context C imports Up axioms theorem @t 7 over 2 = 3 end",
    );
    assert_eq!(folder.run(&["export", "m.eventb", "-o", "P"]).code, 0);
    for path in ["P/Up.tuf", "P/C.buc"] {
        folder.write(path, folder.read(path).replace("over", "/"));
    }
    folder.run(&["import", "P", "-o", "text"]);
    for path in ["P", "text"] {
        let report = folder.check(&[path]);
        assert_eq!(report.all("obligations").count(), 0, "{path}");
        assert!(report.codes().contains(&"invalid-definition"), "{:?}", report.codes());
    }
}

#[test]
fn a_constructed_refinement_imports_what_its_machine_does() {
    let model = MODEL.replace("less(c)) end", "less(c)) end properties @p □◇(c = zero)");
    let folder = Folder::with(&model);
    let run = folder.run(&["refine", "m.eventb", "p"]);
    assert_eq!(run.code, 0, "{}", run.err);
    folder.write("ahead.eventb", run.out);
    assert_eq!(folder.check(&["ahead.eventb", "--no-prove"]).code, 0);
}

#[test]
fn proof_rules_get_a_note() {
    let rule = "//@rodin <org.eventb.theory.core.proofRulesBlock><org.eventb.theory.core.rewriteRule/></org.eventb.theory.core.proofRulesBlock>";
    let report = Folder::with(&format!("theory A end\n{rule}\ntheory B end")).check(&["m.eventb"]);
    assert_eq!((report.code, report.codes()), (0, vec!["proof-rules-unused"]));
}

#[test]
fn contradictory_axioms_are_reported_in_the_theory_and_in_its_users() {
    let theory = "theory A types T operator weight(x : T) : ℤ
        axioms @up ∀x ⦂ T·weight(x) > 0 @down ∀x ⦂ T·weight(x) < 0 end";
    let folder = Folder::with("context C imports A axioms theorem @t weight(1) = 7 end");
    folder.write("a.eventb", theory);
    for path in ["a.eventb", "m.eventb"] {
        let report = folder.check(&[path]);
        assert!(
            report.code == 1 && report.codes().contains(&"contradictory-axioms"),
            "{}",
            report.json
        );
    }
}
