//! Counts the characters of a stretch of text in constant time, so that a line with thousands of
//! diagnostics is not scanned once for each.

use line_index::WideEncoding;

const BLOCK: usize = 32;

/// What precedes each block of the text.
#[derive(Debug)]
pub(super) struct Columns(Vec<Count>);

#[derive(Clone, Copy, Debug, Default)]
struct Count {
    characters: u32,
    /// Those that take two units of UTF-16.
    astral: u32,
}

impl Count {
    fn and(self, bytes: &[u8]) -> Count {
        bytes.iter().fold(self, |count, &byte| Count {
            characters: count.characters + u32::from(byte & 0xc0 != 0x80),
            astral: count.astral + u32::from(byte >= 0xf0),
        })
    }
}

impl Columns {
    pub(super) fn new(text: &str) -> Columns {
        let mut counts = vec![Count::default()];
        for (index, block) in text.as_bytes().chunks_exact(BLOCK).enumerate() {
            counts.push(counts[index].and(block));
        }
        Columns(counts)
    }

    /// The units of `encoding` before an offset of the text that this was made of.
    pub(super) fn before(&self, text: &str, offset: usize, encoding: WideEncoding) -> u32 {
        let count = self.0[offset / BLOCK].and(&text.as_bytes()[offset - offset % BLOCK..offset]);
        count.characters + if encoding == WideEncoding::Utf16 { count.astral } else { 0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_counting_from_the_start() {
        let text = "x ∈ 𝒰 é\n".repeat(128);
        let columns = Columns::new(&text);
        for offset in (0..=text.len()).filter(|&offset| text.is_char_boundary(offset)) {
            for encoding in [WideEncoding::Utf16, WideEncoding::Utf32] {
                let counted = encoding.measure(&text[..offset]) as u32;
                assert_eq!(columns.before(&text, offset, encoding), counted);
            }
        }
    }
}
