//! ProB's formulas and files, and formulas pasted from them.

use eventb_syntax::prob::{Machine, properties_text, read_file, translate};
use eventb_syntax::{apply_edits, parse};
use expect_test::{Expect, expect};
use proptest::prelude::*;
use proptest::sample::select;

const MACHINE: Machine<'_> = Machine { name: "M", variables: Some(&["x", "s"]), labels: &["own"] };

fn check(formulas: &[&str], expected: Expect) {
    let line = |code: &&str| match translate(code, MACHINE.variables) {
        Ok(own) => format!("{} {}", own.claim, own.fairness.join(" ")).trim_end().to_owned() + "\n",
        Err(why) => format!("refused: {why}\n"),
    };
    expected.assert_eq(&formulas.iter().map(line).collect::<String>());
}

#[test]
fn formulas_are_grouped_as_prob_groups_them() {
    check(
        &[
            "GF{x=0}",
            "{x=0} => {x=1} U {x=2}",
            "{x=0} => {x=1} => {x=2} <=> e(a) or [b] & true",
            "G([go-on(1,_)] => X{x : NAT & s = {}})",
            "G({x=0} => X{x=1})",
            "G(Y[a] => not deadlock(a, b)) W controller(a, b)",
            "!p.({p : S} => F [a(p)] & #q.({q : 1..2} & e(a(p, q))))",
            "SF(a) & SF(b(1)) & WEF => GF[a]",
            "(WF(a) or WF(b)) & SF(c) => F deadlock",
        ],
        expect![[r#"
            □◇(x = 0)
            x = 0 ⇒ (x = 1 until x = 2)
            ((x = 0 ⇒ x = 1) ⇒ x = 2) ⇔ (enabled(a) ∨ [b]) ∧ ⊤
            □([go-on(1, _)] ⇒ next (x ∈ ℕ ∧ s = ∅))
            □(x = 0 ⇒ ¬deadlock ∧ next (x = 1))
            (previously deadlock ∨ □(previously deadlock ∨ (previously [a] ⇒ ¬(¬(enabled(a) ∨ enabled(b)))))) unless ((enabled(a) ∨ enabled(b)) ∧ ¬(enabled(a) ∧ enabled(b)))
            ∀p·p ∈ S ⇒ ◇[a(p)] ∧ (∃q·q ∈ 1‥2 ∧ enabled(a(p, q)))
            □◇[a] strongly fair a, b(1) fair ∗
            □◇(¬enabled(a) ∨ [a]) ∨ □◇(¬enabled(b) ∨ [b]) ⇒ ◇deadlock strongly fair c
        "#]],
    );
}

#[test]
fn a_step_is_primed_where_it_names_a_variable() {
    check(
        &[
            "G BA({x > x$0 + c})",
            "BA({#y.(y : s & y /: s$0) & !(x, z).(x : s => x > z)})",
            "G([a] => unchanged({card(s) + c})) & F increasing({x})",
            "!x.({x : 1..2} => changed({s(x)}))",
        ],
        expect![[r#"
            □(¬deadlock ∧ x' > x + c)
            ¬deadlock ∧ (∃y·(y ∈ s' ∧ y ∉ s) ∧ ∀x, z·(x ∈ s' ⇒ x > z))
            □([a] ⇒ card(s') + c = card(s) + c) ∧ ◇(x' > x)
            ∀x·x ∈ 1‥2 ⇒ s'(x) ≠ s(x)
        "#]],
    );
    assert_eq!(translate("BA({y > y$0})", None).unwrap().claim, "¬deadlock ∧ y' > y");
    assert!(translate("BA({y > c})", None).is_err());
}

#[test]
fn what_has_no_sure_meaning_is_refused() {
    check(
        &[
            "F sink",
            "G(current => Y[a])",
            "G(WF(a) => F[a])",
            "G WF(a)",
            "{x = 1 & x = 2 <=> x = 3}",
            "{#y.(y : s) => x = 1}",
            "{!x.(x : s) & x = 1}",
            "BA({#x.(x = x$0)})",
            "{x$0 = 1}",
            "{x}",
            "[a | x = 1]",
            "G({x = 1}",
            "response({x=1}, {x=2})",
            &"G".repeat(300),
        ],
        expect![[r#"
            refused: `sink` speaks of all steps from a state, not of one trace
            refused: `current` speaks of ProB's session, not of the machine
            refused: fairness can be assumed only of the whole formula
            refused: fairness stands only before a `=>`, joined by `&` and `or`
            refused: in `x = 1 & x = 2 <=> x = 3`, B and Event-B differ on how tightly `<=>` binds; add parentheses
            refused: in `#y.(y : s) => x = 1`, B and Event-B differ on where a quantifier ends; add parentheses
            refused: in `!x.(x : s) & x = 1`, B and Event-B differ on where a quantifier ends; add parentheses
            refused: in `#x.(x = x$0)`, `x$0` stands where `x` is bound
            refused: in `x$0 = 1`, `$` (U+0024) is no sign of Event-B
            refused: `x` is no predicate
            refused: `a | x = 1` is not an event with arguments
            refused: it ends where `)` is due
            refused: expected a formula, found `response({x=1},`
            refused: it has more than 200 operators and parentheses
        "#]],
    );
}

fn written(text: &str, is_project: bool) -> String {
    let mut all = String::new();
    for section in read_file(text, is_project).unwrap_or_default() {
        let (written, refused) = properties_text(&section, &MACHINE);
        let parse = parse(&written);
        assert!(parse.errors().iter().all(|error| error.is_warning), "{written}");
        assert_eq!(parse.components()[0].properties.len() + refused.len(), section.entries.len());
        all += &written;
    }
    all
}

#[test]
fn an_ltl_file_has_named_or_plain_formulas() {
    let plain = "# Two.\nGF[a]\nG({x = 0} =>\n[a]\n)\n  & F[b] ### F sink\n#p.({p : S} & F[a(p)])\n# The end.";
    let named =
        "[own]\r\n# Why.\r\nG({x = 0}\r\n\r\n[comes back]\r\nWEF =>\r\nGF{x = 0}\r\n[first]\n[a]";
    expect![[r#"
        properties of M
          // Two.
          // ProB: GF[a]
          @ltl1 □◇[a]

          // ProB: G({x = 0} =>
          // [a]
          // )
          // & F[b]
          @ltl2 □(x = 0 ⇒ [a]) ∧ ◇[b]

          // ltl3 is not translated: `sink` speaks of all steps from a state, not of one trace
          // ProB: F sink

          // ProB: #p.({p : S} & F[a(p)])
          @ltl4 ∃p·p ∈ S ∧ ◇[a(p)]

          // The end.
        end
        properties of M
          // Why.
          // own_1 is not translated: it ends where `)` is due
          // ProB: G({x = 0}

          // ProB: WEF =>
          // GF{x = 0}
          @`comes back` □◇(x = 0)
            fair ∗

          // ProB: [a]
          @first [a]
        end
    "#]]
    .assert_eq(&(written(plain, false) + &written(named, false)));
}

#[test]
fn a_project_has_formulas_in_any_of_its_layouts() {
    let project = r#"{"machines": [{"location": "M.bum",
        "ltlFormulas": [{"id": null, "description": "Two\nlines", "code": "G{x>0}", "expectedResult": false}],
        "temporalFormulas": [{"id": "c", "type": "CTL", "code": "AG{x>0}"}],
        "validationTasks": [{"taskType": "MODEL_CHECKING"}, {"taskType": "LTL", "id": "t", "code": "F[a]"},
            {"taskType": "LTL", "id": "t", "code": "F[a]", "startState": "CURRENT_STATE"}],
        "ltlPatterns": [{"code": "def p(a): G a"}]}]}"#;
    let list = r#"{"formulas": [{"code": "F[b]"}]}"#;
    expect![[r#"
        properties of M
          // Two
          // lines
          // It is expected to be false.
          // ProB: G{x>0}
          @ltl1 □(x > 0)

          // c is not translated: it is in CTL, not LTL
          // ProB: AG{x>0}

          // ProB: F[a]
          @t ◇[a]

          // t_4 is not translated: ProB checks it from another state than the initial ones
          // ProB: F[a]

          // def p(a): G a
        end
        properties of M
          // ProB: F[b]
          @ltl1 ◇[b]
        end
    "#]]
    .assert_eq(&(written(project, true) + &written(list, false)));
    assert!(read_file("{", true).is_err() && read_file("[]", true).is_err());
}

#[test]
fn a_pasted_formula_gets_one_error_and_a_fix() {
    let text = "properties of M
  @a G F {x = 0}
  @b □(x > 0 ⇒ e(down))
  @c □([down] ⇒ X(x = 0))
  @d WF(down) => G((x + 1) ∈ {1} U F(x) = 1)
    variant x
  @e F sink
  @f G(unchanged({x}))
  @g □(F(x) ∧ x = 1)
  @h □(x = )
end";
    let parsed = parse(text);
    let errors = parsed.errors().iter().map(|own| format!("{}: {}\n", own.code, own.message));
    let fixes = parsed.errors().iter().flat_map(|own| &own.fix).flat_map(|own| own.edits.clone());
    let fixed = apply_edits(text, &fixes.collect::<Vec<_>>());
    expect![[r#"
        prob-formula: this is ProB's syntax; here it is written `□◇(x = 0)`
        prob-formula: this is ProB's syntax; here it is written `□(x > 0 ⇒ enabled(down))`
        prob-formula: this is ProB's syntax; here it is written `□([down] ⇒ next (x = 0))`
        prob-formula: this is ProB's syntax; here it is written `□((x + 1) ∈ {1} until F(x) = 1) fair down`
        prob-formula: this is ProB's syntax, and has no translation: `sink` speaks of all steps from a state, not of one trace
        prob-formula: this is ProB's syntax; here a variable's value after a step is written `x'`
        syntax-error: expected a formula, found `)`
        properties of M
          @a □◇(x = 0)
          @b □(x > 0 ⇒ enabled(down))
          @c □([down] ⇒ next (x = 0))
          @d □((x + 1) ∈ {1} until F(x) = 1) fair down
            variant x
          @e F sink
          @f G(unchanged({x}))
          @g □(F(x) ∧ x = 1)
          @h □(x = )
        end"#]].assert_eq(&(errors.collect::<String>() + &fixed));
}

const PIECES: &str = "G F X Y U W S T not & or => <=> ( ) ( ) { } {x=1} [ ] [a] e( e(a) WF(a) SEF BA( \
    unchanged({x}) x x$0 = 1 ! # . , ### \n \n\n \r // /* */ ` ' \" @ é deadlock controller( !p.({p:S}=> \
    #y.(y=1) <> □ \\";

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn any_text_gives_a_list_of_properties(pieces in prop::collection::vec(select(PIECES.split(' ').collect::<Vec<_>>()), 0..12)) {
        let text = pieces.concat();
        for code in [text.clone(), format!("{{{text}}}"), format!("BA({{{text}}})"), format!("[a({text})]")] {
            written(&code, false);
            let task = serde_json::json!({"id": text, "description": text, "code": code});
            written(&serde_json::json!({"machines": [{"name": "M", "ltlFormulas": [task]}]}).to_string(), true);
            let pasted = format!("properties of M @p {code}");
            assert_eq!(parse(&pasted).syntax().to_string(), pasted);
        }
    }
}
