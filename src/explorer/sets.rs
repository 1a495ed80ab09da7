//! The sets that can be laid on a picture: the file's own, and the model's built-in ones.

use super::data::NamedSet;
use super::limits::cut;
use super::subject::Subject;
use super::window::Window;
use crate::analysis::{Snapshot, render};
use crate::budget::Budget;
use crate::concurrent::Mode;
use crate::game::{ParityGame, Player, Solution};
use crate::ir::{ItemKind, Query, Type};
use crate::value::Answer;

const MAX_OWN_SETS: usize = 200;

pub(super) fn of_file(subject: &Subject, window: &Window, snapshot: &Snapshot, budget: &Budget) -> Vec<NamedSet> {
    let ty = Type::set(subject.vertex.clone());
    let own = own_sets(snapshot, &ty).take(MAX_OWN_SETS);
    own.filter_map(|(name, answer)| describe(cut(&name), answer, subject, window, budget)).collect()
}

/// `win` and `owned`.
pub(super) fn of_game(
    subject: &Subject,
    window: &Window,
    game: &ParityGame,
    solution: Option<&Solution>,
) -> Vec<NamedSet> {
    let set = |function, player, holds: &dyn Fn(u32) -> bool| NamedSet {
        name: call(function, subject, player),
        built_in: true,
        count: game.vertices().filter(|&vertex| holds(vertex)).count() as u64,
        members: window.bits(holds),
    };
    let won = |player| solution.map(|solution| set("win", player, &|vertex| solution.winner(vertex) == player));
    let owned = |player| set("owned", player, &|vertex| game.owner(vertex) == player);
    Player::BOTH.into_iter().filter_map(won).chain(Player::BOTH.map(owned)).collect()
}

/// `sure`, `almost` and `limit`, as far as they have been computed.
pub(super) fn regions(subject: &Subject, window: &Window, snapshot: &Snapshot, budget: &Budget) -> Vec<NamedSet> {
    let region = |(player, mode): (Player, Mode)| {
        let answer = snapshot.known(subject.item, &Query::Region(player, mode))?;
        Some(NamedSet {
            built_in: true,
            ..describe(call(mode.name(), subject, player), &answer, subject, window, budget)?
        })
    };
    Player::BOTH.into_iter().flat_map(|player| Mode::ALL.map(|mode| (player, mode))).filter_map(region).collect()
}

fn call(function: &str, subject: &Subject, player: Player) -> String {
    format!("{function}({}, {})", cut(subject.name), player.to_string().to_lowercase())
}

fn describe(name: String, answer: &Answer, subject: &Subject, window: &Window, budget: &Budget) -> Option<NamedSet> {
    let value = answer.listed(&Type::set(subject.vertex.clone()), budget).ok()?;
    let members = window.bits(|vertex| value.set().contains(vertex.into()));
    Some(NamedSet { name, built_in: false, count: value.set().len(), members })
}

/// The variables, constants and shown values of that type.
fn own_sets<'s>(snapshot: &'s Snapshot, wanted: &'s Type) -> impl Iterator<Item = (String, &'s Answer)> {
    let program = snapshot.program();
    snapshot.used_items().flat_map(move |item| {
        let values = snapshot.values(item).into_iter().enumerate().filter(move |(_, (_, ty))| ty.same(wanted));
        values.filter_map(move |(position, (answer, _))| {
            let name = match &program[item].kind {
                ItemKind::System(system) => program[system.equations[position].variable].name.clone(),
                ItemKind::Constant(_) => program[item].name.clone()?,
                // A name that is shown is in the list already.
                ItemKind::Show(_) => Some(render::excerpt(snapshot.source(snapshot.expression_span(item)), 60))
                    .filter(|shown| !crate::syntax::is_plain_name(shown))?,
                _ => return None,
            };
            Some((name, answer))
        })
    })
}
