//! The algorithm as the paper states it, for looking at: on the whole game, with any trees, step by step.

use super::arena::Explicit;
use super::board::Span;
use super::solution::{Solution, with_solver};
use super::{Claim, ParityGame, Player};
use crate::budget::{Budget, Stop};
use crate::engine::tree::{OrderedTree, Tree};
use crate::engine::{Arena, Levels, Observer, PerPlayer, Settings, Size, Stats, Step, StepKind};

/// A given tree has a level for every priority, present or not, so priorities are not renumbered for it.
const MAX_PRIORITY_FOR_GIVEN_TREES: u64 = 1 << 24;

/// One step of a run, just after it is taken.
pub(crate) struct Event<'a> {
    pub kind: StepKind,
    /// How many calls are open around this one.
    pub depth: usize,
    /// Where several priorities count as one, the highest.
    pub priority: u64,
    /// The call's subgame; after a push, the subgame of the call to come.
    pub subgame: &'a [u32],
    /// What a push or pop took out, and the part of that which was the attractor's target. Otherwise empty.
    pub attractor: &'a [u32],
    pub target: &'a [u32],
    /// The path from the root of each player's tree, as indexes of children. Skipped priorities have no entry.
    pub places: &'a PerPlayer<Vec<u64>>,
}

pub(crate) type Watcher<'a> = &'a mut dyn FnMut(&Event<'_>) -> Result<(), Stop>;

struct Recorder<'a> {
    watcher: Option<Watcher<'a>>,
    priorities: Vec<u64>,
    depth: usize,
    places: PerPlayer<Vec<u64>>,
}

impl Observer<Explicit<'_>> for Recorder<'_> {
    fn step(&mut self, arena: &Explicit<'_>, Step { kind, priority }: Step) -> Result<(), Stop> {
        let Some(watcher) = &mut self.watcher else { return Ok(()) };
        let player = Player::of(priority);
        let (attractor, target_size) = arena.attractor;
        let nothing = Span { lo: 0, hi: 0 };
        let (attractor, target) = match kind {
            StepKind::Push { child } => {
                self.places[player.opponent()].push(child);
                (attractor, attractor.outermost(player, target_size))
            }
            StepKind::Pop(_) => (attractor, attractor.outermost(player.opponent(), target_size)),
            StepKind::Call | StepKind::Return { .. } => (nothing, nothing),
        };
        self.depth += usize::from(kind == StepKind::Call);
        watcher(&Event {
            kind,
            depth: self.depth - 1,
            priority: self.priorities[priority as usize],
            subgame: arena.board.vertices(arena.span()),
            attractor: arena.board.vertices(attractor),
            target: arena.board.vertices(target),
            places: &self.places,
        })?;
        match kind {
            StepKind::Pop(_) => drop(self.places[player.opponent()].pop()),
            StepKind::Return { .. } => self.depth -= 1,
            StepKind::Call | StepKind::Push { .. } => {}
        }
        Ok(())
    }
}

/// What a run with possibly too small trees has shown.
#[derive(Clone, Debug)]
pub(crate) struct Findings {
    /// The run's division of the vertices, with winning moves where it is certain.
    division: Solution,
    /// The vertices that the run gave to a player who cannot win them within that part. Ascending.
    doubtful: Vec<u32>,
}

impl Findings {
    /// To whom the run gave the vertex, rightly or not.
    pub fn given_to(&self, vertex: u32) -> Player {
        self.division.winner(vertex)
    }

    pub fn doubtful(&self) -> &[u32] {
        &self.doubtful
    }

    /// The winner and the move, where they are certain.
    pub fn claim(&self, vertex: u32) -> Option<Claim> {
        self.doubtful.binary_search(&vertex).is_err().then(|| self.division.claim(vertex))
    }
}

/// Runs the algorithm on the whole game, once its dead ends are settled. A player without a tree gets the universal
/// one of the settings' family, which for `auto` is succinct.
pub(crate) fn study(
    game: &ParityGame,
    trees: PerPlayer<Option<&OrderedTree>>,
    watcher: Option<Watcher<'_>>,
    settings: &Settings,
    stats: &mut Stats,
    budget: &Budget,
) -> Result<Findings, Stop> {
    let given = trees != PerPlayer([None, None]);
    let levels = if given { priorities_as_levels(game)? } else { game.levels() };
    let mut priorities: Vec<u64> = (0..levels.count.max(1).into()).collect();
    for (&level, priority) in levels.of.iter().zip(game.priorities()) {
        priorities[level as usize] = priority.max(priorities[level as usize]);
    }
    let mut recorder = Recorder { watcher, priorities, depth: 0, places: PerPlayer::default() };
    with_solver(game, levels, settings, stats, budget, |solver| {
        let mut span = solver.arena.board.whole();
        solver.settle_dead_ends(&mut span)?;
        if !given {
            let division = solver.solve_plainly(span, u32::MAX, &mut recorder)?;
            solver.find_moves(division.unwitnessed)?;
            return Ok(Findings {
                division: Solution::new(&solver.arena.board, division.boundary),
                doubtful: Vec::new(),
            });
        }
        let universal = Tree::universal(settings.tree, Size::exact(span.len().into()));
        let trees = PerPlayer(trees.0.map(|tree| tree.map_or(universal, OrderedTree::root)));
        solver.arena.focus(span, u32::MAX);
        solver.arena.duplicate()?;
        let verdict = solver.universal.run(&mut solver.arena, trees, &mut recorder)?;
        let boundary = solver.arena.span().end(verdict.player.opponent());
        let mut doubtful = Vec::new();
        for player in Player::BOTH.into_iter().filter(|&player| !verdict.certain[player]) {
            let lost = solver.find_strategy(span.side(player, boundary), player)?;
            doubtful.extend(solver.arena.board.vertices(lost));
        }
        doubtful.sort_unstable();
        Ok(Findings { division: Solution::new(&solver.arena.board, boundary), doubtful })
    })
}

pub(super) fn priorities_as_levels(game: &ParityGame) -> Result<Levels, Stop> {
    let highest = game.priorities().max().unwrap_or(0);
    if highest > MAX_PRIORITY_FOR_GIVEN_TREES {
        let what = format!("a given tree needs a level for every two priorities, and this game's reach {highest}");
        return Err(Stop::too_large(
            what,
            format!("renumber the priorities to at most {MAX_PRIORITY_FOR_GIVEN_TREES}"),
        ));
    }
    Ok(Levels { of: game.priorities().map(|priority| priority as u32).collect(), count: highest as u32 + 1 })
}
