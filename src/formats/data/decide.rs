//! Explores again and again, with finer cases and more values, until the doubts no longer decide who wins the start.

use super::Parameterised;
use super::doubt::{Cause, Doubt, PENDING};
use super::explore::{Exploration, Explorer};
use super::moves::Purpose;
use super::refine::Refinement;
use crate::budget::{Budget, Stop};
use crate::engine::{Settings, Stats};
use crate::formats::{InputError, NamedGame};
use crate::game::{self, Lts, ParityGame, Player};
use fixedbitset::FixedBitSet;

/// What is left of the search once it has the game.
pub(crate) struct Instances<'a> {
    pub(super) explorer: Explorer<'a>,
    /// The vertices whose winner hangs on a doubt, which the start's does not.
    undecided: FixedBitSet,
    pub warning: Option<InputError>,
}

enum Outcome {
    Decided(ParityGame, FixedBitSet),
    /// With the doubts that matter, those near the start first.
    Undecided(Vec<Doubt>),
}

impl Parameterised {
    /// A game in which Even wins vertex 0 exactly if the formula holds in the model's initial state.
    pub fn instantiate<'a>(
        &'a self,
        model: &Lts,
        budget: &'a Budget,
    ) -> Result<(ParityGame, Instances<'a>), InputError> {
        let mut explorer = Explorer::new(self, model, Purpose::Game, budget)?;
        let outcome = explorer.decide().map_err(|stop| explorer.blame_growth(stop))?;
        match outcome {
            Outcome::Decided(game, undecided) => {
                Ok((game, Instances { explorer, undecided, warning: self.doubt_of_open_sorts(model, budget)? }))
            }
            Outcome::Undecided(doubts) => Err(explorer.refusal(&doubts)),
        }
    }

    /// The same game, by whichever way is quickest, and a warning if it rests on the values that open sorts show.
    pub fn game(&self, model: &Lts, budget: &Budget) -> Result<(NamedGame, Option<InputError>), InputError> {
        if !self.has_data() {
            return Ok((self.skeleton.product(model, budget)?, None));
        }
        self.instantiate(model, budget).map(|(game, instances)| (NamedGame::new(game, 0), instances.warning))
    }

    /// The game of a system, in which each instance whose value is certain bears its name.
    pub(in crate::formats) fn system_game(
        &self,
        budget: &Budget,
    ) -> Result<(NamedGame, Option<InputError>), InputError> {
        let model = Lts::of_one_state(Vec::new());
        let (game, Instances { explorer, undecided, warning }) = self.instantiate(&model, budget)?;
        let name =
            |vertex: u32| if undecided.contains(vertex as usize) { String::new() } else { explorer.name(vertex) };
        let names = game.vertices().map(name);
        Ok((NamedGame::new(game, 0).with_labels(names), warning))
    }

    /// A warning, unless the answer is the same whatever further values the open sorts have.
    pub(super) fn doubt_of_open_sorts(&self, model: &Lts, budget: &Budget) -> Result<Option<InputError>, InputError> {
        let Some(first) = self.data.first_open_quantifier else { return Ok(None) };
        let mut explorer = Explorer::new(self, model, Purpose::Game, budget)?;
        explorer.evaluator.is_open = true;
        let Outcome::Undecided(doubts) = explorer.decide().map_err(|stop| explorer.blame_growth(stop))? else {
            return Ok(None);
        };
        let further = doubts.into_iter().find(|doubt| matches!(doubt.cause, Cause::Further(..)));
        Ok(Some(self.data.explain(further.unwrap_or(Doubt { cause: Cause::Further(first.0, first.1), line: 0 }))))
    }
}

impl Explorer<'_> {
    fn decide(&mut self) -> Result<Outcome, Stop> {
        let (mut refinement, mut doubts, mut is_first) = (Refinement::default(), Vec::new(), true);
        while let Some(exploration) = self.explore_within(refinement.work_limit)? {
            if exploration.doubtful.is_empty() {
                return Ok(Outcome::Decided(exploration.game, FixedBitSet::new()));
            }
            // The first hints mostly remove all doubts, so it is not worth solving the game that gave them.
            if !(std::mem::take(&mut is_first) && exploration.has_learnt) {
                match self.solve_both_ways(&exploration)? {
                    Outcome::Undecided(own) => doubts = own,
                    decided => return Ok(decided),
                }
            }
            let has = |is_cause: fn(Cause) -> bool| doubts.iter().any(|doubt| is_cause(doubt.cause));
            let is_unbounded = doubts.is_empty() || has(|cause| matches!(cause, Cause::Unbounded(_)));
            if is_unbounded && refinement.split_further(self, exploration) {
                continue;
            } else if !has(|cause| matches!(cause, Cause::Growing(_)))
                || !refinement.allow_more_values(self, is_unbounded)
            {
                break;
            }
        }
        Ok(Outcome::Undecided(doubts))
    }

    fn solve_both_ways(&self, exploration: &Exploration) -> Result<Outcome, Stop> {
        let solve = |favoured| {
            let game = exploration.favouring(favoured);
            game::winners(&game, &Settings::default(), &mut Stats::default(), self.budget).map(|won| (game, won))
        };
        let ((harsh, surely), (lenient, possibly)) = (solve(Player::Odd)?, solve(Player::Even)?);
        let mut undecided = possibly.clone();
        undecided.difference_with(&surely);
        if !undecided.contains(0) {
            // The winner's strategy there needs no doubtful move.
            return Ok(Outcome::Decided(if surely.contains(0) { harsh } else { lenient }, undecided));
        }
        let (mut doubts, mut reached, mut next) = (Vec::new(), vec![0], 0);
        undecided.remove(0);
        while let Some(&vertex) = reached.get(next) {
            next += 1;
            let is_of_use = |target: u32| match exploration.game.owner(vertex) {
                Player::Even => possibly.contains(target as usize),
                Player::Odd => !surely.contains(target as usize),
            };
            let doubtful = exploration.doubtful_from(vertex).iter().filter(|own| is_of_use(own.target));
            doubts.extend(doubtful.clone().map(|own| own.doubt));
            for target in exploration.game.successors(vertex).iter().copied().chain(doubtful.map(|own| own.target)) {
                if undecided.contains(target as usize) {
                    undecided.remove(target as usize);
                    reached.push(target);
                }
            }
        }
        Ok(Outcome::Undecided(doubts))
    }

    pub(super) fn refusal(&self, doubts: &[Doubt]) -> InputError {
        let growth = |doubt: &Doubt| {
            if let Cause::Growing(slot) = doubt.cause { Some(self.taken[slot as usize].len()) } else { None }
        };
        // Any other doubt may be why a parameter grows.
        let other = doubts.iter().find(|doubt| growth(doubt).is_none());
        let doubt = other.or(doubts.iter().max_by_key(|doubt| growth(doubt))).unwrap_or(&PENDING);
        let mut error = self.evaluator.data.explain(*doubt);
        if let Some(count) = growth(doubt) {
            error.message +=
                &format!(": the limit is reached with {count} values, in a game of {} vertices", self.positions.len());
        }
        error
    }

    pub(super) fn blame_growth(&self, stop: Stop) -> InputError {
        let Some((slot, count)) = self.fastest_growing().filter(|_| stop != Stop::Cancelled) else {
            return stop.into();
        };
        let data = self.evaluator.data;
        let message = format!("{stop}, and {} had grown to {count} values", data.parameter(slot));
        InputError { message, line: Some(data.variable(slot).line.into()), ..stop.into() }
    }
}
