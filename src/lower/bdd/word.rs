//! Exact arithmetic, bit by bit, on numbers that depend on the variables of decision diagrams.

use super::formula::{Bit, Formulas};
use crate::budget::Stop;
use crate::engine::symbolic::Variable;
use crate::ir::Arithmetic;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

/// `low` plus the binary number `bits`, lowest bit first. It is at most `high` wherever its value matters.
#[derive(Clone, PartialEq)]
pub(super) struct Word {
    pub low: BigInt,
    pub high: BigInt,
    pub bits: Vec<Bit>,
}

type Bits = Result<Vec<Bit>, Stop>;

fn bits_between(low: &BigInt, high: &BigInt) -> usize {
    (high - low).bits() as usize
}

/// Modulo 2 to the length of `a`, which is that of `b`.
fn sum(formulas: &Formulas, a: &[Bit], b: &[Bit], carry: bool) -> Bits {
    let mut carry = formulas.constant(carry);
    let digit = |(a, b): (&Bit, &Bit)| {
        let differ = formulas.xor(a, b)?;
        let digit = formulas.xor(&differ, &carry)?;
        carry = formulas.ite(&differ, &carry, a)?;
        Ok(digit)
    };
    a.iter().zip(b).map(digit).collect()
}

fn difference(formulas: &Formulas, a: &[Bit], b: &[Bit]) -> Bits {
    sum(formulas, a, &b.iter().map(|bit| formulas.not(bit)).collect::<Bits>()?, true)
}

fn at_most(formulas: &Formulas, a: &[Bit], b: &[Bit]) -> Result<Bit, Stop> {
    a.iter().zip(b).try_fold(formulas.constant(true), |lower, (a, b)| formulas.ite(&formulas.xor(a, b)?, b, &lower))
}

fn choose(formulas: &Formulas, condition: &Bit, a: &[Bit], b: &[Bit]) -> Bits {
    a.iter().zip(b).map(|(a, b)| formulas.ite(condition, a, b)).collect()
}

impl Word {
    pub fn constant(value: BigInt) -> Word {
        Word { low: value.clone(), high: value, bits: Vec::new() }
    }

    pub fn as_constant(&self) -> Option<&BigInt> {
        (self.low == self.high).then_some(&self.low)
    }

    /// The number less `base`, modulo 2 to the `width`.
    fn digits(&self, formulas: &Formulas, base: &BigInt, width: usize) -> Bits {
        let own: Vec<Bit> =
            self.bits.iter().cloned().chain(std::iter::repeat(formulas.constant(false))).take(width).collect();
        let offset = &self.low - base;
        if offset.is_zero() {
            return Ok(own);
        }
        sum(formulas, &own, &(0..width).map(|bit| formulas.constant(offset.bit(bit as u64))).collect::<Vec<_>>(), false)
    }

    /// The same number, wherever it lies within these bounds.
    pub fn rebased(&self, formulas: &Formulas, low: BigInt, high: BigInt) -> Result<Word, Stop> {
        Ok(Word { bits: self.digits(formulas, &low, bits_between(&low, &high))?, low, high })
    }

    /// Both on the same bounds.
    fn aligned(&self, formulas: &Formulas, other: &Word) -> Result<[Word; 2], Stop> {
        let (low, high) = ((&self.low).min(&other.low), (&self.high).max(&other.high));
        Ok([self.rebased(formulas, low.clone(), high.clone())?, other.rebased(formulas, low.clone(), high.clone())?])
    }

    pub fn at_most(&self, formulas: &Formulas, other: &Word) -> Result<Bit, Stop> {
        if self.high <= other.low || self.low > other.high {
            return Ok(formulas.constant(self.high <= other.low));
        }
        let [a, b] = self.aligned(formulas, other)?;
        at_most(formulas, &a.bits, &b.bits)
    }

    pub fn equals(&self, formulas: &Formulas, other: &Word) -> Result<Bit, Stop> {
        if self.high < other.low || self.low > other.high {
            return Ok(formulas.constant(false));
        }
        let [a, b] = self.aligned(formulas, other)?;
        a.bits
            .iter()
            .zip(&b.bits)
            .try_fold(formulas.constant(true), |equal, (a, b)| formulas.minus(&equal, &formulas.xor(a, b)?))
    }

    pub fn select(formulas: &Formulas, condition: &Bit, then: &Word, otherwise: &Word) -> Result<Word, Stop> {
        if let Some(truth) = formulas.as_constant(condition) {
            return Ok(if truth { then } else { otherwise }.clone());
        }
        let [a, b] = then.aligned(formulas, otherwise)?;
        Ok(Word { bits: choose(formulas, condition, &a.bits, &b.bits)?, ..a })
    }

    /// The larger of the two, or else the smaller.
    pub fn extreme(&self, formulas: &Formulas, other: &Word, larger: bool) -> Result<Word, Stop> {
        let below = self.at_most(formulas, other)?;
        let pick = |a: &BigInt, b: &BigInt| if larger { a.max(b) } else { a.min(b) }.clone();
        let chosen = if larger {
            Word::select(formulas, &below, other, self)?
        } else {
            Word::select(formulas, &below, self, other)?
        };
        chosen.rebased(formulas, pick(&self.low, &other.low), pick(&self.high, &other.high))
    }

    /// The largest that it is for the values of `row` in `range`, or else the smallest; any over an empty range.
    pub fn extreme_over(
        &self,
        formulas: &Formulas,
        row: &[Variable],
        range: &Bit,
        largest: bool,
    ) -> Result<Word, Stop> {
        let (mut range, mut bits) = (range.clone(), self.bits.clone());
        for bit in bits.iter_mut().rev() {
            let preferred = formulas.negated_if(!largest, bit)?;
            let is_possible = formulas.exists_and(row, &range, &preferred)?;
            range = formulas.minus(&range, &formulas.minus(&is_possible, &preferred)?)?;
            *bit = formulas.negated_if(!largest, &is_possible)?;
        }
        let any = formulas.exists_and(row, &range, &formulas.constant(true))?;
        Ok(Word { bits: bits.iter().map(|bit| formulas.and(bit, &any)).collect::<Bits>()?, ..self.clone() })
    }

