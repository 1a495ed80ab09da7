//! The judges: textbook definitions on plain sets.

use crate::engine::tree::OrderedTree;
use crate::game::{GameBuilder, ParityGame, Player};
use std::collections::BTreeSet;

pub type Set = BTreeSet<u32>;

/// Even's region, by iterating the nested fixpoint of the controllable predecessors.
pub fn winners(game: &ParityGame) -> Vec<bool> {
    fn iterate(game: &ParityGame, priority: u64, won: &mut [bool]) {
        let own = || game.vertices().filter(|&vertex| game.priority(vertex) == priority);
        own().for_each(|vertex| won[vertex as usize] = priority.is_multiple_of(2));
        loop {
            if priority > 0 {
                iterate(game, priority - 1, won);
            }
            let before = won.to_vec();
            for vertex in own() {
                let mut next = game.successors(vertex).iter().map(|&to| before[to as usize]);
                won[vertex as usize] =
                    if game.owner(vertex) == Player::Even { next.any(|won| won) } else { next.all(|won| won) };
            }
            if before == won {
                return;
            }
        }
    }
    let mut won = vec![false; game.len()];
    iterate(game, game.priorities().max().unwrap_or(0), &mut won);
    won
}

pub fn attractor(game: &ParityGame, within: &Set, player: Player, mut target: Set) -> Set {
    loop {
        let falls = |&vertex: &u32| {
            let mut next =
                game.successors(vertex).iter().filter(|to| within.contains(to)).map(|to| target.contains(to));
            if game.owner(vertex) == player { next.any(|hit| hit) } else { next.all(|hit| hit) }
        };
        match within.difference(&target).copied().find(falls) {
            Some(vertex) => target.insert(vertex),
            None => return target,
        };
    }
}

/// McNaughton and Zielonka's algorithm. Returns the region of `priority`'s player, and the tree of calls.
pub fn zielonka(game: &ParityGame, mut subgame: Set, priority: u64) -> (Set, OrderedTree) {
    let (player, mut calls) = (Player::of(priority), Vec::new());
    if priority == 0 {
        return (subgame, OrderedTree::new(calls));
    }
    loop {
        let top = subgame.iter().copied().filter(|&vertex| game.priority(vertex) == priority).collect();
        let inner = &subgame - &attractor(game, &subgame, player, top);
        if inner.is_empty() {
            break;
        }
        let (lost, tree) = zielonka(game, inner, priority - 1);
        calls.push(tree);
        if lost.is_empty() {
            break;
        }
        subgame = &subgame - &attractor(game, &subgame, player.opponent(), lost);
    }
    (subgame, OrderedTree::new(calls))
}

/// The game on `set` alone, if the opponent cannot leave it and `player` wins all of it.
pub fn dominion(game: &ParityGame, set: &[u32], player: Player) -> Option<ParityGame> {
    let mut builder = GameBuilder::new();
    for &vertex in set {
        let inside: Vec<u32> =
            game.successors(vertex).iter().filter_map(|to| Some(set.binary_search(to).ok()? as u32)).collect();
        if inside.is_empty() || (game.owner(vertex) != player && inside.len() < game.successors(vertex).len()) {
            return None;
        }
        builder.add_vertex(game.owner(vertex), game.priority(vertex), inside);
    }
    Some(builder.build()).filter(|subgame| winners(subgame).iter().all(|&even| even == (player == Player::Even)))
}
