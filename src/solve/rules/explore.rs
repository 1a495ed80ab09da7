//! Finds the reachable states, breadth first. Nothing is kept of a state but its bits: no edge, and no way back.

use super::scout::{Scout, Sightings};
use super::stepper::{Stepper, each_firing, push_state};
use crate::budget::Stop;
use crate::eval::{Interpreter, Scope};
use crate::ir::{Census, ItemId, Query, Role, Rules, Type};
use crate::lower::circuit::{Compiled, Firings};
use crate::model::{MAX_STATES, Rows, Tally, Visited};
use crate::solve::listing::Listing;
use crate::value::{Evaluated, Value, packed_words, row_of, too_many_elements, unpack};
use std::collections::BTreeSet;
use std::time::{Duration, Instant};

/// The most states that a thread fires in a round, after which all take in what they have found.
const ROUND: usize = 1 << 13;
/// Rounds are shortened to about this many successors a thread, and those with fewer than the least stay on one.
const MOST_FOUND: usize = 1 << 16;
const LEAST_FOUND: usize = 1 << 11;
const REPORT_INTERVAL: Duration = Duration::from_millis(5);

impl Listing<'_> {
    /// Gives the vertices of a model that has been explored their numbers.
    pub fn list_vertices(&self, model: ItemId) -> Evaluated<()> {
        let (program, rules) = (&self.store.program, self.store.program.rules(model));
        self.store.answers(model)?;
        if rules.space.table.get().is_none() {
            let states = rules.space.census.get().and_then(|census| u64::try_from(&census.states).ok());
            let bytes = states
                .filter(|&states| states <= MAX_STATES as u64)
                .map(|states| Ok::<_, Stop>(states * (8 * packed_words(&rules.space.state)? as u64 + 8)));
            self.budget.reserve(bytes.ok_or_else(|| too_many_elements(&Type::Vertex(rules.space.clone())))??)?;
            program[model].spaces.iter().try_for_each(|&inner| self.list_vertices(inner))?;
            self.explore(rules)?;
        }
        Ok(())
    }

    /// The starts, perhaps some of them twice.
    pub(super) fn starts(&self, rules: &Rules) -> Evaluated<Rows> {
        let mut interpreter = Interpreter::new(&self.store.program, self, self.budget, Scope::default());
        let mut rows = Rows::new(packed_words(&rules.space.state)?);
        for clause in rules.behind(&Query::Starts) {
            each_firing(&mut interpreter, clause, |_, start| {
                start.iter().for_each(|start| push_state(&mut rows, rules, start));
                Ok(())
            })?;
        }
        Ok(rows)
    }

    /// As for `Question::Explore`.
    pub fn explore(&self, rules: &Rules) -> Evaluated<Vec<Value>> {
        let (starts, model, began) = (self.starts(rules)?, self.store.program.model(rules.space.item), Instant::now());
        let clauses = rules.having(|role| role != Role::Start);
        let mut stepper = Stepper::new(self, rules, clauses.clone())?;
        let threads = if stepper.whole_circuit().is_some() { self.budget.threads() } else { 1 };
        let (words, mut visited) = (starts.words, Visited::new(starts.words, threads));
        let scout = |_| Scout::new(&clauses, model.is_concurrent(), words, visited.nothing_found());
        let (mut scouts, mut circuits): (Vec<Scout>, _) = ((0..threads).map(scout).collect(), Vec::new());
        // A level lies between two of these.
        let mut levels = vec![visited.tally()];
        scouts[0].found.add(&starts);
        visited.take_in(&mut [&mut scouts[0].found], self.budget)?;
        let (mut states, mut fan_out, mut reported) = (starts, MOST_FOUND / 64, Duration::ZERO);
        let (mut from, mut to) = (levels[0].clone(), visited.tally());
        while from != to {
            let most = if stepper.whole_circuit().is_some() { (MOST_FOUND / fan_out).clamp(1, ROUND) } else { 64 };
            visited.next_between(&mut from, &to, threads * most, &mut states);
            let share = self.budget.share(states.len(), LEAST_FOUND.div_ceil(fan_out));
            match stepper.whole_circuit().filter(|_| share < states.len()) {
                Some(circuit) => {
                    circuits.resize_with(threads, || circuit.clone());
                    self.fire_apart(&states, share, &mut circuits, &mut scouts)?;
                }
                None => {
                    for batch in stepper.batches(0..states.len()).map(|batch| states.between(batch)) {
                        stepper.fire(batch, &mut scouts[0].firings)?;
                        scouts[0].note(batch);
                    }
                }
            }
            let mut found: Vec<_> = scouts.iter_mut().map(|scout| &mut scout.found).collect();
            fan_out = 1 + found.iter().map(|found| found.len()).sum::<usize>() / states.len();
            visited.take_in(&mut found, self.budget)?;
            if began.elapsed() >= reported + REPORT_INTERVAL {
                reported = began.elapsed();
                let (count, mib) = (visited.len(), visited.bytes() >> 20);
                let rate = count as f64 / reported.as_secs_f64();
                self.budget.report_headway(false, count as f64, format!("{count} states, {rate:.0}/s, {mib} MiB"));
            }
            if from == to {
                if let Some(least) = Sightings::sum(scouts.iter().map(|scout| &scout.failing)).least {
                    return run_into(&mut stepper, rules, &visited, &levels, least);
                }
                levels.push(std::mem::replace(&mut to, visited.tally()));
            }
        }
        let mut priorities: BTreeSet<u64> = scouts.iter().flat_map(|scout| &scout.priorities).copied().collect();
        priorities.extend((priorities.is_empty() && !model.is_graph()).then_some(0));
        let (noticed, ty) = (Sightings::sum(scouts.iter().map(|scout| &scout.noticed)), &rules.space.state);
        let census = Census {
            noticed: noticed.least.map(|least| (noticed.count.into(), row_of(&unpack(ty, &least), ty))),
            states: visited.len().into(),
            edges: scouts.iter().map(|scout| scout.edges).sum::<u64>().into(),
            priorities: priorities.into_iter().collect(),
        };
        let table = visited.into_table(self.budget);
        rules.space.census.get_or_init(|| census);
        rules.space.table.get_or_init(|| table);
        Ok(Vec::new())
    }

    /// Gives each scout a `share` of the states.
    fn fire_apart(
        &self,
        states: &Rows,
        share: usize,
        circuits: &mut [Compiled],
        scouts: &mut [Scout],
    ) -> Result<(), Stop> {
        let parts = states.all.chunks(share * states.words).zip(circuits).zip(scouts);
        self.budget.try_map(parts, |((own, circuit), scout), budget| {
            own.chunks(circuit.batch() * states.words).try_for_each(|batch| {
                circuit.fire(batch, &mut scout.firings);
                let steps = circuit.cost() * (batch.len() / states.words) as u64 + scout.firings.list.len() as u64;
                scout.note(batch);
                budget.spend(steps)
            })
        })?;
        Ok(())
    }
}

/// A shortest run to a state that follows the `levels`, with the least state wherever there is a choice.
fn run_into(
    stepper: &mut Stepper,
    rules: &Rules,
    visited: &Visited,
    levels: &[Tally],
    last: Vec<u64>,
) -> Evaluated<Vec<Value>> {
    let (mut states, mut firings) = (Rows::new(last.len()), Firings::new(last.len()));
    let mut run = vec![last];
    for level in levels.windows(2).rev() {
        let mut sources = Vec::new();
        visited.next_between(&mut level[0].clone(), &level[1], MAX_STATES, &mut states);
        for batch in stepper.batches(0..states.len()) {
            stepper.fire(states.between(batch.clone()), &mut firings)?;
            let steps = firings.list.iter().zip(firings.values.iter()).filter(|(firing, target)| {
                matches!(stepper.clauses[firing.clause as usize].role, Role::Step(_)) && *target == run[run.len() - 1]
            });
            sources.extend(steps.map(|(firing, _)| states.get(batch.start + firing.state as usize)));
        }
        run.extend(sources.into_iter().min().map(<[u64]>::to_vec));
    }
    Ok(run.into_iter().rev().map(|row| unpack(&rules.space.state, &row)).collect())
}
