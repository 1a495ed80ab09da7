//! The order in which a least fixpoint gains its elements, or a greatest one loses them.
//!
//! An element of rank k follows from *approximant* k, which has those of lower ranks, with any inner equations solved.
//! Without inner equations these are Kleene's approximants, so a rank is the length of a shortest derivation.

use super::Answer;

pub(crate) const NO_RANK: u32 = u32::MAX;

/// For each of the outermost variables.
pub(crate) enum Ranks {
    /// The rank of each leaf.
    Listed(Vec<Vec<u32>>),
    /// The approximants from the first that is not trivial, up to the solution.
    Layered(Vec<Vec<Answer>>),
}
