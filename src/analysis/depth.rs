//! Alternation depth in words, and the limit on it.

use super::{Snapshot, render};
use crate::diagnostic::{Code, Diagnostic, Related};
use crate::ir::{ItemId, ItemKind};

impl Snapshot {
    /// The fixpoints that give a system its depth, as in "nu X > mu Y".
    pub fn depth_chain(&self, system: ItemId) -> String {
        const SHOWN: usize = 8;
        let chain = &self.program().system(system).depth.chain;
        let links = chain
            .iter()
            .take(SHOWN)
            .map(|&(sign, local)| format!("{} {}", render::keyword(sign), self.program()[local].name));
        links.chain((chain.len() > SHOWN).then(|| "…".to_owned())).collect::<Vec<_>>().join(" > ")
    }

    /// The same, with an error for each system that is deeper than `limit`.
    pub fn with_max_depth(&self, limit: u32) -> Snapshot {
        let program = self.program();
        let mut diagnostics = self.diagnostics().to_vec();
        for item in self.own_items().filter(|&item| self.is_sound(item)) {
            let ItemKind::System(system) = &program[item].kind else { continue };
            if system.depth.value > limit {
                let name = program[item].name.as_ref().map_or("this system".to_owned(), |name| format!("`{name}`"));
                let message =
                    format!("{name} has alternation depth {}, more than the {limit} allowed", system.depth.value);
                let mut diagnostic = Diagnostic::new(Code::DepthExceeded, self.heading(item), message)
                    .note(format!("each of these depends on the one before, and back: {}", self.depth_chain(item)))
                    .hint("break one of these dependencies, or raise `--max-depth`");
                diagnostic.related.extend(system.depth.chain.iter().zip(1..=16).map(|(&(sign, local), depth)| {
                    Related {
                        span: program[local].span,
                        message: format!("depth {depth}: `{}`", render::keyword(sign)),
                    }
                }));
                diagnostics.push(diagnostic);
            }
        }
        self.clone().with_diagnostics(diagnostics)
    }
}
