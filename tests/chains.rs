//! Long chains of contexts, each of which extends the one before.

use crate::support::Folder;

fn chain(length: usize, axiom: impl Fn(usize) -> String) -> Folder {
    let link = |index: usize| {
        format!(
            "context C{index} extends C{} constants k{index} axioms @a {} end\n",
            index - 1,
            axiom(index)
        )
    };
    let links: String = (1..length).map(link).collect();
    Folder::with(&format!("context C0 constants k0 axioms @a k0 ∈ ℕ end\n{links}"))
}

fn rising(index: usize) -> String {
    format!("k{index} > k{}", index - 1)
}

#[test]
fn the_solver_is_not_asked_about_each_context_of_a_long_chain() {
    let solver_calls = |length| -> usize {
        let run = chain(length, rising).run(&["check", ".", "--log", "info", "-j1"]);
        assert_eq!(run.code, 0);
        run.err.trim().rsplit(' ').next().unwrap().parse().unwrap()
    };
    assert!(solver_calls(120) < solver_calls(40) + 20);
}

#[test]
fn a_contradiction_in_a_long_chain_is_found_from_where_it_starts() {
    let folder =
        chain(50, |index| if index == 47 { "k47 < 0 ∧ k47 > k46".into() } else { rising(index) });
    let report = folder.check(&["."]);
    assert_eq!((report.code, report.codes()), (1, vec!["contradictory-axioms"; 3]));
    assert_eq!(report.json["diagnostics"][0]["line"], 48);
}
