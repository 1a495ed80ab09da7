//! Operations on sets as decision diagrams.

use super::compiler::Compiler;
use super::encoding::width;
use super::term::{Family, Term};
use super::word::Word;
use crate::budget::Stop;
use crate::check::Type;
use crate::check::core::{Arithmetic, Comparison, Lean, Member, NodeId, Op};
use crate::engine::symbolic::{Bdd, Diagram, Renaming, Variable};
use crate::eval::failure::{Evaluated, Failure, unsuited};
use std::rc::Rc;

fn element_of(set: &Type) -> &Type {
    set.element().unwrap_or(set)
}

impl Compiler<'_, '_> {
    /// Variables for an element of `ty` that no bound local uses.
    pub(super) fn fresh(&self, ty: &Type) -> Evaluated<Rc<[Variable]>> {
        let bits = self
            .workspace
            .first_tracks(ty)
            .and_then(|first| self.workspace.layout.take(&first, &mut self.context.taken.clone()));
        Ok(bits.ok_or(Failure::Unsuited)?.into())
    }

    /// The greatest set of type `ty`, on fresh variables.
    pub(super) fn everything(&self, ty: &Type) -> Evaluated<Family> {
        let bits = self.fresh(element_of(ty))?;
        Ok(Family { members: self.element(element_of(ty), &mut bits.iter().copied())?.1, bits })
    }

    /// The members, on other variables.
    pub(super) fn on(&self, family: &Family, bits: &[Variable]) -> Evaluated<Bdd> {
        if *family.bits == *bits {
            return Ok(family.members.clone());
        }
        Ok(self.bdds.substitute(&family.members, &self.workspace.renaming(&family.bits, bits))?)
    }

    /// `operation` must keep out what neither set holds.
    pub(super) fn pointwise(
        &self,
        a: &Family,
        b: &Family,
        ty: &Type,
        operation: impl Fn(&Bdd, &Bdd) -> Result<Bdd, Stop>,
    ) -> Evaluated<Term> {
        let bits = self.fresh(element_of(ty))?;
        Ok(Term::Set(Family { members: operation(&self.on(a, &bits)?, &self.on(b, &bits)?)?, bits }))
    }

    pub(super) fn complement(&self, family: &Family, ty: &Type) -> Evaluated<Term> {
        self.pointwise(&self.everything(ty)?, family, ty, |all, set| self.bdds.minus(all, set))
    }

    pub(super) fn set_operation(&mut self, id: NodeId) -> Evaluated<Term> {
        let (program, bdds) = (self.interpreter.program, self.bdds);
        let ty = &program[id].ty;
        match &program[id].op {
            Op::Comprehension(locals, condition) => self.comprehension(locals, *condition),
            // Listing a long literal is quicker than one comparison per member.
            Op::Set(members)
                if program[id].free.is_empty()
                    && members.len() > 16
                    && element_of(ty).size().is_some()
                    && members.iter().all(|m| matches!(m, Member::One(_))) =>
            {
                unsuited()
            }
            Op::Set(members) => self.set_literal(id, members),
            Op::Not(operand, _) => self.term(*operand).and_then(|set| self.complement(set.family(), ty)),
            Op::In(element, set) => {
                let (element, family, ty) = (self.term(*element)?, self.term(*set)?, element_of(&program[*set].ty));
                let ((element, fits), mut row) = (self.fit(&element, ty)?, Vec::new());
                self.spell(&element, ty, &mut row)?;
                let Family { bits, members } = family.family();
                Ok(Term::Bit(bdds.and(&fits, &bdds.substitute(members, &Renaming::new(bits.to_vec(), row))?)?))
            }
            Op::Count(set) => self.term(*set).and_then(|term| self.count(term.family(), self.is_parametric(*set))),
            Op::Converse(relation) => {
                let Family { bits, members } = self.term(*relation)?.family().clone();
                let (first, second) =
                    bits.split_at(width(&element_of(ty).columns()[1]).ok_or(Failure::Unsuited)? as usize);
                Ok(Term::Set(Family { bits: [second, first].concat().into(), members }))
            }
            &Op::Modal { lean, relation, operand } => self.modal(lean, relation, operand, ty),
            &Op::Force { owned, edges, target } => {
                let (chosen, forced) =
                    (self.modal(Lean::Join, edges, target, ty)?, self.modal(Lean::Meet, edges, target, ty)?);
                let owned = self.term(owned).and_then(|owned| self.on(owned.family(), &self.fresh(element_of(ty))?))?;
                self.pointwise(chosen.family(), forced.family(), ty, |chosen, forced| bdds.ite(&owned, chosen, forced))
            }
            _ => unsuited(),
        }
    }

    fn set_literal(&mut self, id: NodeId, members: &[Member]) -> Evaluated<Term> {
        let ty = element_of(&self.interpreter.program[id].ty);
        let bits = self.fresh(ty)?;
        let (element, valid) = self.element(ty, &mut bits.iter().copied())?;
        let mut any = self.bdds.constant(false);
        for member in members {
            let is_it = match *member {
                Member::One(one) => {
                    self.term(one).and_then(|one| self.compare(Comparison::Equal, &element, &one, ty))?
                }
                Member::Between(low, high) => {
                    let (low, high) = (self.term(low)?, self.term(high)?);
                    let inhabited = low.word().at_most(self.bdds, high.word())?;
                    [&low, &high]
                        .into_iter()
                        .try_for_each(|end| self.require_fit(id, end, ty, &inhabited).map(drop))?;
                    self.between(element.word(), low.word(), high.word())?
                }
            };
            any = self.bdds.or(&any, &is_it)?;
        }
        Ok(Term::Set(Family { bits, members: self.bdds.and(&any, &valid)? }))
    }

    fn count(&self, family: &Family, parametric: bool) -> Evaluated<Term> {
        let bdds = self.bdds;
        if !parametric {
            return Ok(Term::number(Diagram::export(bdds, &family.members, &family.bits)?.count().clone()));
        }
        // Sum the variables out one by one.
        let mut count = Word { low: 0.into(), high: 1.into(), bits: vec![family.members.clone()] };
        for &variable in family.bits.iter().rev() {
            let half = |truth| {
                Ok::<_, Stop>(Word {
                    bits: count.bits.iter().map(|bit| bdds.cofactor(bit, variable, truth)).collect::<Result<_, _>>()?,
                    ..count.clone()
                })
            };
            count = half(false)?.apply(bdds, Arithmetic::Add, &half(true)?)?;
        }
        Ok(count.into())
    }

    fn modal(&mut self, lean: Lean, relation: NodeId, operand: NodeId, ty: &Type) -> Evaluated<Term> {
        let bdds = self.bdds;
        let (rows, targets) = (self.term(relation)?, self.term(operand)?);
        // The relation is the larger diagram, so it stays on its variables unless a bound local has them.
        let mut bits = rows.family().bits.clone();
        if bits.iter().any(|&bit| self.context.taken.contains(bit as usize)) {
            bits = self.fresh(element_of(&self.interpreter.program[relation].ty))?;
        }
        let (kept, contracted) = bits.split_at(bits.len() - targets.family().bits.len());
        // A box fails where some successor is outside.
        let sought = bdds.xor(&self.on(targets.family(), contracted)?, &bdds.constant(lean == Lean::Meet))?;
        let sources = Family {
            bits: kept.into(),
            members: bdds.exists_and(&bdds.cube(contracted)?, &self.on(rows.family(), &bits)?, &sought)?,
        };
        if lean == Lean::Join { Ok(Term::Set(sources)) } else { self.complement(&sources, ty) }
    }
}
