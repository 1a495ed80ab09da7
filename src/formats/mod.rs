//! The files of other tools, to and from games and source text.
//!
//! A file means what the tool that it is for takes it to mean, and where tools disagree the reader warns. Bytes become
//! clean text in `input`, `format` tells what the text is, and `load` hands it to a reader. All that can be solved ends
//! as a `NamedGame`; formulas and Boolean systems get there by way of `Equations`.
//!
//! | file | its job |
//! |---|---|
//! | `input/`, `packing` | reading, unpacking and decoding; the kinds of compression, and writing them |
//! | `format`, `load` | which format a file is in; from a path to its content and its game |
//! | `pgsolver/`, `aut`, `hoa/` | parity games and solutions; transition systems; automata as games |
//! | `aiger/`, `mealy` | controllers as circuits, and as machines |
//! | `mcrl2/` | the syntax of modal formulas, equation systems and their data |
//! | `prism/` | PRISM's models and properties, translated to .nfe |
//! | `equations/`, `data/` | what formulas and systems are read into, and its game; the same with data |
//! | `nfe/`, `dot`, `decomposition` | writing .nfe text; drawings; attractor decompositions as JSON |
//! | `error`, `names`, `nesting` | what is wrong with a file; distinct names to write; bounded recursion |

pub(crate) mod aiger;
pub(crate) mod aut;
mod data;
pub(crate) mod decomposition;
pub(crate) mod dot;
mod equations;
mod error;
mod format;
pub(crate) mod hoa;
pub(crate) mod input;
mod load;
mod mcrl2;
pub(crate) mod mealy;
mod names;
mod nesting;
pub(crate) mod nfe;
mod packing;
pub(crate) mod pgsolver;
pub(crate) mod prism;

pub(crate) use data::Parameterised;
pub(crate) use equations::{Equations, action_key};
pub(crate) use error::InputError;
use error::{excerpt, quoted};
pub(crate) use format::{Format, ending};
pub(crate) use load::{Content, FileError, FormulaFiles, Loaded, LoadedGame, load_game, load_graph, load_prism};
pub(crate) use mcrl2::{Specification, read_formula, write_bes};
pub(crate) use nfe::encode;
pub(crate) use packing::Packing;
pub(crate) use pgsolver::NamedGame;
