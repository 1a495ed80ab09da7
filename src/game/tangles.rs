//! Recursive tangle learning, after van Dijk, within an allowance of work.
//!
//! A *tangle* is a strongly connected set with moves for one player that win every cycle inside it, so the opponent
//! must take one of its *escapes*. A pass cuts the game into regions from the highest priority down, by attractors that
//! also take whole tangles, and learns the tangles in those regions. One without escapes is a dominion.
//!
//! Every cycle that a region's moves allow is won by its player, whatever else holds. Answers rest on that alone.

use super::graph::Predecessors;
use super::{Claim, ParityGame, Player};
use crate::budget::{Budget, Stop};
use crate::engine::{Thresholds, components};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::hash::BuildHasher;

/// Tangles may take this many times the room of the game.
const MOST_COPIES: u64 = 16;

/// Names a set of vertices. Each vertex is in one zone.
type Zone = u64;
const SOLVED: Zone = 0;

struct Tangle {
    player: Player,
    /// Each vertex, with its move if it is the player's.
    moves: Vec<(u32, u32)>,
    escapes: Vec<u32>,
    /// Which escape was found last to be open.
    watched: u32,
    /// The last zone that took its last escape, and so has taken it or never will.
    decided_for: Zone,
}

struct Learner<'a> {
    game: &'a ParityGame,
    predecessors: Predecessors,
    zone: Vec<Zone>,
    last_zone: Zone,
    choice: Vec<u32>,
    /// Which of each vertex's successors was found last.
    watched: Vec<u32>,
    /// Each vertex's place in the region that is being learnt.
    place: Vec<u32>,
    tangles: Vec<Tangle>,
    /// For each vertex, the tangles that escape to it.
    escaping_to: Vec<Vec<u32>>,
    /// Hashes of the tangles. A collision only loses one.
    known: FxHashSet<u64>,
    /// The room that the tangles take.
    entries: u64,
    claims: Vec<Option<Claim>>,
    work: u64,
    attractors: u64,
}

pub(super) struct Learnt {
    /// What is claimed for a player is a dominion.
    pub claims: Vec<Option<Claim>>,
    pub work: u64,
    pub attractors: u64,
}

/// Solves as much of `game` as `allowance` steps do. The game has no dead end, and its priorities descend.
pub(super) fn learn(
    game: &ParityGame,
    allowance: u64,
    thresholds: Thresholds,
    budget: &Budget,
) -> Result<Learnt, Stop> {
    let (count, room) = (game.len(), MOST_COPIES * (game.len() + game.edge_count()) as u64);
    budget.reserve(64 * count as u64)?;
    let mut learner = Learner {
        game,
        predecessors: Predecessors::new(game, thresholds, budget)?,
        zone: vec![SOLVED + 1; count],
        last_zone: SOLVED + 1,
        choice: vec![0; count],
        watched: vec![0; count],
        place: vec![0; count],
        tangles: Vec::new(),
        escaping_to: vec![Vec::new(); count],
        known: FxHashSet::default(),
        entries: 0,
        claims: vec![None; count],
        work: 0,
        attractors: 0,
    };
    // Each zone that is being cut into regions, with its vertices from the highest priority down.
    let mut zones: Vec<(Zone, std::vec::IntoIter<u32>)> = Vec::new();
    while learner.work <= allowance && learner.entries <= room {
        let before = learner.work;
        if let Some(&mut (zone, ref mut vertices)) = zones.last_mut() {
            match learner.next_region(zone, vertices) {
                Some(region) => zones.extend(learner.study(region, zone)),
                None => drop(zones.pop()),
            }
        } else {
            let unsolved: Vec<u32> =
                game.vertices().filter(|&vertex| learner.zone[vertex as usize] != SOLVED).collect();
            if unsolved.is_empty() {
                break;
            }
            learner.work += count as u64;
            zones.push((learner.new_zone(&unsolved), unsolved.into_iter()));
        }
        budget.spend(learner.work - before)?;
    }
    Ok(Learnt { claims: learner.claims, work: learner.work, attractors: learner.attractors })
}

