//! A checked file: its declarations as items, and their expressions as nodes.

use super::depth::Depth;
use super::limits::refuse_node;
use super::model::{ModelItem, SetGame};
use super::obligation::Obligation;
use super::op::Op;
use super::polarity::Summaries;
use super::types::Type;
use crate::diagnostic::{Diagnostic, Span};
use crate::syntax::ast::Sign;
use std::ops::Index;

macro_rules! ids {
    ($($id:ident indexes $field:ident: $target:ty;)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $id(pub u32);

        impl $id {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Index<$id> for Program {
            type Output = $target;

            fn index(&self, id: $id) -> &$target {
                &self.$field[id.index()]
            }
        }
    )*};
}

ids! {
    NodeId indexes nodes: Node;
    LocalId indexes locals: Local;
    ItemId indexes items: Item;
}

/// A node's children come before it, and an item mentions only earlier items.
#[derive(Default)]
pub(crate) struct Program {
    pub nodes: Vec<Node>,
    pub locals: Vec<Local>,
    /// One per declaration, in order.
    pub items: Vec<Item>,
    pub summaries: Summaries,
}

/// A parameter, a bound variable, or an equation's variable as its own system sees it.
///
/// Functions do not recurse, so each local has one value at a time.
pub(crate) struct Local {
    pub name: String,
    pub ty: Type,
    pub span: Span,
}

pub(crate) struct Item {
    pub name: Option<String>,
    pub kind: ItemKind,
    pub span: Span,
    /// It has an error and is never evaluated.
    pub broken: bool,
    /// Sides that polarity could not show monotone, inner ones first.
    pub obligations: Vec<Obligation>,
}

pub(crate) enum ItemKind {
    /// A domain, a lattice, or something too broken to tell.
    Type,
    Constant(NodeId),
    Function {
        parameters: Vec<LocalId>,
        body: NodeId,
    },
    System(System),
    Assert(NodeId),
    Show(NodeId),
    Model(ModelItem),
}

pub(crate) struct System {
    /// Outermost first. Their variables are consecutive locals.
    pub equations: Vec<Equation>,
    pub depth: Depth,
}

#[derive(Clone, Copy)]
pub(crate) struct Equation {
    pub sign: Sign,
    pub variable: LocalId,
    pub body: NodeId,
    pub span: Span,
}

pub(crate) struct Node {
    pub op: Op,
    pub ty: Type,
    pub span: Span,
    /// The locals it mentions and does not bind, ascending.
    pub free: Vec<LocalId>,
    /// Its size with every call written out.
    pub expansion: u32,
    /// It works on scalars and tuples alone, also through its calls and constants, so no back end has to be chosen.
    pub scalar: bool,
    /// It or an operand loops, calls, or handles a whole set or map.
    costly: bool,
    /// It is costly and can be reached again with its locals unchanged, as `<r> X` is in `{ s | s in <r> X }`.
    pub reused: bool,
}

impl Node {
    pub fn mentions(&self, local: LocalId) -> bool {
        self.free.binary_search(&local).is_ok()
    }
}

