//! Arithmetic, on numbers and on what is known of numbers.

use super::doubt::Cause;
use super::value::{Symbol, Value, add_symbol};
use std::sync::Arc;

/// A bound of this size is none.
const ENDLESS: i128 = i128::MAX;
/// Other bounds are no larger than this, so that saturating arithmetic keeps the two apart.
const LARGEST: i128 = 1 << 63;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    /// Rounds down.
    Divide,
    Remainder,
    Power,
    Least,
    Greatest,
    /// Of the first operand.
    SquareRoot,
}

/// With both its ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Interval {
    pub low: i128,
    pub high: i128,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Estimate {
    pub interval: Interval,
    /// Those that it depends on.
    pub symbols: Vec<Arc<Symbol>>,
    /// `(a, b)` if it is exactly `a * x + b`, where `x` is its one symbol or `a` is zero.
    pub linear: Option<(i128, i128)>,
}

impl Interval {
    pub const NEGATIVE: Interval = Interval { low: -ENDLESS, high: -1 };
    pub const POSITIVE: Interval = Interval { low: 1, high: ENDLESS };

    /// It may come out wider than asked for.
    fn new(low: i128, high: i128) -> Interval {
        Interval {
            low: if low < -LARGEST { -ENDLESS } else { low.min(LARGEST) },
            high: if high > LARGEST { ENDLESS } else { high.max(-LARGEST) },
        }
    }

    pub fn from(least: Option<i64>) -> Interval {
        Interval { low: least.map_or(-ENDLESS, i128::from), high: ENDLESS }
    }

    pub fn contains(self, number: i128) -> bool {
        (self.low..=self.high).contains(&number)
    }

    pub fn len(self) -> i128 {
        self.high.saturating_sub(self.low).saturating_add(1)
    }

    /// The numbers below `cut` and the others, if there are both.
    pub fn cut(self, cut: i128) -> Option<[Interval; 2]> {
        (self.low < cut && cut <= self.high && cut.abs() < LARGEST)
            .then(|| [Interval { high: cut - 1, ..self }, Interval { low: cut, ..self }])
    }

    /// From the end that is nearer to zero.
    pub fn members(self) -> impl Iterator<Item = i128> {
        (0..self.len()).map(move |step| if self.high < 0 { self.high - step } else { self.low + step })
    }

    /// The members that come after `member`.
    pub fn beyond(self, member: i128) -> Interval {
        if self.high < 0 { Interval { high: member - 1, ..self } } else { Interval { low: member + 1, ..self } }
    }

    fn plus(self, other: Interval) -> Interval {
        Interval::new(self.low.saturating_add(other.low), self.high.saturating_add(other.high))
    }

    fn times(self, other: Interval) -> Interval {
        let mut corners = [self.low, self.high].map(|one| [other.low, other.high].map(|end| one.saturating_mul(end)));
        corners.as_flattened_mut().sort_unstable();
        Interval::new(corners[0][0], corners[1][1])
    }

    /// Under a function that never falls, and has no bounds of its own.
    fn rising(self, function: impl Fn(i128) -> i128) -> Interval {
        let at = |end: i128| if end.abs() == ENDLESS { end } else { function(end) };
        Interval::new(at(self.low), at(self.high))
    }
}

impl Estimate {
    pub fn exactly(number: i128) -> Estimate {
        Estimate { interval: Interval::new(number, number), symbols: Vec::new(), linear: Some((0, number)) }
    }

    fn constant(&self) -> Option<i128> {
        self.linear.filter(|&(scale, _)| scale == 0).map(|(_, offset)| offset)
    }

    pub fn into_value(self) -> Value {
        match (self.linear, &self.symbols[..]) {
            (Some((0, number)), _) => Value::number(number),
            (Some((1, 0)), [symbol]) => Value::Symbol(symbol.clone()),
            _ if self.interval.len() == 1 => Value::number(self.interval.low),
            _ => Value::Estimate(Arc::new(self)),
        }
    }

