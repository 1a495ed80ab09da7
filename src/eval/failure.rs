//! Why something has no value.

use super::Value;
use crate::budget::Stop;
use crate::check::core::NodeId;

pub(crate) type Evaluated<T> = Result<T, Box<Failure>>;

#[derive(Clone, Debug)]
pub(crate) enum Failure {
    Stop(Stop),
    /// It needs something that has an error of its own.
    Skipped,
    /// The node's value does not lie in the type that it is used at: its own, or for a set its elements'.
    OutOfRange(NodeId, Value),
    DivisionByZero(NodeId),
    /// A `join` or `meet` of `int`s ranged over nothing.
    EmptyFold(NodeId),
    /// A vertex is in these two clauses of a game's priorities.
    Overlap {
        clauses: [usize; 2],
        vertex: Value,
    },
    /// The chosen way of evaluating cannot take this, and the caller is to try a more general one.
    Unsuited,
}

impl From<Stop> for Box<Failure> {
    fn from(stop: Stop) -> Self {
        Box::new(Failure::Stop(stop))
    }
}

impl Failure {
    /// Whether all work has to end, rather than this piece of it.
    pub fn is_fatal(&self) -> bool {
        matches!(self, Failure::Stop(Stop::Cancelled | Stop::Timeout(_) | Stop::Memory(_)))
    }
}

/// `None` in place of any failure that another attempt may get round.
pub(super) fn if_possible<T>(attempt: Evaluated<T>) -> Evaluated<Option<T>> {
    match attempt {
        Err(failure) if failure.is_fatal() => Err(failure),
        other => Ok(other.ok()),
    }
}

pub(super) fn unsuited<T>() -> Evaluated<T> {
    Err(Failure::Unsuited.into())
}
