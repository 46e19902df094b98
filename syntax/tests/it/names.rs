//! Which characters make a name, in text and in Rodin's files.

use eventb_syntax::{parse_formula, rodin};
use expect_test::expect;

use crate::show;

#[test]
fn rodins_names_are_names() {
    for name in ["ℕ2", "ℕ12", "cost€", "£", "xℕ", "ℤℤ", "ℙx'", "a‿b", "x٣", "ℕorth"]
    {
        assert_eq!(show::formula(&parse_formula(name).unwrap().0), name);
    }
    assert!(parse_formula("a$").is_err());
}

#[test]
fn signs_still_need_no_space_beside_a_keyword() {
    let tight = "machine M invariants @a x∈ℕor notℕ1⊆ℙ₁(ℤ)or aˆb∈ℕ1variant x
        properties @p alwaysℕ⊆s𝒰x∈ℕvia x∈ℤend";
    let spaced = "machine M invariants @a x ∈ ℕ or not ℕ1 ⊆ ℙ1(ℤ) or a ^ b ∈ ℕ1 variant x
        properties @p always ℕ ⊆ s until x ∈ ℕ via x ∈ ℤ end";
    assert_eq!(show::file(tight), show::file(spaced));
    assert!(!show::file(spaced).contains("error"));
}

#[test]
fn every_name_of_rodin_is_read_from_its_files_and_written_back() {
    for name in ["ℕ2", "cost€", "ℕor", "𝒰", "aˆb", "𝜆x", "notℕ"] {
        let body = format!(
            r#"<~variable ~identifier="{name}"/><~invariant ~label="a" ~predicate="{name}'∈ℕ∧{name}=2"/>"#
        );
        let parse = rodin::read("M.bum", &crate::rodin::machine("", &body)).unwrap().parse;
        let predicate = format!("(And (In {name}' <Naturals>) (Eq {name} 2))");
        let expected = format!("Machine M | names: {name} | predicates: [a]{predicate}\n");
        assert_eq!(show::file(parse.text()), expected);
        let written = rodin::write("P", &[parse.text()]).unwrap().remove(1).bytes;
        assert!(String::from_utf8(written).unwrap().contains(&format!("{name}'∈ℕ∧{name}=2")));
    }
}

#[test]
fn a_name_that_rodin_lacks_is_not_exported() {
    let text = "context C constants x₁ ⓐ `ℕ1` `a b` axioms @a ∀y₂·y₂ > 0 end";
    let errors = rodin::write("P", &[text]).unwrap_err();
    let shown: String = errors.iter().map(|found| show::error(text, &found.error) + "\n").collect();
    expect![[r#"
        error[cannot-export] at `x₁`: Rodin does not allow the name `x₁`, as it holds `₁`
        error[cannot-export] at `ⓐ`: Rodin does not allow the name `ⓐ`, as it holds `ⓐ`
        error[cannot-export] at ``ℕ1``: Rodin does not allow the name `ℕ1`
        error[cannot-export] at ``a b``: Rodin does not allow the name `a b`, as it holds ` `
        error[cannot-export] at `y₂`: Rodin does not allow the name `y₂`, as it holds `₂`
    "#]]
    .assert_eq(&shown);
}
