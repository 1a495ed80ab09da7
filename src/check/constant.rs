//! Numbers that a type needs, such as the bounds of a range. The interpreter computes them, under the budget.

use super::checker::Checker;
use crate::diagnostic::{Code, Diagnostic};
use crate::eval::{Environment, Interpreter, Scope};
use crate::ir::{ItemId, NodeId, Op, Type};
use crate::runtime::deeper;
use crate::syntax::ast::Expr;
use crate::value::{Answer, Evaluated, Failure, Fault, Need, Value};
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

/// The constants that have been needed so far; `None` for one that is a fault.
#[derive(Default)]
pub(super) struct Constants {
    values: FxHashMap<ItemId, Option<Value>>,
    scope: Option<Scope>,
}

impl Environment for Constants {
    fn item(&self, item: ItemId, _: usize) -> Evaluated<Answer> {
        let value = self.values.get(&item).ok_or(Failure::Needs(Need::Item(item)))?;
        Ok(Answer::Listed(value.clone().ok_or(Fault::Upstream)?))
    }
}

impl Checker<'_> {
    /// Checks that `expr` is a constant that fits in 64 bits. `role` is such as "the bound of a range".
    pub(super) fn constant_number(&mut self, expr: &Expr, role: &str) -> Option<i64> {
        let node = self.check(expr, &Type::Int);
        let diagnostic = match self.constant(node).map(|value| value.to_i64()) {
            Some(Some(value)) => return Some(value),
            Some(None) => Diagnostic::new(Code::Limit, expr.span, format!("{role} must fit in 64 bits"))
                .hint("a tuple or a map of smaller ranges can have any size"),
            None if self.stop.is_some() || matches!(self.program[node].op, Op::Error) => return None,
            None if self.program.mentioned(vec![node]).any(|item| self.program[item].broken) => return None,
            None => Diagnostic::new(Code::BadDomain, expr.span, format!("{role} must be a constant number"))
                .hint("use numbers, arithmetic that does not divide by zero, and `let`s made of those"),
        };
        self.report(diagnostic);
        None
    }

    /// The value of a number, or 0 or 1 for a truth value, if that takes no sets, maps or variables.
    pub(super) fn constant(&mut self, id: NodeId) -> Option<BigInt> {
        let node = &self.program[id];
        let is_constant = node.scalar && node.free.is_empty() && (node.ty.is_number() || matches!(node.ty, Type::Bool));
        is_constant.then(|| self.fold(id))?.map(|value| value.number())
    }

    fn fold(&mut self, node: NodeId) -> Option<Value> {
        loop {
            let scope = self.constants.scope.take().unwrap_or_default();
            let mut interpreter = Interpreter::new(&self.program, &self.constants, self.budget, scope);
            let value = interpreter.whole(node);
            self.constants.scope = Some(interpreter.scope);
            match value.map_err(|failure| (failure.is_fatal(), *failure)) {
                Err((_, Failure::Needs(Need::Item(item)))) => {
                    let value = deeper(|| self.fold(self.program[item].roots()[0]));
                    self.constants.values.insert(item, value);
                }
                Err((true, Failure::Stop(stop))) => return self.stop.replace(stop).and(None),
                value => return value.ok(),
            }
        }
    }
}
