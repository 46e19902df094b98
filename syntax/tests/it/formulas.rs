use eventb_syntax::items::FormulaKind;
use eventb_syntax::limits::{MAX_DEPTH, MAX_DIGITS};
use eventb_syntax::{Notation, OPERATORS, parse, parse_formula, respell};
use expect_test::{Expect, expect};

use crate::show;

fn read(text: &str) -> String {
    match parse_formula(text) {
        Ok((formula, _)) => show::formula(&formula),
        Err(errors) => show::error(text, &errors[0]),
    }
}

/// Each formula is also read in ASCII, with the same result.
fn check(formulas: &[&str], expected: Expect) {
    for text in formulas {
        let formula = |text: &str| parse_formula(text).ok().map(|(formula, _)| formula);
        let ascii = respell(text, Notation::Ascii);
        assert_eq!(formula(&ascii), formula(text), "{ascii}");
    }
    expected.assert_eq(
        &formulas.iter().map(|text| format!("{text}   {}\n", read(text))).collect::<String>(),
    );
}

#[test]
fn predicates_have_rodins_priorities() {
    check(
        &[
            "¬a=1 ∧ b=2 ∧ ⊤ ⇒ ⊥",
            "(a=1 ∧ b=2) ∧ c=3",
            "∀x,y·x<y ⇒ x≤y",
            "a=1 ∧ ∃x·x=a ∨ x=b",
            "¬∀x⦂ℙ(ℤ)·finite(x)",
            "x'↦y ∉ r∪s",
            "partition(S,{a},T)",
        ],
        expect![[r#"
            ¬a=1 ∧ b=2 ∧ ⊤ ⇒ ⊥   (Implies (And (Not (Eq a 1)) (Eq b 2) <Top>) <Bottom>)
            (a=1 ∧ b=2) ∧ c=3   (And (And (Eq a 1) (Eq b 2)) (Eq c 3))
            ∀x,y·x<y ⇒ x≤y   (ForAll [x y] (Implies (Lt x y) (Le x y)))
            a=1 ∧ ∃x·x=a ∨ x=b   (And (Eq a 1) (Exists [x] (Or (Eq x a) (Eq x b))))
            ¬∀x⦂ℙ(ℤ)·finite(x)   (Not (ForAll [x:(Pow <Integers>)] (Finite x)))
            x'↦y ∉ r∪s   (NotIn (Maplet x' y) (Union r s))
            partition(S,{a},T)   (Partition S (Listed a) T)
        "#]],
    );
}

