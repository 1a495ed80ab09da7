//! Systems, local fixpoints and games on the symbolic arenas.

use super::formula::{Bit, Evaluation, GateId};
use super::planes::{Extent, Shape};
use super::{Diagrams, Members, Symbolic};
use crate::budget::Stop;
use crate::engine::symbolic;
use crate::engine::symbolic::{Bdd, SymbolicEquation, SymbolicFunction, SymbolicGame, Variable};
use crate::game::Player;
use crate::ir::{Comparison, ItemId, LatticeOp, NodeId, Op, Polarity, Query, RankedEquation, Type, is_recursive};
use crate::lower::Algebra;
use crate::lower::fault::Cause;
use crate::lower::fixpoint::{Bias, Block, Doubts, Frame};
use crate::lower::term::Term;
use crate::lower::walk::{Dependence, Lowering};
use crate::model::as_max_parity;
use crate::value::{Evaluated, unsuited};

/// A variable as an input for each of its planes.
pub(super) struct Unknown {
    pub shape: Shape,
    pub sides: Vec<Bit>,
    inputs: Vec<(GateId, Extent)>,
    /// The variables that the planes may test besides their own.
    parameters: usize,
    /// It counts negatively, so the inputs are the complements of the planes, and are solved with the other sign.
    is_dual: bool,
}

pub(super) struct Planes<'b> {
    pub frame: Frame<Diagrams<'b>>,
    pub system: Vec<SymbolicEquation>,
    /// Each input with its side.
    pub sides: Vec<(GateId, Bit)>,
}

pub(super) struct Sides<'f> {
    pub evaluation: Evaluation<'f>,
    /// Each input with its side.
    pub equations: Vec<(GateId, Bit)>,
}

impl SymbolicFunction for Sides<'_> {
    type Error = Stop;

    fn set_arguments(&mut self, arguments: &[Bdd]) {
        self.equations.iter().zip(arguments).for_each(|((input, _), value)| self.evaluation.set(*input, value.clone()));
    }

    fn side(&mut self, equation: usize) -> Result<Bdd, Stop> {
        self.evaluation.value(&self.equations[equation].1)
    }
}

