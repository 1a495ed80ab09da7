//! `nfe solve` on a specification in extended HOA, when the winner's machine is asked for.

use super::machines::Shape;
use super::{Args, Job, Question};
use crate::budget::{Budget, Stop};
use crate::cli::output::{Outcome, Status, report, report_input, report_stop, to_stderr, write_file};
use crate::cli::verify::{accept_circuit, read_specification};
use crate::conformance::Wiring;
use crate::diagnostic::Code;
use crate::formats::InputError;
use crate::formats::aiger::{self, Circuit};
use crate::formats::hoa::Automaton;
use crate::formats::mealy::Mealy;
use crate::game::{self, Player};
use crate::synthesis::{DEFAULT_EFFORT, Synthesis};

pub(super) fn solve(args: &Args, text: &[u8], budget: &Budget) -> Outcome {
    let mut automaton = read_specification(&args.input, text, budget)?;
    let named = args.options.with_progress(budget, || automaton.game());
    let named = named.map_err(|error| report_input(&args.input, &error))?;
    Job::run(args, budget, named, Question::Verdict, |job| job.synthesize(&mut automaton))
}

/// What is to be written of the winner's machine.
#[derive(Default)]
struct Found {
    circuit: Option<Circuit>,
    /// The machine state by state, after its text.
    listing: Option<(String, Mealy)>,
}

impl Job<'_> {
    fn synthesize(&mut self, automaton: &mut Automaton) -> Outcome {
        let (args, budget, machines) = (self.args, self.budget, &self.args.machines);
        let solution = self.work(|named, settings, stats| game::solve(&named.game, settings, stats, budget))?;
        self.verify(|vertex| Some(solution.claim(vertex)))?;
        let winner = solution.winner(automaton.start);
        let (file, prints_circuit) = (machines.file_of(winner), machines.syntcomp && winner == Player::Even);
        let mut found = Found::default();
        if file.is_some() || prints_circuit {
            budget.announce("making the machine small");
            let (effort, shape) = (machines.effort.unwrap_or(DEFAULT_EFFORT), file.map(|(_, shape)| shape));
            let search = || {
                find(Synthesis::new(automaton, (&self.named.game, &solution), effort)?, shape, prints_circuit, budget)
            };
            found = args.options.with_progress(budget, search).map_err(report_search_stop)?;
        }
        if args.options.stats {
            found.print_stats();
        }
        if args.verify {
            let listed = found.listing.as_ref().map(|(_, mealy)| mealy.circuit());
            for circuit in found.circuit.iter().chain(&listed) {
                self.verify_circuit(automaton, circuit, winner)?;
            }
        }
        match (file, &found.listing, &found.circuit) {
            (Some((path, _)), Some((text, _)), _) => write_file(path, |out| out.write_all(text.as_bytes()))?,
            (Some((path, Shape::Aiger { is_binary })), _, Some(circuit)) => {
                write_file(path, |out| aiger::write(circuit, is_binary, out))?
            }
            _ => {}
        }
        let verdict = if winner == Player::Even { "realizable" } else { "unrealizable" };
        if file.is_none() {
            machines.note_none(winner.opponent(), &format!("the specification is {verdict}"));
        }
        if !machines.syntcomp {
            return self.write_verdict(winner == Player::Even);
        }
        write_file(&args.output, |out| {
            writeln!(out, "{}", verdict.to_uppercase())?;
            found.circuit.iter().filter(|_| prints_circuit).try_for_each(|circuit| aiger::write(circuit, false, out))
        })?;
        Ok(Status::Success)
    }

    fn verify_circuit(&self, automaton: &Automaton, circuit: &Circuit, player: Player) -> Result<(), Status> {
        self.budget.announce("verifying");
        let unfit = |error: InputError| report(Code::Internal, &error.message, None);
        let wiring = Wiring::new(automaton, circuit, player).map_err(unfit)?;
        accept_circuit(automaton, circuit, &wiring, Code::Internal, self.budget)
    }
}

fn find(mut synthesis: Synthesis, shape: Option<Shape>, prints_circuit: bool, budget: &Budget) -> Result<Found, Stop> {
    let mut found = Found::default();
    let is_listed = matches!(shape, Some(Shape::Hoa | Shape::Dot));
    // The circuit comes first, so that it is the same with and without the listing.
    if prints_circuit || !is_listed {
        found.circuit = Some(synthesis.circuit()?);
    }
    if is_listed {
        let mealy = synthesis.mealy()?;
        let text = if shape == Some(Shape::Hoa) { mealy.hoa(budget) } else { mealy.dot(budget) }?;
        found.listing = Some((text, mealy));
    }
    Ok(found)
}

fn report_search_stop(stop: Stop) -> Status {
    let status = report_stop(stop);
    to_stderr("note: the game was solved, and this ended the search for a machine; `--effort 0` takes the first");
    status
}

impl Found {
    fn print_stats(&self) {
        if let Some((_, mealy)) = &self.listing {
            to_stderr(&format!("machine states: {}", mealy.states.len()));
        }
        if let Some(Circuit { gates, latches, .. }) = &self.circuit {
            to_stderr(&format!("AND gates: {}\nlatches: {}", gates.len(), latches.len()));
        }
    }
}
