//! The one place that knows oxidd. Every operation polls the budget, and running out of nodes is a `Stop`.

use crate::budget::{Budget, Stop, system_grants};
use crate::engine::Size;
use crate::runtime::with_stack;
use oxidd::bcdd::{BCDDFunction, BCDDManagerRef};
use oxidd::util::num::F64;
use oxidd::util::{AllocResult, SatCountCache};
use oxidd::{
    BooleanFunction, BooleanFunctionQuant, BooleanOperator, Function, FunctionSubst, HasLevel, Manager, ManagerRef,
    Subst,
};
use rustc_hash::FxBuildHasher;
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};

pub(crate) type Bdd = BCDDFunction;
/// Variables are never reordered, so this is also the level.
pub(crate) type Variable = u32;
/// Replaces some variables, all at once. oxidd caches results for as long as the same one is used.
pub(crate) type Renaming = Subst<Bdd>;
/// A name of the caller's choice, and the variables that some diagrams test.
type Placed = (u32, Vec<Variable>);

pub(crate) const MAX_VARIABLES: usize = 1 << 16;
const MAX_NODES: u64 = 1 << 28;
/// A node, its place in a hash table that has just doubled, and its share of the cache.
const BYTES_PER_NODE: u64 = 48;
/// Garbage is collected once there are this many nodes, and later whenever the survivors have tripled. A collection
/// empties the cache of operations, which costs a fixpoint far more than the collecting does.
const FIRST_COLLECTION: usize = 1 << 23;
/// oxidd recurses once per level, and an operation may start a second one.
const STACK_PER_VARIABLE: usize = 2048;
/// Sets the stack of oxidd's worker thread, which nfe gives no work.
const WORKER_STACK_VARIABLE: &str = "OXIDD_STACK_SIZE";
const DEFAULT_WORKER_STACK: u64 = 1 << 30;

pub(crate) struct Bdds {
    manager: BCDDManagerRef,
    budget: Budget,
    capacity: u64,
    variables: Vec<Bdd>,
    constants: [Bdd; 2],
    operations: Cell<u64>,
    next_collection: Cell<usize>,
    /// Diagrams that a later question may need again.
    pub kept: RefCell<FxHashMap<Placed, Vec<Bdd>>>,
}

impl Bdds {
    /// At most `MAX_VARIABLES`.
    pub fn new(variables: usize, budget: &Budget) -> Result<Bdds, Stop> {
        let wanted = budget.memory_limit().map_or(MAX_NODES, |bytes| MAX_NODES.min(bytes / BYTES_PER_NODE));
        let worker_stack = std::env::var(WORKER_STACK_VARIABLE)
            .ok()
            .and_then(|bytes| bytes.parse().ok())
            .unwrap_or(DEFAULT_WORKER_STACK);
        // oxidd takes its address space up front, and panics if the system refuses.
        let capacity = (0..8)
            .map(|halvings| wanted >> halvings)
            .find(|nodes| system_grants(worker_stack.saturating_add(nodes * BYTES_PER_NODE)));
        let capacity = capacity
            .ok_or_else(|| Stop::too_large("there is no address space for decision diagrams", "raise `ulimit -v`"))?;
        // Clearing a large cache would be most of the work for a small model.
        let cache = (1u64 << (10 + variables / 4).min(22)).min(capacity / 8).max(1);
        let manager = oxidd::bcdd::new_manager(capacity as usize, cache as usize, 1);
        let (variables, constants) = manager.with_manager_exclusive(|manager| {
            let numbers = manager.add_vars(variables as u32);
            (
                numbers.map(|number| Bdd::var(manager, number)).collect::<AllocResult<_>>(),
                [Bdd::f(manager), Bdd::t(manager)],
            )
        });
        let variables = variables.map_err(|_| out_of_nodes(capacity))?;
        let next_collection = Cell::new(FIRST_COLLECTION.min(capacity as usize / 2));
        Ok(Bdds {
            manager,
            budget: budget.clone(),
            capacity,
            variables,
            constants,
            operations: Cell::new(0),
            kept: RefCell::default(),
            next_collection,
        })
    }

    pub fn variables(&self) -> usize {
        self.variables.len()
    }

    /// Puts further work under another budget.
    pub fn charge_to(&mut self, budget: &Budget) {
        self.budget = budget.clone();
    }

