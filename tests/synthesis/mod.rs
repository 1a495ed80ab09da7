//! Controllers, counter-strategies, and the verifier of circuits. `tests/judge` has Spot look at them too.

mod command;
mod declared;
mod naive;
mod random;
