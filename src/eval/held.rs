//! A result as it is kept: listed, or as a decision diagram.

use super::Value;
use super::failure::Evaluated;
use crate::budget::Budget;
use crate::check::Type;
use num_bigint::BigUint;

#[derive(Clone)]
pub(crate) enum Held {
    Listed(Value),
}

impl Held {
    /// The value with all its elements listed, if there is room.
    pub fn listed(&self, _ty: &Type, _budget: &Budget) -> Evaluated<Value> {
        match self {
            Held::Listed(value) => Ok(value.clone()),
        }
    }

    /// The value, unless it is a set that is not listed.
    pub fn as_listed(&self) -> Option<&Value> {
        match self {
            Held::Listed(value) => Some(value),
        }
    }

    pub fn is_true(&self) -> bool {
        self.as_listed().is_some_and(Value::is_true)
    }

    /// Of a set.
    pub fn count(&self) -> BigUint {
        match self {
            Held::Listed(value) => value.set().len().into(),
        }
    }

    /// The elements of a set of `element`, in the order of their type.
    pub fn members<'h>(&'h self, element: &'h Type) -> Box<dyn Iterator<Item = Value> + 'h> {
        match self {
            Held::Listed(value) => Box::new(value.set().iter().map(|index| Value::at(index, element))),
        }
    }
}
