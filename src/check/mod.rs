//! Names, types, polarity and alternation depth: from the syntax tree to the typed core.

mod annotation;
mod binder;
mod builtin;
mod builtin_call;
mod call;
mod checker;
mod collection;
mod concurrent_game;
mod constant;
pub(crate) mod core;
mod declaration;
mod depth;
mod domain;
mod enumeration;
mod expression;
mod graph;
mod guess;
pub(crate) mod index;
mod lattice;
mod limits;
pub(crate) mod model;
mod name;
pub(crate) mod nesting;
mod operator;
mod pattern;
mod pointwise;
mod polarity;
mod suggest;
mod types;
mod unused;

pub(crate) use builtin::{BUILTINS, Builtin};
pub(crate) use enumeration::Enumeration;
pub(crate) use lattice::Lattice;
pub(crate) use limits::MAX_INTEGER_BITS;
pub(crate) use polarity::Obligation;
pub(crate) use types::Type;

use crate::budget::{Budget, Stop};
use crate::diagnostic::Diagnostic;
use crate::formats::{InputError, LoadedGame};
use crate::game::Lts;
use crate::syntax::ast;
use std::path::PathBuf;
use std::sync::Arc;

/// Finds the files that `load` names.
pub(crate) trait Loader {
    fn resolve(&self, path: &str) -> PathBuf;
    fn game(&self, path: &str) -> Result<Arc<LoadedGame>, InputError>;
    fn graph(&self, path: &str) -> Result<Arc<Lts>, InputError>;
}

pub(crate) struct Checked {
    pub program: core::Program,
    pub index: index::Index,
    pub diagnostics: Vec<Diagnostic>,
    /// Why the check ended before the file did.
    pub stop: Option<Stop>,
}

pub(crate) fn check(file: &ast::File, source: &str, loader: &dyn Loader, budget: &Budget) -> Checked {
    let mut checker = checker::Checker {
        program: Default::default(),
        index: Default::default(),
        diagnostics: Vec::new(),
        file,
        source,
        loader,
        budget,
        stop: None,
        globals: Default::default(),
        bound: Vec::new(),
        fields: Default::default(),
        enumerations: Vec::new(),
        open_system: None,
        default_type: None,
        inferred: Default::default(),
        constants: Default::default(),
        actions: Default::default(),
        guesses: 0,
        guessed: Default::default(),
        summaries: Default::default(),
        fuel: 0,
        suggestions_left: 100,
    };
    for declaration in &file.declarations {
        checker.declaration(declaration);
    }
    checker.warn_of_unused_names();
    Checked { program: checker.program, index: checker.index, diagnostics: checker.diagnostics, stop: checker.stop }
}
