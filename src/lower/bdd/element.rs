//! Elements as rows of variables, and terms as rows of bits.

use super::formula::{Bit, Replacements};
use super::word::Word;
use super::{Diagrams, Members, Row, Symbolic, Table};
use crate::budget::Stop;
use crate::engine::symbolic::{Bdd, Variable};
use crate::ir::Type;
use crate::lower::term::{Shared, Term};
use crate::lower::walk::Lowering;
use crate::value::{Evaluated, Fault, LeafOrder, MAX_WIDTH, Value, encode, parts, row_of, unsuited, width};
use num_bigint::BigInt;
use std::rc::Rc;
use std::sync::Arc;

/// What is known while a row of variables stands for an element.
pub(super) struct Bound<'b> {
    pub element: Symbolic<'b>,
    pub row: Row,
    /// That the row spells an element at all.
    pub valid: Bit,
}

impl<'b> Diagrams<'b> {
    /// Variables for an element of `ty` that no bound local uses.
    pub(super) fn fresh(&mut self, ty: &Type) -> Evaluated<Row> {
        let known = self.ranks.iter().position(|(known, _)| known.is_spelt_like(ty));
        let place = match known {
            Some(place) => place,
            None if width(ty).is_none() => {
                return unsuited(format!("an element of {} takes more than {MAX_WIDTH} bits", ty.blame()));
            }
            None => {
                let Some(ranks) = self.layout.ranks(ty) else {
                    return unsuited(format!("the variable order has no place for `{ty}`"));
                };
                self.ranks.push((ty.clone(), ranks));
                self.ranks.len() - 1
            }
        };
        let (mut taken, tracks) = (self.taken.clone(), self.tracks);
        let lowest_free = |rank: &u32| (rank * tracks..(rank + 1) * tracks).find(|&track| !taken.put(track as usize));
        let row: Option<Row> = self.ranks[place].1.iter().map(lowest_free).collect();
        self.needs_tracks |= row.is_none();
        row.map_or_else(|| unsuited(format!("too many variables of `{ty}` are bound at once")), Ok)
    }

    /// Runs `work` with these variables taken.
    pub(super) fn taking<T>(&mut self, row: &[Variable], work: impl FnOnce(&mut Self) -> T) -> T {
        row.iter().for_each(|&variable| self.taken.insert(variable as usize));
        let result = work(self);
        row.iter().for_each(|&variable| self.taken.remove(variable as usize));
        result
    }

    /// Any number that the variables can spell, from the least of `ty` up.
    fn word(&self, ty: &Type, row: &[Variable]) -> Word {
        let (low, bits) =
            (BigInt::from(LeafOrder::of(ty).bounds().0), row.iter().rev().map(|&bit| self.formulas.variable(bit)));
        Word { high: &low + (BigInt::from(1) << row.len()) - 1, low, bits: bits.collect() }
    }

    /// The condition that `row` spells an element of `ty`.
    pub(super) fn valid(&mut self, ty: &Type, row: &Row) -> Evaluated<Bit> {
        fn build(diagrams: &Diagrams, ty: &Type, row: &[Variable]) -> Result<Bit, Stop> {
            let formulas = &diagrams.formulas;
            match ty {
                Type::Bool | Type::Set(_) => Ok(formulas.constant(true)),
                _ if parts(ty).is_some() => split(ty, row)
                    .into_iter()
                    .rev()
                    .try_fold(formulas.constant(true), |all, (ty, row)| formulas.and(&build(diagrams, ty, row)?, &all)),
                _ => diagrams.word(ty, row).at_most(formulas, &Word::constant(LeafOrder::of(ty).bounds().1.into())),
            }
        }
        let bdds = self.formulas.bdds;
        let space = match ty {
            Type::Vertex(space) => Some(space),
            _ if ty.has_vertices() => {
                let both = |all, (ty, row): (&Type, &[Variable])| {
                    self.valid(ty, &row.into()).and_then(|own| Ok(self.formulas.and(&own, &all)?))
                };
                let any = Bit::Fixed(bdds.constant(true));
                return split(ty, row).into_iter().rev().try_fold(any, both);
            }
            _ => None,
        };
        let key = (row.clone(), space.map(|space| space.item));
        if let Some(valid) = self.valid.get(&key) {
            return Ok(valid.clone());
        }
        let valid = match space.map(|space| space.diagram.get()) {
            Some(Some(reachable)) => Bit::Fixed(reachable.import(bdds, row)?),
            Some(None) => return unsuited(format!("`{ty}` has not been explored on BDDs")),
            None => build(self, ty, row)?,
        };
        Ok(self.valid.entry(key).or_insert(valid).clone())
    }

