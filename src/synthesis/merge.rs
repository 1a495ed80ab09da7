//! Fewer states: two can be one if they agree on some outputs for all inputs, and so can the states that follow.
//!
//! The fewest are NP-hard to find. As in the red-blue learning of automata (Lang, Pearlmutter and Price), a core of
//! classes grows from the start, and a state that the core needs joins it only if it merges with none of them.

use super::machine::{Machine, Move, Ports, any_of, by_target};
use crate::budget::Stop;
use crate::formats::hoa::{Bdd, Bdds, FALSE, TRUE};
use fastrand::Rng;
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

struct Classes<'a, 'b> {
    bdds: &'a mut Bdds<'b>,
    first_output: u32,
    /// A class is named by its member that is its own parent.
    parents: Vec<u32>,
    /// What all members of a class can do.
    moves: Vec<Vec<Move>>,
    /// The union of those moves.
    allowed: Vec<Bdd>,
    is_core: Vec<bool>,
    refused: FxHashSet<[u32; 2]>,
    /// The merges of the current attempt, with what the surviving class could do before.
    undo: Vec<([u32; 2], Vec<Move>, Bdd)>,
}

/// Stops merging after `allowance` steps of the diagrams.
pub(super) fn merge(
    machine: &Machine,
    ports: &Ports,
    allowance: u64,
    random: &mut Rng,
    bdds: &mut Bdds,
) -> Result<Machine, Stop> {
    let (count, limit) = (machine.states.len(), bdds.work + allowance);
    let mut classes = Classes {
        allowed: machine.states.iter().map(|moves| any_of(moves, bdds)).collect::<Result<_, _>>()?,
        bdds,
        first_output: ports.first_output,
        parents: (0..count as u32).collect(),
        moves: machine.states.clone(),
        is_core: (0..count).map(|state| state == 0).collect(),
        refused: FxHashSet::default(),
        undo: Vec::new(),
    };
    let (is_eager, shuffles_core, shuffles_targets) = (random.bool(), random.u8(..3) == 0, random.bool());
    let (mut core, mut unfinished) = (vec![0], VecDeque::from([0]));
    'next: while let Some(&class) = unfinished.front() {
        let mut wanted = classes.wanted_by(classes.find(class))?;
        if wanted.is_empty() {
            unfinished.pop_front();
            continue;
        }
        if shuffles_targets {
            random.shuffle(&mut wanted);
        }
        for &newcomer in &wanted[..if is_eager { wanted.len() } else { 1 }] {
            if classes.bdds.work > limit {
                break;
            } else if shuffles_core {
                random.shuffle(&mut core);
            }
            for position in 0..core.len() {
                if let Some(changed) = classes.attempt([core[position], newcomer])? {
                    core.retain(|&class| classes.find(class) == class);
                    unfinished.extend(changed.into_iter().filter(|&class| classes.is_core[class as usize]));
                    continue 'next;
                }
            }
        }
        classes.is_core[wanted[0] as usize] = true;
        core.push(wanted[0]);
        unfinished.push_back(wanted[0]);
    }
    classes.quotient(machine)
}

impl Classes<'_, '_> {
    fn find(&self, mut state: u32) -> u32 {
        while self.parents[state as usize] != state {
            state = self.parents[state as usize];
        }
        state
    }

    fn by_class(&mut self, moves: &[Move]) -> Result<Vec<Move>, Stop> {
        let moves = moves.iter().map(|step| Move { target: step.target.map(|state| self.find(state)), ..*step });
        by_target(moves.collect::<Vec<_>>(), self.bdds)
    }

    fn moves_of(&mut self, class: u32) -> Result<Vec<Move>, Stop> {
        self.by_class(&self.moves[class as usize].clone())
    }

    fn stays_in_core(&self, step: &Move) -> bool {
        step.target.is_none_or(|class| self.is_core[class as usize])
    }

    fn unanswered(&mut self, moves: &[Move]) -> Result<Bdd, Stop> {
        let allowed = any_of(moves, self.bdds)?;
        let answered = self.bdds.exists_from(allowed, self.first_output)?;
        self.bdds.not(answered)
    }

    /// The classes outside the core that answer inputs to which `class` has no answer within it.
    fn wanted_by(&mut self, class: u32) -> Result<Vec<u32>, Stop> {
        let (inside, outside): (Vec<_>, _) =
            self.moves_of(class)?.into_iter().partition(|step| self.stays_in_core(step));
        let (open, mut wanted) = (self.unanswered(&inside)?, Vec::new());
        for step in outside {
            if self.bdds.and(open, step.guard)? != FALSE {
                wanted.extend(step.target);
            }
        }
        Ok(wanted)
    }

