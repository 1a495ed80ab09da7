//! From bytes to characters and back.

use super::line_at;
use crate::diagnostic::Code;
use crate::formats::InputError;
use encoding_rs::WINDOWS_1252;

const MARK: char = '\u{feff}';

/// `marked` says that the text began with a byte-order mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    Utf8 { marked: bool },
    Utf16 { big_endian: bool, marked: bool },
    Utf32 { big_endian: bool, marked: bool },
    Windows1252,
}

impl Encoding {
    /// Every format here starts with an ASCII character, whose zero bytes give away a wide encoding.
    fn guess(bytes: &[u8]) -> Encoding {
        match bytes {
            [0xef, 0xbb, 0xbf, ..] => Encoding::Utf8 { marked: true },
            [0xff, 0xfe, 0, 0, ..] => Encoding::Utf32 { big_endian: false, marked: true },
            [0, 0, 0xfe, 0xff, ..] => Encoding::Utf32 { big_endian: true, marked: true },
            [0xff, 0xfe, ..] => Encoding::Utf16 { big_endian: false, marked: true },
            [0xfe, 0xff, ..] => Encoding::Utf16 { big_endian: true, marked: true },
            [9..=126, 0, 0, 0, 9..=126, 0, 0, 0, ..] => Encoding::Utf32 { big_endian: false, marked: false },
            [0, 0, 0, 9..=126, 0, 0, 0, 9..=126, ..] => Encoding::Utf32 { big_endian: true, marked: false },
            [9..=126, 0, 9..=126, 0, ..] => Encoding::Utf16 { big_endian: false, marked: false },
            [0, 9..=126, 0, 9..=126, ..] => Encoding::Utf16 { big_endian: true, marked: false },
            _ => Encoding::Utf8 { marked: false },
        }
    }

    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        let with_mark = |marked: bool| if marked { format!("{MARK}{text}") } else { text.to_owned() };
        Some(match self {
            Encoding::Utf8 { marked } => with_mark(marked).into_bytes(),
            Encoding::Utf16 { big_endian, marked } => {
                let bytes = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                with_mark(marked).encode_utf16().flat_map(bytes).collect()
            }
            Encoding::Utf32 { big_endian, marked } => {
                let bytes = if big_endian { u32::to_be_bytes } else { u32::to_le_bytes };
                with_mark(marked).chars().map(u32::from).flat_map(bytes).collect()
            }
            Encoding::Windows1252 => {
                let (bytes, _, lossy) = WINDOWS_1252.encode(text);
                (!lossy).then(|| bytes.into_owned())?
            }
        })
    }
}

/// The text, without its byte-order mark, and the encoding that gives the same bytes back.
pub(super) fn decode(bytes: Vec<u8>) -> Result<(String, Encoding), InputError> {
    let encoding = Encoding::guess(&bytes);
    let mut text = match encoding {
        Encoding::Utf16 { big_endian, .. } => {
            let (units, rest) = bytes.as_chunks();
            let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
            wide_text("UTF-16", char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok), rest)?
        }
        Encoding::Utf32 { big_endian, .. } => {
            let (units, rest) = bytes.as_chunks();
            let unit = if big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
            wide_text("UTF-32", units.iter().copied().map(unit).map(char::from_u32), rest)?
        }
        _ if memchr::memchr(0, &bytes).is_some() => return Err(binary(&bytes)),
        _ => match String::from_utf8(bytes) {
            Ok(text) => text,
            Err(error) => {
                return Ok((legacy_text(error.as_bytes(), error.utf8_error().valid_up_to())?, Encoding::Windows1252));
            }
        },
    };
    if text.contains('\0') {
        return Err(binary(text.as_bytes()));
    }
    if text.starts_with(MARK) {
        text.remove(0);
    }
    Ok((text, encoding))
}

fn wide_text(name: &str, characters: impl Iterator<Item = Option<char>>, rest: &[u8]) -> Result<String, InputError> {
    let mut text = String::new();
    for character in characters.chain((!rest.is_empty()).then_some(None)) {
        let Some(character) = character else {
            let message = format!("this {name} file is cut short or damaged: a character is incomplete");
            let error = InputError::malformed(line_at(text.as_bytes(), text.len()), message);
            return Err(error.hint("save it again, best as UTF-8"));
        };
        text.push(character);
    }
    Ok(text)
}

/// Reads what is not UTF-8 as Windows-1252, unless something speaks against it.
fn legacy_text(bytes: &[u8], first_fault: usize) -> Result<String, InputError> {
    let utf8: usize = bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    let stray: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    let unassigned = bytes.iter().position(|byte| matches!(byte, 0x81 | 0x8d | 0x8f | 0x90 | 0x9d));
    // A pair such as `É”` is UTF-8 by accident, but only rarely.
    let (offset, cause) = match unassigned {
        _ if utf8 * 8 > stray || bytes.starts_with("\u{feff}".as_bytes()) => {
            (first_fault, "is not UTF-8, as the rest of the file is")
        }
        Some(offset) => (offset, "is neither UTF-8 nor Windows-1252"),
        None => return Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned()),
    };
    let message = format!("the byte 0x{:02X} on this line {cause}", bytes[offset]);
    Err(InputError::malformed(line_at(bytes, offset), message).hint("retype that character and save the file as UTF-8"))
}

/// Says what a file with zero bytes is.
pub(super) fn binary(bytes: &[u8]) -> InputError {
    let unsupported = |message: &str, hint: &str| InputError::new(Code::Unsupported, None, message).hint(hint);
    let archive = bytes.starts_with(b"PK\x03\x04")
        || bytes.starts_with(b"7z\xbc\xaf")
        || bytes.get(257..).is_some_and(|rest| rest.starts_with(b"ustar"));
    let first_zero = memchr::memchr(0, bytes).unwrap_or(0);
    let is_text = |byte: &u8| *byte >= b' ' || byte.is_ascii_whitespace();
    if bytes[..bytes.len().min(4)].windows(2).any(|pair| pair == [0x8b, 0xaf]) {
        unsupported(
            "this is one of mCRL2's binary files, and nfe reads only its text formats",
            "write it as text: `pbespp` for a .pbes or .bes file, `ltsconvert` to .aut for a .lts file",
        )
    } else if archive {
        unsupported("this is an archive, which may hold several files", "extract the file that you mean")
    } else if first_zero >= 8 && bytes[..first_zero].iter().all(is_text) {
        InputError::malformed(line_at(bytes, first_zero), "this line holds a zero byte, which no text does")
            .hint("the file is damaged or mixes encodings: write it again, as UTF-8")
    } else {
        unsupported(
            "this is a binary file, and nfe reads only text",
            "export it as text; gz, bz2, xz and zstd are fine",
        )
    }
}
