//! Questions to the BDD route, and the way of answers into terms and back.

use super::formula::{Bit, Formulas};
use super::layout::Layout;
use super::planes::Extent;
use super::{Diagrams, Symbolic};
use crate::engine::symbolic::{Bdds, Diagram};
use crate::engine::{Settings, Stats};
use crate::eval::Interpreter;
use crate::ir::{Comparison, ItemId, LatticeOp, LocalId, NodeId, Query, RankedEquation, Type, stages};
use crate::lower::Algebra;
use crate::lower::bdd::Members;
use crate::lower::fault::Cause;
use crate::lower::term::Term;
use crate::lower::walk::{Dependence, Lowering};
use crate::value::{Answer, Evaluated, Failure, Question, Search, Value, Wanted, catch_fault, width};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub(crate) struct Outcome {
    pub answers: Evaluated<Vec<Answer>>,
    pub stats: Stats,
    /// Why parts were listed after all.
    pub notes: Vec<String>,
    /// It failed for want of tracks.
    pub needs_tracks: bool,
}

/// `bdds` has `tracks` variables for each place of the layout.
pub(crate) fn answer_on_bdds(
    interpreter: &mut Interpreter,
    question: &Question,
    (bdds, layout, tracks): (&Bdds, &Layout, u32),
    settings: &Settings,
) -> Outcome {
    let diagrams = Diagrams {
        parameters: Vec::new(),
        formulas: Formulas::new(bdds),
        layout,
        settings,
        stats: Stats::default(),
        tracks,
        needs_tracks: false,
        taken: FixedBitSet::with_capacity(bdds.variables()),
        ranks: Vec::new(),
        valid: FxHashMap::default(),
        notes: Vec::new(),
    };
    let mut lowering = Lowering::new(interpreter, diagrams);
    let answers = lowering.answer(question);
    let Diagrams { stats, notes, needs_tracks, .. } = lowering.algebra;
    Outcome { answers, stats, notes, needs_tracks }
}

impl<'b> Lowering<'_, '_, Diagrams<'b>> {
    fn answer(&mut self, question: &Question) -> Evaluated<Vec<Answer>> {
        let program = self.program;
        for model in question.spaces(program) {
            self.require_explored(model)?;
        }
        for (local, answer) in question.given() {
            let term = self.import_answer(answer, &program[*local].ty)?;
            self.bind(*local, term, Dependence::default());
        }
        let answer = match question {
            Question::System(item) => return self.solve_system(*item),
            Question::Value(node, _) => self.term(*node).and_then(|term| self.export(term, &program[*node].ty))?,
            Question::Rows(search) => return self.rows(search),
            Question::Stage(equations, _) => {
                return self.solve_stages(&[equations.to_vec()], equations.iter().map(|equation| equation.variable));
            }
            Question::Ranks(equations, _, found) => {
                let _ = found.set(self.ranks(equations)?);
                return Ok(Vec::new());
            }
            Question::Path(item, goal, ty) => {
                return Ok(self.path(program.rules(*item), goal, ty)?.into_iter().map(Answer::Listed).collect());
            }
            Question::Explore(item) => {
                return Ok(self.explore(program.rules(*item))?.into_iter().map(Answer::Listed).collect());
            }
            Question::Region(item, query) => {
                let won = match *query {
                    Query::Region(player, mode) => self.concurrent_region(*item, player, mode)?,
                    Query::Win(_) => self.winners(*item)?,
                    Query::Strategy(player) => {
                        let pairs = Type::set(Type::tuple(vec![program.model(*item).vertex.clone(); 2]));
                        return Ok(vec![self.strategy(*item, player).and_then(|moves| self.export(moves, &pairs))?]);
                    }
                    _ => return Ok(vec![Diagrams::query(self, *item, query)?]),
                };
                self.export(won, &Type::set(program.model(*item).vertex.clone()))?
            }
            Question::Sieve { keep, remove, ty } => {
                let mut union = |sets: &[Answer]| {
                    let terms = sets.iter().map(|set| self.import_answer(set, ty)).collect::<Evaluated<Vec<_>>>()?;
                    Diagrams::combine_sets(self, LatticeOp::Join, &terms, ty)
                };
                let (kept, removed) = (keep.as_deref().map(&mut union).transpose()?, union(remove)?);
                let sets = kept.into_iter().chain([Diagrams::complement(self, &removed, ty)?]).collect();
                self.combine(LatticeOp::Meet, sets, ty).and_then(|rest| self.export(rest, ty))?
            }
        };
        Ok(vec![answer])
    }

