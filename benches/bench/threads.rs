//! One thread against two.

use crate::Bench;
use crate::inputs::{write_file, write_random_game};
use crate::measure::measure;
use crate::table::{Table, time};
use sha2::{Digest, Sha256};
use std::ffi::OsStr;
use std::fs::File;
use std::path::Path;

pub fn table(bench: &Bench) -> Table {
    let mut table = Table::new(["input", "wall on one", "wall on two", "CPU on two", "ratio of wall times"]);
    let output = bench.path("threads.txt");
    let mut row = |name: &str, arguments: &[&dyn AsRef<OsStr>]| {
        let [(one, first), (two, second)] = [1, 2].map(|threads| {
            let run = measure(&mut bench.command(arguments, threads), &output, None).expect("there is no time limit");
            let mut digest = Sha256::new();
            File::open(&output).and_then(|mut file| std::io::copy(&mut file, &mut digest)).expect("there is an output");
            (run, digest.finalize())
        });
        assert_eq!(first, second, "{name}");
        let ratio = two.wall.div_duration_f64(one.wall);
        table.row([name.into(), time(one.wall), time(two.wall), time(two.cpu), format!("{ratio:.2}")]);
    };
    let name = "a random game of 10,000,000 vertices";
    if bench.wants(name) {
        let game = bench.path("random.pg");
        write_random_game(&game, 10_000_000, 8, false);
        row(name, &[&"solve", &game]);
        bench.verify(&game, &output);
    }
    let filter = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/rules/filter.nfe");
    for backend in ["explicit", "auto"] {
        let name = format!("the filter lock of six, on `{backend}`");
        if bench.wants(&name) {
            row(&name, &[&"check", &filter, &"--backend", &backend]);
        }
    }
    let name = "eight independent systems";
    if bench.wants(name) {
        let file = bench.path("independent.nfe");
        write_file(&file, |out| {
            writeln!(out, "domain V = 0..299999")?;
            (1..=8).try_for_each(|step| {
                writeln!(
                    out,
                    "system {{ mu R{step}: set V = {{0}} | {{ v: V | v >= {step} and v - {step} in R{step} }} }}"
                )?;
                writeln!(out, "assert count(R{step}) == {}", 300_000_u32.div_ceil(step))
            })
        });
        row(name, &[&"check", &file, &"--backend", &"explicit"]);
    }
    table
}
