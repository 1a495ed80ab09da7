//! Systems of equations. A local fixpoint that depends on their variables becomes a further, inner equation, which is
//! what keeps the whole within one run of the universal algorithm.

use super::Algebra;
use super::term::Term;
use super::walk::{Dependence, Lowering};
use crate::ir::{NodeId, RankedEquation, Type, priority_from};
use crate::value::{Evaluated, Fault, unsuited};

/// Which way the stand-ins for faults move the sides.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Bias {
    Low,
    High,
}

/// Where the lowered sides differ from those that were written.
#[derive(Clone, Default)]
pub(crate) struct Doubts {
    /// The first fault that got a stand-in. The other bias must then give the same solution.
    pub stand_in: Option<Fault>,
    /// Some number may have been kept in range by force. The sides must then have values at the solution.
    pub inexact: bool,
}

pub(super) struct Frame<A: Algebra> {
    /// `None` outside dynamic nodes, and where a side is lowered only to see whether it is monotone.
    pub bias: Option<Bias>,
    /// The dynamic nodes from the side down to the one at hand.
    pub path: Vec<NodeId>,
    /// Static conditions that hold wherever the node at hand matters.
    pub guards: Vec<A::Bit>,
    /// How often a fault has been dropped because of those.
    pub dropped: u64,
    pub blocks: Vec<Block<A>>,
    pub doubts: Doubts,
    /// The number of local fixpoints around the node at hand.
    depth: u32,
}

/// A variable. A local fixpoint has a block for each time that it is reached.
pub(super) struct Block<A: Algebra> {
    pub equation: RankedEquation,
    pub unknown: A::Unknown,
    /// For a local fixpoint, the number of others around it.
    pub depth: Option<u32>,
}

impl<A: Algebra> Frame<A> {
    pub fn new(bias: Option<Bias>) -> Self {
        Frame {
            bias,
            path: Vec::new(),
            guards: Vec::new(),
            dropped: 0,
            blocks: Vec::new(),
            doubts: Doubts::default(),
            depth: 0,
        }
    }

    /// The priority of each block. Each depth of local fixpoints gets two, so that a dual has one as well.
    pub fn priorities(&self) -> impl Iterator<Item = u32> {
        let depths = self.blocks.iter().filter_map(|block| Some(block.depth? + 1)).max().unwrap_or(0);
        self.blocks.iter().map(move |Block { equation, depth, .. }| match depth {
            Some(depth) => priority_from(2 * (depths - 1 - depth), equation.sign),
            None => 2 * depths + equation.priority,
        })
    }
}

impl<A: Algebra> Lowering<'_, '_, A> {
    /// Lowers equations into a frame of their own, whose first blocks are theirs.
    pub(super) fn system(&mut self, equations: &[RankedEquation], bias: Bias, parametric: bool) -> Evaluated<Frame<A>> {
        let outer = std::mem::replace(&mut self.frame, Frame::new(Some(bias)));
        let mut lower = || {
            for &equation in equations {
                let (term, _) = self.declare(equation, None)?;
                self.bind(equation.variable, term, Dependence { dynamic: true, parametric });
            }
            (0..equations.len())
                .try_for_each(|block| self.term(equations[block].body).and_then(|side| self.define(block, side)))
        };
        let outcome = lower();
        let frame = std::mem::replace(&mut self.frame, outer);
        outcome.map(|()| frame)
    }

    fn declare(&mut self, equation: RankedEquation, site: Option<NodeId>) -> Evaluated<(Term<A>, usize)> {
        let (term, unknown) = A::unknown(self, &self.program[equation.variable].ty, site)?;
        self.frame.blocks.push(Block { equation, unknown, depth: site.map(|_| self.frame.depth) });
        Ok((term, self.frame.blocks.len() - 1))
    }

    fn define(&mut self, block: usize, side: Term<A>) -> Evaluated<()> {
        let ty = &self.program[self.frame.blocks[block].equation.variable].ty;
        self.without_faults(side, ty).and_then(|side| A::define(self, block, &side, ty))
    }

    pub(super) fn without_faults(&mut self, side: Term<A>, ty: &Type) -> Evaluated<Term<A>> {
        let mut faults = Vec::new();
        let side = self.strip(side, ty, &mut faults)?;
        if faults.is_empty() { Ok(side) } else { unsuited("a fault stands where it has no polarity") }
    }

    pub(super) fn inner_equation(&mut self, id: NodeId, equation: RankedEquation) -> Evaluated<Term<A>> {
        let (term, block) = self.declare(equation, Some(id))?;
        self.bind(equation.variable, term.clone(), self.dependence(id));
        self.frame.depth += 1;
        let side = self.term(equation.body);
        self.frame.depth -= 1;
        self.define(block, side?).map(|()| term)
    }
}
