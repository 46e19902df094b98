//! Contradictions among the axioms that take a set to see.

use eventb_animator::{hidden_contradiction, may_hide_contradiction};
use eventb_database::fixture;
use eventb_prover::{Config, Prover};

use crate::no_hurry;

/// The labels of the axioms that are blamed.
fn blamed(constants: &str, axioms: &str) -> Option<String> {
    let text = format!(
        "context C sets S T constants {constants} axioms {axioms} end machine M sees C end"
    );
    let machine = fixture::model(&text).machine;
    let found = hidden_contradiction(&machine, &Prover::new(Config::default()), &no_hurry())?;
    assert!(may_hide_contradiction(&machine));
    Some(Vec::from_iter(found.iter().map(|fact| &*fact.label)).join(" "))
}

#[test]
fn no_set_is_as_large_as_its_power_set() {
    let blamed = |axioms: &str| blamed("f g", axioms);
    assert_eq!(blamed("@f f ∈ ℙ(S) ⤖ S @g g ∈ S ↣ T").as_deref(), Some("f"));
    assert_eq!(blamed("@f f ∈ S ⤀ ℙ(S) @g g ∈ S").as_deref(), Some("f"));
    assert_eq!(blamed("@f f ∈ ℙ(S) ↣ T @g g ∈ S ↠ T").as_deref(), Some("f g"));
    assert_eq!(blamed("@g g ⊆ S @f f ∈ ℙ(S) ↣ g").as_deref(), Some("f"));
    for possible in ["ℙ(S) ⤔ S", "ℙ(S) ↠ S", "ℙ1(S) ⤖ S", "ℙ(S) ⤖ T", "S \u{e101} ℙ(S)"]
    {
        assert_eq!(blamed(&format!("@f f ∈ {possible} @g g ∈ S ↣ T")), None, "{possible}");
    }
}

#[test]
fn a_function_has_one_result_for_an_argument() {
    let blamed = |last: &str| {
        let axioms = "@s partition(S, {on}, {off}) @n n = 63 @w word = 0‥n → S @k k = 2";
        blamed("on off n k word f", &format!("{axioms} @f f ∈ word → word @last {last}"))
    };
    let clash = blamed("∀a,b·a ∈ word ∧ b ∈ 0‥1 → word ⇒ b(0) = f(a)");
    assert_eq!(clash.as_deref(), Some("s n w last"));
    assert_eq!(blamed("∀a·a ∈ word ⇒ a(0) = on ∧ a(n) = off").as_deref(), Some("s n w last"));
    assert_eq!(blamed("∀a·a ∈ word ⇒ f(a) = a"), None);
    assert_eq!(blamed("∀a,b·a ∈ word ∧ b ∈ word ∧ b = f(a) ⇒ f(a) = b"), None);
    assert_eq!(blamed("∀f,a·f ∈ 0‥1 → S ∧ a = f(0) ⇒ f(0) = a"), None);
}
