use expect_test::{Expect, expect};

use super::{Fixture, project};

fn check(text: &str, expected: Expect) {
    let fixture = Fixture::new(text);
    let hover = crate::hover(&fixture.db, &fixture.path, fixture.offset);
    expected.assert_eq(&hover.map_or("nothing".to_owned(), |hover| hover.markdown));
}

#[test]
fn names_show_type_kind_and_comment() {
    check(
        &project("0‥$0limit"),
        expect![[r#"
        ```eventb
        limit ∈ ℤ
        ```

        constant of Sizes

        How many fit.  
        At least one."#]],
    );
    check(
        &project("count ≔ $0count"),
        expect![[r#"
        ```eventb
        count ∈ ℤ
        ```

        variable of Shelf, first declared in Store

        items \*in\* \<b\>store\</b\>"#]],
    );
    check(
        &project("$0spare' = 0"),
        expect![[r#"
        ```eventb
        spare' ∈ ℤ
        ```

        next value of a variable of Store; this machine does not keep it"#]],
    );
    check(
        &project("@grd2 $0n"),
        expect![[r#"
        ```eventb
        n ∈ ℤ
        ```

        parameter of put in Shelf"#]],
    );
    check(
        &project("·$0item"),
        expect![[r#"
        ```eventb
        item ∈ ITEM
        ```

        bound name"#]],
    );
    check(
        &project("∈ $0ITEM"),
        expect![[r#"
        carrier set ITEM of Sizes

        what is stored"#]],
    );
    check(
        &project("@$0inv1"),
        expect![[r#"
        invariant inv1 of Store

        never over"#]],
    );
}

#[test]
fn an_event_shows_what_it_inherits() {
    check(
        &project("event $0stack"),
        expect![[r#"
        event stack of Rack

        Inherited from put in Shelf:

        ```eventb
        any n
        where
          @grd1 n ∈ 1‥limit − count
        then
          @act1 count ≔ count + n
        ```"#]],
    );
    check(
        &project("fair $0add"),
        expect![[r#"
        event add of Store

        Takes some in.

        ```eventb
        any n m
        where
          @grd1 n ∈ 1‥limit − count ∧ m ∈ ℕ
        then
          @act1 count :∣ count' = count + n
          @act2 spare :∈ 0‥m
        ```"#]],
    );
}

#[test]
fn operators_keywords_and_rules() {
    check(
        "context C axioms @a ℕ $0<: ℤ end",
        expect![[r#"
        **subset**: `⊆` or `<:`

        S ⊆ T: every element of S is in T."#]],
    );
    check(
        &project("$0fair add"),
        expect!["Part of the claim: only traces weakly fair to these events count."],
    );
    check(
        &project("by $0LIVE"),
        expect![[r#"
        rule `LIVE`

        □◇P from conv(¬P)"#]],
    );
}

#[test]
fn a_comment_is_no_code() {
    check(&project("// never $0over"), expect!["nothing"]);
}

#[test]
fn users_text_stays_text() {
    check(
        "context C sets $0S /* [a](command:x) ![b](c) `d` */ end",
        expect![[r#"
        carrier set S of C

        \[a\](command:x) \!\[b\](c) \`d\`"#]],
    );
    check(
        "machine A events event e where @g 1 = /* ``` */ 1 end end
machine B refines A events event $0f extends e end end",
        expect![[r#"
            event f of B

            Inherited from e in A:

            ````eventb
            where
              @g 1 = /* ``` */ 1
            ````"#]],
    );
}
