//! The flags, files and messages of `nfe solve` and `nfe verify` for specifications.

use crate::support::{Folder, Run, corpus};

const CLIENTS: &str = include_str!("../../examples/two-clients.ehoa");
const CLIENT_PORTS: &str = "i0 ask_a\ni1 ask_b\no0 grant_a\no1 grant_b\n";

fn specification(names: &str, body: &str) -> String {
    format!("HOA: v1 Start: 0 AP: 2 {names} controllable-AP: 1 Acceptance: 1 Inf(0) --BODY-- {body} --END--")
}

/// `out` is to repeat `in` one step later, or to foretell it.
fn folder() -> Folder {
    let (folder, names) = (Folder::new(), r#""in" "out""#);
    folder.write("delay.ehoa", specification(names, "State: 0 {0} [!0&!1] 0 [0&!1] 1 State: 1 {0} [!0&1] 0 [0&1] 1"));
    folder.write("seer.ehoa", specification(names, "State: 0 {0} [!0&!1] 0 [!0&1] 1 State: 1 {0} [0&!1] 0 [0&1] 1"));
    folder.write("clients.ehoa", CLIENTS);
    folder
}

const DELAY: &str = "aag 2 1 1 1 0\n2\n4 2\n4\ni0 in\no0 out\n";

#[test]
fn the_name_chooses_the_format() {
    let folder = folder();
    for name in ["c.aag", "c.aig", "C.AAG.gz", "c.hoa", "c.dot"] {
        assert_eq!(folder.run(&["solve", "delay.ehoa", "--verify", "--controller", name]).success(), "true\n");
    }
    assert_eq!(folder.read("c.aag"), DELAY);
    assert_eq!(folder.read("c.aig"), "aig 2 1 1 1 0\n2\n4\ni0 in\no0 out\n");
    assert!(
        folder.read("c.hoa").ends_with("State: 0\n[!0 & !1] 0\n[0 & !1] 1\nState: 1\n[!0 & 1] 0\n[0 & 1] 1\n--END--\n")
    );
    assert!(folder.read("c.dot").contains("1 -> 0 [label=\"!in / out\"];"));
    for name in ["c.aag", "c.aig", "C.AAG.gz"] {
        let verdict = folder.ok(&["verify", "delay.ehoa", name]);
        assert_eq!(verdict, "verified: the circuit meets the specification; AND gates: 0, latches: 1");
    }
}

#[test]
fn the_loser_gets_no_file() {
    let folder = folder();
    let run = folder.write("old.aag", "mine").run(&["solve", "seer.ehoa", "--controller", "old.aag"]);
    assert!(run.err.contains("unrealizable, so `old.aag` is left as it was") && run.err.contains("--counter-strategy"));
    assert_eq!((run.success().as_str(), folder.read("old.aag").as_str()), ("false\n", "mine"));
    let run = folder.run(&["solve", "delay.ehoa", "--counter-strategy", "e.aag"]);
    assert!(run.err.contains("is realizable, so `e.aag` is not written") && !folder.path("e.aag").exists());

    assert_eq!(folder.ok(&["solve", "seer.ehoa", "--controller", "c.aag", "--counter-strategy", "e.aag"]), "false");
    assert!(!folder.path("c.aag").exists());
    assert!(folder.ok(&["verify", "seer.ehoa", "e.aag", "--counter-strategy"]).contains("defeats every controller"));
    folder
        .run(&["verify", "seer.ehoa", "e.aag"])
        .refused_with(2, &["`out` should not be an input", "--counter-strategy"]);
}

#[test]
fn the_competition_gets_its_answers() {
    let folder = folder();
    assert_eq!(folder.run(&["solve", "seer.ehoa", "--syntcomp"]).success(), "UNREALIZABLE\n");
    let answer = Run::of(folder.command(&["solve", "-", "--syntcomp"]), folder.read("delay.ehoa").as_bytes()).success();
    assert_eq!(answer, format!("REALIZABLE\n{DELAY}"));
    Run::of(folder.command(&["verify", "delay.ehoa", "-"]), answer.as_bytes()).success();
}

#[test]
fn a_file_always_gives_the_same_circuit() {
    let folder = folder();
    let run = folder.run(&["solve", "clients.ehoa", "--syntcomp", "--stats", "--effort", "1", "--threads", "1"]);
    assert!(run.err.contains("AND gates: 4\nlatches: 2\n") && run.out.ends_with(CLIENT_PORTS), "{run:?}");
    assert_eq!(folder.run(&["solve", "clients.ehoa", "--syntcomp", "--effort", "1"]).success(), run.out);
}

#[test]
fn a_wrong_circuit_gets_its_inputs() {
    let folder = folder();
    folder.write("both.aag", format!("aag 2 2 0 2 0\n2\n4\n2\n4\n{CLIENT_PORTS}"));
    let step = "1. in state 0: ask_a=1 ask_b=1 / grant_a=1 grant_b=1";
    folder.run(&["verify", "clients.ehoa", "both.aag"]).refused_with(1, &["no edge fits its last step", step]);
    folder.write("unfair.aag", format!("aag 3 2 0 2 1\n2\n4\n2\n6\n6 4 3\n{CLIENT_PORTS}"));
    let step = "2. in state 2: ask_a=0 ask_b=0 / grant_a=0 grant_b=0";
    folder.run(&["verify", "clients.ehoa", "unfair.aag"]).refused_with(1, &["again and again", step]);
    folder.write("late.aag", DELAY.replace("4 2", "4 2 1"));
    folder.run(&["verify", "delay.ehoa", "late.aag"]).refused(1, "1. in state 0: in=0 / out=1");
}

#[test]
fn ports_go_by_their_names_or_else_by_their_order() {
    let folder = folder();
    let verify = |text: &str| folder.write("c.aag", text).run(&["verify", "clients.ehoa", "c.aag"]);
    let gates = "aag 8 2 2 2 4\n2\n4\n6 14\n8 16\n6\n12\n10 9 5\n12 11 7\n14 7 2\n16 6 4\n";
    let unnamed = verify(gates);
    assert!(unnamed.status == Some(0) && unnamed.err.contains("taken in the order"), "{unnamed:?}");
    let swapped = verify(&format!("{gates}i0 ask_b\ni1 ask_a\no0 grant_b\no1 grant_a\n"));
    assert_eq!((swapped.status, swapped.err.as_str()), (Some(0), ""));
    verify(&format!("{gates}i0 ask_b\ni1 ask_a\no0 grant_a\no1 grant_b\n")).refused(1, "rejects a run");
    verify(&format!("{gates}i0 ask_b\n")).refused(2, "input 1 of the circuit has no name");
    verify(&format!("{gates}i0 ask_b\ni1 ask_b\n")).refused(2, "`ask_b` names more than one input");
    verify(&format!("{gates}i0 clock\n")).refused_with(2, &["`clock` is no proposition", "`ask_a`, `ask_b`"]);
    verify("aag 0 0 0 1 0\n0\no0 grant_a\n").refused(2, "no output `grant_b`");
}

#[test]
fn names_stay_text() {
    let folder = Folder::new();
    folder.write("s.ehoa", specification("\"a\\\"&\nb\" \"\"", "State: 0 {0} [0&1 | !0&!1] 0"));
    for name in ["c.aag", "c.hoa", "c.dot"] {
        folder.ok(&["solve", "s.ehoa", "--verify", "--controller", name]);
    }
    assert_eq!(folder.read("c.aag"), "aag 1 1 0 1 0\n2\n2\ni0 a\"& b\n");
    assert!(folder.read("c.dot").contains(r#"a\"&amp;\\nb"#));
    assert_eq!(folder.run(&["verify", "s.ehoa", "c.aag"]).err, "");
    assert_eq!(folder.ok(&["solve", "c.hoa"]), "true");
}

#[test]
fn what_cannot_be_done_is_refused_before_anything_is_written() {
    let folder = folder();
    folder.write("g.pg", "0 0 0 0;").write("g.nfe", "game G { a: even 0 -> a }").write("s.hoa", CLIENTS);
    folder.write(
        "arena.hoa",
        "HOA: v1 Start: 0 AP: 0 Acceptance: 0 t spot-state-player: 0 --BODY-- State: 0 [t] 0 --END--",
    );
    for (arguments, words) in [
        ("solve delay.ehoa --controller c.txt", ".aag, .aig, .hoa or .dot"),
        ("solve delay.ehoa --controller c.nfe", ".aag, .aig, .hoa or .dot"),
        ("solve delay.ehoa --controller -", "--syntcomp"),
        ("solve delay.ehoa --controller c.aag -o c.aag", "named for two things"),
        ("solve delay.ehoa --controller c.aag --decomposition", "cannot be used with"),
        ("solve delay.ehoa --controller c.aag --min-parity", "not for HOA"),
        ("solve delay.ehoa --controller nowhere/c.aag", "cannot write"),
        ("solve delay.ehoa --effort 3", "--controller"),
        ("solve s.hoa --controller s.hoa", "is an input"),
        ("solve arena.hoa --controller c.aag", "no inputs and outputs"),
        ("solve g.pg --controller c.aag", "this is a PGSolver game"),
        ("solve g.nfe --controller c.aag", ".nfe or .dot"),
        ("solve g.nfe --syntcomp", "for extended HOA"),
        ("verify g.pg c.aag --counter-strategy", "for extended HOA"),
        ("verify delay.ehoa g.pg", "header of an AIGER circuit"),
    ] {
        folder.run(&arguments.split(' ').collect::<Vec<_>>()).refused(2, words);
    }
    assert!(!folder.path("c.aag").exists());
}

#[test]
fn a_limit_ends_the_search() {
    let folder = folder();
    let run =
        folder.run(&["solve", "clients.ehoa", "--controller", "c.aag", "--effort", "4000000000", "--timeout", "0.5"]);
    run.refused(3, "time limit");
    assert!(!folder.path("c.aag").exists());
}

#[test_with::env(NFE_CORPUS)]
#[test]
fn other_peoples_specifications_get_verified_machines() {
    let (folder, files) = (Folder::new(), corpus("hoa"));
    for row in std::fs::read_to_string(files.join("expected.tsv")).unwrap().lines().skip(1) {
        let row: Vec<&str> = row.split('\t').collect();
        let (path, machines) = (files.join(row[0]), ["--controller=c.aig", "--counter-strategy=e.aig"]);
        let verdict =
            folder.ok(&[&["solve", path.to_str().unwrap(), "--verify", "--effort=0"][..], &machines].concat());
        assert_eq!(verdict == "true", row[1] == "realizable", "{row:?}");
    }
}
