//! Grounds a system with families from a work list, so that only the instances that a question reaches are made.

use super::algebra::Circuits;
use super::ground::Grounded;
use crate::eval::Interpreter;
use crate::ir::{RankedEquation, Type};
use crate::lower::Algebra;
use crate::lower::fixpoint::{Bias, Block, Frame};
use crate::lower::term::Term;
use crate::lower::walk::{Dependence, Lowering};
use crate::runtime::lock;
use crate::value::{Evaluated, Instances, Value};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// An equation, by its place in the system, and a key if it is one for a family.
pub(crate) type Instance = (usize, Option<Value>);

#[derive(Default)]
pub(super) struct Demand {
    /// Each equation, and for a family the instances that earlier questions have solved.
    equations: Vec<(RankedEquation, Option<Arc<Instances>>)>,
    met: FxHashMap<Instance, Term<Circuits>>,
    /// The instances that are to be solved, each with its block.
    listed: Vec<(Instance, usize)>,
}

pub(crate) struct Demanded {
    pub grounded: Grounded,
    /// What was grounded, each with its place among the blocks.
    pub instances: Vec<(Instance, usize)>,
    /// What was read from earlier solutions.
    pub known: Vec<(Instance, Value)>,
}

/// An equation that is neither for a family nor among `wanted` must have its variable bound to its solution.
pub(crate) fn ground_instances(
    interpreter: &mut Interpreter,
    equations: Vec<(RankedEquation, Option<Arc<Instances>>)>,
    wanted: &[Instance],
    bias: Bias,
) -> Evaluated<Demanded> {
    let (mut lowering, dynamic) = (Circuits::lowering(interpreter), Dependence { dynamic: true, parametric: false });
    lowering.frame = Frame::new(Some(bias));
    for (position, (equation, _)) in equations.iter().enumerate().filter(|(_, (_, family))| family.is_some()) {
        lowering.bind(equation.variable, Term::Table(position), dynamic);
    }
    lowering.algebra.demand.equations = equations;
    for instance in wanted {
        let term = lowering.instance(instance.clone())?;
        if instance.1.is_none() {
            lowering.bind(lowering.algebra.demand.equations[instance.0].0.variable, term, dynamic);
        }
    }
    for next in 0.. {
        let Some(((position, key), block)) = lowering.algebra.demand.listed.get(next).cloned() else { break };
        let (body, ty) = (lowering.algebra.demand.equations[position].0.body, lowering.type_of(position, &key));
        let side = match &key {
            Some(key) => lowering.entry_of(body, key)?,
            None => lowering.term(body)?,
        };
        lowering.without_faults(side, ty).and_then(|side| Circuits::define(&mut lowering, block, &side, ty))?;
    }
    let (Demand { met, listed, .. }, frame) =
        (std::mem::take(&mut lowering.algebra.demand), std::mem::replace(&mut lowering.frame, Frame::new(None)));
    let known = met.into_iter().filter_map(|(instance, term)| Some((instance, term.as_value()?))).collect();
    Ok(Demanded { grounded: lowering.finish(frame)?, instances: listed, known })
}

impl<'a> Lowering<'_, 'a, Circuits> {
    fn type_of(&self, position: usize, key: &Option<Value>) -> &'a Type {
        let ty = &self.program[self.algebra.demand.equations[position].0.variable].ty;
        if key.is_some() { ty.part(0) } else { ty }
    }

    pub(super) fn instance(&mut self, instance: Instance) -> Evaluated<Term<Circuits>> {
        if let Some(term) = self.algebra.demand.met.get(&instance) {
            return Ok(term.clone());
        }
        self.make_room(16)?;
        let (equation, family) = &self.algebra.demand.equations[instance.0];
        let (equation, solved) = (
            *equation,
            family.as_ref().zip(instance.1.as_ref()).and_then(|(family, key)| lock(&family.solved).get(key).cloned()),
        );
        let term = match solved {
            Some(value) => Term::Known(value),
            None => {
                let (term, unknown) = Circuits::unknown(self, self.type_of(instance.0, &instance.1), None)?;
                self.algebra.demand.listed.push((instance.clone(), self.frame.blocks.len()));
                self.frame.blocks.push(Block { equation, unknown, depth: None });
                term
            }
        };
        Ok(self.algebra.demand.met.entry(instance).or_insert(term).clone())
    }
}
