//! Alternation depth, and the chain of equations that causes it.

use super::limits::MAX_LOCAL_FIXPOINTS;
use super::nesting::Nesting;
use super::op::Op;
use super::polarity::{Polarity, variances};
use super::program::{Equation, LocalId, NodeId, Program};
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::deeper;
use crate::syntax::ast::Sign;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(crate) struct Depth {
    pub value: u32,
    /// As many fixpoints as `value`, outermost first, of alternating signs, each depending on the one before.
    /// A local fixpoint under a negation has the sign that it acts with.
    pub chain: Vec<(Sign, LocalId)>,
}

/// The equations, followed by the local fixpoints that depend on them, and who mentions whom.
struct Dependencies<'p> {
    program: &'p Program,
    vertices: Vec<(Sign, LocalId)>,
    edges: Vec<(u32, u32)>,
    /// The vertices that each local in scope stands for.
    meanings: FxHashMap<LocalId, Vec<u32>>,
}

impl Depth {
    pub fn of(program: &Program, equations: &[Equation]) -> Result<Depth, Box<Diagnostic>> {
        let mut graph = Dependencies {
            program,
            vertices: equations.iter().map(|equation| (equation.sign, equation.variable)).collect(),
            edges: Vec::new(),
            meanings: equations.iter().zip(0..).map(|(equation, vertex)| (equation.variable, vec![vertex])).collect(),
        };
        for (equation, vertex) in equations.iter().zip(0..) {
            let mentioned = graph
                .mentions(equation.body, Polarity::Positive, equations.len() + MAX_LOCAL_FIXPOINTS)
                .ok_or_else(|| {
                    let message = format!(
                        "with its calls written out, this system has more than {MAX_LOCAL_FIXPOINTS} local fixpoints"
                    );
                    Box::new(
                        Diagnostic::new(Code::Limit, equation.span, message)
                            .hint("make the repeated ones equations of the system"),
                    )
                })?;
            graph.edges.extend(mentioned.into_iter().map(|target| (vertex, target)));
        }
        Ok(longest_chain(&graph.vertices, &Nesting::new(graph.vertices.len(), &graph.edges)))
    }
}

impl Dependencies<'_> {
    /// The vertices that an expression mentions; `None` past `limit` vertices.
    fn mentions(&mut self, id: NodeId, polarity: Polarity, limit: usize) -> Option<Vec<u32>> {
        let node = &self.program[id];
        if node.free.iter().all(|local| self.meanings.get(local).is_none_or(Vec::is_empty)) {
            return Some(Vec::new());
        }
        let mut mentioned = Vec::new();
        match node.op {
            Op::Local(local) => return Some(self.meanings[&local].clone()),
            Op::Fixpoint(sign, variable, body) => {
                let vertex = Some(self.vertices.len()).filter(|&count| count < limit)? as u32;
                let is_mu = (sign == Sign::Mu) != (polarity == Polarity::Negative);
                self.vertices.push((if is_mu { Sign::Mu } else { Sign::Nu }, variable));
                self.meanings.insert(variable, vec![vertex]);
                let inner = deeper(|| self.mentions(body, polarity, limit))?;
                self.edges.extend(inner.into_iter().map(|target| (vertex, target)));
                return Some(vec![vertex]);
            }
            Op::Let(ref binding) => {
                let mut given = Vec::new();
                if let Some(variance) = &binding.variance {
                    given = deeper(|| self.mentions(binding.value, polarity.then(variance.polarity), limit))?;
                }
                self.meanings.insert(binding.local, given);
                return deeper(|| self.mentions(binding.body, polarity, limit));
            }
            Op::Call(function, ref arguments) if self.program.summaries.with_fixpoint.contains(&function) => {
                let (parameters, body) = self.program.function(function);
                let mut given = FxHashMap::default();
                for (argument, variance) in variances(self.program, id) {
                    given
                        .insert(argument, deeper(|| self.mentions(argument, polarity.then(variance.polarity), limit))?);
                }
                for (parameter, argument) in parameters.iter().zip(arguments) {
                    self.meanings.insert(*parameter, given.remove(argument).unwrap_or_default());
                }
                return deeper(|| self.mentions(body, polarity, limit));
            }
            _ => {
                for (child, variance) in variances(self.program, id) {
                    mentioned.extend(deeper(|| self.mentions(child, polarity.then(variance.polarity), limit))?);
                }
            }
        }
        mentioned.sort_unstable();
        mentioned.dedup();
        Some(mentioned)
    }
}

fn longest_chain(vertices: &[(Sign, LocalId)], nesting: &Nesting) -> Depth {
    let mut depth: Vec<u32> = nesting.heads.iter().map(|&heads| heads.into()).collect();
    let mut deepest_child = vec![None; vertices.len()];
    for vertex in (0..vertices.len()).rev().filter(|&vertex| nesting.heads[vertex]) {
        let Some(parent) = nesting.parent[vertex].map(|parent| parent as usize) else { continue };
        let through = depth[vertex] + u32::from(vertices[vertex].0 != vertices[parent].0);
        if through >= depth[parent] {
            (depth[parent], deepest_child[parent]) = (through, Some(vertex));
        }
    }
    let outermost = (0..vertices.len()).rev().max_by_key(|&vertex| depth[vertex]).filter(|&vertex| depth[vertex] > 0);
    let mut chain: Vec<_> =
        std::iter::successors(outermost, |&vertex| deepest_child[vertex]).map(|vertex| vertices[vertex]).collect();
    chain.dedup_by_key(|(sign, _)| *sign);
    Depth { value: chain.len() as u32, chain }
}
