//! Reads a solution.
//!
//! ```text
//! solution = [ "paritysol" N ";" ] ( id winner [ id ] ";" )*
//! ```
//!
//! Tools disagree on N, so it is ignored.

use super::NamedGame;
use super::scanner::Scanner;
use crate::budget::Budget;
use crate::formats::InputError;
use crate::game::{Claim, Player};

const SHAPE: &str = "a solution has one `id winner;` or `id winner successor;` for each vertex";

/// What the solution claims of each vertex of `named`. Whether that is right is for the verifier to say.
pub(crate) fn read_solution(
    bytes: &[u8],
    named: &NamedGame,
    budget: &Budget,
) -> Result<Vec<Option<Claim>>, InputError> {
    let mut scanner = Scanner::new(bytes);
    if scanner.eat_word("parity") {
        return Err(scanner.error("this is a game, not a solution").hint("the order is `nfe verify GAME SOLUTION`"));
    }
    if scanner.eat_word("paritysol") {
        scanner.number("the number of vertices")?;
        scanner.semicolon("`;` after the header")?;
    }
    let mut claims = vec![None; named.game.len()];
    while scanner.peek().is_some() {
        if !scanner.eat(b';') {
            let hinted = |error: InputError| if error.hint.is_some() { error } else { error.hint(SHAPE) };
            entry(&mut scanner, named, &mut claims).map_err(hinted)?;
        }
        budget.spend(1)?;
    }
    Ok(claims)
}

fn entry(scanner: &mut Scanner<'_>, named: &NamedGame, claims: &mut [Option<Claim>]) -> Result<(), InputError> {
    let id = scanner.number("a vertex id")?;
    let Some(vertex) = named.vertex(id) else {
        return Err(scanner
            .error(format!("the game has no vertex {id}"))
            .hint("is this the solution of another game?"));
    };
    let winner = match scanner.number("a winner")? {
        0 => Player::Even,
        1 => Player::Odd,
        other => {
            return Err(scanner.error(format!("the winner of vertex {id} is {other}, but must be 0 (Even) or 1 (Odd)")));
        }
    };
    let mut choice = None;
    if scanner.peek().is_some_and(|byte| byte.is_ascii_digit()) {
        // A move to no vertex at all is an illegal move like any other.
        choice = Some(named.vertex(scanner.number("a successor")?).unwrap_or(u32::MAX));
    }
    if claims[vertex as usize].replace(Claim { winner, choice }).is_some() {
        return Err(scanner.error(format!("vertex {id} is listed twice")).hint("keep one of the two"));
    }
    scanner.semicolon("`;`")
}
