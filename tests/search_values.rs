//! The `search with` clause.

use crate::support::Folder;

const LEDGER: &str = "\
context Rates constants rate axioms @type rate ∈ ℕ → ℕ @free rate(0) = 0 end
machine Ledger sees Rates
variables total
invariants @inv1 total ∈ ℕ
events
  event INITIALISATION then @act1 total ≔ 0 end
  event charge then @act1 total ≔ rate(2) end
end
";

/// The machine is a Rodin project, with the properties in a file beside it.
fn beside_rodin(properties: &str) -> Folder {
    let folder = Folder::with(LEDGER);
    assert_eq!(folder.run(&["export", "m.eventb", "-o", "rodin"]).code, 0);
    folder.write("rodin/p.eventb", format!("properties of Ledger\n{properties}\nend\n"));
    folder
}

#[test]
fn values_lead_to_a_trace_and_to_no_proof() {
    let folder = beside_rodin(
        "@odd □(total ≠ 1024) search with rate = (λn·n ∈ ℕ ∣ 512 ∗ n)
         @zero □(total = 0) search with rate = ℕ × {0}",
    );
    let report = folder.check(&["rodin/p.eventb"]);
    assert_eq!(report.property("odd")["trace"]["constants"]["rate"], "(λn·n ∈ ℕ ∣ 512 ∗ n)");
    assert_eq!(report.property("zero")["status"], "refuted");
    assert!(!report.codes().contains(&"bad-search-values"));
}

#[test]
fn values_that_break_an_axiom_draw_a_warning() {
    let folder = beside_rodin("@any □(total ≥ 0) search with rate = ℕ × {1}");
    let out = folder.run(&["check", "rodin/p.eventb"]).out;
    assert!(
        out.contains("warning[bad-search-values]: the values after `search with` break"),
        "{out}"
    );
    assert!(out.contains("`Rates:free`"), "{out}");
}

#[test]
fn the_clause_names_no_variable() {
    let folder = beside_rodin("@any □(total ≥ 0) search with total = 1");
    assert_eq!(folder.check(&["rodin/p.eventb"]).property("any")["status"], "error");
}

#[test]
fn search_is_still_a_name_and_the_clause_gets_its_own_line() {
    let folder = Folder::with(
        "context C constants search axioms @a search ∈ ℕ end
         machine M sees C events event rest end event search end
         properties @p □◇(search ≥ 0) fair rest search search  with search=1 variant search end",
    );
    assert_eq!(folder.run(&["fmt", "m.eventb"]).code, 0);
    let clauses = "    fair rest search\n    search with search = 1\n    variant search\n";
    assert!(folder.read("m.eventb").contains(clauses), "{}", folder.read("m.eventb"));
    assert_eq!(folder.run(&["check", "m.eventb", "--no-prove"]).code, 0);
}
