use eventb_syntax::parse;
use expect_test::{Expect, expect};

use crate::show;

fn check(text: &str, expected: Expect) {
    expected.assert_eq(&show::file(text));
}

/// The first error of `before` has a fix, which gives `after`, which is faultless.
fn check_fix(before: &str, after: &str) {
    let mut fixed = before.to_owned();
    for edit in parse(before).errors()[0].fix.as_ref().unwrap().edits.iter().rev() {
        fixed.replace_range(std::ops::Range::<usize>::from(edit.range), &edit.text);
    }
    assert_eq!(fixed, after);
    assert_eq!(parse(after).errors(), []);
}

fn check_property_fix(before: &str, after: &str) {
    let file = |property| format!("properties of M @p {property} end");
    check_fix(&file(before), &file(after));
}

#[test]
fn a_broken_event_leaves_the_others_whole() {
    check(
        "machine M variables x
events
  event unclosed where @g (x > 0 then @a x ≔ 1 end
  event unfinished
    where @g x >
    then @a x ≔
  end
  event endless then @a x ≔ 1
  event misspelt wher @g x > 0 then @a x ≔ 1 end
  event uneven then @a x, y ≔ 1 @b x ≔ 1 2 end
  event fine where @g x > 0 end
end",
        expect![[r#"
            Machine M | names: x
              event unclosed BROKEN | where: [g]? | then: [a]x := 1
              event unfinished BROKEN | where: [g]? | then: [a]?
              event endless BROKEN | then: [a]x := 1
              event misspelt BROKEN | then: [a]x := 1
              event uneven BROKEN | then: [a]? [b]?
              event fine | where: [g](Gt x 0)
            error[unclosed-bracket] at `(`: this `(` is never closed with `)`
            error[syntax-error] at `>`: expected a formula after `>`
            error[syntax-error] at `≔`: expected a formula after `≔`
            error[missing-end] at `endless`: event `endless` has no `end`
            error[syntax-error] at `wher`: expected `any`, `where`, `with`, `then` or `end`, found `wher`
            error[assignment-arity] at `≔`: each variable needs one value: 2 on the left, 1 on the right
            error[syntax-error] at `2`: expected an operator or the next label, found `2`
        "#]],
    );
}

#[test]
fn skipped_text_never_leaves_a_machine_whole() {
    check(
        "machine M events event a end evnt b then @a x ≔ 1 end event c end end",
        expect![[r#"
        Machine M BROKEN
          event a
          event c
        error[syntax-error] at `evnt`: expected an event, a section such as `invariants`, or `end`, found `evnt`
    "#]],
    );
    check(
        "machine M events event a end end event b end end",
        expect![[r#"
        Machine M BROKEN
          event a
          event b
        error[syntax-error] at `end`: this `end` is one too many
    "#]],
    );
    check(
        "machine M events event a end then @a x ≔ 1 end end",
        expect![[r#"
        Machine M BROKEN
          event a
        error[syntax-error] at `then`: expected an event, a section such as `invariants`, or `end`, found `then`
    "#]],
    );
    check(
        "machine M events event a end end\nthen @a x ≔ 1\nmachine N end",
        expect![[r#"
        Machine M BROKEN
          event a
        Machine N
        error[syntax-error] at `then`: expected `context`, `machine`, `theory` or `properties of`, found `then`
    "#]],
    );
    check(
        "machine M events event a /* end event b end end",
        expect![[r#"
        Machine M BROKEN
          event a BROKEN
        error[missing-end] at `a`: event `a` has no `end`
        error[unclosed-comment] at `/*`: this comment is never closed with `*/`
    "#]],
    );
    check(
        "machine M events event a end end /* event b end",
        expect![[r#"
        Machine M BROKEN
          event a
        error[unclosed-comment] at `/*`: this comment is never closed with `*/`
    "#]],
    );
    check(
        "machine M events event a end\nmachine N end",
        expect![[r#"
        Machine M BROKEN
          event a
        Machine N
        error[missing-end] at `M`: `M` has no `end`
    "#]],
    );
}

#[test]
fn a_misspelt_clause_breaks_its_property() {
    check(
        "properties of M
           @a □◇(x = 0)
             fiar e
             variant x
           @b □(x = ) via
           @c □(x > 0)
         end",
        expect![[r#"
            Properties M
              property a BROKEN | is: ? | clauses: variant x;
              property b BROKEN | is: ?
              property c | is: (Always (Gt x 0))
            error[syntax-error] at `fiar`: expected an operator, a clause such as `variant`, or the next label, found `fiar`
            error[syntax-error] at `)`: expected a formula, found `)`
        "#]],
    );
}

#[test]
fn a_plug_in_gets_one_error() {
    check(
        "machine M sees C includes N to O as n events event e synchronises n.e where @g n.x > 0 end end",
        expect![[r#"
            Machine M BROKEN | sees: C
              event e BROKEN | where: [g]?
            error[unsupported-plug-in] at `to`: `includes … to` is not supported: name the one machine to include
        "#]],
    );
    check(
        "context T datatypes List(T) ≜ nil end\n\ncontext C\nsets S\nrecord R\n  f: one S\nend",
        expect![[r#"
            Context T BROKEN
            Context C BROKEN | sets: S
            error[unsupported-plug-in] at `datatypes`: `datatypes` cannot stand here: define it in a `theory`, and import that
            error[unsupported-plug-in] at `record`: `record` belongs to Rodin's plug-in for records, which is not supported
        "#]],
    );
}

#[test]
fn an_operator_is_no_name() {
    check(
        "machine M variables x max y end",
        expect![[r#"
        Machine M BROKEN | names: x y
        error[reserved-word] at `max`: `max` is an operator, so it cannot be a name
    "#]],
    );
}

#[test]
fn a_missing_label_gets_an_unused_one() {
    check_fix("context C axioms @axm1 ⊤\nx > 0 end", "context C axioms @axm1 ⊤\n@axm2 x > 0 end");
    check_fix(
        "machine M event e then @a: x ≔ 1\ny ≔ 2 end",
        "machine M event e then @a: x ≔ 1\n@act1: y ≔ 2 end",
    );
    check(
        "properties of M\n□(x > 0)\n◇(x = 1)\nend",
        expect![[r#"
        Properties M
          property prop1 BROKEN | is: (Always (Gt x 0))
          property prop2 BROKEN | is: (Eventually (Eq x 1))
        error[missing-label] at `□(x > 0)`: a label such as `@prop1` is missing
        error[missing-label] at `◇(x = 1)`: a label such as `@prop2` is missing
    "#]],
    );
}

#[test]
fn a_missing_end_is_inserted() {
    check_fix(
        "machine M events\r\n  event a // x\r\n  event b end end",
        "machine M events\r\n  event a // x\r\n  end\r\n  event b end end",
    );
    check_fix("machine M events event a end\n", "machine M events event a end\nend\n");
}

#[test]
fn slips_in_formulas_have_fixes() {
    check_property_fix("□(x <> 1)", "□(x ≠ 1)");
    check_property_fix("□(x != 1)", "□(x /= 1)");
    check_property_fix("□(x > 0 → y ↦ z ∈ r)", "□(x > 0 ⇒ y ↦ z ∈ r)");
    check_property_fix("□(x = 1 → ◇(y = 1))", "□(x = 1 ⇒ ◇(y = 1))");
    check_property_fix("[]((x = 1) <-> (y = 1))", "[]((x = 1) <=> (y = 1))");
    check_property_fix("□(⊤ ∧ ⊥ ∨ ⊤)", "□((⊤ ∧ ⊥) ∨ ⊤)");
    check_property_fix("□(x > 0", "□(x > 0)");
    check_fix("machine M event e then @a x = 1 end", "machine M event e then @a x ≔ 1 end");
}

#[test]
fn a_temporal_operator_that_covers_too_little_draws_a_warning() {
    check(
        "properties of M @p □ x > 0 ∧ y > 0 @q □(x > 0) ∧ y > 0 @r □ x > 0 ∧ □ y > 0 end",
        expect![[r#"
            Properties M
              property p | is: (And (Always (Gt x 0)) (Gt y 0))
              property q | is: (And (Always (Gt x 0)) (Gt y 0))
              property r | is: (And (Always (Gt x 0)) (Always (Gt y 0)))
            warning[temporal-scope] at `□ x > 0`: `□` binds like `¬`, so it covers only this part of the formula
        "#]],
    );
    check_property_fix("□◇ x > 0 ∧ y > 0 ⇒ z > 0", "□◇ (x > 0 ∧ y > 0 ⇒ z > 0)");
    check_property_fix("always x = 1 ⇒ ◇ y = 1", "always (x = 1 ⇒ ◇ y = 1)");
}

#[test]
fn habits_of_other_languages_are_named() {
    check(
        "machine M invariants
           inv1: x ≥ 0
           @b x > 0 || x = 0
         events event e then @a skip end end",
        expect![[r#"
            Machine M BROKEN | predicates: _? [b]?
              event e BROKEN | then: [a]?
            error[needs-parentheses] at `≥`: `≥` cannot follow `:`, which means `∈`; a label begins with `@`
            error[wrong-operator] at `||`: `||` makes a set of pairs; disjunction is `∨`
            error[syntax-error] at `skip`: there is no `skip`: an event that changes nothing has no actions
        "#]],
    );
    check_property_fix("□(x > 0 || x = 0)", "□(x > 0 ∨ x = 0)");
}

#[test]
fn an_implication_before_until_draws_a_warning() {
    check(
        "properties of M @p a = 1 ⇒ b = 1 until c = 1 @q (a = 1 ⇒ b = 1) until c = 1 end",
        expect![[r#"
            Properties M
              property p | is: (Until (Implies (Eq a 1) (Eq b 1)) (Eq c 1))
              property q | is: (Until (Implies (Eq a 1) (Eq b 1)) (Eq c 1))
            warning[temporal-scope] at `until`: `until` binds loosest, so the whole implication is its left side
        "#]],
    );
    check_property_fix("□(a = 1 ⇒ b = 1 until c = 1)", "□(a = 1 ⇒ (b = 1 until c = 1))");
    check_property_fix("∀p·p ∈ S ⇒ x < p until x = p", "∀p·p ∈ S ⇒ (x < p until x = p)");
}

#[test]
fn an_error_in_one_list_of_properties_leaves_the_other_whole() {
    let good = "properties of N\n@good □⊤\nend\n";
    for bad in [
        "properties M\n@bad □⊤ variant 1\nend\n",
        "propertis of M\n@bad □⊤\nend\n",
        "properties for M\n@bad □⊤\nend\n",
        "properties of M\n@bad □(1 ≥\n",
        "properties of M @bad □(1 ≥ end ",
    ] {
        let texts = [format!("machine M end\n{bad}{good}"), format!("machine M end\n{good}{bad}")];
        for text in texts {
            let shown = show::file(&text);
            assert!(shown.starts_with("Machine M\n") && shown.contains("error"), "{shown}");
            assert!(shown.contains("Properties N\n  property good |"), "{shown}");
            let is_broken = shown.contains("M BROKEN\n") || shown.contains("property bad BROKEN");
            assert!(is_broken, "{shown}");
        }
    }
}

#[test]
fn stray_text_that_may_be_the_rest_of_a_component_still_breaks_it() {
    for rest in ["fair e @q □⊤ end", "fair of e @q □⊤ end", "properties M @q □⊤ event e end end"]
    {
        let parse = eventb_syntax::parse(&format!("machine M properties @p □⊤ end {rest}"));
        assert!(parse.components()[0].header.broken, "{rest}");
    }
}
