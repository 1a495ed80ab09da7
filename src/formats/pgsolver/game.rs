//! Reads a game.
//!
//! ```text
//! game   = [ "parity" N ";" ] [ "start" id ";" ] vertex+
//! vertex = id priority owner id ( "," id )* [ label ] ";"
//! ```
//!
//! N is the highest id, the number of vertices or an upper bound. Ids may come in any order and have gaps. `%` starts
//! a comment. A file may end every vertex with its line instead of `;`, but not only some, which would be a slip.

use super::NamedGame;
use super::named::Labels;
use super::scanner::Scanner;
use crate::budget::Budget;
use crate::formats::InputError;
use crate::game::{GameBuilder, Player};

const SHAPE: &str = "a vertex is written `id priority owner successor,successor \"label\";`, and the label is optional";
/// Stands among the successors for an id that needs more than 32 bits.
const WIDE: u32 = u32::MAX;
/// The fewest bytes that are worth a thread.
const LEAST_PIECE: usize = 1 << 20;

pub(crate) fn read(bytes: &[u8], budget: &Budget) -> Result<NamedGame, InputError> {
    read_in_pieces(bytes, budget.share(bytes.len(), LEAST_PIECE), budget)
}

fn read_in_pieces(bytes: &[u8], length: usize, budget: &Budget) -> Result<NamedGame, InputError> {
    // Whatever is wrong with a piece is reported by reading from the start.
    let listing =
        Listing::in_pieces(bytes, length, budget).map_or_else(|| Listing::read(bytes, usize::MAX, budget), Ok)?;
    let count = listing.vertices.len() as u64;
    if count == 0 {
        return Err(listing.scanner.expected("the first vertex").hint(SHAPE));
    }
    if let Some((lacking, first)) = listing.without_semicolon
        && lacking < count
    {
        return Err(first.missing_semicolon("`,` or `;`").hint("end every vertex with `;`, or none"));
    }
    let place_of = |index: usize| Listing::read(bytes, index, budget).map(|listing| listing.scanner);
    let (start, bound) = (listing.start, listing.bound);
    if let Some(bound) = bound.filter(|&bound| bound != count)
        && let Some(index) = (0..count as usize).find(|&index| listing.id(index) > bound)
    {
        let message = format!("vertex {} is beyond the header's `parity {bound};`", listing.id(index));
        return Err(place_of(index)?.error(message).hint("raise the number in the header, or delete the header"));
    }
    let mut named = match listing.ids.is_empty() && listing.vertices.is_closed() {
        true => NamedGame { game: listing.vertices.build(), start: 0, ids: Vec::new(), labels: listing.labels },
        false => listing.renumber(budget, place_of)?,
    };
    if let Some((id, place)) = start {
        let unknown = || place.error(format!("the start vertex {id} is not defined")).hint("name one of the vertices");
        named.start = named.vertex(id).ok_or_else(unknown)?;
    }
    Ok(named)
}

