//! From the syntax tree to the typed core, with an error for whatever stands in the way.
//!
//! `checker` holds what is built so far and the names in scope. `declaration` makes an item of each declaration, and
//! `expression` a node of each expression. `inference` finds the types that are not written, and `constant` the
//! numbers that types need. `index` records every name for the editor; `suggest` and `unused` speak of names.

mod checker;
mod constant;
mod declaration;
mod expression;
pub(crate) mod index;
mod inference;
mod suggest;
mod unused;

pub(crate) use expression::{BUILTINS, Builtin, Parameter};

use crate::budget::{Budget, Stop};
use crate::diagnostic::Diagnostic;
use crate::formats::{InputError, LoadedGame};
use crate::game::Lts;
use crate::ir::Program;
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
    pub program: Program,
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
        inference: Default::default(),
        guesses: Default::default(),
        loose_hint: false,
        constants: Default::default(),
        actions: Default::default(),
        fuel: 0,
        suggestions_left: 100,
    };
    for declaration in &file.declarations {
        checker.declaration(declaration);
    }
    checker.warn_of_unused_names();
    Checked { program: checker.program, index: checker.index, diagnostics: checker.diagnostics, stop: checker.stop }
}
