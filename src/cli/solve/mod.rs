//! `nfe solve`.
//!
//! This file reads, solves and writes, after the `refusals`; `trace` records the recursion on the way. A game in a .nfe
//! file is `declared`, an .aut model has a `formula`, and a PRISM model has `properties`. The flags of `machines` ask for
//! a specification's `controller`, or for what a declared game's winner has `played`.

mod controller;
mod declared;
mod formula;
mod machines;
mod played;
mod properties;
mod refusals;
mod trace;

use crate::cli::options::Constants;
use crate::formats::Format;
use declared::Declared;
use machines::Machines;
use refusals::{
    refuse_flags_of_formulas, refuse_flags_of_games, refuse_flags_of_other_files, refuse_other_specifications,
    refuse_to_overwrite_input,
};

use super::options::SolveOptions;
use super::output::{Outcome, Status, report, report_input, report_stop, to_stderr, write_file};
use super::tree::TreeArgument;
use super::verify::accept;
use crate::budget::{Budget, Stop};
use crate::diagnostic::Code;
use crate::engine::tree::OrderedTree;
use crate::engine::{Backend, PerPlayer, Settings, Stats};
use crate::formats::pgsolver::{self, NamedGame};
use crate::formats::{Content, FormulaFiles, InputError, decomposition, input};
use crate::game::{self, Claim, Event, Findings, Player};
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::time::Duration;

/// Solve a parity game, a Boolean equation system, a synthesis problem, or properties of a model
#[derive(clap::Args)]
#[command(after_help = "Examples:
  nfe solve game.pg.gz --verify -o game.sol
  nfe solve examples/nim.nfe -D N=7
  nfe solve spec.ehoa --controller out.aag --verify
  nfe solve model.aut --formula property.mcf
  nfe solve abp.aut --formula safe.mcf --spec abp.mcrl2 --counterexample run.txt
  nfe solve coin2.nm --formula coin.props -D K=2
  nfe solve game.pg --tree strahler --stats")]
pub(super) struct Args {
    /// A PGSolver game, a .nfe file with a game, a BES or PBES, an extended HOA automaton, or an .aut or PRISM model; `-` is standard input
    #[arg(value_name = "FILE")]
    input: PathBuf,
    /// The modal formula to check on the .aut model, or the properties of the PRISM model
    #[arg(long, value_name = "FILE")]
    formula: Option<PathBuf>,
    /// The mCRL2 specification that declares the formula's sorts and maps
    #[arg(long, value_name = "FILE", requires = "formula")]
    spec: Option<PathBuf>,
    /// If the formula is false, write a run that shows it [default, if it has data: the start of one, on standard error]
    #[arg(long, value_name = "FILE", requires = "formula", conflicts_with_all = ["even_tree", "odd_tree", "trace"])]
    counterexample: Option<PathBuf>,
    /// In the PGSolver game, the lowest priority seen infinitely often decides
    #[arg(long)]
    min_parity: bool,
    /// Which game of the .nfe file to solve, if it has several
    #[arg(long, value_name = "GAME")]
    name: Option<String>,
    /// For a .nfe game, write PGSolver's format, with the numbers that `nfe convert` gives
    #[arg(long)]
    numbered: bool,
    #[command(flatten)]
    constants: Constants,
    /// Where to write the answer
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// Check the answer with the verifier before giving it
    #[arg(long)]
    verify: bool,
    /// Give both players' attractor decompositions, as JSON
    #[arg(long, conflicts_with_all = ["even_tree", "odd_tree", "trace"], help_heading = "Study")]
    decomposition: bool,
    /// Write the recursion as JSON Lines, to standard error or to FILE
    #[arg(long, value_name = "FILE", require_equals = true, help_heading = "Study")]
    trace: Option<Option<PathBuf>>,
    /// Even's tree, such as `[[][[][]]]` or a file; see `nfe tree --help`
    #[arg(long, value_name = "TREE", help_heading = "Study")]
    even_tree: Option<TreeArgument>,
    /// Odd's tree. With a tree that is too small, only what is certain is printed
    #[arg(long, value_name = "TREE", help_heading = "Study")]
    odd_tree: Option<TreeArgument>,
    #[command(flatten)]
    options: SolveOptions,
    #[command(flatten)]
    machines: Machines,
}

impl Args {
    fn studies(&self) -> bool {
        self.trace.is_some() || self.even_tree.is_some() || self.odd_tree.is_some()
    }
}

/// The kind of answer that a file asks for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Question {
    /// Who wins each vertex, and how.
    Winners,
    /// Whether Even wins the start.
    Verdict,
}

/// One run of the command, once its input is read.
struct Job<'a> {
    args: &'a Args,
    settings: Settings,
    budget: &'a Budget,
    named: NamedGame,
    question: Question,
    stats: Stats,
    /// The one that has been written.
    verdict: Option<bool>,
}

