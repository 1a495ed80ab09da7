//! One immutable snapshot per file. The command line and the editor both read it, so they give the same answers.
//!
//! A `snapshot` runs the checker and the solver, on the `sources` of a file and its imports, and loads models through
//! `files`, and PRISM's through a `translation`. `assertion`, `failure`, `monotonicity` and `depth` put what they find
//! into diagnostics. `render`, `trace`, `wording` and `explanation` put values, runs, statements and arguments into
//! words, and `changes` compares results with earlier ones. `ide` has the editor's features, `export` takes a game out
//! for other tools, and `lines` counts as people do.

mod assertion;
mod changes;
mod depth;
mod explanation;
pub(crate) mod export;
mod failure;
mod files;
pub(crate) mod ide;
mod lines;
mod monotonicity;

pub(crate) mod render;
mod snapshot;
mod sources;
pub(crate) mod trace;
mod translation;
pub(crate) mod wording;

pub(crate) use changes::{Baseline, Change};
pub(crate) use files::{Buffers, Stamp, identity, stamp};
pub(crate) use lines::Lines;
pub(crate) use snapshot::{Choices, Context, Foreign, Language, Snapshot};
pub(crate) use sources::{Origin, Override, Part, Sources};
pub(crate) use translation::PrismInput;
