//! The types of variables that have no annotation.
//!
//! No order among the uses may matter. So a binder's body is first tried with the variable as a *hole*, which takes
//! note of the type that each use wants, and the variable gets the hull of those. Uses that show only once other
//! variables have types, such as `x == y`, widen it further, and then the whole declaration is checked again.
//!
//! `peers` finds the common type of operands, and `guess` a domain for numbers that have none.

mod guess;
mod peers;

pub(super) use guess::{Guesses, is_made_up};

use super::checker::Checker;
use crate::diagnostic::Span;
use crate::ir::{LocalId, NodeId, Op, Type};
use crate::runtime::deeper;
use guess::Guess;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Parameter,
    /// It ranges over its type, which must be finite.
    Ranging,
    Fixpoint,
}

#[derive(Default)]
pub(super) struct Inference {
    /// By the span of their name.
    variables: FxHashMap<Span, Inferred>,
    /// How many trial runs are under way.
    trials: u32,
    /// A variable has outgrown the type that it was checked with.
    widened: bool,
    /// Some parameter was made an `int` for its arithmetic, though other uses gave it a range.
    has_loosened: bool,
    keeps_ranges: bool,
    /// The type that the left side of an `in` suggests for its right side, while that is checked.
    pub suggested: Option<Type>,
}

struct Inferred {
    role: Role,
    ty: Option<Type>,
    /// The hull of the finite types that the uses of the hole want.
    wanted: Option<Type>,
    /// The same for sets that `in` suggests, and for the types that are guesses. They are the last resort.
    suggested: Option<Type>,
    guessed: Option<Type>,
    unbounded: Option<Type>,
    guesses: Vec<Guess>,
}

fn widen(known: &mut Option<Type>, ty: &Type) {
    *known = Some(known.as_ref().map_or_else(|| ty.clone(), |known| known.hull(ty)));
}

