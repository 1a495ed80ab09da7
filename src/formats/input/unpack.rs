//! Decompression, chosen by a file's first bytes.

use super::{CHUNK, Text};
use crate::budget::Budget;
use crate::diagnostic::Code;
use crate::formats::{InputError, Packing};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};
use std::fmt::Display;

/// Downloads are sometimes compressed a second time on the way.
const MAX_LAYERS: usize = 3;
/// Real games shrink about tenfold. What grows more than this, and past `ALWAYS_ALLOWED`, is a bomb.
const MAX_GROWTH: u64 = 500;
const ALWAYS_ALLOWED: u64 = 128 << 20;

impl Packing {
    fn damaged(self, cause: impl Display) -> InputError {
        let name = match self {
            Packing::Gzip => "gzip",
            Packing::Bzip2 => "bzip2",
            Packing::Xz => "xz",
            Packing::Zstd => "zstd",
        };
        InputError::new(Code::Malformed, None, format!("this {name} file is cut short or damaged: {cause}"))
            .hint("copy or compress it again")
    }
}

pub(super) fn is_compressed(bytes: &[u8]) -> bool {
    Packing::of(bytes).is_some()
}

/// Gives back `bytes` themselves unless they are compressed.
pub(super) fn unpack(mut bytes: Vec<u8>, limit: u64, budget: &Budget) -> Result<Vec<u8>, InputError> {
    let limit = (bytes.len() as u64 * MAX_GROWTH).clamp(ALWAYS_ALLOWED, limit);
    for _ in 0..MAX_LAYERS {
        let Some(packing) = Packing::of(&bytes) else { break };
        let mut text = Text { bytes: Vec::new(), limit, budget };
        let (mut packed, damaged) = (bytes.as_slice(), |error| packing.damaged(error));
        while !packed.is_empty() {
            match packing {
                Packing::Gzip => text.append(&mut flate2::bufread::GzDecoder::new(&mut packed), damaged)?,
                Packing::Bzip2 => text.append(&mut bzip2::bufread::BzDecoder::new(&mut packed), damaged)?,
                Packing::Xz => text.append(&mut lzma_rust2::XzReader::new(&mut packed, false), damaged)?,
                Packing::Zstd => zstd_frame(&mut packed, &mut text)?,
            }
            // Tapes, `dd` and `tar` pad a file with zeros.
            packed = &packed[packed.iter().take_while(|&&byte| byte == 0).count()..];
        }
        bytes = text.bytes;
    }
    Ok(bytes)
}

/// The library's own stream knows no skippable frames, and leaves the checksum unchecked.
fn zstd_frame(packed: &mut &[u8], text: &mut Text) -> Result<(), InputError> {
    let zstd = Packing::Zstd;
    if let [0x50..=0x5f, 0x2a, 0x4d, 0x18, a, b, c, d, rest @ ..] = *packed {
        let skipped = u32::from_le_bytes([*a, *b, *c, *d]) as usize;
        *packed = rest.get(skipped..).ok_or_else(|| zstd.damaged("a frame is incomplete"))?;
        return Ok(());
    }
    let mut frame = FrameDecoder::new();
    frame.init(&mut *packed).map_err(|error| zstd.damaged(error))?;
    // The decoder holds back a window whose size the file chooses, so count what it decodes, not what it gives.
    let mut decoded = text.bytes.len() as u64;
    while !frame.is_finished() {
        text.check_size(decoded)?;
        let step = BlockDecodingStrategy::UptoBytes(CHUNK as usize);
        frame.decode_blocks(&mut *packed, step).map_err(|error| zstd.damaged(error))?;
        decoded += CHUNK;
        text.append(&mut frame, |error| zstd.damaged(error))?;
    }
    if frame.get_checksum_from_data().is_some_and(|stated| Some(stated) != frame.get_calculated_checksum()) {
        return Err(zstd.damaged("its checksum is wrong"));
    }
    Ok(())
}