    /// The element that `row` spells. Its variables must be taken.
    pub(super) fn element(&mut self, ty: &Type, row: &[Variable]) -> Evaluated<Symbolic<'b>> {
        let ty = ty.plain();
        match ty {
            Type::Bool => Ok(Term::Bit(self.formulas.variable(row[0]))),
            Type::Set(element) => {
                let (own, mut members, mut code) = (self.fresh(element)?, self.formulas.constant(false), Vec::new());
                for (index, &variable) in (0..).zip(row.iter().rev()) {
                    encode(&Value::at(index, element), element, &mut code);
                    let literal = |all, (&bit, truth): (&Variable, bool)| {
                        self.formulas.and(&self.formulas.negated_if(!truth, &self.formulas.variable(bit))?, &all)
                    };
                    let is_member =
                        own.iter().zip(code.drain(..)).try_fold(self.formulas.variable(variable), literal)?;
                    members = self.formulas.or(&members, &is_member)?;
                }
                Ok(Term::Set(Members { row: own, members }))
            }
            _ if parts(ty).is_some() => split(ty, row).into_iter().map(|(ty, row)| self.element(ty, row)).collect(),
            _ => Ok(Term::of_number(Rc::new(Word { high: LeafOrder::of(ty).bounds().1.into(), ..self.word(ty, row) }))),
        }
    }

    /// The greatest set of type `ty`, on fresh variables.
    pub(super) fn everything(&mut self, ty: &Type) -> Evaluated<Members> {
        let element = ty.element().unwrap_or(ty);
        let row = self.fresh(element)?;
        Ok(Members { members: self.valid(element, &row)?, row })
    }

    /// The members of a set of type `ty`, on the variables `row`.
    pub(super) fn on(&self, set: &Symbolic<'b>, ty: &Type, row: &[Variable]) -> Evaluated<Bit> {
        let (element, mut code) = (ty.element().unwrap_or(ty), Vec::new());
        match set {
            Term::Set(own) if *own.row == *row => Ok(own.members.clone()),
            Term::Set(own) => Ok(self.formulas.substitute(&own.members, &self.formulas.renaming(&own.row, row))?),
            Term::Known(value) if row.len() > u128::BITS as usize => {
                value.set().iter().try_fold(self.formulas.constant(false), |all, index| {
                    let member = self.formulas.bdds.of_row(row, &row_of(&Value::at(index, element), element))?;
                    Ok(self.formulas.or(&all, &Bit::Fixed(member))?)
                })
            }
            Term::Known(value) => {
                let packed = |index| {
                    encode(&Value::at(index, element), element, &mut code);
                    code.drain(..).fold(0, |packed, bit| packed << 1 | u128::from(bit))
                };
                Ok(Bit::Fixed(self.formulas.bdds.of_rows(row, value.set().iter().map(packed))?))
            }
            _ => unreachable!("the checker made this a set"),
        }
    }

    /// A set, on the variables that it is on already unless it is listed.
    pub(super) fn members(&mut self, set: &Symbolic<'b>, ty: &Type) -> Evaluated<Members> {
        if let Term::Set(members) = set {
            return Ok(members.clone());
        }
        let row = self.fresh(ty.element().unwrap_or(ty))?;
        Ok(Members { members: self.on(set, ty, &row)?, row })
    }

    /// What moves a term's `own` row and makes the `others`. A term does not depend on outer variables that it reuses.
    fn moving(&self, own: &[Variable], to: &[Variable], others: &[(Variable, Bdd)]) -> Vec<(Variable, Bdd)> {
        let outer = others.iter().filter(|(variable, _)| !own.contains(variable)).cloned();
        outer.chain(self.formulas.renaming(own, to)).collect()
    }

    /// A term of type `ty` with some variables replaced. Its own rows move out of the way of what replaces those.
    pub(super) fn instantiate(
        &mut self,
        term: &Symbolic<'b>,
        ty: &Type,
        replacements: &[(Variable, Bdd)],
    ) -> Evaluated<Symbolic<'b>> {
        let ty = ty.plain();
        let substitute = |bit: &Bit| self.formulas.substitute(bit, replacements);
        Ok(match term {
            Term::Known(_) => term.clone(),
            Term::Bit(bit) => {
                substitute(bit).map(|bit| self.formulas.as_constant(&bit).map_or(Term::Bit(bit), Term::truth))?
            }
            Term::Number(word) => Term::Number(Rc::new(Word {
                bits: word.bits.iter().map(substitute).collect::<Result<_, _>>()?,
                ..Word::clone(word)
            })),
            Term::Parts(parts) => (0..parts.len())
                .map(|n| self.instantiate(&parts[n], ty.part(n), replacements))
                .collect::<Evaluated<_>>()?,
            Term::Set(set) => {
                let row = self.fresh(ty.element().unwrap_or(ty))?;
                let all = self.moving(&set.row, &row, replacements);
                Term::Set(Members { members: self.formulas.substitute(&set.members, &all)?, row })
            }
            Term::Table(table) => {
                let row = self.fresh(ty.key().unwrap_or(ty))?;
                let all = self.moving(&table.row, &row, replacements);
                let entry = self.taking(&row, |diagrams| diagrams.instantiate(&table.entry, ty.part(0), &all))?;
                Term::Table(Shared::new(Table { row, entry }))
            }
            Term::Faulty(faulty) => {
                let mut causes = faulty.1.clone();
                for cause in &mut causes {
                    cause.when = self.formulas.substitute(&cause.when, replacements)?;
                    let number = cause.value.take().filter(|value| matches!(value, Term::Number(_)));
                    cause.value =
                        number.map(|number| self.instantiate(&number, &Type::Int, replacements)).transpose()?;
                }
                causes.retain(|cause| !self.formulas.is_false(&cause.when));
                self.instantiate(&faulty.0, ty, replacements)?.with_faults(causes)
            }
        })
    }
}

