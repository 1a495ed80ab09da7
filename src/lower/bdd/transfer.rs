//! Questions to the BDD route, and the way of answers into terms and back.

use super::formula::{Bit, Formulas};
use super::layout::Layout;
use super::planes::Extent;
use super::{Diagrams, Symbolic};
use crate::engine::symbolic::{Bdds, Diagram};
use crate::engine::{Settings, Stats};
use crate::eval::Interpreter;
use crate::ir::{Equation, ItemId, LatticeOp, NodeId, Op, Query, Type, stages};
use crate::lower::Algebra;
use crate::lower::bdd::Members;
use crate::lower::fault::Cause;
use crate::lower::term::Term;
use crate::lower::walk::{Dependence, Lowering};
use crate::value::{Answer, Evaluated, Failure, Question, Value, catch_fault, decode};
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
            Question::Witness(node, _) => Answer::Listed(self.witness(*node)?),
            Question::Explore(item) => {
                return Ok(self.explore(program.rules(*item))?.into_iter().map(Answer::Listed).collect());
            }
            Question::Region(item, query) => {
                let won = match *query {
                    Query::Region(player, mode) => self.concurrent_region(*item, player, mode)?,
                    Query::Win(_) => self.winners(*item)?,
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
        let (program, equations) = (self.program, &self.program.system(item).equations);
        for stage in stages(program, equations) {
            self.solve_stage(&stage, false).and_then(|faults| self.require_none(faults))?;
        }
        let export = |equation: &Equation| {
            self.local(equation.variable).and_then(|term| self.export(term, &program[equation.variable].ty))
        };
        equations.iter().map(export).collect()
    }

    fn witness(&mut self, quantifier: NodeId) -> Evaluated<Value> {
        let Op::Fold(fold) = &self.program[quantifier].op else { unreachable!("only a quantifier has a witness") };
        self.with_locals(quantifier, |lowering, bound| {
            let (range, last) = lowering.instances(fold, bound)?;
            let (decisive, formulas) =
                (lowering.surely(last, fold.lattice_op == LatticeOp::Join)?, &lowering.algebra.formulas);
            let mut deciding = formulas.and(&range, &decisive)?;
            let row = bound.row.iter().map(|&variable| formulas.settle(&formulas.variable(variable), &mut deciding));
            Ok(decode(&lowering.program.row_type(&fold.locals), &mut row.collect::<Result<Vec<_>, _>>()?.into_iter()))
        })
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
    fn export(&mut self, term: Symbolic<'b>, ty: &Type) -> Evaluated<Answer> {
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
