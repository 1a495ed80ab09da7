//! Automata as tables and circuits as lists, judged one valuation at a time.

use fastrand::Rng;
use std::collections::{BTreeMap, BTreeSet};

/// Proposition `p` is called `p{p}`, and is bit `p` of a valuation.
pub struct Table {
    pub is_controllable: Vec<bool>,
    /// For each state and valuation, the target and the priority.
    pub edges: Vec<Vec<Option<(usize, u32)>>>,
}

impl Table {
    pub fn random(random: &mut Rng) -> Table {
        let is_controllable: Vec<bool> = (0..random.usize(..6)).map(|_| random.bool()).collect();
        let (states, gaps) = (random.usize(1..12), random.u8(..4) * 20);
        let mut edge = || (random.u8(..100) >= gaps).then(|| (random.usize(..states), random.u32(..4)));
        let mut edges: Vec<Vec<_>> =
            (0..states).map(|_| (0..1 << is_controllable.len()).map(|_| edge()).collect()).collect();
        if random.bool() {
            edges[states - 1].fill(Some((states - 1, random.u32(..2))));
        }
        Table { is_controllable, edges }
    }

    pub fn set_by(&self, controller: bool) -> Vec<usize> {
        (0..self.is_controllable.len()).filter(|&p| self.is_controllable[p] == controller).collect()
    }

    pub fn hoa(&self) -> String {
        let count = self.is_controllable.len();
        let names: String = (0..count).map(|p| format!(" \"p{p}\"")).collect();
        let controllable: String = self.set_by(true).iter().map(|p| format!(" {p}")).collect();
        let mut text = format!("HOA: v1\nStart: 0\nAP: {count}{names}\ncontrollable-AP:{controllable}\n");
        text += "Acceptance: 4 Fin(3) & (Inf(2) | (Fin(1) & Inf(0)))\n--BODY--\n";
        for (state, edges) in self.edges.iter().enumerate() {
            text += &format!("State: {state}\n");
            for (valuation, (target, priority)) in
                edges.iter().enumerate().filter_map(|(at, edge)| Some((at, (*edge)?)))
            {
                let guard: String = (0..count).map(|p| format!("&{}{p}", ["!", ""][valuation >> p & 1])).collect();
                text += &format!("[t{guard}] {target} {{{priority}}}\n");
            }
        }
        text + "--END--\n"
    }

    /// The whole valuation of a step in which the circuit reads `inputs`, and its latches after it.
    pub fn step(&self, circuit: &Aag, controller: bool, latches: &[bool], inputs: usize) -> (usize, Vec<bool>) {
        let read: Vec<bool> = self.set_by(!controller).iter().map(|p| inputs >> p & 1 == 1).collect();
        let (outputs, next) = circuit.step(&read, latches);
        let raised = self.set_by(controller).into_iter().zip(outputs).map(|(p, value)| usize::from(value) << p);
        (inputs | raised.sum::<usize>(), next)
    }

    pub fn is_won_by(&self, circuit: &Aag, controller: bool) -> bool {
        let own: usize = self.set_by(controller).iter().map(|p| 1 << p).sum();
        let (mut graph, mut pending) = (BTreeMap::new(), vec![(vec![false; circuit.latches], 0)]);
        while let Some(node) = pending.pop() {
            if graph.contains_key(&node) {
                continue;
            }
            let (mut steps, mut answers) = (Vec::new(), BTreeSet::new());
            for inputs in (0..self.edges[0].len()).filter(|inputs| inputs & own == 0) {
                let (valuation, latches) = self.step(circuit, controller, &node.0, inputs);
                answers.insert(valuation & own);
                match self.edges[node.1][valuation] {
                    Some((target, priority)) => steps.push(((latches, target), priority)),
                    None if controller => return false,
                    None => {}
                }
            }
            if !controller && answers.len() > 1 {
                return false;
            }
            pending.extend(steps.iter().map(|(target, _)| target.clone()));
            graph.insert(node, steps);
        }
        let closes_cycle = |source, target, highest| {
            let (mut seen, mut pending) = (BTreeSet::new(), vec![target]);
            while let Some(node) = pending.pop() {
                if seen.insert(node) {
                    pending.extend(graph[node].iter().filter(|step| step.1 <= highest).map(|step| &step.0));
                }
            }
            seen.contains(source)
        };
        graph.iter().all(|(source, steps)| {
            steps
                .iter()
                .all(|(target, priority)| (priority % 2 == 0) == controller || !closes_cycle(source, target, *priority))
        })
    }
}

/// An ASCII circuit whose nodes are in order.
#[derive(Clone)]
pub struct Aag {
    pub inputs: usize,
    pub latches: usize,
    pub outputs: usize,
    /// The numbers on the lines after the header.
    pub lines: Vec<Vec<usize>>,
    pub symbols: Vec<String>,
    header: String,
}

impl Aag {
    pub fn parse(text: &str) -> Aag {
        let numbers = |line: &str| line.split(' ').filter_map(|word| word.parse().ok()).collect::<Vec<usize>>();
        let (header, rest) = text.split_once('\n').unwrap();
        let [_, inputs, latches, outputs, gates] = numbers(header)[..] else { panic!("{header}") };
        let mut rest = rest.lines();
        let lines = rest.by_ref().take(inputs + latches + outputs + gates).map(numbers).collect();
        Aag { inputs, latches, outputs, lines, symbols: rest.map(str::to_owned).collect(), header: header.into() }
    }

    pub fn text(&self) -> String {
        let lines = self.lines.iter().map(|line| line.iter().map(usize::to_string).collect::<Vec<_>>().join(" "));
        [self.header.clone()].into_iter().chain(lines).chain(self.symbols.clone()).map(|line| line + "\n").collect()
    }

    fn step(&self, inputs: &[bool], latches: &[bool]) -> (Vec<bool>, Vec<bool>) {
        let mut nodes = [&[false], inputs, latches].concat();
        let value = |nodes: &[bool], literal: usize| nodes[literal / 2] ^ (literal % 2 == 1);
        let (roots, gates) = self.lines[self.inputs..].split_at(self.latches + self.outputs);
        for gate in gates {
            nodes.push(value(&nodes, gate[1]) && value(&nodes, gate[2]));
        }
        let mut next: Vec<bool> = roots.iter().map(|line| value(&nodes, line[line.len() - 1])).collect();
        (next.split_off(self.latches), next)
    }
}
