//! One step of the search for a smaller circuit: a node is built anew from other nodes.
//!
//! The node need keep its value only in the samples where the other value would make the circuit wrong. This is
//! resubstitution with don't-cares by simulation (Lee, Riener, Mishchenko, Brayton and De Micheli), taken at random.

use super::network::Network;
use super::samples::Samples;
use crate::formats::aiger::Literal;
use fastrand::Rng;

/// The most operands that are tried in pairs.
const MOST_PAIRED: usize = 32;
const MOST_NEW_GATES: usize = 5;

pub(super) struct Rewiring {
    pub network: Network,
    /// Roughly, operations on words.
    pub work: u64,
    words: usize,
    /// For each node, its value in each sample.
    values: Vec<u64>,
    /// The same with the chosen node negated, for the nodes that depend on it.
    flipped: Vec<u64>,
    depends: Vec<bool>,
    /// For each node, how many gates stay only if the replacement reads it.
    prices: Vec<usize>,
    /// The words in which the replacement matters, with the samples where it must be false and true.
    cares: Vec<(usize, [u64; 2])>,
    /// The literals that are true wherever the replacement must be false, and wherever it must be true.
    covers: [Vec<Literal>; 2],
    scratch: Vec<u64>,
}

fn mask(is_set: bool) -> u64 {
    u64::from(is_set).wrapping_neg()
}

impl Rewiring {
    /// The network must be right on the samples.
    pub fn new(network: Network, samples: &Samples) -> Rewiring {
        let (words, (flipped, depends, prices, cares, covers, scratch)) = (samples.words(), Default::default());
        let values = std::iter::repeat_n(0, words).chain(samples.sources.iter().flatten().copied()).collect();
        let mut rewiring =
            Rewiring { network, work: 0, words, values, flipped, depends, prices, cares, covers, scratch };
        for position in 0..rewiring.network.order.len() {
            rewiring.simulate(rewiring.network.order[position]);
        }
        rewiring
    }

    fn value(&self, literal: Literal, word: usize) -> u64 {
        self.values[literal.node() * self.words + word] ^ mask(literal.is_negated())
    }

    fn simulate(&mut self, node: usize) {
        self.values.resize(self.network.operands.len() * self.words, 0);
        let [a, b] = self.network.operands[node];
        for word in 0..self.words {
            self.values[node * self.words + word] = self.value(a, word) & self.value(b, word);
        }
        self.work += 2 * self.words as u64;
    }

    /// Tries to replace one node, at the cost of at most `slack` more gates. Says whether it did.
    pub fn step(&mut self, slack: usize, samples: &Samples, random: &mut Rng) -> bool {
        let position = random.usize(..self.network.order.len());
        let node = self.network.order[position];
        self.work += 100 + 4 * self.network.operands.len() as u64;
        self.flip(position);
        self.find_cares(node, samples);
        let saved = self.find_prices(position);
        let Some((chain, last)) = self.search(node, saved + slack, slack > 0 && random.bool(), random) else {
            return false;
        };
        let replacement = chain.into_iter().rev().fold(last, |rest, (operand, is_negated)| {
            let gate = self.network.add([operand, rest.negated_if(is_negated)]);
            self.simulate(gate);
            Literal::of(gate).negated_if(is_negated)
        });
        self.adopt(position, replacement);
        true
    }

    fn flip(&mut self, position: usize) {
        let (words, Rewiring { network, values, flipped, depends, scratch, .. }) = (self.words, &mut *self);
        let (node, row) = (network.order[position], |node: usize| node * words..(node + 1) * words);
        flipped.resize(values.len(), 0);
        scratch.resize(words, 0);
        depends.clear();
        depends.resize(network.operands.len(), false);
        depends[node] = true;
        flipped[row(node)].iter_mut().zip(&values[row(node)]).for_each(|(flipped, value)| *flipped = !value);
        let mut work = 0;
        for &later in &network.order[position + 1..] {
            let [a, b] = network.operands[later];
            if depends[a.node()] || depends[b.node()] {
                let read = |node: usize| if depends[node] { &flipped[row(node)] } else { &values[row(node)] };
                let masks = [mask(a.is_negated()), mask(b.is_negated())];
                for ((result, a), b) in scratch.iter_mut().zip(read(a.node())).zip(read(b.node())) {
                    *result = (a ^ masks[0]) & (b ^ masks[1]);
                }
                flipped[row(later)].copy_from_slice(scratch);
                depends[later] = true;
                work += 16 + words as u64;
            }
        }
        self.work += work;
    }

