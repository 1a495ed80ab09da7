//! The universal algorithm of Jurdziński, Morvan and Thejaswini, its trees, and the arena for monotone functions.

mod arena;
mod levels;
mod oracle;
mod player;
mod settings;
mod size;
pub(crate) mod symbolic;
pub(crate) mod tree;
mod universal;

pub(crate) use arena::{Arena, Removed};
pub(crate) use levels::Levels;
pub(crate) use oracle::{Cell, Oracle, solve_system};
pub(crate) use player::PerPlayer;
pub use player::Player;
pub(crate) use settings::{Backend, Settings};
pub use settings::{Stats, TreeFamily};
pub(crate) use size::Size;
pub(crate) use universal::{Observer, Rules, Step, StepKind, Universal, Verdict};
