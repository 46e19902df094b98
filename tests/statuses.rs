//! What `proved` rests on. Each `conditional` here would be a wrong `proved` if its need were missed.

use serde_json::{Value, json};

use crate::support::{Folder, Report};

fn check(model: &str) -> Report {
    Folder::with(model).check(&["m.eventb"])
}

#[track_caller]
fn assert_rests_on(model: &str, missing: Value) {
    let report = check(model);
    let property = report.property("p");
    assert_eq!(
        (&property["status"], &property["missing"]),
        (&json!("conditional"), &missing),
        "{}",
        report.json
    );
    assert_eq!(report.code, 1);
}

#[track_caller]
fn assert_proved(model: &str) {
    let report = check(model);
    assert_eq!(report.property("p")["status"], "proved", "{}", report.json);
}

/// `x` and `y` count up together, which no invariant says; `x = y` would make all of these true.
fn lockstep(invariants: &str, guards: &str, rest: &str) -> String {
    format!(
        "machine M variables x y invariants @x x ∈ ℕ @y y ∈ ℤ {invariants} events
           event INITIALISATION then @a x, y :∣ x' ∈ ℕ ∧ y' = x' end
           event up {guards} then @a x, y ≔ x + 1, y + 1 end {rest} end"
    )
}

const COPY: &str = "event copy then @a x, y ≔ y, x end";

#[test]
fn an_invariant_that_is_used_must_be_proved() {
    assert_rests_on(
        &lockstep("", "", &format!("{COPY} properties @p □(x + 1 > 0)")),
        json!(["copy/x/INV"]),
    );
}

#[test]
fn an_invariant_that_is_not_needed_does_not_matter() {
    assert_proved(&lockstep("@false x < 1 ∧ x ≥ 0", "", "properties @p □(x + 1 > 0)"));
}

#[test]
fn a_theorem_rests_on_its_proof_and_on_what_that_used() {
    assert_rests_on(
        &lockstep("theorem @t y = x", "", "properties @p □(y ≥ 0) by INV2"),
        json!(["t/THM"]),
    );
    let through =
        lockstep("theorem @t x + 1 > 0", "", &format!("{COPY} properties @p □(x + 1 > 0) by INV2"));
    assert_rests_on(&through, json!(["copy/x/INV"]));
}

#[test]
fn a_theorem_among_the_guards_is_no_condition() {
    let model = lockstep("", "where theorem @t x = y", "properties @p leadsto(⊤, x = y)");
    assert_rests_on(&model, json!(["up/t/THM"]));
}

#[test]
fn events_must_be_well_defined_and_feasible() {
    assert_rests_on(
        &lockstep("", "where @g 1 ÷ (y + 1) ≥ 0", "properties @p □(x ≥ 0)"),
        json!(["up/g/WD"]),
    );
    let choice = "event choose then @a y :∈ x‥y end properties @p □(x ≥ 0)";
    assert_rests_on(&lockstep("", "", choice), json!(["choose/a/FIS"]));
}

#[test]
fn a_lemma_must_be_proved() {
    let citing = |lemma| {
        lockstep("", "", &format!("properties @lemma {lemma} @p □(y ≥ 0) by INV2 using lemma"))
    };
    assert_proved(&citing("□(y = x)"));
    assert_rests_on(&citing("□(y ≥ 0) by INV2"), json!(["lemma"]));
}

#[test]
fn a_lemma_does_not_let_a_helper_invariant_prove_itself() {
    let report = check(
        "machine M variables x invariants @x x ∈ ℤ events
           event INITIALISATION then @a x ≔ 0 end
           event up then @a x ≔ x + 1 end
         properties
           @step leadsto(⊤, ⊤)
           @by_weakening □(x = 0) invariant x = 0 using step
           @start ∀k·k = 0 ⇒ ((x ≥ k ∧ k = 0) ∧ ◇⊤)
           @by_constraint ∀k·k = 5 ⇒ □(x ≥ k) invariant x ≥ k ∧ k = 0 using start
         end",
    );
    assert_eq!(report.property("by_weakening")["status"], "refuted");
    assert_eq!(report.property("by_constraint")["status"], "refuted");
}

fn refinement(guard: &str, step: &str) -> String {
    format!(
        "machine A variables n invariants @n n ∈ ℕ events
           event INITIALISATION then @a n :∈ ℕ end
           event down any k where @g k ∈ 0‥n then @a n ≔ n − k end
         end
         machine B refines A variables c d invariants @glue c = n @d d ∈ ℤ events
           event INITIALISATION with @n' n' = c' then @a c, d :∣ c' ∈ ℕ ∧ d' = c' end
           event down refines down where {guard} with @k {step} then @a c, d ≔ c − 1, d − 1 end
         properties @p □(c ≥ 0) by INV2 end"
    )
}

#[test]
fn an_inherited_invariant_rests_on_the_refinement() {
    assert_proved(&refinement("@h c > 0", "k = 1"));
    assert_rests_on(&refinement("@h d > 0", "k = 1"), json!(["down/g/GRD"]));
    assert_rests_on(&refinement("@h d > 0", "k = 1 ∧ k ≤ c"), json!(["down/k/WFIS"]));
    assert_rests_on(&refinement("@h d > 0 theorem @t c > 0", "k = 1"), json!(["down/t/THM"]));
}

