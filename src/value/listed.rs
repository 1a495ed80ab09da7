//! Listed values: their order, and their numbers within a type.

use super::answer::Family;
use super::failure::{Evaluated, Fault};
use super::set::{Set, too_many_elements};
use crate::budget::{Budget, Stop};
use crate::ir::{LatticeOp, MAX_KEYS, Type};
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use std::cmp::Ordering;
use std::sync::Arc;

/// What a value means depends on its type, which it does not carry.
#[derive(Clone, Debug, PartialEq, Hash)]
pub(crate) enum Value {
    /// A number, the position of a named element, or 0 or 1 for a truth value.
    Scalar(i64),
    /// A number that does not fit in a `Scalar`.
    Big(Arc<BigInt>),
    /// The components of a tuple, or a map's values in the order of its keys.
    Parts(Arc<[Value]>),
    Set(Arc<Set>),
    /// A component, entry or argument that has no value. Nothing may come of that, so it is no error yet.
    Fault(Arc<Fault>),
    /// A map with too many keys to list. It can only be passed on, and read at a key.
    Family(Family),
}

impl Eq for Value {}

impl From<bool> for Value {
    fn from(truth: bool) -> Value {
        Value::Scalar(truth.into())
    }
}

impl From<BigInt> for Value {
    fn from(number: BigInt) -> Value {
        number.to_i64().map_or_else(|| Value::Big(Arc::new(number)), Value::Scalar)
    }
}

impl From<Set> for Value {
    fn from(set: Set) -> Value {
        Value::Set(Arc::new(set))
    }
}

/// The number of elements of a type that has to be listed.
pub(crate) fn listed_size(ty: &Type) -> Result<u64, Stop> {
    ty.size().ok_or_else(|| too_many_elements(ty))
}

/// The number of possible elements of a set of type `ty`.
pub(crate) fn universe(ty: &Type) -> Result<u64, Stop> {
    listed_size(ty.element().unwrap_or(&Type::Error))
}

/// The number of parts of a tuple or map, once there is room for them.
pub(crate) fn part_count(ty: &Type, budget: &Budget) -> Result<usize, Stop> {
    let Type::Map(map) = ty.plain() else { return Ok(ty.plain().columns().len()) };
    let keys = map.key.size().filter(|&keys| keys <= MAX_KEYS);
    let keys = keys.ok_or_else(|| {
        Stop::too_large(
            format!("{} has too many keys for a listed map, which has at most {MAX_KEYS}", map.key.blame()),
            "use a smaller domain, or a set of tuples",
        )
    })?;
    budget.reserve(keys * 2 * std::mem::size_of::<Value>() as u64)?;
    Ok(keys as usize)
}

