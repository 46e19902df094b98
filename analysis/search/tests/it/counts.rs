//! Counterexamples that lie behind a long count: the search for them, and their story.

use eventb_logic::Cancel;
use eventb_search::{Limits, Trace, find_recurrence};

use crate::PROVER;
use crate::recurrence::parts;

fn find(text: &str) -> Option<Trace> {
    let (machine, property, _) = parts(text);
    find_recurrence(&machine, &property, &PROVER, &Limits::for_seconds(3.0), &Cancel::default())
}

#[track_caller]
fn is_refuted(text: &str) {
    assert!(find(text).is_some_and(|trace| trace.onward().is_some()));
}

#[track_caller]
fn is_not_refuted(text: &str) {
    assert_eq!(find(text), None);
}

#[test]
fn a_timeout_runs_down() {
    is_refuted(
        "var left ∈ ℕ
         var alarm ∈ BOOL
         init left ≔ 86400000; alarm ≔ FALSE
         tick where left > 0 then left ≔ left − 1
         ring where left = 0 then alarm ≔ TRUE
         @p □(alarm = FALSE)",
    );
    is_not_refuted(
        "var left ∈ ℕ
         var alarm ∈ BOOL
         init left ≔ 86400000; alarm ≔ FALSE
         tick where left > 1 then left ≔ left − 1
         ring where left = 0 then alarm ≔ TRUE
         @p □(alarm = FALSE)",
    );
}

#[test]
fn steps_of_two_hit_an_even_threshold_only() {
    is_refuted(
        "var x ∈ ℕ
         init x ≔ 0
         up where x ≠ 1000000000 then x ≔ x + 2
         @p dlf(⊤)",
    );
    is_not_refuted(
        "var x ∈ ℕ
         init x ≔ 0
         up where x ≠ 1000000001 then x ≔ x + 2
         @p dlf(⊤)",
    );
}

#[test]
fn loops_may_be_nested() {
    is_refuted(
        "var low ∈ ℕ
         var high ∈ ℕ
         init low ≔ 0; high ≔ 0
         tick where low < 65535 then low ≔ low + 1
         carry where low = 65535 then low ≔ 0; high ≔ high + 1
         @p □(high < 65536)",
    );
    is_not_refuted(
        "var low ∈ ℕ
         var high ∈ ℕ
         init low ≔ 0; high ≔ 0
         tick where low < 65535 then low ≔ low + 1
         carry where low = 65535 then low ≔ 0; high ≔ (high + 1) mod 65536
         @p □◇(high = 0)",
    );
    is_refuted(
        "var s ∈ ℕ
         var m ∈ ℕ
         var h ∈ ℕ
         init s ≔ 0; m ≔ 0; h ≔ 0
         sec where s < 59 then s ≔ s + 1
         minute where s = 59; m < 59 then s ≔ 0; m ≔ m + 1
         hour where s = 59; m = 59 then s ≔ 0; m ≔ 0; h ≔ h + 1
         @p □◇(h < 100000)",
    );
    is_refuted(
        "var i ∈ ℕ
         var j ∈ ℕ
         init i ≔ 0; j ≔ 0
         inner where j < i then j ≔ j + 1
         outer where j = i; i < 1000000 then i ≔ i + 1; j ≔ 0
         @p □¬deadlock",
    );
}

#[test]
fn a_threshold_may_be_a_constant() {
    is_refuted(
        "constants CAP
         axiom CAP ∈ ℕ ∧ CAP ≥ 5000000
         var used ∈ ℕ
         var busy ∈ BOOL
         init used ≔ 0; busy ≔ FALSE
         ask where busy = FALSE then busy ≔ TRUE
         serve where busy = TRUE; used < CAP then busy ≔ FALSE; used ≔ used + 1
         idle then used ≔ used
         @p □(busy = TRUE ⇒ ◇(busy = FALSE)) fair serve",
    );
    is_not_refuted(
        "constants CAP
         axiom CAP ∈ ℕ ∧ CAP ≥ 5000000
         var used ∈ ℕ
         var busy ∈ BOOL
         init used ≔ 0; busy ≔ FALSE
         ask where busy = FALSE then busy ≔ TRUE
         serve where busy = TRUE; used < CAP then busy ≔ FALSE; used ≔ used + 1
         flush where used = CAP then used ≔ 0
         idle then used ≔ used
         @p □(busy = TRUE ⇒ ◇(busy = FALSE)) fair serve fair flush",
    );
}

