//! Models by rules, and their traces. Each file in `benches/rules` asserts an answer that was found another way.

use crate::Bench;
use crate::measure::Run;
use crate::table::{Table, count, memory, time};
use std::ffi::OsStr;
use std::path::Path;

fn run(bench: &Bench, command: &str, model: &str, more: &[&str]) -> (Run, String) {
    let (file, output) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("benches/rules/{model}.nfe")), bench.path("rules.txt"));
    let more = more.iter().map(|argument| argument as &dyn AsRef<OsStr>);
    let run = bench.nfe(&[&command as &dyn AsRef<OsStr>, &file].into_iter().chain(more).collect::<Vec<_>>(), &output);
    (run, std::fs::read_to_string(output).expect("there is an output"))
}

pub fn table(bench: &Bench) -> Table {
    let mut table = Table::new(["model", "flags", "CPU", "wall", "memory"]);
    for (model, flags) in [
        ("filter", "-D N=5 --backend explicit"),
        ("filter", "-D N=6 --backend explicit"),
        ("filter", "-D N=6"),
        ("philosophers", "-D N=51"),
        ("philosophers", "-D N=100"),
        ("link", "-D N=51 -D Lives=N"),
        ("link", "-D N=100 -D Lives=N"),
        ("link", "-D N=100 -D Lives=N --backend explicit"),
    ] {
        if bench.wants(&format!("{model} {flags}")) {
            let (run, _) = run(bench, "check", model, &flags.split(' ').collect::<Vec<_>>());
            table.row([
                format!("`{model}`"),
                format!("`{flags}`"),
                time(run.cpu),
                time(run.wall),
                memory(run.peak_bytes),
            ]);
        }
    }
    table
}

const NEVER_BESIDE: &str = "initial(Lock) in AG(edges(Lock), { s: Lock | s.pc(0) != crit or s.pc(1) != wait })";
const STARVES: &str = "{ s: Lock | s.pc(0) == wait } <= AF(edges(Lock), { s: Lock | s.pc(0) == crit })";
const UNFED: &str = "initial(Table) in AF_weak(edges(Table), fn i: Phil. edges(Table, take_left(i), take_right(i), put_down(i)), \
                     [edges(Table)] {} | { s: Table | s.phase(0) == eating })";

/// `nfe eval` of a false claim, beside `nfe explain`. A shortest trace has a known number of steps.
pub fn traces(bench: &Bench) -> Table {
    let mut table = Table::new(["claim", "steps", "solving", "with the trace", "trace to solving"]);
    for (name, model, size, claim, known) in [
        ("deadlock of 100 philosophers", "philosophers", 100, "[edges(Table)] {} == {}", Some(100)),
        (
            "the same with `AG`",
            "philosophers",
            100,
            "initial(Table) in AG(edges(Table), <edges(Table)> Table)",
            Some(100),
        ),
        ("fair starvation among 21 philosophers", "philosophers", 21, UNFED, None),
        ("`AG` on the filter lock of six", "filter", 6, NEVER_BESIDE, Some(13)),
        ("`AF` on the filter lock of five", "filter", 5, STARVES, None),
        ("`AG` on a short counter", "counter", 1001, "0 in AG(edges(Counter), !{N})", Some(1001)),
        ("`AG` on a long counter", "counter", 100_000, "0 in AG(edges(Counter), !{N})", Some(100_000)),
    ] {
        if bench.wants(name) {
            let size = format!("N={size}");
            let (solving, answer) = run(bench, "eval", model, &[claim, "-D", &size]);
            let (tracing, json) = run(bench, "explain", model, &[claim, "-D", &size, "--format", "json"]);
            let explanation: serde_json::Value = serde_json::from_str(&json).expect("the output is JSON");
            let steps = explanation["trace"]["labels"].as_array().expect("there is a trace").len();
            assert!(answer.trim() == "false" && known.is_none_or(|known| known == steps), "{name}: {steps} steps");
            let ratio = tracing.cpu.saturating_sub(solving.cpu).as_secs_f64() / solving.cpu.as_secs_f64();
            table.row([name.into(), count(steps as u64), time(solving.cpu), time(tracing.cpu), format!("{ratio:.1}×")]);
        }
    }
    table
}
