//! The items before `--BODY--`, which may come in any order.

use super::acceptance::Acceptance;
use super::bdd::{Bdd, Bdds};
use super::lexer::{Kind, Lexer, condition};
use super::unsupported;
use crate::budget::Budget;
use crate::diagnostic::Code;
use crate::formats::{InputError, excerpt};
use crate::game::Player;
use rustc_hash::FxHashMap;

/// Spot's item for the owner of each state. Version 1.1 of the format spells it with a dot.
const OWNERS: &str = "spot-state-player:";
/// Items that only describe an automaton, its drawing or its solution.
const REMARKS: [&str; 9] = [
    "name:",
    "tool:",
    "properties:",
    "spot.highlight.states:",
    "spot.highlight.edges:",
    "spot-state-winner:",
    "spot.state-winner:",
    "spot.accepted-word:",
    "spot.rejected-word:",
];
/// Only so many unknown items get a warning each.
const MAX_WARNINGS: usize = 20;

pub(super) struct Header<'a> {
    pub states: Option<u32>,
    /// With its line.
    pub start: (u32, u64),
    pub acceptance: Acceptance,
    pub propositions: Propositions<'a>,
    /// Who picks the edge in each state, if the file says so, and on which line it does.
    pub owners: Option<(Vec<Player>, u64)>,
    pub warnings: Vec<InputError>,
}

pub(super) struct Propositions<'a> {
    pub names: Vec<String>,
    /// The decision variable of each proposition. The environment's come first.
    pub variables: Vec<u32>,
    aliases: FxHashMap<&'a str, Bdd>,
}

impl<'a> Propositions<'a> {
    pub fn guard(&self, lexer: &mut Lexer<'a>, bdds: &mut Bdds) -> Result<Bdd, InputError> {
        condition(lexer, bdds, 0, &mut |lexer, bdds| {
            if !lexer.text.starts_with('@') {
                let proposition = lexer.index("proposition", self.variables.len() as u32, "AP:")?;
                return Ok(bdds.variable(self.variables[proposition as usize])?);
            }
            let Some(&alias) = self.aliases.get(lexer.text) else {
                let message = format!("the alias `{}` is not defined before its use", excerpt(lexer.text.as_bytes()));
                return Err(InputError::malformed(lexer.line, message).hint("define it with `Alias: @name guard`"));
            };
            lexer.advance().map(|_| alias)
        })
    }
}

/// The place after each item's name.
#[derive(Default)]
struct Items<'a> {
    single: FxHashMap<&'a str, Lexer<'a>>,
    aliases: Vec<Lexer<'a>>,
    warnings: Vec<InputError>,
}

impl<'a> Items<'a> {
    fn collect(lexer: &mut Lexer<'a>, budget: &Budget) -> Result<Self, InputError> {
        let mut items = Items::default();
        while !lexer.eat("--BODY--")? {
            if lexer.kind != Kind::Header || lexer.text == "State:" {
                return Err(lexer.unexpected("a header item or `--BODY--`"));
            }
            let line = lexer.line;
            let name = lexer.advance()?;
            match if name == "spot.state-player:" { OWNERS } else { name } {
                "Alias:" => items.aliases.push(*lexer),
                "Start:" if items.single.contains_key("Start:") => {
                    return Err(unsupported(line, "is nondeterministic, with several start states"));
                }
                name if items.single.contains_key(name) => {
                    return Err(InputError::malformed(line, format!("a second `{name}`")).hint("keep only one"));
                }
                name @ ("States:" | "Start:" | "AP:" | "controllable-AP:" | "Acceptance:" | "acc-name:" | OWNERS) => {
                    items.single.insert(name, *lexer);
                }
                name if name.starts_with(|c: char| c.is_ascii_uppercase()) => {
                    let message = format!("nfe does not know the header item `{}`", excerpt(name.as_bytes()));
                    let hint = "an item with a capital may change the automaton's meaning; remove it if it does not";
                    return Err(InputError::new(Code::Unsupported, Some(line), message).hint(hint));
                }
                name if REMARKS.contains(&name) || items.warnings.len() == MAX_WARNINGS => {}
                name => {
                    let message =
                        format!("nfe does not know the header item `{}`, and ignores it", excerpt(name.as_bytes()));
                    let hint = "if it changes the game for the tool that wrote it, the answer is for another game";
                    items.warnings.push(InputError::new(Code::SuspiciousInput, Some(line), message).hint(hint));
                }
            }
            while !ends_item(lexer) {
                budget.spend(1)?;
                lexer.advance()?;
            }
        }
        Ok(items)
    }

