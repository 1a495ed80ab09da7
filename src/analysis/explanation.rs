//! `nfe explain`: an account of a claim, in the source's own names.

use crate::analysis::{Snapshot, render, trace};
use crate::budget::Budget;
use crate::concurrent::{self, Mode};
use crate::explain::{About, Account, Argument, Finding, Run, Solved, Statement, Step, argue, explain};
use crate::game::Player;
use crate::ir::{ItemId, NodeId, Op, Query, Type};
use crate::model::Model;
use crate::value::{Evaluated, Label, Value, if_possible};

/// The steps of an argument that are followed up for people, and if all are wanted.
const STEPS: [usize; 2] = [24, 10_000];
/// Beside a trace, a longer argument would only say the same again.
const STEPS_BESIDE_TRACE: usize = 12;
const SUPPORTS_SHOWN: usize = 6;
/// A ranking of moves needs the game listed.
const MAX_RANKED_STATES: u32 = 1 << 20;
/// An element whose text is longer gets a name.
const SHORT: usize = 24;

/// The elements that have been given names, each with the one that it was reached from.
#[derive(Default)]
struct Legend {
    entries: Vec<(Value, Type, Option<usize>)>,
    /// The element that the step at hand is about.
    current: Option<usize>,
}

impl Legend {
    fn number(&mut self, value: &Value, ty: &Type) -> Option<usize> {
        let is_alike = |entry: &(Value, Type, _)| entry.1.same_shape(ty);
        let known = self.entries.iter().position(|entry| entry.0 == *value && is_alike(entry));
        known.or_else(|| {
            (matches!(value, Value::Parts(_)) && trace::state(value, ty).len() > SHORT).then(|| {
                self.entries.push((
                    value.clone(),
                    ty.clone(),
                    self.current.filter(|&from| is_alike(&self.entries[from])),
                ));
                self.entries.len() - 1
            })
        })
    }

    fn name(&mut self, value: &Value, ty: &Type) -> String {
        self.number(value, ty).map_or_else(|| trace::state(value, ty), |number| format!("#{}", number + 1))
    }
}

impl Snapshot {
    /// Whether a truth value without locals holds, and why.
    pub fn account(&self, claim: NodeId, steps: usize, budget: &Budget) -> Evaluated<(bool, Account)> {
        let (mut solver, item) = (self.solver(budget), self.item_of(claim)?);
        let holds = if self.program()[item].roots() == [claim] {
            solver.item(item)?[0].clone()
        } else {
            solver.value(item, claim, &[])?
        }
        .is_true();
        Ok((holds, explain(&mut solver, item, claim, holds, steps)?))
    }

    /// The same as lines of plain text, with code between backticks. Unless `is_whole`, a long argument is cut.
    pub fn explain(&self, claim: NodeId, is_whole: bool, budget: &Budget) -> Evaluated<Vec<String>> {
        let (holds, Account { refutation, run, obstacle, argument, .. }) =
            self.account(claim, STEPS[usize::from(is_whole)], budget)?;
        let mut lines =
            vec![format!("`{}` is {holds}.", render::excerpt(self.source(self.program()[claim].span), 100))];
        // A claim of the form `a in X` has just been said.
        if refutation.culprit != claim || !matches!(refutation.finding, Finding::Membership { .. }) {
            lines.extend(
                Some(self.describe_reasons(&refutation, run.is_some()))
                    .filter(|facts| !facts.is_empty())
                    .map(|facts| format!("  {}", facts.join("; "))),
            );
        }
        let run = run.filter(Run::is_worth_showing);
        lines.extend(obstacle.iter().map(|reason| format!("There is no trace, since {reason}.")));
        if let Some(run) = &run {
            lines.push("This run shows it:".into());
            lines.extend(self.run_lines(run));
        }
        let shown = self.shown_steps(&argument);
        let is_short = shown.len() <= STEPS_BESIDE_TRACE
            && argument.is_complete()
            && run.as_ref().is_none_or(|run| !matches!(run.trace.states[0], Value::Parts(_)));
        match &run {
            Some(run) if !is_whole && !is_short && !run.branches => lines.extend(self.loop_verdict(run)),
            _ if shown.is_empty() => {}
            _ => {
                lines.extend(run.iter().map(|_| "Step by step:".to_owned()));
                self.write_argument(&argument, &shown, budget, &mut lines)?;
            }
        }
        lines.extend(early_end(&argument).filter(|_| obstacle.is_none()));
        self.explain_first_state(&argument, budget, &mut lines)?;
        if lines.len() == 1 {
            lines.push("Evaluating it shows that directly; there is no single element of a solution to trace.".into());
        }
        Ok(lines)
    }

