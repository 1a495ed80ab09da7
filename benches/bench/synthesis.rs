//! Controllers for the realizable specifications of the corpus, beside Knor's.

use crate::Bench;
use crate::measure::Run;
use crate::table::{NONE, Table, count, time};

pub fn table(bench: &Bench) -> Table {
    let mut table =
        Table::new(["circuits", "AND gates", "latches", "files with fewer gates than Knor's best", "with more", "CPU"]);
    let Some(folder) = bench.corpus.as_ref().map(|corpus| corpus.join("synthesis")) else { return table };
    let text = std::fs::read_to_string(folder.join("knor.tsv")).expect("the corpus has Knor's figures");
    let rows: Vec<Vec<&str>> = text.lines().skip(1).map(|row| row.split('\t').collect()).collect();
    let number = |text: &str| text.parse::<u64>().expect("a count");
    for (column, name) in [(1, "Knor"), (2, "Knor with ABC"), (3, "Knor's best setting for each file")] {
        if bench.wants(name) {
            let gates = count(rows.iter().map(|row| number(row[column])).sum());
            table.row([name.into(), gates].into_iter().chain([NONE; 4].map(String::from)));
        }
    }
    for (effort, name) in [("0", "`--effort 0`"), ("1", "`--effort 1`"), ("10", "`--effort 10`, the default")] {
        if !bench.wants(name) {
            continue;
        }
        let (circuit, mut totals, mut runs) = (bench.path("circuit.aag"), [0; 4], Vec::new());
        for row in &rows {
            let file = folder.join(row[0]);
            let arguments: [&dyn AsRef<_>; 6] = [&"solve", &file, &"--controller", &circuit, &"--effort", &effort];
            runs.push(bench.nfe(&arguments, &bench.path("verdict.txt")));
            bench.verify(&file, &circuit);
            let written = std::fs::read_to_string(&circuit).expect("the specification is realizable");
            let header: Vec<u64> = written.split_whitespace().skip(1).take(5).map(number).collect();
            let (gates, best) = (header[4], number(row[3]));
            let figures = [gates, header[2], u64::from(gates < best), u64::from(gates > best)];
            totals.iter_mut().zip(figures).for_each(|(total, figure)| *total += figure);
        }
        table.row([name.into()].into_iter().chain(totals.map(count)).chain([time(runs.into_iter().sum::<Run>().cpu)]));
    }
    table
}
