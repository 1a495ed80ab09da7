//! Bidirectional typing of expressions: a type flows in from the context where there is one, and out where not.

//!
//! This file has the ways of asking for an expression, and each other file has the rules for some of its forms.

mod argument;
mod binder;
mod builtin;
mod call;
mod collection;
mod generic;
mod name;
mod operator;
mod pattern;
mod update;

pub(crate) use builtin::{BUILTINS, Builtin, Parameter};

use super::checker::Checker;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::ir::{Node, NodeId, Op, Type};
use crate::runtime::deeper;
use crate::syntax::ast::{Atom, Expr, ExprKind};
use num_traits::ToPrimitive;

/// What the context knows.
#[derive(Clone, Copy)]
pub(in crate::check) enum Want<'t> {
    /// A hint: the expression may still turn out to have another type.
    Type(&'t Type),
    /// Nothing yet. Give up unless the expression has one possible type.
    Infer,
    /// Nothing, and nothing more will come: numbers are now `int`.
    Guess,
}

impl<'t> Want<'t> {
    pub fn ty(self) -> Option<&'t Type> {
        if let Want::Type(ty) = self { Some(ty) } else { None }
    }

    /// Whatever builds a value builds a state, which is then taken for a vertex.
    fn plain(self) -> Want<'t> {
        self.ty().map_or(self, |ty| Want::Type(ty.plain()))
    }

    /// What to ask of a part whose type is `part` of the whole's.
    pub fn part(self, part: impl FnOnce(&'t Type) -> Option<&'t Type>) -> Want<'t> {
        match self {
            Want::Type(Type::Error) | Want::Infer | Want::Guess => self,
            Want::Type(ty) => part(ty).map_or(Want::Guess, Want::Type),
        }
    }
}

/// An expression whose type only a context can give.
pub(in crate::check) struct NeedsContext {
    pub span: Span,
    pub hint: String,
}

impl NeedsContext {
    pub fn at(span: Span) -> NeedsContext {
        NeedsContext { span, hint: "say its type, as in `let Empty: set Node = {}`".into() }
    }
}

pub(in crate::check) type Elaborated = Result<NodeId, NeedsContext>;

/// An expression without its brackets. Every rule that looks at the form of an operand goes through this.
pub(in crate::check) fn bare(mut expr: &Expr) -> &Expr {
    while let ExprKind::Parenthesized(inner) = &expr.kind {
        expr = inner;
    }
    expr
}

