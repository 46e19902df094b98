//! CamilleX's single declarations, and the names that look like them.

use eventb_syntax::{Notation, format, parse, rodin};
use expect_test::expect;

use crate::show;

pub(crate) const SINGLE: &str = "\
context C
extend B
set S
set T
constant top : ℕ = 3
cst f = λn·n ∈ ℕ ∣ n
axiom @a: top > 0
end
machine M
sees C
var x : ℕ = 0
variable y
var z = {n·n ∈ ℕ ∣ n}
invariant @small: x ≤ 3
inv @y: y ∈ S
variants
  @v: x
  @w: z
event up
  then
    @a: x ≔ x + 1
end
event INITIALISATION
  then
    @a: y :∈ S
end
";

#[test]
fn types_and_values_become_predicates_and_actions() {
    expect![[r#"
        Context C | parents: B | sets: S T | names: top f | predicates: [top-typeof](In top <Naturals>) [top-def](Eq top 3) [f-def](Eq f (Lambda [n] (In n <Naturals>) (Maplet n n))) [a](Gt top 0)
        Machine M | sees: C | names: x y z | predicates: [x-typeof](In x <Naturals>) [small](Le x 3) [y](In y S) | variants: [v]x [w]z
          event up | then: [a]x := (Add x 1)
          event INITIALISATION | then: [a]y :: S [x-init]x := 0 [z-init]z := (Set [n] (In n <Naturals>) n)
    "#]].assert_eq(&show::file(SINGLE));
}

#[test]
fn a_value_implies_an_initialisation() {
    expect![[r#"
        Machine M BROKEN | names: x y | predicates: [x-typeof](In x <Naturals>)
          event INITIALISATION BROKEN | then: [x-init]x := 0 [y-init]?
          event e
        error[syntax-error] at `+`: expected a formula after `+`
    "#]]
    .assert_eq(&show::file("machine M var x : ℕ = 0 var y = 1 +\nevent e end"));
}

#[test]
fn an_initial_value_is_found_where_it_is_written() {
    for text in [SINGLE.to_owned(), SINGLE.replace("x + 1", "x + 100")] {
        let parsed = parse(SINGLE).reparse(&text);
        let (event, spans) = (&parsed.components()[1].events[1], &parsed.source_map()[1].events[1]);
        let found: Vec<_> = event.actions.iter().map(|action| &text[spans.of(action.id)]).collect();
        assert_eq!(found, ["@a: y :∈ S", "= 0", "= {n·n ∈ ℕ ∣ n}"]);
    }
}

#[test]
fn single_declarations_survive_formatting_and_export() {
    let formatted = format(SINGLE, Notation::Unicode).unwrap();
    assert!(formatted.contains("\nconstant top : ℕ = 3\n"), "{formatted}");
    assert!(formatted.contains("\ninvariant @small: x ≤ 3\n"), "{formatted}");
    let files = rodin::write("P", &[SINGLE]).unwrap();
    let read = |file: &rodin::File| rodin::read(&file.path, &file.bytes).unwrap().parse;
    let back: String = files[1..].iter().map(|file| show::components(&read(file))).collect();
    assert_eq!(back, show::file(SINGLE));
}

#[test]
fn the_words_stay_names_where_they_were() {
    let text = "
context C
sets A set
constants a
constant axiom
axioms @a constant ∈ set @b a = axiom @c axiom = constant
end
machine M
variables x variants
variable contains
invariants @a variable = contains @b x = variants @c x = invariant
variant variants @v x
end";
    expect![[r#"
        Context C | sets: A set | names: a constant axiom | predicates: [a](In constant set) [b](Eq a axiom) [c](Eq axiom constant)
        Machine M | names: x variants variable contains | predicates: [a](Eq variable contains) [b](Eq x variants) [c](Eq x invariant) | variants: _variants [v]x
    "#]].assert_eq(&show::file(text));
}

#[test]
fn an_edit_in_an_event_can_show_a_word_to_be_a_name() {
    let before = "machine M\nvariables x\nvariable y\nevents event e where @g x = y end\nend";
    let after = before.replace("x = y", "variable = y");
    assert_ne!(parse(before).components()[0].header, parse(&after).components()[0].header);
    assert_eq!(parse(before).reparse(&after), parse(&after));
}

#[test]
fn a_contained_diagram_is_named_as_a_plug_in() {
    for contains in ["contains D", "sees C\ncontains D E", "sees C contains d: P.D"] {
        let parsed = parse(&format!("machine M\n{contains}\nvariables x\nevent e end"));
        let codes: Vec<_> = parsed.errors().iter().map(|error| error.code).collect();
        assert_eq!(codes, ["unsupported-plug-in"], "{contains}");
        let machine = &parsed.components()[0];
        assert!(machine.header.broken);
        assert_eq!((machine.header.names.len(), machine.events.len()), (1, 1));
    }
}

#[test]
fn a_word_before_a_keyword_is_a_name() {
    for (list, last) in
        [("sets A\nset constants c", "c ∈ set end"), ("sets A\nset B", "B = set end")]
    {
        let parsed = parse(&format!("context C\n{list}\naxioms @a {last}"));
        assert_eq!(parsed.errors(), []);
        assert_eq!(parsed.components()[0].header.sets[1].text, "set");
    }
}
