//! The editor's questions about theories, other projects' components and included machines.

use expect_test::expect;

use super::{Fixture, check_fixes, marked};

pub(super) const MODEL: &str = "\
//- t.eventb
theory Piles
types T
datatype Pile(T)
  case bare // nothing on it
  case put(top : T, rest : Pile(T))
// How many it holds.
operator height(p : Pile(T))
  cases p
  case bare then 0
  case put(x, below) then 1 + height(below)
predicate under(a : ℤ, b : ℤ) infix is a < b
theorems
  @some ∀p·p ∈ Pile(T) ⇒ height(p) ≥ 0
end
//- Lib/base.eventb
context Base end
//- m.eventb
machine Part imports Piles
variables pile
invariants @i pile ∈ Pile(ℕ) ∧ height(pile) under COND(pile = bare, 1, 9)
events event INITIALISATION then @a pile ≔ put(1, bare) end
end
machine Whole imports Piles sees Lib.Base
includes Part as one
invariants @j top(one_pile) = 1
events event INITIALISATION synchronises one.INITIALISATION end
end
";

fn at(around: &str) -> Fixture {
    let plain = around.replace("$0", "");
    assert!(MODEL.contains(&plain), "{plain}");
    Fixture::new(&MODEL.replacen(&plain, around, 1))
}

