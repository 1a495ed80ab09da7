//! Games on which Oink is faster.

use crate::Bench;
use crate::inputs::write_file;
use crate::table::{NONE, Table, count, time};
use std::io::{self, Write};

/// Gazda's family: a ladder of two-vertex cycles of alternating parity, with a rising priority beside each.
fn write_ladder(rungs: u64, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "parity {};", 3 * rungs)?;
    for rung in 0..rungs {
        let (high, left, right, side) = (3 * rung, 3 * rung + 1, 3 * rung + 2, rung % 2);
        let up = if rung + 1 < rungs { format!(",{}", high + 3) } else { String::new() };
        let down = if rung > 0 { format!(",{}", right - 3) } else { String::new() };
        writeln!(out, "{high} {} {side} {left}{up};", rung + 2)?;
        writeln!(out, "{left} {} {side} {right}{up};", 1 - side)?;
        writeln!(out, "{right} {0} {0} {left}{down};", 1 - side)?;
    }
    Ok(())
}

pub fn table(bench: &Bench) -> Table {
    let mut table = Table::new(["rungs", "vertices", "CPU", "Oink `--tl`", "ratio"]);
    let (game, solution) = (bench.path("ladder.pg"), bench.path("ladder.sol"));
    for rungs in [201, 202, 401, 402].into_iter().filter(|rungs| bench.wants(&rungs.to_string())) {
        write_file(&game, |out| write_ladder(rungs, out));
        let ours = bench.nfe(&[&"solve", &game], &solution).cpu;
        bench.verify(&game, &solution);
        let oink =
            bench.oink("tl", &game, 20).map(|run| [time(run.cpu), format!("{:.1}×", ours.div_duration_f64(run.cpu))]);
        let theirs = oink.unwrap_or([NONE; 2].map(String::from));
        table.row([count(rungs), count(3 * rungs), time(ours)].into_iter().chain(theirs));
    }
    table
}
