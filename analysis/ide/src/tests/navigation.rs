use expect_test::{Expect, expect};

use super::{Fixture, marked, project};
use crate::FileRange;

fn show(fixture: &Fixture, place: &FileRange) -> String {
    format!("{}: {}\n", place.path.display(), marked(fixture.text(&place.path), place.range))
}

fn check(text: &str, expected: Expect) {
    let fixture = Fixture::new(text);
    let found = crate::references(&fixture.db, &fixture.path, fixture.offset, true);
    expected.assert_eq(&found.iter().map(|place| show(&fixture, place)).collect::<String>());
}

#[test]
fn definitions() {
    let uses = [
        "0‥limit$0",
        "⇒ $0spare ≥",
        "count + $0n\n  end\nend",
        "@grd2 $0n",
        "@$0m m",
        "@$0spare'",
        "Shelf sees Sizes\nvariables $0count",
        "refines $0add",
        "refines $0Store",
        "of $0Store",
        "sees $0Sizes",
        "using $0fills",
        "fair $0add",
        "limit − $0k",
        "·$0item",
    ];
    let found = uses.map(|around| {
        let fixture = Fixture::new(&project(around));
        show(&fixture, &crate::definition(&fixture.db, &fixture.path, fixture.offset).unwrap())
    });
    expect![[r#"
        c.eventb: «limit»
        m0.eventb: «spare»
        m1.eventb: any «n»
        m1.eventb: any «n»
        m0.eventb: any n «m»
        m0.eventb: «spare»
        m1.eventb: variables «count»
        m0.eventb: event «add»
        m0.eventb: machine «Store» sees Sizes
        m0.eventb: machine «Store» sees Sizes
        c.eventb: context «Sizes»
        m0.eventb: «@fills» ∀k·k ∈ ℕ ⇒ □(count = k ⇒ ◇(count ≥ k))
        m0.eventb: event «add»
        m0.eventb: @fills ∀«k»·k ∈ ℕ ⇒ □(count = k ⇒ ◇(count ≥ k))
        m1.eventb: @inv1 ∀«item»·item ∈ ITEM ⇒ spare ≥ 0
    "#]]
    .assert_eq(&found.concat());
}

#[test]
fn a_dropped_variable_is_found_in_gluing_invariants_and_witnesses() {
    check(
        &project("  $0spare\n"),
        expect![[r#"
        m0.eventb: «spare»
        m0.eventb: @inv2 «spare» ∈ ℕ
        m0.eventb: event INITIALISATION then @act1 count, «spare» ≔ 0, 0 end
        m0.eventb: @act2 «spare» :∈ 0‥m
        m1.eventb: @inv1 ∀item·item ∈ ITEM ⇒ «spare» ≥ 0
        m1.eventb: «@spare'» spare' = 0
        m1.eventb: @spare' «spare'» = 0
    "#]],
    );
}

#[test]
fn a_parameter_is_one_name_through_refinement_and_extension() {
    check(
        &project("@grd2 $0n"),
        expect![[r#"
        m0.eventb: any «n» m
        m0.eventb: where @grd1 «n» ∈ 1‥limit − count ∧ m ∈ ℕ
        m0.eventb: @act1 count :∣ count' = count + «n»
        m1.eventb: any «n»
        m1.eventb: where @grd1 «n» ∈ 1‥limit − count
        m1.eventb: @m m = «n»
        m1.eventb: then @act1 count ≔ count + «n»
        m2.eventb: event stack extends put where @grd2 «n» = 1 end
    "#]],
    );
}

#[test]
fn merged_events_share_their_parameter() {
    check(
        "machine A events
  event a any $0p where @g p ∈ ℕ end
  event b any p where @g p ∈ ℤ end
  event c any p where @g p ∈ BOOL end
end
machine B refines A events
  event ab refines a b with @p p = 0 end
end",
        expect![[r#"
            m.eventb: event a any «p» where @g p ∈ ℕ end
            m.eventb: event a any p where @g «p» ∈ ℕ end
            m.eventb: event b any «p» where @g p ∈ ℤ end
            m.eventb: event b any p where @g «p» ∈ ℤ end
            m.eventb: event ab refines a b with «@p» p = 0 end
            m.eventb: event ab refines a b with @p «p» = 0 end
        "#]],
    );
}

#[test]
fn binders_hide_names() {
    check(
        "context C constants $0x axioms
  @a x ∈ ℕ ∧ (∀x·x > 0)
  @b {x ∣ x > 0} = dom(λx·x > 0 ∣ x)
  @c x > 1 // x
end",
        expect![[r#"
            m.eventb: context C constants «x» axioms
            m.eventb: @a «x» ∈ ℕ ∧ (∀x·x > 0)
            m.eventb: @c «x» > 1 // x
        "#]],
    );
}

#[test]
fn highlights_tell_reads_from_writes_even_in_broken_text() {
    let fixture = Fixture::new(
        "machine M variables x invariants @i x ∈ ℕ events
  event e where @g $0x +
    then @a x ≔ x + 1 end
end",
    );
    let found = crate::highlights(&fixture.db, &fixture.path, fixture.offset);
    let accesses: Vec<_> = found.iter().map(|highlight| highlight.access).collect();
    expect!["[Declaration, Read, Read, Write, Read]"].assert_eq(&format!("{accesses:?}"));
}
