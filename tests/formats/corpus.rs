//! Other people's files, from the folder that `NFE_CORPUS` names.

use crate::support::{Folder, corpus};

/// The rows of a table, with their first `files` columns as full paths.
pub fn rows(folder: &str, table: &str, files: usize) -> Vec<Vec<String>> {
    let folder = corpus(folder);
    let text = std::fs::read_to_string(folder.join(table)).unwrap();
    let cell = |(column, cell): (usize, &str)| match column < files {
        true => folder.join(cell).to_str().unwrap().to_owned(),
        false => cell.to_owned(),
    };
    let rows: Vec<_> = text.lines().skip(1).map(|row| row.split('\t').enumerate().map(cell).collect()).collect();
    assert!(!rows.is_empty());
    rows
}

#[test_with::env(NFE_CORPUS)]
#[test]
fn formulas_have_their_verdicts_and_states() {
    let folder = Folder::new();
    for row in rows("lts", "expected.tsv", 2) {
        assert_eq!(folder.ok(&["solve", &row[0], "--formula", &row[1]]), row[2], "{row:?}");
        folder.ok(&["convert", &row[0], "--formula", &row[1], "-o", "f.nfe"]);
        let answer = folder.ok(&["eval", "f.nfe", "(initial(M) in Holds, count(Holds))"]);
        assert_eq!(answer, format!("({}, {})", row[2], row[3]), "{row:?}");
    }
}

#[test_with::env(NFE_CORPUS)]
#[test]
fn systems_have_their_true_variables() {
    let folder = Folder::new();
    for row in rows("bes", "expected.tsv", 1) {
        if row[1] == "reject" {
            folder.run(&["solve", &row[0]]).refused(2, "not-monotone");
            continue;
        }
        assert_eq!(folder.ok(&["solve", &row[0]]), row[1], "{row:?}");
        let mut text = folder.ok(&["convert", &row[0]]);
        let equations = text.lines().filter_map(|line| line.strip_prefix("  mu ").or(line.strip_prefix("  nu ")));
        let names: Vec<String> = equations.map(|rest| rest.split(':').next().unwrap().to_owned()).collect();
        text += &format!("\ngame Loaded = load {:?}", row[0]);
        for name in names {
            let value = row[2].split(' ').any(|variable| variable == name);
            text += &format!("\nassert {name} == {value}\nassert (Loaded.{name} in win(Loaded, even)) == {value}");
        }
        folder.write("s.nfe", text).ok(&["check", "s.nfe"]);
    }
}

#[test_with::env(NFE_CORPUS)]
#[test]
fn automata_have_their_verdicts_and_states() {
    let folder = Folder::new();
    for row in rows("hoa", "expected.tsv", 1) {
        let run = folder.run(&["solve", &row[0]]);
        assert_eq!(run.out.trim(), (row[1] == "realizable").to_string(), "{row:?}");
        let states: Vec<String> = (0..row[3].parse().unwrap()).map(|state: u32| state.to_string()).collect();
        folder.write("g.nfe", format!("game G = load {:?}", row[0]));
        let won = format!("count(win(G, even) & {{{}}})", states.join(", "));
        assert_eq!(folder.ok(&["eval", "g.nfe", &won]), row[2], "{row:?}");
    }
}

#[test_with::env(NFE_CORPUS)]
#[test]
fn rejected_files_are_told_why() {
    let folder = Folder::new();
    folder.write("m.aut", "des (0,0,1)").write("f.mcf", "true");
    for row in [rows("lts", "rejected.tsv", 1), rows("hoa", "rejected.tsv", 1)].concat() {
        let run = match row[0].rsplit('.').next().unwrap() {
            "mcf" => folder.run(&["solve", "m.aut", "--formula", &row[0]]),
            "aut" => folder.run(&["solve", &row[0], "--formula", "f.mcf"]),
            _ => folder.run(&["solve", &row[0]]),
        };
        if row[1].contains("needs data") {
            assert_eq!((run.status, &*run.out), (Some(0), "true\n"), "no step can break it");
            continue;
        }
        let mut causes = ["not bound", "odd number of negations", "probabilistic", "parity", "deterministic"].iter();
        run.refused(2, causes.find(|cause| row[1].contains(*cause)).unwrap_or(&"deterministic"));
    }
}

#[test_with::env(NFE_CORPUS)]
#[test]
fn real_games_survive_the_round_trip() {
    let folder = Folder::new();
    for row in rows("games", "expected.tsv", 1).iter().filter(|row| row[1].parse::<u32>().unwrap() < 2000).step_by(6) {
        folder.ok(&["convert", &row[0], "-o", "g.nfe"]);
        let direct = folder.ok(&["convert", &row[0], "--to", "pgsolver"]);
        assert_eq!(folder.ok(&["convert", "g.nfe", "--to", "pgsolver"]), direct, "{row:?}");
        assert_eq!(folder.ok(&["eval", "g.nfe", "count(win(G, even))"]), row[4], "{row:?}");
    }
}
