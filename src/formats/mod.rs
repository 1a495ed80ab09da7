//! The files of other tools, to and from games and source text.

pub(crate) mod aut;
pub(crate) mod decomposition;
pub(crate) mod dot;
mod equations;
mod error;
mod format;
mod hoa;
pub(crate) mod input;
mod load;
mod mcrl2;
mod names;
mod nesting;
pub(crate) mod nfe;
mod packing;
pub(crate) mod pgsolver;

pub(crate) use equations::{Equations, action_key};
pub(crate) use error::InputError;
use error::excerpt;
pub(crate) use format::Format;
pub(crate) use load::{Content, FileError, LoadedGame, Question, load_game, load_graph, load_problem};
#[cfg(fuzzing)]
pub(crate) use mcrl2::read_formula;
pub(crate) use mcrl2::write_bes;
pub(crate) use nfe::encode;
pub(crate) use packing::Packing;
pub(crate) use pgsolver::NamedGame;
