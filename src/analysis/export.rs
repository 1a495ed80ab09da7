//! A declared game on its own: listed for other tools, or with its winning region as equations.

use super::{Snapshot, render};
use crate::budget::Budget;
use crate::check::index::DefinitionKind;
use crate::diagnostic::Span;
use crate::formats::encode::{self, Goal, Subject};
use crate::formats::{NamedGame, nfe};
use crate::ir::{DefinitionId, ItemId, Query, Type};
use crate::model::Model;
use crate::syntax::ast::{Atom, DeclarationKind};
use crate::value::{Evaluated, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// The names of the first `count` elements of a type. One that is no name or number goes by how it prints.
pub(crate) fn element_names(ty: &Type, count: usize) -> Vec<Atom> {
    (0..count as u64).map(|index| element_name(index, ty)).collect()
}

pub(crate) fn element_name(index: u64, ty: &Type) -> Atom {
    value_name(&Value::at(index, ty), ty, render::literal)
}

/// As a vertex of a listed model. `spell` writes a value that is more than a name or a number.
pub(crate) fn value_name(value: &Value, ty: &Type, spell: fn(&Value, &Type) -> String) -> Atom {
    match (value, ty.plain()) {
        (&Value::Scalar(position), Type::Enum(enumeration)) => enumeration.atom(position as u32),
        (&Value::Scalar(number), Type::Range(_)) => Atom::Number(number),
        _ => Atom::Text(spell(value, ty)),
    }
}

impl Snapshot {
    /// What `encode` needs to know of a game that has been explored, if it is one by rules.
    pub fn encoding_subject<'a>(&self, game: ItemId, name: &'a str) -> Subject<'a> {
        let (model, is_loaded) =
            (self.program().model(game), matches!(self.declaration(game).kind, DeclarationKind::Load { .. }));
        let own_type = |ty: &Type, player: &str| match ty {
            Type::Enum(moves) if moves.name.starts_with("move ") => format!("move {name}"),
            _ if is_loaded => format!("move({name}, {player})"),
            _ => ty.to_string(),
        };
        let moves = model.moves().map(|[even, odd]| [own_type(even, "even"), own_type(odd, "odd")]).unwrap_or_default();
        Subject { name, priorities: model.priorities(), min_parity: model.min_parity, moves }
    }
    /// The number of the initial vertex of a model that is listed, loaded or given by rules.
    pub fn initial_vertex(&self, item: ItemId, budget: &Budget) -> Evaluated<Option<u32>> {
        let model = self.program().model(item);
        let Some(rules) = model.rules() else { return Ok(model.listed().map(Model::start)) };
        let mut solver = self.solver(budget);
        solver.list_vertices(item)?;
        Ok(solver.query(item, &Query::Initial)?.as_listed().and_then(|state| rules.space.number(state)))
    }

    /// A turn-based game with ids and labels for its vertices, and its priorities as declared.
    pub fn named_game(&self, item: ItemId, budget: &Budget) -> Evaluated<NamedGame> {
        let model = self.program().model(item);
        if let Some(named) = model.listed().and_then(Model::as_loaded_game) {
            return Ok(NamedGame::clone(named));
        }
        let game = self.solver(budget).listed_game(item)?;
        budget.reserve(128 * game.len() as u64)?;
        let rest_of_line = |vertex: u32| {
            let DeclarationKind::Game { vertices, .. } = &self.declaration(item).kind else {
                return None;
            };
            let rest = self.sources().text[vertices.get(vertex as usize)?.span.end as usize..].trim_start_matches(' ');
            rest.starts_with("//").then(|| rest.split(['\n', '\r']).next())?
        };
        Ok(nfe::name_game(
            &game,
            self.initial_vertex(item, budget)?.unwrap_or(0),
            &element_names(&model.vertex, game.len()),
            rest_of_line,
        ))
    }

    /// A complete file: the game, the declarations it uses, and the equations for `goal`.
    ///
    /// `relocate` gives the path under which that file finds what this one loads.
    pub fn encoded(&self, game: ItemId, goal: Goal, relocate: &dyn Fn(&str) -> String) -> String {
        let index = self.index();
        let mut references = index.references.clone();
        references.sort_unstable();
        let within = |span: Span| {
            let before = |offset: u32| references.partition_point(|(used, _)| used.start < offset);
            &references[before(span.start)..before(span.end)]
        };
        // What is imported stays where it is, and is imported again.
        let is_import = |item: ItemId| matches!(self.declaration(item).kind, DeclarationKind::Import { .. });
        let mut pending: Vec<ItemId> = self.own_items().filter(|&item| item == game || is_import(item)).collect();
        let (mut items, replaced) = (BTreeSet::from_iter(pending.iter().copied()), &self.sources().replaced);
        while let Some(span) = pending.pop().map(|item| self.program()[item].span) {
            let given =
                replaced.iter().filter(|[written, _]| span.covers(*written)).flat_map(|[_, given]| within(*given));
            let used = within(span).iter().chain(given).map(|&(_, definition)| index[definition].item);
            pending.extend(used.filter(|&item| !self.program()[item].is_imported && items.insert(item)));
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
        for &item in &items {
            let (path, span) = match &self.declaration(item).kind {
                DeclarationKind::Load { load, .. } => (&load.path, load.path_span),
                DeclarationKind::Import { target, is_path: true } => (&target.text, target.span),
                _ => continue,
            };
            edits.push((span, nfe::quoted(&relocate(path))));
        }
        edits.extend(replaced.iter().map(|[written, given]| (*written, self.source(*given).to_owned())));
        edits.sort_unstable();
        edits.dedup();

        let mut text = String::new();
        for item in items {
            self.copy_declaration(item, &edits, &mut text);
        }
        let subject = self.encoding_subject(game, &name);
        text.replace("\r\n", "\n").replace('\r', "\n")
            + &encode::equations(&subject, goal, &|name| taken.contains(name), &mut |_| None)
    }

    /// `edits` are sorted, and may lie in other declarations too.
    fn copy_declaration(&self, item: ItemId, edits: &[(Span, String)], text: &mut String) {
        let declaration = self.declaration(item);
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
