//! From kept results to terms, and back.

use super::compiler::Compiler;
use super::encoding::encode;
use super::term::{Family, Term};
use crate::check::Type;
use crate::engine::symbolic::Diagram;
use crate::eval::failure::{Evaluated, unsuited};
use crate::eval::held::Held;
use crate::eval::value::{Value, part_type};
use std::sync::Arc;

/// A set with at most this many elements is kept as a list, which every back end can use.
const MAX_LISTED: u32 = 1 << 12;

impl Compiler<'_, '_> {
    pub(super) fn import(&self, held: &Held, ty: &Type) -> Evaluated<Term> {
        match (held, ty) {
            (Held::Diagram(diagram), Type::Set(element)) => {
                let bits = self.fresh(element)?;
                Ok(Term::Set(Family { members: diagram.import(self.bdds, &bits)?, bits }))
            }
            _ => held.as_listed().map_or_else(unsuited, |value| self.import_value(value, ty)),
        }
    }

    pub(super) fn import_value(&self, value: &Value, ty: &Type) -> Evaluated<Term> {
        self.interpreter.budget.spend(8)?;
        Ok(match (value, ty) {
            (_, Type::Bool) => Term::Bit(self.bdds.constant(value.is_true())),
            (Value::Parts(parts), _) => Term::Parts(
                parts
                    .iter()
                    .enumerate()
                    .map(|(position, part)| self.import_value(part, part_type(ty, position)))
                    .collect::<Evaluated<_>>()?,
            ),
            (Value::Set(set), Type::Set(element)) => {
                let (bits, mut row) = (self.fresh(element)?, Vec::new());
                let code = |index| {
                    encode(&Value::at(index, element), element, &mut row);
                    row.drain(..).fold(0, |code, bit| code << 1 | u128::from(bit))
                };
                Term::Set(Family { members: self.bdds.of_rows(&bits, set.iter().map(code))?, bits })
            }
            _ => Term::number(value.number()),
        })
    }

    /// A term that depends on no bound variable.
    pub(super) fn export(&self, term: &Term, ty: &Type) -> Evaluated<Held> {
        let budget = self.interpreter.budget;
        Ok(Held::Listed(match term {
            Term::Set(Family { bits, members }) => {
                let held = Held::Diagram(Arc::new(Diagram::export(self.bdds, members, bits)?));
                if held.count() > MAX_LISTED.into() || ty.element().and_then(Type::size).is_none() {
                    return Ok(held);
                }
                held.listed(ty, budget)?
            }
            Term::Parts(parts) => {
                let part = |(position, part)| {
                    self.export(part, part_type(ty, position))?.listed(part_type(ty, position), budget)
                };
                Value::Parts(parts.iter().enumerate().map(part).collect::<Evaluated<_>>()?)
            }
            _ => self.example(term, &mut self.bdds.constant(true))?,
        }))
    }
}
