//! The flags that ask `nfe solve` for the winner's machine.

use crate::cli::output::{Status, display_path, report, to_stderr};
use crate::diagnostic::Code;
use crate::formats::ending;
use crate::game::Player;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(next_help_heading = "Synthesis")]
#[group(id = "machines", multiple = true, conflicts_with_all = ["decomposition", "trace", "even_tree", "odd_tree", "numbered"])]
pub(super) struct Machines {
    /// Also write the controller: .aag, .aig, .hoa or .dot for extended HOA, and .nfe or .dot for a .nfe game
    #[arg(long, value_name = "FILE")]
    controller: Option<PathBuf>,
    /// Also write the environment's machine, if the environment wins
    #[arg(long, value_name = "FILE")]
    counter_strategy: Option<PathBuf>,
    /// Answer as SYNTCOMP asks: `REALIZABLE` and the circuit, or `UNREALIZABLE`
    #[arg(long)]
    pub syntcomp: bool,
    /// How long to search for a smaller machine; 0 takes the first [default: 10]
    #[arg(long, value_name = "N")]
    pub effort: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Aiger { is_binary: bool },
    Hoa,
    Dot,
    Nfe,
}

impl Machines {
    pub fn are_wanted(&self) -> bool {
        self.syntcomp || self.paths().next().is_some()
    }

    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.controller.iter().chain(&self.counter_strategy)
    }

    /// Where the machine of `player` goes, and as what.
    pub fn file_of(&self, player: Player) -> Option<(&Path, Shape)> {
        let path = if player == Player::Even { &self.controller } else { &self.counter_strategy }.as_deref()?;
        Some((path, Shape::of(path)?))
    }

    /// Before any work is done. `is_source` tells a .nfe file from a specification.
    pub fn refuse_unfit(&self, is_source: bool) -> Result<(), Status> {
        if is_source && (self.syntcomp || self.effort.is_some()) {
            let hint = "`--controller machine.nfe` writes the machine of a .nfe game";
            return Err(report(Code::Usage, "`--syntcomp` and `--effort` are for extended HOA", Some(hint)));
        } else if self.effort.is_some() && !self.are_wanted() {
            return Err(report(
                Code::Usage,
                "`--effort` is spent on a machine",
                Some("ask for one with `--controller`"),
            ));
        }
        let fits = |shape| shape == Shape::Dot || (shape == Shape::Nfe) == is_source;
        let Some(path) = self.paths().find(|path| !Shape::of(path).is_some_and(fits)) else { return Ok(()) };
        let (what, endings) =
            if is_source { ("a .nfe game", ".nfe or .dot") } else { ("a specification", ".aag, .aig, .hoa or .dot") };
        let message = format!("`{}` names no format for the machine of {what}", path.display());
        let hint = if path == Path::new("-") && !is_source {
            "`--syntcomp` prints the circuit".to_owned()
        } else {
            format!("end the name in {endings}")
        };
        Err(report(Code::Usage, &message, Some(&hint)))
    }

    /// Says that `player` has no machine, if it was asked for.
    pub fn note_none(&self, player: Player, reason: &str) {
        let Some((path, _)) = self.file_of(player) else { return };
        let outcome = if path.exists() { "is left as it was" } else { "is not written" };
        to_stderr(&format!("note: {reason}, so `{}` {outcome}", display_path(path)));
        if player == Player::Even && self.counter_strategy.is_none() {
            to_stderr("help: `--counter-strategy FILE` writes how the environment wins");
        }
    }
}

impl Shape {
    fn of(path: &Path) -> Option<Shape> {
        match &*ending(path)? {
            "aag" => Some(Shape::Aiger { is_binary: false }),
            "aig" => Some(Shape::Aiger { is_binary: true }),
            "hoa" => Some(Shape::Hoa),
            "dot" | "gv" => Some(Shape::Dot),
            "nfe" => Some(Shape::Nfe),
            _ => None,
        }
    }
}
