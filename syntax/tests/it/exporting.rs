//! Exported formulas, put to a strict reader of Rodin's grammar.

use eventb_syntax::items::{Binder, Formula, FormulaKind, Op};
use eventb_syntax::{Notation, parse, parse_formula, respell, rodin};
use expect_test::expect;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::show;
use crate::strict::{self, Sort};

/// The value of the only `attribute` in the export of `text`, or the message of its refusal.
fn exported(text: &str, attribute: &str) -> Result<String, String> {
    let files = rodin::write("P", &["context Sets sets S end", text]).map_err(|errors| {
        assert_eq!(errors[0].error.code, "cannot-export", "{text}");
        errors[0].error.message.clone()
    })?;
    let xml = String::from_utf8_lossy(&files[2].bytes);
    let value = xml.split_once(&format!("{attribute}=\"")).unwrap().1.split('"').next().unwrap();
    Ok(value.replace("&lt;", "<").replace("&gt;", ">").replace("&#10;", "\n"))
}

fn axiom(predicate: &str) -> String {
    format!("context C axioms @`a` {predicate} end")
}

#[test]
fn the_strict_reader_rejects_what_rodin_does() {
    let rejected = "a=a ∧ ∀x·x=a | ¬∃x·x=a | a=a ⇒ ∃x·x=a | f = λx·⊤ ∣ x | a∗−b = c | a÷b÷c = d \
        | x₁ = 1 | {}⦂ℙ(ℤ) = s | {1}⦂ℙ(ℤ) = s | ∅⦂ℕ = s | a∪b∩c = d | a=b=c | a : b | amodℕ b = c";
    for text in rejected.split(" | ") {
        assert!(strict::formula(text, Sort::Predicate).is_err(), "{text}");
    }
    let read = strict::formula("∀x⦂ℤ·¬ −x∗2+1 = r∼(x) ⇒ ∅⦂ℙ(ℤ) ⊆ ℕ1", Sort::Predicate).unwrap();
    let expected = "(∀ `x` ⦂ ℤ·((¬ (((− (`x` ∗ 2)) + 1) = ((`r`∼)(`x`)))) ⇒ ((∅ ⦂ ℙ(ℤ)) ⊆ ℕ1)))";
    assert_eq!(read, expected);
}

