//! Diagnostics for evaluation that went wrong.

use super::{Snapshot, render};
use crate::budget::Stop;
use crate::check::core::{ItemId, Op};
use crate::check::model::Structure;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::eval::Failure;

pub(super) fn describe_stop(stop: &Stop, span: Span) -> Diagnostic {
    Diagnostic { hint: stop.advice(), ..Diagnostic::new(Code::Limit, span, stop.to_string()) }
}

impl Snapshot {
    /// What went wrong in evaluating `item`; `None` if the cause lies in another item, which says so itself.
    pub fn describe_failure(&self, item: ItemId, failure: &Failure) -> Option<Diagnostic> {
        let program = self.program();
        let diagnostic = match failure {
            Failure::Skipped => return None,
            Failure::Stop(stop) => describe_stop(stop, self.heading(item)),
            Failure::Unsuited => Diagnostic::new(Code::Internal, self.heading(item), "no back end could evaluate this")
                .hint("this is a fault in nfe; please report it with this file"),
            Failure::OutOfRange(node, value) => {
                let node = &program[*node];
                let ty = node.ty.element().filter(|_| matches!(node.op, Op::Set(_))).unwrap_or(&node.ty);
                let hint = match ty.is_number() && !ty.to_string().contains("..") {
                    true => format!(
                        "`{ty}` is `{}`; use `clamp(..., {ty})`, or guard this with a condition",
                        ty.definition()
                    ),
                    false => "use `clamp`, or guard this with a condition".to_owned(),
                };
                Diagnostic::new(
                    Code::OutOfRange,
                    node.span,
                    format!("this comes to {}, which is not in `{ty}`", render::brief(value, ty)),
                )
                .hint(hint)
            }
            Failure::DivisionByZero(divisor) => {
                Diagnostic::new(Code::DivisionByZero, program[*divisor].span, "division by zero")
                    .label("this comes to 0")
                    .hint("guard the division with a condition")
            }
            Failure::EmptyFold(fold) => Diagnostic::new(
                Code::OutOfRange,
                program[*fold].span,
                "this ranges over nothing, and `int` has no least or greatest value",
            )
            .hint("give it a range, as in `clamp(meet ..., Level)`"),
            Failure::Overlap { clauses, vertex } => {
                let model = program.model(item);
                let Structure::Sets(game) = &model.structure else { return None };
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