    /// The lines of the argument for why it is `holds` that a set has an element. There are none if it rests on nothing.
    pub fn explain_member(
        &self,
        set: (ItemId, Solved),
        element: &Value,
        holds: bool,
        budget: &Budget,
    ) -> Evaluated<Vec<String>> {
        let (argument, mut lines) = (argue(&mut self.solver(budget), set, element, holds, STEPS[0])?, Vec::new());
        self.write_argument(&argument, &self.shown_steps(&argument), budget, &mut lines)?;
        lines.extend(early_end(&argument));
        self.explain_first_state(&argument, budget, &mut lines)?;
        Ok(lines)
    }

    /// Says how things stand at the first state whose place in a region of a concurrent game the argument uses.
    fn explain_first_state(&self, argument: &Argument, budget: &Budget, lines: &mut Vec<String>) -> Evaluated<()> {
        for Step { statement, .. } in &argument.steps {
            if let About::Expression(node, _) = statement.about
                && let Op::Query(game, Query::Region(player, _)) = self.program()[node].op
            {
                return self.explain_state(game, player, &statement.place[0], budget, lines);
            }
        }
        Ok(())
    }

    /// The steps that get a line: those with reasons, and those of fixpoints and games.
    fn shown_steps(&self, argument: &Argument) -> Vec<usize> {
        let has_line = |&number: &usize| match (&argument.steps[number], argument.supports(number)) {
            (Step { because: None, .. }, _) => false,
            (Step { statement: Statement { about: About::Expression(..), .. }, .. }, supports) => {
                // A name for a region says no more than the region does, and nor does a claim with one reason.
                let is_alias = |&only: &usize| {
                    number == 0 && !argument.supports(only).is_empty()
                        || !matches!(argument.steps[only].statement.about, About::Expression(..))
                            && (number == 0 || matches!(argument.steps[only].statement.about, About::Vertex { .. }))
                };
                !matches!(supports, [only] if is_alias(only)) && !supports.is_empty()
            }
            _ => true,
        };
        (0..argument.steps.len()).filter(has_line).collect()
    }

    fn write_argument(
        &self,
        argument: &Argument,
        shown: &[usize],
        budget: &Budget,
        lines: &mut Vec<String>,
    ) -> Evaluated<()> {
        let (mut legend, mut winner_at_hand) = (Legend::default(), None);
        for (&number, line) in shown.iter().zip(1..) {
            let Step { statement, has_more, .. } = &argument.steps[number];
            legend.current = self.parts(statement).element.and_then(|(value, ty)| legend.number(&value, ty));
            let mut sentence =
                |statement: &Statement| self.sentence(statement, &mut |value, ty| Some(legend.name(value, ty)));
            // In a side, `by` shows the plain data that it uses.
            let is_data = |&&support: &&usize| {
                statement.by.is_some()
                    && argument.steps[support].because.as_ref().is_some_and(Vec::is_empty)
                    && matches!(argument.steps[support].statement.about, About::Expression(node, _) if matches!(self.program()[node].op, Op::Constant(_) | Op::Query(..)))
            };
            let supports: Vec<&Statement> = argument
                .supports(number)
                .iter()
                .filter(|support| !is_data(support))
                .map(|&support| &argument.steps[support].statement)
                .collect();
            let more = match supports.len().saturating_sub(SUPPORTS_SHOWN) {
                _ if *has_more => Some("more".to_owned()),
                more => (more > 0).then(|| format!("{more} more")),
            };
            let text = if let About::Vertex { game, winner, owner, priority } = statement.about {
                let mut name = |statement: &Statement| {
                    format!("`{}`", legend.name(&statement.place[0], &self.program().model(game).vertex))
                };
                let here = name(statement);
                lines.extend(
                    (winner_at_hand.replace((game, winner)) != Some((game, winner)))
                        .then(|| format!("{winner} wins from {here}:")),
                );
                let action = match list(supports.into_iter().take(SUPPORTS_SHOWN).map(name).chain(more), "or") {
                    none if none.is_empty() => "cannot move, and loses".to_owned(),
                    next if owner == winner => format!("moves to {next}"),
                    next => format!("can only move to {next}"),
                };
                format!("at {here} (priority {priority}), {owner} {action}")
            } else {
                match (
                    sentence(statement),
                    list(supports.into_iter().take(SUPPORTS_SHOWN).map(sentence).chain(more), "and"),
                ) {
                    (claim, none) if none.is_empty() => format!("{claim} outright{}", self.by(statement)),
                    (claim, supports) => format!("{claim} because {supports}{}", self.by(statement)),
                }
            };
            lines.push(format!("{line:>3}. {text}"));
        }
        self.write_ending(argument, shown, lines);
        for (number, (value, ty, from)) in legend.entries.iter().enumerate() {
            let description = match from.map(|from| (from + 1, &legend.entries[from].0)) {
                Some((from, old)) => format!(
                    "#{from} after {}",
                    trace::step(self.name_of_step(ty, old, value, budget)?.as_ref(), old, value, ty)
                ),
                None => trace::state(value, ty),
            };
            lines.push(format!("{} #{} is {description}", if number == 0 { "where" } else { "     " }, number + 1));
        }
        Ok(())
    }

