//! An element as a row of bits: its scalars in order, each in binary from its highest bit, and for a set in it a bit
//! for each possible member, from the last. Rows sort as elements do.

use super::leaves::LeafOrder;
use super::listed::Value;
use super::set::Set;
use crate::ir::Type;

/// An element with more bits than this has no symbolic form.
pub(crate) const MAX_WIDTH: u64 = 1 << 13;

/// The bits of a scalar type.
pub(crate) fn scalar_width(ty: &Type) -> u32 {
    let (low, high) = LeafOrder::of(ty).bounds();
    u64::BITS - high.abs_diff(low).leading_zeros()
}

/// The number of parts of a tuple or map that has a `width`; `None` for any other type.
pub(crate) fn parts(ty: &Type) -> Option<usize> {
    match ty.plain() {
        Type::Map(map) => map.key.size().map(|keys| keys as usize),
        Type::Product(product) => Some(product.components.len()),
        _ => None,
    }
}

/// `None` if the type is too wide.
pub(crate) fn width(ty: &Type) -> Option<u64> {
    let bits = match ty.plain() {
        Type::Int | Type::Parameter(_) | Type::Error => None,
        // A width must not depend on whether a model happens to be listed.
        Type::Set(key) if key.has_vertices() => None,
        Type::Map(map) if map.key.has_vertices() => None,
        Type::Set(element) => element.size(),
        Type::Map(map) => map.key.size().filter(|&keys| keys <= MAX_WIDTH)?.checked_mul(width(&map.value)?),
        Type::Product(product) => product.components.iter().map(width).sum(),
        _ => Some(scalar_width(ty).into()),
    };
    bits.filter(|&bits| bits <= MAX_WIDTH)
}

/// `value` must fit `ty`.
pub(crate) fn encode(value: &Value, ty: &Type, row: &mut Vec<bool>) {
    match value {
        Value::Parts(parts) => {
            parts.iter().enumerate().for_each(|(position, part)| encode(part, ty.part(position), row))
        }
        Value::Set(set) => row.extend((0..width(ty).unwrap_or(0)).rev().map(|member| set.contains(member))),
        _ => {
            let code = value.saturated().abs_diff(LeafOrder::of(ty).bounds().0);
            row.extend((0..scalar_width(ty)).rev().map(|bit| code >> bit & 1 == 1));
        }
    }
}

pub(crate) fn row_of(element: &Value, ty: &Type) -> Vec<bool> {
    let mut row = Vec::new();
    encode(element, ty, &mut row);
    row
}

pub(crate) fn decode(ty: &Type, row: &mut impl Iterator<Item = bool>) -> Value {
    if let Some(count) = parts(ty) {
        return Value::Parts((0..count).map(|position| decode(ty.part(position), row)).collect());
    }
    if let Some(size) = ty.plain().element().and_then(Type::size) {
        return Set::new(
            (0..size).rev().zip(row).filter_map(|(member, is_in)| is_in.then_some(member)).collect(),
            size,
        )
        .into();
    }
    let code = row.take(scalar_width(ty) as usize).fold(0, |code, bit| code << 1 | u64::from(bit));
    Value::Scalar(LeafOrder::of(ty).bounds().0.wrapping_add_unsigned(code))
}

/// How many *planes* a value has: sets whose inclusion is its order.
///
/// A truth value or a set is one. A number has the set of the numbers up to it, and an element of a declared lattice
/// a truth value for each join-irreducible element. A map has the planes of its entries, each with a column for the
/// key.
pub(crate) fn plane_count(ty: &Type) -> usize {
    let ty = ty.plain();
    match ty {
        Type::Product(product) => product.components.iter().map(plane_count).sum(),
        Type::Map(map) => plane_count(&map.value),
        _ => ty.lattice().map_or(1, |lattice| lattice.irreducibles.len()),
    }
}