#[test]
fn what_rodin_would_reject_is_respelt_or_refused() {
    let texts = [
        "s ≠ ∅ ⇒ ∃n·n ∈ s",
        "k ∈ ℕ ∧ ¬∀n·n ∈ s ⇒ n < k",
        "({} oftype POW(INT)) <: NAT",
        "({ }) ⦂ ℙ(S) = {}",
        "f = λx ⦂ S ↦ (y ⦂ ℤ)·⊤ ∣ y",
        "({1} ⦂ ℙ(ℤ)) ⊆ ℕ",
        "f = λx·⊤ ∣ x ⦂ ℤ",
        "∀x ⦂ ℕ·⊤",
        "∀x ⦂ constant·⊤",
    ];
    let shown = texts.map(|text| exported(&axiom(text), "predicate").unwrap_or_else(|why| why));
    expect![[r#"
        s ≠ ∅ ⇒ (∃n·n ∈ s)
        k ∈ ℕ ∧ ¬(∀n·n ∈ s ⇒ n < k)
        (∅ ⦂ ℙ(ℤ)) ⊆ ℕ
        (∅) ⦂ ℙ(S) = {}
        f = (λx ⦂ S ↦ (y ⦂ ℤ)·⊤ ∣ y)
        Rodin allows `⦂` only after `∅`, `id`, `prj1`, `prj2` and a name being bound
        Rodin allows `⦂` only after `∅`, `id`, `prj1`, `prj2` and a name being bound
        after `⦂` Rodin needs a type, made of carrier sets, `ℤ`, `BOOL`, `ℙ` and `×`
        after `⦂` Rodin needs a type, made of carrier sets, `ℤ`, `BOOL`, `ℙ` and `×`
    "#]]
    .assert_eq(&(shown.join("\n") + "\n"));
}

/// `P` stands for a predicate, `E` for an expression, `T` for a type, `N` for a name and `~` for an
/// operator on expressions. Leaves come first.
#[rustfmt::skip]
const SHAPES: [(char, usize, &[&str]); 5] = [
    ('P', 2, &[
        "⊤", "N = N", "E ∈ E", "E ≤ E", "E = E", "P ∧ P", "P ∨ P", "P ⇒ P", "P ⇔ P", "¬P", "(P)", "(P)",
        "∀N·P", "∃N ⦂ T, N·P", "finite(E)", "partition(E, E)",
    ]),
    ('E', 6, &[
        "N", "N", "1", "ℕ", "{}", "id", "E ~ E", "E ~ E", "E~E", "E ~\nE ~ E", "(E)", "(E)", "−E", "E(E)",
        "E[E]", "E∼", "{E, E}", "{N·P ∣ E}", "{N ↦ E ∣ P}", "λN·P ∣ E", "λN ⦂ T ↦ (N ↦ N)·P ∣ E",
        "⋃N·P ∣ E", "⋂N ∪ E ∣ P", "bool(P)", "dom(E)", "∅ ⦂ T", "({}) ⦂ T", "E ⦂ T",
    ]),
    ('T', 2, &["ℤ", "S", "ℙ(T)", "T × T", "(T ↔ T)"]),
    ('N', 7, &["x", "y'", "é", "ℕ2", "cost€", "`or`", "`ℕor`"]),
    ('~', 22, &[
        "↦", "→", "<<->", "∪", "∩", "∖", "×", ";", "∘", "<+", "⊗", "∥", "◁", "⩥", "‥", "+", "−", "∗",
        "÷", "÷", " mod ", "^",
    ]),
];

fn expand(shape: &str, depth: u32, choices: &mut impl Iterator<Item = u8>) -> String {
    let part = |c: char| match SHAPES.iter().find(|(sign, ..)| *sign == c) {
        Some(&(_, leaves, shapes)) => {
            let count = if depth == 0 { leaves } else { shapes.len() };
            let shape = shapes[usize::from(choices.next().unwrap_or(0)) % count];
            expand(shape, depth.saturating_sub(1), choices)
        }
        None => c.to_string(),
    };
    shape.chars().map(part).collect()
}

/// Whether predicates and expressions stand where they should. Only type checking asks this of us.
fn sort(formula: &Formula) -> Option<Sort> {
    use Op::*;
    let all = |parts: &[Formula], wanted| parts.iter().all(|part| sort(part) == Some(wanted));
    let (fits, is_predicate) = match &formula.kind {
        FormulaKind::Op(op @ (Top | Not | And | Or | Implies | Equiv | Bool), parts) => {
            (all(parts, Sort::Predicate), *op != Bool)
        }
        FormulaKind::Op(op, parts) => {
            (all(parts, Sort::Expression), matches!(op, Eq | In | Le | Finite | Partition))
        }
        FormulaKind::Bind(binding) => (
            sort(&binding.predicate)? == Sort::Predicate
                && all(binding.expression.as_slice(), Sort::Expression),
            matches!(binding.binder, Binder::ForAll | Binder::Exists),
        ),
        _ => (true, false),
    };
    fits.then_some(if is_predicate { Sort::Predicate } else { Sort::Expression })
}

/// A text of this shape that is well formed to us, in Unicode or in ASCII.
fn text(shape: &'static str, wanted: Sort) -> impl Strategy<Value = String> {
    let choices = prop::collection::vec(any::<u8>(), 60);
    (choices, any::<bool>()).prop_filter_map("well formed", move |(choices, in_ascii)| {
        let text = expand(shape, 3, &mut choices.into_iter());
        let text = respell(&text, if in_ascii { Notation::Ascii } else { Notation::Keep });
        (sort(&parse_formula(&text).ok()?.0)? == wanted).then_some(text)
    })
}

fn check(
    text: &str,
    attribute: &str,
    model: fn(&str) -> String,
    read: fn(&str) -> Result<String, String>,
) {
    match exported(&model(text), attribute) {
        Ok(formula) => {
            let meant = read(&formula).unwrap_or_else(|why| panic!("{text}\n{formula}\n{why}"));
            let [ours, rodins] = [text, &meant].map(|text| show::components(&parse(&model(text))));
            assert_eq!(ours, rodins, "{text}\n{formula}");
        }
        Err(why) => assert!(why.contains('⦂'), "{text}\n{why}"),
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_local_rejects: u32::MAX,
        ..ProptestConfig::default()
    })]

    #[test]
    fn rodin_reads_an_exported_predicate_as_we_do(predicate in text("P", Sort::Predicate)) {
        check(&predicate, "predicate", axiom, |text| strict::formula(text, Sort::Predicate));
    }

    #[test]
    fn rodin_reads_an_exported_action_as_we_do(
        value in text("E", Sort::Expression),
        shape in prop::sample::select(&["x ≔ E", "x, y := E, E", "f(E) ≔ E", "x :∈ E", "x :| x' = (E)"][..]),
    ) {
        let machine = |action: &str| format!("machine M events event e then @`a` {action} end end");
        check(&shape.replace('E', &value), "assignment", machine, strict::assignment);
    }
}
