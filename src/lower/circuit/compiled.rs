//! Clauses compiled to one circuit, whose inputs are the leaves of a packed state.
//!
//! Every instance of a clause is written out, so its variables are constants and most of its tests fold away. A leaf
//! that an instance leaves alone is the input's own wire, and is copied with the rest of the state.

use super::Wire;
use super::algebra::Circuits;
use super::lanes::Lanes;
use crate::eval::{Interpreter, Walk, WalkPlan};
use crate::ir::{Clause, LatticeOp, LocalId, NodeId, Role};
use crate::lower::term::Term;
use crate::lower::walk::{Dependence, Lowering};
use crate::model::{Bits, Rows};
use crate::value::{Evaluated, packed_leaves, packed_words, unsuited};

/// Gates and operands for all clauses of a model.
const MAX_WIRES: u64 = 1 << 23;
/// A clause with more instances than this is interpreted if its guards leave fewer than one in so many of them.
const MAX_WASTE: f64 = 256.0;

#[derive(Clone, Copy)]
pub(crate) struct Firing {
    /// Its place in the batch.
    pub state: u32,
    /// Its place among the clauses that were given.
    pub clause: u32,
    /// The number of the row of its parameters.
    pub instance: u64,
}

/// What the clauses do in a batch of states, in no particular order.
pub(crate) struct Firings {
    pub list: Vec<Firing>,
    /// For each firing its value, or the state itself if it has none.
    pub values: Rows,
    /// The states where a clause has a fault. Their firings mean nothing.
    pub faulty: Vec<u32>,
}

/// One instance of a clause. Its value is the state's bits in `kept`, those in `set`, and the `computed` leaves.
#[derive(Clone)]
struct Case {
    clause: u32,
    instance: u64,
    fires: Wire,
    kept: Vec<u64>,
    set: Vec<u64>,
    computed: Vec<(Bits, i64, Wire)>,
}

#[derive(Clone)]
pub(crate) struct Compiled {
    lanes: Lanes,
    cases: Vec<Case>,
    fault: Wire,
    words: usize,
    chosen: Vec<u32>,
}

struct Compiler<'i, 'a> {
    lowering: Lowering<'i, 'a, Circuits>,
    leaves: Vec<(Bits, i64)>,
    words: usize,
    cases: Vec<Case>,
    faults: Vec<Wire>,
}

/// The circuit for those of the clauses that suit one, and the places of the others with the reasons.
pub(crate) fn compile_clauses(
    interpreter: &mut Interpreter,
    state: LocalId,
    clauses: &[&Clause],
) -> Evaluated<(Compiled, Vec<(usize, String)>)> {
    let (mut compiler, mut refused) = (Compiler::new(interpreter, state, MAX_WIRES)?, Vec::new());
    for (place, clause) in clauses.iter().enumerate() {
        let (cases, faults) = (compiler.cases.len(), compiler.faults.len());
        if let Err(failure) = compiler.clause(place as u32, clause) {
            refused.push((place, failure.obstacle().map(str::to_owned).ok_or(failure)?));
            compiler.cases.truncate(cases);
            compiler.faults.truncate(faults);
        }
    }
    Ok((compiler.finish(), refused))
}

/// A circuit of at most `limit` wires with one case, which fires where each of the nodes has its truth value.
pub(crate) fn compile_condition(
    interpreter: &mut Interpreter,
    state: LocalId,
    condition: &[(NodeId, bool)],
    limit: u64,
) -> Evaluated<Compiled> {
    let mut compiler = Compiler::new(interpreter, state, limit)?;
    let lowering = &mut compiler.lowering;
    let part = |&(node, truth): &(NodeId, bool)| {
        lowering.term(node).and_then(|term| if truth { Ok(term) } else { lowering.negate(term) })
    };
    let parts = condition.iter().map(part).collect::<Evaluated<_>>()?;
    let condition = compiler.lowering.logic(LatticeOp::Meet, parts)?;
    compiler.case(0, 0, condition, None)?;
    Ok(compiler.finish())
}

impl<'i, 'a> Compiler<'i, 'a> {
    fn new(interpreter: &'i mut Interpreter<'a>, state: LocalId, limit: u64) -> Evaluated<Self> {
        let ty = &interpreter.program[state].ty;
        let (words, mut lowering) = (packed_words(ty)?, Circuits::lowering(interpreter));
        let term = lowering.inputs(ty)?;
        lowering.bind(state, term, Dependence { dynamic: false, parametric: true });
        (lowering.algebra.limit, lowering.algebra.is_for_states) = (lowering.algebra.limit.min(limit), true);
        Ok(Compiler { lowering, leaves: packed_leaves(ty), words, cases: Vec::new(), faults: Vec::new() })
    }

