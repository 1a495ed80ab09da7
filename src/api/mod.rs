//! The public Rust interface, kept apart so that the rest of the crate stays free to change.

mod game;
mod solver;
mod source;
mod system;

pub use game::{Game, Solution, UnknownSuccessor};
pub use solver::Solver;
pub use source::{Diagnostic, Report};
pub use system::Equation;

/// Runs the examples of the manual's page as tests.
#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct Manual;
