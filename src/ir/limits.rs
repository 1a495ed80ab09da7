//! The sizes past which a file is refused. `docs/limits.md` states them.

use super::types::Type;
use crate::budget::Stop;
use crate::diagnostic::{Code, Diagnostic, Span};
use num_bigint::BigInt;

/// Operators in one expression once every call is written out.
const MAX_EXPANSION: u32 = 1 << 26;
/// Parts of one type once every name in it is written out.
const MAX_TYPE_PARTS: u64 = 1 << 12;
/// Pairs of moves in one concurrent game.
pub(crate) const MAX_CELLS: usize = 1 << 26;
/// Local fixpoints in one system once every call is written out.
pub(crate) const MAX_LOCAL_FIXPOINTS: usize = 1 << 20;
/// Bits in one integer.
pub(crate) const MAX_INTEGER_BITS: u64 = 1 << 16;

pub(crate) fn refuse_node(expansion: u32, ty: &Type, span: Span) -> Option<Diagnostic> {
    if expansion <= MAX_EXPANSION {
        return refuse_type(ty, span);
    }
    let message = format!("with its calls written out, this expression has more than {MAX_EXPANSION} operators");
    let hint = "functions that each call the previous one twice double at every step; name the values with `let`";
    Some(Diagnostic::new(Code::Limit, span, message).hint(hint))
}

pub(crate) fn refuse_type(ty: &Type, span: Span) -> Option<Diagnostic> {
    (ty.parts() > MAX_TYPE_PARTS).then(|| {
        Diagnostic::new(Code::Limit, span, format!("written out, this type has more than {MAX_TYPE_PARTS} parts"))
            .hint("a map such as `0..999 -> bool` holds many components in a few parts")
    })
}

/// Keys of a map that is written out or listed.
pub(crate) const MAX_KEYS: u64 = 1 << 28;
/// A map with more keys than this is a *family*, whose entries are computed as they are needed.
const MAX_EAGER_KEYS: u64 = 1 << 22;

impl Type {
    pub fn is_family(&self) -> bool {
        // How many vertices there are is not known when this is first asked, and the answer must not change.
        self.has_more_keys_than(MAX_EAGER_KEYS) && !self.key().is_some_and(Type::has_vertices)
    }

    pub fn holds_family(&self) -> bool {
        match self {
            Type::Map(map) => self.is_family() || map.value.holds_family(),
            Type::Product(product) => product.components.iter().any(Type::holds_family),
            _ => false,
        }
    }

    pub fn has_more_keys_than(&self, limit: u64) -> bool {
        self.key().is_some_and(|key| key.size().is_none_or(|keys| keys > limit))
    }
}

pub(crate) fn require_short(number: &BigInt) -> Result<(), Stop> {
    let refusal = || {
        Stop::too_large(
            format!("a number can have at most {MAX_INTEGER_BITS} bits"),
            "reduce it on the way, with `%` or `clamp`",
        )
    };
    if number.bits() > MAX_INTEGER_BITS { Err(refusal()) } else { Ok(()) }
}
