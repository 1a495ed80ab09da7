//! A declared game on its own: listed for other tools, or with its winning region as equations.

use super::{Snapshot, render};
use crate::budget::Budget;
use crate::check::index::DefinitionKind;
use crate::diagnostic::Span;
use crate::formats::encode::{self, Goal, Subject};
use crate::formats::{NamedGame, nfe};
use crate::ir::{DefinitionId, ItemId, Type};
use crate::model::Model;
use crate::syntax::ast::{Atom, DeclarationKind};
use crate::value::{Evaluated, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// The names of the first `count` elements of a type. One that is no name or number goes by how it prints.
pub(crate) fn element_names(ty: &Type, count: usize) -> Vec<Atom> {
    let name = |index: u32| match ty {
        Type::Enum(enumeration) => enumeration.atom(index),
        Type::Range(range) => Atom::Number(range.low + i64::from(index)),
        _ => Atom::Text(render::literal(&Value::at(index.into(), ty), ty)),
    };
    (0..count as u32).map(name).collect()
}

impl Snapshot {
    /// A turn-based game with ids and labels for its vertices, and its priorities as declared.
    pub fn named_game(&self, item: ItemId, budget: &Budget) -> Evaluated<NamedGame> {
        let model = self.program().model(item);
        if let Some(named) = model.listed().and_then(Model::as_loaded_game) {
            return Ok(NamedGame::clone(named));
        }
        let game = self.solver(budget).listed_game(item)?;
        budget.reserve(128 * game.len() as u64)?;
        let rest_of_line = |vertex: u32| {
            let DeclarationKind::Game { vertices, .. } = &self.tree().declarations[item.index()].kind else {
                return None;
            };
            let rest = self.text()[vertices.get(vertex as usize)?.span.end as usize..].trim_start_matches(' ');
            rest.starts_with("//").then(|| rest.split(['\n', '\r']).next())?
        };
        Ok(nfe::name_game(
            &game,
            model.listed().map_or(0, Model::start),
            &element_names(&model.vertex, game.len()),
            rest_of_line,
        ))
    }

    /// A complete file: the game, the declarations it uses, and the equations for `goal`.
    ///
    /// `relocate` gives the path under which that file finds what this one loads.
    pub fn encoded(&self, game: ItemId, goal: Goal, relocate: &dyn Fn(&str) -> String) -> String {
        let (index, model) = (self.index(), self.program().model(game));
        let mut references = index.references.clone();
        references.sort_unstable();
        let within = |span: Span| {
            let before = |offset: u32| references.partition_point(|(used, _)| used.start < offset);
            &references[before(span.start)..before(span.end)]
        };
        let (mut items, mut pending) = (BTreeSet::from([game]), vec![game]);
        while let Some(item) = pending.pop() {
            let used = within(self.program()[item].span).iter().map(|&(_, definition)| index[definition].item);
            pending.extend(used.filter(|&item| items.insert(item)));
        }

        // A declaration gives way if the equations need its name.
        let everywhere: FxHashSet<&str> = index.definitions.iter().map(|definition| &*definition.name).collect();
        let (mut taken, mut renamed, mut edits) = (FxHashSet::default(), FxHashMap::default(), Vec::new());
        let mut name = self.program()[game].name.clone().unwrap_or_default();
        for (id, definition) in (0..).zip(&index.definitions).filter(|(_, definition)| items.contains(&definition.item))
        {
            use DefinitionKind::*;
            let is_declared = matches!(definition.kind, Domain | Model | Constant | Function | System | Equation(_));
            if is_declared && encode::NEEDED_NAMES.contains(&&*definition.name) {
                let mut others = (1..).map(|number| format!("{}_{number}", definition.name));
                let other = others.find(|other| !everywhere.contains(&**other)).unwrap_or_default();
                if definition.item == game {
                    name.clone_from(&other);
                }
                edits.push((definition.span, other.clone()));
                renamed.insert(DefinitionId(id), other);
            } else if (is_declared || matches!(definition.kind, Element(_))) && definition.name != encode::REGION {
                taken.insert(&*definition.name);
            }
        }
        edits.extend(references.iter().filter_map(|(span, id)| Some((*span, renamed.get(id)?.clone()))));
        for item in &items {
            if let DeclarationKind::Load { path, path_span, .. } = &self.tree().declarations[item.index()].kind {
                edits.push((*path_span, nfe::quoted(&relocate(path))));
            }
        }
        edits.sort_unstable();
        edits.dedup();

        let mut text = String::new();
        for item in items {
            self.copy_declaration(item, &edits, &mut text);
        }
        let subject = Subject { name: &name, priorities: &model.priorities(), min_parity: model.min_parity };
        text.replace("\r\n", "\n").replace('\r', "\n")
            + &encode::equations(&subject, goal, &|name| taken.contains(name))
    }

    /// `edits` are sorted, and may lie in other declarations too.
    fn copy_declaration(&self, item: ItemId, edits: &[(Span, String)], text: &mut String) {
        let declaration = &self.tree().declarations[item.index()];
        for line in declaration.doc.iter().flat_map(|doc| doc.lines()) {
            text.extend([format!("/// {line}").trim_end(), "\n"]);
        }
        let Span { mut start, end } = declaration.span;
        let own = &edits[edits.partition_point(|(span, _)| span.start < start)..];
        for (span, replacement) in own.iter().take_while(|(span, _)| span.end <= end) {
            text.extend([self.source(Span { start, end: span.start }), replacement]);
            start = span.end;
        }
        text.extend([self.source(Span { start, end }), "\n\n"]);
    }
}
