//! The editor's features, as plain functions from a snapshot and offsets to plain answers.
//!
//! `hover`, `standing` and `results` show values. `completion`, `paths`, `signature` and `keywords` help with typing.
//! `navigation`, `outline` and `highlight` show the structure, and `project` follows a name into other files.
//! `actions`, `expand`, `rename` and `respell` each give an `edit`.

mod actions;
mod completion;
mod edit;
mod expand;
mod highlight;
mod hover;
mod keywords;
mod navigation;
mod outline;
mod paths;
mod project;
mod rename;
mod respell;
mod results;
mod signature;
mod standing;

pub(crate) use actions::{Action, ActionKind, actions};
pub(crate) use completion::{CandidateKind, Completions, complete};
pub(crate) use edit::{Edit, white_space_edits};
pub(crate) use expand::expansion;
pub(crate) use highlight::{Class, Highlight, highlight};
pub(crate) use hover::{Block, Hover, hover};
pub(crate) use navigation::{definition, links, name_at, occurrences};
pub(crate) use outline::{Fold, Symbol, SymbolKind, folds, symbols};
pub(crate) use paths::complete_path;
pub(crate) use project::{Sighting, sightings};
pub(crate) use rename::{renamable, rename};
pub(crate) use results::{Click, Hint, Lens, Results, duration, error_summary, foreign_lenses, hints, lenses};
pub(crate) use signature::{Signature, signature};

use super::Snapshot;
use edit::apply;

/// Checks another text in the place of the one at hand.
pub(crate) type Recheck<'a> = &'a dyn Fn(String) -> Snapshot;
