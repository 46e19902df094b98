//! `check --recheck`, with a shell script in the part of cvc5.

use crate::solvers::{STAND_IN, install};
use crate::support::{Folder, Run};

const MODEL: &str = "context C constants n m axioms
  @a n > 1
  @unused m = 12345
  theorem @t n + n > 2
  theorem @same n > 1
end";

fn recheck(answer: &str, format: &str) -> (Run, String) {
    let folder = Folder::with(MODEL);
    let cvc5 = folder.path().join("bin/second");
    install(&folder, &cvc5, STAND_IN);
    let mut check = folder.command(&["check", "m.eventb", "--recheck", "--format", format]);
    let run = Run::of(check.env("EVENTB_LTL_CVC5", &cvc5).env("ANSWER", answer));
    (run, std::fs::read_to_string(cvc5.with_extension("asked")).unwrap())
}

fn counts(run: &Run) -> [u64; 4] {
    let json: serde_json::Value = serde_json::from_str(&run.out).unwrap();
    ["confirmed", "evident", "undecided", "disputed"]
        .map(|key| json["recheck"][key].as_u64().unwrap())
}

#[test]
fn cvc5_gets_the_used_hypotheses_alone() {
    let (run, asked) = recheck("unsat", "json");
    assert_eq!((run.code, counts(&run)), (0, [1, 1, 0, 0]));
    assert!(asked.contains("$n") && !asked.contains("12345"), "{asked}");
    assert!(recheck("unsat", "human").0.out.contains("confirms 1 of 1 proofs"));
}

#[test]
fn no_answer_is_no_error() {
    let (run, _) = recheck("unknown", "json");
    assert_eq!((run.code, counts(&run)), (0, [0, 1, 1, 0]));
}

#[test]
fn a_disagreement_is_an_error() {
    let (run, _) = recheck("sat", "json");
    assert_eq!((run.code, counts(&run)), (1, [0, 1, 0, 1]));
    assert!(run.out.contains("proof-disputed") && run.out.contains("`t/THM`"), "{}", run.out);
}

#[test]
fn a_missing_cvc5_is_explained() {
    let folder = Folder::with(MODEL);
    let mut check = folder.command(&["check", "m.eventb", "--recheck", "--offline"]);
    let run = Run::of(check.env_remove("EVENTB_LTL_CVC5").env("PATH", folder.path()));
    assert_eq!(run.code, 2);
    assert!(run.err.contains("EVENTB_LTL_CVC5"), "{}", run.err);
}
