//! Writes games and solutions so that both PGSolver and Oink read them.

use super::{NamedGame, label};
use crate::budget::Budget;
use crate::game::Claim;
use std::io::{self, Write};

/// A buffer is written once it has this many bytes, or the lines of this many vertices.
const FULL: usize = 1 << 16;

/// Collects bytes and numbers, which is several times faster than `write!`.
#[derive(Default)]
struct Buffer {
    bytes: Vec<u8>,
}

impl Buffer {
    #[inline(always)]
    fn number(&mut self, number: u64) {
        const ONES: u64 = u64::MAX / 255;
        if number >= 100_000_000 {
            return self.bytes.extend(number.to_string().bytes());
        }
        // Splits all eight digits at once: into halves, then pairs, then digits.
        let fours = (number / 10_000) | ((number % 10_000) << 32);
        let hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
        let pairs = hundreds | ((fours - 100 * hundreds) << 16);
        let tens = ((pairs * 103) >> 10) & 0x000f_000f_000f_000f;
        let digits = tens | ((pairs - 10 * tens) << 8);
        let leading_zeros = (digits.trailing_zeros() / 8).min(7);
        self.bytes.extend_from_slice(&((digits | (ONES * b'0' as u64)) >> (8 * leading_zeros)).to_le_bytes());
        self.bytes.truncate(self.bytes.len() - leading_zeros as usize);
    }
}

/// The format has no dead ends, so each becomes a loop that its owner loses. Oink takes no gaps in ids, so those are
/// closed, and the labels keep the ids.
pub(crate) fn write(named: &NamedGame, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "parity {};", named.game.len().saturating_sub(1))?;
    if named.start != 0 {
        writeln!(out, "start {};", named.start)?;
    }
    let (game, mut buffer) = (&named.game, Buffer::default());
    for vertex in game.vertices() {
        let (priority, successors) = match game.successors(vertex) {
            [] => (game.owner(vertex).opponent() as u64, &[vertex][..]),
            successors => (game.priority(vertex), successors),
        };
        buffer.number(vertex.into());
        buffer.bytes.push(b' ');
        buffer.number(priority);
        buffer.bytes.extend_from_slice(&[b' ', b'0' + game.owner(vertex) as u8]);
        for (index, &successor) in successors.iter().enumerate() {
            buffer.bytes.push(if index == 0 { b' ' } else { b',' });
            buffer.number(successor.into());
        }
        let with_id = (!named.ids.is_empty()).then(|| label::with_id(named.id(vertex), named.label(vertex)));
        if let Some(label) = with_id.as_deref().or(named.label(vertex)) {
            buffer.bytes.extend_from_slice(b" \"");
            label::encode(label, &mut buffer.bytes);
            buffer.bytes.push(b'"');
        }
        buffer.bytes.extend_from_slice(b";\n");
        if buffer.bytes.len() >= FULL {
            out.write_all(&buffer.bytes)?;
            buffer.bytes.clear();
        }
    }
    out.write_all(&buffer.bytes)
}

/// Leaves out the vertices of which nothing is claimed.
pub(crate) fn write_solution(
    named: &NamedGame,
    claim: impl Fn(u32) -> Option<Claim> + Sync,
    out: &mut dyn Write,
    budget: &Budget,
) -> io::Result<()> {
    writeln!(out, "paritysol {};", named.game.vertices().next_back().map_or(0, |vertex| named.id(vertex)))?;
    let count = named.game.len();
    let mut buffers: Vec<_> = named.game.shares(budget.share(count, FULL)).map(|_| Buffer::default()).collect();
    let mut shares = named.game.shares(if buffers.len() > 1 { FULL } else { FULL / 8 }).peekable();
    while shares.peek().is_some() {
        let filled = budget.map(buffers.iter_mut().zip(&mut shares), |(buffer, share), _| {
            // Two threads would keep taking from each other the cache line that holds both lengths.
            let mut own = std::mem::take(buffer);
            own.bytes.clear();
            for vertex in share {
                let Some(Claim { winner, choice }) = claim(vertex) else { continue };
                own.number(named.id(vertex));
                own.bytes.extend_from_slice(&[b' ', b'0' + winner as u8]);
                if let Some(successor) = choice {
                    own.bytes.push(b' ');
                    own.number(named.id(successor));
                }
                own.bytes.extend_from_slice(b";\n");
            }
            *buffer = own;
        });
        buffers[..filled.len()].iter().try_for_each(|buffer| out.write_all(&buffer.bytes))?;
    }
    Ok(())
}
