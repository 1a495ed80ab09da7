//! Decision diagrams against listing, and on models that cannot be listed.

use crate::language::random::cases;
use crate::language::{all_hold, report, reports, with_source};
use fastrand::Rng;

fn number(random: &mut Rng, states: &[&str], depth: u32) -> String {
    let state = random.choice(states).unwrap();
    let choice = random.u8(..if depth == 0 { 4 } else { 12 });
    let mut operand = || number(random, states, depth.saturating_sub(1));
    match choice {
        0 => format!("{state}.x"),
        1 => format!("{state}.m({})", random.choice(["a", "b", &format!("{state}.k")]).unwrap()),
        2 => format!("count({{ i: Key | {state}.m(i) > 1 }})"),
        3 => format!("({})", random.i8(-3..6)),
        4 => format!("({} + {})", operand(), operand()),
        5 => format!("({} - {})", operand(), operand()),
        6 => format!("({} * {})", operand(), operand()),
        7 => format!("({} / (2 * {} + 1))", operand(), operand()),
        8 => format!("({} % (2 * {} + 1))", operand(), operand()),
        9 => format!("clamp({}, X)", operand()),
        10 => format!("({} | {} & {})", operand(), operand(), operand()),
        _ => format!(
            "(match ({state}.k, {} + 0) {{ (a, 0..2) -> {}, (b, -1 | 3) -> 7, _ -> {} }})",
            operand(),
            operand(),
            operand()
        ),
    }
}

fn condition(random: &mut Rng, states: &[&str], depth: u32) -> String {
    let (p, q) = (states[0], states[states.len() - 1]);
    match random.u8(..if depth == 0 { 6 } else { 10 }) {
        0 => format!("{p}.k == {}", if p == q { "a".into() } else { format!("{q}.k") }),
        1 => format!("({p}.m <= {q}.m and exists i: Key. {p}.m(i) != {q}.x)"),
        2..6 => format!(
            "{} {} {}",
            number(random, states, 2),
            random.choice(["==", "!=", "<", "<="]).unwrap(),
            number(random, states, 1)
        ),
        _ => {
            let operator = random.choice(["and", "and", "or", "implies", "iff"]).unwrap();
            format!("({} {operator} {})", condition(random, states, depth - 1), condition(random, states, depth - 1))
        }
    }
}

/// No domain here has a size that is a power of two, but for the keys.
fn structured_model(seed: u64) -> String {
    let random = &mut Rng::with_seed(seed);
    let mut set = |depth| format!("{{ p: Pos | {} }}", condition(random, &["p"], depth));
    let (even, high, middle, low) = (set(1), set(1), set(1), set(0));
    format!(
        "domain X = -1..1\ndomain Key = {{a, b}}\ndomain Pos = (x: X, k: Key, m: Key -> 0..2)\n\
         let High = {high}\nlet Middle = {middle} - High\n\
         game G {} over Pos {{ even = {even}  edges = {{ p: Pos, q: Pos | {} and {} }}\n\
           priority 3 = High  priority 2 = Middle  priority 1 = {low} - High - Middle }}\n\
         show edges(G)  show win(G, even)  show win(G, odd)  show priority(G, 0)  show attr(G, odd, High)\n\
         show {{ p: Pos | count({{ q: Pos | (p, q) in edges(G) }}) % 3 == 1 }}\n\
         system over Pos {{ nu A = B  mu B = Middle & cpre(G, even, A) | <converse(edges(G))> B - High }}\n",
        if seed.is_multiple_of(3) { "min" } else { "" },
        condition(random, &["p", "q"], 1),
        condition(random, &["p", "q"], 1),
    )
}

#[test]
fn random_structured_models_agree_with_listing() {
    let sources: Vec<String> = (0..cases(45)).map(structured_model).collect();
    let listed = reports(&sources, &["--backend", "explicit"]);
    for ((source, listed), symbolic) in
        sources.iter().zip(listed).zip(reports(&sources, &["--backend", "symbolic", "--stats"]))
    {
        assert_eq!(listed["status"], 0, "{source}\n{:#}", listed["diagnostics"]);
        assert!(listed["shows"] == symbolic["shows"] && listed["systems"] == symbolic["systems"], "{source}");
        assert!(
            symbolic["stats"]
                .as_array()
                .unwrap()
                .iter()
                .all(|work| work["backends"] == serde_json::json!(["symbolic"])),
            "{source}"
        );
    }
}

