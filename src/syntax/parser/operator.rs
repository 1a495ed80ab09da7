//! Infix operators: their precedence, and the flat chains they form.

use super::context::{Claim, Context};
use super::recovery::{extent, position};
use super::{Extra, Input, Rule, Tokens};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::syntax::ast::{Expr, ExprKind, InfixOp, Link, PrefixOp};
use crate::syntax::token::Kind;
use chumsky::input::MapExtra;
use chumsky::pratt::{infix, left};
use chumsky::prelude::*;

/// Loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Iff,
    Implies,
    Or,
    And,
    Comparison,
    Join,
    Meet,
    Sum,
    Product,
}

fn level(op: InfixOp) -> Level {
    use InfixOp::*;
    match op {
        Iff => Level::Iff,
        Implies => Level::Implies,
        Or => Level::Or,
        And => Level::And,
        Eq | Ne | Lt | Le | Gt | Ge | In | NotIn => Level::Comparison,
        Join => Level::Join,
        Meet => Level::Meet,
        Add | Sub => Level::Sum,
        Mul | Div | Rem => Level::Product,
    }
}

fn operator_at(context: &Context, at: usize) -> Option<InfixOp> {
    Some(match context.kind(at) {
        Kind::Iff => InfixOp::Iff,
        Kind::Implies => InfixOp::Implies,
        Kind::Or => InfixOp::Or,
        Kind::And => InfixOp::And,
        Kind::Eq | Kind::Assign => InfixOp::Eq,
        Kind::Ne => InfixOp::Ne,
        Kind::Lt => InfixOp::Lt,
        Kind::Le => InfixOp::Le,
        Kind::Gt if context.claim != Claim::Angle => InfixOp::Gt,
        Kind::Ge => InfixOp::Ge,
        Kind::In => InfixOp::In,
        Kind::NotIn => InfixOp::NotIn,
        Kind::Pipe => InfixOp::Join,
        Kind::Ampersand => InfixOp::Meet,
        Kind::Plus => InfixOp::Add,
        Kind::Minus => InfixOp::Sub,
        Kind::Star => InfixOp::Mul,
        Kind::Slash => InfixOp::Div,
        Kind::Percent => InfixOp::Rem,
        _ => return None,
    })
}

/// Operands with operators from `loosest` on between them. `operand` must always apply.
pub(super) fn operators<'s>(operand: Rule<'s, Expr>, loosest: Level) -> Rule<'s, Expr> {
    use Level::*;
    let levels = [Iff, Implies, Or, And, Comparison, Join, Meet, Sum, Product];
    let table = levels.into_iter().filter(|&this| this >= loosest).map(|this| {
        // Not boxed, since each level is tried after every operand.
        let operator = custom(move |input: &mut Input<'s, '_>| {
            let at = position(input);
            let op = operator_at(input.state(), at).filter(|&op| level(op) == this).ok_or_else(EmptyErr::default)?;
            input.skip();
            Ok((op, at))
        });
        infix(left(this as u16), operator, link)
    });
    operand.pratt(table.collect::<Vec<_>>()).boxed()
}

fn link<'s>(
    left: Expr,
    (op, at): (InfixOp, usize),
    operand: Expr,
    extra: &mut MapExtra<'s, '_, Tokens<'s>, Extra<'s>>,
) -> Expr {
    let span = extent(extra).to(left.span);
    let context: &mut Context = extra.state();
    let link = Link { op, op_span: context.span(at), operand };
    if context.kind(at) == Kind::Assign {
        let error = Diagnostic::new(Code::Syntax, link.op_span, "`=` defines a name; it does not compare");
        context.report(at, error.hint("equality is `==`").fix("Write `==`", link.op_span, "=="));
    }
    if level(op) >= Level::Comparison {
        check_inner_not(context, &link.operand);
    }
    match left.kind {
        ExprKind::Chain { first, mut rest } if level(rest[0].op) == level(op) => {
            if level(op) == Level::Comparison {
                let error = Diagnostic::new(Code::Syntax, link.op_span, "comparisons cannot be chained");
                let error = error.related(rest[0].op_span, "the first comparison");
                context.report(at, error.hint("join them with `and`, as in `a < b and b < c`, or add parentheses"));
            } else {
                rest.push(link);
            }
            Expr { kind: ExprKind::Chain { first, rest }, span }
        }
        _ if level(op) == Level::Comparison => comparison(context, left, link, span),
        _ => Expr { kind: ExprKind::Chain { first: Box::new(left), rest: vec![link] }, span },
    }
}

/// `p == not q` is plain enough, but in `X & not Y | Z` few would guess that `not` takes in `Z`.
fn check_inner_not(context: &mut Context, operand: &Expr) {
    if let ExprKind::Prefix { op: PrefixOp::Not, op_span, operand } = &operand.kind
        && matches!(operand.kind, ExprKind::Chain { .. })
    {
        let error = Diagnostic::new(Code::Syntax, op_span.to(operand.span), "it is unclear how far this `not` reaches");
        context.reject(error.hint("add parentheses, or write `!`, which takes only the next operand"));
    }
}

impl Link {
    /// `¬` binds like `!`, as in `¬X ∩ Y`. Before a comparison that cannot be one of sets, as in `¬ s ∈ X`, it is `not`.
    pub fn negation_takes_it_in(&self) -> bool {
        matches!(self.op, InfixOp::In | InfixOp::NotIn)
            || (level(self.op) == Level::Comparison
                && matches!(self.operand.kind, ExprKind::Number(_) | ExprKind::Text(_)))
    }
}

fn comparison(context: &Context, mut left: Expr, link: Link, span: Span) -> Expr {
    if link.negation_takes_it_in()
        && let Some(op_span) = take_leading_negation(context, &mut left)
    {
        let inner_span = Span { start: left.span.start, ..span };
        let operand = Box::new(comparison(context, left, link, inner_span));
        return Expr { kind: ExprKind::Prefix { op: PrefixOp::Not, op_span, operand }, span };
    }
    Expr { kind: ExprKind::Chain { first: Box::new(left), rest: vec![link] }, span }
}

fn take_leading_negation(context: &Context, expr: &mut Expr) -> Option<Span> {
    match &mut expr.kind {
        ExprKind::Prefix { op_span, operand, .. } if &context.text[op_span.range()] == "¬" => {
            let op_span = *op_span;
            *expr = std::mem::replace(operand, super::expression::missing(op_span));
            Some(op_span)
        }
        ExprKind::Chain { first, .. } => {
            let op_span = take_leading_negation(context, first)?;
            expr.span.start = first.span.start;
            Some(op_span)
        }
        _ => None,
    }
}
