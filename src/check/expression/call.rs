//! Calls of functions and maps.

use super::argument::player_named;
use super::{BUILTINS, Elaborated, Want, bare};
use crate::check::checker::Checker;
use crate::check::index::DefinitionKind;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::ir::{ItemId, MapType, NodeId, Op, Type};
use crate::syntax::ast::{Expr, ExprKind, Name};

impl Checker<'_> {
    pub fn call(&mut self, callee: &Expr, arguments: &[Expr], span: Span, want: Want) -> Elaborated {
        if let ExprKind::Name(name) = &bare(callee).kind {
            let definition = self.lookup(&name.text);
            // `let edges = edges(G)` should not hide the built-in, so only what can be called does.
            let callable = |&id: &_| {
                self.index[id].kind == DefinitionKind::Function
                    || matches!(self.index[id].ty.plain(), Type::Map(_)) && self.index[id].kind != DefinitionKind::Model
            };
            match (definition.filter(callable), BUILTINS.iter().find(|builtin| builtin.name == name.text)) {
                (Some(id), _) if self.index[id].kind == DefinitionKind::Function => {
                    self.refer(name.span, id);
                    return self.call_function(name, self.index[id].item, arguments, span, want);
                }
                (None, Some(builtin)) => {
                    self.index.builtins.push((name.span, builtin));
                    return Ok(self.call_builtin(builtin, arguments, span, want));
                }
                _ => {}
            }
        }
        let map = self.infer(callee);
        self.apply(map, arguments, span)
    }

    /// `m(a, b)` reads a map from pairs, or a map of maps.
    fn apply(&mut self, map: NodeId, arguments: &[Expr], span: Span) -> Elaborated {
        let ty = match self.ty(map).plain().clone() {
            Type::Map(ty) => ty,
            other => {
                if !other.is_error() {
                    let hint = if other.element().is_some() {
                        "write `x in X` to test a set"
                    } else {
                        "only functions and maps take arguments"
                    };
                    let message = format!("a `{other}` cannot be called");
                    self.report(Diagnostic::new(Code::TypeMismatch, self.program[map].span, message).hint(hint));
                }
                return Ok(self.skip_arguments(arguments, span));
            }
        };
        let map = self.as_state(map);
        let (key, rest) = match self.map_key(&ty, arguments, span) {
            Ok(found) => found,
            Err(error) => return Ok(error),
        };
        let value = self.node(Op::Apply(map, key), ty.value.clone(), span);
        if rest.is_empty() { Ok(value) } else { self.apply(value, rest, span) }
    }

    /// The key that the first arguments make, and those left for the map's value; or else the node of the error.
    pub(super) fn map_key<'e>(
        &mut self,
        map: &MapType,
        arguments: &'e [Expr],
        span: Span,
    ) -> Result<(NodeId, &'e [Expr]), NodeId> {
        match arguments {
            [_, _, ..] if map.key.columns().len() == arguments.len() => {
                let key = self
                    .tuple(arguments, span, Want::Type(&map.key))
                    .unwrap_or_else(|unknown| self.cannot_infer(unknown));
                self.cover(key, &map.key);
                Ok((self.coerce(key, &map.key), &[]))
            }
            [first, rest @ ..] if rest.is_empty() || matches!(map.value, Type::Map(_)) => {
                Ok((self.check(first, &map.key), rest))
            }
            _ => Err(self.wrong_count("this map", 1, arguments, span, format!("its keys are `{}`", map.key))),
        }
    }

    /// Looks at the arguments of a call that failed, for their own errors and for the editor.
    fn skip_arguments(&mut self, arguments: &[Expr], span: Span) -> NodeId {
        for argument in arguments.iter().filter(|argument| player_named(argument).is_none()) {
            self.hinted(argument, &Type::Error);
        }
        self.error_node(span)
    }

    pub fn wrong_count(
        &mut self,
        callee: &str,
        expected: usize,
        arguments: &[Expr],
        span: Span,
        hint: String,
    ) -> NodeId {
        if !self.is_in_damaged_text() {
            let plural = if expected == 1 { "" } else { "s" };
            let message = format!("{callee} takes {expected} argument{plural}, not {}", arguments.len());
            self.report(Diagnostic::new(Code::WrongArguments, span, message).hint(hint));
        }
        let reported = self.diagnostics.len();
        let node = self.skip_arguments(arguments, span);
        self.diagnostics.truncate(reported);
        node
    }

    fn call_function(
        &mut self,
        name: &Name,
        function: ItemId,
        arguments: &[Expr],
        span: Span,
        want: Want,
    ) -> Elaborated {
        let (parameters, body) = self.program.function(function);
        let types: Vec<Type> = parameters.iter().map(|&parameter| self.program[parameter].ty.clone()).collect();
        if types.len() != arguments.len() {
            let declared: Vec<_> =
                parameters.iter().zip(&types).map(|(&p, ty)| format!("{}: {ty}", self.program[p].name)).collect();
            let hint = format!("it is declared as `{}({})`", name.text, declared.join(", "));
            return Ok(self.wrong_count(&format!("`{}`", name.text), types.len(), arguments, span, hint));
        }
        if self.program[function].is_generic() {
            return self.call_generic(function, &types, arguments, span, want);
        }
        let ranges: Vec<_> = parameters.iter().map(|&parameter| self.range_of_uses(parameter)).collect();
        let argument = |((argument, ty), range): ((&Expr, &Type), Option<Type>)| match range {
            Some(range) => {
                let node = self.hinted_as(argument, &range, true);
                self.cover(node, &range);
                self.coerce(node, ty)
            }
            None => self.check(argument, ty),
        };
        let arguments = arguments.iter().zip(&types).zip(ranges).map(argument).collect();
        Ok(self.node(Op::Call(function, arguments), self.ty(body), span))
    }
}