    fn name_of_step(&self, ty: &Type, from: &Value, to: &Value, budget: &Budget) -> Evaluated<Option<Label>> {
        let Type::Vertex(space) = ty else { return Ok(None) };
        Ok(if_possible(self.solver(budget).name_steps(space.item, &[(from, to, None)]))?
            .and_then(|mut names| names.pop()??))
    }

    /// Says how the chains of reasons end.
    fn write_ending(&self, argument: &Argument, shown: &[usize], lines: &mut Vec<String>) {
        let (cycle, is_complete) = (argument.cycle(), argument.steps.iter().all(|step| step.because.is_some()));
        let line = |step: &usize| shown.binary_search(step).map_or(0, |place| place + 1);
        let verdict = self.verdict(cycle.iter().map(|&step| &argument.steps[step].statement));
        let has_circles = argument.steps.iter().any(|step| !matches!(step.statement.about, About::Expression(..)));
        match (verdict, cycle.first().map(line), cycle.last().map(line)) {
            (Some(verdict), Some(first), Some(last)) => {
                let closing = if first == last { "on itself".to_owned() } else { format!("back to step {first}") };
                lines.push(format!("Step {last} closes a loop {closing}. {verdict}"));
                let is_circular =
                    |&&step: &&usize| !matches!(argument.steps[step].statement.about, About::Expression(..));
                if shown.iter().any(|&step| argument.supports(step).iter().filter(is_circular).count() > 1) {
                    lines.push("Every other branch ends too, or closes a loop that is decided the same way.".into());
                }
            }
            _ if is_complete && has_circles => {
                lines.push("Every chain of reasons ends, so no loop has to be decided.".into())
            }
            _ => {}
        }
        if !is_complete && argument.obstacle.is_none() {
            lines.push(
                "The argument goes on; `--full` follows it further, and so does asking about one of its claims.".into(),
            );
        }
    }

    /// Says how a player stands at a state of a concurrent game, or else the opponent, and by which ranking.
    pub fn explain_state(
        &self,
        item: ItemId,
        player: Player,
        value: &Value,
        budget: &Budget,
        lines: &mut Vec<String>,
    ) -> Evaluated<()> {
        let model = self.program().model(item);
        let is_small = model.vertex.exact_size().is_some_and(|size| size <= MAX_RANKED_STATES.into());
        let listed = is_small
            .then(|| if_possible(self.solver(budget).listed_model(item, &trace::label)))
            .transpose()?
            .flatten()
            .flatten();
        let listed = listed
            .and_then(Model::as_concurrent)
            .zip(model.moves())
            .and_then(|(game, moves)| Some((game, moves, value.index(&model.vertex)? as u32)));
        for whose in [player, player.opponent()] {
            let mut best = None;
            for mode in [Mode::Limit, Mode::Almost, Mode::Sure] {
                best = self
                    .solver(budget)
                    .query(item, &Query::Region(whose, mode))?
                    .contains(value, &model.vertex)
                    .then_some(mode)
                    .or(best);
            }
            let (word, meaning) = concurrent::standing(best);
            lines.push(format!("{whose}'s standing at `{}` is {word}: {meaning}.", trace::brief(value, &model.vertex)));
            let Some(mode) = best else { continue };
            let Some((game, moves, state)) = listed else {
                lines.push("The game is too large to list, so its moves are not ranked.".into());
                break;
            };
            if let Some(ranking) = concurrent::ranking(game, whose, mode, state, self.settings(), budget)? {
                lines.push(format!(
                    "  {}",
                    ranking.describe(|name| format!("`{}`", render::move_name(moves, whose, name)))
                ));
                lines.push(ranking.caveat().to_owned());
            }
            break;
        }
        Ok(())
    }
}

fn early_end(argument: &Argument) -> Option<String> {
    argument.obstacle.as_ref().map(|reason| format!("The argument ends early, since {reason}."))
}

fn list(items: impl Iterator<Item = String>, conjunction: &str) -> String {
    let mut items: Vec<String> = items.collect();
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} {conjunction} {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}
