//! The one place that reads files: unpacked, decoded and within limits.
//!
//! The bytes go through `unpack`, then `encoding`, and the text through `tidy`.

mod encoding;
mod tidy;
mod unpack;

pub(super) use tidy::straighten;

use super::InputError;
use crate::budget::{Budget, Stop};
use crate::diagnostic::Code;
use encoding::Encoding;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

/// The most text that a game or model may hold.
const MAX_TEXT: u64 = 4 << 30;
/// The most text that a .nfe file may hold. Spans are 32-bit, and decoding can treble the size.
const MAX_SOURCE: u64 = 1 << 30;
/// How much is read between two looks at the budget.
const CHUNK: u64 = 1 << 20;
/// The fewest bytes that are worth a thread.
const LEAST_PIECE: usize = 4 << 20;

/// Reads a file of another tool as UTF-8 in which every line ends with `\n` or `\r\n`. `-` is standard input.
pub(crate) fn read(path: &Path, budget: &Budget) -> Result<Vec<u8>, InputError> {
    clean(read_raw(path, MAX_TEXT, budget)?, budget)
}

/// What [`read`] makes of a file with these bytes.
pub(crate) fn clean(bytes: Vec<u8>, budget: &Budget) -> Result<Vec<u8>, InputError> {
    let mut bytes = unpacked(bytes, budget)?;
    let is_plain = |piece: &[u8]| piece.is_ascii() && memchr::memchr2(0, b'\r', piece).is_none();
    let pieces = bytes.chunks(budget.share(bytes.len(), LEAST_PIECE));
    if !bytes.ends_with(&[tidy::DOS_END])
        && !budget.map(pieces, |piece, _| piece.chunks(1 << 16).all(is_plain)).contains(&false)
    {
        return Ok(bytes);
    }
    if !bytes.is_ascii() || memchr::memchr(0, &bytes).is_some() {
        bytes = tidy::typography(&encoding::decode(bytes)?.0, budget)?.into_bytes();
    }
    tidy::line_ends(&mut bytes);
    Ok(bytes)
}

/// The content of a file with these bytes, which need not be text.
pub(super) fn unpacked(bytes: Vec<u8>, budget: &Budget) -> Result<Vec<u8>, InputError> {
    unpack::unpack(bytes, MAX_TEXT, budget)
}

/// The text of a .nfe file, and how it was saved.
#[derive(Clone, Debug)]
pub(crate) struct SourceFile {
    /// With its line ends as they were, and without a byte-order mark.
    pub text: String,
    pub warnings: Vec<InputError>,
    encoding: Encoding,
    compressed: bool,
}

impl SourceFile {
    /// `text` in this file's encoding; `None` if the file was compressed or the encoding lacks a character.
    pub fn encode(&self, text: &str) -> Option<Vec<u8>> {
        if self.compressed { None } else { self.encoding.encode(text) }
    }
}

/// Reads a .nfe file. `-` is standard input.
pub(crate) fn read_source(path: &Path, budget: &Budget) -> Result<SourceFile, InputError> {
    source(read_raw(path, MAX_SOURCE, budget)?, budget)
}

/// What [`read_source`] makes of a file with these bytes.
pub(crate) fn source(bytes: Vec<u8>, budget: &Budget) -> Result<SourceFile, InputError> {
    let compressed = unpack::is_compressed(&bytes);
    let (text, encoding) = encoding::decode(unpack::unpack(bytes, MAX_SOURCE, budget)?)?;
    let mut warnings = Vec::new();
    if encoding == Encoding::Windows1252
        && let Some((offset, character)) = text.char_indices().find(|(_, c)| !c.is_ascii())
    {
        let message = format!("this file is not UTF-8, so it was read as Windows-1252, with `{character}` here");
        let warning = InputError::new(Code::SuspiciousInput, Some(line_at(text.as_bytes(), offset)), message);
        warnings.push(warning.hint("save it as UTF-8"));
    }
    Ok(SourceFile { text, warnings, encoding, compressed })
}

/// The bytes of a file as they are stored, for a caller that has yet to choose between [`clean`] and [`source`].
pub(crate) fn read_stored(path: &Path, budget: &Budget) -> Result<Vec<u8>, InputError> {
    read_raw(path, MAX_TEXT, budget)
}

/// The line, counted from 1, of the byte at `offset`, whichever line ends the text has.
pub(super) fn line_at(text: &[u8], offset: usize) -> u64 {
    let ends = memchr::memchr2_iter(b'\n', b'\r', &text[..offset.min(text.len())]);
    1 + ends.filter(|&at| text[at] == b'\n' || text.get(at + 1) != Some(&b'\n')).count() as u64
}