impl Program {
    /// Adds a node, which is `Op::Error` if any part of it is ill-typed.
    pub fn add(&mut self, mut op: Op, ty: Type, span: Span) -> Result<NodeId, Box<Diagnostic>> {
        let (children, bound) = (op.children(), op.bound());
        let body = op.item().filter(|_| matches!(op, Op::Call(..))).map(|function| self.function(function).1);
        let parts = || children.iter().chain(&body).map(|&part| &self[part]);

        let own = if let Op::Local(local) = op { Some(local) } else { None };
        let mut free: Vec<LocalId> = children.iter().flat_map(|&child| &self[child].free).copied().chain(own).collect();
        free.retain(|local| !bound.contains(local));
        free.sort_unstable();
        free.dedup();
        let mut expansion = parts().fold(1u32, |sum, part| sum.saturating_add(part.expansion));
        let scalar = match op {
            Op::Count(set) => {
                matches!(self[set].op, Op::Top) && self[set].ty.element().and_then(Type::exact_size).is_some()
            }
            Op::Constant(item) => !self[item].broken && self[self[item].roots()[0]].scalar,
            Op::Solution(..) => false,
            _ => bound.is_empty() && !ty.has_collection() && parts().all(|part| part.scalar),
        };
        let is_large = |ty: &Type| matches!(ty, Type::Set(_) | Type::Map(_));
        let costly = children.iter().any(|&child| self[child].costly)
            || match op {
                Op::Local(_) | Op::In(..) | Op::Apply(..) | Op::Field(..) => false,
                _ => body.is_some() || !bound.is_empty() || is_large(&ty) || parts().any(|part| is_large(&part.ty)),
            };

        if ty.is_error()
            || bound.iter().any(|&local| self[local].ty.is_error())
            || parts().any(|part| matches!(part.op, Op::Error))
        {
            (op, free, expansion) = (Op::Error, Vec::new(), 1);
        } else if let Some(refusal) = refuse_node(expansion, &ty, span) {
            return Err(Box::new(refusal));
        }
        for part in children.into_iter().chain(body) {
            let node = &mut self.nodes[part.index()];
            node.reused |= node.costly && (Some(part) == body || node.free.len() < free.len() + op.bound().len());
        }
        self.nodes.push(Node { op, ty, span, free, expansion, scalar, costly, reused: false });
        Ok(NodeId(self.nodes.len() as u32 - 1))
    }

    /// The body of the function that a node calls.
    pub fn callee(&self, node: NodeId) -> Option<NodeId> {
        if let Op::Call(function, _) = self[node].op { Some(self.function(function).1) } else { None }
    }

    /// The items that these expressions name themselves.
    pub fn mentioned(&self, roots: Vec<NodeId>) -> impl Iterator<Item = ItemId> {
        self.descendants(roots).filter_map(|node| self[node].op.item())
    }

    /// The type of a tuple of these locals, or of the only one.
    pub fn row_type(&self, locals: &[LocalId]) -> Type {
        Type::row(&locals.iter().map(|&local| self[local].ty.clone()).collect::<Vec<_>>())
    }

    pub fn item_ids(&self) -> impl DoubleEndedIterator<Item = ItemId> + use<> {
        (0..self.items.len() as u32).map(ItemId)
    }

    /// `roots` and all nodes below them, without entering calls.
    pub fn descendants(&self, mut roots: Vec<NodeId>) -> impl Iterator<Item = NodeId> {
        std::iter::from_fn(move || roots.pop().inspect(|&node| roots.extend(self[node].op.children())))
    }

    /// The parameters and body of what `Op::Call` names.
    pub fn function(&self, item: ItemId) -> (&[LocalId], NodeId) {
        match &self[item].kind {
            ItemKind::Function { parameters, body } => (parameters, *body),
            _ => unreachable!("only functions are called"),
        }
    }

    /// What `Op::Query` and `Op::Priority` name.
    pub fn model(&self, item: ItemId) -> &ModelItem {
        match &self[item].kind {
            ItemKind::Model(model) => model,
            _ => unreachable!("only models are queried"),
        }
    }

    /// What `Op::Solution` names.
    pub fn system(&self, item: ItemId) -> &System {
        match &self[item].kind {
            ItemKind::System(system) => system,
            _ => unreachable!("only systems have solutions"),
        }
    }
}

impl Item {
    /// The place among this system's equations of the one for `variable`.
    pub fn equation_of(&self, variable: LocalId) -> Option<usize> {
        let ItemKind::System(system) = &self.kind else { return None };
        system.equations.binary_search_by_key(&variable, |equation| equation.variable).ok()
    }

    /// The expressions that it consists of.
    pub fn roots(&self) -> Vec<NodeId> {
        match &self.kind {
            ItemKind::Type => Vec::new(),
            ItemKind::Constant(body) | ItemKind::Function { body, .. } => vec![*body],
            ItemKind::Assert(body) | ItemKind::Show(body) => vec![*body],
            ItemKind::System(system) => system.equations.iter().map(|equation| equation.body).collect(),
            ItemKind::Model(model) => model.sets().map(SetGame::clauses).unwrap_or_default(),
        }
    }
}
