//! The flags of every command that solves something.
