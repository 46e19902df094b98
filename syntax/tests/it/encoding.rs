use eventb_syntax::encoding::{
    Charset, DecodeError, Decoded, EncodeError, Encoding, decode, encode,
};
use eventb_syntax::line_ending;

#[test]
fn every_encoding_is_recognised_and_kept() {
    let text = "machine Été\r\ninvariants @a ∀x·x ∈ ℕ 𝒰\r\nend";
    for charset in [Charset::Utf8, Charset::Utf16Le, Charset::Utf16Be] {
        for byte_order_mark in [false, true] {
            let encoding = Encoding { charset, byte_order_mark };
            let bytes = encode(text, &encoding).unwrap();
            assert_eq!(decode(&bytes), Ok(Decoded { text: text.into(), encoding }));
        }
    }
    assert_eq!(decode(b"\xff\xfea\0\x08\x22").unwrap().text, "a∈");
}

#[test]
fn a_legacy_code_page_is_flagged_and_cannot_take_every_sign() {
    let Decoded { text, encoding } = decode(b"// caf\xe9").unwrap();
    assert_eq!((text.as_str(), encoding.is_legacy()), ("// café", true));
    assert_eq!(encode(&text, &encoding).unwrap(), b"// caf\xe9");
    assert_eq!(encode("é ≥", &encoding), Err(EncodeError('≥')));
}

#[test]
fn what_is_not_text_is_named() {
    assert_eq!(
        decode(&["x ∈ ℕ\n".as_bytes(), b"\xe9"].concat()),
        Err(DecodeError::DamagedUtf8 { line: 2 })
    );
    assert_eq!(decode(b"\xff\xfea\0b"), Err(DecodeError::DamagedUtf16));
    assert_eq!(decode(b"\xff\xfe\0\0a\0\0\0"), Err(DecodeError::Utf32));
    assert_eq!(decode(b"\x7fELF\0\0\0\0"), Err(DecodeError::Binary));
    assert_eq!(
        decode(&vec![0; eventb_syntax::limits::MAX_FILE_SIZE + 1]),
        Err(DecodeError::TooLarge)
    );
}

#[test]
fn the_first_line_end_counts() {
    assert_eq!(["a\r\nb\n", "a\rb", "a\nb\r\n", "a"].map(line_ending), ["\r\n", "\r", "\n", "\n"]);
}
