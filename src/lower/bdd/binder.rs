//! Binders that take all values of their variables at once.

use super::element::Bound;
use super::formula::{Bit, Formulas};
use super::planes::Shape;
use super::{Diagrams, Members, Symbolic, Table};
use crate::engine::symbolic::Variable;
use crate::ir::{Fold, LatticeOp, LocalId, NodeId, Op, Type};
use crate::lower::Algebra;
use crate::lower::bdd::word::Word;
use crate::lower::fault::Cause;
use crate::lower::term::{Shared, Term};
use crate::lower::walk::{Dependence, Lowering};
use crate::value::{Evaluated, Fault, MAX_WIDTH, width};
use std::rc::Rc;

/// A binder over the keys of a map in a state is unrolled up to this many, since reading one at an open key is costly.
pub(super) const MAX_UNROLLED: u64 = 1 << 10;
/// Any other `fn` that gives scalars lists its entries up to this many.
const MAX_LISTED_ENTRIES: u64 = 1 << 6;

impl<'b> Lowering<'_, '_, Diagrams<'b>> {
    /// Whether the binder is better taken value by value.
    pub(super) fn unrolls(&self, id: NodeId) -> bool {
        let (node, scope) = (&self.program[id], &self.interpreter.scope);
        let row = self.program.row_type(node.op.bound());
        let has_entries = |&local: &LocalId| {
            let ty = &self.program[local].ty;
            scope.get(local).is_none() && ty.has_collection() && ty.plain().element().is_none() && !self.is_table(local)
        };
        let limit = match &node.op {
            Op::Comprehension(..) => return false,
            _ if row.has_vertices() => return false,
            _ if !row.has_collection() && node.free.iter().any(has_entries) => {
                if node.ty.key().is_some() {
                    MAX_WIDTH
                } else {
                    MAX_UNROLLED
                }
            }
            Op::Lambda(_, body) if !self.program[*body].ty.has_collection() && !self.is_dynamic(id) => {
                MAX_LISTED_ENTRIES
            }
            _ => 0,
        };
        row.size().is_some_and(|size| size <= limit)
    }

    /// Binds the variables of a binder to the columns of one row.
    pub(super) fn with_locals<T>(
        &mut self,
        id: NodeId,
        inside: impl FnOnce(&mut Self, &Bound<'b>) -> Evaluated<T>,
    ) -> Evaluated<T> {
        let locals = self.program[id].op.bound();
        self.with_bound(&self.program.row_type(locals), |lowering, bound| {
            let (outer, mut rest) = (lowering.algebra.parameters.len(), &bound.row[..]);
            for (position, &local) in locals.iter().enumerate() {
                let ty = &lowering.program[local].ty;
                let term = if locals.len() > 1 { bound.element.part(position) } else { bound.element.clone() };
                let column = rest.split_off(..width(ty).unwrap_or(0) as usize).expect("a row has all its columns");
                let valid = lowering.algebra.valid(ty, &column.into())?;
                lowering.algebra.parameters.push((term.clone(), valid));
                lowering.bind(local, term, Dependence { dynamic: false, parametric: true });
            }
            let result = inside(lowering, bound);
            lowering.algebra.parameters.truncate(outer);
            result
        })
    }

    /// Where the bound variables that a node mentions are elements. At their other codes, a fixpoint might take far
    /// longer than at any that matters.
    pub(super) fn valid_parameters(&self, id: NodeId) -> Evaluated<Bit> {
        let (formulas, mut all) = (&self.algebra.formulas, self.algebra.constant(true));
        for (term, _) in self.open_locals(id).filter(|(_, how)| !how.dynamic) {
            if let Some((_, valid)) = self.algebra.parameters.iter().find(|(bound, _)| bound.is_identical(term)) {
                all = formulas.and(&all, valid)?;
            }
        }
        Ok(all)
    }

    pub(super) fn all_at_once(&mut self, id: NodeId) -> Evaluated<Symbolic<'b>> {
        let node = &self.program[id];
        self.with_locals(id, |lowering, bound| match &node.op {
            Op::Comprehension(_, condition) => {
                lowering.term(*condition).and_then(|holds| lowering.collect(bound, holds))
            }
            Op::Lambda(_, body) => {
                Ok(Term::Table(Shared::new(Table { row: bound.row.clone(), entry: lowering.term(*body)? })))
            }
            Op::Fold(fold) if matches!(node.ty, Type::Bool) => {
                let (range, last) = lowering.instances(fold, bound)?;
                lowering.over_all(fold.lattice_op, &bound.row, &range, last, &Type::Bool)
            }
            Op::Fold(fold) => {
                let filter = fold.filter.map_or(Ok(Term::truth(true)), |filter| lowering.term(filter))?;
                fold.filter.map_or(Ok(()), |node| lowering.assume(node, &filter, true))?;
                let (filter, causes) = filter.split();
                let (range, body) =
                    (lowering.algebra.formulas.and(&bound.valid, &lowering.bit(&filter))?, lowering.term(fold.body)?);
                let mut result = lowering.over_all(fold.lattice_op, &bound.row, &range, body, &node.ty)?;
                if node.ty.element().is_none() {
                    let any =
                        lowering.algebra.formulas.exists_and(&bound.row, &range, &lowering.algebra.constant(true))?;

                    result = lowering.or_empty(id, fold, &any, result)?;
                }
                Ok(result.with_faults(lowering.somewhere(&bound.row, &bound.valid, causes)?))
            }
            &Op::Sum(_, filter, body) => {
                let mut causes = Vec::new();
                let summand = lowering.summand(filter, body, &mut causes)?;
                let summand = lowering
                    .select(&bound.valid, &summand, &Term::integer(0), &Type::Int)
                    .and_then(|summand| lowering.number(&summand))?;
                let total = Word::clone(&summand).sum_over(&lowering.algebra.formulas, &bound.row)?;
                Ok(Term::of_number(Rc::new(total)).with_faults(lowering.somewhere(&bound.row, &bound.valid, causes)?))
            }
            _ => unreachable!("only these bind variables that range"),
        })
    }

