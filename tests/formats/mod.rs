//! The files of other tools, through the command line.

mod as_saved;
mod convert;
pub mod corpus;
mod data;
mod limits;
mod other_tools;
#[cfg(unix)]
mod writing;
