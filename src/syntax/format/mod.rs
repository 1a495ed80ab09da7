//! The formatter. It changes only the white space between tokens.
//!
//! How an author has split a formula over lines says something, so those breaks stay. Spacing and indentation are
//! made uniform, each declaration, equation, vertex and row gets a line, and lines that are too long are wrapped.

mod plan;
mod print;
#[cfg(test)]
mod tests;

use super::token::Token;
use super::{lex, parse};

const COLUMNS: usize = 100;

/// The formatted text, or `None` if the text has syntax errors. Line ends follow the file's first.
pub(crate) fn format(text: &str) -> Option<String> {
    format_within(text, COLUMNS)
}

/// The same for fewer columns, which `format` then leaves as it is.
pub(crate) fn format_within(text: &str, columns: usize) -> Option<String> {
    let (file, errors) = parse(text);
    if !errors.is_empty() {
        return None;
    }
    let lexed = lex(text);
    let formatted = print::print(text, &lexed, plan::plan(text, &lexed.tokens, &file), columns);
    // Should two tokens ever run together, leaving the file alone is better than changing it.
    let same =
        |(old, new): (&Token, &Token)| old.kind == new.kind && text[old.span.range()] == formatted[new.span.range()];
    let again = lex(&formatted).tokens;
    let intact = again.len() == lexed.tokens.len() && lexed.tokens.iter().zip(&again).all(same);
    debug_assert!(intact, "formatting changed the tokens of {text}");
    Some(if intact { formatted } else { text.to_owned() })
}
