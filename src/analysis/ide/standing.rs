//! Who wins at a vertex of a game, and how.

use super::Block;
use crate::analysis::{Snapshot, render};
use crate::budget::Budget;
use crate::concurrent::{self, ConcurrentGame, Mode};
use crate::game::{self, Player};
use crate::ir::{Enumeration, ItemId, ItemKind, ModelItem, Query, Type};
use crate::model::Model;
use crate::value::{Answer, Evaluated, Value};

/// A game given by sets is not listed just to name a move once it is larger than this.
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
    snapshot.program().item_ids().filter_map(|item| match &snapshot.program()[item].kind {
        ItemKind::Model(model) if model.is_turn_based() || model.is_concurrent() => Some((item, model)),
        _ => None,
    })
}

/// How things stand at a value, in each game that has it for a vertex.
pub(super) fn standings(snapshot: &Snapshot, value: &Value, ty: &Type, budget: &Budget) -> Evaluated<Vec<Block>> {
    let mut blocks = Vec::new();
    for (item, model) in games(snapshot).filter(|(item, model)| snapshot.is_sound(*item) && model.vertex.same(ty)) {
        let Some(vertex) = value.index(&model.vertex) else { continue };
        match model.listed().and_then(Model::as_concurrent).zip(model.moves()) {
            Some((game, moves)) => {
                for player in [Player::Even, Player::Odd] {
                    blocks.extend(concurrent_standing(snapshot, item, (game, moves), player, vertex as u32, budget)?);
                }
            }
            _ => blocks.push(turn_based_standing(snapshot, item, vertex, budget)?),
        }
    }
    Ok(blocks)
}

fn is_in(snapshot: &Snapshot, game: ItemId, query: Query, vertex: u64, budget: &Budget) -> Evaluated<bool> {
    let ty = &snapshot.program().model(game).vertex;
    Ok(snapshot.solver(budget).query(game, &query)?.contains(&Value::at(vertex, ty), ty))
}

fn turn_based_standing(snapshot: &Snapshot, item: ItemId, vertex: u64, budget: &Budget) -> Evaluated<Block> {
    let model = snapshot.program().model(item);
    let winner =
        if is_in(snapshot, item, Query::Win(Player::Even), vertex, budget)? { Player::Even } else { Player::Odd };
    let verdict =
        format!("{} wins `{}` from here", name(winner), snapshot.program()[item].name.as_deref().unwrap_or_default());
    if model.listed().is_none() && model.vertex.size().is_none_or(|size| size > LARGEST_LISTED) {
        return Ok(Block::Prose(format!("{verdict}.")));
    }
    let (game, vertex) = (snapshot.solver(budget).listed_game(item)?, vertex as u32);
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
    (game, moves): (&ConcurrentGame, &Enumeration),
    player: Player,
    state: u32,
    budget: &Budget,
) -> Evaluated<Vec<Block>> {
    let mut strongest = None;
    for mode in Mode::ALL.into_iter().rev() {
        if !is_in(snapshot, item, Query::Region(player, mode), state.into(), budget)? {
            break;
        }
        strongest = Some(mode);
    }
    let (word, sentence) = concurrent::standing(strongest);
    let mut blocks = vec![Block::Emphasis(format!("{}: {word}", name(player)), sentence.into())];
    if let Some(mode) = strongest.filter(|_| game.states[state as usize].moves(player).len() > 1) {
        match concurrent::ranking(game, player, mode, state, snapshot.settings(), budget) {
            Ok(ranking) => blocks.extend(ranking.into_iter().flat_map(|ranking| {
                [
                    Block::Code(ranking.describe(|name| moves.atom(name).to_string())),
                    Block::Prose(ranking.caveat().into()),
                ]
            })),
            Err(stop) => blocks.push(Block::Prose(format!("The moves are not ranked: {stop}."))),
        }
    }
    Ok(blocks)
}
