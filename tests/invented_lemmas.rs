//! The lemmas that `fix` writes or cites.

use crate::support::Folder;

/// The text after `fix`, in which every property has to be proved.
#[track_caller]
fn fixed(text: &str) -> String {
    let folder = Folder::with(text);
    folder.run(&["fix", "m.eventb", "--budget", "600"]);
    let (report, text) = (folder.check(&["m.eventb", "--no-cache"]), folder.read("m.eventb"));
    assert!(report.all("properties").all(|property| property["status"] == "proved"), "{text}");
    assert_eq!((report.code, report.codes()), (0, vec![]), "{text}");
    text
}

const GATE: &str = "\
machine M
variables wait jobs
invariants @types wait ∈ ℕ ∧ jobs ∈ ℕ
events
  event INITIALISATION then @w wait :∈ ℕ @j jobs :∈ ℕ end
  event close any n where @g wait = 0 ∧ n ∈ ℕ then @w wait ≔ n end
  event tick where @g wait > 0 then @w wait ≔ wait − 1 end
  event serve where @g wait = 0 ∧ jobs > 0 then @j jobs ≔ jobs − 1 end
properties
";

#[test]
fn a_lemma_enables_a_strongly_fair_event_under_a_label_that_is_free() {
    let properties = "  @done_enables_serve □(jobs ≥ 0)
  @done ◇(jobs = 0)
    fair tick
    strongly fair serve
end
";
    let text = fixed(&format!("{GATE}{properties}"));
    for part in ["  @done_enables_serve0 □◇(enabled(serve) ∨ ", "    using done_enables_serve0\n"]
    {
        assert!(text.contains(part), "{part}\n{text}");
    }
}

#[test]
fn conjuncts_that_need_different_variants_become_lemmas() {
    let text = fixed(
        "\
machine M
variables a b
invariants @types a ∈ ℕ ∧ b ∈ ℕ
events
  event INITIALISATION then @a a :∈ ℕ @b b :∈ ℕ end
  event step any m n where
    @a m ∈ ℕ ∧ (a > 0 ⇒ m = a − 1) @b n ∈ ℕ ∧ (b > 0 ⇒ n = b − 1) then @set a, b ≔ m, n end
properties
  @both □◇(a = 0) ∧ □◇(b = 0)
end
",
    );
    assert!(text.contains("using both_part1 both_part2"), "{text}");
}

#[test]
fn a_property_of_the_abstraction_is_cited() {
    let text = fixed(
        "\
machine M0
variables x d e
invariants @types x ∈ ℤ ∧ d ∈ ℤ ∧ e ∈ ℤ
events
  event INITIALISATION then @x x :∈ ℕ @de d, e ≔ 1, 0 end
  event step where @g x > 0 then @set x, d, e ≔ x − d, d + e, e + 1 end
properties
  @ends ◇(x ≤ 0)
    variant x
    invariant d > 0
    invariant e ≥ 0
end

machine M1 refines M0
variables x d e
events
  event INITIALISATION extends INITIALISATION end
  event step extends step end
properties
  @halts ◇(x ≤ 0)
end
",
    );
    assert!(text.contains("using M0.ends"), "{text}");
}
