//! The game layer.

mod lts;

pub(crate) use lts::{Lts, Transition};
