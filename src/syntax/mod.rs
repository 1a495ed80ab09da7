//! Tokens, the parser, the tree it builds and the formatter.

pub(crate) mod ast;
