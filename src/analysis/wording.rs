//! The statements of an explanation as text, in the source's own names.

use super::{Snapshot, render, trace};
use crate::explain::{About, Bound, Owner, Run, Statement};
use crate::ir::{NodeId, Type};
use crate::syntax::ast::Sign;
use crate::value::{Value, locate_leaf};

const MAX_EXCERPT: usize = 70;

/// A statement taken apart.
pub(crate) struct Parts<'s> {
    /// The set, or the truth value, as source text.
    pub subject: String,
    pub element: Option<(Value, &'s Type)>,
}

impl Snapshot {
    fn quoted(&self, node: NodeId) -> String {
        render::excerpt(self.source(self.program()[node].span), MAX_EXCERPT)
    }

    pub fn parts<'s>(&'s self, statement: &Statement) -> Parts<'s> {
        let program = self.program();
        let (mut subject, mut ty) = match &statement.about {
            About::Expression(node, _) | About::Variable { owner: Some(Owner { node, is_whole: true }), .. } => {
                (render::excerpt(self.source(program[*node].span), usize::MAX), &program[*node].ty)
            }
            About::Variable { variable, .. } => (program[*variable].name.clone(), &program[*variable].ty),
            &About::Vertex { game, winner, .. } => {
                let subject = format!(
                    "win({}, {})",
                    program[game].name.as_deref().unwrap_or_default(),
                    winner.to_string().to_lowercase()
                );
                return Parts { subject, element: Some((statement.place[0].clone(), &program.model(game).vertex)) };
            }
            &About::Bound(Bound { variable, leaf, bound, .. }) => {
                let (way, ty, element) = locate_leaf(&program[variable].ty, leaf);
                let name = way.into_iter().fold(program[variable].name.clone(), |name, (ty, position)| {
                    name + &render::accessor(ty, position)
                });
                return match ty {
                    Type::Set(member) => Parts { subject: name, element: Some((Value::at(element, member), member)) },
                    Type::Bool => Parts { subject: name, element: None },
                    _ => Parts {
                        subject: format!("{name} >= {}", render::brief(&Value::Scalar(bound), ty)),
                        element: None,
                    },
                };
            }
        };
        for part in &statement.place {
            match ty {
                Type::Set(element) => return Parts { subject, element: Some((part.clone(), element)) },
                Type::Map(map) => (subject, ty) = (format!("{subject}({})", trace::state(part, &map.key)), &map.value),
                _ => {
                    (subject, ty) =
                        (subject + &render::accessor(ty, part.saturated() as usize), ty.part(part.saturated() as usize))
                }
            }
        }
        Parts { subject, element: None }
    }

    /// `name` gives the text of an element. Where it gives none, the element is the state at hand, and is left out.
    pub fn sentence(&self, statement: &Statement, name: &mut dyn FnMut(&Value, &Type) -> Option<String>) -> String {
        let (program, Parts { subject, element }) = (self.program(), self.parts(statement));
        let subject = render::excerpt(&subject, MAX_EXCERPT);
        let mut text = match (element.map(|(value, ty)| name(&value, ty)), statement.holds, &statement.about) {
            (Some(Some(element)), holds, _) => format!("`{element} {} {subject}`", if holds { "in" } else { "notin" }),
            (Some(None), holds, _) => format!("{} `{subject}`", if holds { "in" } else { "not in" }),
            (None, holds, About::Expression(..)) => format!("`{subject}` is {holds}"),
            (None, true, _) => format!("`{subject}`"),
            (None, false, &About::Bound(Bound { variable, leaf, bound, .. }))
                if let (_, Type::Range(_), _) = locate_leaf(&program[variable].ty, leaf) =>
            {
                format!("`{} <= {}`", subject.rsplit_once(" >= ").map_or(&*subject, |(name, _)| name), bound - 1)
            }
            (None, false, _) => format!("`not {subject}`"),
        };
        match statement.about {
            About::Variable { owner: Some(Owner { node, is_whole: false }), .. } => {
                text += &format!(" of `{}`", self.quoted(node).split('(').next().unwrap_or_default())
            }
            About::Bound(Bound { instance: Some(number), .. }) => text += &format!(" (instance {number})"),
            _ => {}
        }
        text += &self.instance(statement, name);
        if let About::Expression(node, Some(values)) = &statement.about {
            let sides = program[*node].op.children().into_iter().zip(values);
            let is_computed = |(side, _): &(NodeId, _)| {
                !self.is_literal(*side) && !matches!(program[*side].op, crate::ir::Op::Local(_))
            };
            let values = sides.filter(is_computed).map(|(side, value)| {
                format!("`{}` is {}", self.quoted(side), render::abridged(value, &program[side].ty, render::IN_MESSAGE))
            });
            text.extend(
                values.reduce(|left, right| format!("{left} and {right}")).map(|values| format!(" ({values})")),
            );
        }
        text + if statement.is_stuck && !matches!(statement.about, About::Vertex { .. }) {
            ", as there is no such step"
        } else {
            ""
        }
    }

    /// What tells the statement from others on the same text.
    fn instance(&self, statement: &Statement, name: &mut dyn FnMut(&Value, &Type) -> Option<String>) -> String {
        let program = self.program();

        let bindings = statement.bindings.iter().filter_map(|(local, value)| {
            let (local, ty) = (&program[*local], &program[*local].ty);
            let value = if matches!(value, Value::Parts(_)) { name(value, ty)? } else { trace::state(value, ty) };
            Some(format!("`{} = {value}`", local.name))
        });
        let mut seen = rustc_hash::FxHashSet::default();
        let bindings: Vec<String> = bindings.filter(|binding| seen.insert(binding.clone())).collect();
        if bindings.is_empty() { String::new() } else { format!(" for {}", bindings.join(", ")) }
    }

    /// The operand of a side that was enough, to follow a sentence.
    pub fn by(&self, statement: &Statement) -> String {
        statement.by.map_or(String::new(), |operand| format!(", by `{}`", self.quoted(operand)))
    }

    /// Why a loop through these statements counts for them.
    pub fn verdict<'s>(&self, statements: impl Iterator<Item = &'s Statement> + Clone) -> Option<String> {
        let priorities = statements.clone().filter_map(|statement| match statement.about {
            About::Vertex { game, winner, priority, .. } => {
                Some((priority, self.program().model(game).min_parity, winner))
            }
            _ => None,
        });
        if let Some((priority, is_min, winner)) = priorities.reduce(|a, b| if (b.0 < a.0) == a.1 { b } else { a }) {
            return Some(format!(
                "Its {} priority is {priority}, so {winner} wins it.",
                if is_min { "lowest" } else { "highest" }
            ));
        }
        let (sign, (_, variable)) = statements.filter_map(Statement::fixpoint).min_by_key(|fixpoint| fixpoint.1)?;
        let verdict = match sign {
            Sign::Nu => "a greatest fixpoint keeps whatever supports itself",
            Sign::Mu => "a least fixpoint admits nothing that only supports itself",
        };
        Some(format!(
            "Its outermost fixpoint is `{} {}`, and {verdict}.",
            render::keyword(sign),
            self.program()[variable].name
        ))
    }

    pub fn loop_verdict(&self, run: &Run) -> Option<String> {
        self.verdict(run.deciders.iter()).map(|verdict| verdict.replacen("Its", "The loop's", 1))
    }

    /// What there is to say of a run after so many steps.
    pub fn run_notes(&self, run: &Run, taken: usize) -> Vec<String> {
        let state = run.trace.after(taken);
        let mut name = |value: &Value, ty: &Type| {
            (value != state || !ty.same_shape(&run.trace.ty)).then(|| trace::brief(value, ty))
        };
        let mut notes = Vec::new();
        for (_, goal) in run.goals.iter().filter(|(step, _)| step + 1 == taken) {
            notes.push(format!(
                "meets `{}`{}{}",
                self.parts(goal).subject,
                self.instance(goal, &mut name),
                self.by(goal)
            ));
        }
        for (_, indent, statement) in run.remarks.iter().filter(|remark| remark.0 == taken) {
            notes.push(format!("{}- {}", "  ".repeat(*indent), self.sentence(statement, &mut name)));
        }
        notes
    }

    /// What holds all along the loop of a run, if it has one.
    pub fn invariant(&self, run: &Run) -> Option<String> {
        let sentences = run.invariants.iter().map(|statement| self.sentence(statement, &mut |_, _| None));
        sentences.reduce(|all, next| format!("{all}, and {next}")).map(|all| format!("all along the loop: {all}"))
    }

    pub fn run_lines(&self, run: &Run) -> Vec<String> {
        let mut lines = trace::lines(&run.trace, |taken| self.run_notes(run, taken));
        lines.extend(self.invariant(run).map(|invariant| format!("      {invariant}")));
        lines
    }
}
