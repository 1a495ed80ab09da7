//! The kinds of compression: how to tell them, and how to write them. `input::unpack` reads them.

use std::io::{self, BufWriter, Write};
use std::path::Path;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Packing {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

impl Packing {
    /// What a file's first bytes say.
    pub(super) fn of(bytes: &[u8]) -> Option<Packing> {
        match bytes {
            [0x1f, 0x8b, ..] => Some(Packing::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31 | 0x17, 0x41 | 0x72, ..] => Some(Packing::Bzip2),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Packing::Xz),
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Packing::Zstd),
            _ => None,
        }
    }

    pub fn of_name(path: &Path) -> Option<Packing> {
        Packing::of_ending(&path.extension()?.to_str()?.to_lowercase())
    }

    pub(super) fn of_ending(ending: &str) -> Option<Packing> {
        match ending {
            "gz" => Some(Packing::Gzip),
            "bz2" => Some(Packing::Bzip2),
            "xz" => Some(Packing::Xz),
            "zst" | "zstd" => Some(Packing::Zstd),
            _ => None,
        }
    }

    /// Compresses what `write` writes.
    pub fn pack(self, out: &mut dyn Write, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        match self {
            Packing::Gzip => filled(flate2::write::GzEncoder::new(out, Default::default()), write)?.finish().map(drop),
            Packing::Bzip2 => filled(bzip2::write::BzEncoder::new(out, Default::default()), write)?.finish().map(drop),
            Packing::Xz => {
                // Higher presets take many times as long as solving does.
                let encoder = lzma_rust2::XzWriter::new(out, lzma_rust2::XzOptions::with_preset(1))?;
                filled(encoder, write)?.finish().map(drop)
            }
            Packing::Zstd => {
                let mut frames = filled(ZstdFrames { out, pending: Vec::new() }, write)?;
                frames.end_frame()
            }
        }
    }
}

fn filled<W: Write>(encoder: W, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<W> {
    let mut buffered = BufWriter::with_capacity(1 << 16, encoder);
    write(&mut buffered)?;
    Ok(buffered.into_inner()?)
}

/// The library compresses only whole texts, so a long one becomes several frames.
struct ZstdFrames<'a> {
    out: &'a mut dyn Write,
    pending: Vec<u8>,
}

impl ZstdFrames<'_> {
    const FRAME_TEXT: usize = 4 << 20;

    fn end_frame(&mut self) -> io::Result<()> {
        let frame = ruzstd::encoding::compress_to_vec(&self.pending[..], ruzstd::encoding::CompressionLevel::Fastest);
        self.pending.clear();
        self.out.write_all(&frame)
    }
}

impl Write for ZstdFrames<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.pending.len() >= Self::FRAME_TEXT {
            self.end_frame()?;
        }
        self.pending.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
