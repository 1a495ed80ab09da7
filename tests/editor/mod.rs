//! The language server and the formatter, through the real binary.

mod actions;
mod buffer;
mod client;
mod clients;
mod completion;
mod fmt;
mod imports;
mod navigation;
mod protocol;
mod results;
