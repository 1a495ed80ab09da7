//! Formulas as trees, with their text and their meaning: every quantifier written out, every fixpoint iterated.

use std::collections::BTreeMap;
use std::fmt;

pub const STATES: usize = 4;
const ALL: u8 = (1 << STATES) - 1;
pub const DECLARATIONS: &str = "sort Msg = struct nack | msg(id: Pos, flag: Bool)?is_msg;
    map next: Int -> Nat; var n: Int; eqn n < 2 -> next(n) = 2; n >= 2 -> next(n) = 0;";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sort {
    Bool,
    D,
    Pos,
    Nat,
    Int,
    Msg,
}

/// Truth values and the values of `D` are numbers too. `nack` is 0, and `msg(id, flag)` is `2 * id + flag`.
pub type Datum = i64;

#[derive(Clone)]
pub enum Term {
    Literal(Sort, Datum),
    /// Counted from the outermost.
    Variable(usize),
    Apply(&'static str, Vec<Term>),
    Quantifier(bool, usize, Sort, Box<Term>),
    /// Only in a modality.
    Action(Vec<(&'static str, Vec<Term>)>),
    /// The same, as a part of an action formula.
    Val(Box<Term>),
}

pub enum Formula {
    Val(Term),
    Not(Box<Formula>),
    Junction(bool, Box<Formula>, Box<Formula>),
    Quantifier(bool, usize, Sort, Box<Formula>),
    /// Whether it is a box, and whether it has a star.
    Modal(bool, bool, Term, Box<Formula>),
    Fixpoint {
        greatest: bool,
        name: usize,
        parameter: (usize, Sort, Term),
        body: Box<Formula>,
    },
    Variable(usize, Term),
}

pub type Label = Vec<(&'static str, Vec<Datum>)>;

pub struct Judge<'a> {
    pub steps: &'a [(usize, Label, usize)],
    /// How many values `D` has.
    pub size_of_d: i64,
    /// How far from zero a quantifier goes that has so many variables around it.
    pub reach: fn(usize) -> i64,
    pub values: Vec<Datum>,
    pub fixpoints: Vec<BTreeMap<Datum, u8>>,
}

impl Judge<'_> {
    fn members(&self, sort: Sort) -> Vec<Datum> {
        let reach = (self.reach)(self.values.len());
        match sort {
            Sort::Bool => vec![0, 1],
            Sort::D => (1..=self.size_of_d).collect(),
            Sort::Pos => (1..=reach).collect(),
            Sort::Nat => (0..=reach).collect(),
            Sort::Int => (-reach..=reach).collect(),
            Sort::Msg => (2..2 * reach + 2).chain([0]).collect(),
        }
    }

    fn with<T>(&mut self, value: Datum, judge: impl FnOnce(&mut Self) -> T) -> T {
        self.values.push(value);
        (judge(self), self.values.pop()).0
    }

    pub fn value(&mut self, term: &Term, label: &Label) -> Datum {
        match term {
            Term::Literal(_, value) => *value,
            Term::Variable(index) => self.values[*index],
            Term::Val(inner) => self.value(inner, label),
            Term::Quantifier(all, _, sort, body) => {
                let mut members = self.members(*sort).into_iter();
                Datum::from(
                    members.any(|value| self.with(value, |own| own.value(body, label)) != Datum::from(*all)) != *all,
                )
            }
            Term::Action(parts) => {
                let mut part =
                    |(name, terms): &(_, Vec<Term>)| (*name, terms.iter().map(|own| self.value(own, label)).collect());
                let (mut own, mut label): (Label, Label) = (parts.iter().map(&mut part).collect(), label.clone());
                own.sort();
                label.sort();
                Datum::from(own == label)
            }
            Term::Apply(name, terms) => {
                match (*name, &terms.iter().map(|own| self.value(own, label)).collect::<Vec<_>>()[..]) {
                    ("!", &[a]) => 1 - a,
                    ("&&" | "min", &[a, b]) => a.min(b),
                    ("||" | "max", &[a, b]) => a.max(b),
                    ("=>", &[a, b]) | ("<=", &[a, b]) => Datum::from(a <= b),
                    ("<", &[a, b]) => Datum::from(a < b),
                    ("==", &[a, b]) => Datum::from(a == b),
                    ("!=", &[a, b]) => Datum::from(a != b),
                    ("+", &[a, b]) => a + b,
                    ("-", &[a, b]) => a - b,
                    ("*", &[a, b]) => a * b,
                    ("div", &[a, b]) => (a as f64 / b as f64).floor() as Datum,
                    ("mod", &[a, b]) => (a % b + b) % b,
                    ("abs", &[a]) => a.abs(),
                    ("if", &[condition, a, b]) => [b, a][condition as usize],
                    ("next", &[a]) => [2, 0][usize::from(a >= 2)],
                    ("msg", &[id, flag]) => 2 * id + flag,
                    ("is_msg", &[message]) => Datum::from(message != 0),
                    ("id", &[message]) => message / 2,
                    ("flag", &[message]) => message % 2,
                    _ => panic!("{name}"),
                }
            }
        }
    }

    /// One bit for each state.
    pub fn states(&mut self, formula: &Formula) -> u8 {
        let combine = |all: bool, one: u8, other: u8| if all { one & other } else { one | other };
        match formula {
            Formula::Val(term) => ALL * self.value(term, &Vec::new()) as u8,
            Formula::Not(inner) => ALL & !self.states(inner),
            Formula::Junction(all, one, other) => combine(*all, self.states(one), self.states(other)),
            Formula::Quantifier(all, _, sort, body) => {
                self.members(*sort).into_iter().fold(ALL * u8::from(*all), |so_far, value| {
                    combine(*all, so_far, self.with(value, |own| own.states(body)))
                })
            }
            Formula::Modal(all, has_star, actions, operand) => {
                let taken: Vec<_> = self.steps.iter().filter(|step| self.value(actions, &step.1) == 1).collect();
                let flip = |set: u8| if *all { ALL & !set } else { set };
                let before = |set: u8| {
                    taken.iter().filter(|step| set >> step.2 & 1 == 1).fold(0, |found, step| found | 1 << step.0)
                };
                let goal = flip(self.states(operand));
                flip(if *has_star { (0..STATES).fold(goal, |set, _| set | before(set)) } else { before(goal) })
            }
            Formula::Variable(name, argument) => {
                let argument = self.value(argument, &Vec::new());
                self.fixpoints[*name][&argument]
            }
            Formula::Fixpoint { greatest, parameter: (_, sort, initial), body, .. } => {
                let members = self.members(*sort);
                let mut next: BTreeMap<_, _> =
                    members.iter().map(|&value| (value, ALL * u8::from(*greatest))).collect();
                loop {
                    self.fixpoints.push(next);
                    next = members.iter().map(|&value| (value, self.with(value, |own| own.states(body)))).collect();
                    if self.fixpoints.pop().as_ref() == Some(&next) {
                        return next[&self.value(initial, &Vec::new())];
                    }
                }
            }
        }
    }
}

fn joined(terms: &[Term], separator: &str) -> String {
    terms.iter().map(Term::to_string).collect::<Vec<_>>().join(separator)
}

fn keyword(all: bool) -> &'static str {
    if all { "forall" } else { "exists" }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Term::Literal(Sort::Bool, value) => write!(f, "{}", *value == 1),
            Term::Literal(Sort::D, value) => write!(f, "d{value}"),
            Term::Literal(Sort::Msg, 0) => write!(f, "nack"),
            Term::Literal(Sort::Msg, value) => write!(f, "msg({}, {})", value / 2, value % 2 == 1),
            Term::Literal(_, value) => write!(f, "{value}"),
            Term::Variable(index) => write!(f, "x{index}"),
            Term::Val(inner) => write!(f, "val({inner})"),
            Term::Quantifier(all, index, sort, body) => write!(f, "({} x{index}: {sort:?}. {body})", keyword(*all)),
            Term::Apply(name, terms) if terms.len() == 2 && !["min", "max", "msg"].contains(name) => {
                write!(f, "({})", joined(terms, &format!(" {name} ")))
            }
            Term::Apply(name, terms) => write!(f, "{name}({})", joined(terms, ", ")),
            Term::Action(parts) => {
                let parts: Vec<_> =
                    parts.iter().map(|(name, terms)| format!("{name}({})", joined(terms, ", "))).collect();
                f.write_str(&parts.join("|"))
            }
        }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Formula::Val(term) => write!(f, "val({term})"),
            Formula::Not(inner) => write!(f, "!{inner}"),
            Formula::Junction(all, one, other) => write!(f, "({one} {} {other})", if *all { "&&" } else { "||" }),
            Formula::Quantifier(all, index, sort, body) => write!(f, "({} x{index}: {sort:?}. {body})", keyword(*all)),
            Formula::Modal(all, has_star, actions, operand) => {
                let (open, close) = if *all { ('[', ']') } else { ('<', '>') };
                write!(f, "{open}{actions}{}{close}{operand}", if *has_star { "*" } else { "" })
            }
            Formula::Variable(name, argument) => write!(f, "X{name}({argument})"),
            Formula::Fixpoint { greatest, name, parameter: (index, sort, initial), body } => {
                write!(f, "({} X{name}(x{index}: {sort:?} = {initial}). {body})", if *greatest { "nu" } else { "mu" })
            }
        }
    }
}
