//! What each status rests on, and when `checked` is earned.

use serde_json::json;

use crate::support::{Folder, Report, items};

fn check(model: &str) -> Report {
    Folder::with(model).check(&["m.eventb"])
}

/// `x` and `y` count down together from 3, which no invariant says.
fn countdown(sees: &str, properties: &str) -> String {
    format!(
        "machine M {sees} variables x y invariants @x x ∈ 0‥3 @y y ∈ ℤ events
           event INITIALISATION then @a x, y ≔ 3, 3 end
           event down where @g x > 0 then @a x, y ≔ x − 1, y − 1 end
         properties {properties} end"
    )
}

const UNDERIVED: &str = "□(x = 1 ⇒ y > 0)";

#[test]
fn checked_needs_a_well_defined_constraint() {
    let claim = |constraint| check(&countdown("", &format!("@p ∀j·{constraint} ⇒ ◇(y = j)")));
    let sound = claim("j ∈ 1‥2 ∧ 6 ÷ j > 0");
    assert_eq!((&sound.property("p")["status"], sound.code), (&json!("checked"), 0));
    let report = claim("6 ÷ j > 0 ∧ j ∈ 1‥2");
    assert_eq!((&report.property("p")["status"], report.code), (&json!("open"), 1));
    assert_eq!(report.property("p")["illDefined"], json!(["p/constraint/WD"]));
}

#[test]
fn checked_needs_well_defined_axioms_also_in_a_file_that_was_not_named() {
    let folder = Folder::with(&countdown("sees C", &format!("@p {UNDERIVED}")));
    let with_axioms = |axioms: &str| {
        folder.write("c.eventb", format!("context C constants f axioms {axioms} end"));
        folder.check(&["m.eventb"])
    };
    let sound = with_axioms("@f f ∈ 1‥2 → 0‥1 @two f(2) = 0");
    assert_eq!(sound.property("p")["status"], "checked", "{}", sound.json);
    assert_eq!(sound.property("p")["restsOn"], json!({"axioms": ["C:f", "C:two"]}));
    assert_eq!(sound.property("p")["explored"]["states"], 4);
    for (axioms, unproved) in [
        ("@f f ∈ 1‥2 ⇸ 0‥1 @two f(2) = 0", "C:two/WD"),
        ("@f f ∈ 1‥2 ⇸ 0‥1 theorem @total 2 ∈ dom(f) @two f(2) = 0", "C:total/THM"),
    ] {
        let report = with_axioms(axioms);
        assert_eq!((&report.property("p")["status"], report.code), (&json!("open"), 1));
        assert_eq!(report.property("p")["illDefined"], json!([unproved]));
        let said = items(&report.json["diagnostics"]).find(|own| own["code"] == "property-open");
        assert!(said.unwrap()["message"].as_str().unwrap().contains(unproved));
    }
}

#[test]
fn a_proof_says_what_it_rests_on() {
    let folder = Folder::with(
        "context C constants n axioms @n n ∈ ℕ1 end
         machine M sees C variables x y invariants @x x ≥ n @y y ∈ ℤ events
           event INITIALISATION then @a x, y ≔ n, n end
           event up then @a x, y ≔ x + 1, y + 1 end
         properties @same □(y = x) @p □(y > 0) by INV2 using same end",
    );
    let report = folder.check(&["m.eventb"]);
    let grounds = &report.property("p")["restsOn"];
    assert_eq!(grounds, &json!({"axioms": ["C:n"], "invariants": ["x"], "lemmas": ["same"]}));
    assert_eq!(report.obligation("up/x/INV")["restsOn"]["invariants"], json!(["x"]));
    let words = "rests on the axiom C:n; the invariant x; the lemma same";
    for command in [&["check", "m.eventb"][..], &["explain", "m.eventb", "p"]] {
        let run = folder.run(command);
        assert!(run.out.contains(words), "{}", run.out);
    }
}

#[test]
fn citing_a_lemma_leaves_a_status_no_worse() {
    for (lemma, its_status) in [("□(x ≠ 1 ∨ y = 1)", "checked"), ("□(y = 1)", "refuted")] {
        for (claim, status) in [(UNDERIVED, "checked"), ("◇□(x = 0) variant x", "proved")] {
            let report = check(&countdown(
                "",
                &format!("@lemma {lemma} @alone {claim} @p {claim} using lemma"),
            ));
            assert_eq!(report.property("lemma")["status"], its_status);
            assert_eq!(report.property("alone")["status"], status);
            assert_eq!(report.property("p")["status"], status, "{claim} using {lemma}");
        }
    }
}

#[test]
fn only_the_unproved_lemmas_are_done_without() {
    let properties = "@true □(x = y) @false □(x < 3) @p □(y ≥ 0) by INV2 using false, true";
    let report = check(&countdown("", properties));
    assert_eq!(report.property("p")["status"], "proved", "{}", report.json);
    assert_eq!(report.property("p")["restsOn"]["lemmas"], json!(["true"]));
}

#[test]
fn a_lemma_that_fits_nowhere_is_a_warning() {
    let report = check(&countdown("", "@lemma ◇□(x = 0) variant x @p □(x ≥ 0) using lemma"));
    assert_eq!(report.codes(), ["unused-clause"]);
    assert_eq!((&report.json["diagnostics"][0]["severity"], report.code), (&json!("warning"), 0));
}

#[test]
fn the_lists_of_a_machine_share_their_labels() {
    let (machine, list) = (countdown("", "@own □(x ≥ 0)"), "properties of M @p □(x ≤ 3) end");
    let statuses = |report: &Report| -> Vec<String> {
        report.all("properties").map(|own| own["status"].as_str().unwrap().to_owned()).collect()
    };
    let together = check(&format!("{machine}\n{list}\n{list}"));
    assert_eq!((together.codes(), together.code), (vec!["duplicate-label"], 1));
    assert_eq!(statuses(&together), ["proved", "proved", "error"]);

    let folder = Folder::with(&machine);
    folder.write("a.eventb", list);
    folder.write("other/m.eventb", format!("{machine}\n{list}"));
    assert_eq!(folder.check(&["."]).code, 0, "a namesake's labels are its own");
    folder.write("b.eventb", list);
    let apart = folder.check(&["a.eventb", "b.eventb"]);
    assert_eq!((apart.codes(), apart.code), (vec!["duplicate-label"; 2], 1));
    assert_eq!(statuses(&apart), ["error", "error"]);
}
