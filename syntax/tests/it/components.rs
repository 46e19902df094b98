use eventb_syntax::parse;
use expect_test::{Expect, expect};

use crate::show;

fn check(text: &str, expected: Expect) {
    expected.assert_eq(&show::file(text));
}

pub(crate) const CAMILLE: &str = "\
context Data-1 extends Base sets S constants a, b
axioms @axm1 a ∈ S theorem @thm1 a = a
end

machine M1 refines M0 sees Data-1 // the second step
variables x f
invariants
  @inv1 x ∈ ℕ /* a count */
variant x
events
  event INITIALISATION extends INITIALISATION
    then @act1 x, f ≔ 0, ∅
  end
  convergent event count-down refines tick tock
    any p q
    when @grd1 p < x
    with @y' y' = p
    begin @act1 f(p) ≔ q @act2 x :∈ 0‥p
  end
  event guess then @act1 x, f :∣ x' > x end
properties
  @p1 □◇(x = 0) variant x
end
";

pub(crate) const ROSSI: &str = "\
MACHINE M
VARIABLES x, y
INVARIANTS
  @inv1 x : NAT & y: NAT
  @t1 theorem x >= 0
THEOREMS
  @t2 y >= 0
VARIANT @v1 x @v2 y
EVENTS
  EVENT e
    STATUS anticipated
    REFINES d
    ANY p
    WHERE @grd1 p : 1..x
    WITNESS @q q = p
    THEN @act1 x :: NAT @act2 y := x
  END
END
";

pub(crate) const CAMILLE_X: &str = "\
\"Counts down\"
machine M
sees C
vars x y
invs
  \"A count\"
  @type of x: x : NAT
  @inv2:y∈ℕ
  thm @REQ-1.2 holds: (x ≥ 0) ∨ ⊥
variant @first one: x
variant @v2: y
event e
  then @count down: x ≔ x − 1
  with @p: p = 1
end
";

