//! Numbers that are known without solving anything, for the bounds of ranges and the like.

use super::checker::Checker;
use super::core::{Comparison, Lean, LocalId, NodeId, Op, deeper};
use super::limits::MAX_INTEGER_BITS;
use super::types::Type;
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::Expr;
use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

/// Larger expressions are left to the evaluator, which has a budget.
const MAX_OPERATORS: u32 = 1 << 20;

impl Checker<'_> {
    /// Checks that `expr` is a constant that fits in 64 bits. `role` is such as "the bound of a range".
    pub(super) fn constant_number(&mut self, expr: &Expr, role: &str) -> Option<i64> {
        let node = self.check(expr, &Type::Int);
        if matches!(self.program[node].op, Op::Error) {
            return None;
        }
        let diagnostic = match self.constant(node).map(|value| value.to_i64()) {
            Some(Some(value)) => return Some(value),
            Some(None) => Diagnostic::new(Code::Limit, expr.span, format!("{role} must fit in 64 bits"))
                .hint("a tuple or a map of smaller ranges can have any size"),
            None if self.program[node].op.item().is_some_and(|item| self.program[item].broken) => return None,
            None => Diagnostic::new(Code::BadDomain, expr.span, format!("{role} must be a constant number"))
                .hint("use numbers, arithmetic that does not divide by zero, and `let`s made of those"),
        };
        self.report(diagnostic);
        None
    }

    /// The value of a number, or 0 or 1 for a truth value.
    pub(super) fn constant(&self, node: NodeId) -> Option<BigInt> {
        (self.program[node].expansion <= MAX_OPERATORS).then(|| self.constant_with(node, &[])).flatten()
    }

    fn constant_with(&self, node: NodeId, arguments: &[(LocalId, BigInt)]) -> Option<BigInt> {
        let value = |node| deeper(|| self.constant_with(node, arguments));
        let node = &self.program[node];
        let result = match (&node.op, &node.ty) {
            (_, ty) if !ty.is_number() && !matches!(ty, Type::Bool) => return None,
            (Op::Int(number), _) => number.clone(),
            (Op::Bool(truth), _) => (*truth).into(),
            (Op::Top, Type::Range(range)) => range.high.into(),
            (Op::Bot, Type::Range(range)) => range.low.into(),
            (Op::Constant(item), _) => self.constants.get(item)?.clone(),
            (Op::Local(local), _) => arguments.iter().find(|(parameter, _)| parameter == local)?.1.clone(),
            (Op::Fit(operand), Type::Range(range)) => {
                value(*operand)?.to_i64().filter(|number| (range.low..=range.high).contains(number))?.into()
            }
            (Op::Clamp(operand), Type::Range(range)) => value(*operand)?.clamp(range.low.into(), range.high.into()),
            (Op::Count(set), _) if matches!(self.program[*set].op, Op::Top) => {
                self.program[*set].ty.element()?.size()?.into()
            }
            (Op::Arithmetic(first, rest), _) => rest.iter().try_fold(value(*first)?, |left, (op, right)| {
                op.apply(&left, &value(*right)?).filter(|result| result.bits() <= MAX_INTEGER_BITS)
            })?,
            (Op::Not(operand, _), _) => value(*operand)?.is_zero().into(),
            (Op::Combine(lean, operands), _) => {
                let values = operands.iter().map(|&operand| value(operand)).collect::<Option<Vec<_>>>()?.into_iter();
                if *lean == Lean::Join { values.max()? } else { values.min()? }
            }
            (Op::Compare(Comparison::Equal, a, b), _) => (value(*a)? == value(*b)?).into(),
            (Op::Compare(Comparison::AtMost, a, b), _) => (value(*a)? <= value(*b)?).into(),
            (Op::Compare(Comparison::Below, a, b), _) => (value(*a)? < value(*b)?).into(),
            (Op::If(condition, then, otherwise), _) => {
                value(if value(*condition)?.is_zero() { *otherwise } else { *then })?
            }
            (Op::Call(function, given), _) => {
                let (parameters, body) = self.program.function(*function);
                let values = parameters.iter().zip(given).map(|(&parameter, &given)| Some((parameter, value(given)?)));
                deeper(|| self.constant_with(body, &values.collect::<Option<Vec<_>>>()?))?
            }
            _ => return None,
        };
        Some(result)
    }
}
