//! Values that depend on bound variables, and the operations that go through their structure.

use super::compiler::Compiler;
use super::encoding::{parts, scalar_width};
use super::word::Word;
use crate::check::core::{Arithmetic, Comparison, Lean, Pattern};
use crate::check::{Lattice, Type};
use crate::engine::symbolic::{Bdd, Variable};
use crate::eval::failure::{Evaluated, unsuited};
use crate::eval::leaves::Scale;
use crate::eval::scope::Identical;
use crate::eval::value::{Value, part_type};
use num_bigint::BigInt;
use std::rc::Rc;

#[derive(Clone, PartialEq)]
pub(super) enum Term {
    Bit(Bdd),
    /// A number, or the position of a named element.
    Word(Rc<Word>),
    Parts(Rc<[Term]>),
    Set(Family),
}

/// A set for each value of the bound variables: `members` tests theirs, and `bits` for the element.
/// It holds no row of bits that is not an element.
#[derive(Clone, PartialEq)]
pub(super) struct Family {
    pub bits: Rc<[Variable]>,
    pub members: Bdd,
}

impl Identical for Term {
    fn is_identical(&self, other: &Term) -> bool {
        self == other
    }
}

impl From<Word> for Term {
    fn from(word: Word) -> Term {
        Term::Word(Rc::new(word))
    }
}

impl Term {
    pub fn number(number: impl Into<BigInt>) -> Term {
        Word::constant(number.into()).into()
    }

    pub fn bit(&self) -> &Bdd {
        let Term::Bit(bit) = self else { unreachable!("the checker made this a truth value") };
        bit
    }

    pub fn word(&self) -> &Word {
        let Term::Word(word) = self else { unreachable!("the checker made this a number or an element") };
        word
    }

    pub fn parts(&self) -> &[Term] {
        let Term::Parts(parts) = self else { unreachable!("the checker made this a tuple or a map") };
        parts
    }

    pub fn family(&self) -> &Family {
        let Term::Set(family) = self else { unreachable!("the checker made this a set") };
        family
    }
}

fn lattice(ty: &Type) -> Option<&Lattice> {
    if let Type::Enum(domain) = ty { domain.lattice.as_ref() } else { None }
}

impl Compiler<'_, '_> {
    pub(super) fn all(&self, conditions: impl DoubleEndedIterator<Item = Evaluated<Bdd>>) -> Evaluated<Bdd> {
        conditions.rev().try_fold(self.bdds.constant(true), |all, next| Ok(self.bdds.and(&next?, &all)?))
    }

    pub(super) fn any(&self, mut conditions: impl Iterator<Item = Evaluated<Bdd>>) -> Evaluated<Bdd> {
        conditions.try_fold(self.bdds.constant(false), |any, next| Ok(self.bdds.or(&any, &next?)?))
    }

    /// The element that `bits` spell, and the condition that they spell one at all.
    pub(super) fn element(&self, ty: &Type, bits: &mut impl Iterator<Item = Variable>) -> Evaluated<(Term, Bdd)> {
        if let Some(count) = parts(ty) {
            let all: Vec<_> =
                (0..count).map(|position| self.element(part_type(ty, position), bits)).collect::<Evaluated<_>>()?;
            let valid = self.all(all.iter().map(|(_, valid)| Ok(valid.clone())))?;
            return Ok((Term::Parts(all.into_iter().map(|(term, _)| term).collect()), valid));
        }
        let mut bits: Vec<Bdd> =
            bits.take(scalar_width(ty) as usize).map(|bit| self.bdds.variable(bit).clone()).collect();
        if let (Type::Bool, [bit]) = (ty, &bits[..]) {
            return Ok((Term::Bit(bit.clone()), self.bdds.constant(true)));
        }
        bits.reverse();
        let (low, high) = Scale::of(ty).bounds();
        let any = Word { low: low.into(), high: BigInt::from(low) + (BigInt::from(1) << bits.len()) - 1, bits };
        let valid = any.at_most(self.bdds, &Word::constant(high.into()))?;
        Ok((Word { high: high.into(), ..any }.into(), valid))
    }

    /// The term as a value of `ty`, and the condition that it is one.
    pub(super) fn fit(&self, term: &Term, ty: &Type) -> Evaluated<(Term, Bdd)> {
        match (term, ty) {
            (Term::Word(word), Type::Range(range)) => {
                let bounds = [
                    Word::constant(range.low.into()).at_most(self.bdds, word)?,
                    word.at_most(self.bdds, &Word::constant(range.high.into()))?,
                ];
                let within = |number: &BigInt| number.clone().clamp(range.low.into(), range.high.into());
                Ok((
                    word.rebased(self.bdds, within(&word.low), within(&word.high))?.into(),
                    self.bdds.and(&bounds[0], &bounds[1])?,
                ))
            }
            (Term::Parts(parts), Type::Product(product)) => {
                let all: Vec<_> = parts
                    .iter()
                    .zip(&product.components)
                    .map(|(part, ty)| self.fit(part, ty))
                    .collect::<Evaluated<_>>()?;
                let fits = self.all(all.iter().map(|(_, fits)| Ok(fits.clone())))?;
                Ok((Term::Parts(all.into_iter().map(|(term, _)| term).collect()), fits))
            }
            _ => Ok((term.clone(), self.bdds.constant(true))),
        }
    }

