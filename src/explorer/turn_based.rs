//! What the page shows of a turn-based game: its solution, its decompositions, and a run of the algorithm.

use super::data::{Computed, Game, Part, Run, RunStep};
use super::limits::{Allowance, MAX_STEPS};
use super::window::Window;
use crate::budget::Stop;
use crate::engine::{PerPlayer, Settings, Stats, StepKind, TreeFamily};
use crate::game::{self, Decomposition, Event, ParityGame, Player};
use crate::value::Set;
use fixedbitset::FixedBitSet;
use std::borrow::Cow;

const MAX_PARTS: usize = 600;
/// A step costs its subgame, and stores its places in the trees.
const MAX_VERTICES_READ: usize = 1 << 24;
const MAX_PLACES: usize = 1 << 17;

/// Also gives Even's region. `settings` steer only the run, which is capped: unpruned, they could not solve a game of any size.
pub(super) fn describe(
    declared: &ParityGame,
    min_parity: bool,
    window: &Window,
    settings: &Settings,
    allowance: &Allowance,
) -> Computed<(Game, Set)> {
    let game =
        if min_parity { Cow::Owned(declared.clone().into_max_parity_from_min()) } else { Cow::Borrowed(declared) };
    // Turning a min-parity game round subtracts each priority from one ceiling.
    let ceiling = i128::from(declared.priority(0)) + i128::from(game.priority(0));
    let as_declared = |priority: i128| if min_parity { ceiling - priority } else { priority }.to_string();
    let solution = game::solve(&game, &Settings::default(), &mut Stats::default(), allowance.whole)
        .map_err(|stop| allowance.explain(stop))?;
    let mut even = FixedBitSet::with_capacity(game.len());
    even.extend(
        game.vertices().filter(|&vertex| solution.winner(vertex) == Player::Even).map(|vertex| vertex as usize),
    );
    let even_wins = even.count_ones(..);
    let decompositions = allowance
        .extra(|budget| game::decompose(&game, &Settings::default(), &mut Stats::default(), budget))
        .map_err(|stop| allowance.explain(stop))
        .map(|both| both.0.map(|decomposition| parts(&decomposition, window, &as_declared)));
    let described = Game {
        wins: [even_wins, game.len() - even_wins],
        won_by_even: window.bits(|vertex| solution.winner(vertex) == Player::Even),
        strategy: window.vertices.iter().map(|&vertex| window.place(solution.strategy(vertex)?)).collect(),
        decompositions: decompositions.and_then(|both| match both.iter().all(|parts| parts.len() <= MAX_PARTS) {
            true => Ok(both),
            false => Err(format!("the drawn vertices lie in more than {MAX_PARTS} nested parts")),
        }),
        run: run(&game, window, settings, allowance, &as_declared),
    };
    Ok((described, Set::Dense(even)))
}

/// The nodes that hold a drawn vertex, themselves or further down.
fn parts(decomposition: &Decomposition, window: &Window, as_declared: &dyn Fn(i128) -> String) -> Vec<Part> {
    let nodes = &decomposition.nodes;
    let mut kept = vec![false; nodes.len()];
    for (index, node) in nodes.iter().enumerate().rev() {
        kept[index] |= node.top.iter().chain(&node.attracted).any(|&vertex| window.place(vertex).is_some());
        if let Some(parent) = node.parent {
            kept[parent] |= kept[index];
        }
    }
    let kept: Vec<usize> = (0..nodes.len()).filter(|&index| kept[index]).take(MAX_PARTS + 1).collect();
    let parts = kept.iter().map(|&index| &nodes[index]).map(|node| Part {
        parent: node.parent.and_then(|parent| kept.binary_search(&parent).ok()),
        priority: as_declared(node.priority as i128),
        top: window.places(&node.top),
        attracted: window.places(&node.attracted),
    });
    parts.collect()
}

fn run(
    game: &ParityGame,
    window: &Window,
    settings: &Settings,
    allowance: &Allowance,
    as_declared: &dyn Fn(i128) -> String,
) -> Run {
    let (mut steps, mut read, mut places) = (Vec::new(), 0, 0);
    let mut record = |event: &Event| {
        if steps.len() >= MAX_STEPS || read > MAX_VERTICES_READ || places > MAX_PLACES {
            return Err(Stop::too_large("long traces are capped", "`nfe solve --trace` gives all of it"));
        }
        read += event.subgame.len() + event.attractor.len();
        places += event.depth;
        steps.push(RunStep {
            kind: match event.kind {
                StepKind::Call => "call",
                StepKind::Push { .. } => "descend",
                StepKind::Pop(_) => "remove",
                StepKind::Return { .. } => "return",
            },
            depth: event.depth,
            priority: as_declared(event.priority.into()),
            player: Player::of(event.priority) as usize,
            subgame: window.bits_of(event.subgame),
            attractor: window.bits_of(event.attractor),
            target: window.bits_of(event.target),
            sizes: [event.subgame, event.attractor, event.target].map(<[u32]>::len),
            places: event.places.0.clone(),
        });
        Ok(())
    };
    let outcome = allowance.extra(|budget| {
        game::study(game, PerPlayer([None; 2]), Some(&mut record), settings, &mut Stats::default(), budget)
    });
    let trees = match settings.tree {
        TreeFamily::Auto | TreeFamily::Succinct => "succinct",
        TreeFamily::Complete => "complete",
        TreeFamily::Parys => "Parys",
        TreeFamily::Strahler => "Strahler",
    };
    Run { trees, pruned: settings.prune, steps, cut: outcome.err().map(|stop| allowance.explain(stop)) }
}
