//! Turns a file's bytes into text, whichever editor saved it.

use std::fmt;

/// The largest module or configuration that is read.
pub const MAX_FILE_BYTES: usize = 64 << 20;

/// How a file's characters were stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// UTF-8, which includes ASCII.
    Utf8,
    /// UTF-16, low byte first.
    Utf16Le,
    /// UTF-16, high byte first.
    Utf16Be,
    /// One byte a character. Assumed for anything that is not valid UTF-8.
    Latin1,
}

/// A file's text, and what it takes to write it back in the same form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoded {
    /// The text, with no byte-order mark and with `\n` for every line end.
    pub text: String,
    /// The encoding found.
    pub encoding: Encoding,
    /// Whether the file began with a byte-order mark.
    pub byte_order_mark: bool,
    /// The first line end of the file: `"\n"`, `"\r\n"` or `"\r"`.
    pub line_end: &'static str,
}

/// Why bytes are not a text file that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecodeError {
    /// More than [`MAX_FILE_BYTES`].
    TooLarge,
    /// UTF-16 that ends or breaks off in the middle of a character.
    BrokenUtf16,
    /// UTF-32.
    Utf32,
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            DecodeError::TooLarge => write!(f, "the file is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20),
            DecodeError::BrokenUtf16 => f.write_str("the file starts as UTF-16 but has a broken character"),
            DecodeError::Utf32 => f.write_str("the file is saved as UTF-32; save it as UTF-8"),
        }
    }
}

impl std::error::Error for DecodeError {}

/// Decodes UTF-8, UTF-16 (with or without a byte-order mark) or Latin-1, and normalises line ends.
pub fn decode(bytes: &[u8]) -> Result<Decoded, DecodeError> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(DecodeError::TooLarge);
    }
    let (encoding, mark) = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => return Err(DecodeError::Utf32),
        [0xEF, 0xBB, 0xBF, ..] => (Encoding::Utf8, 3),
        [0xFF, 0xFE, ..] => (Encoding::Utf16Le, 2),
        [0xFE, 0xFF, ..] => (Encoding::Utf16Be, 2),
        [1..=255, 0, ..] => (Encoding::Utf16Le, 0),
        [0, 1..=255, ..] => (Encoding::Utf16Be, 0),
        _ => (Encoding::Utf8, 0),
    };
    let body = &bytes[mark..];
    let (text, encoding) = match encoding {
        Encoding::Utf16Le => (utf16(body, u16::from_le_bytes)?, encoding),
        Encoding::Utf16Be => (utf16(body, u16::from_be_bytes)?, encoding),
        _ => utf8_or_latin1(body),
    };
    let line_end = match text.find(['\r', '\n']).map(|at| &text[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    };
    let text = if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text };
    Ok(Decoded { text, encoding, byte_order_mark: mark > 0, line_end })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, DecodeError> {
    let (pairs, []) = bytes.as_chunks() else { return Err(DecodeError::BrokenUtf16) };
    char::decode_utf16(pairs.iter().map(|pair| unit(*pair))).collect::<Result<_, _>>().or(Err(DecodeError::BrokenUtf16))
}

/// A UTF-8 file into which someone pasted a Latin-1 comment keeps its UTF-8 characters.
fn utf8_or_latin1(bytes: &[u8]) -> (String, Encoding) {
    let mut text = String::with_capacity(bytes.len());
    let (mut wide, mut stray) = (false, false);
    for chunk in bytes.utf8_chunks() {
        wide |= !chunk.valid().is_ascii();
        stray |= !chunk.invalid().is_empty();
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| char::from(byte)));
    }
    (text, if stray && !wide { Encoding::Latin1 } else { Encoding::Utf8 })
}

impl Decoded {
    /// The bytes of `text` saved in the form this file had. Text that Latin-1 cannot hold is saved as UTF-8.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        let mark = if self.byte_order_mark { "\u{FEFF}" } else { "" };
        let text = format!("{mark}{}", text.replace('\n', self.line_end));
        match self.encoding {
            Encoding::Utf8 => text.into_bytes(),
            Encoding::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Encoding::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Encoding::Latin1 => {
                text.chars().map(u8::try_from).collect::<Result<_, _>>().unwrap_or_else(|_| text.into_bytes())
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_saved_form_decodes_to_the_same_text_and_back() {
        let text = "x == 1 \\* café\ny == 2\n";
        for encoding in [Encoding::Utf8, Encoding::Utf16Le, Encoding::Utf16Be, Encoding::Latin1] {
            for line_end in ["\n", "\r\n", "\r"] {
                for byte_order_mark in [false, encoding != Encoding::Latin1] {
                    let form = Decoded { text: text.to_owned(), encoding, byte_order_mark, line_end };
                    assert_eq!(decode(&form.encode(text)), Ok(form));
                }
            }
        }
    }

    #[test]
    fn a_latin1_byte_does_not_spoil_the_utf8_around_it() {
        let bytes = ["x ∈ S \\* caf".as_bytes(), &[0xE9]].concat();
        assert_eq!(decode(&bytes).unwrap().text, "x ∈ S \\* café");
    }

    #[test]
    fn cut_utf16_is_refused() {
        assert_eq!(decode(&[0xFF, 0xFE, b'a', 0, b'b']), Err(DecodeError::BrokenUtf16));
    }
}
