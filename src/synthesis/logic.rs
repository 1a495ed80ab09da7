//! Gates for a function that must be true in some places and false in others, and is free in the rest.

use super::gates::Gates;
use super::machine::Ports;
use crate::budget::Stop;
use crate::formats::aiger::Literal;
use crate::formats::hoa::{Bdd, Bdds, FALSE, TRUE};
use crate::runtime::deeper;
use rustc_hash::FxHashMap;

/// Where a function must be true and where it must be false.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Demand {
    pub on: Bdd,
    pub off: Bdd,
}

/// A wire, and the function that it computes.
#[derive(Clone, Copy)]
pub(super) struct Signal {
    pub literal: Literal,
    pub function: Bdd,
}

/// How a function is built that only rises with a variable `x`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    /// `x & high | !x & low`, like any other. It shares the most, so it cannot blow up as the others can.
    Choice,
    /// `low | x & high`
    Sum,
    /// `high & (x | low)`
    Product,
}

#[derive(Clone)]
pub(super) struct Logic {
    pub gates: Gates,
    style: Style,
    /// The work of the diagrams after which the style is `Choice`.
    limit: u64,
    first_latch: u32,
    wires: FxHashMap<Bdd, Literal>,
    stand_ins: FxHashMap<Literal, u32>,
    done: FxHashMap<Demand, Signal>,
}

impl Logic {
    pub fn new(ports: &Ports, latches: usize, style: Style, limit: u64, bdds: &mut Bdds) -> Result<Logic, Stop> {
        let gates = Gates::new(ports.inputs.iter().map(|(_, name)| name.clone()).collect(), latches);
        let variables = ports.inputs.iter().map(|&(variable, _)| variable).chain((ports.first_latch..).take(latches));
        let wires = variables.zip(1..).map(|(variable, node)| Ok((bdds.variable(variable)?, Literal::of(node))));
        let (wires, (stand_ins, done)) = (wires.collect::<Result<_, Stop>>()?, Default::default());
        Ok(Logic { gates, style, limit, first_latch: ports.first_latch, wires, stand_ins, done })
    }

    /// A variable for any wire. It is tested after the latches, whereas the inputs are tested before them.
    pub fn stand_in(&mut self, literal: Literal, bdds: &mut Bdds) -> Result<Bdd, Stop> {
        if literal.node() == 0 {
            return Ok(if literal == Literal::TRUE { TRUE } else { FALSE });
        }
        let unused = self.first_latch + (self.gates.circuit.latches.len() + self.stand_ins.len()) as u32;
        let variable = bdds.variable(*self.stand_ins.entry(Literal::of(literal.node())).or_insert(unused))?;
        self.wires.insert(variable, Literal::of(literal.node()));
        if literal.is_negated() { bdds.not(variable) } else { Ok(variable) }
    }

    pub fn meet(&mut self, demand: Demand, bdds: &mut Bdds) -> Result<Signal, Stop> {
        if demand.on == FALSE {
            return Ok(Signal { literal: Literal::FALSE, function: FALSE });
        } else if demand.off == FALSE {
            return Ok(Signal { literal: Literal::TRUE, function: TRUE });
        } else if let Some(&known) = self.done.get(&demand) {
            return Ok(known);
        }
        let mut signal = deeper(|| self.split(demand, bdds))?;
        signal.literal = *self.wires.entry(signal.function).or_insert(signal.literal);
        self.wires.entry(bdds.not(signal.function)?).or_insert(!signal.literal);
        self.done.insert(demand, signal);
        Ok(signal)
    }

    fn split(&mut self, Demand { on, off }: Demand, bdds: &mut Bdds) -> Result<Signal, Stop> {
        let top = bdds.top(on).min(bdds.top(off));
        let (mut on, mut off) = (bdds.branches(on, top), bdds.branches(off, top));
        let (rises, falls) = (bdds.and(on[1], off[0])? != FALSE, bdds.and(on[0], off[1])? != FALSE);
        let either = Demand { on: bdds.or(on[0], on[1])?, off: bdds.or(off[0], off[1])? };
        if !rises && !falls {
            return self.meet(either, bdds);
        }
        let function = bdds.variable(top)?;
        let mut x = Signal { literal: self.wires[&function], function };
        if !rises {
            x = x.not(bdds)?;
            on.reverse();
            off.reverse();
        }
        let style = if (rises && falls) || bdds.work > self.limit { Style::Choice } else { self.style };
        if style == Style::Product {
            let high = self.meet(Demand { on: either.on, off: off[1] }, bdds)?;
            let low = self.meet(Demand { on: on[0], off: bdds.and(off[0], high.function)? }, bdds)?;
            let factor = self.or(x, low, bdds)?;
            return self.and(high, factor, bdds);
        }
        let mut low =
            self.meet(Demand { on: on[0], off: if style == Style::Sum { either.off } else { off[0] } }, bdds)?;
        let on_high = if style == Style::Sum { bdds.minus(on[1], low.function)? } else { on[1] };
        let high = self.meet(Demand { on: on_high, off: off[1] }, bdds)?;
        if bdds.and(low.function, off[1])? != FALSE {
            low = self.and(x.not(bdds)?, low, bdds)?;
        }
        let term = if bdds.and(high.function, off[0])? == FALSE { high } else { self.and(x, high, bdds)? };
        self.or(low, term, bdds)
    }

    fn and(&mut self, a: Signal, b: Signal, bdds: &mut Bdds) -> Result<Signal, Stop> {
        Ok(Signal { literal: self.gates.and(a.literal, b.literal), function: bdds.and(a.function, b.function)? })
    }

    fn or(&mut self, a: Signal, b: Signal, bdds: &mut Bdds) -> Result<Signal, Stop> {
        Ok(Signal { literal: self.gates.or(a.literal, b.literal), function: bdds.or(a.function, b.function)? })
    }

    /// One signal for each demand, where as many as possible share theirs.
    pub fn meet_all(&mut self, demands: &[Demand], bdds: &mut Bdds) -> Result<Vec<Signal>, Stop> {
        let (mut groups, mut placed) = (Vec::<Demand>::new(), FxHashMap::default());
        for &demand in demands {
            if placed.contains_key(&demand) {
                continue;
            }
            let mut position = if bdds.work > self.limit { groups.len() } else { 0 };
            while let Some(group) = groups.get_mut(position) {
                if bdds.and(group.on, demand.off)? == FALSE && bdds.and(group.off, demand.on)? == FALSE {
                    *group = Demand { on: bdds.or(group.on, demand.on)?, off: bdds.or(group.off, demand.off)? };
                    break;
                }
                position += 1;
            }
            groups.extend((position == groups.len()).then_some(demand));
            placed.insert(demand, position);
        }
        let signals = groups.into_iter().map(|group| self.meet(group, bdds)).collect::<Result<Vec<_>, _>>()?;
        Ok(demands.iter().map(|demand| signals[placed[demand]]).collect())
    }
}

impl Signal {
    fn not(self, bdds: &mut Bdds) -> Result<Signal, Stop> {
        Ok(Signal { literal: !self.literal, function: bdds.not(self.function)? })
    }
}