pub(super) fn run(args: Args) -> Outcome {
    let (settings, budget) = (args.options.settings(), args.options.budget());
    let studies = args.studies();
    if (studies || args.decomposition) && !matches!(settings.backend, Backend::Auto | Backend::Explicit) {
        let message = "`--trace`, `--decomposition` and given trees need the explicit back end";
        return Err(report(Code::Usage, message, Some("leave out `--backend`")));
    }
    let is_source = Format::of_name(&args.input) == Some(Format::Nfe);
    args.machines.refuse_unfit(is_source)?;
    refuse_to_overwrite_input(&args)?;
    budget.announce("reading");
    let read = || args.options.with_progress(&budget, || input::read(&args.input, &budget));
    let text = if is_source { Vec::new() } else { read().map_err(|error| report_input(&args.input, &error))? };
    let format = if is_source { Ok(Format::Nfe) } else { Format::of(&args.input, &text) };
    let format = format.map_err(|error| report_input(&args.input, &error))?;
    refuse_flags_of_formulas(&args, format)?;
    if args.machines.are_wanted() && !is_source {
        refuse_flags_of_other_files(&args, false)?;
        refuse_other_specifications(&args, format)?;
        return controller::solve(&args, &text, &budget);
    } else if format == Format::Prism {
        if studies || args.decomposition || args.numbered || args.verify || args.min_parity || args.name.is_some() {
            let hint = "`load` it in a .nfe file as a `game`, with priorities, to use them";
            return Err(report(Code::Usage, "a PRISM model takes none of the flags for parity games", Some(hint)));
        }
        return properties::solve(&args, &text, &budget);
    }
    refuse_flags_of_other_files(&args, is_source)?;
    let (named, question) = match (is_source, studies || args.decomposition || args.numbered) {
        (true, false) => return Declared::read(&args, false, &budget)?.solve(),
        (true, true) => (Declared::read(&args, true, &budget)?.listed()?, Question::Winners),
        (false, _) => match load(&args, text, &budget)? {
            Content::ModelWithFormula(model, own) => return formula::solve(&args, model, *own, &budget),
            Content::Game(mut named) => {
                if args.min_parity {
                    named.game = named.game.into_max_parity_from_min();
                }
                (named, Question::Winners)
            }
            content => (game_of(&args, content, &budget)?, Question::Verdict),
        },
    };
    Job::run(&args, &budget, named, question, Job::answer)
}

fn load(args: &Args, text: Vec<u8>, budget: &Budget) -> Result<Content, Status> {
    let files = args.formula.as_deref().map(|formula| FormulaFiles { formula, specification: args.spec.as_deref() });
    let read = args.options.with_progress(budget, || Content::read(&args.input, text, files, budget));
    let (content, warnings) = read.map_err(|failure| report_input(&failure.path, &failure.error))?;
    for warning in &warnings {
        report_input(&warning.path, &warning.error);
    }
    if !matches!(content, Content::Game(_) | Content::Model(_)) {
        refuse_flags_of_games(args)?;
    }
    Ok(content)
}

fn game_of(args: &Args, content: Content, budget: &Budget) -> Result<NamedGame, Status> {
    let message = "this is a transition system, which has no answer without a formula";
    let no_formula = || InputError::new(Code::Usage, None, message).hint("name one with `--formula F.mcf`");
    let game = args.options.with_progress(budget, || content.into_game(&mut Vec::new(), budget));
    game.and_then(|game| game.ok_or_else(no_formula)).map_err(|error| report_input(&args.input, &error))
}

