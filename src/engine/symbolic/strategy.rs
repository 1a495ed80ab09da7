//! A winning strategy as a relation, by peeling an attractor decomposition off the winning region.
//!
//! Each dominion that is peeled off takes one solving, and there are polynomially many.

use super::{Bdd, Bdds, Renaming, SymbolicGame};
use crate::budget::Stop;
use crate::engine::{Player, Settings, Stats};

struct Peeler<'a> {
    game: &'a SymbolicGame,
    bdds: &'a Bdds,
    player: Player,
    to_next: Renaming,
    next_cube: Bdd,
    /// Pairs of a vertex and a successor, any of which wins there.
    moves: Bdd,
}

impl SymbolicGame {
    /// One edge out of each vertex that the player owns in `region`, which is all that the player wins.
    pub fn strategy(
        &self,
        player: Player,
        region: Bdd,
        bdds: &Bdds,
        settings: &Settings,
        stats: &mut Stats,
    ) -> Result<Bdd, Stop> {
        let (to_next, next_cube) = (bdds.renaming(&self.current, &self.next), bdds.cube(&self.next)?);
        let mut peeler = Peeler { game: self, bdds, player, to_next, next_cube, moves: bdds.constant(false) };
        let mut descending: Vec<_> = self.priorities.iter().collect();
        descending.sort_by_key(|(priority, _)| std::cmp::Reverse(*priority));
        // The attractor to nothing is that to the opponent's dead ends.
        let mut dominions = vec![peeler.beyond_attractor(player, bdds.constant(false), &region)?];
        while let Some(dominion) = dominions.pop() {
            let parts = descending.iter().map(|(priority, having)| Ok((*priority, bdds.and(having, &dominion)?)));
            let mut present =
                parts.filter(|part: &Result<_, Stop>| !matches!(part, Ok((_, top)) if bdds.is_false(top)));
            let Some((priority, top)) = present.next().transpose()? else { continue };
            if Player::of((priority % 2) as u32) == player {
                peeler.allow(&peeler.owned(player, &top)?, &dominion)?;
                dominions.push(peeler.beyond_attractor(player, top, &dominion)?);
                continue;
            }
            let inner = peeler.beyond_attractor(player.opponent(), top, &dominion)?;
            let even = self.solve_within(&inner, bdds, settings, stats)?;
            let trap = if player == Player::Even { even } else { bdds.minus(&inner, &even)? };
            assert!(!bdds.is_false(&trap), "who wins a subgame wins part of it without the opponent's top priority");
            dominions.extend([peeler.beyond_attractor(player, trap.clone(), &dominion)?, trap]);
        }
        peeler.least_moves()
    }
}

impl Peeler<'_> {
    fn owned(&self, player: Player, among: &Bdd) -> Result<Bdd, Stop> {
        if player == Player::Even {
            self.bdds.and(among, &self.game.even)
        } else {
            self.bdds.minus(among, &self.game.even)
        }
    }

    fn predecessors(&self, targets: &Bdd) -> Result<Bdd, Stop> {
        self.bdds.exists_and(&self.next_cube, &self.game.edges, &self.bdds.substitute(targets, &self.to_next)?)
    }

    fn allow(&mut self, sources: &Bdd, targets: &Bdd) -> Result<(), Stop> {
        let bdds = self.bdds;
        let edges = bdds.and(&bdds.and(&self.game.edges, sources)?, &bdds.substitute(targets, &self.to_next)?)?;
        self.moves = bdds.or(&self.moves, &edges)?;
        Ok(())
    }

    /// What is left of a subgame without an attractor. Moves into one of the strategy's own player are noted.
    fn beyond_attractor(&mut self, whose: Player, mut attracted: Bdd, subgame: &Bdd) -> Result<Bdd, Stop> {
        let bdds = self.bdds;
        loop {
            let outside = bdds.minus(subgame, &attracted)?;
            let chosen = bdds.and(&self.owned(whose, &outside)?, &self.predecessors(&attracted)?)?;
            let forced = bdds.minus(&self.owned(whose.opponent(), &outside)?, &self.predecessors(&outside)?)?;
            if bdds.is_false(&chosen) && bdds.is_false(&forced) {
                return Ok(outside);
            } else if whose == self.player {
                self.allow(&chosen, &attracted)?;
            }
            attracted = bdds.or(&attracted, &bdds.or(&chosen, &forced)?)?;
        }
    }

    /// Bit by bit, a vertex keeps the successors that have the bit clear, if it has any.
    fn least_moves(self) -> Result<Bdd, Stop> {
        let bdds = self.bdds;
        self.game.next.iter().try_fold(self.moves.clone(), |moves, &bit| {
            let may_be_clear = bdds.exists_and(&self.next_cube, &moves, &bdds.not(bdds.variable(bit))?)?;
            bdds.minus(&moves, &bdds.and(&may_be_clear, bdds.variable(bit))?)
        })
    }
}
