//! `let x = value; body`, and `with`, which is short for such names and a new record or map.

use super::{Elaborated, Want};
use crate::check::checker::Checker;
use crate::check::index::DefinitionKind;
use crate::check::inference::Role;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::ir::{Comparison, LocalId, NodeId, Op, Type};
use crate::runtime::deeper;
use crate::syntax::ast::{Accessor, Binding, Expr, Update};

#[derive(Clone, Copy)]
enum Step {
    Field(usize),
    Key(NodeId),
}

/// What is left of the way to a place, and the value for it.
type Change<'c> = (&'c [Step], NodeId);

impl Checker<'_> {
    pub fn mention(&mut self, local: LocalId, span: Span) -> NodeId {
        self.node(Op::Local(local), self.program[local].ty.clone(), span)
    }

    pub fn binding(&mut self, local: LocalId, value: NodeId, body: NodeId, span: Span) -> NodeId {
        self.node(self.program.binding(local, value, body), self.ty(body), span)
    }

    pub fn local_let(&mut self, variable: &Binding, value: &Expr, body: &Expr, span: Span, want: Want) -> Elaborated {
        let value = match variable.annotation.as_ref().map(|written| self.annotation(written)) {
            Some(ty) => self.check_as(value, &ty),
            // No context reaches the value, but it may mention a variable whose type is still to be found.
            None if matches!(want, Want::Infer) => self.attempt(value, Want::Guess)?,
            None => self.infer(value),
        };
        let outer = self.bound.len();
        let local = self.bind(std::slice::from_ref(variable), &[Some(self.ty(value))], Role::Parameter, span)[0];
        let definition = self.definition_mut(self.bound[outer]);
        (definition.kind, definition.scope.start) = (DefinitionKind::Bound(local), body.span.start);
        let body = self.elaborate(body, want);
        self.bound.truncate(outer);
        Ok(self.binding(local, value, body?, span))
    }

    pub fn with(&mut self, base: &Expr, updates: &[Update], span: Span, want: Want) -> Elaborated {
        let base = match self.attempt(base, Want::Infer) {
            Ok(base) => base,
            Err(_) => self.elaborate(base, want)?,
        };
        // A field may get a value that only the context's type has room for.
        let own = self.ty(base).plain().clone();
        let ty = want
            .ty()
            .filter(|wanted| own.within(wanted) && wanted.is_finite() && !wanted.is_error())
            .unwrap_or(&own)
            .clone();
        let mut named = Vec::new();
        let old = self.named(base, &mut named);
        let mut changes = Vec::new();
        for update in updates {
            let (mut place, mut steps) = (ty.clone(), Vec::new());
            for accessor in &update.place {
                place = self.access(place.plain(), accessor, &mut steps);
            }
            for step in &mut steps {
                if let Step::Key(key) = step {
                    *key = self.named(*key, &mut named);
                }
            }
            let value = self.check(&update.value, &place);
            changes.push((steps, self.named(value, &mut named)));
        }
        if ty.is_error() || changes.iter().any(|(_, value)| matches!(self.program[*value].op, Op::Error)) {
            return Ok(self.error_node(span));
        }
        let changes: Vec<Change> = changes.iter().map(|(steps, value)| (&steps[..], *value)).collect();
        let new = self.changed(old, &ty, &changes, span);
        Ok(named.into_iter().rev().fold(new, |body, (local, value)| self.binding(local, value, body, span)))
    }

    /// A name for a value that is about to be read several times, unless it is as cheap as one.
    fn named(&mut self, value: NodeId, named: &mut Vec<(LocalId, NodeId)>) -> NodeId {
        let node = &self.program[value];
        if let Op::Local(_) | Op::Bool(_) | Op::Int(_) | Op::Element(_) | Op::Error = node.op {
            return value;
        }
        let (span, local) = (node.span, self.local("_", node.ty.clone(), node.span));
        named.push((local, value));
        self.mention(local, span)
    }

    /// The type of the part of a `ty` that is accessed.
    fn access(&mut self, ty: &Type, accessor: &Accessor, steps: &mut Vec<Step>) -> Type {
        match (accessor, ty) {
            (Accessor::Field(field), _) => self.field_of(ty, field).map_or(Type::Error, |position| {
                steps.push(Step::Field(position));
                ty.columns()[position].clone()
            }),
            (Accessor::Key(keys, span), Type::Map(map)) => match self.map_key(map, keys, *span) {
                Ok((key, rest)) => {
                    steps.push(Step::Key(key));
                    if rest.is_empty() {
                        map.value.clone()
                    } else {
                        self.access(&map.value, &Accessor::Key(rest.to_vec(), *span), steps)
                    }
                }
                Err(_) => Type::Error,
            },
            (_, Type::Error) => Type::Error,
            (Accessor::Key(_, span), _) => {
                let hint = if ty.element().is_some() {
                    "give the whole set, as in `taken = s.taken | {i}`"
                } else {
                    "only a map is changed at a key"
                };
                self.bad_type(Diagnostic::new(Code::TypeMismatch, *span, format!("a `{ty}` has no keys")).hint(hint))
            }
        }
    }

    /// `old` after the changes, of which the later wins.
    fn changed(&mut self, mut old: NodeId, ty: &Type, mut changes: &[Change], span: Span) -> NodeId {
        if let Some(last) = changes.iter().rposition(|(steps, _)| steps.is_empty()) {
            (old, changes) = (changes[last].1, &changes[last + 1..]);
        }
        let new = match ty.plain() {
            _ if changes.is_empty() => return old,
            Type::Map(map) => {
                let local = self.local("_", map.key.clone(), span);
                let key = self.mention(local, span);
                let mut entry = self.node(Op::Apply(old, key), map.value.clone(), span);
                for &(steps, value) in changes {
                    let (Step::Key(changed), mut named) = (steps[0], Vec::new()) else {
                        unreachable!("a map has only keys")
                    };
                    let before = if steps.len() > 1 { self.named(entry, &mut named) } else { entry };
                    let after = deeper(|| self.changed(before, &map.value, &[(&steps[1..], value)], span));
                    let is_here = self.node(Op::Compare(Comparison::Equal, key, changed), Type::Bool, span);
                    entry = self.node(Op::If(is_here, after, before), map.value.clone(), span);
                    entry =
                        named.into_iter().fold(entry, |body, (local, value)| self.binding(local, value, body, span));
                }
                Op::Lambda(vec![local], entry)
            }
            record => {
                let component = |(position, part): (usize, &Type)| {
                    let own =
                        changes.iter().filter(|(steps, _)| matches!(steps[0], Step::Field(field) if field == position));
                    let own: Vec<Change> = own.map(|&(steps, value)| (&steps[1..], value)).collect();
                    let field = self.node(Op::Field(old, position), part.clone(), span);
                    deeper(|| self.changed(field, part, &own, span))
                };
                Op::Tuple(record.columns().iter().enumerate().map(component).collect())
            }
        };
        let new = self.node(new, ty.plain().clone(), span);
        self.coerce(new, ty)
    }
}
