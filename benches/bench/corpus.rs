//! Real games and the families that are hard for recursive algorithms, against Oink.

use crate::Bench;
use crate::inputs::{won_by_even, write_file};
use crate::measure::Run;
use crate::table::{NONE, Table, count, time};
use sha2::{Digest, Sha256};
use std::cmp::Reverse;
use std::collections::HashMap;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Each hard family defeats some of these; between them they are quick on all.
const OINK_SOLVERS: [&str; 4] = ["rtl", "psi", "npp", "tl"];
const TREE_SECONDS: &str = "3";

/// A row of an `expected.tsv`.
struct Game {
    file: PathBuf,
    vertices: u64,
    edges: Option<u64>,
    even_hash: String,
}

impl Game {
    fn all(bench: &Bench, folder: &str) -> Vec<Game> {
        let Some(folder) = bench.corpus.as_ref().map(|corpus| corpus.join(folder)) else { return Vec::new() };
        let text = std::fs::read_to_string(folder.join("expected.tsv")).expect("the corpus lists its answers");
        let heading = text.lines().next().unwrap_or_default();
        let game = |line: &str| {
            let cells: HashMap<&str, &str> = heading.split('\t').zip(line.split('\t')).collect();
            let number = |column: &str| cells.get(column).map(|cell| cell.parse().expect("a count"));
            Game {
                file: folder.join(cells["file"]),
                vertices: number("vertices").expect("the vertices are counted"),
                edges: number("edges"),
                even_hash: cells["sha256_even"].into(),
            }
        };
        text.lines().skip(1).map(game).collect()
    }

    fn name(&self) -> &str {
        let name = self.file.file_name().and_then(|name| name.to_str()).expect("a plain name");
        name.trim_end_matches(".gz").trim_end_matches(".pg")
    }

    fn family(&self) -> &str {
        self.name().rsplit_once('_').map_or(self.name(), |(family, _)| family)
    }

    /// An uncompressed copy, so that the time is not that of unpacking.
    fn unpack(&self, bench: &Bench) -> PathBuf {
        let (plain, mut file) = (bench.path("game.pg"), File::open(&self.file).expect("the game exists"));
        write_file(&plain, |out| match self.file.extension().is_some_and(|extension| extension == "gz") {
            true => io::copy(&mut flate2::read::GzDecoder::new(file), out).map(drop),
            false => io::copy(&mut file, out).map(drop),
        });
        plain
    }

    fn check(&self, bench: &Bench, plain: &Path, solution: &Path) {
        let hash: String =
            Sha256::digest(won_by_even(solution).join(",")).iter().map(|byte| format!("{byte:02x}")).collect();
        assert_eq!(hash, self.even_hash, "wrong winners for {}", self.name());
        bench.verify(plain, solution);
    }

    fn solve(&self, bench: &Bench, plain: &Path) -> Run {
        let solution = bench.path("game.sol");
        let run = bench.nfe(&[&"solve", &plain], &solution);
        self.check(bench, plain, &solution);
        run
    }
}

pub fn real_games(bench: &Bench) -> Table {
    let mut table = Table::new(["games", "CPU", "wall", "Oink `--zlk`", "Oink `--tl`", "ratio"]);
    let mut games = Game::all(bench, "games");
    if games.is_empty() || !bench.wants("all") {
        return table;
    }
    games.sort_by_key(|game| Reverse(game.vertices + game.edges.unwrap_or(0)));
    let measure = |game: &Game| {
        let plain = game.unpack(bench);
        (game.solve(bench, &plain), ["zlk", "tl"].map(|solver| bench.oink(solver, &plain, 20)))
    };
    let runs: Vec<(Run, [Option<Run>; 2])> = games.iter().map(measure).collect();
    let ratio = |ours: Run, oink: [Option<Run>; 2]| Some(ours.cpu.div_duration_f64(oink[0]?.cpu.min(oink[1]?.cpu)));
    let mut add = |name: String, runs: &[(Run, [Option<Run>; 2])]| {
        let ours: Run = runs.iter().map(|run| run.0).sum();
        let oink = [0, 1].map(|solver| runs.iter().map(|run| run.1[solver]).sum::<Option<Run>>());
        let factor = ratio(ours, oink).map(|ratio| format!("{ratio:.2}×"));
        let theirs = [oink[0].map(|run| time(run.cpu)), oink[1].map(|run| time(run.cpu)), factor];
        table.row(
            [name, time(ours.cpu), time(ours.wall)].into_iter().chain(theirs.map(|cell| cell.unwrap_or(NONE.into()))),
        );
    };
    let largest = runs.len().min(20);
    add(format!("all {}, summed", runs.len()), &runs);
    add(format!("the {largest} largest, summed"), &runs[..largest]);
    let ratios = (0..largest).filter_map(|index| Some((index, ratio(runs[index].0, runs[index].1)?)));
    if let Some((worst, _)) = ratios.max_by(|a, b| a.1.total_cmp(&b.1)) {
        add(format!("the worst of those, `{}`", games[worst].name()), &runs[worst..=worst]);
    }
    table
}

