//! Reads anyone's AIGER file, and puts its gates in order.

use super::{Circuit, Latch, Literal, symbol};
use crate::budget::Budget;
use crate::diagnostic::Code;
use crate::formats::{InputError, excerpt, input};
use rustc_hash::FxHashMap;
use std::ops::RangeInclusive;
use std::path::Path;

/// The inputs of a binary file take no room in it, so its size does not bound them.
const MAX_INPUTS: u32 = 1 << 16;
/// The line before the circuit in the output of a SYNTCOMP tool.
const VERDICT: &[u8] = b"REALIZABLE";

pub(crate) fn load(path: &Path, budget: &Budget) -> Result<Circuit, InputError> {
    read(input::read_stored(path, budget)?, budget)
}

/// `bytes` are as they are stored.
pub(crate) fn read(bytes: Vec<u8>, budget: &Budget) -> Result<Circuit, InputError> {
    let bytes = input::unpacked(bytes, budget)?;
    let is_binary = bytes.strip_prefix(VERDICT).unwrap_or(&bytes).trim_ascii_start().starts_with(b"aig");
    let bytes = if is_binary { bytes } else { input::clean(bytes, budget)? };
    let mut reader = Reader { rest: &bytes, line: 0, is_binary, highest: 0, definitions: FxHashMap::default(), budget };
    let [inputs, latches, outputs, gates] = reader.header()?;
    let mut circuit = Circuit { inputs: vec![String::new(); inputs as usize], ..Circuit::default() };
    reader.definitions.insert(0, (Definition::Placed(Literal::FALSE), 1));
    for node in 1..=inputs {
        let own = if is_binary { 2 * node } else { reader.literals("an input's literal", 1..=1)?[0] };
        reader.define(own, Definition::Placed(Literal::of(node as usize)))?;
    }
    let mut uses = Vec::new();
    for node in inputs + 1..=inputs + latches {
        let (next, start) = reader.latch(node)?;
        uses.push((next, reader.line));
        circuit.latches.push(Latch { next: Literal::FALSE, start });
    }
    for _ in 0..outputs {
        uses.push((reader.literals("an output's literal", 1..=1)?[0], reader.line));
    }
    for node in inputs + latches + 1..=inputs + latches + gates {
        uses.push((reader.gate(node)?, reader.line));
    }
    for (position, (literal, line)) in uses.into_iter().enumerate() {
        let placed = reader.place(literal, line, &mut circuit)?;
        if position < latches as usize {
            circuit.latches[position].next = placed;
        } else if circuit.outputs.len() < outputs as usize {
            circuit.outputs.push((String::new(), placed));
        }
    }
    reader.symbols(&mut circuit).map(|()| circuit)
}

#[derive(Clone, Copy)]
enum Definition {
    Gate([u32; 2]),
    /// A gate that waits for those that it reads.
    Waiting,
    Placed(Literal),
}

struct Reader<'a> {
    rest: &'a [u8],
    /// Of what was read last.
    line: u64,
    is_binary: bool,
    /// The highest variable, by the header.
    highest: u32,
    /// Of each of the file's variables, with its line.
    definitions: FxHashMap<u32, (Definition, u64)>,
    budget: &'a Budget,
}