    /// Appends the row of bits of a term that fits `ty`.
    pub(super) fn spell(&self, term: &Term, ty: &Type, row: &mut Vec<Bdd>) -> Evaluated<()> {
        match term {
            Term::Bit(bit) => row.push(bit.clone()),
            Term::Word(word) => {
                let (low, high) = Scale::of(ty).bounds();
                row.extend(word.rebased(self.bdds, low.into(), high.into())?.bits.into_iter().rev());
            }
            Term::Parts(parts) => {
                return parts
                    .iter()
                    .enumerate()
                    .try_for_each(|(position, part)| self.spell(part, part_type(ty, position), row));
            }
            Term::Set(_) => return unsuited(),
        }
        Ok(())
    }

    /// The least value that the term takes where `condition` holds, to which that is then narrowed.
    pub(super) fn example(&self, term: &Term, condition: &mut Bdd) -> Evaluated<Value> {
        let mut settle = |bit: &Bdd| -> Evaluated<bool> {
            let clear = self.bdds.minus(condition, bit)?;
            let must_be_set = self.bdds.is_false(&clear);
            if !must_be_set {
                *condition = clear;
            }
            Ok(must_be_set)
        };
        match term {
            Term::Bit(bit) => Ok(settle(bit)?.into()),
            Term::Word(word) => {
                let code = word
                    .bits
                    .iter()
                    .rev()
                    .try_fold(BigInt::ZERO, |code, bit| settle(bit).map(|bit| code * 2 + u8::from(bit)))?;
                Ok((&word.low + code).into())
            }
            Term::Parts(parts) => {
                Ok(Value::Parts(parts.iter().map(|part| self.example(part, condition)).collect::<Evaluated<_>>()?))
            }
            Term::Set(_) => unsuited(),
        }
    }

    fn zip(
        &self,
        a: &[Term],
        b: &[Term],
        ty: &Type,
        each: impl Fn(&Term, &Term, &Type) -> Evaluated<Term>,
    ) -> Evaluated<Term> {
        Ok(Term::Parts(
            a.iter()
                .zip(b)
                .enumerate()
                .map(|(position, (a, b))| each(a, b, part_type(ty, position)))
                .collect::<Evaluated<_>>()?,
        ))
    }

    pub(super) fn select(&self, condition: &Bdd, then: &Term, otherwise: &Term, ty: &Type) -> Evaluated<Term> {
        Ok(match (then, otherwise, self.bdds.as_constant(condition)) {
            (_, _, Some(truth)) => if truth { then } else { otherwise }.clone(),
            (Term::Bit(a), Term::Bit(b), _) => Term::Bit(self.bdds.ite(condition, a, b)?),
            (Term::Word(a), Term::Word(b), _) => Word::select(self.bdds, condition, a, b)?.into(),
            (Term::Parts(a), Term::Parts(b), _) => self.zip(a, b, ty, |a, b, ty| self.select(condition, a, b, ty))?,
            _ => self.pointwise(then.family(), otherwise.family(), ty, |a, b| self.bdds.ite(condition, a, b))?,
        })
    }

    /// `entry` of the number that `index` is, or of any below `count` where it is none of those.
    pub(super) fn look_up(
        &self,
        index: &Word,
        count: usize,
        ty: &Type,
        entry: &dyn Fn(usize) -> Evaluated<Term>,
    ) -> Evaluated<Term> {
        let first = usize::try_from(&index.low).unwrap_or(0).min(count - 1);
        self.look_up_from(&index.bits, first, count, ty, entry)
    }

    fn look_up_from(
        &self,
        bits: &[Bdd],
        first: usize,
        count: usize,
        ty: &Type,
        entry: &dyn Fn(usize) -> Evaluated<Term>,
    ) -> Evaluated<Term> {
        let Some((highest, lower)) = bits.split_last() else { return entry(first) };
        let low = self.look_up_from(lower, first, count, ty, entry)?;
        match 1usize.checked_shl(lower.len() as u32).map(|half| first + half).filter(|&middle| middle < count) {
            Some(middle) => self.select(highest, &self.look_up_from(lower, middle, count, ty, entry)?, &low, ty),
            None => Ok(low),
        }
    }

