//! Why a value or a move is not certain, and what to tell the user if the answer hangs on it.

use super::value::{MAX_SIZE, listed};
use super::{Data, Slot, Sort, SortId};
use crate::diagnostic::Code;
use crate::formats::{InputError, quoted};

pub(crate) const DECLARE_IT: &str =
    "pass the model's specification with `--spec model.mcrl2`, or declare it before `form`";
/// So many values of an open sort are named.
const MAX_NAMED: usize = 6;

pub(super) type Truth = Result<bool, Doubt>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Doubt {
    pub cause: Cause,
    /// Zero until an expression takes it up.
    pub line: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Cause {
    /// Only in a look ahead: a value has yet to be chosen, or the rest of the game decides.
    Pending,
    /// The members of a symbol for this variable may not all behave alike.
    Unbounded(Slot),
    /// The open sort in this variable may have no further values.
    Further(Slot, SortId),
    /// This parameter has taken as many values as it may.
    Growing(Slot),
    /// This parameter is given a value that is too large to hold.
    Outgrown(Slot),
    TooLarge,
    Divisor,
    Negative,
    NotOfSort(SortId),
    /// For this function.
    NoRule(u32),
    TwoResults(u32),
}

pub(super) const PENDING: Doubt = Doubt { cause: Cause::Pending, line: 0 };

impl Data {
    pub(super) fn parameter(&self, slot: Slot) -> String {
        let variable = self.variable(slot);
        format!("the parameter {} of {}", quoted(&variable.name), quoted(variable.equation.as_deref().unwrap_or("")))
    }

    pub(super) fn explain(&self, Doubt { cause, line }: Doubt) -> InputError {
        let function = |function: u32| quoted(&self.functions[function as usize].name);
        let guard_it = "guard it, as in `val(n > 0) => X(Int2Nat(n - 1))`";
        let bound_it = "bound it with a guard, as in `val(n < 100) => X(n + 1)`, or with `min` or `mod`";
        let sizes = format!("numbers have 64 bits, and a value has at most {MAX_SIZE} parts");
        let (code, message, hint) = match cause {
            Cause::Unbounded(slot) => {
                let (name, sort) = (&self.variable(slot).name, self.sorts.name(self.sort_of(slot)));
                let message = format!(
                    "the quantifier over {} is not bounded closely enough by labels or guards, and the answer depends on its use on line {line}",
                    quoted(&format!("{name}: {sort}")),
                );
                (Code::Unsupported, message, "bound it, as in `forall n: Nat. val(n < 10) => f`".into())
            }
            Cause::Further(_, sort) => {
                let Sort::Open { members, is_declared } = &self.sorts[sort] else { return self.explain(PENDING) };
                let more = if members.len() > MAX_NAMED { ", …" } else { "" };
                let known = match members.contains(&self.sorts.nameless(sort)) {
                    true => "just one value".into(),
                    false => format!("only the values that occur ({}{more})", listed(members.iter().take(MAX_NAMED))),
                };
                let sort = quoted(self.sorts.name(sort));
                let message = format!(
                    "the answer is for a sort {sort} with {known}, and may depend on whether {sort} has further values"
                );
                let give_values = "give it its values, as in `sort D = struct d1 | d2;`";
                (Code::SuspiciousInput, message, if *is_declared { give_values } else { DECLARE_IT }.into())
            }
            Cause::Growing(slot) => {
                let hint = format!("{bound_it}; if it does end, allow more values with `--max-memory`");
                (Code::Limit, format!("{} keeps growing", self.parameter(slot)), hint)
            }
            Cause::Outgrown(slot) => {
                let message = format!("{} grows beyond what nfe can hold", self.parameter(slot));
                (Code::Limit, message, format!("{sizes}; {bound_it}"))
            }
            Cause::TooLarge => (Code::Limit, "the answer depends on a value that is too large".into(), sizes),
            Cause::Divisor => {
                (Code::DivisionByZero, "`div` or `mod` has a divisor that is not positive".into(), guard_it.into())
            }
            Cause::Negative => {
                (Code::OutOfRange, "an exponent or the argument of `sqrt` is negative".into(), guard_it.into())
            }
            Cause::NotOfSort(sort) => {
                let message = format!("a value here is not of the sort {}", quoted(self.sorts.name(sort)));
                (Code::OutOfRange, message, guard_it.into())
            }
            Cause::NoRule(own) => {
                let message = format!("{} is not defined for an argument that it gets here", function(own));
                (Code::OutOfRange, message, "add an equation for it, or guard the use".into())
            }
            Cause::TwoResults(own) => {
                let message = format!("two equations of {} apply here, with different results", function(own));
                (Code::Unsupported, message, "equations have no order in mCRL2; add conditions that part them".into())
            }
            Cause::Pending => (Code::Internal, "a value was left unchosen".into(), "please report this".into()),
        };
        let line = match cause {
            Cause::Unbounded(slot) | Cause::Further(slot, _) | Cause::Growing(slot) => self.variable(slot).line,
            _ => line,
        };
        InputError::new(code, Some(line.max(1).into()), message).hint(hint)
    }
}
