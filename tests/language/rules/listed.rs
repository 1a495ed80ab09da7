//! A random listed model and the same by rules have the same answers, which the libraries have too.

use super::protocol::set_of;
use crate::language::random::cases;
use crate::language::{BACKENDS, all_hold};
use fastrand::Rng;

fn some(random: &mut Rng, size: usize, count: std::ops::Range<usize>) -> Vec<usize> {
    let mut chosen: Vec<usize> = (0..random.usize(count)).map(|_| random.usize(..size)).collect();
    chosen.sort_unstable();
    chosen.dedup();
    chosen
}

fn names(vertices: &[usize]) -> String {
    vertices.iter().map(|vertex| format!("v{vertex}")).collect::<Vec<_>>().join(", ")
}

/// `same(X, Y)` says that a set of the listed `L` and one of `R` have the same numbers.
fn both(size: usize, listed: &str, rules: &str) -> String {
    let numbers = set_of((0..size).map(|vertex| format!("v{vertex} -> {vertex}")));
    format!(
        "import games\nimport temporal\ndomain V = 0..{}\n{listed}}}\n{rules}}}\nlet number: L -> V = {numbers}
let same(X: set L, Y: set R) = forall v: L. v in X iff number(v) in Y\n",
        size - 1
    )
}

fn hold_everywhere(sources: impl Iterator<Item = String>) {
    let sources: Vec<String> = sources.collect();
    BACKENDS.into_iter().for_each(|backend| all_hold(&sources, &["--backend", backend]));
}

/// With the range of its priorities.
pub fn turn_based(seed: u64, priorities: std::ops::Range<u32>, min: &str) -> String {
    let mut random = Rng::with_seed(seed);
    let (size, mut listed, mut rules) = (random.usize(1..9), format!("game L{min} {{\n"), String::new());
    let (mut even, mut ranks) = (Vec::new(), Vec::new());
    for vertex in 0..size {
        let (is_even, priority) = (random.bool(), random.u32(priorities.clone()));
        let successors = if random.u8(..8) == 0 { Vec::new() } else { some(&mut random, size, 1..4) };
        let arrow = if successors.is_empty() { "" } else { "->" };
        listed += &format!(
            "  v{vertex}: {} {priority} {arrow} {}\n",
            if is_even { "even" } else { "odd" },
            names(&successors)
        );
        rules += &format!("  rule r{vertex} where s == {vertex} -> {}\n", set_of(&successors));
        even.extend(is_even.then(|| format!("s == {vertex} or ")));
        ranks.push(format!("{vertex} -> {priority}"));
    }
    let head =
        format!("game R{min} over s: V {{\n  even = {}false\n  priority = match s {}\n", even.concat(), set_of(ranks));
    both(size, &listed, &(head + &rules))
}

#[test]
fn turn_based_games_agree() {
    hold_everywhere((0..cases(40)).map(|seed| {
        turn_based(seed, 0..6, if seed % 3 == 0 { " min" } else { "" })
            + "assert same(win(L, even), win(R, even)) and same(win(L, odd), win(R, odd))
assert same(owned(L, odd), owned(R, odd)) and forall p: 0..6. same(priority(L, p), priority(R, p))
assert same(attr(L, odd, priority(L, 1)), reach(edges(R), owned(R, odd), priority(R, 1)))
assert forall v: L, w: L. (v, w) in edges(L) iff (number(v), number(w)) in edges(R)\n"
    }));
}

