//! Seeded fuzzers. `PROPTEST_CASES` sets how long they run.

use eventb_syntax::items::Component;
use eventb_syntax::{Notation, OPERATORS, Parse, SyntaxKind, encoding, format, parse, rodin};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::camille_x::SINGLE;
use crate::components::{CAMILLE, CAMILLE_X, ROSSI};
use crate::show;
use crate::theories::{SOURCE, TREES, xml};

const WORDS: &str = "context machine extends refines sees sets constants variables axioms invariants \
    theorem theorems variant events event convergent ordinary status any where when with witness then \
    end properties of via invariant using by fair helpful always eventually until leadsto div vars thm \
    hints lemma have fix obtain from use apply induct varying only reviewed proof @a/_/WD \
    next once since unless previously enabled deadlock strongly steps_to _ M.p go-on \
    theory imports types datatype operator predicate is case cases infix includes as synchronises \
    record set constant var variable axiom variants contains ℕ2 cost€ END EVENT EVENTS Variant Theorem Status x y or INT NAT1 mod é";
const SIGNS: &str =
    "( ) [ ] { } , @l @l: @ @` ` `a` ? \" \"s\" /* */ /*c*/ // //c\n \n \n\n \r 1 x' \\ \u{feff}";

const HINTED: &str = include_str!("../../../examples/power.eventb");

fn word() -> impl Strategy<Value = String> {
    select(WORDS.split(' ').collect::<Vec<_>>()).prop_map(String::from)
}

fn piece() -> impl Strategy<Value = String> {
    let spellings = OPERATORS.iter().flat_map(|op| op.ascii.iter().chain([&op.unicode]).copied());
    let piece = prop_oneof![
        3 => word(),
        3 => select(SIGNS.split(' ').collect::<Vec<_>>()).prop_map(String::from),
        2 => select(spellings.collect::<Vec<_>>()).prop_map(String::from),
        1 => any::<char>().prop_map(String::from),
        1 => Just(String::new()),
    ];
    (piece, select(&["", " ", " ", "\n"][..]))
        .prop_map(|(piece, space)| format!("{space}{piece}{space}"))
}

/// `text` with a few stretches replaced.
fn edited(text: String) -> impl Strategy<Value = String> {
    let edit = (any::<Index>(), select(&[0, 0, 0, 1, 3, 20][..]), piece());
    prop::collection::vec(edit, 1..3).prop_map(move |edits| {
        let mut chars: Vec<char> = text.chars().collect();
        for (at, removed, piece) in edits {
            let start = at.index(chars.len() + 1);
            chars.splice(start..chars.len().min(start + removed), piece.chars());
        }
        chars.into_iter().collect()
    })
}

fn model_and_edit() -> impl Strategy<Value = (&'static str, String)> {
    select(&[CAMILLE, ROSSI, CAMILLE_X, SINGLE, HINTED, TREES][..])
        .prop_flat_map(|text| (Just(text), edited(text.into())))
}

/// Mostly well formed, over every operator.
fn formula() -> impl Strategy<Value = String> {
    let leaf =
        prop_oneof![word(), select(&["x", "1", "ℕ", "∅", "⊤", "y’"][..]).prop_map(String::from)];
    leaf.prop_recursive(4, 16, 2, |inner| {
        let shapes = [
            "(A)o(B)",
            "(A)o(B)",
            "AoB",
            "A o\nB",
            "¬A",
            "−A",
            "A(B)",
            "A∼[B]",
            "{A,B}",
            "∀x·A",
            "{x·A∣B}",
            "⋃x·A∣B",
            "λx·A∣B",
            "ℙ(A)",
        ];
        (
            select(shapes.to_vec()),
            select(OPERATORS.iter().collect::<Vec<_>>()),
            inner.clone(),
            inner,
        )
            .prop_map(|(shape, operator, a, b)| {
                let fill = |c| match c {
                    'A' => a.clone(),
                    'B' => b.clone(),
                    'o' => operator.unicode.into(),
                    c => c.to_string(),
                };
                shape.chars().map(fill).collect()
            })
    })
}

/// Predicates about steps, whose words are operators here and names there.
fn temporal_formula() -> impl Strategy<Value = String> {
    let leaves = ["x = 1", "x' > x", "[e]", "[go-on(_, x)]", "enabled(e(1))", "deadlock", "−x < 0"];
    let names = ["next(x) = 1", "(once) = 1", "enabled(x) ∈ next[S]", "(deadlock + 1) > since"];
    let leaf = select([&leaves[..], &names].concat()).prop_map(String::from);
    leaf.prop_recursive(3, 12, 2, |inner| {
        let prefixes = ["□", "◇", "○", "¬", "always ", "next ", "once ", "previously ", "∃p·"];
        let infixes = ["∧", "⇒", "⇔", "until", "unless", "since"];
        let wrappers = [("(", ")"), ("bool(", ") = TRUE"), ("steps_to(", ") > 0")];
        prop_oneof![
            (select(prefixes.to_vec()), inner.clone()).prop_map(|(word, a)| format!("{word}{a}")),
            (inner.clone(), select(infixes.to_vec()), inner.clone())
                .prop_map(|(a, word, b)| format!("(({a}) {word} ({b}))")),
            (select(wrappers.to_vec()), inner)
                .prop_map(|((open, close), a)| format!("{open}{a}{close}")),
        ]
    })
}