    /// The number of a term among the elements of `ty`, which it fits.
    pub(super) fn index(&self, term: &Term, ty: &Type) -> Evaluated<Word> {
        match term {
            Term::Bit(bit) => Ok(Word::select(self.bdds, bit, &Word::constant(1.into()), &Word::constant(0.into()))?),
            Term::Word(word) => {
                Ok(word.apply(self.bdds, Arithmetic::Subtract, &Word::constant(Scale::of(ty).bounds().0.into()))?)
            }
            Term::Parts(parts) => {
                parts.iter().enumerate().try_fold(Word::constant(0.into()), |index, (position, part)| {
                    let ty = part_type(ty, position);
                    let scaled =
                        index.apply(self.bdds, Arithmetic::Multiply, &Word::constant(ty.size().unwrap_or(0).into()))?;
                    Ok(scaled.apply(self.bdds, Arithmetic::Add, &self.index(part, ty)?)?)
                })
            }
            Term::Set(_) => unsuited(),
        }
    }

    /// A function of two elements of the declared lattice `of`, by its table.
    fn by_table(
        &self,
        [a, b]: [&Word; 2],
        of: &Type,
        result: &Type,
        entry: &dyn Fn(u32, u32) -> Term,
    ) -> Evaluated<Term> {
        let count = of.size().unwrap_or(1) as usize;
        self.look_up(a, count, result, &|a| self.look_up(b, count, result, &|b| Ok(entry(a as u32, b as u32))))
    }

    pub(super) fn combine(&self, lean: Lean, a: &Term, b: &Term, ty: &Type) -> Evaluated<Term> {
        let bits = |a: &Bdd, b: &Bdd| if lean == Lean::Join { self.bdds.or(a, b) } else { self.bdds.and(a, b) };
        match (a, b, lattice(ty)) {
            (Term::Bit(a), Term::Bit(b), _) => Ok(Term::Bit(bits(a, b)?)),
            (Term::Word(a), Term::Word(b), None) => Ok(a.extreme(self.bdds, b, lean == Lean::Join)?.into()),
            (Term::Word(a), Term::Word(b), Some(lattice)) => {
                self.by_table([a, b], ty, ty, &|a, b| Term::number(lattice.combine(lean, a, b)))
            }
            (Term::Parts(a), Term::Parts(b), _) => self.zip(a, b, ty, |a, b, ty| self.combine(lean, a, b, ty)),
            _ => self.pointwise(a.family(), b.family(), ty, bits),
        }
    }

    pub(super) fn compare(&self, comparison: Comparison, a: &Term, b: &Term, ty: &Type) -> Evaluated<Bdd> {
        let bdds = self.bdds;
        if comparison == Comparison::Below {
            return Ok(
                bdds.minus(&self.compare(Comparison::AtMost, a, b, ty)?, &self.compare(Comparison::Equal, a, b, ty)?)?
            );
        }
        let equal = comparison == Comparison::Equal;
        let offence = |a: &Bdd, b: &Bdd| if equal { bdds.xor(a, b) } else { bdds.minus(a, b) };
        Ok(match (a, b, lattice(ty)) {
            (Term::Bit(a), Term::Bit(b), _) => bdds.not(&offence(a, b)?)?,
            (Term::Word(a), Term::Word(b), _) if equal => a.equals(bdds, b)?,
            (Term::Word(a), Term::Word(b), None) => a.at_most(bdds, b)?,
            (Term::Word(a), Term::Word(b), Some(lattice)) => self
                .by_table([a, b], ty, &Type::Bool, &|a, b| Term::Bit(bdds.constant(lattice.below(a, b))))?
                .bit()
                .clone(),
            (Term::Parts(a), Term::Parts(b), _) => {
                self.all((0..a.len()).map(|n| self.compare(comparison, &a[n], &b[n], part_type(ty, n))))?
            }
            _ => {
                let offenders = self.pointwise(a.family(), b.family(), ty, offence)?;
                let Family { bits, members } = offenders.family();
                bdds.not(&bdds.exists_and(&bdds.cube(bits)?, members, &bdds.constant(true))?)?
            }
        })
    }

    pub(super) fn matches(&self, pattern: &Pattern, term: &Term) -> Evaluated<Bdd> {
        let bdds = self.bdds;
        match (pattern, term) {
            (Pattern::Any, _) => Ok(bdds.constant(true)),
            (Pattern::Between(low, _), Term::Bit(bit)) => Ok(bdds.xor(bit, &bdds.constant(*low == 0))?),
            (&Pattern::Between(low, high), _) => {
                self.between(term.word(), &Word::constant(low.into()), &Word::constant(high.into()))
            }
            (Pattern::Tuple(patterns), _) => {
                self.all(patterns.iter().zip(term.parts()).map(|(pattern, part)| self.matches(pattern, part)))
            }
            (Pattern::Either(options), _) => self.any(options.iter().map(|option| self.matches(option, term))),
        }
    }

    pub(super) fn between(&self, word: &Word, low: &Word, high: &Word) -> Evaluated<Bdd> {
        Ok(self.bdds.and(&low.at_most(self.bdds, word)?, &word.at_most(self.bdds, high)?)?)
    }
}