#[test]
fn the_last_loop_is_fair() {
    is_refuted(
        "var x ∈ ℕ
         init x ≔ 0
         up then x ≔ x + 1
         reset where x > 0; x < 50000000 then x ≔ 0
         @p □◇(x = 0) strongly fair reset",
    );
    is_not_refuted(
        "var x ∈ ℕ
         init x ≔ 0
         up then x ≔ x + 1
         reset where x > 50000000 then x ≔ 0
         @p □◇(x = 0) fair reset",
    );
    is_refuted(
        "sets P
         constants a b
         axiom partition(P, {a}, {b})
         var n ∈ P → ℕ
         init n ≔ P × {0}
         work any p where p ∈ P then n(p) ≔ n(p) + 1
         @p □◇(n(a) < 7000000 ∨ n(b) < 9000000) fair work(∗)",
    );
}

#[test]
fn a_count_may_come_again_and_again() {
    is_refuted(
        "var now ∈ ℕ
         var since ∈ ℕ
         var up ∈ BOOL
         init now ≔ 0; since ≔ 0; up ≔ TRUE
         tick where up = TRUE; now − since < 3600000 then now ≔ now + 1
         bite where now − since ≥ 3600000 then up ≔ FALSE
         boot where up = FALSE then up ≔ TRUE; since ≔ now
         @p ◇□(up = TRUE) fair tick fair boot",
    );
    is_refuted(
        "var x ∈ ℕ
         var full ∈ BOOL
         init x ≔ 0; full ≔ FALSE
         put any n where n ∈ 1‥3; x + n ≤ 20000000 then x ≔ x + n
         get where x > 0 then x ≔ x − 1
         mark where x = 20000000 then full ≔ TRUE
         clear where x = 0 then full ≔ FALSE
         @p ◇□(full = TRUE) ∨ ◇□(full = FALSE)",
    );
}

#[test]
fn a_remainder_wraps_around() {
    is_refuted(
        "var seq ∈ ℕ
         var sent ∈ ℕ
         var log ∈ ℙ(ℕ)
         init seq ≔ 1; sent ≔ 0; log ≔ ∅
         send then seq ≔ (seq + 1) mod 4294967296; sent ≔ sent + 1; log ≔ log ∪ {seq}
         @p □(seq' > seq)",
    );
}

#[test]
fn a_choice_is_aimed_at_a_threshold_that_comes_later() {
    is_refuted(
        "var t ∈ ℕ\nvar raw ∈ ℤ\nvar heat ∈ ℤ\nvar lamp ∈ BOOL
         init t ≔ 0; raw ≔ 0; heat ≔ 0; lamp ≔ FALSE
         read then raw :∈ ℤ; heat ≔ raw − 273; t ≔ t + 1; lamp ≔ bool(t < 90000000 ∧ heat > 8)
         @p □(heat > 8 ⇒ ◇□(lamp = TRUE)) ∨ ◇□(heat ≤ 8) ∨ □◇(lamp = TRUE)",
    );
}

#[test]
fn the_last_round_may_be_the_one_that_triggers() {
    is_refuted(
        "var n ∈ ℕ\nvar busy ∈ BOOL\ninit n ≔ 0; busy ≔ TRUE
         serve where busy = TRUE; n < 3000000 then busy ≔ FALSE
         ask where busy = FALSE then busy ≔ TRUE; n ≔ n + 1
         @p □([ask] ⇒ ◇[serve])",
    );
}

#[test]
fn each_judgement_is_refuted() {
    let counter = "var x ∈ ℕ\ninit x ≔ 0\nup where x < 4000000 then x ≔ x + 1";
    is_refuted(&format!("{counter}\n@p leadsto(x > 0, x < 4000000)"));
    is_refuted(&format!("{counter}\n@p dlf(x > 9)"));
    is_refuted(&format!("{counter}\n@p conv(x > 9)"));
    is_not_refuted(&format!("{counter}\n@p leadsto(x = 4000000, x = 0)"));
    is_not_refuted(&format!("{counter}\n@p div(x < 9)"));
    is_refuted(&format!("{counter}\nwrap where x = 4000000 then x ≔ 9\n@p div(x > 9)"));
}

#[test]
fn the_story_tells_the_loops() {
    let trace = find(
        "var low ∈ ℕ\nvar high ∈ ℕ\nvar all ∈ ℕ\ninit low ≔ 0; high ≔ 500; all ≔ 0
         tick where low < 999 then low ≔ low + 1; all ≔ all + 1
         carry where low = 999; high > 0 then low ≔ 0; high ≔ high − 1
         @p dlf(⊤)",
    );
    expect_test::expect![[r#"
        This trace violates `p`.
          0. INITIALISATION: low = 0, high = 500, all = 0
        Then, for k = 1 to 500:
          for j = 1 to 999:
            tick: low = j
          carry: low = 0, high = 500 − k
        Now low = 0, high = 0.
        Then, for k = 1 to 999:
          tick: low = k
        Now low = 999, high = 0.
        Now no event is enabled: the machine is in a deadlock, and stays in this state for ever (`ext`).
        The prover has shown that the machine can take all these steps. Left out, as playing no part: `all`."#]].assert_eq(&trace.unwrap().story("p"));
}