impl<'a> Reader<'a> {
    /// The next line that is not blank.
    fn next_line(&mut self) -> Option<&'a [u8]> {
        while !self.rest.is_empty() {
            let (line, rest) =
                self.rest.split_at(memchr::memchr(b'\n', self.rest).map_or(self.rest.len(), |at| at + 1));
            (self.rest, self.line) = (rest, self.line + 1);
            if !line.trim_ascii().is_empty() {
                return Some(line.trim_ascii());
            }
        }
        None
    }

    fn unexpected(&self, wanted: &str, found: Option<&[u8]>) -> InputError {
        let found = found.map_or("the end of the file".into(), |found| format!("`{}`", excerpt(found)));
        InputError::malformed(self.line.max(1), format!("expected {wanted}, found {found}"))
            .hint("`aag M I L O A` announces M variables, and then I inputs, L latches, O outputs and A gates")
    }

    /// The numbers of inputs, latches, outputs and gates.
    fn header(&mut self) -> Result<[u32; 4], InputError> {
        let line = self.next_line().and_then(|first| if first == VERDICT { self.next_line() } else { Some(first) });
        let counts = line.and_then(|line| line.strip_prefix(if self.is_binary { b"aig" } else { b"aag" }));
        let counts = counts.and_then(numbers);
        let Some(&[highest, inputs, latches, outputs, gates, ref more @ ..]) = counts.as_deref() else {
            return Err(self.unexpected("the header of an AIGER circuit", line));
        };
        let defined = [inputs, latches, gates].map(u64::from).iter().sum::<u64>();
        if defined > highest.into() {
            let message = format!("the header announces {defined} inputs, latches and gates, but {highest} variables");
            return Err(InputError::malformed(self.line, message).hint("its first number is at least their sum"));
        }
        if more.iter().any(|&count| count > 0) {
            let message =
                "this circuit has properties or constraints of its own: valid AIGER, but not for a controller";
            return Err(InputError::new(Code::Unsupported, Some(self.line), message).hint("give the controller alone"));
        }
        if inputs > MAX_INPUTS || highest > u32::MAX / 2 {
            let message = format!("this circuit has more than {MAX_INPUTS} inputs or 2^31 variables");
            return Err(InputError::new(Code::Limit, Some(self.line), message).hint("check its header"));
        }
        self.highest = highest;
        Ok([inputs, latches, outputs, gates])
    }

    fn literals(&mut self, wanted: &str, count: RangeInclusive<usize>) -> Result<Vec<u32>, InputError> {
        self.budget.spend(8)?;
        let line = self.next_line();
        let literals = line.and_then(numbers).filter(|literals| count.contains(&literals.len()));
        let literals = literals.ok_or_else(|| self.unexpected(wanted, line))?;
        if let Some(literal) = literals.iter().find(|&&literal| literal / 2 > self.highest) {
            let message = format!("literal {literal} is of a variable past the header's {}", self.highest);
            return Err(
                InputError::malformed(self.line, message).hint("variable v is written 2v, or 2v + 1 if negated")
            );
        }
        Ok(literals)
    }

    fn define(&mut self, literal: u32, definition: Definition) -> Result<(), InputError> {
        if literal % 2 == 1 || literal == 0 {
            let error = InputError::malformed(self.line, format!("literal {literal} cannot be defined"));
            return Err(error.hint("an input, latch or gate has an even literal, from 2 on"));
        }
        let Some((_, first)) = self.definitions.insert(literal / 2, (definition, self.line)) else { return Ok(()) };
        let error = InputError::malformed(self.line, format!("literal {literal} is defined a second time"));
        Err(error.hint(format!("the first is on line {first}")))
    }

    /// Its next and its first value.
    fn latch(&mut self, node: u32) -> Result<(u32, bool), InputError> {
        let literals = match self.is_binary {
            true => [vec![2 * node], self.literals("a latch's next value", 1..=2)?].concat(),
            false => self.literals("a latch's literal and its next value", 2..=3)?,
        };
        self.define(literals[0], Definition::Placed(Literal::of(node as usize)))?;
        match literals.get(2) {
            None | Some(0) => Ok((literals[1], false)),
            Some(1) => Ok((literals[1], true)),
            Some(_) => Err(InputError::new(Code::Unsupported, Some(self.line), "this latch has no known first value")
                .hint("a controller starts in one state: give 0 or 1")),
        }
    }

    /// Its literal.
    fn gate(&mut self, node: u32) -> Result<u32, InputError> {
        let literals = if self.is_binary {
            self.budget.spend(8)?;
            let left = self.packed().filter(|&step| step > 0).and_then(|step| (2 * node).checked_sub(step));
            let both = left.and_then(|left| Some(vec![2 * node, left, left.checked_sub(self.packed()?)?]));
            both.ok_or_else(|| {
                InputError::malformed(
                    self.line + 1,
                    format!("the gate with literal {} is cut off or damaged", 2 * node),
                )
                .hint("copy a binary file as it is, with no change of line ends or encoding")
            })?
        } else {
            self.literals("a gate's literal and the two that it reads", 3..=3)?
        };
        self.define(literals[0], Definition::Gate([literals[1], literals[2]])).map(|()| literals[0])
    }

    fn packed(&mut self) -> Option<u32> {
        let length = 1 + self.rest.iter().take(5).position(|&byte| byte < 0x80)?;
        let bytes = self.rest.split_off(..length)?;
        self.line += u64::from(bytes.ends_with(b"\n"));
        u32::try_from(bytes.iter().rev().fold(0, |number, byte| number << 7 | u64::from(byte & 0x7f))).ok()
    }

    /// The circuit's literal for the one that the file uses on `line`, once all gates below it are in the circuit.
    fn place(&mut self, literal: u32, line: u64, circuit: &mut Circuit) -> Result<Literal, InputError> {
        let (mut pending, mut placed) = (vec![(literal, line, false)], Vec::new());
        while let Some((literal, line, is_ready)) = pending.pop() {
            self.budget.spend(4)?;
            let Some((definition, own_line)) = self.definitions.get_mut(&(literal / 2)) else {
                let error = InputError::malformed(line, format!("literal {literal} is used but never defined"));
                return Err(error.hint(format!("no input, latch or gate has the literal {}", literal & !1)));
            };
            match *definition {
                Definition::Placed(own) => placed.push(own.negated_if(literal % 2 == 1)),
                Definition::Gate(operands) => {
                    *definition = Definition::Waiting;
                    pending.push((literal, line, true));
                    pending.extend(operands.map(|operand| (operand, *own_line, false)));
                }
                Definition::Waiting if is_ready => {
                    let [left, right] = [(); 2].map(|()| placed.pop().expect("both operands are placed"));
                    *definition = Definition::Placed(Literal::of(circuit.first_gate() + circuit.gates.len()));
                    circuit.gates.push([left.max(right), left.min(right)]);
                    pending.push((literal, line, false));
                }
                Definition::Waiting => {
                    let error = InputError::malformed(*own_line, format!("gate {} depends on itself", literal & !1));
                    return Err(error.hint("a loop has to go through a latch"));
                }
            }
        }
        Ok(placed[0])
    }

    fn symbols(&mut self, circuit: &mut Circuit) -> Result<(), InputError> {
        while let Some(line) = self.next_line().filter(|&line| line != b"c") {
            self.budget.spend(8)?;
            let (key, name) = line.split_at(line.iter().position(u8::is_ascii_whitespace).unwrap_or(line.len()));
            let place = match (key[0], numbers(&key[1..]).as_deref()) {
                (b'i', Some(&[position])) => circuit.inputs.get_mut(position as usize),
                (b'o', Some(&[position])) => circuit.outputs.get_mut(position as usize).map(|(name, _)| name),
                (b'l', Some(&[position])) if (position as usize) < circuit.latches.len() => continue,
                _ => None,
            };
            let wanted = "one name for an input, latch or output, as in `i0 request`, or `c` before a comment";
            let place = place.filter(|known| known.is_empty()).ok_or_else(|| self.unexpected(wanted, Some(line)))?;
            *place = symbol(&String::from_utf8_lossy(name));
        }
        Ok(())
    }
}

fn numbers(line: &[u8]) -> Option<Vec<u32>> {
    str::from_utf8(line).ok()?.split_ascii_whitespace().map(|word| word.parse().ok()).collect()
}
