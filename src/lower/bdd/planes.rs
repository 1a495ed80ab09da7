//! A value of any type as a list of sets, its planes, such that a larger value has larger planes.
//!
//! Reading planes back is monotone too, whatever they hold, and undoes cutting them. So fixpoints carry over.

use super::formula::Bit;
use super::{Diagrams, Members, Row, Symbolic, Table};
use crate::engine::symbolic::Variable;
use crate::ir::{Comparison, LatticeOp, Type};
use crate::lower::Algebra;
use crate::lower::term::{Shared, Term};
use crate::lower::walk::Lowering;
use crate::value::{Evaluated, plane_count};
use std::rc::Rc;

/// The variables that the planes of a type have for its keys, elements and numbers.
#[derive(Clone)]
pub(super) enum Shape {
    /// A truth value, or an element of a declared lattice.
    Flat,
    /// A set, or a number with the numbers up to it.
    Row(Row),
    Parts(Vec<Shape>),
    Keyed(Row, Box<Shape>),
}

/// What one plane can hold.
pub(super) struct Extent {
    pub row: Vec<Variable>,
    pub domain: Bit,
}

impl<'b> Diagrams<'b> {
    /// A shape on fresh variables. Each plane's extent is appended, and lies `within` those of the keys around it.
    pub(super) fn shape(&mut self, ty: &Type, within: &Extent, extents: &mut Vec<Extent>) -> Evaluated<Shape> {
        let ty = ty.plain();
        let mut widened = |columns: &Type| {
            let row = self.fresh(columns)?;
            let domain =
                self.valid(columns, &row).and_then(|valid| Ok(self.formulas.and(&within.domain, &valid)?))?;
            Evaluated::Ok((Extent { row: [&within.row[..], &row].concat(), domain }, row))
        };
        match ty {
            Type::Product(_) => ty
                .columns()
                .iter()
                .map(|ty| self.shape(ty, within, extents))
                .collect::<Evaluated<_>>()
                .map(Shape::Parts),
            Type::Map(map) => {
                let (within, row) = widened(&map.key)?;
                let entry = self.taking(&row, |diagrams| diagrams.shape(&map.value, &within, extents))?;
                Ok(Shape::Keyed(row, Box::new(entry)))
            }
            _ if matches!(ty, Type::Bool) || ty.lattice().is_some() => {
                extents.extend(
                    (0..plane_count(ty)).map(|_| Extent { row: within.row.clone(), domain: within.domain.clone() }),
                );
                Ok(Shape::Flat)
            }
            _ => {
                let (extent, row) = widened(ty.element().unwrap_or(ty))?;
                extents.push(extent);
                Ok(Shape::Row(row))
            }
        }
    }

    /// Each extent lies within `domain`.
    pub(super) fn shape_of(&mut self, ty: &Type, domain: Bit) -> Evaluated<(Shape, Vec<Extent>)> {
        let (whole, mut extents) = (Extent { row: Vec::new(), domain }, Vec::new());
        Ok((self.shape(ty, &whole, &mut extents)?, extents))
    }
}

impl<'b> Lowering<'_, '_, Diagrams<'b>> {
    /// Appends the planes of a term without faults. Outside their extents they may hold anything.
    pub(super) fn push_planes(
        &mut self,
        term: &Symbolic<'b>,
        ty: &Type,
        shape: &Shape,
        planes: &mut Vec<Bit>,
    ) -> Evaluated<()> {
        let ty = ty.plain();
        match (shape, ty) {
            (Shape::Flat, _) if let Some(lattice) = ty.lattice() => {
                for &irreducible in &lattice.irreducibles {
                    let is_below = self.compare(Comparison::AtMost, &Term::integer(irreducible.into()), term, ty)?;
                    planes.push(self.bit(&is_below));
                }
            }
            (Shape::Flat, _) => planes.push(self.bit(term)),
            (Shape::Row(row), Type::Set(_)) => planes.push(self.algebra.on(term, ty, row)?),
            (Shape::Row(row), _) => {
                let threshold = self.algebra.element(ty, row)?;
                let is_below = self.compare(Comparison::AtMost, &threshold, term, &Type::Int)?;
                planes.push(self.bit(&is_below));
            }
            (Shape::Parts(parts), _) => {
                (0..parts.len()).try_for_each(|n| self.push_planes(&term.part(n), ty.part(n), &parts[n], planes))?
            }
            (Shape::Keyed(row, entries), _) => {
                row.iter().for_each(|&variable| self.algebra.taken.insert(variable as usize));
                let entry =
                    self.algebra.element(ty.key().unwrap_or(ty), row).and_then(|key| self.entry(term, &key, ty));
                let pushed = entry.and_then(|entry| self.push_planes(&entry, ty.part(0), entries, planes));
                row.iter().for_each(|&variable| self.algebra.taken.remove(variable as usize));
                pushed?;
            }
        }
        Ok(())
    }

    /// Takes the planes of one value from `planes`, which lie within their extents.
    pub(super) fn of_planes(
        &mut self,
        planes: &mut impl Iterator<Item = Bit>,
        ty: &Type,
        shape: &Shape,
    ) -> Evaluated<Symbolic<'b>> {
        let ty = ty.plain();
        let mut next = || planes.next().expect("there is a plane for each extent");
        match (shape, ty) {
            (Shape::Flat, _) if let Some(lattice) = ty.lattice() => {
                let parts: Vec<(u32, Bit)> =
                    lattice.irreducibles.iter().map(|&irreducible| (irreducible, next())).collect();
                // The join is the lowest element that is above all those present.
                let mut elements: Vec<u32> = (0..ty.size().unwrap_or(0) as u32).collect();
                elements
                    .sort_by_cached_key(|&element| parts.iter().filter(|part| !lattice.below(part.0, element)).count());
                elements.into_iter().try_fold(Term::integer(lattice.top.into()), |higher, element| {
                    let beyond = parts
                        .iter()
                        .filter(|part| !lattice.below(part.0, element))
                        .map(|part| part.1.clone())
                        .collect();
                    let is_exceeded = self.algebra.logic(LatticeOp::Join, beyond)?;
                    self.select(&is_exceeded, &higher, &Term::integer(element.into()), ty)
                })
            }
            (Shape::Flat, _) => Ok(self.of_bit(next())),
            (Shape::Row(row), Type::Set(_)) => Ok(Term::Set(Members { row: row.clone(), members: next() })),
            (Shape::Row(row), _) => {
                let threshold = self.algebra.element(ty, row).and_then(|threshold| self.number(&threshold))?;
                Ok(Term::of_number(Rc::new(threshold.extreme_over(&self.algebra.formulas, row, &next(), true)?)))
            }
            (Shape::Parts(parts), _) => {
                (0..parts.len()).map(|n| self.of_planes(planes, ty.part(n), &parts[n])).collect()
            }
            (Shape::Keyed(row, entries), _) => Ok(Term::Table(Shared::new(Table {
                row: row.clone(),
                entry: self.of_planes(planes, ty.part(0), entries)?,
            }))),
        }
    }
}
