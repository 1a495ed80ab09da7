//! Values, and the ways in which they are held.
//!
//! A [`Value`] (`listed`, `set`) has every element and entry spelt out, and is what the interpreter computes with;
//! `accumulator` joins many of them. An [`Answer`] (`answer`) is the result of a [`Question`] (`question`), and may be
//! far too large for that. A [`Failure`] (`failure`) is why there is no value. Solvers see a value as a row of scalars
//! (`leaves`), and BDDs see an element as a row of bits (`encoding`), which `packing` puts into words for the states of
//! a model. A `trace` is a run through those, and `ranks` say in which order a fixpoint gets its elements.

mod accumulator;
mod answer;
mod encoding;
mod failure;
mod leaves;
mod listed;
mod packing;
mod question;
mod ranks;
mod set;
mod trace;

pub(crate) use self::{
    accumulator::*, answer::*, encoding::*, failure::*, leaves::*, listed::*, packing::*, question::*, ranks::*,
    set::*, trace::*,
};
