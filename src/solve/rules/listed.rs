//! What is asked of a model by rules whose vertices have numbers.

use super::stepper::{ByState, Stepper, take_priorities};
use crate::budget::Stop;
use crate::concurrent::{ConcurrentGame, State};
use crate::eval::Interpreter;
use crate::game::{GameBuilder, Lts, MAX_EDGES, Player, Transition};
use crate::ir::{Clause, LocalId, NodeId, Query, Role, Rules, Type};
use crate::lower::circuit::{Firings, compile_condition};
use crate::model::{Graph, Model, StateTable, TableGame};
use crate::solve::listing::Listing;
use crate::solve::paths::Successors;
use crate::value::{Evaluated, Label, Set, Value, listed_size, too_many_elements};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Compiling a condition pays from this many vertices on.
const MIN_COMPILED: u64 = 1 << 9;
const MAX_CONDITION_WIRES: u64 = 1 << 16;

/// A firing as one state sees it. They sort by what they are, and steps by their rule and its instance.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Fact {
    /// The number of a rule, or one of the constants below.
    kind: u32,
    instance: u64,
    target: u32,
}

const EVEN_OWNS: u32 = u32::MAX;
const MOVES: [u32; 2] = [u32::MAX - 1, u32::MAX - 2];
const NOTHING: u32 = u32::MAX - 3;

fn table(rules: &Rules) -> Evaluated<&StateTable> {
    Ok(rules.space.table.get().ok_or_else(|| too_many_elements(&Type::Vertex(rules.space.clone())))?)
}