    /// What depends on both, and lies in `interval`.
    fn joined(&self, other: &Estimate, interval: Interval, linear: Option<(i128, i128)>) -> Estimate {
        let mut symbols = self.symbols.clone();
        other.symbols.iter().for_each(|symbol| add_symbol(&mut symbols, symbol));
        let linear = linear.filter(|(scale, offset)| symbols.len() <= 1 && scale.abs().max(offset.abs()) <= LARGEST);
        let interval = match (linear, symbols.first().and_then(|symbol| symbol.interval)) {
            (Some((0, number)), _) => return Estimate::exactly(number),
            (Some((scale, offset)), Some(own)) => {
                own.times(Interval::new(scale, scale)).plus(Interval::new(offset, offset))
            }
            _ => interval,
        };
        Estimate { interval, symbols, linear }
    }

    fn plus(&self, other: &Estimate) -> Estimate {
        let linear = self.linear.zip(other.linear).map(|(one, other)| (one.0 + other.0, one.1 + other.1));
        self.joined(other, self.interval.plus(other.interval), linear)
    }

    fn times(&self, other: &Estimate) -> Estimate {
        let factors = self.linear.zip(other.constant()).or(other.linear.zip(self.constant()));
        let linear = factors.map(|((scale, offset), factor)| (scale * factor, offset * factor));
        self.joined(other, self.interval.times(other.interval), linear)
    }

    pub fn minus(&self, other: &Estimate) -> Estimate {
        self.plus(&other.times(&Estimate::exactly(-1)))
    }
}

impl Arithmetic {
    pub(super) fn on_numbers(self, one: i64, other: i64) -> Result<i64, Cause> {
        match self {
            Arithmetic::Add => one.checked_add(other),
            Arithmetic::Subtract => one.checked_sub(other),
            Arithmetic::Multiply => one.checked_mul(other),
            Arithmetic::Divide | Arithmetic::Remainder if other <= 0 => return Err(Cause::Divisor),
            Arithmetic::Divide => Some(one.div_euclid(other)),
            Arithmetic::Remainder => Some(one.rem_euclid(other)),
            Arithmetic::Power if other < 0 => return Err(Cause::Negative),
            // Past 64, only 0, 1 and -1 have powers that fit, and those depend on the parity alone.
            Arithmetic::Power => one.checked_pow(other.min(64 + other % 2) as u32),
            Arithmetic::Least => Some(one.min(other)),
            Arithmetic::Greatest => Some(one.max(other)),
            Arithmetic::SquareRoot => return one.checked_isqrt().ok_or(Cause::Negative),
        }
        .ok_or(Cause::TooLarge)
    }

    /// `None` if the operation may have no result.
    pub(super) fn on_estimates(self, one: &Estimate, other: &Estimate) -> Option<Estimate> {
        let (left, right) = (one.interval, other.interval);
        let interval = match self {
            Arithmetic::Add => return Some(one.plus(other)),
            Arithmetic::Subtract => return Some(one.minus(other)),
            Arithmetic::Multiply => return Some(one.times(other)),
            Arithmetic::Least | Arithmetic::Greatest if left.high <= right.low || right.high <= left.low => {
                return Some(if (left.high <= right.low) == (self == Arithmetic::Least) { one } else { other }.clone());
            }
            Arithmetic::Least => Interval::new(left.low.min(right.low), left.high.min(right.high)),
            Arithmetic::Greatest => Interval::new(left.low.max(right.low), left.high.max(right.high)),
            Arithmetic::Divide | Arithmetic::Remainder if right.low <= 0 => return None,
            Arithmetic::Divide => match other.constant() {
                Some(divisor) => left.rising(|end| end.div_euclid(divisor)),
                None => Interval::new(left.low.min(0), left.high.max(0)),
            },
            Arithmetic::Remainder => Interval::new(0, right.high - 1),
            Arithmetic::Power if left.low >= 1 && right.low >= 0 => {
                Interval::new(left.low.saturating_pow(right.low.min(64) as u32), ENDLESS)
            }
            Arithmetic::SquareRoot if left.low >= 0 => left.rising(i128::isqrt),
            Arithmetic::Power | Arithmetic::SquareRoot => return None,
        };
        Some(one.joined(other, interval, None))
    }
}