impl Checker<'_> {
    /// The expression as a value of `ty`.
    pub fn check(&mut self, expr: &Expr, ty: &Type) -> NodeId {
        let node = self.bounded_by(expr, ty);
        self.coerce(node, ty)
    }

    /// An expression that is about to be fitted or clamped into `ty`.
    pub fn bounded_by(&mut self, expr: &Expr, ty: &Type) -> NodeId {
        let node = self.hinted_as(expr, ty, false);
        self.cover(node, ty);
        node
    }

    pub fn hinted_as(&mut self, expr: &Expr, ty: &Type, is_loose: bool) -> NodeId {
        let outer = std::mem::replace(&mut self.loose_hint, is_loose);
        let node = self.hinted(expr, ty);
        self.loose_hint = outer;
        node
    }

    /// Like `check`, and the node has the type `ty` even if it could have a narrower one.
    pub fn check_as(&mut self, expr: &Expr, ty: &Type) -> NodeId {
        let node = self.check(expr, ty);
        self.retype(node, ty)
    }

    pub fn hinted(&mut self, expr: &Expr, ty: &Type) -> NodeId {
        self.elaborate(expr, Want::Type(ty)).unwrap_or_else(|unknown| match ty {
            Type::Error => self.error_node(expr.span),
            _ => self.cannot_infer(unknown),
        })
    }

    pub fn infer(&mut self, expr: &Expr) -> NodeId {
        self.attempt(expr, Want::Guess).unwrap_or_else(|unknown| self.give_up(&[expr], unknown))
    }

    /// Like `infer`, for a place that looks inside the value.
    pub fn infer_state(&mut self, expr: &Expr) -> NodeId {
        let node = self.infer(expr);
        self.as_state(node)
    }

    /// The state of a vertex; any other node as it is.
    pub fn as_state(&mut self, node: NodeId) -> NodeId {
        match &self.program[node] {
            Node { ty: vertex @ Type::Vertex(_), span, .. } => self.node(Op::Fit(node), vertex.plain().clone(), *span),
            _ => node,
        }
    }

    /// Reports that a type is missing, unless the expressions hold errors that may be the cause.
    pub fn give_up(&mut self, exprs: &[&Expr], unknown: NeedsContext) -> NodeId {
        let reported = self.diagnostics.len();
        for expr in exprs {
            self.hinted(expr, &Type::Error);
        }
        if self.diagnostics.len() > reported { self.error_node(unknown.span) } else { self.cannot_infer(unknown) }
    }

    pub fn cannot_infer(&mut self, NeedsContext { span, hint }: NeedsContext) -> NodeId {
        if self.is_in_damaged_text() {
            return self.error_node(span);
        }
        let text = self.text(span);
        let what = if text.len() <= 30 && !text.contains(['\n', '\r']) { format!("`{text}`") } else { "this".into() };
        self.fail(Diagnostic::new(Code::CannotInfer, span, format!("cannot tell the type of {what}")).hint(hint))
    }

    /// Elaborates, and leaves no trace if that fails.
    pub fn attempt(&mut self, expr: &Expr, want: Want) -> Elaborated {
        let mark = self.mark();
        self.elaborate(expr, want).inspect_err(|_| self.roll_back(mark))
    }

    pub fn elaborate(&mut self, expr: &Expr, want: Want) -> Elaborated {
        if self.fuel == 0 || !self.spend(8) {
            return Ok(self.error_node(expr.span));
        }
        self.fuel -= 1;
        if let (Want::Type(ty), ExprKind::Name(_) | ExprKind::Error) = (want, &expr.kind) {
            self.index.expectations.push((expr.span, ty.plain().clone()));
        }
        let node = deeper(|| self.elaborate_kind(expr, want))?;
        self.index.expressions.push((expr.span, node));
        Ok(node)
    }

    fn elaborate_kind(&mut self, expr: &Expr, want: Want) -> Elaborated {
        let span = expr.span;
        let passes_on = match &expr.kind {
            ExprKind::Name(name) => self.bound.iter().any(|&id| self.index[id].name == name.text),
            kind => matches!(kind, ExprKind::Parenthesized(_) | ExprKind::Let { .. } | ExprKind::Call { .. }),
        };
        let want = if passes_on { want } else { want.plain() };
        match &expr.kind {
            ExprKind::Let { variable, value, body } => self.local_let(variable, value, body, span, want),
            ExprKind::With { base, updates } => self.with(base, updates, span, want),
            ExprKind::Error => Ok(self.error_node(span)),
            ExprKind::Bool(truth) => Ok(self.node(Op::Bool(*truth), Type::Bool, span)),
            ExprKind::Number(number) => self.number(number.clone(), span, want),
            ExprKind::Text(text) => self.bare_element(&Atom::Text(text.clone()), span, want),
            ExprKind::Name(name) => self.name(name, want),
            ExprKind::Top => self.extreme(Op::Top, "top", span, want),
            ExprKind::Bot => self.extreme(Op::Bot, "bot", span, want),
            ExprKind::Parenthesized(inner) => self.elaborate(inner, want),
            ExprKind::Tuple(components) => self.tuple(components, span, want),
            ExprKind::Record(fields) => self.record(fields, span, want),
            ExprKind::Set(items) => self.set_literal(items, span, want),
            ExprKind::Comprehension { bindings, condition } => self.comprehension(bindings, condition, span, want),
            ExprKind::Table(arms) => self.table(arms, span, want),
            ExprKind::Match { subject, arms } => {
                let subject = self.infer_state(subject);
                self.match_arms(subject, arms, span, want)
            }
            ExprKind::Call { callee, arguments } => self.call(callee, arguments, span, want),
            ExprKind::Field { base, field } => Ok(self.field(base, field, span)),
            ExprKind::Prefix { op, op_span, operand } => self.prefix(*op, *op_span, operand, span, want),
            ExprKind::Modal { all, relation, operand } => Ok(self.modal(*all, relation, operand, span, want)),
            ExprKind::Chain { first, rest } => self.chain(first, rest, span, want),
            ExprKind::If { condition, then, otherwise } => {
                let (branches, ty) = self.peers(&[then, otherwise], want)?;
                let condition = self.check(condition, &Type::Bool);
                Ok(self.node(Op::If(condition, branches[0], branches[1]), ty, span))
            }
            ExprKind::Fixpoint { sign, variable, body } => self.fixpoint(*sign, variable, body, span, want),
            ExprKind::Binder { kind, bindings, filter, body } => {
                self.binder(*kind, bindings, filter.as_deref(), body, span, want)
            }
        }
    }

    /// The node, if it has the shape of `ty`.
    pub fn require_shape(&mut self, node: NodeId, ty: &Type) -> NodeId {
        let (found, span) = (self.ty(node), self.program[node].span);
        if found.same_shape(ty) {
            return if matches!(ty, Type::Vertex(_)) { node } else { self.as_state(node) };
        }
        if let (Type::Enum(domain), true) = (ty, found.is_number())
            && let Some(position) =
                self.constant(node).and_then(|number| domain.position(&Atom::Number(number.to_i64()?)))
        {
            return self.node(Op::Element(position), ty.clone(), span);
        }
        self.mismatch(span, ty, &format!("`{found}`"), mismatch_hint(&found, ty))
    }

    pub fn mismatch(&mut self, span: Span, expected: &Type, found: &str, hint: Option<String>) -> NodeId {
        if expected.is_error() {
            return self.error_node(span);
        }
        let mut diagnostic = Diagnostic::new(Code::TypeMismatch, span, format!("expected `{expected}`, found {found}"));
        diagnostic.hint = hint;
        self.fail(diagnostic)
    }

    /// The node as a value of `ty`; numbers that may lie outside it are checked when they are computed.
    pub fn coerce(&mut self, node: NodeId, ty: &Type) -> NodeId {
        let node = self.require_shape(node, ty);
        let (found, span) = (self.ty(node), self.program[node].span);
        if ty.is_error() {
            return self.error_node(span);
        }
        if found.within(ty) {
            return node;
        }
        if let (Op::Int(number), Type::Range(range)) = (&self.program[node].op, ty)
            && number.to_i64().is_none_or(|number| !(range.low..=range.high).contains(&number))
        {
            let hint = format!("`{ty}` goes from {} to {}", range.low, range.high);
            return self.fail(Diagnostic::new(Code::OutOfRange, span, format!("{number} is not in `{ty}`")).hint(hint));
        }
        if let (Op::Tuple(components), Type::Product(_)) = (self.program[node].op.clone(), ty) {
            let components = components.into_iter().zip(ty.columns()).map(|(node, ty)| self.coerce(node, ty)).collect();
            return self.node(Op::Tuple(components), ty.clone(), span);
        }
        self.node(Op::Fit(node), ty.clone(), span)
    }

    /// Gives a node that lies within `ty` exactly that type, for what is later inferred from it.
    pub fn retype(&mut self, node: NodeId, ty: &Type) -> NodeId {
        let found = &self.program[node].ty;
        if !found.is_error() && found.same(ty) && !matches!(ty, Type::Product(_)) {
            self.program.nodes[node.index()].ty = ty.clone();
            return node;
        }
        self.node(Op::Fit(node), ty.clone(), self.program[node].span)
    }
}

