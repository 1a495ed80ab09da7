//! Hostile sizes get a refusal, and large honest ones an answer, both in little memory.

use crate::support::{Folder, Run};
use std::fmt::Write as _;
use std::io::{Read, Write};
use std::process::Stdio;

/// Runs with at most 1 GiB of address space, where the system can enforce that.
fn capped(folder: &Folder, arguments: &[&str]) -> Run {
    #[cfg_attr(not(target_os = "linux"), allow(unused_mut))]
    let mut command = folder.command(arguments);
    #[cfg(target_os = "linux")]
    {
        use std::os::unix::process::CommandExt;
        let limit = libc::rlimit { rlim_cur: 1 << 30, rlim_max: 1 << 30 };
        // SAFETY: `setrlimit` is a bare system call, so it may run between fork and exec.
        unsafe {
            command.pre_exec(move || match libc::setrlimit(libc::RLIMIT_AS, &limit) {
                0 => Ok(()),
                _ => Err(std::io::Error::last_os_error()),
            });
        }
    }
    Run::of(command, b"")
}

#[track_caller]
fn answers(run: Run, expected: &str) {
    assert_eq!((run.status, run.out.trim_end()), (Some(0), expected), "{}", run.err);
}

fn automaton(header: &str, guard: &str) -> String {
    format!("HOA: v1 Start: 0 controllable-AP: 0 Acceptance: 0 t {header} --BODY-- State: 0 [{guard}] 0 --END--")
}

#[test]
fn no_header_is_trusted() {
    let folder = Folder::new();
    for (text, status, words) in [
        ("des (0,4000000000000,2)\n(0,a,1)", 2, "ends after 1"),
        ("des (0,1,4000000000)\n(0,a,1)", 3, "isolated"),
        (&automaton("AP: 4000000000 \"a\"", "t"), 2, "names 1"),
        (&automaton("AP: 1 \"a\" States: 4000000000", "t"), 2, "never listed"),
    ] {
        capped(folder.write("x", text), &["convert", "x"]).refused(status, words);
    }
    answers(capped(folder.write("x", "parity 4000000000; 0 0 0 0;"), &["solve", "x"]), "paritysol 0;\n0 0 0;");
}

#[test]
fn a_compression_bomb_is_refused() {
    let mut member = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    member.write_all(&[b' '; 1 << 22]).unwrap();
    let folder = Folder::new();
    folder.write("x.gz", member.finish().unwrap().repeat(128));
    capped(&folder, &["solve", "x.gz"]).refused(3, "MiB of text");

    // A zstd frame that asks for a window of a terabyte, and then repeats one byte 4 Gi times.
    let frame = [b"\x28\xb5\x2f\xfd\x00\xf0".to_vec(), b"\x02\x00\x10 ".repeat(1 << 15)].concat();
    capped(folder.write("x.zst", frame), &["solve", "x.zst"]).refused(3, "MiB of text");
}

#[test]
fn nesting_is_fine_up_to_the_limit_and_refused_past_it() {
    let folder = Folder::new();
    folder.write("m.aut", "des (0,1,1)\n(0,a,0)");
    for depth in [10_000, 1_000_000] {
        let inside = |core: &str| format!("{}{core}{}", "(".repeat(depth), ")".repeat(depth));
        let formula: &[&str] = &["solve", "m.aut", "--formula", "x"];
        for (text, arguments) in [
            (inside("true"), formula),
            (format!("<{}>true", inside("a")), formula),
            (format!("{}X", "nu X. <a>".repeat(depth)), formula),
            (format!("pbes nu X = {}; init X;", inside("X")), &["solve", "x"]),
            (automaton("AP: 1 \"a\"", &inside("0")), &["solve", "x"]),
        ] {
            let run = capped(folder.write("x", text), arguments);
            if depth == 10_000 { answers(run, "true") } else { run.refused(3, "10000 deep") }
        }
    }
}

