//! Whole Rodin projects and CamilleX files, through `check`, `import` and `export`.

use crate::support::{COUNTDOWN, Folder, Run, items, repository};

/// With a copy of the project `CarPark`.
fn car_park() -> Folder {
    let folder = Folder::new();
    for entry in std::fs::read_dir(repository().join("tests/cases/rodin/CarPark")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        folder.write(&format!("CarPark/{name}"), std::fs::read(&path).unwrap());
    }
    folder
}

#[track_caller]
fn succeed(folder: &Folder, arguments: &[&str]) -> Run {
    let run = folder.run(arguments);
    assert_eq!(run.code, 0, "{}{}", run.out, run.err);
    run
}

/// The obligations and properties in `path`, all of which are proved with no diagnostic.
#[track_caller]
fn proved(folder: &Folder, path: &str) -> Vec<String> {
    let report = folder.check(&[path]);
    assert_eq!((report.code, report.codes()), (0, vec![]), "{}", report.json);
    let mut names = Vec::new();
    for component in items(&report.json["components"]) {
        for claim in items(&component["obligations"]).chain(items(&component["properties"])) {
            assert_eq!(claim["status"], "proved", "{claim}");
            let name = claim["name"].as_str().or(claim["label"].as_str()).unwrap();
            names.push(format!("{}:{name}", component["name"].as_str().unwrap()));
        }
    }
    names.sort();
    names
}

#[test]
fn a_project_is_proved_alike_before_import_after_it_and_after_export() {
    let folder = car_park();
    let original = proved(&folder, "CarPark");
    for name in ["Site:thm1/THM", "Count:empties", "Till:bank/VAR", "Till:pay and leave/inv1/INV"] {
        assert!(original.iter().any(|own| own == name), "{name} in {original:?}");
    }
    assert_eq!(succeed(&folder, &["import", "CarPark"]).err, "");
    assert!(folder.read("CarPark-text/Site.eventb").contains("fee€ // for one stay"));
    assert_eq!(proved(&folder, "CarPark-text"), original);
    succeed(&folder, &["export", "CarPark-text", "-o", "Again.zip"]);
    assert_eq!(proved(&folder, "Again.zip"), original);
}

#[test]
fn an_export_back_into_the_project_keeps_its_description_and_its_file_of_properties() {
    let folder = car_park();
    let (original, description) = (proved(&folder, "CarPark"), folder.read("CarPark/.project"));
    succeed(&folder, &["import", "CarPark", "-o", "text"]);
    let edited = folder.read("text/live.properties.eventb") + "// edited\n";
    folder.write("text/live.properties.eventb", &edited);
    assert_eq!(folder.run(&["export", "text", "-o", "CarPark"]).code, 2);
    succeed(&folder, &["export", "text", "-o", "CarPark", "--force"]);
    assert_eq!(proved(&folder, "CarPark"), original);
    assert_eq!(folder.read("CarPark/.project"), description);
    assert_eq!(folder.read("CarPark/live.eventb"), edited);
}

#[test]
fn an_export_that_would_double_a_label_writes_nothing() {
    let folder = car_park();
    succeed(&folder, &["import", "CarPark", "-o", "text"]);
    let path = |name| folder.path().join("text").join(name);
    std::fs::rename(path("live.properties.eventb"), path("other.eventb")).unwrap();
    let before = folder.read("CarPark/Count.bum");
    let run = folder.run(&["export", "text", "-o", "CarPark", "--force"]);
    assert!(
        run.err.contains("live.eventb already gives `Count` a property `empties`"),
        "{}",
        run.err
    );
    assert_eq!((run.code, folder.read("CarPark/Count.bum")), (1, before));
}

#[test]
fn an_import_into_the_project_itself_is_warned_of_and_is_never_the_default() {
    let folder = car_park();
    for source in [".", "Site.buc"] {
        let mut command = folder.command(&["import", source, "--force"]);
        let run = Run::of(command.current_dir(folder.path().join("CarPark")));
        assert!(
            run.out.ends_with("CarPark-text\n") && run.err.is_empty(),
            "{}{}",
            run.out,
            run.err
        );
        assert!(!folder.path().join("CarPark/Site.eventb").exists());
    }
    let run = succeed(&folder, &["import", "CarPark", "-o", "CarPark"]);
    assert!(run.err.starts_with("warning: CarPark now has each component twice"), "{}", run.err);
}

