//! Exact arithmetic, bit by bit, on numbers that depend on the variables of decision diagrams.

use crate::budget::Stop;
use crate::check::core::Arithmetic;
use crate::engine::symbolic::{Bdd, Bdds};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

/// `low` plus the binary number `bits`, lowest bit first. It is at most `high` wherever its value matters.
#[derive(Clone, PartialEq)]
pub(super) struct Word {
    pub low: BigInt,
    pub high: BigInt,
    pub bits: Vec<Bdd>,
}

type Bits = Result<Vec<Bdd>, Stop>;

fn width(low: &BigInt, high: &BigInt) -> usize {
    (high - low).bits() as usize
}

/// Modulo 2 to the length of `a`, which is that of `b`.
fn sum(bdds: &Bdds, a: &[Bdd], b: &[Bdd], carry: bool) -> Bits {
    let mut carry = bdds.constant(carry);
    let digit = |(a, b): (&Bdd, &Bdd)| {
        let differ = bdds.xor(a, b)?;
        let digit = bdds.xor(&differ, &carry)?;
        carry = bdds.ite(&differ, &carry, a)?;
        Ok(digit)
    };
    a.iter().zip(b).map(digit).collect()
}

fn difference(bdds: &Bdds, a: &[Bdd], b: &[Bdd]) -> Bits {
    sum(bdds, a, &b.iter().map(|bit| bdds.not(bit)).collect::<Bits>()?, true)
}

fn at_most(bdds: &Bdds, a: &[Bdd], b: &[Bdd]) -> Result<Bdd, Stop> {
    a.iter().zip(b).try_fold(bdds.constant(true), |lower, (a, b)| bdds.ite(&bdds.xor(a, b)?, b, &lower))
}

fn choose(bdds: &Bdds, condition: &Bdd, a: &[Bdd], b: &[Bdd]) -> Bits {
    a.iter().zip(b).map(|(a, b)| bdds.ite(condition, a, b)).collect()
}

impl Word {
    pub fn constant(value: BigInt) -> Word {
        Word { low: value.clone(), high: value, bits: Vec::new() }
    }

    pub fn as_constant(&self) -> Option<&BigInt> {
        (self.low == self.high).then_some(&self.low)
    }

    /// The number less `base`, modulo 2 to the `width`.
    fn digits(&self, bdds: &Bdds, base: &BigInt, width: usize) -> Bits {
        let own: Vec<Bdd> =
            self.bits.iter().cloned().chain(std::iter::repeat(bdds.constant(false))).take(width).collect();
        let offset = &self.low - base;
        if offset.is_zero() {
            return Ok(own);
        }
        sum(bdds, &own, &(0..width).map(|bit| bdds.constant(offset.bit(bit as u64))).collect::<Vec<_>>(), false)
    }

    /// The same number, wherever it lies within these bounds.
    pub fn rebased(&self, bdds: &Bdds, low: BigInt, high: BigInt) -> Result<Word, Stop> {
        Ok(Word { bits: self.digits(bdds, &low, width(&low, &high))?, low, high })
    }

    /// Both on the same bounds.
    fn aligned(&self, bdds: &Bdds, other: &Word) -> Result<[Word; 2], Stop> {
        let (low, high) = ((&self.low).min(&other.low), (&self.high).max(&other.high));
        Ok([self.rebased(bdds, low.clone(), high.clone())?, other.rebased(bdds, low.clone(), high.clone())?])
    }

    pub fn at_most(&self, bdds: &Bdds, other: &Word) -> Result<Bdd, Stop> {
        if self.high <= other.low || self.low > other.high {
            return Ok(bdds.constant(self.high <= other.low));
        }
        let [a, b] = self.aligned(bdds, other)?;
        at_most(bdds, &a.bits, &b.bits)
    }

    pub fn equals(&self, bdds: &Bdds, other: &Word) -> Result<Bdd, Stop> {
        if self.high < other.low || self.low > other.high {
            return Ok(bdds.constant(false));
        }
        let [a, b] = self.aligned(bdds, other)?;
        a.bits.iter().zip(&b.bits).try_fold(bdds.constant(true), |equal, (a, b)| bdds.minus(&equal, &bdds.xor(a, b)?))
    }

    pub fn select(bdds: &Bdds, condition: &Bdd, then: &Word, otherwise: &Word) -> Result<Word, Stop> {
        let [a, b] = then.aligned(bdds, otherwise)?;
        Ok(Word { bits: choose(bdds, condition, &a.bits, &b.bits)?, ..a })
    }

    /// The larger of the two, or else the smaller.
    pub fn extreme(&self, bdds: &Bdds, other: &Word, larger: bool) -> Result<Word, Stop> {
        let below = self.at_most(bdds, other)?;
        let pick = |a: &BigInt, b: &BigInt| if larger { a.max(b) } else { a.min(b) }.clone();
        let chosen =
            if larger { Word::select(bdds, &below, other, self)? } else { Word::select(bdds, &below, self, other)? };
        chosen.rebased(bdds, pick(&self.low, &other.low), pick(&self.high, &other.high))
    }