/// The vertices in the order of the file, with ids for successors.
struct Listing<'a> {
    scanner: Scanner<'a>,
    bound: Option<u64>,
    start: Option<(u64, Scanner<'a>)>,
    vertices: GameBuilder,
    labels: Labels,
    /// Empty while the ids count up from `first_id`, which is 0 unless this is a later piece of the file.
    ids: Vec<u64>,
    first_id: u64,
    wide: Vec<u64>,
    /// How many vertices end with their line, and the place after the first.
    without_semicolon: Option<(u64, Scanner<'a>)>,
}

impl<'a> Listing<'a> {
    /// Stops at the start of the vertex with index `until`, which is how an error finds its line afterwards.
    fn read(bytes: &'a [u8], until: usize, budget: &Budget) -> Result<Self, InputError> {
        Listing::after_header(bytes)?.read_on(until, usize::MAX, budget)
    }

    /// Reads pieces of about `length` bytes on a thread each, guessing that a line after a `;` begins with a vertex. It
    /// does if the piece before ends just there, since no token spans lines. `None` if that fails, or for a single piece.
    fn in_pieces(bytes: &'a [u8], length: usize, budget: &Budget) -> Option<Self> {
        let line_after = |near: usize| {
            let mut scanner = Scanner::new(bytes);
            scanner.at = near + memchr::memchr(b';', &bytes[near..bytes.len().min(near + length)]).unwrap_or(0);
            scanner.at += memchr::memchr(b'\n', &bytes[scanner.at..])?;
            scanner.peek().map(|_| scanner)
        };
        let mut starts: Vec<Scanner> = (length..bytes.len()).step_by(length).filter_map(line_after).collect();
        starts.dedup_by_key(|start| start.at);
        starts.first()?;
        let later = starts.iter().map(|&start| {
            let first_id = { start }.number("").unwrap_or(0);
            Listing { first_id, ..Listing::new(start, length) }
        });
        let ends = starts.iter().map(|start| start.at).chain([bytes.len()]);
        let pieces = std::iter::once(Listing::after_header(bytes).ok()?).chain(later).zip(ends);
        let read = |(piece, end): (Self, usize), budget: &Budget| {
            piece.read_on(usize::MAX, end, budget).ok().filter(|piece| piece.scanner.at == end)
        };
        let mut pieces = budget.map(pieces, read).into_iter();
        let first = pieces.next()??;
        pieces.try_fold(first, |all, piece| all.joined(piece?))
    }

    fn joined(mut self, later: Self) -> Option<Self> {
        let (count, more) = (self.vertices.len(), later.vertices.len());
        if self.start.is_some() && later.start.is_some() {
            return None;
        } else if !self.ids.is_empty() || !later.ids.is_empty() || later.first_id != count as u64 {
            self.ids.extend(self.ids.len() as u64..count as u64);
            self.ids.extend((0..more).map(|index| later.id(index)));
        }
        self.start = self.start.or(later.start);
        self.without_semicolon = match (self.without_semicolon, later.without_semicolon) {
            (Some((lacking, first)), Some((more, _))) => Some((lacking + more, first)),
            (one, other) => one.or(other),
        };
        self.labels.append(count as u32, later.labels);
        self.wide.extend(later.wide);
        self.vertices.append(later.vertices);
        self.vertices.unfinished().check_size().ok()?;
        Some(Listing { scanner: later.scanner, ..self })
    }

    /// With room for what `length` bytes may hold. Room that is never written to costs nothing.
    fn new(scanner: Scanner<'a>, length: usize) -> Self {
        let room = length.min(1 << 29);
        let vertices = GameBuilder::with_capacity(room / 32, room / 8);
        let (labels, ids, wide) = Default::default();
        Listing { scanner, bound: None, start: None, vertices, labels, ids, first_id: 0, wide, without_semicolon: None }
    }

    fn after_header(bytes: &'a [u8]) -> Result<Self, InputError> {
        let mut scanner = Scanner::new(bytes);
        let mut bound = None;
        if scanner.eat_word("paritysol") {
            return Err(scanner.error("this is a solution, not a game").hint("`nfe verify GAME SOLUTION` checks it"));
        }
        if scanner.eat_word("parity") {
            bound = Some(scanner.number("the highest vertex id")?);
            scanner.end_of_header("`;` after the header")?;
        }
        Ok(Listing { bound, ..Listing::new(scanner, bytes.len()) })
    }

    /// Stops at the vertex with index `until`, or once it is at the offset `end` or past it.
    fn read_on(mut self, until: usize, end: usize, budget: &Budget) -> Result<Self, InputError> {
        let (mut scanner, mut accounted) = (self.scanner, self.scanner.at);
        while let Some(byte) = scanner.peek().filter(|_| scanner.at < end) {
            if byte.is_ascii_digit() {
                if self.vertices.len() == until {
                    break;
                }
                self.vertex(&mut scanner)
                    .map_err(|error| if error.hint.is_some() { error } else { error.hint(SHAPE) })?;
            } else if self.start.is_none() && scanner.eat_word("start") {
                self.start = Some((scanner.number("the id of the start vertex")?, scanner));
                scanner.end_of_header("`;` after the start vertex")?;
            } else if !scanner.eat(b';') {
                return Err(scanner.expected("a vertex id").hint(SHAPE));
            }
            if scanner.at - accounted > 1 << 16 {
                accounted = scanner.at;
                self.vertices.unfinished().check_size()?;
                budget.poll()?;
            }
        }
        Ok(Listing { scanner, ..self })
    }

    #[inline(always)]
    fn vertex(&mut self, scanner: &mut Scanner<'a>) -> Result<(), InputError> {
        let id = scanner.number("a vertex id")?;
        let priority = scanner.number("a priority")?;
        let owner = match scanner.number("an owner")? {
            0 => Player::Even,
            1 => Player::Odd,
            other => {
                let message = format!("the owner of vertex {id} is {other}, but must be 0 (Even) or 1 (Odd)");
                return Err(scanner.error(message));
            }
        };
        if matches!(scanner.peek(), Some(b';' | b'"')) {
            let hint =
                format!("to make its owner lose there, write `{id} {} {} {id};`", owner.opponent() as u8, owner as u8);
            return Err(scanner.error(format!("vertex {id} has no successor")).hint(hint));
        }
        loop {
            let successor = match scanner.short_number() {
                Some(successor) => successor,
                None => self.narrow(scanner.number("a successor")?),
            };
            self.vertices.push_successor(successor);
            if !scanner.eat(b',') {
                break;
            }
        }
        let index = self.vertices.finish_vertex(owner, priority);
        if id.checked_sub(self.first_id) != Some(index.into()) || !self.ids.is_empty() {
            self.ids.extend((self.ids.len() as u64..index.into()).map(|index| self.first_id + index));
            self.ids.push(id);
        }
        if !scanner.eat(b';') {
            let label = scanner.label()?;
            if !scanner.eat(b';') {
                self.end_with_line(*scanner, label.is_some())?;
            }
            self.labels.set(index, &label.unwrap_or_default());
        }
        Ok(())
    }

    /// At the very end of a file only a label shows that the last successor is whole.
    #[cold]
    fn end_with_line(&mut self, mut scanner: Scanner<'a>, has_label: bool) -> Result<(), InputError> {
        let (lacking, _) = self.without_semicolon.get_or_insert((0, scanner));
        *lacking += 1;
        let is_whole = scanner.starts_line() || has_label && scanner.peek().is_none() && *lacking > 1;
        if is_whole { Ok(()) } else { Err(scanner.missing_semicolon(if has_label { "`;`" } else { "`,` or `;`" })) }
    }

    #[inline]
    fn narrow(&mut self, id: u64) -> u32 {
        if id >= WIDE.into() {
            self.wide.push(id);
        }
        id.min(WIDE.into()) as u32
    }

    fn id(&self, index: usize) -> u64 {
        self.ids.get(index).copied().unwrap_or_else(|| self.first_id + index as u64)
    }

    /// Sorts the vertices by id, and finds the ids that are repeated or missing.
    fn renumber(
        self,
        budget: &Budget,
        place_of: impl Fn(usize) -> Result<Scanner<'a>, InputError>,
    ) -> Result<NamedGame, InputError> {
        let listed = self.vertices.unfinished();
        budget.reserve(40 * listed.len() as u64 + 4 * listed.edge_count() as u64)?;
        let mut sorted: Vec<(u64, u32)> = listed.vertices().map(|index| (self.id(index as usize), index)).collect();
        sorted.sort_unstable();
        if let Some(pair) = sorted.windows(2).filter(|pair| pair[0].0 == pair[1].0).min_by_key(|pair| pair[1].1) {
            let hint =
                format!("it is first defined on line {}; keep one of the two", place_of(pair[0].1 as usize)?.line());
            return Err(place_of(pair[1].1 as usize)?
                .error(format!("vertex {} is defined twice", pair[0].0))
                .hint(hint));
        }
        let ids: Vec<u64> = sorted.iter().map(|&(id, _)| id).collect();
        let vertex_of = |id: u64| match ids.get(id as usize) {
            Some(&there) if there == id => Some(id as usize),
            _ => ids.binary_search(&id).ok(),
        };
        // Where each vertex's wide successors begin, for the few files that have any.
        let mut wide_starts = vec![0];
        for index in listed.vertices().filter(|_| !self.wide.is_empty()) {
            let count = listed.successors(index).iter().filter(|&&successor| successor == WIDE).count();
            wide_starts.push(wide_starts[index as usize] + count);
        }
        let mut builder = GameBuilder::with_capacity(listed.len(), listed.edge_count());
        let mut labels = Labels::default();
        for &(id, index) in &sorted {
            let mut wide = self.wide[wide_starts.get(index as usize).copied().unwrap_or(0)..].iter();
            for &successor in listed.successors(index) {
                let successor = if successor == WIDE { wide.next().copied() } else { None }.unwrap_or(successor.into());
                let Some(vertex) = vertex_of(successor) else {
                    let message = format!("vertex {id} has the successor {successor}, which is not defined");
                    return Err(place_of(index as usize)?.error(message).hint("the file may have been cut short"));
                };
                builder.push_successor(vertex as u32);
            }
            labels.set(builder.finish_vertex(listed.owner(index), listed.priority(index)), self.labels.get(index));
            budget.spend(listed.successors(index).len() as u64)?;
        }
        Ok(NamedGame { labels, ..NamedGame::new(builder.build(), 0).with_ids(ids) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use fastrand::Rng;

    /// A game that is spelt in one of many ways, and now and then has a slip.
    fn random_text(random: &mut Rng) -> String {
        let (count, stride) = (random.u64(1..30), random.choice([1, 1, 3, 1 << 33]).unwrap());
        let (mut ids, end): (Vec<u64>, _) =
            ((0..count).collect(), random.choice([";\n", ";\r\n", "\n", "; "]).unwrap());
        random.shuffle(&mut ids[random.clone().usize(..=count as usize)..]);
        let mut text = random.choice(["", "parity 999999999999;\n"]).unwrap().to_owned();
        for id in ids {
            let gap = random.choice([" ", " ", " ", " ", "\n", " % 1 1 1 1;\n"]).unwrap();
            let label = random.choice(["", "", " \"a;\"", " \"%\""]).unwrap();
            let (priority, [one, other]) = (random.u64(..9) * stride, [(); 2].map(|()| random.u64(..count) * stride));
            text += &format!("{}{gap}{priority} {} {one},{gap}{other}{label}{end}", id * stride, random.u8(..2));
            text += ["start 0;\n", "0 0 0 0;\n", "x\n"].get(random.usize(..100)).unwrap_or(&"");
        }
        text
    }

    #[test]
    fn pieces_give_the_same_game_or_the_same_error() {
        let (mut random, budget, mut joined) = (Rng::with_seed(1), Budget::unlimited(), 0);
        for _ in 0..3000 {
            let (text, length) = (random_text(&mut random), random.usize(1..200));
            let [whole, pieces] = [text.len(), length].map(|length| read_in_pieces(text.as_bytes(), length, &budget));
            assert_eq!(format!("{whole:?}"), format!("{pieces:?}"), "{length}: {text}");
            joined += usize::from(Listing::in_pieces(text.as_bytes(), length, &budget).is_some());
        }
        assert!(joined > 300, "{joined}");
    }
}
