//! The oracle arena against naive nested iteration.

use super::{Cell, Oracle, solve_system};
use crate::budget::{Budget, Stop};
use crate::engine::tree::{ImplicitTree, Tree};
use crate::engine::{Levels, Settings, Size, Stats, TreeFamily};
use fastrand::Rng;

/// A monotone function: each cell is the highest `value` of a rule whose conditions `argument[cell] >= least` all hold.
struct Rules {
    rules: Vec<Vec<Rule>>,
    arguments: Vec<u64>,
    results: Vec<u64>,
}

struct Rule {
    conditions: Vec<(usize, u64)>,
    value: u64,
}

impl Rules {
    fn random(random: &mut Rng, cells: &[Cell]) -> Rules {
        let mut rules = Vec::new();
        for cell in cells {
            let rule = |random: &mut Rng| {
                let count = if random.u8(..12) == 0 { 0 } else { random.usize(1..3) };
                let condition = |_| {
                    let other = random.usize(..cells.len());
                    (other, random.u64(1..=cells[other].height.max(1)))
                };
                Rule {
                    conditions: (0..count).map(condition).collect(),
                    value: random.u64(cell.height.min(1)..=cell.height),
                }
            };
            rules.push((0..random.u64(1..=2 * cell.height.max(1))).map(|_| rule(random)).collect());
        }
        Rules { rules, arguments: vec![0; cells.len()], results: vec![0; cells.len()] }
    }

    fn apply(&self, cell: usize, arguments: &[u64]) -> u64 {
        let holds = |rule: &&Rule| rule.conditions.iter().all(|&(other, least)| arguments[other] >= least);
        self.rules[cell].iter().filter(holds).map(|rule| rule.value).max().unwrap_or(0)
    }

    fn iterate(&self, cells: &[Cell], priority: u32, values: &mut [u64]) {
        let own = || (0..cells.len()).filter(|&cell| cells[cell].priority == priority);
        own().for_each(|cell| values[cell] = if priority.is_multiple_of(2) { cells[cell].height } else { 0 });
        loop {
            if priority > 0 {
                self.iterate(cells, priority - 1, values);
            }
            let before = values.to_vec();
            own().for_each(|cell| values[cell] = self.apply(cell, &before));
            if before == values {
                return;
            }
        }
    }

    fn solve(&mut self, cells: &[Cell], settings: &Settings) -> (Vec<u64>, Stats) {
        self.arguments.fill(0);
        self.results.fill(0);
        let mut stats = Stats::default();
        (solve_system(cells, self, settings, &mut stats, &Budget::unlimited()).unwrap(), stats)
    }
}

impl Oracle for Rules {
    type Error = Stop;

    fn set(&mut self, cell: u32, value: u64) {
        self.arguments[cell as usize] = value;
    }

    fn evaluate(&mut self, changed: &mut Vec<(u32, u64)>) -> Result<(), Stop> {
        for cell in 0..self.rules.len() {
            let value = self.apply(cell, &self.arguments);
            if std::mem::replace(&mut self.results[cell], value) != value {
                changed.push((cell as u32, value));
            }
        }
        Ok(())
    }
}

const FAMILIES: [TreeFamily; 4] = [TreeFamily::Complete, TreeFamily::Parys, TreeFamily::Succinct, TreeFamily::Strahler];

fn random_cells(random: &mut Rng, count: usize, priorities: u32) -> Vec<Cell> {
    let tallest = if random.bool() { 1 } else { 4 };
    let height = |random: &mut Rng| if random.u8(..30) == 0 { 0 } else { random.u64(1..=tallest) };
    (0..random.usize(..=count)).map(|_| Cell { height: height(random), priority: random.u32(..priorities) }).collect()
}

#[test]
fn every_tree_agrees_with_naive_iteration() {
    let mut recursed = 0;
    for seed in 0..2500 {
        let mut random = Rng::with_seed(seed);
        let cells = random_cells(&mut random, 12, 7);
        let mut rules = Rules::random(&mut random, &cells);
        let mut expected = vec![0; cells.len()];
        rules.iterate(&cells, 6, &mut expected);
        for tree in FAMILIES {
            let (values, stats) = rules.solve(&cells, &Settings { tree, ..Settings::default() });
            assert_eq!(values, expected, "seed {seed}, {tree:?}");
            recursed += usize::from(stats.calls > 2);
        }
    }
    assert!(recursed > 500, "{recursed}");
}

/// A call takes two attractors for each child, and an attractor at most |W| + 1 evaluations.
#[test]
fn unpruned_runs_agree_too_and_stay_within_the_bound_on_evaluations() {
    let budget = Budget::unlimited();
    for seed in 0..300 {
        let mut random = Rng::with_seed(seed);
        let cells = random_cells(&mut random, 4, 4);
        let mut rules = Rules::random(&mut random, &cells);
        let mut expected = vec![0; cells.len()];
        rules.iterate(&cells, 3, &mut expected);
        let elements: u64 = cells.iter().map(|cell| cell.height).sum();
        let d = Levels::new(cells.iter().map(|cell| cell.priority.into())).count.saturating_sub(1);
        for (tree, prune) in FAMILIES.into_iter().flat_map(|tree| [(tree, false), (tree, true)]) {
            let (values, stats) = rules.solve(&cells, &Settings { tree, prune, ..Settings::default() });
            assert_eq!(values, expected, "seed {seed}, {tree:?}");
            let root = Tree::universal(tree, Size::exact(elements));
            let [first, second] = [d.div_ceil(2), d / 2].map(|height| ImplicitTree { root, height });
            let calls = first.interleave(second, &budget).unwrap().depths().count() as u64;
            assert!(stats.evaluations <= stats.attractors * (elements + 1), "seed {seed}, {tree:?}");
            let deepens = prune && tree == TreeFamily::Strahler;
            assert!(deepens || stats.evaluations <= 2 * calls * (elements + 1), "seed {seed}, {tree:?}");
        }
    }
}

#[test]
fn cells_may_hold_more_than_2_to_the_64_elements_in_all() {
    let cells = [2, 1, 1, 2].map(|priority| Cell { height: u64::MAX, priority });
    let copies = |other| vec![Rule { conditions: vec![(other, 1)], value: u64::MAX }];
    let mut rules = Rules { rules: [1, 0, 2, 2].map(copies).into(), arguments: vec![0; 4], results: vec![0; 4] };
    for tree in FAMILIES {
        assert_eq!(rules.solve(&cells, &Settings { tree, ..Settings::default() }).0, [u64::MAX, u64::MAX, 0, 0]);
    }
}
