//! Expressions that bind variables.

use super::{Elaborated, NeedsContext, Want};
use crate::check::checker::Checker;
use crate::check::index::DefinitionKind;
use crate::check::inference::Role;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::ir::{Fold, LatticeOp, LocalId, NodeId, Op, Type};
use crate::syntax::ast::{BinderKind, Binding, Expr, Sign};

impl Checker<'_> {
    /// Runs `body` with `bindings` in scope. One without annotation takes its type from `hints`, or else from its uses.
    pub fn with_bindings<T>(
        &mut self,
        bindings: &[Binding],
        role: Role,
        hints: &[Type],
        scope: Span,
        want: Want,
        mut body: impl FnMut(&mut Self, Want) -> Result<T, NeedsContext>,
    ) -> Result<(Vec<LocalId>, T), NeedsContext> {
        let mut types: Vec<Option<Type>> = (bindings.iter().enumerate())
            .map(|(position, binding)| match &binding.annotation {
                Some(annotation) => Some(self.annotation(annotation)),
                None => hints.get(position).cloned().or_else(|| self.inferred(binding.name.span, role)),
            })
            .collect();
        // Each trial may reveal types that the next builds on. What is wanted of the result counts only if need be.
        let mut context = if want.ty().is_some() { Want::Guess } else { want };
        while types.iter().any(Option::is_none) {
            self.trial(|checker| {
                checker.bind(bindings, &types, role, scope);
                body(checker, context).is_ok()
            });
            let mut fill = |last_resort| {
                let holes = types.iter_mut().zip(bindings).filter(|(ty, _)| ty.is_none());
                holes
                    .filter_map(|(ty, binding)| {
                        self.fill(binding.name.span, last_resort).map(|found| *ty = Some(found))
                    })
                    .count()
                    > 0
            };
            if fill(false) {
                continue;
            } else if want.ty().is_some_and(|ty| !matches!(ty, Type::Bool)) && context.ty().is_none() {
                context = want;
            } else if !fill(true) {
                break;
            }
        }
        for (ty, binding) in types.iter_mut().zip(bindings) {
            let name = &binding.name;
            let span = binding.annotation.as_ref().map_or(name.span, |annotation| annotation.span);
            let unknown = || NeedsContext { span, hint: format!("annotate it, as in `{}: Node`", name.text) };
            *ty = Some(match (ty.take(), role) {
                (None, _) if matches!(want, Want::Infer) => return Err(unknown()),
                (None, _) => {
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
        let result = body(self, want);
        self.bound.truncate(outer);
        Ok((locals, result?))
    }

    pub fn bind(&mut self, bindings: &[Binding], types: &[Option<Type>], role: Role, scope: Span) -> Vec<LocalId> {
        let mut locals = Vec::new();
        let mut seen = rustc_hash::FxHashMap::default();
        for (Binding { name, .. }, ty) in bindings.iter().zip(types) {
            if let Some(first) = seen.insert(&name.text, name.span).filter(|_| name.text != "_") {
                self.report_duplicate(&name.text, name.span, first);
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

    pub fn comprehension(&mut self, bindings: &[Binding], condition: &Expr, span: Span, want: Want) -> Elaborated {
        let hints = spread(want.ty().and_then(Type::element), bindings.len());
        let (locals, condition) = self.with_bindings(bindings, Role::Ranging, hints, span, want, |checker, _| {
            Ok(checker.check(condition, &Type::Bool))
        })?;
        let ty = self.set_type(self.program.row_type(&locals), span);
        Ok(self.node(Op::Comprehension(locals, condition), ty, span))
    }

    pub fn fixpoint(&mut self, sign: Sign, variable: &Binding, body: &Expr, span: Span, want: Want) -> Elaborated {
        let bindings = std::slice::from_ref(variable);
        let name = variable.name.span;
        if variable.annotation.is_none() && self.inferred(name, Role::Fixpoint).is_none() {
            // The context is a use like any other. Without one, the body may have a type of its own.
            let own = want.ty().filter(|ty| ty.is_finite()).cloned().or_else(|| {
                self.trial(|checker| {
                    checker.bind(bindings, &[None], Role::Fixpoint, span);
                    checker.elaborate(body, Want::Infer).ok().map(|body| checker.ty(body))
                })
            });
            own.iter().for_each(|ty| self.want(name, ty));
            if self.fill(name, false).is_none()
                && let (Want::Guess, Some(ty)) = (want, self.default_type.clone())
            {
                self.want(name, &ty);
                self.fill(name, false);
            }
        }
        // Only numbers can be widened, so any other type that the context asks for is exact.
        let exact = want
            .ty()
            .filter(|ty| ty.is_error() || ty.is_finite() && !ty.columns().iter().any(Type::is_number))
            .cloned();
        want.ty().into_iter().for_each(|ty| self.cover_variable(name, ty));
        let (locals, body) =
            self.with_bindings(bindings, Role::Fixpoint, exact.as_slice(), span, want, |checker, _| {
                let ty = checker.bound.last().map_or(Type::Error, |&variable| checker.index[variable].ty.clone());
                Ok(checker.side(name, body, &ty))
            })?;
        Ok(self.node(Op::Fixpoint(sign, locals[0], body), self.program[locals[0]].ty.clone(), span))
    }

    /// The side that defines the variable at `name`, which has the type `ty` so far.
    pub fn side(&mut self, name: Span, body: &Expr, ty: &Type) -> NodeId {
        let node = self.bounded_by(body, ty);
        self.cover_variable(name, &self.ty(node));
        self.coerce(node, ty)
    }

    pub fn binder(
        &mut self,
        kind: BinderKind,
        bindings: &[Binding],
        filter: Option<&Expr>,
        body: &Expr,
        span: Span,
        want: Want,
    ) -> Elaborated {
        let (lattice_op, quantifier) = match kind {
            BinderKind::Fn => return self.lambda(bindings, body, span, want),
            BinderKind::Sum => return self.sum(bindings, filter, body, span, want),
            BinderKind::Forall => (LatticeOp::Meet, true),
            BinderKind::Exists => (LatticeOp::Join, true),
            BinderKind::Meet => (LatticeOp::Meet, false),
            BinderKind::Join => (LatticeOp::Join, false),
        };
        let (locals, (filter, body)) =
            self.with_bindings(bindings, Role::Ranging, &[], span, want, |checker, want| {
                let filter = filter.map(|filter| checker.check(filter, &Type::Bool));
                let body =
                    if quantifier { checker.check(body, &Type::Bool) } else { checker.peers(&[body], want)?.0[0] };
                Ok((filter, checker.as_state(body)))
            })?;
        let purpose = if lattice_op == LatticeOp::Join { "`join`" } else { "`meet`" };
        let own = if quantifier { Type::Bool } else { self.require_order(self.ty(body), span, purpose) };
        // The expected lattice says what the result over no elements is, even if the body is arithmetic.
        let lattice = want.ty().filter(|ty| ty.is_finite() && ty.same_shape(&own)).unwrap_or(&own);
        let unit = if lattice_op == LatticeOp::Join { Op::Bot } else { Op::Top };
        let empty = lattice.is_finite().then(|| self.node(unit, lattice.clone(), span));
        let ty = if own.within(lattice) && !own.is_error() { lattice.clone() } else { own.widened() };
        let mut fold = Fold { lattice_op, locals, filter, body, empty, capped: !self.loose_hint };
        // A quantifier over vertices alone is compiled, so any other variables get a quantifier inside it.
        let (vertices, others): (Vec<_>, Vec<_>) =
            fold.locals.iter().partition(|&&local| matches!(self.program[local].ty, Type::Vertex(_)));
        if quantifier && vertices.len() == 1 && !others.is_empty() {
            let body = self.node(Op::Fold(Box::new(Fold { locals: others, ..fold.clone() })), ty.clone(), span);
            let empty = empty.map(|unit| self.node(self.program[unit].op.clone(), Type::Bool, span));
            fold = Fold { locals: vertices, filter: None, body, empty, ..fold };
        }
        Ok(self.node(Op::Fold(Box::new(fold)), ty, span))
    }

    fn sum(&mut self, bindings: &[Binding], filter: Option<&Expr>, body: &Expr, span: Span, want: Want) -> Elaborated {
        let (locals, (filter, body)) = self.with_bindings(bindings, Role::Ranging, &[], span, want, |checker, _| {
            let filter = match filter {
                Some(filter) => checker.check(filter, &Type::Bool),
                None => checker.node(Op::Bool(true), Type::Bool, span),
            };
            Ok((filter, checker.check(body, &Type::Int)))
        })?;
        Ok(self.node(Op::Sum(locals, filter, body), Type::Int, span))
    }

    /// `fn a, b. e` is a map from pairs, unless a map of maps is expected.
    fn lambda(&mut self, bindings: &[Binding], body: &Expr, span: Span, want: Want) -> Elaborated {
        let expected = if let Want::Type(Type::Map(map)) = want { Some(map) } else { None };
        let hints = spread(expected.map(|map| &map.key), bindings.len());
        if let (Some(map), [first, rest @ ..], []) = (expected, bindings, hints)
            && matches!(map.value, Type::Map(_))
        {
            let (first, key) = (std::slice::from_ref(first), std::slice::from_ref(&map.key));
            let (locals, inner) = self.with_bindings(first, Role::Ranging, key, span, want, |checker, _| {
                let inner = checker.lambda(rest, body, span, Want::Type(&map.value))?;
                Ok(checker.coerce(inner, &map.value))
            })?;
            let ty = Type::map(self.program[locals[0]].ty.clone(), map.value.clone());
            return Ok(self.node(Op::Lambda(locals, inner), ty, span));
        }
        let (locals, body) =
            self.with_bindings(bindings, Role::Ranging, hints, span, want, |checker, _| match expected {
                Some(map) => Ok(checker.check(body, &map.value)),
                None => checker.elaborate(body, want.part(|_| None)),
            })?;
        let value = self.map_value_type(body, expected.map(|map| &map.value), want)?;
        let ty = Type::map(self.program.row_type(&locals), value);
        Ok(self.node(Op::Lambda(locals, body), ty, span))
    }

    pub fn map_value_type(&mut self, body: NodeId, expected: Option<&Type>, want: Want) -> Result<Type, NeedsContext> {
        let (ty, span) = (expected.cloned().unwrap_or_else(|| self.ty(body)), self.program[body].span);
        match want {
            _ if ty.is_finite() => Ok(ty),
            Want::Infer => Err(NeedsContext::at(span)),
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