    fn clause(&mut self, place: u32, clause: &Clause) -> Evaluated<()> {
        let program = self.lowering.program;
        if let Some(binder) = clause.binder {
            let instances = program.row_type(program[binder].op.bound()).information().exp2();
            if instances > MAX_WASTE * WalkPlan::of(program, binder).blind {
                return unsuited("its condition rules out most instances at once");
            } else if instances > self.lowering.algebra.limit as f64 / 16.0 {
                return unsuited("it has too many instances to write out");
            }
        }
        let mut walk = Walk::through(self.lowering.interpreter, clause.binder)?;
        while walk.advance(self.lowering.interpreter)? {
            let instance = self.lowering.interpreter.bound_index(&clause.parameters);
            let condition = self.lowering.term(clause.condition)?;
            self.case(place, instance, condition, clause.value.map(|value| (value, clause.role)))?;
        }
        Ok(())
    }

    fn case(
        &mut self,
        clause: u32,
        instance: u64,
        condition: Term<Circuits>,
        value: Option<(NodeId, Role)>,
    ) -> Evaluated<()> {
        let (lowering, (condition, mut causes)) = (&mut self.lowering, condition.split());
        let (kept, set, fires) = (vec![u64::MAX; self.words], vec![0; self.words], lowering.bit(&condition));
        let mut case = Case { clause, instance, fires, kept, set, computed: Vec::new() };
        if let Some((value, role)) = value.filter(|_| fires != Wire::FALSE) {
            let (ty, mut own, mut wires) = (&lowering.program[value].ty, Vec::new(), Vec::new());
            let term = lowering.term(value).and_then(|term| lowering.strip(term, ty, &mut own))?;
            causes.extend(lowering.only_where(own, &fires)?);
            lowering.push_wires(&term, ty, &mut wires)?;
            let circuit = &lowering.algebra.circuit;
            let whole_word = [(Bits { offset: 0, width: 64 }, 0)];
            let leaves = if role == Role::Priority { &whole_word[..] } else { &self.leaves };
            case.kept.fill(0);
            for ((wire, &(bits, low)), input) in wires.into_iter().zip(leaves).zip(0..) {
                match circuit.as_constant(wire) {
                    Some(number) => bits.add(&mut case.set, bits.code(number, low)),
                    None if role != Role::Priority && wire == circuit.inputs[input].wire => {
                        bits.add(&mut case.kept, bits.code(-1, 0))
                    }
                    None => case.computed.push((bits, low, wire)),
                }
            }
        }
        if !std::mem::take(&mut lowering.frame.blocks).is_empty() {
            return unsuited("a fixpoint in it depends on the state");
        }
        self.faults.push(lowering.anywhere(&causes)?);
        lowering.make_room((2 * self.words + case.computed.len()) as u64)?;
        self.cases.extend((fires != Wire::FALSE).then_some(case));
        Ok(())
    }

    fn finish(mut self) -> Compiled {
        let mut circuit = self.lowering.algebra.circuit;
        let mut fault = circuit.logic(LatticeOp::Join, &mut self.faults);
        let outputs = self
            .cases
            .iter_mut()
            .flat_map(|case| case.computed.iter_mut().map(|leaf| &mut leaf.2).chain([&mut case.fires]));
        let lanes = Lanes::new(circuit, self.leaves, outputs.chain([&mut fault]).collect());
        Compiled { lanes, cases: self.cases, fault, words: self.words, chosen: Vec::new() }
    }
}

impl Compiled {
    /// The most states in one batch.
    pub fn batch(&self) -> usize {
        self.lanes.count
    }

    /// The work for one state, in the steps of a budget.
    pub fn cost(&self) -> u64 {
        (self.lanes.len() + self.cases.len()) as u64 / 16 + 1
    }

    /// Replaces `firings` with those in a batch of states.
    pub fn fire(&mut self, states: &[u64], firings: &mut Firings) {
        let (count, Firings { list, values, faulty }) = (states.len() / self.words, firings);
        list.clear();
        values.all.clear();
        self.lanes.run(states, self.words);
        self.lanes.holding(self.fault, count, faulty);
        let mut looked_at = None;
        for case in &self.cases {
            // The outcomes of one draw have the same condition.
            if looked_at.replace(case.fires) != Some(case.fires) {
                self.lanes.holding(case.fires, count, &mut self.chosen);
            }
            if self.chosen.is_empty() {
                continue;
            }
            list.extend(self.chosen.iter().map(|&state| Firing {
                state,
                clause: case.clause,
                instance: case.instance,
            }));
            let start = values.all.len();
            values.all.resize(start + self.chosen.len() * self.words, 0);
            for (row, &lane) in values.all[start..].chunks_exact_mut(self.words).zip(&self.chosen) {
                for (word, own) in row.iter_mut().enumerate() {
                    *own = states[lane as usize * self.words + word] & case.kept[word] | case.set[word];
                }
                case.computed.iter().for_each(|&(bits, low, wire)| {
                    bits.add(row, bits.code(self.lanes.value(wire, lane as usize), low))
                });
            }
        }
    }
}

impl Firings {
    pub fn new(words: usize) -> Firings {
        Firings { list: Vec::new(), values: Rows::new(words), faulty: Vec::new() }
    }
}
