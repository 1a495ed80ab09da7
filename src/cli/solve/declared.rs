//! `nfe solve` on a game that a .nfe file declares: its winners and moves, in its own names.

use super::Args;
use crate::analysis::{Snapshot, render, trace};
use crate::budget::Budget;
use crate::cli::output::{Outcome, Status, printable, write_file};
use crate::cli::verify::accept;
use crate::cli::{choice, source, stats};
use crate::concurrent::{self, Mode};
use crate::diagnostic::Code;
use crate::engine::Player;
use crate::formats::pgsolver::NamedGame;
use crate::game::{self, Claim};
use crate::ir::{ItemId, ItemKind, ModelItem, Query};
use crate::value::{Answer, Evaluated, Value};

/// A game with more vertices gets only its summary.
const MAX_PRINTED: u32 = 1 << 20;

pub(super) struct Declared<'a> {
    pub args: &'a Args,
    pub budget: &'a Budget,
    pub snapshot: Snapshot,
    pub item: ItemId,
}

impl<'a> Declared<'a> {
    /// With `is_listed`, it has to be a turn-based game.
    pub fn read(args: &'a Args, is_listed: bool, budget: &'a Budget) -> Result<Self, Status> {
        let (text, context) = (
            source::read(&args.input, budget)?,
            source::context(&args.input, args.options.settings(), &args.constants),
        );
        let snapshot = args.options.with_progress(budget, || Snapshot::check(text, &context, budget));
        source::require_no_errors(&args.input, &snapshot)?;
        let is_listed = is_listed || args.verify || args.machines.are_wanted();
        let suits = |kind: &ItemKind| matches!(kind, ItemKind::Model(model) if model.is_turn_based() || model.is_concurrent() && !is_listed);
        let noun = if is_listed { "turn-based game" } else { "game" };
        let item = choice::declaration(&snapshot, args.name.as_deref(), suits, noun, "after `--name`")?;
        Ok(Declared { args, budget, snapshot, item })
    }

    pub fn model(&self) -> &ModelItem {
        self.snapshot.program().model(self.item)
    }

    pub fn work<T>(&self, work: impl FnOnce() -> Evaluated<T>) -> Result<T, Status> {
        let outcome = self.args.options.with_progress(self.budget, work);
        outcome.map_err(|failure| {
            source::report_failure(&self.args.input, &self.snapshot, self.item, &failure, self.budget)
        })
    }

    pub fn ask(&self, query: Query) -> Evaluated<Answer> {
        self.snapshot.solver(self.budget).query(self.item, &query)
    }

    /// With the numbers that `nfe convert` gives it, and under max-parity.
    pub fn listed(&self) -> Result<NamedGame, Status> {
        let mut named = self.work(|| self.snapshot.named_game(self.item, self.budget))?;
        if self.model().min_parity {
            named.game = named.game.into_max_parity_from_min();
        }
        Ok(named)
    }

    pub fn solve(&self) -> Outcome {
        let lines = self.work(|| self.lines())?;
        if self.args.verify {
            self.verify()?;
        }
        self.write_machines()?;
        write_file(&self.args.output, |out| lines.iter().try_for_each(|line| writeln!(out, "{}", printable(line))))?;
        if self.args.options.stats {
            stats::report(&self.snapshot);
        }
        Ok(Status::Success)
    }

    fn verify(&self) -> Result<(), Status> {
        let (named, vertex) = (self.listed()?, &self.model().vertex);
        let [even, evens, odds] =
            [Query::Win(Player::Even), Query::Strategy(Player::Even), Query::Strategy(Player::Odd)]
                .map(|query| self.work(|| self.ask(query)));
        let (even, strategies) = (even?, [evens?, odds?]);
        let claim = |number: u32| {
            let from = Value::at(number.into(), vertex);
            let winner = if even.contains(&from, vertex) { Player::Even } else { Player::Odd };
            let choice = strategies[winner as usize].image(&from, [vertex; 2]).members(vertex).next();
            Some(Claim { winner, choice: choice.and_then(|to| to.index(vertex)).map(|to| to as u32) })
        };
        accept(&named, game::verify_strategies(&named.game, claim, self.budget), Code::Internal)
    }

