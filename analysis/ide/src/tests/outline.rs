use expect_test::expect;

use super::{Fixture, PROJECT, marked, project};
use crate::DocumentSymbol;

fn outline(symbols: &[DocumentSymbol], indent: &str) -> String {
    let show = |symbol: &DocumentSymbol| {
        let line = format!("{indent}{:?} {} {}", symbol.kind, symbol.name, symbol.detail);
        format!("{}\n{}", line.trim_end(), outline(&symbol.children, &format!("{indent}  ")))
    };
    symbols.iter().map(show).collect()
}

#[test]
fn document_symbols() {
    let Fixture { db, path, .. } = Fixture::new(&project("$0machine Store"));
    expect![[r#"
        Machine Store
          Variable count ℤ
          Variable spare ℤ
          Label inv1 count ∈ 0‥limit
          Label inv2 spare ∈ ℕ
          Event INITIALISATION
            Label act1 count, spare ≔ 0, 0
          Event add
            Parameter n
            Parameter m
            Label grd1 n ∈ 1‥limit − count ∧ m ∈ ℕ
            Label act1 count :∣ count' = count + n
            Label act2 spare :∈ 0‥m
          Property fills ∀k·k ∈ ℕ ⇒ □(count = k ⇒ ◇(count ≥ k))
    "#]]
    .assert_eq(&outline(&crate::document_symbols(&db, &path), ""));
}

#[test]
fn workspace_symbols_come_closest_first() {
    let found = crate::workspace_symbols(&Fixture::new(PROJECT).db, "ST");
    let names: Vec<_> = found.iter().map(|it| (&it.name, &it.container)).collect();
    expect![[r#"[("Store", None), ("stack", Some("Rack")), ("INITIALISATION", Some("Store")), ("INITIALISATION", Some("Shelf")), ("INITIALISATION", Some("Rack"))]"#]].assert_eq(&format!("{names:?}"));
}

#[test]
fn semantic_tokens() {
    let fixture = Fixture::new(
        "/* 𝒳\r\n event */ machine M variables x invariants @i ∀y·x ≥ y + z
events event e any p then @a x ≔ p end end",
    );
    let tokens = crate::semantic_tokens(&fixture.db, &fixture.path);
    let text = fixture.text(&fixture.path);
    let shown =
        tokens.iter().map(|it| format!("{:?} {:?} {:?}\n", &text[it.range], it.kind, it.access));
    expect![[r#"
        "/* 𝒳" Comment
        " event */" Comment
        "machine" Keyword
        "M" Machine Declaration
        "variables" Keyword
        "x" Variable Declaration
        "invariants" Keyword
        "@i" Label Declaration
        "∀" Operator
        "y" Bound Declaration
        "·" Operator
        "x" Variable
        "≥" Operator
        "y" Bound
        "+" Operator
        "events" Keyword
        "event" Keyword
        "e" Event Declaration
        "any" Keyword
        "p" Parameter Declaration
        "then" Keyword
        "@a" Label Declaration
        "x" Variable Write
        "≔" Operator
        "p" Parameter
        "end" Keyword
        "end" Keyword
    "#]]
    .assert_eq(&shown.collect::<String>().replace(" Read", ""));
}

#[test]
fn folds() {
    let fixture = Fixture::new(&project("$0context"));
    let text = fixture.text(&fixture.path);
    let line = |offset: eventb_syntax::TextSize| text[..offset.into()].lines().count().max(1);
    let folds = crate::folds(&fixture.db, &fixture.path).into_iter();
    let shown = folds.map(|it| {
        (
            line(it.range.start() + eventb_syntax::TextSize::new(1)),
            line(it.range.end()),
            it.is_comment,
        )
    });
    expect!["[(1, 9, false), (3, 6, false), (4, 5, true), (7, 8, false)]"]
        .assert_eq(&format!("{:?}", shown.collect::<Vec<_>>()));
}

#[test]
fn selections_grow_by_the_tree() {
    let fixture = Fixture::new("context C axioms @a (1 + n$0) ∗ 3 > 0 end");
    let ranges = crate::selection_ranges(&fixture.db, &fixture.path, fixture.offset);
    let shown = ranges.iter().map(|range| marked(fixture.text(&fixture.path), *range) + "\n");
    expect![[r#"
        context C axioms @a (1 + «n») ∗ 3 > 0 end
        context C axioms @a («1 + n») ∗ 3 > 0 end
        context C axioms @a «(1 + n)» ∗ 3 > 0 end
        context C axioms @a «(1 + n) ∗ 3» > 0 end
        context C axioms @a «(1 + n) ∗ 3 > 0» end
        context C axioms «@a (1 + n) ∗ 3 > 0» end
        context C «axioms @a (1 + n) ∗ 3 > 0» end
        «context C axioms @a (1 + n) ∗ 3 > 0 end»
    "#]]
    .assert_eq(&shown.collect::<String>());
}

#[test]
fn hints_show_the_types_that_are_not_written() {
    let fixture = Fixture::new(
        "context C sets S constants f u axioms @a f ∈ S → ℕ ∧ (∀x, y ⦂ ℤ·f(x) > y) end
machine M events event e any p where @g p = (λn·n > 0 ∣ TRUE) end end",
    );
    let mut text = fixture.text(&fixture.path).to_owned();
    for hint in crate::inlay_hints(&fixture.db, &fixture.path, fixture.whole()).iter().rev() {
        text.insert_str(hint.offset.into(), &format!("«{}»", hint.label));
    }
    expect![[r#"
        context C sets S constants f«: ℙ(S × ℤ)» u axioms @a f ∈ S → ℕ ∧ (∀x«: S», y ⦂ ℤ·f(x) > y) end
        machine M events event e any p«: ℙ(ℤ × BOOL)» where @g p = (λn«: ℤ»·n > 0 ∣ TRUE) end end"#]].assert_eq(&text);
}
