//! The outcome of checking a source text.

use crate::analysis::{Snapshot, render};
use crate::diagnostic::{Code, Severity};
use crate::ir::ItemKind;
use std::ops::Range;

/// What [`Solver::check`](super::Solver::check) found.
pub struct Report(pub(super) Snapshot);

/// An error or a warning about a source text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// A stable name for its kind, such as `not-monotone`.
    pub code: &'static str,
    /// Whether it is an error, and no mere warning.
    pub is_error: bool,
    /// What is wrong. The wording may change between releases.
    pub message: String,
    /// What to do about it.
    pub hint: Option<String>,
    /// The bytes of the source that it is about. For an error in an imported file, those that lead there.
    pub range: Range<usize>,
}

impl Report {
    /// Whether there is no error, and so every assertion holds.
    pub fn passed(&self) -> bool {
        !self.0.has_errors()
    }

    /// In order of position. A failed assertion and a limit that was reached are among them.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let reported = self.0.diagnostics().iter().filter(|diagnostic| diagnostic.code != Code::Show);
        let public = reported.map(|diagnostic| Diagnostic {
            code: diagnostic.code.name(),
            is_error: diagnostic.severity() == Severity::Error,
            message: diagnostic.message.clone(),
            hint: diagnostic.hint.clone(),
            range: self.0.sources().anchor(diagnostic).range(),
        });
        public.collect()
    }

    /// The value of a constant or of a system's variable, which displays as `nfe eval` prints it.
    /// `None` if there is no such name, or an error kept it from being computed.
    pub fn value(&self, name: &str) -> Option<impl std::fmt::Display + use<'_>> {
        let program = self.0.program();
        let (value, ty) = program.item_ids().rev().find_map(|item| {
            let position = match &program[item].kind {
                ItemKind::System(system) => {
                    system.equations.iter().position(|equation| program[equation.variable].name == name)
                }
                ItemKind::Constant(_) => (program[item].name.as_deref() == Some(name)).then_some(0),
                _ => None,
            };
            self.0.values(item).get(position?).copied()
        })?;
        Some(render::whole(value, ty))
    }
}

impl std::fmt::Debug for Report {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Report").field("diagnostics", &self.diagnostics()).finish_non_exhaustive()
    }
}