    /// Reads the whole of an item, if it is there.
    fn read<T>(
        &self,
        name: &str,
        read: impl FnOnce(&mut Lexer<'a>) -> Result<T, InputError>,
    ) -> Result<Option<T>, InputError> {
        self.single.get(name).map(|&lexer| read_whole(lexer, read)).transpose()
    }
}

fn ends_item(lexer: &Lexer) -> bool {
    matches!(lexer.kind, Kind::Header | Kind::End) || lexer.text == "--BODY--"
}

fn read_whole<'a, T>(
    mut lexer: Lexer<'a>,
    read: impl FnOnce(&mut Lexer<'a>) -> Result<T, InputError>,
) -> Result<T, InputError> {
    let value = read(&mut lexer)?;
    if ends_item(&lexer) { Ok(value) } else { Err(lexer.unexpected("the next header item")) }
}

impl<'a> Header<'a> {
    /// Reads up to and including `--BODY--`.
    pub fn read(lexer: &mut Lexer<'a>, bdds: &mut Bdds, budget: &Budget) -> Result<Self, InputError> {
        let line = lexer.line;
        lexer.expect("HOA:")?;
        if lexer.kind == Kind::Word && lexer.text != "v1" && !lexer.text.starts_with("v1.") {
            let message = format!("this is HOA `{}`, and nfe reads version 1", excerpt(lexer.text.as_bytes()));
            return Err(InputError::new(Code::Unsupported, Some(line), message).hint("write it as `HOA: v1`"));
        }
        if lexer.kind != Kind::Word {
            return Err(lexer.unexpected("`v1`"));
        }
        lexer.advance()?;
        let items = Items::collect(lexer, budget)?;
        let missing =
            |item: &str, hint: &str| InputError::malformed(line, format!("the header has no `{item}`")).hint(hint);

        let states = items.read("States:", |lexer| lexer.number("the number of states"))?;
        let start = items.read("Start:", |lexer| {
            let line = lexer.line;
            super::read_target(lexer, states).map(|state| (state, line))
        })?;
        let acceptance = items.read("Acceptance:", |lexer| Acceptance::read(lexer, budget))?;
        let acceptance = acceptance.ok_or_else(|| missing("Acceptance:", "`acc-name:` only names the condition"))?;
        let start = start.ok_or_else(|| missing("Start:", "a game needs one start state, such as `Start: 0`"))?;
        let mut propositions = read_propositions(&items)?;
        let owners = items.read(OWNERS, read_owners)?;
        if owners.is_none() && !items.single.contains_key("controllable-AP:") {
            let message = "this is a plain HOA automaton, not a game: its header has no `controllable-AP:`";
            return Err(InputError::new(Code::Unsupported, Some(line), message)
                .hint("list the propositions that the controller sets, as in `controllable-AP: 0 2`; none is fine"));
        }
        for &place in &items.aliases {
            let (name, guard) = read_whole(place, |lexer| {
                if !lexer.text.starts_with('@') || propositions.aliases.contains_key(lexer.text) {
                    return Err(lexer.unexpected("a new alias, such as `@a`"));
                }
                Ok((lexer.advance()?, propositions.guard(lexer, bdds)?))
            })?;
            propositions.aliases.insert(name, guard);
        }

        let mut warnings = items.warnings.clone();
        items.read("acc-name:", |lexer| {
            let (line, mut words) = (lexer.line, Vec::new());
            while !ends_item(lexer) {
                words.push(lexer.advance()?);
            }
            if acceptance.contradicts(&words) {
                let message = "`acc-name:` names another condition than `Acceptance:` states, and `Acceptance:` counts";
                warnings
                    .push(InputError::new(Code::SuspiciousInput, Some(line), message).hint("check which was meant"));
            }
            Ok(())
        })?;
        Ok(Header { states, start, acceptance, propositions, owners, warnings })
    }
}

/// Spot's player 1 wants acceptance, as Even does.
fn read_owners(lexer: &mut Lexer) -> Result<(Vec<Player>, u64), InputError> {
    let (mut owners, line) = (Vec::new(), lexer.line);
    while !ends_item(lexer) {
        owners.push(match lexer.text {
            "0" => Player::Odd,
            "1" => Player::Even,
            _ => {
                return Err(lexer
                    .unexpected("a state's owner")
                    .hint("an owner is 0, or 1 for the player who wants acceptance"));
            }
        });
        lexer.advance()?;
    }
    Ok((owners, line))
}

fn read_propositions<'a>(items: &Items<'a>) -> Result<Propositions<'a>, InputError> {
    let names = items.read("AP:", |lexer| {
        let (line, count) = (lexer.line, lexer.number("the number of propositions")?);
        let names = std::iter::from_fn(|| lexer.optional_text().transpose()).collect::<Result<Vec<_>, _>>()?;
        if names.len() != count as usize {
            let message = format!("`AP:` announces {count} propositions but names {}", names.len());
            return Err(InputError::malformed(line, message).hint("write it as `AP: 2 \"request\" \"grant\"`"));
        }
        Ok(names)
    })?;
    let names = names.unwrap_or_default();
    let count = names.len() as u32;
    let mut variables: Vec<u32> = (0..count).collect();
    items.read("controllable-AP:", |lexer| {
        while !ends_item(lexer) {
            let proposition = lexer.index("proposition", count, "AP:")?;
            variables[proposition as usize] = count + proposition;
        }
        Ok(())
    })?;
    Ok(Propositions { names, variables, aliases: FxHashMap::default() })
}
