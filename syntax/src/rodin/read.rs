//! A file of Rodin's to parsed text.

use text_size::{TextRange, TextSize};

use super::translate::{Extent, Formulas, Translation};
use super::xml::{self, Element};
use super::{RodinError, theory_xml};
use crate::encoding::decode;
use crate::items::{NodeId, Spans, Word};
use crate::{Parse, SyntaxError, parse_lazily};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Imported {
    /// Of the text that the file was translated to. The component has the file's name.
    pub parse: Parse,
    /// The elements that could not be read. In the text each has become a syntax error with the
    /// same message, which marks the component as broken.
    pub problems: Vec<SyntaxError>,
    /// By their start in the text.
    origins: Vec<(TextRange, Origin)>,
}

/// An element of the XML file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    /// Such as "guard grd1 of event e".
    pub description: String,
    /// From 1.
    pub line: u32,
    pub column: u32,
}

impl Imported {
    /// The innermost element that the text at `offset` was made from.
    pub fn element_at(&self, offset: TextSize) -> Option<&Origin> {
        let begun =
            &self.origins[..self.origins.partition_point(|(range, _)| range.start() <= offset)];
        begun.iter().rev().find(|(range, _)| offset < range.end()).map(|(_, origin)| origin)
    }
}

/// `file_name` may be a path. It gives the component its name.
pub fn read(file_name: &str, bytes: &[u8]) -> Result<Imported, RodinError> {
    read_with(file_name, bytes, Pragmas::Written)
}

/// Whether the text carries what plug-ins put on elements. Only a text that is kept needs to.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Pragmas {
    #[default]
    Written,
    Omitted,
}

pub fn read_with(file_name: &str, bytes: &[u8], pragmas: Pragmas) -> Result<Imported, RodinError> {
    let file_name = file_name.rsplit(['/', '\\']).next().unwrap_or(file_name);
    let name = file_name.rsplit_once('.').map_or(file_name, |(stem, _)| stem);
    if name.is_empty() {
        return Err(RodinError::new("the file has no name to give its component"));
    }
    let root = theory_xml::plain(xml::parse(&decode_xml(bytes)?)?);
    if root.kind() == Some("theoryRoot") {
        return Ok(import(&root, name, Formulas::Checked, pragmas)?.0);
    }
    let (imported, is_as_written) = import(&root, name, Formulas::Unchecked, pragmas)?;
    Ok(if is_as_written { imported } else { import(&root, name, Formulas::Checked, pragmas)?.0 })
}

/// Also says whether the text has no error, and each formula ends where its element does. If not,
/// an unchecked formula may have run into its neighbours.
fn import(
    root: &Element,
    name: &str,
    formulas: Formulas,
    pragmas: Pragmas,
) -> Result<(Imported, bool), RodinError> {
    let Translation { text, problems, origins, extents, .. } =
        Translation::new(root, name, formulas, pragmas)?;
    let parse = parse_lazily(&text);
    let is_as_written =
        parse.errors().iter().all(|error| error.is_warning) && extents_in(&parse) == extents;
    Ok((Imported { parse, problems, origins }, is_as_written))
}

fn extents_in(parse: &Parse) -> Vec<Extent> {
    let mut extents = Vec::new();
    let mut add = |spans: &Spans, id: NodeId, label: &Option<Word>| {
        extents.push((spans.of(id), label.as_ref().map(|label| spans.of(label.id))));
    };
    for (component, spans) in parse.components().iter().zip(parse.source_map()) {
        for formula in component.header.predicates.iter().chain(&component.header.variants) {
            add(&spans.header, formula.id, &formula.label);
        }
        for (event, spans) in component.events.iter().zip(&spans.events) {
            for formula in event.guards.iter().chain(&event.witnesses) {
                add(spans, formula.id, &formula.label);
            }
            event.actions.iter().for_each(|action| add(spans, action.id, &action.label));
        }
    }
    extents
}

/// Bytes that are not Unicode are in the code page that the XML declaration names.
fn decode_xml(bytes: &[u8]) -> Result<String, RodinError> {
    let decoded = decode(bytes).map_err(RodinError::new)?;
    let declared =
        decoded.text.split("?>").next().filter(|_| decoded.encoding.is_legacy()).and_then(|head| {
            let label = head.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
            encoding_rs::Encoding::for_label(label.as_bytes())?
                .decode_without_bom_handling_and_without_replacement(bytes)
        });
    Ok(declared.map_or(decoded.text, Into::into))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    #[rustfmt::skip]
    const PIECES: &[&str] = &[
        "x", "x > 0", "x ≔ 1", ":", "∧", "−", "(", ")", " ", "\n", "@g", "/*", "*/", "//", "`",
        "thm", "theorem", "THEN", "END", "witness", "status", "properties", "of", "variant",
    ];

    fn machine([invariant, variant, guard, action]: [&str; 4]) -> Element {
        let formula =
            |kind, attribute, text| Element::core(kind).with("label", "a").with(attribute, text);
        let mut event = Element::core("event").with("label", "e");
        event.children = vec![
            formula("guard", "predicate", guard),
            formula("guard", "predicate", invariant),
            formula("action", "assignment", action),
        ];
        let mut root = Element::core("machineFile");
        root.children = vec![
            formula("invariant", "predicate", invariant),
            Element::core("variant").with("expression", variant),
            event,
        ];
        root
    }

    const SOUND: [&str; 4] = ["x ∈ ℕ", "x", "x > 0", "x ≔ 1"];

    #[test]
    fn a_sound_file_is_parsed_once() {
        assert!(import(&machine(SOUND), "M", Formulas::Unchecked, Pragmas::Written).unwrap().1);
    }

    #[test]
    fn a_formula_that_reads_as_more_or_less_than_itself_is_noticed() {
        for guard in ["x > 0 @b x < 0", "x: x > 0", "x > 0 witness @b x < 0", "x > 0 /* */"] {
            let root = machine(["x ∈ ℕ", "x", guard, "x ≔ 1"]);
            assert!(
                !import(&root, "M", Formulas::Unchecked, Pragmas::Written).unwrap().1,
                "{guard}"
            );
        }
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn unchecked_formulas_are_kept_only_if_checking_would_change_nothing(
            place in 0..4usize,
            before in prop::collection::vec(prop::sample::select(PIECES), 0..3),
            after in prop::collection::vec(prop::sample::select(PIECES), 0..4),
        ) {
            let text = [before.join(" "), SOUND[place].into(), after.join(" ")].join(" ");
            let mut formulas = SOUND;
            formulas[place] = &text;
            let (quick, is_kept) = import(&machine(formulas), "M", Formulas::Unchecked, Pragmas::Written).unwrap();
            let (careful, _) = import(&machine(formulas), "M", Formulas::Checked, Pragmas::Written).unwrap();
            prop_assert_eq!(is_kept, careful.problems.is_empty() && quick == careful);
        }
    }
}
