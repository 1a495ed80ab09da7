//! Types for sets of numbers that have no context, such as `let Goal = {1, 2}`.
//!
//! A guess is never allowed to decide an answer. Such a constant is read again wherever its use has a type, and a set
//! whose domain was made up has no complement.

use super::checker::Checker;
use super::core::{ItemId, NodeId, Op};
use super::types::{Range, Type};
use crate::syntax::ast::{Atom, DeclarationKind};
use num_traits::ToPrimitive;
use std::sync::Arc;

fn made_up(low: i64, high: i64) -> Type {
    Type::Range(Arc::new(Range { low, high, name: None, made_up: true }))
}

/// Whether some range in it was never written.
pub(super) fn is_made_up(ty: &Type) -> bool {
    match ty {
        Type::Range(range) => range.made_up,
        Type::Set(element) => is_made_up(element),
        Type::Product(product) => product.components.iter().any(is_made_up),
        _ => false,
    }
}

/// A type for two guesses at once; the first, if they differ in more than their ranges.
pub(super) fn widest(a: &Type, b: &Type) -> Type {
    match (a, b) {
        (Type::Range(_), Type::Range(_)) if a.within(b) && !b.within(a) => b.clone(),
        (Type::Range(x), Type::Range(y)) if !b.within(a) => made_up(x.low.min(y.low), x.high.max(y.high)),
        (Type::Set(a), Type::Set(b)) => Type::set(widest(a, b)),
        (Type::Product(x), Type::Product(y)) if !a.same(b) && x.components.len() == y.components.len() => {
            Type::product(x.components.iter().zip(&y.components).map(|(a, b)| widest(a, b)).collect(), x.fields.clone())
        }
        _ => a.clone(),
    }
}

impl Checker<'_> {
    /// A finite type for constants of type `ty`. Columns without a declared domain share the range that holds them all.
    pub(super) fn guess_numbers(&mut self, nodes: &[NodeId], ty: &Type) -> Option<Type> {
        self.guesses += 1;
        let guess = self.domain_of_numbers(nodes, ty)?;
        let Some(shared) = guess
            .columns()
            .iter()
            .filter(|column| column.is_number() && is_made_up(column))
            .cloned()
            .reduce(|a, b| widest(&a, &b))
        else {
            return Some(guess);
        };
        let Type::Product(product) = &guess else { return Some(guess) };
        let column = |own: &Type| if own.is_number() && is_made_up(own) { shared.clone() } else { own.clone() };
        Some(Type::product(product.components.iter().map(column).collect(), product.fields.clone()))
    }

    /// The one declared domain that holds these constants, or else the smallest range that does.
    fn domain_of_numbers(&self, nodes: &[NodeId], ty: &Type) -> Option<Type> {
        if ty.is_finite() {
            return Some(ty.clone());
        }
        if let Type::Product(product) = ty {
            let column = |position: usize| {
                let component = |node: &NodeId| {
                    if let Op::Tuple(all) = &self.program[*node].op { Some(all[position]) } else { None }
                };
                self.domain_of_numbers(
                    &nodes.iter().map(component).collect::<Option<Vec<_>>>()?,
                    &product.components[position],
                )
            };
            return Some(Type::product(
                (0..product.components.len()).map(column).collect::<Option<_>>()?,
                product.fields.clone(),
            ));
        }
        let numbers: Vec<i64> = nodes.iter().map(|&node| self.constant(node)?.to_i64()).collect::<Option<_>>()?;
        let hull = made_up(*numbers.iter().min()?, *numbers.iter().max()?);
        let mut holders = self.declared_domains().filter(|domain| match domain {
            Type::Enum(domain) => numbers.iter().all(|&number| domain.position(&Atom::Number(number)).is_some()),
            _ => matches!(domain, Type::Range(_)) && hull.within(domain),
        });
        let only = holders.next().filter(|first| holders.all(|other| other.same(first))).cloned();
        Some(only.unwrap_or(hull))
    }

    /// The body of a constant whose type was guessed, read as a value of `ty`.
    pub(super) fn read_again(&mut self, constant: ItemId, ty: &Type) -> Option<NodeId> {
        let DeclarationKind::Let { body, .. } = &self.file.declarations[constant.index()].kind else { return None };
        let (mark, bound) = (self.mark(), std::mem::take(&mut self.bound));
        let node = self.check(body, ty);
        self.bound = bound;
        self.forget_indexed(&mark);
        Some(node)
    }
}
