//! `nfe check` on large files. Each asserts an answer that was found another way, so success means it is right.

use crate::Bench;
use crate::inputs::{Vertex, random_game, won_by_even, write_file, write_random_game};
use crate::table::{Table, count, memory, time};
use fastrand::Rng;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::path::{Path, PathBuf};
use std::process::Command;

type Prepare<'a> = &'a dyn Fn() -> PathBuf;

pub fn table(bench: &Bench) -> Table {
    let mut table = Table::new(["input", "CPU", "wall"]);
    let mut row = |name: &str, prepare: Prepare<'_>| {
        if bench.wants(name) {
            let run = bench.nfe(&[&"check", &prepare()], &bench.path("check.txt"));
            table.row([name.into(), time(run.cpu), time(run.wall)]);
        }
    };
    row("the smallest example", &smallest_example);
    for (shape, model) in [("a chain", chain as fn(usize) -> Vec<Step>), ("a random graph", random_model)] {
        for states in [100_000, 1_000_000] {
            let name = format!("a depth-2 modal system on {shape} of {} states", count(states as u64));
            row(&name, &|| modal(bench, states, &model(states)));
        }
    }
    row("a listed game of 100,000 vertices", &|| listed_game(bench, 100_000));
    row("limit winning in a concurrent game of 100 states", &|| concurrent_game(bench, 100, 6));
    row("limit winning in a concurrent game of 10,000 states", &|| concurrent_game(bench, 10_000, 6));
    row("distances up to 1,000 between 10,000 vertices", &|| distances(bench, 10_000, 1000));
    table
}

/// Examples with far too many states to list. Their assertions are known in closed form.
pub fn symbolic(bench: &Bench) -> Table {
    let mut table = Table::new(["example", "CPU", "wall", "memory"]);
    for name in ["lamps.nfe", "token-ring.nfe", "pursuit.nfe"] {
        if bench.wants(name) {
            let run = bench.nfe(&[&"check", &examples().join(name)], &bench.path("check.txt"));

            table.row([format!("`{name}`"), time(run.cpu), time(run.wall), memory(run.peak_bytes)]);
        }
    }
    table
}

fn examples() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("examples")
}

fn smallest_example() -> PathBuf {
    let files = std::fs::read_dir(examples()).expect("there are examples").map(|entry| entry.expect("a file").path());
    let sources = files.filter(|path| path.extension().is_some_and(|extension| extension == "nfe"));
    sources.min_by_key(|path| path.metadata().expect("a file").len()).expect("there is an example")
}

/// A transition: its source, whether it is labelled `a` and not `b`, and its target.
type Step = (usize, bool, usize);

/// Every state can idle on `b`, so that each is a component of its own. Only the middle one can repeat `a`.
fn chain(states: usize) -> Vec<Step> {
    let mut random = Rng::with_seed(2);
    let steps = (0..states).flat_map(|state| [(state, state == states / 2, state), (state, random.bool(), state + 1)]);
    steps.filter(|step| step.2 < states).collect()
}

fn random_model(states: usize) -> Vec<Step> {
    let mut random = Rng::with_seed(3);
    (0..3 * states).map(|_| (random.usize(..states), random.u8(..4) == 0, random.usize(..states))).collect()
}

/// The states with a path that takes `a` infinitely often: those that reach an `a` inside a component (Kosaraju).
fn repeating_states(states: usize, steps: &[Step]) -> usize {
    let (mut forwards, mut backwards) = (vec![Vec::new(); states], vec![Vec::new(); states]);
    for &(from, _, to) in steps {
        forwards[from].push(to);
        backwards[to].push(from);
    }
    let (mut seen, mut finished) = (vec![false; states], Vec::new());
    for root in 0..states {
        let mut path = Vec::from_iter((!std::mem::replace(&mut seen[root], true)).then_some(root));
        while let Some(&state) = path.last() {
            match forwards[state].pop() {
                Some(next) => path.extend((!std::mem::replace(&mut seen[next], true)).then_some(next)),
                None => finished.extend(path.pop()),
            }
        }
    }
    let flood = |marks: &mut [Option<usize>], root: usize| {
        let mut open = vec![root];
        while let Some(state) = open.pop() {
            if marks[state].is_none() {
                marks[state] = Some(root);
                open.extend(&backwards[state]);
            }
        }
    };
    let (mut component, mut repeating) = (vec![None; states], vec![None; states]);
    finished.into_iter().rev().for_each(|root| flood(&mut component, root));
    steps
        .iter()
        .filter(|&&(from, a, to)| a && component[from] == component[to])
        .for_each(|step| flood(&mut repeating, step.0));
    repeating.iter().flatten().count()
}

