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

pub(crate) fn read(bytes: &[u8], budget: &Budget) -> Result<NamedGame, InputError> {
    let listing = Listing::read(bytes, usize::MAX, budget)?;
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
    /// Empty while the ids are 0, 1, 2, ...
    ids: Vec<u64>,
    wide: Vec<u64>,
    /// How many vertices end with their line, and the place after the first.
    without_semicolon: Option<(u64, Scanner<'a>)>,
}

impl<'a> Listing<'a> {
    /// Stops at the start of the vertex with index `until`, which is how an error finds its line afterwards.
    fn read(bytes: &'a [u8], until: usize, budget: &Budget) -> Result<Self, InputError> {
        let mut scanner = Scanner::new(bytes);
        let mut bound = None;
        if scanner.eat_word("paritysol") {
            return Err(scanner.error("this is a solution, not a game").hint("`nfe verify GAME SOLUTION` checks it"));
        }
        if scanner.eat_word("parity") {
            bound = Some(scanner.number("the highest vertex id")?);
            scanner.end_of_header("`;` after the header")?;
        }
        // Room that is never written to costs nothing, and the file's own length bounds it.
        let room = bytes.len().min(1 << 28);
        let vertices = GameBuilder::with_capacity(room / 32, room / 8);
        let (labels, ids, wide) = Default::default();
        let mut listing = Listing { scanner, bound, start: None, vertices, labels, ids, wide, without_semicolon: None };
        let mut accounted = 0;
        while let Some(byte) = scanner.peek() {
            if byte.is_ascii_digit() {
                if listing.vertices.len() == until {
                    break;
                }
                listing
                    .vertex(&mut scanner)
                    .map_err(|error| if error.hint.is_some() { error } else { error.hint(SHAPE) })?;
            } else if listing.start.is_none() && scanner.eat_word("start") {
                listing.start = Some((scanner.number("the id of the start vertex")?, scanner));
                scanner.end_of_header("`;` after the start vertex")?;
            } else if !scanner.eat(b';') {
                return Err(scanner.expected("a vertex id").hint(SHAPE));
            }
            if scanner.at - accounted > 1 << 16 {
                accounted = scanner.at;
                listing.vertices.unfinished().check_size()?;
                budget.poll()?;
            }
        }
        Ok(Listing { scanner, ..listing })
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
        if id != u64::from(index) || !self.ids.is_empty() {
            self.ids.extend(self.ids.len() as u64..index.into());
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
        self.ids.get(index).copied().unwrap_or(index as u64)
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
