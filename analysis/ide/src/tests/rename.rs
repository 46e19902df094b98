use expect_test::{Expect, expect};

use super::{Fixture, project};

/// Shows the lines that change, or the refusal.
fn renamed(text: &str, name: &str) -> String {
    let fixture = Fixture::new(text);
    match crate::rename(&fixture.db, &fixture.path, fixture.offset, name) {
        Ok(files) => {
            let (before, after) = (text.replace("$0", ""), fixture.after(&files));
            let changed = after.lines().filter(|line| !before.lines().any(|old| old == *line));
            changed.map(|line| format!("{}\n", line.trim())).collect()
        }
        Err(reason) => format!("refused: {reason}\n"),
    }
}

fn check(around: &str, name: &str, expected: Expect) {
    expected.assert_eq(&renamed(&project(around), name));
}

#[test]
fn a_kept_variable() {
    check(
        "□◇($0count",
        "größe",
        expect![[r#"
        größe // items *in* <b>store</b>
        @inv1 größe ∈ 0‥limit // never over
        event INITIALISATION then @act1 größe, spare ≔ 0, 0 end
        where @grd1 n ∈ 1‥limit − größe ∧ m ∈ ℕ
        @act1 größe :∣ größe' = größe + n
        @fills ∀k·k ∈ ℕ ⇒ □(größe = k ⇒ ◇(größe ≥ k))
        variables größe
        event INITIALISATION then @act1 größe ≔ 0 end
        where @grd1 n ∈ 1‥limit − größe
        then @act1 größe ≔ größe + n
        variables größe
        @full □◇(größe = limit)
    "#]],
    );
}

#[test]
fn witness_labels_and_primes_follow() {
    check(
        "spare$0' = 0",
        "rest",
        expect![[r#"
        rest
        @inv2 rest ∈ ℕ
        event INITIALISATION then @act1 count, rest ≔ 0, 0 end
        @act2 rest :∈ 0‥m
        @inv1 ∀item·item ∈ ITEM ⇒ rest ≥ 0
        @rest' rest' = 0
    "#]],
    );
    check(
        "any n $0m",
        "most",
        expect![[r#"
        any n most
        where @grd1 n ∈ 1‥limit − count ∧ most ∈ ℕ
        @act2 spare :∈ 0‥most
        @most most = n
    "#]],
    );
}

#[test]
fn events_components_properties_and_bound_names() {
    check(
        "event $0add",
        "take-in",
        expect![[r#"
        event take-in
        event put refines take-in
        fair take-in
    "#]],
    );
    check(
        "of $0Store",
        "Depot",
        expect![[r#"
        machine Depot sees Sizes
        machine Shelf refines Depot sees Sizes
        properties of Depot
    "#]],
    );
    check(
        "using $0fills",
        "grows",
        expect![[r#"
        @grows ∀k·k ∈ ℕ ⇒ □(count = k ⇒ ◇(count ≥ k))
        using grows
    "#]],
    );
    check(
        "∀$0k",
        "level",
        expect![[r#"
        @fills ∀level·level ∈ ℕ ⇒ □(count = level ⇒ ◇(count ≥ level))
        variant limit − level
    "#]],
    );
    check(
        "sets $0ITEM",
        "`in stock`",
        expect![[r#"
        sets `in stock` // what is stored
        @inv1 ∀item·item ∈ `in stock` ⇒ spare ≥ 0
    "#]],
    );
}

#[test]
fn refusals() {
    let attempts = [
        ("  $0limit\n", "2x"),
        ("  $0limit\n", "card"),
        ("  $0limit\n", "end"),
        ("  $0limit\n", "a b"),
        ("  $0limit\n", "x'"),
        ("  $0limit\n", ""),
        ("  $0limit\n", "spare"),
        ("  $0limit\n", "n"),
        ("  $0limit\n", "k"),
        ("∀$0k", "limit"),
        ("event $0INITIALISATION", "start"),
        ("event $0add", "INITIALISATION"),
        ("@$0full", "fills"),
        ("machine $0Rack", "Store"),
        ("by $0LIVE", "PERS"),
    ];
    let reasons = attempts.map(|(around, name)| renamed(&project(around), name));
    expect![[r#"
        refused: `2x` is not a valid name for this constant
        refused: `card` is not a valid name for this constant
        refused: `end` is not a valid name for this constant
        refused: `a b` is not a valid name for this constant
        refused: `x'` is not a valid name for this constant
        refused: `` is not a valid name for this constant
        refused: that would be an error in m0.eventb: `spare` is taken by the constant of `Sizes`
        refused: that would be an error in m0.eventb: `n` is taken by the constant of `Sizes`
        refused: `k` is in use already: one of the two names would capture the other
        refused: `limit` is in use already: one of the two names would capture the other
        refused: `INITIALISATION` cannot be renamed
        refused: `INITIALISATION` is the name of the initialisation alone
        refused: that would be an error in p.eventb: `Store` already has a property `fills`
        refused: `Store` is taken by a component in m0.eventb
        refused: there is no declared name here
    "#]]
    .assert_eq(&reasons.concat());
}

#[test]
fn a_new_parameter_may_not_become_the_abstract_one() {
    let text = "machine A events event e any p where @g p ∈ ℕ end end
machine B refines A events event e refines e any $0q where @g q ∈ ℕ end end";
    expect![[r#"
        refused: `p` is in use already: one of the two names would capture the other
    "#]]
    .assert_eq(&renamed(text, "p"));
}

#[test]
fn a_clash_in_a_file_that_has_neither_name() {
    let text = "//- a.eventb\ncontext A sets $0S end\n//- b.eventb\ncontext B sets T end
//- m.eventb\nmachine M sees A B end";
    expect![[r#"
        refused: that would be an error in m.eventb: `T` is declared by both `A` and `B`
    "#]]
    .assert_eq(&renamed(text, "T"));
}

#[test]
fn rodin_files_and_broken_text_are_left_alone() {
    let context = "//- c.eventb\ncontext C sets $0S end\n";
    let rodin = format!("{context}//- d.buc\ncontext D extends C axioms @a finite(S) end");
    let broken = format!("{context}//- d.eventb\ncontext D extends C axioms @a finite(S end");
    expect![[r#"
        refused: `S` also stands in d.buc; import that Rodin file as text first
        refused: `S` also stands in a syntax error in d.eventb; mend that first
    "#]]
    .assert_eq(&(renamed(&rodin, "T") + &renamed(&broken, "T")));
}

#[test]
fn camille_x_labels_keep_their_colon() {
    let text = "//- m.bumx\nmachine A events event e any $0p where @g: p ∈ ℕ end end
machine B refines A events event e refines e with @p: p = 0 end end";
    expect![[r#"
        machine A events event e any q where @g: q ∈ ℕ end end
        machine B refines A events event e refines e with @q: q = 0 end end
    "#]]
    .assert_eq(&renamed(text, "q"));
}
