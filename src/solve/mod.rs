//! The results of one file, and how each is got.
//!
//! A [`Solver`] (`solver`) turns items and queries about `games` into questions, and keeps the answers in a [`Store`]
//! (`store`). A question has two routes: `listing`, and `symbolic` for BDDs. From an `estimate` of each, a `plan` says
//! when each may run, and a `race` holds them to that until one has the answer.
//!
//! Listing solves a `system` as a circuit, or failing that as a `black_box`, both on the oracle arena through `cells`.
//! A `family` is solved instance by instance. `monotonicity` decides what polarity left open, and `approximants`
//! steps through a fixpoint, for display. `rules` explores and lists the models that are given by rules.
//! `ranks` and `paths` find what an explanation needs. `ahead` gives independent declarations to spare threads.

mod ahead;
mod approximants;
mod black_box;
mod cells;
mod estimate;
mod family;
mod games;
mod listing;
mod monotonicity;
mod paths;
mod plan;
mod race;
mod ranks;
mod rules;
mod solver;
mod store;
mod symbolic;
mod system;

pub(crate) use ahead::Ahead;
pub(crate) use approximants::{Approximant, Completion};
pub(crate) use black_box::BlackBox;
pub(crate) use cells::Cells;
pub(crate) use monotonicity::Monotonicity;
pub(crate) use solver::Solver;
pub(crate) use store::{Arena, Store, Work};
pub(crate) use system::listing_settings;