const HUGE: &str = "domain Row = 0..79 -> 0..2\nlet Zeros = { p: Row | p(0) == 0 }\n";

#[test]
fn counts_are_exact_past_64_bits() {
    let source = format!(
        "{HUGE}assert count(Row) == 147808829414345923316083210206383297601\n\
         assert count(Zeros) * 3 == count(Row)  assert count(Row - Zeros) == 2 * count(Zeros)\n\
         assert {{0 -> 0, _ -> 2}} in Zeros  assert top notin Zeros  assert Zeros < Row"
    );
    all_hold(&[source], &[]);
}

#[test]
fn a_side_of_joins_meets_and_complements_is_shown_monotone_at_any_size() {
    all_hold(&[format!("{HUGE}system over Row {{ mu X = (Zeros - X) | X }}  assert X == Zeros")], &[]);
}

#[test]
fn a_huge_set_shows_its_count_and_its_first_members() {
    let source = "domain Pair = (x: 0..999999999, y: 0..999999999)\nshow { p: Pair | p.x + p.y == 999999990 or p.y < 3 and p.x > 4 }";
    let out = with_source(source).ok(&["check", "a.nfe"]);
    assert!(out.contains("{(x: 0, y: 999999990), (x: 1, y: 999999989), (x: 2, y: 999999988),"), "{out}");
    assert!(out.contains("(x: 5, y: 0), (x: 5, y: 1)") && out.ends_with("…} (3999999973 elements)"), "{out}");
    let shown = &report(source, &[])["shows"][0];
    assert!(
        shown["value"].is_null() && shown["count"] == 3999999973u64 && shown["sample"][0]["y"] == 999999990,
        "{shown}"
    );
    with_source(source).run(&["eval", "a.nfe", "Pair"]).refused(3, "too many to print");
}

#[test]
fn a_failed_assertion_names_an_element_that_differs() {
    let source = "domain Big = 0..999999999999\nlet Even = { n: Big | n % 2 == 0 }\n\
                  assert Even == { n: Big | n % 2 == 0 and n != 123456789012 }\nassert forall n: Big. n in Even implies n < 999999999998";
    let diagnostics = &report(source, &[])["diagnostics"];
    assert_eq!(diagnostics[0]["message"], "assertion failed: only `Even` has {123456789012}");
    assert!(diagnostics[1]["message"].as_str().unwrap().contains("`n = 999999999998`"), "{diagnostics}");
}

#[test]
fn auto_chooses_by_size_and_says_so() {
    for (size, backend) in [("99", "explicit"), ("999999999999", "symbolic")] {
        let source = format!(
            "domain D = 0..{size}\nlet halve = {{ s: D, t: D | t == s / 2 }}\nsystem over D {{ mu X = {{0}} | <halve> X }}\nassert X == D"
        );
        let report = report(&source, &["--stats"]);
        let solved =
            report["stats"].as_array().unwrap().iter().find(|work| work["range"]["start"]["line"] == 3).unwrap();
        assert_eq!((&report["status"], &solved["backends"][0]), (&0.into(), &backend.into()));
    }
}

#[test]
fn stats_say_why_each_route_ran_and_where_the_time_went() {
    let source = format!("{HUGE}system {{ mu N: 0..9 = clamp(N * 99999999999999999999 + count(Zeros) % 2, Ten) }}")
        .replace("system", "domain Ten = 0..9  system");
    let lines = with_source(&source).run(&["check", "a.nfe", "--stats", "--backend", "symbolic"]).err;
    assert!(
        lines.contains("backend symbolic (asked for)") && lines.contains("\nchecking ") && lines.contains("in all"),
        "{lines}"
    );
    assert_eq!(report(&source, &["--stats"])["stats"][0]["reasons"][0], "too large to list");
    let slow = report(
        "domain D = 0..9  system { mu N: D = clamp(N * 99999999999999999999, D) }",
        &["--stats", "--backend", "explicit"],
    );
    assert!(slow["stats"][0]["reasons"][1].as_str().unwrap().contains("evaluated whole, since a number"), "{slow}");
}

