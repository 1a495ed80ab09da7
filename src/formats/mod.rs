//! The files of other tools, to and from games and source text.

pub(crate) mod aut;
mod error;
pub(crate) mod input;
pub(crate) mod pgsolver;

pub(crate) use error::InputError;
use error::excerpt;

use crate::budget::Budget;
use crate::game::Lts;
use std::path::Path;

/// Reads the file of `graph M = load "..."`.
pub(crate) fn load_graph(path: &Path, budget: &Budget) -> Result<Lts, InputError> {
    aut::read(&input::read(path, budget)?, budget)
}