#[test]
fn long_chains_of_one_operator_just_work() {
    let folder = Folder::new();
    folder.write("m.aut", "des (0,1,1)\n(0,a,0)");
    let chain = |term: &str, operator: &str| vec![term; 300_000].join(operator);
    for formula in [chain("<a>true", " && "), format!("{}true", chain("<a>", "")), format!("<{}>true", chain("a", "."))]
    {
        answers(capped(folder.write("f.mcf", formula), &["solve", "m.aut", "--formula", "f.mcf"]), "true");
    }
    folder.write("x", format!("pbes nu X = {}; init X;", chain("X", " && ")));
    answers(capped(&folder, &["solve", "x"]), "true");
    answers(capped(folder.write("x", automaton("AP: 1 \"a\"", &chain("0", " & "))), &["solve", "x"]), "true");
}

#[test]
fn a_million_state_chain_just_works() {
    const STATES: u32 = 1_000_000;
    let mut model = format!("des (0,{STATES},{STATES})\n({0},goal,{0})\n", STATES - 1);
    (1..STATES).for_each(|state| writeln!(model, "({},a,{state})", state - 1).unwrap());
    let folder = Folder::new();
    folder.write("m.aut", model).write("f.mcf", "nu X. mu Y. <goal>X || <a>Y");
    answers(capped(&folder, &["solve", "m.aut", "--formula", "f.mcf"]), "true");
    capped(&folder, &["solve", "m.aut", "--formula", "f.mcf", "--max-memory", "16"]).refused(3, "memory limit");
}

#[test]
fn many_propositions_are_not_enumerated() {
    let names = "\"p\" ".repeat(200);
    let guard: Vec<String> = (1..200).map(|proposition| proposition.to_string()).collect();
    let text = automaton(&format!("AP: 200 {names}"), &format!("0 & ({0}) | !0 & !({0})", guard.join(" | ")));
    answers(capped(Folder::new().write("x", text), &["solve", "x"]), "true");
}

#[test]
fn hostile_source_files_are_refused() {
    let folder = Folder::new();
    let mut doubling = String::from("domain D = {a, b}\nlet f0(X: set D): set D = X | {a}\n");
    (1..80).for_each(|n| writeln!(doubling, "let f{n}(X: set D): set D = f{0}(f{0}(X))", n - 1).unwrap());
    for text in [
        format!("show {}1{}", "(".repeat(1_000_000), ")".repeat(1_000_000)),
        "domain D = 0..99999999999999999999999\nshow count({ x: D | x % 7 == 0 })".into(),
        doubling + "system over D { mu X = f79(X) }",
    ] {
        let run = capped(folder.write("x.nfe", &text), &["check", "x.nfe", "--timeout", "60"]);
        assert!(matches!(run.status, Some(2 | 3)) && !run.err.contains("time limit"), "{}: {run:?}", &text[..40]);
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new();
    folder.write("g.pg", (0..50_000).map(|id| format!("{id} 0 0 0;\n")).collect::<String>());
    let mut child = folder.command(&["convert", "g.pg"]).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let folder = Folder::new();
    folder.write("m.aut", "des (0,1,1)\n(0,\"a(\x1b[2J\u{9b})\",0)").write("g.pg", "0 0 0 0 \"\x1b[2J\u{9b}\";");
    folder.write("f.mcf", "<a>true").write("bad.aut", "des (0,1,1)\n\x1b[2J");
    let mut runs = vec![folder.run(&["solve", "m.aut", "--formula", "f.mcf"]), folder.run(&["convert", "bad.aut"])];
    for (file, targets) in [("m.aut", &["nfe", "aut", "dot"][..]), ("g.pg", &["nfe", "pgsolver", "bes", "dot"])] {
        runs.extend(targets.iter().map(|target| folder.run(&["convert", file, "--to", target])));
    }
    for run in runs {
        let shown = run.out + &run.err;
        assert!(!shown.is_empty() && !shown.contains(['\x1b', '\u{9b}']), "{shown:?}");
    }
}
