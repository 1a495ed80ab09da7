//! The tests that drive the real binary. They are one program, so that it is linked once.

mod concurrent;
mod editor;
mod explorer;
mod formats;
mod games;
mod language;
mod prism;
mod released;
mod support;
mod synthesis;
