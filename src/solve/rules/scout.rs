//! What one thread learns while a model is explored. Nothing here depends on the order in which it is given the states.

use super::stepper::{ByState, keep_steps, take_priorities};
use crate::ir::{Clause, Role};
use crate::lower::circuit::Firings;
use crate::model::Found;
use std::collections::BTreeSet;

/// Aligned so that no two share a cache line.
#[repr(align(128))]
pub(super) struct Scout<'s> {
    clauses: &'s [&'s Clause],
    /// Whether two steps to one state are different edges if their moves differ.
    counts_moves: bool,
    pub firings: Firings,
    pub found: Found,
    pub edges: u64,
    pub priorities: BTreeSet<u64>,
    pub failing: Sightings,
    pub noticed: Sightings,
}

/// How often something was seen, and the least state where.
#[derive(Clone, Default)]
pub(super) struct Sightings {
    pub count: usize,
    pub least: Option<Vec<u64>>,
}

impl Sightings {
    fn add(&mut self, count: usize, state: &[u64]) {
        self.count += count;
        if self.least.as_deref().is_none_or(|least| state < least) {
            self.least = Some(state.to_vec());
        }
    }

    pub fn sum<'a>(all: impl Iterator<Item = &'a Sightings>) -> Sightings {
        let mut sum = Sightings::default();
        all.for_each(|own| own.least.iter().for_each(|least| sum.add(own.count, least)));
        sum
    }
}

impl<'s> Scout<'s> {
    pub fn new(clauses: &'s [&'s Clause], counts_moves: bool, words: usize, found: Found) -> Self {
        let (priorities, failing, noticed) = Default::default();
        Scout { clauses, counts_moves, firings: Firings::new(words), found, edges: 0, priorities, failing, noticed }
    }

    /// Takes note of the `firings` in a batch of states.
    pub fn note(&mut self, states: &[u64]) {
        let Scout { clauses, firings, .. } = self;
        let words = firings.values.words;
        let state = |place: u32| &states[place as usize * words..][..words];
        take_priorities(clauses, firings, states, |_, priority| _ = self.priorities.insert(priority));
        firings.faulty.iter().for_each(|&place| self.failing.add(1, state(place)));
        let has_remarks = clauses.iter().any(|clause| matches!(clause.role, Role::Check(_) | Role::Notice));
        for firing in firings.list.iter().take_while(|_| has_remarks) {
            match clauses[firing.clause as usize].role {
                Role::Check(_) => self.failing.add(1, state(firing.state)),
                Role::Notice => self.noticed.add(1, state(firing.state)),
                _ => {}
            }
        }
        if self.failing.count > 0 {
            return;
        }
        keep_steps(clauses, firings);
        self.found.add(&firings.values);
        let moves = u64::from(self.counts_moves);
        let steps = firings.list.iter().zip(firings.values.all.chunks_exact(words));
        let keys = steps.map(|(firing, target)| (firing.state, (target[0], firing.instance * moves, &target[1..])));
        ByState::default().sort(states.len() / words, keys, |_, own| self.edges += own.len() as u64);
    }
}
