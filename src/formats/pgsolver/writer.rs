//! Writes games and solutions so that both PGSolver and Oink read them.

use super::{NamedGame, label};
use crate::game::Claim;
use std::io::{self, Write};

/// Collects bytes and numbers, which is several times faster than `write!`.
struct Buffer<'a> {
    bytes: Vec<u8>,
    out: &'a mut dyn Write,
}

impl<'a> Buffer<'a> {
    const FULL: usize = 1 << 16;

    fn new(out: &'a mut dyn Write) -> Self {
        Buffer { bytes: Vec::with_capacity(Self::FULL + 256), out }
    }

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

    #[inline]
    fn end_line(&mut self) -> io::Result<()> {
        self.bytes.extend_from_slice(b";\n");
        if self.bytes.len() >= Self::FULL { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.write_all(&self.bytes)?;
        self.bytes.clear();
        Ok(())
    }
}

/// The format has no dead ends, so each becomes a loop that its owner loses. Oink takes no gaps in ids, so those are
/// closed, and the labels keep the ids.
pub(crate) fn write(named: &NamedGame, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "parity {};", named.game.len().saturating_sub(1))?;
    if named.start != 0 {
        writeln!(out, "start {};", named.start)?;
    }
    let (game, mut buffer) = (&named.game, Buffer::new(out));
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
        buffer.end_line()?;
    }
    buffer.flush()
}

/// Leaves out the vertices of which nothing is claimed.
pub(crate) fn write_solution(
    named: &NamedGame,
    claim: impl Fn(u32) -> Option<Claim>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut buffer = Buffer::new(out);
    let highest_id = named.game.vertices().next_back().map_or(0, |vertex| named.id(vertex));
    write!(buffer.bytes, "paritysol {highest_id}")?;
    buffer.end_line()?;
    for vertex in named.game.vertices() {
        let Some(Claim { winner, choice }) = claim(vertex) else { continue };
        buffer.number(named.id(vertex));
        buffer.bytes.extend_from_slice(&[b' ', b'0' + winner as u8]);
        if let Some(successor) = choice {
            buffer.bytes.push(b' ');
            buffer.number(named.id(successor));
        }
        buffer.end_line()?;
    }
    buffer.flush()
}
