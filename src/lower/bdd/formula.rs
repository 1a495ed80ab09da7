//! Operations on BDDs, some of which are not known yet because they are those of a system's variables.
//!
//! An operation on known BDDs is carried out at once. Any other is recorded as a gate, once, and an [`Evaluation`]
//! carries it out again only when one of its operands has changed.

use crate::budget::Stop;
use crate::engine::symbolic::{Bdd, Bdds, Renaming, Variable};
use crate::ir::LatticeOp;
use crate::runtime::deeper;
use rustc_hash::FxHashMap;
use std::cell::RefCell;

type Made = Result<Bit, Stop>;
/// Variables, each with what takes its place.
pub(super) type Replacements = Vec<(Variable, Bdd)>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Bit {
    Fixed(Bdd),
    Gate { gate: GateId, negated: bool },
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct GateId(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    Input,
    And,
    Xor,
    Ite,
    /// Of two operands, over the cube that is the third.
    ExistsAnd,
    /// By its place among the renamings.
    Substitute(usize),
    Cofactor(Variable, bool),
}

type Gate = (Operation, Vec<Bit>);

pub(super) struct Formulas<'b> {
    pub bdds: &'b Bdds,
    gates: RefCell<Vec<Gate>>,
    shared: RefCell<FxHashMap<Gate, GateId>>,
    renamings: RefCell<Vec<Renaming>>,
    renaming_places: RefCell<FxHashMap<Replacements, usize>>,
}

impl Bit {
    pub fn fixed(&self) -> Option<&Bdd> {
        if let Bit::Fixed(bdd) = self { Some(bdd) } else { None }
    }
}

impl<'b> Formulas<'b> {
    pub fn new(bdds: &'b Bdds) -> Self {
        Formulas {
            bdds,
            gates: RefCell::default(),
            shared: RefCell::default(),
            renamings: RefCell::default(),
            renaming_places: RefCell::default(),
        }
    }

    pub fn constant(&self, truth: bool) -> Bit {
        Bit::Fixed(self.bdds.constant(truth))
    }

    pub fn as_constant(&self, f: &Bit) -> Option<bool> {
        self.bdds.as_constant(f.fixed()?)
    }

    pub fn is_false(&self, f: &Bit) -> bool {
        self.as_constant(f) == Some(false)
    }

    pub fn variable(&self, variable: Variable) -> Bit {
        Bit::Fixed(self.bdds.variable(variable).clone())
    }

    pub fn input(&self) -> GateId {
        self.record((Operation::Input, Vec::new()))
    }

    fn record(&self, gate: Gate) -> GateId {
        let mut gates = self.gates.borrow_mut();
        gates.push(gate);
        GateId(gates.len() as u32 - 1)
    }

    fn make<const N: usize>(&self, operation: Operation, operands: [&Bit; N]) -> Made {
        if operands.iter().all(|operand| operand.fixed().is_some()) {
            return self
                .apply(operation, &operands.map(|operand| operand.fixed().expect("all are fixed")))
                .map(Bit::Fixed);
        }
        self.bdds.budget().spend(32)?;
        let gate = (operation, operands.into_iter().cloned().collect());
        let gate = *self.shared.borrow_mut().entry(gate).or_insert_with_key(|gate| self.record(gate.clone()));
        Ok(Bit::Gate { gate, negated: false })
    }

    fn apply(&self, operation: Operation, operands: &[&Bdd]) -> Result<Bdd, Stop> {
        match operation {
            Operation::Input => unreachable!("an input is set before it is read"),
            Operation::And => self.bdds.and(operands[0], operands[1]),
            Operation::Xor => self.bdds.xor(operands[0], operands[1]),
            Operation::Ite => self.bdds.ite(operands[0], operands[1], operands[2]),
            Operation::ExistsAnd => self.bdds.exists_and(operands[2], operands[0], operands[1]),
            Operation::Substitute(place) => self.bdds.substitute(operands[0], &self.renamings.borrow()[place]),
            Operation::Cofactor(variable, truth) => self.bdds.cofactor(operands[0], variable, truth),
        }
    }

    pub fn not(&self, f: &Bit) -> Made {
        match *f {
            Bit::Fixed(ref bdd) => self.bdds.not(bdd).map(Bit::Fixed),
            Bit::Gate { gate, negated } => Ok(Bit::Gate { gate, negated: !negated }),
        }
    }

    pub fn negated_if(&self, negate: bool, f: &Bit) -> Made {
        if negate { self.not(f) } else { Ok(f.clone()) }
    }

    pub fn and(&self, f: &Bit, g: &Bit) -> Made {
        match (self.as_constant(f), self.as_constant(g)) {
            (Some(false), _) | (_, Some(true)) => Ok(f.clone()),
            (Some(true), _) | (_, Some(false)) => Ok(g.clone()),
            _ if f == g => Ok(f.clone()),
            _ => self.make(Operation::And, [f, g]),
        }
    }

    pub fn or(&self, f: &Bit, g: &Bit) -> Made {
        self.not(&self.and(&self.not(f)?, &self.not(g)?)?)
    }

