//! The public Rust interface, kept apart so that the rest of the crate stays free to change.
//!
//! A `solver` holds the settings of a run. It takes a `game`, a `system` with a closure for its sides, or a `source`
//! text.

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
