//! What is shown, and written on request, when the search for clauses fails.

use crate::support::{COUNTDOWN, Folder};

/// The claim is true, as `bounce` cannot go on for ever, but only since √21 is irrational.
pub(crate) const OUT_OF_REACH: &str = "\
machine M
variables left a b
invariants @types left ∈ ℕ ∧ a ∈ ℤ ∧ b ∈ ℤ
events
  event INITIALISATION then @l left :∈ ℕ @a a :∈ ℤ @b b :∈ ℤ end
  event tick where @g left > 0 then @l left ≔ left − 1 end
  event bounce where @g left > 0 ∧ a > 0 then @a a ≔ 5 ∗ b − a @b b ≔ a end
properties
  @ends ◇(left = 0)
end
";

#[test]
fn fix_and_check_show_it_whole_and_fix_writes_it_on_request() {
    let folder = Folder::with(OUT_OF_REACH);
    for command in [&["fix", "m.eventb"][..], &["check", "m.eventb", "--suggest"]] {
        let run = folder.run(command);
        for part in [
            "fails on `bounce`",
            "`variant left`",
            "`ends/bounce/VAR_C/DEC` fails: left < left is false when left = ",
        ] {
            assert!(run.out.contains(part), "{part}\n{}", run.out);
        }
        assert_eq!((run.code, folder.read("m.eventb")), (1, OUT_OF_REACH.to_owned()));
    }
    let run = folder.run(&["fix", "m.eventb", "--best"]);
    assert_eq!(folder.read("m.eventb"), OUT_OF_REACH.replace("0)\n", "0)\n    variant left\n"));
    assert!(run.code == 1 && run.out.contains("left < left is false"), "{}", run.out);
}

#[test]
fn check_names_the_clauses_that_fix_would_write() {
    let run = Folder::with(COUNTDOWN).run(&["check", "m.eventb", "--suggest"]);
    assert!(run.out.contains("`fix` would prove `expires`: Insert `variant x`"), "{}", run.out);
}

#[test]
fn no_output_asks_zero_to_fall() {
    let folder = Folder::with(COUNTDOWN);
    for command in [
        &["check", "m.eventb"][..],
        &["check", "m.eventb", "--format", "json"],
        &["check", "m.eventb", "--format", "sarif"],
        &["explain", "m.eventb", "expires"],
        &["explain", "m.eventb", "expires/tick/VAR_C/DEC"],
    ] {
        let out = folder.run(command).out;
        assert!(out.contains("no variant is given"), "{out}");
        assert!(!out.contains("0 < 0") && !out.contains("< (0)"), "{out}");
    }
}
