//! Models by rules, listed.
//!
//! A `stepper` fires clauses in batches of packed states. `explore` finds the reachable states with it, and keeps
//! nothing else. `listed` fires them again for whatever is asked: a set, a whole game, or the vertices that meet a
//! condition. `mishap` says what went wrong in a state where the rules fail.

mod explore;
mod listed;
mod mishap;
mod stepper;

pub(super) use mishap::step_between;
