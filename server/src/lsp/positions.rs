//! Between byte offsets and the editor's lines and columns.

use eventb_engine::Source;
use line_index::WideEncoding;
use text_size::{TextRange, TextSize};
use tower_lsp::lsp_types::{Position, Range};

/// What a column counts.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Encoding {
    Utf8,
    #[default]
    Utf16,
}

impl Encoding {
    pub(super) fn width(self, text: &str) -> u32 {
        match self {
            Encoding::Utf8 => text.len() as u32,
            Encoding::Utf16 => text.encode_utf16().count() as u32,
        }
    }

    /// A position past the end of its line or of the text is at that end, and one within a
    /// character is before it. This needs no index, which each edit of a batch would outdate.
    pub(super) fn offset(self, text: &str, position: Position) -> TextSize {
        let bytes = text.as_bytes();
        let mut ends = memchr::memchr2_iter(b'\n', b'\r', bytes)
            .filter(|&at| !bytes[at..].starts_with(b"\r\n"));
        let mut offset = match position.line.checked_sub(1) {
            None => 0,
            Some(before) => ends.nth(before as usize).map_or(text.len(), |end| end + 1),
        };
        let mut left = position.character as usize;
        for character in text[offset..].chars().take_while(|c| !matches!(c, '\n' | '\r')) {
            let width = match self {
                Encoding::Utf8 => character.len_utf8(),
                Encoding::Utf16 => character.len_utf16(),
            };
            let Some(rest) = left.checked_sub(width) else { break };
            (left, offset) = (rest, offset + character.len_utf8());
        }
        TextSize::new(offset as u32)
    }

    pub(super) fn offsets(self, text: &str, range: Range) -> TextRange {
        let (start, end) = (self.offset(text, range.start), self.offset(text, range.end));
        TextRange::new(start.min(end), start.max(end))
    }

    pub(super) fn position(self, source: &Source, offset: TextSize) -> Position {
        let wide = match self {
            Encoding::Utf8 => None,
            Encoding::Utf16 => Some(WideEncoding::Utf16),
        };
        let (line, column) = source.line_and_column(offset, wide);
        Position::new(line, column)
    }

    pub(super) fn range(self, source: &Source, range: TextRange) -> Range {
        Range::new(self.position(source, range.start()), self.position(source, range.end()))
    }
}

/// A stretch of text, and the length of what took its place.
#[derive(Clone, Copy)]
pub(super) struct Splice {
    removed: TextRange,
    inserted: TextSize,
}

impl Splice {
    /// Writes `new` over `range`. The splice leaves out what stays the same at both ends.
    pub(super) fn apply(text: &mut String, range: TextRange, new: &str) -> Splice {
        let same = |(a, b): &(u8, u8)| a == b;
        let old = &text[range];
        let before = old.bytes().zip(new.bytes()).take_while(same).count();
        let most = old.len().min(new.len()) - before;
        let after = old.bytes().rev().zip(new.bytes().rev()).take(most).take_while(same).count();
        let size = |length: usize| TextSize::new(length as u32);
        text.replace_range(std::ops::Range::<usize>::from(range), new);
        Splice {
            removed: TextRange::new(range.start() + size(before), range.end() - size(after)),
            inserted: size(new.len() - before - after),
        }
    }

    /// Where the new text ends.
    pub(super) fn end(self) -> TextSize {
        self.removed.start() + self.inserted
    }

    /// Where a range is afterwards. If it was written over in part, it takes in the new text.
    pub(super) fn moved(self, range: TextRange) -> TextRange {
        let shifted = |offset: TextSize| self.end() + (offset - self.removed.end());
        if range.start() >= self.removed.end() {
            TextRange::new(shifted(range.start()), shifted(range.end()))
        } else if range.end() <= self.removed.start() {
            range
        } else {
            let end = shifted(range.end().max(self.removed.end()));
            TextRange::new(range.start().min(self.removed.start()), end)
        }
    }
}