impl Checker<'_> {
    /// Runs `check` until no inferred type changes.
    pub(super) fn until_settled<T>(&mut self, mut check: impl FnMut(&mut Self) -> T) -> T {
        (self.inference.has_loosened, self.inference.keeps_ranges) = (false, false);
        loop {
            let (mark, enumerations) = (self.mark(), self.names.enumerations.len());
            let checked = check(self);
            if self.inference.has_loosened && !self.inference.keeps_ranges && self.has_failed(&mark) {
                // The body needs the range after all, as `{n}` or `n == top` do.
                self.inference.keeps_ranges = true;
            } else if !std::mem::take(&mut self.inference.widened) || self.fuel == 0 {
                return checked;
            }
            self.names.own.retain(|_, id| (id.0 as usize) < mark.index.definitions);
            self.names.enumerations.truncate(enumerations);
            self.roll_back(mark);
        }
    }

    /// Runs `check` for what it shows about holes, and for nothing else.
    pub(super) fn trial<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.mark();
        self.inference.trials += 1;
        let found = check(self);
        self.inference.trials -= 1;
        self.roll_back(mark);
        found
    }

    /// The type of a variable without annotation, as far as it is known. From now on its uses are noted.
    pub(super) fn inferred(&mut self, name: Span, role: Role) -> Option<Type> {
        let blank = || Inferred {
            role,
            ty: None,
            wanted: None,
            suggested: None,
            guessed: None,
            unbounded: None,
            guesses: Vec::new(),
        };
        let variable = self.inference.variables.entry(name).or_insert_with(blank);
        let ty = variable.ty.clone()?;
        self.guesses.live.extend(variable.guesses.iter().cloned());
        let loosened = variable
            .unbounded
            .as_ref()
            .filter(|int| role == Role::Parameter && !self.inference.keeps_ranges && int.same_shape(&ty));
        self.inference.has_loosened |= loosened.is_some() && ty.is_finite();
        Some(loosened.map_or(ty.clone(), |int| ty.hull(int)))
    }

    /// The range that the uses of an `int` parameter would have given it.
    pub(super) fn range_of_uses(&self, parameter: LocalId) -> Option<Type> {
        let parameter = &self.program[parameter];
        self.inference
            .variables
            .get(&parameter.span)?
            .ty
            .clone()
            .filter(|ty| ty.is_finite() && !parameter.ty.is_finite())
    }

    pub(super) fn is_hole(&self, local: LocalId) -> bool {
        let local = &self.program[local];
        local.ty.is_error() && self.inference.variables.get(&local.span).is_some_and(|variable| variable.ty.is_none())
    }

    /// Notes that a use of a hole wants this type.
    pub(super) fn want(&mut self, name: Span, ty: &Type) {
        let Some(variable) = self.inference.variables.get_mut(&name).filter(|_| !ty.is_error()) else { return };
        let guesses = self.guesses.behind(ty);
        match () {
            _ if !ty.is_finite() => widen(&mut variable.unbounded, ty),
            _ if guesses.is_empty()
                && self.inference.suggested.as_ref().is_some_and(|suggested| suggested.same(ty))
                && let Some(element) = ty.element() =>
            {
                let known = variable.suggested.as_ref().and_then(Type::element);
                variable.suggested = Some(Type::set(known.map_or(element.clone(), |known| known.hull(element))));
            }
            _ if guesses.is_empty() => widen(&mut variable.wanted, ty),
            _ => {
                variable.guessed = Some(variable.guessed.as_ref().map_or(ty.clone(), |known| guess::widest(known, ty)));
                variable.guesses.extend(guesses);
            }
        }
    }

    /// Gives a hole the type that its uses want, if they do. Guesses count only as the `last_resort`.
    pub(super) fn fill(&mut self, name: Span, last_resort: bool) -> Option<Type> {
        let variable = self.inference.variables.get_mut(&name)?;
        if variable.wanted.is_some() || variable.suggested.is_some() {
            variable.guesses.clear();
        }
        let unbounded = variable.unbounded.as_ref().filter(|_| variable.role == Role::Parameter);
        let weak = variable.suggested.as_ref().or(variable.guessed.as_ref()).or(unbounded).filter(|_| last_resort);
        variable.ty = variable.wanted.as_ref().or(weak).cloned();
        let role = variable.role;
        self.inferred(name, role)
    }

    /// Closes a hole that nothing filled, so that its uses raise no further errors.
    pub(super) fn abandon(&mut self, name: Span) -> Type {
        self.inference.variables.remove(&name);
        Type::Error
    }

    /// Widens the inferred variables that `node` may be, so that they cover `ty`.
    pub(super) fn cover(&mut self, node: NodeId, ty: &Type) {
        if self.inference.trials > 0
            || self.inference.variables.is_empty()
            || !ty.columns().iter().any(|ty| ty.is_number() || ty.columns().len() > 1)
        {
            return;
        }
        let parts: Vec<(NodeId, &Type)> = match &self.program[node].op {
            Op::Local(local) => return self.cover_variable(self.program[*local].span, ty),
            Op::Tuple(components) => components.iter().copied().zip(ty.columns()).collect(),
            Op::Combine(_, operands) => operands.iter().map(|&operand| (operand, ty)).collect(),
            Op::If(_, then, otherwise) => vec![(*then, ty), (*otherwise, ty)],
            Op::Match(_, arms) => arms.iter().map(|arm| (arm.1, ty)).collect(),
            Op::Let(binding) => vec![(binding.body, ty)],
            _ => Vec::new(),
        };
        parts.into_iter().for_each(|(part, ty)| deeper(|| self.cover(part, ty)));
    }

    pub(super) fn cover_variable(&mut self, name: Span, ty: &Type) {
        let Some(Inferred { ty: Some(known), guesses, .. }) = self.inference.variables.get_mut(&name) else { return };
        // Arithmetic says nothing about a range.
        let wider = known.hull(ty);
        if self.inference.trials == 0 && ty.is_finite() && !ty.is_error() && !wider.within(known) {
            (*known, self.inference.widened) = (wider, true);
            guesses.extend(self.guesses.behind(ty));
        }
    }
}
