//! Names in the types and values of CamilleX's declarations.

use super::Fixture;

const MODEL: &str = "\
context C
constant top : ℕ = 3
end
machine M sees C
var x : 0‥top = top
event down where @g: x > 0 then @a: x ≔ x − 1 end
";

#[test]
fn a_rename_reaches_types_and_values_and_touches_nothing_else() {
    for (cursor, old) in [("constant $0top", "top"), ("var $0x", " x")] {
        let fixture = Fixture::new(&MODEL.replace(&cursor.replace("$0", ""), cursor));
        let edits = crate::rename(&fixture.db, &fixture.path, fixture.offset, "new").unwrap();
        assert_eq!(fixture.after(&edits), MODEL.replace(old, &old.replace(old.trim(), "new")));
    }
}

#[test]
fn a_type_or_value_is_completed_as_a_formula() {
    let fixture = Fixture::new(&MODEL.replace("= top", "= to$0"));
    let offered = crate::completions(&fixture.db, &fixture.path, fixture.offset);
    assert!(offered.iter().any(|completion| completion.label == "top"));
}
