//! `nfe explain`: an account of a claim, in the source's own names.

use super::{Snapshot, render};
use crate::analysis::trace;
use crate::budget::Budget;
use crate::concurrent::{self, Mode};
use crate::explain::{Account, Argument, Ending, Fact, Position, explain};
use crate::game::Player;
use crate::ir::{ItemId, NodeId, Query, Type};
use crate::model::Model;
use crate::syntax::ast::Sign;
use crate::value::{Evaluated, Value, locate_leaf};

impl Snapshot {
    /// Lines of plain text, with code between backticks, on why a truth value without locals is what it is.
    pub fn explain(&self, claim: NodeId, budget: &Budget) -> Evaluated<Vec<String>> {
        let Account { holds, trail, ending } = explain(&mut self.solver(budget), self.item_of(claim)?, claim)?;
        let mut lines =
            vec![format!("`{}` is {holds}.", render::excerpt(self.source(self.program()[claim].span), 100))];
        // A claim of the form `a in X` has just been said.
        let restates = |step: usize| step == 0 && trail[0].culprit == claim && trail[0].finding.is_membership();
        let facts =
            trail.iter().enumerate().filter(|(step, _)| !restates(*step)).map(|(_, step)| self.describe_reasons(step));
        lines.extend(facts.filter(|facts| !facts.is_empty()).map(|facts| format!("  {}", facts.join("; "))));
        lines.dedup();
        match ending {
            Ending::Plain if lines.len() > 1 => {}
            Ending::Plain => lines
                .push("Evaluating it shows that directly; there is no single element of a solution to trace.".into()),
            Ending::TooLarge => lines.push(
                "The model is too large to list, so there is no argument step by step; try a smaller size.".into(),
            ),
            Ending::System(argument) => self.explain_system(&argument, &mut lines),
            Ending::Game { item, winner, argument } => self.explain_game(item, winner, &argument, &mut lines),
            Ending::Concurrent { item, player, state } => {
                self.explain_state(item, player, state, budget, &mut lines)?
            }
        }
        Ok(lines)
    }

    fn fact(&self, fact: &Fact) -> String {
        let variable = &self.program()[fact.variable];
        let (parts, ty, element) = locate_leaf(&variable.ty, fact.leaf);
        let name = parts
            .into_iter()
            .fold(variable.name.clone(), |name, (ty, position)| name + &render::accessor(ty, position));
        let bound = |shift: i64| render::brief(&Value::Scalar(fact.bound + shift), ty);
        match (ty, fact.holds) {
            (Type::Set(member), holds) => format!(
                "`{} {} {name}`",
                render::brief(&Value::at(element, member), member),
                if holds { "in" } else { "notin" }
            ),
            (Type::Bool, true) => format!("`{name}`"),
            (Type::Bool, false) => format!("`not {name}`"),
            (_, true) => format!("`{name} >= {}`", bound(0)),
            (Type::Range(_), false) => format!("`{name} <= {}`", bound(-1)),
            (_, false) => format!("`not {name} >= {}`", bound(0)),
        }
    }

    fn explain_system(&self, argument: &Argument<Fact>, lines: &mut Vec<String>) {
        let program = self.program();
        let step_of = steps(argument, lines, |fact, supports, more| {
            let by = fact.by.map_or(String::new(), |operand| {
                format!(", by `{}`", render::excerpt(self.source(program[operand].span), 60))
            });
            match list(supports.iter().map(|support| self.fact(support)), more, "and") {
                none if none.is_empty() => format!("{} outright{by}", self.fact(fact)),
                supports => format!("{} because {supports}{by}", self.fact(fact)),
            }
        });
        let Some(outermost) =
            argument.cycle.iter().map(|claim| &argument.claims[claim]).min_by_key(|fact| fact.nesting)
        else {
            return lines.push(without_loop(argument, "Every chain of reasons ends, so no fixpoint has to decide."));
        };
        let verdict = match outermost.sign {
            Sign::Nu => "a greatest fixpoint keeps whatever supports itself",
            Sign::Mu => "a least fixpoint admits nothing that only supports itself",
        };
        let (sign, name) = (render::keyword(outermost.sign), &program[outermost.variable].name);
        lines
            .push(format!("{} Its outermost fixpoint is `{sign} {name}`, and {verdict}.", closing(argument, &step_of)));
        lines.extend(other_branches(argument));
    }

