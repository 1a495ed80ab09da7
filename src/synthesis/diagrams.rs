//! What synthesis needs of decision diagrams, beyond what reading an automaton does.

use crate::budget::Stop;
use crate::formats::hoa::{Bdd, Bdds, FALSE, TRUE};
use crate::runtime::deeper;
use fastrand::Rng;
use rustc_hash::FxHashMap;

impl Bdds<'_> {
    pub(super) fn branches(&self, f: Bdd, variable: u32) -> [Bdd; 2] {
        [false, true].map(|value| self.branch(f, variable, value))
    }

    /// True where the variables have these values, and `rest` holds. It is quickest if they ascend.
    pub(super) fn cube(
        &mut self,
        values: impl DoubleEndedIterator<Item = (u32, bool)>,
        rest: Bdd,
    ) -> Result<Bdd, Stop> {
        values.rev().try_fold(rest, |rest, (variable, value)| {
            let variable = self.variable(variable)?;
            if value { self.and(variable, rest) } else { self.minus(rest, variable) }
        })
    }

    /// `f` with the first variables set to `values`.
    pub(super) fn follow(&self, mut f: Bdd, values: &[bool]) -> Bdd {
        while let Some(&value) = values.get(self.top(f) as usize) {
            f = self.branch(f, self.top(f), value);
        }
        f
    }

    /// Values of the first `count` variables that leave `f` satisfiable. Short paths are as likely as wide ones.
    pub(super) fn example(&self, mut f: Bdd, count: u32, random: &mut Rng) -> Vec<bool> {
        let pick = |variable| {
            let value = random.bool();
            let value = value ^ (self.branch(f, variable, value) == FALSE);
            f = self.branch(f, variable, value);
            value
        };
        (0..count).map(pick).collect()
    }

    /// The value that `variable` has wherever `f` holds, if there is one.
    pub(super) fn implied(&mut self, f: Bdd, variable: u32) -> Result<Option<bool>, Stop> {
        for value in [false, true] {
            if self.restrict(f, variable, !value)? == FALSE {
                return Ok(Some(value));
            }
        }
        Ok(None)
    }

    /// `f` with the variables that `functions` has replaced by those.
    pub(super) fn compose(&mut self, f: Bdd, functions: &FxHashMap<u32, Bdd>) -> Result<Bdd, Stop> {
        self.compose_with(f, functions, &mut FxHashMap::default())
    }

    fn compose_with(
        &mut self,
        f: Bdd,
        functions: &FxHashMap<u32, Bdd>,
        done: &mut FxHashMap<Bdd, Bdd>,
    ) -> Result<Bdd, Stop> {
        if f == FALSE || f == TRUE {
            return Ok(f);
        } else if let Some(&known) = done.get(&f) {
            return Ok(known);
        }
        let top = self.top(f);
        let [low, high] = self.branches(f, top);
        let test = functions.get(&top).copied().map_or_else(|| self.variable(top), Ok)?;
        let low = if test == TRUE { FALSE } else { deeper(|| self.compose_with(low, functions, done))? };
        let high = if test == FALSE { FALSE } else { deeper(|| self.compose_with(high, functions, done))? };
        let result = self.choose(test, high, low)?;
        done.insert(f, result);
        Ok(result)
    }
}