impl Job<'_> {
    fn run(
        args: &Args,
        budget: &Budget,
        named: NamedGame,
        question: Question,
        task: impl FnOnce(&mut Job) -> Outcome,
    ) -> Outcome {
        let reading = budget.elapsed();
        budget.announce(format!("solving a game of {} vertices", named.game.len()));
        let mut job = Job {
            args,
            settings: args.options.settings(),
            budget,
            named,
            question,
            stats: Stats::default(),
            verdict: None,
        };
        let outcome = task(&mut job);
        if args.options.stats {
            job.print_stats(reading);
        }
        outcome
    }

    fn work<T>(
        &mut self,
        work: impl FnOnce(&NamedGame, &Settings, &mut Stats) -> Result<T, Stop>,
    ) -> Result<T, Status> {
        let result =
            self.args.options.with_progress(self.budget, || work(&self.named, &self.settings, &mut self.stats));
        result.map_err(report_stop)
    }

    fn answer(job: &mut Job) -> Outcome {
        match (job.args.decomposition, job.args.studies()) {
            (true, _) => job.decompose(),
            (_, true) => job.study(),
            _ => job.solve(),
        }
    }

    fn solve(&mut self) -> Outcome {
        let budget = self.budget;
        if self.question == Question::Verdict && !self.args.verify {
            let even = self.work(|named, settings, stats| game::winners(&named.game, settings, stats, budget))?;
            return self.write_verdict(even[self.named.start as usize]);
        }
        let solution = self.work(|named, settings, stats| game::solve(&named.game, settings, stats, budget))?;
        self.verify(|vertex| Some(solution.claim(vertex)))?;
        self.write(|vertex| Some(solution.claim(vertex)))
    }

    fn decompose(&mut self) -> Outcome {
        let budget = self.budget;
        let both = self.work(|named, settings, stats| game::decompose(&named.game, settings, stats, budget))?;
        if self.args.verify {
            accept(&self.named, game::verify_decompositions(&self.named.game, &both, budget), Code::Internal)?;
        }
        write_file(&self.args.output, |out| decomposition::write(&self.named, &both, out))?;
        Ok(Status::Success)
    }

    fn study(&mut self) -> Outcome {
        let build = |tree: &Option<TreeArgument>| tree.as_ref().map(|tree| tree.build(self.budget)).transpose();
        let (even, odd) = (build(&self.args.even_tree)?, build(&self.args.odd_tree)?);
        let trees = PerPlayer([even.as_ref(), odd.as_ref()]);
        let findings = match &self.args.trace {
            None => {
                let budget = self.budget;
                self.work(|named, settings, stats| game::study(&named.game, trees, None, settings, stats, budget))?
            }
            Some(None) => self.traced(trees, &mut BufWriter::new(io::stderr())).0.map_err(report_stop)?,
            Some(Some(path)) => {
                // A trace that a limit has cut short is still worth keeping.
                let mut findings = Err(Stop::Cancelled);
                write_file(path, |out| {
                    let written;
                    (findings, written) = self.traced(trees, out);
                    written
                })?;
                findings.map_err(report_stop)?
            }
        };
        if findings.doubtful().is_empty() {
            self.verify(|vertex| findings.claim(vertex))?;
        }
        self.write(|vertex| findings.claim(vertex))?;
        Ok(self.report_doubts(&findings))
    }

    fn traced(
        &mut self,
        trees: PerPlayer<Option<&OrderedTree>>,
        out: &mut dyn Write,
    ) -> (Result<Findings, Stop>, io::Result<()>) {
        let mut written = Ok(());
        let mut watcher = |event: &Event<'_>| {
            if written.is_ok() {
                written = writeln!(out, "{}", trace::line(&self.named, event));
            }
            self.budget.spend(64 + 8 * event.subgame.len() as u64)
        };
        let findings =
            game::study(&self.named.game, trees, Some(&mut watcher), &self.settings, &mut self.stats, self.budget);
        (findings, written.and_then(|()| out.flush()))
    }

    fn report_doubts(&self, findings: &Findings) -> Status {
        let doubtful = findings.doubtful();
        if doubtful.is_empty() {
            return Status::Success;
        }
        let total = self.named.game.len();
        let mut message = format!(
            "the trees are too small: the winner is certain for {} of {total} vertices",
            total - doubtful.len()
        );
        for player in Player::BOTH {
            let given: Vec<u32> =
                doubtful.iter().copied().filter(|&vertex| findings.given_to(vertex) == player).collect();
            if !given.is_empty() {
                let list = game::abridged(&given, ", ", |vertex| self.named.id(vertex).to_string());
                message += &format!("\nnot certain, though the run gave them to {player}: {list}");
            }
        }
        report(
            Code::Limit,
            &message,
            Some("give larger trees; `nfe solve --decomposition` shows a pair that is enough"),
        )
    }

    fn verify(&self, claim: impl Fn(u32) -> Option<Claim>) -> Result<(), Status> {
        if !self.args.verify {
            return Ok(());
        }
        self.budget.announce("verifying");
        let verdict = self
            .args
            .options
            .with_progress(self.budget, || game::verify_strategies(&self.named.game, claim, self.budget));
        accept(&self.named, verdict, Code::Internal)
    }

    fn write(&mut self, claim: impl Fn(u32) -> Option<Claim> + Sync) -> Outcome {
        match (self.question, claim(self.named.start)) {
            (Question::Winners, _) => {
                write_file(&self.args.output, |out| pgsolver::write_solution(&self.named, claim, out, self.budget))?
            }
            (Question::Verdict, Some(claim)) => return self.write_verdict(claim.winner == Player::Even),
            (Question::Verdict, None) => {}
        }
        Ok(Status::Success)
    }

    fn write_verdict(&mut self, holds: bool) -> Outcome {
        self.verdict = Some(holds);
        write_file(&self.args.output, |out| writeln!(out, "{holds}"))?;
        Ok(Status::Success)
    }

    fn print_stats(&self, reading: Duration) {
        let Stats { calls, attractors, evaluations, witness_calls, symbolic_operations, peak_sets } = self.stats;
        let backend = match self.settings.backend {
            Backend::Auto | Backend::Explicit => "explicit",
            Backend::Oracle => "oracle",
            Backend::Symbolic => {
                &format!("symbolic\nsymbolic operations: {symbolic_operations}\npeak sets: {peak_sets}")
            }
        };
        let (vertices, edges) = (self.named.game.len(), self.named.game.edge_count());
        let (reading, solving) = (reading.as_secs_f64(), (self.budget.elapsed() - reading).as_secs_f64());
        to_stderr(&format!(
            "vertices: {vertices}\nedges: {edges}\nbackend: {backend}\ncalls: {calls}\nattractors: {attractors}\n\
             evaluations: {evaluations}\nwitness calls: {witness_calls}\nreading: {reading:.3} s\nsolving and writing: {solving:.3} s"
        ));
    }
}
