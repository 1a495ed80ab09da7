//! Random graphs by rules, each with its meaning in plain Rust.

use fastrand::Rng;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fmt::{self, Display};

/// `x`, the two entries of `m`, and the members of `t` as bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct State {
    pub x: i64,
    pub m: [i64; 2],
    pub t: u8,
}

impl Display for State {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let members = set_of((0..2).filter(|bit| self.t >> bit & 1 == 1));
        write!(f, "(x: {}, m: {{0 -> {}, 1 -> {}}}, t: {members})", self.x, self.m[0], self.m[1])
    }
}

impl State {
    pub fn from_json(state: &serde_json::Value) -> State {
        let number = |value: &serde_json::Value| value.as_i64().unwrap();
        let t = state["t"].as_array().unwrap().iter().map(|member| 1 << number(member)).sum();
        State { x: number(&state["x"]), m: [0, 1].map(|key| number(&state["m"][key]["value"])), t }
    }
}

pub fn set_of(members: impl IntoIterator<Item = impl Display>) -> String {
    format!("{{{}}}", members.into_iter().map(|member| member.to_string()).collect::<Vec<_>>().join(", "))
}

/// Some text, and what it means in a state for a value of the parameter `i`.
pub type Piece<T> = (&'static str, fn(State, usize) -> T);

pub const CONDITIONS: [Piece<bool>; 8] = [
    ("true", |_, _| true),
    ("s.x < 3", |s, _| s.x < 3),
    ("s.x != 2 and s.m(i) < 1", |s, i| s.x != 2 && s.m[i] < 1),
    ("i notin s.t", |s, i| s.t >> i & 1 == 0),
    ("count(s.t) == s.x % 2", |s, _| i64::from(s.t.count_ones()) == s.x % 2),
    ("exists j: Id. s.m(j) > s.m(i)", |s, i| s.m[1 - i] > s.m[i]),
    ("(sum j: Id. s.m(j)) < s.x", |s, _| s.m[0] + s.m[1] < s.x),
    ("let other = s.m(1 - i); other <= 0", |s, i| s.m[1 - i] <= 0),
];

fn entry(mut state: State, i: usize, value: i64) -> State {
    state.m[i] = value;
    state
}

const EFFECTS: [Piece<Vec<State>>; 9] = [
    ("s", |s, _| vec![s]),
    ("s with { x = (s.x + 1 + i) % 4 }", |s, i| vec![State { x: (s.x + 1 + i as i64) % 4, ..s }]),
    ("s with { x = s.x + i }", |s, i| vec![State { x: s.x + i as i64, ..s }]),
    ("s with { m(i) = clamp(s.m(i) + 1, Step) }", |s, i| vec![entry(s, i, (s.m[i] + 1).min(1))]),
    ("s with { m(s.x % 2) = -1, m(i) = s.m(1 - i) }", |s, i| {
        vec![entry(entry(s, s.x as usize % 2, -1), i, s.m[1 - i])]
    }),
    ("s with { t = s.t | {i}, x = 0 }", |s, i| vec![State { t: s.t | 1 << i, x: 0, ..s }]),
    ("{s with { t = {} }, s with { x = 3 - s.x }}", |s, _| vec![State { t: 0, ..s }, State { x: 3 - s.x, ..s }]),
    ("if s.x == 0 then {} else {s with { x = s.x - 1 }}", |s, _| {
        (s.x > 0).then(|| State { x: s.x - 1, ..s }).into_iter().collect()
    }),
    ("{ n: State | n.m == s.m and n.t == s.t and n.x > s.x + 1 }", |s, _| {
        (s.x + 2..4).map(|x| State { x, ..s }).collect()
    }),
];

pub const DOMAINS: &str = "domain Id = 0..1\ndomain Step = -1..1\ndomain State = (x: 0..3, m: Id -> Step, t: set Id)\n";

pub struct Protocol {
    pub starts: BTreeSet<State>,
    rules: Vec<(Piece<bool>, Piece<Vec<State>>)>,
}

pub struct Search {
    /// Of each reachable state, from the nearest start.
    pub depths: BTreeMap<State, usize>,
    pub edges: BTreeSet<(State, String, State)>,
}

impl Search {
    pub fn successors(&self, state: &State) -> impl Iterator<Item = (&str, State)> {
        let from = self.edges.range((*state, String::new(), State { x: -1, ..*state })..);
        from.take_while(move |edge| edge.0 == *state).map(|(_, label, to)| (label.as_str(), *to))
    }
}

impl Protocol {
    pub fn new(seed: u64) -> Protocol {
        let mut random = Rng::with_seed(seed);
        let rules =
            (0..random.usize(2..5)).map(|_| (random.choice(CONDITIONS).unwrap(), random.choice(EFFECTS).unwrap()));
        let rules = rules.collect();
        let starts = (0..random.usize(1..3)).map(|_| State { x: random.i64(0..4), m: [random.i64(-1..2), 0], t: 0 });
        Protocol { starts: starts.collect(), rules }
    }

    /// It declares the `DOMAINS` and the graph `M`.
    pub fn text(&self) -> String {
        let mut text = DOMAINS.to_owned();
        text += &format!("graph M over s: State from {} {{\n", set_of(&self.starts));
        for (number, (condition, effect)) in self.rules.iter().enumerate() {
            text += &format!("  rule r{number}(i: Id) where {} -> {}\n", condition.0, effect.0);
        }
        text + "}\n"
    }

    pub fn labels(&self) -> impl Iterator<Item = String> {
        (0..2 * self.rules.len()).map(|instance| format!("r{}({})", instance / 2, instance % 2))
    }

    /// Fails with the least number of steps to a state where a rule leaves the range of `x`.
    pub fn search(&self) -> Result<Search, usize> {
        let mut search =
            Search { depths: self.starts.iter().map(|&start| (start, 0)).collect(), edges: BTreeSet::new() };
        let mut queue: VecDeque<State> = self.starts.iter().copied().collect();
        while let Some(state) = queue.pop_front() {
            let depth = search.depths[&state];
            for (instance, label) in self.labels().enumerate() {
                let ((condition, effect), i) = (self.rules[instance / 2], instance % 2);
                for next in if condition.1(state, i) { effect.1(state, i) } else { Vec::new() } {
                    if next.x > 3 {
                        return Err(depth);
                    }
                    search.edges.insert((state, label.clone(), next));
                    search.depths.entry(next).or_insert_with(|| {
                        queue.push_back(next);
                        depth + 1
                    });
                }
            }
        }
        Ok(search)
    }
}
