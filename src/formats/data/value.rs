//! Values, and what stands for several of them.

use super::doubt::{Cause, Doubt};
use super::number::{Estimate, Interval};
use super::{Slot, SortId};
use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

/// The most constructors and numbers in one value. It also bounds the depth of every walk over one.
pub(super) const MAX_SIZE: u32 = 1000;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Value {
    Bool(bool),
    Number(i64),
    Term(Arc<Term>),
    Symbol(Arc<Symbol>),
    /// A number that was computed from symbols or holes.
    Estimate(Arc<Estimate>),
    /// One of this sort that has yet to be chosen.
    Hole(SortId),
    Unknown(Doubt),
}

/// A constructor or an action with its arguments, or a part of a label that is only known as text.
#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Term {
    pub name: Arc<str>,
    pub arguments: Vec<Value>,
    size: u32,
    is_single: bool,
}

/// Any one member of a class. Symbols that can meet are the same value if their `id` is the same, and otherwise not.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Symbol {
    pub id: u32,
    /// The variable that it was chosen for.
    pub origin: Slot,
    pub sort: SortId,
    /// Where it lies, if it is a number.
    pub interval: Option<Interval>,
    pub except: BTreeSet<Value>,
}

impl Value {
    pub fn term(name: Arc<str>, arguments: Vec<Value>) -> Value {
        let size_of = |value: &Value| if let Value::Term(term) = value { term.size } else { 1 };
        let size = arguments.iter().map(size_of).fold(1, u32::saturating_add);
        if size > MAX_SIZE {
            return Value::too_large();
        }
        Value::Term(Arc::new(Term { name, size, is_single: arguments.iter().all(Value::is_single), arguments }))
    }

    pub(super) fn too_large() -> Value {
        Value::Unknown(Doubt { cause: Cause::TooLarge, line: 0 })
    }

    pub(super) fn number(number: i128) -> Value {
        number.try_into().map_or_else(|_| Value::too_large(), Value::Number)
    }

    /// Whether it is exactly one value.
    pub fn is_single(&self) -> bool {
        match self {
            Value::Bool(_) | Value::Number(_) => true,
            Value::Term(term) => term.is_single,
            _ => false,
        }
    }

    pub fn is_made_with(&self, name: &str, arity: usize) -> bool {
        matches!(self, Value::Term(term) if term.arguments.len() == arity && *term.name == *name)
    }

    pub fn arguments(&self) -> &[Value] {
        if let Value::Term(term) = self { &term.arguments } else { &[] }
    }

    /// What `find` first makes of a part that is neither single nor a term.
    pub(super) fn find_loose<T>(&self, find: &mut impl FnMut(&Value) -> Option<T>) -> Option<T> {
        match self {
            _ if self.is_single() => None,
            Value::Term(term) => term.arguments.iter().find_map(|argument| argument.find_loose(find)),
            _ => find(self),
        }
    }

    /// The same with each of those parts changed, from left to right.
    pub(super) fn map_loose(&self, change: &mut impl FnMut(&Value) -> Value) -> Value {
        match self {
            _ if self.is_single() => self.clone(),
            Value::Term(term) => {
                Value::term(term.name.clone(), term.arguments.iter().map(|part| part.map_loose(change)).collect())
            }
            _ => change(self),
        }
    }

    pub(super) fn first_hole(&self) -> Option<SortId> {
        self.find_loose(&mut |part| if let Value::Hole(sort) = part { Some(*sort) } else { None })
    }

    pub(super) fn with_first_hole(&self, filling: Value) -> Value {
        let mut filling = Some(filling);
        self.map_loose(&mut |part| filling.take_if(|_| matches!(part, Value::Hole(_))).unwrap_or_else(|| part.clone()))
    }

    /// Adds those that are not among `symbols` yet.
    pub(super) fn collect_symbols(&self, symbols: &mut Vec<Arc<Symbol>>) {
        self.find_loose(&mut |part| {
            let own = match part {
                Value::Symbol(symbol) => std::slice::from_ref(symbol),
                Value::Estimate(estimate) => &estimate.symbols,
                _ => &[],
            };
            own.iter().for_each(|symbol| add_symbol(symbols, symbol));
            None::<()>
        });
    }
}

pub(super) fn add_symbol(symbols: &mut Vec<Arc<Symbol>>, symbol: &Arc<Symbol>) {
    if symbols.iter().all(|known| known.id != symbol.id) {
        symbols.push(symbol.clone());
    }
}

impl Symbol {
    /// The members of a class of numbers, those near zero first.
    pub(super) fn numbers(&self) -> impl Iterator<Item = Value> {
        self.interval.into_iter().flat_map(Interval::members).map(Value::number).filter(|n| !self.except.contains(n))
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Bool(truth) => write!(f, "{truth}"),
            Value::Number(number) => write!(f, "{number}"),
            Value::Term(term) if term.arguments.is_empty() => f.write_str(&term.name),
            Value::Term(term) => write!(f, "{}({})", term.name, listed(&term.arguments)),
            _ => f.write_str("other"),
        }
    }
}

pub(super) fn listed<'a>(values: impl IntoIterator<Item = &'a Value>) -> String {
    values.into_iter().map(Value::to_string).collect::<Vec<_>>().join(", ")
}
