//! Why something has no value.

use super::listed::Value;
use crate::budget::Stop;
use crate::diagnostic::Span;
use crate::ir::{Flaw, ItemId, LocalId, NodeId, Query};
use crate::value::{Label, Trace};

pub(crate) type Evaluated<T> = Result<T, Box<Failure>>;

/// An operation without a result. It is an error only if the answer depends on it; `docs/language.md` has the rule.
#[derive(Clone, Debug, PartialEq, Hash)]
pub(crate) enum Fault {
    /// The node's value does not lie in the type that it is used at: its own, or for a set its elements'.
    OutOfRange(NodeId, Value),
    /// Of the divisor.
    DivisionByZero(NodeId),
    /// A `join` or `meet` of `int`s ranged over nothing.
    EmptyFold(NodeId),
    /// An earlier declaration is a fault, and reports it.
    Upstream,
}

#[derive(Clone, Debug)]
pub(crate) enum Failure {
    Stop(Stop),
    Fault(Fault),
    /// It needs a declaration that was refused or ran into a limit, and reports that.
    Upstream,
    /// A vertex is in these two clauses of a game's priorities.
    Overlap {
        clauses: [usize; 2],
        vertex: Value,
    },
    /// The rules of a model fail in the last state of this run.
    Run(Box<Trace>, Mishap),
    /// The rules of a model give no start.
    NoStart,
    /// The item's obligation at this place was decided only after exploring. Without a witness it is undecided.
    NotMonotone(usize, Option<Box<Witness>>),
    /// This route cannot take it, for this reason. `suspicion` is a fault that the route met but cannot judge.
    Unsuited {
        reason: String,
        suspicion: Option<Fault>,
    },
    /// The caller is to compute this, and ask again.
    Needs(Need),
}

#[derive(Clone, Debug)]
pub(crate) enum Mishap {
    /// With the instance of the rule that has it, if that is known.
    Fault(Fault, Option<Label>),
    /// At the line to blame.
    Flaw(Flaw, Span, Option<Label>),
    /// BDDs found it, but there are too many choices to list for saying which fails.
    Unknown,
}

/// Shows that a side is not monotone.
#[derive(Clone, Debug)]
pub(crate) struct Witness {
    /// The values of the side's other locals.
    pub context: Vec<(LocalId, Value)>,
    pub variable: LocalId,
    /// The first is below the second.
    pub arguments: [Value; 2],
    /// The first is not below the second.
    pub results: [Value; 2],
}

#[derive(Clone, Debug)]
pub(crate) enum Need {
    Item(ItemId),
    Query(ItemId, Query),
}

impl From<Stop> for Box<Failure> {
    fn from(stop: Stop) -> Self {
        Box::new(Failure::Stop(stop))
    }
}

impl From<Fault> for Box<Failure> {
    fn from(fault: Fault) -> Self {
        Box::new(Failure::Fault(fault))
    }
}

impl Failure {
    /// Whether all work has to end, rather than this piece of it.
    pub fn is_fatal(&self) -> bool {
        matches!(self, Failure::Stop(Stop::Cancelled | Stop::Timeout(_) | Stop::Memory(_)))
    }

    /// Why a route cannot do a job that another route might.
    pub fn obstacle(&self) -> Option<&str> {
        match self {
            Failure::Unsuited { reason, .. } | Failure::Stop(Stop::TooLarge { what: reason, .. }) => Some(reason),
            _ => None,
        }
    }
}

/// `None` in place of any failure that another attempt may get round.
pub(crate) fn if_possible<T>(attempt: Evaluated<T>) -> Evaluated<Option<T>> {
    match attempt {
        Err(failure) if failure.is_fatal() || matches!(*failure, Failure::Needs(_)) => Err(failure),
        other => Ok(other.ok()),
    }
}

/// Takes a fault out of the failures, for a caller whose result may not depend on it.
#[inline]
pub(crate) fn catch_fault<T>(attempt: Evaluated<T>) -> Evaluated<Result<T, Fault>> {
    match attempt {
        Ok(value) => Ok(Ok(value)),
        Err(failure) => match *failure {
            Failure::Fault(fault) => Ok(Err(fault)),
            _ => Err(failure),
        },
    }
}

pub(crate) fn unsuited<T>(reason: impl Into<String>) -> Evaluated<T> {
    Err(Failure::Unsuited { reason: reason.into(), suspicion: None }.into())
}
