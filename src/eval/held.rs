//! A result as it is kept: listed, or as a decision diagram.

use super::failure::Evaluated;
use super::set::{Set, too_many_elements};
use super::symbolic::encoding::{decode, encode};
use super::value::{Value, universe};
use crate::budget::Budget;
use crate::check::Type;
use crate::engine::symbolic::Diagram;
use num_bigint::BigUint;
use std::sync::Arc;

#[derive(Clone)]
pub(crate) enum Held {
    Listed(Value),
    /// Only ever a set.
    Diagram(Arc<Diagram>),
}

impl Held {
    /// The value with all its elements listed, if there is room.
    pub fn listed(&self, ty: &Type, budget: &Budget) -> Evaluated<Value> {
        let diagram = match self {
            Held::Listed(value) => return Ok(value.clone()),
            Held::Diagram(diagram) => diagram,
        };
        let (universe, element) = (universe(ty)?, ty.element().unwrap_or(ty));
        let count =
            u32::try_from(diagram.count()).ok().filter(|&count| count <= 1 << 28).ok_or_else(too_many_elements)?;
        budget.reserve(u64::from(count) * 8)?;
        let mut elements = Vec::with_capacity(count as usize);
        diagram.each_row(budget, |row| elements.extend(decode(element, &mut row.iter().copied()).index(element)))?;
        Ok(Set::new(elements, universe).into())
    }

    /// The same value, listed if that can be done: all members of a list come faster than those of a diagram.
    pub fn for_printing(&self, ty: &Type, budget: &Budget) -> Held {
        self.listed(ty, budget).map_or_else(|_| self.clone(), Held::Listed)
    }

    /// The value, unless it is a set that is not listed.
    pub fn as_listed(&self) -> Option<&Value> {
        if let Held::Listed(value) = self { Some(value) } else { None }
    }

    pub fn is_true(&self) -> bool {
        self.as_listed().is_some_and(Value::is_true)
    }

    /// Of a set.
    pub fn count(&self) -> BigUint {
        match self {
            Held::Listed(value) => value.set().len().into(),
            Held::Diagram(diagram) => diagram.count().clone(),
        }
    }

    /// Whether a set of `element` has `member`.
    pub fn contains(&self, member: &Value, element: &Type) -> bool {
        match self {
            _ if !member.fits(element) => false,
            Held::Listed(value) => {
                element.size().and_then(|_| member.index(element)).is_some_and(|index| value.set().contains(index))
            }
            Held::Diagram(diagram) => {
                let mut row = Vec::new();
                encode(member, element, &mut row);
                diagram.contains(&row)
            }
        }
    }

    /// The elements of a set of `element`, in the order of their type.
    pub fn members<'h>(&'h self, element: &'h Type) -> Box<dyn Iterator<Item = Value> + 'h> {
        match self {
            Held::Listed(value) => Box::new(value.set().iter().map(|index| Value::at(index, element))),
            Held::Diagram(diagram) => Box::new(diagram.rows().map(|row| decode(element, &mut row.into_iter()))),
        }
    }
}
