//! Copies of expressions, with types in the place of type parameters. A call of a generic function is such a copy.

use super::{Local, LocalId, NodeId, Op, Program, Type};
use crate::diagnostic::Diagnostic;
use crate::runtime::deeper;
use rustc_hash::FxHashMap;

/// Type parameters, each with the type that it stands for.
pub(crate) type Substitution = [(Type, Type)];

impl Type {
    pub fn substituted(&self, substitution: &Substitution) -> Type {
        let of = |part: &Type| part.substituted(substitution);
        match self {
            _ if !self.is_generic() => self.clone(),
            Type::Set(element) => Type::set(of(element)),
            Type::Map(map) => Type::map(of(&map.key), of(&map.value)),
            Type::Product(product) => {
                Type::product(product.components.iter().map(of).collect(), product.fields.clone())
            }
            _ => substitution.iter().find(|(parameter, _)| parameter.same(self)).map_or(self, |(_, ty)| ty).clone(),
        }
    }
}

/// Makes copies whose locals are all new, so that they can stand beside the original and each other.
pub(crate) struct Copier<'c> {
    program: &'c mut Program,
    substitution: &'c Substitution,
    locals: FxHashMap<LocalId, LocalId>,
    nodes: FxHashMap<NodeId, NodeId>,
}

impl<'c> Copier<'c> {
    pub fn new(program: &'c mut Program, substitution: &'c Substitution) -> Self {
        Copier { program, substitution, locals: FxHashMap::default(), nodes: FxHashMap::default() }
    }

    pub fn local(&mut self, original: LocalId) -> LocalId {
        *self.locals.entry(original).or_insert_with(|| {
            let Local { name, ty, span } = &self.program[original];
            let copy = Local { name: name.clone(), ty: ty.substituted(self.substitution), span: *span };
            self.program.locals.push(copy);
            LocalId(self.program.locals.len() as u32 - 1)
        })
    }

    pub fn node(&mut self, original: NodeId) -> Result<NodeId, Box<Diagnostic>> {
        if let Some(&copy) = self.nodes.get(&original) {
            return Ok(copy);
        }
        let node = &self.program[original];
        let (mut op, ty, span): (Op, _, _) = (node.op.clone(), node.ty.substituted(self.substitution), node.span);
        let (locals, children) = op.parts_mut();
        locals.iter_mut().for_each(|local| *local = self.local(*local));
        for child in children {
            *child = deeper(|| self.node(*child))?;
        }
        let copy = self.program.add(op, ty, span)?;
        Ok(*self.nodes.entry(original).or_insert(copy))
    }
}
