//! Any file of ProB's: what is written for it is a list of properties without a syntax error.

#![no_main]

use eventb_syntax::parse_lazily;
use eventb_syntax::prob::{Machine, properties_text, read_file};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let machine = Machine { name: "M", variables: Some(&["x"]), labels: &[] };
    for section in [true, false].into_iter().flat_map(|own| read_file(text, own)).flatten() {
        let (written, refused) = properties_text(&section, &machine);
        let parse = parse_lazily(&written);
        assert!(parse.errors().iter().all(|error| error.is_warning), "{written}");
        assert_eq!(parse.components()[0].properties.len() + refused.len(), section.entries.len());
    }
});
