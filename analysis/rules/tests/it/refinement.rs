//! Lemmas of an abstraction, and what carrying them down needs.

use crate::{Case, check_case};

/// `events` refine a machine that takes `left` down to 0, and has the property `@a lemma`.
#[track_caller]
fn check(lemma: &str, events: &str, property: &str, expected: &str) {
    let text = format!(
        "machine A variables left invariants @i left ∈ ℕ
        events event INITIALISATION then @a left :∈ ℕ end
          event take any n where @g n ∈ 1‥left then @a left ≔ left − n end
        properties @a {lemma} end
        machine B refines A variables left work invariants @j work ∈ ℕ variant work
        events event INITIALISATION extends INITIALISATION then @b work :∈ ℕ end
          {events}
        properties @p {property} using A.a end"
    );
    check_case(&Case::of_text(&text), expected);
}

const TAKE: &str = "event grab extends take then @b work :∈ ℕ end";
const LATE_TAKE: &str = "event grab extends take where @h work = 0 then @b work :∈ ℕ end";
const PREPARE: &str = "event prepare where @g work > 0 then @a work ≔ work − 1 end";
const EMPTIES: &str = "◇(left = 0)";

#[test]
fn the_run_must_be_a_whole_trace() {
    check(EMPTIES, TAKE, EMPTIES, "by @A.a");
    check(EMPTIES, &format!("{LATE_TAKE} convergent {PREPARE}"), EMPTIES, "by @A.a");
    check(EMPTIES, LATE_TAKE, EMPTIES, "fails p/A.a/DLF");
    let ordinary = format!("{LATE_TAKE} {PREPARE}");
    check(EMPTIES, &ordinary, EMPTIES, "fails p/prepare/A.a/VAR_C/DEC");
    check(
        EMPTIES,
        &format!("{LATE_TAKE} anticipated {PREPARE}"),
        EMPTIES,
        "fails p/prepare/A.a/VAR_C/DEC",
    );
    check(EMPTIES, &ordinary, "◇(left = 0) variant work", "by @A.a CONV");
    check(EMPTIES, &format!("{TAKE} event idle end"), "◇(left = 0) fair grab", "by @A.a FAIR");
}

#[test]
fn an_invariant_needs_nothing_more() {
    check("□(left < 5)", "event idle end", "□(left < 6) by INV2", "by INV2 @A.a");
    check(
        "□(left' < left)",
        &format!("{TAKE} event idle end"),
        "□(left' < left)",
        "fails p/idle/STEP",
    );
}

#[test]
fn each_assumption_of_fairness_must_carry() {
    let lemma = "◇(left = 7) fair take(∗)";
    check(lemma, TAKE, "◇(left = 7) fair grab(∗)", "by @A.a");
    check(lemma, TAKE, "◇(left = 7) fair grab(1)", "fails p/grab/A.a/fair1/FAIR/DEC");
    let late = format!("{LATE_TAKE} convergent {PREPARE}");
    check(lemma, &late, "◇(left = 7) fair grab(∗)", "fails p/A.a/fair1/IMP");
    let strong = "◇(left = 7) strongly fair take(1)";
    check(strong, TAKE, "◇(left = 7) strongly fair grab(∗)", "by @A.a");
    check(strong, TAKE, "◇(left = 7) fair grab(1)", "fails p/grab/A.a/fair1/LEADSTO");
}

#[test]
fn a_lemma_must_not_count_steps() {
    let events = format!("{LATE_TAKE} convergent {PREPARE}");
    let renamed = "□(left > 0 ⇒ ◇[grab(1)])";
    check("□(left > 0 ⇒ ◇[take(1)])", &events, renamed, "by @A.a");
    for lemma in ["□(left = 1 ⇒ ◇ next (left = 7))", "□(¬[take] ⇒ ◇(left = 7))", "□◇(left' = 7)"]
    {
        let case = Case::of_text(&format!(
            "machine A variables left invariants @i left ∈ ℕ events event take end properties @a {lemma} end
            machine B refines A variables left events event take extends take end
            properties @p {lemma} using A.a end"
        ));
        let notes = Vec::from_iter(case.plan.problems().iter().map(|own| own.message.as_str()));
        assert!(
            matches!(notes[..], [note] if note.ends_with("puts steps in between")),
            "{notes:?}"
        );
    }
}

#[test]
fn the_gluing_invariant_relates_the_predicates() {
    let check = |claim: &str, expected| {
        let text = format!(
            "machine A variables left invariants @i left ∈ ℕ
            events event INITIALISATION then @a left ≔ 9 end
              event take where @g left > 0 then @a left ≔ left − 1 end
            properties @a ◇(left = 0) end
            machine B refines A variables done invariants @j done = 9 − left
            events event INITIALISATION then @a done ≔ 0 end
              event take refines take where @g done < 9 then @a done ≔ done + 1 end
            properties @p {claim} using A.a end"
        );
        check_case(&Case::of_text(&text), expected);
    };
    check("◇(done = 9)", "by @A.a");
    check("◇(done = 10)", "fails p/A.a/claim/link1/IMP");
}
