//! Equations with more instances than could ever be listed.

use crate::language::{BACKENDS, all_hold, holds_on_every_backend, report, reports, with_source};
use fastrand::Rng;

const BIG: &str = "domain Big = 0..999999999\n";

/// Squares modulo a prime are beyond BDDs, so only the few instances on the way can have been solved.
#[test]
fn only_the_instances_that_a_question_reaches_are_grounded() {
    let source = format!(
        "{BIG}system {{
           nu X: Big -> bool = fn n. Y(n)
           mu Y: Big -> bool = fn n. n == 2 and X((n * n + 1) % 1009 % 3) or n != 2 and Y((n * n + 1) % 999999937 % 3)
         }}
         assert X(0) and Y(999999999)"
    );
    holds_on_every_backend(&source);
    let report = report(&source, &["--backend", "explicit"]);
    let x = &report["systems"][0]["variables"][0];
    assert!(x["value"].is_null() && x["sample"][0] == serde_json::json!({ "key": 0, "value": true }), "{x}");
    let out = with_source(&source).ok(&["check", "a.nfe", "--backend", "explicit"]);
    assert!(out.contains("    0 -> true\n    2 -> true\n    … (1000000000 keys, solved as they are needed)"), "{out}");
    with_source(&source).run(&["eval", "a.nfe", "X"]).refused(3, "too many entries");
}

/// The last key has the fault, so it shows whether all instances were asked for.
#[test]
fn a_family_that_can_be_written_out_is_solved_whole_for_json_and_eval() {
    let folder =
        with_source("system { mu X: 0..4999999 -> bool = fn n. n == 0 or n == 4999999 and 1 / 0 < 0 }  assert X(0)");
    assert!(folder.ok(&["check", "a.nfe"]).contains("solved as they are needed"));
    assert_eq!(folder.ok(&["eval", "a.nfe", "X(0)"]), "true");
    folder.run(&["eval", "a.nfe", "X"]).refused(2, "division by zero");
    assert!(folder.run(&["check", "a.nfe", "--format", "json"]).out.contains("division-by-zero"));
}

#[test]
fn a_family_may_hold_numbers_go_through_functions_and_stand_beside_other_variables() {
    holds_on_every_backend(&format!(
        "{BIG}domain Steps = 0..200
         let shorter(M: Big -> Steps): Big -> Steps = fn n. if n <= 1 then 0 else M(if n % 2 == 0 then n / 2 else 3 * n + 1) + 1
         let at(M: Big -> Steps, n: Big) = M(n)
         system {{ mu Collatz: Big -> Steps = shorter(Collatz) | bot  mu Long: bool = Collatz(27) >= 100 }}
         assert Long and Collatz(27) == 111 and at(Collatz, 6) == 8 and forall n: 1..9. Collatz(n) <= 19"
    ));
}

#[test]
fn a_fault_counts_only_in_the_instances_that_are_reached() {
    let system = format!("{BIG}system {{ mu X: Big -> bool = fn n. n % 10 == 0 or X(n + 1) }}\n");
    holds_on_every_backend(&format!("{system}assert X(1)"));
    for backend in BACKENDS {
        let report = report(&format!("{system}assert X(999999995)"), &["--backend", backend]);
        assert_eq!((&report["status"], &report["diagnostics"][0]["code"]), (&2.into(), &"out-of-range".into()));
    }
}

#[test]
fn a_question_about_all_instances_is_answered_on_bdds() {
    all_hold(
        &[format!(
            "{BIG}system {{ mu X: Big -> bool = fn n. n == 1 or X(n / 2) }}  assert count({{ n: Big | X(n) }}) == 999999999"
        )],
        &[],
    );
}

/// The same equations over a domain that is listed whole are the judge.
#[test]
fn instances_agree_with_the_whole_solution() {
    let system = |seed, top: u32| {
        let mut random = Rng::with_seed(seed);
        let mut text = format!("domain K = 0..{top}\nsystem {{\n");
        for name in ["A", "B", "C"] {
            let [x, y, z] = [(); 3].map(|()| {
                format!(
                    "{}((n * {} + {}) % 13)",
                    random.choice(["A", "B", "C"]).unwrap(),
                    random.u8(..9),
                    random.u8(..9)
                )
            });
            let (sign, divisor) = (random.choice(["mu", "nu"]).unwrap(), random.u8(2..6));
            text += &format!(
                "{sign} {name}: K -> bool = fn n. {x} and (n % {divisor} == 0 or {y}) or n % 4 == 1 and {z}\n"
            );
        }
        text + "}\n" + &(0..13).map(|n| format!("show (C({n}), A({n}))\n")).collect::<String>()
    };
    let [whole, demanded] =
        [12, 999_999_999].map(|top| reports(&(0..40).map(|seed| system(seed, top)).collect::<Vec<_>>(), &[]));
    for (seed, (whole, demanded)) in whole.iter().zip(demanded).enumerate() {
        assert!(whole["status"] == 0 && whole["shows"] == demanded["shows"], "{}", system(seed as u64, 12));
    }
}
