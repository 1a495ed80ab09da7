//! The parameters of the call being typed.

use super::navigation::name_at;
use crate::analysis::Snapshot;
use crate::check::index::{Definition, DefinitionKind};
use crate::check::{BUILTINS, Builtin};
use crate::ir::{ItemKind, LocalId, Type};
use crate::syntax::ast::Atom;
use crate::syntax::token::Kind;
use crate::syntax::{lex, name_of};

pub(crate) struct Signature {
    pub name: String,
    pub parameters: Vec<String>,
    pub result: String,
    pub doc: Option<String>,
}

impl Signature {
    pub(super) fn of_builtin(builtin: &Builtin) -> Self {
        let parameters = builtin.parameters.iter().map(|&parameter| parameter.name().to_owned()).collect();
        Signature {
            name: builtin.name.into(),
            parameters,
            result: builtin.result.into(),
            doc: Some(builtin.doc.into()),
        }
    }

    /// Of a function, or of a map, which is read like one.
    pub(super) fn of(snapshot: &Snapshot, definition: &Definition) -> Option<Self> {
        let program = snapshot.program();
        let typed = |locals: &[LocalId]| {
            locals.iter().map(|&local| format!("{}: {}", program[local].name, program[local].ty)).collect()
        };
        let (parameters, result) = match (definition.kind, &definition.ty) {
            (DefinitionKind::Function, result) => {
                let ItemKind::Function { parameters, .. } = &program.items.get(definition.item.index())?.kind else {
                    return None;
                };
                (typed(parameters), result)
            }
            (DefinitionKind::EdgeLabel, _) => {
                let ItemKind::Model(model) = &program.items.get(definition.item.index())?.kind else { return None };
                let rules = model.rules()?;
                let parameters =
                    rules.parameters.get(rules.labels.position(&Atom::Text(definition.name.clone()))? as usize)?;
                (typed(parameters), &rules.space.state)
            }
            (_, Type::Map(map)) => (map.key.columns().iter().map(Type::to_string).collect(), &map.value),
            _ => return None,
        };
        Some(Signature {
            name: definition.name.clone(),
            parameters,
            result: result.to_string(),
            doc: definition.doc.clone(),
        })
    }

    pub fn label(&self) -> String {
        format!("{}({}): {}", self.name, self.parameters.join(", "), self.result)
    }
}

/// The innermost call around the cursor, and which of its arguments the cursor is in.
/// It goes by tokens, since a call being typed seldom has its `)`.
pub(crate) fn signature(snapshot: &Snapshot, offset: u32) -> Option<(Signature, usize)> {
    let tokens = lex(snapshot.text()).tokens;
    let before = tokens.partition_point(|token| token.span.end <= offset);
    let (mut closed, mut commas) = (0, 0);
    for (at, token) in tokens[..before].iter().enumerate().rev() {
        match token.kind {
            kind if kind.starts_declaration() || token.starts_equation => return None,
            kind if kind.is_closer() => closed += 1,
            kind if kind.closer().is_some() && closed > 0 => closed -= 1,
            Kind::Comma if closed == 0 => commas += 1,
            Kind::OpenParen
                if at >= 2
                    && tokens[at - 1].kind == Kind::Name
                    && tokens[at - 2].kind != Kind::Let
                    && snapshot.source(tokens[at - 2].span) != "rule" =>
            {
                let name = tokens[at - 1].span;
                let defined =
                    name_at(snapshot, name.start).and_then(|(_, id)| Signature::of(snapshot, &snapshot.index()[id]));
                let name = name_of(&snapshot.text()[name.range()]);
                let builtin = || BUILTINS.iter().find(|builtin| builtin.name == name).map(Signature::of_builtin);
                if let Some(signature) = defined.or_else(builtin) {
                    return Some((signature, commas));
                }
                commas = 0;
            }
            kind if kind.closer().is_some() => commas = 0,
            _ => {}
        }
    }
    None
}
