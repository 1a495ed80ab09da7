//! What the page shows of a concurrent game: who wins each state and how, and its table with the ranking.

use super::chance::{EPSILONS, Reachability, epsilon};
use super::data::{self, Computed, Concurrent};
use super::limits::{Allowance, cut_to};
use super::window::Window;
use crate::analysis::{Snapshot, render};
use crate::budget::{Budget, Stop};
use crate::concurrent::{self, ConcurrentGame, Mode, Ranking, State};
use crate::engine::Settings;
use crate::game::Player;
use crate::ir::{ItemId, Query, Type};
use crate::value::Evaluated;

/// A table shows this many moves of each player, and a cell this many successors.
pub(super) const MAX_MOVES: usize = 12;
const MAX_SUCCESSORS: usize = 12;
const MAX_MOVE_CHARS: usize = 40;

/// Who wins a state, with the strongest mode.
pub(super) type Standing = Option<(Player, Mode)>;

pub(super) fn describe(
    snapshot: &Snapshot,
    item: ItemId,
    game: &ConcurrentGame,
    names: &[Type; 2],
    window: &Window,
    allowance: &Allowance,
) -> Computed<Concurrent> {
    let standings =
        standings(snapshot, item, window, allowance.whole).map_err(|failure| allowance.explain_failure(*failure))?;
    let mut states: Vec<data::State> = (window.vertices.iter().zip(&standings))
        .map(|(&state, &standing)| table(&game.states[state as usize], standing, names, window))
        .collect();
    let chances = Player::BOTH.map(|player| {
        let reachability = Reachability::of(game, player);
        // The table then shows the very ranking whose chances are computed.
        let ranked = reachability.as_ref().map_or(game, |reachability| &reachability.game);
        let rankings = allowance.extra(|budget| rankings(ranked, player, window, &standings, budget));
        let rankings = rankings.map_err(|stop| allowance.explain(stop));
        for (place, state) in states.iter_mut().enumerate() {
            if standings[place].is_some_and(|(winner, _)| winner == player) {
                let ranking = rankings.as_ref().map(|all| all[place].as_ref().map(wording)).map_err(String::clone);
                state.ranking = ranking.transpose();
            }
        }
        reachability.map(|reachability| {
            let rankings = rankings?;
            if !window.is_whole {
                return Err("only a part of the game is drawn".to_owned());
            }
            allowance.extra(|budget| reachability.chances(&rankings, budget)).map_err(|stop| allowance.explain(stop))
        })
    });
    Ok(Concurrent { states, epsilons: EPSILONS.map(epsilon).into(), chances })
}

fn standings(snapshot: &Snapshot, item: ItemId, window: &Window, budget: &Budget) -> Evaluated<Vec<Standing>> {
    let (mut solver, ty) = (snapshot.solver(budget), Type::set(snapshot.program().model(item).vertex.clone()));
    let mut standings = vec![None; window.vertices.len()];
    for (player, mode) in Player::BOTH.into_iter().flat_map(|player| Mode::ALL.map(|mode| (player, mode))) {
        let region = solver.query(item, &Query::Region(player, mode))?.listed(&ty, budget)?;
        for (standing, &state) in standings.iter_mut().zip(&window.vertices) {
            *standing = standing.or(region.set().contains(state.into()).then_some((player, mode)));
        }
    }
    Ok(standings)
}

/// For each drawn state that `player` wins, the ranking in its strongest mode.
fn rankings(
    game: &ConcurrentGame,
    player: Player,
    window: &Window,
    standings: &[Standing],
    budget: &Budget,
) -> Result<Vec<Option<Ranking>>, Stop> {
    let mut all = vec![None; standings.len()];
    for mode in Mode::ALL {
        let places: Vec<usize> = (0..all.len()).filter(|&place| standings[place] == Some((player, mode))).collect();
        let states: Vec<u32> = places.iter().map(|&place| window.vertices[place]).collect();
        if !states.is_empty() {
            let found = concurrent::rankings(game, player, mode, &states, &Settings::default(), budget)?;
            places.into_iter().zip(found).for_each(|(place, ranking)| all[place] = ranking);
        }
    }
    Ok(all)
}

fn wording(ranking: &Ranking) -> data::Ranking {
    let all = || ranking.moves.iter().filter_map(|ranked| ranked.ranks.as_ref());
    // Each ε is the power of the next larger one that lies just past those in use.
    let base = |level: usize| all().map(|ranks| ranks[level] + 1).max().unwrap_or(1);
    let power = |ranks: &Vec<u32>| match ranking.mode {
        Mode::Sure => 0,
        _ => (0..ranks.len()).fold(0u32, |power, level| power.saturating_mul(base(level)).saturating_add(ranks[level])),
    };
    data::Ranking {
        weights: ranking.weights().into_iter().take(MAX_MOVES).collect(),
        powers: ranking.moves.iter().take(MAX_MOVES).map(|ranked| ranked.ranks.as_ref().map(power)).collect(),
        caveat: ranking.caveat(),
    }
}

fn table(state: &State, standing: Standing, names: &[Type; 2], window: &Window) -> data::State {
    let name = |player, name: u32| cut_to(&render::move_name(names, player, name), MAX_MOVE_CHARS);
    let cells = state.cells.chunks(state.columns.len()).take(MAX_MOVES).flat_map(|row| row.iter().take(MAX_MOVES));
    let successors = |cell: &Vec<u32>| {
        let drawn: Vec<_> = cell.iter().filter_map(|&next| window.place(next)).take(MAX_SUCCESSORS).map(Some).collect();
        let others = (drawn.len() < cell.len()).then_some(None);
        drawn.into_iter().chain(others).collect()
    };
    data::State {
        standing: standing.map(|(player, mode)| (player as usize, mode.name())),
        meaning: concurrent::standing(standing.map(|(_, mode)| mode)).1,
        moves: Player::BOTH
            .map(|player| state.moves(player).iter().take(MAX_MOVES).map(|&own| name(player, own)).collect()),
        move_counts: Player::BOTH.map(|player| state.moves(player).len()),
        cells: cells.map(successors).collect(),
        ranking: None,
    }
}
