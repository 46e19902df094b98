//! `explain`.

use std::io::Write;
use std::process::{Command, Stdio};

use expect_test::expect;

use crate::support::{COUNTDOWN, Folder, Z3};

#[test]
fn shows_a_derivation_and_its_fix() {
    let run = Folder::with(COUNTDOWN).run(&["explain", "m.eventb", "expires"]);
    // How far exploration gets depends on the machine.
    let lines: Vec<&str> =
        run.out.lines().filter(|line| !line.starts_with("Exploration")).collect();
    expect![[r#"
        Countdown: `expires` is open

        □◇(x = 0)   by LIVE
        └─ conv(x ≠ 0)   by CONV
           ├─ var_c(0, x ≠ 0)
           │  │  with no variant, for each event: (x ≠ 0) ∧ G ∧ A ⇒ (x = 0)′
           │  │  give a `variant` that is bounded, and that every event lowers, while x ≠ 0
           │  ├─ ✓ `expires/tick/VAR_C/BOUND` is proved
           │  ├─ ✗ `expires/tick/VAR_C/DEC` fails: no variant is given, and one must fall when x = 2, x' = 1
           │  ├─ ✓ `expires/reload/VAR_C/BOUND` is proved
           │  └─ ✓ `expires/reload/VAR_C/DEC` is proved
           └─ dlf(x ≠ 0)
              │  (x ≠ 0) ⇒ some event is enabled
              └─ ✓ `expires/DLF` is proved


        `fix` would prove it: Insert `variant x`"#]]
    .assert_eq(&lines.join("\n"));
}

#[test]
fn shows_a_sequent_and_what_its_proof_used() {
    expect![[r#"
        Countdown: `tick/inv1/INV` is proved

          Countdown.inv1  x ∈ ℕ
        * grd1            x > 0
        * action          x' = x − 1
                       ⊢  x' ∈ ℕ
    "#]]
    .assert_eq(
        &Folder::with(COUNTDOWN).run(&["explain", "m.eventb", "Countdown:tick/inv1/INV"]).out,
    );
}

#[test]
fn prints_a_script_that_the_solver_accepts() {
    let script =
        Folder::with(COUNTDOWN).run(&["explain", "m.eventb", "tick/inv1/INV", "--smt"]).out;
    let mut solver =
        Command::new(&*Z3).arg("-in").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    solver.stdin.take().unwrap().write_all(script.as_bytes()).unwrap();
    assert!(solver.wait_with_output().unwrap().stdout.starts_with(b"unsat"), "{script}");
}

#[test]
fn reports_tail_homogeneity() {
    let folder =
        Folder::with(&COUNTDOWN.replace("□◇(x = 0)", "□(x = 5 ⇒ ◇(x = 0))\n@some □◇(x = 1)"));
    let open = folder.run(&["explain", "m.eventb", "expires"]).out;
    assert!(open.contains("tail-homogeneous for x = 0? Yes, by conv(x ≠ 0)"), "{open}");
    let asked = folder.run(&["explain", "m.eventb", "some", "--homogeneity"]).out;
    assert!(
        asked.contains("tail-homogeneous for x = 1? No") && asked.contains("`div(x ≠ 1)`"),
        "{asked}"
    );
}

#[test]
fn names_what_it_cannot_find() {
    let run = Folder::with(COUNTDOWN).run(&["explain", "m.eventb", "tock"]);
    assert!(run.code == 2 && run.err.contains("`tock`"), "{}", run.err);
}
