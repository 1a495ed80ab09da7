//! Just enough of binary decision diagrams for guards, acceptance conditions, and the controllers made from them.
//!
//! A library's manager starts threads and claims its memory up front, which costs more than reading a whole game.
//! These grow on demand and poll the budget.

use crate::budget::{Budget, Stop};
use crate::runtime::deeper;
use rustc_hash::FxHashMap;

const MAX_NODES: usize = 1 << 23;

/// Equal functions are equal values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Bdd(u32);

pub(crate) const FALSE: Bdd = Bdd(0);
pub(crate) const TRUE: Bdd = Bdd(1);

/// Lower variables are tested first; the constants have the highest.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    variable: u32,
    branches: [Bdd; 2],
}

pub(crate) struct Bdds<'a> {
    nodes: Vec<Node>,
    unique: FxHashMap<Node, Bdd>,
    choices: FxHashMap<[Bdd; 3], Bdd>,
    /// The results of `exists_from`.
    projections: FxHashMap<(Bdd, u32), Bdd>,
    /// The steps taken so far, which are the same on every machine.
    pub work: u64,
    most_work: u64,
    pub budget: &'a Budget,
}

impl<'a> Bdds<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        let nodes = [FALSE, TRUE].map(|constant| Node { variable: u32::MAX, branches: [constant; 2] }).to_vec();
        let (unique, choices, projections) = Default::default();
        Bdds { nodes, unique, choices, projections, work: 0, most_work: u64::MAX, budget }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Forgets all diagrams that were made since there were `length` nodes.
    pub fn truncate(&mut self, length: usize) {
        self.nodes.truncate(length);
        self.unique.retain(|_, f| (f.0 as usize) < length);
        self.choices.clear();
        self.projections.clear();
    }

    /// Gives up on `work` after `allowance` steps.
    pub fn within<T>(
        &mut self,
        allowance: u64,
        work: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        self.most_work = self.work.saturating_add(allowance);
        let result = work(self);
        let is_spent = self.work > std::mem::replace(&mut self.most_work, u64::MAX);
        result.map(Some).or_else(|stop| if is_spent { Ok(None) } else { Err(stop) })
    }

    fn node(&mut self, variable: u32, branches: [Bdd; 2]) -> Result<Bdd, Stop> {
        self.budget.spend(1)?;
        self.work += 1;
        if self.work > self.most_work {
            return Err(Stop::Cancelled);
        } else if branches[0] == branches[1] {
            return Ok(branches[0]);
        }
        if self.nodes.len() == MAX_NODES {
            let what = format!("the conditions of this automaton need over {MAX_NODES} decision-diagram nodes");
            return Err(Stop::too_large(what, "it has too many propositions that depend on each other"));
        }
        let node = Node { variable, branches };
        Ok(*self.unique.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            Bdd(self.nodes.len() as u32 - 1)
        }))
    }

    pub fn variable(&mut self, variable: u32) -> Result<Bdd, Stop> {
        self.node(variable, [FALSE, TRUE])
    }

    /// The first variable that `f` tests, or `u32::MAX`.
    pub fn top(&self, f: Bdd) -> u32 {
        self.nodes[f.0 as usize].variable
    }

    /// `f` with a variable that is not below its top set to `value`.
    pub fn branch(&self, f: Bdd, variable: u32, value: bool) -> Bdd {
        if self.top(f) == variable { self.nodes[f.0 as usize].branches[usize::from(value)] } else { f }
    }

    /// If `f` then `g` else `h`.
    pub fn choose(&mut self, f: Bdd, g: Bdd, h: Bdd) -> Result<Bdd, Stop> {
        self.work += 1;
        match (f, g, h) {
            (TRUE, ..) => return Ok(g),
            (FALSE, ..) => return Ok(h),
            (_, TRUE, FALSE) => return Ok(f),
            _ if g == h => return Ok(g),
            _ if let Some(&known) = self.choices.get(&[f, g, h]) => return Ok(known),
            _ => {}
        }
        let top = self.top(f).min(self.top(g)).min(self.top(h));
        let mut branches = [FALSE; 2];
        for value in [false, true] {
            let [f, g, h] = [f, g, h].map(|operand| self.branch(operand, top, value));
            branches[usize::from(value)] = deeper(|| self.choose(f, g, h))?;
        }
        let result = self.node(top, branches)?;
        if self.choices.len() == MAX_NODES {
            self.choices.clear();
        }
        self.choices.insert([f, g, h], result);
        Ok(result)
    }

    pub fn not(&mut self, f: Bdd) -> Result<Bdd, Stop> {
        self.choose(f, FALSE, TRUE)
    }

    pub fn and(&mut self, f: Bdd, g: Bdd) -> Result<Bdd, Stop> {
        self.choose(f, g, FALSE)
    }

    pub fn or(&mut self, f: Bdd, g: Bdd) -> Result<Bdd, Stop> {
        self.choose(f, TRUE, g)
    }

    pub fn minus(&mut self, f: Bdd, g: Bdd) -> Result<Bdd, Stop> {
        self.choose(g, FALSE, f)
    }

    /// The conjunction if `all`, or else the disjunction. Halving keeps long lists from taking quadratic time.
    pub fn join(&mut self, all: bool, operands: &[Bdd]) -> Result<Bdd, Stop> {
        let (left, right) = match *operands {
            [] => return Ok(if all { TRUE } else { FALSE }),
            [only] => return Ok(only),
            _ => operands.split_at(operands.len() / 2),
        };
        let (left, right) = (self.join(all, left)?, self.join(all, right)?);
        if all { self.and(left, right) } else { self.or(left, right) }
    }

    pub fn restrict(&mut self, f: Bdd, variable: u32, value: bool) -> Result<Bdd, Stop> {
        self.restrict_with(f, variable, value, &mut FxHashMap::default())
    }

    fn restrict_with(
        &mut self,
        f: Bdd,
        variable: u32,
        value: bool,
        done: &mut FxHashMap<Bdd, Bdd>,
    ) -> Result<Bdd, Stop> {
        if self.top(f) >= variable {
            return Ok(self.branch(f, variable, value));
        } else if let Some(&known) = done.get(&f) {
            return Ok(known);
        }
        let result = self.rebuild(f, |bdds, branch| bdds.restrict_with(branch, variable, value, done))?;
        done.insert(f, result);
        Ok(result)
    }

    fn rebuild(&mut self, f: Bdd, mut change: impl FnMut(&mut Self, Bdd) -> Result<Bdd, Stop>) -> Result<Bdd, Stop> {
        let Node { variable, mut branches } = self.nodes[f.0 as usize];
        for branch in &mut branches {
            *branch = deeper(|| change(self, *branch))?;
        }
        self.node(variable, branches)
    }

    /// Whether some values of the variables from `first` onwards satisfy `f`, as a function of the others.
    pub fn exists_from(&mut self, f: Bdd, first: u32) -> Result<Bdd, Stop> {
        if self.top(f) >= first {
            return Ok(if f == FALSE { FALSE } else { TRUE });
        } else if let Some(&known) = self.projections.get(&(f, first)) {
            return Ok(known);
        }
        let result = self.rebuild(f, |bdds, branch| bdds.exists_from(branch, first))?;
        self.projections.insert((f, first), result);
        Ok(result)
    }
}
