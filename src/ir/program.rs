//! A checked file: its declarations as items, and their expressions as nodes.

use super::depth::Depth;
use super::limits::refuse_node;
use super::model::ModelItem;
use super::obligation::Obligation;
use super::op::Op;
use super::polarity::Summaries;
use super::types::Type;
use crate::diagnostic::{Diagnostic, Span};
use crate::ir::{Given, Rules, obligations};
use crate::syntax::ast::Sign;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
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
    /// One per declaration, in order. Those of imported files come first.
    pub items: Vec<Item>,
    pub summaries: Summaries,
    pub(super) sides_by_meaning: FxHashSet<NodeId>,
    has_rules: bool,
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
    /// It is evaluated only if something needs it.
    pub is_imported: bool,
    /// The models by rules whose vertices its own expressions and their calls handle.
    pub spaces: Vec<ItemId>,
    /// All the models by rules that evaluating it may explore.
    pub explores: Vec<ItemId>,
}

pub(crate) enum ItemKind {
    /// A domain, a lattice, or something too broken to tell.
    Type,
    Constant(NodeId),
    /// With type parameters it is only copied, and never called.
    Function {
        type_parameters: Vec<Type>,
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
            Op::Solution(..) | Op::Query(..) | Op::Fixpoint(..) => false,
            _ => {
                op.ranging().is_empty()
                    && !ty.has_collection()
                    && !ty.has_vertices()
                    && !ty.is_generic()
                    && parts().all(|part| part.scalar)
            }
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

    /// Adds an item, with what follows from its expressions.
    pub fn push(&mut self, mut item: Item) {
        let is_rules = matches!(&item.kind, ItemKind::Model(model) if model.rules().is_some());
        self.has_rules |= is_rules;
        if self.has_rules {
            item.spaces = self.spaces(item.roots());
            let used = self.mentioned(item.roots()).chain(item.spaces.iter().copied());
            let mut all: BTreeSet<ItemId> = used.flat_map(|used| &self[used].explores).copied().collect();
            all.extend(is_rules.then_some(ItemId(self.items.len() as u32)));
            item.explores = all.into_iter().collect();
        }
        if !item.is_generic() {
            item.obligations = obligations(self, &item);
        }
        self.sides_by_meaning.extend(item.obligations.iter().map(|obligation| obligation.side));
        if let ItemKind::Function { parameters, body, .. } = &item.kind {
            self.summarise(parameters, *body);
        }
        self.items.push(item);
    }

    /// The models by rules whose vertices these expressions and their calls handle, in order.
    pub fn spaces(&self, roots: Vec<NodeId>) -> Vec<ItemId> {
        let mut found = BTreeSet::new();
        for node in self.descendants(if self.has_rules { roots } else { Vec::new() }).map(|node| &self[node]) {
            let types = node.op.bound().iter().map(|&local| &self[local].ty).chain([&node.ty]);
            types.for_each(|ty| ty.each_space(&mut |space| _ = found.insert(space.item)));
            if let Op::Call(function, _) = node.op {
                found.extend(&self[function].spaces);
            }
        }
        found.into_iter().collect()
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
            ItemKind::Function { parameters, body, .. } => (parameters, *body),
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

    /// What a [`super::Space`] belongs to.
    pub fn rules(&self, item: ItemId) -> &Rules {
        self.model(item).rules().expect("only a model by rules has a space")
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
    pub fn new(name: Option<String>, kind: ItemKind, span: Span, is_imported: bool) -> Item {
        let (obligations, spaces, explores) = Default::default();
        Item { name, kind, span, broken: false, obligations, is_imported, spaces, explores }
    }

    pub fn is_generic(&self) -> bool {
        matches!(&self.kind, ItemKind::Function { type_parameters, .. } if !type_parameters.is_empty())
    }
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
            ItemKind::Model(model) => match &model.given {
                Given::Listed(_) => Vec::new(),
                Given::Sets(game) => game.clauses(),
                Given::Rules(rules) => rules.clauses.iter().map(|clause| clause.root).collect(),
            },
        }
    }
}