#[test]
fn a_guard_that_rodin_would_drop_proves_nothing() {
    let folder = car_park();
    let guard = r#"<org.eventb.core.guard name="'" org.eventb.core.label="grd1""#;
    let merged =
        format!(r#"{}0" org.eventb.core.predicate="⊤"/>{guard}"#, guard.trim_end_matches('"'));
    folder.write("CarPark/Count.bum", folder.read("CarPark/Count.bum").replacen(guard, &merged, 1));
    let report = folder.check(&["CarPark"]);
    assert!(report.code == 1 && report.codes().contains(&"rodin-element"), "{}", report.json);
    assert_eq!(report.property("empties")["status"], "error");
}

#[test]
fn only_linked_folders_share_a_project_and_no_two_share_a_name() {
    let folder = Folder::new();
    for (path, text) in [
        ("a/contexts/c.eventb", "context C end"),
        ("a/machines/m.eventb", "machine M sees C end"),
        ("v1/model/m.eventb", COUNTDOWN),
        ("v2/model/m.eventb", COUNTDOWN),
        ("w/base.eventb", "context Base end"),
        ("x/top.eventb", "context Top extends Base end"),
    ] {
        folder.write(&format!("all/{path}"), text);
    }
    succeed(&folder, &["export", "all", "-o", "out"]);
    for (project, name, files) in [
        ("a", "a", &["C.buc", "M.bum"][..]),
        ("v1/model", "v1-model", &["Countdown.bum"]),
        ("v2/model", "v2-model", &["Countdown.bum"]),
        ("w", "w", &["Base.buc", "Top.buc"]),
    ] {
        let description = folder.read(&format!("out/{project}/.project"));
        assert!(description.contains(&format!("<name>{name}</name>")), "{description}");
        let project = folder.path().join("out").join(project);
        assert!(files.iter().all(|file| project.join(file).exists()));
        assert_eq!(project.read_dir().unwrap().count(), files.len() + 1);
    }
}

#[test]
fn camille_x_declarations_are_proved_as_the_elements_they_stand_for() {
    let folder = Folder::new();
    folder.write("x/C.bucx", "context C\nset S\nconstant top : ℕ = 3\naxiom @a: top > 0");
    let machine = "machine M\nsees C\nvar x : ℕ = top\ninvariant @small: x <= 3\nvariants @v: x
        convergent event down where @g: x > 0 then @a: x ≔ x − 1 end";
    folder.write("x/M.bumx", machine);
    let names = proved(&folder, "x");
    assert!(names.iter().any(|name| name == "M:INITIALISATION/x-typeof/INV"), "{names:?}");
    succeed(&folder, &["export", "x", "-o", "P"]);
    assert_eq!(proved(&folder, "P"), names);
    folder.write("x/M.bumx", machine.replace("= top", "= top + 1"));
    assert_eq!(folder.check(&["x"]).obligation("INITIALISATION/small/INV")["status"], "failed");
}

#[test]
fn what_explain_prints_reads_back_the_same() {
    let folder = Folder::with(
        "context C sets S constants `end` g axioms @t `end` ⊆ S ∧ g ∈ ℤ → `end`
         @e finite(∅ ⦂ ℙ(S)) theorem @g ∃S·g(S) ∈ `end` end",
    );
    let out = folder.run(&["explain", "m.eventb", "g/WD"]).out;
    for part in ["`end` ⊆ S", "finite((∅ ⦂ ℙ(S)))", "∀S0·S0 ∈ dom(g) ∧ g ∈ ℤ ⇸ S\n"]
    {
        assert!(out.contains(part), "{out}");
    }
}

#[test]
fn a_project_that_is_checked_or_exported_alone_finds_the_projects_that_it_names() {
    let folder = Folder::new();
    folder.write("Core/Root.bucx", "context Root sets S end");
    folder.write("Lib/Base.bucx", "context Base extends Core.Root end");
    folder.write("App/Top.bucx", "context Top extends Lib.Base\nconstant c : S\nthm @t: S ≠ ∅");
    assert_eq!(proved(&folder, "App"), ["Top:t/THM"]);
    succeed(&folder, &["export", "App/Top.bucx", "-o", "P"]);
    assert!(folder.read("P/Top.buc").contains(r#"target="Base""#));
    assert_eq!(proved(&folder, "P"), ["Top:t/THM"]);
}