fn is_broken(component: &Component) -> bool {
    component.header.broken
        || component.events.iter().any(|event| event.broken)
        || component.properties.iter().any(|property| property.broken)
        || component.hints.iter().any(|hint| hint.broken)
}

fn comments(parse: &Parse) -> Vec<String> {
    let tokens =
        parse.syntax().descendants_with_tokens().filter_map(|element| element.into_token());
    let comments = tokens.filter(|token| token.kind() == SyntaxKind::Comment);
    comments
        .map(|token| token.text().trim_end_matches(|c: char| !c.is_ascii_graphic()).into())
        .collect()
}

/// What holds of every text.
fn check_text(text: &str) {
    let parsed = parse(text);
    assert_eq!(parsed.syntax().to_string(), text);
    assert_eq!(eventb_syntax::parse_lazily(text), parsed);
    let ranges = parsed.errors().iter().flat_map(|error| {
        error.fix.iter().flat_map(|fix| &fix.edits).map(|edit| edit.range).chain([error.range])
    });
    assert!(
        ranges.into_iter().all(|range| text.get(std::ops::Range::<usize>::from(range)).is_some())
    );
    let faulty = parsed.errors().iter().any(|error| !error.is_warning);
    assert!(parsed.components().is_empty() || faulty == parsed.components().iter().any(is_broken));
    assert!(faulty || parsed.syntax().descendants().all(|node| node.kind() != SyntaxKind::Error));
    if !faulty {
        check_format(text, &parsed);
        check_export(text, &parsed);
    }
}

fn check_format(text: &str, parsed: &Parse) {
    for notation in [Notation::Keep, Notation::Ascii, Notation::Unicode] {
        match format(text, notation) {
            Ok(formatted) => {
                assert_eq!(format(&formatted, notation).as_ref(), Ok(&formatted));
                assert_eq!(parse(&formatted).components(), parsed.components());
                assert_eq!(comments(&parse(&formatted)), comments(parsed));
            }
            Err(errors) => assert!(
                errors[0].code == "cannot-format" && !text.starts_with("context Formula")
                    || text.contains('𝒰')
            ),
        }
    }
}

fn check_export(text: &str, parsed: &Parse) {
    let Ok(files) = rodin::write("P", &[text]) else { return };
    let back: String = files[1..]
        .iter()
        .map(|file| rodin::read(&file.path, &file.bytes).unwrap().parse.text().to_owned())
        .collect();
    let plain = !text.contains(|c: char| c.is_control() && c != '\n');
    if plain && files.len() - 1 == parsed.components().len() {
        let expected = show::components(parsed).replace(" | refines: INITIALISATION |", " |");
        assert_eq!(show::components(&parse(&back)), expected, "{back}");
    }
}

