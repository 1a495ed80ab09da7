//! `nfe solve`, `nfe verify` and `nfe tree`, through the real binary.

mod corpus;
mod reading;
mod solve;
mod tree;
mod verify;

use crate::support::{Folder, Run};

/// Even wins 0 and 1 by moving from 0 to 1, and Odd wins 2.
const SMALL: &str = "parity 2;\n0 2 0 2,1 \"a\";\n1 1 1 0 \"b\";\n2 3 1 2 \"c\";\n";
const SMALL_SOLUTION: &str = "paritysol 2;\n0 0 1;\n1 0;\n2 1 2;\n";

/// Runs `nfe` in a folder with these files.
fn nfe_with(files: &[(&str, &str)], arguments: &[&str], input: &str) -> (Run, Folder) {
    let folder = Folder::new();
    files.iter().for_each(|(name, text)| _ = folder.write(name, text));
    (Run::of(folder.command(arguments), input.as_bytes()), folder)
}

fn nfe(arguments: &[&str], input: &str) -> Run {
    nfe_with(&[], arguments, input).0
}

fn solve(game: &str, flags: &[&str]) -> Run {
    nfe_with(&[("game.pg", game)], &[&["solve", "game.pg"], flags].concat(), "").0
}

fn verify(game: &str, solution: &str) -> Run {
    nfe_with(&[("game.pg", game)], &["verify", "game.pg", "-"], solution).0
}
