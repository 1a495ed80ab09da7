//! PGSolver's text formats for parity games and their solutions, in the dialects of every tool that writes them.
//!
//! A `game` and a `solution` are read with the `scanner`, and written by the `writer`. `named` keeps the names of
//! vertices, and `label` what other readers have no room for.

mod game;
mod label;
mod named;
mod scanner;
mod solution;
mod writer;

pub(crate) use game::read;
pub(crate) use named::NamedGame;
pub(crate) use solution::read_solution;
pub(crate) use writer::{write, write_solution};