    /// Its sum over all values of `row`.
    pub fn sum_over(self, formulas: &Formulas, row: &[Variable]) -> Result<Word, Stop> {
        row.iter().rev().try_fold(self, |sum, &variable| {
            let half = |truth| {
                let bits = sum.bits.iter().map(|bit| formulas.cofactor(bit, variable, truth)).collect::<Bits>();
                bits.map(|bits| Word { bits, ..sum.clone() })
            };
            half(false)?.apply(formulas, Arithmetic::Add, &half(true)?)
        })
    }

    /// Where a divisor is 0 the result means nothing.
    pub fn apply(&self, formulas: &Formulas, op: Arithmetic, other: &Word) -> Result<Word, Stop> {
        if let (Some(a), Some(b)) = (self.as_constant(), other.as_constant()) {
            return Ok(Word::constant(op.apply(a, b).unwrap_or_default()));
        }
        match op {
            Arithmetic::Add => {
                let (low, high) = (&self.low + &other.low, &self.high + &other.high);
                let width = bits_between(&low, &high);
                Ok(Word {
                    bits: sum(
                        formulas,
                        &self.digits(formulas, &self.low, width)?,
                        &other.digits(formulas, &other.low, width)?,
                        false,
                    )?,
                    low,
                    high,
                })
            }
            Arithmetic::Subtract => {
                let (low, high) = (&self.low - &other.high, &self.high - &other.low);
                let width = bits_between(&low, &high);
                let bits = difference(
                    formulas,
                    &self.digits(formulas, &(&low + &other.low), width)?,
                    &other.digits(formulas, &other.low, width)?,
                )?;
                Ok(Word { bits, low, high })
            }
            Arithmetic::Multiply if self.as_constant().is_some() => other.times(formulas, self),
            Arithmetic::Multiply => self.times(formulas, other),
            Arithmetic::Divide | Arithmetic::Remainder => self.divide(formulas, other, op == Arithmetic::Divide),
        }
    }

    fn times(&self, formulas: &Formulas, other: &Word) -> Result<Word, Stop> {
        let mut corners =
            [&self.low * &other.low, &self.low * &other.high, &self.high * &other.low, &self.high * &other.high];
        corners.sort();
        let [low, _, _, high] = corners;
        let width = bits_between(&low, &high);
        let mut shifted = self.digits(formulas, &BigInt::ZERO, width)?;
        let mut bits = Word::constant(BigInt::ZERO).digits(formulas, &low, width)?;
        for factor in other.digits(formulas, &BigInt::ZERO, width)? {
            if !formulas.is_false(&factor) {
                bits = sum(
                    formulas,
                    &bits,
                    &shifted.iter().map(|bit| formulas.and(bit, &factor)).collect::<Bits>()?,
                    false,
                )?;
            }
            shifted.insert(0, formulas.constant(false));
            shifted.pop();
        }
        Ok(Word { low, high, bits })
    }

    fn negated(&self, formulas: &Formulas) -> Result<Word, Stop> {
        Word::constant(BigInt::ZERO).apply(formulas, Arithmetic::Subtract, self)
    }

    /// The Euclidean quotient or remainder.
    fn divide(&self, formulas: &Formulas, divisor: &Word, quotient: bool) -> Result<Word, Stop> {
        let (zero, one) = (Word::constant(BigInt::ZERO), Word::constant(1.into()));
        if divisor.low.is_negative() {
            let by_size = self.divide(
                formulas,
                &divisor.extreme(formulas, &divisor.negated(formulas)?, true)?.extreme(formulas, &zero, true)?,
                quotient,
            )?;
            return if quotient {
                Word::select(formulas, &zero.at_most(formulas, divisor)?, &by_size, &by_size.negated(formulas)?)
            } else {
                Ok(by_size)
            };
        }
        if self.low.is_negative() {
            // Adding a multiple of the divisor keeps the remainder, and shifts the quotient.
            let multiple = Word::constant((-&self.low).div_ceil((&divisor.low).max(&one.low)));
            let raised = self.apply(
                formulas,
                Arithmetic::Add,
                &divisor.extreme(formulas, &one, true)?.apply(formulas, Arithmetic::Multiply, &multiple)?,
            )?;
            let result = raised.divide(formulas, divisor, quotient)?;
            return if quotient { result.apply(formulas, Arithmetic::Subtract, &multiple) } else { Ok(result) };
        }
        let room = divisor.high.bits() as usize + 1;
        let (subtrahend, mut rest) =
            (divisor.digits(formulas, &BigInt::ZERO, room)?, vec![formulas.constant(false); room]);
        let mut digits = self.digits(formulas, &BigInt::ZERO, self.high.bits() as usize)?;
        for digit in digits.iter_mut().rev() {
            rest.insert(0, digit.clone());
            rest.pop();
            *digit = at_most(formulas, &subtrahend, &rest)?;
            rest = choose(formulas, digit, &difference(formulas, &rest, &subtrahend)?, &rest)?;
        }
        let (mut bits, high) = match quotient {
            true => (digits, &self.high / (&divisor.low).max(&one.low)),
            false => (rest, (&divisor.high - 1u8).clamp(BigInt::ZERO, self.high.clone())),
        };
        bits.truncate(high.bits() as usize);
        Ok(Word { low: BigInt::ZERO, high, bits })
    }
}