#[test]
fn arithmetic_has_rodins_priorities() {
    check(
        &[
            "a−b+c+d−e",
            "a+b∗c^d",
            "a∗b÷c mod d∗e",
            "−a∗b",
            "−a+b",
            "−2^2",
            "−7 mod 2",
            "a÷−b∗c",
            "a−−b",
            "x<−1",
            "1‥n+1×S",
            "−f(x)",
        ],
        expect![[r#"
            a−b+c+d−e   (Sub (Add (Sub a b) c d) e)
            a+b∗c^d   (Add a (Mul b (Exp c d)))
            a∗b÷c mod d∗e   (Mul (Mod (Div (Mul a b) c) d) e)
            −a∗b   (Neg (Mul a b))
            −a+b   (Add (Neg a) b)
            −2^2   (Neg (Exp 2 2))
            −7 mod 2   (Neg (Mod 7 2))
            a÷−b∗c   (Mul (Div a (Neg b)) c)
            a−−b   (Sub a (Neg b))
            x<−1   (Lt x (Neg 1))
            1‥n+1×S   (Product (Range 1 (Add n 1)) S)
            −f(x)   (Neg (Apply f x))
        "#]],
    );
}

#[test]
fn sets_and_relations_have_rodins_priorities() {
    check(
        &[
            "a↦b↦c",
            "A×B×C→ℙ1(D)",
            "a↦A⇸B",
            "S◁r;q▷T",
            "A∩B∖C",
            "r∼[S](x)∼",
            "f\u{e103}g\u{e103}{}",
            "∅⦂ℙ(S) = id⦂S↔S",
            "succ(prj1(x))",
            "dom(r)(x)",
            "{ }",
        ],
        expect![[r#"
            a↦b↦c   (Maplet (Maplet a b) c)
            A×B×C→ℙ1(D)   (TotalFunctions (Product (Product A B) C) (Pow1 D))
            a↦A⇸B   (Maplet a (PartialFunctions A B))
            S◁r;q▷T   (RanRestrict (Compose (DomRestrict S r) q) T)
            A∩B∖C   (Minus (Inter A B) C)
            r∼[S](x)∼   (Inverse (Apply (Image (Inverse r) S) x))
            fg{}   (Override f g <Empty>)
            ∅⦂ℙ(S) = id⦂S↔S   (Eq (Typed <Empty> (Pow S)) (Typed <Id> (Relations S S)))
            succ(prj1(x))   (Apply <Succ> (Apply <Prj1> x))
            dom(r)(x)   (Apply (Dom r) x)
            { }   <Empty>
        "#]],
    );
}

#[test]
fn binders_become_explicit() {
    check(
        &[
            "{x,y·x<y ∣ x+y}",
            "{x↦f(y)↦x ∣ x<y}",
            "{x⦂ℤ·⊤∣x}",
            "{{y·y<x∣y} ∣ x>0}",
            "λx⦂ℤ↦(y↦z)·x>y ∣ z↦1",
            "(λx·⊤∣x)(1)",
            "⋃x·x∈S ∣ f(x)∪T = U",
            "⋂s ∣ s⊆T",
            "{1 ∣ ⊤}",
            "λx+1·⊤∣x",
        ],
        expect![[r#"
            {x,y·x<y ∣ x+y}   (Set [x y] (Lt x y) (Add x y))
            {x↦f(y)↦x ∣ x<y}   (Set [x f y] (Lt x y) (Maplet (Maplet x (Apply f y)) x))
            {x⦂ℤ·⊤∣x}   (Set [x:<Integers>] <Top> x)
            {{y·y<x∣y} ∣ x>0}   (Set [x] (Gt x 0) (Set [y] (Lt y x) y))
            λx⦂ℤ↦(y↦z)·x>y ∣ z↦1   (Lambda [x:<Integers> y z] (Gt x y) (Maplet (Maplet x (Maplet y z)) (Maplet z 1)))
            (λx·⊤∣x)(1)   (Apply (Lambda [x] <Top> (Maplet x x)) 1)
            ⋃x·x∈S ∣ f(x)∪T = U   (Eq (Union [x] (In x S) (Union (Apply f x) T)) U)
            ⋂s ∣ s⊆T   (Inter [s] (SubsetEq s T) s)
            {1 ∣ ⊤}   error[syntax-error] at `1`: this expression has no name to bind
            λx+1·⊤∣x   error[syntax-error] at `x+1`: the pattern of a λ holds only names and `↦`
        "#]],
    );
}

#[test]
fn what_rodin_will_not_mix_is_refused() {
    check(
        &[
            "a=1 ∧ b=2 ∨ c=3",
            "⊤ ⇒ ⊤ ⇒ ⊤",
            "⊤ ⇔ ⊤ ⇒ ⊤",
            "A∪B∩C",
            "A∖B∖C",
            "A∖B∩C",
            "r▷S▷T",
            "A→B→C",
            "a^b^c",
            "1‥2‥3",
            "a<b<c",
            "x∈{\"a\"}",
            "card S",
            "x ⊕ y",
            "a b",
        ],
        expect![[r#"
            a=1 ∧ b=2 ∨ c=3   error[needs-parentheses] at `∨`: `∧` and `∨` do not mix: add parentheses
            ⊤ ⇒ ⊤ ⇒ ⊤   error[needs-parentheses] at `⇒`: `⇒` does not chain: add parentheses
            ⊤ ⇔ ⊤ ⇒ ⊤   error[needs-parentheses] at `⇒`: `⇔` and `⇒` do not mix: add parentheses
            A∪B∩C   error[needs-parentheses] at `∩`: `∪` and `∩` do not mix: add parentheses
            A∖B∖C   error[needs-parentheses] at `∖`: `∖` does not chain: add parentheses
            A∖B∩C   error[needs-parentheses] at `∩`: `∖` and `∩` do not mix: add parentheses
            r▷S▷T   error[needs-parentheses] at `▷`: `▷` does not chain: add parentheses
            A→B→C   error[needs-parentheses] at `→`: `→` does not chain: add parentheses
            a^b^c   error[needs-parentheses] at `^`: `^` does not chain: add parentheses
            1‥2‥3   error[needs-parentheses] at `‥`: `‥` does not chain: add parentheses
            a<b<c   error[needs-parentheses] at `<`: `<` cannot follow `<`: join two comparisons with `∧`
            x∈{"a"}   error[syntax-error] at `"a"`: Event-B has no strings; text in quotes is a comment before an element
            card S   error[syntax-error] at `S`: expected `(`, as `card` is an operator, found `S`
            x ⊕ y   error[unknown-character] at `⊕`: `⊕` (U+2295) is no sign of Event-B
            a b   error[syntax-error] at `b`: expected an operator, found `b`
        "#]],
    );
}

#[test]
fn look_alikes_and_decomposed_signs_are_read() {
    let clean = read("∀é·é' ≠ a−b∗c ∧ {x∣x∉S∖T} ⊆ ℕ1");
    assert!(clean.starts_with("(ForAll [é]"));
    assert_eq!(read("∀e\u{301}⋅é’ =\u{338} a–b*c\u{a0}∧\u{200b}{x|x∈\u{338}S\\T}\t⊆ ℕ₁"), clean);
}

#[test]
fn every_spelling_in_the_table_is_one_token_of_its_kind() {
    for operator in OPERATORS {
        for spelling in operator.ascii.iter().chain([&operator.unicode]) {
            let token = parse(spelling).syntax().first_token().unwrap();
            assert_eq!((token.kind(), token.text()), (operator.kind, *spelling));
        }
    }
}

#[test]
fn spans_point_at_terms() {
    let text = " (a + b) ∗ c";
    let (formula, spans) = parse_formula(text).unwrap();
    let FormulaKind::Op(_, operands) = &formula.kind else { panic!() };
    let shown = [formula.id, operands[0].id, operands[1].id].map(|id| &text[spans.of(id)]);
    assert_eq!(shown, ["(a + b) ∗ c", "a + b", "c"]);
}

#[test]
fn depth_is_limited_and_width_is_not() {
    let nestings: [fn(usize) -> String; 6] = [
        |n| format!("{}x{}", "(".repeat(n), ")".repeat(n)),
        |n| format!("{}x{}", "{".repeat(n), "}".repeat(n)),
        |n| format!("{}⊤", "∀x·".repeat(n)),
        |n| format!("x{}", "−1".repeat(n)),
        |n| format!("{{x{} ∣ ⊤}}", "∼".repeat(n)),
        |n| format!("λx{}·⊤∣1", "↦y".repeat(n)),
    ];
    for nesting in nestings {
        assert!(parse_formula(&nesting(MAX_DEPTH as usize - 5)).is_ok());
        assert_eq!(parse_formula(&nesting(50_000)).unwrap_err()[0].code, "too-deep");
    }
    let (wide, _) = parse_formula(&vec!["x > 0"; 10_000].join(" ∧ ")).unwrap();
    assert!(matches!(wide.kind, FormulaKind::Op(_, terms) if terms.len() == 10_000));
    assert_eq!(parse_formula(&"9".repeat(MAX_DIGITS + 1)).unwrap_err()[0].code, "number-too-long");
}
