//! mCRL2's formulas on a queue of numbers, and a system with a counter.

use crate::Bench;
use crate::inputs::write_file;
use crate::table::{Table, count, memory, time};
use std::path::Path;

/// State 0 is the empty queue, and putting `v` in state `s` leads to `s * values + v + 1`.
fn write_queue(file: &Path, values: u64, length: u32) -> u64 {
    let first_of = |length: u32| (values.pow(length) - 1) / (values - 1);
    let states = first_of(length + 1);
    write_file(file, |out| {
        writeln!(out, "des (0,{},{states})", 2 * (states - 1))?;
        for held in 1..=length {
            for content in 0..values.pow(held) {
                let (state, tail) = (first_of(held) + content, values.pow(held - 1));
                writeln!(out, "({},\"put({})\",{state})", (state - 1) / values, content % values)?;
                writeln!(out, "({state},\"get({})\",{})", content / tail, first_of(held - 1) + content % tail)?;
            }
        }
        Ok(())
    });
    states
}

pub fn table(bench: &Bench) -> Table {
    let mut table = Table::new(["input", "states", "values", "CPU", "memory"]);
    let (model, formula, output) = (bench.path("queue.aut"), bench.path("queue.mcf"), bench.path("queue.txt"));
    let delivery = |value: &str| format!("[put({value})] (mu X. [!get({value})] X)");
    let bounded =
        "nu X(n: Nat = 0). val(n < 10) && [exists v: Nat. put(v)] X(n + 1) && [exists v: Nat. get(v)] X(max(0, n - 1))";
    let written_out =
        |values: u64| (0..values).map(|value| delivery(&value.to_string())).collect::<Vec<_>>().join(" && ");
    for (name, text, values, length) in [
        ("delivery, written out", format!("[true*] ({})", written_out(4)), 4, 9),
        ("delivery, `forall v: Nat`", format!("[true*] forall v: Nat. {}", delivery("v")), 4, 9),
        ("delivery, `forall v: Nat`", format!("[true*] forall v: Nat. {}", delivery("v")), 5, 7),
        ("delivery, an undeclared sort", format!("[true*] forall v: D. {}", delivery("v")), 4, 9),
        ("a counter as parameter", bounded.into(), 4, 9),
        ("a counter as parameter", bounded.into(), 501, 2),
        ("a bound on each value", "[true*] forall v: Nat. [put(v)] val(v < 100000)".into(), 500, 2),
        ("a bound on each value", "[true*] forall v: Nat. [put(v)] val(v < 100000)".into(), 99_999, 1),
    ] {
        if bench.wants(name) {
            let states = write_queue(&model, values, length);
            write_file(&formula, |out| writeln!(out, "{text}"));
            let run = bench.nfe(&[&"solve", &model, &"--formula", &formula], &output);
            assert_eq!(std::fs::read_to_string(&output).expect("there is an output"), "true\n", "{name}");
            table.row([name.into(), count(states), count(values), time(run.cpu), memory(run.peak_bytes)]);
        }
    }
    let (name, system) = ("a PBES that counts up to an even number", bench.path("counter.pbes"));
    for end in [100_001, 1_000_000].into_iter().filter(|_| bench.wants(name)) {
        let body = format!("val(n == {end} && n mod 2 == 0) || val(n < {end}) && X(n + 1)");
        write_file(&system, |out| writeln!(out, "pbes mu X(n: Nat) = {body}; init X(0);"));
        let run = bench.nfe(&[&"solve", &system], &output);
        assert_eq!(std::fs::read_to_string(&output).expect("there is an output"), format!("{}\n", end % 2 == 0));
        table.row([name.into(), crate::table::NONE.into(), count(end), time(run.cpu), memory(run.peak_bytes)]);
    }
    table
}
