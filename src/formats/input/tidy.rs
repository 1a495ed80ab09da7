//! Undoes what word processors, papers and old systems do to plain text.

use crate::budget::{Budget, Stop};
use unicode_normalization::{UnicodeNormalization, is_nfc};

pub(super) const DOS_END: u8 = 0x1a;

/// Makes a lone `\r` a `\n`, and drops the end-of-file mark of DOS.
pub(super) fn line_ends(bytes: &mut Vec<u8>) {
    if bytes.last() == Some(&DOS_END) {
        bytes.pop();
    }
    let mut from = 0;
    while let Some(found) = memchr::memchr(b'\r', &bytes[from..]) {
        from += found + 1;
        if bytes.get(from) != Some(&b'\n') {
            bytes[from - 1] = b'\n';
        }
    }
}

/// Composes accents and makes every space plain. Outside quoted labels it also straightens quotes and dashes.
pub(super) fn typography(text: &str, budget: &Budget) -> Result<String, Stop> {
    budget.reserve(text.len() as u64)?;
    let mut tidy = String::with_capacity(text.len());
    for line in text.split_inclusive(['\n', '\r']) {
        budget.spend(line.len() as u64)?;
        if line.is_ascii() {
            tidy.push_str(line);
        } else if is_nfc(line) {
            tidy_line(line, &mut tidy);
        } else {
            tidy_line(&line.nfc().collect::<String>(), &mut tidy);
        }
    }
    Ok(tidy)
}

/// The ASCII character that a typeset prime or minus sign stands for.
pub(crate) fn straighten(character: char) -> char {
    match character {
        '‘' | '’' | '′' => '\'',
        '−' | '‐' | '‑' | '–' => '-',
        _ => character,
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Outside,
    /// In a label whose own quotes are straight, so that curly ones are part of it.
    Straight,
    Curly,
}

fn tidy_line(line: &str, tidy: &mut String) {
    let last_straight = line.rfind('"');
    let mut place = Place::Outside;
    let mut escaped = false;
    for (offset, character) in line.char_indices() {
        let curly = matches!(character, '“' | '”' | '„' | '‟' | '″');
        let plain = match (character, place) {
            ('"', _) if escaped => '"',
            ('"', Place::Outside) => {
                place = if last_straight > Some(offset) { Place::Straight } else { Place::Curly };
                '"'
            }
            _ if character == '"' || curly && place != Place::Straight => {
                place = if place == Place::Outside { Place::Curly } else { Place::Outside };
                '"'
            }
            _ if !character.is_ascii() && character.is_whitespace() => ' ',
            ('\u{feff}' | '\u{200b}' | '\u{2060}' | '\u{200e}' | '\u{200f}' | '\u{ad}', Place::Outside) => continue,
            (_, Place::Straight) => character,
            _ => straighten(character),
        };
        escaped = character == '\\' && !escaped;
        tidy.push(plain);
    }
}
