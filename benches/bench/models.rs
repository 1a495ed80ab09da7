//! Well-known models at many sizes, on `auto` and on each route alone. Each file asserts its known answer.

use crate::Bench;
use crate::language::concurrent_game;
use crate::measure::measure;
use crate::table::{NONE, Table, time};
use std::path::Path;
use std::process::Command;
use std::time::Duration;

/// A named back end is given up after this many seconds, and then at all larger sizes.
const PATIENCE: u64 = 4;
/// What `auto` may take beyond a multiple of the best back end's time.
const ALLOWANCE: Duration = Duration::from_millis(50);

fn sizes() -> Vec<(&'static str, Vec<u32>)> {
    let philosophers = || (2..=9).chain([13, 20, 27, 40]).collect();
    vec![
        ("abp", (2..=64).collect()),
        ("arbiter", (2..=12).collect()),
        ("arbiter-maps", (2..=12).collect()),
        ("arbiter-tuples", (2..=12).collect()),
        ("arbiter-game", (2..=7).collect()),
        ("philosophers", philosophers()),
        ("philosophers-set", philosophers()),
        ("philosophers-map", philosophers()),
        ("filter", (2..=5).collect()),
        ("peterson", vec![2]),
        ("streett", (2..=5).collect()),
        ("tictactoe", vec![3]),
        ("jamming", vec![2, 3, 4, 7, 8, 15, 16, 31, 32, 63, 64]),
        ("mdp", vec![4, 8, 15, 16, 31, 32, 63, 64, 127, 128, 255, 256]),
    ]
}

pub fn table(bench: &Bench) -> Table {
    let mut table = Table::new(["model", "sizes", "`auto` at the largest", "`auto` at its slowest", "worst ratio"]);
    for (name, sizes) in sizes().into_iter().filter(|(name, _)| bench.wants(name)) {
        let source =
            std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("benches/models/{name}.nfe")))
                .expect("the model exists");
        let (path, output) = (bench.path("model.nfe"), bench.path("check.txt"));
        let mut alone = [("explicit", Some(Duration::ZERO)), ("symbolic", Some(Duration::ZERO))];
        let mut runs = Vec::new();
        for &size in &sizes {
            std::fs::write(
                &path,
                format!("let N = {size}\n{}", source.split_once('\n').expect("the first line is the size").1),
            )
            .expect("the folder is writable");
            let auto = bench.nfe(&[&"check", &path], &output).cpu;
            for (backend, last) in alone.iter_mut().filter(|(_, last)| last.is_some()) {
                let mut command = bench.command(&[&"check", &"--backend", backend, &path], 1);
                // Status 3 is a refusal to list, or the time limit.
                let finishes = Command::new(&bench.nfe)
                    .args(command.get_args())
                    .arg(format!("--timeout={PATIENCE}"))
                    .output()
                    .expect("nfe starts")
                    .status
                    .code()
                    != Some(3);
                *last = finishes.then(|| measure(&mut command, &output, None)).flatten().map(|run| run.cpu);
            }
            let best = alone.iter().filter_map(|(_, last)| *last).min().unwrap_or(auto);
            eprintln!("  N = {size}: auto {}, best {}", time(auto), time(best));
            runs.push((size, auto, auto.saturating_sub(ALLOWANCE).div_duration_f64(best)));
        }
        let (slowest, worst) = (runs.iter().max_by_key(|run| run.1), runs.iter().max_by(|a, b| a.2.total_cmp(&b.2)));
        let (Some(slowest), Some(worst), Some(largest)) = (slowest, worst, runs.last()) else { continue };
        table.row([
            format!("`{name}`"),
            match sizes[..] {
                [only] => only.to_string(),
                _ => format!("{} from {} to {}", sizes.len(), sizes[0], largest.0),
            },
            time(largest.1),
            format!("{} at {}", time(slowest.1), slowest.0),
            format!("{:.2}", worst.2),
        ]);
    }
    table
}

/// The models on which nfe is slowest, each at one size.
pub fn demanding(bench: &Bench) -> Table {
    const SECONDS: u64 = 60;
    let mut table = Table::new(["model", "CPU", "wall"]);
    let mut row = |name: String, path: &Path, flags: &[&str]| {
        let run = measure(bench.command(&[&"check", &path], 1).args(flags), &bench.path("check.txt"), Some(SECONDS));
        let times = run.map_or([format!("over {SECONDS} s"), NONE.into()], |run| [time(run.cpu), time(run.wall)]);
        table.row([name].into_iter().chain(times));
    };
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let (models, examples) = (Some(root.join("benches/models")), Some(root.join("examples")));
    for (folder, name, size) in [
        (&models, "mdp", 512),
        (&examples, "pursuit", 256),
        (&models, "tictactoe", 4),
        (&models, "filter", 6),
        (&bench.corpus.as_ref().map(|corpus| corpus.join("models")), "bisimilarity", 4000),
    ] {
        if let Some(folder) = folder.as_ref().filter(|_| bench.wants(name)) {
            row(format!("`{name}` at {size}"), &folder.join(format!("{name}.nfe")), &["-D", &format!("N={size}")]);
        }
    }
    let name = "limit winning in a concurrent game of 300 states and priorities up to 300";
    if bench.wants(name) {
        row(name.into(), &concurrent_game(bench, 300, 300), &[]);
    }
    table
}
