//! The sizes past which a file is refused. `docs/limits.md` states them.

use super::types::Type;
use crate::diagnostic::{Code, Diagnostic, Span};

/// Operators in one expression once every call is written out.
const MAX_EXPANSION: u32 = 1 << 26;
/// Parts of one type once every name in it is written out.
const MAX_TYPE_PARTS: u64 = 1 << 12;
/// Pairs of moves in one concurrent game.
pub(super) const MAX_CELLS: usize = 1 << 26;
/// Local fixpoints in one system once every call is written out.
pub(super) const MAX_LOCAL_FIXPOINTS: usize = 1 << 20;
/// Bits in one integer.
pub(crate) const MAX_INTEGER_BITS: u64 = 1 << 16;

pub(super) fn refuse_node(expansion: u32, ty: &Type, span: Span) -> Option<Diagnostic> {
    if expansion <= MAX_EXPANSION {
        return refuse_type(ty, span);
    }
    let message = format!("with its calls written out, this expression has more than {MAX_EXPANSION} operators");
    let hint = "functions that each call the previous one twice double at every step; name the values with `let`";
    Some(Diagnostic::new(Code::Limit, span, message).hint(hint))
}

pub(super) fn refuse_type(ty: &Type, span: Span) -> Option<Diagnostic> {
    (ty.parts() > MAX_TYPE_PARTS).then(|| {
        Diagnostic::new(Code::Limit, span, format!("written out, this type has more than {MAX_TYPE_PARTS} parts"))
            .hint("a map such as `0..999 -> bool` holds many components in a few parts")
    })
}
