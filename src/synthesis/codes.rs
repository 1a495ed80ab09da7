//! Ways to keep a state in latches. The start's code is all zeros.

use super::machine::Ports;
use super::plan::Plan;
use crate::budget::Stop;
use crate::formats::hoa::{Bdd, Bdds, FALSE, TRUE};
use fastrand::Rng;
use std::collections::BTreeMap;

/// Model checkers may list all values that the latches reach, so with more than these they keep to the codes.
const MOST_STRAYING_LATCHES: usize = 10;

#[derive(PartialEq, Eq)]
pub(super) struct Codes {
    /// For each latch, its value in each state.
    pub bits: Vec<Vec<bool>>,
    /// Whether latch `q` differs from the rest exactly in state `q`.
    pub is_one_hot: bool,
}

/// A value for each state that would be cheap to store or to use, where it has one.
pub(super) type Feature = Vec<Option<bool>>;

impl Codes {
    fn new(mut bits: Vec<Vec<bool>>, is_one_hot: bool) -> Codes {
        for bit in bits.iter_mut().filter(|bit| bit[0]) {
            bit.iter_mut().for_each(|value| *value ^= true);
        }
        Codes { bits, is_one_hot }
    }

    pub fn one_hot(states: usize) -> Codes {
        Codes::new((0..states).map(|latch| (0..states).map(|state| state == latch).collect()).collect(), true)
    }

    /// The states' own numbers in binary.
    pub fn counting(states: usize) -> Codes {
        Codes::new(numbered(&[Vec::from_iter(0..states)], states), false)
    }

    /// Takes features while they tell many states apart, and numbers the states that are then still alike.
    pub fn by_features(features: &[Feature], states: usize, random: &mut Rng) -> Codes {
        let (mut bits, mut alike) = (Vec::new(), vec![Vec::from_iter(0..states)]);
        let least_worth = random.f64() * random.f64() / 2.0;
        while !alike.is_empty() {
            let pairs: usize = alike.iter().map(|group| group.len() * (group.len() - 1) / 2).sum();
            let mut worth = |feature: &Feature| {
                let having =
                    |group: &[usize], value| group.iter().filter(|&&state| feature[state] == Some(value)).count();
                let parted: usize = alike.iter().map(|group| having(group, true) * having(group, false)).sum();
                let known = feature.iter().flatten().count() as f64 / states as f64;
                parted as f64 / pairs as f64 * known * known * (0.5 + random.f64())
            };
            let best = features.iter().map(|feature| (worth(feature), feature)).max_by(|a, b| a.0.total_cmp(&b.0));
            let Some((_, feature)) = best.filter(|&(worth, _)| worth > least_worth) else { break };
            let otherwise = random.bool();
            let bit: Vec<bool> = feature.iter().map(|value| value.unwrap_or(otherwise)).collect();
            let halves = alike.iter().map(|group| group.iter().partition::<Vec<usize>, _>(|&&state| bit[state]));
            alike = halves.flat_map(<[_; 2]>::from).filter(|group| group.len() > 1).collect();
            bits.push(bit);
        }
        if random.bool() {
            alike.iter_mut().for_each(|group| random.shuffle(group));
        }
        bits.extend(numbered(&alike, states));
        Codes::new(bits, false)
    }

    /// Whether the latches may hold anything once the play is won.
    pub fn may_stray(&self) -> bool {
        self.bits.len() <= MOST_STRAYING_LATCHES
    }

    pub fn of(&self, state: usize) -> impl DoubleEndedIterator<Item = bool> + ExactSizeIterator {
        self.bits.iter().map(move |bit| bit[state])
    }

    /// True where the latches' variables hold the code of `state`, and `rest` holds.
    pub fn cube(&self, state: usize, ports: &Ports, rest: Bdd, bdds: &mut Bdds) -> Result<Bdd, Stop> {
        bdds.cube(self.of(state).enumerate().map(|(latch, value)| (ports.first_latch + latch as u32, value)), rest)
    }
}

/// The bits of each state's position in its group.
fn numbered(groups: &[Vec<usize>], states: usize) -> Vec<Vec<bool>> {
    let largest = groups.iter().map(Vec::len).max().unwrap_or(1);
    let mut bits = vec![vec![false; states]; largest.next_power_of_two().ilog2() as usize];
    for (position, &state) in groups.iter().flat_map(|group| group.iter().enumerate()) {
        bits.iter_mut().enumerate().for_each(|(weight, bit)| bit[state] = position >> weight & 1 == 1);
    }
    bits
}

/// What an input or output was in the step before, and which function an output has now.
pub(super) fn features(plan: &Plan, ports: &Ports, bdds: &mut Bdds) -> Result<Vec<Feature>, Stop> {
    let states = plan.machine.states.len();
    let mut signals: Vec<Vec<Bdd>> = Vec::new();
    for &(variable, _) in &ports.inputs {
        signals.push(vec![bdds.variable(variable)?; states]);
    }
    signals.extend(plan.outputs.iter().map(|values| values.iter().map(|value| value.function).collect()));
    let mut features = Vec::new();
    for signal in &signals {
        let mut can_be = vec![[false; 2]; states];
        for (state, &value) in signal.iter().enumerate() {
            for (target, condition) in plan.steps(state) {
                let Some([can_be_false, can_be_true]) = target.map(|target| &mut can_be[target as usize]) else {
                    continue;
                };
                *can_be_false = *can_be_false || bdds.minus(condition, value)? != FALSE;
                *can_be_true = *can_be_true || bdds.and(condition, value)? != FALSE;
            }
        }
        features.push(can_be.into_iter().map(|[low, high]| (low != high).then_some(high)).collect());
    }
    for output in &signals[ports.inputs.len()..] {
        let mut uses = BTreeMap::from([(FALSE, 0), (TRUE, 0)]);
        output.iter().for_each(|&function| *uses.entry(function).or_default() += 1);
        let frequent = uses.into_iter().filter(|&(_, count)| 8 * count >= states);
        features.extend(frequent.map(|(function, _)| output.iter().map(|&own| Some(own == function)).collect()));
    }
    Ok(features)
}
