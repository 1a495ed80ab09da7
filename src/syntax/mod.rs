//! Tokens, the parser, the tree it builds and the formatter.
//!
//! Text passes through [`lexer`] (characters to tokens), [`outline`] (what a token's neighbours make of it) and
//! [`parser`]. Each stage reports what is wrong and goes on, so every text has a tree.
//!
//! | file | its job |
//! |---|---|
//! | `token`, `lexer` | the kinds of token with their spellings; cutting text into them |
//! | `outline` | where declarations and equations start, and which brackets pair up |
//! | `parser/` | the grammar, and recovery from mistakes |
//! | `ast`, `walk` | the tree with its spans; one way through it |
//! | `spelling` | how names and texts are written and read |
//! | `library` | the sources that ship with nfe |
//! | `format/` | the formatter, which changes only white space |

pub(crate) mod ast;
#[cfg(test)]
mod ebnf_tests;
mod format;
mod lexer;
pub(crate) mod library;
mod outline;
mod parser;
mod spelling;
#[cfg(test)]
mod tests;
pub(crate) mod token;
pub(crate) mod walk;

pub(crate) use format::{format, format_within};
pub(crate) use lexer::{Lexed, lex};
pub(crate) use parser::{parse, parse_expression, parse_from};
pub(crate) use spelling::{is_plain_name, is_space, name_of};

/// How deep expressions, types and patterns may nest.
pub(crate) const MAX_NESTING: u32 = 2_000;

/// A thread stack on which any tree that the parser accepts can be walked recursively, and dropped.
/// Only the pages in use cost memory.
pub(crate) const STACK_SIZE: usize = 256 << 20;