impl<'b> Lowering<'_, '_, Diagrams<'b>> {
    /// Builds a node, and solves it at once if it is a static fixpoint.
    pub(super) fn build_here(&mut self, id: NodeId) -> Evaluated<Symbolic<'b>> {
        match self.program[id].op {
            Op::Fixpoint(sign, variable, body) if !self.is_dynamic(id) => {
                let faults =
                    self.solve_stage(&[RankedEquation::local(sign, variable, body)], self.dependence(id).parametric)?;
                Ok(self.local(variable)?.with_faults(faults))
            }
            _ => self.build(id),
        }
    }

    pub(super) fn new_unknown(&mut self, ty: &Type, site: Option<NodeId>) -> Evaluated<(Symbolic<'b>, Unknown)> {
        let is_dual = site.is_some() && self.polarity(None) == Polarity::Negative;
        let valid = site.map_or(Ok(self.algebra.constant(true)), |site| self.valid_parameters(site))?;
        let ((shape, extents), formulas) = (self.algebra.shape_of(ty, valid)?, &self.algebra.formulas);
        let inputs: Vec<_> = extents.into_iter().map(|extent| (formulas.input(), extent)).collect();
        let plane = |(gate, extent): &(GateId, Extent)| {
            let input = Bit::Gate { gate: *gate, negated: false };
            if is_dual { formulas.minus(&extent.domain, &input) } else { Ok(input) }
        };
        let planes = inputs.iter().map(plane).collect::<Result<Vec<_>, _>>()?;
        let (term, parameters) =
            (self.of_planes(&mut planes.into_iter(), ty, &shape)?, self.algebra.taken.count_ones(..));
        Ok((term, Unknown { shape, sides: Vec::new(), inputs, parameters, is_dual }))
    }

    /// Binds the variables to their solution, for all values of the bound variables at once, and gives its faults.
    pub(super) fn solve_stage(
        &mut self,
        stage: &[RankedEquation],
        parametric: bool,
    ) -> Evaluated<Vec<Cause<Diagrams<'b>>>> {
        let (program, dependence, mut faults) = (self.program, Dependence { dynamic: false, parametric }, Vec::new());
        let type_of = |equation: &RankedEquation| &program[equation.variable].ty;
        if !is_recursive(program, stage) {
            let term = self.exact(stage[0].body).and_then(|term| self.strip(term, type_of(&stage[0]), &mut faults))?;
            self.bind(stage[0].variable, term, dependence);
            return Ok(faults);
        }
        let (low, doubts) = self.solve_biased(stage, Bias::Low, parametric)?;
        let high = doubts.stand_in.is_some().then(|| self.solve_biased(stage, Bias::High, parametric)).transpose()?;
        stage.iter().zip(&low).for_each(|(equation, term)| self.bind(equation.variable, term.clone(), dependence));
        for equation in stage.iter().filter(|_| doubts.inexact || high.is_some()) {
            self.exact(equation.body).and_then(|side| self.strip(side, type_of(equation), &mut faults))?;
        }
        if let (Some((high, _)), Some(fault)) = (high, doubts.stand_in) {
            let agree =
                (0..stage.len()).map(|n| self.compare(Comparison::Equal, &low[n], &high[n], type_of(&stage[n])));
            let agree = agree.collect::<Evaluated<_>>().and_then(|agree| self.logic(LatticeOp::Meet, agree))?;
            let differ = self.algebra.not(&self.bit(&agree))?;
            faults.extend(self.cause(differ, fault, None));
        }
        Ok(faults)
    }

    /// Lowers equations for the symbolic arena: the planes of their own variables first, then those of local fixpoints.
    pub(super) fn planes_of(
        &mut self,
        stage: &[RankedEquation],
        bias: Bias,
        parametric: bool,
    ) -> Evaluated<Planes<'b>> {
        let valid = self.valid_parameters(stage[0].body)?;
        let frame = self.system(stage, bias, parametric)?;
        let is_by_meaning = |block: &Block<Diagrams>| self.program.needs_proof(block.equation.body);
        if frame.blocks.len() > stage.len() && frame.blocks.iter().any(is_by_meaning) {
            return unsuited("a local fixpoint stands in a side that is monotone only by meaning");
        }
        let (formulas, mut system, mut sides) = (&self.algebra.formulas, Vec::new(), Vec::new());
        for (Block { unknown, .. }, priority) in frame.blocks.iter().zip(frame.priorities()) {
            for ((input, Extent { row, domain }), side) in unknown.inputs.iter().zip(&unknown.sides) {
                let domain = formulas.and(domain, &valid)?.fixed().expect("an extent is static").clone();
                system.push(SymbolicEquation {
                    domain,
                    width: row.len() + unknown.parameters,
                    priority: priority ^ u32::from(unknown.is_dual),
                });
                sides.push((*input, formulas.negated_if(unknown.is_dual, side)?));
            }
        }
        Ok(Planes { frame, system, sides })
    }

    fn solve_biased(
        &mut self,
        stage: &[RankedEquation],
        bias: Bias,
        parametric: bool,
    ) -> Evaluated<(Vec<Symbolic<'b>>, Doubts)> {
        let Planes { frame, system, sides } = self.planes_of(stage, bias, parametric)?;
        let Diagrams { formulas, settings, stats, .. } = &mut self.algebra;
        let mut sides = Sides { evaluation: Evaluation::new(formulas), equations: sides };
        let solution = if system.is_empty() {
            Vec::new()
        } else {
            symbolic::solve_system(formulas.bdds, &system, &mut sides, settings, stats)?
        };
        drop(sides);
        let mut planes = solution.into_iter().map(Bit::Fixed);
        let own = frame.blocks[..stage.len()]
            .iter()
            .map(|block| self.of_planes(&mut planes, &self.program[block.equation.variable].ty, &block.unknown.shape));
        Ok((own.collect::<Evaluated<_>>()?, frame.doubts))
    }

    /// One of a model's sets, whose elements are of type `ty`, on `row`.
    pub(super) fn query_on(&mut self, item: ItemId, query: Query, ty: &Type, row: &[Variable]) -> Evaluated<Bdd> {
        let ty = Type::set(ty.clone());
        let set = Diagrams::query(self, item, &query).and_then(|answer| self.import_answer(&answer, &ty))?;
        Ok(self.algebra.on(&set, &ty, row)?.fixed().expect("an answer is static").clone())
    }

    /// The vertices of each priority, as it counts under max-parity.
    pub(super) fn priorities_on(&mut self, item: ItemId, row: &[Variable]) -> Evaluated<Vec<(u64, Bdd)>> {
        let model = self.program.model(item);
        let declared = model.priorities();
        let highest = declared.iter().copied().max().unwrap_or(0);
        let having = |&priority: &u64| {
            let vertices = self.query_on(item, Query::Priority(priority), &model.vertex, row)?;
            Ok((if model.min_parity { as_max_parity(priority, highest) } else { priority }, vertices))
        };
        declared.iter().map(having).collect()
    }

    /// Even's winning region in a game given by sets or by rules.
    pub(super) fn winners(&mut self, item: ItemId) -> Evaluated<Symbolic<'b>> {
        let (game, Diagrams { formulas, settings, stats, .. }) = (self.game(item)?, &mut self.algebra);
        Ok(Term::Set(Members {
            members: Bit::Fixed(game.solve(formulas.bdds, settings, stats)?),
            row: game.current.into(),
        }))
    }

    pub(super) fn strategy(&mut self, item: ItemId, player: Player) -> Evaluated<Symbolic<'b>> {
        let game = self.game(item)?;
        let region = self.query_on(item, Query::Win(player), &self.program.model(item).vertex, &game.current)?;
        let Diagrams { formulas, settings, stats, .. } = &mut self.algebra;
        let moves = game.strategy(player, region, formulas.bdds, settings, stats)?;
        Ok(Term::Set(Members { members: Bit::Fixed(moves), row: [game.current, game.next].concat().into() }))
    }

    fn game(&mut self, item: ItemId) -> Evaluated<SymbolicGame> {
        let vertex = &self.program.model(item).vertex;
        let pairs = Type::tuple(vec![vertex.clone(); 2]);
        let (all, pair) = (self.algebra.everything(&Type::set(vertex.clone()))?, self.algebra.fresh(&pairs)?);
        Ok(SymbolicGame {
            priorities: self.priorities_on(item, &all.row)?,
            current: all.row.to_vec(),
            next: pair[all.row.len()..].to_vec(),
            vertices: all.members.fixed().expect("a domain is static").clone(),
            even: self.query_on(item, Query::Owned(Player::Even), vertex, &all.row)?,
            edges: self.query_on(item, Query::Edges, &pairs, &pair)?,
        })
    }
}
