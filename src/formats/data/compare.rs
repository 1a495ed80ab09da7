//! Comparisons. One that cannot be decided for a symbol leaves a hint on how to split it.

use super::cases::{Hint, Split};
use super::doubt::{Cause, Doubt, PENDING, Truth};
use super::evaluate::Evaluator;
use super::number::{Estimate, Interval};
use super::value::Symbol;
use super::{Sort, SortId, Value};
use crate::budget::Stop;
use num_integer::Integer;
use std::sync::Arc;

impl Evaluator<'_> {
    fn hint(&mut self, symbol: &Symbol, split: Split) -> Doubt {
        self.hints.push(Hint { origin: symbol.origin, split });
        self.doubt(Cause::Unbounded(symbol.origin))
    }

    /// For when no one place is known at which these symbols should be split.
    pub fn look_closer(&mut self, symbols: &[Arc<Symbol>]) -> Doubt {
        symbols.iter().map(|symbol| self.hint(symbol, Split::Closer)).fold(PENDING, |_, doubt| doubt)
    }

    /// Why it is not known what `value` is made with, if it is not.
    pub fn doubt_about(&self, value: &Value) -> Option<Doubt> {
        match value {
            Value::Bool(_) | Value::Number(_) | Value::Term(_) => None,
            Value::Symbol(symbol) => Some(self.doubt(Cause::Unbounded(symbol.origin))),
            Value::Estimate(estimate) => {
                Some(estimate.symbols.first().map_or(PENDING, |symbol| self.doubt(Cause::Unbounded(symbol.origin))))
            }
            Value::Hole(_) => Some(PENDING),
            Value::Unknown(doubt) => Some(self.taken_up(*doubt)),
        }
    }

    /// For a value that an operation on `sort` cannot use.
    pub fn why_not(&self, value: &Value, sort: SortId) -> Doubt {
        self.doubt_about(value).unwrap_or(self.doubt(Cause::NotOfSort(sort)))
    }

    pub fn estimate(&self, value: &Value) -> Result<Estimate, Doubt> {
        Ok(match value {
            Value::Number(number) => Estimate::exactly((*number).into()),
            Value::Estimate(estimate) => Estimate::clone(estimate),
            Value::Symbol(symbol) if let Some(interval) = symbol.interval => {
                Estimate { interval, symbols: vec![symbol.clone()], linear: Some((1, 0)) }
            }
            Value::Hole(sort) if let Sort::Number { least } = self.data.sorts[*sort] => {
                Estimate { interval: Interval::from(least), symbols: Vec::new(), linear: None }
            }
            _ => return Err(self.why_not(value, SortId::INT)),
        })
    }

    pub fn equal(&mut self, one: &Value, other: &Value) -> Result<Truth, Stop> {
        Ok(match (one, other) {
            _ if one.is_single() && other.is_single() => Ok(one == other),
            (Value::Unknown(doubt), _) | (_, Value::Unknown(doubt)) => Err(self.taken_up(*doubt)),
            (Value::Symbol(one), Value::Symbol(other)) => Ok(one.id == other.id),
            (Value::Term(term), Value::Term(_)) if other.is_made_with(&term.name, term.arguments.len()) => {
                let pairs = term.arguments.iter().zip(other.arguments());
                self.junction(true, pairs, |own, (one, other)| own.equal(one, other))?
            }
            (Value::Symbol(symbol), value) | (value, Value::Symbol(symbol)) if value.is_single() => {
                let is_near = |number| symbol.interval.is_some_and(|interval| interval.contains(number));
                let is_possible = match value {
                    Value::Number(number) if symbol.interval.is_some() => is_near((*number).into()),
                    _ => self.is_of(value, symbol.sort)? != Ok(false),
                };
                match is_possible && !symbol.except.contains(value) {
                    true => Err(self.hint(symbol, Split::Off(value.clone()))),
                    false => Ok(false),
                }
            }
            _ => match (self.estimate(one), self.estimate(other)) {
                (Ok(one), Ok(other)) => self.is_zero(&one.minus(&other)),
                (Ok(_), Err(_)) => self.doubt_about(other).map_or(Ok(false), Err),
                (Err(_), Ok(_)) => self.doubt_about(one).map_or(Ok(false), Err),
                _ => self.doubt_about(one).or(self.doubt_about(other)).map_or(Ok(false), Err),
            },
        })
    }

    fn is_zero(&mut self, number: &Estimate) -> Truth {
        match (number.linear, &number.symbols[..]) {
            _ if !number.interval.contains(0) => Ok(false),
            _ if number.interval.len() == 1 => Ok(true),
            (Some((scale, offset)), [symbol]) => match Value::number(-offset / scale) {
                root if offset % scale != 0 || symbol.except.contains(&root) => Ok(false),
                root @ Value::Number(_) => Err(self.hint(symbol, Split::Off(root))),
                _ => Err(self.doubt(Cause::TooLarge)),
            },
            _ => Err(self.look_closer(&number.symbols)),
        }
    }

    fn is_negative(&mut self, number: &Estimate) -> Truth {
        match (number.linear, &number.symbols[..]) {
            _ if number.interval.high < 0 => Ok(true),
            _ if number.interval.low >= 0 => Ok(false),
            (Some((scale, offset)), [symbol]) => {
                let cut = match scale > 0 {
                    true => Integer::div_ceil(&-offset, &scale),
                    false => Integer::div_floor(&offset, &-scale) + 1,
                };
                Err(self.hint(symbol, Split::Before(cut)))
            }
            _ => Err(self.look_closer(&number.symbols)),
        }
    }

    /// Constructors are in the order of their declaration, and then the first field that differs decides.
    pub fn less(&mut self, one: &Value, other: &Value, sort: SortId) -> Result<Truth, Stop> {
        let sorts = &self.data.sorts;
        Ok(match (one, other, sorts.constructor_of(one, sort), sorts.constructor_of(other, sort)) {
            (Value::Number(one), Value::Number(other), ..) => Ok(one < other),
            (Value::Bool(one), Value::Bool(other), ..) => Ok(one < other),
            (.., Some((left, _)), Some((right, _))) if left != right => Ok(left < right),
            (.., Some((_, constructor)), Some(_)) => {
                for ((one, other), &field) in one.arguments().iter().zip(other.arguments()).zip(&constructor.fields) {
                    let is_equal = self.equal(one, other)?;
                    if is_equal != Ok(true) {
                        let is_less = self.less(one, other, field)?;
                        return Ok(if is_less == Ok(true) { is_less } else { is_equal.and(is_less) });
                    }
                }
                Ok(false)
            }
            _ => match (self.estimate(one), self.estimate(other)) {
                (Ok(one), Ok(other)) => self.is_negative(&one.minus(&other)),
                _ => Err(self.doubt_about(one).unwrap_or(self.why_not(other, sort))),
            },
        })
    }

    pub fn is_of(&mut self, value: &Value, sort: SortId) -> Result<Truth, Stop> {
        let sorts = &self.data.sorts;
        let sort = sorts.resolved(sort);
        Ok(match (value, &sorts[sort]) {
            (Value::Unknown(doubt), _) => Err(self.taken_up(*doubt)),
            (Value::Number(number), Sort::Number { least }) => Ok(least.is_none_or(|least| least <= *number)),
            (_, Sort::Number { least }) => match (self.estimate(value), least) {
                (Ok(_), Some(least)) => self.less(value, &Value::Number(*least), sort)?.map(|is_less| !is_less),
                (number, _) => Ok(number.is_ok()),
            },
            (Value::Hole(own), _) => Ok(*own == sort),
            (Value::Symbol(symbol), _) => Ok(symbol.sort == sort),
            (_, Sort::Bool) => Ok(matches!(value, Value::Bool(_))),
            (_, Sort::Struct(constructors)) => {
                let same_name = constructors.iter().filter(|own| value.is_made_with(&own.name, own.fields.len()));
                self.junction(false, same_name, |own, constructor| {
                    let fields = value.arguments().iter().zip(&constructor.fields);
                    own.junction(true, fields, |own, (argument, &field)| own.is_of(argument, field))
                })?
            }
            (_, Sort::Open { members, .. }) if value.is_single() => Ok(members.contains(value)),
            _ => Ok(true),
        })
    }

    pub fn require(&mut self, value: &Value, sort: SortId) -> Result<Result<(), Doubt>, Stop> {
        let refusal = self.doubt(Cause::NotOfSort(sort));
        Ok(self.is_of(value, sort)?.and_then(|fits| if fits { Ok(()) } else { Err(refusal) }))
    }
}
