//! What a circuit must do to follow a machine: exactly, in diagrams, and on samples, 64 to a word.

use super::codes::Codes;
use super::machine::{Machine, Ports};
use super::network::Network;
use crate::budget::Stop;
use crate::formats::aiger::Literal;
use crate::formats::hoa::{Bdd, Bdds, FALSE, TRUE};
use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::hash_map::Entry;

const FIRST_SAMPLES: usize = 512;
/// For each state or each gate, whichever are more. With fewer, most changes pass the samples and fail the check.
const SAMPLES_EACH: usize = 16;
/// Samples times gates, which is the memory of a walk in bits.
const MOST_VALUES: usize = 1 << 29;
const SAMPLES_PER_MISTAKE: usize = 4;
/// A check ends early, with enough to learn from, after mistakes in this many states.
const MOST_MISTAKES: usize = 8;

pub(super) struct Samples<'a> {
    ports: &'a Ports,
    codes: Codes,
    /// For each state, what is allowed of the inputs, the outputs and the latches' next values.
    allowed: Vec<Bdd>,
    /// The variable of each root, in ascending order.
    roots: Vec<u32>,
    /// The values of the inputs and latches in each sample.
    known: FxHashSet<Vec<bool>>,
    /// For each input and latch, its value in each sample.
    pub sources: Vec<Vec<u64>>,
    /// For each root, the samples that allow it only one value.
    pub fixed: Vec<Vec<u64>>,
    /// For each word, what its samples ask of the roots beyond that.
    pub ties: Vec<Ties>,
}

/// Diagrams over the roots, as a program.
#[derive(Default)]
pub(super) struct Ties {
    /// A root and where its two values lead. Results 0 and 1 are false and true, and those of the tests follow.
    tests: Vec<(usize, [usize; 2])>,
    numbers: FxHashMap<(usize, [usize; 2]), usize>,
    /// What is known of some diagrams. Those may be dropped between two checks.
    results: FxHashMap<Bdd, usize>,
    /// For each result, the samples in which it must be true.
    required: Vec<u64>,
    pub samples: u64,
}

impl Ties {
    fn result_of(&mut self, f: Bdd, roots: &[u32], bdds: &Bdds) -> usize {
        if f == FALSE || f == TRUE {
            return usize::from(f == TRUE);
        } else if let Some(&known) = self.results.get(&f) {
            return known;
        }
        let branches = bdds.branches(f, bdds.top(f));
        let branches = branches.map(|branch| crate::runtime::deeper(|| self.result_of(branch, roots, bdds)));
        let test = (roots.partition_point(|&variable| variable < bdds.top(f)), branches);
        let result = *self.numbers.entry(test).or_insert_with(|| {
            self.tests.push(test);
            self.required.push(0);
            self.tests.len() + 1
        });
        self.results.insert(f, result);
        result
    }

    /// The samples that do not allow these values of the roots. `results` is only room to work in.
    pub fn broken(&self, root: impl Fn(usize) -> u64, results: &mut Vec<u64>) -> u64 {
        results.clear();
        results.extend([0, !0]);
        let mut broken = 0;
        for (&(tested, [low, high]), required) in self.tests.iter().zip(&self.required) {
            let value = root(tested);
            let result = value & results[high] | !value & results[low];
            broken |= required & !result;
            results.push(result);
        }
        broken
    }
}

impl<'a> Samples<'a> {
    pub fn new(
        machine: &Machine,
        codes: Codes,
        gates: usize,
        ports: &'a Ports,
        random: &mut Rng,
        bdds: &mut Bdds,
    ) -> Result<Self, Stop> {
        let states = 0..machine.states.len();
        let cubes = states.map(|state| codes.cube(state, ports, TRUE, bdds)).collect::<Result<Vec<_>, _>>()?;
        let anywhere = if codes.may_stray() { TRUE } else { bdds.join(false, &cubes)? };
        let mut allowed = Vec::new();
        for moves in &machine.states {
            let next = |target: Option<u32>| target.map_or(anywhere, |target| cubes[target as usize]);
            let each =
                moves.iter().map(|step| bdds.and(step.guard, next(step.target))).collect::<Result<Vec<_>, _>>()?;
            allowed.push(bdds.join(false, &each)?);
        }
        let latches = codes.bits.len();
        let roots: Vec<u32> =
            ports.outputs.iter().map(|port| port.0).chain((ports.first_latch..).take(latches)).collect();
        let (sources, fixed) = (vec![Vec::new(); ports.inputs.len() + latches], vec![Vec::new(); roots.len()]);
        let mut samples =
            Samples { ports, codes, allowed, roots, known: FxHashSet::default(), sources, fixed, ties: Vec::new() };
        let wanted = (SAMPLES_EACH * gates.max(machine.states.len())).min(MOST_VALUES / (1 + gates));
        let (wanted, mut split) = (wanted.max(FIRST_SAMPLES), FxHashMap::default());
        let possible = machine.states.len() << ports.inputs.len().min(20);
        for state in (0..machine.states.len()).cycle().take(4 * wanted.min(2 * possible)) {
            if samples.known.len() < wanted.min(possible) {
                let moves = &machine.states[state];
                let values = bdds.example(moves[random.usize(..moves.len())].guard, ports.first_output, random);
                samples.add(state, &values, &mut split, bdds)?;
            }
        }
        Ok(samples)
    }

