//! Replays the traces of random protocols on the edges that a plain search has found, and checks what they show.

use crate::language::random::cases;
use crate::language::rules::protocol::{CONDITIONS, DOMAINS, Protocol, Search, State, set_of};
use crate::language::{BACKENDS, Json, reports};
use std::collections::BTreeSet;

struct Lasso<'s> {
    states: Vec<State>,
    labels: Vec<Option<&'s str>>,
    /// The first state of the loop, or else the number of states.
    first: usize,
    search: &'s Search,
    /// The sets `P` and `Q`.
    sets: [&'s dyn Fn(&State) -> bool; 2],
}

impl Lasso<'_> {
    fn last(&self) -> &State {
        self.states.last().unwrap()
    }

    fn is_dead(&self, state: &State) -> bool {
        self.search.successors(state).next().is_none()
    }

    fn is_maximal(&self) -> bool {
        self.first < self.states.len() || self.is_dead(self.last())
    }

    /// It ends in the set, and no run gets there sooner.
    fn is_shortest_into(&self, set: impl Fn(&State) -> bool) -> bool {
        let least = self.search.depths.iter().filter(|(state, _)| set(state)).map(|(_, depth)| depth + 1).min();
        self.first == self.states.len() && set(self.last()) && least == Some(self.states.len())
    }

    /// It is maximal, and from some state in `P` on it keeps out of `Q`.
    fn waits_for_ever(&self) -> bool {
        let waits = |from: usize| {
            self.sets[0](&self.states[from]) && !self.states[from.min(self.first)..].iter().any(self.sets[1])
        };
        self.is_maximal() && (0..self.states.len()).any(waits)
    }

    /// For each process, whether the loop takes a step of it, and at each of its states whether it could.
    fn is_fair(&self, excuses: fn(&[bool]) -> bool) -> bool {
        ["(0)", "(1)"].into_iter().all(|process| {
            let is_enabled = |state| self.search.successors(state).any(|(label, _)| label.ends_with(process));
            let takes = |at: usize| {
                let to = self.states.get(at + 1).unwrap_or(&self.states[self.first]);
                // Two processes may share a step.
                self.search.successors(&self.states[at]).any(|(label, next)| label.ends_with(process) && next == *to)
            };
            let enabled: Vec<bool> = self.states[self.first..].iter().map(is_enabled).collect();
            enabled.is_empty() || excuses(&enabled) || (self.first..self.labels.len()).any(takes)
        })
    }
}

