//! The BDD route: which variable order a question gets, and the manager that it runs on.

use super::games::listed_region;
use super::listing::Listing;
use super::store::{Arena, Store};
use crate::budget::Budget;
use crate::engine::components;
use crate::engine::symbolic::{Bdds, MAX_VARIABLES};
use crate::eval::{Interpreter, Scope};
use crate::ir::{Item, ItemId, ItemKind, Program};
use crate::lower::bdd::{Layout, Outcome, answer_on_bdds};
use crate::runtime::lock;
use crate::value::{Answer, Evaluated, Failure, Question, catch_fault, unsuited};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

/// A manager is made with room for this many tracks, so that the next question is likely to fit in it.
const MIN_TRACKS: u32 = 4;

/// What the questions of one solver share.
#[derive(Default)]
pub(super) struct Workspace {
    /// `None` while it is in use, perhaps by an operation that has been given up on.
    manager: Option<Bdds>,
    /// By the last of their items, and their number.
    layouts: FxHashMap<(ItemId, usize), Arc<Layout>>,
}

/// The declarations that hand sets and maps to each other. They share a variable order, since changing that is costly.
///
/// One that nothing printed or asserted needs is in no group, and so has no say in any order but its own.
pub(super) struct Groups {
    leaders: Vec<Option<ItemId>>,
}

/// The items whose values or bodies `item` uses, numbers aside.
fn uses(program: &Program, item: ItemId) -> impl Iterator<Item = ItemId> {
    program
        .descendants(program[item].roots())
        .filter(|&node| !program[node].scalar)
        .filter_map(|node| program[node].op.item())
        .chain(program[item].spaces.iter().copied())
}

impl Groups {
    fn of(program: &Program) -> Groups {
        let is_wanted = |item: &Item| {
            !item.is_imported
                && !matches!(item.kind, ItemKind::Constant(_) | ItemKind::Function { .. } | ItemKind::Type)
        };
        let (mut wanted, mut links): (Vec<bool>, _) = (program.items.iter().map(is_wanted).collect(), Vec::new());
        for item in program.item_ids().rev() {
            for used in wanted[item.index()].then(|| uses(program, item)).into_iter().flatten() {
                wanted[used.index()] = true;
                links.extend([(item.0, used.0), (used.0, item.0)]);
            }
        }
        let (component, mut leaders) = (components(wanted.len(), &links), FxHashMap::default());
        let leader =
            |item: ItemId| wanted[item.index()].then(|| *leaders.entry(component[item.index()]).or_insert(item));
        Groups { leaders: program.item_ids().map(leader).collect() }
    }

    fn members(&self, program: &Program, item: ItemId) -> Option<Vec<ItemId>> {
        let leader = self.leaders[item.index()]?;
        Some(program.item_ids().filter(|other| self.leaders[other.index()] == Some(leader)).collect())
    }
}

/// An item with all that it needs, also through the functions on numbers.
fn with_needs(program: &Program, mut items: Vec<ItemId>) -> Vec<ItemId> {
    let mut all = BTreeSet::new();
    while let Some(item) = items.pop() {
        if all.insert(item) {
            items.extend(program.mentioned(program[item].roots()).chain(program[item].spaces.iter().copied()));
        }
    }
    all.into_iter().collect()
}

pub(super) fn answer_symbolically(
    listing: &Listing,
    workspace: &Mutex<Workspace>,
    item: ItemId,
    question: &Question,
) -> Evaluated<Vec<Answer>> {
    let (Store { program, settings, groups, .. }, budget) = (listing.store, listing.budget);
    if let Question::Region(item, query) = question
        && program.model(*item).listed().is_some()
    {
        return Ok(vec![listed_region(listing, *item, query, settings)?]);
    }
    let layout_of = |items: Vec<ItemId>| {
        let name = (items[items.len() - 1], items.len());
        let known = lock(workspace).layouts.get(&name).cloned();
        let layout =
            known.map_or_else(|| Layout::of(program, &with_needs(program, items), budget).map(Arc::new), Ok)?;
        Evaluated::Ok(lock(workspace).layouts.entry(name).or_insert(layout).clone())
    };
    let mut group = groups.get_or_init(|| Groups::of(program)).members(program, item);
    let mut tracks = Layout::tracks(program, &program[item].roots());
    loop {
        let layout = layout_of(group.clone().unwrap_or(vec![item]))?;
        let variables = layout.places() * tracks as usize;
        if variables > MAX_VARIABLES {
            if group.take().is_some() {
                continue;
            }
            return unsuited(format!(
                "with {tracks} copies of each bit, the types here take more than {MAX_VARIABLES} BDD variables; {} is the widest",
                layout.widest
            ));
        }
        let spare = lock(workspace).manager.take().filter(|bdds| bdds.variables() >= variables);
        let mut bdds =
            spare.map_or_else(|| Bdds::new(layout.places() * tracks.max(MIN_TRACKS) as usize, budget), Ok)?;
        bdds.charge_to(budget);
        let (before, mut interpreter) =
            (bdds.operations(), Interpreter::new(program, listing, budget, Scope::default()));
        let Outcome { answers, mut stats, notes, needs_tracks } =
            answer_on_bdds(&mut interpreter, question, (&bdds, &layout, tracks), settings);
        stats.symbolic_operations += bdds.operations() - before;
        // The budget leads back to the workspace, which must not keep itself alive.
        bdds.charge_to(&Budget::unlimited());
        lock(workspace).manager = Some(bdds);
        if !needs_tracks || answers.is_ok() {
            let mut work = listing.work.borrow_mut();
            work.solved(Arena::Symbolic, 0, stats);
            notes.into_iter().for_each(|note| work.note(note));
            return match (catch_fault(answers)?, question) {
                // What is asked may reach none of the instances that have the fault.
                (Err(fault), Question::System(item)) if listing.store.is_on_demand(*item) => {
                    Err(Failure::Unsuited { reason: "some instance has a fault".into(), suspicion: Some(fault) }.into())
                }
                (answers, _) => Ok(answers?),
            };
        }
        tracks += tracks.div_ceil(2);
    }
}
