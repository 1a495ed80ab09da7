//! Seeded tests of solving against naive iteration, and of the paper's theorems.
//!
//! `naive` has the judges. `solving` tests winners and strategies, `tangles` tangle learning, `theorems` runs and
//! decompositions, and `verifying` the verifier.

mod naive;
mod solving;
mod tangles;
mod theorems;
mod verifying;

use super::{GameBuilder, ParityGame, Player};
use crate::engine::{Settings, Thresholds, TreeFamily};
use fastrand::Rng;

const FAMILIES: [TreeFamily; 5] =
    [TreeFamily::Auto, TreeFamily::Complete, TreeFamily::Parys, TreeFamily::Succinct, TreeFamily::Strahler];

/// Under these, small games are worked on in batches, and `auto` gives up on them as it does on hard ones.
const LOW: Thresholds =
    Thresholds { large_game: 100, batch: 8, quick_passes: 1, tangle_passes: 6, parys_passes: 4, spare_work: 0 };

fn settings(tree: TreeFamily, prune: bool) -> Settings {
    Settings { tree, prune, thresholds: LOW, ..Settings::default() }
}

/// Sparse games with short edges have many components and deep recursions; others have long lists of successors.
fn random_game(random: &mut Rng, most_vertices: u32, priorities: u64, dead_ends: bool) -> ParityGame {
    let count = random.u32(1..=most_vertices);
    let (reach, most_edges) = (random.choice([2, 4, count]).unwrap(), random.choice([2, 2, 3, 3, 4, 40]).unwrap());
    let (loops, unfair) = (random.bool(), random.bool());
    let mut builder = GameBuilder::new();
    for vertex in 0..count {
        let priority = random.u64(..priorities);
        let owner = if unfair { Player::of(priority + 1) } else { Player::of(random.u8(..)) };
        let degree = if dead_ends && random.u8(..16) == 0 { 0 } else { random.usize(1..=most_edges) };
        let successor = |_| match (vertex + count * reach + random.u32(..=2 * reach) - reach) % count {
            same if same == vertex && !loops => (vertex + 1) % count,
            other => other,
        };
        builder.add_vertex(owner, priority, (0..degree).map(successor));
    }
    builder.build()
}

/// Gazda's family, on which complete trees take exponential time.
fn hard_game(n: u32) -> ParityGame {
    let mut builder = GameBuilder::new();
    let (v, u, w) = (|i: u32| 3 * (i - 1), |i: u32| 3 * (i - 1) + 1, |i: u32| 3 * (i - 1) + 2);
    for i in 1..=n {
        let next = (i < n).then(|| v(i + 1));
        builder.add_vertex(Player::of(i + 1), (i + 1).into(), std::iter::once(u(i)).chain(next));
        builder.add_vertex(Player::of(i + 1), (i % 2).into(), std::iter::once(w(i)).chain(next));
        builder.add_vertex(Player::of(i), (i % 2).into(), std::iter::once(u(i)).chain((i > 1).then(|| w(i - 1))));
    }
    builder.build()
}
