//! Who wins at a vertex of a game, and how.

use super::Block;
use crate::analysis::{Snapshot, render, trace};
use crate::budget::Budget;
use crate::concurrent::{self, ConcurrentGame, Mode};
use crate::game::{self, Player};
use crate::ir::{ItemId, ItemKind, ModelItem, Query, Type};
use crate::model::Model;
use crate::value::{Answer, Evaluated, Value};

/// A game given by sets or by rules is not listed just to name a move once it is larger than this.
const LARGEST_LISTED: u64 = 1 << 18;

fn name(player: Player) -> &'static str {
    if player == Player::Even { "Even" } else { "Odd" }
}

/// What a player wins, in a concurrent game in the limit, if the current text has been solved that far.
pub(super) fn known_region(snapshot: &Snapshot, game: ItemId, player: Player) -> Option<Answer> {
    let is_concurrent = snapshot.program().model(game).is_concurrent();
    let query = if is_concurrent { Query::Region(player, Mode::Limit) } else { Query::Win(player) };
    snapshot.known(game, &query).filter(|_| snapshot.is_solved())
}

pub(super) fn games(snapshot: &Snapshot) -> impl Iterator<Item = (ItemId, &ModelItem)> {
    snapshot.used_items().filter_map(|item| match &snapshot.program()[item].kind {
        ItemKind::Model(model) if model.is_turn_based() || model.is_concurrent() => Some((item, model)),
        _ => None,
    })
}

/// How things stand at a value, in each game that has it for a vertex.
pub(super) fn standings(snapshot: &Snapshot, value: &Value, ty: &Type, budget: &Budget) -> Evaluated<Vec<Block>> {
    let mut blocks = Vec::new();
    for (item, model) in games(snapshot).filter(|(item, model)| snapshot.is_sound(*item) && model.vertex.same(ty)) {
        let is_small =
            model.listed().is_some() || model.vertex.exact_size().is_some_and(|size| size <= LARGEST_LISTED.into());
        let listed = if is_small { snapshot.solver(budget).listed_model(item, &trace::label)? } else { None };
        let number = is_small.then(|| value.index(&model.vertex)).flatten().map(|number| number as u32);
        match model.moves() {
            _ if !value.fits(&model.vertex) => {}
            Some(moves) => {
                let table = listed.and_then(Model::as_concurrent).zip(number);
                for player in Player::BOTH {
                    blocks.extend(concurrent_standing(snapshot, item, moves, player, (value, table), budget)?);
                }
            }
            None => blocks.push(turn_based_standing(snapshot, item, (value, number), budget)?),
        }
    }
    Ok(blocks)
}

fn is_in(snapshot: &Snapshot, game: ItemId, query: Query, vertex: &Value, budget: &Budget) -> Evaluated<bool> {
    Ok(snapshot.solver(budget).query(game, &query)?.contains(vertex, &snapshot.program().model(game).vertex))
}

/// The vertex has a number if the game is small enough to list.
fn turn_based_standing(
    snapshot: &Snapshot,
    item: ItemId,
    (vertex, number): (&Value, Option<u32>),
    budget: &Budget,
) -> Evaluated<Block> {
    let model = snapshot.program().model(item);
    let winner =
        if is_in(snapshot, item, Query::Win(Player::Even), vertex, budget)? { Player::Even } else { Player::Odd };
    let verdict =
        format!("{} wins `{}` from here", name(winner), snapshot.program()[item].name.as_deref().unwrap_or_default());
    let Some(vertex) = number else { return Ok(Block::Prose(format!("{verdict}."))) };
    let game = snapshot.solver(budget).listed_game(item)?;
    let owner = game.owner(vertex);
    let chosen = match game.successors(vertex) {
        _ if owner != winner => None,
        [only] => Some(*only),
        _ => {
            let max_parity = snapshot.solver(budget).max_parity_game(item)?;
            game::solve(&max_parity, snapshot.settings(), &mut Default::default(), budget)?.strategy(vertex)
        }
    };
    let how = match chosen {
        Some(next) => {
            format!(" by moving to `{}`", render::brief(&Value::at(next.into(), &model.vertex), &model.vertex))
        }
        None if game.successors(vertex).is_empty() => format!(", as {} cannot move", name(owner)),
        None => format!(", whatever {} does", name(owner)),
    };
    Ok(Block::Prose(format!(
        "{verdict}{how}.\n\nA vertex of {}'s, with priority {}.",
        name(owner),
        game.priority(vertex)
    )))
}

fn concurrent_standing(
    snapshot: &Snapshot,
    item: ItemId,
    moves: &[Type; 2],
    player: Player,
    (value, table): (&Value, Option<(&ConcurrentGame, u32)>),
    budget: &Budget,
) -> Evaluated<Vec<Block>> {
    let mut strongest = None;
    for mode in Mode::ALL.into_iter().rev() {
        if !is_in(snapshot, item, Query::Region(player, mode), value, budget)? {
            break;
        }
        strongest = Some(mode);
    }
    let (word, sentence) = concurrent::standing(strongest);
    let mut blocks = vec![Block::Emphasis(format!("{}: {word}", name(player)), sentence.into())];
    if let Some((game, state)) = table
        && let Some(mode) = strongest.filter(|_| game.states[state as usize].moves(player).len() > 1)
    {
        match concurrent::ranking(game, player, mode, state, snapshot.settings(), budget) {
            Ok(ranking) => blocks.extend(ranking.into_iter().flat_map(|ranking| {
                [
                    Block::Code(ranking.describe(|name| render::move_name(moves, player, name))),
                    Block::Prose(ranking.caveat().into()),
                ]
            })),
            Err(stop) => blocks.push(Block::Prose(format!("The moves are not ranked: {stop}."))),
        }
    }
    Ok(blocks)
}