#[test]
fn every_finite_type_is_held_without_listing() {
    let source = "domain I = 0..69  domain Tall = 0..999999999999  lattice L = { no < left < both, no < right < both }
        domain State = (on: set I, flag: bool)
        let Few = { s: State | count(s.on) <= 1 and not s.flag }
        system { mu Seen: State -> bool = fn s. s.on == {} or exists i: I. i in s.on and i < 3 and Seen((s.on - {i}, s.flag)) }
        system { mu By: I -> set State = fn i. { s: State | s.on == {i} } | By(clamp(i - 1, I)) }
        system { nu Size: State -> Tall = fn s. if s.flag then clamp(Size((s.on, false)) + 1000000, Tall) else 7 }
        system { mu Side: State -> L = fn s. (if s.flag then left else right) | Side((s.on, not s.flag)) }
        assert count(Few) == 71 and count({ s: State | Seen(s) }) == 16 and count(By(9)) == 20
        assert (join s: State. Size(s)) == 1000007 and Side == top
        assert (exists S: set I. count(S) == 70) and forall S: set I. S <= I";
    all_hold(&[source.to_owned()], &[]);
}

/// Solving each of the local fixpoints anew for every value of those around it would take 2^30 rounds.
#[test]
fn local_fixpoints_join_the_system_on_bdds() {
    let binders: String = (0..30).map(|n| format!("{} X{n}. ", ["nu", "mu"][n % 2])).collect();
    let body: Vec<String> = (0..30).map(|n| format!("{{{n}}} & <step> X{n}")).collect();
    let source = format!(
        "domain D = 0..29  let step = {{ s: D, t: D | t == s or t == s + 1 }}
         let Won: set D = {binders}{}  assert Won == D - {{29}}",
        body.join(" | ")
    );
    let report = report(&source, &["--backend", "symbolic", "--stats"]);
    let work = report["stats"].as_array().unwrap().iter().find(|work| work["name"] == "Won").unwrap();
    assert!(report["status"] == 0 && work["evaluations"].as_u64().unwrap() < 20_000, "{report}");
}

#[test]
fn running_out_of_nodes_or_time_is_a_limit_with_advice() {
    let folder = with_source("domain D = 0..4294967295\nshow count({ a: D, b: D | a * b % 4294967296 > 2147483648 })");
    for (limit, advice) in [(["--max-memory", "64"], "--max-memory"), (["--timeout", "0.2"], "--timeout")] {
        folder.run(&[&["check", "a.nfe"], &limit[..]].concat()).refused(3, advice);
    }
}

/// Vertex v has priority v and only a loop, so each call removes one vertex and the recursion is as deep as can be.
#[test]
fn the_stack_takes_logarithmically_many_sets() {
    for priorities in [4u32, 64, 1024] {
        let clauses: String = (1..priorities).map(|p| format!("priority {p} = {{{p}}}\n")).collect();
        let source = format!(
            "domain D = 0..{}\ngame G over D {{ even = D  edges = {{ s: D, t: D | s == t }}\n{clauses} }}\nassert count(win(G, even)) == {}",
            priorities - 1,
            priorities / 2
        );
        let report = report(&source, &["--backend", "symbolic", "--stats"]);
        let work = &report["stats"][0];
        let (peak, calls) = (work["peak_sets"].as_u64().unwrap(), work["calls"].as_u64().unwrap());
        assert_eq!(report["status"], 0);
        assert!(calls >= priorities.into(), "{work}");
        assert!(peak > 2 * u64::from(priorities.ilog2()) && peak <= 16 + 2 * u64::from(priorities.ilog2()), "{work}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn bdds_work_under_a_cap_on_address_space_however_many_threads_are_asked_for() {
    for (cap, threads) in [(500_000, 1), (500_000, 2), (700_000, 8), (1_000_000, 8)] {
        let mut command = std::process::Command::new("sh");
        let script = format!("ulimit -v {cap}; exec \"$0\" check --threads {threads} \"$1\"");
        command.args(["-c", &script, env!("CARGO_BIN_EXE_nfe")]).arg(crate::language::repository("examples/lamps.nfe"));
        let run = crate::support::Run::of(command, b"");
        assert!(run.status == Some(0) && run.out.ends_with("assertions: 1 passed\n"), "{script}: {run:?}");
    }
}
