//! Hints: what they prove, what that rests on, and what happens when they do not fit.

use expect_test::expect;
use serde_json::json;

use crate::support::{Folder, Report};

/// Its theorem needs an induction whose claim is stronger than the goal.
const SQUARES: &str = "\
context C
constants f
axioms
  @type f ∈ ℕ → ℤ
  @zero f(0) = 0
  @step ∀n·n ∈ ℕ ⇒ f(n + 1) = f(n) + 2
  @spare f(0) < 1
  theorem @t f(1000) ≠ 7
end
";

const INDUCTION: &str = "\
    have @all ∀n·n ∈ ℕ ⇒ f(n) = 2 ∗ n proof
      fix n
      induct n
      case n = 0 by zero
      apply ih with n − 1
      apply step with n − 1
      only ∅
    end
    only all";

fn hinted(model: &str, of: &str, hints: &str) -> Folder {
    Folder::with(&format!("{model}\nhints of {of}\n{hints}\nend\n"))
}

fn check(model: &str, of: &str, hints: &str) -> Report {
    hinted(model, of, hints).check(&["m.eventb"])
}

fn theorem(axioms: &str, steps: &str) -> Report {
    check(
        &format!("context C constants n S axioms @n n ∈ ℕ @S S ⊆ ℕ {axioms} end"),
        "C",
        &format!("@t/THM {steps}"),
    )
}

#[test]
fn a_hint_proves_from_the_hypotheses_that_its_steps_and_leaves_use() {
    let report = check(SQUARES, "C", &format!("@t/THM\n{INDUCTION}"));
    let proved = report.obligation("t/THM");
    assert_eq!((report.code, report.codes(), &proved["hint"]["unproved"]), (0, vec![], &json!([])));
    let axioms = proved["restsOn"]["axioms"].as_array().unwrap();
    assert!(axioms.contains(&json!("step")) && axioms.contains(&json!("zero")), "{proved}");
    assert_eq!(report.json["components"].as_array().unwrap().len(), 1);
}

#[test]
fn every_step_proves_something() {
    for (claim, steps) in [
        ("∃k·k > n", "witness n + 1"),
        ("∃j,k·j > n ∧ k > j", "witness _, n + 2 witness n + 1"),
        ("S ⊆ S ∪ {n} ∧ (n > 0 ⇒ n ≥ 1)", "split proof fix x end assume"),
        ("S ∩ ℕ = S", "split proof fix x end fix x"),
        ("n ≥ 0", "suffices n + 1 > 0 obtain @k k where k = n + 1 case @c k > 3 by c, k"),
        ("(∃k·k < n ∧ k > 0) ⇒ n > 1", "assume have @h ∃k·k < n ∧ k > 0 obtain j from h"),
        ("n ≥ 0", "have @h ∀k·k ∈ ℕ ⇒ k ≥ 0 by ∅ use h with n only C.n"),
        ("finite(S) ⇒ card(S) ≥ 0", "assume induct S varying n"),
    ] {
        let report = theorem(&format!("theorem @t {claim}"), steps);
        let hint = &report.obligation("t/THM")["hint"];
        assert_eq!((report.code, report.codes()), (0, vec![]), "{steps}: {}", report.json);
        assert_eq!(hint["unproved"], json!([]), "{steps}");
    }
}

#[test]
fn a_false_obligation_fails_whatever_its_hint() {
    for (claim, steps, code) in [
        ("∀k·k ∈ ℕ ⇒ k = n", "fix n", Some("hint-misfit")),
        ("n ≠ 3", "induct n", Some("hint-open")),
        ("n ≠ 3", "have 1 ÷ 0 = 1 ÷ 0 have ⊥", Some("hint-open")),
        ("∀k·∃j·j = k ∧ j = n", "fix k witness k", Some("hint-open")),
        ("n ≠ 3", "have ⊥ proof reviewed \"surely\" end", None),
        ("n ≠ 3", "reviewed \"surely\"", None),
    ] {
        let report = theorem(&format!("theorem @t {claim}"), steps);
        assert_eq!(report.obligation("t/THM")["status"], "failed", "{steps}");
        assert_eq!(report.codes().into_iter().find(|own| own.starts_with("hint")), code, "{steps}");
    }
}

