//! An element as a row of bits: its scalars in order, each in binary from its highest bit. Rows sort as elements do.

use crate::check::Type;
use crate::eval::leaves::Scale;
use crate::eval::value::{Value, part_type};

/// An element with more bits than this has no symbolic form.
const MAX_WIDTH: u64 = 1 << 13;

/// The bits of a scalar type.
pub(super) fn scalar_width(ty: &Type) -> u32 {
    let (low, high) = Scale::of(ty).bounds();
    u64::BITS - high.abs_diff(low).leading_zeros()
}

/// The number of parts of a tuple or map that has a `width`; `None` for a scalar.
pub(super) fn parts(ty: &Type) -> Option<usize> {
    match ty {
        Type::Map(map) => map.key.size().map(|keys| keys as usize),
        Type::Product(product) => Some(product.components.len()),
        _ => None,
    }
}

/// `None` if the type holds a set, or is too wide.
pub(super) fn width(ty: &Type) -> Option<u64> {
    let bits = match ty {
        Type::Set(_) | Type::Int | Type::Error => None,
        Type::Map(map) => {
            map.key.size().filter(|&keys| keys <= MAX_WIDTH)?.checked_mul(width(&map.value).filter(|&bits| bits > 0)?)
        }
        Type::Product(product) => product.components.iter().map(width).sum(),
        _ => Some(scalar_width(ty).into()),
    };
    bits.filter(|&bits| bits <= MAX_WIDTH)
}

/// `value` must fit `ty`.
pub(in crate::eval) fn encode(value: &Value, ty: &Type, row: &mut Vec<bool>) {
    if let Value::Parts(parts) = value {
        return parts.iter().enumerate().for_each(|(position, part)| encode(part, part_type(ty, position), row));
    }
    let code = value.saturated().abs_diff(Scale::of(ty).bounds().0);
    row.extend((0..scalar_width(ty)).rev().map(|bit| code >> bit & 1 == 1));
}

pub(in crate::eval) fn decode(ty: &Type, row: &mut impl Iterator<Item = bool>) -> Value {
    if let Some(count) = parts(ty) {
        return Value::Parts((0..count).map(|position| decode(part_type(ty, position), row)).collect());
    }
    let code = row.take(scalar_width(ty) as usize).fold(0, |code, bit| code << 1 | u64::from(bit));
    Value::Scalar(Scale::of(ty).bounds().0.wrapping_add_unsigned(code))
}
