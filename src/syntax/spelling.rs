//! How names and texts are written, in both directions.

use super::ast::Atom;
use super::token::{Kind, Token};
use std::fmt::{self, Write};
use unicode_normalization::char::is_combining_mark;
use unicode_normalization::{UnicodeNormalization, is_nfc};

pub(super) fn is_name_start(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

pub(super) fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || (!c.is_ascii() && is_combining_mark(c))
}

pub(super) fn is_prime(c: char) -> bool {
    matches!(c, '\'' | '’' | '′')
}

/// White space, with the zero-width kinds and the byte-order mark.
pub(crate) fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}')
}

/// Characters that show nothing, or that change how the text around them is shown.
pub(super) fn is_invisible(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}')
}

/// The name that a name token stands for.
pub(crate) fn name_of(source: &str) -> String {
    if source.is_ascii() {
        source.to_owned()
    } else {
        source.nfc().map(|c| if is_prime(c) { '\'' } else { c }).collect()
    }
}

/// The character that the escape at the start of `source` stands for, and the escape's length.
pub(super) fn read_escape(source: &str) -> Option<(char, usize)> {
    let c = match source.as_bytes().get(1)? {
        b'"' => '"',
        b'\\' => '\\',
        b'n' => '\n',
        b't' => '\t',
        b'r' => '\r',
        b'u' => {
            let rest = source.strip_prefix("\\u{")?;
            let digits = rest.bytes().take(6).take_while(u8::is_ascii_hexdigit).count();
            let code = u32::from_str_radix(&rest[..digits], 16).ok().filter(|_| rest[digits..].starts_with('}'))?;
            return Some((char::from_u32(code)?, digits + 4));
        }
        _ => return None,
    };
    Some((c, 2))
}

/// What stands between the quotes of a text token, accents left as they are.
pub(super) fn unquote(source: &str) -> String {
    let mut inside = source.chars();
    inside.next();
    let mut rest = inside.as_str();
    rest = rest.strip_suffix(['"', '“', '”']).unwrap_or(rest);
    let mut text = String::with_capacity(rest.len());
    while let Some(backslash) = rest.find('\\') {
        let (c, length) = read_escape(&rest[backslash..]).unwrap_or(('\\', 1));
        text.push_str(&rest[..backslash]);
        text.push(c);
        rest = &rest[backslash + length..];
    }
    text + rest
}

/// The text that a text token stands for. Accents are composed first, so escapes can still spell any text.
pub(crate) fn text_of(source: &str) -> String {
    if source.is_ascii() { unquote(source) } else { unquote(&source.nfc().collect::<String>()) }
}

/// Whether `text` can be written without quotes: it is one name, and no keyword.
pub(crate) fn is_plain_name(text: &str) -> bool {
    let is_whole_name = |token: &Token| token.kind == Kind::Name && token.span.range() == (0..text.len());
    text.starts_with(is_name_start)
        && super::lexer::scan(text, 0).tokens.first().is_some_and(is_whole_name)
        && (text.is_ascii() || name_of(text) == text)
}

/// Source text that parses back to the same atom.
impl Atom {
    /// The text itself, without the quotes and escapes that source may need.
    pub fn unquoted(&self) -> String {
        if let Atom::Text(text) = self { text.clone() } else { self.to_string() }
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = match self {
            Atom::Number(number) => return write!(f, "{number}"),
            Atom::Text(text) if is_plain_name(text) => return f.write_str(text),
            Atom::Text(text) => text,
        };
        let composed = is_nfc(text);
        let mut after_escape = false;
        f.write_char('"')?;
        for c in text.chars() {
            // An accent would compose with the last letter of an escape such as `\n`.
            let would_change = !c.is_ascii() && (!composed || (after_escape && is_combining_mark(c)));
            after_escape = would_change || is_invisible(c) || matches!(c, '"' | '\\');
            match c {
                '"' | '\\' | '\n' | '\t' | '\r' => write!(f, "{}", c.escape_default())?,
                _ if after_escape => write!(f, "{}", c.escape_unicode())?,
                _ => f.write_char(c)?,
            }
        }
        f.write_char('"')
    }
}
