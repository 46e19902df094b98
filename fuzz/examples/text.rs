//! Any text: the tree prints it back, formatting keeps its meaning, and analysis ends, that of hints too.

#![no_main]

use std::path::Path;

use eventb_database::Database;
use eventb_syntax::encoding::decode;
use eventb_syntax::{Notation, format, parse, parse_lazily};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(decoded) = decode(bytes) else { return };
    let text = &decoded.text;
    let parsed = parse(text);
    assert_eq!(parsed.syntax().to_string(), *text);
    assert_eq!(parse_lazily(text).components(), parsed.components());
    for notation in [Notation::Ascii, Notation::Unicode] {
        if let Ok(formatted) = format(text, notation) {
            assert_eq!(parse_lazily(&formatted).components(), parsed.components());
        }
    }
    let (mut db, path) = (Database::default(), Path::new("m.eventb"));
    db.set_file(path, parsed);
    for model in db.models(path) {
        model.obligations().for_each(|own| drop(model.proof(&own.name, &own.goal)));
    }
});
