//! Games and graphs listed vertex by vertex: the explicit arena, strategies, decompositions and the verifier.

mod arena;
mod board;
mod components;
mod graph;
mod lts;
mod parity;
mod solution;
mod solver;
mod system;

pub(crate) use crate::engine::Player;
pub(crate) use lts::{Lts, Transition};
pub(crate) use parity::{GameBuilder, MAX_EDGES, MAX_VERTICES, ParityGame};
pub(crate) use solution::{Claim, Solution, solve, winners};
