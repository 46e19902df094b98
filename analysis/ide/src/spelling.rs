//! Names and labels as they are to be written.

use std::borrow::Cow;

use eventb_logic::Name;
use eventb_syntax::items::Word;
use eventb_syntax::{Written, spell_label, spell_primed, spell_title};

use crate::Kind;
use crate::occurrence::Occurrence;

pub(crate) fn spell(kind: Kind, name: &str) -> Cow<'_, str> {
    match kind {
        Kind::Context | Kind::Machine | Kind::Theory | Kind::Event => spell_title(name),
        Kind::Property | Kind::Label => spell_label(name),
        _ => spell_primed(name),
    }
}

/// The token of an occurrence with another name in it, and the same `@`, prime and colon.
pub(crate) fn respelled(written: Written<'_>, at: &Occurrence, kind: Kind, name: &str) -> String {
    let old = written.text(at.range);
    let name = format!("{name}{}", if at.is_primed { "'" } else { "" });
    match old.starts_with('@') {
        true => format!("@{}{}", spell_label(&name), if old.ends_with(':') { ":" } else { "" }),
        false => spell(kind, &name).into_owned(),
    }
}

/// The label after the last of `siblings` if that is numbered, and otherwise one with `prefix`.
pub(crate) fn next_label<'w>(
    siblings: impl IntoIterator<Item = &'w Word>,
    prefix: &str,
    is_taken: impl Fn(&str) -> bool,
) -> Name {
    let numbered = siblings.into_iter().last().and_then(|last| {
        let stem = last.text.trim_end_matches(|c: char| c.is_ascii_digit());
        let digits = &last.text[stem.len()..];
        Some((stem, u64::from(digits.parse::<u32>().ok()?), digits.len()))
    });
    let (stem, last, width) = numbered.unwrap_or((prefix, 0, 1));
    let mut labels = (last + 1..).map(|number| format!("{stem}{number:0width$}"));
    labels.find(|label| !is_taken(label)).unwrap_or_default().into()
}
