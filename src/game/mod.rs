//! Games and graphs listed vertex by vertex: the explicit arena, strategies, decompositions and the verifier.
//!
//! All vertices lie in one row, and every subgame is a stretch of it, so an attractor only swaps them towards an end.
//! A call goes from `solution` through `solver` to the engine, which works on `arena`, which moves vertices on `board`.
//!
//! | file | its job |
//! |---|---|
//! | `parity`, `lts` | a game in flat arrays, and a labelled transition system |
//! | `solution` | the way in: winners and strategies, on the back end that the settings name |
//! | `solver` | runs the engine: dead ends first, and missing strategies afterwards |
//! | `auto`, `components` | the shortcuts of `auto`, and the strongly connected components that they cut a game into |
//! | `tangles` | tangle learning, which `auto` tries for a while before the universal trees |
//! | `arena`, `board/` | the stack of subgames; the row of vertices, and attractors on it |
//! | `graph`, `cache` | predecessors and vertices by priority; loading ahead on large games |
//! | `distances` | how soon a player can force the play to a vertex |
//! | `system`, `symbolic` | a listed game for the oracle arena, and for the symbolic one |
//! | `decomposition`, `study` | attractor decompositions; the plain algorithm, step by step and with any trees |
//! | `verify/` | checks anyone's solution, and shares no code with the solver |

mod arena;
mod auto;
mod board;
mod cache;
mod components;
mod decomposition;
mod distances;
mod graph;
mod lts;
mod parity;
mod solution;
mod solver;
mod study;
mod symbolic;
mod system;
mod tangles;
mod verify;

pub(crate) use crate::engine::Player;
pub(crate) use decomposition::{Decomposition, Node, decompose};
pub(crate) use distances::distances;
pub(crate) use lts::{Lts, Transition};
pub(crate) use parity::{GameBuilder, MAX_EDGES, MAX_VERTICES, ParityGame};
pub(crate) use solution::{Claim, Solution, solve, winners};
pub(crate) use study::{Event, Findings, study};
pub(crate) use verify::{Flaw, abridged, verify_decompositions, verify_strategies};

#[cfg(test)]
mod tests;