fn mismatch_hint(found: &Type, expected: &Type) -> Option<String> {
    Some(match (found, expected) {
        (_, Type::Set(element)) if found.same_shape(element) => "put it in braces to make a set of one element".into(),
        (Type::Set(_), Type::Bool) => {
            "sets combine with `|`, `&` and `!`; `x in X` and `X != {}` are truth values".into()
        }
        (Type::Bool, Type::Set(element)) => format!("`{{ x: {element} | ... }}` is the set where a condition holds"),
        (Type::Set(_), Type::Int | Type::Range(_)) => {
            "`count(X)` is the size of a set, and `|` the union of two".into()
        }
        (Type::Set(element), _) if element.same_shape(expected) => {
            "`x in X` tells whether a set holds an element".into()
        }
        (Type::Set(a), Type::Set(b)) if a.same_shape(b) && matches!(**b, Type::Vertex(_)) => {
            format!("range over the reachable states, as in `{{ s: {b} | ... }}`")
        }
        (Type::Set(a), Type::Set(b)) if a.same_shape(b) => format!("convert it with `{{ x: {b} | x in ... }}`"),
        (Type::Enum(_), Type::Int | Type::Range(_)) => {
            "only a range, such as `domain Node = 0..9`, has arithmetic".into()
        }
        (Type::Map(_), _) => "read a map at a key, as in `m(v)`".into(),
        _ => return None,
    })
}
