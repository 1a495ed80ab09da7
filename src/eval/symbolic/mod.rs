//! The symbolic back end. Each function here gives `None` where listing is to be used instead: because the settings
//! or the sizes say so, or because decision diagrams cannot express the job.

mod binder;
mod choice;
mod compiler;
pub(super) mod encoding;
mod fixpoint;
mod layout;
mod sets;
mod term;
mod transfer;
mod word;

pub(super) use choice::Large;

use super::failure::{Evaluated, Failure};
use super::held::Held;
use super::interpreter::Interpreter;
use super::results::Route;
use super::value::Value;
use crate::check::Type;
use crate::check::core::{Equation, Fold, ItemId, NodeId};
use crate::check::model::Structure;
use crate::engine::Backend;
use crate::engine::symbolic::{Bdds, Renaming, Variable};
use compiler::Compiler;
use layout::Layout;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// A manager with the variable order of one program.
pub(super) struct Workspace {
    // Renamings hold diagrams, and go first.
    renamings: RefCell<FxHashMap<[Vec<Variable>; 2], Rc<Renaming>>>,
    tracks: RefCell<FxHashMap<String, Option<Rc<[Variable]>>>>,
    layout: Layout,
    bdds: Bdds,
}

impl Workspace {
    fn renaming(&self, from: &[Variable], to: &[Variable]) -> Rc<Renaming> {
        self.renamings
            .borrow_mut()
            .entry([from.to_vec(), to.to_vec()])
            .or_insert_with(|| Rc::new(self.bdds.renaming(from, to)))
            .clone()
    }

    fn first_tracks(&self, ty: &Type) -> Option<Rc<[Variable]>> {
        self.tracks
            .borrow_mut()
            .entry(ty.to_string())
            .or_insert_with(|| self.layout.first_tracks(ty).map(Rc::from))
            .clone()
    }
}

impl<'a> Interpreter<'a> {
    /// Whether anything in the program may go to decision diagrams.
    pub fn may_be_symbolic(&self) -> bool {
        self.wants_diagrams(|large| !large.is_empty())
    }

    fn wants_diagrams(&self, is_large: impl FnOnce(&Large) -> bool) -> bool {
        match self.settings.backend {
            Backend::Auto => is_large(self.results.large.get_or_init(|| Large::of(self.program))),
            backend => backend == Backend::Symbolic,
        }
    }

    fn symbolically<T>(
        &mut self,
        is_large: impl FnOnce(&Large) -> bool,
        job: impl FnOnce(&mut Compiler) -> Evaluated<T>,
    ) -> Evaluated<Option<T>> {
        if !self.wants_diagrams(is_large) {
            return Ok(None);
        }
        self.budget.poll()?;
        let workspace = match self.workspace.clone() {
            Some(workspace) => workspace,
            None => {
                let Some(layout) = Layout::of(self.program) else { return Ok(None) };
                let bdds = Bdds::new(layout.variables(), self.budget)?;
                self.workspace
                    .insert(Rc::new(Workspace {
                        renamings: RefCell::default(),
                        tracks: RefCell::default(),
                        layout,
                        bdds,
                    }))
                    .clone()
            }
        };
        let (program, given, before) = (self.program, self.given.clone(), workspace.bdds.operations());
        let mut compiler = Compiler::new(self, &workspace);
        let bound = given.iter().try_for_each(|(local, held)| {
            compiler.import(held, &program[*local].ty).map(|term| compiler.bind(*local, term, false))
        });
        let outcome = bound.and_then(|()| job(&mut compiler));
        if outcome.as_ref().is_err_and(|failure| matches!(**failure, Failure::Unsuited)) {
            return Ok(None);
        }
        self.work.stats.symbolic_operations += workspace.bdds.operations() - before;
        if workspace.bdds.operations() > before || self.work.stats.peak_sets > 0 {
            self.work.routes.insert(Route::Symbolic);
        }
        outcome.map(Some)
    }

    /// Whether a node is large itself, or mentions a local whose given value is.
    fn is_large(&self, node: NodeId) -> impl FnOnce(&Large) -> bool + use<'a> {
        let unlisted =
            self.given.iter().any(|(local, held)| held.as_listed().is_none() && self.program[node].mentions(*local));
        let program = self.program;
        move |large| unlisted || large.has_node(program, node)
    }

    pub(super) fn symbolic_value(&mut self, node: NodeId) -> Evaluated<Option<Held>> {
        let ty = &self.program[node].ty;
        self.symbolically(self.is_large(node), |compiler| {
            compiler.term(node).and_then(|term| compiler.export(&term, ty))
        })
    }

    pub(super) fn symbolic_solution(&mut self, item: ItemId, equations: &[Equation]) -> Evaluated<Option<Vec<Held>>> {
        self.symbolically(|large| large.has_item(item), |compiler| compiler.solve_system(equations))
    }

    pub(super) fn symbolic_validation(&mut self, item: ItemId) -> Evaluated<Option<()>> {
        let model = self.program.model(item);
        let Structure::Sets(game) = &model.structure else { return Ok(None) };
        self.symbolically(|large| large.has_item(item), |compiler| compiler.validate(model, game))
    }

    pub(super) fn symbolic_winners(&mut self, item: ItemId) -> Evaluated<Option<Held>> {
        let model = self.program.model(item);
        let Structure::Sets(game) = &model.structure else { return Ok(None) };
        self.symbolically(|large| large.has_item(item), |compiler| compiler.winners(model, game))
    }

    /// The vertices of a model that are not in `half`.
    pub(super) fn symbolic_complement(&mut self, item: ItemId, half: &Held) -> Evaluated<Option<Held>> {
        let ty = Type::set(self.program.model(item).vertex.clone());
        self.symbolically(
            |large| large.has_item(item),
            |compiler| compiler.export(&compiler.complement(compiler.import(half, &ty)?.family(), &ty)?, &ty),
        )
    }

    /// The elements of the set `a` that `b` lacks.
    pub(super) fn symbolic_difference(&mut self, a: NodeId, b: NodeId) -> Evaluated<Option<Held>> {
        let (ty, is_large) = (&self.program[a].ty, [self.is_large(a), self.is_large(b)]);
        self.symbolically(
            |large| is_large.into_iter().any(|is_large| is_large(large)),
            |compiler| {
                let (a, b) = (compiler.term(a)?, compiler.term(b)?);
                compiler.export(&compiler.pointwise(a.family(), b.family(), ty, |a, b| compiler.bdds.minus(a, b))?, ty)
            },
        )
    }

    /// The least values of a quantifier's variables that decide it; there must be some.
    pub(super) fn symbolic_counterexample(&mut self, quantifier: NodeId, fold: &Fold) -> Evaluated<Option<Vec<Value>>> {
        self.symbolically(self.is_large(quantifier), |compiler| {
            compiler.with_bound(&fold.locals, |compiler, _, valid| {
                let [before, last] = compiler.deciding(fold, valid)?;
                let mut deciding = compiler.bdds.and(&before, &last)?;
                fold.locals
                    .iter()
                    .map(|&local| compiler.example(compiler.scope.get(local).ok_or(Failure::Skipped)?, &mut deciding))
                    .collect()
            })
        })
    }
}
