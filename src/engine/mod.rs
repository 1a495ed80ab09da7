//! The universal algorithm of Jurdziński, Morvan and Thejaswini, its trees, and the arenas that need no listed game.
//!
//! There is one recursion. A pair of ordered trees says how often it goes round, so choosing trees chooses between the
//! known algorithms. It sees a game only as an `Arena`, a stack of subgames, so the same code runs on listed games, on
//! black-box functions and on decision diagrams. Start with `universal`.
//!
//! | file | its job |
//! |---|---|
//! | `universal` | the algorithm, its pruning rules, and the steps that an observer sees |
//! | `arena` | what the algorithm asks of a game |
//! | `tree/` | the families of universal trees, walked without being built, and trees that are written out |
//! | `oracle/` | the arena of a monotone function that is known only as a black box |
//! | `symbolic/` | the arenas of games and systems on decision diagrams |
//! | `levels`, `size`, `player` | priorities without gaps, the size of a subgame, and the two players |
//! | `components` | the strongly connected components of a list of edges |
//! | `settings` | how to solve, and what solving cost |

mod arena;
mod components;
mod levels;
mod oracle;
mod player;
mod settings;
mod size;
pub(crate) mod symbolic;
pub(crate) mod tree;
mod universal;

pub(crate) use arena::{Arena, Removed};
pub(crate) use components::components;
pub(crate) use levels::Levels;
pub(crate) use oracle::{Cell, Oracle, solve_system};
pub(crate) use player::PerPlayer;
pub use player::Player;
pub(crate) use settings::{Backend, Settings, Thresholds};
pub use settings::{Stats, TreeFamily};
pub(crate) use size::Size;
pub(crate) use universal::{Observer, Rules, Step, StepKind, Universal, Verdict};
