use expect_test::{Expect, expect};

use super::{Fixture, PROJECT};
use crate::{Completion, Kind};

fn completions(text: &str) -> Vec<Completion> {
    let fixture = Fixture::new(text);
    crate::completions(&fixture.db, &fixture.path, fixture.offset)
}

/// For each text, in a new file of the project: all but the operators, which are only counted.
fn check(prefix: &str, texts: &[&str], expected: Expect) {
    let line = |text: &&str| {
        let all = completions(&format!("{PROJECT}//- new.eventb\n{prefix}{text}"));
        let (operators, others): (Vec<_>, Vec<_>) =
            all.iter().partition(|it| it.kind == Kind::Operator);
        let mut labels: Vec<&str> = others.iter().map(|it| it.label.as_str()).collect();
        labels.extend(operators.first().map(|first| first.edit.text.as_str()));
        let more = if operators.len() > 1 { " etc." } else { "" };
        format!("{text:?}\n  {}{more}\n", labels.join(", "))
    };
    expected.assert_eq(&texts.iter().map(line).collect::<String>());
}

#[test]
fn in_headers() {
    check(
        "",
        &[
            "$0",
            "mach$0",
            "machine N refines $0",
            "machine N sees S$0",
            "machine N refines Store\nvariables count\n$0",
            "properties of $0",
            "context D extends Sizes\naxioms\n  @axm1 l$0",
            "context D\naxioms\n  @axm4 1 = 1\n  $0",
            "machine N refines Store variables y invariants @i y = $0",
            "machine N events event e end\n$0\nend",
            "context D end\n$0",
        ],
        expect![[r#"
            "$0"
              context, machine, properties of, hints of, theory, context …, machine …, properties of …, theory …
            "mach$0"
              context, machine, properties of, hints of, theory, context …, machine …, properties of …, theory …
            "machine N refines $0"
              Store, Shelf, Rack
            "machine N sees S$0"
              Sizes
            "machine N refines Store\nvariables count\n$0"
              invariants, variant, events, properties, end, sees, imports
            "properties of $0"
              Store, Shelf, Rack
            "context D extends Sizes\naxioms\n  @axm1 l$0"
              limit, ITEM, forall …, exists …, set of …, ⊤ etc.
            "context D\naxioms\n  @axm4 1 = 1\n  $0"
              @axm5, theorem, end, extends, imports, sets, constants, ∧ etc.
            "machine N refines Store variables y invariants @i y = $0"
              y, spare, count, limit, ITEM, forall …, exists …, set of …, ⊤ etc.
            "machine N events event e end\n$0\nend"
              event, convergent event, anticipated event, event …, event … any …, event INITIALISATION …, properties, end, refines, sees, imports, variables, invariants, variant
            "context D end\n$0"
              context, machine, properties of, hints of, theory, context …, machine …, properties of …, theory …
        "#]],
    );
}

#[test]
fn in_half_typed_events() {
    check(
        "machine N refines Store sees Sizes\nvariables count y\ninvariants @i y ∈ BOOL\nevents\n",
        &[
            "event e refines $0",
            "event e\n  wh$0",
            "event e any p where $0",
            "event e any p where @g p ∈ $0\nend",
            "event e where @g y $0",
            "event e where @g (∀a·a > 0) ∧ (∃b, c·b > $0",
            "event e where @g {z ∣ $0} = ∅ end",
            "event e then @a count ≔ 1\n @b $0",
            "event e then @a y $0",
            "event e then @a y :∣ $0",
            "event INITIALISATION then @a count ≔ $0",
            "event e refines add with @$0",
            "event e refines add with @n $0",
            "event e where @grd1 y = TRUE\n  th$0\nend\nend",
        ],
        expect![[r#"
            "event e refines $0"
              add
            "event e\n  wh$0"
              refines, extends, any, where, with, then, end
            "event e any p where $0"
              @grd1, p, y, count, limit, ITEM, forall …, exists …, set of …, ⊤ etc.
            "event e any p where @g p ∈ $0\nend"
              p, y, count, limit, ITEM, forall …, exists …, set of …, ⊤ etc.
            "event e where @g y $0"
              theorem, with, then, end, refines, extends, any, ∧ etc.
            "event e where @g (∀a·a > 0) ∧ (∃b, c·b > $0"
              c, b, y, count, limit, ITEM, forall …, exists …, set of …, ⊤ etc.
            "event e where @g {z ∣ $0} = ∅ end"
              z, y, count, limit, ITEM, forall …, exists …, set of …, ⊤ etc.
            "event e then @a count ≔ 1\n @b $0"
              y
            "event e then @a y $0"
              ≔ etc.
            "event e then @a y :∣ $0"
              y, y', count, limit, ITEM, forall …, exists …, set of …, ⊤ etc.
            "event INITIALISATION then @a count ≔ $0"
              limit, ITEM, forall …, exists …, set of …, ⊤ etc.
            "event e refines add with @$0"
              @m, @n, @spare'
            "event e refines add with @n $0"
              n, m, y, y', count, count', spare, spare', limit, ITEM, forall …, exists …, set of …, ⊤ etc.
            "event e where @grd1 y = TRUE\n  th$0\nend\nend"
              @grd2, theorem, with, then, end, refines, extends, any, ∧ etc.
        "#]],
    );
}

#[test]
fn in_properties() {
    check(
        "properties of Store\n  @first □(count ≥ 0)\n  @p ",
        &[
            "$0",
            "□◇(count = 0)\n  $0",
            "□◇(count = 0) using $0",
            "□◇(count = 0) fair $0",
            "∀j·j ∈ ℕ ⇒ □◇(count = j) variant $0",
            "□◇(count = 0) helpful add $0",
            "□◇(count = 0) helpful add when $0",
            "□◇(count = 0) fair add($0",
            "□◇(count = 0) by P$0",
        ],
        expect![[r#"
            "$0"
              spare, spare', count, count', limit, ITEM, always eventually …, eventually always …, progress: always … eventually …, leadsto …, dlf …, conv …, div …, forall …, exists …, set of …, ⊤ etc.
            "□◇(count = 0)\n  $0"
              @prop1, variant, via, invariant, using, by, fair, strongly fair, helpful, search with, end, unless etc.
            "□◇(count = 0) using $0"
              fills, first
            "□◇(count = 0) fair $0"
              add
            "∀j·j ∈ ℕ ⇒ □◇(count = j) variant $0"
              j, spare, count, limit, ITEM, forall …, exists …, set of …, ⊤ etc.
            "□◇(count = 0) helpful add $0"
              when, variant, via, invariant, using, by, fair, strongly fair, helpful, search with, end
            "□◇(count = 0) helpful add when $0"
              spare, spare', count, count', limit, ITEM, forall …, exists …, set of …, ⊤ etc.
            "□◇(count = 0) fair add($0"
              spare, count, limit, ITEM, forall …, exists …, set of …, ⊤ etc.
            "□◇(count = 0) by P$0"
              CONV, DIV, INV1, INV2, LIVE, PERS, PROG, BOX, BOX_OR, BOX_DIA1, BOX_DIA2, BOX_DIA3, DIA_BOX1, DIA_BOX2, DIA_BOX3, EXT, RESP, UNTIL, START, STABLE, AND, TRANS, FAIR, STEP, UNLESS, SETTLE, HENCE, WAIT, CASES, ALL, NORMAL, TIMER
        "#]],
    );
}

#[test]
fn nothing_where_a_name_is_declared() {
    let in_machine = [
        "variables $0",
        "variables count e$0",
        "variables count,\ne$0",
        "variables\n  count\n  e$0",
        "invariants @$0",
        "invariants @inv$0",
        "invariants @i ∀c$0",
        "invariants @i 1 = 1 ∧ (∃a ⦂ ℤ, c$0",
        "invariants @i !a, c$0",
        "invariants @i (λa ↦ c$0",
        "invariants @i {c$0 ∣ c > 0} = ∅",
        "invariants @i {a, c$0·c > 0 ∣ a} = ∅",
        "events event $0",
        "events convergent event a$0",
        "events event put-a$0",
        "events event e refines add any $0",
        "events event e any p t$0",
        "events event e then @a$0",
        "properties @p$0",
    ];
    let others = ["machine p$0", "context $0", "context D sets S$0", "context D constants a b$0"];
    let in_machine = in_machine.map(|text| format!("machine N refines Store\n{text}"));
    for text in in_machine.iter().map(String::as_str).chain(others) {
        assert_eq!(completions(&format!("{PROJECT}//- new.eventb\n{text}")), [], "{text}");
    }
    for text in ["∀a ⦂ I$0", "∀a·l$0", "{l$0} = ∅", "{a ∣ a > 0} = l$0"] {
        let text = format!("{PROJECT}//- new.eventb\ncontext D extends Sizes axioms @a {text}");
        assert!(completions(&text).iter().any(|own| own.label == "limit"), "{text}");
    }
}

#[test]
fn a_finished_word_comes_first() {
    assert_eq!(completions("machine M events event e end\nend$0")[0].label, "end");
}

#[test]
fn nothing_in_comments_or_numbers() {
    for text in ["// a$0", "/* $0 */", "/* a\n$0", "1$0"] {
        assert_eq!(completions(&format!("context C axioms @a 1 = {text}")), [], "{text}");
    }
}

#[test]
fn what_is_inserted_follows_the_file() {
    let find = |text: &str, label: &str| {
        let found = completions(text).into_iter().find(|it| it.label.starts_with(label)).unwrap();
        format!("{:?} {:?} {}\n", found.edit.range, found.edit.text, found.detail)
    };
    let ascii = "CONTEXT C CONSTANTS size AXIOMS @a: size <: NAT & ";
    let found = [
        find(&format!("{ascii}si$0"), "size"),
        find("context C constants size axioms @a size <: NAT @b si$0", "size"),
        find(&format!("{ascii}f$0"), "forall"),
        find(&format!("{ascii}1 = 1 END\n$0"), "context …"),
        find("context C axioms @a ℕ ⊆ $0", "ℤ"),
    ];
    expect![[r#"
        50..52 "size" constant
        50..52 "size" POW(INT)
        50..51 "!${1:x}.$1 : ${2:S} => $0" 
        60..60 "CONTEXT ${1:Name}\nCONSTANTS ${2:N}\nAXIOMS\n\t@axm1: $2 : ${0:NAT}\nEND" 
        28..28 "ℤ" The set of all integers.
    "#]]
    .assert_eq(&found.concat());
}