    pub fn words(&self) -> usize {
        self.ties.len()
    }

    /// `split` remembers, for what is allowed in a sample, which roots it fixes and what else it asks.
    fn add(
        &mut self,
        state: usize,
        values: &[bool],
        split: &mut FxHashMap<Bdd, (Vec<usize>, Bdd)>,
        bdds: &mut Bdds,
    ) -> Result<(), Stop> {
        bdds.work += 4;
        let allowed = bdds.follow(self.allowed[state], values);
        let inputs = self.ports.inputs.iter().map(|&(variable, _)| values[variable as usize]);
        let sample: Vec<bool> = inputs.chain(self.codes.of(state)).collect();
        let (word, bit) = (self.known.len() / 64, 1 << (self.known.len() % 64));
        if allowed == TRUE || !self.known.insert(sample.clone()) {
            return Ok(());
        } else if word == self.words() {
            self.sources.iter_mut().chain(&mut self.fixed).for_each(|words| words.push(0));
            self.ties.push(Ties::default());
        }
        self.sources.iter_mut().zip(sample).filter(|(_, value)| *value).for_each(|(words, _)| words[word] |= bit);
        if let Entry::Vacant(entry) = split.entry(allowed) {
            let (mut fixed, mut rest) = (Vec::new(), allowed);
            for (root, &variable) in self.roots.iter().enumerate() {
                if let Some(value) = bdds.implied(rest, variable)? {
                    fixed.push(root);
                    rest = bdds.restrict(rest, variable, value)?;
                }
            }
            entry.insert((fixed, rest));
        }
        let ((fixed, rest), ties) = (&split[&allowed], &mut self.ties[word]);
        fixed.iter().for_each(|&root| self.fixed[root][word] |= bit);
        if let Some(test) = ties.result_of(*rest, &self.roots, bdds).checked_sub(2) {
            ties.required[test] |= bit;
            ties.samples |= bit;
        }
        Ok(())
    }

    /// Whether the network is right in every state for all inputs. Where it is not, there are now samples that show it.
    pub fn check(&mut self, network: &Network, random: &mut Rng, bdds: &mut Bdds) -> Result<bool, Stop> {
        let (first_latch, mut mistakes) = (1 + self.ports.inputs.len(), 0);
        self.ties.last_mut().into_iter().for_each(|ties| ties.results.clear());
        let mut functions = vec![FALSE; network.operands.len()];
        for (function, &(variable, _)) in functions[1..].iter_mut().zip(&self.ports.inputs) {
            *function = bdds.variable(variable)?;
        }
        let first = random.usize(..self.allowed.len());
        for state in (first..self.allowed.len()).chain(0..first) {
            for (function, value) in functions[first_latch..].iter_mut().zip(self.codes.of(state)) {
                *function = if value { TRUE } else { FALSE };
            }
            let roots = self.roots_in(network, &mut functions, bdds)?;
            let right = bdds.compose(self.allowed[state], &roots)?;
            if right != TRUE {
                let (wrong, mut split) = (bdds.not(right)?, FxHashMap::default());
                for _ in 0..SAMPLES_PER_MISTAKE {
                    self.add(state, &bdds.example(wrong, self.ports.first_output, random), &mut split, bdds)?;
                }
                mistakes += 1;
                if mistakes == MOST_MISTAKES {
                    break;
                }
            }
        }
        Ok(mistakes == 0)
    }

    /// The function of each root's variable, given those of the inputs and latches.
    fn roots_in(&self, network: &Network, functions: &mut [Bdd], bdds: &mut Bdds) -> Result<FxHashMap<u32, Bdd>, Stop> {
        for &node in &network.order {
            let [a, b] = network.operands[node];
            let [f, g] = [a, b].map(|operand: Literal| functions[operand.node()]);
            functions[node] = match (a.is_negated(), b.is_negated()) {
                (false, false) => bdds.and(f, g)?,
                (false, true) => bdds.minus(f, g)?,
                (true, false) => bdds.minus(g, f)?,
                (true, true) => bdds.or(f, g).and_then(|either| bdds.not(either))?,
            };
        }
        Ok(self.roots.iter().copied().zip(functions[network.roots.clone()].iter().copied()).collect())
    }
}
