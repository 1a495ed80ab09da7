//! Random specifications, with the circuits for their winners and damaged copies of those.

use super::naive::{Aag, Table};
use crate::support::Folder;
use fastrand::Rng;
use std::collections::BTreeSet;

#[test]
fn every_winner_gets_a_circuit_that_wins_and_the_verifier_knows_which_do() {
    let (folder, mut kinds) = (Folder::new(), BTreeSet::new());
    for seed in 0..80 {
        let random = &mut Rng::with_seed(seed);
        let table = Table::random(random);
        let solve = |name| {
            let effort = if seed % 2 == 0 { "0" } else { "1" };
            let (ours, theirs) = (format!("true.{name}"), format!("false.{name}"));
            folder.ok(&[
                "solve",
                "s.ehoa",
                "--verify",
                "--effort",
                effort,
                "--controller",
                &ours,
                "--counter-strategy",
                &theirs,
            ])
        };
        folder.write("s.ehoa", table.hoa());
        let verdict = solve("aag");
        assert_eq!(solve("hoa"), verdict);
        let (controller, circuit) = (verdict == "true", Aag::parse(&folder.read(&format!("{verdict}.aag"))));
        let named =
            |kind, setter| table.set_by(setter).into_iter().enumerate().map(move |(at, p)| format!("{kind}{at} p{p}"));
        assert_eq!(circuit.symbols, named('i', !controller).chain(named('o', controller)).collect::<Vec<_>>());
        assert!(table.is_won_by(&circuit, controller), "seed {seed}");
        for _ in 0..3 {
            let damaged = damaged(&circuit, random);
            let flag = if controller { "--timeout=60" } else { "--counter-strategy" };
            let run = folder.write("d.aag", damaged.text()).run(&["verify", "s.ehoa", "d.aag", flag]);
            let wins = table.is_won_by(&damaged, controller);
            assert_eq!(run.status, Some(i32::from(!wins)), "seed {seed}: {run:?}");
            kinds.insert((controller, if wins { "wins" } else { replay(&table, &damaged, controller, &run.err) }));
        }
    }
    let either = ["cycle", "sunk", "wins"].into_iter().flat_map(|kind| [(false, kind), (true, kind)]);
    assert_eq!(kinds, either.chain([(false, "peeks"), (true, "stuck")]).collect());
}

fn damaged(circuit: &Aag, random: &mut Rng) -> Aag {
    let (mut damaged, sources) = (circuit.clone(), 1 + circuit.inputs + circuit.latches);
    if let Some(line) = random.choice(&mut damaged.lines[circuit.inputs..]) {
        let operand = line.last_mut().unwrap();
        *operand = if random.bool() { *operand ^ 1 } else { random.usize(..2 * sources) };
    }
    damaged
}

/// Checks that the inputs in the verifier's message do break the circuit, and says how.
fn replay(table: &Table, circuit: &Aag, controller: bool, message: &str) -> &'static str {
    let valuation = |words: &str| -> usize {
        let raised = words.split(' ').filter_map(|word| word.strip_prefix('p')?.strip_suffix("=1"));
        raised.map(|p| 1 << p.parse::<usize>().unwrap()).sum()
    };
    let (mut node, mut cycle, mut highest) = (Some((vec![false; circuit.latches], 0)), None, 0);
    for line in message.lines() {
        if line.contains("again and again") {
            (cycle, highest) = (node.clone(), 0);
        } else if let Some((inputs, _)) = line.split_once(" /").filter(|_| line.contains(". in state")) {
            let (latches, state) = node.unwrap();
            let (all, next) = table.step(circuit, controller, &latches, valuation(inputs));
            assert!(all == valuation(line) && line.contains(&format!("state {state}:")), "{message}");
            let edge = table.edges[state][all];
            (node, highest) = (edge.map(|(target, _)| (next, target)), highest.max(edge.map_or(0, |edge| edge.1)));
        }
    }
    let Some((latches, state)) = &node else { return "stuck" };
    if message.contains("whatever follows") {
        let loses = |edge: &Option<(usize, u32)>| {
            edge.is_some_and(|(to, priority)| to == *state && (priority % 2 == 1) == controller)
        };
        assert!(table.edges[*state].iter().all(loses), "{message}");
        return "sunk";
    } else if cycle.is_some() {
        assert!(node == cycle && (highest % 2 == 1) == controller, "{message}");
        return "cycle";
    }
    let own: usize = table.set_by(controller).iter().map(|p| 1 << p).sum();
    let answers =
        (0..table.edges[0].len()).map(|inputs| table.step(circuit, controller, latches, inputs & !own).0 & own);
    assert!(answers.collect::<BTreeSet<_>>().len() > 1, "{message}");
    "peeks"
}