#[test]
fn a_theorem_that_repeats_an_abstract_guard_must_be_proved() {
    assert_rests_on(
        "machine A variables n invariants @n n ∈ ℕ events
           event INITIALISATION then @a n :∈ ℕ end
           event down where @g n > 0 then @a n ≔ n − 1 end
         end
         machine B refines A variables n d invariants @d d ∈ ℤ events
           event INITIALISATION then @a n, d :∣ n' ∈ ℕ ∧ d' = n' end
           event down refines down where @h d > 0 theorem @t n > 0 then @a n ≔ n − 1 @b d ≔ d − 1 end
         properties @p □(n + 1 > 0) by INV2 end",
        json!(["down/t/THM"]),
    );
}

#[test]
fn what_an_extended_event_leaves_out_is_owed_by_the_abstract_one() {
    let abstraction = lockstep("", "where @g 1 ÷ (y + 1) ≥ 0", "");
    let extension = "machine N refines M variables x y events
        event INITIALISATION extends INITIALISATION end event up extends up end
        properties @p □(x = y) end";
    assert_rests_on(&format!("{abstraction} {extension}"), json!(["M:up/g/WD"]));
}

#[test]
fn nothing_is_proved_under_contradictory_axioms() {
    let contexts = "context C constants n axioms @a n ∈ ℤ end
        context Low extends C axioms @low n < 0 end context High extends C axioms @high n > 0 end";
    let report = check(&format!(
        "{contexts} {}",
        lockstep("", "", "properties @p □(x ≥ 0)").replacen("M", "M sees Low High", 1)
    ));
    assert_eq!(report.codes(), ["contradictory-axioms"]);
    assert_eq!(report.json["diagnostics"][0]["severity"], "error");
    assert!(
        report
            .all("obligations")
            .chain(report.all("properties"))
            .all(|own| own["status"] == "open")
    );
}

#[test]
fn a_false_theorem_is_not_a_contradiction() {
    let report = check("context C constants n axioms @a n ∈ ℕ theorem @t n < 0 end");
    assert_eq!(report.codes(), ["obligation-failed"]);
}

#[test]
fn guards_and_triggers_that_never_hold_are_warnings() {
    let report = check(&lockstep("", "where @g x < 0", "properties @p □(x < 0 ⇒ ◇(y = 1))"));
    assert_eq!(report.codes(), ["dead-event", "dead-trigger"]);
    assert_eq!(report.code, 0);
}

#[test]
fn an_error_anywhere_beneath_a_property_is_its_status() {
    let model = lockstep("", "", "properties @p □(x ≥ 0)");
    for broken in [
        model.replace("y + 1", "y + TRUE"),
        model.replace("y + 1", "y + "),
        model.replace("event up", "evnt up"),
        model.replacen("M", "M sees Lost", 1),
        format!("{} properties of M @p x ≥ 0 end until x < 0", lockstep("", "", "")),
        format!("context C axioms @a 1 = end {}", model.replacen("M", "M sees C", 1)),
    ] {
        let report = check(&broken);
        assert!(report.all("properties").all(|own| own["status"] == "error"), "{broken}");
        assert_eq!(report.code, 1);
    }
}

#[test]
fn a_lost_axiom_does_not_make_an_obligation_fail() {
    let report = check("context C constants n axioms @a n ∈ ℤ @b n > TRUE theorem @t n > 0 end");
    assert_eq!(report.obligation("t/THM")["status"], "open");
}

#[test]
fn a_parameter_may_hide_a_constant() {
    let machine =
        lockstep("", "", "properties @p ∀n·n ∈ ℤ ⇒ □(x ≥ n)").replacen("M", "M sees C", 1);
    let report = check(&format!("context C constants n axioms @a n = 0 end {machine}"));
    assert_eq!(report.property("p")["status"], "refuted");
}

#[test]
fn a_forgotten_initial_value_is_any_value() {
    let report = check("machine M variables x invariants @i x ∈ ℕ properties @p □(x ≥ 0) end");
    assert_eq!(report.obligation("INITIALISATION/i/INV")["status"], "failed");
    assert_eq!(report.property("p")["status"], "refuted");
}

#[test]
fn nesting_near_the_limit_gets_an_answer() {
    let names = || (0..400).map(|index| format!("z{index}"));
    let binders: String = names().map(|name| format!("∀{name}·")).collect();
    let body: Vec<String> = names().map(|name| format!("{name} + x ≥ {name}")).collect();
    let property = format!("properties @p {}(x = 1)", "□◇".repeat(200));
    let report = check(&lockstep(&format!("@deep {binders}{}", body.join(" ∧ ")), "", &property));
    assert_ne!(report.obligation("up/deep/INV")["status"], "failed");
    assert_eq!(report.property("p")["status"], "refuted");
}

#[test]
fn a_deep_action_in_a_deep_invariant_gets_an_answer() {
    let invariant = format!("@deep {}1 ≤ x", "x − ".repeat(900));
    let event = format!("event halve then @a x ≔ x{} end", " ÷ 2".repeat(900));
    let report = check(&lockstep(&invariant, "", &event));
    assert_ne!(report.obligation("halve/deep/INV")["status"], "failed");
}
