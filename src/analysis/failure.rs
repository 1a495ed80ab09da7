//! Diagnostics for evaluation that went wrong.

use super::{Snapshot, render};
use crate::budget::Stop;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::ir::{ItemId, Op};
use crate::value::{Failure, Fault, Value};

pub(super) fn describe_stop(stop: &Stop, span: Span) -> Diagnostic {
    Diagnostic { hint: stop.advice(), ..Diagnostic::new(Code::Limit, span, stop.to_string()) }
}

impl Snapshot {
    /// What went wrong in evaluating `item`; `None` if the cause lies in another item, which says so itself.
    pub fn describe_failure(&self, item: ItemId, failure: &Failure) -> Option<Diagnostic> {
        let program = self.program();
        let diagnostic = match failure {
            Failure::Upstream | Failure::Fault(Fault::Upstream) => return None,
            Failure::Stop(stop) => describe_stop(stop, self.heading(item)),
            Failure::Unsuited { reason, .. } => {
                Diagnostic::new(Code::Limit, self.heading(item), format!("this cannot be listed: {reason}"))
                    .hint("use smaller domains, or let `--backend auto` try BDDs")
            }
            Failure::Needs(_) => {
                Diagnostic::new(Code::Internal, self.heading(item), "something that this needs was not computed")
                    .hint("this is a fault in nfe; please report it with this file")
            }
            Failure::Fault(Fault::OutOfRange(node, value)) => {
                let node = &program[*node];
                let ty = node.ty.element().filter(|_| matches!(node.op, Op::Set(_))).unwrap_or(&node.ty);
                let hint = match ty.is_number() && !ty.to_string().contains("..") {
                    true => format!(
                        "`{ty}` is `{}`; use `clamp(..., {ty})`, or guard this with a condition",
                        ty.definition()
                    ),
                    false => "use `clamp`, or guard this with a condition".to_owned(),
                };
                let message = match value {
                    Value::Fault(_) => format!("this comes to a value that is not in `{ty}`"),
                    _ => format!("this comes to {}, which is not in `{ty}`", render::brief(value, ty)),
                };
                Diagnostic::new(Code::OutOfRange, node.span, message).hint(hint)
            }
            Failure::Fault(Fault::DivisionByZero(divisor)) => {
                Diagnostic::new(Code::DivisionByZero, program[*divisor].span, "division by zero")
                    .label("this comes to 0")
                    .hint("guard the division with a condition")
            }
            Failure::Fault(Fault::EmptyFold(fold)) => Diagnostic::new(
                Code::OutOfRange,
                program[*fold].span,
                "this ranges over nothing, and `int` has no least or greatest value",
            )
            .hint("give it a range, as in `clamp(meet ..., Level)`"),
            Failure::Overlap { clauses, vertex } => {
                let model = program.model(item);
                let game = model.sets()?;
                let [first, second] = clauses.map(|clause| &game.priorities[clause]);
                let message = format!("the vertex `{}` has two priorities", render::brief(vertex, &model.vertex));
                Diagnostic::new(Code::BadGame, second.span, message)
                    .label(format!("{} here", second.priority))
                    .related(first.span, format!("{} here", first.priority))
                    .hint("take one set out of the other, with `-`")
            }
        };
        let within = program[item].span.covers(diagnostic.span);
        Some(if within { diagnostic } else { diagnostic.related(self.heading(item), "while evaluating this") })
    }
}