impl Listing<'_> {
    /// Visits the vertices in order, each with its priority and what else the clauses say of it.
    fn each_vertex(
        &self,
        rules: &Rules,
        clauses: Vec<&Clause>,
        mut visit: impl FnMut(u32, u64, &[Fact]),
    ) -> Evaluated<()> {
        let (table, mut stepper) = (table(rules)?, Stepper::new(self, rules, clauses)?);
        let (mut targets, mut priorities, mut by_state) = (Vec::new(), Vec::new(), ByState::default());
        let mut firings = Firings::new(table.rows.words);
        let kind = |clause: &&Clause| match clause.role {
            Role::Step(rule) => rule,
            Role::Even => EVEN_OWNS,
            Role::Move(player) => MOVES[player as usize],
            Role::Start | Role::Priority | Role::Check(_) | Role::Notice => NOTHING,
        };
        let kinds: Vec<u32> = stepper.clauses.iter().map(kind).collect();
        for batch in stepper.batches(0..table.rows.len()) {
            let states = table.rows.between(batch.clone());
            stepper.fire(states, &mut firings)?;
            priorities.clear();
            priorities.resize(batch.len(), 0);
            take_priorities(&stepper.clauses, &mut firings, states, |state, priority| {
                priorities[state as usize] = priority
            });
            table.numbers(&firings.values, &mut targets);
            let facts = firings.list.iter().zip(&targets).map(|(firing, &target)| {
                (firing.state, Fact { kind: kinds[firing.clause as usize], instance: firing.instance, target })
            });
            by_state
                .sort(batch.len(), facts, |state, facts| visit((batch.start + state) as u32, priorities[state], facts));
        }
        Ok(())
    }

    pub(in crate::solve) fn successors<'r>(&'r self, rules: &'r Rules) -> Evaluated<Box<Successors<'r>>> {
        let (table, mut stepper) = (table(rules)?, Stepper::new(self, rules, rules.behind(&Query::Edges))?);
        let (mut targets, mut firings) = (Vec::new(), Firings::new(table.rows.words));
        Ok(Box::new(move |sources, visit| {
            for batch in stepper.batches(0..sources.len()).map(|batch| &sources[batch]) {
                stepper.fire(
                    &batch.iter().flat_map(|&source| table.rows.get(source as usize)).copied().collect::<Vec<_>>(),
                    &mut firings,
                )?;
                table.numbers(&firings.values, &mut targets);
                firings
                    .list
                    .iter()
                    .zip(&targets)
                    .for_each(|(firing, &target)| visit(batch[firing.state as usize], target));
            }
            Ok(())
        }))
    }

    /// The answer to a query that needs no solving.
    pub fn ask_rules(&self, rules: &Rules, query: &Query) -> Evaluated<Value> {
        let (program, table) = (&self.store.program, table(rules)?);
        let (model, size) = (program.model(rules.space.item), table.rows.len() as u64);
        if let Query::Starts | Query::Initial = query {
            let mut numbers = Vec::new();
            table.numbers(&self.starts(rules)?, &mut numbers);
            let starts = numbers.into_iter().map(u64::from);
            return Ok(match query {
                Query::Initial => rules.space.vertex(starts.min().unwrap_or(0)),
                _ => Set::new(starts.collect(), size).into(),
            });
        }
        let instances = match (query, model.moves()) {
            (Query::Instances(rule), _) => listed_size(&program.row_type(&rules.parameters[*rule as usize]))?,
            (Query::Moves(player), Some(moves)) => listed_size(&moves[*player as usize])?,
            (Query::Edges, Some(_)) => listed_size(&program.row_type(&rules.parameters[0]))?,
            _ => 1,
        };
        let is_relation = matches!(query, Query::Edges | Query::Labelled(_) | Query::Instances(_));
        let per_vertex = instances.checked_mul(if is_relation { size } else { 1 });
        let (per_vertex, universe) = per_vertex
            .and_then(|each| Some((each, each.checked_mul(size)?)))
            .ok_or_else(|| too_many_elements(&model.vertex))?;
        let mut rows: Vec<u64> = Vec::new();
        if let (Query::Edges, Some(edges)) =
            (query, rules.space.census.get().and_then(|census| usize::try_from(&census.edges).ok()))
        {
            self.budget.reserve(8 * edges as u64)?;
            rows.reserve_exact(edges);
        }
        let mut own = Vec::new();
        self.each_vertex(rules, rules.behind(query), |vertex, priority, facts| {
            let targets = facts.iter().map(|fact| (fact.instance, u64::from(fact.target)));
            match query {
                Query::Owned(player) => own.extend((facts.is_empty() == (*player == Player::Odd)).then_some(0)),
                Query::Priority(wanted) => own.extend((priority == *wanted).then_some(0)),
                Query::Moves(_) => own.extend(targets.map(|(instance, _)| instance)),
                Query::Instances(_) => own.extend(targets.map(|(instance, target)| target * instances + instance)),
                _ if model.is_concurrent() => own.extend(targets.map(|(instance, target)| instance * size + target)),
                _ => own.extend(targets.map(|(_, target)| target)),
            }
            own.sort_unstable();
            own.dedup();
            rows.extend(own.drain(..).map(|rest| u64::from(vertex) * per_vertex + rest));
        })?;
        Ok(Set::new(rows, universe).into())
    }

    /// The whole model, vertex by vertex. `name` gives the text of a label.
    pub fn list_model(&self, rules: &Rules, name: &dyn Fn(&Label) -> String) -> Evaluated<Arc<dyn Model>> {
        let (program, size) = (&self.store.program, table(rules)?.rows.len());
        let model = program.model(rules.space.item);
        let edges = rules
            .space
            .census
            .get()
            .and_then(|census| usize::try_from(&census.edges).ok())
            .filter(|&edges| edges <= MAX_EDGES);
        let edges = edges.ok_or_else(|| {
            Stop::too_large(format!("`{}` has too many edges to list", rules.space.name), "use smaller domains")
        })?;
        self.budget.reserve((if model.is_concurrent() { 64 } else { 16 }) * (size + edges) as u64)?;
        let clauses = rules.having(|role| !matches!(role, Role::Start | Role::Check(_) | Role::Notice));
        let having = |facts: &[Fact], kind: u32| {
            facts.iter().filter(|fact| fact.kind == kind).map(|fact| fact.instance as u32).collect::<Vec<_>>()
        };
        let steps = |facts: &[Fact]| facts.partition_point(|fact| fact.kind < NOTHING);
        if let Some(moves) = model.moves() {
            if let Some(wide) = moves.iter().find(|ty| ty.size().is_none_or(|size| size > u32::MAX.into())) {
                return Err(too_many_elements(wide).into());
            }
            let mut states = Vec::with_capacity(size);
            self.each_vertex(rules, clauses, |_, priority, facts| {
                let cells = facts[..steps(facts)].chunk_by(|a, b| a.instance == b.instance);
                let cells = cells.map(|cell| cell.iter().map(|fact| fact.target).collect()).collect();
                states.push(State { priority, rows: having(facts, MOVES[0]), columns: having(facts, MOVES[1]), cells });
            })?;
            Ok(Arc::new(TableGame::new(ConcurrentGame { states }, model.min_parity)))
        } else if model.is_turn_based() {
            let (mut builder, mut successors) = (GameBuilder::new(), Vec::new());
            self.each_vertex(rules, clauses, |_, priority, facts| {
                successors.extend(facts[..steps(facts)].iter().map(|fact| fact.target));
                successors.sort_unstable();
                successors.dedup();
                let is_even = facts.last().is_some_and(|fact| fact.kind == EVEN_OWNS);
                builder.add_vertex(if is_even { Player::Even } else { Player::Odd }, priority, successors.drain(..));
            })?;
            Ok(Arc::new(builder.build()))
        } else {
            let (mut transitions, mut labels, mut numbers) =
                (Vec::with_capacity(edges), Vec::new(), FxHashMap::default());
            self.each_vertex(rules, clauses, |source, _, facts| {
                for &Fact { kind, instance, target } in facts {
                    let label = *numbers.entry((kind, instance)).or_insert_with(|| {
                        labels.push(name(&Label::of_instance(program, rules, kind, instance)));
                        labels.len() as u32 - 1
                    });
                    transitions.push(Transition { source, label, target });
                }
            })?;
            let initial = rules.space.number(&self.ask_rules(rules, &Query::Initial)?).unwrap_or(0);
            Ok(Arc::new(Graph::new(Arc::new(Lts { states: size as u32, initial, labels, transitions }))))
        }
    }

    /// As for `Environment::select`.
    pub fn select_vertices(
        &self,
        interpreter: &mut Interpreter,
        local: LocalId,
        condition: &[(NodeId, bool)],
    ) -> Evaluated<Option<Set>> {
        let Type::Vertex(space) = &interpreter.program[local].ty else { return Ok(None) };
        let Some(rows) = space.table.get().map(|table| &table.rows).filter(|rows| rows.len() as u64 >= MIN_COMPILED)
        else {
            return Ok(None);
        };
        let mut compiled =
            match compile_condition(interpreter, local, condition, MAX_CONDITION_WIRES.min(16 * rows.len() as u64)) {
                Err(ref failure) if let Some(reason) = failure.obstacle() => {
                    self.work
                        .borrow_mut()
                        .note(format!("a condition on `{}` is interpreted, since {reason}", space.name));
                    return Ok(None);
                }
                compiled => compiled?,
            };
        let (mut found, mut firings) = (FixedBitSet::with_capacity(rows.len()), Firings::new(rows.words));
        for (first, batch) in (0..).step_by(compiled.batch()).zip(rows.all.chunks(compiled.batch() * rows.words)) {
            interpreter.spend(compiled.cost() * compiled.batch() as u64)?;
            compiled.fire(batch, &mut firings);
            if !firings.faulty.is_empty() {
                self.work
                    .borrow_mut()
                    .note(format!("a condition on `{}` is interpreted, since it has a fault", space.name));
                return Ok(None);
            }
            found.extend(firings.list.iter().map(|firing| first + firing.state as usize));
        }
        Ok(Some(Set::Dense(found)))
    }
}
