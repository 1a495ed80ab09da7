//! The sets that can be laid on a picture, the file's own and the model's built-in ones, and why each has an element.

use super::canvas::Canvas;
use super::data::{NamedSet, SetChange, Shape, Why};
use super::limits::{CHANGES_SHOWN, cut};
use super::source::lines_of;
use crate::analysis::{Baseline, Change, Lines, Snapshot, render};
use crate::budget::Budget;
use crate::explain::Solved;
use crate::game::Player;
use crate::ir::{ItemId, ItemKind, Query, Type};
use crate::value::{Answer, Evaluated, Failure, Value};
use rustc_hash::FxHashSet;

const MAX_OWN_SETS: usize = 200;

pub(super) struct Set {
    pub name: String,
    pub shape: Shape,
    item: ItemId,
    source: Source,
    answer: Answer,
    ty: Type,
}

enum Source {
    /// The value at this position of the item.
    Own(usize),
    BuiltIn(Query),
}

/// The variables, constants and shown values that fit the canvas, and then the regions and owners of the model, as far
/// as they are known.
pub(super) fn all(snapshot: &Snapshot, model: ItemId, canvas: &Canvas, budget: &Budget) -> Vec<Set> {
    let program = snapshot.program();
    let of_item = |item: ItemId| {
        let values = snapshot.values(item).into_iter().zip(snapshot.value_names(item)).enumerate();
        values.filter_map(move |(position, ((answer, ty), (name, _)))| {
            let shape = canvas.shape(program, (item, position), ty)?;
            let name = match &program[item].kind {
                // A name that is shown is in the list already.
                ItemKind::Show(_) => Some(render::excerpt(snapshot.source(snapshot.expression_span(item)), 60))
                    .filter(|shown| !crate::syntax::is_plain_name(shown))?,
                _ => name.to_owned(),
            };
            Some(Set { name, shape, item, source: Source::Own(position), answer: answer.clone(), ty: ty.clone() })
        })
    };
    let is_turn_based = matches!(&program[model].kind, ItemKind::Model(model) if model.is_turn_based());
    let owners = Player::BOTH.into_iter().filter(|_| is_turn_based);
    let owners = owners.map(|player| (snapshot.call("owned", model, player), Query::Owned(player)));
    let built_in = snapshot.regions(model).into_iter().chain(owners).filter_map(|(name, query)| {
        let (answer, ty) = (snapshot.solver(budget).query(model, &query).ok()?, Type::set(canvas.vertex.clone()));
        Some(Set { name, shape: Shape::Vertices, item: model, source: Source::BuiltIn(query), answer, ty })
    });
    snapshot.used_items().flat_map(of_item).take(MAX_OWN_SETS).chain(built_in).collect()
}

impl Set {
    fn element(&self) -> &Type {
        self.ty.element().unwrap_or(&self.ty)
    }

    pub fn describe(&self, snapshot: &Snapshot, canvas: &Canvas, lines: &Lines, baseline: &Baseline) -> NamedSet {
        let own = match self.source {
            Source::Own(position) => Some(snapshot.value_names(self.item)[position]),
            Source::BuiltIn(_) => None,
        };
        let among = |names: &[String]| {
            let names: FxHashSet<&String> = names.iter().collect();
            canvas.bits(self.shape, |element| names.contains(&render::literal(element, self.element())))
        };
        let change = baseline.change(own.map_or(&self.name, |(key, _)| key), &self.answer, &self.ty);
        NamedSet {
            name: cut(&self.name),
            built_in: own.is_none(),
            lines: own.map_or([0; 2], |(_, span)| lines_of(snapshot, lines, span)),
            shape: self.shape,
            count: self.answer.count().try_into().unwrap_or(u64::MAX),
            members: canvas.members(self.shape, &self.answer, &self.ty),
            change: change.map(|change: Change| SetChange {
                summary: change.summary(CHANGES_SHOWN),
                entered: among(&change.entered),
                left: among(&change.left),
            }),
        }
    }

    pub fn has(&self, element: &Value) -> bool {
        self.answer.contains(element, self.element())
    }

    pub fn why(&self, snapshot: &Snapshot, element: &Value, budget: &Budget) -> Evaluated<Why> {
        let (holds, mut lines) = (self.has(element), Vec::new());
        let argue = |set| snapshot.explain_member((self.item, set), element, holds, budget);
        match self.source {
            Source::Own(position) => lines = argue(Solved::Value(position))?,
            Source::BuiltIn(Query::Win(player)) => lines = argue(Solved::Region(player))?,
            Source::BuiltIn(Query::Region(player, _)) => {
                snapshot.explain_state(self.item, player, element, budget, &mut lines)?
            }
            Source::BuiltIn(Query::Owned(_)) => {}
            Source::BuiltIn(_) => return Err(Failure::Upstream.into()),
        }
        let relation = if holds { "in" } else { "notin" };
        Ok(Why { claim: format!("{} {relation} {}", render::literal(element, self.element()), self.name), lines })
    }
}
