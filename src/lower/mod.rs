//! The one lowering: it evaluates the core while some locals have many values at once.
//!
//! What a truth value, a number and a set then are is up to an [`Algebra`]. In a `circuit`, every element is listed
//! and only the variables of a system are open. With `bdd`, bound variables are open too, as rows of bits.
//!
//! `walk` has a case for each operator, and gives a [`Term`] (`term`). `structure` takes operations through tuples and
//! maps, `binder` takes variables through their values, and `fixpoint` makes equations of local fixpoints. `fault`
//! follows the rule for faults. What mentions no open local is left to the interpreter.
//!
//! A local or a node is *dynamic* if it depends on a variable that is being solved for, and *parametric* if it depends
//! on an open bound variable.

pub(crate) mod bdd;
mod binder;
pub(crate) mod circuit;
mod fault;
mod fixpoint;
mod structure;
mod term;
mod walk;

use crate::eval::Walk;
use crate::ir::{Arithmetic, ItemId, LatticeOp, NodeId, Query, Type};
use crate::value::{Answer, Evaluated, Value};
use term::Term;
use walk::Lowering;

pub(crate) use fixpoint::Bias;

type Visit<'v, 'i, 'a, A> = &'v mut dyn FnMut(&mut Lowering<'i, 'a, A>, Term<A>) -> Evaluated<Term<A>>;

/// Operands have no faults unless that is said, but any of them may be `Term::Known`.
trait Algebra: Sized {
    type Bit: Clone + PartialEq;
    /// Also an element of an enumeration, by its position.
    type Number: Clone + PartialEq;
    type Set: Clone + PartialEq;
    /// A map that is not held entry by entry.
    type Table: Clone + PartialEq;
    /// What stands for a variable of a system until that is solved.
    type Unknown;

    /// Whether a local can be open without being dynamic.
    const HAS_PARAMETERS: bool;

    fn constant(&self, truth: bool) -> Self::Bit;
    fn as_constant(&self, bit: &Self::Bit) -> Option<bool>;
    fn not(&mut self, bit: &Self::Bit) -> Evaluated<Self::Bit>;
    fn logic(&mut self, lattice_op: LatticeOp, bits: Vec<Self::Bit>) -> Evaluated<Self::Bit>;
    fn choose(&mut self, condition: &Self::Bit, then: &Self::Bit, otherwise: &Self::Bit) -> Evaluated<Self::Bit>;

    fn number(&mut self, value: &Value) -> Evaluated<Self::Number>;
    /// The least and the greatest that it can be.
    fn bounds(number: &Self::Number) -> (Value, Value);
    /// Division by zero gives any number.
    fn arithmetic(&mut self, op: Arithmetic, a: &Self::Number, b: &Self::Number) -> Evaluated<Self::Number>;
    fn compare(&mut self, is_equality: bool, a: &Self::Number, b: &Self::Number, ty: &Type) -> Evaluated<Self::Bit>;
    fn combine(&mut self, lattice_op: LatticeOp, numbers: Vec<Self::Number>, ty: &Type) -> Evaluated<Self::Number>;
    fn select(&mut self, condition: &Self::Bit, numbers: [&Self::Number; 2], ty: &Type) -> Evaluated<Self::Number>;
    /// The number where it lies within the bounds. Elsewhere it is the nearer bound if `saturating`, and else any.
    fn fit(&mut self, number: &Self::Number, low: i64, high: i64, saturating: bool) -> Evaluated<Self::Number>;

    /// Whether the interpreter is to evaluate this node.
    fn delegates(lowering: &Lowering<Self>, id: NodeId) -> bool;
    /// Calls [`Lowering::build`], in a setting of the algebra's choice.
    fn build(lowering: &mut Lowering<Self>, id: NodeId) -> Evaluated<Term<Self>>;
    /// A set of a model, in the form that suits the algebra.
    fn query(lowering: &mut Lowering<Self>, model: ItemId, query: &Query) -> Evaluated<Answer> {
        lowering.interpreter.environment.query(model, query)
    }
    fn import(lowering: &mut Lowering<Self>, answer: &Answer, ty: &Type) -> Evaluated<Term<Self>>;

