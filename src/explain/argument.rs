//! Claims that rest on each other: one player's strategy, as far as it can be reached from a start.

use crate::engine::components;
use crate::value::Evaluated;
use rustc_hash::FxHashMap;
use std::hash::Hash;

/// An argument of up to this many steps is shown whole.
const SHOWN_WHOLE: usize = 12;
/// Of a longer one, this many steps are shown at the start of one path, and this many at its end.
const SHOWN_AT_ENDS: [usize; 2] = [6, 4];
const SUPPORTS_SHOWN: usize = 6;

/// Claim 0 is the one to be shown.
pub(crate) struct Argument<C> {
    /// Only those that are shown, support one that is, or lie on the loop.
    pub claims: FxHashMap<usize, C>,
    /// What each claim rests on. Claims past the end were not followed up.
    pub supports: Vec<Vec<usize>>,
    /// In the order they are to be read.
    pub shown: Vec<usize>,
    /// How many steps are left out before the step at this place of `shown`.
    pub gap: Option<(usize, usize)>,
    /// Claims that each rest on the next, and the last on the first. Empty if there is no such loop.
    pub cycle: Vec<usize>,
    pub size: usize,
}

impl<C: Clone + Eq + Hash> Argument<C> {
    /// Follows `supports_of` from `start`, for up to `limit` claims.
    pub(super) fn find(
        start: C,
        limit: usize,
        mut supports_of: impl FnMut(&C) -> Evaluated<Vec<C>>,
    ) -> Evaluated<Self> {
        let (mut claims, mut numbers) = (vec![start.clone()], FxHashMap::from_iter([(start, 0)]));
        let mut supports: Vec<Vec<usize>> = Vec::new();
        while supports.len() < claims.len().min(limit) {
            let found = supports_of(&claims[supports.len()])?.into_iter().map(|claim| {
                *numbers.entry(claim).or_insert_with_key(|claim| {
                    claims.push(claim.clone());
                    claims.len() - 1
                })
            });
            let mut found: Vec<usize> = found.collect();
            found.sort_unstable();
            found.dedup();
            supports.push(found);
        }
        let (mut path, cycle) = main_path(&supports, claims.len());
        let mut gap = None;
        if claims.len() <= SHOWN_WHOLE {
            path.extend((0..supports.len()).filter(|claim| !path.contains(claim)).collect::<Vec<_>>());
        } else if let [first, last] = SHOWN_AT_ENDS
            && path.len() > first + last + 1
        {
            gap = Some((first, path.drain(first..path.len() - last).count()));
        }
        let needed =
            path.iter().flat_map(|&claim| supports[claim].iter().take(SUPPORTS_SHOWN)).chain(&path).chain(&cycle);
        Ok(Argument {
            claims: needed.map(|&claim| (claim, claims[claim].clone())).collect(),
            size: claims.len(),
            supports,
            shown: path,
            gap,
            cycle,
        })
    }
}

impl<C> Argument<C> {
    pub(super) fn map<D>(self, mut convert: impl FnMut(C) -> Evaluated<D>) -> Evaluated<Argument<D>> {
        let claims =
            self.claims.into_iter().map(|(number, claim)| Ok((number, convert(claim)?))).collect::<Evaluated<_>>()?;
        Ok(Argument {
            claims,
            supports: self.supports,
            shown: self.shown,
            gap: self.gap,
            cycle: self.cycle,
            size: self.size,
        })
    }

    /// The first few supports of a shown claim, and the number of the others.
    pub fn shown_supports(&self, claim: usize) -> (Vec<&C>, usize) {
        let supports = &self.supports[claim];
        (
            supports.iter().take(SUPPORTS_SHOWN).map(|support| &self.claims[support]).collect(),
            supports.len().saturating_sub(SUPPORTS_SHOWN),
        )
    }

    pub fn is_complete(&self) -> bool {
        self.supports.len() == self.size
    }
}

/// A shortest way from `from` to a claim that `is_goal`, of at least one step; both ends included.
fn shortest_way(supports: &[Vec<usize>], from: usize, is_goal: impl Fn(usize) -> bool) -> Option<Vec<usize>> {
    let mut before = FxHashMap::default();
    let mut queue = std::collections::VecDeque::from([from]);
    while let Some(claim) = queue.pop_front() {
        for &next in supports[claim].iter().filter(|&&next| next < supports.len()) {
            if is_goal(next) {
                let mut way: Vec<usize> = std::iter::successors(Some(claim), |at| before.get(at).copied()).collect();
                way.reverse();
                way.push(next);
                return Some(way);
            }
            if next != from && !before.contains_key(&next) {
                before.insert(next, claim);
                queue.push_back(next);
            }
        }
    }
    None
}

/// The way to the nearest loop and round it, with that loop; without loops, the way to the farthest claim.
fn main_path(supports: &[Vec<usize>], size: usize) -> (Vec<usize>, Vec<usize>) {
    let edges: Vec<(u32, u32)> =
        (0..).zip(supports).flat_map(|(from, all)| all.iter().map(move |&to| (from, to as u32))).collect();
    let component = components(size, &edges);
    let on_loop = |claim: usize| supports[claim].iter().any(|&next| component[next] == component[claim]);
    let goal = (0..supports.len()).find(|&claim| on_loop(claim)).unwrap_or(supports.len() - 1);
    let mut path = Some(goal)
        .filter(|&goal| goal > 0)
        .and_then(|goal| shortest_way(supports, 0, |claim| claim == goal))
        .unwrap_or(vec![0]);
    let mut cycle = shortest_way(supports, goal, |claim| claim == goal).unwrap_or_default();
    cycle.pop();
    path.extend(cycle.iter().skip(1));
    (path, cycle)
}
