use eventb_syntax::{Notation, format, notation_of, respell};
use expect_test::{Expect, expect};

use crate::components::{CAMILLE, CAMILLE_X, ROSSI};

fn check(text: &str, notation: Notation, expected: Expect) {
    let formatted = format(text, notation).unwrap();
    assert_eq!(format(&formatted, notation).unwrap(), formatted);
    expected.assert_eq(&formatted);
}

#[test]
fn each_style_keeps_its_words() {
    check(
        CAMILLE,
        Notation::Ascii,
        expect![[r#"
        context Data-1
        extends Base
        sets S
        constants a, b
        axioms
          @axm1 a : S
          theorem @thm1 a = a
        end

        machine M1
        refines M0
        sees Data-1 // the second step
        variables x f
        invariants
          @inv1 x : NAT /* a count */
        variant x
        events
          event INITIALISATION extends INITIALISATION
            then
              @act1 x, f := 0, {}
          end
          convergent event count-down refines tick tock
            any p q
            when
              @grd1 p < x
            with
              @y' y' = p
            begin
              @act1 f(p) := q
              @act2 x :: 0..p
          end
          event guess
            then
              @act1 x, f :| x' > x
          end
        properties
          @p1 []<>(x = 0)
            variant x
        end
    "#]],
    );
    check(
        ROSSI,
        Notation::Unicode,
        expect![[r#"
        MACHINE M
        VARIABLES x, y
        INVARIANTS
          @inv1 x ∈ ℕ ∧ y ∈ ℕ
          @t1 theorem x ≥ 0
        THEOREMS
          @t2 y ≥ 0
        VARIANT @v1 x
          @v2 y
        EVENTS
          EVENT e
            STATUS anticipated
            REFINES d
            ANY p
            WHERE
              @grd1 p ∈ 1‥x
            WITNESS
              @q q = p
            THEN
              @act1 x :∈ ℕ
              @act2 y ≔ x
          END
        END
    "#]],
    );
    check(
        CAMILLE_X,
        Notation::Keep,
        expect![[r#"
        "Counts down"
        machine M
        sees C
        vars x y
        invs
          "A count"
          @type of x: x : NAT
          @inv2: y ∈ ℕ
          thm @REQ-1.2 holds: (x ≥ 0) ∨ ⊥
        variant @first one: x
        variant @v2: y
          event e
            then
              @count down: x ≔ x − 1
            with
              @p: p = 1
          end
    "#]],
    );
}

#[test]
fn comments_and_the_authors_breaks_stay() {
    check(
        "\n\n// head\ncontext C   /* one\n  two */\nconstants a // first\n\n\n\n        b\naxioms
      @a   ∀ x · x∈ℕ⇒ // why
            f ( x )>−1∧
            // and
                ¬ /* not */ x∈0 ‥ a
      // @b gone
end // tail",
        Notation::Keep,
        expect![[r#"
            // head
            context C /* one
              two */
            constants a // first

              b
            axioms
              @a ∀x·x ∈ ℕ ⇒ // why
                    f(x) > −1 ∧
                        // and
                        ¬ /* not */ x ∈ 0‥a
              // @b gone
            end // tail
        "#]],
    );
}

#[test]
fn ascii_keeps_tokens_apart() {
    let text = "¬x∈ℕ∨⊥⇔(⋃y·⊤∣r∘s)=∅";
    assert_eq!(respell(text, Notation::Ascii), "not x:NAT or false<=>(UNION y.true|r circ s)={}");
    assert_eq!(respell("x’ - 1 <+ y // a-b", Notation::Unicode), "x' − 1 <+ y // a-b");
}

#[test]
fn line_ends_are_kept() {
    assert_eq!(
        format("context C\r\nsets S end", Notation::Keep).unwrap(),
        "context C\r\nsets S\r\nend\r\n"
    );
    assert_eq!(format("context C // c\rend", Notation::Keep).unwrap(), "context C // c\rend\r");
}

#[test]
fn a_text_with_errors_is_refused() {
    assert_eq!(
        format("context C axioms @a (x end", Notation::Keep).unwrap_err()[0].code,
        "unclosed-bracket"
    );
}

#[test]
fn the_notation_is_that_of_most_operators() {
    let found = [ROSSI, CAMILLE, "x = 1 // <= <="].map(notation_of);
    assert_eq!(found, [Notation::Ascii, Notation::Unicode, Notation::Unicode]);
}

#[test]
fn steps_and_fairness_keep_their_names_in_either_notation() {
    let text = "properties of M @p □ [ go-on( _ ,x ) ]⇒○ ¬ enabled( e )unless next[e] using M0.p-q
        fair{e( ∗ ),f} strongly  fair ∗ helpful ∀ p · e(p) when ○(x)=1∧○○[e] end";
    let ascii = eventb_syntax::format(text, eventb_syntax::Notation::Ascii).unwrap();
    let unicode = eventb_syntax::format(&ascii, eventb_syntax::Notation::Unicode).unwrap();
    expect_test::expect![[r#"
        properties of M
          @p [][go-on(_, x)] => next not enabled(e) unless next [e]
            using M0.p-q
            fair {e(*), f}
            strongly fair *
            helpful !p.e(p) when ○(x) = 1 & next next [e]
        end
        properties of M
          @p □[go-on(_, x)] ⇒ next ¬enabled(e) unless next [e]
            using M0.p-q
            fair {e(∗), f}
            strongly fair ∗
            helpful ∀p·e(p) when ○(x) = 1 ∧ next next [e]
        end
    "#]]
    .assert_eq(&(ascii + &unicode));
}