#[test]
fn a_hint_that_does_not_fit_or_matches_nothing_is_a_warning() {
    let model = "context C constants n axioms @n n ∈ ℕ theorem @t n ≥ 0 theorem @u n > −1 end";
    let hints = "@t/THM witness 1\n@_/THM only gone\n@v/THM\n@t/THM have m = 1\nend\nhints of D";
    let run = hinted(model, "C", hints).run(&["check", "m.eventb"]);
    let warnings: Vec<&str> = run.out.lines().filter(|line| line.contains("warning")).collect();
    expect![[r#"
        warning[hint-misfit]: this does not fit `t/THM`: the goal is not an ∃
        warning[hint-misfit]: this does not fit `u/THM`: no hypothesis here has the label `gone`
        warning[hint-unused]: `C` has no obligation or premise `v/THM`
        warning[hint-unused]: another hint goes before this one for `t/THM`
        warning[hint-unused]: there is no component named `D`"#]]
    .assert_eq(&warnings.join("\n"));
    assert_eq!(run.code, 0);
}

#[test]
fn a_step_owes_the_well_definedness_of_what_it_brings_in() {
    let report = theorem("theorem @t ∃k·k = k + 0 ∗ n", "witness 1 ÷ n");
    let leaf = &report.obligation("t/THM")["hint"]["unproved"][0];
    assert_eq!((&leaf["goal"], &leaf["status"]), (&json!("n ≠ 0"), &json!("failed")));
}

/// That no cube is the sum of two is true, and beyond the prover.
const CUBES: &str = "\
machine M variables x y z
invariants @x x ∈ ℕ1 @y y ∈ ℕ1 @z z ∈ ℕ1 INVARIANT
events
  event INITIALISATION then @a x, y, z ≔ 1, 1, 1 end
  event pick then @a x, y, z :∣ x' > 0 ∧ y' > 0 ∧ z' > 0 end
properties
  @p □(x ∗ x ∗ x + y ∗ y ∗ y ≠ z ∗ z ∗ z)
end";

#[test]
fn what_is_reviewed_is_open_and_what_rests_on_it_is_conditional() {
    let invariant = "@cubes x ∗ x ∗ x + y ∗ y ∗ y ≠ z ∗ z ∗ z";
    for (invariant, pattern) in [(invariant, "pick/cubes/INV"), ("", "p/pick/_")] {
        let model = CUBES.replace("INVARIANT", invariant);
        let folder = hinted(&model, "M", &format!("@{pattern} reviewed \"Euler, 1770\""));
        let report = folder.check(&["m.eventb", "--timeout", "400", "--budget", "2"]);
        let reviewed = report.all("obligations").find(|own| own["reviewed"] == true).unwrap();
        assert_eq!((&reviewed["status"], report.code), (&json!("open"), 1));
        assert_eq!(reviewed["reason"], "reviewed: Euler, 1770");
        assert_eq!(report.property("p")["status"], "conditional", "{}", report.json);
        assert_eq!(report.property("p")["missing"], json!([reviewed["name"]]));
    }
}

#[test]
fn a_property_rests_on_what_only_a_step_of_a_hint_uses() {
    let model = "machine M variables x invariants @x x ∈ ℤ @bad ∀k·k = x ⇒ k < 5
        events event INITIALISATION then @a x ≔ 0 end
        event up where @g x < 9 then @a x ≔ x + 1 end
        properties @p □(x < 20) end";
    let report = check(model, "M", "@p/up/_ apply bad with x only ∅");
    assert_eq!(report.property("p")["status"], "conditional", "{}", report.json);
    assert_eq!(report.property("p")["missing"], json!(["up/bad/INV"]));
}

#[test]
fn explain_shows_the_leaves_that_are_left() {
    let folder = hinted(SQUARES, "C", "@t/THM\n  have @odd f(1) = 3\n  reviewed \"by hand\"");
    let run = folder.run(&["explain", "m.eventb", "t/THM", "--timeout", "500"]);
    let leaves = run.out.split_once("\nm.eventb").unwrap().1;
    assert!(leaves.starts_with(":13: the goal f(1) = 3 "), "{leaves}");
    assert!(leaves.contains("m.eventb:14: the goal f(1000) ≠ 7 is reviewed: by hand"), "{leaves}");
}

#[test]
fn hints_lie_beside_a_rodin_file_and_go_through_export_and_import() {
    let hints = format!("// Why.\nhints of C\n  // How.\n  @t/THM\n{INDUCTION} // So.\nend\n");
    let folder = Folder::with(SQUARES);
    assert_eq!(folder.run(&["export", "m.eventb", "-o", "P"]).code, 0);
    folder.write("P/C.hints.eventb", &hints);
    for path in ["P/C.buc", "P"] {
        assert!(folder.check(&[path]).obligation("t/THM")["hint"]["leaves"].is_u64(), "{path}");
    }
    assert_eq!(folder.run(&["import", "P", "-o", "copied"]).code, 0);
    assert_eq!(folder.read("copied/C.hints.eventb"), hints);
    assert_eq!(folder.run(&["export", "copied/C.eventb", "-o", "Q.zip"]).code, 0);
    assert_eq!(folder.check(&["Q.zip"]).code, 0);
    assert_eq!(folder.run(&["import", "Q.zip", "-o", "back"]).code, 0);
    let stored = hints.replace("// Why.\nhints of C\n", "hints of C\n  // Why.\n");
    assert_eq!(folder.read("back/C.eventb").split_once("end\n\n").unwrap().1, stored);
}

#[test]
fn fmt_lays_out_steps_and_leaves_their_words_free_as_names() {
    let model = "context hints constants have proof axioms @only have = 1 @by proof = have \
        theorem @t proof = 1 end";
    let hints = "@t/THM @u/THM have @h have : NAT proof case proof=2 proof only `only` end\n\
        end reviewed \"a  \\\"b\\\"\" @_/WD only {}";
    let folder = hinted(model, "hints", hints);
    assert_eq!(folder.run(&["fmt", "m.eventb", "--unicode"]).code, 0);
    expect![[r#"
        hints of hints
          @t/THM @u/THM
            have @h have ∈ ℕ proof
              case proof = 2 proof
                only `only`
              end
            end
            reviewed "a  \"b\""
          @_/WD
            only ∅
        end
    "#]]
    .assert_eq(folder.read("m.eventb").split_once("end\n").unwrap().1);
    assert!(folder.check(&["m.eventb"]).obligation("t/THM")["hint"]["misfit"].is_null());
}

#[test]
fn a_syntax_error_costs_only_its_own_hint() {
    let deep = "case n = 0 proof ".repeat(60);
    for broken in ["have", "fix", "use n", "reviewed", "assume by n", "have n = 0 proof", &deep] {
        let report = theorem("theorem @t n ≥ 0", &format!("only n\n@u/THM {broken}\n@v/THM"));
        let errors = report.codes().into_iter().filter(|code| *code != "hint-unused");
        assert_eq!((errors.count(), report.code), (1, 1), "{broken}: {}", report.json);
        assert_eq!(report.obligation("t/THM")["hint"]["leaves"], 1, "{broken}");
    }
}

#[test]
fn a_lemma_serves_later_hints_and_keeps_its_meaning_in_other_components() {
    let model = "context C constants n axioms @a n ∈ ℕ end
        context D extends C constants m axioms @a m > n theorem @t m > 0 end
        hints of C lemma @sign n ≥ 0 by a lemma @twice CLAIM by sign end";
    let with = |claim| check(&model.replace("CLAIM", claim), "D", "@t/THM only twice, a");
    let report = with("n + n ≥ 0");
    assert_eq!((report.code, report.codes()), (0, vec![]));
    assert_eq!(report.obligation("t/THM")["restsOn"]["axioms"], json!(["C:a", "a"]));
    let report = with("n > 0");
    assert_eq!(report.obligation("t/THM")["hint"]["unproved"][0]["goal"], "n > 0");
}