#[test]
fn camille() {
    check(
        CAMILLE,
        expect![[r#"
        Context Data-1 | parents: Base | sets: S | names: a b | predicates: [axm1](In a S) thm[thm1](Eq a a)
        Machine M1 | parents: M0 | sees: Data-1 | names: x f | predicates: [inv1](In x <Naturals>) | variants: _x
          event INITIALISATION | extends: INITIALISATION | then: [act1]x f := 0 <Empty>
          event count-down | status: Convergent | refines: tick tock | any: p q | where: [grd1](Lt p x) | with: [y'](Eq y' p) | then: [act1]f at p := q [act2]x :: (Range 0 p)
          event guess | then: [act1]x f :| (Gt x' x)
          property p1 | is: (Always (Eventually (Eq x 0))) | clauses: variant x;
    "#]],
    );
}

#[test]
fn rossi() {
    check(
        ROSSI,
        expect![[r#"
        Machine M | names: x y | predicates: [inv1](And (In x <Naturals>) (In y <Naturals>)) thm[t1](Ge x 0) thm[t2](Ge y 0) | variants: [v1]x [v2]y
          event e | status: Anticipated | refines: d | any: p | where: [grd1](In p (Range 1 x)) | with: [q](Eq q p) | then: [act1]x :: <Naturals> [act2]y := x
    "#]],
    );
}

#[test]
fn camille_x() {
    check(
        CAMILLE_X,
        expect![[r#"
        Machine M | sees: C | names: x y | predicates: [type of x](In x <Naturals>) [inv2](In y <Naturals>) thm[REQ-1.2 holds](Or (Ge x 0) <Bottom>) | variants: [first one]x [v2]y
          event e | with: [p](Eq p 1) | then: [count down]x := (Sub x 1)
    "#]],
    );
    check(
        "context C ext B sets S cst a b axm @a: a ∈ S thm @t: ⊤",
        expect![[r#"
        Context C | parents: B | sets: S | names: a b | predicates: [a](In a S) thm[t]<Top>
    "#]],
    );
}

#[test]
fn a_colon_ends_a_label_only_before_a_predicate() {
    check(
        "context C axioms
           @a x: S or y = 1
           @b f(x) : S
           @c bool(x: S) = TRUE
           @REQ:1 x > 0
           @d:x > 0
           @e x : {y | y = 1} // note: y = 1
           @f x /: S
         end",
        expect![[r#"
            Context C | predicates: [a](Or (In x S) (Eq y 1)) [b](In (Apply f x) S) [c](Eq (Bool (In x S)) <True>) [REQ:1](Gt x 0) [d](Gt x 0) [e](In x (Set [y] (Eq y 1) y)) [f](NotIn x S)
        "#]],
    );
}

#[test]
fn a_colon_within_brackets_ends_no_label() {
    check(
        "properties of M @p leadsto(x : S, x = 1) end",
        expect![[r#"
            Properties M
              property p | is: (LeadsTo (In x S) (Eq x 1))
        "#]],
    );
}

#[test]
fn properties_and_their_clauses() {
    check(
        "properties of Reader-Writer
           @a always eventually (r >= L) variant L − r, {w} by □◇1
           @b ∀p·p ∈ P ⇒ □(x = p ⇒ ◊ x = 0)
             via x > 0 invariant x < 9 invariant y < 9
             using a SAF-1, c fair e, pass-on(p) g
             helpful e when x = 1 helpful pass-on(p)
           @c x = 1 ⇒ y = 1 until y = 2
           @d []<>x = 1 𝒰 ⊥
           @e leadsto(x = 1, x = 2) @f dlf(⊤) @g conv(x > 0) @h div(x = 0)
         end",
        expect![[r#"
            Properties Reader-Writer
              property a | is: (Always (Eventually (Ge r L))) | clauses: variant (Sub L r) (Listed w); by □◇1;
              property b | is: (ForAll [p] (Implies (In p P) (Always (Implies (Eq x p) (Eventually (Eq x 0)))))) | clauses: via (Gt x 0); invariant (Lt x 9); invariant (Lt y 9); using a SAF-1 c; fair e pass-on(p) g; helpful e (Eq x 1); helpful pass-on(p) ;
              property c | is: (Until (Implies (Eq x 1) (Eq y 1)) (Eq y 2))
              property d | is: (Until (Always (Eventually (Eq x 1))) <Bottom>)
              property e | is: (LeadsTo (Eq x 1) (Eq x 2))
              property f | is: (DeadlockFree <Top>)
              property g | is: (Convergent (Gt x 0))
              property h | is: (Divergent (Eq x 0))
            warning[temporal-scope] at `until`: `until` binds loosest, so the whole implication is its left side
        "#]],
    );
}

#[test]
fn keywords_are_names_where_that_can_be_told() {
    check(
        "machine M sees Base Context Variables
         variables via div properties status EVENT always variant until thm events by
         invariants
           @i1 via + div(1) = properties
           @i2 thm − 1 > status
           @i3 variant ∈ EVENT
           @i4 always = events
         events
           event min any status event where @g status = event then @a variant ≔ status end
           event status refines record then @a properties, via ≔ by, thm end
         properties
           @p1 □(always > via) via via = until variant variant
           @p2 div(1) = 2 until always − 1 = by
           @p3 always div(x) > 0
         end",
        expect![[r#"
            Machine M | sees: Base Context Variables | names: via div properties status EVENT always variant until thm events by | predicates: [i1](Eq (Add via (Apply div 1)) properties) [i2](Gt (Sub thm 1) status) [i3](In variant EVENT) [i4](Eq always events)
              event min | any: status event | where: [g](Eq status event) | then: [a]variant := status
              event status | refines: record | then: [a]properties via := by thm
              property p1 | is: (Always (Gt always via)) | clauses: via (Eq via until); variant variant;
              property p2 | is: (Until (Eq (Apply div 1) 2) (Eq (Sub always 1) by))
              property p3 | is: (Always (Gt (Apply div x) 0))
        "#]],
    );
}

#[test]
fn backquotes_let_a_name_hold_anything() {
    check(
        r"machine `my machine` variables `end` `INT`
          invariants @`a: b\n` `end` ∈ `INT`
          events event `se perdre` then @`\`` `end` :∣ `end`' = 1 end end",
        expect![[r#"
            Machine my machine | names: end INT | predicates: [a: b\n](In end INT)
              event se perdre | then: [`]end :| (Eq end' 1)
        "#]],
    );
}

#[test]
fn comments_spaces_and_line_ends_leave_items_equal() {
    let saved = format!("\u{feff}/* é */{}\u{1a}", CAMILLE.replace(' ', "\u{a0}\t"));
    for line_end in ["\r\n", "\r", " // note\n"] {
        let parse_again = parse(&saved.replace('\n', line_end));
        assert_eq!(parse_again.errors(), []);
        assert_eq!(parse_again.components(), parse(CAMILLE).components());
    }
}

#[test]
fn the_source_map_finds_each_unit() {
    let parse = parse(CAMILLE);
    let (machine, spans) = (&parse.components()[1], &parse.source_map()[1]);
    let found = [
        spans.header.of(machine.header.predicates[0].id),
        spans.events[1].of(machine.events[1].name.id),
        spans.events[2].range,
        spans.properties[0].of(machine.properties[0].clauses[0].id),
    ];
    let expected =
        ["@inv1 x ∈ ℕ", "count-down", "event guess then @act1 x, f :∣ x' > x end", "variant x"];
    assert_eq!(found.map(|range| &CAMILLE[range]), expected);
}

#[test]
fn reparsing_shares_the_events_that_an_edit_left_alone() {
    let before = parse(CAMILLE);
    let edited = CAMILLE.replace("p < x", "p + 1 < x");
    let after = before.reparse(&edited);
    assert_eq!(after, parse(&edited));
    let pairs = before.components()[1].events.iter().zip(&after.components()[1].events);
    let shared: Vec<_> = pairs.map(|(old, new)| std::sync::Arc::ptr_eq(old, new)).collect();
    assert_eq!(shared, [true, false, true]);
}