fn escape(text: &str) -> String {
    let escape =
        |c: char| if c.is_ascii_alphanumeric() { c.into() } else { format!("&#{};", u32::from(c)) };
    text.chars().filter(|&c| c != '\0').map(escape).collect()
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn any_sequence_of_pieces(start in select(&["", "machine M ", "machine M event e ", "theory T operator f(x : ℤ) ", "properties of M @p "][..]), pieces in prop::collection::vec(piece(), 0..30)) {
        check_text(&format!("{start}{}", pieces.concat()));
    }

    #[test]
    fn any_edit_of_a_model((before, after) in model_and_edit()) {
        check_text(&after);
        assert_eq!(parse(before).reparse(&after), parse(&after));
        assert_eq!(parse(&after).reparse(before), parse(before));
    }

    #[test]
    fn any_formula(formula in formula()) {
        check_text(&format!("context Formula axioms @a: {formula} end"));
        check_text(&format!("properties of M @p {formula} variant {formula} end"));
    }

    #[test]
    fn any_temporal_formula(formula in temporal_formula(), edit in piece()) {
        let text = |formula: &str| format!(
            "properties of M @p {formula} via {formula} using M.p strongly fair {{e(∗), f}}, ∗ fair ∗
            helpful ∀p·e(p) when {formula} end"
        );
        check_text(&text(&format!("{formula}{edit}")));
        let whole = text(&formula);
        if parse(&whole).errors().iter().all(|error| error.is_warning) {
            for notation in [Notation::Keep, Notation::Ascii, Notation::Unicode] {
                assert!(format(&whole, notation).is_ok(), "{notation:?} {whole}");
            }
        }
        check_text(&whole);
    }

    #[test]
    fn any_bytes(bytes in prop::collection::vec(any::<u8>(), 0..40)) {
        if let Ok(decoded) = encoding::decode(&bytes) {
            assert_eq!(encoding::encode(&decoded.text, &decoded.encoding).unwrap(), bytes);
        }
        assert!(rodin::read_archive(&bytes).is_err());
    }

    #[test]
    fn any_edit_of_a_rodin_file(xml in edited(String::from_utf8(crate::rodin::unusual_machine()).unwrap())) {
        if let Ok(imported) = rodin::read("M.bum", xml.as_bytes()) {
            check_text(imported.parse.text());
            assert_eq!(parse(imported.parse.text()).errors().is_empty(), imported.problems.is_empty(), "{}", imported.parse.text());
        }
    }

    #[test]
    fn any_edit_of_a_rodin_theory(
        body in edited(SOURCE.into()),
        root in select(&["theoryRoot", "deployedTheoryRoot"][..]),
    ) {
        if let Ok(imported) = rodin::read("T.tuf", &xml(root, &body)) {
            check_text(imported.parse.text());
            assert_eq!(imported.parse.errors().is_empty(), imported.problems.is_empty(), "{}", imported.parse.text());
        }
    }

    /// Whatever a theory calls things, and whatever its formulas hold, it keeps its shape as text.
    #[test]
    fn any_names_and_formulas_in_a_rodin_theory(
        [a, b] in prop::array::uniform2(word()),
        formula in prop_oneof![formula(), word(), prop::collection::vec(piece(), 0..5).prop_map(|pieces| pieces.concat())],
    ) {
        let [a, b, formula] = [&a, &b, &formula].map(|text| escape(text));
        let names = |kind| [&a, &b].map(|name| format!(r#"<^{kind} ~identifier="{name}" ~expression="{formula}"/>"#)).concat();
        let operator = format!(
            r#"<^newOperatorDefinition ~label="{a}">{}<^operatorWDcondition ~predicate="{formula}"/><^directOperatorDefinition ^formula="{formula}"/></^newOperatorDefinition>"#,
            names("operatorArgument"),
        );
        let datatype = format!(r#"<^datatypeDefinition ~identifier="{b}">{}</^datatypeDefinition>"#, names("datatypeConstructor"));
        let theorem = format!(r#"<^theorem ~label="{b}" ~predicate="{formula}"/>"#);
        let body = [names("typeParameter"), names("axiomaticTypeDefinition"), datatype, operator.repeat(2), theorem.repeat(2)].concat();
        let imported = rodin::read("T.tuf", &xml("theoryRoot", &body)).unwrap();
        let text = imported.parse.text();
        let errors: Vec<_> = imported.parse.errors().iter().filter(|error| !error.is_warning).cloned().collect();
        assert_eq!(errors, imported.problems, "{text}");
        let [Component { header, .. }] = imported.parse.components() else { panic!("{text}") };
        let own = &header.definitions;
        let shape = [own.type_parameters.len(), header.sets.len(), own.datatypes[0].constructors.len(), own.operators.len(), header.predicates.len()];
        assert_eq!(shape, [2; 5], "{text}");
    }

    /// Whatever its attributes hold, a Rodin file keeps its shape as text.
    #[test]
    fn any_names_and_formulas_in_a_rodin_file(
        [a, b, c] in prop::array::uniform3(prop_oneof![3 => word(), 1 => (piece(), piece()).prop_map(|(a, b)| format!("a{a}{b}"))]),
        formula in prop_oneof![formula(), word(), prop::collection::vec(piece(), 0..5).prop_map(|pieces| pieces.concat())],
    ) {
        let [a, b, c, formula] = [&a, &b, &c, &formula].map(|text| escape(text));
        let names = |kind| [&a, &b, &c].map(|name| format!(r#"<~{kind} ~identifier="{name}" ~target="{name}"/>"#)).concat();
        let event = format!(
            r#"<~event ~label="{a}" ~comment="{b}">{}{}<~guard ~label="{c}" ~predicate="{formula}"/><~guard ~label="g" ~predicate="{b}=1"/></~event>"#,
            names("refinesEvent"),
            names("parameter"),
        );
        let body = format!(r#"{}{}<~variant ~expression="{formula}"/>{event}{event}"#, names("seesContext"), names("variable"));
        let imported = rodin::read("M.bum", &crate::rodin::machine("", &body)).unwrap();
        let parsed = parse(imported.parse.text());
        let errors: Vec<_> = parsed.errors().iter().filter(|error| !error.is_warning).cloned().collect();
        assert_eq!(errors, imported.problems, "{}", imported.parse.text());
        let [Component { header, events, .. }] = parsed.components() else { panic!("{}", imported.parse.text()) };
        let shape = [header.sees.len(), header.names.len(), header.variants.len(), events.len()];
        assert_eq!(shape, [3, 3, 1, 2], "{}", imported.parse.text());
        assert!(events.iter().all(|e| [e.refines.len(), e.parameters.len(), e.guards.len()] == [3, 3, 2]));
    }
}
