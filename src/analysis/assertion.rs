//! Diagnostics for assertions that fail: which part, for which values, and which elements differ.

use super::{Snapshot, render};
use crate::diagnostic::{Code, Diagnostic};
use crate::explain::{Finding, Refutation, refute};
use crate::ir::{Comparison, ItemId, NodeId, Op};
use crate::solve::Solver;
use crate::value::{Answer, Value};

impl Snapshot {
    pub(super) fn describe_refutation(&self, solver: &mut Solver, item: ItemId, claim: NodeId) -> Diagnostic {
        let program = self.program();
        let span = self.expression_span(item);
        let mut diagnostic = Diagnostic::new(Code::AssertionFailed, span, "assertion failed");
        // The assertion has failed whether or not there is time left to say why.
        let Ok(refutation) = refute(solver, item, claim) else { return diagnostic };
        let (culprit, facts) = (refutation.culprit, self.describe_reasons(&refutation));
        if !facts.is_empty() {
            diagnostic.message = format!("assertion failed: {}", facts.join("; "));
        }
        if program[culprit].span != program[claim].span {
            diagnostic = diagnostic.related(program[culprit].span, "this part decides it");
        }
        diagnostic
    }

    pub(super) fn describe_reasons(&self, Refutation { culprit, bindings, finding }: &Refutation) -> Vec<String> {
        let program = self.program();
        let mut facts = self.describe_finding(*culprit, finding);
        if !bindings.is_empty() {
            let values = bindings.iter().map(|(local, value)| {
                format!("`{} = {}`", program[*local].name, render::brief(value, &program[*local].ty))
            });
            facts.insert(0, format!("take {}", values.collect::<Vec<_>>().join(", ")));
        }
        facts
    }

    /// How a node is called in a message: by its text if that is short, or else by its place.
    fn called(&self, node: NodeId, otherwise: &str) -> String {
        let text = render::excerpt(self.source(self.program()[node].span), 40);
        if text.ends_with('…') || self.is_literal(node) { otherwise.to_owned() } else { format!("`{text}`") }
    }

    fn is_literal(&self, node: NodeId) -> bool {
        match &self.program()[node].op {
            op @ (Op::Tuple(_) | Op::Set(_)) => op.children().into_iter().all(|child| self.is_literal(child)),
            Op::Lambda(_, body) => self.is_literal(*body),
            Op::Match(_, arms) => arms.iter().all(|(_, value)| self.is_literal(*value)),
            op => matches!(op, Op::Bool(_) | Op::Int(_) | Op::Element(_)),
        }
    }

    fn describe_finding(&self, culprit: NodeId, finding: &Finding) -> Vec<String> {
        let program = self.program();
        let name = |sides: &[NodeId; 2], n: usize| {
            let is_left = program[sides[n]].span < program[sides[1 - n]].span;
            self.called(sides[n], if is_left { "the left side" } else { "the right side" })
        };
        match finding {
            Finding::Nothing => Vec::new(),
            Finding::Sets { sides, surplus } => {
                // Speak of the side that was computed, since the other is there to be read.
                let subject = usize::from(self.is_literal(sides[0]));
                let describe = |n: usize| {
                    let elements = render::abridged(surplus[n].as_ref()?, &program[sides[n]].ty, render::IN_MESSAGE);
                    Some(match (self.is_literal(sides[1 - subject]), n == subject) {
                        (true, true) => format!("{} also has {elements}", name(sides, subject)),
                        (true, false) => format!("{} lacks {elements}", name(sides, subject)),
                        (false, _) => format!("only {} has {elements}", name(sides, n)),
                    })
                };
                (0..2).filter_map(describe).collect()
            }
            Finding::Values { sides, values } => {
                let ty = &program[sides[0]].ty;
                if let [Some(Value::Parts(a)), Some(Value::Parts(b))] = values.each_ref().map(Answer::as_listed) {
                    let is_equality = matches!(program[culprit].op, Op::Compare(Comparison::Equal, ..));
                    let offends =
                        |&n: &usize| if is_equality { a[n] != b[n] } else { !a[n].is_below(&b[n], ty.part(n)) };
                    let mut places = (0..a.len()).filter(offends);
                    let at = |n: usize| {
                        let [a, b] = [&a[n], &b[n]].map(|value| render::brief(value, ty.part(n)));
                        format!(
                            "at `{}` {} has {a} and {} has {b}",
                            render::accessor(ty, n),
                            name(sides, 0),
                            name(sides, 1)
                        )
                    };
                    let mut facts: Vec<String> = places.by_ref().take(3).map(at).collect();
                    facts.extend(
                        Some(places.count())
                            .filter(|&more| more > 0)
                            .map(|more| format!("and so on at {}", render::counted(more, "more place"))),
                    );
                    if !facts.is_empty() {
                        return facts;
                    }
                }
                let computed = (0..2).filter(|&n| !self.is_literal(sides[n]));
                computed
                    .map(|n| {
                        format!(
                            "{} is {}",
                            name(sides, n),
                            render::abridged(&values[n], &program[sides[n]].ty, render::IN_MESSAGE)
                        )
                    })
                    .collect()
            }
            Finding::Membership { value, set, present } => {
                let ty = &program[*set].ty;
                let verb = if *present { "is in" } else { "is not in" };
                vec![format!(
                    "{} {verb} {}",
                    render::brief(value, ty.element().unwrap_or(ty)),
                    self.called(*set, "the set")
                )]
            }
        }
    }
}
