//! The stack of subgames that symbolic games and systems share.

use super::chain::Chain;
use super::sets::{Algebra, Vertices};
use crate::budget::Stop;
use crate::engine::{Arena, PerPlayer, Player, Removed, Settings, Size, Stats, Universal};

/// What sets a game apart from a system.
pub(super) trait Moves<'a> {
    type Error: From<Stop>;

    /// Whether attractors depend on who took what is out of play, as in a flowery subgame.
    const FLOWERY: bool;

    /// The number of variables that each part of a set may test.
    fn width(&self, part: usize) -> usize;

    fn top_priority(&self, subgame: &Vertices<'a>) -> Result<Option<u32>, Stop>;

    fn with_priority_from(&self, subgame: &Vertices<'a>, priority: u32) -> Result<Vertices<'a>, Stop>;

    /// `possible` is the subgame with all that Even has taken out of it.
    fn attractor(
        &mut self,
        player: Player,
        target: Vertices<'a>,
        subgame: &Vertices<'a>,
        possible: &Vertices<'a>,
    ) -> Result<Vertices<'a>, Self::Error>;
}

struct Stack<'a, M> {
    algebra: &'a Algebra<'a>,
    moves: M,
    in_play: Chain<'a>,
    /// What Odd has not taken. Its bottom ends as Even's region; a game needs no more of it than that.
    possible: Chain<'a>,
    /// Of the top subgame, until that changes.
    size: Option<Size>,
}

/// Even's region. `starts` are the players whose attractors to nothing are removed first.
pub(super) fn solve<'a, M: Moves<'a>>(
    algebra: &'a Algebra<'a>,
    moves: M,
    all: Vertices<'a>,
    starts: &[Player],
    (settings, stats): (&Settings, &mut Stats),
) -> Result<Vertices<'a>, M::Error> {
    let mut stack = Stack { algebra, moves, in_play: Chain::new(all.clone()), possible: Chain::new(all), size: None };
    let mut run = || {
        for &player in starts {
            let attractor = stack.attractor(player, stack.in_play.top.none())?;
            stack.remove(player, &attractor)?;
            stats.attractors += 1;
        }
        // Where all priorities favour one player, that player has all that the other could not take.
        match starts {
            [only] => Ok(stack.remove(only.opponent(), &stack.in_play.top.clone())?),
            _ => Universal::solve_arena(&mut stack, settings, stats, algebra.bdds.budget()),
        }
    };
    let outcome = run();
    stats.peak_sets = stats.peak_sets.max(algebra.peak());
    outcome.map(|()| stack.possible.top.clone())
}

impl<'a, M: Moves<'a>> Stack<'a, M> {
    fn attractor(&mut self, player: Player, target: Vertices<'a>) -> Result<Vertices<'a>, M::Error> {
        self.moves.attractor(player, target, &self.in_play.top, &self.possible.top)
    }

    fn remove(&mut self, player: Player, part: &Vertices<'a>) -> Result<(), Stop> {
        if player == Player::Odd && (M::FLOWERY || self.in_play.is_bottom()) {
            self.possible.shrink(part)?;
        }
        self.size = None;
        self.in_play.shrink(part)
    }

    fn take_top(&mut self) -> Result<Vertices<'a>, Stop> {
        if M::FLOWERY {
            self.possible.pop()?;
        }
        self.size = None;
        self.in_play.pop()
    }
}

impl<'a, M: Moves<'a>> Arena for Stack<'a, M> {
    type Error = M::Error;

    fn size(&mut self) -> Result<Size, M::Error> {
        let parts =
            self.in_play.top.parts.iter().enumerate().map(|(position, part)| (part, self.moves.width(position)));
        Ok(*self.size.get_or_insert_with(|| self.algebra.bdds.size(parts)))
    }

    fn top_priority(&mut self) -> Result<Option<u32>, M::Error> {
        Ok(self.moves.top_priority(&self.in_play.top)?)
    }

    fn push(&mut self, priority: u32) -> Result<(), M::Error> {
        self.duplicate()?;
        let target = self.moves.with_priority_from(&self.in_play.top, priority)?;
        if !target.is_empty() {
            let attractor = self.attractor(Player::of(priority), target)?;
            self.remove(Player::of(priority), &attractor)?;
        }
        Ok(())
    }

    fn pop(&mut self, player: Player) -> Result<Removed, M::Error> {
        let target = self.take_top()?;
        if target.is_empty() {
            return Ok(Removed::Nothing);
        }
        let attractor = self.attractor(player, target.clone())?;
        self.remove(player, &attractor)?;
        Ok(if attractor.parts == target.parts { Removed::Target } else { Removed::More })
    }

    fn duplicate(&mut self) -> Result<(), M::Error> {
        if M::FLOWERY {
            self.possible.push(self.possible.top.clone())?;
        }
        Ok(self.in_play.push(self.in_play.top.clone())?)
    }

    fn divide(&mut self, player: Player, remove: PerPlayer<bool>) -> Result<(), M::Error> {
        let own = self.take_top()?;
        let rest = self.in_play.top.minus(&own)?;
        for (whose, part) in [(player, own), (player.opponent(), rest)].into_iter().filter(|(whose, _)| remove[*whose])
        {
            self.remove(whose, &part)?;
        }
        Ok(())
    }
}
