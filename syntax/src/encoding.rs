//! Bytes to text and back, as people save their files.

use std::fmt;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::limits::MAX_FILE_SIZE;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Encoding {
    pub charset: Charset,
    pub byte_order_mark: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Charset {
    #[default]
    Utf8,
    Utf16Le,
    Utf16Be,
    /// A guess, for bytes that are not Unicode.
    Windows1252,
}

impl Encoding {
    /// Such a file deserves a warning, and can hold few of Event-B's signs.
    pub fn is_legacy(self) -> bool {
        self.charset == Charset::Windows1252
    }

    pub fn name(self) -> &'static str {
        match self.charset {
            Charset::Utf8 => "UTF-8",
            Charset::Utf16Le | Charset::Utf16Be => "UTF-16",
            Charset::Windows1252 => "Windows-1252",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoded {
    /// Without the byte-order mark, and with the file's own line ends.
    pub text: String,
    pub encoding: Encoding,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DecodeError {
    TooLarge,
    Binary,
    Utf32,
    DamagedUtf16,
    /// Mostly UTF-8, but not on this line.
    DamagedUtf8 {
        line: usize,
    },
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooLarge => write!(f, "the file is larger than {} MiB", MAX_FILE_SIZE >> 20),
            Self::Binary => f.write_str("the file holds NUL bytes, so it is not text"),
            Self::Utf32 => f.write_str("the file's encoding is UTF-32; save it as UTF-8"),
            Self::DamagedUtf16 => f.write_str("the file's UTF-16 encoding is damaged or cut short"),
            Self::DamagedUtf8 { line } => write!(
                f,
                "line {line} is not valid UTF-8, perhaps as it is in a legacy code page; save the file as UTF-8"
            ),
        }
    }
}

impl std::error::Error for DecodeError {}

/// A character that the file's code page lacks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EncodeError(pub char);

impl fmt::Display for EncodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the file's code page, Windows-1252, has no `{}`; save it as UTF-8 first", self.0)
    }
}

impl std::error::Error for EncodeError {}

pub fn decode(bytes: &[u8]) -> Result<Decoded, DecodeError> {
    let (charset, mark) = match bytes {
        _ if bytes.len() > MAX_FILE_SIZE => return Err(DecodeError::TooLarge),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return Err(DecodeError::Utf32),
        [0xef, 0xbb, 0xbf, ..] => (Charset::Utf8, 3),
        [0xff, 0xfe, ..] => (Charset::Utf16Le, 2),
        [0xfe, 0xff, ..] => (Charset::Utf16Be, 2),
        _ => (unmarked_charset(bytes), 0),
    };
    let (body, byte_order_mark) = (&bytes[mark..], mark > 0);
    let (text, charset) = match charset {
        Charset::Utf16Le | Charset::Utf16Be => {
            let utf16 = if charset == Charset::Utf16Le { UTF_16LE } else { UTF_16BE };
            let text = utf16.decode_without_bom_handling_and_without_replacement(body);
            (text.ok_or(DecodeError::DamagedUtf16)?.into_owned(), charset)
        }
        _ => match UTF_8.decode_without_bom_handling_and_without_replacement(body) {
            Some(text) => (text.into_owned(), Charset::Utf8),
            None if byte_order_mark || is_mostly_utf8(body) => {
                let valid = &body[..encoding_rs::Encoding::utf8_valid_up_to(body)];
                let line = valid.split(|&byte| byte == b'\n').count();
                return Err(DecodeError::DamagedUtf8 { line });
            }
            None => (
                WINDOWS_1252.decode_without_bom_handling(body).0.into_owned(),
                Charset::Windows1252,
            ),
        },
    };
    if text.contains('\0') {
        return Err(DecodeError::Binary);
    }
    Ok(Decoded { text, encoding: Encoding { charset, byte_order_mark } })
}

/// In UTF-16, every space and ASCII letter has a zero byte, always on the same side.
fn unmarked_charset(bytes: &[u8]) -> Charset {
    let zeros =
        |side: usize| bytes.chunks_exact(2).take(2048).filter(|pair| pair[side] == 0).count();
    let (first, second, enough) = (zeros(0), zeros(1), (bytes.len() / 2).min(2048) / 8);
    if second > enough.max(4 * first) {
        Charset::Utf16Le
    } else if first > enough.max(4 * second) {
        Charset::Utf16Be
    } else {
        Charset::Utf8
    }
}

fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (valid, invalid) = bytes.utf8_chunks().fold((0, 0), |(valid, invalid), chunk| {
        let wide = chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        (valid + wide, invalid + usize::from(!chunk.invalid().is_empty()))
    });
    valid >= invalid
}

pub fn encode(text: &str, encoding: &Encoding) -> Result<Vec<u8>, EncodeError> {
    let marked = encoding.byte_order_mark.then_some("\u{feff}").into_iter().chain([text]);
    Ok(match encoding.charset {
        Charset::Utf8 => marked.flat_map(str::bytes).collect(),
        Charset::Utf16Le => marked.flat_map(str::encode_utf16).flat_map(u16::to_le_bytes).collect(),
        Charset::Utf16Be => marked.flat_map(str::encode_utf16).flat_map(u16::to_be_bytes).collect(),
        Charset::Windows1252 => {
            let lacking =
                |c: &char| !c.is_ascii() && WINDOWS_1252.encode(c.encode_utf8(&mut [0; 4])).2;
            if let Some(c) = text.chars().find(lacking) {
                return Err(EncodeError(c));
            }
            WINDOWS_1252.encode(text).0.into_owned()
        }
    })
}

/// The first line end of `text`, or else `\n`.
pub fn line_ending(text: &str) -> &'static str {
    match text.find(['\n', '\r']).map(|at| &text[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}

/// The lines of `text`, whatever ends them. A final line end is followed by an empty line.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split("\r\n").flat_map(|part| part.split(['\n', '\r']))
}
