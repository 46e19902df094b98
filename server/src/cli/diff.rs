//! Unified diffs that `patch -p0` and `git apply -p0` take.

use std::path::{MAIN_SEPARATOR, Path};

use eventb_engine::{Format, Source};
use eventb_syntax::encoding::Charset;
use similar::TextDiff;

pub(super) fn unified(path: &Path, old: &Source, new: &str) -> String {
    // To `patch`, a byte-order mark is part of the first line.
    let mark = match old.format {
        Format::Text(own) if own.byte_order_mark && own.charset == Charset::Utf8 => "\u{feff}",
        _ => "",
    };
    let (old, new) = (format!("{mark}{}", old.text()), format!("{mark}{new}"));
    let name = header_name(path);
    TextDiff::from_lines(&old, &new).unified_diff().header(&name, &name).to_string()
}

/// A name with a space must end in a tab, and one with stranger bytes be quoted as in C.
fn header_name(path: &Path) -> String {
    let name = path.to_string_lossy().replace(MAIN_SEPARATOR, "/");
    let is_strange = |c: char| c.is_control() || matches!(c, '"' | '\\' | '\u{fffd}');
    if !name.contains(is_strange) && name.trim() == name {
        return if name.contains(' ') { name + "\t" } else { name };
    }
    let escape = |&byte: &u8| match byte {
        _ if char::from(byte) == MAIN_SEPARATOR => "/".to_owned(),
        b'"' | b'\\' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", path.as_os_str().as_encoded_bytes().iter().map(escape).collect::<String>())
}
