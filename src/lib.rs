//! Nested fixpoint equations and parity games.

mod analysis;
mod api;
mod budget;
mod check;
mod cli;
mod concurrent;
mod conformance;
mod diagnostic;
mod engine;
mod eval;
mod explain;
mod explorer;
mod formats;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;
mod game;
mod ir;
mod lower;
mod lsp;
mod model;
mod runtime;
mod solve;
mod syntax;
mod synthesis;
mod value;

pub use api::{Diagnostic, Equation, Game, Report, Solution, Solver, UnknownSuccessor};
pub use budget::Stop;
#[doc(hidden)]
pub use cli::run as run_command_line;
pub use engine::tree::{OrderedTree, ParseTreeError};
pub use engine::{Player, Stats, TreeFamily};