    /// Where a divisor is 0 the result means nothing.
    pub fn apply(&self, bdds: &Bdds, op: Arithmetic, other: &Word) -> Result<Word, Stop> {
        if let (Some(a), Some(b)) = (self.as_constant(), other.as_constant()) {
            return Ok(Word::constant(op.apply(a, b).unwrap_or_default()));
        }
        match op {
            Arithmetic::Add => {
                let (low, high) = (&self.low + &other.low, &self.high + &other.high);
                let width = width(&low, &high);
                Ok(Word {
                    bits: sum(
                        bdds,
                        &self.digits(bdds, &self.low, width)?,
                        &other.digits(bdds, &other.low, width)?,
                        false,
                    )?,
                    low,
                    high,
                })
            }
            Arithmetic::Subtract => {
                let (low, high) = (&self.low - &other.high, &self.high - &other.low);
                let width = width(&low, &high);
                let bits = difference(
                    bdds,
                    &self.digits(bdds, &(&low + &other.low), width)?,
                    &other.digits(bdds, &other.low, width)?,
                )?;
                Ok(Word { bits, low, high })
            }
            Arithmetic::Multiply if self.as_constant().is_some() => other.times(bdds, self),
            Arithmetic::Multiply => self.times(bdds, other),
            Arithmetic::Divide | Arithmetic::Remainder => self.divide(bdds, other, op == Arithmetic::Divide),
        }
    }

    fn times(&self, bdds: &Bdds, other: &Word) -> Result<Word, Stop> {
        let mut corners =
            [&self.low * &other.low, &self.low * &other.high, &self.high * &other.low, &self.high * &other.high];
        corners.sort();
        let [low, _, _, high] = corners;
        let width = width(&low, &high);
        let mut shifted = self.digits(bdds, &BigInt::ZERO, width)?;
        let mut bits = Word::constant(BigInt::ZERO).digits(bdds, &low, width)?;
        for factor in other.digits(bdds, &BigInt::ZERO, width)? {
            if !bdds.is_false(&factor) {
                bits = sum(bdds, &bits, &shifted.iter().map(|bit| bdds.and(bit, &factor)).collect::<Bits>()?, false)?;
            }
            shifted.insert(0, bdds.constant(false));
            shifted.pop();
        }
        Ok(Word { low, high, bits })
    }

    fn negated(&self, bdds: &Bdds) -> Result<Word, Stop> {
        Word::constant(BigInt::ZERO).apply(bdds, Arithmetic::Subtract, self)
    }

    /// The Euclidean quotient or remainder.
    fn divide(&self, bdds: &Bdds, divisor: &Word, quotient: bool) -> Result<Word, Stop> {
        let (zero, one) = (Word::constant(BigInt::ZERO), Word::constant(1.into()));
        if divisor.low.is_negative() {
            let by_size = self.divide(
                bdds,
                &divisor.extreme(bdds, &divisor.negated(bdds)?, true)?.extreme(bdds, &zero, true)?,
                quotient,
            )?;
            return if quotient {
                Word::select(bdds, &zero.at_most(bdds, divisor)?, &by_size, &by_size.negated(bdds)?)
            } else {
                Ok(by_size)
            };
        }
        if self.low.is_negative() {
            // Adding a multiple of the divisor keeps the remainder, and shifts the quotient.
            let multiple = Word::constant((-&self.low).div_ceil((&divisor.low).max(&one.low)));
            let raised = self.apply(
                bdds,
                Arithmetic::Add,
                &divisor.extreme(bdds, &one, true)?.apply(bdds, Arithmetic::Multiply, &multiple)?,
            )?;
            let result = raised.divide(bdds, divisor, quotient)?;
            return if quotient { result.apply(bdds, Arithmetic::Subtract, &multiple) } else { Ok(result) };
        }
        let room = divisor.high.bits() as usize + 1;
        let (subtrahend, mut rest) = (divisor.digits(bdds, &BigInt::ZERO, room)?, vec![bdds.constant(false); room]);
        let mut digits = self.digits(bdds, &BigInt::ZERO, self.high.bits() as usize)?;
        for digit in digits.iter_mut().rev() {
            rest.insert(0, digit.clone());
            rest.pop();
            *digit = at_most(bdds, &subtrahend, &rest)?;
            rest = choose(bdds, digit, &difference(bdds, &rest, &subtrahend)?, &rest)?;
        }
        let (mut bits, high) = match quotient {
            true => (digits, &self.high / (&divisor.low).max(&one.low)),
            false => (rest, (&divisor.high - 1u8).clamp(BigInt::ZERO, self.high.clone())),
        };
        bits.truncate(high.bits() as usize);
        Ok(Word { low: BigInt::ZERO, high, bits })
    }
}
