//! The two arenas again, with sets as binary decision diagrams and the stack of subgames in O(lg d) of them.
//!
//! A `game` and a `system` each say how to take attractors, and share the stack in `arena`. That stack is a `chain` of
//! `sets`. Only `manager` knows the BDD library, and a `diagram` is a BDD that has left it. A `strategy` is peeled off a
//! region that has been won, and `search` goes through a graph.

mod arena;
mod chain;
mod diagram;
mod game;
mod manager;
mod search;
mod sets;
mod strategy;
mod system;

pub(crate) use diagram::Diagram;
pub(crate) use game::SymbolicGame;
pub(crate) use manager::{Bdd, Bdds, MAX_VARIABLES, Renaming, Variable};
pub(crate) use search::StateGraph;
pub(crate) use system::{SymbolicEquation, SymbolicFunction, solve_system};