    fn solve_system(&mut self, item: ItemId) -> Evaluated<Vec<Answer>> {
        let equations = &self.program.system(item).equations;
        self.solve_stages(&stages(self.program, equations), equations.iter().map(|equation| equation.variable))
    }

    fn solve_stages(
        &mut self,
        stages: &[Vec<RankedEquation>],
        wanted: impl Iterator<Item = LocalId>,
    ) -> Evaluated<Vec<Answer>> {
        for stage in stages {
            self.solve_stage(stage, false).and_then(|faults| self.require_none(faults))?;
        }
        wanted
            .map(|variable| self.local(variable).and_then(|term| self.export(term, &self.program[variable].ty)))
            .collect()
    }

    fn rows(&mut self, Search { binder, conditions, given, wanted }: &Search) -> Evaluated<Vec<Answer>> {
        let (program, bdds) = (self.program, self.algebra.formulas.bdds);
        let locals = program[*binder].op.bound();
        let (row, members) = self.with_locals(*binder, |lowering, bound| {
            let mut all = vec![bound.valid.clone()];
            for (local, answer) in given.iter().filter(|(local, _)| locals.contains(local)) {
                let (own, fixed) = (lowering.local(*local)?, lowering.import_answer(answer, &program[*local].ty)?);
                all.push(
                    lowering
                        .compare(Comparison::Equal, &own, &fixed, &program[*local].ty)
                        .map(|same| lowering.bit(&same))?,
                );
            }
            for &(condition, truth) in conditions {
                all.push(lowering.term(condition).and_then(|term| lowering.surely(term, truth))?);
            }
            Ok((bound.row.clone(), lowering.algebra.logic(LatticeOp::Meet, all)?))
        })?;
        let members = members.fixed().expect("the conditions are static");
        match *wanted {
            Wanted::First(count) => {
                let rows = Answer::Set(Arc::new(Diagram::export(bdds, members, &row)?));
                Ok(rows.members(&program.row_type(locals)).take(count).map(Answer::Listed).collect())
            }
            Wanted::Column(local) => {
                let bits = |local: &LocalId| width(&program[*local].ty).unwrap_or(0) as usize;
                let (before, rest) = row.split_at(locals.iter().take_while(|&&other| other != local).map(bits).sum());
                let (own, after) = rest.split_at(bits(&local));
                let column = bdds.exists_and(&bdds.cube(&[before, after].concat())?, members, &bdds.constant(true))?;
                Ok(vec![Answer::Set(Arc::new(Diagram::export(bdds, &column, own)?))])
            }
        }
    }