/// What `player` attracts to the `heads`, which have priorities of their parity.
struct Region {
    player: Player,
    zone: Zone,
    vertices: Vec<u32>,
    heads: Vec<u32>,
}

/// Finds an item from where one was found last, so that searches in a shrinking set take one turn in all.
fn find_again(items: &[u32], last: &mut u32, work: &mut u64, wanted: impl Fn(u32) -> bool) -> Option<u32> {
    let mut turn = (*last as usize..items.len()).chain(0..*last as usize).inspect(|_| *work += 1);
    *last = turn.find(|&at| wanted(items[at]))? as u32;
    Some(items[*last as usize])
}

impl Learner<'_> {
    fn new_zone(&mut self, vertices: &[u32]) -> Zone {
        self.last_zone += 1;
        vertices.iter().for_each(|&vertex| self.zone[vertex as usize] = self.last_zone);
        self.last_zone
    }

    fn successor_in(&mut self, vertex: u32, within: impl Fn(Zone) -> bool) -> Option<u32> {
        let (successors, last) = (self.game.successors(vertex), &mut self.watched[vertex as usize]);
        find_again(successors, last, &mut self.work, |successor| within(self.zone[successor as usize]))
    }

    /// Adds to `taken`, which is `zone`, all that `player` attracts from `within` to its vertices from `done` on.
    fn attract(
        &mut self,
        player: Player,
        (zone, taken): (Zone, &mut Vec<u32>),
        mut done: usize,
        within: impl Fn(Zone) -> bool + Copy,
    ) {
        self.attractors += 1;
        while let Some(&target) = taken.get(done) {
            done += 1;
            let sources = self.predecessors.of(target).len();
            self.work += (1 + sources + self.escaping_to[target as usize].len()) as u64;
            for index in 0..sources {
                let source = self.predecessors.nth(target, index);
                let vertex = source.vertex();
                if within(self.zone[vertex as usize])
                    && (source.owner() == player || self.successor_in(vertex, within).is_none())
                {
                    (self.zone[vertex as usize], self.choice[vertex as usize]) = (zone, target);
                    taken.push(vertex);
                }
            }
            for &tangle in &self.escaping_to[target as usize] {
                let Tangle { player: winner, moves, escapes, watched, decided_for } =
                    &mut self.tangles[tangle as usize];
                let free = |vertex: u32| within(self.zone[vertex as usize]);
                if *winner != player
                    || *decided_for == zone
                    || find_again(escapes, watched, &mut self.work, free).is_some()
                {
                    continue;
                }
                *decided_for = zone;
                let mut members = moves.iter().inspect(|_| self.work += 1);
                if !members.all(|&(vertex, _)| free(vertex) || self.zone[vertex as usize] == zone) {
                    continue;
                }
                for &(vertex, choice) in &*moves {
                    if std::mem::replace(&mut self.zone[vertex as usize], zone) != zone {
                        self.choice[vertex as usize] = choice;
                        taken.push(vertex);
                    }
                }
            }
        }
    }

    /// Takes the highest region out of `rest`. It goes on until the highest priority left is the opponent's.
    fn next_region(&mut self, rest: Zone, descending: &mut std::vec::IntoIter<u32>) -> Option<Region> {
        let (zone, mut vertices, mut heads) = (self.new_zone(&[]), Vec::new(), Vec::new());
        let mut first = None;
        while let Some(&head) = descending.as_slice().first() {
            if self.zone[head as usize] == rest {
                let player = Player::of(self.game.priority(head));
                if *first.get_or_insert(player) != player {
                    break;
                }
                self.zone[head as usize] = zone;
                heads.push(head);
                vertices.push(head);
                let done = vertices.len() - 1;
                self.attract(player, (zone, &mut vertices), done, |zone| zone == rest);
            }
            descending.next();
            self.work += 1;
        }
        Some(Region { player: first?, zone, vertices, heads })
    }

    /// Learns from a region that the play need not leave for `rest`. Of any other, returns the part that the opponent
    /// cannot draw to such an exit, to be cut into regions in its turn.
    fn study(&mut self, mut region: Region, rest: Zone) -> Option<(Zone, std::vec::IntoIter<u32>)> {
        let (player, zone, mut exits) = (region.player, region.zone, std::mem::take(&mut region.heads));
        exits.retain(|&head| match self.game.owner(head) == player {
            true => self.successor_in(head, |to| to == zone).map(|to| self.choice[head as usize] = to).is_none(),
            false => self.successor_in(head, |to| to == rest).is_some(),
        });
        if exits.is_empty() {
            let dominions = self.learn_from(&region);
            self.settle(player, dominions);
            return None;
        }
        let lost = self.new_zone(&exits);
        self.attract(player.opponent(), (lost, &mut exits), 0, |to| to == zone);
        region.vertices.retain(|&vertex| self.zone[vertex as usize] == zone);
        region.vertices.sort_unstable();
        self.work += 2 * region.vertices.len() as u64;
        Some((zone, region.vertices.into_iter()))
    }

    /// Keeps the tangles in a region, and returns the vertices of those without escapes.
    fn learn_from(&mut self, &Region { player, zone, ref vertices, .. }: &Region) -> Vec<u32> {
        let (game, mut edges, mut dominions) = (self.game, Vec::new(), Vec::new());
        (0..).zip(vertices).for_each(|(place, &vertex)| self.place[vertex as usize] = place);
        let allowed = |vertex: u32| match game.owner(vertex) == player {
            true => std::slice::from_ref(&self.choice[vertex as usize]),
            false => game.successors(vertex),
        };
        let place = |vertex: u32| (self.zone[vertex as usize] == zone).then(|| self.place[vertex as usize]);
        for (from, &vertex) in (0..).zip(vertices) {
            edges.extend(allowed(vertex).iter().filter_map(|&to| Some((from, place(to)?))));
            self.work += 4 * (1 + allowed(vertex).len() as u64);
        }
        let components = components(vertices.len(), &edges);
        let component = |vertex| place(vertex).map(|place| components[place as usize]);
        let mut on_cycles = vertices.clone();
        on_cycles.retain(|&vertex| allowed(vertex).iter().any(|&to| component(to) == component(vertex)));
        on_cycles.sort_unstable_by_key(|&vertex| (component(vertex), vertex));
        for members in on_cycles.chunk_by(|&a, &b| component(a) == component(b)) {
            // An edge into what is solved is no escape, or the opponent would have won its start too.
            let mut escapes: Vec<u32> = members.iter().flat_map(|&vertex| allowed(vertex)).copied().collect();
            escapes.retain(|&to| self.zone[to as usize] != SOLVED && component(to) != component(members[0]));
            escapes.sort_unstable();
            escapes.dedup();
            if escapes.is_empty() {
                dominions.extend(members);
            } else if self.known.insert(FxBuildHasher.hash_one((player as u8, members))) {
                escapes.iter().for_each(|&to| self.escaping_to[to as usize].push(self.tangles.len() as u32));
                self.entries += (8 + members.len() + escapes.len()) as u64;
                let moves = members.iter().map(|&vertex| (vertex, self.choice[vertex as usize])).collect();
                self.tangles.push(Tangle { player, moves, escapes, watched: 0, decided_for: SOLVED });
            }
        }
        dominions
    }

    /// Takes `player`'s dominions and their attractor out of the game. The pass goes on without them.
    fn settle(&mut self, winner: Player, mut won: Vec<u32>) {
        let zone = self.new_zone(&won);
        self.attract(winner, (zone, &mut won), 0, |other| other != SOLVED && other != zone);
        for vertex in won {
            self.zone[vertex as usize] = SOLVED;
            let choice = (self.game.owner(vertex) == winner).then(|| self.choice[vertex as usize]);
            self.claims[vertex as usize] = Some(Claim { winner, choice });
        }
    }
}