    pub fn operations(&self) -> u64 {
        self.operations.get()
    }

    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    fn with_stack<T>(&self, operation: impl FnOnce() -> T) -> T {
        with_stack((64 << 10) + self.variables.len() * STACK_PER_VARIABLE, operation)
    }

    fn run(&self, operation: impl Fn() -> AllocResult<Bdd>) -> Result<Bdd, Stop> {
        self.budget.spend(2048)?;
        self.operations.set(self.operations.get() + 1);
        if self.manager.with_manager_shared(|manager| manager.approx_num_inner_nodes()) > self.next_collection.get() {
            self.collect_garbage();
        }
        self.with_stack(&operation).or_else(|_| {
            self.budget.poll()?;
            // A second try is worth it only if the first had much less than all the room.
            let had_little_room = self.next_collection.get() as u64 > self.capacity / 8;
            self.collect_garbage();
            had_little_room
                .then(|| self.with_stack(&operation).ok())
                .flatten()
                .ok_or_else(|| out_of_nodes(self.capacity))
        })
    }

    fn collect_garbage(&self) {
        let survivors = self.manager.with_manager_shared(|manager| {
            manager.gc();
            manager.num_inner_nodes()
        });
        self.next_collection.set(FIRST_COLLECTION.min(self.capacity as usize / 2).max(3 * survivors));
    }

    pub fn constant(&self, truth: bool) -> Bdd {
        self.constants[usize::from(truth)].clone()
    }

    pub fn as_constant(&self, f: &Bdd) -> Option<bool> {
        self.constants.iter().position(|constant| constant == f).map(|position| position == 1)
    }

    pub fn is_false(&self, f: &Bdd) -> bool {
        *f == self.constants[0]
    }

    pub fn variable(&self, variable: Variable) -> &Bdd {
        &self.variables[variable as usize]
    }

    /// With complemented edges, this makes no node.
    pub fn not(&self, f: &Bdd) -> Result<Bdd, Stop> {
        f.not().map_err(|_| out_of_nodes(self.capacity))
    }

    pub fn and(&self, f: &Bdd, g: &Bdd) -> Result<Bdd, Stop> {
        match (self.as_constant(f), self.as_constant(g)) {
            (Some(false), _) | (_, Some(true)) => Ok(f.clone()),
            (Some(true), _) | (_, Some(false)) => Ok(g.clone()),
            _ => self.run(|| f.and(g)),
        }
    }

    pub fn or(&self, f: &Bdd, g: &Bdd) -> Result<Bdd, Stop> {
        match (self.as_constant(f), self.as_constant(g)) {
            (Some(true), _) | (_, Some(false)) => Ok(f.clone()),
            (Some(false), _) | (_, Some(true)) => Ok(g.clone()),
            _ => self.run(|| f.or(g)),
        }
    }

    pub fn minus(&self, f: &Bdd, g: &Bdd) -> Result<Bdd, Stop> {
        if self.is_false(f) || self.is_false(g) { Ok(f.clone()) } else { self.and(f, &self.not(g)?) }
    }

    pub fn xor(&self, f: &Bdd, g: &Bdd) -> Result<Bdd, Stop> {
        match (self.is_false(f), self.is_false(g)) {
            (_, true) => Ok(f.clone()),
            (true, _) => Ok(g.clone()),
            _ => self.run(|| f.xor(g)),
        }
    }

    pub fn ite(&self, condition: &Bdd, then: &Bdd, otherwise: &Bdd) -> Result<Bdd, Stop> {
        match self.as_constant(condition) {
            Some(truth) => Ok(if truth { then } else { otherwise }.clone()),
            None if then == otherwise => Ok(then.clone()),
            None => self.run(|| condition.ite(then, otherwise)),
        }
    }

    /// The conjunction of `variables`, which is how quantifiers take them.
    pub fn cube(&self, variables: &[Variable]) -> Result<Bdd, Stop> {
        let mut sorted = variables.to_vec();
        sorted.sort_unstable();
        sorted.iter().rev().try_fold(self.constant(true), |cube, &variable| self.and(self.variable(variable), &cube))
    }

    /// The relational product: `f` and `g` hold for some values of the variables of `cube`.
    pub fn exists_and(&self, cube: &Bdd, f: &Bdd, g: &Bdd) -> Result<Bdd, Stop> {
        if self.is_false(f) || self.is_false(g) {
            Ok(self.constant(false))
        } else {
            self.run(|| f.apply_exists(BooleanOperator::And, g, cube))
        }
    }