    /// Merges the pair and all that this implies, and returns the classes that grew; or else changes nothing.
    fn attempt(&mut self, pair: [u32; 2]) -> Result<Option<Vec<u32>>, Stop> {
        self.bdds.work += 1;
        if self.refused.contains(&pair) {
            return Ok(None);
        }
        let mut implied = VecDeque::from([pair]);
        while let Some(next) = implied.pop_front() {
            if !self.unite(next.map(|state| self.find(state)), &mut implied)? {
                while let Some(([kept, lost], moves, allowed)) = self.undo.pop() {
                    self.parents[lost as usize] = lost;
                    (self.moves[kept as usize], self.allowed[kept as usize]) = (moves, allowed);
                }
                self.refused.insert(pair);
                return Ok(None);
            }
        }
        Ok(Some(self.undo.drain(..).map(|([kept, _], ..)| kept).collect()))
    }

    fn may_agree(&mut self, pair: [u32; 2]) -> Result<bool, Stop> {
        let both = self.bdds.and(self.allowed[pair[0] as usize], self.allowed[pair[1] as usize])?;
        Ok(self.bdds.exists_from(both, self.first_output)? == TRUE)
    }

    fn unite(&mut self, [a, b]: [u32; 2], implied: &mut VecDeque<[u32; 2]>) -> Result<bool, Stop> {
        if a == b || !self.may_agree([a, b])? {
            return Ok(a == b);
        }
        let [kept, lost] = if self.is_core[b as usize] && !self.is_core[a as usize] { [b, a] } else { [a, b] };
        self.parents[lost as usize] = kept;
        let (ours, theirs) = (self.moves_of(kept)?, self.moves_of(lost)?);
        let mut moves = common(&ours, &theirs, self.bdds)?;
        let mut open = self.unanswered(&moves)?;
        // Where the two go to different classes, those must merge too.
        for our in &ours {
            let wanted = self.bdds.and(open, our.guard)?;
            for their in theirs.iter().take_while(|_| wanted != FALSE) {
                let (Some(first), Some(second)) = (our.target, their.target) else { continue };
                let guard = self.bdds.and(our.guard, their.guard)?;
                let inputs = self.bdds.exists_from(guard, self.first_output)?;
                if self.bdds.and(open, inputs)? != FALSE && self.may_agree([first, second])? {
                    open = self.bdds.minus(open, inputs)?;
                    moves.push(Move { guard, target: our.target });
                    implied.push_back([first, second]);
                }
            }
        }
        let allowed = any_of(&moves, self.bdds)?;
        let moves = std::mem::replace(&mut self.moves[kept as usize], moves);
        self.undo.push(([kept, lost], moves, std::mem::replace(&mut self.allowed[kept as usize], allowed)));
        Ok(open == FALSE)
    }

    /// Starts from the members' own moves, since one that was dropped may be common to them after later merges.
    fn quotient(mut self, machine: &Machine) -> Result<Machine, Stop> {
        let mut states = vec![vec![Move { guard: TRUE, target: None }]; machine.states.len()];
        for (state, moves) in machine.states.iter().enumerate() {
            let class = self.find(state as u32) as usize;
            if self.is_core[class] {
                let mut moves = self.by_class(moves)?;
                moves.retain(|step| self.stays_in_core(step));
                states[class] = common(&states[class], &moves, self.bdds)?;
            }
        }
        Ok(Machine::reached(&states, self.find(0), |_, _| true))
    }
}

/// What two states can both do. Each list has one move for a target, in their order.
fn common(ours: &[Move], theirs: &[Move], bdds: &mut Bdds) -> Result<Vec<Move>, Stop> {
    let guard_to = |moves: &[Move], target| {
        moves.binary_search_by_key(&target, |step| step.target).map_or(FALSE, |position| moves[position].guard)
    };
    let mut moves = Vec::new();
    for (one, other) in [(ours, theirs), (theirs, ours)] {
        for &Move { guard, target } in one {
            let agreeing = bdds.or(guard_to(other, target), guard_to(other, None))?;
            moves.push(Move { guard: bdds.and(guard, agreeing)?, target });
        }
    }
    by_target(moves, bdds)
}