    pub fn minus(&self, f: &Bit, g: &Bit) -> Made {
        self.and(f, &self.not(g)?)
    }

    pub fn combine(&self, lattice_op: LatticeOp, f: &Bit, g: &Bit) -> Made {
        if lattice_op == LatticeOp::Join { self.or(f, g) } else { self.and(f, g) }
    }

    pub fn xor(&self, f: &Bit, g: &Bit) -> Made {
        match (self.as_constant(f), self.as_constant(g)) {
            (_, Some(truth)) => self.negated_if(truth, f),
            (Some(truth), _) => self.negated_if(truth, g),
            _ => self.make(Operation::Xor, [f, g]),
        }
    }

    pub fn ite(&self, condition: &Bit, then: &Bit, otherwise: &Bit) -> Made {
        match self.as_constant(condition).or((then == otherwise).then_some(true)) {
            Some(truth) => Ok(if truth { then } else { otherwise }.clone()),
            None => self.make(Operation::Ite, [condition, then, otherwise]),
        }
    }

    /// The relational product: `f` and `g` hold for some values of `variables`.
    pub fn exists_and(&self, variables: &[Variable], f: &Bit, g: &Bit) -> Made {
        if self.is_false(f) || self.is_false(g) {
            return Ok(self.constant(false));
        }
        self.make(Operation::ExistsAnd, [f, g, &Bit::Fixed(self.bdds.cube(variables)?)])
    }

    pub fn cofactor(&self, f: &Bit, variable: Variable, truth: bool) -> Made {
        if self.as_constant(f).is_some() { Ok(f.clone()) } else { self.make(Operation::Cofactor(variable, truth), [f]) }
    }

    /// Replaces variables, all at once.
    pub fn substitute(&self, f: &Bit, replacements: &[(Variable, Bdd)]) -> Made {
        let changed: Vec<_> =
            replacements.iter().filter(|(variable, by)| self.bdds.variable(*variable) != by).cloned().collect();
        if changed.is_empty() || self.as_constant(f).is_some() {
            return Ok(f.clone());
        }
        let place = *self.renaming_places.borrow_mut().entry(changed).or_insert_with_key(|changed| {
            let (mut renamings, (variables, by)) = (self.renamings.borrow_mut(), changed.iter().cloned().unzip());
            renamings.push(Renaming::new(variables, by));
            renamings.len() - 1
        });
        self.make(Operation::Substitute(place), [f])
    }

    /// Narrows `condition` to where `bit` is false, unless it never is; says whether it is true then.
    pub fn settle(&self, bit: &Bit, condition: &mut Bit) -> Result<bool, Stop> {
        let clear = self.minus(condition, bit)?;
        let is_set = self.is_false(&clear);
        if !is_set {
            *condition = clear;
        }
        Ok(is_set)
    }

    pub fn renaming(&self, from: &[Variable], to: &[Variable]) -> Replacements {
        from.iter().zip(to).map(|(&from, &to)| (from, self.bdds.variable(to).clone())).collect()
    }
}

/// The values of the gates, for the inputs as they were last set.
pub(super) struct Evaluation<'f> {
    formulas: &'f Formulas<'f>,
    values: FxHashMap<GateId, Computed>,
    round: u64,
}

struct Computed {
    value: Bdd,
    operands: Vec<Bdd>,
    /// The last round in which it was known to be current.
    round: u64,
}

impl<'f> Evaluation<'f> {
    pub fn new(formulas: &'f Formulas<'f>) -> Self {
        Evaluation { formulas, values: FxHashMap::default(), round: 0 }
    }

    pub fn set(&mut self, input: GateId, value: Bdd) {
        self.round += 1;
        self.values.insert(input, Computed { value, operands: Vec::new(), round: u64::MAX });
    }

    pub fn value(&mut self, bit: &Bit) -> Result<Bdd, Stop> {
        match *bit {
            Bit::Fixed(ref bdd) => Ok(bdd.clone()),
            Bit::Gate { gate, negated: false } => self.gate(gate),
            Bit::Gate { gate, negated: true } => self.formulas.bdds.not(&self.gate(gate)?),
        }
    }

    fn gate(&mut self, id: GateId) -> Result<Bdd, Stop> {
        if let Some(computed) = self.values.get(&id).filter(|computed| computed.round >= self.round) {
            return Ok(computed.value.clone());
        }
        let (formulas, gates) = (self.formulas, self.formulas.gates.borrow());
        let (operation, bits) = &gates[id.0 as usize];
        formulas.bdds.budget().spend(16)?;
        let mut operands = Vec::with_capacity(bits.len());
        for bit in bits {
            let is_settled =
                *operation == Operation::And && operands.first().is_some_and(|first| formulas.bdds.is_false(first));
            operands.push(if is_settled { formulas.bdds.constant(false) } else { deeper(|| self.value(bit))? });
        }
        let value = match self.values.remove(&id).filter(|computed| computed.operands == operands) {
            Some(computed) => computed.value,
            None => formulas.apply(*operation, &operands.iter().collect::<Vec<_>>())?,
        };
        self.values.insert(id, Computed { value: value.clone(), operands, round: self.round });
        Ok(value)
    }
}
