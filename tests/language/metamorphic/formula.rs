//! Random formulas with faults in them, and their meaning written out plainly. Nothing here is shared with nfe.

use fastrand::Rng;

pub const PRELUDE: &str = "domain Low = 0..2  domain High = 0..5
let lo: Low = 1  let hi: High = 4  let most: High = 5
let S: set Low = {0, 2}  let r: set (Low, High) = {(0, 1), (2, 4), (2, 5)}
let m: Low -> High = {0 -> 5, 1 -> 0, 2 -> 2}
let pick(c: bool, a: Low, b: Low) = if c then a else b\n";

/// A number or a truth value, which is 0 or 1; `None` is a fault.
pub type Meaning = Option<i64>;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Number(i64),
    Constant(&'static str, i64),
    /// Variable `n` is called `v{n}`, and ranges over `High`.
    Variable(usize),
    Infix(&'static str),
    Not,
    If,
    InS,
    InR,
    InList,
    /// In the set that is the variable `X{n}` of a system.
    InUnknown(usize),
    Apply,
    Pick,
    /// `exists`, `forall`, `join`, `meet` or `count`, of the next variable.
    Binder(&'static str),
}

pub struct Formula {
    pub kind: Kind,
    pub operands: Vec<Formula>,
}

fn formula<const N: usize>(kind: Kind, operands: [Formula; N]) -> Formula {
    Formula { kind, operands: operands.into() }
}

/// `bound` variables are in scope.
pub fn number(random: &mut Rng, bound: usize, depth: u32) -> Formula {
    let (choice, inner) = (random.u8(..if depth == 0 { 5 } else { 13 }), depth.saturating_sub(1));
    let mut operand = || number(random, bound, inner);
    match choice {
        0..3 if bound > 0 => formula(Kind::Variable(random.usize(..bound)), []),
        0..4 => formula(random.choice([Kind::Constant("lo", 1), Kind::Constant("hi", 4)]).unwrap(), []),
        4 => formula(Kind::Number(random.i64(0..3)), []),
        5..9 => {
            let operands = [operand(), operand()];
            formula(Kind::Infix(random.choice(["+", "-", "*", "/", "%", "|", "&"]).unwrap()), operands)
        }
        9 => formula(Kind::Apply, [operand()]),
        10 => {
            let (a, b) = (operand(), operand());
            formula(random.choice([Kind::If, Kind::Pick]).unwrap(), [truth(random, bound, inner), a, b])
        }
        11 => formula(Kind::Binder(random.choice(["join", "meet"]).unwrap()), [number(random, bound + 1, inner)]),
        _ => formula(Kind::Binder("count"), [truth(random, bound + 1, inner)]),
    }
}

pub fn truth(random: &mut Rng, bound: usize, depth: u32) -> Formula {
    let (choice, inner) = (random.u8(..if depth == 0 { 5 } else { 12 }), depth.saturating_sub(1));
    let mut operand = || number(random, bound, depth.min(2).saturating_sub(1));
    match choice {
        0 | 1 => {
            let operands = [operand(), operand()];
            formula(Kind::Infix(random.choice(["==", "!=", "<", "<="]).unwrap()), operands)
        }
        2 => formula(Kind::InS, [operand()]),
        3 => formula(Kind::InR, [operand(), operand()]),
        4 => formula(Kind::InList, [operand(), operand(), operand()]),
        5..9 => {
            let operator = random.choice(["and", "and", "or", "or", "implies", "iff"]).unwrap();
            formula(Kind::Infix(operator), [truth(random, bound, inner), truth(random, bound, inner)])
        }
        9 => formula(Kind::Not, [truth(random, bound, inner)]),
        _ => formula(Kind::Binder(random.choice(["exists", "forall"]).unwrap()), [truth(random, bound + 1, inner)]),
    }
}

/// A truth value that rises with the first `unknowns` variables of a system.
pub fn rising(random: &mut Rng, bound: usize, unknowns: usize, depth: u32) -> Formula {
    match random.u8(..if depth == 0 { 3 } else { 9 }) {
        0 => truth(random, bound, 1),
        1 | 2 => formula(Kind::InUnknown(random.usize(..unknowns)), [number(random, bound, 1)]),
        3..8 => formula(
            Kind::Infix(random.choice(["and", "or"]).unwrap()),
            [(); 2].map(|()| rising(random, bound, unknowns, depth - 1)),
        ),
        _ => formula(
            Kind::Binder(random.choice(["exists", "forall"]).unwrap()),
            [rising(random, bound + 1, unknowns, depth - 1)],
        ),
    }
}

fn any(operands: impl IntoIterator<Item = Meaning>) -> Meaning {
    let all: Vec<Meaning> = operands.into_iter().collect();
    if all.contains(&Some(1)) { Some(1) } else { (!all.contains(&None)).then_some(0) }
}

fn not(operand: Meaning) -> Meaning {
    Some(1 - operand?)
}

fn all(operands: impl IntoIterator<Item = Meaning>) -> Meaning {
    not(any(operands.into_iter().map(not)))
}

fn equal(a: Meaning, b: Meaning) -> Meaning {
    Some((a? == b?).into())
}

fn low(number: Meaning) -> Meaning {
    number.filter(|number| (0..=2).contains(number))
}

fn choose(condition: Meaning, a: Meaning, b: Meaning) -> Meaning {
    condition.map_or(a.filter(|_| a == b), |condition| if condition == 1 { a } else { b })
}

fn infix(operator: &str, a: Meaning, b: Meaning) -> Meaning {
    Some(match operator {
        "and" => all([a, b])?,
        "or" => any([a, b])?,
        "implies" => any([not(a), b])?,
        "==" | "iff" => equal(a, b)?,
        "!=" => not(equal(a, b))?,
        "<" => (a? < b?).into(),
        "<=" => (a? <= b?).into(),
        "+" => a? + b?,
        "-" => a? - b?,
        "*" => a? * b?,
        "/" => a?.checked_div_euclid(b?)?,
        "%" => a?.checked_rem_euclid(b?)?,
        "|" => a?.max(b?),
        _ => a?.min(b?),
    })
}

impl Formula {
    pub fn meaning(&self, variables: &[i64], unknowns: &[Vec<i64>]) -> Meaning {
        if let Kind::Binder(binder) = self.kind {
            let instances = (0..=5).map(|value| self.operands[0].meaning(&[variables, &[value]].concat(), unknowns));
            return match binder {
                "exists" => any(instances),
                "forall" => all(instances),
                _ => instances.reduce(|a, b| {
                    infix(
                        if binder == "count" {
                            "+"
                        } else if binder == "join" {
                            "|"
                        } else {
                            "&"
                        },
                        a,
                        b,
                    )
                })?,
            };
        }
        let operands: Vec<Meaning> = self.operands.iter().map(|operand| operand.meaning(variables, unknowns)).collect();
        let is_among = |members: &[i64]| any(members.iter().map(|&member| equal(operands[0], Some(member))));
        match self.kind {
            Kind::Number(number) | Kind::Constant(_, number) => Some(number),
            Kind::Variable(variable) => Some(variables[variable]),
            Kind::Infix(operator) => infix(operator, operands[0], operands[1]),
            Kind::Not => not(operands[0]),
            Kind::If => choose(operands[0], operands[1], operands[2]),
            Kind::Pick => choose(operands[0], low(operands[1]), low(operands[2])),
            Kind::InS => is_among(&[0, 2]),
            Kind::InUnknown(unknown) => is_among(&unknowns[unknown]),
            Kind::InR => {
                any([(0, 1), (2, 4), (2, 5)]
                    .map(|(a, b)| all([equal(operands[0], Some(a)), equal(operands[1], Some(b))])))
            }
            Kind::InList => any(operands[1..].iter().map(|&member| equal(operands[0], member))),
            Kind::Apply => Some([5, 0, 2][low(operands[0])? as usize]),
            Kind::Binder(_) => unreachable!(),
        }
    }

    pub fn mentions_unknown(&self) -> bool {
        matches!(self.kind, Kind::InUnknown(_)) || self.operands.iter().any(Formula::mentions_unknown)
    }
}
