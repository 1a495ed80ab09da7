//! The lowering to binary decision diagrams. A bound variable takes all its values at once, as a row of BDD variables.
//!
//! `layout` orders those variables, by the `flow` of numbers through the program, and `element` turns rows of them
//! into terms and back. `algebra`, `word` and `binder` have the operations. They are carried out at once where they
//! are static, and else recorded as a `formula`, which the solver then evaluates as often as it needs. `planes` cuts
//! any lattice value into sets, and `fixpoint` solves systems and games on those. `transfer` takes answers in and out.
//! `rules` explores a model by rules, and `concurrent` solves a concurrent game that is one. `ranks` keeps the approximants of a
//! fixpoint, for explaining it.

mod algebra;
mod binder;
mod concurrent;
mod element;
mod fixpoint;
mod flow;
mod formula;
mod layout;
mod planes;

mod ranks;
mod rules;
mod transfer;
mod word;

use super::term::Term;
use crate::engine::symbolic::Variable;
use crate::engine::{Settings, Stats};
use crate::ir::{ItemId, Type};
use fixedbitset::FixedBitSet;
use formula::{Bit, Formulas};
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub(crate) use layout::Layout;
pub(crate) use transfer::{Outcome, answer_on_bdds};

type Symbolic<'b> = Term<Diagrams<'b>>;

struct Diagrams<'b> {
    formulas: Formulas<'b>,
    layout: &'b Layout,
    settings: &'b Settings,
    stats: Stats,
    /// The variables of each place.
    tracks: u32,
    /// Set when those were too few.
    needs_tracks: bool,
    /// The variables that stand for bound locals.
    taken: FixedBitSet,
    /// The term of each of those locals, with the condition that its bits spell an element.
    parameters: Vec<(Symbolic<'b>, Bit)>,
    /// The places of the bits of each type that has been asked for.
    ranks: Vec<(Type, Vec<u32>)>,
    /// The condition that a row spells an element, or a vertex of a model by rules.
    valid: FxHashMap<(Row, Option<ItemId>), Bit>,
    /// Why parts were listed after all.
    notes: Vec<String>,
}

type Row = Rc<[Variable]>;

/// A set for each value of the bound variables: `members` tests theirs, and `row` for the element.
/// It holds no row of bits that is not an element.
#[derive(Clone, PartialEq)]
struct Members {
    row: Row,
    members: Bit,
}

/// A map whose `entry` tests `row` for the key.
struct Table<'b> {
    row: Row,
    entry: Symbolic<'b>,
}