    /// The term of a closed node, from the interpreter.
    pub(super) fn listed(&mut self, id: NodeId) -> Evaluated<Symbolic<'b>> {
        match catch_fault(self.interpreter.value(id))? {
            Ok(value) if value.gap().is_none() || self.program[id].ty.is_family() => {
                self.import_answer(&value.into(), &self.program[id].ty)
            }
            outcome => self
                .interpreter
                .defer(outcome.map_err(Into::into))
                .and_then(|value| self.known(value, &self.program[id].ty)),
        }
    }

    pub(super) fn import_answer(&mut self, answer: &Answer, ty: &Type) -> Evaluated<Symbolic<'b>> {
        let ty = ty.plain();
        let planes = match answer {
            Answer::Listed(value @ Value::Set(_)) => {
                return self.algebra.members(&Term::Known(value.clone()), ty).map(Term::Set);
            }
            Answer::Listed(value @ Value::Parts(parts)) if value.gap().is_some() => {
                return self.import_parts(parts.iter().cloned().map(Answer::from), ty);
            }
            Answer::Listed(value) => return self.known(value.clone(), ty),
            Answer::Parts(parts) => return self.import_parts(parts.iter().cloned(), ty),
            Answer::OnDemand(instances) => {
                if let (None, Some((item, _))) = (instances.whole.get(), instances.source) {
                    for (position, whole) in self.solve_system(item)?.into_iter().enumerate() {
                        if let Answer::OnDemand(instances) = self.interpreter.environment.item(item, position)? {
                            instances.whole.get_or_init(|| whole);
                        }
                    }
                }
                return self.import_answer(instances.whole.get().ok_or(Failure::Upstream)?, ty);
            }
            Answer::Set(diagram) => {
                let row = self.algebra.fresh(ty.element().unwrap_or(ty))?;
                return Ok(Term::Set(Members {
                    members: Bit::Fixed(diagram.import(self.algebra.formulas.bdds, &row)?),
                    row,
                }));
            }
            Answer::Table(planes) => planes,
        };
        let (shape, extents) = self.algebra.shape_of(ty, self.algebra.constant(true))?;
        let import = |(plane, extent): (&Arc<Diagram>, Extent)| {
            plane.import(self.algebra.formulas.bdds, &extent.row).map(Bit::Fixed)
        };
        let planes = planes.iter().zip(extents).map(import).collect::<Result<Vec<_>, _>>()?;
        self.of_planes(&mut planes.into_iter(), ty, &shape)
    }

    fn import_parts(&mut self, parts: impl Iterator<Item = Answer>, ty: &Type) -> Evaluated<Symbolic<'b>> {
        parts.enumerate().map(|(position, part)| self.import_answer(&part, ty.part(position))).collect()
    }

    pub(super) fn require_none(&mut self, faults: Vec<Cause<Diagrams<'b>>>) -> Evaluated<()> {
        let Some(mut cause) = faults.into_iter().next() else { return Ok(()) };
        self.pick_example(&mut cause)?;
        Err(cause.fault.into())
    }

    /// A term that depends on no open local.
    pub(super) fn export(&mut self, term: Symbolic<'b>, ty: &Type) -> Evaluated<Answer> {
        let (ty, mut faults) = (ty.plain(), Vec::new());
        let term = self.strip(term, ty, &mut faults)?;
        self.require_none(faults)?;
        match &term {
            // The domain of a relation on vertices may be far larger than the relation, so it is not built for nothing.
            Term::Set(Members { row, members: Bit::Fixed(members) }) if ty.has_vertices() => Answer::of_planes(
                &[Arc::new(Diagram::export(self.algebra.formulas.bdds, members, row)?)],
                ty,
                self.interpreter.budget,
            ),
            Term::Parts(parts) => (0..parts.len())
                .map(|n| self.export(parts[n].clone(), ty.part(n)))
                .collect::<Evaluated<_>>()
                .map(Answer::of_parts),
            Term::Set(_) | Term::Table(_) => {
                let ((shape, extents), mut planes) =
                    (self.algebra.shape_of(ty, self.algebra.constant(true))?, Vec::new());
                self.push_planes(&term, ty, &shape, &mut planes)?;
                let formulas = &self.algebra.formulas;
                let export = |(plane, extent): (&Bit, Extent)| {
                    let within = formulas.and(plane, &extent.domain)?;
                    Diagram::export(formulas.bdds, within.fixed().expect("an answer is static"), &extent.row)
                        .map(Arc::new)
                };
                Answer::of_planes(
                    &planes.iter().zip(extents).map(export).collect::<Result<Vec<_>, _>>()?,
                    ty,
                    self.interpreter.budget,
                )
            }
            _ => self.example(&term, &mut self.algebra.constant(true)).map(Answer::Listed),
        }
    }
}
