//! Games, models and equations as .nfe text.
//!
//! `listing` writes games and graphs, `system` writes equations and formulas, and `encode` winning regions. `boolean`
//! goes the other way, from a declared system to a Boolean one.

mod boolean;
pub(crate) mod encode;
mod listing;
mod system;

pub(crate) use boolean::read_boolean;
pub(crate) use listing::{name_game, number_graph, write_game, write_graph, write_machine};
pub(crate) use system::{quoted, write_boolean, write_formula};
