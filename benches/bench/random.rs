//! Large random games, against Oink.

use crate::Bench;
use crate::inputs::write_random_game;
use crate::measure::Run;
use crate::table::{NONE, Table, count, memory, time};

const MILLION: u64 = 1_000_000;
const OINK_SECONDS: u64 = 20;

pub fn table(bench: &Bench) -> Table {
    let mut table = Table::new(["vertices", "priorities", "CPU", "wall", "memory", "Oink CPU", "Oink memory", "ratio"]);
    let (game, solution) = (bench.path("random.pg"), bench.path("random.sol"));
    for (name, priorities, sorted) in
        [("8", 8, false), ("1,000,000", MILLION, false), ("1,000,000, sorted", MILLION, true)]
    {
        let mut smaller: Option<Run> = None;
        for vertices in [MILLION, 10 * MILLION] {
            if (sorted && vertices > MILLION) || !bench.wants(&format!("1e{} {name}", vertices.ilog10())) {
                continue;
            }
            write_random_game(&game, vertices, priorities, sorted);
            let ours = bench.nfe(&[&"solve", &game], &solution);
            bench.verify(&game, &solution);
            let compares = vertices == MILLION && bench.oink.is_some();
            // Both solvers share the reader, and that is what runs out of time.
            let zielonka = compares.then(|| bench.oink("zlk", &game, OINK_SECONDS)).flatten();
            let oink = zielonka.and_then(|run| {
                bench.oink("tl", &game, OINK_SECONDS).into_iter().chain([run]).min_by_key(|run| run.cpu)
            });
            let theirs = match (oink, smaller) {
                (Some(oink), _) => {
                    let (cpu, space) =
                        (ours.cpu.div_duration_f64(oink.cpu), ours.peak_bytes as f64 / oink.peak_bytes as f64);
                    [time(oink.cpu), memory(oink.peak_bytes), format!("{cpu:.2}× the time and {space:.2}× the memory")]
                }
                _ if compares => [format!("over {OINK_SECONDS} s"), NONE.into(), NONE.into()],
                (_, Some(smaller)) => {
                    let factor = ours.cpu.div_duration_f64(smaller.cpu);
                    [NONE.into(), NONE.into(), format!("{factor:.1}× the row above")]
                }
                _ => [NONE; 3].map(String::from),
            };
            table.row(
                [count(vertices), name.into(), time(ours.cpu), time(ours.wall), memory(ours.peak_bytes)]
                    .into_iter()
                    .chain(theirs),
            );
            smaller = Some(ours);
        }
    }
    table
}
