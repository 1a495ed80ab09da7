//! A random walk among the circuits that follow one machine under one code, which keeps the smallest.
//!
//! Steps are judged on samples. Every so often the circuit is checked exactly, and if it is wrong the walk goes back to
//! the last one that was right, with more samples. So only circuits that passed the exact check are ever kept.

use super::gates::{size, tidy};
use super::network::Network;
use super::rewire::Rewiring;
use super::samples::Samples;
use crate::budget::Stop;
use crate::formats::aiger::Circuit;
use crate::formats::hoa::Bdds;
use fastrand::Rng;

/// A step of the diagrams takes about as long as this many operations on words.
const DIAGRAM_STEP: u64 = 30;
const MOST_GARBAGE: usize = 1 << 18;
/// How likely a step is to be allowed one more gate, at the start of a walk.
const HEAT: f64 = 0.1;

pub(super) struct Walk<'a> {
    /// The smallest so far.
    pub best: Circuit,
    /// The first circuit, for its names and latches.
    first: Circuit,
    network: Network,
    samples: Samples<'a>,
    /// How many changes are made between two checks.
    stride: usize,
}

impl<'a> Walk<'a> {
    pub fn new(first: Circuit, samples: Samples<'a>) -> Walk<'a> {
        Walk { best: tidy(first.clone()), network: Network::new(&first), first, samples, stride: 16 }
    }

    /// Walks on for about `effort` operations on words, cooling as it goes. Only the first `needed` nodes of the
    /// diagrams outlast it.
    pub fn advance(&mut self, effort: u64, needed: usize, random: &mut Rng, bdds: &mut Bdds) -> Result<(), Stop> {
        let (mut spent, mut lowest) = (0, self.network.clone());
        while spent < effort && !self.best.gates.is_empty() {
            let (mut rewiring, mut changes) = (Rewiring::new(self.network.clone(), &self.samples), 0);
            let mut low = None;
            while changes < self.stride && spent + rewiring.work < effort {
                let heat = HEAT * (1.0 - (spent + rewiring.work) as f64 / effort as f64);
                let slack = std::iter::repeat_with(|| random.f64()).take_while(|&draw| draw < heat).count();
                let before = rewiring.work;
                changes += usize::from(rewiring.step(slack, &self.samples, random));
                bdds.budget.spend((rewiring.work - before) / 16)?;
                if rewiring.network.gate_count() < low.as_ref().unwrap_or(&lowest).gate_count() {
                    low = Some(rewiring.network.clone());
                }
            }
            let (before, reached) = (bdds.work, low.unwrap_or(rewiring.network));
            // Some small circuits have huge diagrams, and are passed over.
            let allowance = effort / 4 / DIAGRAM_STEP;
            if bdds.within(allowance, |bdds| self.samples.check(&reached, random, bdds))? == Some(true) {
                if reached.gate_count() <= lowest.gate_count() {
                    lowest = reached.clone();
                    self.keep_if_smaller(&reached);
                }
                self.network = reached;
                self.stride = (2 * self.stride).min(1 << 16);
            } else {
                self.stride = self.stride.div_ceil(2);
            }
            spent += rewiring.work + DIAGRAM_STEP * (bdds.work - before);
            if bdds.len() > 2 * needed + MOST_GARBAGE {
                bdds.truncate(needed);
            }
        }
        self.network = lowest;
        Ok(())
    }

    fn keep_if_smaller(&mut self, network: &Network) {
        let circuit = tidy(network.circuit(&self.first));
        if (size(&circuit), circuit.gates.len()) < (size(&self.best), self.best.gates.len()) {
            self.best = circuit;
        }
    }
}
