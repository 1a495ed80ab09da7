//! Binders on decision diagrams: by quantifying variables where that can be done, and else value by value.

use super::compiler::Compiler;
use super::term::{Family, Term};
use crate::check::Type;
use crate::check::core::{Fold, Lean, LocalId, NodeId, Op};
use crate::engine::symbolic::{Bdd, Variable};
use crate::eval::failure::{Evaluated, unsuited};
use crate::eval::value::Value;

/// A binder is taken value by value up to this many values.
const MAX_UNROLLED: u64 = 1 << 20;
/// A quantifier over the keys of a map is unrolled up to this many, since reading a map at a variable key is costly.
const MAX_KEYS_UNROLLED: u64 = 1 << 10;

fn holds_map(ty: &Type) -> bool {
    matches!(ty, Type::Map(_)) || matches!(ty, Type::Product(product) if product.components.iter().any(holds_map))
}

impl Compiler<'_, '_> {
    fn row_type(&self, locals: &[LocalId]) -> Type {
        Type::tuple(locals.iter().map(|&local| self.interpreter.program[local].ty.clone()).collect())
    }

    /// Runs `visit` for each value of `locals`, in order.
    pub(super) fn unroll(
        &mut self,
        locals: &[LocalId],
        visit: &mut dyn FnMut(&mut Self) -> Evaluated<()>,
    ) -> Evaluated<()> {
        let row = self.row_type(locals);
        let Some(size) = row.size().filter(|&size| size <= MAX_UNROLLED) else { return unsuited() };
        for index in 0..size {
            for ((&local, value), ty) in locals.iter().zip(Value::at(index, &row).parts()).zip(row.columns()) {
                let term = self.import_value(value, ty)?;
                self.bind(local, term, false);
            }
            visit(self)?;
        }
        Ok(())
    }

    /// Runs `inside` with `locals` on new variables. It gets those, and the condition that they spell elements.
    pub(super) fn with_bound<T>(
        &mut self,
        locals: &[LocalId],
        inside: impl FnOnce(&mut Self, &[Variable], &Bdd) -> Evaluated<T>,
    ) -> Evaluated<T> {
        let row = self.row_type(locals);
        let bits = self.fresh(&row)?;
        let (elements, valid) = self.element(&row, &mut bits.iter().copied())?;
        locals.iter().zip(elements.parts()).for_each(|(&local, term)| self.bind(local, term.clone(), true));
        bits.iter().for_each(|&bit| self.context.taken.insert(bit as usize));
        self.context.domains.push(valid.clone());
        let result = inside(self, &bits, &valid);
        self.context.domains.pop();
        bits.iter().for_each(|&bit| self.context.taken.remove(bit as usize));
        result
    }

    pub(super) fn comprehension(&mut self, locals: &[LocalId], condition: NodeId) -> Evaluated<Term> {
        self.with_bound(locals, |compiler, bits, valid| {
            let members = compiler.bdds.and(&compiler.truth(condition)?, valid)?;
            Ok(Term::Set(Family { bits: bits.into(), members }))
        })
    }

    fn filter(&mut self, fold: &Fold) -> Evaluated<Bdd> {
        fold.filter.map_or(Ok(self.bdds.constant(true)), |filter| self.truth(filter))
    }

    /// Two conditions that together say where a quantifier's body has the value that decides it.
    pub(super) fn deciding(&mut self, fold: &Fold, valid: &Bdd) -> Evaluated<[Bdd; 2]> {
        let bdds = self.bdds;
        let decides = |body: &Bdd| bdds.xor(body, &bdds.constant(fold.lean == Lean::Meet));
        // The last operand is kept apart, so that a relational product can do without the whole conjunction.
        let operands = match &self.interpreter.program[fold.body].op {
            Op::Combine(lean, operands) if *lean == fold.lean.dual() => operands,
            _ => std::slice::from_ref(&fold.body),
        };
        let (mut before, mut last) = (valid.clone(), self.filter(fold)?);
        for &operand in operands {
            before = bdds.and(&before, &last)?;
            let Some(next) = self.guarded(&before, operand)? else { break };
            last = decides(next.bit())?;
        }
        Ok([before, last])
    }

    pub(super) fn fold(&mut self, id: NodeId, fold: &Fold) -> Evaluated<Term> {
        let (program, bdds) = (self.interpreter.program, self.bdds);
        let ty = &program[id].ty;
        let ranges_over_keys = self.row_type(&fold.locals).size().is_some_and(|size| size <= MAX_KEYS_UNROLLED)
            && fold.locals.iter().all(|&local| !holds_map(&program[local].ty))
            && program[id].free.iter().any(|&local| holds_map(&program[local].ty));
        let negate_for_meet = |f: &Bdd| bdds.xor(f, &bdds.constant(fold.lean == Lean::Meet));
        match ty {
            _ if ranges_over_keys => self.unrolled_fold(fold, ty),
            Type::Bool => self.with_bound(&fold.locals, |compiler, bits, valid| {
                let [before, last] = compiler.deciding(fold, valid)?;
                Ok(Term::Bit(negate_for_meet(&bdds.exists_and(&bdds.cube(bits)?, &before, &last)?)?))
            }),
            Type::Set(_) => self.with_bound(&fold.locals, |compiler, bits, valid| {
                let (range, all) = (bdds.and(&compiler.filter(fold)?, valid)?, compiler.everything(ty)?);
                let Some(body) = compiler.guarded(&range, fold.body)? else { return compiler.unit(fold.lean, ty) };
                let deciding = negate_for_meet(&compiler.on(body.family(), &all.bits)?)?;
                let members =
                    bdds.and(&all.members, &negate_for_meet(&bdds.exists_and(&bdds.cube(bits)?, &range, &deciding)?)?)?;
                Ok(Term::Set(Family { members, ..all }))
            }),
            _ => self.unrolled_fold(fold, ty),
        }
    }

    fn unrolled_fold(&mut self, fold: &Fold, ty: &Type) -> Evaluated<Term> {
        let mut result = fold.start.map(|start| self.term(start)).transpose()?;
        self.unroll(&fold.locals, &mut |compiler| {
            let filter = compiler.filter(fold)?;
            let Some(body) = compiler.guarded(&filter, fold.body)? else { return Ok(()) };
            result = Some(match &result {
                Some(so_far) => {
                    compiler.select(&filter, &compiler.combine(fold.lean, so_far, &body, ty)?, so_far, ty)?
                }
                None if compiler.bdds.as_constant(&filter).is_some() => body,
                None => return unsuited(),
            });
            Ok(())
        })?;
        result.map_or_else(unsuited, Ok)
    }
}