    /// `f` with a variable fixed.
    pub fn cofactor(&self, f: &Bdd, variable: Variable, truth: bool) -> Result<Bdd, Stop> {
        let literal = if truth { self.variable(variable).clone() } else { self.not(self.variable(variable))? };
        self.run(|| f.restrict(&literal))
    }

    pub fn renaming(&self, from: &[Variable], to: &[Variable]) -> Renaming {
        Subst::new(from.to_vec(), to.iter().map(|&variable| self.variable(variable).clone()).collect())
    }

    pub fn substitute(&self, f: &Bdd, renaming: &Renaming) -> Result<Bdd, Stop> {
        if self.as_constant(f).is_some() { Ok(f.clone()) } else { self.run(|| f.substitute(renaming)) }
    }

    /// The first variable that `f` tests, and what is left if it is false or true.
    pub(super) fn split(&self, f: &Bdd) -> Option<(Variable, [Bdd; 2])> {
        let (high, low) = f.cofactors()?;
        Some((f.with_manager_shared(|manager, edge| manager.get_node(edge).unwrap_inner().level()), [low, high]))
    }

    /// The elements of a set that may test `width` variables, in floating point.
    pub fn rough_count(&self, set: &Bdd, width: usize) -> f64 {
        self.with_stack(|| set.sat_count::<F64, FxBuildHasher>(width as u32, &mut SatCountCache::default()).0)
    }

    /// An upper bound on the elements of some sets, each given with the number of variables it may test.
    pub(super) fn size<'s>(&self, sets: impl Iterator<Item = (&'s Bdd, usize)>) -> Size {
        /// Floating point counts up to about 2^1000.
        const COUNTABLE: usize = 900;
        let (mut total, mut widest, mut number) = (0f64, 0, 0u32);
        for (set, width) in sets.filter(|(set, _)| !self.is_false(set)) {
            (widest, number) = (widest.max(width), number + 1);
            if width <= COUNTABLE {
                total += self.rough_count(set, width);
            }
        }
        match total {
            _ if widest > COUNTABLE => Size::with_bits(widest as u32 + number.ilog2() + 2),
            ..1e15 => Size::exact(total.ceil() as u64),
            _ => Size::with_bits(total.log2() as u32 + 2),
        }
    }

    /// The set of one row.
    pub fn of_row(&self, variables: &[Variable], row: &[bool]) -> Result<Bdd, Stop> {
        let mut literals: Vec<(Variable, bool)> = variables.iter().copied().zip(row.iter().copied()).collect();
        literals.sort_unstable();
        literals.into_iter().rev().try_fold(self.constant(true), |lower, (variable, truth)| match truth {
            true => self.and(self.variable(variable), &lower),
            false => self.minus(&lower, self.variable(variable)),
        })
    }

    /// The set of `rows`, whose bits, from the highest down, are the values of `variables`. At most 128 of them.
    pub fn of_rows(&self, variables: &[Variable], rows: impl Iterator<Item = u128>) -> Result<Bdd, Stop> {
        let mut by_level: Vec<(Variable, usize)> = variables.iter().rev().copied().zip(0..).collect();
        by_level.sort_unstable();
        let mut keys = Vec::new();
        for row in rows {
            self.budget.spend(variables.len() as u64)?;
            keys.push(by_level.iter().fold(0, |key, (_, shift)| key << 1 | row >> shift & 1));
        }
        keys.sort_unstable();
        self.of_sorted(&by_level, &keys)
    }

    fn of_sorted(&self, levels: &[(Variable, usize)], keys: &[u128]) -> Result<Bdd, Stop> {
        let Some(((variable, _), lower)) = levels.split_first().filter(|_| !keys.is_empty()) else {
            return Ok(self.constant(!keys.is_empty()));
        };
        let (clear, set) = keys.split_at(keys.partition_point(|key| key >> lower.len() & 1 == 0));
        self.ite(self.variable(*variable), &self.of_sorted(lower, set)?, &self.of_sorted(lower, clear)?)
    }
}

fn out_of_nodes(capacity: u64) -> Stop {
    Stop::too_large(
        format!("the decision diagrams need more room than {capacity} nodes"),
        "allow more with `--max-memory`, or the setting `nfe.maxMemory`; products of two variables, and conditions on far-apart \
         entries of a map, make diagrams large",
    )
}
