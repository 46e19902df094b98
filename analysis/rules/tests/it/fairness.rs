use crate::check;

/// May idle for ever, unless it is fair to `tick`.
const IDLER: &str = "
    x | x ∈ ℕ | x :∈ ℕ
    tick | x > 0 | x ≔ x − 1
    idle | ⊤ |";

#[test]
fn fair() {
    let claim = "@p □◇(x = 0) fair tick";
    check(IDLER, &format!("{claim} variant x helpful tick"), "by LIVE FAIR");
    check(IDLER, &format!("{claim} variant x"), "by LIVE FAIR");
    check(IDLER, &format!("{claim} variant x helpful tick when x > 1"), "fails p/FAIR/COVER");
    check(IDLER, &format!("{claim} variant 0"), "fails p/tick/FAIR/DEC");
    check(IDLER, &format!("{claim} variant x − 5"), "fails p/tick/FAIR/DEC");
    check(
        IDLER,
        &format!("{claim} variant x helpful tick when x > 0 ∨ 1 ÷ (x − 1) = 7"),
        "by LIVE FAIR",
    );
    check(
        IDLER,
        &format!("{claim} variant x helpful tick when 1 ÷ (x − 1) = 7 ∨ x > 0"),
        "fails p/FAIR/WD",
    );
    check(IDLER, "@p □◇(x < 0) fair tick variant x helpful tick when ⊤", "fails p/FAIR/ENABLED");
    check(
        &format!("{IDLER}\n add | ⊤ | x ≔ x + 1"),
        &format!("{claim} variant x"),
        "fails p/add/FAIR/KEEP",
    );
    check(IDLER, "@p □◇(x = 0) variant x", "fails p/idle/VAR_C/DEC");
}

#[test]
fn a_helpful_event_must_stay_due() {
    let machine = "gate x | gate ∈ BOOL ∧ x ∈ ℕ | gate, x ≔ TRUE, 5
        flip | ⊤ | gate ≔ bool(gate = FALSE)
        left | gate = TRUE | x ≔ 0
        right | gate = FALSE | x ≔ 0";
    let failures = "fails p/flip/helpful1/FAIR/STAY p/flip/helpful2/FAIR/STAY";
    check(machine, "@p □◇(x = 0) fair left, right", failures);
}

#[test]
fn a_fixed_parameter_is_part_of_the_event() {
    let machine = "todo | todo ⊆ ℕ | todo ≔ ℕ
        serve w | w ∈ todo | todo ≔ todo ∖ {w}";
    check(machine, "@p ∀w·w ∈ ℕ ⇒ □◇(w ∉ todo) fair serve(w)", "by LIVE FAIR");
    check(machine, "@p ∀w·w ∈ ℕ ⇒ □◇(w ∉ todo) fair serve", "fails p/serve/FAIR/DEC");
    let other = "fails p/FAIR/COVER p/serve/FAIR/DEC p/serve/FAIR/STAY";
    check(machine, "@p ∀w·w ∈ ℕ ⇒ □◇(w ∉ todo) fair serve(w + 1)", other);
}

#[test]
fn fairness_does_not_get_past_a_deadlock() {
    let machine = "x | x ∈ ℕ | x ≔ 3
        tick | x > 1 | x ≔ x − 1";
    check(machine, "@p □◇(x = 0) fair tick variant x", "fails p/FAIR/COVER");
}

#[test]
fn persistence_under_fairness_goes_through_stable() {
    check(IDLER, "@p ◇□(x = 0) fair tick variant x", "by STABLE LIVE FAIR");
}
