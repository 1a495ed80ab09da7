//! Operands that must have the same shape, such as the sides of a comparison or the branches of an `if`.

use super::guess::widest;
use crate::check::checker::Checker;
use crate::check::expression::{NeedsContext, Want, bare};
use crate::ir::{NodeId, Type};
use crate::syntax::ast::{BinderKind, Expr, ExprKind};

impl Checker<'_> {
    /// The nodes, and the type that holds them all.
    pub fn peers(&mut self, exprs: &[&Expr], want: Want) -> Result<(Vec<NodeId>, Type), NeedsContext> {
        let (peers, shape) = self.shaped_alike(exprs, want)?;
        let types: Vec<Type> = peers.iter().map(|&node| self.ty(node)).filter(|ty| !ty.is_error()).collect();
        if let Some(finite) = hull(types.iter().filter(|ty| ty.is_finite())).filter(|_| peers.len() > 1) {
            let finite = types.iter().fold(finite, |finite, ty| covering(&finite, ty));
            peers.iter().for_each(|&node| self.cover(node, &finite));
        }
        // A range that nobody wrote is no better than `int`.
        let ty = hull(&types).map(|hull| if types.iter().any(|ty| hull.within(ty)) { hull } else { hull.widened() });
        Ok((peers, ty.filter(|_| !shape.is_error()).unwrap_or(Type::Error)))
    }

    /// The nodes, and the context that they were given.
    pub fn shaped_alike(&mut self, exprs: &[&Expr], want: Want) -> Result<(Vec<NodeId>, Type), NeedsContext> {
        let mut nodes: Vec<Option<NodeId>> = vec![None; exprs.len()];
        let shape = match want {
            // `int` has no `top` or `bot`, but a peer may have a range that does.
            Want::Type(Type::Int)
                if exprs.iter().any(|expr| matches!(bare(expr).kind, ExprKind::Top | ExprKind::Bot)) =>
            {
                self.infer_some(exprs, &mut nodes, Want::Infer).ok().filter(Type::is_number).unwrap_or(Type::Int)
            }
            Want::Type(ty) => ty.clone(),
            _ => self.infer_some(exprs, &mut nodes, want)?,
        };
        // A state beside a vertex need not be one.
        let context = shape.plain().clone();
        let is_loose = self.loose_hint || want.ty().is_none();
        let mut peers = Vec::with_capacity(exprs.len());
        for (expr, node) in exprs.iter().zip(nodes) {
            let node = node.unwrap_or_else(|| {
                let is_name = matches!(bare(expr).kind, ExprKind::Name(_));
                self.hinted_as(expr, if is_name { &shape } else { &context }, is_loose)
            });
            peers.push(self.require_shape(node, &shape));
        }
        Ok((peers, shape))
    }

    /// Elaborates those of `exprs` that need no context, and gives the type that is the context of the others.
    fn infer_some(&mut self, exprs: &[&Expr], nodes: &mut [Option<NodeId>], want: Want) -> Result<Type, NeedsContext> {
        let mut missing = None;
        // These could have several types, so they wait for that of any other operand.
        let adapts =
            |expr: &Expr| matches!(bare(expr).kind, ExprKind::Set(_) | ExprKind::Binder { kind: BinderKind::Fn, .. });
        for adaptable in [false, true] {
            if adaptable && nodes.iter().flatten().any(|&node| self.program[node].ty.has_collection()) {
                break;
            }
            for (expr, node) in exprs.iter().zip(nodes.iter_mut()).filter(|(expr, _)| adapts(expr) == adaptable) {
                *node = self.attempt(expr, Want::Infer).map_err(|cause| missing.get_or_insert(cause)).ok();
            }
        }
        if matches!(want, Want::Guess) && nodes.iter().all(Option::is_none) {
            let mark = self.mark();
            for (expr, node) in exprs.iter().zip(nodes.iter_mut()) {
                *node = self.attempt(expr, Want::Guess).ok();
            }
            let sets = nodes.iter().flatten().map(|&node| self.ty(node)).filter(|ty| ty.element().is_some());
            if let Some(widest) =
                sets.reduce(|a, b| widest(&a, &b)).filter(|_| self.guesses.live.len() > mark.guesses && exprs.len() > 1)
            {
                // Sets of numbers: all of them have a say in the guess.
                let guesses = self.guesses.live.split_off(mark.guesses);
                self.roll_back(mark);
                self.guesses.live.extend(guesses.into_iter().map(|guess| guess.widened_to(&widest)));
                nodes.fill(None);
                return Ok(widest);
            }
        }
        // A number that names a vertex is written like any other, so a named type outranks numbers.
        let rank = |ty: &Type| (ty.is_error(), !ty.is_finite(), ty.is_number());
        let types: Vec<Type> = nodes.iter().flatten().map(|&node| self.ty(node)).collect();
        let best = types.iter().map(rank).min();
        match (hull(types.iter().filter(|ty| Some(rank(ty)) == best)), missing) {
            (None, Some(missing)) => Err(missing),
            (ty, _) => Ok(ty.unwrap_or(Type::Error)),
        }
    }
}

/// `finite`, widened by the ranges in `other`, which may stand beside an `int` in a tuple.
fn covering(finite: &Type, other: &Type) -> Type {
    match (finite, other) {
        _ if other.is_finite() => finite.hull(other),
        (Type::Product(own), Type::Product(other)) if own.components.len() == other.components.len() => {
            let components = own.components.iter().zip(&other.components).map(|(own, other)| covering(own, other));
            finite.hull(&Type::product(components.collect(), own.fields.clone()))
        }
        _ => finite.clone(),
    }
}

fn hull<'t>(types: impl IntoIterator<Item = &'t Type>) -> Option<Type> {
    types.into_iter().cloned().reduce(|a, b| a.hull(&b))
}