    fn explain_game(&self, item: ItemId, winner: Player, argument: &Argument<Position>, lines: &mut Vec<String>) {
        let model = self.program().model(item);
        let name = |position: &Position| {
            format!("`{}`", render::brief(&Value::at(position.vertex.into(), &model.vertex), &model.vertex))
        };
        lines.push(format!("{winner} wins from {}:", name(&argument.claims[&0])));
        let step_of = steps(argument, lines, |position, moves, more| {
            let action = match list(moves.iter().map(|next| name(next)), more, "or") {
                none if none.is_empty() => "cannot move, and loses".to_owned(),
                next if position.owner == winner => format!("moves to {next}"),
                next => format!("can only move to {next}"),
            };
            format!("at {} (priority {}), {} {action}", name(position), position.priority, position.owner)
        });
        let priorities = argument.cycle.iter().map(|claim| argument.claims[claim].priority);
        let (extreme, Some(priority)) =
            (if model.min_parity { ("lowest", priorities.min()) } else { ("highest", priorities.max()) })
        else {
            return lines.push(format!("Every play ends where {} cannot move.", winner.opponent()));
        };
        lines.push(format!(
            "{} Its {extreme} priority is {priority}, so {winner} wins it.",
            closing(argument, &step_of)
        ));
        lines.extend(other_branches(argument));
    }

    fn explain_state(
        &self,
        item: ItemId,
        player: Player,
        state: u32,
        budget: &Budget,
        lines: &mut Vec<String>,
    ) -> Evaluated<()> {
        let model = self.program().model(item);
        let listed = self.solver(budget).listed_model(item, &trace::label)?;
        let Some((game, moves)) = listed.and_then(Model::as_concurrent).zip(model.moves()) else {
            return Ok(());
        };
        let value = Value::at(state.into(), &model.vertex);
        for whose in [player, player.opponent()] {
            let mut best = None;
            for mode in [Mode::Limit, Mode::Almost, Mode::Sure] {
                best = self
                    .solver(budget)
                    .query(item, &Query::Region(whose, mode))?
                    .contains(&value, &model.vertex)
                    .then_some(mode)
                    .or(best);
            }
            let (word, meaning) = concurrent::standing(best);
            lines.push(format!(
                "{whose}'s standing at `{}` is {word}: {meaning}.",
                render::brief(&value, &model.vertex)
            ));
            let Some(mode) = best else { continue };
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

/// Writes the shown steps, and gives the number of each with its claim.
fn steps<C>(
    argument: &Argument<C>,
    lines: &mut Vec<String>,
    describe: impl Fn(&C, &[&C], usize) -> String,
) -> Vec<(usize, usize)> {
    let mut numbers = Vec::new();
    for (place, &claim) in argument.shown.iter().enumerate() {
        let skipped = argument.gap.filter(|(at, _)| *at <= place);
        if let Some((_, count)) = skipped.filter(|(at, _)| *at == place) {
            lines.push(format!("     … {}", render::counted(count, "more step")));
        }
        let number = place + 1 + skipped.map_or(0, |(_, count)| count);
        let (supports, more) = argument.shown_supports(claim);
        lines.push(format!("{number:>3}. {}", describe(&argument.claims[&claim], &supports, more)));
        numbers.push((claim, number));
    }
    numbers
}

/// Says which steps form the loop.
fn closing<C>(argument: &Argument<C>, step_of: &[(usize, usize)]) -> String {
    let length = argument.cycle.len();
    let last =
        step_of.iter().find(|(claim, _)| Some(claim) == argument.cycle.last()).map_or(length, |(_, number)| *number);
    if length == 1 {
        format!("Step {last} closes a loop on itself.")
    } else {
        format!("Step {last} closes a loop back to step {}.", last + 1 - length)
    }
}

fn without_loop<C>(argument: &Argument<C>, when_complete: &str) -> String {
    match argument.is_complete() {
        true if argument.shown.len() + argument.gap.map_or(0, |(_, count)| count) < argument.size => {
            format!("{when_complete} This is one chain among {} steps.", argument.size)
        }
        true => when_complete.to_owned(),
        false => "The argument goes on; ask about its last step to follow it further.".to_owned(),
    }
}

fn other_branches<C>(argument: &Argument<C>) -> Option<String> {
    let branches = argument.supports.iter().any(|supports| supports.len() > 1);
    branches.then(|| "Every other branch ends too, or closes a loop that is decided the same way.".to_owned())
}

fn list(items: impl Iterator<Item = String>, more: usize, conjunction: &str) -> String {
    let mut items: Vec<String> = items.chain((more > 0).then(|| format!("{more} more"))).collect();
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} {conjunction} {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}
