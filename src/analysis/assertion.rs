//! Diagnostics for assertions that fail: which part, for which values, and which elements differ.

use super::{Snapshot, render};
use crate::Stop;
use crate::analysis::trace;
use crate::diagnostic::{Code, Diagnostic};
use crate::explain::{Account, Finding, Refutation, explain, refute};
use crate::ir::{Comparison, ItemId, Local, NodeId, Op, Type};
use crate::solve::Solver;
use crate::value::{Answer, Failure, Value};
use std::time::Duration;

/// Unless all of a trace is wanted, it may take this many times as long as all that came before, and this much more.
const TRACE_TIME: (u32, Duration) = (5, Duration::from_secs(5));

fn is_long(value: &Value, ty: &Type) -> bool {
    trace::brief(value, ty).len() > render::IN_MESSAGE / 2
}

impl Snapshot {
    pub(super) fn describe_refutation(&self, solver: &mut Solver, item: ItemId, claim: NodeId) -> Diagnostic {
        let (program, span) = (self.program(), self.expression_span(item));
        let mut diagnostic = Diagnostic::new(Code::AssertionFailed, span, "assertion failed");
        let time = solver.budget.elapsed() * TRACE_TIME.0 + TRACE_TIME.1;
        let budget = if self.wants_whole_traces() { solver.budget.clone() } else { solver.budget.within(time) };
        budget.announce(format!("tracing {}", render::excerpt(self.source(self.heading(item)), 60)));
        let refutation = match explain(&mut solver.with_budget(&budget), item, claim, false, 0) {
            Ok(Account { refutation, run, obstacle, is_deep, .. }) => {
                if is_deep && obstacle.is_none() && run.as_ref().is_none_or(|run| run.branches) {
                    diagnostic.hint = Some("the reasons are no single run; `nfe explain` gives all of them".into());
                }
                diagnostic.notes.extend(obstacle.map(|reason| format!("there is no trace, since {reason}")));
                if let Some(run) = run {
                    let lines = trace::abridged(self.run_lines(&run), self.wants_whole_traces());
                    diagnostic
                        .notes
                        .extend(run.is_worth_showing().then(|| format!("this run shows it:\n{}", lines.join("\n"))));
                    self.keep_run(item, run);
                }
                Ok(refutation)
            }
            Err(failure) => {
                let reason = match &*failure {
                    Failure::Stop(Stop::Timeout(_)) if solver.budget.poll().is_ok() => {
                        Some("finding one takes long; `--full` waits for it".to_owned())
                    }
                    Failure::Stop(stop) => Some(stop.to_string()),
                    other => other.obstacle().map(str::to_owned),
                };
                diagnostic.notes.extend(reason.map(|reason| format!("there is no trace, since {reason}")));
                refute(solver, item, claim)
            }
        };
        // The assertion has failed whether or not there is time left to say why.
        let Ok(refutation) = refutation else { return diagnostic };
        let (culprit, facts) = (refutation.culprit, self.describe_reasons(&refutation, self.run(item).is_some()));
        if !facts.is_empty() {
            diagnostic.message = format!("assertion failed: {}", facts.join("; "));
        }
        if program[culprit].span != program[claim].span {
            diagnostic = diagnostic.related(program[culprit].span, "this part decides it");
        }
        diagnostic
    }

    /// If it `has_run`, the states that are too long for a message are left to that.
    pub(super) fn describe_reasons(
        &self,
        Refutation { culprit, bindings, finding }: &Refutation,
        has_run: bool,
    ) -> Vec<String> {
        let mut facts = self.describe_finding(*culprit, finding, has_run);
        if !bindings.is_empty() {
            let values = bindings.iter().map(|(local, value)| match &self.program()[*local] {
                Local { name, ty, .. } if has_run && is_long(value, ty) => format!("`{name}` from the run"),
                Local { name, ty, .. } => format!("`{name} = {}`", trace::brief(value, ty)),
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

    pub fn is_literal(&self, node: NodeId) -> bool {
        match &self.program()[node].op {
            op @ (Op::Tuple(_) | Op::Set(_)) => op.children().into_iter().all(|child| self.is_literal(child)),
            Op::Lambda(_, body) => self.is_literal(*body),
            Op::Match(_, arms) => arms.iter().all(|(_, value)| self.is_literal(*value)),
            op => matches!(op, Op::Bool(_) | Op::Int(_) | Op::Element(_)),
        }
    }

    fn describe_finding(&self, culprit: NodeId, finding: &Finding, has_run: bool) -> Vec<String> {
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
                    let (set, ty) = (surplus[n].as_ref()?, &program[sides[n]].ty);
                    let elements = match render::abridged(set, ty, render::IN_MESSAGE) {
                        text if has_run
                            && text.contains('…')
                            && matches!(set.members(ty.element()?).next()?, Value::Parts(_)) =>
                        {
                            render::counted(set.count(), "element")
                        }
                        text => text,
                    };
                    Some(match (self.is_literal(sides[1 - subject]), n == subject) {
                        (true, true) => format!("{} also has {elements}", name(sides, subject)),
                        (true, false) => format!("{} lacks {elements}", name(sides, subject)),
                        (false, _) if !elements.starts_with('{') => {
                            format!("{} has {elements} that {} lacks", name(sides, n), name(sides, 1 - n))
                        }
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
            Finding::Membership { element, value, set, present } => {
                let (ty, verb) = (&program[*element].ty, if *present { "is in" } else { "is not in" });
                let member = if has_run && is_long(value, ty) {
                    self.called(*element, "the state")
                } else {
                    trace::brief(value, ty)
                };
                vec![format!("{member} {verb} {}", self.called(*set, "the set"))]
            }
        }
    }
}
