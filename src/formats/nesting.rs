//! Recursion that input cannot turn into a stack overflow.

use super::InputError;
use crate::budget::Stop;

/// How deep brackets and binders may nest in a file of another tool.
const MAX_NESTING: u32 = 10_000;

/// Runs `parse` for something that lies `depth` deep on `line`.
pub(super) fn nested<T>(depth: u32, line: u64, parse: impl FnOnce() -> Result<T, InputError>) -> Result<T, InputError> {
    if depth > MAX_NESTING {
        let what = format!("brackets and binders nest more than {MAX_NESTING} deep here");
        let stop = Stop::too_large(what, "a chain of one operator needs no brackets, and may be of any length");
        return Err(InputError { line: Some(line), ..stop.into() });
    }
    with_stack(parse)
}

/// Runs one step of a recursion, on a new piece of stack if this one is nearly used up.
pub(super) fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 2 << 20, step)
}
