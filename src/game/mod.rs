//! Games and graphs listed vertex by vertex: the explicit arena, strategies, decompositions and the verifier.

mod arena;
mod auto;
mod board;
mod cache;
mod components;
mod decomposition;
mod graph;
mod lts;
mod parity;
mod solution;
mod solver;
mod study;
mod symbolic;
mod system;
mod verify;

pub(crate) use crate::engine::Player;
pub(crate) use decomposition::{Decomposition, Node, decompose};
pub(crate) use lts::{Lts, Transition};
pub(crate) use parity::{GameBuilder, MAX_EDGES, MAX_VERTICES, ParityGame};
pub(crate) use solution::{Claim, Solution, solve, winners};
pub(crate) use study::{Event, Findings, study};
pub(crate) use verify::{Flaw, abridged, verify_decompositions, verify_strategies};

#[cfg(test)]
mod tests;