#[test]
fn the_library_of_turn_based_games_has_the_regions_of_their_parity_conditions() {
    hold_everywhere((0..cases(25)).map(|seed| {
        turn_based(seed, 0..3, "")
            + "let step = edges(R)\nlet mine = owned(R, even)\nlet P = fn p: 0..2. priority(R, p)
game Buchi over R { even = mine  edges = step  priority 2 = P(2)  priority 1 = !P(2) }
assert infinitely_often(step, mine, P(2)) == win(Buchi, even)
assert finally_always(step, !mine, !P(2)) == win(Buchi, odd)
assert stay(step, mine, P(0)) == !reach(step, !mine, !P(0))
assert until(step, mine, P(0), P(1)) == (mu Z. P(1) | P(0) & cpre(R, even, Z))
assert gr1(step, mine, fn i: bool. P(1), fn j: bool. P(2)) == win(R, even)
game Counting over s: (at: R, goal: 0..1) {
  even = s.at in mine
  rule go(to: R) where (s.at, to) in step -> (to, if s.at in P(s.goal) then 1 - s.goal else s.goal)
  priority = if s.at in P(s.goal) then 2 else 1
}
assert generalised_buchi(step, mine, fn j: 0..1. P(j)) == { v: R | (v, 0) in win(Counting, even) }\n"
    }));
}

fn concurrent(seed: u64, priorities: std::ops::Range<u32>) -> String {
    let mut random = Rng::with_seed(seed);
    let (size, mut listed) = (random.usize(2..6), "concurrent game L {\n".to_owned());
    let (mut cells, mut ranks, mut counts) = (Vec::new(), Vec::new(), [Vec::new(), Vec::new()]);
    for state in 0..size {
        // The first two states are sinks, which makes the three regions differ more often.
        let moves = [(); 2].map(|()| if state < 2 { 1 } else { random.usize(1..4) });
        let priority = if state < 2 { priorities.start + state as u32 } else { random.u32(priorities.clone()) };
        listed += &format!("  v{state}: {priority} {{\n");
        for (a, b) in (0..moves[0]).flat_map(|a| (0..moves[1]).map(move |b| (a, b))) {
            let most = random.usize(2..4);
            let next = if state < 2 { vec![state] } else { some(&mut random, size, 1..most) };
            listed += &format!("    m{a}, m{b} -> {}\n", names(&next));
            cells.push(format!("({state}, {a}, {b}) -> {}", set_of(&next)));
        }
        listed += "  }\n";
        ranks.push(format!("{state} -> {priority}"));
        (0..2).for_each(|player| counts[player].push(format!("{state} -> {}", moves[player])));
    }
    let [rows, columns] = counts.map(set_of);
    cells.push("_ -> {}".into());
    let rules = format!(
        "concurrent game R over s: V {{\n  even a: 0..2 where a < match s {rows}\n  odd b: 0..3 where b < match s {columns}
  next = match (s, a, b) {}\n  priority = match s {}\n",
        set_of(cells),
        set_of(ranks)
    );
    both(size, &listed, &rules)
}

const MODES: [&str; 3] = ["sure", "almost", "limit"];

#[test]
fn concurrent_games_agree() {
    let claims = MODES.map(|mode| {
        format!("assert same({mode}(L, even), {mode}(R, even)) and same({mode}(L, odd), {mode}(R, odd))\n")
    });
    hold_everywhere((0..cases(40)).map(|seed| concurrent(seed, seed as u32 % 2..5) + &claims.concat()));
}

#[test]
fn the_library_of_concurrent_games_has_the_regions_of_their_parity_conditions() {
    let claims = MODES.map(|mode| {
        format!(
            "assert same({mode}(L, even), {mode}_infinitely_often(edges(R), Goal))
assert same({mode}(L, odd), {mode}_finally_always(swapped(edges(R)), !Goal))
assert forall v: R. v in {mode}_until(edges(R), !Stop, Goal) iff v in {mode}(Until, even)
assert forall v: R. v in {mode}_reach(edges(R), Goal) iff v in {mode}(Reach, even)
assert forall v: R. v in {mode}_stay(swapped(edges(R)), !Goal) iff v in {mode}(Reach, odd)\n"
        )
    });
    let stopping = |name: &str, stop: &str| {
        format!(
            "concurrent game {name} over s: R {{
  even a: 0..2 where (s, a) in moves(R, even)
  odd b: 0..3 where (s, b) in moves(R, odd)
  next = if s in {stop} then {{s}} else {{ t: R | (s, a, b, t) in edges(R) }}
  priority = if s in Goal then 2 else 1\n}}\n"
        )
    };
    let games = format!(
        "let Goal = priority(R, 2)\nlet Stop = {{ v: R | v == 3 }}\n{}{}",
        stopping("Reach", "Goal"),
        stopping("Until", "Goal | Stop")
    );
    hold_everywhere((0..cases(16)).map(|seed| concurrent(seed, 1..3) + &games + &claims.concat()));
}

