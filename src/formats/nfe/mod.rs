//! Games, models and equations as .nfe text.

pub(crate) mod encode;
mod listing;
mod system;

pub(crate) use listing::{write_game, write_graph};
pub(crate) use system::{write_boolean, write_formula};
