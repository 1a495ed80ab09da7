//! Models by rules, listed.
//!
//! A `stepper` fires clauses in batches of packed states. `explore` finds the reachable states with it, and keeps
//! nothing else; each of its threads has a `scout`. `listed` fires them again for whatever is asked: a set, a whole game, or the vertices that meet a
//! condition. `single` looks at one state: its steps, and what went wrong if the rules fail there.

mod explore;
mod listed;
mod scout;
mod single;
mod stepper;

pub(super) use single::{step_between, steps_from};