#[test]
fn definitions() {
    let uses = [
        "imports $0Piles",
        "∧ $0height",
        "$0under COND",
        "≔ $0put",
        "$0top(one",
        "case $0bare then",
        "height($0below",
        "cases $0p",
        "p ∈ Pile($0T",
        "$0Lib.Base",
        "Lib.Ba$0se",
        "includes $0Part",
        "$0one_pile",
        "one.$0INIT",
    ];
    let line = |around: &str| {
        let Fixture { db, path, offset } = &at(around);
        let place = crate::definition(db, path, *offset).unwrap();
        format!("{around} → {}\n", marked(db.parse(&place.path).unwrap().text(), place.range))
    };
    expect![[r#"
        imports $0Piles → theory «Piles»
        ∧ $0height → operator «height»(p : Pile(T))
        $0under COND → predicate «under»(a : ℤ, b : ℤ) infix is a < b
        ≔ $0put → case «put»(top : T, rest : Pile(T))
        $0top(one → case put(«top» : T, rest : Pile(T))
        case $0bare then → case «bare» // nothing on it
        height($0below → case put(x, «below») then 1 + height(below)
        cases $0p → operator height(«p» : Pile(T))
        p ∈ Pile($0T → types «T»
        $0Lib.Base → context «Base» end
        Lib.Ba$0se → context «Base» end
        includes $0Part → machine «Part» imports Piles
        $0one_pile → variables «pile»
        one.$0INIT → events event «INITIALISATION» then @a pile ≔ put(1, bare) end
    "#]]
    .assert_eq(&uses.map(line).concat());
}

#[test]
fn hovers() {
    let hover = |around: &str| {
        let Fixture { db, path, offset } = &at(around);
        crate::hover(db, path, *offset).unwrap().markdown
    };
    let all = ["∧ $0height", "= $0bare", "$0COND", "height($0below", "$0cases"].map(hover);
    expect![[r#"
        operator height of Piles

        How many it holds.

        ```eventb
        operator height(p : Pile(T))
          cases p
          case bare then 0
          case put(x, below) then 1 + height(below)
        ```
        ---
        constructor bare of Piles

        nothing on it

        ```eventb
        datatype Pile(T)
          case bare // nothing on it
          case put(top : T, rest : Pile(T))
        ```
        ---
        COND(P, a, b): a if P holds, and otherwise b. Only the one that is chosen need be well defined.
        ---
        ```eventb
        below ∈ Pile(T)
        ```

        bound name
        ---
        A definition by the constructor of this argument, which may recur on its parts."#]].assert_eq(&all.join("\n---\n"));
}

#[test]
fn renames() {
    let renamed = |around: &str, name: &str| {
        let fixture = at(around);
        let files = crate::rename(&fixture.db, &fixture.path, fixture.offset, name);
        files.map(|files| files.iter().map(|file| file.edits.len()).sum::<usize>())
    };
    assert_eq!(renamed("∧ $0height", "size"), Ok(4));
    assert_eq!(renamed("case $0bare //", "empty"), Ok(4));
    assert_eq!(renamed("theory $0Piles", "Heaps"), Ok(3));
    assert_eq!(renamed("context $0Base", "Core"), Ok(2));
    assert!(renamed("∧ $0height", "pile").is_err());
    assert!(renamed("variables $0pile", "heap").is_err());
}

#[test]
fn completions() {
    let texts = [
        "context C imports $0",
        "context C imports Piles axioms @a 1 $0",
        "context C imports Piles axioms @a 1 = $0",
        "theory U imports Piles operator f(n : $0",
        "theory U imports Piles operator f(n : ℤ) $0",
        "theory U imports Piles operator f(p : Pile(ℤ)) cases p case $0",
        "theory U imports Piles operator f(p : Pile(ℤ)) cases p case put(a, b) then $0",
        "machine N includes Part as two events event e synchronises $0",
    ];
    let line = |text: &str| {
        let Fixture { db, path, offset } = &Fixture::new(&format!("{MODEL}//- n.eventb\n{text}"));
        let all = crate::completions(db, path, *offset).into_iter();
        let is_shown = |own: &crate::Completion| {
            let is_library = eventb_database::standard_library()
                .text()
                .contains(&format!("theory {}\n", own.label));
            !matches!(own.kind, crate::Kind::Operator | crate::Kind::Snippet)
                && (!is_library || own.label == "Conditional")
        };
        format!(
            "{text}\n  {}\n",
            all.filter(is_shown).map(|own| own.label).collect::<Vec<_>>().join(" ")
        )
    };
    expect![[r#"
        context C imports $0
          Piles Conditional
        context C imports Piles axioms @a 1 $0
          theorem end extends sets constants under
        context C imports Piles axioms @a 1 = $0
          height rest top put bare Pile
        theory U imports Piles operator f(n : $0
          f height rest top put bare Pile
        theory U imports Piles operator f(n : ℤ) $0
          infix associative commutative where variant is cases operator predicate datatype types sets axioms theorems end
        theory U imports Piles operator f(p : Pile(ℤ)) cases p case $0
          put bare
        theory U imports Piles operator f(p : Pile(ℤ)) cases p case put(a, b) then $0
          b a p f height rest top put bare Pile
        machine N includes Part as two events event e synchronises $0
          two.INITIALISATION
    "#]].assert_eq(&texts.map(line).concat());
}

#[test]
fn the_outline_holds_constructors_within_their_datatype() {
    let Fixture { db, path, .. } = &at("theory $0Piles");
    let symbols = crate::document_symbols(db, path);
    let line = |own: &crate::DocumentSymbol| {
        let within: Vec<&str> = own.children.iter().map(|child| child.name.as_str()).collect();
        format!("{:?} {} {} {within:?}\n", own.kind, own.name, own.detail)
    };
    expect![[r#"
        Set T  []
        Type Pile (T) ["bare", "put", "top", "rest"]
        Defined height (p : Pile(T)) []
        Defined under (a : ℤ, b : ℤ) infix is a < b []
        Label some ∀p·p ∈ Pile(T) ⇒ height(p) ≥ 0 []
    "#]]
    .assert_eq(&symbols[0].children.iter().map(line).collect::<String>());
}

#[test]
fn a_theory_that_defines_an_unknown_name_can_be_imported() {
    check_fixes(
        "theory A operator one is 1 end\ncontext C\naxioms @a $0one = 1\nend",
        expect![[r#"
            * Import `A`, which declares `one`
            * Declare `one` as a constant of `C`
            theory A operator one is 1 end
            context C
            imports A
            axioms @a one = 1
            end"#]],
    );
}
