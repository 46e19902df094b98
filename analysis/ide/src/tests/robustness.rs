//! Every question, at any offset of any text, gets an answer that lies within the text.

use std::path::Path;

use eventb_syntax::{TextRange, TextSize};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::{Fixture, PROJECT};
use crate::{DocumentSymbol, FileEdit, trial};
use eventb_syntax::tree::LINE_ENDS;

#[rustfmt::skip]
const INSERTIONS: &[&str] = &[
    "", "", "𝒳", "😀", "\r\n", "\r", "\u{feff}", "e\u{301}", "/*", "*/", "//", "\"", "`", "@", "'", "(", ")",
    "{", "∣", "·", ",", " end ", " event ", " machine ", " variant ", " properties ", " then ",
    " extends ", " ∀x·", " λ", " count ", " unknown ", " ÷ count", " ≔ ", " □", " fair ", " case ", " is ", " operator ", ":",
];

fn boundary(text: &str, index: &Index) -> usize {
    text.floor_char_boundary(index.index(text.len() + 1))
}

fn check_edits(fixture: &Fixture, files: &[FileEdit]) {
    for file in files {
        let text = fixture.text(&file.path);
        file.edits.iter().for_each(|edit| _ = &text[edit.range]);
        assert!(file.edits.is_sorted_by(|a, b| a.range.end() <= b.range.start()));
    }
}

fn check_nesting(text: &str, outer: TextRange, symbols: &[DocumentSymbol]) {
    for symbol in symbols {
        assert!(
            outer.contains_range(symbol.range) && symbol.range.contains_range(symbol.name_range)
        );
        assert!(
            !symbol.name.is_empty() && text[symbol.name_range].len() <= text[symbol.range].len()
        );
        check_nesting(text, symbol.range, &symbol.children);
    }
}

fn ask_of_file(fixture: &Fixture, path: &Path) {
    let (db, text) = (&fixture.db, fixture.text(path));
    let whole = TextRange::up_to(TextSize::of(text));
    let tokens = crate::semantic_tokens(db, path);
    assert!(tokens.is_sorted_by(|a, b| a.range.end() <= b.range.start()));
    assert!(tokens.iter().all(|it| !it.range.is_empty() && !text[it.range].contains(LINE_ENDS)));
    check_nesting(text, whole, &crate::document_symbols(db, path));
    assert!(crate::folds(db, path).iter().all(|fold| text[fold.range].contains(LINE_ENDS)));
    let hints = crate::inlay_hints(db, path, whole);
    assert!(hints.iter().all(|hint| text.is_char_boundary(hint.offset.into())));
    crate::quick_fixes(db, path, whole).iter().for_each(|fix| check_edits(fixture, &fix.edits));
    for model in db.models(path) {
        for obligation in model.events.iter().flat_map(|event| &event.obligations.all) {
            let fix = crate::missing_guard(db, path, model.index, &obligation.name);
            fix.iter().for_each(|fix| check_edits(fixture, &fix.edits));
        }
    }
}

fn ask_at(fixture: &Fixture, path: &Path, offset: TextSize) {
    let (db, text) = (&fixture.db, fixture.text(path));
    for completion in crate::completions(db, path, offset) {
        let range = completion.edit.range;
        assert!(range.end() == offset && !text[range].contains(LINE_ENDS), "{completion:?}");
    }
    for key in crate::INDENTING_KEYS {
        for edit in crate::indent_on_key(db.parse(path).unwrap(), offset, key) {
            assert_eq!((text[edit.range].trim(), edit.text.trim()), ("", ""));
        }
    }
    assert!(crate::hover(db, path, offset).is_none_or(|it| it.range.contains_inclusive(offset)));
    let places = crate::references(db, path, offset, true);
    for place in places.iter().chain(&crate::definition(db, path, offset)) {
        _ = &fixture.text(&place.path)[place.range];
    }
    let here = places.iter().filter(|place| place.path == path).map(|place| place.range);
    assert!(here.eq(crate::highlights(db, path, offset).iter().map(|it| it.range)));
    let ranges = crate::selection_ranges(db, path, offset);
    assert!(ranges.is_sorted_by(|inner, outer| outer.contains_range(*inner)));
    assert!(ranges.iter().all(|range| range.contains_inclusive(offset)));
}

