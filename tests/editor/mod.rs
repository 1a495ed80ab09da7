//! The language server and the formatter, through the real binary.

mod actions;
mod buffer;
mod client;
mod clients;
mod completion;
mod explorer;
mod fmt;
mod foreign;
mod imports;
mod navigation;
mod protocol;
mod results;
