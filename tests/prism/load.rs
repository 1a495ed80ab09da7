//! PRISM models in .nfe files.

use crate::language::{BACKENDS, repository};
use crate::support::Folder;

const RACE: &str = "smg player p1 [step], [jump] endplayer player p2 [push], [rest], [toss] endplayer
const int N; const double p; const bool open;
module m
  x : [0..N]; turn : bool init true; done : bool;
  [step] turn -> (x'=min(x+1, N)) & (turn'=false);
  [jump] turn & open -> p : (x'=N) & (turn'=false) + 1-p : (x'=0) & (turn'=false);
  [push] !turn & x>0 & x<N -> (x'=x-1) & (turn'=true);
  [rest] !turn -> (turn'=true);
  [toss] false -> true;
endmodule
label \"done\" = x=N;";

fn with(source: &str) -> Folder {
    let folder = Folder::new();
    folder.write("race.prism", RACE).write("a.nfe", source);
    folder.write("courier.prism", std::fs::read(repository("examples/prism/courier.prism")).unwrap());
    folder
}

#[test]
fn a_loaded_model_has_variables_labels_actions_and_any_objective() {
    let folder = with(
        r#"import temporal
        let Size = 2
        let State = 7
        let is_done(n: int) = n == State
        graph M = load "race.prism" with { N = Size + 1, p = "1/2", open = Size < 2 }
        game G min = load "race.prism" with { N = 3, p = 1, open = true } over s { priority = if s."done" then 0 else 1 }
        game H = load "race.prism" with { "N" = 3, p = 1, open = false } over s { even = {p2}  priority = if s.x < 2 then 2 else 3 }
        concurrent game C = load "race.prism" with { N = 3, p = "0.5", open = true } over s {
          priority = if is_done(s.x + 4) then 2 else 1
          require s.x <= 3
        }
        assert count(M) == 7 and initial(M) == (x: 0, turn: true, done: false) and M.init == starts(M) and M.deadlock == {}
        assert M.done == { s: M | s.x == 3 } and forall s: M. not s.done and (s."done" iff s.x == 3)
        assert edges(M, jump) == {} and initial(M) in EF(edges(M, step, rest), M."done")
        assert initial(G) in win(G, even) and initial(H) in win(H, even) and owned(H, even) == { s: H | not s.turn }
        assert initial(C) in almost(C, even) - sure(C, even) and (initial(C), jump) in moves(C, even)"#,
    );
    for backend in BACKENDS {
        assert_eq!(folder.ok(&["check", "a.nfe", "--backend", backend]), "assertions: 5 passed");
    }
    assert_eq!(folder.ok(&["eval", "a.nfe", "count(M)", "-D", "Size=0"]), "4");
}

#[test]
fn a_failed_assertion_has_a_trace_in_the_models_own_names() {
    let source = "import temporal\ngraph M = load \"courier.prism\" with { fields = 1, slip = 0 }\nassert starts(M) <= AG(edges(M), !M.across)";
    let run = with(source).run(&["check", "a.nfe"]);
    assert!(run.status == Some(1) && run.err.contains("1. round(run, wait): x = 1\n"), "{run:?}");
}

#[test]
fn an_imported_file_loads_from_its_own_folder() {
    let folder = with(
        "import \"inner/b.nfe\"\ngraph A = load \"courier.prism\" with { fields = 1, slip = 0 }\nshow (count(A), count(B.done))",
    );
    std::fs::create_dir(folder.path("inner")).unwrap();
    folder.write("inner/b.nfe", "import games\ngraph B = load \"../race.prism\" with { N = 1, p = 0, open = false }");
    assert!(folder.ok(&["check", "a.nfe"]).ends_with("= (8, 2)"));
}

#[test]
fn its_regions_can_be_written_as_equations_to_edit() {
    let (folder, example) = (Folder::new(), repository("examples/prism/courier.nfe"));
    for mode in ["sure", "almost", "limit"] {
        folder.ok(&["encode", example.to_str().unwrap(), "--mode", mode, "-o", "e.nfe"]);
        assert!(folder.read("e.nfe").ends_with(&format!("assert Win == {mode}(Night, even)\n")));
        folder.ok(&["check", "e.nfe"]);
    }
}

#[test]
fn a_wrong_load_is_an_error_in_the_file_that_is_to_blame_and_spares_the_rest() {
    let given = "= load \"race.prism\" with { N = 2, p = \"0.5\", open = true }";
    for (declaration, place, words) in [
        ("graph M = load \"race.prism\" with { N = 2 }".to_owned(), "race.prism:2:", "`p` and `open` have no value"),
        (format!("graph M {}", given.replace("N =", "n =")), "a.nfe:1:", "no constant `n`"),
        (format!("graph M {}", given.replace("2", "true")), "a.nfe:1:", "expected `int`"),
        (format!("graph M {}", given.replace("\"0.5\"", "1 / 2")), "a.nfe:1:", "drops the remainder"),
        (format!("graph M {}", given.replace("\"0.5\"", "0.5")), "a.nfe:1:", "quote a decimal"),
        (format!("graph M {}", given.replace("0.5", "1.5")), "race.prism:6:", "a probability is negative"),
        (format!("graph M {given} {{ priority = 1 }}"), "a.nfe:1:", "no place here"),
        (format!("game M {given}"), "race.prism:1:", "left to chance"),
        (format!("concurrent game M {given} {{ even = p3 }}"), "a.nfe:1:", "no player `p3`"),
        (format!("concurrent game M {given} over s {{ priority = s.x - 1 }}"), "a.nfe:1:", "cannot be negative"),
        (format!("graph M {given} over s {{ require s.x < 2 }}"), "a.nfe:1:", "1. jump: x = 2"),
        (format!("graph M {given} show M.dome"), "a.nfe:1:", "did you mean `done`"),
        (
            "game M = load \"courier.prism\" with { fields = 1, slip = 0 }".to_owned(),
            "courier.prism:3:",
            "do not take turns",
        ),
        ("graph M = load \"m.aut\" with { N = 1 }".to_owned(), "a.nfe:1:", "only a PRISM model"),
        ("concurrent game M = load \"m.aut\"".to_owned(), "a.nfe:1:", "not a PRISM model"),
    ] {
        let folder = with(&format!("{declaration}\nshow count(M)\nshow 1 + 1"));
        let run = folder.write("m.aut", "des (0,0,1)").run(&["check", "a.nfe"]);
        assert!(
            run.status == Some(2) && run.err.matches("error[").count() == 1 && run.out.contains("1 + 1 = 2"),
            "{run:?}"
        );
        assert!(
            run.err.contains(&format!("--> {place}")) && run.err.contains(words) && !run.err.contains("<translation>"),
            "{run:?}"
        );
    }
}
