//! A formula without its data: an equation for each instance that the labels of a model allow, in whatever state.

use super::Parameterised;
use super::doubt::Cause;
use super::explore::Explorer;
use super::moves::Purpose;
use super::refine::Refinement;
use crate::budget::{Budget, Stop};
use crate::diagnostic::Code;
use crate::formats::InputError;
use crate::formats::equations::{Actions, Equation, Equations, Node, NodeId};
use crate::game::Lts;
use std::collections::BTreeMap;

/// For one parameter, beside one for each label.
const MAX_VALUES: usize = 1 << 14;

impl Parameterised {
    /// Also gives a warning if the answer in the initial state rests on the values that open sorts show.
    pub fn unfold(self, model: &Lts, budget: &Budget) -> Result<(Equations, Option<InputError>), InputError> {
        if !self.has_data() {
            return Ok((self.skeleton, None));
        }
        let any_state = Lts::of_one_state(model.labels.clone());
        let mut explorer = Explorer::new(&self, &any_state, Purpose::AnyState, budget)?;
        explorer.allowance = MAX_VALUES + model.labels.len();
        let (mut refinement, mut first_doubt) = (Refinement::default(), None);
        while let Some(exploration) =
            explorer.explore_within(refinement.work_limit).map_err(|stop| explorer.blame_growth(stop))?
        {
            first_doubt = exploration.doubtful.first().map(|own| own.doubt);
            let is_growing = exploration.doubtful.iter().any(|own| matches!(own.doubt.cause, Cause::Growing(_)));
            if first_doubt.is_none() || is_growing || !refinement.split_further(&mut explorer, exploration) {
                break;
            }
        }
        if let Some(cause) = first_doubt.map(|doubt| self.data.explain(doubt)) {
            let message = format!("a .nfe file needs finitely many cases that serve all states, but {}", cause.message);
            let hint = "write a game or a BES instead, which has only what the initial state reaches";
            return Err(InputError::new(Code::Unsupported, cause.line, message).hint(hint));
        }
        Ok((explorer.equations(&model.labels)?, self.doubt_of_open_sorts(model, budget)?))
    }
}

impl Explorer<'_> {
    /// Node `v` is vertex `v`.
    fn equations(&mut self, labels: &[String]) -> Result<Equations, Stop> {
        let count = self.positions.len() as u32;
        let mut system = Equations { nodes: vec![Node::Constant(false); count as usize], ..Equations::default() };
        let mut instances = Vec::new();
        for vertex in 0..count {
            let position = self.positions[vertex as usize];
            let node = match position.as_constant() {
                Some(truth) => Node::Constant(truth),
                None => self.node(vertex, labels, &mut system)?,
            };
            match self.claims.equation(position.claim) {
                Some(own) => {
                    let rank = self.claims.formula.skeleton.equations[own as usize].rank;
                    instances.push((vertex, Equation { name: self.name(vertex), rank, body: system.add(node) }));
                }
                None => system.nodes[vertex as usize] = node,
            }
        }
        instances.sort_by_key(|(_, equation)| equation.rank);
        for (index, (vertex, equation)) in (0..).zip(instances) {
            system.nodes[vertex as usize] = Node::Variable(index);
            system.equations.push(equation);
        }
        Ok(system)
    }

    fn node(&mut self, vertex: u32, labels: &[String], system: &mut Equations) -> Result<Node, Stop> {
        let (moves, all) = self.moves(vertex, Purpose::AnyState)?;
        let (mut operands, mut labels_to) = (Vec::new(), BTreeMap::<NodeId, Vec<u32>>::new());
        for own in moves {
            match own.step {
                Some((label, _)) => labels_to.entry(self.vertices[&own.to]).or_default().push(label),
                None => operands.push(self.vertices[&own.to]),
            }
        }
        for (operand, mut taken) in labels_to {
            taken.sort_unstable();
            taken.dedup();
            let except = 2 * taken.len() > labels.len();
            if except {
                taken = (0..labels.len() as u32).filter(|label| taken.binary_search(label).is_err()).collect();
            }
            let mut listed: Vec<u32> =
                taken.iter().map(|&own| system.actions.mention(&labels[own as usize], 1)).collect();
            listed.sort_unstable();
            listed.dedup();
            operands.push(system.add(Node::Modal { all, actions: Actions { except, listed }, operand }));
        }
        Ok(if operands.is_empty() { Node::Constant(all) } else { Node::Junction { all, operands } })
    }
}