    /// The regions, each with what it means to be in it, strongest first.
    fn regions(&self) -> Evaluated<Vec<(String, Answer)>> {
        let mut regions = Vec::new();
        for player in Player::BOTH {
            if self.model().is_turn_based() {
                regions.push((format!("{player} wins"), self.ask(Query::Win(player))?));
            }
            for mode in [Mode::Sure, Mode::Almost, Mode::Limit].into_iter().filter(|_| self.model().is_concurrent()) {
                regions.push((
                    format!("{player} wins ({})", concurrent::standing(Some(mode)).0),
                    self.ask(Query::Region(player, mode))?,
                ));
            }
        }
        Ok(regions)
    }

    fn lines(&self) -> Evaluated<Vec<String>> {
        let (model, regions, mut solver) = (self.model(), self.regions()?, self.snapshot.solver(self.budget));
        let (vertex, name) = (&model.vertex, self.snapshot.program()[self.item].name.as_deref().unwrap_or_default());
        let standing = |state: &Value| {
            regions.iter().find(|(_, region)| region.contains(state, vertex)).map_or("neither wins", |region| &region.0)
        };
        let [even, odd] = [regions.len() / 2 - 1, regions.len() - 1].map(|weakest| regions[weakest].1.count());
        let size = vertex.exact_size().unwrap_or_else(|| &even + &odd);
        let mut lines = vec![format!(
            "{name}: Even wins {even} of {size}, and Odd {odd}{}",
            if model.is_concurrent() { ", in the limit" } else { "" }
        )];
        let start = match (model.listed(), model.rules()) {
            (Some(listed), _) => Some(Value::at(listed.start().into(), vertex)),
            (_, rules) => {
                rules.map(|_| self.ask(Query::Initial)).transpose()?.and_then(|start| start.as_listed().cloned())
            }
        };
        lines.extend(
            start.map(|start| format!("{} from the start, {}", standing(&start), trace::state(&start, vertex))),
        );
        if size > MAX_PRINTED.into() {
            lines.push(format!(
                "That is too many to print; `nfe eval` takes questions about `{name}`, such as on its `strategy`."
            ));
            return Ok(lines);
        }
        model.rules().map_or(Ok(()), |_| solver.list_vertices(self.item))?;
        self.snapshot.program()[self.item].spaces.iter().try_for_each(|&inner| solver.list_vertices(inner))?;
        let states: Vec<Value> = (0..vertex.size().unwrap_or(0)).map(|number| Value::at(number, vertex)).collect();
        let mut moves = Vec::new();
        for player in Player::BOTH.into_iter().filter(|_| model.is_turn_based()) {
            let pairs = crate::ir::Type::tuple(vec![vertex.clone(); 2]);
            moves.extend(self.ask(Query::Strategy(player))?.all_members(&pairs, self.budget)?);
        }
        let steps: Vec<_> = moves.iter().map(|pair| (&pair.parts()[0], &pair.parts()[1], None)).collect();
        let names =
            if model.rules().is_some() { solver.name_steps(self.item, &steps)? } else { vec![None; steps.len()] };
        let chosen: rustc_hash::FxHashMap<_, _> =
            steps.iter().zip(names).map(|(&(from, to, _), name)| (from, (to, name.flatten()))).collect();
        for state in &states {
            self.budget.spend(256)?;
            let action = chosen.get(state).map_or(String::new(), |(to, name)| match name {
                Some(name) => format!(" by {}", trace::step(Some(name), state, to, vertex)),
                None => format!(" by moving to {}", render::literal(to, vertex)),
            });
            lines.push(format!("  {}: {}{action}", trace::state(state, vertex), standing(state)));
        }
        Ok(lines)
    }
}