    fn find_cares(&mut self, node: usize, samples: &Samples) {
        let (first_root, words) = (self.network.roots.start, self.words);
        let changed: Vec<usize> = self.network.roots.clone().filter(|&root| self.depends[root]).collect();
        self.cares.clear();
        for (word, ties) in samples.ties.iter().enumerate() {
            let (mut care, mut differing) = (0, 0);
            for &root in &changed {
                let difference = self.flipped[root * words + word] ^ self.values[root * words + word];
                care |= difference & samples.fixed[root - first_root][word];
                differing |= difference;
            }
            if differing & !care & ties.samples != 0 {
                let of = |node| if self.depends[node] { &self.flipped } else { &self.values }[node * words + word];
                care |= ties.broken(|root| of(first_root + root), &mut self.scratch);
                self.work += 4 * self.scratch.len() as u64;
            }
            let value = self.values[node * words + word];
            self.cares.extend((care != 0).then_some((word, [care & !value, care & value])));
        }
        self.work += (words * (4 + 2 * changed.len())) as u64;
    }

    /// Returns how many gates go if the node does.
    fn find_prices(&mut self, position: usize) -> usize {
        let (network, prices) = (&mut self.network, &mut self.prices);
        let node = network.order[position];
        let (mut going, mut next) = (vec![node], 0);
        while let Some(&gate) = going.get(next) {
            for operand in network.operands[gate].map(Literal::node) {
                network.readers[operand] -= 1;
                going.extend((network.readers[operand] == 0 && network.is_gate(operand)).then_some(operand));
            }
            next += 1;
        }
        prices.clear();
        prices.resize(network.operands.len(), 0);
        for (readers, &gate) in going.iter().enumerate().rev() {
            let [a, b] = network.operands[gate].map(Literal::node);
            prices[gate] = (1 + prices[a] + prices[b]).min(going.len() - readers);
            network.readers[a] += 1;
            network.readers[b] += 1;
        }
        going.len() - usize::from(!network.is_gate(node))
    }

    /// A replacement that costs at most `left`: `last`, joined from the end with each operand of the chain by an AND, or
    /// with its negation by an OR. A `detour` passes over replacements by one gate.
    fn search(
        &mut self,
        node: usize,
        mut left: usize,
        detour: bool,
        random: &mut Rng,
    ) -> Option<(Vec<(Literal, bool)>, Literal)> {
        let mut chain = Vec::new();
        let current = self.network.operands[node];
        loop {
            if let Some(last) = self.find_covers(left, random) {
                return (!chain.is_empty() || self.network.is_gate(node) || last != current[0])
                    .then_some((chain, last));
            } else if left == 0 {
                return None;
            }
            let avoided = chain.is_empty().then_some(current);
            if !(detour && chain.is_empty())
                && let Some(([a, b], is_negated)) = self.find_pair(left - 1, avoided)
            {
                chain.push((a, is_negated));
                return Some((chain, b.negated_if(is_negated)));
            } else if left == 1 || chain.len() + 2 > MOST_NEW_GATES {
                return None;
            }
            let (operand, is_negated) = self.pick_cover(left - 2, random)?;
            for position in 0..self.cares.len() {
                self.cares[position].1[usize::from(is_negated)] &= self.value(operand, self.cares[position].0);
            }
            left -= 1 + self.prices[operand.node()];
            chain.push((operand, is_negated));
        }
    }