    fn complement(lowering: &mut Lowering<Self>, set: &Term<Self>, ty: &Type) -> Evaluated<Term<Self>>;
    fn combine_sets(
        lowering: &mut Lowering<Self>,
        lattice_op: LatticeOp,
        sets: &[Term<Self>],
        ty: &Type,
    ) -> Evaluated<Term<Self>>;
    fn select_set(
        lowering: &mut Lowering<Self>,
        condition: &Self::Bit,
        sets: [&Term<Self>; 2],
        ty: &Type,
    ) -> Evaluated<Term<Self>>;
    fn compare_sets(
        lowering: &mut Lowering<Self>,
        is_equality: bool,
        sets: [&Term<Self>; 2],
        ty: &Type,
    ) -> Evaluated<Self::Bit>;
    /// `None` if the element has to be compared with every possible member.
    fn member(
        lowering: &mut Lowering<Self>,
        element: &Term<Self>,
        set: &Term<Self>,
        ty: &Type,
    ) -> Evaluated<Option<Self::Bit>>;
    /// `set` is the term of `node`.
    fn count(lowering: &mut Lowering<Self>, set: &Term<Self>, node: NodeId) -> Evaluated<Self::Number>;
    fn converse(lowering: &mut Lowering<Self>, relation: &Term<Self>, turned: &Type) -> Evaluated<Term<Self>>;
    fn modal(lowering: &mut Lowering<Self>, modal: Modal<Self>) -> Evaluated<Term<Self>>;
    /// The entry of a map of type `ty` at a key that is open, or of a map that is a table. It may have faults.
    fn entry(lowering: &mut Lowering<Self>, map: &Term<Self>, key: &Term<Self>, ty: &Type) -> Evaluated<Term<Self>>;

    /// The `or` or `and` of `body` over all elements of `ty`, with faults. So are the next two.
    fn quantify<'i, 'a>(
        lowering: &mut Lowering<'i, 'a, Self>,
        lattice_op: LatticeOp,
        ty: &Type,
        body: Visit<'_, 'i, 'a, Self>,
    ) -> Evaluated<Term<Self>>;
    fn set_of<'i, 'a>(
        lowering: &mut Lowering<'i, 'a, Self>,
        ty: &Type,
        holds: Visit<'_, 'i, 'a, Self>,
    ) -> Evaluated<Term<Self>>;
    fn map_of<'i, 'a>(
        lowering: &mut Lowering<'i, 'a, Self>,
        ty: &Type,
        entry: Visit<'_, 'i, 'a, Self>,
    ) -> Evaluated<Term<Self>>;
    /// A binder's term; `None` if the lowering is to follow [`Algebra::walk`] through its values.
    fn binder(lowering: &mut Lowering<Self>, id: NodeId) -> Evaluated<Option<Term<Self>>>;
    fn walk(lowering: &mut Lowering<Self>, binder: NodeId) -> Evaluated<Walk>;

    /// A new variable. `site` is the node of a local fixpoint.
    fn unknown(
        lowering: &mut Lowering<Self>,
        ty: &Type,
        site: Option<NodeId>,
    ) -> Evaluated<(Term<Self>, Self::Unknown)>;
    fn define(lowering: &mut Lowering<Self>, block: usize, side: &Term<Self>, ty: &Type) -> Evaluated<()>;
}

/// `<relation> operand` at the sources in `existential`, and `[relation] operand` at the others.
struct Modal<'m, A: Algebra> {
    existential: Sources<A>,
    relation: Term<A>,
    operand: Term<A>,
    /// Of the relation, of the operand and of the result.
    types: [&'m Type; 3],
}

enum Sources<A: Algebra> {
    All,
    None,
    Owned(Term<A>),
}