impl Value {
    /// Equal, and cheaply known to be so.
    pub fn is_identical(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Scalar(a), Value::Scalar(b)) => a == b,
            (Value::Parts(a), Value::Parts(b)) => Arc::ptr_eq(a, b),
            (Value::Set(a), Value::Set(b)) => Arc::ptr_eq(a, b),
            (Value::Family(a), Value::Family(b)) => a == b,
            _ => false,
        }
    }

    /// The first part that is a fault or a family.
    pub fn gap(&self) -> Option<&Value> {
        match self {
            Value::Parts(parts) => parts.iter().find_map(Value::gap),
            Value::Fault(_) | Value::Family(_) => Some(self),
            _ => None,
        }
    }

    /// The value, unless it is a fault as a whole.
    #[inline]
    pub fn force(self) -> Evaluated<Value> {
        if let Value::Fault(fault) = self { Err(Fault::clone(&fault).into()) } else { Ok(self) }
    }

    pub fn is_true(&self) -> bool {
        matches!(self, Value::Scalar(1))
    }

    pub fn set(&self) -> &Arc<Set> {
        let Value::Set(set) = self else { unreachable!("the checker made this a set") };
        set
    }

    pub fn parts(&self) -> &[Value] {
        let Value::Parts(parts) = self else { unreachable!("the checker made this a tuple or a map") };
        parts
    }

    pub fn number(&self) -> BigInt {
        match self {
            Value::Scalar(number) => (*number).into(),
            Value::Big(number) => (**number).clone(),
            _ => unreachable!("the checker made this a number"),
        }
    }

    /// The nearest number that fits in 64 bits.
    pub fn saturated(&self) -> i64 {
        match self {
            Value::Scalar(number) => *number,
            _ if self.number().sign() == num_bigint::Sign::Minus => i64::MIN,
            _ => i64::MAX,
        }
    }

    /// The work in one pass over it, roughly.
    pub fn weight(&self) -> u64 {
        match self {
            Value::Scalar(_) | Value::Fault(_) | Value::Family(_) => 1,
            Value::Big(number) => number.bits(),
            Value::Parts(parts) => parts.first().map_or(1, Value::weight).saturating_mul(parts.len() as u64),
            Value::Set(set) => set.weight(),
        }
    }

    /// The value that `lattice_op` leaves others unchanged with: the least for a join, the greatest for a meet.
    pub fn unit(lattice_op: LatticeOp, ty: &Type, budget: &Budget) -> Result<Value, Stop> {
        let least = lattice_op == LatticeOp::Join;
        Ok(match ty {
            Type::Range(range) => Value::Scalar(if least { range.low } else { range.high }),
            Type::Enum(domain) => {
                Value::Scalar(domain.lattice.as_ref().map_or(0, |l| if least { l.bot } else { l.top }).into())
            }
            Type::Set(_) if least => Set::EMPTY.into(),
            Type::Set(element) => Set::EMPTY.complement(element, budget)?.into(),
            Type::Map(map) => Value::Parts(
                std::iter::repeat_n(Value::unit(lattice_op, &map.value, budget)?, part_count(ty, budget)?).collect(),
            ),
            Type::Product(_) => Value::Parts(
                ty.columns().iter().map(|ty| Value::unit(lattice_op, ty, budget)).collect::<Result<_, _>>()?,
            ),
            Type::Vertex(space) => Value::unit(lattice_op, &space.state, budget)?,
            Type::Bool | Type::Int | Type::Parameter(_) | Type::Error => (!least).into(),
        })
    }

    pub fn is_below(&self, other: &Value, ty: &Type) -> bool {
        match (self, other, ty) {
            (Value::Scalar(a), Value::Scalar(b), Type::Enum(domain)) => {
                domain.lattice.as_ref().map_or(a == b, |lattice| lattice.below(*a as u32, *b as u32))
            }
            (Value::Scalar(a), Value::Scalar(b), _) => a <= b,
            (Value::Set(a), Value::Set(b), _) => a.is_subset(b),
            (Value::Parts(a), Value::Parts(b), _) => (0..a.len()).all(|n| a[n].is_below(&b[n], ty.part(n))),
            _ => self.number().cmp(&other.number()) != Ordering::Greater,
        }
    }

    /// Becomes its join or meet with `other`.
    pub fn combine(&mut self, lattice_op: LatticeOp, other: &Value, ty: &Type) {
        if let (Value::Fault(_), _) | (_, Value::Fault(_)) = (&*self, other) {
            let decides =
                |value: &Value| matches!(ty, Type::Bool) && *value == Value::from(lattice_op == LatticeOp::Join);
            if decides(other) || !decides(self) && !matches!(self, Value::Fault(_)) {
                *self = other.clone();
            }
            return;
        }
        if ty.is_number() || matches!(ty, Type::Bool) {
            if self.is_below(other, ty) == (lattice_op == LatticeOp::Join) {
                *self = other.clone();
            }
            return;
        }
        match (self, other, ty) {
            (Value::Set(a), Value::Set(b), _) if lattice_op == LatticeOp::Join => Arc::make_mut(a).add(b),
            (Value::Set(a), Value::Set(b), _) => Arc::make_mut(a).keep(b),
            (Value::Parts(a), Value::Parts(b), _) => {
                for (position, (a, b)) in Arc::make_mut(a).iter_mut().zip(b.iter()).enumerate() {
                    a.combine(lattice_op, b, ty.part(position));
                }
            }
            (Value::Scalar(a), Value::Scalar(b), Type::Enum(domain)) => {
                if let Some(lattice) = &domain.lattice {
                    *a = lattice.combine(lattice_op, *a as u32, *b as u32).into();
                }
            }
            _ => {}
        }
    }

    /// Whether its numbers lie in the ranges of `ty`, and its states are reachable where they have to be vertices.
    pub fn fits(&self, ty: &Type) -> bool {
        match (self, ty) {
            (_, Type::Vertex(space)) => space.has(self),
            (Value::Scalar(number), Type::Range(range)) => (range.low..=range.high).contains(number),
            (_, Type::Range(_)) => false,
            (Value::Parts(parts), Type::Product(product)) => {
                parts.iter().zip(&product.components).all(|(part, ty)| part.fits(ty))
            }
            _ => true,
        }
    }

    /// Its number among the elements of `ty`, whose size must fit in 64 bits; `None` if it is not one of them.
    pub fn index(&self, ty: &Type) -> Option<u64> {
        match (self, ty) {
            (_, Type::Vertex(space)) => space.number(self).map(u64::from),
            (Value::Scalar(number), Type::Range(range)) => {
                (range.low..=range.high).contains(number).then(|| number.abs_diff(range.low))
            }
            (Value::Scalar(position), _) => Some(*position as u64),
            (Value::Big(_) | Value::Fault(_) | Value::Family(_), _) => None,
            (Value::Set(set), _) => Some(set.iter().map(|element| 1 << element).sum()),
            (Value::Parts(parts), _) => parts.iter().enumerate().try_fold(0, |index, (position, part)| {
                let ty = ty.part(position);
                Some(index * ty.size()? + part.index(ty)?)
            }),
        }
    }

    /// The element of `ty` with that number.
    pub fn at(mut index: u64, ty: &Type) -> Value {
        let count = match ty {
            Type::Range(range) => return Value::Scalar(range.low.wrapping_add_unsigned(index)),
            Type::Set(element) => {
                return Set::new((0..64).filter(|bit| index >> bit & 1 == 1).collect(), element.size().unwrap_or(64))
                    .into();
            }
            Type::Vertex(space) => return space.vertex(index),
            Type::Product(product) => product.components.len(),
            Type::Map(map) => map.key.size().unwrap_or(0) as usize,
            _ => return Value::Scalar(index as i64),
        };
        let mut parts: Arc<[Value]> = std::iter::repeat_n(Value::Scalar(0), count).collect();
        for (position, part) in Arc::make_mut(&mut parts).iter_mut().enumerate().rev() {
            let ty = ty.part(position);
            let (rest, own) = ty.size().map_or((0, index), |size| (index / size, index % size));
            (*part, index) = (Value::at(own, ty), rest);
        }
        Value::Parts(parts)
    }
}