/// A fair path that stays in `X` ends in a dead end, or goes round all edges among some strongly connected vertices.
#[test]
fn the_temporal_library_agrees_with_a_search_through_all_loops() {
    hold_everywhere((0..cases(40)).map(|seed| {
        let mut random = Rng::with_seed(seed);
        let size = random.usize(2..7);
        let edges: Vec<[usize; 3]> =
            (0..random.usize(2..12)).map(|_| [random.usize(..size), random.usize(..size), random.usize(..3)]).collect();
        let inside = random.u32(..1 << size) | random.u32(..1 << size);
        let has = |set: u32, vertex: usize| set >> vertex & 1 == 1;
        let reaching = |within: u32, goal: u32| {
            (0..size).fold(goal, |set, _| {
                edges.iter().filter(|e| has(within, e[0]) && has(set, e[1])).fold(set, |set, e| set | 1 << e[0])
            })
        };
        let members = |set: u32| (0..size).filter(move |&vertex| has(set, vertex));
        let enabled = |vertex: usize, task: usize| edges.iter().any(|edge| edge[0] == vertex && edge[2] == task);
        let staying = |is_fair: &dyn Fn(u32, usize) -> bool| {
            let taken = |set: u32, task: usize| edges.iter().any(|e| has(set, e[0]) && has(set, e[1]) && e[2] == task);
            let is_loop = |&set: &u32| {
                members(set).all(|vertex| reaching(set, 1 << vertex) == set)
                    && (0..2).all(|task| taken(set, task) || is_fair(set, task))
                    && ((0..3).any(|task| taken(set, task))
                        || members(set).all(|vertex| (0..3).all(|task| !enabled(vertex, task))))
            };
            set_of(members(reaching(
                inside,
                (1..1 << size).filter(|set| set & !inside == 0).filter(is_loop).fold(0, |all, set| all | set),
            )))
        };
        let rules = edges
            .iter()
            .zip(0..)
            .map(|([from, to, task], n)| format!("  rule r{n}(i: 0..2) where s == {from} and i == {task} -> {to}\n"));
        let instances: Vec<String> = (0..edges.len()).map(|n| format!("r{n}(i)")).collect();
        format!(
            "import temporal\ngraph M over s: 0..{} {{\n{}}}\nlet X: set M = {}\nlet tasks = fn i: 0..1. edges(M, {})
assert EG(edges(M), X) == {} and AF(edges(M), !X) == !EG(edges(M), X)
assert EG_weak(edges(M), tasks, X) == {}\nassert EG_strong(edges(M), tasks, X) == {}
assert EF(edges(M), X) == {} and AG(edges(M), !X) == !EF(edges(M), X)
assert AU(edges(M), M, X) == AF(edges(M), X) and AU_weak(edges(M), tasks, X, !X) == AF_weak(edges(M), tasks, !X)
assert AU(edges(M), X - {{0}}, !X) == !EU(edges(M), X, X & {{0}}) - EG(edges(M), X)\n",
            size - 1,
            rules.collect::<String>(),
            set_of(members(inside)),
            instances.join(", "),
            staying(&|_, _| true),
            staying(&|set, task| members(set).any(|vertex| !enabled(vertex, task))),
            staying(&|set, task| members(set).all(|vertex| !enabled(vertex, task))),
            set_of(members(reaching(u32::MAX, inside))),
        )
    }));
}