fn read_raw(path: &Path, limit: u64, budget: &Budget) -> Result<Vec<u8>, InputError> {
    let mut text = Text { bytes: Vec::new(), limit, budget };
    if path == Path::new("-") {
        text.append(&mut io::stdin().lock(), unreadable)?;
    } else {
        if path.is_dir() {
            return Err(InputError::new(Code::Unreadable, None, "this is a folder").hint("name a file in it"));
        }
        let mut file = File::open(path).map_err(unreadable)?;
        let length = file.metadata().map_or(0, |metadata| metadata.len());
        // The spare byte lets the last read see the end without growing the buffer.
        text.make_room(length + 1)?;
        #[cfg(unix)]
        text.read_in_pieces(&mut file, length as usize)?;
        text.append(&mut file, unreadable)?;
    }
    Ok(text.bytes)
}

fn unreadable(error: io::Error) -> InputError {
    let (message, hint) = match error.kind() {
        ErrorKind::NotFound => ("there is no such file".into(), "check the spelling of its name and folder"),
        ErrorKind::PermissionDenied => ("you may not read this file".into(), "check its permissions"),
        _ => (format!("cannot read this file: {error}"), "check that it is an ordinary, readable file"),
    };
    InputError::new(Code::Unreadable, None, message).hint(hint)
}

/// A buffer that refuses to outgrow its limit, the budget or the machine's memory.
struct Text<'a> {
    bytes: Vec<u8>,
    limit: u64,
    budget: &'a Budget,
}

impl Text<'_> {
    fn check_size(&self, size: u64) -> Result<(), Stop> {
        if size <= self.limit {
            return self.budget.poll();
        }
        Err(Stop::too_large(
            format!("this file holds more than {} MiB of text, the limit for a file like it", self.limit >> 20),
            "a compressed file may grow 500-fold; if this one is sound, unpack it first",
        ))
    }

    fn make_room(&mut self, more: u64) -> Result<(), Stop> {
        self.check_size(self.bytes.len() as u64 + more.saturating_sub(CHUNK))?;
        self.budget.reserve(more)?;
        let reserved = usize::try_from(more).is_ok_and(|more| self.bytes.try_reserve(more).is_ok());
        if reserved {
            return Ok(());
        }
        Err(Stop::too_large("there is not enough memory to read this file", "free some memory, or raise its cap"))
    }

    /// Reads the first `length` bytes, for which there is room, if they are enough for several threads.
    #[cfg(unix)]
    fn read_in_pieces(&mut self, file: &mut File, length: usize) -> Result<(), InputError> {
        use std::io::Seek;
        use std::os::unix::fs::FileExt;
        if self.budget.share(length, LEAST_PIECE) >= length {
            return Ok(());
        }
        // Fresh zeros cost nothing until they are written to, whereas filling the room would take as long as reading.
        drop(std::mem::take(&mut self.bytes));
        self.bytes = vec![0; length + 1];
        self.bytes.truncate(length);
        self.budget.try_map(self.bytes.chunks_mut(LEAST_PIECE).enumerate(), |(number, piece), budget| {
            budget.poll()?;
            file.read_exact_at(piece, (number * LEAST_PIECE) as u64).map_err(unreadable)
        })?;
        file.seek(io::SeekFrom::Start(length as u64)).map(drop).map_err(unreadable)
    }

    fn append(&mut self, from: &mut dyn Read, fault: impl Fn(io::Error) -> InputError) -> Result<(), InputError> {
        loop {
            if self.bytes.len() == self.bytes.capacity() {
                self.make_room((self.bytes.len() as u64).clamp(1 << 14, CHUNK))?;
            }
            let before = self.bytes.len();
            let spare = ((self.bytes.capacity() - before) as u64).min(CHUNK);
            if (from.take(spare).read_to_end(&mut self.bytes).map_err(&fault)? as u64) < spare {
                return Ok(self.check_size(self.bytes.len() as u64)?);
            }
            self.check_size(self.bytes.len() as u64)?;
            // An endless run of zeros is no text in any encoding, so there is no need to see its end.
            if before < CHUNK as usize && self.bytes.len() >= 1 << 12 && self.bytes[..1 << 12].iter().all(|&b| b == 0) {
                return Err(encoding::binary(&self.bytes));
            }
        }
    }
}

#[cfg(test)]
mod tests;