fn modal(bench: &Bench, states: usize, steps: &[Step]) -> PathBuf {
    write_file(&bench.path("model.aut"), |out| {
        writeln!(out, "des (0, {}, {states})", steps.len())?;
        steps.iter().try_for_each(|&(from, a, to)| writeln!(out, "({from},\"{}\",{to})", if a { 'a' } else { 'b' }))
    });
    let path = bench.path("modal.nfe");
    write_file(&path, |out| {
        writeln!(out, "graph M = load \"model.aut\"\nlet A = edges(M, a)\nlet B = edges(M, b)")?;
        writeln!(out, "system Often over M {{\n  nu X = Y\n  mu Y = <A> X | <B> Y\n}}")?;
        writeln!(out, "assert depth(Often) == 2\nassert count(X) == {}", repeating_states(states, steps))
    });
    path
}

fn listed_game(bench: &Bench, vertices: u64) -> PathBuf {
    let (game, solution, path) = (bench.path("listed.pg"), bench.path("listed.sol"), bench.path("listed.nfe"));
    write_random_game(&game, vertices, 8, false);
    bench.nfe(&[&"solve", &game], &solution);
    bench.verify(&game, &solution);
    write_file(&path, |out| {
        writeln!(out, "game G {{")?;
        for Vertex { id, priority, owner, successors } in random_game(vertices, 8, false) {
            let successors: Vec<String> = successors.iter().map(|successor| format!("v{successor}")).collect();
            writeln!(out, "  v{id}: {} {priority} -> {}", ["even", "odd"][usize::from(owner)], successors.join(", "))?;
        }
        writeln!(out, "}}\nassert count(win(G, even)) == {}", won_by_even(&solution).len())
    });
    path
}

/// Three moves each. The expected answer comes from the other route, the flat one.
pub fn concurrent_game(bench: &Bench, states: usize, priorities: u16) -> PathBuf {
    let mut random = Rng::with_seed(4);
    let mut text = String::from("concurrent game C {\n");
    for state in 0..states {
        text += &format!("  s{state}: {} {{\n", random.u16(..priorities));
        for cell in 0..9 {
            // Mostly near, so that the game has regions of both players and not just one.
            let first = (state + states + random.usize(..9) - 4) % states;
            let second = if random.u8(..4) == 0 { format!(", s{}", (first + 1) % states) } else { String::new() };
            text += &format!("    a{}, b{} -> s{first}{second}\n", cell / 3, cell % 3);
        }
        text += "  }\n";
    }
    let (path, question) = (bench.path("concurrent.nfe"), "count(limit(C, even))");
    write_file(&path, |out| writeln!(out, "{text}}}"));
    let judged = Command::new(&bench.nfe).args(["eval", "--backend", "explicit"]).arg(&path).arg(question).output();
    let judged = judged.expect("nfe starts");
    assert!(judged.status.success(), "{}", String::from_utf8_lossy(&judged.stderr));
    write_file(&path, |out| write!(out, "{text}}}\nassert {question} == {}", String::from_utf8_lossy(&judged.stdout)));
    path
}

/// Leaving vertex `v` costs `v % 3 + 1`. The expected distances to vertex 0 are Dijkstra's.
fn distances(bench: &Bench, vertices: usize, most: usize) -> PathBuf {
    let mut random = Rng::with_seed(5);
    let nearby = |vertex: usize| [(); 3].map(|()| (vertex + 5).saturating_sub(random.usize(..40)).min(vertices - 1));
    let successors: Vec<[usize; 3]> = (0..vertices).map(nearby).collect();
    let mut predecessors = vec![Vec::new(); vertices];
    (0..vertices).for_each(|from| successors[from].iter().for_each(|&to| predecessors[to].push(from)));
    let (mut expected, mut queue) = (vec![most; vertices], BinaryHeap::from([Reverse((0, 0))]));
    while let Some(Reverse((distance, vertex))) = queue.pop() {
        if distance < expected[vertex] {
            expected[vertex] = distance;
            queue.extend(predecessors[vertex].iter().map(|&from| Reverse((distance + from % 3 + 1, from))));
        }
    }
    let path = bench.path("distances.nfe");
    write_file(&path, |out| {
        let pairs = (0..vertices).flat_map(|from| successors[from].map(|to| format!("({from}, {to})")));
        writeln!(out, "domain V = 0..{}\ndomain D = 0..{most}", vertices - 1)?;
        writeln!(out, "let E: set (V, V) = {{{}}}", pairs.collect::<Vec<_>>().join(", "))?;
        writeln!(out, "system {{\n  nu Distance: V -> D = fn v: V. if v == 0 then 0")?;
        writeln!(out, "    else meet w: V where (v, w) in E. clamp(Distance(w) + v % 3 + 1, D)\n}}")?;
        let even = expected.iter().filter(|&&distance| distance % 2 == 0).count();
        writeln!(out, "assert count({{ v: V | Distance(v) % 2 == 0 }}) == {even}")?;
        (0..vertices)
            .step_by(97)
            .try_for_each(|vertex| writeln!(out, "assert Distance({vertex}) == {}", expected[vertex]))
    });
    path
}
