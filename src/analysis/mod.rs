//! One immutable snapshot per file. The command line and the editor both read it, so they give the same answers.

mod assertion;
mod depth;
mod explanation;
pub(crate) mod export;
mod failure;
mod files;
pub(crate) mod ide;
mod lines;
mod monotonicity;
mod patience;
pub(crate) mod render;
mod snapshot;

pub(crate) use files::{Stamp, stamp};
pub(crate) use lines::Lines;
pub(crate) use snapshot::{Context, Snapshot};
