//! Parity games in extended HOA: a deterministic automaton whose propositions two players set in turn, or
//! one of Spot's arenas, in which each state's owner picks an edge.
//!
//! `lexer` and `header` read the text. `acceptance` finds the priorities and `game` builds the vertices, both with the
//! small decision diagrams of `bdd`.

mod acceptance;
mod bdd;
mod game;
mod header;
mod lexer;

pub(crate) use bdd::{Bdd, Bdds, FALSE, TRUE};
pub(crate) use game::edges_played;

use super::{InputError, NamedGame};
use crate::budget::Budget;
use crate::diagnostic::Code;
use crate::game::Player;
use header::{Header, Propositions};
use lexer::{Kind, Lexer};
use std::collections::BTreeMap;

/// The controller is Even, and wants the highest priority that is seen infinitely often to be even.
pub(crate) struct Automaton<'a> {
    /// Of all propositions, in the order of the file.
    pub names: Vec<String>,
    /// Proposition `p` has the variable `p`, or `names.len() + p` if the controller sets it.
    variables: Vec<u32>,
    pub states: Vec<State>,
    pub start: u32,
    /// In one of Spot's arenas: who picks the edge in each state, and the line that says so.
    owners: Option<(Vec<Player>, u64)>,
    pub bdds: Bdds<'a>,
}

pub(crate) struct State {
    line: u64,
    name: Option<String>,
    /// No two have the same outcome, and no two guards overlap unless the state has an owner.
    pub edges: Vec<Edge>,
}

#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub guard: Bdd,
    pub priority: u64,
    pub target: u32,
}

impl Automaton<'_> {
    /// The variables and names of the propositions that `player` sets, in order.
    pub fn set_by(&self, player: Player) -> impl Iterator<Item = (u32, &str)> {
        let all = self.variables.iter().copied().zip(self.names.iter().map(String::as_str));
        all.filter(move |&(variable, _)| (variable as usize >= self.names.len()) == (player == Player::Even))
    }

    /// Vertex `q` is state `q`.
    pub fn game(&mut self) -> Result<NamedGame, InputError> {
        let game = match &self.owners {
            None => game::by_propositions(&self.states, &mut self.bdds, self.names.len() as u32)?,
            Some((owners, _)) => game::by_owners(&self.states, owners),
        };
        let labels = self.states.iter().map(|state| state.name.clone().unwrap_or_default());
        Ok(NamedGame::new(game, self.start).with_labels(labels))
    }
}

/// The game, and any warnings.
pub(super) fn read(text: &str, budget: &Budget) -> Result<(NamedGame, Vec<InputError>), InputError> {
    let (mut automaton, warnings) = read_automaton(text, budget)?;
    Ok((automaton.game()?, warnings))
}

/// An automaton in which the players set propositions, and any warnings.
pub(crate) fn read_specification<'a>(
    text: &[u8],
    budget: &'a Budget,
) -> Result<(Automaton<'a>, Vec<InputError>), InputError> {
    let (automaton, warnings) = read_automaton(&String::from_utf8_lossy(text), budget)?;
    let Some((_, line)) = automaton.owners else { return Ok((automaton, warnings)) };
    let message = "in this arena the players pick edges, so it has no inputs and outputs for a controller";
    let hint = "give the automaton before it was split, with `controllable-AP:`; Spot's `unsplit_2step` makes it again";
    Err(InputError::new(Code::Unsupported, Some(line), message).hint(hint))
}

fn read_automaton<'a>(text: &str, budget: &'a Budget) -> Result<(Automaton<'a>, Vec<InputError>), InputError> {
    let mut lexer = Lexer::new(text)?;
    let mut bdds = Bdds::new(budget);
    let header = Header::read(&mut lexer, &mut bdds, budget)?;
    let mut states = BTreeMap::new();
    let mut body = Body { lexer, bdds, header: &header, highest: header.start, budget };
    while body.lexer.text != "--END--" {
        let (id, state) = body.state()?;
        let line = state.line;
        if let Some(first) = states.insert(id, state) {
            let error = InputError::malformed(line, format!("state {id} is listed a second time"));
            return Err(error.hint(format!("the first is on line {}", first.line)));
        }
    }
    let Body { mut lexer, bdds, highest, .. } = body;
    let end_line = lexer.line;
    lexer.advance()?;
    if lexer.text == "HOA:" {
        let message = "a second automaton starts here: valid HOA, but nfe solves one game at a time";
        return Err(InputError::new(Code::Unsupported, Some(lexer.line), message).hint("give each a file of its own"));
    }
    if lexer.kind != Kind::End {
        return Err(lexer.unexpected("the end of the file after `--END--`"));
    }
    let last = header.states.map_or(highest.0, |count| count - 1);
    if let Some(missing) = (0..=last).find(|id| !states.contains_key(id)) {
        let line = if missing == highest.0 { highest.1 } else { end_line };
        let error = InputError::malformed(line, format!("state {missing} is never listed"));
        return Err(error.hint(format!("every state from 0 to {last} needs a `State:` line, even one without edges")));
    }
    let states: Vec<State> = states.into_values().collect();
    let Header { start: (start, _), propositions: Propositions { names, variables, .. }, owners, warnings, .. } =
        header;
    if let Some((owners, line)) = owners.as_ref().filter(|(owners, _)| owners.len() != states.len()) {
        let message = format!("the header gives owners to {} states, but there are {}", owners.len(), states.len());
        return Err(InputError::malformed(*line, message).hint("list 0 or 1 for each state, in order"));
    }
    Ok((Automaton { names, variables, states, start, owners, bdds }, warnings))
}

