//! `nfe verify`

use super::options::{Limits, with_progress};
use super::output::{Outcome, Status, report, report_input, report_stop, to_stdout};
use crate::budget::{Budget, Stop};
use crate::conformance::{self, Wiring};
use crate::diagnostic::Code;
use crate::engine::PerPlayer;
use crate::engine::tree::OrderedTree;
use crate::formats::aiger::{self, Circuit};
use crate::formats::decomposition::{self, Stated};
use crate::formats::hoa::{self, Automaton};
use crate::formats::pgsolver::{self, NamedGame};
use crate::formats::{Format, InputError, input};
use crate::game::{self, Decomposition, Flaw, Player};
use std::path::{Path, PathBuf};

/// Check anyone's solution of a parity game, or circuit for a specification
#[derive(clap::Args)]
#[command(after_help = "Examples:
  nfe verify game.pg game.sol
  nfe solve game.pg --decomposition | nfe verify game.pg -
  nfe verify spec.ehoa circuit.aag")]
pub(super) struct Args {
    /// A PGSolver game, or a specification in extended HOA; `-` is standard input
    game: PathBuf,
    /// Winners and strategies in PGSolver's format, the JSON of `nfe solve --decomposition`, or an AIGER circuit
    solution: PathBuf,
    /// The lowest priority seen infinitely often decides, not the highest
    #[arg(long)]
    min_parity: bool,
    /// The circuit plays for the environment, and is to show that the specification is unrealizable
    #[arg(long, conflicts_with = "min_parity")]
    counter_strategy: bool,
    #[command(flatten)]
    limits: Limits,
}

pub(super) fn run(args: Args) -> Outcome {
    if args.game == Path::new("-") && args.solution == Path::new("-") {
        return Err(report(Code::Usage, "only one of the two can be standard input", Some("save the other in a file")));
    }
    let budget = args.limits.budget();
    budget.announce("verifying");
    let in_game = |error| report_input(&args.game, &error);
    let text = with_progress(&budget, || input::read(&args.game, &budget)).map_err(in_game)?;
    let is_specification = Format::of(&args.game, &text) == Ok(Format::Hoa);
    if (args.min_parity && is_specification) || (args.counter_strategy && !is_specification) {
        let message = "`--min-parity` is for PGSolver games, and `--counter-strategy` for extended HOA";
        return Err(report(Code::Usage, message, Some("leave it out")));
    } else if is_specification {
        return check_circuit(&args, &text, &budget);
    }
    let mut named = with_progress(&budget, || pgsolver::read(&text, &budget)).map_err(in_game)?;
    drop(text);
    if args.min_parity {
        named.game = named.game.into_max_parity_from_min();
    }
    let in_solution = |error| report_input(&args.solution, &error);
    let bytes = input::read(&args.solution, &budget).map_err(in_solution)?;
    let (what, even) = if bytes.trim_ascii_start().starts_with(b"{") {
        let stated = decomposition::read(&bytes, &named).map_err(in_solution)?;
        ("decompositions", check_decompositions(&named, stated, &budget)?)
    } else {
        let claims = pgsolver::read_solution(&bytes, &named, &budget).map_err(in_solution)?;
        drop(bytes);
        let verify = || game::verify_strategies(&named.game, |vertex| claims[vertex as usize], &budget);
        accept(&named, with_progress(&budget, verify), Code::WrongSolution)?;
        ("strategies", claims.iter().flatten().filter(|claim| claim.winner == Player::Even).count())
    };
    let total = named.game.len();
    to_stdout(|out| {
        writeln!(out, "verified: both {what} win; of {total} vertices, Even has {even} and Odd {}", total - even)
    })?;
    Ok(Status::Success)
}

/// Reports the error or the warnings of the file at `path`.
pub(super) fn read_specification<'a>(path: &Path, text: &[u8], budget: &'a Budget) -> Result<Automaton<'a>, Status> {
    let (automaton, warnings) =
        with_progress(budget, || hoa::read_specification(text, budget)).map_err(|error| report_input(path, &error))?;
    for warning in &warnings {
        report_input(path, warning);
    }
    Ok(automaton)
}

fn check_circuit(args: &Args, text: &[u8], budget: &Budget) -> Outcome {
    let automaton = read_specification(&args.game, text, budget)?;
    let in_circuit = |error| report_input(&args.solution, &error);
    let circuit = aiger::load(&args.solution, budget).map_err(in_circuit)?;
    let player = if args.counter_strategy { Player::Odd } else { Player::Even };
    let wiring = Wiring::new(&automaton, &circuit, player).map_err(in_circuit)?;
    if wiring.is_by_order {
        let warning =
            InputError::new(Code::SuspiciousInput, None, "ports without names are taken in the order of `AP:`");
        in_circuit(warning.hint("name them with lines such as `i0 request` and `o0 grant`"));
    }
    accept_circuit(&automaton, &circuit, &wiring, Code::WrongSolution, budget)?;
    let claim = if args.counter_strategy { "defeats every controller" } else { "meets the specification" };
    let (gates, latches) = (circuit.gates.len(), circuit.latches.len());
    to_stdout(|out| writeln!(out, "verified: the circuit {claim}; AND gates: {gates}, latches: {latches}"))?;
    Ok(Status::Success)
}

/// Reports a run that the circuit loses, if there is one, under `code`.
pub(super) fn accept_circuit(
    automaton: &Automaton,
    circuit: &Circuit,
    wiring: &Wiring,
    code: Code,
    budget: &Budget,
) -> Result<(), Status> {
    let breach =
        with_progress(budget, || conformance::check(automaton, circuit, wiring, budget)).map_err(report_stop)?;
    breach.map_or(Ok(()), |breach| Err(report(code, &breach.describe(automaton, wiring.player), None)))
}

/// Returns the size of Even's region.
fn check_decompositions(named: &NamedGame, stated: [Stated; 2], budget: &Budget) -> Result<usize, Status> {
    let mut shapes = Vec::new();
    let both: PerPlayer<Decomposition> = PerPlayer(stated.map(|side| {
        shapes.push((side.tree, side.strahler_number));
        side.decomposition
    }));
    accept(
        named,
        with_progress(budget, || game::verify_decompositions(&named.game, &both, budget)),
        Code::WrongSolution,
    )?;
    for (player, (tree, number)) in Player::BOTH.into_iter().zip(shapes) {
        let wrong = |field| {
            report(
                Code::WrongSolution,
                &format!("the `{field}` of {player}'s decomposition is not that of its nodes"),
                None,
            )
        };
        if tree.is_some_and(|tree| both[player].tree().is_none_or(|real| tree.parse::<OrderedTree>() != Ok(real))) {
            return Err(wrong("tree"));
        }
        if number.is_some_and(|number| number != both[player].strahler_number()) {
            return Err(wrong("strahler_number"));
        }
    }
    Ok(both[Player::Even].nodes.iter().map(|node| node.top.len() + node.attracted.len()).sum())
}

/// Reports the verifier's flaw, if it found one, under `code`.
pub(super) fn accept(named: &NamedGame, verdict: Result<Option<Flaw>, Stop>, code: Code) -> Result<(), Status> {
    let Some(flaw) = verdict.map_err(report_stop)? else { return Ok(()) };
    let hint = match flaw {
        Flaw::LosingCycle { .. } => {
            Some("check that `--min-parity` is given exactly if the solver read the game that way")
        }
        Flaw::NoMove { .. } => Some("ask the solver for strategies: winners alone prove nothing"),
        _ => None,
    };
    Err(report(code, &flaw.describe(&named.game, |vertex| named.id(vertex).to_string()), hint))
}
