//! Any archive or XML file: reading and analysis end, and the text has an error exactly if the file has a fault.

#![no_main]

use std::path::Path;

use eventb_database::Database;
use eventb_syntax::rodin;

fn read_component(name: &str, bytes: &[u8]) {
    if let Ok(rodin::Imported { parse, problems, .. }) = rodin::read(name, bytes) {
        assert_eq!(parse.syntax().to_string(), parse.text());
        let is_sound = parse.errors().iter().all(|error| error.is_warning);
        assert_eq!(is_sound, problems.is_empty(), "{}", parse.text());
        assert!(!is_sound || parse.components().len() == 1, "{}", parse.text());
        let (mut db, path) = (Database::default(), Path::new(name));
        db.set_file(path, parse);
        db.models(path);
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The root element, and not the name, tells a theory from a machine.
    read_component("M.bum", bytes);
    for file in rodin::read_archive(bytes).unwrap_or_default() {
        assert!(file.path.split('/').all(rodin::is_safe_file_name));
        read_component(&file.path, &file.bytes);
    }
});