/// Whether `HOA:` comes first, after any comments.
pub(super) fn starts_automaton(text: &str) -> bool {
    Lexer::new(text).is_ok_and(|lexer| lexer.text == "HOA:")
}

fn unsupported(line: u64, how: &str) -> InputError {
    let message = format!("this automaton {how}: valid HOA, but a game needs a deterministic one");
    InputError::new(Code::Unsupported, Some(line), message)
        .hint("Spot's `autfilt --deterministic --parity` gives an equivalent deterministic automaton")
}

fn read_target(lexer: &mut Lexer, states: Option<u32>) -> Result<u32, InputError> {
    let state = match states {
        Some(count) => lexer.index("state", count, "States:")?,
        None => lexer.number("a state")?,
    };
    if lexer.text == "&" { Err(unsupported(lexer.line, "is alternating, with `&` between states")) } else { Ok(state) }
}

struct Body<'a, 'b, 'h> {
    lexer: Lexer<'a>,
    bdds: Bdds<'b>,
    header: &'h Header<'a>,
    /// The highest state mentioned, and where.
    highest: (u32, u64),
    budget: &'b Budget,
}

impl Body<'_, '_, '_> {
    fn state_number(&mut self) -> Result<u32, InputError> {
        let line = self.lexer.line;
        let state = read_target(&mut self.lexer, self.header.states)?;
        if state > self.highest.0 {
            self.highest = (state, line);
        }
        Ok(state)
    }

    fn optional_guard(&mut self) -> Result<Option<Bdd>, InputError> {
        if !self.lexer.eat("[")? {
            return Ok(None);
        }
        let guard = self.header.propositions.guard(&mut self.lexer, &mut self.bdds)?;
        self.lexer.expect("]").map(|()| Some(guard))
    }

    fn optional_colours(&mut self, inherited: &[u32]) -> Result<Vec<u32>, InputError> {
        let mut colours = inherited.to_vec();
        if self.lexer.eat("{")? {
            while !self.lexer.eat("}")? {
                colours.push(self.lexer.index("colour", self.header.acceptance.colours, "Acceptance:")?);
            }
        }
        self.budget.spend(1 + colours.len() as u64)?;
        colours.sort_unstable();
        colours.dedup();
        Ok(colours)
    }

    fn state(&mut self) -> Result<(u32, State), InputError> {
        let line = self.lexer.line;
        if !self.lexer.eat("State:")? {
            return Err(self.lexer.unexpected("`State:`, an edge or `--END--`"));
        }
        let state_guard = self.optional_guard()?;
        let id = self.state_number()?;
        let name = self.lexer.optional_text()?;
        let state_colours = self.optional_colours(&[])?;

        let mut written = Vec::new();
        while self.lexer.text == "[" || self.lexer.kind == Kind::Number {
            let (line, guard, target) = (self.lexer.line, self.optional_guard()?, self.state_number()?);
            let priority = self.header.acceptance.priority(&self.optional_colours(&state_colours)?);
            written.push((line, guard, (priority, target)));
        }
        let guarded = written.iter().filter(|edge| edge.1.is_some()).count();
        if guarded > 0 && (guarded < written.len() || state_guard.is_some()) {
            let error = InputError::malformed(line, format!("state {id} mixes ways of giving guards"));
            return Err(error.hint("put one on every edge, or one on the state, or none at all"));
        }
        let propositions = self.header.propositions.variables.len() as u32;
        let implicit = guarded == 0 && state_guard.is_none() && !written.is_empty();
        if implicit && 1usize.checked_shl(propositions) != Some(written.len()) {
            let message =
                format!("state {id} has no guards, so it needs 2^{propositions} edges, not {}", written.len());
            return Err(InputError::malformed(line, message).hint("list an edge for each value of the propositions"));
        }

        let mut by_outcome: BTreeMap<(u64, u32), (u64, Vec<Bdd>)> = BTreeMap::new();
        for (position, (line, guard, outcome)) in written.into_iter().enumerate() {
            let guard = guard.or(state_guard).map_or_else(|| self.valuation(position), Ok)?;
            by_outcome.entry(outcome).or_insert((line, Vec::new())).1.push(guard);
        }
        let mut outcomes: Vec<_> = by_outcome.into_iter().collect();
        outcomes.sort_by_key(|(_, (line, _))| *line);
        let (mut edges, mut covered) = (Vec::new(), FALSE);
        for ((priority, target), (line, guards)) in outcomes {
            let guard = self.bdds.join(false, &guards)?;
            if self.header.owners.is_none() {
                if self.bdds.and(covered, guard)? != FALSE {
                    return Err(unsupported(
                        line,
                        &format!("is nondeterministic, with overlapping edges from state {id}"),
                    ));
                }
                covered = self.bdds.or(covered, guard)?;
            }
            edges.push(Edge { guard, priority, target });
        }
        Ok((id, State { line, name, edges }))
    }

    /// The guard of an edge that has none: bit `j` of its position is the value of proposition `j`.
    fn valuation(&mut self, position: usize) -> Result<Bdd, InputError> {
        let mut literals = Vec::new();
        for (bit, &variable) in self.header.propositions.variables.iter().enumerate() {
            let literal = self.bdds.variable(variable)?;
            literals.push(if position >> bit & 1 == 1 { literal } else { self.bdds.not(literal)? });
        }
        Ok(self.bdds.join(true, &literals)?)
    }
}

#[cfg(test)]
mod tests;
