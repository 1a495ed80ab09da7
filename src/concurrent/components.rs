//! A game cut into its strongly connected components, which are solved from the last to the first.
//!
//! At the solution every `Z_j` is the region, so a component sees the states beyond it as won or lost for good. Small
//! components often look alike then, and each kind is solved once.

use super::view::View;
use super::{ConcurrentGame, Mode, State, solve};
use crate::budget::{Budget, Stop};
use crate::engine::{Player, Settings, Stats, components};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

const MAX_REMEMBERED_STATES: usize = 16;
const MAX_REMEMBERED_KINDS: usize = 1 << 16;

pub(super) fn region(
    game: &ConcurrentGame,
    player: Player,
    mode: Mode,
    settings: &Settings,
    stats: &mut Stats,
    budget: &Budget,
) -> Result<FixedBitSet, Stop> {
    let Components { of, order } = Components::new(game, budget)?;
    let (mut won, mut places) = (FixedBitSet::with_capacity(order.len()), vec![0; order.len()]);
    let (mut kinds, mut kind) = (FxHashMap::<Vec<u64>, FixedBitSet>::default(), Vec::new());
    for members in order.chunk_by(|&a, &b| of[a as usize] == of[b as usize]) {
        if members.len() == order.len() {
            return solve(&View::new(game, player, mode), &[], settings, stats, budget);
        }
        (0..).zip(members).for_each(|(place, &state)| places[state as usize] = place);
        // Two further states stand for those beyond: the one of priority 0 for what Even wins, and then Odd's.
        let place = |state: u32| match of[state as usize] == of[members[0] as usize] {
            true => places[state as usize],
            false => members.len() as u32 + u32::from(won.contains(state as usize) == (player == Player::Odd)),
        };
        let states = || members.iter().map(|&state| &game.states[state as usize]);
        let priority = |state: &State| if members.len() == 1 { state.priority % 2 } else { state.priority };
        let is_small = members.len() <= MAX_REMEMBERED_STATES;
        kind.clear();
        for state in states().take_while(|_| is_small) {
            kind.extend([priority(state), state.rows.len() as u64, state.columns.len() as u64]);
            kind.extend(state.cells.iter().map(|cell| cell.iter().fold(0, |set, &target| set | 1 << place(target))));
        }
        budget.spend(kind.len() as u64)?;
        let solved;
        let region = match kinds.get(&kind) {
            Some(known) => known,
            None => {
                let inside = states().map(|state| {
                    let cells =
                        state.cells.iter().map(|cell| cell.iter().map(|&target| place(target)).collect()).collect();
                    State { priority: priority(state), rows: state.rows.clone(), columns: state.columns.clone(), cells }
                });
                let end = |priority: u32| State {
                    priority: priority.into(),
                    rows: vec![0],
                    columns: vec![0],
                    cells: vec![vec![members.len() as u32 + priority]],
                };
                let part = ConcurrentGame { states: inside.chain([end(0), end(1)]).collect() };
                solved = solve(&View::new(&part, player, mode), &[], settings, stats, budget)?;
                if is_small && kinds.len() < MAX_REMEMBERED_KINDS {
                    kinds.insert(kind.clone(), solved.clone());
                }
                &solved
            }
        };
        won.extend(region.ones().filter_map(|place| members.get(place)).map(|&state| state as usize));
    }
    Ok(won)
}

struct Components {
    of: Vec<u32>,
    /// The states by component, with no edge to a later one.
    order: Vec<u32>,
}

impl Components {
    fn new(game: &ConcurrentGame, budget: &Budget) -> Result<Components, Stop> {
        let mut edges = Vec::new();
        for (source, state) in (0..).zip(&game.states) {
            budget.spend(state.cells.len() as u64)?;
            edges.extend(
                state.cells.iter().flatten().filter(|&&target| target != source).map(|&target| (source, target)),
            );
        }
        let (of, mut order) =
            (components(game.states.len(), &edges), (0..game.states.len() as u32).collect::<Vec<_>>());
        order.sort_unstable_by_key(|&state| (of[state as usize], state));
        Ok(Components { of, order })
    }
}
