//! Gives the typed core its values, and lowers its fixpoints onto an arena.

mod accumulator;
mod approximants;
mod black_box;
mod circuit;
mod explain;
mod failure;
mod ground;
mod guard;
mod held;
mod interpreter;
mod leaves;
mod monotone;
mod query;
mod refutation;
mod results;
mod scope;
mod search;
mod set;
mod symbolic;
mod system;
mod value;
mod walk;

pub(crate) use approximants::{Approximant, Completion, Progress};
pub(crate) use explain::{Account, Argument, Ending, Fact, Position};
pub(crate) use failure::{Evaluated, Failure};
pub(crate) use held::Held;
pub(crate) use interpreter::Interpreter;
pub(crate) use leaves::locate_leaf;
pub(crate) use monotone::{Verdict, Witness};
pub(crate) use refutation::{Finding, Refutation};
pub(crate) use results::{Results, Route, Work};
pub(crate) use value::{Value, part_type};