/// In terms of `S`, `Init`, `Reach`, `step` and `by`, with what the trace has to show.
type Property = (&'static str, fn(&Lasso) -> bool);

const PROPERTIES: [Property; 16] = [
    ("Reach & P == {}", |run| run.is_shortest_into(run.sets[0])),
    ("Reach <= P | Q", |run| run.is_shortest_into(|state| !run.sets[0](state) && !run.sets[1](state))),
    ("forall s: S, i: Id. s in Reach implies s notin P or i == 0", |run| run.is_shortest_into(run.sets[0])),
    ("Reach & [step] {} == {}", |run| run.is_shortest_into(|state| run.is_dead(state))),
    ("Init <= AG(step, !Q)", |run| run.is_shortest_into(run.sets[1])),
    ("Init <= (nu Z. { s: S | s notin Q and forall t: S. (s, t) in step implies t in Z })", |run| {
        run.is_shortest_into(run.sets[1])
    }),
    (
        "forall s: S where s in Init. (nu Z: S -> bool. fn u. u notin P and forall t: S where (u, t) in step. Z(t))(s)",
        |run| run.is_shortest_into(run.sets[0]),
    ),
    ("Reach & P <= [step] Q", |run| matches!(&run.states[..], [.., from, to] if run.sets[0](from) && !run.sets[1](to))),
    ("Init <= AF(step, Q)", |run| run.is_maximal() && !run.states.iter().any(run.sets[1])),
    ("Init <= AG(step, !P | AF(step, Q))", |run| run.waits_for_ever()),
    ("Reach & P <= AF_weak(step, by, Q)", |run| {
        run.waits_for_ever() && run.is_fair(|enabled| enabled.contains(&false))
    }),
    ("Reach & P <= AF_strong(step, by, Q)", |run| {
        run.waits_for_ever() && run.is_fair(|enabled| !enabled.contains(&true))
    }),
    ("Init & (nu Z. mu Y. P & <step> Z | <step> Y) == {}", |run| run.states[run.first..].iter().any(run.sets[0])),
    ("Init <= (nu Z. mu Y. (P | [step] Y) & [step] Z)", |run| {
        run.first < run.states.len() && !run.states[run.first..].iter().any(run.sets[0])
    }),
    ("Init & Both == {}", |run| run.sets.iter().all(|set| run.states[run.first..].iter().any(set))),
    ("Init & (nu Z. meet b: bool. <step> (mu Y. Z & (if b then P else Q) | <step> Y)) == {}", |run| {
        run.sets.iter().all(|set| run.states[run.first..].iter().any(set))
    }),
];

/// The protocol by its rules, or as a relation on all states with an equation for the reachable ones.
fn source(protocol: &Protocol, search: &Search, conditions: [&str; 2], is_relation: bool) -> String {
    let own = |process: usize| protocol.labels().filter(move |label| label.ends_with(&format!("({process})")));
    let mut text = "import temporal\n".to_owned();
    if is_relation {
        let pairs = |process| {
            set_of(
                search
                    .edges
                    .iter()
                    .filter(|edge| own(process).any(|label| label == edge.1))
                    .map(|(from, _, to)| format!("({from}, {to})")),
            )
        };
        text += &format!(
            "{DOMAINS}domain S = State\nlet by: Id -> set (S, S) = {{0 -> {}, 1 -> {}}}\nlet step = by(0) | by(1)
let Init: set S = {}\nlet Reach = mu R. Init | <converse(step)> R\n",
            pairs(0),
            pairs(1),
            set_of(&protocol.starts)
        );
    } else {
        let instances = own(0).collect::<Vec<_>>().join(", ").replace("(0)", "(i)");
        text += &protocol.text();
        text += &format!(
            "domain S = M\nlet by = fn i: Id. edges(M, {instances})\nlet step = edges(M)\nlet Init = starts(M)\nlet Reach = M\n"
        );
    }
    for (name, condition) in ["P", "Q"].into_iter().zip(conditions) {
        text += &format!("let {name} = {{ s: S | let i: Id = 1; {condition} }}\n");
    }
    text += "system over S { nu Both = A & B  mu A = P & <step> Both | <step> A  mu B = Q & <step> Both | <step> B }\n";
    text + &PROPERTIES.map(|(claim, _)| format!("assert {claim}\n")).concat()
}

fn replay(is_relation: bool, count: u64) {
    let sound = (0..)
        .map(|seed| (seed as usize, Protocol::new(seed)))
        .filter_map(|(seed, protocol)| Some((seed, protocol.search().ok()?, protocol)));
    let is_suitable = |search: &Search| (4..if is_relation { 30 } else { 200 }).contains(&search.depths.len());
    let models: Vec<_> = sound.filter(|(_, search, _)| is_suitable(search)).take(cases(count) as usize).collect();
    let sets = |seed: usize| [CONDITIONS[1 + seed % 7], CONDITIONS[1 + seed / 7 % 7]];
    let sources: Vec<String> = models
        .iter()
        .map(|(seed, search, protocol)| source(protocol, search, sets(*seed).map(|set| set.0), is_relation))
        .collect();
    let mut seen = BTreeSet::new();
    for backend in BACKENDS {
        for (((seed, search, protocol), source), report) in
            models.iter().zip(&sources).zip(reports(&sources, &["--backend", backend, "--full"]))
        {
            let [p, q] = sets(*seed).map(|set| move |state: &State| set.1(*state, 1));
            for (number, assertion) in report["assertions"]
                .as_array()
                .unwrap()
                .iter()
                .enumerate()
                .filter(|(_, assertion)| assertion["holds"] != true)
            {
                let (trace, context) =
                    (&assertion["trace"], || format!("{backend}\n{source}\n{assertion}\n{}", report["diagnostics"]));
                let list = |key: &str| trace[key].as_array().unwrap_or_else(|| panic!("no trace on {}", context()));
                let (states, labels): (Vec<_>, Vec<_>) = (
                    list("states").iter().map(State::from_json).collect(),
                    list("labels").iter().map(Json::as_str).collect(),
                );
                let first = trace["loop"].as_u64().map_or(states.len(), |first| first as usize);
                assert!(
                    protocol.starts.contains(&states[0])
                        && labels.len() + usize::from(first == states.len()) == states.len(),
                    "{}",
                    context()
                );
                for (at, label) in labels.iter().enumerate() {
                    let to = states.get(at + 1).unwrap_or_else(|| &states[first]);
                    let is_named = |own: &str| {
                        *label == Some(if is_relation { own.replace(&own[..2], "by") } else { own.to_owned() }.as_str())
                    };
                    assert!(
                        search.successors(&states[at]).any(|(own, next)| next == *to && is_named(own)),
                        "step {at} on {}",
                        context()
                    );
                }
                assert!(
                    PROPERTIES[number].1(&Lasso { states, labels, first, search, sets: [&p, &q] }),
                    "{}",
                    context()
                );
                seen.insert(number);
            }
        }
    }
    assert_eq!(seen.len(), PROPERTIES.len(), "{seen:?}");
}

#[test]
fn the_traces_of_models_by_rules_show_what_they_should() {
    replay(false, 24);
}

#[test]
fn the_traces_of_relations_show_what_they_should() {
    replay(true, 10);
}
