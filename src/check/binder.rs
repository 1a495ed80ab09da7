//! Expressions that bind variables, and the inference of those variables' types.

use super::checker::Checker;
use super::core::{Fold, Lean, LocalId, NodeId, Op};
use super::expression::{Elaborated, Unknown, Want};
use super::index::DefinitionKind;
use super::types::Type;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::syntax::ast::{BinderKind, Binding, Expr, Name, Sign};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Parameter,
    /// It ranges over its type, which must be finite.
    Ranging,
    Fixpoint,
}

impl Checker<'_> {
    /// Whether the variable has no annotation and no use has shown its type yet.
    pub(super) fn is_hole(&self, local: LocalId) -> bool {
        let local = &self.program[local];
        local.ty.is_error() && matches!(self.inferred.get(&local.span), Some(None))
    }

    pub(super) fn fill_hole(&mut self, local: LocalId, ty: Type) {
        if !ty.is_error() {
            self.inferred.insert(self.program[local].span, Some(ty.clone()));
            self.program.locals[local.index()].ty = ty;
        }
    }

    pub(super) fn unsolved_hole(&mut self, name: &Name, alternative: &str) -> Type {
        self.inferred.insert(name.span, Some(Type::Error));
        let hint = format!("annotate it, as in `{}: set Node`, {alternative}", name.text);
        self.cannot_infer(Unknown { span: name.span, hint });
        Type::Error
    }

    /// Runs `body` with `bindings` in scope. One without annotation takes its type from `hints`, or else from its uses.
    pub(super) fn with_bindings<T>(
        &mut self,
        bindings: &[Binding],
        role: Role,
        hints: &[Type],
        scope: Span,
        want: Want,
        mut body: impl FnMut(&mut Self) -> Result<T, Unknown>,
    ) -> Result<(Vec<LocalId>, T), Unknown> {
        let mut types: Vec<Option<Type>> = (bindings.iter().enumerate())
            .map(|(position, binding)| match &binding.annotation {
                Some(annotation) => Some(self.annotation(annotation)),
                None => {
                    hints.get(position).cloned().or_else(|| self.inferred.get(&binding.name.span).cloned().flatten())
                }
            })
            .collect();
        // Each trial run may reveal types that the next builds on.
        while types.iter().any(Option::is_none) {
            let mark = self.mark();
            self.bind(bindings, &types, role, scope);
            let _ = body(self);
            self.roll_back(mark);
            let mut progress = false;
            for (ty, binding) in types.iter_mut().zip(bindings).filter(|(ty, _)| ty.is_none()) {
                *ty = self.inferred.get(&binding.name.span).cloned().flatten();
                progress |= ty.is_some();
            }
            if !progress {
                break;
            }
        }
        for (ty, binding) in types.iter_mut().zip(bindings) {
            let name = &binding.name;
            let span = binding.annotation.as_ref().map_or(name.span, |annotation| annotation.span);
            let unknown = || Unknown { span, hint: format!("annotate it, as in `{}: Node`", name.text) };
            *ty = Some(match (ty.take(), role) {
                (None, _) if matches!(want, Want::Infer) => return Err(unknown()),
                (None, _) => {
                    self.inferred.remove(&name.span);
                    self.cannot_infer(unknown());
                    Type::Error
                }
                (Some(ty), Role::Parameter) => ty,
                (Some(ty), Role::Ranging) => self.require_finite(ty, span),
                (Some(ty), Role::Fixpoint) => self.require_lattice(ty, span, "a fixpoint"),
            });
        }
        let outer = self.bound.len();
        let locals = self.bind(bindings, &types, role, scope);
        let result = body(self);
        self.bound.truncate(outer);
        Ok((locals, result?))
    }

    fn bind(&mut self, bindings: &[Binding], types: &[Option<Type>], role: Role, scope: Span) -> Vec<LocalId> {
        let mut locals = Vec::new();
        let mut seen = rustc_hash::FxHashMap::default();
        for (Binding { name, .. }, ty) in bindings.iter().zip(types) {
            if let Some(first) = seen.insert(&name.text, name.span).filter(|_| name.text != "_") {
                self.report_duplicate(&name.text, name.span, first);
            }
            if ty.is_none() {
                self.inferred.insert(name.span, None);
            }
            let ty = ty.clone().unwrap_or(Type::Error);
            let local = self.local(&name.text, ty.clone(), name.span);
            let kind =
                if role == Role::Parameter { DefinitionKind::Parameter(local) } else { DefinitionKind::Bound(local) };
            let definition = self.define(name.text.clone(), kind, name.span, ty);
            self.definition_mut(definition).scope.end = scope.end;
            self.bound.push(definition);
            locals.push(local);
        }
        locals
    }

    fn types_of(&self, locals: &[LocalId]) -> Vec<Type> {
        locals.iter().map(|&local| self.program[local].ty.clone()).collect()
    }

    pub(super) fn comprehension(
        &mut self,
        bindings: &[Binding],
        condition: &Expr,
        span: Span,
        want: Want,
    ) -> Elaborated {
        let hints = spread(want.ty().and_then(Type::element), bindings.len());
        let (locals, condition) = self.with_bindings(bindings, Role::Ranging, hints, span, want, |checker| {
            Ok(checker.check(condition, &Type::Bool))
        })?;
        let ty = self.set_type(Type::row(&self.types_of(&locals)), span);
        Ok(self.node(Op::Comprehension(locals, condition), ty, span))
    }

    pub(super) fn fixpoint(
        &mut self,
        sign: Sign,
        variable: &Binding,
        body: &Expr,
        span: Span,
        want: Want,
    ) -> Elaborated {
        let bindings = std::slice::from_ref(variable);
        let mut hint = want.ty().filter(|ty| ty.is_finite()).cloned();
        if hint.is_none() && variable.annotation.is_none() {
            hint = self.fixpoint_type(bindings, body, span);
            if matches!(want, Want::Guess) {
                hint = hint.or(self.default_type.clone());
            }
        }
        let (locals, body) = self.with_bindings(bindings, Role::Fixpoint, hint.as_slice(), span, want, |checker| {
            let ty = checker.bound.last().map_or(Type::Error, |&variable| checker.index[variable].ty.clone());
            Ok(checker.check(body, &ty))
        })?;
        Ok(self.node(Op::Fixpoint(sign, locals[0], body), self.program[locals[0]].ty.clone(), span))
    }

    /// The type that a fixpoint's body has, or else the one its variable is used at.
    fn fixpoint_type(&mut self, bindings: &[Binding], body: &Expr, span: Span) -> Option<Type> {
        let name = bindings[0].name.span;
        if let Some(Some(known)) = self.inferred.get(&name) {
            return Some(known.clone());
        }
        let mark = self.mark();
        self.bind(bindings, &[None], Role::Fixpoint, span);
        let own = self
            .elaborate(body, Want::Infer)
            .ok()
            .map(|body| self.ty(body))
            .filter(|ty| ty.is_finite() && !ty.is_error());
        self.roll_back(mark);
        let ty = own.or_else(|| self.inferred.get(&name).cloned().flatten());
        self.inferred.insert(name, ty.clone());
        ty
    }

    pub(super) fn binder(
        &mut self,
        kind: BinderKind,
        bindings: &[Binding],
        filter: Option<&Expr>,
        body: &Expr,
        span: Span,
        want: Want,
    ) -> Elaborated {
        let (lean, quantifier) = match kind {
            BinderKind::Fn => return self.lambda(bindings, body, span, want),
            BinderKind::Forall => (Lean::Meet, true),
            BinderKind::Exists => (Lean::Join, true),
            BinderKind::Meet => (Lean::Meet, false),
            BinderKind::Join => (Lean::Join, false),
        };
        let (locals, (filter, body)) = self.with_bindings(bindings, Role::Ranging, &[], span, want, |checker| {
            let filter = filter.map(|filter| checker.check(filter, &Type::Bool));
            let body = if quantifier { checker.check(body, &Type::Bool) } else { checker.peers(&[body], want)?.0[0] };
            Ok((filter, body))
        })?;
        let purpose = if lean == Lean::Join { "`join`" } else { "`meet`" };
        let own = if quantifier { Type::Bool } else { self.require_order(self.ty(body), span, purpose) };
        // The expected lattice says what the result over no elements is, even if the body is arithmetic.
        let lattice = want.ty().filter(|ty| ty.is_finite() && ty.same_shape(&own)).unwrap_or(&own);
        let unit = if lean == Lean::Join { Op::Bot } else { Op::Top };
        let start = lattice.is_finite().then(|| self.node(unit, lattice.clone(), span));
        let ty = if own.within(lattice) && !own.is_error() { lattice.clone() } else { own.widened() };
        Ok(self.node(Op::Fold(Box::new(Fold { lean, locals, filter, body, start })), ty, span))
    }

    /// `fn a, b. e` is a map from pairs, unless a map of maps is expected.
    fn lambda(&mut self, bindings: &[Binding], body: &Expr, span: Span, want: Want) -> Elaborated {
        let expected = if let Want::Type(Type::Map(map)) = want { Some(map) } else { None };
        let hints = spread(expected.map(|map| &map.key), bindings.len());
        if let (Some(map), [first, rest @ ..], []) = (expected, bindings, hints)
            && matches!(map.value, Type::Map(_))
        {
            let (first, key) = (std::slice::from_ref(first), std::slice::from_ref(&map.key));
            let (locals, inner) = self.with_bindings(first, Role::Ranging, key, span, want, |checker| {
                let inner = checker.lambda(rest, body, span, Want::Type(&map.value))?;
                Ok(checker.coerce(inner, &map.value))
            })?;
            let ty = Type::map(self.program[locals[0]].ty.clone(), map.value.clone());
            return Ok(self.node(Op::Lambda(locals, inner), ty, span));
        }
        let (locals, body) =
            self.with_bindings(bindings, Role::Ranging, hints, span, want, |checker| match expected {
                Some(map) => Ok(checker.check(body, &map.value)),
                None => checker.elaborate(body, want.part(|_| None)),
            })?;
        let value = self.map_value_type(body, expected.map(|map| &map.value), want)?;
        let ty = Type::map(Type::row(&self.types_of(&locals)), value);
        Ok(self.node(Op::Lambda(locals, body), ty, span))
    }

    pub(super) fn map_value_type(
        &mut self,
        body: NodeId,
        expected: Option<&Type>,
        want: Want,
    ) -> Result<Type, Unknown> {
        let (ty, span) = (expected.cloned().unwrap_or_else(|| self.ty(body)), self.program[body].span);
        match want {
            _ if ty.is_finite() => Ok(ty),
            Want::Infer => Err(Unknown::at(span)),
            Want::Type(Type::Error) => Ok(Type::Error),
            _ => Ok(self.bad_type(
                Diagnostic::new(Code::CannotInfer, span, "cannot tell the range of this map's values")
                    .hint("annotate the map, as in `let m: Node -> Level = ...`, or use `clamp(..., Level)`"),
            )),
        }
    }
}

/// The types of `count` variables that together make up a `whole`.
fn spread(whole: Option<&Type>, count: usize) -> &[Type] {
    match whole {
        Some(whole) if count == 1 => std::slice::from_ref(whole),
        Some(whole) if whole.columns().len() == count => whole.columns(),
        _ => &[],
    }
}