/// The games of each hard family, the largest last.
fn families(bench: &Bench) -> Vec<Vec<Game>> {
    let mut games = Game::all(bench, "hard");
    games.sort_by_key(|game| (game.family().to_owned(), game.vertices));
    let mut families: Vec<Vec<Game>> = Vec::new();
    for game in games {
        match families.last_mut().filter(|family| family[0].family() == game.family()) {
            Some(family) => family.push(game),
            None => families.push(vec![game]),
        }
    }
    families
}

pub fn hard_games(bench: &Bench) -> Table {
    let mut table = Table::new(["family", "games", "slowest for us", "vertices", "CPU", "Oink's best there", "ratio"]);
    for family in families(bench).into_iter().filter(|family| bench.wants(family[0].family())) {
        let runs = family.iter().map(|game| (game, game.solve(bench, &game.unpack(bench))));
        let (game, ours) = runs.max_by_key(|(_, run)| run.cpu).expect("a family has a game");
        let names = [format!("`{}`", game.family()), family.len().to_string()];
        table.row(names.into_iter().chain(against_oinks_best(bench, game, ours)));
    }
    table
}

/// Members of the hard families with thousands of vertices, some at both parities.
pub fn long_games(bench: &Bench) -> Table {
    let mut table = Table::new(["game", "vertices", "CPU", "Oink's best", "ratio"]);
    for game in Game::all(bench, "harder").into_iter().filter(|game| bench.wants(game.name())) {
        table.row(against_oinks_best(bench, &game, game.solve(bench, &game.unpack(bench))));
    }
    table
}

fn against_oinks_best(bench: &Bench, game: &Game, ours: Run) -> [String; 5] {
    let plain = game.unpack(bench);
    let oink = OINK_SOLVERS.into_iter().filter_map(|solver| Some((bench.oink(solver, &plain, 1)?.cpu, solver))).min();
    [
        format!("`{}`", game.name()),
        count(game.vertices),
        time(ours.cpu),
        oink.map_or(NONE.into(), |(cpu, solver)| format!("{} (`--{solver}`)", time(cpu))),
        oink.map_or(NONE.into(), |(cpu, _)| format!("{:.2}×", ours.cpu.div_duration_f64(cpu))),
    ]
}

/// Calls on the largest game of each hard family.
pub fn trees(bench: &Bench) -> Table {
    const TREES: [&str; 5] = ["complete", "parys", "succinct", "strahler", "auto"];
    let mut table = Table::new(["game", "vertices", TREES[0], TREES[1], TREES[2], TREES[3], TREES[4]]);
    for game in
        families(bench).into_iter().filter_map(|mut family| family.pop()).filter(|game| bench.wants(game.name()))
    {
        let (plain, solution) = (game.unpack(bench), bench.path("game.sol"));
        let calls = |tree| {
            let mut command = Command::new(&bench.nfe);
            command
                .args(["solve", "--stats", "--timeout", TREE_SECONDS, "--tree", tree, "-o"])
                .args([&solution, &plain]);
            let output = command.output().expect("nfe starts");
            let stats = String::from_utf8_lossy(&output.stderr);
            if output.status.code() == Some(3) {
                return format!("over {TREE_SECONDS} s");
            }
            assert!(output.status.success(), "{command:?}: {stats}");
            game.check(bench, &plain, &solution);
            count(
                stats
                    .lines()
                    .find_map(|line| line.strip_prefix("calls: ")?.parse().ok())
                    .expect("the calls are counted"),
            )
        };
        table.row([format!("`{}`", game.name()), count(game.vertices)].into_iter().chain(TREES.map(calls)));
    }
    table
}
