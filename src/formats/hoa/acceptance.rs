//! Priorities from `Acceptance:`, by its meaning rather than by its name or shape.
//!
//! A condition is a parity condition if some colour decides it whenever that colour is seen infinitely often, and
//! what is left without that colour is one too. This takes in Büchi, co-Büchi and single Rabin and Streett pairs.

use super::bdd::{Bdd, Bdds, FALSE, TRUE};
use super::lexer::{Lexer, condition};
use crate::budget::{Budget, Stop};
use crate::diagnostic::Code;
use crate::formats::InputError;
use rustc_hash::FxHashMap;

/// `Inf(2)` speaks of the edges with colour 2, and `Inf(!2)` of those without.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Mark {
    colour: u32,
    present: bool,
}

pub(super) struct Acceptance {
    pub colours: u32,
    with: FxHashMap<u32, u64>,
    /// The highest priority first.
    without: Vec<(u32, u64)>,
    unmarked: u64,
}

impl Acceptance {
    /// Reads what follows `Acceptance:`.
    pub fn read(lexer: &mut Lexer, budget: &Budget) -> Result<Acceptance, InputError> {
        let line = lexer.line;
        let colours = lexer.number("the number of colours")?;
        let mut bdds = Bdds::new(budget);
        let (mut marks, mut variables) = (Vec::new(), FxHashMap::default());
        let formula = condition(lexer, &mut bdds, 0, &mut |lexer, bdds| {
            if !["Inf", "Fin"].contains(&lexer.text) {
                return Err(lexer.unexpected("`Inf`, `Fin`, `t` or `f`"));
            }
            let finitely = lexer.advance()? == "Fin";
            lexer.expect("(")?;
            let mark = Mark { present: !lexer.eat("!")?, colour: lexer.index("colour", colours, "Acceptance:")? };
            lexer.expect(")")?;
            let seen = bdds.variable(*variables.entry(mark).or_insert_with(|| {
                marks.push(mark);
                marks.len() as u32 - 1
            }))?;
            Ok(if finitely { bdds.not(seen)? } else { seen })
        })?;

        let mut decisive = Vec::new();
        let mut rest = formula;
        while rest != TRUE && rest != FALSE {
            let Some((variable, accepts)) = find_decisive(&mut bdds, rest, marks.len() as u32)? else {
                let message =
                    "this acceptance condition is valid HOA, but no parity condition, and nfe solves only those";
                let hint = "Spot's `autfilt --deterministic --parity` gives an equivalent parity automaton";
                return Err(InputError::new(Code::Unsupported, Some(line), message).hint(hint));
            };
            decisive.push((marks[variable as usize], accepts));
            rest = bdds.restrict(rest, variable, false)?;
        }
        let unmarked = u64::from(rest == FALSE);
        let mut acceptance = Acceptance { colours, with: FxHashMap::default(), without: Vec::new(), unmarked };
        let mut priority = unmarked;
        for (Mark { colour, present }, accepts) in decisive.into_iter().rev() {
            priority += u64::from(accepts != priority.is_multiple_of(2));
            if present {
                acceptance.with.insert(colour, priority);
            } else {
                acceptance.without.push((colour, priority));
            }
        }
        acceptance.without.reverse();
        Ok(acceptance)
    }

    /// The max-parity priority of an edge with these colours, which are sorted.
    pub fn priority(&self, colours: &[u32]) -> u64 {
        let with = colours.iter().filter_map(|colour| self.with.get(colour).copied());
        let without = self.without.iter().find(|(colour, _)| colours.binary_search(colour).is_err());
        with.chain(without.map(|(_, priority)| *priority)).max().unwrap_or(self.unmarked)
    }

    /// Whether `acc-name: parity ..` with these words disagrees, on edges of one colour each.
    pub fn contradicts(&self, words: &[&str]) -> bool {
        let ["parity", order @ ("min" | "max"), parity @ ("even" | "odd"), count] = *words else { return false };
        // A colour that the condition never mentions has the priority of no colour, which suits one colour only.
        if count.parse() != Ok(self.colours) || self.colours as usize > self.with.len() + 1 {
            return true;
        }
        let priorities: Vec<u64> = (0..self.colours).map(|colour| self.priority(&[colour])).collect();
        let accepted = |colour: usize| colour.is_multiple_of(2) == (parity == "even");
        priorities.iter().enumerate().any(|(colour, priority)| priority.is_multiple_of(2) != accepted(colour))
            || priorities.windows(2).any(|pair| (pair[0] < pair[1]) != (order == "max"))
    }
}

/// A variable whose truth settles `formula`, and how. In the usual spellings it is the first one tried.
fn find_decisive(bdds: &mut Bdds, formula: Bdd, variables: u32) -> Result<Option<(u32, bool)>, Stop> {
    for variable in bdds.top(formula)..variables {
        let settled = bdds.restrict(formula, variable, true)?;
        if settled == TRUE || settled == FALSE {
            return Ok(Some((variable, settled == TRUE)));
        }
    }
    Ok(None)
}
