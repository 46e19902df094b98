//! CamilleX's `includes M as p q`.

use super::Parser;
use crate::SyntaxKind as K;
use crate::items::Inclusion;

impl Parser<'_> {
    /// What follows the keyword.
    pub(super) fn inclusion(&mut self) -> Inclusion {
        let mut inclusion = Inclusion { machine: self.title("a machine"), prefixes: Vec::new() };
        if self.spelling(0) == "to" {
            let message = "`includes … to` is not supported: name the one machine to include";
            self.error(self.token(0).range, "unsupported-plug-in", message);
            self.style.muted = true;
            self.skip_stray(Self::at_boundary);
        }
        if self.spelling(0).eq_ignore_ascii_case("as") {
            self.bump_as(K::Keyword);
            while self.at(K::Ident) && self.section_keyword().is_none() {
                inclusion.prefixes.push(self.word(1));
            }
            if inclusion.prefixes.is_empty() {
                self.unfinished("a prefix");
            }
        }
        inclusion
    }
}
