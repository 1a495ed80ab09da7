//! The generated systems of `tests/data/systems`, whose answers come from naive iteration.

use crate::language::{BACKENDS, TREES, all_hold, reports, repository};

pub fn first_node(source: &str) -> &'static str {
    if source.contains("{s0") { "s0" } else { "0" }
}

pub fn sources() -> Vec<String> {
    (0..120).map(|n| std::fs::read_to_string(repository(&format!("tests/data/systems/{n:03}.nfe"))).unwrap()).collect()
}

#[test]
fn all_pass_on_every_backend_with_every_tree() {
    for backend in BACKENDS {
        for tree in TREES {
            all_hold(&sources(), &["--backend", backend, "--tree", tree]);
        }
    }
}

#[test]
fn each_fails_when_one_answer_is_altered() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut alter = |source: String| {
        let line =
            random.choice(source.lines().filter(|line| line.starts_with("assert X")).collect::<Vec<_>>()).unwrap();
        let (claim, answer) = line.split_once('{').unwrap();
        let mut members: Vec<&str> =
            answer.trim_end_matches('}').split(", ").filter(|member| !member.is_empty()).collect();
        let first = first_node(&source);
        if members.first() == Some(&first) {
            members.drain(..1).for_each(drop)
        } else {
            members.push(first)
        }
        source.replace(line, &format!("{claim}{{{}}}", members.join(", ")))
    };
    let altered: Vec<String> = sources().into_iter().map(&mut alter).collect();
    for backend in BACKENDS {
        for report in reports(&altered, &["--backend", backend]) {
            let failed = report["assertions"].as_array().unwrap().iter().filter(|a| a["holds"] == false).count();
            assert_eq!((&report["status"], failed), (&1.into(), 1), "{report}");
        }
    }
}