    /// Lists the covers, and returns the cheapest literal that is a replacement by itself.
    fn find_covers(&mut self, left: usize, random: &mut Rng) -> Option<Literal> {
        self.covers.iter_mut().for_each(Vec::clear);
        let gates =
            self.network.order.iter().copied().filter(|&node| self.network.is_gate(node) && !self.depends[node]);
        let (mut best, mut work) = (None, 0);
        for node in (0..self.network.roots.start).chain(gates).filter(|&node| self.prices[node] <= left) {
            let values = &self.values[node * self.words..][..self.words];
            // For each value of the replacement, where the node is false and where it is true.
            let mut seen = [[0; 2]; 2];
            for &(word, [off, on]) in &self.cares {
                let value = values[word];
                seen = [
                    [seen[0][0] | off & !value, seen[0][1] | off & value],
                    [seen[1][0] | on & !value, seen[1][1] | on & value],
                ];
                work += 3;
                if (seen[0][0] != 0) & (seen[0][1] != 0) & (seen[1][0] != 0) & (seen[1][1] != 0) {
                    break;
                }
            }
            work += 8;
            for (literal, low, high) in [(Literal::of(node), 0, 1), (!Literal::of(node), 1, 0)] {
                if seen[1][low] == 0 && seen[0][high] == 0 {
                    let merit = (node != 0, self.prices[node], random.u32(..), literal);
                    best = Some(best.map_or(merit, |best| merit.min(best)));
                }
                for side in [0, 1].into_iter().filter(|&side| seen[side][low] == 0 && seen[1 - side][low] != 0) {
                    self.covers[side].push(literal);
                }
            }
        }
        self.work += work;
        self.covers.iter_mut().for_each(|covers| random.shuffle(covers));
        best.map(|(.., literal)| literal)
    }

    /// The cheapest two covers whose AND is the replacement, or its negation.
    fn find_pair(&mut self, mut left: usize, avoided: Option<[Literal; 2]>) -> Option<([Literal; 2], bool)> {
        let (mut best, mut work) = (None, 0);
        'search: for (side, covers) in self.covers.iter().enumerate() {
            for (position, &a) in covers.iter().enumerate().take(MOST_PAIRED) {
                for &b in &covers[position + 1..] {
                    let price = self.prices[a.node()] + self.prices[b.node()];
                    let is_apart = |&(word, cares): &(usize, [u64; 2])| {
                        work += 3;
                        cares[1 - side] & self.value(a, word) & self.value(b, word) == 0
                    };
                    if price <= left
                        && self.cares.iter().all(is_apart)
                        && ![Some([a, b]), Some([b, a])].contains(&avoided)
                    {
                        best = Some(([a, b], side == 0));
                        let Some(less) = price.checked_sub(1) else { break 'search };
                        left = less;
                    }
                    work += 3;
                }
            }
        }
        self.work += work;
        best
    }

    /// Of a few covers, the one that settles the largest share of the other side.
    fn pick_cover(&mut self, left: usize, random: &mut Rng) -> Option<(Literal, bool)> {
        let (mut best, tries) = (None, random.usize(1..5));
        for (side, covers) in self.covers.iter().enumerate() {
            let count = |literal| -> u32 {
                self.cares
                    .iter()
                    .map(|&(word, cares)| (cares[1 - side] & !self.value(literal, word)).count_ones())
                    .sum()
            };
            let all = count(Literal::FALSE);
            for &cover in covers.iter().filter(|cover| self.prices[cover.node()] <= left).take(tries) {
                best = best.max(Some((u64::from(count(cover)) * 1024 / u64::from(all), cover, side == 0)));
            }
        }
        self.work += (12 * tries * self.cares.len()) as u64;
        best.map(|(_, cover, is_negated)| (cover, is_negated))
    }

    /// Where the replacement differs from the node, all that depends on it takes its flipped value.
    fn adopt(&mut self, position: usize, replacement: Literal) {
        let (node, words) = (self.network.order[position], self.words);
        let differing: Vec<u64> =
            (0..words).map(|word| self.value(replacement, word) ^ self.value(Literal::of(node), word)).collect();
        if differing.iter().any(|&word| word != 0) {
            for &later in self.network.order[position..].iter().filter(|&&later| self.depends[later]) {
                let pairs = self.values[later * words..].iter_mut().zip(&self.flipped[later * words..]);
                pairs
                    .zip(&differing)
                    .for_each(|((value, flipped), differing)| *value ^= (*value ^ flipped) & differing);
                self.work += 8 + words as u64;
            }
        }
        self.network.replace(node, replacement);
        self.work += 24 * self.network.order.len() as u64;
    }
}