/// The parts of a tuple or map, each with its stretch of the row.
fn split<'t, 'r>(ty: &'t Type, mut row: &'r [Variable]) -> Vec<(&'t Type, &'r [Variable])> {
    let stretch = |position| {
        (ty.part(position), row.split_off(..width(ty.part(position)).unwrap_or(0) as usize).unwrap_or_default())
    };
    (0..parts(ty).unwrap_or(0)).map(stretch).collect()
}

impl<'b> Lowering<'_, '_, Diagrams<'b>> {
    /// Runs `inside` with new variables for an element of `ty`.
    pub(super) fn with_bound<T>(
        &mut self,
        ty: &Type,
        inside: impl FnOnce(&mut Self, &Bound<'b>) -> Evaluated<T>,
    ) -> Evaluated<T> {
        let row = self.algebra.fresh(ty)?;
        let valid = self.algebra.valid(ty, &row)?;
        row.iter().for_each(|&variable| self.algebra.taken.insert(variable as usize));
        let guards = self.frame.guards.len();
        self.frame.guards.push(valid.clone());
        let result = self
            .algebra
            .element(ty, &row)
            .and_then(|element| inside(self, &Bound { element, row: row.clone(), valid }));
        self.frame.guards.truncate(guards);
        row.iter().for_each(|&variable| self.algebra.taken.remove(variable as usize));
        result
    }

    /// Appends the bits of a term as an element of `ty`, and gives the condition that it is one.
    pub(super) fn spell(&mut self, term: &Symbolic<'b>, ty: &Type, row: &mut Vec<Bit>) -> Evaluated<Bit> {
        let (ty, mut fits) = (ty.plain(), self.algebra.formulas.constant(true));
        match ty {
            Type::Bool => row.push(self.bit(term)),
            Type::Set(element) => {
                for index in (0..width(ty).unwrap_or(0)).rev() {
                    let is_member = self.member(&Term::Known(Value::at(index, element)), term, ty)?;
                    row.push(self.bit(&is_member));
                }
            }
            _ if let Some(count) = parts(ty) => {
                for position in 0..count {
                    let part = match ty.key().filter(|_| term.is_table()) {
                        Some(key) => self.entry(term, &Term::Known(Value::at(position as u64, key)), ty)?,
                        None => term.part(position),
                    };
                    let own = self.spell(&part, ty.part(position), row)?;
                    fits = self.algebra.formulas.and(&fits, &own)?;
                }
            }
            _ => {
                let ((low, high), word) = (LeafOrder::of(ty).bounds(), self.number(term)?);
                fits = self.between(term, &Term::integer(low), &Term::integer(high)).map(|fits| self.bit(&fits))?;
                row.extend(word.rebased(&self.algebra.formulas, low.into(), high.into())?.bits.into_iter().rev());
            }
        }
        Ok(fits)
    }

    /// What puts `term` in the place of the element of `ty` on `row`, and where it fits; `None` if the term is dynamic.
    pub(super) fn replacing(
        &mut self,
        row: &[Variable],
        term: &Symbolic<'b>,
        ty: &Type,
    ) -> Evaluated<Option<(Replacements, Bit)>> {
        let mut bits = Vec::with_capacity(row.len());
        let fits = self.spell(term, ty, &mut bits)?;
        Ok(row
            .iter()
            .zip(&bits)
            .map(|(&variable, bit)| Some((variable, bit.fixed()?.clone())))
            .collect::<Option<_>>()
            .zip(Some(fits)))
    }

    /// The least value that a static term takes where `condition` holds, to which that is then narrowed.
    pub(super) fn example(&mut self, term: &Symbolic<'b>, condition: &mut Bit) -> Evaluated<Value> {
        let formulas = &self.algebra.formulas;
        match term {
            Term::Known(value) => Ok(value.clone()),
            Term::Bit(bit) => Ok(formulas.settle(bit, condition)?.into()),
            Term::Number(word) => {
                let code = word.bits.iter().rev().try_fold(BigInt::ZERO, |code, bit| {
                    formulas.settle(bit, condition).map(|bit| code * 2 + u8::from(bit))
                })?;
                Ok((&word.low + code).into())
            }
            Term::Parts(parts) => {
                parts.iter().map(|part| self.example(part, condition)).collect::<Evaluated<_>>().map(Value::Parts)
            }
            Term::Set(_) | Term::Table(_) | Term::Faulty(_) => Ok(Value::Fault(Arc::new(Fault::Upstream))),
        }
    }
}