    /// A quantifier as a range, and what it says of each element there.
    ///
    /// The last operand is kept apart, so that a relational product can do without the whole conjunction.
    pub(super) fn instances(&mut self, fold: &Fold, bound: &Bound<'b>) -> Evaluated<(Bit, Symbolic<'b>)> {
        let (inner, is_existential) = (fold.lattice_op.dual(), fold.lattice_op == LatticeOp::Join);
        let operands = match &self.program[fold.body].op {
            Op::Combine(lattice_op, operands) if *lattice_op == inner => operands,
            _ => std::slice::from_ref(&fold.body),
        };
        let mut terms = self.conditions(fold, operands)?;
        terms.sort_by_key(|term| matches!(term, Term::Bit(Bit::Gate { .. })));
        let last = terms.pop().expect("a quantifier has a body");
        let before = self.logic(inner, terms)?;
        if let Term::Faulty(_) = before {
            return Ok((bound.valid.clone(), self.logic(inner, vec![before, last])?));
        }
        let formulas = &self.algebra.formulas;
        Ok((formulas.and(&bound.valid, &formulas.negated_if(!is_existential, &self.bit(&before))?)?, last))
    }

    /// The set of the elements for which `holds`.
    pub(super) fn collect(&mut self, bound: &Bound<'b>, holds: Symbolic<'b>) -> Evaluated<Symbolic<'b>> {
        let (holds, causes) = holds.split();
        let members = self.algebra.formulas.and(&self.bit(&holds), &bound.valid)?;
        Ok(Term::Set(Members { row: bound.row.clone(), members }).with_faults(self.somewhere(
            &bound.row,
            &bound.valid,
            causes,
        )?))
    }

    /// The causes, each where it holds for some values of `row` in `range`.
    pub(super) fn somewhere(
        &mut self,
        row: &[Variable],
        range: &Bit,
        causes: Vec<Cause<Diagrams<'b>>>,
    ) -> Evaluated<Vec<Cause<Diagrams<'b>>>> {
        let mut causes = self.only_where(causes, range)?;
        for cause in &mut causes {
            self.pick_example(cause)?;
            cause.when = self.algebra.formulas.exists_and(row, &cause.when, &self.algebra.constant(true))?;
        }
        Ok(causes)
    }

    /// Fixes the number that the message about a cause names.
    pub(super) fn pick_example(&mut self, cause: &mut Cause<Diagrams<'b>>) -> Evaluated<()> {
        if let (Fault::OutOfRange(_, example), Some(value)) = (&mut cause.fault, cause.value.take())
            && cause.when.fixed().is_some()
        {
            *example = self.example(&value, &mut cause.when.clone())?;
        }
        Ok(())
    }

    /// The join or meet of `term` over the values of `row` in `range`. Over none, a number is any.
    pub(super) fn over_all(
        &mut self,
        lattice_op: LatticeOp,
        row: &[Variable],
        range: &Bit,
        term: Symbolic<'b>,
        ty: &Type,
    ) -> Evaluated<Symbolic<'b>> {
        let is_meet = lattice_op == LatticeOp::Meet;
        let over = |formulas: &Formulas, bit: &Bit| {
            formulas.negated_if(is_meet, &formulas.exists_and(row, range, &formulas.negated_if(is_meet, bit)?)?)
        };
        if let Type::Bool = ty {
            let decisive = self.surely(term.clone(), !is_meet)?;
            let decided = self.algebra.formulas.exists_and(row, range, &decisive)?;
            let causes = self.somewhere(row, range, term.split().1)?;
            return self.decided_or_faulty(lattice_op, decided, causes);
        }
        let (term, causes) = term.split();
        let result = match ty {
            Type::Product(_) | Type::Map(_) => self.partwise(&[term], ty, |lowering, mut parts, ty| {
                lowering.over_all(lattice_op, row, range, parts.remove(0), ty)
            })?,
            Type::Set(_) => {
                let all = self.algebra.everything(ty)?;
                let members = over(&self.algebra.formulas, &self.algebra.on(&term, ty, &all.row)?)?;
                Term::Set(Members {
                    members: if is_meet { self.algebra.formulas.and(&all.members, &members)? } else { members },
                    ..all
                })
            }
            _ if ty.lattice().is_some() => {
                let mut planes = Vec::new();
                self.push_planes(&term, ty, &Shape::Flat, &mut planes)?;
                let planes =
                    planes.iter().map(|plane| over(&self.algebra.formulas, plane)).collect::<Result<Vec<_>, _>>()?;
                self.of_planes(&mut planes.into_iter(), ty, &Shape::Flat)?
            }
            _ => Term::of_number(Rc::new(self.number(&term)?.extreme_over(
                &self.algebra.formulas,
                row,
                range,
                !is_meet,
            )?)),
        };
        Ok(result.with_faults(self.somewhere(row, range, causes)?))
    }
}