/// A rename that is accepted can be undone by another, and leaves as many errors as there were.
fn rename_and_back(fixture: &Fixture, path: &Path, offset: TextSize) {
    let db = &fixture.db;
    let Ok(files) = crate::rename(db, path, offset, "fresh") else { return };
    check_edits(fixture, &files);
    let (_, old) = crate::prepare_rename(db, path, offset).unwrap();
    let after = trial::edited(db, &files);
    let (first, start) = (&files[0].path, files[0].edits[0].range.start());
    if db.paths().all(|path| trial::errors(db, path).is_empty()) {
        let back = trial::edited(&after, &crate::rename(&after, first, start, &old).unwrap());
        for path in db.paths() {
            assert_eq!(trial::errors(&after, path), []);
            assert_eq!(
                back.parse(path).unwrap().components(),
                db.parse(path).unwrap().components()
            );
        }
    }
}

#[test]
fn elements_that_declarations_imply() {
    let declarations = "context C constant top : ℕ = 3 end
        machine M sees C var x : 0‥top = 6 ÷ top var y = missing var z : ℕ";
    let event = "event down then @a: x ≔ x − 1 end";
    for rest in [event.to_owned(), format!("{event} event INITIALISATION then @a: x ≔ 0 end")] {
        for text in [
            format!("{declarations}\n{rest}"),
            format!("{declarations}\n{rest}").replace("missing", "0"),
        ] {
            let fixture = Fixture::new(&text);
            ask_of_file(&fixture, &fixture.path);
            for (offset, _) in text.char_indices() {
                ask_at(&fixture, &fixture.path, TextSize::new(offset as u32));
            }
            for fix in crate::quick_fixes(&fixture.db, &fixture.path, fixture.whole()) {
                let after = trial::edited(&fixture.db, &fix.edits);
                assert_eq!(after.parse(&fixture.path).unwrap().errors(), [], "{}", fix.title);
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn truncated_and_mutated_models(
        model in select(&[PROJECT, PROJECT, super::theories::MODEL][..]),
        file in any::<Index>(),
        crlf in any::<bool>(),
        cut in proptest::option::weighted(0.3, any::<Index>()),
        mutations in prop::collection::vec((any::<Index>(), 0..12_usize, select(INSERTIONS)), 0..4),
        offsets in prop::collection::vec(any::<Index>(), 24),
    ) {
        let mut fixture = Fixture::new(model);
        let path = file.get(&fixture.db.paths().collect::<Vec<_>>()).to_path_buf();
        let mut text = fixture.text(&path).replace('\n', if crlf { "\r\n" } else { "\n" });
        let mut spots = Vec::new();
        for (at, removed, inserted) in &mutations {
            let start = boundary(&text, at);
            text.replace_range(start..text.floor_char_boundary(start + removed), inserted);
            spots.extend([start, start + 1, start + inserted.len()]);
        }
        text.truncate(cut.map_or(text.len(), |cut| boundary(&text, &cut)));
        fixture.db.set_file(&path, eventb_syntax::parse(&text));
        // Some offsets lie within a character, or beyond the end.
        spots.extend(offsets.iter().map(|at| at.index(text.len() + 1)).chain([0, text.len(), text.len() + 1]));
        fixture.db.paths().for_each(|path| ask_of_file(&fixture, path));
        spots.iter().for_each(|&at| ask_at(&fixture, &path, TextSize::new(at as u32)));
        spots.iter().step_by(8).for_each(|&at| rename_and_back(&fixture, &path, TextSize::new(at as u32)));
    }
}

#[test]
fn every_declared_name_of_a_sound_project_can_be_renamed() {
    let fixture = Fixture::new(PROJECT);
    for path in fixture.db.paths() {
        assert_eq!(trial::errors(&fixture.db, path), []);
        let tokens = crate::semantic_tokens(&fixture.db, path);
        for token in tokens.iter().filter(|token| token.access == crate::Access::Declaration) {
            let (start, name) = (token.range.start(), &fixture.text(path)[token.range]);
            let renamed = crate::rename(&fixture.db, path, start, "fresh");
            assert_eq!(renamed.is_err(), name == "INITIALISATION", "{name}: {renamed:?}");
            rename_and_back(&fixture, path, start);
        }
    }
}
