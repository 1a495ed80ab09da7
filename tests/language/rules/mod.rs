//! Models by rules, judged by a plain breadth-first search and by the listed models that they spell.

pub mod listed;
pub mod protocol;

use crate::language::random::cases;
use crate::language::{BACKENDS, all_hold, report, reports, with_source};
use protocol::{Protocol, set_of};

#[test]
fn random_protocols_have_the_states_and_edges_of_a_plain_search() {
    let (mut sound, mut faulty) = (Vec::new(), Vec::new());
    for protocol in (0..cases(60)).map(Protocol::new) {
        let mut text = protocol.text();
        let search = match protocol.search() {
            Ok(search) => search,
            Err(depth) => {
                faulty.push((text, depth));
                continue;
            }
        };
        let states = || search.depths.keys();
        text += &format!("assert count(M) == {}\nassert starts(M) == {}\n", states().len(), set_of(&protocol.starts));
        text += &format!("assert {{ s: State | s in M }} == {}\n", set_of(states()));
        for label in protocol.labels() {
            let edges = search.edges.iter().filter(|edge| edge.1 == label);
            let pairs = set_of(edges.map(|(from, _, to)| format!("({from}, {to})")));
            text += &format!("assert edges(M, {label}) == {pairs}\n");
        }
        let dead = states().filter(|state| search.successors(state).next().is_none());
        sound.push(text + &format!("assert [edges(M)] {{}} == {}\n", set_of(dead)));
    }
    assert!(sound.len() > 30 && faulty.len() > 3, "{} {}", sound.len(), faulty.len());
    let (faulty, depths): (Vec<_>, Vec<_>) = faulty.into_iter().unzip();
    for backend in BACKENDS {
        all_hold(&sound, &["--backend", backend]);
        for ((source, depth), report) in faulty.iter().zip(&depths).zip(reports(&faulty, &["--backend", backend])) {
            let error = report["diagnostics"].as_array().unwrap().iter().find(|error| error["severity"] == "error");
            let error = error.unwrap_or_else(|| panic!("{source}"));
            let steps = error["notes"][0].as_str().unwrap().lines().filter(|line| line.contains(". r")).count();
            assert!(error["code"] == "out-of-range" && steps == *depth, "{source}\n{error:#}");
        }
    }
}

#[test]
fn stats_give_the_states_and_edges() {
    let source =
        "graph M over s: 0..99 from 0 { rule up(k: 1..2) where s + k < 50 -> s + k  rule again where s < 49 -> s + 1 }";
    for backend in BACKENDS {
        let stats = &report(source, &["--stats", "--backend", backend])["stats"][0];
        assert_eq!((&stats["states"], &stats["edges"]), (&50.into(), &97.into()), "{stats}");
    }
}

#[test]
fn a_limit_says_how_far_exploring_got_and_checking_never_explores() {
    let folder =
        with_source("graph M over s: 0..999999999999 from 0 { rule up(k: 1..64) -> (s * 64 + k) % 999999999989 }");
    folder.ok(&["check", "a.nfe", "--no-solve"]);
    let run = folder.run(&["check", "a.nfe", "--backend", "explicit", "--max-memory", "64"]);
    let has_all = ["memory limit", "exploring M", " states, "].iter().all(|words| run.err.contains(words));
    assert!(run.status == Some(3) && has_all, "{run:?}");
}

#[test]
fn a_table_of_forty_philosophers_is_counted_on_bdds() {
    // The count obeys a(n) = 2 a(n - 1) + a(n - 2).
    let (count, _) = (0..40).fold((2u64, 2u64), |(now, next), _| (next, 2 * next + now));
    let example = crate::language::repository("examples/philosophers.nfe");
    let out = with_source("").ok(&["check", example.to_str().unwrap(), "-D", "N=40"]);
    assert!(out.contains(&format!("= {count}\n")), "{out}");
}

#[test]
fn games_by_rules_are_encoded_and_converted() {
    for (example, mode, region) in
        [("concurrent/link", "limit", "limit(Link, even)"), ("streett", "sure", "win(Streett, even)")]
    {
        let (folder, path) = (with_source(""), crate::language::repository(&format!("examples/{example}.nfe")));
        let flags: &[&str] = if mode == "limit" { &["--mode", mode] } else { &[] };
        let encoded = folder.ok(&[&["encode", path.to_str().unwrap(), "-D", "N=3"], flags].concat());
        assert!(encoded.contains("let N = 3"), "{encoded}");
        for backend in BACKENDS {
            all_hold(&[format!("{encoded}\nassert Win == {region}")], &["--backend", backend]);
        }
    }
    let folder = with_source("graph M over s: 0..9 from 7 { rule up(k: 1..2) where s + k <= 9 -> s + k }");
    let expected = "des (0,3,3)\n(0,\"up(1)\",1)\n(0,\"up(2)\",2)\n(1,\"up(1)\",2)";
    assert_eq!(folder.ok(&["convert", "a.nfe", "--to", "aut"]).replace(' ', ""), expected.replace(' ', ""));
}
